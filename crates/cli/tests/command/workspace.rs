//! A temporary folder that holds the documentation's example files.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Whether OpenFst's tools are installed. CI must have them, and elsewhere their tests are left out.
#[cfg(unix)]
pub(crate) fn has_openfst() -> bool {
    let is_installed = Command::new("fstcompile").arg("--help").output().is_ok();
    assert!(is_installed || std::env::var_os("CI").is_none(), "OpenFst's tools are missing");
    is_installed
}

pub(crate) struct Workspace(TempDir);

pub(crate) struct Finished {
    pub(crate) out: String,
    pub(crate) messages: String,
}

impl Workspace {
    pub(crate) fn new() -> Self {
        let this = Self(tempfile::tempdir().unwrap());
        for entry in fs::read_dir(root().join("docs/examples")).unwrap().flatten() {
            fs::copy(entry.path(), this.0.path().join(entry.file_name())).unwrap();
        }
        this
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// `moore` with arguments that are split as a shell would.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_moore"));
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(&self.0)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// A line for bash, in which `moore` is the program under test.
    #[cfg(unix)]
    pub(crate) fn shell(&self, line: &str) -> std::process::Output {
        let programs = Path::new(env!("CARGO_BIN_EXE_moore")).parent().unwrap();
        let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
        Command::new("bash")
            .args(["-c", line])
            .env("PATH", path)
            .current_dir(&self.0)
            .output()
            .unwrap()
    }

    #[track_caller]
    pub(crate) fn run_with(&self, arguments: &str, input: &str, status: i32) -> Finished {
        let assert = assert_cmd::Command::from_std(self.command(arguments))
            .write_stdin(input)
            .assert()
            .code(status);
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        // A message that was turned into text too early would name the library's options.
        let messages = text(&assert.get_output().stderr);
        let is_call = |path: &&str| messages.contains(path) && !arguments.contains(path);
        assert!(
            !["`ReadOptions::", "`Minimizer::", "`Form", "`Drawing::"].iter().any(is_call),
            "{messages}"
        );
        Finished { out: text(&assert.get_output().stdout), messages }
    }

    #[track_caller]
    pub(crate) fn run(&self, arguments: &str) -> Finished {
        self.run_with(arguments, "", 0)
    }

    /// Runs a command that must exit with 2, print no result, and say all of these things.
    #[track_caller]
    pub(crate) fn refuses(&self, arguments: &str, causes: &[&str]) {
        let Finished { out, messages } = self.run_with(arguments, "", 2);
        assert!(
            out.is_empty() && causes.iter().all(|cause| messages.contains(cause)),
            "{arguments}: {messages}"
        );
    }
}
