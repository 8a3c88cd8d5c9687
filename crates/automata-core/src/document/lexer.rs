//! Lexers: Moore machines over all characters, whose output is the first rule that matches.

use super::{CharSet, Document, Draft, FormatError, Spot, View};
use crate::{Automaton, Kind, Output};

/// The output of a state at which no rule matches. A missing transition means that none ever will.
#[doc(hidden)]
pub const NO_RULE: &str = "∅";

impl Document {
    /// Whether it is a lexer. No other machine with outputs has sets.
    pub(crate) fn is_lexer(&self) -> bool {
        self.machine.kind() == Kind::Moore && self.has_sets()
    }
}

/// Makes a lexer's document from its automaton and the characters of each letter.
/// The automaton's tokens count through `names` from 1 on.
pub fn lexer_document(
    automaton: &Automaton,
    letters: &[CharSet],
    names: &[&str],
) -> Result<Document, FormatError> {
    let mut draft = Draft::new(Kind::Moore);
    draft.state_count = automaton.state_count();
    draft.initial = vec![0];
    draft.conventions.is_text = true;
    let listed = letters.iter().filter(|set| set.len() == 1);
    draft.conventions.sample = Some(CharSet::union(listed.chain([&CharSet::printable_ascii()])));
    let letters: Vec<u32> = letters.iter().map(|set| draft.set_letter(set.clone())).collect();
    for state in automaton.structure().states() {
        let rule = automaton.output(state).index().checked_sub(1);
        draft.set_output(state.get(), rule.map_or(NO_RULE, |rule| names[rule]));
    }
    for step in automaton.structure().transitions() {
        draft.add_arc(
            (step.source.get(), letters[step.letter.index()], step.target.get()),
            0,
            Spot::default(),
        );
    }
    draft.finish().map_err(|fault| fault.locate(""))
}

impl Draft {
    /// The output here for one of a view's.
    pub(super) fn output_like(&mut self, view: &View<'_>, output: Output) -> u32 {
        match view.kind() {
            Kind::Acceptor => self.final_weights(view.final_weights(output).into_owned()),
            _ => self.output(&view.output_name(output)),
        }
    }
}
