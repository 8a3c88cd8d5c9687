//! Which rules can never be the first to match.
//!
//! The union of all earlier rules may be far too large. So each rule keeps a *cover*, a set of earlier
//! rules that starts empty. We find a shortest word of the rule that the cover lacks, and run the
//! earlier rules on it. If none matches, the rule is live. Otherwise a small one that does joins the
//! cover, and we go on. If there is no such word, the rule is dead.
//!
//! All open rules take each step together. So a rule runs on many words at a time, and threads have
//! no effect on the result.

use super::runner::Runner;
use super::set_nfa::SetNfa;
use super::{Reading, RuleId, RuleSet};
use crate::compare::nfas::{self, Question};
use crate::context::Context;
use crate::format::parts::{SharedAlphabet, SymbolicNfa};
use crate::patterns::questions::graph;
use crate::work::budget::Budget;
use crate::work::threads::Threads;
use crate::{DEFAULT_STATE_LIMIT, Error, ErrorKind};

/// Questions that run side by side get this part of the memory each. One that needs more is asked again alone.
const MEMORY_SHARES: usize = 32;

/// A rule may join a cover if it is at most this many times as large as the smallest that could, or
/// has at most so many states and transitions.
const SIZE_SLACK: usize = 4;
const SMALL_RULE: usize = 200;

/// What is known of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Verdict {
    /// It is the first to match a word.
    Live {
        /// Such a word.
        word: String,
        /// The earlier rules that could not be read, and so might match the word too.
        unless: Vec<RuleId>,
    },
    /// Earlier rules match all its words.
    Dead {
        /// Such rules, of which none can be left out. There are none if it matches no word at all.
        covered_by: Vec<RuleId>,
    },
    /// It is dead, since an earlier rule matches just the same words.
    Duplicate {
        /// The first such rule.
        of: RuleId,
    },
    /// It could not be read, or met a limit.
    Undecided {
        /// Why. Serializing keeps its kind and its text.
        #[cfg_attr(feature = "serde", serde(with = "super::serialize::error"))]
        cause: Error,
    },
}

/// A rule whose verdict is open.
struct Case {
    rule: RuleId,
    cover: Vec<RuleId>,
    /// The earlier rules that match its shortest word, and have none shorter: it may duplicate one.
    twins: Vec<RuleId>,
}

enum Step {
    Try(String),
    Settled(Verdict),
}

/// A word of a rule's that its cover lacks, and the earlier rules that match it.
struct Trial {
    case: Case,
    word: String,
    matches: Vec<RuleId>,
}

struct Auditor<'a> {
    rules: &'a RuleSet,
    budget: &'a Budget<'a>,
    threads: Threads,
    universal: SetNfa,
    /// For each rule, the length of its shortest word.
    shortest: Vec<Option<usize>>,
    verdicts: Vec<Option<Verdict>>,
}

pub(crate) fn audit(context: &Context<'_>, rules: &RuleSet) -> Result<Vec<Verdict>, Error> {
    let count = rules.iter().len();
    let auditor = Auditor {
        rules,
        budget: &context.budget,
        threads: Threads::for_jobs(!context.options.is_single_threaded, count),
        universal: SetNfa::universal(),
        shortest: vec![None; count],
        verdicts: vec![None; count],
    };
    auditor.run()
}

