//! The two operands of a comparison or an operation.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use moore::format::{Contents, Format};

use super::options::{FirstOptions, SecondOptions};
use super::{Input, InputOptions, Source};
use crate::console::Console;

pub(crate) const SUFFIX_HELP: &str = "Letters are matched by name. A reading option applies to one automaton alone if -a or -b follows\nits name, as in --from-a words or --initial-b q1.";

#[derive(clap::Args)]
pub(crate) struct Pair {
    /// One automaton: a file, - for standard input, or regex:PATTERN
    pub(crate) a: PathBuf,
    /// The other
    pub(crate) b: PathBuf,
    #[command(flatten)]
    pub(crate) input: InputOptions,
    #[command(flatten)]
    first: FirstOptions,
    #[command(flatten)]
    second: SecondOptions,
}

impl Pair {
    pub(crate) fn read(&self, console: &Console) -> Result<[Input; 2]> {
        ensure!(
            self.a.as_path() != "-" || self.b.as_path() != "-",
            "only one of the automata can come from standard input"
        );
        let mut options = [self.first.over(&self.input.file), self.second.over(&self.input.file)]
            .map(|file| self.input.read_options(&file));
        let sources = [
            Source::open(&self.a, &options[0], console)?,
            Source::open(&self.b, &options[1], console)?,
        ];
        let mut contents =
            [sources[0].parse(&options[0], console)?, sources[1].parse(&options[1], console)?];
        let (has_rival, is_own) = (
            contents.each_ref().map(|contents| contents.rival.is_some()),
            [self.first.forces_format(), self.second.forces_format()],
        );
        for (side, suffix) in [(0, "a"), (1, "b")] {
            // A shared --from that suits one file, and plainly not the other, was meant for the one.
            if let Some(rival) = contents[side]
                .rival
                .filter(|_| !has_rival[1 - side] && !is_own[side] && !sources[1 - side].is_pattern)
            {
                let (name, forced) = (&sources[side].name, contents[side].format);
                console.note(format_args!("{name}: this looks like {rival}, so --from {forced} was applied to the other file alone; --from-{suffix} {forced} insists"));
                options[side].format = Some(rival);
                contents[side] = sources[side].parse(&options[side], console)?;
            }
        }
        for side in 0..2 {
            if contents[side].format == Format::Regex {
                let wider = options[side].clone().more_letters(
                    characters(&contents[1 - side]).filter(|c| !(' '..='~').contains(c)),
                );
                if !wider.more_letters.is_empty() {
                    contents[side] = sources[side].parse(&wider, console)?;
                }
            }
        }
        let ([first, second], [left, right]) = (sources, contents);
        Ok([first.finish(left, console), second.finish(right, console)])
    }
}

/// The letters that are single characters.
fn characters(contents: &Contents) -> impl Iterator<Item = char> {
    let names = contents
        .documents
        .iter()
        .flat_map(|document| document.alphabet())
        .map(|symbol| symbol.input());
    names.filter_map(|name| name.chars().next().filter(|c| c.len_utf8() == name.len()))
}
