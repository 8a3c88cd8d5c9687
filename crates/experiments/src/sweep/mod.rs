//! Running an experiment's units of work: in parallel, in shards, and across interruptions.
//!
//! An experiment is a list of *points*, such as sizes, and each point is a number of *units*, such
//! as samples. A unit's result depends on its number alone, and results add up as integers. So any
//! split of the units among threads, shards and restarts gives the same totals.

pub(crate) mod checkpoint;
mod done;
mod folder;
pub(crate) mod memory;
mod progress;
mod shard;
mod tally;

use std::fmt::Display;
use std::io::Write;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

pub(crate) use folder::Folder;
pub(crate) use shard::Shard;
pub(crate) use tally::{Best, Histogram, Tally};

use crate::Error;
use checkpoint::Checkpoint;
use progress::Progress;

/// One point's work.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub(crate) states: usize,
    pub(crate) units: u64,
    /// A rough time for one unit, in nanoseconds. It sizes chunks and weighs progress.
    pub(crate) cost: f64,
    /// The most memory that one thread needs.
    pub(crate) bytes: u64,
}

/// Does one unit of a point, given its number, and adds the result to a tally.
pub(crate) type Worker<'a> = Box<dyn FnMut(u64, &mut Tally) -> Result<(), Error> + 'a>;

/// All that a sweep knows of an experiment.
pub(crate) trait Work: Sync {
    fn points(&self) -> Vec<Point>;

    /// How many of the last points an earlier release did not have, with the same settings.
    fn added_points(&self) -> usize {
        0
    }

    /// One thread's worker for a point. It owns the thread's scratch space.
    fn worker(&self, point: usize) -> Result<Worker<'_>, Error>;
}

/// Threads take about this much work at a time: little enough that they finish a point together.
const CHUNK_NANOSECONDS: f64 = 2e6;

/// How often the main thread looks for signals and redraws.
const TICK: Duration = Duration::from_millis(50);

pub(crate) struct Sweep {
    pool: rayon::ThreadPool,
    memory: u64,
    quiet: bool,
    /// The signal that asked the run to stop, or 0.
    signal: Arc<AtomicUsize>,
}

impl Sweep {
    pub(crate) fn new(
        threads: Option<NonZeroUsize>,
        memory: u64,
        quiet: bool,
    ) -> Result<Self, Error> {
        let allocated = || std::env::var("SLURM_CPUS_PER_TASK").ok()?.parse().ok();
        let in_job = || std::env::var("SLURM_CPUS_ON_NODE").ok()?.parse().ok();
        let threads = threads.or_else(allocated).or_else(in_job).map_or(0, NonZeroUsize::get);
        crate::error::require!(threads <= 4096, "--threads {threads} is past the limit of 4096");
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::new)?;
        let signal = Arc::new(AtomicUsize::new(0));
        let interrupted = Arc::new(AtomicBool::new(false));
        // A second Ctrl-C ends the process at once, without waiting for the units under way.
        signal_hook::flag::register_conditional_default(SIGINT, interrupted.clone())
            .map_err(Error::new)?;
        signal_hook::flag::register(SIGINT, interrupted).map_err(Error::new)?;
        for number in [SIGINT, SIGTERM] {
            signal_hook::flag::register_usize(number, signal.clone(), number as usize)
                .map_err(Error::new)?;
        }
        Ok(Self { pool, memory, quiet, signal })
    }

    /// Tells the user something, unless they asked for quiet.
    pub(crate) fn say(&self, message: impl Display) {
        if !self.quiet {
            _ = writeln!(std::io::stderr(), "{message}");
        }
    }

    fn signal(&self) -> Option<u8> {
        Some(self.signal.load(Relaxed) as u8).filter(|&signal| signal != 0)
    }

    /// Does the work that the checkpoint lacks, and saves it. Returns the signal that cut it short, if any.
    pub(crate) fn run(
        &self,
        name: &str,
        experiment: &dyn Work,
        checkpoint: &mut Checkpoint,
    ) -> Result<Option<u8>, Error> {
        let points = experiment.points();
        let mut progress = Progress::new(name, checkpoint, &points, self.quiet);
        if progress.share() > 0.0 {
            self.say(format_args!("resuming {name} from {:.0}%", 100.0 * progress.share()));
        }
        for (index, point) in points.iter().enumerate() {
            if self.signal().is_none() {
                self.run_point(experiment, (index, point), checkpoint, &mut progress)?;
            }
        }
        checkpoint.save()?;
        Ok(if checkpoint.is_complete(&points) { None } else { self.signal() })
    }

    fn run_point(
        &self,
        experiment: &dyn Work,
        (index, point): (usize, &Point),
        checkpoint: &mut Checkpoint,
        progress: &mut Progress,
    ) -> Result<(), Error> {
        let units = checkpoint.shard().units(index, point.units);
        let missing = checkpoint.points[index].done.missing(units.len);
        let left: u64 = missing.iter().map(|range| range.end - range.start).sum();
        let chunk_len = (CHUNK_NANOSECONDS / point.cost).max(1.0) as u64;
        let threads = (self.pool.current_num_threads() as u64)
            .min(self.memory / point.bytes.max(1))
            .min(left.div_ceil(chunk_len));
        let chunks = missing.into_iter().flat_map(|range| {
            range
                .clone()
                .step_by(chunk_len as usize)
                .map(move |start| start..range.end.min(start + chunk_len))
        });
        // Threads leave finished chunks in a list, so that the main thread need not wake for each.
        let chunks = Mutex::new(chunks);
        let finished = Mutex::new(Vec::new());
        let failed = AtomicBool::new(false);
        let work = || -> Result<(), Error> {
            let mut worker = experiment.worker(index)?;
            let next = || chunks.lock().unwrap_or_else(PoisonError::into_inner).next();
            while self.signal().is_none()
                && !failed.load(Relaxed)
                && let Some(chunk) = next()
            {
                let mut tally = Tally::default();
                for position in chunk.clone() {
                    worker(units.at(position), &mut tally)?;
                }
                finished.lock().unwrap_or_else(PoisonError::into_inner).push((chunk, tally));
            }
            Ok(())
        };
        self.pool.in_place_scope(|scope| {
            let (sender, endings) = std::sync::mpsc::channel();
            for sender in std::iter::repeat_n(sender, threads as usize) {
                scope.spawn(move |_| _ = sender.send(work()));
            }
            let mut watch = || loop {
                let ending = endings.recv_timeout(TICK);
                let batch =
                    std::mem::take(&mut *finished.lock().unwrap_or_else(PoisonError::into_inner));
                for (chunk, tally) in batch {
                    progress.advance(point, chunk.end - chunk.start);
                    checkpoint.record(index, chunk, tally);
                }
                if self.signal().is_some() || Instant::now() >= checkpoint.due {
                    checkpoint.save()?;
                }
                match ending {
                    Ok(result) => result?,
                    Err(std::sync::mpsc::RecvTimeoutError::Timeout) => {}
                    Err(std::sync::mpsc::RecvTimeoutError::Disconnected) => return Ok(()),
                }
            };
            watch().inspect_err(|_| failed.store(true, Relaxed))
        })
    }
}
