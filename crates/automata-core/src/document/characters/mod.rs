//! Sets of characters, and the classes that several sets cut the characters into.

mod list;
mod named;
mod notation;

pub use list::parse_alphabet;
#[cfg(feature = "patterns")]
pub(crate) use named::{ECMASCRIPT_CLASSES, PYTHON_CLASSES, look_up};
pub(crate) use notation::{Notation, parse_class};

use crate::messages::error::Fault;

/// No character has these codes. Positions leave them out, so that every position is a character.
const SURROGATES: std::ops::Range<u32> = 0xd800..0xe000;
const GAP: u32 = SURROGATES.end - SURROGATES.start;
const POSITIONS: u32 = char::MAX as u32 + 1 - GAP;

/// The most (set, stretch) pairs that finding classes may visit, which takes about a second.
const MAX_SWEEP: usize = 200_000_000;

fn position(c: char) -> u32 {
    if u32::from(c) < SURROGATES.start { c.into() } else { u32::from(c) - GAP }
}

fn character(position: u32) -> char {
    char::from_u32(if position < SURROGATES.start { position } else { position + GAP })
        .unwrap_or(char::MAX)
}

/// The positions at which membership changes, in order.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet(Vec<u32>);

/// The characters in the order of letters, as ranges: what a person can read and type comes first.
pub const LETTER_ORDER: [(char, char); 8] = [
    ('0', '9'),
    (' ', '/'),
    (':', '~'),
    ('¡', char::MAX),
    ('\t', '\n'),
    ('\u{b}', '\u{1f}'),
    ('\0', '\u{8}'),
    ('\u{7f}', '\u{a0}'),
];

/// A character's place in [`LETTER_ORDER`].
#[doc(hidden)]
pub fn letter_rank(c: char) -> (usize, char) {
    (LETTER_ORDER.iter().take_while(|&&(first, last)| !(first..=last).contains(&c)).count(), c)
}

/// The character that a name is, if it is just one.
#[doc(hidden)]
pub fn only_character(name: &str) -> Option<char> {
    name.chars().next().filter(|c| c.len_utf8() == name.len())
}

impl FromIterator<char> for CharSet {
    fn from_iter<I: IntoIterator<Item = char>>(characters: I) -> Self {
        Self::of_ranges(characters.into_iter().map(|c| (c, c)))
    }
}

impl CharSet {
    pub fn all() -> Self {
        Self(vec![0, POSITIONS])
    }

    pub(crate) fn printable_ascii() -> Self {
        Self::of_ranges([(' ', '~')])
    }

    /// From (first, last) pairs in any order.
    pub fn of_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> Self {
        let mut ranges: Vec<(char, char)> = ranges.into_iter().collect();
        ranges.sort_unstable();
        let mut set = Self(Vec::with_capacity(2 * ranges.len()));
        for (first, last) in ranges.into_iter().filter(|range| range.0 <= range.1) {
            set.push(position(first), position(last) + 1);
        }
        set
    }

    /// Adds a stretch that starts no earlier than any before it.
    fn push(&mut self, start: u32, end: u32) {
        match self.0.last_mut() {
            Some(last) if *last >= start => *last = end.max(*last),
            _ => self.0.extend([start, end]),
        }
    }

    /// (first, last) pairs, in order.
    pub fn ranges(&self) -> impl ExactSizeIterator<Item = (char, char)> + Clone {
        self.0.as_chunks().0.iter().map(|&[start, end]| (character(start), character(end - 1)))
    }

    pub fn characters(&self) -> impl Iterator<Item = char> {
        self.ranges().flat_map(|(first, last)| first..=last)
    }

    pub fn len(&self) -> usize {
        self.0.as_chunks().0.iter().map(|[start, end]| (end - start) as usize).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, c: char) -> bool {
        self.0.partition_point(|&change| change <= position(c)) % 2 == 1
    }

    fn is_within(&self, other: &Self) -> bool {
        self.0.as_chunks().0.iter().all(|&[start, end]| {
            let next = other.0.partition_point(|&change| change <= start);
            next % 2 == 1 && end <= other.0[next]
        })
    }

    /// The member, if there is just one.
    pub(crate) fn only(&self) -> Option<char> {
        matches!(self.0[..], [start, end] if end == start + 1).then(|| character(self.0[0]))
    }

    /// The member that shows the set best in a word: the first in letter order, but beyond ASCII
    /// a letter or a digit if one is near.
    pub fn example(&self) -> char {
        const SEARCHED: usize = 2000;
        let members = |&(first, last): &(char, char)| {
            let within = self
                .ranges()
                .skip_while(move |range| range.1 < first)
                .take_while(move |range| range.0 <= last);
            within.flat_map(move |range| range.0.max(first)..=range.1.min(last))
        };
        let mut all = LETTER_ORDER.iter().flat_map(members);
        let first = all.next().unwrap_or('\0');
        let is_clear = |c: &char| c.is_ascii() && !c.is_control() || c.is_alphanumeric();
        let is_familiar = |c: &char| self.contains(*c);
        let mut candidates = [first].into_iter().chain(all.take(SEARCHED));
        let usual = || ['é', '\t', '\n'].into_iter().find(is_familiar);
        let ascii = Some(first).filter(|c| c.is_ascii() && !c.is_control());
        ascii.or_else(usual).or_else(|| candidates.find(is_clear)).unwrap_or(first)
    }

