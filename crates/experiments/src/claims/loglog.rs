//! The paper's closing conjecture: O(log log n) iterations for two letters or more.

use super::checks::Fits;
use super::definition::{Definition, Experiment};
use super::population::Population;
use super::predicted;
use super::sampled::{MEAN_AXIS, Measured, SHARE_AXIS, Sampled, by_letters, curves, prediction};
use super::settings::{Defaults, Settings};
use crate::error::require;
use crate::output::{Chart, Claim, Findings, Meaning, Row, Verdict};
use crate::statistics::share_band;
use crate::{Error, theory};

const SIZES: [usize; 21] = [
    10, 20, 30, 50, 100, 200, 300, 500, 1000, 2000, 3000, 5000, 10_000, 20_000, 30_000, 50_000,
    100_000, 200_000, 300_000, 500_000, 1_000_000,
];
const DEFAULTS: Defaults<'_> = Defaults { letters: &[2, 3, 5], sizes: &SIZES, samples: None };

inventory::submit!(Definition::new(
    80,
    "loglog",
    "The closing conjecture, O(log log n)",
    DEFAULTS,
    new
));

/// Shares are compared with their limits from this size on, where they are within 0.002 of them.
const LARGE: usize = 1000;

fn new(settings: &Settings) -> Result<Box<dyn Experiment>, Error> {
    require!(
        !settings.letters.contains(&1),
        "the conjecture is about two letters or more; for one, see `unary`"
    );
    require!(!settings.sizes.contains(&1), "log log n needs at least 2 states");
    let mut sampled = Sampled::new(settings, Population::all(settings)?, conclude).predicting();
    if settings.samples.is_none() {
        for (population, samples) in &mut sampled.populations {
            *samples = (40_000_000 / population.states as u64).clamp(16, 20_000);
        }
    }
    Ok(Box::new(sampled))
}

/// Where the mean passes halfway from one whole number to the next.
struct Step {
    /// The next.
    level: u64,
    /// The sizes on either side, and the one interpolated between them.
    below: usize,
    above: usize,
    size: f64,
}

impl Step {
    fn row(&self, letters: usize) -> Row {
        Row::default()
            .with("letters", letters)
            .with("iterations", self.level)
            .with("states_below", self.below)
            .with("states_above", self.above)
            .with("states_interpolated", self.size.round() as u64)
    }
}

