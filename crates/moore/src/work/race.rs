//! Running several jobs in turns, until one has an answer.
//!
//! The next turn goes to the job that has had least for its share. So the winner gets a fixed part
//! of the time, whatever the others do. When memory runs out, the job that holds most is dropped.

use std::pin::Pin;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::Poll;

use super::budget::{Budget, TURN};
use super::meter::Meter;
use super::threads::Threads;
use crate::Error;
use crate::error::Cause;

/// A second thread joins after this many turns, so that short races start none.
const SOLO_TURNS: usize = 10;

/// An answer, an error, or `None` from a job that only helps others.
pub(crate) type Outcome<T> = Result<Option<T>, Error>;

pub(crate) struct Entrant<'a, T> {
    pub(crate) meter: &'a Meter,
    pub(crate) share: u64,
    /// Whether the race goes on for this job's sake.
    pub(crate) can_win: bool,
    /// Absent while it has its turn, and once it has ended.
    pub(crate) job: Option<Pin<Box<dyn Future<Output = Outcome<T>> + Send + 'a>>>,
}

pub(crate) struct Finish<T> {
    /// The answer and who found it, or the error that best explains why there is none.
    pub(crate) result: Result<(usize, T), Error>,
    /// The entrants that were dropped for memory while others held much of it.
    pub(crate) crowded_out: Vec<usize>,
}

struct Lane<'a, T> {
    entrant: Entrant<'a, T>,
    /// The work it has had, divided by its share.
    served: u64,
    ended: bool,
}

struct Track<'a, T> {
    lanes: Vec<Lane<'a, T>>,
    /// Bytes that are held outside the race.
    base: usize,
    winner: Option<(usize, T)>,
    error: Option<Error>,
    crowded_out: Vec<usize>,
}

/// A race that its owner moves on turn by turn.
pub(crate) struct Race<'a, T>(Mutex<Track<'a, T>>);

impl<'a, T> Race<'a, T> {
    pub(crate) fn new(entrants: Vec<Entrant<'a, T>>, base: usize) -> Self {
        let lanes =
            entrants.into_iter().map(|entrant| Lane { entrant, served: 0, ended: false }).collect();
        Self(Mutex::new(Track { lanes, base, winner: None, error: None, crowded_out: Vec::new() }))
    }

    fn track(&self) -> MutexGuard<'_, Track<'a, T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes turns until all jobs together have done this much work, or the race is over.
    /// Returns whether there is a winner.
    pub(crate) fn advance_to(&self, work: u64, budget: &Budget<'_>) -> bool {
        let done = || self.track().lanes.iter().map(|lane| lane.entrant.meter.work()).sum::<u64>();
        while done() < work && take_turn(&self.0, budget) {}
        self.track().winner.is_some()
    }

    /// What the jobs hold.
    pub(crate) fn bytes(&self) -> usize {
        let track = self.track();
        track.bytes().saturating_sub(track.base)
    }

    /// For a race that is over.
    pub(crate) fn finish(self) -> Finish<T> {
        let track = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let result =
            track.winner.ok_or_else(|| track.error.expect("a job that cannot answer says why"));
        Finish { result, crowded_out: track.crowded_out }
    }
}

pub(crate) fn run<T: Send>(
    entrants: Vec<Entrant<'_, T>>,
    base: usize,
    budget: &Budget<'_>,
    parallel: bool,
) -> Finish<T> {
    let count = entrants.len();
    let race = Race::new(entrants, base);
    if (0..SOLO_TURNS).all(|_| take_turn(&race.0, budget)) {
        let threads = Threads::new(parallel, usize::MAX);
        threads.map(0..threads.count().min(count), |_| while take_turn(&race.0, budget) {});
    }
    race.finish()
}

/// Returns whether this thread has more to do.
fn take_turn<T>(shared: &Mutex<Track<'_, T>>, budget: &Budget<'_>) -> bool {
    let lock = || -> MutexGuard<'_, _> { shared.lock().unwrap_or_else(PoisonError::into_inner) };
    let mut track = lock();
    track.make_room(budget);
    let fits = budget.check_memory(track.bytes()).is_ok();
    let ready = track.lanes.iter_mut().enumerate().filter(|(_, lane)| lane.entrant.job.is_some());
    let Some((index, lane)) = ready.min_by_key(|(_, lane)| lane.served) else { return false };
    let meter = lane.entrant.meter;
    // While the job that holds too much has its turn on another thread, the others must not grow.
    let Some(mut job) = lane.entrant.job.take_if(|_| fits) else {
        drop(track);
        std::thread::yield_now();
        return true;
    };
    drop(track);

    let work = meter.work();
    let sets = meter.sets();
    let poll = match meter.turn(job.as_mut(), TURN) {
        Poll::Pending => budget
            .pace(meter.work() - work)
            .err()
            .map_or(Poll::Pending, |error| Poll::Ready(Err(error))),
        poll => poll,
    };
    let mut track = lock();
    budget.report(meter.sets() - sets, track.bytes());
    let lane = &mut track.lanes[index];
    lane.served += (meter.work() - work) * meter.price() / lane.entrant.share;
    match poll {
        // A prover can see that the learner has stopped before the learner has said why.
        Poll::Ready(Err(error)) => track.end(index, Err(error)),
        _ if lane.ended => {}
        Poll::Pending => lane.entrant.job = Some(job),
        Poll::Ready(outcome) => track.end(index, outcome),
    }
    true
}

impl<T> Track<'_, T> {
    fn bytes(&self) -> usize {
        self.lanes
            .iter()
            .fold(self.base, |sum, lane| sum.saturating_add(lane.entrant.meter.bytes()))
    }

    fn make_room(&mut self, budget: &Budget<'_>) {
        while let Err(error) = budget.check_memory(self.bytes()) {
            let running = self.lanes.iter().enumerate().filter(|(_, lane)| !lane.ended);
            let Some((index, lane)) = running.max_by_key(|(_, lane)| lane.entrant.meter.bytes())
            else {
                return;
            };
            if lane.entrant.job.is_none() {
                return;
            }
            if budget
                .check_memory(self.base.saturating_add(lane.entrant.meter.bytes() / 8 * 9))
                .is_ok()
            {
                self.crowded_out.push(index);
            }
            self.end(index, Err(error));
        }
    }

    fn end(&mut self, index: usize, outcome: Outcome<T>) {
        let stop = |lane: &mut Lane<'_, T>| (lane.ended, lane.entrant.job) = (true, None);
        stop(&mut self.lanes[index]);
        let mut is_over = !self.lanes.iter().any(|lane| lane.entrant.can_win && !lane.ended);
        match outcome {
            Ok(None) => {}
            Ok(Some(answer)) => (self.winner, is_over) = (Some((index, answer)), true),
            // No other job can do better than that.
            Err(error)
                if matches!(error.0, Cause::ResultTooLarge { .. })
                    || error.kind() == crate::ErrorKind::Stopped =>
            {
                self.error = Some(error);
                is_over = true;
                self.crowded_out.clear();
            }
            Err(error) => _ = self.error.get_or_insert(error),
        }
        if is_over {
            for lane in &mut self.lanes {
                stop(lane);
            }
        }
    }
}
