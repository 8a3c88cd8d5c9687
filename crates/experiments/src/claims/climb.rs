//! Climbing towards the structure whose mean over final sets is largest.

use automata_core::TransitionStructure;
use rand::{Rng, RngExt};

use super::counts::Scorer;
use crate::sweep::Best;
use crate::{Error, Law};

/// Every step counts all 2ⁿ final sets, so beyond this a climb would take hours between checkpoints.
pub(super) const MAX_STATES: usize = 24;

pub(super) fn table(structure: &TransitionStructure) -> Vec<u32> {
    structure.transitions().map(|transition| transition.target.get()).collect()
}

/// The structure in which every letter takes q to q + 1 mod n.
pub(super) fn cycle(states: usize, letters: usize) -> Vec<u32> {
    (0..states * letters).map(|slot| ((slot / letters + 1) % states) as u32).collect()
}

/// Each step redirects one or two transitions, and is kept if the structure stays accessible and
/// its mean does not fall. Keeping ties lets the climb cross plateaus.
pub(super) fn climb(
    start: &TransitionStructure,
    law: Law,
    steps: u64,
    rng: &mut impl Rng,
) -> Result<Best, Error> {
    let states = start.state_count();
    let letters = start.letter_count();
    let mut scorer = Scorer::new(states, letters, law)?;
    let mut scored = |table: Vec<u32>| Best { score: scorer.score(&table), table };
    let mut best = scored(table(start));
    for _ in 0..steps {
        let mut changed = best.table.clone();
        for _ in 0..rng.random_range(1..=2u32) {
            changed[rng.random_range(0..(states * letters) as u32) as usize] =
                rng.random_range(0..states as u32);
        }
        // The mean does not depend on the initial state, so any that reaches all states will do.
        let changed = TransitionStructure::from_table(states, letters, changed)?;
        let mut rooted = changed
            .states()
            .filter_map(|root| Some(changed.clone().with_initial(root).ok()?.accessible()));
        if let Some(candidate) = rooted.find(|candidate| candidate.state_count() == states) {
            let candidate = scored(table(&candidate));
            if candidate.score >= best.score {
                best = candidate;
            }
        }
    }
    Ok(best)
}

/// Structures with one more state, which each lengthen one transition of `table`: the new state
/// acts like that transition's source, or sends every letter to its target.
pub(super) fn grown(table: &[u32], letters: usize) -> impl Iterator<Item = Vec<u32>> {
    let new = (table.len() / letters) as u32;
    (0..table.len()).flat_map(move |slot| {
        let rows =
            [table[slot / letters * letters..][..letters].to_vec(), vec![table[slot]; letters]];
        rows.map(|row| {
            let mut longer = [table, &row].concat();
            longer[slot] = new;
            longer
        })
    })
}
