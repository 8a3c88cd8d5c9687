//! Comparing transducers and weighted acceptors. They are called equivalent only by a proof, and
//! different only with an input word that has been run on both.

use std::cell::OnceCell;

use automata_core::{Letter, message};

use super::witnesses::{Margin, WitnessSearch};
use super::{Comparison, Difference, aligned, both_deterministic, graph};
use crate::compare::nfas::Question;
use crate::format::parts::NameId;
use crate::format::{Document, Notes, Semiring, Setting};
use crate::named::deterministic::{self, Deterministic};
use crate::named::refusal;
use crate::weighted::compare::{Outcome, walk};
use crate::weighted::{Failure, Weighted};
use crate::{Error, ErrorKind, Minimizer, counterexample};

/// Comparing the input words may well not decide anything. It gets a subset for each state, and this many more.
const SPARE_SUBSETS: usize = 100_000;

/// Whether two acceptors are more than sets of words.
pub(super) fn have_weights(documents: [&Document; 2]) -> bool {
    let has_log = documents.into_iter().any(deterministic::is_log);
    let counts_paths = |side: &Document| {
        deterministic::of(side).is_none()
            || side.semiring() == Some(Semiring::Tropical)
            || side.conventions().lost_twins
    };
    documents.into_iter().any(|side| side.is_transducer() || has_log && counts_paths(side))
}

/// The result of something that was only worth a try.
fn attempt<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        result => result.map(Some),
    }
}

/// Two transducers over one alphabet. Each method is a way to compare them, and may give no answer.
struct Pair<'a> {
    documents: [&'a Document; 2],
    automata: [Weighted; 2],
    search: WitnessSearch<'a>,
    delta: f64,
    /// A word whose weights are just beyond the tolerance. It counts unless they turn out to be within it on every transition.
    close_call: OnceCell<Difference>,
}

type Answer = Result<Option<Comparison>, Error>;

impl Minimizer {
    pub(super) fn compare_transducers(
        &mut self,
        documents: [&Document; 2],
    ) -> Result<Comparison, Error> {
        let second = documents[1].with_names_of(documents[0]);
        let documents = [documents[0], &*second];
        let semirings = semirings(documents)?;
        let delta = self.checked_delta()?;
        let automata =
            [Weighted::of(documents[0], semirings[0])?, Weighted::of(documents[1], semirings[1])?];
        let pair = Pair {
            documents,
            automata,
            search: WitnessSearch::new(documents, semirings, delta),
            delta,
            close_call: OnceCell::new(),
        };

        let share_semiring = semirings[0] == semirings[1];
        let found = match pair.first_answer(share_semiring, self)? {
            Some(Comparison::Different(difference)) => Some(difference),
            Some(answer) => return Ok(answer),
            None => None,
        };
        let too_long =
            found.as_ref().map_or(usize::MAX, |difference| difference.word.letters().len());
        if let Some(difference) = pair.search.among_short_words(too_long).or(found) {
            return Ok(Comparison::Different(difference));
        }
        if !share_semiring {
            return Err(refusal(
                ErrorKind::Invalid,
                format!("their semirings differ: {} and {}", semirings[0], semirings[1]),
            ));
        }
        Ok(Comparison::Undecided)
    }

    /// A word of whole letters, with their weights and outputs, that tells them apart.
    pub(super) fn letter_difference(
        &mut self,
        documents: [&Document; 2],
    ) -> Result<Option<Vec<Letter>>, Error> {
        if !documents.into_iter().any(Document::has_final_weights)
            && both_deterministic(documents).is_none()
        {
            return self.answer(Question::Equivalence, documents.map(graph));
        }
        let [left, right] =
            documents.map(|document| Deterministic::new(document, self, &mut Notes::new()));
        let sides = [left?, right?];
        let sides = aligned(sides.each_ref().map(|side| &*side.document))?;
        let automata = both_deterministic(sides.each_ref().map(|side| &**side))
            .expect("both have been determinized");
        counterexample(automata[0], automata[1])
    }
}

/// A file that names no semiring has the other's.
fn semirings(documents: [&Document; 2]) -> Result<[Semiring; 2], Error> {
    let named = documents.map(Document::semiring);
    let semirings =
        [0, 1].map(|side| named[side].or(named[1 - side]).unwrap_or(Semiring::Tropical));
    if semirings == [Semiring::Log; 2] && documents.iter().any(|side| side.conventions().lost_twins)
    {
        let fact = "one is in the log semiring, where repeated transitions add up, and the other \
                    was read without ";
        return Err(refusal(
            ErrorKind::Ambiguous,
            message!(fact, Setting::Semiring.with_choice(Semiring::Log)),
        ));
    }
    Ok(semirings)
}

