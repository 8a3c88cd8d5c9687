//! Numbering a file's states or letters by name.
//!
//! Tools name states `q0`, `q1`, … In a large file each lookup of such a name in a hash table misses
//! the cache twice, so these names index an array by their number instead.

use std::borrow::Cow;

use foldhash::HashMap;

use crate::raw::NONE;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum StateNames {
    /// Each state goes by its own number.
    Unnamed,
    Numbers(Vec<u64>),
    /// All distinct.
    Text(Vec<String>),
}

impl StateNames {
    pub(crate) fn name(&self, state: u32) -> Cow<'_, str> {
        match self {
            Self::Unnamed => state.to_string().into(),
            Self::Numbers(numbers) => numbers[state as usize].to_string().into(),
            Self::Text(names) => names[state as usize].as_str().into(),
        }
    }

    pub(crate) fn find(&self, name: &str, states: usize) -> Option<u32> {
        let position = match self {
            Self::Unnamed => name.parse().ok().filter(|&state| state < states),
            Self::Numbers(numbers) => {
                name.parse().ok().and_then(|n: u64| numbers.iter().position(|&x| x == n))
            }
            Self::Text(names) => names.iter().position(|other| other == name),
        };
        position.map(|state| state as u32)
    }
}

/// The stems that get an array: a few, since the first names may be markers such as `__start0`.
const MAX_STEMS: usize = 4;

/// Suffixes below this get a place however few names there are yet.
const FREE_ROOM: usize = if cfg!(test) { 64 } else { 1 << 16 };

/// Numbers names in the order in which they are met, in memory linear in their count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names<'a> {
    names: Vec<Cow<'a, str>>,
    /// For a stem, the number of the name with each suffix, or `NONE`.
    stems: Vec<(String, Vec<u32>)>,
    /// The names that had no place in `stems` when they were first met.
    others: HashMap<Cow<'a, str>, u32>,
}

impl<'a> Names<'a> {
    pub(crate) fn number(&mut self, name: Cow<'a, str>) -> u32 {
        let next = self.names.len() as u32;
        let room = 2 * self.names.len() + FREE_ROOM;
        let number = match split(&name).and_then(|parts| place(&mut self.stems, parts, room)) {
            Some(place) => {
                if *place == NONE {
                    *place = self.others.get(&name).copied().unwrap_or(next);
                }
                *place
            }
            None => *self.others.entry(name.clone()).or_insert(next),
        };
        if number == next {
            self.names.push(name);
        }
        number
    }

    pub(crate) fn get(&self, name: &str) -> Option<u32> {
        let placed = split(name).and_then(|(stem, suffix)| {
            self.stems
                .iter()
                .find(|known| is_same(&known.0, stem))?
                .1
                .get(suffix)
                .filter(|&&n| n != NONE)
        });
        placed.or_else(|| self.others.get(name)).copied()
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    /// The names by number.
    pub(crate) fn into_vec(self) -> Vec<Cow<'a, str>> {
        self.names
    }
}

/// A name's stem and numeric suffix. Leading zeros join the stem, so that no two names share both.
#[inline(always)]
fn split(name: &str) -> Option<(&str, usize)> {
    const MAX_DIGITS: usize = 9;
    let mut suffix = 0;
    let mut scale = 1;
    let mut start = name.len();
    for (index, byte) in name
        .bytes()
        .enumerate()
        .rev()
        .take(MAX_DIGITS)
        .take_while(|(_, byte)| byte.is_ascii_digit())
    {
        suffix += scale * usize::from(byte - b'0');
        scale *= 10;
        start = if byte != b'0' || start == name.len() { index } else { start };
    }
    (start < name.len()).then(|| (&name[..start], suffix))
}

/// Stems are short and often empty, and on an empty one `memcmp` can take a hundred nanoseconds.
fn is_same(x: &str, y: &str) -> bool {
    x.len() == y.len() && x.bytes().zip(y.bytes()).all(|(x, y)| x == y)
}

/// The array entry for a name, if it can have one among the first `room`.
fn place<'s>(
    stems: &'s mut Vec<(String, Vec<u32>)>,
    (stem, suffix): (&str, usize),
    room: usize,
) -> Option<&'s mut u32> {
    let index = stems.iter().position(|known| is_same(&known.0, stem)).unwrap_or(stems.len());
    if suffix >= room || index == MAX_STEMS {
        return None;
    }
    if index == stems.len() {
        stems.push((stem.to_owned(), Vec::new()));
    }
    let numbers = &mut stems[index].1;
    numbers.resize(numbers.len().max(suffix + 1), NONE);
    Some(&mut numbers[suffix])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Names;

    proptest! {
            #![proptest_config(ProptestConfig {
                rng_seed: RngSeed::Fixed(1),
                failure_persistence: None,
                ..ProptestConfig::default()
            })]

            #[test]
            fn names_are_numbered_as_in_a_plain_list(
                met in prop::collection::vec("(|q|s|é|q0|\\+|9{20})[0-2]{0,3}", 0..300),
            ) {
    let mut names = Names::default();
    let mut plain = Vec::new();
                for name in &met {
                    let known = plain.iter().position(|other| other == name);
                    prop_assert_eq!(names.get(name), known.map(|number| number as u32));
                    prop_assert_eq!(names.number(name.into()) as usize, known.unwrap_or(plain.len()));
                    if known.is_none() {
    plain.push(name.clone());
    }
                }
                prop_assert_eq!(names.into_vec(), plain);
            }
        }
}
