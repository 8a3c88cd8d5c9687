//! Counted work and memory, by which strategies take turns.
//!
//! A strategy is an `async fn` that awaits nothing but its meter. The compiler thus turns plain
//! loops into something that can be paused, resumed on another thread, or dropped.

use std::pin::{Pin, pin};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::task::{Context, Poll, Waker};

/// A claim that grows by more than this pauses first, so that it can be refused.
const LARGE_GROWTH: usize = if cfg!(test) { 0 } else { 1 << 20 };

const FULL_PRICE: u64 = 16;
const LEAST_PRICE: u64 = 5;

/// A search pays the full price while 100 visits find at least this many new sets.
const OPEN_PERCENT: u64 = 150;

/// The price goes up once for each so many bytes held, but only so often.
const SURCHARGE_BYTES: usize = 32 << 20;
const MOST_SURCHARGES: usize = 3;

/// A claim that no budget allows, for a job whose sets have outgrown their 32-bit numbers.
pub(crate) const TOO_MUCH: usize = usize::MAX / 2;

/// One strategy's account. A unit of work is about a nanosecond.
///
/// Only the thread that runs the strategy writes here, so loads and stores need no ordering.
#[derive(Debug, Default)]
pub(crate) struct Meter {
    work: AtomicU64,
    turn_end: AtomicU64,
    bytes: AtomicUsize,
    sets: AtomicU64,
    discount: AtomicU64,
}

impl Meter {
    /// What a unit of work is charged in a race. A job that is closing in on an answer pays less,
    /// and one that holds much memory pays more.
    pub(crate) fn price(&self) -> u64 {
        let surcharge = (self.bytes() / SURCHARGE_BYTES).min(MOST_SURCHARGES) as u64;
        (FULL_PRICE - self.discount.load(Relaxed)) * (1 + surcharge)
    }

    /// Tells how many new sets a search has lately found, in how many visits.
    pub(crate) fn set_growth(&self, found: usize, visits: usize) {
        let price = found as u64 * FULL_PRICE * 100 / (visits as u64 * OPEN_PERCENT);
        self.discount.store(FULL_PRICE - price.clamp(LEAST_PRICE, FULL_PRICE), Relaxed);
    }

    /// Whether a search has lately found fewer sets than it visited.
    pub(crate) fn is_closing_in(&self) -> bool {
        (FULL_PRICE - self.discount.load(Relaxed)) * OPEN_PERCENT < FULL_PRICE * 100
    }

    /// Gives up turns until another job has made something ready.
    pub(crate) async fn wait_for<T>(&self, ready: impl Fn() -> Option<T>) -> T {
        loop {
            if let Some(value) = ready() {
                return value;
            }
            self.spend(self.turn_end.load(Relaxed).saturating_sub(self.work()) as usize).await;
        }
    }

    /// Counts memory that outlives the job.
    pub(crate) fn keep(&self, bytes: usize) {
        self.bytes.store(self.bytes() + bytes, Relaxed);
    }

    /// Counts work, and pauses if the turn is over.
    pub(crate) fn spend(&self, work: usize) -> Pause {
        let total = self.work() + work as u64;
        self.work.store(total, Relaxed);
        Pause(total >= self.turn_end.load(Relaxed))
    }

    /// Counts sets of states that were visited, for the progress report.
    pub(crate) fn visit(&self, sets: usize) {
        self.sets.store(self.sets() + sets as u64, Relaxed);
    }

    pub(crate) fn claim(&self) -> Claim<'_> {
        Claim { meter: self, bytes: 0 }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    pub(crate) fn sets(&self) -> u64 {
        self.sets.load(Relaxed)
    }

    /// Runs the job that this meter counts, for about `work` more.
    pub(crate) fn turn<F: Future + ?Sized>(&self, job: Pin<&mut F>, work: u64) -> Poll<F::Output> {
        self.turn_end.store(self.work().saturating_add(work), Relaxed);
        job.poll(&mut Context::from_waker(Waker::noop()))
    }
}

/// Runs a job, unless it becomes needless first. That is asked before each of its turns.
pub(crate) async fn unless<T>(
    is_needless: impl Fn() -> bool,
    job: impl Future<Output = T>,
) -> Option<T> {
    let mut job = pin!(job);
    let poll = |context: &mut Context<'_>| match is_needless() {
        true => Poll::Ready(None),
        false => job.as_mut().poll(context).map(Some),
    };
    std::future::poll_fn(poll).await
}

/// Memory that counts against a meter until this is dropped.
pub(crate) struct Claim<'a> {
    meter: &'a Meter,
    bytes: usize,
}

impl Claim<'_> {
    /// Sets the bytes that are held, or are about to be.
    pub(crate) fn hold(&mut self, bytes: usize) -> Pause {
        let before = std::mem::replace(&mut self.bytes, bytes);
        self.meter.bytes.store(self.meter.bytes() - before + bytes, Relaxed);
        Pause(bytes > before + LARGE_GROWTH)
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        _ = self.hold(0);
    }
}

/// The bytes of a growing array. One that is nearly full counts as doubled already.
pub(crate) fn footprint<T>(array: &Vec<T>) -> usize {
    let doubles = array.len() > array.capacity() / 16 * 15;
    (array.capacity() * size_of::<T>()) << usize::from(doubles)
}

/// Ends the turn when awaited, if it holds `true`.
#[must_use]
pub(crate) struct Pause(bool);

impl Future for Pause {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<()> {
        if std::mem::take(&mut self.0) { Poll::Pending } else { Poll::Ready(()) }
    }
}
