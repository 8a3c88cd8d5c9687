//! Comparing transducers and weighted acceptors. They are called equivalent only by a proof, and
//! different only with an input word that has been run on both.

use std::borrow::Cow;
use std::cell::OnceCell;

use automata_core::{Letter, message};

use super::witnesses::{Margin, WitnessSearch};
use super::{Comparison, Difference, both_deterministic, graph};
use crate::compare::nfas::{self, Question};
use crate::context::Context;
use crate::format::parts::{Letters, NameId, Seam, align_if_needed};
use crate::format::{Document, Notes, Semiring, Setting};
use crate::named::deterministic::Deterministic;
use crate::named::minimize::{sequential, weights};
use crate::transducer::walk::{Outcome, walk};
use crate::transducer::{Failure, Weighted};
use crate::{Error, ErrorKind, counterexample};

/// Comparing the input words may well not decide anything. It gets a subset for each state, and this many more.
const SPARE_SUBSETS: usize = 100_000;

/// The result of something that was only worth a try.
fn attempt<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        result => result.map(Some),
    }
}

/// Two transducers over one alphabet. Each method is a way to compare them, and may give no answer.
struct TransducerPair<'a> {
    documents: [&'a Document; 2],
    automata: [Weighted; 2],
    search: WitnessSearch<'a>,
    delta: f64,
    /// A word whose weights are just beyond the tolerance. It counts unless they turn out to be within it on every transition.
    close_call: OnceCell<Difference>,
}

type Answer = Result<Option<Comparison>, Error>;

pub(super) fn compare(
    context: &mut Context<'_>,
    documents: [&Document; 2],
) -> Result<Comparison, Error> {
    let second = documents[1].with_letters(Letters::NumberedAs(documents[0]))?;
    let documents = [documents[0], &*second];
    let semirings = semirings(documents)?;
    let delta = context.options.weights.checked_delta()?;
    let automata =
        [Weighted::of(documents[0], semirings[0])?, Weighted::of(documents[1], semirings[1])?];
    let pair = TransducerPair {
        documents,
        automata,
        search: WitnessSearch::new(documents, semirings, delta, context.budget.clone()),
        delta,
        close_call: OnceCell::new(),
    };

    let share_semiring = semirings[0] == semirings[1];
    let found = match pair.first_answer(share_semiring, context)? {
        Some(Comparison::Different(difference)) => Some(difference),
        Some(answer) => return Ok(answer),
        None => None,
    };
    let too_long = found.as_ref().map_or(usize::MAX, |difference| difference.word.letters().len());
    if let Some(difference) = pair.search.among_short_words(too_long).or(found) {
        return Ok(Comparison::Different(difference));
    }
    // The search for a witness gives up in silence.
    context.budget.stop.check()?;
    if !share_semiring {
        return Err(Error::new(
            ErrorKind::Invalid,
            format!("their semirings differ: {} and {}", semirings[0], semirings[1]),
        ));
    }
    Ok(Comparison::Undecided)
}

/// A word of whole letters, with their weights and outputs, that tells them apart.
pub(super) fn letter_difference(
    context: &mut Context<'_>,
    documents: [&Document; 2],
) -> Result<Option<Vec<Letter>>, Error> {
    if !documents.into_iter().any(Document::has_final_weights)
        && both_deterministic(documents).is_none()
    {
        return nfas::answer(Question::Equivalence, documents.map(graph), &context.budget);
    }
    let [left, right] = documents.map(|document| Deterministic::new(context, document));
    let sides = [left?, right?];
    let sides = align_if_needed(sides.each_ref().map(|side| Cow::Borrowed(&*side.document)))?;
    let automata = both_deterministic(sides.each_ref().map(|side| &**side))
        .expect("both have been determinized");
    counterexample(automata[0], automata[1])
}

/// A way to prove or to refute that two transducers in one semiring are equivalent.
#[derive(Clone, Copy)]
enum Proof {
    WholeLetters,
    Smallest,
    Sequential,
}

const USUAL_ORDER: [Proof; 3] = [Proof::WholeLetters, Proof::Smallest, Proof::Sequential];

/// If one side is sequential, the other has most likely been made into it.
const SEQUENTIAL_FIRST: [Proof; 3] = [Proof::Sequential, Proof::WholeLetters, Proof::Smallest];

/// A file that names no semiring has the other's.
fn semirings(documents: [&Document; 2]) -> Result<[Semiring; 2], Error> {
    let named = documents.map(Document::semiring);
    let semirings =
        [0, 1].map(|side| named[side].or(named[1 - side]).unwrap_or(Semiring::Tropical));
    if semirings == [Semiring::Log; 2] && documents.iter().any(|side| side.conventions().lost_twins)
    {
        let fact = "one is in the log semiring, where repeated transitions add up, and the other \
                    was read without ";
        return Err(Error::new(
            ErrorKind::Ambiguous,
            message!(fact, Setting::Semiring.with_choice(Semiring::Log)),
        ));
    }
    Ok(semirings)
}

