//! Regular expressions, as NFAs. The whole word must match, and letters are characters.

mod expression;
#[cfg(feature = "regex")]
mod standard;
mod textbook;

use std::collections::BTreeSet;

use self::expression::Expression;
use super::draft::Draft;
use super::error::{Fault, Spot, quoted};
use super::{ReadOptions, Syntax};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grammar {
    Standard,
    Textbook,
    /// As the textbook's, but `!` is the empty word, and only `+`, `*` and brackets are operators.
    Jflap,
}

impl From<Syntax> for Grammar {
    fn from(syntax: Syntax) -> Self {
        if syntax == Syntax::Textbook { Self::Textbook } else { Self::Standard }
    }
}

/// A parsed pattern.
struct Pattern {
    expression: Expression,
    /// The letters that it names one by one, and in ranges.
    literals: BTreeSet<char>,
    in_ranges: BTreeSet<char>,
    /// Whether it has a class, such as `.`, that needs an alphabet to range over.
    is_open: bool,
    ignores_case: bool,
}

/// A file that holds one pattern.
pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Draft>, Fault> {
    let pattern = text.trim_end_matches(['\n', '\r']);
    if let Some(end) = pattern.find('\n').filter(|_| !pattern.starts_with("(?x)")) {
        return Err(Fault::at(&pattern[end + 1..], "expected one pattern on one line"));
    }
    Ok(vec![
        compile(pattern, options.syntax.into(), options, notes)
            .map_err(|fault| fault.placed(Spot::of(text)))?,
    ])
}

pub(super) fn compile(
    text: &str,
    grammar: Grammar,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Draft, Fault> {
    let pattern = match grammar {
        #[cfg(feature = "regex")]
        Grammar::Standard => standard::parse(text, notes)?,
        #[cfg(not(feature = "regex"))]
        Grammar::Standard => {
            return Err(Fault::whole("patterns in the standard syntax need the `regex` feature"));
        }
        _ => textbook::parse(text, grammar == Grammar::Jflap)?,
    };
    let Pattern { expression, literals, in_ranges, is_open, ignores_case } = pattern;
    let mut alphabet: BTreeSet<char> = options.alphabet.iter().flatten().copied().collect();
    if options.alphabet.is_none() {
        alphabet = &literals | &in_ranges;
        if ignores_case {
            let cases: Vec<char> = alphabet
                .iter()
                .flat_map(|&c| [single(c.to_lowercase()), single(c.to_uppercase())])
                .flatten()
                .collect();
            alphabet.extend(cases);
        }
        if is_open {
            alphabet.extend((' '..='~').chain(options.more_letters.iter().copied()));
            notes.push("classes such as . and [^a] range over printable ASCII and the letters of all operands; --alphabet sets the letters".to_owned());
        }
    } else if let Some(letter) = literals.difference(&alphabet).next().filter(|_| !ignores_case) {
        return Err(Fault::whole(format!(
            "the pattern has the letter {}, which is not in --alphabet",
            quoted(&letter.to_string())
        )));
    }
    expression.into_draft(
        &alphabet.into_iter().collect::<Vec<_>>(),
        is_open || options.alphabet.is_some(),
    )
}

fn single(mut characters: impl Iterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.next().is_none())
}

/// A fault at a byte of a pattern.
fn fault_at(text: &str, offset: usize, cause: impl std::fmt::Display) -> Fault {
    Fault::whole(format!(
        "at character {} of the pattern: {cause}",
        text[..offset].chars().count() + 1
    ))
}
