//! What `moore equiv` prints.

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use moore::Difference;
use serde_json::json;

use super::Options;
use super::verdict::Verdict;
use crate::console::Console;
use crate::output::{self, Status};
use crate::words::count;
use crate::{answers, input, wording};

pub(super) struct Report<'a> {
    options: &'a Options,
    console: &'a Console,
    text: String,
    /// For each operand after A.
    statuses: Vec<Status>,
}

impl<'a> Report<'a> {
    pub(super) fn new(options: &'a Options, console: &'a Console) -> Self {
        Self { options, console, text: String::new(), statuses: Vec::new() }
    }

    pub(super) fn add(&mut self, path: &Path, verdicts: &[Verdict]) {
        self.statuses.push(verdicts.iter().all(|verdict| verdict.is_equivalent).into());
        for (number, verdict) in (1..).zip(verdicts) {
            let number = (verdicts.len() > 1).then_some(number);
            if self.options.answer.json {
                self.add_json(path, number, verdict);
            } else {
                self.add_text(path, number, verdict);
            }
        }
    }

    fn add_text(&mut self, path: &Path, number: Option<usize>, verdict: &Verdict) {
        let is_alone = self.options.more.is_empty();
        let [a, b] = [&self.options.pair.a, path].map(input::name_of);
        let mut prefix = if is_alone { String::new() } else { format!("{b}: ") };
        if let Some(number) = number {
            prefix += &format!("automaton {number}: ");
        }
        if verdict.differences.is_empty() {
            self.text += &format!("{prefix}equivalent\n");
            return;
        }
        let lead = if verdict.is_equivalent {
            "equivalent as acceptors, but as sequences they differ"
        } else {
            "different"
        };
        for Difference { word, responses, .. } in &verdict.differences {
            let word = word.spelled(verdict.spelling);
            let [first, second] =
                responses.each_ref().map(|response| response.spelled(verdict.spelling));
            self.text += &if is_alone {
                format!("{prefix}{lead} on: {word}\n  {a} {first}\n  {b} {second}\n")
            } else {
                format!("{prefix}{lead}, as {a} {first} and this {second}, on: {word}\n")
            };
        }
        if self.options.differences.is_some() {
            let rest = if verdict.has_more { ", and there are more" } else { "" };
            self.text +=
                &format!("{prefix}{}{rest}\n", count(verdict.differences.len(), "difference"));
        }
    }

    fn add_json(&mut self, path: &Path, number: Option<usize>, verdict: &Verdict) {
        let [a, b] = [&self.options.pair.a, path].map(Path::to_string_lossy);
        let mut differences: Vec<Option<&Difference>> =
            verdict.differences.iter().map(Some).collect();
        if differences.is_empty() {
            differences.push(None);
        }
        for difference in differences {
            let word = difference.map(|difference| &difference.word);
            let mut line =
                answers::question_json([&a, &b], Some(verdict.is_equivalent), word, self.console);
            line["responses"] =
                json!(difference.map(|own| own.responses.each_ref().map(answers::response_json)));
            if let Some(number) = number {
                line["automaton"] = json!(number);
            }
            if self.options.differences.is_some() {
                line["more_differences"] = json!(verdict.has_more);
            }
            self.text += &format!("{line}\n");
        }
    }

    pub(super) fn add_failure(&mut self, path: &Path, error: &anyhow::Error) {
        self.statuses.push(Status::Unknown);
        if self.options.answer.json {
            let [a, b] = [&self.options.pair.a, path].map(Path::to_string_lossy);
            self.text += &format!("{}\n", answers::failure_json([&a, &b], error, self.console));
        } else {
            let name = input::name_of(path);
            let cause = wording::error(error);
            let first_line = cause.lines().next().unwrap_or_default();
            let own = first_line.strip_prefix(&format!("{name}: ")).unwrap_or(first_line);
            self.text += &format!("{name}: error: {own}\n");
        }
    }

    /// Ends with an error that leaves every operand without an answer.
    pub(super) fn abandon(mut self, error: anyhow::Error) -> Result<ExitCode> {
        if self.options.answer.json {
            for path in [&self.options.pair.b].into_iter().chain(&self.options.more) {
                self.add_failure(path, &error);
            }
            output::answer(&self.text, Status::Unknown)?;
        }
        Err(error)
    }

    pub(super) fn print(mut self) -> Result<ExitCode> {
        let tally = |status: Status| self.statuses.iter().filter(|&&own| own == status).count();
        if self.statuses.len() > 1 && !self.options.answer.json {
            let mut total = format!(
                "{} of {} equivalent, {} different",
                tally(Status::Yes),
                self.statuses.len(),
                tally(Status::No)
            );
            if tally(Status::Unknown) > 0 {
                total += &format!(", {} not compared", tally(Status::Unknown));
            }
            self.text += &format!("{total}\n");
        }
        output::answer(&self.text, self.statuses.into_iter().max().unwrap_or(Status::Yes))
    }
}