impl TransducerPair<'_> {
    /// Tries each way in turn, the likeliest first.
    fn first_answer(&self, share_semiring: bool, context: &mut Context<'_>) -> Answer {
        let mut answer = self.as_they_are(context)?.or_else(|| self.close_answer());
        if share_semiring {
            let has_sequential = answer.is_none()
                && self.documents[0].letters().has_pairs()
                && self.automata.iter().any(Weighted::is_sequential);
            for proof in if has_sequential { SEQUENTIAL_FIRST } else { USUAL_ORDER } {
                answer = match proof {
                    _ if answer.is_some() => break,
                    Proof::WholeLetters => self.by_whole_letters(context)?,
                    Proof::Smallest => self.as_smallest(context)?,
                    Proof::Sequential => self.as_sequential(context)?,
                };
            }
        } else {
            answer.take_if(|answer| *answer == Comparison::Equivalent);
        }
        match answer.or_else(|| self.close_answer()) {
            None => self.by_domains(context),
            known => Ok(known),
        }
    }

    fn close_answer(&self) -> Option<Comparison> {
        self.close_call.get().cloned().map(Comparison::Different)
    }

    fn walk(&self, automata: [&Weighted; 2], context: &Context<'_>) -> Answer {
        let words = match walk(automata, self.delta, &context.budget)? {
            Outcome::Equivalent => return Ok(Some(Comparison::Equivalent)),
            Outcome::Suspects(words) => words,
        };
        let found = self.search.among(&words, Margin::EachLetter);
        if found.is_none()
            && automata.iter().all(|side| side.is_sequential())
            && let Some(difference) = self.search.among(&words, Margin::Once)
        {
            self.close_call.get_or_init(|| difference);
        }
        Ok(found.map(Comparison::Different))
    }

    fn as_they_are(&self, context: &Context<'_>) -> Answer {
        let answer = self.walk(self.automata.each_ref(), context)?;
        if answer == Some(Comparison::Equivalent) {
            self.automata[0].check_sums()?;
        }
        Ok(answer)
    }

    fn as_sequential(&self, context: &mut Context<'_>) -> Answer {
        let mut made = [None, None];
        for (own, made) in
            self.automata.iter().zip(&mut made).filter(|(own, _)| !own.is_sequential())
        {
            match sequential::on_trial(context, own, self.documents[0]) {
                Ok(sequential) => *made = Some(sequential),
                Err(Failure::TwoOutputs(word)) => {
                    return Ok(self
                        .search
                        .among(&[word], Margin::EachLetter)
                        .map(Comparison::Different));
                }
                Err(Failure::Other(error)) if error.kind() == ErrorKind::Stopped => {
                    return Err(error);
                }
                Err(_) => return Ok(None),
            }
        }
        if made.iter().all(Option::is_none) {
            return Ok(None);
        }
        self.walk([0, 1].map(|side| made[side].as_ref().unwrap_or(&self.automata[side])), context)
    }

    /// In the tropical semiring, two with the same sequences of labels are equivalent.
    fn by_whole_letters(&self, context: &mut Context<'_>) -> Answer {
        if self.automata[0].semiring != Semiring::Tropical {
            return Ok(None);
        }
        let letters = match attempt(letter_difference(context, self.documents))? {
            None => return Ok(None),
            Some(None) => return Ok(Some(Comparison::Equivalent)),
            Some(Some(letters)) => letters,
        };
        let word = letters
            .iter()
            .map(|letter| self.documents[0].letters().labels[letter.index()].input.0)
            .collect();
        Ok(self.search.among(&[word], Margin::EachLetter).map(Comparison::Different))
    }

    /// One side is often the other's minimal form, so that is looked for first.
    fn as_smallest(&self, context: &mut Context<'_>) -> Answer {
        let context = &mut context.with(|options| {
            options.weights.push = true;
            options.weights.keep_epsilon = false;
        });
        let mut smallest = [None, None];
        let larger = usize::from(self.automata[1].size() > self.automata[0].size());
        for side in [larger, 1 - larger] {
            let merged = attempt(weights::smallest(
                context,
                self.documents[side],
                self.automata[side].semiring,
                &mut Notes::new(),
            ))?;
            smallest[side] = merged.map(|merged| merged.automaton);
            let Some(own) = &smallest[side] else { continue };
            for other in [&self.automata[1 - side]].into_iter().chain(&smallest[1 - side]) {
                // Pushing has rounded each side by at most half of the tolerance.
                if let Some(answer) = self.walk([own, other], context)? {
                    return Ok(Some(answer));
                }
            }
        }
        Ok(None)
    }

    /// Looks for a word that only one of them accepts.
    fn by_domains(&self, context: &Context<'_>) -> Answer {
        let names = self.documents[0].letters().names().len();
        let domains = self
            .automata
            .each_ref()
            .map(|side| side.domain(names, |name| self.search.is_silent(NameId(name))));
        let states: usize = self.automata.iter().map(Weighted::state_count).sum();
        let budget = context.budget.with_states_up_to(states + SPARE_SUBSETS);
        let Some(letters) =
            attempt(nfas::answer(Question::Equivalence, domains, &budget))?.flatten()
        else {
            return Ok(None);
        };
        let word = letters.into_iter().map(Letter::get).collect();
        Ok(self.search.among(&[word], Margin::EachLetter).map(Comparison::Different))
    }
}
