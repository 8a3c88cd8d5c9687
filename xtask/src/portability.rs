//! Checks for other systems: the workspace is compiled for each, and run where an emulator can.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use clap::ValueEnum;

use crate::project;

const WASM: &str = "wasm32-unknown-unknown";
const ARM_LINUX: &str = "aarch64-unknown-linux-gnu";

/// Node runs the module's `main`. A failed assertion traps, which ends Node with an error.
const RUN_WASM: &str = "const bytes = require('fs').readFileSync(process.argv[1]);
process.exit(new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports.main(0, 0));";

#[derive(Clone, Copy, ValueEnum)]
enum System {
    /// Check the workspace for x86-64 Windows
    Windows,
    /// Check the workspace for macOS on ARM
    Macos,
    /// Run a program that uses `moore` with `patterns` as WebAssembly (needs node)
    Wasm,
    /// Run the engines' tests on ARM Linux (needs qemu-aarch64 and aarch64-linux-gnu-gcc)
    Arm,
}

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The systems [default: all]
    systems: Vec<System>,
    /// A folder whose bin/ has a cargo and a rustc with those systems' standard libraries [default: the usual ones]
    #[arg(long, value_name = "DIR")]
    toolchain: Option<PathBuf>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let folder = std::path::absolute(project::target().join("portability"))?;
    let toolchain = options.toolchain.as_deref().map(std::path::absolute).transpose()?;
    let cargo = |subcommand: &str, target: &str| {
        let mut command = match &toolchain {
            Some(toolchain) => with_toolchain(toolchain),
            None => project::cargo(),
        };
        command.args([subcommand, "--target", target, "--target-dir"]).arg(&folder);
        command
    };
    let check =
        |target: &str| project::run(cargo("check", target).args(["--workspace", "--locked"]));
    let systems =
        if options.systems.is_empty() { System::value_variants() } else { &options.systems };
    for system in systems {
        match system {
            System::Windows => check("x86_64-pc-windows-msvc")?,
            System::Macos => check("aarch64-apple-darwin")?,
            System::Wasm => {
                project::run(cargo("build", WASM).current_dir(write_probe(&folder)?))?;
                let module = folder.join(WASM).join("debug/probe.wasm");
                project::run(Command::new("node").args(["--eval", RUN_WASM]).arg(module))?;
            }
            System::Arm => project::run(
                cargo("test", ARM_LINUX)
                    .args(["--locked", "--package", "moore", "--test", "engines"])
                    .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
                    .env(
                        "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
                        "qemu-aarch64 -L /usr/aarch64-linux-gnu",
                    ),
            )?,
        }
        println!("ok  {}", system.to_possible_value().unwrap_or_default().get_name());
    }
    Ok(())
}

fn with_toolchain(toolchain: &Path) -> Command {
    let mut command = Command::new(toolchain.join("bin/cargo"));
    command.current_dir(project::root()).env("RUSTC", toolchain.join("bin/rustc"));
    command
}

/// Writes a package of its own for the probe, so that `moore` gets no feature but `patterns`.
fn write_probe(folder: &Path) -> Result<PathBuf> {
    let package = folder.join("probe");
    let root = project::root();
    fs::create_dir_all(package.join("src"))?;
    let library = serde_json::to_string(&root.join("crates/moore"))?;
    let manifest = format!(
        "[package]\nname = \"probe\"\nedition = \"2024\"\n\n[dependencies]\n\
         moore = {{ path = {library}, features = [\"patterns\"] }}\n\n[workspace]\n"
    );
    fs::write(package.join("Cargo.toml"), manifest)?;
    fs::copy(root.join("Cargo.lock"), package.join("Cargo.lock"))?;
    fs::copy(root.join("xtask/probes/wasm.rs"), package.join("src/main.rs"))?;
    Ok(package)
}
