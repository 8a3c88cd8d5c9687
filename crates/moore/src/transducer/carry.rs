//! Writing a long output one symbol a step, with the rest carried on to the next steps, as OpenFst does.

use automata_core::raw::NONE;

use super::strings::{StringId, Strings};
use super::sums::NO_PATH;
use super::{LabelPair, Step, Weighted};
use crate::collections::search::Search;

/// More symbols than this are not carried. Round a cycle, they may pile up without end.
const MOST_CARRIED: u32 = 64;

/// A state of the source, or `NONE` once the word has ended, and the symbols that are still owed.
type Debt = (u32, StringId);

/// Rebuilds a transducer with at most one symbol on each step, unless that takes over `most_states` states.
pub(super) fn carried(
    source: &Weighted,
    strings: &mut Strings,
    most_states: usize,
) -> Option<Weighted> {
    let is_end =
        |state: u32| source.steps.get(state).is_empty() && source.finals[state as usize] == 0.0;
    let mut search = Search::<Debt>::new([(0, StringId::EMPTY)]);
    let mut result = Weighted::empty(source.semiring);
    let mut row = Vec::new();
    while let Some((state, owed)) = search.visit() {
        let (steps, mut last) = match state {
            NONE => (&[][..], 0.0),
            _ => (source.steps.get(state), source.finals[state as usize]),
        };
        // What is owed at the end of a word is written on steps that read nothing.
        let mut ending = None;
        if last != NO_PATH && owed != StringId::EMPTY {
            ending = Some(Step { pair: LabelPair::EPSILON, weight: last, target: NONE });
            last = NO_PATH;
        }
        for step in ending.iter().chain(steps) {
            let all = strings.joined(owed, StringId(step.pair.output));
            let written = strings.len(all).min(1);
            let rest = strings.skipping(all, written);
            let target =
                if step.target == NONE || is_end(step.target) { NONE } else { step.target };
            let pair = LabelPair { input: step.pair.input, output: strings.first(all) };
            row.push(Step { pair, weight: step.weight, target: search.reach((target, rest), ()) });
        }
        if search.nodes().len() > most_states || strings.len(owed) > MOST_CARRIED {
            return None;
        }
        result.add_state(last, row.drain(..));
    }
    Some(result)
}
