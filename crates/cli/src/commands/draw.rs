//! `moore draw`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use moore::format::{Drawing, Machine, Notes, Target};
use moore::{Automaton, Minimizer, StateId};

use crate::console::Console;
use crate::input::InputOptions;
use crate::output::{Destination, LayoutOption};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore draw homework.jff -o homework.svg
  moore draw model.dot --plain --layout builtin -o model.svg

States that minimization would merge share a colour, and a number in brackets.")]
pub(crate) struct Options {
    /// The automaton: a file, - for standard input, or regex:PATTERN
    file: PathBuf,
    /// The SVG file to write [default: standard output]
    #[arg(long, short, value_name = "OUT")]
    out: Option<PathBuf>,
    /// Leave out the colours and the numbers of the states that would merge
    #[arg(long)]
    plain: bool,
    #[command(flatten)]
    layout: LayoutOption,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    if let Some(out) = &options.out
        && let Some(extension) = out.extension()
        && !matches!(Target::of(out), Ok(Target::Drawing))
    {
        bail!("the picture is SVG, so its name should end in .svg, not .{}", extension.display());
    }
    let mut destination = Destination::open(options.out.as_deref())?;
    let input = options.input.read(&options.file, console)?;
    let document = input.single()?.document();
    let groups = match document.machine() {
        Machine::Deterministic(automaton)
            if !options.plain && automaton.state_count() <= Drawing::MAX_STATES =>
        {
            equivalent_states(automaton)
        }
        _ => Vec::new(),
    };
    let mut notes = Notes::new();
    let drawing = Drawing::new(document).groups(&groups);
    let svg =
        options.layout.layout().svg(&drawing, &mut notes).with_context(|| input.name.clone())?;
    console.output_notes(&notes);
    destination.write_all(svg.as_bytes())?;
    destination.finish()
}

/// The classes that hold more than one state.
fn equivalent_states(automaton: &Automaton) -> Vec<Vec<StateId>> {
    let mut classes = Minimizer::new().partition_after(automaton, usize::MAX).classes();
    classes.retain(|class| class.len() > 1);
    classes
}
