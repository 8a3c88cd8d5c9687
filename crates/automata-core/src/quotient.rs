//! The quotient of an automaton by a partition.

use crate::error::{Cause, check_length};
use crate::{Automaton, Error, Partition, StateId, TransitionStructure};

impl Automaton {
    /// The automaton whose states are the classes of `partition`. O(n + m log k).
    ///
    /// # Errors
    /// If the partition has another number of states, or the states of a class differ in their
    /// outputs, their letters or the classes of their targets.
    #[inline]
    pub fn quotient(&self, partition: &Partition) -> Result<Self, Error> {
        check_length("states in the partition", self.state_count(), partition.state_count())?;
        let class = |state| partition.class_of(state).get();
        let behaviour = |state| {
            let row = self.structure.transitions_from(state);
            row.map(move |t| {
                (t.letter.get(), class(t.target), self.transition_output(state, t.letter))
            })
        };
        let mut leaders = Vec::with_capacity(partition.class_count());
        let mut transitions = Vec::new();
        for state in self.structure.states() {
            match leaders.get(class(state) as usize).copied().map(StateId::new) {
                None => {
                    leaders.push(state.get());
                    transitions
                        .extend(behaviour(state).map(|(a, target, _)| (class(state), a, target)));
                }
                Some(leader) => {
                    if self.output(leader) != self.output(state)
                        || !behaviour(leader).eq(behaviour(state))
                    {
                        return Err(Cause::NotCongruence {
                            first: leader.get(),
                            second: state.get(),
                        }
                        .into());
                    }
                }
            }
        }
        let letters = self.structure.letter_count();
        let structure = TransitionStructure::from_triples(leaders.len(), letters, &transitions)?
            .with_initial(StateId::new(class(self.structure.initial)))?;
        Ok(Self { structure, labels: self.labels.select(&self.structure.rows, &leaders, |_| true) })
    }
}
