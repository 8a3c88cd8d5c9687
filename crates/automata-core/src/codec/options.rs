//! What settles an ambiguous file.

use super::Format;
use super::guess;
#[cfg(feature = "formats")]
use super::openfst::Symbols;
use crate::Kind;
use crate::document::{
    Advice, Conventions, Document, Draft, Fault, Notes, Semiring, Setting, quoted,
};
use crate::message;
use crate::pattern::{Settings, Syntax};

/// How to read a file. The default follows each format's own rules and guesses the rest.
///
/// Each field has a builder method of its name, as in `ReadOptions::new().format(Format::Words)`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, instead of the one that the content suggests.
    pub format: Option<Format>,
    /// The kind of automaton, where the file leaves it open.
    pub kind: Option<Kind>,
    /// The name of the initial state, instead of what the file says.
    pub initial: Option<String>,
    /// Labels that mean the empty word, beside the format's own.
    pub epsilon: Vec<String>,
    /// In AT&T text, a fourth column is a weight and not an output. AT&T text that is written
    /// from the document then has an acceptor's columns too.
    pub acceptor: bool,
    /// How to split the labels of JFLAP and DOT files.
    pub labels: Labels,
    /// What some JSON fields or a table's columns hold, by name, instead of what is guessed.
    pub fields: Vec<(String, Role)>,
    /// The text encoding, by its WHATWG label, such as `windows-1251`.
    pub encoding: Option<String>,
    /// How a regular expression is written.
    pub syntax: Syntax,
    /// Whether a regular expression may match anywhere in a word, and not only all of it.
    pub search: bool,
    /// The letters of a regular expression. Without this its words are over all characters.
    pub alphabet: Option<Vec<char>>,
    /// Characters that `.` and its like keep in a format with no sets, beside printable ASCII.
    pub more_letters: Vec<char>,
    /// The semiring of the weights, for a file that does not name its own.
    pub semiring: Option<Semiring>,
    /// The most bytes that gzipped input may unpack to; by default a quarter of the memory available.
    pub size_limit: Option<u64>,
    /// The most bytes that working out a pattern's look-around may take; by default 70% of the memory available.
    pub memory_limit: Option<usize>,
    /// The names of an OpenFst file's input labels.
    #[cfg(feature = "formats")]
    pub input_symbols: Option<Symbols>,
    /// The names of an OpenFst file's output labels.
    #[cfg(feature = "formats")]
    pub output_symbols: Option<Symbols>,
    /// Whether the file's name says that it is YAML.
    pub(crate) is_named_yaml: bool,
    /// Whether no label of AT&T text is guessed to be the empty word.
    pub(crate) keeps_labels: bool,
}

/// What a JSON field or a table's column holds. See [`ReadOptions::field`](crate::format::ReadOptions::field).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The states.
    States,
    /// The letters.
    Alphabet,
    /// The transitions.
    Transitions,
    /// The initial states, or a mark on them.
    Initial,
    /// The final states, or a mark on them.
    Final,
    /// The state that a transition leaves.
    Source,
    /// What a transition reads.
    Letter,
    /// The state that a transition enters.
    Target,
    /// The outputs of a table's Moore machine.
    Output,
    /// Nothing that matters.
    Ignored,
    /// The list of rules, in a JSON or YAML file that has several lists.
    Rules,
}

impl Role {
    pub(crate) const ALL: [Self; 11] = [
        Self::States,
        Self::Alphabet,
        Self::Transitions,
        Self::Initial,
        Self::Final,
        Self::Source,
        Self::Letter,
        Self::Target,
        Self::Output,
        Self::Ignored,
        Self::Rules,
    ];
}

/// What a label such as `a,b` stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// What it usually does in its format: three characters in a row to JFLAP, and a choice of
    /// two letters on the edge of a DOT acceptor.
    #[default]
    Native,
    /// A choice between the parts that commas separate.
    Lists,
    /// One letter, whatever it holds. In AT&T text, even `0` and `ε` are letters then.
    Whole,
}

