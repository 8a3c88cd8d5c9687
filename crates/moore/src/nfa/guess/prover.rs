//! The hard half of a proof: that the NFA accepts all that a guess does.

use automata_core::Automaton;

use super::{Board, Posting, product};
use crate::Error;
use crate::nfa::graph::Graph;
use crate::nfa::inclusion::{Inclusion, Order};
use crate::nfa::side::{Direction, Side};
use crate::work::meter::{Meter, unless};

/// Settles the board's guesses by reading words in one direction. Either can take exponentially
/// longer than the other.
#[derive(Clone, Copy)]
pub(in crate::nfa) struct Prover<'a> {
    pub(in crate::nfa) side: &'a Side<'a>,
    pub(in crate::nfa) board: &'a Board,
    /// The most sets to visit in one proof.
    pub(in crate::nfa) limit: usize,
}

impl Prover<'_> {
    /// The first guess that is right, or `None` if the learner stops before it.
    pub(in crate::nfa) async fn run(self, meter: &Meter) -> Result<Option<Automaton>, Error> {
        let Self { side, board, .. } = self;
        let next = || board.open_posting().map(Some).or(board.is_closed().then_some(None));
        while let Some(posting) = meter.wait_for(next).await {
            let had_simulation = side.simulated().is_some();
            let is_stale = || {
                posting.refutation.get().is_some() || had_simulation != side.simulated().is_some()
            };
            match unless(is_stale, self.accepted_words(&posting, meter)).await.transpose()? {
                Some(words) if words.is_empty() => return Ok(Some(posting.automaton.clone())),
                Some(words) => _ = posting.refutation.set(words),
                None => {}
            }
        }
        Ok(None)
    }

    /// Words that the guess accepts and the NFA rejects.
    async fn accepted_words(
        &self,
        posting: &Posting,
        meter: &Meter,
    ) -> Result<Vec<Vec<u32>>, Error> {
        let (right, dominance) = self.side.best();
        let guess = Graph::of_automaton(&posting.automaton);
        let mut claim = meter.claim();
        claim.hold(2 * guess.bytes() + right.bytes()).await;
        meter.spend(20 * guess.size()).await;
        let order = Order::SmallestFirst;
        let limit = self.limit;
        let along = Inclusion { left: &guess, right, dominance, relevant: None, order, limit };
        if self.side.direction == Direction::Forward {
            return along.counterexamples(posting.harvest, meter).await;
        }
        let simulated = self.side.simulated().map(|simulated| simulated.graph.reversed());
        let forward = simulated.as_ref().unwrap_or(self.side.opposite);
        let beside =
            product::search(forward, &posting.automaton, posting.harvest, meter).await.beside;
        claim.hold(2 * guess.bytes() + right.bytes() + 8 * beside.words.len()).await;
        let left = guess.reversed();
        let against = Inclusion { left: &left, relevant: Some(&beside), ..along };
        let mut words = against.counterexamples(posting.harvest, meter).await?;
        for word in words.iter_mut() {
            word.reverse();
        }
        Ok(words)
    }
}
