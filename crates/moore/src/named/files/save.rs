//! The one way from automata to a file, for the library and the command alike.

use std::borrow::Cow;
use std::io::Write;
use std::path::PathBuf;

use automata_core::message;

use crate::context::{Context, Options, Scratch};
use crate::format::parts;
use crate::format::{
    Document, Drawing, Format, FormatError, Notes, SavedFile, Setting, Syntax, Target,
};
use crate::named::{NamedAutomaton, deterministic};
use crate::patterns::write::pattern_of;
use crate::work::budget::{Budget, Limits};
use crate::{Error, ErrorKind, dfa};

/// Who lays a drawing out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// This library.
    #[default]
    Builtin,
    /// Graphviz's `dot`, which must be installed.
    Graphviz,
    /// Graphviz's `dot` if it is installed, and otherwise this library.
    Auto,
}

impl Layout {
    /// A drawing as SVG. If Graphviz takes too long, the layout is the built-in one, with a note.
    ///
    /// # Errors
    /// If the automaton is too large to draw, or Graphviz fails, or was asked for and is missing.
    pub fn svg(self, drawing: &Drawing<'_>, notes: &mut Notes) -> Result<String, Error> {
        if self == Self::Builtin {
            return Ok(drawing.to_svg()?);
        }
        match drawing.to_svg_by_graphviz() {
            Ok(Some(svg)) => return Ok(svg),
            Ok(None) if self == Self::Graphviz => {
                let cause = message!(
                    "Graphviz's dot is not installed; ",
                    Setting::BuiltinLayout,
                    " does without it"
                );
                return Err(Error::new(ErrorKind::Unsupported, cause));
            }
            Ok(None) => {}
            Err(late) if late.kind() == ErrorKind::Stopped => {
                notes.remark(late.message().and(", so this is the built-in layout"));
            }
            Err(error) => return Err(error.into()),
        }
        Ok(drawing.to_svg()?)
    }
}

/// How to write automata. [`NamedAutomaton::save`] uses the defaults.
///
/// ```
/// use moore::{NamedAutomaton, WriteOptions, format::Format};
///
/// let automata = [NamedAutomaton::parse("0 1 a\n1")?];
/// let mut text = Vec::new();
/// let notes = WriteOptions::new().format(Format::Table).prepare(&automata)?.write(&mut text)?;
/// assert!(text.starts_with(b"state,a") && notes.is_empty());
/// # Ok::<(), moore::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct WriteOptions {
    path: PathBuf,
    format: Option<Format>,
    default_format: Option<Format>,
    syntax: Syntax,
    layout: Layout,
    /// The options and the limits for finding a pattern.
    pub(crate) options: Options,
    pub(crate) limits: Limits,
}

/// Automata that are ready to be written: all long work is done.
#[derive(Debug)]
#[must_use]
pub struct Prepared<'a> {
    path: PathBuf,
    contents: Contents<'a>,
    notes: Notes,
}

#[derive(Debug)]
enum Contents<'a> {
    /// A drawing or a pattern.
    Text(String),
    Automata(Format, Vec<Cow<'a, NamedAutomaton>>),
}

