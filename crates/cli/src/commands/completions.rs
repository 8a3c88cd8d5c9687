//! `moore completions`.

use std::io::Write;

use anyhow::Result;
use clap::CommandFactory;

use crate::output::Destination;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore completions bash > ~/.local/share/bash-completion/completions/moore
  moore completions fish > ~/.config/fish/completions/moore.fish")]
pub(crate) struct Options {
    /// The shell
    shell: clap_complete::Shell,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(options.shell, &mut crate::Cli::command(), "moore", &mut script);
    let mut out = Destination::standard();
    out.write_all(&script)?;
    out.finish()
}
