//! The options for reading automata.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use clap::ValueEnum;
use moore::format::{Format, Labels, ReadOptions, Role, Semiring, Symbols, Syntax};
use moore::{Kind, Minimizer};

use crate::console::Console;
use crate::words;

#[derive(Clone, Copy, ValueEnum)]
enum KindName {
    Acceptor,
    Moore,
    Mealy,
}

#[derive(Clone, Copy, ValueEnum)]
enum LabelsName {
    /// a,b is a choice between a and b
    Lists,
    /// Each label is one letter
    Whole,
}

#[derive(Clone, Copy, ValueEnum)]
enum SyntaxName {
    /// Rust's: | is a choice, and + repeats
    Standard,
    /// + is a choice, ε the empty word and ∅ the empty language
    Textbook,
    /// JavaScript's and JSON Schema's
    Ecmascript,
    /// That of Python's re
    Python,
    /// A router's path, such as /users/:id or /files/{*rest}
    Route,
    /// A glob, such as src/**/*.{c,h}
    Glob,
}

#[derive(Clone, Copy, ValueEnum)]
enum SemiringName {
    /// The least weight of a word's paths counts
    Tropical,
    /// The paths' probabilities add up
    Log,
}

impl From<SyntaxName> for Syntax {
    fn from(name: SyntaxName) -> Self {
        match name {
            SyntaxName::Standard => Self::Standard,
            SyntaxName::Textbook => Self::Textbook,
            SyntaxName::Ecmascript => Self::EcmaScript,
            SyntaxName::Python => Self::Python,
            SyntaxName::Route => Self::Route,
            SyntaxName::Glob => Self::Glob,
        }
    }
}

fn from_help() -> String {
    format!("The input's format: {} [default: by content]", words::formats(|_| true))
}

/// The options that can differ from file to file.
#[derive(Clone, Default, clap::Args)]
pub(super) struct FileOptions {
    #[arg(long, value_name = "FORMAT", help = from_help())]
    pub(super) from: Option<Format>,
    /// The kind of automaton, where the file leaves it open
    #[arg(long)]
    kind: Option<KindName>,
    /// The initial state, by name
    #[arg(long, value_name = "STATE", allow_hyphen_values = true)]
    initial: Option<String>,
    /// A label that means the empty word, such as 0 or λ; may be repeated
    #[arg(long, value_name = "LABEL")]
    epsilon: Vec<String>,
    /// AT&T text has an acceptor's columns, in the input and in the output: a fourth is a weight
    #[arg(long)]
    acceptor: bool,
    /// How to split JFLAP and DOT labels; in AT&T text, whole keeps 0 as a letter [default: as their format does]
    #[arg(long, value_name = "HOW")]
    labels: Option<LabelsName>,
    /// What a JSON field or a table's column holds: states, alphabet, transitions, initial, final, source, letter, target, output, rules or ignored; may be repeated
    #[arg(long, value_name = "NAME=ROLE", value_parser = parse_field)]
    field: Vec<(String, Role)>,
    /// The text encoding, such as windows-1251 [default: by content]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// How a regex:PATTERN is written [default: standard]
    #[arg(long)]
    syntax: Option<SyntaxName>,
    /// A pattern may match anywhere in a word, and not only all of it
    #[arg(long)]
    search: bool,
    /// The semiring of a text file's weights; a compiled file names its own
    #[arg(long)]
    semiring: Option<SemiringName>,
    /// OpenFst's symbol table of the input labels, as for fstcompile and fstprint
    #[arg(long, value_name = "FILE")]
    isymbols: Option<PathBuf>,
    /// OpenFst's symbol table of the output labels
    #[arg(long, value_name = "FILE")]
    osymbols: Option<PathBuf>,
}

/// What a command does with options that otherwise apply only to a pattern.
#[derive(Clone, Copy, Default)]
pub(crate) struct Uses {
    pub(crate) syntax: bool,
    pub(crate) alphabet: bool,
    /// Whether it only merges states and writes AT&T text, which is right whatever the label 0 means.
    pub(crate) keeps_labels: bool,
}

