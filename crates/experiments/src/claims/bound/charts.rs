//! The plots of `bound`.

use super::measured::{Measured, SMALLEST_TAIL, worst};
use crate::output::{Axis, Chart, Meaning, Series};
use crate::sorting;
use crate::statistics::Estimate;
use crate::theory;

fn series(group: &Measured, name: &str, points: impl Iterator<Item = (f64, Estimate)>) -> Series {
    let name = format!("{name}, k = {}{}", group.subject.letters, group.subject.law.remark());
    if group.counts.is_exact {
        Series::exact(format!("{name} (exact)"), points.map(|(x, y)| (x, y.mean)))
    } else {
        Series::estimates(format!("{name} (95% interval)"), points)
    }
}

pub(super) fn charts(results: &[Measured]) -> Vec<Chart> {
    let mut means = Vec::new();
    let mut constants = Vec::new();
    let size = |result: &Measured| result.subject.states as f64;
    for group in results
        .chunk_by(|x, y| (x.subject.law, x.subject.letters) == (y.subject.law, y.subject.letters))
    {
        let sizes = || group.chunk_by(|x, y| x.subject.states == y.subject.states);
        // With one structure of each size, they are a family.
        let own =
            series(&group[0], "each structure", group.iter().map(|r| (size(r), r.counts.mean())));
        means.push(if sizes().count() == group.len() { own } else { own.scattered() });
        let worst_of_size = sizes().map(worst).filter(|r| r.subject.states > 1);
        let scaled = worst_of_size.map(|r| (size(r), r.counts.mean().divided_by(size(r).log2())));
        constants.push(series(&group[0], "the worst of each size", scaled));
    }
    // The bounds of the law that allows least say most.
    let probabilities = results.iter().filter_map(|result| result.subject.law.probability());
    if let Some(p) = probabilities.min_by(|x, y| (x - 0.5).abs().total_cmp(&(y - 0.5).abs())) {
        let mut sizes: Vec<usize> = results.iter().map(|result| result.subject.states).collect();
        sorting::sort_by(&mut sizes, Ord::cmp);
        sizes.dedup();
        let curve = |meaning: Meaning, name: &str, bound: fn(usize, f64) -> f64| {
            Series::predicted(
                meaning,
                format!("{name} for p = {p}"),
                sizes.iter().map(|&states| (states as f64, bound(states, p))),
            )
        };
        means.extend([
            curve(Meaning::ProofBound, "the proof's bound", theory::mean_bound),
            curve(Meaning::PairBound, "the pair bound", theory::pair_mean_bound),
        ]);
    }
    let largest = worst(
        results.chunk_by(|x, y| x.subject.states == y.subject.states).last().unwrap_or(results),
    );
    vec![
        Chart::by_size("The mean over final sets", Axis::linear("mean iterations M"), means),
        Chart::by_size("The observed constant", Axis::linear("C = mean / log₂ n"), constants),
        tail(largest),
    ]
}

fn tail(result: &Measured) -> Chart {
    let states = result.subject.states;
    let mut all = vec![series(
        result,
        "observed",
        result.tail().map(|l| (l as f64, result.counts.share_above(l))),
    )];
    if let Some(p) = result.subject.law.probability() {
        let curve = |meaning: Meaning, name: &str, bound: fn(usize, f64, u64) -> f64| {
            let points = result.tail().map(|l| (l as f64, bound(states, p, l).min(1.0)));
            Series::predicted(
                meaning,
                format!("{name} · {}^ℓ, up to 1", p.max(1.0 - p)),
                points.filter(|point| point.1 >= SMALLEST_TAIL),
            )
        };
        all.extend([
            curve(Meaning::ProofBound, "the paper's bound, n⁴", theory::tail_bound),
            curve(Meaning::PairBound, "the pair bound, n(n − 1)/2", theory::pair_tail_bound),
        ]);
    }
    let title = format!("The tail of the worst structure with n = {states}");
    Chart { title, x: Axis::linear("iterations ℓ"), y: Axis::log("P(M > ℓ)"), series: all }
}
