//! Tests of `--slurm` on a real cluster.

mod cluster;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use self::cluster::{Cluster, MAX_ARRAY_SIZE};
use crate::project::{self, output};

/// Long enough that a task is still running when it is requeued.
const EXPERIMENT: [&str; 8] =
    ["experiment", "fig2", "--sizes", "100,1000,5000", "--samples", "160000", "--threads", "1"];

pub(crate) fn run() -> Result<()> {
    let moore = project::moore_binary()?;
    let cluster = Cluster::start()?;
    requeued_shard(&cluster, &moore)?;
    second_run(&cluster, &moore)
}

fn requeued_shard(cluster: &Cluster, moore: &Path) -> Result<()> {
    let direct = cluster.folder.path().join("direct");
    let out = cluster.folder.path().join("it's a \"sweep\" $HOME");
    output(Command::new(moore).args(&EXPERIMENT[..6]).arg("--out").arg(&direct))?;

    let mut submit = cluster.command(moore);
    submit
        .args(EXPERIMENT)
        .args(["--slurm", "4", "--partition", "test", "--time", "10", "--memory", "200M", "--out"])
        .arg(&out);
    let reply = output(&mut submit)?;
    let array =
        reply.split_whitespace().find(|word| word.parse::<u64>().is_ok()).context("no job id")?;
    let task = format!("{array}_1");

    cluster.wait("task 1's first checkpoint", || {
        Ok(out.join("shard-1/fig2.shard-1-of-4.checkpoint").exists())
    })?;
    output(cluster.command("scontrol").args(["requeue", &task]))?;
    cluster.wait("the requeued task and the merge", || {
        // Slurm holds a requeued job back for two minutes, unless told otherwise.
        _ = cluster
            .command("scontrol")
            .args(["update", &format!("JobId={task}"), "StartTime=now"])
            .output();
        std::thread::sleep(Duration::from_millis(500));
        Ok(output(cluster.command("squeue").arg("--noheader"))?.trim().is_empty())
    })?;

    let log = |name: &str| fs::read_to_string(out.join(name)).unwrap_or_default();
    ensure!(
        log("shard-1.log").contains("resuming fig2"),
        "task 1 did not resume: {}",
        log("shard-1.log")
    );
    let merged = fs::read(out.join("fig2.csv"))
        .with_context(|| format!("the merge wrote no CSV: {}", log("merge.log")))?;
    ensure!(
        merged == fs::read(direct.join("fig2.csv"))?,
        "the merged CSV differs from an unsharded run's"
    );
    println!(
        "slurm: four shards, one of them requeued and resumed, merged to the unsharded run's bytes"
    );
    Ok(())
}

/// Another run into the folder of a first must never publish the first one's data.
fn second_run(cluster: &Cluster, moore: &Path) -> Result<()> {
    let out = cluster.folder.path().join("twice");
    let submit = |arguments: &str| {
        let mut command = cluster.command(moore);
        // No such partition exists, so the job runs only if our option wins.
        command
            .env("SBATCH_PARTITION", "absent")
            .args("experiment fig2 --sizes 100 --partition test".split(' '));
        output(command.args(arguments.split(' ')).arg("--out").arg(&out))
    };
    let refused = |arguments: &str, cause: &str| {
        let message = submit(arguments).err().map(|error| format!("{error:#}")).unwrap_or_default();
        ensure!(
            message.contains(cause),
            "expected {arguments} to be refused with {cause:?}, not {message:?}"
        );
        Ok(())
    };
    let published_samples = || -> Result<_> {
        cluster.wait("an empty queue", || {
            Ok(output(cluster.command("squeue").arg("--noheader"))?.trim().is_empty())
        })?;
        let result: serde_json::Value = serde_json::from_slice(&fs::read(out.join("fig2.json"))?)?;
        Ok(result["rows"][0]["samples"].clone())
    };
    submit("--samples 100 --slurm 2")?;
    ensure!(published_samples()? == 100, "the first run was not merged");
    let first_merge = fs::read_to_string(out.join("merge.sbatch"))?;

    refused("--samples 200 --slurm 2", "--restart")?;
    submit("--samples 200 --slurm 2 --restart")?;
    ensure!(published_samples()? == 200, "the second run published the first one's data");
    let mut stale = cluster.command("sbatch");
    stale.args(["--wait", "--output=/dev/null", "--wrap", &first_merge]).current_dir(&out);
    ensure!(stale.output()?.status.code() == Some(2), "a merge took the shards of another run");

    refused(
        &format!("--restart --slurm {}", MAX_ARRAY_SIZE + 1),
        &format!("MaxArraySize, which is {MAX_ARRAY_SIZE}"),
    )?;
    println!(
        "slurm: a second run was refused, then restarted, and no merge took another run's shards"
    );
    Ok(())
}
