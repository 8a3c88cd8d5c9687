//! Limits on time and memory. This is a program of its own, so that its allocator sees one job at a time.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use automata_gen::{FinalStates, Sampler, stream};
use moore::{
    Algorithm, Automaton, Error, ErrorKind, Minimizer, Nfa, Operation, Progress, Strategy,
};

struct Counting;

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
thread_local!(static ALLOCATIONS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
static ALONE: Mutex<()> = Mutex::new(());

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        PEAK.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller keeps this method's contract, which is the same there.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        HELD.fetch_sub(layout.size(), Relaxed);
        PEAK.fetch_max(HELD.fetch_add(size, Relaxed) + size, Relaxed);
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

fn random(states: usize, seed: u64) -> Automaton {
    let rng = &mut stream(seed, &[], 0);
    FinalStates::bernoulli(0.5)
        .unwrap()
        .apply(Sampler::complete(states, 2).unwrap().structure(rng), rng)
}

/// A random DFA with some more transitions, whose subsets then explode in both directions.
fn hard(states: u32, seed: u64) -> Nfa {
    let mut nfa = Nfa::from(&random(states as usize, 1));
    for source in 0..3 {
        nfa.add_transition(
            source.into(),
            Some(0.into()),
            (states - 1 - source - seed as u32).into(),
        )
        .unwrap();
    }
    nfa
}

type Job<'a> = (&'a str, &'a dyn Fn(Minimizer) -> Result<(), Error>);

fn for_each_job(states: u32, check: impl Fn(Job<'_>)) {
    let _alone = ALONE.lock();
    let nfa = hard(states, 0);
    let dfa = random(states as usize, 1);
    let other = random(states as usize, 2);
    let mut larger = nfa.clone();
    larger.add_transition(5.into(), Some(1.into()), 9.into()).unwrap();
    let jobs: [Job<'_>; 8] = [
        ("the race", &|mut x| x.minimize_nfa(&nfa).map(drop)),
        ("subsets", &|x| x.force(Strategy::Subsets).minimize_nfa(&nfa).map(drop)),
        ("reversal", &|x| x.force(Strategy::Reversal).minimize_nfa(&nfa).map(drop)),
        ("merging", &|x| x.force(Strategy::Merging).minimize_nfa(&nfa).map(drop)),
        ("determinize", &|mut x| x.determinize(&nfa).map(drop)),
        ("brzozowski", &|x| x.algorithm(Algorithm::Brzozowski).minimize(&dfa).map(drop)),
        ("inclusion", &|mut x| x.word_outside(&nfa, &larger).map(drop)),
        ("product", &|mut x| x.combine(Operation::Union, &dfa, &other).map(drop)),
    ];
    jobs.into_iter().for_each(check);
}

#[test]
fn the_peak_stays_under_the_limit() {
    const LIMIT: usize = 12 << 20;
    for_each_job(10_000, |(name, job)| {
        let input = HELD.load(Relaxed);
        PEAK.store(input, Relaxed);
        match job(Minimizer::new().memory_limit(LIMIT)) {
            Err(error) => assert_eq!(error.memory_limit(), Some(LIMIT), "{name}"),
            // Once its rivals have been dropped, one of the searches fits.
            Ok(()) => assert_eq!(name, "inclusion"),
        }
        assert!(
            PEAK.load(Relaxed) <= input + LIMIT,
            "{name}: {} bytes",
            PEAK.load(Relaxed) - input
        );
    });
}

#[test]
fn every_strategy_stops_in_mid_run() {
    for_each_job(10_000, |(name, job)| {
        let timed = job(Minimizer::new().timeout(Duration::from_millis(30)));
        assert_eq!(timed.unwrap_err().kind(), ErrorKind::Stopped, "{name}");
        let flag = Arc::new(AtomicBool::new(false));
        let progress = Progress::new();
        let input = HELD.load(Relaxed);
        let minimizer = Minimizer::new().cancel_on(flag.clone()).progress(&progress);
        std::thread::scope(|scope| {
            scope.spawn(|| {
                // Well past the set-up, and past the first direct attempt.
                while HELD.load(Relaxed) < input + (16 << 20) {
                    std::thread::sleep(Duration::from_millis(1));
                }
                flag.store(true, Relaxed);
            });
            assert_eq!(job(minimizer).unwrap_err().kind(), ErrorKind::Stopped, "{name}");
        });
    });
}

#[test]
fn a_stopped_minimizer_can_be_used_again() {
    let _alone = ALONE.lock();
    let flag = Arc::new(AtomicBool::new(true));
    let easy = random(50, 3);
    let mut minimizer =
        Minimizer::new().cancel_on(flag.clone()).timeout(Duration::from_millis(300));
    assert!(
        minimizer.minimize_nfa(&hard(10_000, 0)).unwrap_err().to_string().contains("cancelled")
    );
    flag.store(false, Relaxed);
    assert!(
        minimizer.minimize_nfa(&hard(10_000, 1)).unwrap_err().to_string().contains("time limit")
    );
    assert_eq!(
        moore::counterexample(&minimizer.minimize_nfa(&Nfa::from(&easy)).unwrap(), &easy).unwrap(),
        None
    );
}

#[test]
fn a_small_automaton_allocates_only_its_result() {
    let _alone = ALONE.lock();
    let mut minimizer = Minimizer::new();
    for (states, seed) in (3..=30).zip(0..) {
        let rng = &mut stream(seed, &[], 0);
        let partial =
            Sampler::possibly_incomplete(states, 2).unwrap().automaton(FinalStates::UNIFORM, rng);
        for automaton in [random(states, seed), partial] {
            let before = ALLOCATIONS.get();
            let result = minimizer.minimize(&automaton).unwrap();
            let made = ALLOCATIONS.get() - before;
            let _copy = result.automaton().clone();
            let for_result = ALLOCATIONS.get() - before - made;
            assert!(
                made <= for_result || result.automaton().state_count() == 1,
                "{states} states: {made}"
            );
        }
    }
}
