//! Writing results.

mod destination;

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::ValueEnum;
use moore::format::Format;
use moore::{Form, Layout, NamedAutomaton, WriteOptions};

pub(crate) use self::destination::Destination;
use crate::console::Console;
use crate::input::{InputOptions, Uses};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum LayoutName {
    /// Graphviz's dot if it is installed, and otherwise the built-in layout
    Auto,
    Graphviz,
    Builtin,
}

#[derive(clap::Args)]
pub(crate) struct LayoutOption {
    /// Who lays a drawing out
    #[arg(long, default_value = "auto", value_name = "WHO")]
    layout: LayoutName,
}

impl LayoutOption {
    pub(crate) fn layout(&self) -> Layout {
        match self.layout {
            LayoutName::Auto => Layout::Auto,
            LayoutName::Graphviz => Layout::Graphviz,
            LayoutName::Builtin => Layout::Builtin,
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct OutputOptions {
    /// The file to write, which may be the input; x.svg draws, and x.gz is gzipped [default: standard output]
    #[arg(long, short, value_name = "OUT")]
    pub(crate) out: Option<PathBuf>,
    #[arg(long, value_name = "FORMAT", help = format_help())]
    to: Option<Format>,
    #[command(flatten)]
    layout: LayoutOption,
}

fn format_help() -> String {
    let formats = crate::words::formats(Format::is_writable);
    format!("The output's format: {formats} [default: by OUT's extension, else the input's]")
}

/// Where a command's automata go, and how they are written.
pub(crate) struct Output {
    destination: Destination,
    options: WriteOptions,
}

impl OutputOptions {
    /// Call this before long work, so that an output that cannot be written is found early.
    pub(crate) fn open(&self) -> Result<Output> {
        let mut options = WriteOptions::new().layout(self.layout.layout());
        if let Some(path) = self.out.as_ref().filter(|path| path.as_path() != Path::new("-")) {
            options = options.path(path);
        }
        if let Some(format) = self.to {
            options = options.format(format);
        }
        options.format_for(Format::Att)?;
        Ok(Output { destination: Destination::open(self.out.as_deref())?, options })
    }

    /// Opens the output of a command that reads, so that a pattern is written as one would be read.
    pub(crate) fn open_for(&self, input: &InputOptions) -> Result<Output> {
        let output = self.open()?;
        Ok(Output {
            options: output.options.syntax(input.syntax()).limits(input.minimizer()),
            ..output
        })
    }

    pub(crate) fn uses(&self) -> Uses {
        Uses { syntax: self.to == Some(Format::Regex), ..Uses::default() }
    }
}

impl Output {
    /// Sets the format for when none is asked for.
    pub(crate) fn like(self, format: Format) -> Self {
        Self { options: self.options.default_format(format), ..self }
    }

    /// Whether AT&T text that is read is written as AT&T text again.
    pub(crate) fn keeps_att(&self) -> bool {
        self.options
            .clone()
            .default_format(Format::Att)
            .format_for(Format::Att)
            .is_ok_and(|format| format == Some(Format::Att))
    }

    /// The format to write, or `None` for a drawing.
    pub(crate) fn format(&self) -> Result<Option<Format>> {
        Ok(self.options.format_for(Format::Att)?)
    }

    /// Makes automata such as the output can hold. Its format may have to change.
    pub(crate) fn fit(&mut self, automata: &mut [NamedAutomaton], console: &Console) -> Result<()> {
        console.output_notes(&self.options.fit(automata)?);
        Ok(())
    }

    pub(crate) fn write(&mut self, automata: &[NamedAutomaton], console: &Console) -> Result<()> {
        if let Some(format) = self.format()? {
            self.destination.check_format(format)?;
        }
        let prepared = self.options.prepare(automata)?;
        crate::deadline::lift();
        console.output_notes(&prepared.write(&mut self.destination)?);
        Ok(())
    }

    /// Writes what stands between two automata.
    pub(crate) fn separate(&mut self, line: &str) -> Result<()> {
        Ok(writeln!(self.destination, "{line}")?)
    }

    /// The file may be one of the `inputs`.
    pub(crate) fn finish(self, inputs: &[&Path]) -> Result<()> {
        self.destination.finish_over(inputs)
    }

    pub(crate) fn save(
        mut self,
        automata: &[NamedAutomaton],
        inputs: &[&Path],
        console: &Console,
    ) -> Result<()> {
        self.write(automata, console)?;
        self.finish(inputs)
    }
}

#[derive(clap::Args)]
pub(crate) struct FormOptions {
    /// Leave out the dead state
    #[arg(long, conflicts_with = "complete")]
    trim: bool,
    /// Give every state a transition on every letter
    #[arg(long)]
    complete: bool,
}

impl FormOptions {
    pub(crate) fn form(&self) -> Form {
        match (self.complete, self.trim) {
            (true, _) => Form::Complete,
            (_, true) => Form::Trim,
            _ => Form::LikeInput,
        }
    }
}

/// The exit status of a question. Of several, the last in this order counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Yes,
    No,
    Unknown,
}

impl From<bool> for Status {
    fn from(is_yes: bool) -> Self {
        if is_yes { Self::Yes } else { Self::No }
    }
}

/// Prints the answer to a question. The status is the answer too, so a closed pipe must not change it.
pub(crate) fn answer(text: &str, status: impl Into<Status>) -> Result<ExitCode> {
    crate::deadline::lift();
    let mut out = Destination::standard();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::from(status.into() as u8)),
    }
}

/// Whether the reader of our output has had enough, as `head` does.
pub(crate) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<std::io::Error>());
    causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe)
}
