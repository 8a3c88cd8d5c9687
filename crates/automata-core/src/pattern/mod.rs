//! From a regular expression to a document, and back. Letters are characters, or sets of them.

#[cfg(feature = "patterns")]
mod dialect;
mod expression;
pub(crate) mod letters;
mod look;
mod matcher;
mod paths;
mod reach;
mod shared_alphabet;
mod symbolic_nfa;
mod textbook;
mod write;

use self::expression::{Expression, Parts};
pub use self::matcher::Matcher;
pub use self::shared_alphabet::SharedAlphabet;
pub use self::symbolic_nfa::SymbolicNfa;
pub use self::write::{Reading, spell};
use crate::document::{CharSet, Draft, Fault, Notes, Setting, quoted};
use crate::message;

/// How a regular expression is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// The syntax of the `regex` crate, with look-around, and with what other dialects mean without doubt.
    #[default]
    Standard,
    /// The syntax of courses: `+` is a choice, `ε` the empty word and `∅` the empty language.
    Textbook,
    /// The syntax of JavaScript and JSON Schema, where `\d` and `\w` are ASCII.
    EcmaScript,
    /// The syntax of Python's `re`.
    Python,
    /// A router's path: `:id` and `{id}` are one segment, and `*rest` and `{*rest}` all that is left.
    Route,
    /// A glob: `?`, `*`, `[a-z]` and `{a,b}` within a segment, and `**` for any number of segments.
    Glob,
}

impl Syntax {
    /// Whether its patterns describe paths. Such a syntax can only be read.
    pub fn is_for_paths(self) -> bool {
        matches!(self, Self::Route | Self::Glob)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub(crate) syntax: Syntax,
    /// Whether the syntax is JFLAP's: the textbook's, where `!` is the empty word, and only `+`, `*` and
    /// brackets are operators.
    pub(crate) is_jflap: bool,
    pub(crate) search: bool,
    pub(crate) epsilon: &'a [String],
    pub(crate) alphabet: Option<&'a [char]>,
    pub(crate) more_letters: &'a [char],
    pub(crate) memory_limit: Option<usize>,
}

/// A parsed pattern.
struct Pattern {
    expression: Expression,
    parts: Parts,
    spelled: Spelled,
}

/// The letters that a pattern names.
#[derive(Clone, Debug, Default)]
struct Spelled {
    literals: Vec<char>,
    /// In classes, as (first, last).
    ranges: Vec<(char, char)>,
    /// Whether it has a class, such as `.`, that does not list its letters.
    is_open: bool,
    ignores_case: bool,

    /// The labels for the empty word that it has.
    epsilons: Vec<String>,
}

pub(crate) fn compile(
    text: &str,
    settings: Settings<'_>,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    letters::draft(&symbolic_nfa(text, settings, notes)?, settings)
}

pub(crate) fn symbolic_nfa(
    text: &str,
    settings: Settings<'_>,
    notes: &mut Notes,
) -> Result<SymbolicNfa, Fault> {
    SymbolicNfa::new(parse(text, settings, notes)?, settings.memory_limit)
}

fn parse(text: &str, settings: Settings<'_>, notes: &mut Notes) -> Result<Pattern, Fault> {
    let mut pattern = match settings.syntax {
        _ if settings.is_jflap => textbook::parse(text, settings, notes)?,
        Syntax::Textbook => textbook::parse(text, settings, notes)?,
        Syntax::Route => paths::route(text)?,
        Syntax::Glob => paths::glob(text)?,
        #[cfg(feature = "patterns")]
        _ => dialect::parse(text, settings, notes)?,
        #[cfg(not(feature = "patterns"))]
        _ => {
            return Err(Fault::whole(
                "all but the textbook's syntax need the feature `patterns` or `regex`",
            )
            .unsupported());
        }
    };
    let flags = text.rsplit_once('/').filter(|(body, _)| body.len() > 1 && body.starts_with('/'));
    let has_flags =
        flags.is_some_and(|(_, flags)| flags.chars().all(|flag| "dgimsuvxy".contains(flag)));
    if has_flags && !settings.syntax.is_for_paths() {
        notes.guess(
            "the slashes around the pattern were read as letters; if they only enclose it, leave \
             them out, and write a flag as in (?i:…)",
        );
    }
    for label in settings.epsilon.iter().filter(|&label| !pattern.spelled.epsilons.contains(label))
    {
        notes.no_effect(message!(
            Setting::Epsilon,
            format!(" has no effect: the pattern has no {} outside a class", quoted(label))
        ));
    }
    if settings.search {
        let any = Expression::Class(pattern.parts.set(CharSet::all()));
        let anything = Expression::Repeat { body: Box::new(any), least: 0, most: None };
        pattern.expression =
            Expression::Sequence(vec![anything.clone(), pattern.expression, anything]);
        pattern.spelled.is_open = true;
    }
    Ok(pattern)
}

/// A fault at a byte of a pattern.
fn fault_at(text: &str, offset: usize, cause: impl std::fmt::Display) -> Fault {
    Fault::whole(format!(
        "at character {} of the pattern: {cause}",
        text[..offset].chars().count() + 1
    ))
}
