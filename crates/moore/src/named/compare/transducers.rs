//! Comparing transducers and weighted acceptors. They are called equivalent only by a proof, and
//! different only with an input word that has been run on both.

use automata_core::Letter;

use super::rivals::Rivals;
use super::{Comparison, aligned, both_deterministic, graph};
use crate::format::parts::NameId;
use crate::format::{Document, Notes, Semiring, Setting};
use crate::named::deterministic::{self, Deterministic};
use crate::named::refusal;
use crate::nfa::comparison::Question;
use crate::weighted::Weighted;
use crate::weighted::compare::{Outcome, walk};
use crate::{Error, ErrorKind, Minimizer, counterexample};
use automata_core::message;

/// What may well not decide anything gets this many subsets for each state, and this many more.
const SUBSETS_PER_STATE: usize = 1;
const SPARE_SUBSETS: usize = 100_000;

/// Whether two acceptors are more than sets of words.
pub(super) fn have_weights(documents: [&Document; 2]) -> bool {
    let has_log = documents.into_iter().any(deterministic::is_log);
    documents
        .iter()
        .any(|side| side.is_transducer() || has_log && deterministic::of(side).is_none())
        || has_log
            && documents
                .iter()
                .any(|side| side.semiring() == Some(Semiring::Tropical) || side.traits().lost_twins)
}

/// The result of something that was only worth a try.
fn attempt<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    result
        .map(Some)
        .or_else(|error| if error.kind() == ErrorKind::Limit { Ok(None) } else { Err(error) })
}

impl Minimizer {
    pub(super) fn compare_transducers(
        &mut self,
        documents: [&Document; 2],
    ) -> Result<Comparison, Error> {
        let second = documents[1].with_names_of(documents[0]);
        let documents = [documents[0], &*second];
        let (delta, named) = (self.checked_delta()?, documents.map(Document::semiring));
        let semirings =
            [0, 1].map(|side| named[side].or(named[1 - side]).unwrap_or(Semiring::Tropical));
        if semirings == [Semiring::Log; 2] && documents.iter().any(|side| side.traits().lost_twins)
        {
            let cause = message!(
                "one is in the log semiring, where repeated transitions add up, and the other \
                 was read without ",
                Setting::Semiring.with_choice(Semiring::Log)
            );
            return Err(refusal(ErrorKind::Ambiguous, cause));
        }
        let (rivals, budget) = (Rivals::new(documents, semirings, delta), self.budget());
        let automata =
            [Weighted::of(documents[0], semirings[0])?, Weighted::of(documents[1], semirings[1])?];
        let share_semiring = semirings[0] == semirings[1];
        let mut found = match walk(automata.each_ref(), delta, &budget)? {
            Outcome::Equivalent if share_semiring => {
                return automata[0].check_sums().map(|()| Comparison::Equivalent);
            }
            Outcome::Equivalent => None,
            Outcome::Suspects(words) => {
                rivals.on_suspects(&words, automata.iter().all(|side| side.is_deterministic(false)))
            }
        };
        let states = documents.iter().map(|side| side.machine().state_count()).sum::<usize>();
        let limit =
            self.state_limit.unwrap_or(usize::MAX).min(SUBSETS_PER_STATE * states + SPARE_SUBSETS);
        let mut bounded = self.clone().state_limit(limit);
        if found.is_none() && semirings == [Semiring::Tropical; 2] {
            let Some(word) = self.letter_difference(documents)? else {
                return Ok(Comparison::Equivalent);
            };
            found = rivals.on_names(
                word.iter().map(|letter| documents[0].letters().labels[letter.index()].input),
                false,
            );
        }
        if found.is_none() && share_semiring {
            // One side is often the other's minimal form, so that is looked for first.
            let mut pusher = bounded.clone().push(true).keep_epsilon(false);
            let mut smallest = [None, None];
            let larger = usize::from(automata[1].size() > automata[0].size());
            for side in [larger, 1 - larger] {
                let merged =
                    attempt(pusher.smallest(documents[side], semirings[side], &mut Notes::new()))?;
                smallest[side] = merged.map(|merged| merged.automaton);
                let Some(own) = &smallest[side] else { continue };
                for other in [&automata[1 - side]].into_iter().chain(&smallest[1 - side]) {
                    // Pushing has rounded each side by at most half of the tolerance.
                    match walk([own, other], delta, &budget)? {
                        Outcome::Equivalent => return Ok(Comparison::Equivalent),
                        Outcome::Suspects(words) => {
                            found = found.or_else(|| rivals.on_suspects(&words, false))
                        }
                    }
                }
                if found.is_some() {
                    break;
                }
            }
        }
        if found.is_none() {
            let names = documents[0].letters().names().len();
            let domains = automata
                .each_ref()
                .map(|side| side.domain(names, |name| rivals.is_silent(NameId(name))));
            let word = attempt(bounded.answer(Question::Equivalence, domains))?.flatten();
            found = word.and_then(|word| {
                rivals.in_one_domain(word.iter().map(|letter| NameId(letter.get())))
            });
        }
        let too_long =
            found.as_ref().map_or(usize::MAX, |difference| difference.word.letters().len());
        match rivals.on_short_words(too_long).or(found) {
            Some(difference) => Ok(Comparison::Different(difference)),
            None if share_semiring => Ok(Comparison::Undecided),
            None => Err(refusal(
                ErrorKind::Invalid,
                format!("their semirings differ: {} and {}", semirings[0], semirings[1]),
            )),
        }
    }

    /// A word of whole letters, with their weights and outputs, that tells them apart.
    fn letter_difference(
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