impl FileOptions {
    /// The flags that were given, and mean nothing to any of some formats.
    pub(super) fn idle(
        &self,
        formats: &[Format],
        uses: Uses,
    ) -> impl Iterator<Item = &'static str> {
        let is_among = |wanted: &[Format]| formats.iter().any(|format| wanted.contains(format));
        let flags = [
            (
                "--syntax",
                self.syntax.is_some() && !uses.syntax && !is_among(&[Format::Regex, Format::Rules]),
            ),
            ("--search", self.search && !is_among(&[Format::Regex, Format::Rules, Format::Jflap])),
            (
                "--labels",
                self.labels.is_some()
                    && !is_among(&[
                        Format::Att,
                        Format::Dot,
                        Format::Jflap,
                        Format::Json,
                        Format::Table,
                        Format::Text,
                    ]),
            ),
            (
                "--field",
                !self.field.is_empty()
                    && !is_among(&[Format::Json, Format::Table, Format::Text, Format::Rules]),
            ),
            (
                "--kind",
                self.kind.is_some_and(|kind| !matches!(kind, KindName::Moore))
                    && formats == [Format::Rules],
            ),
            ("--initial", self.initial.is_some() && formats == [Format::Rules]),
            (
                "--semiring",
                self.semiring.is_some()
                    && formats.iter().all(|format| [Format::Regex, Format::Rules].contains(format)),
            ),
            ("--isymbols", self.isymbols.is_some() && !is_among(&[Format::Att, Format::OpenFst])),
            ("--osymbols", self.osymbols.is_some() && !is_among(&[Format::Att, Format::OpenFst])),
            ("--acceptor", self.acceptor && formats == [Format::Rules]),
            (
                "--encoding",
                self.encoding.is_some() && !formats.iter().any(|format| format.is_text()),
            ),
            (
                "--epsilon",
                !self.epsilon.is_empty()
                    && formats
                        .iter()
                        .all(|format| [Format::Words, Format::Walnut].contains(format)),
            ),
        ];
        flags.into_iter().filter(|flag| flag.1).map(|flag| flag.0)
    }
}

/// The options that a command with two files also takes with `-a` or `-b` after their names.
macro_rules! one_file_options {
    ($name:ident, $suffix:literal) => {
        #[derive(clap::Args)]
        pub(super) struct $name {
            #[arg(long = concat!("from", $suffix), id = concat!("from", $suffix))]
            #[arg(hide = true)]
            from: Option<Format>,
            #[arg(long = concat!("kind", $suffix), id = concat!("kind", $suffix))]
            #[arg(hide = true)]
            kind: Option<KindName>,
            #[arg(long = concat!("initial", $suffix), id = concat!("initial", $suffix))]
            #[arg(hide = true, allow_hyphen_values = true)]
            initial: Option<String>,
            #[arg(long = concat!("epsilon", $suffix), id = concat!("epsilon", $suffix))]
            #[arg(hide = true)]
            epsilon: Vec<String>,
            #[arg(long = concat!("acceptor", $suffix), id = concat!("acceptor", $suffix))]
            #[arg(hide = true)]
            acceptor: bool,
            #[arg(long = concat!("labels", $suffix), id = concat!("labels", $suffix))]
            #[arg(hide = true)]
            labels: Option<LabelsName>,
            #[arg(long = concat!("field", $suffix), id = concat!("field", $suffix))]
            #[arg(hide = true, value_parser = parse_field)]
            field: Vec<(String, Role)>,
            #[arg(long = concat!("encoding", $suffix), id = concat!("encoding", $suffix))]
            #[arg(hide = true)]
            encoding: Option<String>,
            #[arg(long = concat!("syntax", $suffix), id = concat!("syntax", $suffix))]
            #[arg(hide = true)]
            syntax: Option<SyntaxName>,
            #[arg(long = concat!("search", $suffix), id = concat!("search", $suffix))]
            #[arg(hide = true)]
            search: bool,
            #[arg(long = concat!("semiring", $suffix), id = concat!("semiring", $suffix))]
            #[arg(hide = true)]
            semiring: Option<SemiringName>,
            #[arg(long = concat!("isymbols", $suffix), id = concat!("isymbols", $suffix))]
            #[arg(hide = true)]
            isymbols: Option<PathBuf>,
            #[arg(long = concat!("osymbols", $suffix), id = concat!("osymbols", $suffix))]
            #[arg(hide = true)]
            osymbols: Option<PathBuf>,
        }

        impl $name {
            /// These options, and the `shared` ones where these say nothing.
            pub(super) fn over(&self, shared: &FileOptions) -> FileOptions {
                FileOptions {
                    from: self.from.or(shared.from),
                    kind: self.kind.or(shared.kind),
                    initial: self.initial.clone().or_else(|| shared.initial.clone()),
                    epsilon: [&self.epsilon[..], &shared.epsilon].concat(),
                    acceptor: self.acceptor || shared.acceptor,
                    labels: self.labels.or(shared.labels),
                    field: [&shared.field[..], &self.field].concat(),
                    encoding: self.encoding.clone().or_else(|| shared.encoding.clone()),
                    syntax: self.syntax.or(shared.syntax),
                    search: self.search || shared.search,
                    semiring: self.semiring.or(shared.semiring),
                    isymbols: self.isymbols.clone().or_else(|| shared.isymbols.clone()),
                    osymbols: self.osymbols.clone().or_else(|| shared.osymbols.clone()),
                }
            }
        }
    };
}
one_file_options!(FirstOptions, "-a");
one_file_options!(SecondOptions, "-b");

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct InputOptions {
    #[command(flatten)]
    pub(super) file: FileOptions,
    /// The letters that . and [^a] range over, and a complement too, as in abc, a-z0-9 or '\t -~' [default: all characters]
    #[arg(long, value_name = "LETTERS", allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// The most states that determinizing may make [default: 4000000 in the result, and any on the way]
    #[arg(long, value_name = "N", value_parser = experiments::parse_count::<usize>)]
    state_limit: Option<usize>,
    /// The memory that an NFA, a product, look-around or a complete table may take, such as 16G [default: 70% of what is available]
    #[arg(long, value_name = "SIZE", value_parser = experiments::parse_size)]
    memory: Option<u64>,
    /// Stop with an error, and write nothing, if the result is not found in this time
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
}

