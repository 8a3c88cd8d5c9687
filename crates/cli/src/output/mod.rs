//! Writing results.

mod destination;

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use moore::format::{Document, Drawing, Format, Target};
use moore::{Form, NamedAutomaton};

pub(crate) use self::destination::Destination;
use crate::console::Console;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Layout {
    /// Graphviz's dot if it is installed, and otherwise the built-in layout
    Auto,
    Graphviz,
    Builtin,
}

#[derive(clap::Args)]
pub(crate) struct LayoutOption {
    /// Who lays a drawing out
    #[arg(long, default_value = "auto", value_name = "WHO")]
    layout: Layout,
}

impl LayoutOption {
    pub(crate) fn svg(&self, drawing: &Drawing<'_>) -> Result<String> {
        match if self.layout == Layout::Builtin { None } else { drawing.to_svg_by_graphviz()? } {
            Some(svg) => Ok(svg),
            None if self.layout == Layout::Graphviz => {
                bail!("Graphviz's dot is not installed; --layout builtin does without it")
            }
            None => Ok(drawing.to_svg()?),
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct OutputOptions {
    /// The file to write, which may be the input; x.svg draws, and x.gz is gzipped [default: standard output]
    #[arg(long, short, value_name = "OUT")]
    pub(crate) out: Option<PathBuf>,
    /// The output's format: att, openfst, dot, jflap, walnut, mata, ba, json, table or binary [default: by OUT's extension, else the input's]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    #[command(flatten)]
    layout: LayoutOption,
}

impl OutputOptions {
    fn target(&self) -> Result<Target> {
        let Some(path) = &self.out else { return Ok(Target::Any) };
        Target::of(path).with_context(|| format!("cannot write {}", path.display()))
    }

    /// Call this before long work, so that an output that cannot be written is found early.
    pub(crate) fn open(&self) -> Result<Destination> {
        self.target()?;
        Destination::open(self.out.as_deref())
    }

    pub(crate) fn draws(&self) -> bool {
        self.to.is_none() && self.target().is_ok_and(|target| target == Target::Drawing)
    }

    /// The format to write, for an input of this format.
    pub(crate) fn format(&self, input: Format) -> Format {
        self.to
            .or_else(|| Format::from_extension(self.out.as_deref()?))
            .unwrap_or(input.for_writing())
    }

    /// Writes or draws automata, and returns the writer's notes.
    pub(crate) fn write(
        &self,
        destination: &mut Destination,
        documents: &[Document],
        input: Format,
    ) -> Result<Vec<String>> {
        match documents {
            _ if !self.draws() => destination.write_documents(documents, self.format(input)),
            [document] => Ok(destination
                .write_all(self.layout.svg(&Drawing::new(document))?.as_bytes())
                .map(|()| Vec::new())?),
            several => bail!("a drawing shows one automaton, not {}", several.len()),
        }
    }

    /// Writes automata that were made from the files `inputs`, finishes, and passes on the notes.
    pub(crate) fn save(
        &self,
        mut destination: Destination,
        automata: Vec<NamedAutomaton>,
        input: Format,
        inputs: &[&Path],
        console: &Console,
    ) -> Result<()> {
        let documents: Vec<Document> =
            automata.into_iter().map(NamedAutomaton::into_document).collect();
        let notes = self.write(&mut destination, &documents, input)?;
        destination.finish_over(inputs)?;
        notes.iter().for_each(|note| console.note(note));
        Ok(())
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

/// Prints the answer to a question. The status is the answer too, so a closed pipe must not change it.
pub(crate) fn answer(text: &str, is_yes: bool) -> Result<ExitCode> {
    let mut out = Destination::standard();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::from(u8::from(!is_yes))),
    }
}
