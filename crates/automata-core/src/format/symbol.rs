//! The names of letters.

use std::cmp::Ordering;
use std::fmt;

/// The name of a letter. In AT&T text an output label and a weight are part of it.
///
/// It is displayed as `input`, `input:output` or `input:output/weight`. Symbols are ordered by
/// name, whole numbers first and by value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    /// Empty for the empty word, on one side of a pair or under a weight.
    pub(super) input: String,
    /// Absent if it equals the input.
    pub(super) output: Option<String>,
    pub(super) weight: Option<String>,
}

impl Symbol {
    /// What the letter reads, which is empty for the empty word.
    pub fn input(&self) -> &str {
        &self.input
    }

    /// What it writes, which is what it reads unless it is a pair.
    pub fn output(&self) -> &str {
        self.output.as_ref().unwrap_or(&self.input)
    }

    /// Its weight, unless that is 0.
    pub fn weight(&self) -> Option<f64> {
        self.weight.as_ref()?.parse().ok()
    }

    pub(super) fn plain(name: impl Into<String>) -> Self {
        Self { input: name.into(), output: None, weight: None }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.output.is_none() && self.weight.is_none()
    }

    /// Whether this is foma's or HFST's "any symbol outside the alphabet".
    pub(super) fn is_wildcard(&self) -> bool {
        let mut sides = [&self.input].into_iter().chain(&self.output);
        sides.any(|side| side == "@_IDENTITY_SYMBOL_@" || side == "@_UNKNOWN_SYMBOL_@")
    }
}

/// Orders names word by word, so that the digits of a tuple such as `1 10` count as numbers.
pub(super) fn by_name(x: &str, y: &str) -> Ordering {
    fn key(word: &str) -> (bool, i64, &str) {
        let number = word.parse::<i64>();
        (number.is_err(), number.unwrap_or(0), word)
    }
    x.split(' ').map(key).cmp(y.split(' ').map(key))
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        by_name(&self.input, &other.input)
            .then_with(|| (&self.output, &self.weight).cmp(&(&other.output, &other.weight)))
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn side(name: &str) -> &str {
            if name.is_empty() { "ε" } else { name }
        }
        f.write_str(side(&self.input))?;
        self.output.iter().try_for_each(|output| write!(f, ":{}", side(output)))?;
        self.weight.iter().try_for_each(|weight| write!(f, "/{weight}"))
    }
}
