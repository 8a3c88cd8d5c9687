//! The two operands of a comparison or an operation.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use moore::format::Semiring;
use moore::{Minimizer, NamedAutomaton};

use super::options::{FirstOptions, SecondOptions};
use super::{Input, InputOptions, Source, Uses};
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
    /// Runs a job on the one automaton of each input, with progress and errors under both names.
    pub(crate) fn work<T>(
        &self,
        [left, right]: &[Input; 2],
        console: &Console,
        job: impl FnOnce(&mut Minimizer, &NamedAutomaton, &NamedAutomaton) -> Result<T, moore::Error>,
    ) -> Result<T> {
        let (both, a, b) =
            (format!("{} and {}", left.name, right.name), left.single()?, right.single()?);
        console.watch(&both, self.input.minimizer(), |minimizer| job(minimizer, a, b)).context(both)
    }

    pub(crate) fn read(&self, uses: Uses, console: &Console) -> Result<[Input; 2]> {
        ensure!(
            self.a.as_path() != "-" || self.b.as_path() != "-",
            "only one of the automata can come from standard input"
        );
        let files = [self.first.over(&self.input.file), self.second.over(&self.input.file)];
        let mut options =
            [self.input.read_options(&files[0])?, self.input.read_options(&files[1])?];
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
        let formats = contents.each_ref().map(|contents| contents.format);
        self.input.note_idle(&formats, uses, console);
        let none = Default::default();
        for (side, own) in [self.first.over(&none), self.second.over(&none)].iter().enumerate() {
            own.idle(&formats[side..=side], Uses::default())
                .for_each(|flag| console.idle(flag, &formats[side..=side]));
            // Text beside a file in the log semiring is in that too, where repeated transitions count.
            let is_log = contents[1 - side].documents[0].semiring() == Some(Semiring::Log);
            if is_log
                && contents[side]
                    .documents
                    .iter()
                    .any(|document| document.traits().lost_twins && document.semiring().is_none())
            {
                options[side].semiring = Some(Semiring::Log);
                contents[side] = sources[side].parse(&options[side], console)?;
            }
        }
        let ([first, second], [left, right]) = (sources, contents);
        Ok([first.finish(left, &options[0], console), second.finish(right, &options[1], console)])
    }
}
