//! Reading the automata that a command is given.

mod bytes;
mod options;
mod pair;

use std::cell::OnceCell;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use moore::format::{self, Contents, Format, ReadOptions};
use moore::{ErrorKind, Matcher, Minimizer, NamedAutomaton, RuleSet};

pub(crate) use self::options::{InputOptions, Uses};
pub(crate) use self::pair::{Operands, SUFFIX_HELP, both};
use crate::console::Console;

/// A file that has been read.
pub(crate) struct Input {
    /// What messages call it.
    pub(crate) name: String,
    pub(crate) format: Format,
    pub(crate) automata: Vec<NamedAutomaton>,
    pub(crate) bytes: u64,
}

/// What words can be run on.
pub(crate) enum Runnable {
    Automaton(Box<NamedAutomaton>),
    Pattern(Box<Matcher>),
}

impl InputOptions {
    /// Reads an automaton, or just a pattern if its look-around would make its automaton large.
    pub(crate) fn read_to_run(&self, path: &Path, console: &Console) -> Result<Runnable> {
        /// An automaton of this size is made in a few milliseconds.
        const SMALL: usize = 4 << 20;
        let options = self.read_options(&self.file)?;
        let small = options.memory_limit.map_or(SMALL, |limit| limit.min(SMALL));
        let source = Source::open(path, &options, self.minimizer(), console)?;
        let is_pattern = source.is_pattern || options.format == Some(Format::Regex);
        let options = if is_pattern { options.memory_limit(small) } else { options };
        let is_limit = |error: &anyhow::Error| {
            error
                .downcast_ref::<moore::Error>()
                .is_some_and(|error| error.kind() == ErrorKind::Limit)
        };
        match source.parse(&options, console) {
            Err(error) if is_pattern && is_limit(&error) => {
                let matcher = source
                    .matcher(source.bytes(&options, console)?, &options)
                    .with_context(|| source.name.clone())?;
                self.note_idle(&[Format::Regex], Uses::default(), console);
                console.notes(&source.name, matcher.notes());
                Ok(Runnable::Pattern(Box::new(matcher)))
            }
            contents => {
                let contents = contents?;
                self.note_idle(&[contents.format], Uses::default(), console);
                let mut input = source.finish(contents, &options, console);
                input.single()?;
                Ok(Runnable::Automaton(Box::new(input.automata.remove(0))))
            }
        }
    }

    pub(crate) fn read_rules(&self, path: &Path, console: &Console) -> Result<RuleSet> {
        let options = self.read_options(&self.file)?.for_path(path);
        if let Some(format) = options.format.filter(|&format| format != Format::Rules) {
            bail!("this command reads a list of rules, so --from {format} cannot apply");
        }
        let source = Source::open(path, &options, self.minimizer(), console)?;
        let rules = RuleSet::parse(source.bytes(&options, console)?, &options)
            .with_context(|| source.name.clone())?;
        self.note_idle(&[Format::Rules], Uses::default(), console);
        console.notes(&source.name, &rules.notes());
        Ok(rules)
    }

    pub(crate) fn read(&self, path: &Path, console: &Console) -> Result<Input> {
        self.read_for(path, Uses::default(), console)
    }

    pub(crate) fn read_for(&self, path: &Path, uses: Uses, console: &Console) -> Result<Input> {
        let options = self.read_options(&self.file)?;
        let source = Source::open(path, &options, self.minimizer(), console)?;
        let options = options.keep_labels(uses.keeps_labels);
        let contents = source.parse(&options, console)?;
        self.note_idle(&[contents.format], uses, console);
        Ok(source.finish(contents, &options, console))
    }
}

impl Input {
    /// The file's automaton, for a command that can take only one.
    pub(crate) fn single(&self) -> Result<&NamedAutomaton> {
        match &self.automata[..] {
            [automaton] => Ok(automaton),
            several => bail!("{}: expected one automaton, found {}", self.name, several.len()),
        }
    }
}

/// An operand that has not been parsed.
pub(crate) struct Source {
    name: String,
    /// A file that can be read again, as a pipe cannot. Its bytes are loaded only if it cannot be read in pieces.
    file: Option<PathBuf>,
    len: u64,
    bytes: OnceCell<Vec<u8>>,
    is_pattern: bool,
    /// For making a lexer of rules.
    limits: Minimizer,
}

