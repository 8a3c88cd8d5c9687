//! The checkout's folders, and running other programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

pub(crate) fn target() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or_else(|| root().join("target"), PathBuf::from)
}

pub(crate) fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root());
    command
}

/// The path of the `moore` command: that of `MOORE_BINARY`, or else one that is built now.
pub(crate) fn moore_binary() -> Result<PathBuf> {
    if let Some(path) = std::env::var_os("MOORE_BINARY") {
        return Ok(std::path::absolute(path)?);
    }
    let target = std::path::absolute(target())?;
    run(cargo()
        .args(["build", "--release", "--quiet", "--package", "cli", "--target-dir"])
        .arg(&target))?;
    Ok(target.join("release/moore"))
}

/// Runs the benchmarks, which are built only when they are asked for, and returns their status.
#[cfg(not(feature = "bench"))]
pub(crate) fn bench(arguments: &[std::ffi::OsString]) -> Result<u8> {
    let status = cargo()
        .current_dir(".")
        .args(["run", "--release", "--package", "xtask", "--features", "bench", "--", "bench"])
        .args(arguments)
        .status()?;
    Ok(status.code().map_or(2, |code| code as u8))
}

/// The command that builds the program `laboratory`, in which the experiments' own loops are optimized too.
pub(crate) fn build_laboratory() -> Command {
    const OPTIMIZED: [&str; 8] = [
        "crossbeam-deque",
        "crossbeam-epoch",
        "experiments",
        "hashbrown",
        "num-bigint",
        "rand",
        "rand_distr",
        "rayon-core",
    ];
    let mut command = cargo();
    command.args(["build", "--profile", "xtask", "--package", "xtask"]);
    command.args(["--bin", "laboratory", "--features", "laboratory"]);
    for name in OPTIMIZED {
        command.arg(format!("--config=profile.xtask.package.{name}.opt-level=2"));
    }
    command.arg("--config=profile.xtask.package.experiments.codegen-units=16");
    command
}

/// Hands our own arguments to the program `laboratory`, and returns its status.
pub(crate) fn laboratory() -> Result<u8> {
    let target = std::path::absolute(target())?;
    run(build_laboratory().arg("--target-dir").arg(&target))?;
    let mut command = Command::new(target.join("xtask/laboratory"));
    command.args(std::env::args_os().skip(1));
    // Taking this process's place lets the experiment have the signals that are meant for it.
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut command).into());
    #[cfg(not(unix))]
    Ok(command.status()?.code().map_or(2, |code| code as u8))
}

/// Runs a command that must succeed, with our own standard streams.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    let status = command
        .status()
        .with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(status.success(), "{command:?} failed: {status}");
    Ok(())
}

/// Runs a command that must succeed, and returns its standard output.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let output = command
        .output()
        .with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(
        output.status.success(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn our_crates_require_each_other_at_exact_versions() {
        let metadata = output(cargo().args(["metadata", "--no-deps", "--format-version", "1"]));
        let metadata: serde_json::Value = serde_json::from_str(&metadata.unwrap()).unwrap();
        let requirements: std::collections::BTreeSet<_> = metadata["packages"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|package| package["dependencies"].as_array().unwrap())
            .filter(|dependency| dependency["path"].is_string())
            // Packaging drops a development dependency that has no version.
            .filter(|dependency| dependency["kind"] != "dev" || dependency["req"] != "*")
            .map(|dependency| dependency["req"].as_str().unwrap())
            .collect();
        assert_eq!(requirements, [concat!("=", env!("CARGO_PKG_VERSION"))].into());
    }
}
