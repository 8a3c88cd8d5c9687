//! Moore's algorithm as printed: Algorithms 1 and 2 of Bassino, David and Nicaud (STACS 2009).
//!
//! It takes Θ(k·n) time a round, and so Θ(k·n²) at worst. It is the oracle that the tuned engines
//! are tested against, and the baseline that they are timed against.

use std::borrow::Cow;
use std::mem::swap;

use automata_core::{Automaton, Kind, Partition, StateId, raw};

use crate::dfa::results::StateMap;
use crate::refine::Classes;
use crate::{Algorithm, Error, Minimized, Rounds};

/// The plain algorithm, with buffers that later calls reuse.
#[derive(Clone, Debug, Default)]
pub struct PlainMoore {
    trace: bool,
    /// π, the class of each state.
    classes: Vec<u32>,
    /// s, with k + 1 entries for each state.
    signatures: Vec<u32>,
    /// σ, the states in order of signature.
    order: Vec<u32>,
    spare_order: Vec<u32>,
    cursors: Vec<u32>,
}

impl PlainMoore {
    /// Allocates nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for [`Rounds::class_counts`].
    #[must_use]
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// The complete minimal automaton.
    ///
    /// # Errors
    /// As [`Automaton::completed`].
    pub fn minimize(&mut self, input: &Automaton) -> Result<Minimized, Error> {
        let (complete, numbers) = complete_and_accessible(input)?;
        let rounds = self.refine(&complete);
        let transitions = complete.structure().transition_count();
        let partition = Classes::from_labels(self.classes.clone(), rounds.class_count)
            .into_partition(rounds.state_count);
        Ok(Minimized {
            automaton: complete.quotient(&partition)?,
            input_states: input.state_count(),
            map: StateMap::Steps(
                numbers.into_iter().chain([raw::classes(&partition).to_vec()]).collect(),
            ),
            algorithm: Algorithm::Moore,
            transitions_read: Some(rounds.iterations as u64 * transitions as u64),
            rounds: Some(rounds),
        })
    }

    /// The rounds alone, without the quotient.
    ///
    /// # Errors
    /// As [`Automaton::completed`].
    pub fn rounds(&mut self, input: &Automaton) -> Result<Rounds, Error> {
        Ok(self.refine(&complete_and_accessible(input)?.0))
    }

    /// Algorithm 1.
    fn refine(&mut self, automaton: &Automaton) -> Rounds {
        let mut class_count = self.split_by_output(automaton);
        let mut class_counts = self.trace.then(|| vec![class_count]);
        let mut iterations = 0;
        // A round only splits classes, so the partition has changed if their number has.
        let mut former_count = 1;
        while class_count != former_count {
            former_count = class_count;
            class_count = self.next_partition(automaton, former_count);
            for counts in class_counts.iter_mut() {
                counts.push(class_count);
            }
            iterations += 1;
        }
        Rounds { iterations, state_count: automaton.state_count(), class_count, class_counts }
    }

    /// Sets π to 0-equivalence, and returns its number of classes.
    fn split_by_output(&mut self, automaton: &Automaton) -> usize {
        let structure = automaton.structure();
        self.classes.clear();
        if let raw::Labels::Finals(finals) = raw::labels(automaton) {
            self.classes.extend(finals.iter().map(|&flag| u32::from(flag != finals[0])));
            return 1 + usize::from(self.classes.contains(&1));
        }
        let outputs = |state: StateId| match automaton.kind() {
            Kind::Mealy => {
                let row = structure.transitions_from(state);
                row.filter_map(|t| automaton.transition_output(state, t.letter)).collect()
            }
            _ => vec![automaton.output(state)],
        };
        let partition = Partition::from_keys(structure.states().map(outputs));
        self.classes.extend(raw::classes(&partition));
        partition.class_count()
    }

    /// Algorithm 2. Replaces π by π′, and returns its number of classes.
    fn next_partition(&mut self, automaton: &Automaton, class_count: usize) -> usize {
        let letters = automaton.structure().letter_count();
        let table = &raw::rows(automaton.structure()).targets;
        let width = letters + 1;
        self.signatures.resize(automaton.state_count() * width, 0);
        for (state, signature) in self.signatures.chunks_exact_mut(width).enumerate() {
            signature[0] = self.classes[state];
            for (entry, &target) in signature[1..].iter_mut().zip(&table[state * letters..]) {
                *entry = self.classes[target as usize];
            }
        }

        // A lexicographic sort in linear time: a stable counting sort on each entry, the last first.
        self.order.clear();
        self.order.extend(0..automaton.state_count() as u32);
        self.spare_order.resize(automaton.state_count(), 0);
        self.cursors.resize(class_count, 0);
        for column in (0..width).rev() {
            let entry = |state: usize| self.signatures[state * width + column] as usize;
            counting_sort(&self.order, entry, &mut self.cursors, &mut self.spare_order);
            swap(&mut self.order, &mut self.spare_order);
        }

        let signature = |state: u32| &self.signatures[state as usize * width..][..width];
        let mut class = 0;
        let mut previous = signature(self.order[0]);
        for &state in &self.order {
            // The paper prints s[p] ≠ s[p − 1] here; it means neighbours in the order σ.
            let differs = signature(state)
                .iter()
                .zip(previous)
                .fold(false, |differs, (x, y)| differs | (x != y));
            class += u32::from(differs);
            self.classes[state as usize] = class;
            previous = signature(state);
        }
        class as usize + 1
    }
}

/// Sorts all the states by keys below `cursors.len()`, keeping ties in their `order`.
fn counting_sort(
    order: &[u32],
    key: impl Fn(usize) -> usize,
    cursors: &mut [u32],
    sorted: &mut [u32],
) {
    cursors.fill(0);
    for state in 0..order.len() {
        cursors[key(state)] += 1;
    }
    let mut start = 0;
    for cursor in &mut *cursors {
        (*cursor, start) = (start, start + *cursor);
    }
    for &state in order {
        let cursor = &mut cursors[key(state as usize)];
        sorted[*cursor as usize] = state;
        *cursor += 1;
    }
}

/// The automaton that the paper starts from, and the renumbering if one was needed.
fn complete_and_accessible(
    input: &Automaton,
) -> Result<(Cow<'_, Automaton>, Option<Vec<u32>>), Error> {
    if input.structure().is_complete() && input.structure().is_canonical() {
        return Ok((Cow::Borrowed(input), None));
    }
    let (complete, numbers) = raw::breadth_first(&input.completed()?);
    Ok((Cow::Owned(complete), Some(numbers)))
}
