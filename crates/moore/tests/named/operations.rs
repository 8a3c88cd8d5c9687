//! Each operation and each witness against brute force over short words.

use std::collections::BTreeSet;

use moore::{Comparison, NamedAutomaton};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{accepts, words};

const LENGTH: usize = 5;

#[derive(Debug)]
struct Plain {
    arcs: Vec<(u8, &'static str, u8)>,
    initial: BTreeSet<u8>,
    finals: BTreeSet<u8>,
}

/// Half are deterministic.
fn automata(letters: &'static [&str]) -> impl Strategy<Value = Plain> {
    let arcs = vec((0..4u8, prop::sample::select(letters), 0..4u8), 0..12);
    (arcs, btree_set(0..4u8, 1..3), btree_set(0..4u8, 0..3), any::<bool>()).prop_map(
        |(mut arcs, mut initial, finals, is_deterministic)| {
            if is_deterministic {
                arcs.retain(|arc| !arc.1.is_empty());
                arcs.sort_by_key(|arc| (arc.0, arc.1));
                arcs.dedup_by_key(|arc| (arc.0, arc.1));
                initial = [0].into();
            }
            Plain { arcs, initial, finals }
        },
    )
}

impl Plain {
    fn named(&self) -> NamedAutomaton {
        let builder = self
            .initial
            .iter()
            .fold(NamedAutomaton::acceptor(), |all, q| all.initial(q.to_string()));
        let builder = self.finals.iter().fold(builder, |all, q| all.accepting(q.to_string()));
        self.arcs
            .iter()
            .fold(builder, |all, (p, a, q)| all.transition(p.to_string(), a, q.to_string()))
            .build()
            .unwrap()
    }

    fn accepts(&self, word: &str) -> bool {
        let step = |set: &BTreeSet<u8>, letter: &str| -> BTreeSet<u8> {
            self.arcs
                .iter()
                .filter(|arc| set.contains(&arc.0) && arc.1 == letter)
                .map(|arc| arc.2)
                .collect()
        };
        let close = |set| (0..4).fold(set, |set, _| &set | &step(&set, ""));
        let end = word
            .chars()
            .fold(close(self.initial.clone()), |set, a| close(step(&set, &a.to_string())));
        !end.is_disjoint(&self.finals)
    }
}

/// A witness must show what it should, and be as short as the first word that does.
fn check_witness(found: Option<String>, shows: impl Fn(&str) -> bool) {
    assert!(found.as_deref().is_none_or(&shows));
    let shortest = words("abc", LENGTH).into_iter().find(|word| shows(word));
    assert_eq!(
        found.map(|word| word.len()).filter(|&len| len <= LENGTH),
        shortest.map(|word| word.len())
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1956), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn operations_match_letters_by_name(x in automata(&["b", "c", "c", ""]), y in automata(&["a", "b", "c", ""])) {
let left = x.named();
let right = y.named();
        let made = [left.intersection(&right), left.union(&right), left.difference(&right), left.complement(), left.with_letters(["a", "b", "c"]).unwrap().complement()].map(Result::unwrap);
        for word in words("abc", LENGTH) {
let p = x.accepts(&word);
let q = y.accepts(&word);
            let is_own = word.chars().all(|a| x.arcs.iter().any(|arc| arc.1.starts_with(a)));
            prop_assert_eq!(accepts(&left, &word), p);
            prop_assert_eq!(made.each_ref().map(|result| accepts(result, &word)), [p && q, p || q, p && !q, !p && is_own, !p]);
        }
        prop_assert!(made.iter().all(|result| result.minimize().unwrap().state_count() == result.state_count()));
        prop_assert!(made[0].is_subset_of(&right).unwrap() && left.is_subset_of(&made[1]).unwrap());
    }

    #[test]
    fn witnesses_are_shortest(x in automata(&["b", "c", "c", ""]), y in automata(&["a", "b", "c", ""])) {
let left = x.named();
let right = y.named();
        check_witness(left.word_outside(&right).unwrap().map(|word| word.letters().concat()), |word| x.accepts(word) && !y.accepts(word));
        let word = match left.compare(&right).unwrap() {
            Comparison::Different(difference) => {
                let word = difference.word.letters().concat();
                prop_assert_eq!(difference.responses.map(|response| response.is_accepted()), [x.accepts(&word), y.accepts(&word)]);
                Some(word)
            }
            other => { prop_assert_eq!(other, Comparison::Equivalent); None }
        };
        check_witness(word, |word| x.accepts(word) != y.accepts(word));
        prop_assert_eq!(left.compare(&left.minimize().unwrap()).unwrap(), Comparison::Equivalent);
    }
}

/// The subset construction of these has 2^40 states.
#[test]
fn comparisons_do_not_determinize() {
    let pattern = |text| NamedAutomaton::from_regex(text).unwrap();
    let far = pattern("[ab]*a[ab]{39}");
    let again = pattern("(a*b*)*a[ab]{20}(a|b){19}");
    let either = pattern("[ab]{40,}");
    assert_eq!(far.compare(&again).unwrap(), Comparison::Equivalent);
    assert!(far.is_subset_of(&either).unwrap());
    assert_eq!(either.word_outside(&far).unwrap().unwrap().letters().len(), 40);
}
