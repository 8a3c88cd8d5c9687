//! Minimizing while determinizing: merge subsets on a guess, and then prove the guess.
//!
//! A *test* is the set of the states that accept some one word, and a subset's *fingerprint* says
//! which tests it meets. Subsets with different fingerprints are truly different. The guess is the
//! subset construction that visits one subset for each fingerprint, so it is never larger than the
//! minimal automaton. If it has the NFA's language, it is that automaton. If not, a word on which
//! they differ gives a new test.
//!
//! A [`learner`] posts guesses on a [`Board`], and [`provers`](prover) race to settle each.

mod fingerprints;
pub(super) mod learner;
mod product;
pub(super) mod prover;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use automata_core::Automaton;

use super::inclusion::Harvest;

/// The most words to learn from one wrong guess.
const WORDS: usize = if cfg!(test) { 2 } else { 1024 };

/// A guess that accepts all that the NFA does, and perhaps more.
struct Posting {
    automaton: Automaton,
    harvest: Harvest,
    /// Words that it wrongly accepts.
    refutation: OnceLock<Vec<Vec<u32>>>,
}

/// What the learner and the provers share.
#[derive(Default)]
pub(super) struct Board {
    posting: Mutex<Option<Arc<Posting>>>,
    /// Set once the learner has stopped.
    closed: AtomicBool,
}

impl Board {
    fn posting(&self) -> MutexGuard<'_, Option<Arc<Posting>>> {
        self.posting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The guess that waits for a verdict, if any does.
    fn open_posting(&self) -> Option<Arc<Posting>> {
        self.posting().clone().filter(|posting| posting.refutation.get().is_none())
    }

    fn is_closed(&self) -> bool {
        self.closed.load(Relaxed)
    }
}

/// Closes the board when the learner ends or is dropped.
struct Closer<'a>(&'a Board);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        self.0.closed.store(true, Relaxed);
    }
}