    fn combine(&self, other: &Self, keeps: impl Fn(bool, bool) -> bool) -> Self {
        let mut changes = Vec::new();
        let mut left = 0;
        let mut right = 0;
        while left < self.0.len() || right < other.0.len() {
            let own = self.0.get(left).copied().unwrap_or(u32::MAX);
            let others = other.0.get(right).copied().unwrap_or(u32::MAX);
            let at = own.min(others);
            left += usize::from(own == at);
            right += usize::from(others == at);
            if keeps(left % 2 == 1, right % 2 == 1) != (changes.len() % 2 == 1) {
                changes.push(at);
            }
        }
        Self(changes)
    }

    #[must_use]
    pub fn or(&self, other: &Self) -> Self {
        self.combine(other, |x, y| x || y)
    }

    #[must_use]
    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, |x, y| x && y)
    }

    #[must_use]
    pub fn without(&self, other: &Self) -> Self {
        self.combine(other, |x, y| x && !y)
    }

    #[must_use]
    pub fn complement(&self) -> Self {
        Self::all().without(self)
    }

    pub(crate) fn union<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::of_ranges(sets.into_iter().flat_map(Self::ranges))
    }
}

/// The fewest classes such that each of some sets is a union of them. What is in no set is in no class.
pub(crate) struct Refinement {
    pub(crate) classes: Vec<CharSet>,
    /// The classes within each set, in order.
    pub(crate) of_set: Vec<Vec<u32>>,
}

impl Refinement {
    /// One sweep cuts the characters into stretches, and then each set splits the classes that it meets.
    pub(crate) fn new(sets: &[&CharSet]) -> Result<Self, Fault> {
        let mut cuts: Vec<u32> = sets.iter().flat_map(|set| &set.0).copied().collect();
        cuts.sort();
        cuts.dedup();
        let spans = |set: &CharSet| -> Vec<std::ops::Range<usize>> {
            let mut at = 0;
            let mut index = |change: u32| {
                at += if cuts.get(at + 1) == Some(&change) {
                    1
                } else {
                    cuts[at..].partition_point(|&cut| cut < change)
                };
                at
            };
            set.0.as_chunks().0.iter().map(|&[start, end]| index(start)..index(end)).collect()
        };
        let spans: Vec<_> = sets.iter().map(|set| spans(set)).collect();
        if spans.iter().flatten().map(ExactSizeIterator::len).sum::<usize>() > MAX_SWEEP {
            let cause = format!(
                "cutting the sets of characters apart is past the limit of {MAX_SWEEP} steps"
            );
            return Err(Fault::whole(cause).limit());
        }
        // For each group of stretches: the last set that met it, and the group of that part.
        let mut groups = vec![0u32; cuts.len()];
        let mut parts = vec![(usize::MAX, 0)];
        for (set, spans) in spans.iter().enumerate() {
            for stretch in spans.iter().cloned().flatten() {
                let group = groups[stretch] as usize;
                if parts[group].0 != set {
                    parts[group] = (set, parts.len() as u32);
                    parts.push((usize::MAX, 0));
                }
                groups[stretch] = parts[group].1;
            }
        }
        let mut numbers = vec![u32::MAX; parts.len()];
        let mut classes = Vec::<CharSet>::new();
        for (group, ends) in
            groups.iter_mut().zip(cuts.windows(2)).filter(|(group, _)| **group != 0)
        {
            let number = &mut numbers[*group as usize];
            *number = (*number).min(classes.len() as u32);
            classes.resize_with(classes.len().max(*number as usize + 1), CharSet::default);
            classes[*number as usize].push(ends[0], ends[1]);
            *group = *number;
        }
        let mut last_set = vec![usize::MAX; classes.len()];
        let within = |(set, spans): (usize, &Vec<std::ops::Range<usize>>)| {
            let met = spans.iter().cloned().flatten().map(|stretch| groups[stretch]);
            met.filter(|&class| std::mem::replace(&mut last_set[class as usize], set) != set)
                .collect()
        };
        Ok(Self { of_set: spans.iter().enumerate().map(within).collect(), classes })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const ENDS: [char; 12] =
        ['\0', ' ', '-', '\\', ']', '^', 'a', 'b', 'é', '\u{d7ff}', '\u{e000}', char::MAX];

    fn sets() -> impl Strategy<Value = CharSet> {
        let end = || prop::sample::select(&ENDS[..]);
        prop::collection::vec((end(), end()), 0..5).prop_map(CharSet::of_ranges)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn classes_are_the_coarsest_and_read_back(sets in prop::collection::vec(sets(), 0..5)) {
            let Refinement { classes, of_set } = Refinement::new(&Vec::from_iter(&sets)).unwrap();
            for (set, members) in sets.iter().zip(&of_set) {
                prop_assert_eq!(&CharSet::union(members.iter().map(|&class| &classes[class as usize])), set);
                prop_assert_eq!(&parse_class(&Notation::unmistakable(set)).unwrap().unwrap(), set);
            }
            let kinds = classes.iter().map(|class| Vec::from_iter(sets.iter().map(|set| set.contains(class.example()))));
            prop_assert_eq!(kinds.collect::<std::collections::HashSet<_>>().len(), classes.len());
            prop_assert_eq!(classes.iter().map(CharSet::len).sum::<usize>(), CharSet::union(&sets).len());
        }
    }
}