fn parse_field(text: &str) -> Result<(String, Role), &'static str> {
    use Role::{
        Alphabet, Final, Ignored, Initial, Letter, Output, Rules, Source, States, Target,
        Transitions,
    };
    let (name, role) = text.rsplit_once('=').ok_or("expected a name, = and a role")?;
    let roles = [
        States,
        Alphabet,
        Transitions,
        Initial,
        Final,
        Source,
        Letter,
        Target,
        Output,
        Ignored,
        Rules,
    ];
    let role = roles.into_iter().find(|known| format!("{known:?}").eq_ignore_ascii_case(role));
    Ok((name.to_owned(), role.ok_or("there is no such role; see --help")?))
}

fn symbols(path: &Path) -> Result<Symbols> {
    Symbols::load(path).with_context(|| path.display().to_string())
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a positive number of seconds")
}

impl InputOptions {
    /// A minimizer with the limits that were asked for.
    pub(crate) fn minimizer(&self) -> Minimizer {
        let mut minimizer = Minimizer::new().count_iterations(false);
        if let Some(states) = self.state_limit {
            minimizer = minimizer.state_limit(states);
        }
        if let Some(bytes) = self.memory_limit() {
            minimizer = minimizer.memory_limit(bytes);
        }
        if let Some(timeout) = self.timeout {
            minimizer = minimizer.timeout(timeout);
        }
        minimizer
    }

    fn memory_limit(&self) -> Option<usize> {
        self.memory.map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX))
    }

    pub(crate) fn alphabet(&self) -> Result<Option<Vec<char>>> {
        Ok(self.alphabet.as_deref().map(moore::format::parse_alphabet).transpose()?)
    }

    pub(crate) fn searches(&self) -> bool {
        self.file.search
    }

    pub(crate) fn syntax(&self) -> Syntax {
        self.file.syntax.map_or(Syntax::Standard, Syntax::from)
    }

    /// Notes the shared flags that mean nothing to any of some formats.
    pub(super) fn note_idle(&self, formats: &[Format], uses: Uses, console: &Console) {
        let has_pattern = formats
            .iter()
            .any(|format| [Format::Regex, Format::Rules, Format::Jflap].contains(format));
        for flag in self.file.idle(formats, uses) {
            console.idle(flag, formats);
        }
        if self.alphabet.is_some() && !uses.alphabet && !has_pattern {
            console.idle("--alphabet", formats);
        }
    }

    /// Also starts the clock of `--timeout`.
    pub(super) fn read_options(&self, file: &FileOptions) -> Result<ReadOptions> {
        if let Some(timeout) = self.timeout {
            crate::deadline::start(timeout);
        }
        let mut options = ReadOptions::new().acceptor(file.acceptor).search(file.search);
        options.fields.clone_from(&file.field);
        options.memory_limit = self.memory_limit();
        options.semiring = file.semiring.map(|name| match name {
            SemiringName::Tropical => Semiring::Tropical,
            SemiringName::Log => Semiring::Log,
        });
        options.kind = file.kind.map(|kind| match kind {
            KindName::Acceptor => Kind::Acceptor,
            KindName::Moore => Kind::Moore,
            KindName::Mealy => Kind::Mealy,
        });
        options.labels = match file.labels {
            None => Labels::Native,
            Some(LabelsName::Lists) => Labels::Lists,
            Some(LabelsName::Whole) => Labels::Whole,
        };
        options.syntax = file.syntax.map_or(Syntax::Standard, Syntax::from);
        options.format = file.from;
        options.alphabet = self.alphabet()?;
        options.initial = file.initial.clone();
        options.epsilon = file.epsilon.clone();
        options.encoding = file.encoding.clone();
        options.input_symbols = file.isymbols.as_deref().map(symbols).transpose()?;
        options.output_symbols = file.osymbols.as_deref().map(symbols).transpose()?;
        Ok(options)
    }
}
