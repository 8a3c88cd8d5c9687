//! Minimizing by name.

use std::borrow::Cow;

use automata_core::{Automaton, Kind, StateId, raw};

use super::NamedAutomaton;
use super::deterministic::{self, Deterministic};
use super::images::{images, merged_names};
use crate::format::parts::{Epsilon, Label, NameId};
use crate::format::{Document, Format, Machine, Notes, Setting};
use crate::{Algorithm, Error, Form, Minimized, Minimizer, NfaRun, Rounds, Strategy};
use automata_core::message;

/// A minimal [`NamedAutomaton`], and how it was found.
#[derive(Clone, Debug)]
pub struct Minimization {
    pub(super) automaton: NamedAutomaton,
    pub(super) algorithm: Algorithm,
    pub(super) strategy: Option<Strategy>,
    pub(super) iterations: Option<usize>,
    pub(super) images: Vec<(StateId, StateId)>,
}

/// What is kept of the way from the input's states to the result's.
#[derive(Clone, Copy, PartialEq)]
enum Tracking {
    Nothing,
    Images,
    ImagesAndNames,
}

impl Minimization {
    /// The minimal automaton.
    pub fn automaton(&self) -> &NamedAutomaton {
        &self.automaton
    }

    /// The minimal automaton, by value.
    pub fn into_automaton(self) -> NamedAutomaton {
        self.automaton
    }

    /// As [`Minimized::algorithm`] and [`NfaRun::algorithm`].
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// The strategy that won, for an NFA.
    pub fn strategy(&self) -> Option<Strategy> {
        self.strategy
    }

    /// The iterations, if the algorithm was Moore's.
    pub fn iterations(&self) -> Option<usize> {
        self.iterations
    }

    /// After [`Minimizer::minimize_named_tracking`], each (input state, output state), in order. A
    /// state of an NFA can be part of several, and an unreachable or trimmed one is part of none.
    pub fn images(&self) -> &[(StateId, StateId)] {
        &self.images
    }
}

/// # Minimizing
impl NamedAutomaton {
    /// The minimal automaton, with states numbered canonically. It is complete if this one is
    /// deterministic and complete, and otherwise trim. For the cost, see [`minimize`](crate::minimize)
    /// and [`Minimizer::minimize_nfa`].
    ///
    /// # Errors
    /// Only for an NFA, if it passes the state limit or the memory limit.
    pub fn minimize(&self) -> Result<Self, Error> {
        Ok(Minimizer::uncounted().minimize_named(self)?.automaton)
    }

    /// As [`minimize`](Self::minimize), with each state named after those that it merges, as in
    /// `{A,C}`. For an NFA this needs the whole subset construction.
    ///
    /// # Errors
    /// As `minimize`.
    pub fn minimize_with_names(&self) -> Result<Self, Error> {
        Ok(Minimizer::uncounted().minimize_named_tracking(self, true)?.automaton)
    }
}

/// # By name: minimizing
///
/// Needs the feature `formats`.
impl Minimizer {
    /// [`NamedAutomaton::minimize`], with this minimizer's options.
    ///
    /// A partial Walnut file with outputs 0 and 1 may be a sequence with gaps. Unless a form or a
    /// kind was chosen, its result is right both as that and as an acceptor.
    ///
    /// # Errors
    /// As [`minimize`](Self::minimize) and [`minimize_nfa`](Self::minimize_nfa), and if a sum of weights diverges.
    pub fn minimize_named(&mut self, input: &NamedAutomaton) -> Result<Minimization, Error> {
        if self.needs_sequential(&input.document) {
            return self.timed(|this| this.minimize_sequential(input));
        }
        let is_weighted = self.needs_arithmetic(&input.document);
        let mut result = self.timed(|this| {
            if is_weighted { this.minimize_weighted(input) } else { this.minimize_letters(input) }
        })?;
        self.note_options(input, &mut result.automaton, is_weighted);
        Ok(result)
    }

    /// Says which options had no effect, and which might have one.
    fn note_options(&self, input: &NamedAutomaton, result: &mut NamedAutomaton, is_weighted: bool) {
        let document = &input.document;
        let options = self.weights;
        let could_push = Minimizer::new().push(true).needs_arithmetic(document);
        let has_moves = has_empty_moves(document) || is_weighted && has_silent_letter(document);
        let size = |machine: &Machine| machine.state_count() + machine.transition_count();
        let has_grown = size(result.document.machine()) > size(document.machine())
            && input.format != Format::Regex;
        let notes = &mut result.notes;
        if options.push && !could_push {
            notes.no_effect(message!(Setting::Push, " has no effect, since there are no weights"));
        }
        if options.sequential {
            notes.no_effect(message!(
                Setting::Sequential,
                " has no effect, since there are no weights and no label pairs"
            ));
        }
        if document.has_flags() {
            notes.remark("flag diacritics were kept as they are, as foma keeps them");
        }
        if could_push && !is_weighted {
            let fact = "weights count as part of their letter or final state; ";
            notes.remark(message!(
                fact,
                Setting::Push,
                " moves them, and may give a smaller result"
            ));
        }
        if options.keep_epsilon && !has_moves {
            let reason = " has no effect, since no move on the empty word would be removed";
            notes.no_effect(message!(Setting::KeepEpsilon, reason));
        }
        if !options.keep_epsilon && has_moves && has_grown {
            let fact =
                "removing the moves on the empty word made the result larger than the input; ";
            notes.remark(message!(fact, Setting::KeepEpsilon, " keeps them"));
        }
    }

