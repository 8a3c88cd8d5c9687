//! Minimizing by name.

use std::collections::HashSet;

use automata_core::{Automaton, Kind, StateId, raw};

use super::NamedAutomaton;
use super::deterministic::{self, Deterministic};
use crate::format::{Document, Format, Machine};
use crate::{Algorithm, Error, Form, Minimized, Minimizer, NfaRun, Rounds, Strategy};

/// A minimal [`NamedAutomaton`], and how it was found.
#[derive(Clone, Debug)]
pub struct Minimization {
    automaton: NamedAutomaton,
    algorithm: Algorithm,
    strategy: Option<Strategy>,
    iterations: Option<usize>,
    images: Vec<(StateId, StateId)>,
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

impl NamedAutomaton {
    /// The minimal automaton, with states numbered canonically. It is complete if this one is
    /// deterministic and complete, and otherwise trim. For the cost, see [`minimize`](crate::minimize)
    /// and [`Minimizer::minimize_nfa`].
    ///
    /// # Errors
    /// Only for an NFA, if it passes the state limit or the memory limit.
    pub fn minimize(&self) -> Result<Self, Error> {
        Ok(Minimizer::new().minimize_named(self)?.automaton)
    }

    /// As [`minimize`](Self::minimize), with each state named after those that it merges, as in
    /// `{A,C}`. For an NFA this needs the whole subset construction.
    ///
    /// # Errors
    /// As `minimize`.
    pub fn minimize_with_names(&self) -> Result<Self, Error> {
        Ok(Minimizer::new().minimize_named_tracking(self, true)?.automaton)
    }
}

impl Minimizer {
    /// [`NamedAutomaton::minimize`], with this minimizer's options.
    ///
    /// A partial Walnut file with outputs 0 and 1 may be a sequence with gaps. Unless a form or a
    /// kind was chosen, its result is right both as that and as an acceptor.
    ///
    /// # Errors
    /// As [`minimize`](Self::minimize) and [`minimize_nfa`](Self::minimize_nfa).
    pub fn minimize_named(&mut self, input: &NamedAutomaton) -> Result<Minimization, Error> {
        let document = &input.document;
        // The race never builds the subsets that a set of weights is made from.
        let races = matches!(self.algorithm, Algorithm::Auto | Algorithm::Brzozowski);
        let Machine::Nondeterministic(nfa) = document.machine() else {
            return self.by_subsets(input, false, false);
        };
        if !races || (0..nfa.state_count() as u32).any(|state| nfa.output(state.into()).get() > 1) {
            return self.by_subsets(input, false, false);
        }
        let automaton = self.minimize_nfa(nfa)?;
        let (run, is_pattern) = (self.last_nfa_run(), input.format == Format::Regex);
        let notes = (!is_pattern)
            .then(|| deterministic::determinizing_note(document))
            .into_iter()
            .collect();
        Ok(Minimization {
            automaton: result(input, document.derive(automaton), notes),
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
        self.by_subsets(input, true, merged_names)
    }

    fn by_subsets(
        &mut self,
        input: &NamedAutomaton,
        tracks: bool,
        names: bool,
    ) -> Result<Minimization, Error> {
        let mut notes = Vec::new();
        let deterministic = Deterministic::new(&input.document, self, &mut notes)?;
        let minimized = self.minimize_deterministic(&deterministic, &mut notes)?;
        let images = if tracks { images(&deterministic, &minimized) } else { Vec::new() };
        let names = names.then(|| merged_names(&deterministic, &minimized));
        let (algorithm, iterations) =
            (minimized.algorithm, minimized.rounds().map(Rounds::iterations));
        let document = deterministic.document.derive(minimized.automaton);
        let document = match names {
            Some(names) => document.with_state_names(names)?,
            None => document,
        };
        let strategy = deterministic.subsets.as_ref().map(|_| Strategy::Subsets);
        Ok(Minimization {
            automaton: result(input, document, notes),
            algorithm,
            strategy,
            iterations,
            images,
        })
    }

    fn minimize_deterministic(
        &mut self,
        input: &Deterministic<'_>,
        notes: &mut Vec<String>,
    ) -> Result<Minimized, Error> {
        let automaton = input.automaton();
        let may_be_sequence = input.source.semantics().may_be_sequence;
        if may_be_sequence && self.form == Form::Complete {
            notes.push("completing gives the output 0 where a transition was missing, which changes the file if it is a sequence".to_owned());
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
            notes.push(format!(
                "outputs 0 and 1 may be a sequence, where a missing transition is not 0, so the result is right both as that and as an acceptor; with --trim or --kind acceptor it has {trim} states"
            ));
        }
        Ok(minimized)
    }
}

/// The result, with notes on what it may not be.
fn result(input: &NamedAutomaton, document: Document, mut notes: Vec<String>) -> NamedAutomaton {
    let (before, after) = (input.document.machine(), document.machine());
    if input.document.semantics().is_log == Some(true)
        && matches!(before, Machine::Nondeterministic(_))
    {
        notes.push("the arcs are log, where paths with the same labels add up; determinizing counts them once, so it keeps all weights only in the tropical semiring".to_owned());
    }
    let is_final = |machine: &Machine, state: u32| machine.output(state.into()).get() != 0;
    if after.kind() == Kind::Acceptor
        && after.state_count() == 1
        && !is_final(after, 0)
        && input.format != Format::Regex
        && let Some(unreached) =
            (0..before.state_count() as u32).find(|&state| is_final(before, state))
        && let Some(&start) = before.initial_states().first()
    {
        notes.push(format!(
            "the language is empty, although {:?} is final: no path leads there from {:?}; that may be the wrong initial state (--initial chooses another), a name may be misspelt, or the format may not be {}",
            input.document.state_label(unreached.into()), input.document.state_label(start), input.format
        ));
    }
    input.derived(document, notes)
}

fn kept<'a>(
    automaton: &Automaton,
    result: &'a Minimized,
) -> impl Iterator<Item = (StateId, StateId)> + use<'a> {
    automaton.structure().states().filter_map(|state| Some((state, result.state_of(state)?)))
}

fn images(input: &Deterministic<'_>, result: &Minimized) -> Vec<(StateId, StateId)> {
    let kept = kept(input.automaton(), result);
    let Some(subsets) = &input.subsets else { return kept.collect() };
    let mut pairs: Vec<_> = kept
        .flat_map(|(state, image)| subsets.subset(state).map(move |member| (member, image)))
        .collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// `A` for a state that merges nothing, `{A,C}` for one that does, and `∅` for an added sink.
pub(super) fn merged_names(input: &Deterministic<'_>, result: &Minimized) -> Vec<String> {
    let mut members = vec![Vec::new(); result.automaton.state_count()];
    for state in input.document.states_in_file_order() {
        if let Some(image) = result.state_of(state) {
            members[image.index()].push(input.state_name(state, ['{', '}']));
        }
    }
    let mut taken = HashSet::new();
    let name = |members: Vec<_>| {
        let mut name = match members.len() {
            0 => "∅".to_owned(),
            1 => members.concat(),
            _ => format!("{{{}}}", members.join(",")),
        };
        // Names with commas or braces of their own could come out alike.
        while !taken.insert(name.clone()) {
            name.push('\'');
        }
        name
    };
    members.into_iter().map(name).collect()
}
