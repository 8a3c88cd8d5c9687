//! Standard error: notes, errors, summaries and progress.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use moore::format::{Note, NoteKind, Notes};
use moore::{Minimizer, Progress};
use serde_json::{Value, json};

use crate::wording;

/// Smaller inputs are done before a progress bar could be read.
const LONG_INPUT_BYTES: u64 = 16 << 20;

/// How often work on an NFA is reported: on a terminal's spinner, and as a line in a log.
const TERMINAL_INTERVAL: Duration = Duration::from_millis(500);
const LOG_INTERVAL: Duration = Duration::from_secs(10);

pub(crate) struct Console {
    quiet: bool,
    terminal: bool,
    colour: bool,
    said: Mutex<Said>,
}

#[derive(Default)]
struct Said {
    /// No note is shown twice.
    lines: HashSet<String>,
    /// The notes that no line of JSON has taken yet.
    notes: Vec<Value>,
}

impl Console {
    pub(crate) fn new(quiet: bool) -> Self {
        let terminal = stderr().is_terminal();
        let forbidden = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Self {
            quiet,
            terminal,
            said: Mutex::default(),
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
        if self.colour {
            self.line(format_args!("\x1b[1;{colour}m{label}:\x1b[0m {text}"));
        } else {
            self.line(format_args!("{label}: {text}"));
        }
    }

    pub(crate) fn error(&self, error: &anyhow::Error) {
        self.labelled("error", 31, wording::error(error));
    }

    /// Shows a note, perhaps about a file. Only a warning is shown in spite of `--quiet`.
    fn say(&self, file: Option<&str>, note: &Note) {
        let text = wording::with_flags(note.message());
        let line = file.map_or_else(|| text.clone(), |file| format!("{file}: {text}"));
        let options: Vec<String> = note.message().advice().map(wording::flag).collect();
        let mut said = self.said.lock().unwrap_or_else(PoisonError::into_inner);
        let kind = note.kind().to_string();
        said.notes.push(json!({ "kind": kind, "file": file, "text": text, "options": options }));
        if !said.lines.insert(line.clone()) {
            return;
        }
        if note.kind() == NoteKind::Warning {
            self.labelled("warning", 33, line);
        } else if !self.quiet {
            self.labelled("note", 36, line);
        }
    }

    /// The notes since the last call, as JSON.
    pub(crate) fn take_notes(&self) -> Vec<Value> {
        std::mem::take(&mut self.said.lock().unwrap_or_else(PoisonError::into_inner).notes)
    }

    pub(crate) fn note(&self, text: impl Display) {
        self.say(None, &Note::new(NoteKind::Remark, text.to_string()));
    }

    pub(crate) fn guess(&self, text: impl Display) {
        self.say(None, &Note::new(NoteKind::Guess, text.to_string()));
    }

    pub(crate) fn no_effect(&self, text: impl Display) {
        self.say(None, &Note::new(NoteKind::NoEffect, text.to_string()));
    }

    /// Says that a flag means nothing to the inputs, which have these formats.
    pub(crate) fn idle(&self, flag: &str, formats: &[moore::format::Format]) {
        let mut formats: Vec<String> = formats.iter().map(ToString::to_string).collect();
        formats.dedup();
        self.no_effect(format_args!("{flag} has no effect on {} input", formats.join(" or ")));
    }

    /// Notes on a file.
    pub(crate) fn notes(&self, name: &str, notes: &Notes) {
        for note in notes {
            self.say(Some(name), note);
        }
    }

    /// Notes on what is written.
    pub(crate) fn output_notes(&self, notes: &Notes) {
        for note in notes {
            self.say(None, note);
        }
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
        let progress = &Progress::new();
        let clock = Instant::now();
        let (running, ended) = channel::<()>();
        let report = move || {
            let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
            let interval = if self.terminal { TERMINAL_INTERVAL } else { LOG_INTERVAL };
            while ended.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                let done = match (progress.rules(), progress.subsets()) {
                    (0, 0) => continue,
                    (0, subsets) => format!("{} subsets", HumanCount(subsets)),
                    (rules, _) => format!("{} rules done", HumanCount(rules as u64)),
                };
                let text = format!(
                    "{name}: {done}, {}, {} s",
                    HumanBytes(progress.bytes() as u64),
                    clock.elapsed().as_secs()
                );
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
