//! Minimizing where weights are numbers: pushed, or added up in the log semiring.

use super::{Minimization, NamedAutomaton, deterministic, refusal};
use crate::format::{Document, Notes, Semiring, Setting};
use crate::weighted::{Delayed, Effort, Failure, Letters, Merged, Precision, Weighted};
use crate::{DEFAULT_STATE_LIMIT, Error, ErrorKind, Form, Minimizer};
use automata_core::message;

/// Without pushing, only weights this close are equal: they differ by the rounding of their sums.
const EXACT: f64 = 1e-9;

const STAY_LETTERS: &str = "determinizing with weights might not end, as they lie on a cycle, so \
                            they stay letters: each word keeps its weight, but the result is not \
                            deterministic and may not be minimal";

/// How long a subset construction that might not end goes on, unless a state limit was set.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Patience {
    /// About as long as reading the automaton took.
    Glance,
    /// Half a second or a glance, whichever is longer, and then some seconds more unless it seems to be endless.
    Trial,
    ToTheLimits,
}

impl Patience {
    /// The members and steps that may be visited, for an automaton of this size.
    fn work_limit(self, size: usize) -> usize {
        match self {
            Self::Glance => 8 * size + 50_000,
            Self::Trial => 100 * size + 50_000_000,
            Self::ToTheLimits => usize::MAX,
        }
    }

    /// Those after which it is given up if it seems to be endless.
    fn trusted_work(self, size: usize) -> usize {
        if self == Self::Trial { Self::Glance.work_limit(size).max(4_000_000) } else { usize::MAX }
    }
}

/// How to determinize. The fields are those of [`Effort`].
pub(super) struct Request {
    pub(super) letters: Letters,
    pub(super) delta: f64,
    pub(super) patience: Patience,
    pub(super) never_owed: Option<u32>,
}

pub(super) fn warn_if_unpushed(merged: &Merged, notes: &mut Notes) {
    if merged.would_lose_digits {
        notes.warn(
            "the weights were not pushed, since some are so large that the others would be lost \
             beside them: each word keeps its weight, but the result may not be minimal",
        );
    }
}

/// # By name: options for weights
///
/// Needs the feature `formats`.
impl Minimizer {
    /// Asks for true weighted minimization by name: weights move towards the start, so that states
    /// merge whose words differ only by a constant. Otherwise weights count as part of their letter.
    ///
    /// ```
    /// use moore::{Minimizer, NamedAutomaton};
    ///
    /// let costs = NamedAutomaton::parse("0 1 a a\n0 2 b b\n1 3 c c 1\n2 3 c c 2\n3")?;
    /// assert_eq!(costs.minimize()?.state_count(), 4);
    /// let pushed = Minimizer::new().push(true).minimize_named(&costs)?.into_automaton();
    /// assert_eq!(pushed.state_count(), 3);
    /// assert_eq!(pushed.run(["b", "c"])?.to_string(), "accepts it with weight 2");
    /// # Ok::<(), moore::Error>(())
    /// ```
    #[must_use]
    pub fn push(mut self, push: bool) -> Self {
        self.weights.push = push;
        self
    }

    /// Sets how close two weights must be to count as equal, in pushing and in comparing. It must be
    /// positive, and is [`DEFAULT_DELTA`](crate::DEFAULT_DELTA) unless set.
    #[must_use]
    pub fn delta(mut self, delta: f64) -> Self {
        self.weights.delta = delta;
        self
    }

    /// Keeps the moves on the empty word in minimizing by name, as if that were a letter.
    #[must_use]
    pub fn keep_epsilon(mut self, keep: bool) -> Self {
        self.weights.keep_epsilon = keep;
        self
    }

    pub(super) fn checked_delta(&self) -> Result<f64, Error> {
        let delta = self.weights.delta;
        if delta > 0.0 && delta.is_finite() {
            return Ok(delta.max(EXACT));
        }
        let cause = message!(Setting::Delta, format!(" must be a positive number, not {delta}"));
        Err(refusal(ErrorKind::Invalid, cause))
    }

    pub(super) fn precision(&self, document: &Document) -> Result<Precision, Error> {
        let rounding = if document.conventions().has_single_weights {
            f32::EPSILON.into()
        } else {
            16.0 * f64::EPSILON
        };
        Ok(Precision { delta: self.checked_delta()?, rounding })
    }

