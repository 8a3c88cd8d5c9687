//! The checks of a run, judged together at one rate of false alarms.

use serde_json::{Value, json};

use crate::statistics::{Spread, least_of_p_values};

/// The version of the JSON report. Fields may be added without raising it.
const FORMAT_VERSION: u32 = 1;

/// One comparison.
pub(super) struct Check {
    name: String,
    /// What was found, beside what was expected.
    detail: String,
    test: Test,
    /// The change of the mean, if the check is about one.
    shift: Option<Shift>,
}

enum Test {
    Equal,
    Different,
    /// The chance that right code differs as much.
    Chance(f64),
    /// There is nothing to compare with.
    Unjudged,
}

/// A mean's distance from the expected one.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub(super) size: f64,
    pub(super) spread: Spread,
    /// This much of it may be rounding, or the error of an approximate law.
    pub(super) slack: f64,
}

impl Shift {
    pub(super) fn p_value(self) -> f64 {
        self.spread.p_value(self.size, self.slack)
    }
}

impl Check {
    /// A comparison that leaves nothing to chance.
    pub(super) fn exact(name: String, difference: Option<String>) -> Self {
        let test = if difference.is_some() { Test::Different } else { Test::Equal };
        Self { name, detail: difference.unwrap_or_default(), test, shift: None }
    }

    /// A comparison by some tests, which share its part of the rate of false alarms.
    pub(super) fn by_chance(name: String, detail: String, p_values: &[f64]) -> Self {
        Self { name, detail, test: Test::Chance(least_of_p_values(p_values)), shift: None }
    }

    /// A comparison of a mean, which gets half of the check's rate, and of anything else.
    pub(super) fn of_mean(name: String, detail: String, shift: Shift, others: &[f64]) -> Self {
        let p_values = [shift.p_value(), least_of_p_values(others)];
        Self { shift: Some(shift), ..Self::by_chance(name, detail, &p_values) }
    }

    pub(super) fn unjudged(name: String, reason: String) -> Self {
        Self { name, detail: reason, test: Test::Unjudged, shift: None }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Ok,
    Moved,
    Unjudged,
}

pub(super) struct Report {
    rate: f64,
    pub(super) checks: Vec<Check>,
    pub(super) notes: Vec<String>,
}

impl Report {
    pub(super) fn new(rate: f64) -> Self {
        Self { rate, checks: Vec::new(), notes: Vec::new() }
    }

    /// The p-value below which a check fails. By Bonferroni's rule, the checks share the run's rate.
    fn level(&self) -> f64 {
        let by_chance = self.checks.iter().filter(|check| matches!(check.test, Test::Chance(_)));
        self.rate / by_chance.count().max(1) as f64
    }

    fn statuses(&self) -> Vec<Status> {
        let level = self.level();
        let status = |check: &Check| match check.test {
            Test::Equal => Status::Ok,
            Test::Chance(p_value) if p_value >= level => Status::Ok,
            Test::Chance(_) | Test::Different => Status::Moved,
            Test::Unjudged => Status::Unjudged,
        };
        self.checks.iter().map(status).collect()
    }

    fn count(&self, wanted: Status) -> usize {
        self.statuses().into_iter().filter(|&status| status == wanted).count()
    }

    pub(super) fn has_moved(&self) -> bool {
        self.count(Status::Moved) > 0
    }

    pub(super) fn compares_anything(&self) -> bool {
        self.count(Status::Unjudged) < self.checks.len()
    }

    pub(super) fn text(&self) -> String {
        let level = self.level();
        let mut text = String::new();
        for (check, status) in self.checks.iter().zip(self.statuses()) {
            text += match status {
                Status::Ok => "ok     ",
                Status::Moved => "MOVED  ",
                Status::Unjudged => "?      ",
            };
            text += &check.name;
            if !check.detail.is_empty() {
                text += &format!(": {}", check.detail);
            }
            if let Some(shift) = detectable(check, level) {
                text += &format!("; could show a shift of {shift:.4}");
            }
            text.push('\n');
        }
        for note in &self.notes {
            text += &format!("note: {note}\n");
        }
        text += &format!("false alarms: 1 in {:.0} runs at most\n", 1.0 / self.rate);
        let passed = self.count(Status::Ok);
        text += &format!("regress: {passed} passed, {} failed", self.count(Status::Moved));
        match self.count(Status::Unjudged) {
            0 => text + "\n",
            unjudged => text + &format!(", {unjudged} not judged\n"),
        }
    }

    pub(super) fn json(&self) -> String {
        let level = self.level();
        let entry = |(check, status): (&Check, Status)| {
            let status = match status {
                Status::Ok => "ok",
                Status::Moved => "moved",
                Status::Unjudged => "unjudged",
            };
            let p_value = if let Test::Chance(p_value) = check.test { Some(p_value) } else { None };
            json!({
                "name": check.name,
                "status": status,
                "detail": check.detail,
                "p_value": p_value,
                "shift": check.shift.map(|shift| shift.size),
                "detectable_shift": detectable(check, level),
            })
        };
        let report = json!({
            "format_version": FORMAT_VERSION,
            "false_alarms": self.rate,
            "passed": self.count(Status::Ok),
            "failed": self.count(Status::Moved),
            "unjudged": self.count(Status::Unjudged),
            "checks": self.checks.iter().zip(self.statuses()).map(entry).collect::<Value>(),
            "notes": self.notes,
        });
        format!("{report:#}\n")
    }
}

/// The true shift of a check's mean that it catches in nine runs of ten.
fn detectable(check: &Check, level: f64) -> Option<f64> {
    let shift = check.shift?;
    Some(shift.spread.detectable(level / 2.0, shift.slack))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checks_share_one_rate() {
        let has_moved = |checks: usize| {
            let mut report = Report::new(0.001);
            let check = |_| Check::by_chance(String::new(), String::new(), &[1e-4]);
            report.checks.extend((0..checks).map(check));
            report.has_moved()
        };
        assert_eq!([9, 11].map(has_moved), [true, false]);
    }
}
