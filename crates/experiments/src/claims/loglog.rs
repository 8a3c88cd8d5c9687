//! The paper's closing conjecture: O(log log n) iterations for two letters or more.

use super::sampled::{MEAN_AXIS, Measured, SHARE_AXIS, Sampled, by_letters, curves, prediction};
use crate::error::require;
use crate::output::{Chart, Claim, Findings, Row, Verdict};
use crate::settings::Settings;
use crate::statistics::{Line, share_band};
use crate::{Error, theory};

/// Shares are compared with their limits from this size on, where they are within 0.002 of them.
const LARGE: usize = 1000;

pub(super) fn new(settings: &Settings) -> Result<Sampled, Error> {
    require!(
        !settings.letters.contains(&1),
        "the conjecture is about two letters or more; for one, see `unary`"
    );
    require!(!settings.sizes.contains(&1), "log log n needs at least 2 states");
    let mut sampled = Sampled::new(settings, true, conclude)?;
    if settings.samples.is_none() {
        for (population, samples) in &mut sampled.populations {
            *samples = (40_000_000 / population.states as u64).clamp(16, 20_000);
        }
    }
    Ok(sampled)
}

/// The least-squares lines against log₂ n and against log₂ log₂ n.
fn fits(group: &[Measured<'_>]) -> Option<[Line; 2]> {
    let fit = |scale: fn(f64) -> f64| {
        Line::fit(
            &group.iter().map(|result| (scale(result.size()), result.mean())).collect::<Vec<_>>(),
        )
    };
    // Either line passes through any two points.
    Some([fit(f64::log2)?, fit(|n| n.log2().log2())?]).filter(|_| group.len() > 2)
}

/// Where the mean passes halfway from one whole number to the next: (the next, the sizes on either
/// side, and the size interpolated between them).
fn steps(group: &[Measured<'_>]) -> Vec<(u64, [usize; 2], f64)> {
    let crossings = group.windows(2).flat_map(|pair| {
        let (low, high) = (pair[0].mean().mean, pair[1].mean().mean);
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
    let (mut fit_rows, mut step_rows) = (Vec::new(), Vec::new());
    for (letters, group) in by_letters(results) {
        let mut series = curves(group, "mean", |result| result.mean());
        if let Some([log, loglog]) = fits(group) {
            series.push(prediction(group, "fit of a + b·log₂ n", |result| {
                log.at(result.size().log2())
            }));
            series.push(prediction(group, "fit of a + b·log₂ log₂ n", |result| {
                loglog.at(result.size().log2().log2())
            }));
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
        findings.claims.extend([better_fit(letters, fits(group)), minimal_share(letters, group)]);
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
    shares.push(prediction(results, "the limit for k = 2, 0.8532", |_| theory::MINIMAL_SHARE));
    findings.charts.push(Chart::by_size("Minimal automata", SHARE_AXIS, shares));
    findings.more_tables =
        vec![("fits", fit_rows.into_iter().collect()), ("steps", step_rows.into_iter().collect())];
    findings.notes.push(
        "Finite data cannot prove or refute a rate of growth. The mean is a staircase whose steps lie at about the k-th power \
         of the size before, so any range that can be run holds two or three of them, and which smooth curve fits better \
         depends on where the range ends. The data can show where the steps are, and that they grow further apart. The \
         conjecture itself has been proved since: David (2012), and Carayol and Nicaud (2012) for accessible automata."
            .to_owned(),
    );
}

fn better_fit(letters: usize, fits: Option<[Line; 2]>) -> Claim {
    let statement =
        format!("With {letters} letters, log log n fits these means better than log n.");
    let Some([log, loglog]) = fits else {
        return Claim::new(statement, Verdict::Inconclusive, "Comparing fits needs three sizes.");
    };
    // A worse fit on part of a staircase refutes nothing, and nor does a near tie show anything.
    let verdict =
        if loglog.residual < 0.95 * log.residual { Verdict::Holds } else { Verdict::Inconclusive };
    Claim::new(
        statement,
        verdict,
        format!(
            "The residuals are {:.3} for log log n and {:.3} for log n.",
            loglog.residual, log.residual
        ),
    )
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
    let (share, band) = (minimal as f64 / samples as f64, share_band(limit, samples) + 0.002);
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
            "Of {samples} automata with n ≥ {LARGE}, {share:.4} are minimal; the band is ± {band:.4}."
        ),
    )
}