    pub(super) fn determinized(
        &self,
        automaton: &Weighted,
        request: Request,
    ) -> Result<Delayed, Failure> {
        let Request { letters, delta, mut patience, never_owed } = request;
        if self.state_limit.is_some() {
            patience = Patience::ToTheLimits;
        }
        automaton.determinized(Effort {
            delta,
            letters,
            state_limit: self.state_limit.unwrap_or(DEFAULT_STATE_LIMIT.max(automaton.size())),
            work_limit: patience.work_limit(automaton.size()),
            trusted_work: patience.trusted_work(automaton.size()),
            watches_weights: self.state_limit.is_none(),
            never_owed,
            budget: &self.budget(),
        })
    }

    /// Whether a document's weights must be worked with as numbers.
    pub(super) fn needs_arithmetic(&self, document: &Document) -> bool {
        let has_weights = || {
            document.has_final_weights()
                || document.letters().labels.iter().any(|label| label.weight.value() != 0.0)
        };
        document.machine().kind() == crate::Kind::Acceptor
            && (deterministic::counts_paths(document) || self.weights.push && has_weights())
    }

    pub(super) fn minimize_weighted(
        &mut self,
        input: &NamedAutomaton,
    ) -> Result<Minimization, Error> {
        let document = &input.document;
        let mut notes = Notes::new();
        let semiring = document.semiring().unwrap_or(Semiring::Tropical);
        let merged = self.smallest(document, semiring, &mut notes)?;
        warn_if_unpushed(&merged, &mut notes);
        let Merged { automaton, algorithm, iterations, .. } = merged;
        let mut small = automaton.into_document(document)?;
        if self.form == Form::Complete {
            match deterministic::of(&small) {
                Some(trim) => small = small.derive(self.completed(trim.clone())?),
                None => notes.no_effect(message!(
                    Setting::Complete,
                    " has no effect, since the result is not deterministic"
                )),
            }
        }
        Ok(Minimization {
            automaton: input.derived(small, notes),
            algorithm,
            strategy: None,
            iterations,
            images: Vec::new(),
        })
    }

    /// The smallest automaton that is found with the document's weights, and how it was found.
    pub(super) fn smallest(
        &mut self,
        document: &Document,
        semiring: Semiring,
        notes: &mut Notes,
    ) -> Result<Merged, Error> {
        let options = self.weights;
        let precision = if options.push { Some(self.precision(document)?) } else { None };
        let finish = |automaton: Weighted, this: &mut Self| match precision {
            Some(precision) => automaton.pushed(precision, this),
            None => automaton.merged(EXACT, this),
        };
        let mut automaton = Weighted::of(document, semiring)?;
        if automaton.is_deterministic() {
            return finish(automaton, self);
        }
        automaton.check_sums()?;
        if options.keep_epsilon && automaton.has_distinct_steps() {
            return finish(automaton, self);
        }
        // With weights as letters, the quick engines first take out most of the choices.
        if semiring == Semiring::Tropical && deterministic::of(document).is_none() {
            let mut minimizer = self.clone().push(false).form(Form::Trim);
            let letters = minimizer.minimize_letters(&document.clone().into())?;
            // That result has a new alphabet if it kept the empty word, but each name has its old number.
            automaton = Weighted::of(&letters.automaton().document, semiring)?;
        }
        let patience = if !automaton.may_not_determinize() {
            Patience::ToTheLimits
        } else if options.push {
            Patience::Trial
        } else {
            Patience::Glance
        };
        let letters = if options.keep_epsilon { Letters::PairsAndEpsilon } else { Letters::Pairs };
        let delta = precision.map_or(EXACT, |precision| precision.delta);
        let request = Request { letters, delta, patience, never_owed: None };
        let determinized = match self.determinized(&automaton, request) {
            Ok(delayed) => Some(finish(delayed.spelled_out(), self)?),
            Err(Failure::Other(error))
                if patience == Patience::ToTheLimits || error.kind() != ErrorKind::Limit =>
            {
                return Err(error);
            }
            Err(_) => None,
        };
        match determinized {
            Some(result) if patience != Patience::Glance => Ok(result),
            // Nobody asked for it, so it is kept only if it is no larger.
            Some(result) => {
                let letters = finish(automaton, self)?;
                if result.automaton.state_count() <= letters.automaton.state_count() {
                    return Ok(result);
                }
                notes.warn(STAY_LETTERS);
                Ok(letters)
            }
            None => {
                let advice = message!("; a larger ", Setting::StateLimit, " tries for longer");
                notes.warn(message!(STAY_LETTERS, advice));
                finish(automaton, self)
            }
        }
    }
}
