//! What a [`Minimizer`] does by name. Each call starts a context and hands it to the operation.

use super::Minimizer;
use crate::compare::nfas::Question;
use crate::format::{Notes, Syntax};
use crate::named::compare::{self, differences};
use crate::named::words::list;
use crate::named::{combine, determinize, explain, minimize, regular, run};
#[cfg(feature = "patterns")]
use crate::{ByteDfa, Lexer, Overlap, RuleSet, Verdict, rules};
use crate::{
    Comparison, Difference, Error, Minimization, NamedAutomaton, Operation, Response, Word, Words,
};
#[cfg(doc)]
use crate::{Form, format};
#[cfg(feature = "formats")]
use crate::{WriteOptions, format::Contents, format::ReadOptions, named::files};

/// # By name: options for weights and outputs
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
        self.options.weights.push = push;
        self
    }

    /// Asks for a result with at most one transition for each input letter, in minimizing and
    /// determinizing by name. Outputs and weights are delayed until they are certain, and an output
    /// of several letters is written along transitions that read nothing. Minimizing then
    /// [pushes](Self::push) and merges.
    ///
    /// ```
    /// use moore::{Minimizer, NamedAutomaton};
    ///
    /// let lexicon = NamedAutomaton::parse("0 1 a x\n1 3 b @0@\n0 2 a y\n2 3 c @0@\n3")?;
    /// let graph = Minimizer::new().sequential(true).minimize_named(&lexicon)?.into_automaton();
    /// assert!(graph.document().is_input_deterministic());
    /// assert_eq!(graph.run(["a", "c"])?.to_string(), "maps it to y");
    /// # Ok::<(), moore::Error>(())
    /// ```
    #[must_use]
    pub fn sequential(mut self, sequential: bool) -> Self {
        self.options.weights.sequential = sequential;
        self
    }

    /// Sets how close two weights must be to count as equal, in pushing and in comparing. It must be
    /// positive, and is [`DEFAULT_DELTA`](crate::DEFAULT_DELTA) unless set.
    #[must_use]
    pub fn delta(mut self, delta: f64) -> Self {
        self.options.weights.delta = delta;
        self
    }

    /// Keeps the moves on the empty word in minimizing by name, as if that were a letter.
    #[must_use]
    pub fn keep_epsilon(mut self, keep: bool) -> Self {
        self.options.weights.keep_epsilon = keep;
        self
    }
}

/// # By name: making automata
///
/// Needs the feature `formats`. A method fails as the one that it names does, and at any of the limits.
impl Minimizer {
    /// As [`format::read`], but it also reads a list of rules, whose lexer is made under this minimizer's limits.
    ///
    /// # Errors
    /// As `format::read`, and if a rule cannot be read or the lexer is past a limit.
    #[cfg(feature = "formats")]
    pub fn read(&mut self, bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
        files::load::read(&mut self.context(), bytes, options)
    }

    /// [`NamedAutomaton::minimize`], with this minimizer's options.
    ///
    /// A partial Walnut file with outputs 0 and 1 may be a sequence with gaps. Unless a form or a
    /// kind was chosen, its result is right both as that and as an acceptor.
    ///
    /// # Errors
    /// As [`minimize`](Self::minimize) and [`minimize_nfa`](Self::minimize_nfa), and if a sum of weights diverges.
    pub fn minimize_named(&mut self, input: &NamedAutomaton) -> Result<Minimization, Error> {
        minimize::minimize(&mut self.context(), input)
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
        minimize::minimize_tracking(&mut self.context(), input, merged_names)
    }

    /// [`NamedAutomaton::determinize`], with this minimizer's limits. [`Form::Complete`] keeps the empty set, as `∅`.
    pub fn determinize_named(&mut self, input: &NamedAutomaton) -> Result<NamedAutomaton, Error> {
        determinize::determinize(&mut self.context(), input)
    }

    /// [`NamedAutomaton::intersection`] and its like, with this minimizer's options.
    ///
    /// # Errors
    /// As those.
    pub fn combine_named(
        &mut self,
        operation: Operation,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<NamedAutomaton, Error> {
        combine::combine(&mut self.context(), operation, [left, right])
    }

    /// [`NamedAutomaton::complement`], with this minimizer's options.
    pub fn complement_named(&mut self, input: &NamedAutomaton) -> Result<NamedAutomaton, Error> {
        combine::complement(&mut self.context(), input)
    }

    /// [`NamedAutomaton::reversal`], with this minimizer's options.
    pub fn reversal_named(&mut self, input: &NamedAutomaton) -> Result<NamedAutomaton, Error> {
        regular::reversal(&mut self.context(), input)
    }

    /// [`NamedAutomaton::concatenation`], with this minimizer's options.
    pub fn concatenation_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<NamedAutomaton, Error> {
        regular::concatenation(&mut self.context(), [left, right])
    }

    /// [`NamedAutomaton::star`], with this minimizer's options.
    pub fn star_named(&mut self, input: &NamedAutomaton) -> Result<NamedAutomaton, Error> {
        regular::star(&mut self.context(), input)
    }

    /// [`NamedAutomaton::on_shared_letters`], with this minimizer's limits.
    pub fn on_shared_letters_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<[NamedAutomaton; 2], Error> {
        differences::on_shared_letters(&mut self.context(), [left, right])
    }
}

/// # By name: questions
///
/// Needs the feature `formats`. A method fails as the one that it names does, and at any of the limits.
impl Minimizer {
    /// [`NamedAutomaton::compare`], with this minimizer's limits.
    pub fn compare_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<Comparison, Error> {
        compare::compare(&mut self.context(), [left, right])
    }

