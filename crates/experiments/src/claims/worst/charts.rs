//! The plots of `worst`.

use super::findings::{Measured, Status};
use super::slopes::Slopes;
use crate::output::{Axis, Chart, Series};
use crate::statistics::Estimate;
use crate::{Law, theory};

/// For the results under one law.
pub(super) fn constants(results: &[Measured]) -> Chart {
    /// The trivial bound is left out where it is this many times the pair bound's constant.
    const HIGHEST: f64 = 3.5;
    let (law, mut series) = (results[0].counts.law, Vec::new());
    let hardest = |group: &[Measured], status: Status| -> Vec<(f64, Estimate)> {
        let sizes = group
            .chunk_by(|x, y| x.states == y.states)
            .filter(|size| size[0].status.name() == status.name() && size[0].states > 1);
        let hardest = sizes.filter_map(|size| {
            size.iter().max_by(|x, y| x.counts.mean().mean.total_cmp(&y.counts.mean().mean))
        });
        hardest
            .map(|result| {
                (
                    result.states as f64,
                    result.counts.mean().divided_by((result.states as f64).log2()),
                )
            })
            .collect()
    };
    for group in results.chunk_by(|x, y| x.letters == y.letters) {
        for first in group.chunk_by(|x, y| x.status.name() == y.status.name()).map(|run| &run[0]) {
            let (name, points) = (
                format!("{}, k = {}", first.status.name(), first.letters),
                hardest(group, first.status).into_iter(),
            );
            series.push(match first.status {
                Status::Sampled(_) => {
                    Series::estimates(name + ", the hardest family (95% interval)", points)
                }
                _ => Series::exact(name, points.map(|(states, c)| (states, c.mean))),
            });
        }
    }
    let mut sizes: Vec<usize> =
        results.iter().map(|result| result.states).filter(|&states| states > 1).collect();
    sizes.sort_unstable();
    sizes.dedup();
    let highest = law.probability().map_or(f64::INFINITY, |p| HIGHEST * theory::pair_slope(p));
    let curve = |name: &str, bound: &dyn Fn(usize) -> f64| {
        let points =
            sizes.iter().map(|&states| (states as f64, bound(states) / (states as f64).log2()));
        Series::predicted(name, points.filter(|point| point.1 <= highest))
    };
    series.push(curve("the trivial bound, n − 1", &|states| states as f64 - 1.0));
    if let Some(p) = law.probability() {
        series.push(curve("the proof's bound", &|states| theory::mean_bound(states, p)));
        series.push(curve("the pair bound", &|states| theory::pair_mean_bound(states, p)));
    }
    let scale = if law.probability().is_some() { Axis::linear } else { Axis::log };
    Chart::by_size(
        format!("The constant of the worst structure{}", law.remark()),
        scale("C = mean / log₂ n"),
        series,
    )
}

/// The measured slopes beside the two candidates, if there are any for another law than the paper's.
pub(super) fn slopes(all: &[Slopes]) -> Option<Chart> {
    const STEPS: i32 = 40;
    let point = |slopes: &Slopes| {
        let line = slopes.steepest()?.1;
        Some((
            slopes.law.probability()?,
            Estimate {
                samples: u64::MAX,
                mean: line.slope,
                standard_error: Some(line.slope_error),
            },
        ))
    };
    all.iter().filter(|slopes| slopes.law != Law::UNIFORM).find_map(point)?;
    let mut letters: Vec<usize> = all.iter().map(|slopes| slopes.letters).collect();
    letters.sort_unstable();
    letters.dedup();
    let measured = letters.into_iter().map(|letters| {
        let points = all.iter().filter(|slopes| slopes.letters == letters).filter_map(point);
        Series::estimates(format!("the steepest family, k = {letters} (95% interval)"), points)
            .scattered()
    });
    let (least, most) = all
        .iter()
        .filter_map(point)
        .fold((0.5f64, 0.5f64), |(least, most), (p, _)| (least.min(p), most.max(p)));
    let curve = |name: &str, slope: fn(f64) -> f64| {
        let probabilities =
            (0..=STEPS).map(|step| least + (most - least) * f64::from(step) / f64::from(STEPS));
        Series::predicted(name, probabilities.map(|p| (p, slope(p))))
    };
    let candidates = [
        curve("repeated factors, 2 / log₂(1/(p² + q²))", theory::cycle_slope),
        curve("the pair bound, 2 / log₂(1/max(p, q))", theory::pair_slope),
    ];
    Some(Chart {
        title: "The slope against p".to_owned(),
        x: Axis::linear("probability p = 1 − q that a state is final"),
        y: Axis::linear("iterations for each doubling of n"),
        series: measured.chain(candidates).collect(),
    })
}
