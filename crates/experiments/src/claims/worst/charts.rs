//! The plots of `worst`.

use super::families::Family;
use super::measured::{Measured, Status};
use super::slopes::Slopes;
use crate::output::{Axis, Chart, Meaning, Series};
use crate::sorting;
use crate::{Law, theory};

/// What is plotted, in the order of the pens. The other families lie on top of the cycle.
const SHOWN: [Status; 4] = [
    Status::Sampled(Family::Comb),
    Status::Sampled(Family::Cycle),
    Status::Exact,
    Status::LowerBound,
];

/// A bound is left out where it is this many times the pair bound's constant.
const HIGHEST: f64 = 3.5;
/// The straight pieces of a candidate's curve.
const STEPS: i32 = 40;

/// Plots the results under one law: the constant C under the paper's, and otherwise the mean.
pub(super) fn constants(results: &[Measured]) -> Chart {
    let law = results[0].counts.law;
    // Under another law, C starts far from its limit. The slope against log n shows that limit.
    let scale: fn(usize) -> f64 =
        if law == Law::UNIFORM { |states| (states as f64).log2() } else { |_| 1.0 };
    let mut series = Vec::new();
    for (position, group) in results.chunk_by(|x, y| x.letters == y.letters).enumerate() {
        for (pen, status) in SHOWN.into_iter().enumerate() {
            if let Some(measured) = means_of(group, status, scale) {
                series.push(measured.with_pen(position * SHOWN.len() + pen));
            }
        }
    }
    series.extend(bounds(results, law, scale));
    if law == Law::UNIFORM {
        let title = "The constant of the worst structure";
        return Chart::by_size(title, Axis::linear("C = mean / log₂ n"), series);
    }
    let axis = if law.probability().is_some() { Axis::linear } else { Axis::log };
    let title = format!("The mean of the worst structure{}", law.remark());
    Chart::by_size(title, axis("mean iterations M"), series)
}

fn means_of(group: &[Measured], status: Status, scale: fn(usize) -> f64) -> Option<Series> {
    let own = group.iter().filter(|result| result.status == status && result.states > 1);
    let point = |result: &Measured| {
        (result.states as f64, result.counts.mean().divided_by(scale(result.states)))
    };
    let mut points = own.map(point).peekable();
    points.peek()?;
    let letters = group[0].letters;
    Some(match status {
        Status::Sampled(family) => Series::estimates(
            format!("the {}, k = {letters} (95% interval)", family.name()),
            points,
        ),
        _ => {
            let name = format!("{}, k = {letters}", status.name());
            Series::exact(name, points.map(|(states, c)| (states, c.mean)))
        }
    })
}

fn bounds(results: &[Measured], law: Law, scale: fn(usize) -> f64) -> Vec<Series> {
    let mut sizes: Vec<usize> = results.iter().map(|result| result.states).collect();
    sizes.retain(|&states| states > 1);
    sorting::sort_by(&mut sizes, Ord::cmp);
    sizes.dedup();
    let highest = law.probability().map_or(f64::INFINITY, |p| HIGHEST * theory::pair_slope(p));
    let curve = |meaning: Meaning, name: &str, bound: &dyn Fn(usize) -> f64| {
        let shown = sizes.iter().filter(|&&n| bound(n) / (n as f64).log2() <= highest);
        Series::predicted(meaning, name, shown.map(|&n| (n as f64, bound(n) / scale(n))))
    };
    let mut series =
        vec![curve(Meaning::TrivialBound, "the trivial bound, n − 1", &|n| n as f64 - 1.0)];
    if let Some(p) = law.probability() {
        if law == Law::UNIFORM {
            let bound = |n| theory::mean_bound(n, p);
            series.push(curve(Meaning::ProofBound, "the proof's bound", &bound));
        }
        series.push(curve(Meaning::PairBound, "the pair bound on the mean", &|n| {
            theory::pair_mean_bound(n, p)
        }));
    }
    series
}

/// The measured slopes beside the two candidates, if there are any for another law than the paper's.
pub(super) fn slopes(all: &[Slopes]) -> Option<Chart> {
    let fitted = all.iter().filter(|slopes| slopes.line(Family::Cycle).is_some());
    let probabilities: Vec<f64> = fitted.filter_map(|slopes| slopes.law.probability()).collect();
    let least = probabilities.iter().copied().fold(0.5, f64::min);
    let most = probabilities.iter().copied().fold(0.5, f64::max);
    if least == most {
        return None;
    }

    let mut alphabets: Vec<usize> = all.iter().map(|slopes| slopes.letters).collect();
    sorting::sort_by(&mut alphabets, Ord::cmp);
    alphabets.dedup();
    let mut series = Vec::new();
    for (position, letters) in alphabets.into_iter().enumerate() {
        for (pen, status) in SHOWN.into_iter().enumerate() {
            if let Status::Sampled(family) = status
                && Family::all(letters).contains(&family)
            {
                series.push(slopes_of(all, family, letters).with_pen(position * SHOWN.len() + pen));
            }
        }
    }

    let curve = |meaning: Meaning, name: &str, slope: fn(f64) -> f64| {
        let places =
            (0..=STEPS).map(|step| least + (most - least) * f64::from(step) / f64::from(STEPS));
        Series::predicted(meaning, name, places.map(|p| (p, slope(p))))
    };
    series.push(curve(
        Meaning::PairBound,
        "the pair bound, 2 / log₂(1/max(p, q))",
        theory::pair_slope,
    ));
    series.push(curve(
        Meaning::Limit,
        "repeated factors, 2 / log₂(1/(p² + q²))",
        theory::cycle_slope,
    ));
    Some(Chart {
        title: "The slope against p".to_owned(),
        x: Axis::linear("probability p = 1 − q that a state is final"),
        y: Axis::linear("iterations for each doubling of n"),
        series,
    })
}

fn slopes_of(all: &[Slopes], family: Family, letters: usize) -> Series {
    let point =
        |slopes: &Slopes| Some((slopes.law.probability()?, slopes.line(family)?.slope_estimate()));
    let points = all.iter().filter(|slopes| slopes.letters == letters).filter_map(point);
    let name = format!("the {}, k = {letters} (95% interval)", family.name());
    Series::estimates(name, points).scattered()
}
