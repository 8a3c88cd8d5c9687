//! The names of letters.

use std::cmp::Ordering;
use std::fmt;

use super::weight::Weight;

/// The name of a letter. In AT&T text an output label and a weight are part of it.
///
/// It is displayed as `input`, `input:output` or `input:output/weight`. Symbols are ordered by
/// name, whole numbers first and by value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    /// Empty for the empty word, on one side of a pair or under a weight.
    pub(crate) input: String,
    /// Absent if it equals the input.
    pub(crate) output: Option<String>,
    pub(crate) weight: Weight,
    pub(crate) is_set: bool,
}

impl Symbol {
    /// What the letter reads, which is empty for the empty word.
    pub fn input(&self) -> &str {
        &self.input
    }

    /// Whether it stands for several characters. Its input is then their class, such as `\d`.
    pub fn is_set(&self) -> bool {
        self.is_set
    }

    /// What it writes, which is what it reads unless it is a pair.
    pub fn output(&self) -> &str {
        self.output.as_ref().unwrap_or(&self.input)
    }

    /// Its weight, unless that is 0.
    pub fn weight(&self) -> Option<f64> {
        (self.weight != Weight::ZERO).then(|| self.weight.written())
    }
}

/// Whole numbers come first, by value.
fn word_key(word: &str) -> (bool, i64, &str) {
    let number = word.parse::<i64>();
    (number.is_err(), number.unwrap_or(0), word)
}

/// Orders names word by word, so that the digits of a tuple such as `1 10` count as numbers.
pub(super) fn name_key(name: &str) -> impl Ord {
    let mut words = name.split(' ').map(word_key);
    (words.next(), words.collect::<Vec<_>>())
}

pub(crate) fn by_name(x: &str, y: &str) -> Ordering {
    name_key(x).cmp(&name_key(y))
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        by_name(&self.input, &other.input)
            .then_with(|| {
                (&self.output, self.weight.text()).cmp(&(&other.output, other.weight.text()))
            })
            .then(self.is_set.cmp(&other.is_set))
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
        for output in self.output.iter() {
            write!(f, ":{}", side(output))?;
        }
        if self.weight == Weight::ZERO { Ok(()) } else { write!(f, "/{}", self.weight) }
    }
}
