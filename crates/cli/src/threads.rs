//! `--threads`.

use std::num::NonZeroUsize;

use anyhow::{Context, Result, ensure};

/// More is a slip, and would take long to start.
const MOST_THREADS: usize = 4096;

/// Starts the pool, if its size was given.
pub(crate) fn start(threads: Option<NonZeroUsize>) -> Result<()> {
    let Some(threads) = threads.map(NonZeroUsize::get) else { return Ok(()) };
    ensure!(threads <= MOST_THREADS, "--threads {threads} is past the limit of {MOST_THREADS}");
    let mut pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    if threads == 1 {
        pool = pool.use_current_thread();
    }
    pool.build_global().context("cannot start the threads")
}
