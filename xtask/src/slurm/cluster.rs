//! A real, private, one-node Slurm cluster on 127.0.0.1.

use std::fs;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempDir;

use crate::project::output;

const INSTALL: &str = "on Debian: apt-get install slurmctld slurmd slurm-client munge";

pub(super) const MAX_ARRAY_SIZE: usize = 17;

/// The daemons, which are stopped when this is dropped.
pub(super) struct Cluster {
    daemons: Vec<Child>,
    pub(super) folder: TempDir,
}

impl Cluster {
    pub(super) fn start() -> Result<Self> {
        ensure!(
            output(Command::new("id").arg("-u"))?.trim() == "0",
            "the test cluster must be started by root"
        );
        let mut cluster = Self { daemons: Vec::new(), folder: tempfile::tempdir()? };
        let folder = cluster.folder.path().display().to_string();
        output(
            Command::new("mungekey").args(["--create", &format!("--keyfile={folder}/munge.key")]),
        )
        .context(INSTALL)?;
        fs::write(cluster.folder.path().join("slurm.conf"), configuration(&folder)?)?;
        let files =
            [("socket", "socket"), ("key-file", "key"), ("pid-file", "pid"), ("seed-file", "seed")];
        let files =
            files.map(|(option, extension)| format!("--{option}={folder}/munge.{extension}"));
        cluster.spawn(
            "munged",
            &[&["--foreground", "--force"], &files.each_ref().map(String::as_str)[..]].concat(),
        )?;
        cluster.wait("munge", || Ok(cluster.folder.path().join("munge.socket").exists()))?;
        cluster.spawn("slurmctld", &["-D", "-c"])?;
        cluster.spawn("slurmd", &["-D", "-N", "node"])?;
        let state = || output(cluster.command("sinfo").args(["--noheader", "--format=%t"]));
        cluster.wait("an idle node", || Ok(state().is_ok_and(|state| state.trim() == "idle")))?;
        Ok(cluster)
    }

    pub(super) fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.env("SLURM_CONF", self.folder.path().join("slurm.conf"));
        command
    }

    fn spawn(&mut self, daemon: &str, arguments: &[&str]) -> Result<()> {
        let log = fs::File::options()
            .create(true)
            .append(true)
            .open(self.folder.path().join("daemons.log"))?;
        let child = self
            .command(daemon)
            .args(arguments)
            .stdin(Stdio::null())
            .stdout(log.try_clone()?)
            .stderr(log)
            .spawn();
        self.daemons.push(child.with_context(|| format!("cannot start {daemon}; {INSTALL}"))?);
        Ok(())
    }

    pub(super) fn wait(&self, what: &str, mut ready: impl FnMut() -> Result<bool>) -> Result<()> {
        let deadline = Instant::now() + Duration::from_secs(180);
        while !ready()? {
            if Instant::now() > deadline {
                bail!(
                    "gave up waiting for {what}; the daemons said:\n{}",
                    fs::read_to_string(self.folder.path().join("daemons.log"))?
                );
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        Ok(())
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        // Jobs outlive their daemons, so any that a failure left are cancelled first.
        if self.daemons.len() == 3 {
            _ = self
                .command("scancel")
                .args(["--partition=test", "--signal=KILL", "--full"])
                .output();
        }
        for daemon in self.daemons.iter_mut().rev() {
            if Command::new("kill").arg(daemon.id().to_string()).status().is_err() {
                _ = daemon.kill();
            }
            _ = daemon.wait();
        }
    }
}

fn configuration(folder: &str) -> Result<String> {
    let listeners = [TcpListener::bind("127.0.0.1:0")?, TcpListener::bind("127.0.0.1:0")?];
    let controller_port = listeners[0].local_addr()?.port();
    let node_port = listeners[1].local_addr()?.port();
    Ok(format!(
        "ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MaxArraySize={MAX_ARRAY_SIZE}
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=1000
PartitionName=test Nodes=node Default=YES State=UP
"
    ))
}