impl Auditor<'_> {
    fn run(mut self) -> Result<Vec<Verdict>, Error> {
        let mut open: Vec<Case> = self
            .rules
            .iter()
            .map(|(rule, _)| Case { rule, cover: Vec::new(), twins: Vec::new() })
            .collect();
        while !open.is_empty() {
            let mut trials = self.find_words(open)?;
            self.run_earlier_rules(&mut trials)?;
            open = trials.into_iter().filter_map(|trial| self.judge(trial)).collect();
        }
        Ok(self.verdicts.into_iter().flatten().collect())
    }

    fn settle(&mut self, rule: RuleId, verdict: Verdict) {
        self.verdicts[rule.0] = Some(verdict);
        self.budget.report_rule();
    }

    /// Settles the cases that have no next word.
    fn find_words(&mut self, open: Vec<Case>) -> Result<Vec<Trial>, Error> {
        let share = self.budget.with_bytes_up_to(self.budget.memory_limit() / MEMORY_SHARES);
        let mut steps = self.threads.map(open.iter(), |case| self.step(case, &share));
        for (step, case) in steps.iter_mut().zip(&open) {
            if step.as_ref().is_err_and(|error| error.memory_limit().is_some()) {
                *step = self.step(case, self.budget);
            }
        }
        let mut trials = Vec::new();
        for (step, case) in steps.into_iter().zip(open) {
            match step {
                Ok(Step::Try(word)) => {
                    self.shortest[case.rule.0].get_or_insert(word.chars().count());
                    trials.push(Trial { case, word, matches: Vec::new() });
                }
                Ok(Step::Settled(verdict)) => self.settle(case.rule, verdict),
                Err(error) if error.kind() == ErrorKind::Stopped => return Err(error),
                Err(cause) => self.settle(case.rule, Verdict::Undecided { cause }),
            }
        }
        Ok(trials)
    }

    fn step(&self, case: &Case, budget: &Budget<'_>) -> Result<Step, Error> {
        if let Some(word) = self.word_outside(case.rule, &case.cover, budget)? {
            return Ok(Step::Try(word));
        }
        if let Some(twin) = self.equal_twin(case, budget)? {
            return Ok(Step::Settled(Verdict::Duplicate { of: twin }));
        }
        // The last to join matches a word that the others do not.
        let mut cover = case.cover.clone();
        for index in (0..cover.len().saturating_sub(1)).rev() {
            let member = cover.remove(index);
            if self.word_outside(case.rule, &cover, budget)?.is_some() {
                cover.insert(index, member);
            }
        }
        cover.sort_unstable();
        Ok(Step::Settled(Verdict::Dead { covered_by: cover }))
    }

    /// The first twin with the rule's language. A word that tells one twin from the rule mostly tells
    /// many, and running it on those is far cheaper than comparing them.
    fn equal_twin(&self, case: &Case, budget: &Budget<'_>) -> Result<Option<RuleId>, Error> {
        let mut matched: Vec<String> = Vec::new();
        let mut unmatched: Vec<String> = Vec::new();
        for &twin in &case.twins {
            if !matched.is_empty() || !unmatched.is_empty() {
                let mut runner = Runner::new(&self.rules[twin]).map_err(Error::clone)?;
                let agrees = unmatched.iter().all(|word| !runner.is_match(word))
                    && matched.iter().all(|word| runner.is_match(word));
                if !agrees {
                    continue;
                }
            }
            if let Some(word) = self.word_outside(twin, &[case.rule], budget)? {
                unmatched.push(word);
                continue;
            }
            if case.cover != [twin]
                && let Some(word) = self.word_outside(case.rule, &[twin], budget)?
            {
                matched.push(word);
                continue;
            }
            return Ok(Some(twin));
        }
        Ok(None)
    }

    /// A shortest word that a rule matches, and none of some others does.
    fn word_outside(
        &self,
        rule: RuleId,
        others: &[RuleId],
        budget: &Budget<'_>,
    ) -> Result<Option<String>, Error> {
        budget.stop.check()?;
        if let (Some(nfa), []) = (self.rules[rule].nfa(), others) {
            return nfa.shared_word(&self.universal, budget);
        }
        let mut nfas: Vec<&SymbolicNfa> =
            vec![self.rules[rule].symbolic_nfa().map_err(Error::clone)?];
        for &other in others {
            let context = || format!("rule {other} matches some of its words, and ");
            nfas.push(
                self.rules[other]
                    .symbolic_nfa()
                    .map_err(|cause| cause.clone().within(&context()))?,
            );
        }
        if nfas[1..].iter().any(|other| other.is_same(nfas[0])) {
            return Ok(None);
        }
        let shared_alphabet = SharedAlphabet::of(&nfas).ok_or_else(too_many_transitions)?;
        let mut cover = graph(&shared_alphabet, &nfas, 1..nfas.len());
        for output in &mut cover.outputs {
            *output = u32::from(*output != 0);
        }
        let graphs = [graph(&shared_alphabet, &nfas, 0..1), cover];
        let limit = budget.states_or(DEFAULT_STATE_LIMIT);
        let word = nfas::over_classes(Question::Inclusion, graphs, limit, budget)?;
        Ok(word.map(|letters| {
            letters.iter().map(|&letter| shared_alphabet.examples[letter as usize]).collect()
        }))
    }

    /// The trials are in the order of their rules.
    fn run_earlier_rules(&self, trials: &mut [Trial]) -> Result<(), Error> {
        let stop = &self.budget.stop;
        let Some(last) = trials.last().map(|trial| trial.case.rule) else { return Ok(()) };
        let matched = self.threads.map(self.rules.iter().take(last.0), |(id, rule)| {
            if stop.is_due() {
                return Vec::new();
            }
            let Ok(mut runner) = Runner::new(rule) else { return Vec::new() };
            let later = trials.partition_point(|trial| trial.case.rule <= id)..trials.len();
            later.filter(|&index| runner.is_match(&trials[index].word)).collect()
        });
        stop.check()?;
        for (rule, indices) in matched.into_iter().enumerate() {
            for index in indices {
                trials[index].matches.push(RuleId(rule));
            }
        }
        Ok(())
    }

    /// The first of some matching rules that is about as small as any. Every later question pays for its size.
    fn next_member(&self, matches: &[RuleId]) -> Option<RuleId> {
        let size =
            |&rule: &RuleId| self.rules[rule].nfa().map_or(usize::MAX, |nfa| nfa.graph.size());
        let most = matches.iter().map(size).min()?.saturating_mul(SIZE_SLACK).max(SMALL_RULE);
        matches.iter().copied().find(|rule| size(rule) <= most)
    }

    /// Returns the case, unless the trial shows that its rule is live.
    fn judge(&mut self, Trial { mut case, word, matches }: Trial) -> Option<Case> {
        let Some(next) = self.next_member(&matches) else {
            let earlier = self.rules.iter().take(case.rule.0);
            let unless = earlier
                .filter(|(_, rule)| matches!(rule.reading, Reading::Unread(_)))
                .map(|(id, _)| id)
                .collect();
            self.settle(case.rule, Verdict::Live { word, unless });
            return None;
        };
        if case.cover.is_empty() {
            case.twins = matches
                .into_iter()
                .filter(|rule| self.shortest[rule.0] == self.shortest[case.rule.0])
                .collect();
        } else {
            case.twins.retain(|twin| matches.binary_search(twin).is_ok());
        }
        case.cover.push(next);
        Some(case)
    }
}

pub(super) fn too_many_transitions() -> Error {
    Error::new(
        ErrorKind::Limit,
        "over the sets of characters of all these rules, the transitions are too many",
    )
}
