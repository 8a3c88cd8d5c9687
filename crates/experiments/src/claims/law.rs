//! The predicted law of M, sampled on both sides of its steps.

use super::definition::{Definition, Experiment};
use super::population::Population;
use super::predicted;
use super::sampled::{MEAN_AXIS, Measured, Sampled, by_probability};
use super::settings::{Defaults, Settings, flag, given_or};
use crate::error::require;
use crate::output::{Axis, Chart, Findings, Meaning, Row, Series};
use crate::statistics::Estimate;
use crate::{Error, Law, Prediction};

/// With no sizes, each alphabet gets those around its own steps.
const DEFAULTS: Defaults<'_> = Defaults { letters: &[2, 3, 4, 5], sizes: &[], samples: None };
const KEY: &str = "p_final";

/// A step is in reach of the default run up to this size.
const REACH: f64 = 2e6;

/// Each step is sampled at these multiples of its size.
const AROUND: [f64; 3] = [0.5, 1.0, 2.0];

/// Each size gets about this many states in all its samples, within the two limits below.
const STATES_PER_SIZE: u64 = 25_000_000;
const FEWEST_SAMPLES: u64 = 32;
const MOST_SAMPLES: u64 = 100_000;

/// The staircase is drawn, and its steps are listed, over these sizes.
const DRAWN: [f64; 2] = [10.0, 1e30];

inventory::submit!(Definition {
    flags: &["--p-final"],
    settle: |settings, given| {
        given.common.p_final.iter().try_for_each(|&p| Law::Bernoulli(p).check())?;
        settings.with(KEY, given_or(&given.common.p_final, &[0.5]))
    },
    arguments: |settings, _| {
        let probabilities = settings.own::<Vec<f64>>(KEY).unwrap_or_default();
        [settings.shared_arguments(), flag("--p-final", &probabilities)].concat()
    },
    ..Definition::new(25, "law", "The predicted law of M, around its steps", DEFAULTS, new)
});

fn new(settings: &Settings) -> Result<Box<dyn Experiment>, Error> {
    require!(
        !settings.letters.contains(&1),
        "the law is about two letters or more; for one, see `unary`"
    );
    let mut populations = Vec::new();
    for &letters in &settings.letters {
        for p_final in settings.own::<Vec<f64>>(KEY)? {
            let mut own = settings.clone();
            own.letters = vec![letters];
            if own.sizes.is_empty() {
                own.sizes = sizes_around_steps(letters, p_final)?;
            }
            populations.extend(Population::with_probabilities(&own, &[p_final])?);
        }
    }
    let mut sampled = Sampled::new(settings, populations, conclude).predicting();
    if settings.samples.is_none() {
        for (population, samples) in &mut sampled.populations {
            let affordable = STATES_PER_SIZE / population.states as u64;
            *samples = affordable.clamp(FEWEST_SAMPLES, MOST_SAMPLES);
        }
    }
    Ok(Box::new(sampled))
}

fn sizes_around_steps(letters: usize, p_final: f64) -> Result<Vec<usize>, Error> {
    let mut sizes = Vec::new();
    for step in Prediction::steps(letters, p_final, REACH)? {
        sizes.extend(AROUND.map(|factor| (factor * step.states()).round() as usize));
    }
    require!(
        !sizes.is_empty(),
        "with {letters} letters the mean has no step from 20 to {REACH} states; give --sizes"
    );
    Ok(given_or(&sizes, &[]))
}

