//! The options for reading automata.

use clap::ValueEnum;
use moore::format::{Format, Labels, ReadOptions, Syntax};
use moore::{Kind, Minimizer};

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
    /// | is a choice, and + repeats
    Standard,
    /// + is a choice, ε the empty word and ∅ the empty language
    Textbook,
}

/// The options that can differ from file to file.
#[derive(Clone, Default, clap::Args)]
pub(super) struct FileOptions {
    /// The input's format: att, openfst, dot, jflap, walnut, mata, ba, json, table, words, regex or binary [default: by content]
    #[arg(long, value_name = "FORMAT")]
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
    /// How to split JFLAP and DOT labels [default: as their format does]
    #[arg(long, value_name = "HOW")]
    labels: Option<LabelsName>,
    /// The text encoding, such as windows-1251 [default: by content]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// How a regex:PATTERN is written [default: standard]
    #[arg(long)]
    syntax: Option<SyntaxName>,
}

/// The options that a command with two files also takes with `-a` or `-b` after their names.
macro_rules! one_file_options {
    ($name:ident, $suffix:literal) => {
        #[derive(clap::Args)]
        pub(super) struct $name {
            #[arg(long = concat!("from", $suffix), id = concat!("from", $suffix), hide = true)]
            from: Option<Format>,
            #[arg(long = concat!("kind", $suffix), id = concat!("kind", $suffix), hide = true)]
            kind: Option<KindName>,
            #[arg(long = concat!("initial", $suffix), id = concat!("initial", $suffix), hide = true, allow_hyphen_values = true)]
            initial: Option<String>,
            #[arg(long = concat!("epsilon", $suffix), id = concat!("epsilon", $suffix), hide = true)]
            epsilon: Vec<String>,
            #[arg(long = concat!("acceptor", $suffix), id = concat!("acceptor", $suffix), hide = true)]
            acceptor: bool,
            #[arg(long = concat!("labels", $suffix), id = concat!("labels", $suffix), hide = true)]
            labels: Option<LabelsName>,
            #[arg(long = concat!("encoding", $suffix), id = concat!("encoding", $suffix), hide = true)]
            encoding: Option<String>,
            #[arg(long = concat!("syntax", $suffix), id = concat!("syntax", $suffix), hide = true)]
            syntax: Option<SyntaxName>,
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
                    encoding: self.encoding.clone().or_else(|| shared.encoding.clone()),
                    syntax: self.syntax.or(shared.syntax),
                }
            }

            pub(super) fn forces_format(&self) -> bool {
                self.from.is_some()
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
    /// The letters that . and [^a] range over, and a complement too, as in abc or a-z0-9
    #[arg(long, value_name = "LETTERS", allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// The most states that determinizing may make [default: 4000000 in the result, and any on the way]
    #[arg(long, value_name = "N", value_parser = experiments::parse_count::<usize>)]
    state_limit: Option<usize>,
    /// The memory that determinizing may take, such as 16G [default: 70% of what is available]
    #[arg(long, value_name = "SIZE", value_parser = experiments::parse_size)]
    memory: Option<u64>,
}

impl InputOptions {
    /// A minimizer with the limits that were asked for.
    pub(crate) fn minimizer(&self) -> Minimizer {
        let minimizer = self.state_limit.into_iter().fold(Minimizer::new(), Minimizer::state_limit);
        let memory = self.memory.map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
        memory.into_iter().fold(minimizer, Minimizer::memory_limit)
    }

    /// The letters of `--alphabet`: `abc`, `a-z0-9`, or `a,b,c`.
    pub(crate) fn alphabet(&self) -> Option<Vec<char>> {
        let text = self.alphabet.as_deref()?;
        let items: Vec<&str> = text.split(',').collect();
        let is_list = items.len() > 1
            && items
                .iter()
                .all(|item| matches!(item.as_bytes(), [_, b'-', _]) || item.chars().count() == 1);
        let characters: Vec<char> = text.chars().filter(|&c| !is_list || c != ',').collect();
        let (mut letters, mut rest) = (Vec::new(), &characters[..]);
        while let Some(&first) = rest.first() {
            let last = rest.get(2).filter(|&&last| {
                rest[1] == '-' && first < last && first.is_alphanumeric() && last.is_alphanumeric()
            });
            letters.extend(first..=*last.unwrap_or(&first));
            rest = &rest[if last.is_some() { 3 } else { 1 }..];
        }
        Some(letters)
    }

    pub(super) fn read_options(&self, file: &FileOptions) -> ReadOptions {
        let mut options = ReadOptions::new().acceptor(file.acceptor);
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
        options.syntax = if matches!(file.syntax, Some(SyntaxName::Textbook)) {
            Syntax::Textbook
        } else {
            Syntax::Standard
        };
        (options.format, options.alphabet) = (file.from, self.alphabet());
        (options.initial, options.epsilon, options.encoding) =
            (file.initial.clone(), file.epsilon.clone(), file.encoding.clone());
        options
    }
}