    /// With a letter for all other characters, if the form needs one.
    pub(super) fn with_needed_letters<'a>(
        &self,
        document: &'a Document,
    ) -> Result<Cow<'a, Document>, Error> {
        Ok(if self.form == Form::Complete && document.has_sets() {
            document.with_all_letters()?
        } else {
            Cow::Borrowed(document)
        })
    }

    /// Runs a job on the automaton with the letters that the options ask for.
    fn relettered(
        &mut self,
        input: &NamedAutomaton,
        job: impl FnOnce(&mut Self, &NamedAutomaton) -> Result<Minimization, Error>,
    ) -> Result<Minimization, Error> {
        let keeps = self.weights.keep_epsilon && deterministic::of(&input.document).is_none();
        let mut document = self.with_needed_letters(&input.document)?;
        if keeps {
            document = Cow::Owned(document.with_epsilon_as(Epsilon::Letter)?);
        }
        let Cow::Owned(document) = document else { return job(self, input) };
        // What was not deterministic gives a trim result, whatever its new letter makes of it.
        let form = if keeps { self.form_for_nfa() } else { self.form };
        let mut result = job(&mut self.clone().form(form), &input.derived(document, Notes::new()))?;
        if keeps {
            result.automaton.document =
                result.automaton.document.with_epsilon_as(Epsilon::Silence)?.into();
        }
        Ok(result)
    }

    /// With weights and label pairs as part of their letter.
    pub(super) fn minimize_letters(
        &mut self,
        input: &NamedAutomaton,
    ) -> Result<Minimization, Error> {
        self.relettered(input, Self::by_any_strategy)
    }

    fn by_any_strategy(&mut self, input: &NamedAutomaton) -> Result<Minimization, Error> {
        let document = &input.document;
        // The race keeps a word's least final weight. Only subsets can keep the set of them all.
        let races = matches!(self.algorithm, Algorithm::Auto | Algorithm::Brzozowski);
        let Machine::Nondeterministic(nfa) = document.machine() else {
            return self.by_subsets(input, Tracking::Nothing);
        };
        let has_several =
            || (0..nfa.state_count() as u32).any(|state| nfa.output(state.into()).get() > 1);
        let keeps_sets = document.semiring().is_none() || document.has_several_final_weights();
        if !races || keeps_sets && has_several() {
            return self.by_subsets(input, Tracking::Nothing);
        }
        let automaton = self.minimize_nfa(nfa)?;
        let run = self.last_nfa_run();
        let mut notes = Notes::new();
        if input.format != Format::Regex {
            notes.remark(deterministic::determinizing_note(document));
        }
        Ok(Minimization {
            automaton: result(input, document.derive(automaton), notes, self.form_for_nfa()),
            algorithm: run.map_or(Algorithm::Auto, NfaRun::algorithm),
            strategy: run.map(NfaRun::strategy),
            iterations: run.and_then(NfaRun::rounds).map(Rounds::iterations),
            images: Vec::new(),
        })
    }

    /// As [`minimize_named`](Self::minimize_named), and finds the [`images`](Minimization::images).
    /// With `merged_names`, each state is named after those that it merges.
    ///
    /// # Errors
    /// As [`minimize`](Self::minimize) and [`determinize`](Self::determinize).
    pub fn minimize_named_tracking(
        &mut self,
        input: &NamedAutomaton,
        merged_names: bool,
    ) -> Result<Minimization, Error> {
        if self.needs_sequential(&input.document) {
            let cause =
                message!("states cannot be named or mapped together with ", Setting::Sequential);
            return Err(super::refusal(crate::ErrorKind::Unsupported, cause));
        }
        if self.weights.push && self.needs_arithmetic(&input.document) {
            let cause = message!("states cannot be named or mapped together with ", Setting::Push);
            return Err(super::refusal(crate::ErrorKind::Unsupported, cause));
        }
        let tracking = if merged_names { Tracking::ImagesAndNames } else { Tracking::Images };
        let mut result = self
            .timed(|this| this.relettered(input, |this, input| this.by_subsets(input, tracking)))?;
        let is_weighted = false;
        self.note_options(input, &mut result.automaton, is_weighted);
        Ok(result)
    }

    fn by_subsets(
        &mut self,
        input: &NamedAutomaton,
        tracking: Tracking,
    ) -> Result<Minimization, Error> {
        let mut notes = Notes::new();
        let deterministic = Deterministic::new(&input.document, self, &mut notes)?;
        let minimized = self.minimize_deterministic(&deterministic, &mut notes)?;
        let images = match tracking {
            Tracking::Nothing => Vec::new(),
            Tracking::Images | Tracking::ImagesAndNames => images(&deterministic, &minimized),
        };
        let is_named = tracking == Tracking::ImagesAndNames;
        let names = if is_named { merged_names(&deterministic, &minimized) } else { Vec::new() };
        let algorithm = minimized.algorithm;
        let iterations = minimized.rounds().map(Rounds::iterations);
        let form = self.form_for(
            deterministic.subsets.is_none() && deterministic.automaton().structure().is_complete(),
        );
        let mut document = deterministic.document.derive(minimized.automaton);
        if is_named {
            document = document.with_state_names(names)?;
        }
        let strategy = deterministic.subsets.as_ref().map(|_| Strategy::Subsets);
        let mut automaton = result(input, document, notes, form);
        if is_named {
            // Minimizing it again would drop the names.
            automaton.minimal = None;
        }
        Ok(Minimization { automaton, algorithm, strategy, iterations, images })
    }

    /// As an acceptor with tokens, which has a trim and a complete form.
    fn minimize_lexer(
        &mut self,
        document: &Document,
        lexer: &Automaton,
    ) -> Result<Minimized, Error> {
        let form = self.form_for(lexer.structure().is_complete());
        let mut minimized = self.minimize_to(&deterministic::with_tokens(document, lexer), form)?;
        let minimal = &minimized.automaton;
        let no_rule = document.no_rule().map_or(0, crate::Output::get);
        let output = |state| minimal.output(state).get().checked_sub(1).unwrap_or(no_rule);
        let outputs = minimal.structure().states().map(output).collect();
        minimized.automaton =
            raw::automaton(minimal.structure().clone(), raw::Labels::Moore(outputs));
        Ok(minimized)
    }

    fn minimize_deterministic(
        &mut self,
        input: &Deterministic<'_>,
        notes: &mut Notes,
    ) -> Result<Minimized, Error> {
        let automaton = input.automaton();
        if input.source.is_lexer() {
            return self.minimize_lexer(input.source, automaton);
        }
        let may_be_sequence = deterministic::may_be_sequence(input.source);
        if may_be_sequence && self.form == Form::Complete {
            notes.warn(
                "completing gives the output 0 where a transition was missing, which changes the \
                 file if it is a sequence",
            );
        }
        if !may_be_sequence || self.form != Form::LikeInput {
            return self.minimize_to(
                automaton,
                self.form_for(input.subsets.is_none() && automaton.structure().is_complete()),
            );
        }
        let mut minimized = self.minimize_to(&deterministic::as_sequence(automaton), Form::Trim)?;
        let structure = minimized.automaton.structure().clone();
        let finals =
            structure.states().map(|state| minimized.automaton.output(state).get() != 0).collect();
        minimized.automaton = raw::automaton(structure, raw::Labels::Finals(finals));
        let trim = crate::minimize(&minimized.automaton).state_count();
        if trim < minimized.automaton.state_count() {
            notes.remark(message!(
                "outputs 0 and 1 may be a sequence, where a missing transition is not 0, so the \
                 result is right both as that and as an acceptor; with ",
                Setting::Trim,
                " or ",
                Setting::Kind.with_choice(Kind::Acceptor),
                format!(" it has {trim} states")
            ));
        }
        Ok(minimized)
    }
}

