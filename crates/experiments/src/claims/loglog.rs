//! The paper's closing conjecture: O(log log n) iterations for two letters or more.

use super::checks::{self, Fits};
use super::definition::{Definition, Experiment};
use super::population::Population;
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
    let mut sampled = Sampled::new(settings, Population::all(settings, true)?, conclude);
    if settings.samples.is_none() {
        for (population, samples) in &mut sampled.populations {
            *samples = (40_000_000 / population.states as u64).clamp(16, 20_000);
        }
    }
    Ok(Box::new(sampled))
}

/// Where the mean passes halfway from one whole number to the next: (the next, the sizes on either
/// side, and the size interpolated between them).
fn steps(group: &[Measured<'_>]) -> Vec<(u64, [usize; 2], f64)> {
    let crossings = group.windows(2).flat_map(|pair| {
        let low = pair[0].mean().mean;
        let high = pair[1].mean().mean;
        (low.round() as u64 + 1..=high.round() as u64).map(move |level| {
            let size = pair[0].size()
                * (pair[1].size() / pair[0].size()).powf((level as f64 - 0.5 - low) / (high - low));
            (level, [pair[0].population.states, pair[1].population.states], size)
        })
    });
    crossings.collect()
}

fn conclude(results: &[Measured<'_>], findings: &mut Findings) {
    findings.title = "the conjecture that the mean is O(log log n)";
    if let Some((letters, group)) = by_letters(results).next() {
        let places: Vec<String> = steps(group)
            .iter()
            .map(|(level, _, size)| format!("{level} near n = {size:.0}"))
            .collect();
        let course = if places.is_empty() {
            "keeps to one step".to_owned()
        } else {
            format!("steps up to {}", places.join(" and to "))
        };
        findings.finding = format!(
            "On uniform automata the mean is a staircase, which for k = {letters} and n up to {} \
             {course}.",
            group[group.len() - 1].size()
        );
    }
    let mut fit_rows = Vec::new();
    let mut step_rows = Vec::new();
    for (letters, group) in by_letters(results) {
        let mut series = curves(group, "mean", |result| result.mean());
        let fits = Fits::of(
            &group.iter().map(|result| (result.size(), result.mean())).collect::<Vec<_>>(),
        );
        if let Some(Fits { log, loglog }) = fits {
            series.push(prediction(group, Meaning::LogFit, "fit of a + b·log₂ n", |result| {
                log.at(result.size().log2())
            }));
            series.push(prediction(
                group,
                Meaning::LogLogFit,
                "fit of a + b·log₂ log₂ n",
                |result| loglog.at(result.size().log2().log2()),
            ));
            for (model, line) in [("log", log), ("loglog", loglog)] {
                let row = Row::default()
                    .with("letters", letters)
                    .with("model", model)
                    .with("intercept", line.intercept);
                fit_rows.push(row.with("slope", line.slope).with("rms_residual", line.residual));
            }
        }
        findings.charts.push(Chart::by_size(
            format!("Iterations with {letters} letters"),
            MEAN_AXIS,
            series,
        ));
        let statement =
            format!("With {letters} letters, log log n fits these means better than log n.");
        findings
            .claims
            .extend([checks::better_fit(statement, fits, false), minimal_share(letters, group)]);
        let mut places = Vec::new();
        for (level, [below, above], size) in steps(group) {
            places.push(format!("to {level} near n = {size:.0} (between {below} and {above})"));
            let row = Row::default()
                .with("letters", letters)
                .with("iterations", level)
                .with("states_below", below);
            step_rows.push(
                row.with("states_above", above).with("states_interpolated", size.round() as u64),
            );
        }
        if !places.is_empty() {
            findings.notes.push(format!(
                "With {letters} letters the mean steps up {}.",
                places.join(", and ")
            ));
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
         depends on where the range ends. The data can show where those steps are. The conjecture \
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
    use crate::claims::sampled::made_up;

    #[test]
    fn the_share_can_fail_and_can_be_undecided() {
        let verdict = |(samples, share)| {
            made_up(2, &[(LARGE, 5)], samples, share, |results| minimal_share(2, results).verdict)
        };
        assert_eq!([(5000, 0.853), (5000, 0.7), (20, 0.853)].map(verdict), checks::ALL_VERDICTS);
    }
}
