//! Final sets in which each state is final with probability p.

use std::collections::BTreeMap;

use super::definition::Definition;
use super::population::Population;
use super::predicted;
use super::sampled::{MEAN_AXIS, Measured, Sampled, by_probability};
use super::settings::{Defaults, PAPER_SAMPLES, flag, given_or};
use crate::error::require;
use crate::output::{Axis, Chart, Findings, Meaning, Series};
use crate::{Prediction, sorting};

const DEFAULTS: Defaults<'_> =
    Defaults { letters: &[2], sizes: &[10, 100, 1000], samples: PAPER_SAMPLES };
const PROBABILITIES: [f64; 8] = [0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9];
const KEY: &str = "p_final";

inventory::submit!(Definition {
    flags: &["--p-final"],
    settle: |settings, given| {
        require!(
            given.common.p_final.iter().all(|p| p.is_finite()),
            "--p-final must lie strictly between 0 and 1"
        );
        settings.with(KEY, given_or(&given.common.p_final, &PROBABILITIES))
    },
    arguments: |settings, _| [
        settings.shared_arguments(),
        flag("--p-final", &settings.own::<Vec<f64>>(KEY).unwrap_or_default())
    ]
    .concat(),
    ..Definition::new(
        60,
        "bernoulli",
        "States that are final with probability p",
        DEFAULTS,
        |settings| {
            let populations =
                Population::with_probabilities(settings, &settings.own::<Vec<f64>>(KEY)?)?;
            Ok(Box::new(Sampled::new(settings, populations, conclude).predicting()))
        }
    )
});

fn conclude(results: &[Measured<'_>], findings: &mut Findings) {
    findings.title = "iterations when each state is final with probability p";
    let mut by_size = BTreeMap::<_, Vec<&Measured<'_>>>::new();
    for result in results.iter() {
        by_size
            .entry((result.population.letters, result.population.states))
            .or_default()
            .push(result);
    }
    let means = by_size.iter().map(|((letters, states), group)| {
        let points = group.iter().map(|result| (result.population.p_final, result.mean()));
        Series::estimates(format!("mean, k = {letters}, n = {states} (95% interval)"), points)
    });
    let with_laws = means.clone().zip(by_size.values()).enumerate();
    let with_laws = with_laws.flat_map(|(pen, (means, group))| match law_against_p(group) {
        Some(law) => vec![means.scattered().with_pen(pen), law.with_pen(pen)],
        None => vec![means.with_pen(pen)],
    });
    let first_letters = results[0].population.letters;
    let largest = by_size.iter().rfind(|((letters, _), _)| *letters == first_letters);
    let bounds = largest.into_iter().flat_map(|(_, group)| bound_curves(group));
    if let Some((_, group)) = by_size.last_key_value() {
        findings.finding = finding(group);
    }
    let mut against_size = Vec::new();
    for (pen, group) in by_probability(results).enumerate() {
        let Population { letters, p_final, .. } = group[0].population;
        let name = format!("k = {letters}, p = {p_final}");
        let points = group.iter().map(|result| (result.size(), result.mean()));
        let means = Series::estimates(format!("{name} (95% interval)"), points).with_pen(pen);
        match predicted::curve_through(group, format!("predicted, {name}")) {
            Some(law) => against_size.extend([means.scattered(), law.with_pen(pen)]),
            None => against_size.push(means),
        }
    }
    let x = Axis::linear("probability p that a state is final");
    findings.charts = vec![
        Chart {
            title: "The mean against p".to_owned(),
            x,
            y: MEAN_AXIS,
            series: with_laws.collect(),
        },
        Chart {
            title: "The mean beside its bounds".to_owned(),
            x,
            y: Axis::log("iterations M"),
            series: means.chain(bounds).collect(),
        },
        Chart::by_size("The mean against n", MEAN_AXIS, against_size),
    ];
    findings.notes.push(
        "The paper gives no constant here. Its proof, with r = max(p, 1 − p), gives the bound ⌈5 \
         log n / log(1/r)⌉ + 1."
            .to_owned(),
    );
}

/// The predicted mean against p, at one size.
fn law_against_p(group: &[&Measured<'_>]) -> Option<Series> {
    /// The curve has this many straight pieces.
    const PIECES: u32 = 200;
    let Population { letters, states, p_final: least, .. } = group[0].population;
    let most = group.last()?.population.p_final;
    let mut points = Vec::new();
    for piece in 0..=if least == most { 0 } else { PIECES } {
        let p = least + (most - least) * f64::from(piece) / f64::from(PIECES);
        points.push((p, Prediction::new(states as f64, letters, p).ok()?.mean()));
    }
    let name = format!("predicted, k = {letters}, n = {states}");
    Some(Series::predicted(Meaning::PredictedLaw, name, points.into_iter()))
}

/// The two bounds against p, at one size.
fn bound_curves(group: &[&Measured<'_>]) -> [Series; 2] {
    let states = group[0].population.states;
    let curve = |meaning: Meaning, name: &str, bound: fn(&Measured<'_>) -> f64| {
        let points = group.iter().map(|result| (result.population.p_final, bound(result)));
        Series::predicted(meaning, format!("{name}, n = {states}"), points)
    };
    [
        curve(Meaning::ProofBound, "the proof's bound", |result| result.bound()),
        curve(Meaning::PairBound, "the pair bound", |result| result.pair_bound()),
    ]
}

/// The least and the largest mean at one size.
fn finding(group: &[&Measured<'_>]) -> String {
    let Population { letters, states, .. } = group[0].population;
    let mut by_mean = group.to_vec();
    sorting::sort_by(&mut by_mean, |x, y| x.mean().mean.total_cmp(&y.mean().mean));
    let [least, most] = [by_mean[0], by_mean[group.len() - 1]].map(|result| {
        format!("{} for p = {}", result.mean().in_words(2), result.population.p_final)
    });
    format!(
        "When each state is final with probability p, the mean on uniform structures with k = \
         {letters} and n = {states} lies between {least} and {most}."
    )
}