    /// [`NamedAutomaton::differences`], with this minimizer's limits.
    pub fn differences_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
        most: usize,
    ) -> Result<Vec<Difference>, Error> {
        differences::differences(&mut self.context(), [left, right], most)
    }

    /// [`NamedAutomaton::word_outside`], with this minimizer's limits.
    pub fn word_outside_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<Option<Word>, Error> {
        compare::ask(&mut self.context(), Question::Inclusion, [left, right])
    }

    /// [`NamedAutomaton::shared_word`], with this minimizer's limits.
    pub fn shared_word_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<Option<Word>, Error> {
        compare::ask(&mut self.context(), Question::Disjointness, [left, right])
    }

    /// [`NamedAutomaton::run`], with this minimizer's limits.
    pub fn run_named(
        &mut self,
        input: &NamedAutomaton,
        word: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Response, Error> {
        run::run(input, word, &self.context().budget)
    }

    /// [`NamedAutomaton::is_empty`], with this minimizer's limits.
    pub fn is_empty_named(&mut self, input: &NamedAutomaton) -> Result<bool, Error> {
        run::is_empty(input, &self.context().budget)
    }

    /// [`NamedAutomaton::words`]. This minimizer's limits also hold for each call on the result.
    pub fn words_named(&mut self, input: &NamedAutomaton) -> Result<Words, Error> {
        list::words(&mut self.context(), input)
    }

    /// [`NamedAutomaton::separating_words`], with this minimizer's limits.
    pub fn separating_words_named(&mut self, input: &NamedAutomaton) -> Result<Vec<Word>, Error> {
        list::separating_words(&mut self.context(), input)
    }

    /// [`NamedAutomaton::language_key`], with this minimizer's limits.
    pub fn language_key_named(
        &mut self,
        input: &NamedAutomaton,
    ) -> Result<crate::LanguageKey, Error> {
        crate::named::key::language_key(&mut self.context(), input)
    }

    /// [`NamedAutomaton::explain`], with this minimizer's limits.
    pub fn explain_named(&mut self, input: &NamedAutomaton) -> Result<String, Error> {
        explain::explain(&mut self.context(), input)
    }

    /// [`NamedAutomaton::to_regex`], with this minimizer's limits. Notes on the pattern join `notes`.
    pub fn pattern_of(
        &mut self,
        input: &NamedAutomaton,
        syntax: Syntax,
        notes: &mut Vec<String>,
    ) -> Result<String, Error> {
        let mut own = Notes::new();
        let pattern =
            crate::patterns::write::pattern_of(&mut self.context(), input, syntax, &mut own)?;
        notes.extend_from_slice(own.texts());
        Ok(pattern)
    }
}

/// # Lists of rules, and tables over bytes
///
/// Needs the feature `regex`. A method fails as the one that it names does, and at any of the limits.
#[cfg(feature = "patterns")]
impl Minimizer {
    /// [`RuleSet::audit`], with this minimizer's limits. Those of states and memory hold for each rule.
    ///
    /// # Errors
    /// At the time limit, or when it is cancelled.
    pub fn audit_rules(&mut self, rules: &RuleSet) -> Result<Vec<Verdict>, Error> {
        rules::audit::audit(&self.context(), rules)
    }

    /// [`RuleSet::overlaps`], with this minimizer's limits.
    pub fn overlaps_of_rules(&mut self, rules: &RuleSet) -> Result<Vec<Overlap>, Error> {
        rules::overlaps::overlaps(&self.context(), rules)
    }

    /// [`NamedAutomaton::byte_dfa`], with this minimizer's limits.
    pub fn byte_dfa_named(&mut self, input: &NamedAutomaton) -> Result<ByteDfa, Error> {
        crate::ranges::byte_dfa::of_named(&mut self.context(), input)
    }

    /// [`Lexer::byte_dfa`], with this minimizer's limits.
    pub fn byte_dfa_of_lexer(&mut self, lexer: &Lexer) -> Result<ByteDfa, Error> {
        lexer.byte_dfa_within(&self.context().budget)
    }

    /// [`RuleSet::lexer`], with this minimizer's limits.
    pub fn lexer_of_rules(&mut self, rules: &RuleSet) -> Result<Lexer, Error> {
        rules::lexer::lexer(&mut self.context(), rules)
    }
}

#[cfg(feature = "formats")]
impl WriteOptions {
    /// Sets the limits for finding a pattern.
    pub fn limits(mut self, limits: Minimizer) -> Self {
        self.options = limits.options;
        self.limits = limits.limits;
        self
    }
}