impl WriteOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the file. Its extension asks for a format, `.svg` for a drawing, and a last `.gz` for packing.
    pub fn path(self, path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), ..self }
    }

    /// Asks for a format, whatever the file's name.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Sets the format for when none is asked for, in the place of the one that was read. If it
    /// cannot hold the letters, it gives way to a table.
    pub fn default_format(self, format: Format) -> Self {
        Self { default_format: Some(format), ..self }
    }

    /// Sets the syntax of [`Format::Regex`].
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Sets who lays a drawing out.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// The format that will be written for an automaton that was read as `read`, or `None` for a drawing.
    ///
    /// # Errors
    /// If the file's extension is that of something that cannot be written.
    pub fn format_for(&self, read: Format) -> Result<Option<Format>, Error> {
        Ok(match self.target()? {
            Target::Drawing => None,
            Target::Format(format) => Some(format),
            _ => Some(self.default_format.unwrap_or(read).for_writing()),
        })
    }

    fn target(&self) -> Result<Target, Error> {
        let by_name = Target::of(&self.path).map_err(|error| self.placed(error.into()))?;
        Ok(self.format.map_or(by_name, Target::Format))
    }

    /// An error, with the file's name.
    fn placed(&self, error: Error) -> Error {
        placed(error, &self.path)
    }

    /// Narrows automata to what the output can hold, and settles its format. Writing does that
    /// anyway; doing it before minimizing gives the states that will be written.
    ///
    /// # Errors
    /// If the format that was asked for cannot hold them.
    pub fn fit(&mut self, automata: &mut [NamedAutomaton]) -> Result<Notes, Error> {
        let mut notes = Notes::new();
        let Some(Contents::Automata(format, fitted)) = self.fitted(automata, &mut notes)? else {
            return Ok(notes);
        };
        let changed = fitted.into_iter().map(|automaton| match automaton {
            Cow::Owned(narrow) => Some(narrow),
            Cow::Borrowed(_) => None,
        });
        let changed: Vec<Option<NamedAutomaton>> = changed.collect();
        for (automaton, narrow) in automata.iter_mut().zip(changed) {
            if let Some(narrow) = narrow {
                *automaton = narrow;
            }
        }
        self.default_format = Some(format);
        Ok(notes)
    }

    /// Does all that comes before writing.
    ///
    /// # Errors
    /// If the output cannot hold the automata, and as [`NamedAutomaton::to_regex`] and [`Layout::svg`].
    pub fn prepare<'a>(&self, automata: &'a [NamedAutomaton]) -> Result<Prepared<'a>, Error> {
        let mut notes = Notes::new();
        let contents = match (self.fitted(automata, &mut notes)?, automata) {
            (Some(Contents::Automata(Format::Regex, _)), [only]) => {
                let budget = Budget::start(&self.limits);
                let context = &mut Context {
                    options: self.options,
                    budget,
                    scratch: &mut Scratch::default(),
                };
                Contents::Text(pattern_of(context, only, self.syntax, &mut notes)? + "\n")
            }
            (Some(contents), _) => contents,
            (None, [only]) => {
                Contents::Text(self.layout.svg(&Drawing::new(only.document()), &mut notes)?)
            }
            (None, several) => {
                let cause = format!("a drawing shows one automaton, not {}", several.len());
                return Err(Error::new(ErrorKind::Unsupported, cause));
            }
        };
        Ok(Prepared { path: self.path.clone(), contents, notes })
    }

    /// The format, and the automata as it holds them. A drawing has neither.
    fn fitted<'a>(
        &self,
        automata: &'a [NamedAutomaton],
        notes: &mut Notes,
    ) -> Result<Option<Contents<'a>>, Error> {
        let read = automata.first().map_or(Format::Att, |first| first.format);
        let Some(format) = self.format_for(read)? else { return Ok(None) };
        if let [only] = automata
            && self.target()? == Target::Any
            && parts::needs_table(only.document(), format)
        {
            notes.remark(format!("{format} files cannot hold these letters, so this is a table"));
            return Ok(Some(Contents::Automata(Format::Table, vec![Cow::Borrowed(only)])));
        }
        let fitted = automata.iter().map(|automaton| narrowed(automaton, format, notes));
        let fitted = fitted.collect::<Result<_, _>>().map_err(|error| self.placed(error))?;
        Ok(Some(Contents::Automata(format, fitted)))
    }
}

fn placed(error: Error, path: &std::path::Path) -> Error {
    if path.as_os_str().is_empty() {
        error
    } else {
        error.within(&format!("cannot write {}: ", path.display()))
    }
}

/// The automaton without sets, if it has some and the format holds none.
fn narrowed<'a>(
    automaton: &'a NamedAutomaton,
    format: Format,
    notes: &mut Notes,
) -> Result<Cow<'a, NamedAutomaton>, Error> {
    if !automaton.document().has_sets() || format.holds_sets() {
        return Ok(Cow::Borrowed(automaton));
    }
    let mut narrow = parts::narrowed(automaton.document(), format, notes)?.or_refuse(format)?;
    // States that only the other characters told apart merge now.
    if let Some((form, dfa)) = automaton.minimal.zip(deterministic::of(&narrow)) {
        narrow = narrow.derive(Context::with_defaults(|context| dfa::minimal(context, dfa, form))?);
    }
    let derived = automaton.derived(narrow, automaton.notes.clone());
    Ok(Cow::Owned(NamedAutomaton { minimal: automaton.minimal, ..derived }))
}

impl Prepared<'_> {
    /// Writes to `out`, which should be buffered, and returns notes on what could not be kept.
    ///
    /// # Errors
    /// If the format cannot express an automaton, in which case nothing has been written, or `out` fails.
    pub fn write(mut self, out: &mut dyn Write) -> Result<Notes, Error> {
        let written = match &self.contents {
            Contents::Text(text) => out.write_all(text.as_bytes()).map_err(FormatError::from),
            Contents::Automata(format, automata) => {
                let documents: Vec<&Document> =
                    automata.iter().map(|automaton| automaton.document()).collect();
                parts::write_noting(&documents, *format, &self.path, out, &mut self.notes)
            }
        };
        written.map_err(|error| placed(error.into(), &self.path))?;
        Ok(self.notes)
    }

    /// Writes the file that [`WriteOptions::path`] names. It appears only once it is whole and on the disk.
    ///
    /// # Errors
    /// As [`write`](Self::write).
    pub fn save(self) -> Result<Notes, Error> {
        let path = self.path.clone();
        let failed = |error: std::io::Error| placed(FormatError::from(error).into(), &path);
        let mut file = SavedFile::create_by_name(&path).map_err(failed)?;
        let notes = self.write(&mut file)?;
        file.commit_synced().map_err(failed)?;
        Ok(notes)
    }
}
