//! The order of labels: by input, then by output, then by the text of the weight.

use std::convert::Infallible;

use super::{Alphabet, Label, NameId};
use crate::document::characters::letter_rank;
use crate::document::symbol::name_key;
use crate::{pieces, raw};

/// Labels are sorted in pieces of at least this many, which stay in cache.
const PIECE: usize = if cfg!(test) { 4 } else { 1 << 13 };

pub(super) struct Sorted {
    /// In order, without repeats.
    pub(super) labels: Vec<Label>,
    /// The position there of each label of the alphabet.
    pub(super) positions: Vec<u32>,
}

/// Beside sets, characters go by how well they can be read, and before longer names.
pub(super) fn sorted(alphabet: &Alphabet) -> Sorted {
    let labels = &alphabet.labels[..];
    let name = |id| alphabet.name(id);
    let has_sets =
        alphabet.has_set_names() && labels.iter().any(|x| alphabet.set(x.input).is_some());
    let inputs = ranks(
        alphabet,
        |label| Some(label.input),
        |id| {
            let set = if has_sets { alphabet.characters(id) } else { None };
            set.map(|set| letter_rank(set.example())).ok_or_else(|| name_key(name(id)))
        },
    );
    let pair = |label: &Label| (label.output != label.input).then_some(label.output);
    let outputs = ranks(alphabet, pair, |id| (first_bytes(name(id)), name(id)));
    let key = |position, label: &Label| {
        let output = pair(label).map_or(0, |output| 1 + outputs[output.0 as usize]);
        SortKey::new(output, label.weight.text_key(), position)
    };
    let (starts, mut keys) = raw::bucket(inputs.len(), || {
        (0..).zip(labels).map(|(position, x)| (inputs[x.input.0 as usize], key(position, x)))
    });

    // A piece is some whole runs of one input.
    let mut rest = &mut keys[..];
    let mut first = 0;
    let pieces = std::iter::from_fn(|| {
        let ends = &starts[first..];
        let runs = ends
            .iter()
            .position(|&end| (end - ends[0]) as usize >= PIECE)
            .unwrap_or(ends.len() - 1);
        first += runs;
        let own = rest.split_off_mut(..(ends[runs] - ends[0]) as usize)?;
        (runs > 0).then_some((own, &ends[..=runs]))
    });
    let mut sorted =
        Sorted { labels: raw::with_capacity(labels.len()), positions: raw::zeroed(labels.len()) };
    let Ok(()) = pieces::pipeline(
        pieces,
        |(keys, ends)| {
            for run in ends.windows(2) {
                sort_run(
                    &mut keys[(run[0] - ends[0]) as usize..(run[1] - ends[0]) as usize],
                    labels,
                );
            }
            // A loop of its own, so that its cache misses overlap.
            (Vec::from_iter(keys.iter().map(|key| labels[key.position()])), keys)
        },
        |(own, keys)| {
            for (label, key) in own.into_iter().zip(keys) {
                if sorted.labels.last() != Some(&label) {
                    sorted.labels.push(label);
                }
                sorted.positions[key.position()] = sorted.labels.len() as u32 - 1;
            }
            Ok::<(), Infallible>(())
        },
    );
    sorted
}

/// A number that orders most names as their bytes do.
fn first_bytes(name: &str) -> u64 {
    u64::from_be_bytes(std::array::from_fn(|i| name.as_bytes().get(i).copied().unwrap_or(0)))
}

/// The rank of each name among those on one side of the labels.
fn ranks<K: Ord>(
    alphabet: &Alphabet,
    side: impl Fn(&Label) -> Option<NameId>,
    key: impl Fn(NameId) -> K,
) -> Vec<u32> {
    let mut ranks = vec![0; alphabet.names().len()];
    for name in alphabet.labels.iter().filter_map(side) {
        ranks[name.0 as usize] = 1;
    }
    let mut names: Vec<NameId> = alphabet.names().filter(|id| ranks[id.0 as usize] == 1).collect();
    names.sort_by_cached_key(|&id| key(id));
    for (rank, id) in (0..).zip(names) {
        ranks[id.0 as usize] = rank;
    }
    ranks
}

/// The rank of a label's output, the key of its weight, and its position.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey(u128);

impl SortKey {
    /// For a weight that only its text can place. It comes after all others.
    const UNUSUAL: u64 = u64::MAX;

    #[inline]
    fn new(output: u32, weight: Option<u64>, position: u32) -> Self {
        Self(
            u128::from(output) << 96
                | u128::from(weight.unwrap_or(Self::UNUSUAL)) << 32
                | u128::from(position),
        )
    }

    fn output(&self) -> u32 {
        (self.0 >> 96) as u32
    }

    fn is_unusual(&self) -> bool {
        (self.0 >> 32) as u64 == Self::UNUSUAL
    }

    fn position(&self) -> usize {
        self.0 as u32 as usize
    }
}

/// Sorts the keys of one input.
fn sort_run(keys: &mut [SortKey], labels: &[Label]) {
    keys.sort_unstable();
    for same_pair in keys.chunk_by_mut(|x, y| x.output() == y.output()) {
        if same_pair.len() > 1 && same_pair[same_pair.len() - 1].is_unusual() {
            place_unusual(same_pair, |key| labels[key.position()].weight.text());
        }
    }
}

/// Moves the unusual weights at the end of some sorted keys to their places. Texts are dear, so
/// this is Hwang and Lin's merge, which compares least.
fn place_unusual(keys: &mut [SortKey], text: impl Fn(&SortKey) -> Option<String>) {
    let (mut usual, unusual) = keys.split_at(keys.partition_point(|key| !key.is_unusual()));
    let mut unusual: Vec<_> = unusual.iter().map(|key| (text(key), *key)).collect();
    unusual.sort_unstable();
    let stride = usual.len() / unusual.len() + 1;
    let mut merged = Vec::with_capacity(keys.len());
    for same_text in unusual.chunk_by(|x, y| x.0 == y.0) {
        let is_before = |key: &SortKey| text(key) <= same_text[0].0;
        let mut count = 0;
        while usual.get(count + stride - 1).is_some_and(is_before) {
            count += stride;
        }
        count += usual[count..usual.len().min(count + stride - 1)].partition_point(is_before);
        merged.extend(usual.split_off(..count).unwrap_or_default());
        merged.extend(same_text.iter().map(|entry| entry.1));
    }
    merged.extend(usual);
    keys.copy_from_slice(&merged);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::document::Weight;

    proptest! {
            #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

            #[test]
            fn labels_are_sorted_as_their_symbols(
                labels in prop::collection::vec(("|2|10|a|1 2", "|2|10", "-?[0-2]{1,4}(\\.[0-2]{1,3})?(e-12)?", any::<bool>()), 0..60),
            ) {
                let mut alphabet = Alphabet::default();
                for (input, output, weight, is_single) in &labels {
    let [input, output] = [input, output].map(|name| alphabet.intern(name));
    let weight = Weight::parse(weight).unwrap();
                    alphabet.labels.push(Label { input, output, weight: if *is_single { weight.narrowed() } else { weight } });
                }
    let before = alphabet.labels.clone();
    let positions = alphabet.sort();
                prop_assert!(alphabet.symbols().is_sorted());
                prop_assert_eq!(Vec::from_iter(positions.iter().map(|&at| alphabet.labels[at as usize])), before);
            }
        }
}
