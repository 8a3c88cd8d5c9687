//! Minimizing where weights are numbers: pushed, or added up in the log semiring.

use super::{Minimization, NamedAutomaton, deterministic, refusal};
use crate::format::{Document, Notes, Semiring, Setting};
use crate::weighted::{Effort, Merged, Weighted};
use crate::{DEFAULT_STATE_LIMIT, Error, ErrorKind, Form, Minimizer};
use automata_core::message;

/// Without pushing, only weights this close are equal: they differ by the rounding of their sums.
const EXACT: f64 = 1e-9;

const STAY_LETTERS: &str = "determinizing with weights might not end, as they lie on a cycle, so they stay letters: each word keeps its weight, but the result is not deterministic and may not be minimal";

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
        let cause = || {
            refusal(
                ErrorKind::Invalid,
                message!(Setting::Delta, format!(" must be a positive number, not {delta}")),
            )
        };
        (delta > 0.0 && delta.is_finite()).then_some(delta.max(EXACT)).ok_or_else(cause)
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
        let Merged { automaton, algorithm, iterations } =
            self.smallest(document, semiring, &mut notes)?;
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
        let (options, budget) = (self.weights, self.budget());
        let delta = if options.push { self.checked_delta()? } else { EXACT };
        let finish = |automaton: Weighted, this: &mut Self| {
            if options.push { automaton.pushed(delta, this) } else { automaton.merged(delta, this) }
        };
        let mut automaton = Weighted::of(document, semiring)?;
        if automaton.is_deterministic(false) {
            return finish(automaton, self);
        }
        automaton.check_sums()?;
        if automaton.is_deterministic(options.keep_epsilon) {
            return finish(automaton, self);
        }
        // With weights as letters, the quick engines first take out most of the choices.
        if semiring == Semiring::Tropical && deterministic::of(document).is_none() {
            let letters = self
                .clone()
                .push(false)
                .form(Form::Trim)
                .minimize_letters(&document.clone().into())?;
            // That result has a new alphabet if it kept the empty word, but each name has its old number.
            automaton = Weighted::of(&letters.automaton().document, semiring)?;
        }
        let state_limit = self.state_limit.unwrap_or(DEFAULT_STATE_LIMIT);
        let effort =
            Effort { delta, epsilon_is_letter: options.keep_epsilon, state_limit, budget: &budget };
        let is_trial = automaton.may_not_determinize();
        let determinized = automaton
            .determinized(effort, is_trial)?
            .map(|automaton| finish(automaton, self))
            .transpose()?;
        match determinized {
            Some(result) if !is_trial => Ok(result),
            _ => {
                let letters = finish(automaton, self)?;
                let smaller = determinized.filter(|result| {
                    result.automaton.state_count() <= letters.automaton.state_count()
                });
                if smaller.is_none() {
                    notes.warn(STAY_LETTERS);
                }
                Ok(smaller.unwrap_or(letters))
            }
        }
    }
}