fn has_empty_moves(document: &Document) -> bool {
    match document.machine() {
        Machine::Nondeterministic(nfa) => {
            nfa.transitions().iter().any(|(_, letter, _)| letter.is_none())
        }
        Machine::Deterministic(_) => false,
    }
}

/// Whether some letter has a weight and nothing else.
fn has_silent_letter(document: &Document) -> bool {
    let is_silent = |label: &Label| label.input == NameId::EMPTY && label.output == NameId::EMPTY;
    document.letters().labels.iter().any(is_silent)
}

/// The result, with notes on what it may not be.
fn result(
    input: &NamedAutomaton,
    document: Document,
    mut notes: Notes,
    form: Form,
) -> NamedAutomaton {
    let before = input.document.machine();
    let after = document.machine();
    let is_final = |machine: &Machine, state: u32| machine.output(state.into()).get() != 0;
    if after.kind() == Kind::Acceptor
        && after.state_count() == 1
        && !is_final(after, 0)
        && input.format != Format::Regex
        && let Some(unreached) =
            (0..before.state_count() as u32).find(|&state| is_final(before, state))
        && let Some(&start) = before.initial_states().first()
    {
        notes.remark(message!(
            format!(
                "the language is empty, although {:?} is final: no path leads there from {:?}; \
                 that may be the wrong initial state (",
                input.document.state_label(unreached.into()),
                input.document.state_label(start)
            ),
            Setting::Initial,
            format!(
                " chooses another), a name may be misspelt, or the format may not be {}",
                input.format
            )
        ));
    }
    input.minimal(document, notes, form)
}