impl Source {
    fn open(
        path: &Path,
        options: &ReadOptions,
        limits: Minimizer,
        console: &Console,
    ) -> Result<Self> {
        start_threads_if_few();
        let name = name_of(path);
        let pattern = pattern_in(path);
        let is_pattern = pattern.is_some();
        let metadata =
            path.metadata().ok().filter(|metadata| path != Path::new("-") && metadata.is_file());
        if let Some(len) = metadata.map(|metadata| metadata.len()) {
            options.check_size(len).with_context(|| name.clone())?;
            return Ok(Self {
                name,
                file: Some(path.to_owned()),
                len,
                bytes: OnceCell::new(),
                is_pattern,
                limits,
            });
        }
        let bytes = match pattern {
            Some(pattern) => pattern.into(),
            None => bytes::read(path, &name, options, console).with_context(|| name.clone())?,
        };
        Ok(Self {
            name,
            file: None,
            len: bytes.len() as u64,
            bytes: bytes.into(),
            is_pattern,
            limits,
        })
    }

    fn bytes(&self, options: &ReadOptions, console: &Console) -> Result<&[u8]> {
        let loaded = match (self.bytes.get(), &self.file) {
            (None, Some(path)) => bytes::read(path, &self.name, options, console)
                .with_context(|| self.name.clone())?,
            _ => Vec::new(),
        };
        Ok(self.bytes.get_or_init(|| loaded))
    }

    fn parse(&self, options: &ReadOptions, console: &Console) -> Result<Contents> {
        let options = &options.clone().for_path(Path::new(&self.name));
        let progress = |verb: &str| console.progress(self.len, format!("{verb} {}", self.name));
        if self.bytes.get().is_none()
            && let Some(Ok(file)) = self.file.as_ref().map(File::open)
        {
            let mut file = progress("reading").wrap_read(file);
            if let Some(contents) = format::read_in_pieces(&mut file, self.len, options) {
                return Ok(contents);
            }
        }
        let bytes = self.bytes(options, console)?;
        let _progress = progress("parsing").with_position(self.len);
        let contents = if self.is_pattern {
            format::read_pattern(&String::from_utf8_lossy(bytes), options)
                .map_err(moore::Error::from)
        } else if options.format == Some(Format::Rules) {
            console
                .watch(&self.name, self.limits.clone(), |minimizer| minimizer.read(bytes, options))
        } else {
            self.limits.clone().read(bytes, options)
        };
        contents.with_context(|| self.name.clone())
    }

    fn matcher(&self, bytes: &[u8], options: &ReadOptions) -> Result<Matcher, moore::Error> {
        if self.is_pattern {
            Matcher::new(&String::from_utf8_lossy(bytes), options)
        } else {
            Matcher::parse(bytes, options)
        }
    }

    fn finish(&self, mut contents: Contents, options: &ReadOptions, console: &Console) -> Input {
        if self.is_pattern && options.encoding.is_some() {
            contents
                .typed_notes
                .no_effect("--encoding has no effect on a pattern in the command line");
        }
        console.notes(&self.name, &contents.typed_notes);
        contents.notes.clear();
        Input {
            name: self.name.clone(),
            format: contents.format,
            automata: NamedAutomaton::all_of(contents),
            bytes: self.len,
        }
    }
}

/// The pattern of an operand `regex:PATTERN`, unless a file has that name.
fn pattern_in(path: &Path) -> Option<&str> {
    let pattern = path.to_str()?.strip_prefix("regex:")?;
    if path.exists() { None } else { Some(pattern) }
}

/// What messages call an operand.
pub(crate) fn name_of(path: &Path) -> String {
    const LONGEST_NAME: usize = 60;
    if path == Path::new("-") {
        return "standard input".to_owned();
    }
    let name = path.display().to_string();
    match name.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) if pattern_in(path).is_some() => format!("{}…", &name[..end]),
        _ => name,
    }
}

/// Under a tight `ulimit -v` a thread may not start, and the pool would then panic when it is first
/// used. Each also reserves address space that the work needs more. So there, all stays on this one.
fn start_threads_if_few() {
    const TIGHT: u64 = 1 << 30;
    const PER_THREAD: u64 = 160 << 20;
    let cores = std::thread::available_parallelism().map_or(1, usize::from) as u64;
    if automata_core::address_space_left().is_some_and(|left| left < TIGHT + cores * PER_THREAD) {
        _ = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global();
    }
}