fn steps(group: &[Measured<'_>]) -> Vec<Step> {
    let mut steps = Vec::new();
    for (smaller, larger) in group.iter().zip(&group[1..]) {
        let low = smaller.mean().mean;
        let high = larger.mean().mean;
        for level in low.round() as u64 + 1..=high.round() as u64 {
            let part = (level as f64 - 0.5 - low) / (high - low);
            steps.push(Step {
                level,
                below: smaller.population.states,
                above: larger.population.states,
                size: smaller.size() * (larger.size() / smaller.size()).powf(part),
            });
        }
    }
    steps
}

fn finding(letters: usize, group: &[Measured<'_>]) -> String {
    let place = |step: &Step| format!("{} near n = {:.0}", step.level, step.size);
    let places: Vec<String> = steps(group).iter().map(place).collect();
    let course = if places.is_empty() {
        "keeps to one step".to_owned()
    } else {
        format!("steps up to {}", places.join(" and to "))
    };
    format!(
        "On uniform automata the mean is a staircase, which for k = {letters} and n up to {} \
         {course}.",
        group[group.len() - 1].size()
    )
}

fn chart(letters: usize, group: &[Measured<'_>], fits: Option<Fits>) -> Chart {
    let mut series = predicted::staircases(group);
    if let Some(Fits { log, loglog }) = fits {
        let by_log = |result: &Measured<'_>| log.at(result.size().log2());
        let by_loglog = |result: &Measured<'_>| loglog.at(result.size().log2().log2());
        series.push(prediction(group, Meaning::LogFit, "fit of a + b·log₂ n", by_log));
        series.push(prediction(group, Meaning::LogLogFit, "fit of a + b·log₂ log₂ n", by_loglog));
    }
    Chart::by_size(format!("Iterations with {letters} letters"), MEAN_AXIS, series)
}

fn rows_of_fits(letters: usize, fits: Fits) -> [Row; 2] {
    [("log", fits.log), ("loglog", fits.loglog)].map(|(model, line)| {
        Row::default()
            .with("letters", letters)
            .with("model", model)
            .with("intercept", line.intercept)
            .with("slope", line.slope)
            .with("rms_residual", line.residual)
    })
}

fn note_on_steps(letters: usize, steps: &[Step]) -> String {
    let place = |Step { level, below, above, size }: &Step| {
        format!("to {level} near n = {size:.0} (between {below} and {above})")
    };
    let places: Vec<String> = steps.iter().map(place).collect();
    format!("With {letters} letters the mean steps up {}.", places.join(", and "))
}

fn conclude(results: &[Measured<'_>], findings: &mut Findings) {
    findings.title = "the conjecture that the mean is O(log log n)";
    if let Some((letters, group)) = by_letters(results).next() {
        findings.finding = finding(letters, group);
    }
    let mut fit_rows = Vec::new();
    let mut step_rows = Vec::new();
    for (letters, group) in by_letters(results) {
        let means: Vec<_> = group.iter().map(|result| (result.size(), result.mean())).collect();
        let fits = Fits::of(&means);
        if let Some(fits) = fits {
            fit_rows.extend(rows_of_fits(letters, fits));
        }
        findings.charts.push(chart(letters, group, fits));
        findings.claims.push(minimal_share(letters, group));
        let steps = steps(group);
        step_rows.extend(steps.iter().map(|step| step.row(letters)));
        if !steps.is_empty() {
            findings.notes.push(note_on_steps(letters, &steps));
        }
    }
    let mut shares = curves(results, "share", |result| result.tally.minimal_share());
    shares.push(prediction(results, Meaning::Limit, "the limit for k = 2, 0.8532", |_| {
        theory::MINIMAL_SHARE
    }));
    findings.charts.push(Chart::by_size("Minimal automata", SHARE_AXIS, shares));
    findings.more_tables =
        vec![("fits", fit_rows.into_iter().collect()), ("steps", step_rows.into_iter().collect())];
    findings.notes.push(
        "Finite data cannot prove or refute a rate of growth. The mean is a staircase, any range \
         that can be run holds one or two of its steps, and which smooth curve fits better \
         depends on where the range ends. So the fits get no verdict, and the predicted law, whose mean grows as log log n, gets one. The conjecture \
         itself has been proved since: David (2012), and Carayol and Nicaud (2012) for accessible \
         automata."
            .to_owned(),
    );
}

fn minimal_share(letters: usize, group: &[Measured<'_>]) -> Claim {
    let limit = if letters == 2 { theory::MINIMAL_SHARE } else { 1.0 };
    let statement =
        format!("With {letters} letters, the share of minimal automata tends to {limit}.");
    let large = group.iter().filter(|result| result.population.states >= LARGE);
    let (minimal, samples) = large.fold((0, 0), |(minimal, samples), result| {
        (minimal + result.tally.minimal, samples + result.tally.iterations.total())
    });
    if samples == 0 {
        return Claim::new(
            statement,
            Verdict::Inconclusive,
            format!("No size is {LARGE} or more."),
        );
    }
    let share = minimal as f64 / samples as f64;
    let band = share_band(limit, samples) + 0.002;
    let source = " The limit is from Bassino, David and Sportiello (STACS 2012).";
    let verdict = if (share - limit).abs() > band {
        Verdict::Fails
    } else if band < 0.1 {
        Verdict::Holds
    } else {
        Verdict::Inconclusive
    };
    Claim::new(
        statement,
        verdict,
        format!(
            "Of {samples} automata with n ≥ {LARGE}, {share:.4} are minimal; it must be within \
             {band:.4} of the limit.{source}"
        ),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::checks;
    use crate::claims::sampled::made_up;

    #[test]
    fn the_share_can_fail_and_can_be_undecided() {
        let verdict = |(samples, share)| {
            made_up(2, &[(LARGE, 5)], samples, share, |results| minimal_share(2, results).verdict)
        };
        assert_eq!([(5000, 0.853), (5000, 0.7), (20, 0.853)].map(verdict), checks::ALL_VERDICTS);
    }
}
