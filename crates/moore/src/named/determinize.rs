//! The subset construction by name.

use automata_core::{Nfa, message};

use super::deterministic::{self, Deterministic};
use super::minimize::{Method, images, sequential};
use super::{NamedAutomaton, with_needed_letters};
use crate::context::Context;
use crate::format::{Notes, Setting};
use crate::{Error, Form, nfa};

/// # Determinizing
impl NamedAutomaton {
    /// The reachable subsets, each named after its members, as in `{p,q}`. The empty set is left out.
    ///
    /// # Errors
    /// If this is not an acceptor, or is one in the log semiring that has a choice; and as [`Minimizer::determinize`](crate::Minimizer::determinize).
    pub fn determinize(&self) -> Result<Self, Error> {
        Context::with_defaults(|context| determinize(context, self))
    }
}

pub(crate) fn determinize(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<NamedAutomaton, Error> {
    crate::compare::product::require_acceptor(input.kind())?;
    if Method::of(input, context.options.weights) == Method::Sequential {
        return sequential::determinize(context, input);
    }
    let source = with_needed_letters(context, input.document())?;
    let source = &*source;
    let mut notes = Notes::new();
    let subsets = match deterministic::of(source) {
        None => Deterministic::new(context, source)?,
        Some(automaton) => {
            Deterministic::of_subsets(source, nfa::determinize(context, &Nfa::from(automaton))?)
        }
    };
    subsets.note_final_weights(&mut notes);
    let mut automaton = subsets.automaton().clone();
    let mut names: Vec<String> = automaton
        .structure()
        .states()
        .map(|state| subsets.state_name(state, ['{', '}']).into())
        .collect();
    if context.options.form == Form::Complete {
        context
            .budget
            .check_table(automaton.state_count(), automaton.structure().letter_count())?;
        automaton = automaton.completed()?;
        names.resize(automaton.state_count(), "∅".to_owned());
    }
    let document = subsets.document.derive(automaton).with_state_names(images::distinct(names))?;
    if context.options.weights.sequential {
        notes.no_effect(message!(
            Setting::Sequential,
            " has no effect, since there are no weights and no label pairs"
        ));
    } else if !document.is_input_deterministic() {
        let fact = "with its weight and output as part of each letter, the result is not \
                        deterministic on its input; ";
        notes.remark(message!(fact, Setting::Sequential, " makes it so"));
    }
    Ok(input.derived(document, notes))
}
