//! The progress bar, or in a log file a line now and then.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::Point;
use super::checkpoint::Checkpoint;

const STEPS: u64 = 1_000_000;
const LOG_INTERVAL: Duration = Duration::from_secs(60);

pub(super) struct Progress {
    bar: ProgressBar,
    /// In units weighted by their cost.
    done: f64,
    total: f64,
    /// When the next line is due, if standard error is a log.
    next_line: Option<Instant>,
}

impl Progress {
    pub(super) fn new(name: &str, checkpoint: &Checkpoint, points: &[Point], quiet: bool) -> Self {
        let mut done = 0.0;
        let mut total = 0.0;
        for ((finished, units), point) in checkpoint.progress(points).zip(points) {
            done += finished.count() as f64 * point.cost;
            total += units as f64 * point.cost;
        }
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(STEPS) };
        if let Ok(style) =
            ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3}%  {msg}  {eta} left")
        {
            bar.set_style(style);
        }
        bar.set_prefix(name.to_owned());
        let next_line =
            (!quiet && !std::io::stderr().is_terminal()).then(|| Instant::now() + LOG_INTERVAL);
        let mut this = Self { bar, done, total, next_line };
        this.bar = this.bar.clone().with_position(this.position());
        this.bar.reset_eta();
        this
    }

    pub(super) fn share(&self) -> f64 {
        self.done / self.total.max(1.0)
    }

    fn position(&self) -> u64 {
        (self.share() * STEPS as f64) as u64
    }

    pub(super) fn advance(&mut self, point: &Point, units: u64) {
        self.done += units as f64 * point.cost;
        self.bar.set_message(format!("n = {}", point.states));
        self.bar.set_position(self.position());
        if let Some(next_line) = self.next_line.as_mut().filter(|due| Instant::now() >= **due) {
            *next_line = Instant::now() + LOG_INTERVAL;
            let name = self.bar.prefix();
            let left = HumanDuration(self.bar.eta());
            _ = writeln!(
                std::io::stderr(),
                "{name}: {:.0}%, about {left} left",
                100.0 * self.share()
            );
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
