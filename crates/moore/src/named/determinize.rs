//! The subset construction by name.

use automata_core::{Nfa, message};

use super::deterministic::{self, Deterministic};
use super::{NamedAutomaton, images};
use crate::format::{Notes, Setting};
use crate::{Error, Form, Minimizer};

/// # Determinizing
impl NamedAutomaton {
    /// The reachable subsets, each named after its members, as in `{p,q}`. The empty set is left out.
    ///
    /// # Errors
    /// If this is not an acceptor, or is one in the log semiring that has a choice; and as [`Minimizer::determinize`].
    pub fn determinize(&self) -> Result<Self, Error> {
        Minimizer::new().determinize_named(self)
    }
}

/// # By name: determinizing
///
/// Needs the feature `formats`.
impl Minimizer {
    /// [`NamedAutomaton::determinize`], with this minimizer's limits. [`Form::Complete`] keeps the empty set, as `∅`.
    ///
    /// # Errors
    /// As that.
    pub fn determinize_named(&mut self, input: &NamedAutomaton) -> Result<NamedAutomaton, Error> {
        crate::compare::product::require_acceptor(input.kind())?;
        if self.needs_sequential(&input.document) {
            return self.timed(|this| this.determinize_sequential(input));
        }
        let source = self.with_needed_letters(&input.document)?;
        let source = &*source;
        let mut notes = Notes::new();
        let subsets = match deterministic::of(source) {
            None => Deterministic::new(source, self, &mut notes)?,
            Some(automaton) => {
                Deterministic::of_subsets(source, self.determinize(&Nfa::from(automaton))?)
            }
        };
        // The first note only says that it was determinized.
        let mut others = Notes::new();
        others.extend(notes.into_iter().skip(1));
        let mut automaton = subsets.automaton().clone();
        let mut names: Vec<String> = automaton
            .structure()
            .states()
            .map(|state| subsets.state_name(state, ['{', '}']).into())
            .collect();
        if self.form == Form::Complete {
            self.budget()
                .check_table(automaton.state_count(), automaton.structure().letter_count())?;
            automaton = automaton.completed()?;
            names.resize(automaton.state_count(), "∅".to_owned());
        }
        let document =
            subsets.document.derive(automaton).with_state_names(images::distinct(names))?;
        if self.weights.sequential {
            others.no_effect(message!(
                Setting::Sequential,
                " has no effect, since there are no weights and no label pairs"
            ));
        } else if !document.is_input_deterministic() {
            let fact = "with its weight and output as part of each letter, the result is not \
                        deterministic on its input; ";
            others.remark(message!(fact, Setting::Sequential, " makes it so"));
        }
        Ok(input.derived(document, others))
    }
}
