//! A short look at the first words of two NFAs. Most that differ do so early, and then nothing
//! needs to be determinized in full.

use crate::collections::intern::{Hasher, Interner};
use crate::collections::lists::Lists;
use crate::nfa::graph::Graph;
use crate::nfa::inclusion::Link;
use crate::nfa::step::Stepper;

/// The work allowed for each state and transition: a small part of what the direct attempt may take.
const WORK: usize = 4;
const FLOOR: usize = if cfg!(test) { 20 } else { 20_000 };

/// The first word, by length and then in letter order, whose two verdicts are wanted, if it comes soon.
pub(super) fn word(graphs: &[Graph; 2], is_wanted: impl Fn([bool; 2]) -> bool) -> Option<Vec<u32>> {
    let mut steppers = graphs.each_ref().map(Stepper::new);
    let mut sets = <[Lists<u32>; 2]>::default();
    let mut links = Vec::new();
    let mut seen = Interner::default();
    let mut work = 0;
    let allowance = WORK * (graphs[0].size() + graphs[1].size()) + FLOOR;
    let mut pair = graphs.each_ref().map(|graph| graph.initial.clone());
    let mut letters = Vec::new();
    let mut link = Link::ROOT;
    let mut next = 0;
    // With one side empty, no longer word may be wanted either.
    let is_hopeless = |pair: &[Vec<u32>; 2]| {
        pair[0].is_empty() && !is_wanted([false, true])
            || pair[1].is_empty() && !is_wanted([true, false])
    };
    while work < allowance {
        if !is_hopeless(&pair) {
            work += (0..2)
                .map(|side| 10 + steppers[side].marks.close(&graphs[side], &mut pair[side]))
                .sum::<usize>();
            if is_wanted(
                [0, 1].map(|side| pair[side].iter().any(|&state| graphs[side].is_final(state))),
            ) {
                return Some(link.word(|number| links[number]));
            }
            let is_same = |other: u32| {
                (0..2).all(|side| {
                    let known = sets[side].get(other);
                    known.len() == pair[side].len()
                        && known.iter().all(|&state| steppers[side].marks.contains(state))
                })
            };
            let hash = Hasher::of(pair.iter().map(|set| Hasher::of_set(set)));
            if seen.intern(hash, links.len() as u32, is_same) as usize == links.len() {
                for side in 0..2 {
                    sets[side].push(&pair[side]);
                }
                links.push(link);
            }
        }
        while letters.is_empty() {
            links.get(next as usize)?;
            work += (0..2)
                .map(|side| steppers[side].deal(&graphs[side], sets[side].get(next)))
                .sum::<usize>();
            letters.extend(steppers.iter().flat_map(|stepper| &stepper.letters));
            letters.sort_unstable_by(|x: &u32, y| y.cmp(x));
            letters.dedup();
            next += 1;
        }
        link = Link { parent: next - 1, letter: letters.pop()? };
        for (set, stepper) in pair.iter_mut().zip(&steppers) {
            set.clear();
            set.extend(stepper.targets.get(link.letter as usize).into_iter().flatten());
        }
    }
    None
}
