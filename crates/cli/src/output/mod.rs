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
use crate::input::{InputOptions, Uses};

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
    pub(crate) fn svg(&self, drawing: &Drawing<'_>, console: &Console) -> Result<String> {
        match if self.layout == Layout::Builtin { Ok(None) } else { drawing.to_svg_by_graphviz() } {
            Err(late) if late.kind() == moore::ErrorKind::Stopped => {
                console.note(format_args!("{late}, so this is the built-in layout"));
                Ok(drawing.to_svg()?)
            }
            Err(error) => Err(error.into()),
            Ok(Some(svg)) => Ok(svg),
            Ok(None) if self.layout == Layout::Graphviz => {
                bail!("Graphviz's dot is not installed; --layout builtin does without it")
            }
            Ok(None) => Ok(drawing.to_svg()?),
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct OutputOptions {
    /// The file to write, which may be the input; x.svg draws, and x.gz is gzipped [default: standard output]
    #[arg(long, short, value_name = "OUT")]
    pub(crate) out: Option<PathBuf>,
    #[arg(long, value_name = "FORMAT", help = format!("The output's format: {} [default: by OUT's extension, else the input's]", crate::words::formats(Format::is_writable)))]
    to: Option<Format>,
    #[command(flatten)]
    layout: LayoutOption,
}

/// What a result was made from.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    pub(crate) format: Format,
    pub(crate) paths: &'a [&'a Path],
    pub(crate) options: &'a InputOptions,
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

    pub(crate) fn uses(&self) -> Uses {
        Uses { syntax: self.to == Some(Format::Regex), alphabet: false }
    }

    /// Makes automata such as the output can hold, and returns its format, which may have had to change.
    pub(crate) fn fit(
        &self,
        automata: &mut [NamedAutomaton],
        input: Format,
        console: &Console,
    ) -> Result<Format> {
        let (mut format, mut notes) = (self.format(input), Vec::new());
        let is_default = self.to.or_else(|| Format::from_extension(self.out.as_deref()?)).is_none()
            && automata.len() == 1;
        for automaton in automata.iter_mut().filter(|_| !self.draws()) {
            let fitted;
            (format, fitted) = automaton.fitted(format, is_default, &mut notes)?;
            if let Some(fitted) = fitted {
                *automaton = fitted;
            }
        }
        notes.iter().for_each(|note| console.note(note));
        Ok(format)
    }

    /// Writes or draws automata, and returns the writer's notes.
    pub(crate) fn write(
        &self,
        destination: &mut Destination,
        documents: &[Document],
        input: Format,
        console: &Console,
    ) -> Result<Vec<String>> {
        match documents {
            _ if !self.draws() => destination.write_documents(documents, self.format(input)),
            [document] => Ok(destination
                .write_all(self.layout.svg(&Drawing::new(document), console)?.as_bytes())
                .map(|()| Vec::new())?),
            several => bail!("a drawing shows one automaton, not {}", several.len()),
        }
    }

    /// Writes automata, finishes, and passes on the notes.
    pub(crate) fn save(
        &self,
        mut destination: Destination,
        mut automata: Vec<NamedAutomaton>,
        origin: Origin<'_>,
        console: &Console,
    ) -> Result<()> {
        let (format, mut notes) = (self.fit(&mut automata, origin.format, console)?, Vec::new());
        if let (Some(Format::Regex), [automaton]) = (self.to, &automata[..]) {
            let pattern = origin.options.minimizer().pattern_of(
                automaton,
                origin.options.syntax(),
                &mut notes,
            )?;
            crate::deadline::lift();
            writeln!(destination, "{pattern}")?;
        } else {
            let documents: Vec<Document> =
                automata.into_iter().map(NamedAutomaton::into_document).collect();
            notes = self.write(&mut destination, &documents, format, console)?;
        }
        destination.finish_over(origin.paths)?;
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
    crate::deadline::lift();
    let mut out = Destination::standard();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::from(u8::from(!is_yes))),
    }
}
