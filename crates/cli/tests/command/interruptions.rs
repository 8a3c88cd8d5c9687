//! Runs that are killed, stopped, crowded or short of disk.

use std::fs;
use std::process::{Child, Command};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rand::RngExt;

use crate::workspace::Workspace;

/// Days of work: these runs end only when they are told to.
const ENDLESS: &str = "experiment fig2 --sizes 100 --samples 1e11 --threads 1";
const CHECKPOINT: &str = "moore-results/fig2.checkpoint";

/// A run that has saved, and is killed if the test fails.
struct Running(Child);

impl Running {
    fn start(workspace: &Workspace) -> Self {
        let before = fs::read(workspace.path(CHECKPOINT)).ok();
        let running = Self(workspace.command(ENDLESS).spawn().unwrap());
        let clock = Instant::now();
        while fs::read(workspace.path(CHECKPOINT)).ok() == before {
            assert!(clock.elapsed() < Duration::from_secs(120), "no checkpoint appeared");
            sleep(Duration::from_millis(10));
        }
        running
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = (self.0.kill(), self.0.wait());
    }
}

#[test]
fn a_sweep_killed_at_twenty_random_moments_ends_with_the_same_bytes() {
    let workspace = Workspace::new();
    let rng = &mut automata_gen::stream(1, &[], 0);
    for (name, arguments) in [
        ("fig2", "--sizes 30,1000 --samples 1e5"),
        ("bound", "--exact --sizes 12,27 --structures 2"),
        ("census", "--sizes 2,5,6"),
        ("worst", "--sizes 5,10,1000 --samples 3000"),
        ("few-finals", "--sizes 30,100,1000 --samples 4000"),
    ] {
        let command = format!("experiment {name} {arguments} --out");
        workspace.run(&format!("{command} whole"));
        let checkpoint = workspace.path(&format!("broken/{name}.checkpoint"));
        let mut kills = 0;
        let mut resumed = false;
        // A run that finishes between two kills is checked, and the next one starts afresh.
        while kills < 20 || !resumed {
            let mut child = workspace.command(&format!("{command} broken")).spawn().unwrap();
            sleep(Duration::from_millis(rng.random_range(0..500)));
            child.kill().unwrap();
            let output = child.wait_with_output().unwrap();
            resumed |= String::from_utf8_lossy(&output.stderr).contains("resuming");
            match output.status.code() {
                None => kills += 1,
                Some(status) => {
                    assert_eq!(
                        (status, workspace.read(&format!("broken/{name}.csv"))),
                        (0, workspace.read(&format!("whole/{name}.csv")))
                    );
                    // A machine may be so fast that no run lasts until its first save.
                    resumed = true;
                }
            }
        }
        workspace.run(&format!("{command} broken"));
        assert_eq!(
            workspace.read(&format!("broken/{name}.csv")),
            workspace.read(&format!("whole/{name}.csv"))
        );
        assert!(!checkpoint.exists());
    }
}

#[test]
fn signals_save_and_stop() {
    let workspace = Workspace::new();
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        let mut running = Running::start(&workspace);
        let saved = fs::read(workspace.path(CHECKPOINT)).unwrap();
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", running.0.id())])
            .status()
            .unwrap();
        assert_eq!(running.0.wait().unwrap().code(), Some(status));
        assert_ne!(fs::read(workspace.path(CHECKPOINT)).unwrap(), saved);
    }
}

#[test]
fn two_runs_cannot_share_a_folder() {
    let workspace = Workspace::new();
    let _running = Running::start(&workspace);
    workspace.refuses("experiment census", &["another run is using this output folder"]);
}

#[test]
fn a_failed_save_leaves_the_checkpoint_whole() {
    let workspace = Workspace::new();
    drop(Running::start(&workspace));
    let saved = fs::read(workspace.path(CHECKPOINT)).unwrap();
    // With a file size limit of zero, each write fails as it would on a full disk.
    let script = format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" {ENDLESS}");
    let output = Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_moore")])
        .current_dir(workspace.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(2)
            && String::from_utf8_lossy(&output.stderr).contains("cannot write"),
        "{output:?}"
    );
    assert_eq!(fs::read(workspace.path(CHECKPOINT)).unwrap(), saved);
}

#[test]
fn a_signal_during_a_write_leaves_no_file() {
    let workspace = Workspace::new();
    let folder = workspace.path("out");
    fs::create_dir(&folder).unwrap();
    let files = || fs::read_dir(&folder).unwrap().count();
    for signal in ["INT", "TERM"] {
        let endless = "generate --states 1000 --count 1e9 -o out/all.att.gz";
        let mut running = Running(workspace.command(endless).spawn().unwrap());
        let clock = Instant::now();
        while files() == 0 {
            assert!(clock.elapsed() < Duration::from_secs(120), "no file appeared");
            sleep(Duration::from_millis(10));
        }
        let script = format!("kill -{signal} {}", running.0.id());
        Command::new("sh").args(["-c", &script]).status().unwrap();
        assert!(!running.0.wait().unwrap().success());
        assert_eq!(files(), 0);
    }
}

#[test]
fn a_replaced_file_keeps_its_owner_and_group() {
    use std::os::unix::fs::{MetadataExt, chown};

    let workspace = Workspace::new();
    let path = workspace.path("ends-in-ab.att");
    // Only root may give a file away. For anyone else, the owner that is kept is their own.
    _ = chown(&path, Some(1234), Some(4321));
    let before = fs::metadata(&path).unwrap();
    workspace.run("minimize ends-in-ab.att -o ends-in-ab.att");
    let after = fs::metadata(&path).unwrap();
    assert_ne!(after.ino(), before.ino());
    assert_eq!((after.uid(), after.gid()), (before.uid(), before.gid()));
}
