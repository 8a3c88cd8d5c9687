//! Minimizing by name.

pub(super) mod images;
mod letters;
pub(super) mod sequential;
pub(super) mod weights;

use automata_core::{StateId, message};

use self::letters::Tracking;
use super::{Meaning, NamedAutomaton, deterministic};
use crate::context::Context;
use crate::format::parts::{Label, NameId, Seam};
use crate::format::{Document, Machine, Semiring, Setting};
use crate::transducer::WeightOptions;
use crate::{Algorithm, Error, ErrorKind, Strategy};
#[cfg(doc)]
use crate::{Minimized, Minimizer, NfaRun};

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

    /// After [`Minimizer::minimize_named_tracking`](crate::Minimizer::minimize_named_tracking), each (input state, output state), in order. A
    /// state of an NFA can be part of several, and an unreachable or trimmed one is part of none.
    pub fn images(&self) -> &[(StateId, StateId)] {
        &self.images
    }
}

/// # Minimizing
impl NamedAutomaton {
    /// The minimal automaton, with states numbered canonically. It is complete if this one is
    /// deterministic and complete, and otherwise trim. For the cost, see [`minimize`](crate::minimize)
    /// and [`Minimizer::minimize_nfa`](crate::Minimizer::minimize_nfa).
    ///
    /// # Errors
    /// Only for an NFA, if it passes the state limit or the memory limit.
    pub fn minimize(&self) -> Result<Self, Error> {
        Ok(Context::with_defaults(|context| minimize(context, self))?.automaton)
    }

    /// As [`minimize`](Self::minimize), with each state named after those that it merges, as in
    /// `{A,C}`. For an NFA this needs the whole subset construction.
    ///
    /// # Errors
    /// As `minimize`.
    pub fn minimize_with_names(&self) -> Result<Self, Error> {
        Ok(Context::with_defaults(|context| minimize_tracking(context, self, true))?.automaton)
    }
}

/// How a machine is minimized.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    /// Each label is one letter.
    Letters,
    /// Weights are numbers, which are pushed or added up.
    Arithmetic,
    /// It is made deterministic on its input first.
    Sequential,
}

impl Method {
    pub(super) fn of(input: &NamedAutomaton, options: WeightOptions) -> Self {
        let document = input.document();
        let has_weights = || {
            document.has_final_weights()
                || document.letters().labels.iter().any(|label| label.weight.value() != 0.0)
        };
        match input.meaning() {
            Meaning::Weighted(_) | Meaning::Transducer(_) if options.sequential => Self::Sequential,
            Meaning::Language if options.sequential && document.has_flags() => Self::Sequential,
            Meaning::Weighted(Semiring::Log) | Meaning::Transducer(Semiring::Log)
                if deterministic::of(document).is_none() =>
            {
                Self::Arithmetic
            }
            Meaning::Weighted(_) | Meaning::Transducer(_) if options.push && has_weights() => {
                Self::Arithmetic
            }
            _ => Self::Letters,
        }
    }

    pub(super) fn apply(
        self,
        context: &mut Context<'_>,
        input: &NamedAutomaton,
    ) -> Result<Minimization, Error> {
        match self {
            Self::Letters => letters::minimize(context, input),
            Self::Arithmetic => weights::minimize(context, input),
            Self::Sequential => sequential::minimize(context, input),
        }
    }
}

pub(crate) fn minimize(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<Minimization, Error> {
    let options = context.options.weights;
    let method = Method::of(input, options);
    // Merging states is right whatever a label means, so it need not rest on a guess at the empty word.
    let keeps_labels =
        input.document().conventions().epsilon_was_guessed && !options.push && !options.sequential;
    let mut result =
        method.apply(&mut context.with(|own| own.weights.keep_epsilon |= keeps_labels), input)?;
    if method != Method::Sequential {
        note_options(context.options.weights, input, method, &mut result.automaton);
    }
    Ok(result)
}

pub(crate) fn minimize_tracking(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
    merged_names: bool,
) -> Result<Minimization, Error> {
    let options = context.options.weights;
    let refusal = |setting: Setting| {
        let cause = message!("states cannot be named or mapped together with ", setting);
        Err(Error::new(ErrorKind::Unsupported, cause))
    };
    match Method::of(input, options) {
        Method::Sequential => return refusal(Setting::Sequential),
        Method::Arithmetic if options.push => return refusal(Setting::Push),
        Method::Arithmetic | Method::Letters => {}
    }
    let tracking = if merged_names { Tracking::ImagesAndNames } else { Tracking::Images };
    let mut result = letters::minimize_tracking(context, input, tracking)?;
    note_options(options, input, Method::Letters, &mut result.automaton);
    Ok(result)
}

/// Says which options had no effect, and which might have one.
fn note_options(
    options: WeightOptions,
    input: &NamedAutomaton,
    method: Method,
    result: &mut NamedAutomaton,
) {
    let document = input.document();
    let is_weighted = method == Method::Arithmetic;
    let could_push =
        Method::of(input, WeightOptions { push: true, ..options }) == Method::Arithmetic;
    let has_moves = has_empty_moves(document) || is_weighted && has_silent_letter(document);
    let size = |machine: &Machine| machine.state_count() + machine.transition_count();
    let has_grown = size(result.document().machine()) > size(document.machine())
        && !document.conventions().is_text;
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
        notes.remark(message!(fact, Setting::Push, " moves them, and may give a smaller result"));
    }
    if options.keep_epsilon && !has_moves {
        let reason = " has no effect, since no move on the empty word would be removed";
        notes.no_effect(message!(Setting::KeepEpsilon, reason));
    }
    if !options.keep_epsilon && has_moves && has_grown {
        let fact = "removing the moves on the empty word made the result larger than the input; ";
        notes.remark(message!(fact, Setting::KeepEpsilon, " keeps them"));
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
