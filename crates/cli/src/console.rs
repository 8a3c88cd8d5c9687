//! Standard error: notes, errors, summaries and progress.

use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use moore::{Minimizer, Progress};

/// Smaller inputs are done before a progress bar could be read.
const LONG_INPUT_BYTES: u64 = 16 << 20;

/// How often work on an NFA is reported: on a terminal's spinner, and as a line in a log.
const TERMINAL_INTERVAL: Duration = Duration::from_millis(500);
const LOG_INTERVAL: Duration = Duration::from_secs(10);

pub(crate) struct Console {
    quiet: bool,
    terminal: bool,
    colour: bool,
}

impl Console {
    pub(crate) fn new(quiet: bool) -> Self {
        let terminal = stderr().is_terminal();
        let forbidden = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Self {
            quiet,
            terminal,
            colour: terminal
                && !forbidden
                && std::env::var_os("TERM").is_some_and(|term| term != "dumb"),
        }
    }

    /// A line that is always shown. There is nowhere to report a failure to show it.
    pub(crate) fn line(&self, text: impl Display) {
        _ = writeln!(stderr(), "{text}");
    }

    fn labelled(&self, label: &str, colour: u8, text: impl Display) {
        let text = experiments::with_flags(&text.to_string());
        if self.colour {
            self.line(format_args!("\x1b[1;{colour}m{label}:\x1b[0m {text}"));
        } else {
            self.line(format_args!("{label}: {text}"));
        }
    }

    pub(crate) fn error(&self, error: &anyhow::Error) {
        // An error of the system is in its wrapper's text already.
        let mut causes: Vec<String> = error.chain().map(ToString::to_string).collect();
        causes.dedup_by(|cause, wrapper| wrapper.ends_with(&*cause));
        self.labelled("error", 31, causes.join(": "));
    }

    pub(crate) fn note(&self, text: impl Display) {
        if !self.quiet {
            self.labelled("note", 36, text);
        }
    }

    /// Says that a flag means nothing to the inputs, which have these formats.
    pub(crate) fn idle(&self, flag: &str, formats: &[moore::format::Format]) {
        let mut formats: Vec<String> = formats.iter().map(ToString::to_string).collect();
        formats.dedup();
        self.note(format_args!("{flag} has no effect on {} input", formats.join(" or ")));
    }

    /// Notes on a file.
    pub(crate) fn notes(&self, name: &str, notes: &[String]) {
        notes.iter().for_each(|note| self.note(format_args!("{name}: {note}")));
    }

    /// A line for a person at a terminal.
    pub(crate) fn summary(&self, text: impl Display) {
        if self.terminal && !self.quiet {
            self.line(text);
        }
    }

    /// Runs a job, and shows its progress if it takes long over an NFA.
    pub(crate) fn watch<T>(
        &self,
        name: &str,
        minimizer: Minimizer,
        job: impl FnOnce(&mut Minimizer) -> Result<T, moore::Error>,
    ) -> Result<T, moore::Error> {
        let (progress, clock, (running, ended)) =
            (&Progress::new(), Instant::now(), channel::<()>());
        let report = move || {
            let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
            let interval = if self.terminal { TERMINAL_INTERVAL } else { LOG_INTERVAL };
            while ended.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                if progress.subsets() == 0 {
                    continue;
                }
                let (subsets, bytes) =
                    (HumanCount(progress.subsets()), HumanBytes(progress.bytes() as u64));
                let text =
                    format!("{name}: {subsets} subsets, {bytes}, {} s", clock.elapsed().as_secs());
                if self.terminal {
                    spinner.set_message(text);
                    spinner.tick();
                } else {
                    self.line(text);
                }
            }
        };
        std::thread::scope(|scope| {
            let _running = running;
            // Where no thread is to be had, the job runs without a report.
            if !self.quiet {
                _ = std::thread::Builder::new().spawn_scoped(scope, report);
            }
            job(&mut minimizer.progress(progress))
        })
    }

    /// A bar for work on an input of this size, which clears itself when dropped.
    pub(crate) fn progress(&self, bytes: u64, message: String) -> ProgressBar {
        if self.quiet || !self.terminal || bytes < LONG_INPUT_BYTES {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{spinner} {msg} {bytes}/{total_bytes} {elapsed}");
        let bar = ProgressBar::new(bytes)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        bar.enable_steady_tick(Duration::from_millis(100));
        bar.with_message(message).with_finish(ProgressFinish::AndClear)
    }
}