fn conclude(results: &[Measured<'_>], findings: &mut Findings) {
    findings.title = "the predicted law of M, around its steps";
    let mut near = Vec::new();
    let mut far = Vec::new();
    let mut histograms = Vec::new();
    let mut step_rows = Vec::new();
    for (pen, group) in by_probability(results).enumerate() {
        let Population { letters, p_final, .. } = group[0].population;
        let name = match p_final {
            0.5 => format!("k = {letters}"),
            _ => format!("k = {letters}, p = {p_final}"),
        };
        let points = group.iter().map(|result| (result.size(), result.mean()));
        let means = Series::estimates(format!("mean, {name} (95% interval)"), points);
        let largest = group[group.len() - 1].size().max(2.0 * REACH);
        for (series, sizes) in [(&mut near, [DRAWN[0], largest]), (&mut far, DRAWN)] {
            series.push(means.clone().scattered().with_pen(pen));
            let curve = predicted::curve(format!("predicted, {name}"), letters, p_final, sizes);
            series.extend(curve.map(|curve| curve.with_pen(pen)));
        }
        for step in Prediction::steps(letters, p_final, DRAWN[1]).unwrap_or_default() {
            let row = Row::default().with("letters", letters).with("p_final", p_final);
            let row = row.with("iterations", step.iterations());
            step_rows.push(row.with("predicted_states", step.states().round() as u128));
        }
        histograms.extend(histogram_chart(&group[1.min(group.len() - 1)]));
    }
    findings.charts = vec![
        Chart::by_size("The staircase, sampled and predicted", MEAN_AXIS, near),
        Chart::by_size("The staircase far past the data", MEAN_AXIS, far),
    ];
    findings.charts.extend(histograms.into_iter().take(2));
    findings.more_tables = vec![
        ("steps", step_rows.into_iter().collect()),
        ("histograms", results.iter().flat_map(histogram_rows).collect()),
    ];
    let first = by_probability(results).next().unwrap_or(results);
    findings.finding = format!(
        "The mean is a staircase, which a recurrence of two lines predicts. For k = {}: {}",
        first[0].population.letters,
        predicted::in_words(first).unwrap_or_default()
    );
}

/// The sampled and the predicted share of one count.
struct Bar {
    iterations: u64,
    hits: u64,
    predicted: f64,
}

/// The counts that were seen, or that the law gives a share that would show in the table.
fn bars(result: &Measured<'_>) -> Vec<Bar> {
    const VISIBLE: f64 = 1e-6;
    let law = result.law().map(|law| law.distribution()).unwrap_or_default();
    let seen = &result.tally.iterations;
    let bar = |iterations: u64| Bar {
        iterations,
        hits: seen.count_in(iterations..=iterations),
        predicted: law.get(iterations as usize).copied().unwrap_or(0.0),
    };
    let all = (0..=seen.max().max(law.len() as u64)).map(bar);
    all.filter(|bar| bar.hits > 0 || bar.predicted >= VISIBLE).collect()
}

fn histogram_rows(result: &Measured<'_>) -> Vec<Row> {
    let Population { letters, states, p_final, .. } = result.population;
    let samples = result.tally.iterations.total() as f64;
    let row = |bar: &Bar| {
        Row::sized(letters, states)
            .with("p_final", p_final)
            .with("iterations", bar.iterations)
            .with("observed", bar.hits as f64 / samples)
            .with("predicted", bar.predicted)
    };
    bars(result).iter().map(row).collect()
}

fn histogram_chart(result: &Measured<'_>) -> Option<Chart> {
    let Population { letters, states, .. } = result.population;
    let samples = result.tally.iterations.total();
    let bars = bars(result);
    let share = |bar: &Bar| Estimate::share(bar.hits, samples);
    let seen = bars.iter().map(|bar| (bar.iterations as f64, share(bar)));
    let predicted = bars.iter().map(|bar| (bar.iterations as f64, bar.predicted));
    (!bars.is_empty()).then(|| Chart {
        title: format!("The law of M, k = {letters}, n = {states}"),
        x: Axis::linear("iterations M"),
        y: Axis::log("share of the automata"),
        series: vec![
            Series::estimates("sampled (95% interval)", seen).scattered(),
            Series::predicted(Meaning::PredictedLaw, "predicted", predicted),
        ],
    })
}