impl ReadOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the format.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Sets the kind of automaton.
    #[must_use]
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    /// Sets the initial state, by name.
    #[must_use]
    pub fn initial(self, name: impl Into<String>) -> Self {
        Self { initial: Some(name.into()), ..self }
    }

    /// Adds a label that means the empty word.
    #[must_use]
    pub fn epsilon(mut self, label: impl Into<String>) -> Self {
        self.epsilon.push(label.into());
        self
    }

    /// Says whether AT&T text has an acceptor's columns.
    #[must_use]
    pub fn acceptor(self, acceptor: bool) -> Self {
        Self { acceptor, ..self }
    }

    /// Sets how labels are split.
    #[must_use]
    pub fn labels(self, labels: Labels) -> Self {
        Self { labels, ..self }
    }

    /// Says what a JSON field or a table's column holds.
    #[must_use]
    pub fn field(mut self, name: impl Into<String>, role: Role) -> Self {
        self.fields.push((name.into(), role));
        self
    }

    /// Sets the text encoding.
    #[must_use]
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Sets how a regular expression is written.
    #[must_use]
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Says whether a regular expression may match anywhere in a word.
    #[must_use]
    pub fn search(self, search: bool) -> Self {
        Self { search, ..self }
    }

    /// Sets the semiring.
    #[must_use]
    pub fn semiring(self, semiring: Semiring) -> Self {
        Self { semiring: Some(semiring), ..self }
    }

    /// Sets the letters of a regular expression.
    #[must_use]
    pub fn alphabet(self, letters: impl IntoIterator<Item = char>) -> Self {
        Self { alphabet: Some(letters.into_iter().collect()), ..self }
    }

    /// Adds to the characters that `.` keeps in a format with no sets.
    #[must_use]
    pub fn more_letters(mut self, letters: impl IntoIterator<Item = char>) -> Self {
        self.more_letters.extend(letters);
        self
    }

    /// Sets the most bytes that gzipped input may unpack to.
    #[must_use]
    pub fn size_limit(self, bytes: u64) -> Self {
        Self { size_limit: Some(bytes), ..self }
    }

    /// Sets the most bytes that working out a pattern's look-around may take.
    #[must_use]
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Sets the names of the input labels, as `--isymbols` does for `fstcompile` and `fstprint`.
    #[must_use]
    #[cfg(feature = "formats")]
    pub fn input_symbols(self, symbols: Symbols) -> Self {
        Self { input_symbols: Some(symbols), ..self }
    }

    /// Sets the names of the output labels, as `--osymbols` does for `fstcompile` and `fstprint`.
    #[must_use]
    #[cfg(feature = "formats")]
    pub fn output_symbols(self, symbols: Symbols) -> Self {
        Self { output_symbols: Some(symbols), ..self }
    }

    /// Says whether AT&T text is only to be minimized with each label as a letter, and written as AT&T
    /// text again. That is right whatever the label 0 means, so nothing is guessed about it.
    #[must_use]
    pub fn keep_labels(self, keeps_labels: bool) -> Self {
        Self { keeps_labels, ..self }
    }

    /// Takes account of the file's name: one that ends in `.yaml` or `.yml` is read as YAML, or refused.
    #[must_use]
    pub fn for_path(self, path: &std::path::Path) -> Self {
        let is_named_yaml = matches!(super::extension(path).as_deref(), Some("yaml" | "yml"));
        Self { is_named_yaml, ..self }
    }

    /// These options and one more, if it is a reading option with a value.
    pub(crate) fn following(&self, advice: &Advice) -> Option<Self> {
        let options = self.clone();
        Some(match advice.setting() {
            Setting::Epsilon => options.epsilon(advice.text()?),
            Setting::Initial => options.initial(advice.text()?),
            Setting::Field => options.field(advice.text()?, advice.chosen(Role::ALL)?),
            Setting::Labels => options.labels(advice.chosen([Labels::Lists, Labels::Whole])?),
            Setting::Format => options.format(advice.chosen(Format::all())?),
            _ => return None,
        })
    }

    pub(crate) fn is_epsilon(&self, label: &str) -> bool {
        self.epsilon.iter().any(|epsilon| epsilon == label)
    }

    pub(crate) fn role(&self, name: &str) -> Option<Role> {
        self.fields.iter().rfind(|field| field.0 == name).map(|field| field.1)
    }

    /// Notes the fields that were given a role, and that a text does not have.
    pub(crate) fn note_missing_fields(&self, text: &str, notes: &mut Notes) {
        // A column with no heading is named by its number.
        let is_there = |name: &str| text.contains(name) || name.parse::<u8>().is_ok();
        for (name, _) in self.fields.iter().filter(|(name, _)| !is_there(name)) {
            notes.no_effect(message!(
                Setting::Field,
                format!(" has no effect on {}, which is not there", quoted(name))
            ));
        }
    }

    pub(crate) fn for_pattern(&self) -> Settings<'_> {
        let Self { syntax, search, ref epsilon, ref more_letters, .. } = *self;
        Settings {
            syntax,
            is_jflap: false,
            search,
            epsilon,
            alphabet: self.alphabet.as_deref(),
            memory_limit: self.memory_limit,
            more_letters,
        }
    }

    /// Gives a file the semiring that was asked for, unless it names another.
    pub(super) fn settle_semiring(&self, conventions: &mut Conventions) -> Result<(), Fault> {
        if let Some((own, asked)) =
            conventions.semiring.zip(self.semiring).filter(|(own, asked)| own != asked)
        {
            let fact = format!("the file says that its semiring is {own}, so ");
            let cause = message!(fact, Setting::Semiring.with_choice(asked), " cannot apply");
            return Err(Fault::whole(cause).invalid());
        }
        conventions.semiring = conventions.semiring.or(self.semiring);
        Ok(())
    }

    /// The document, with the kind checked and the initial state settled.
    pub(crate) fn finish(&self, mut draft: Draft) -> Result<Document, Fault> {
        if let Some(kind) = self.kind.filter(|&kind| kind != draft.kind) {
            let fact = format!("the file says that its kind is {}, so ", draft.kind);
            let cause = message!(fact, Setting::Kind.with_choice(kind), " cannot apply");
            return Err(Fault::whole(cause).invalid());
        }
        self.settle_semiring(&mut draft.conventions)?;
        if draft.state_count == 0 {
            return Err(Fault::whole("there are no states: an automaton needs at least one"));
        }
        if let Some(name) = &self.initial {
            let state =
                draft.states.find(name, draft.state_count).or_else(|| draft.listing.find(name));
            draft.initial = vec![state.ok_or_else(|| no_such_state(name))?];
        }
        if draft.initial.is_empty() {
            return Err(Fault::whole(guess::start::advice(&draft)).ambiguous());
        }
        draft.finish()
    }
}

pub(super) fn no_such_state(name: &str) -> Fault {
    Fault::whole(message!(Setting::Initial, format!(": no state is named {}", quoted(name))))
        .invalid()
}