impl Pair<'_> {
    /// Tries each way in turn, the likeliest first.
    fn first_answer(&self, share_semiring: bool, minimizer: &mut Minimizer) -> Answer {
        let mut answer = self.as_they_are(minimizer)?.or_else(|| self.close_answer());
        if share_semiring {
            let mut ways: [fn(&Self, &mut Minimizer) -> Answer; 3] =
                [Self::by_whole_letters, Self::as_smallest, Self::as_sequential];
            if answer.is_none()
                && self.documents[0].letters().has_pairs()
                && self.automata.iter().any(Weighted::is_sequential)
            {
                ways.rotate_right(1);
            }
            for way in ways {
                if answer.is_none() {
                    answer = way(self, minimizer)?;
                }
            }
        } else {
            answer.take_if(|answer| *answer == Comparison::Equivalent);
        }
        match answer.or_else(|| self.close_answer()) {
            None => self.by_domains(minimizer),
            known => Ok(known),
        }
    }

    fn close_answer(&self) -> Option<Comparison> {
        self.close_call.get().cloned().map(Comparison::Different)
    }

    fn walk(&self, automata: [&Weighted; 2], minimizer: &Minimizer) -> Answer {
        let words = match walk(automata, self.delta, &minimizer.budget())? {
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

    fn as_they_are(&self, minimizer: &Minimizer) -> Answer {
        let answer = self.walk(self.automata.each_ref(), minimizer)?;
        if answer == Some(Comparison::Equivalent) {
            self.automata[0].check_sums()?;
        }
        Ok(answer)
    }

    fn as_sequential(&self, minimizer: &mut Minimizer) -> Answer {
        let mut made = [None, None];
        for (own, made) in
            self.automata.iter().zip(&mut made).filter(|(own, _)| !own.is_sequential())
        {
            match minimizer.sequential_on_trial(own, self.documents[0]) {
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
        self.walk([0, 1].map(|side| made[side].as_ref().unwrap_or(&self.automata[side])), minimizer)
    }

    /// In the tropical semiring, two with the same sequences of labels are equivalent.
    fn by_whole_letters(&self, minimizer: &mut Minimizer) -> Answer {
        if self.automata[0].semiring != Semiring::Tropical {
            return Ok(None);
        }
        let letters = match attempt(minimizer.letter_difference(self.documents))? {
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
    fn as_smallest(&self, minimizer: &mut Minimizer) -> Answer {
        let mut pusher = minimizer.clone().push(true).keep_epsilon(false);
        let mut smallest = [None, None];
        let larger = usize::from(self.automata[1].size() > self.automata[0].size());
        for side in [larger, 1 - larger] {
            let merged = attempt(pusher.smallest(
                self.documents[side],
                self.automata[side].semiring,
                &mut Notes::new(),
            ))?;
            smallest[side] = merged.map(|merged| merged.automaton);
            let Some(own) = &smallest[side] else { continue };
            for other in [&self.automata[1 - side]].into_iter().chain(&smallest[1 - side]) {
                // Pushing has rounded each side by at most half of the tolerance.
                if let Some(answer) = self.walk([own, other], minimizer)? {
                    return Ok(Some(answer));
                }
            }
        }
        Ok(None)
    }

    /// Looks for a word that only one of them accepts.
    fn by_domains(&self, minimizer: &Minimizer) -> Answer {
        let names = self.documents[0].letters().names().len();
        let domains = self
            .automata
            .each_ref()
            .map(|side| side.domain(names, |name| self.search.is_silent(NameId(name))));
        let states: usize = self.automata.iter().map(Weighted::state_count).sum();
        let limit = minimizer.state_limit.unwrap_or(usize::MAX).min(states + SPARE_SUBSETS);
        let Some(letters) =
            attempt(minimizer.clone().state_limit(limit).answer(Question::Equivalence, domains))?
                .flatten()
        else {
            return Ok(None);
        };
        let word = letters.into_iter().map(Letter::get).collect();
        Ok(self.search.among(&[word], Margin::EachLetter).map(Comparison::Different))
    }
}
