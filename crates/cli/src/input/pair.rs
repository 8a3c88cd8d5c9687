//! The two operands of a comparison or an operation.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use moore::format::{Contents, ReadOptions};

use super::options::{FileOptions, FirstOptions, SecondOptions};
use super::{Input, InputOptions, Source, Uses};
use crate::console::Console;

pub(crate) const SUFFIX_HELP: &str = "Letters are matched by name. A reading option applies to \
                                      one automaton alone if -a or -b follows\nits name, as in \
                                      --from-a words or --initial-b q1.";

#[derive(clap::Args)]
pub(crate) struct Operands {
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

/// What messages call two inputs together.
pub(crate) fn both([left, right]: &[Input; 2]) -> String {
    format!("{} and {}", left.name, right.name)
}

/// One operand, as it has been read so far.
struct Side<'a> {
    source: &'a Source,
    /// The options that were given for it alone, and the letter after their names.
    own: FileOptions,
    suffix: char,
    options: ReadOptions,
    contents: Contents,
}

impl Side<'_> {
    /// A shared `--from` that suits the other file, and plainly not this one, was meant for the other.
    fn drop_shared_format(&mut self, other: &Self, console: &Console) -> Result<()> {
        let Some(rival) = self.contents.rival else { return Ok(()) };
        if other.contents.rival.is_some() || self.own.from.is_some() || other.source.is_pattern {
            return Ok(());
        }
        let forced = self.contents.format;
        console.guess(format_args!(
            "{}: this looks like {rival}, so --from {forced} was applied to the other file alone; \
             --from-{} {forced} insists",
            self.source.name, self.suffix
        ));
        self.options.format = Some(rival);
        self.contents = self.source.parse(&self.options, console)?;
        Ok(())
    }

    fn finish(self, console: &Console) -> Input {
        let formats = [self.contents.format];
        for flag in self.own.idle(&formats, Uses::default()) {
            console.idle(flag, &formats);
        }
        self.source.finish(self.contents, &self.options, console)
    }
}

impl Operands {
    pub(crate) fn read(&self, uses: Uses, console: &Console) -> Result<[Input; 2]> {
        let first = self.open_first(&[], console)?;
        self.read_beside(&first, &self.b, uses, console)
    }

    /// The bytes of A, which is to be compared with B and with some `more`.
    pub(crate) fn open_first(&self, more: &[PathBuf], console: &Console) -> Result<Source> {
        let paths = [&self.a, &self.b].into_iter().chain(more);
        let piped = paths.filter(|path| path.as_path() == Path::new("-")).count();
        ensure!(piped < 2, "only one of the automata can come from standard input");
        let options = self.input.read_options(&self.first.over(&self.input.file))?;
        Source::open(&self.a, &options, self.input.minimizer(), console)
    }

    /// Whether A can be read at all.
    pub(crate) fn check_first(&self, first: &Source, console: &Console) -> Result<()> {
        let options = self.input.read_options(&self.first.over(&self.input.file))?;
        first.parse(&options, console).map(drop)
    }

    /// Reads A and one other operand, each in the light of the other.
    pub(crate) fn read_beside(
        &self,
        first: &Source,
        path: &Path,
        uses: Uses,
        console: &Console,
    ) -> Result<[Input; 2]> {
        let none = FileOptions::default();
        let first_options = self.input.read_options(&self.first.over(&self.input.file))?;
        let second_options = self.input.read_options(&self.second.over(&self.input.file))?;
        let second = Source::open(path, &second_options, self.input.minimizer(), console)?;
        let mut left = Side {
            source: first,
            own: self.first.over(&none),
            suffix: 'a',
            contents: first.parse(&first_options, console)?,
            options: first_options,
        };
        let mut right = Side {
            source: &second,
            own: self.second.over(&none),
            suffix: 'b',
            contents: second.parse(&second_options, console)?,
            options: second_options,
        };
        left.drop_shared_format(&right, console)?;
        right.drop_shared_format(&left, console)?;
        self.input.note_idle(&[left.contents.format, right.contents.format], uses, console);

        Ok([left.finish(console), right.finish(console)])
    }
}
