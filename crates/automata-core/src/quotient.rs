//! The quotient of an automaton by a partition.

use crate::error::{Cause, check_length};
use crate::{Automaton, Error, Kind, Partition, StateId, TransitionStructure};

impl Automaton {
    /// The automaton whose states are the classes of `partition`. O(n + m log k).
    ///
    /// In an acceptor, a transition into a dead state is like a missing one, and a class has the
    /// transitions of its first state.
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
        let is_dead = self.dead_states();
        let live_behaviour = |state| {
            let targets =
                self.structure.transitions_from(state).map(|transition| transition.target);
            behaviour(state)
                .zip(targets)
                .filter(|(_, target)| !is_dead[target.index()])
                .map(|(step, _)| step)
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
                        || !live_behaviour(leader).eq(live_behaviour(state))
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

    /// For each state, whether this is an acceptor and no path leads from there to a final state.
    fn dead_states(&self) -> Vec<bool> {
        if self.kind() != Kind::Acceptor {
            return vec![false; self.state_count()];
        }
        let mut is_dead = self.structure.rows.coaccessible(|state| self.is_final(state.into()));
        for flag in &mut is_dead {
            *flag = !*flag;
        }
        is_dead
    }
}
