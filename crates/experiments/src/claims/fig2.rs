//! Figure 2, and the same protocol on possibly incomplete automata.

use super::sampled::{MEAN_AXIS, Measured, SHARE_AXIS, Sampled, by_letters, curves, prediction};
use crate::Error;
use crate::output::{Axis, Chart, Findings, Series};
use crate::settings::Settings;

pub(super) fn complete(settings: &Settings) -> Result<Sampled, Error> {
    Sampled::new(settings, true, |results, findings| {
        findings.title = "iterations of Moore's algorithm on uniform automata";
        findings.charts =
            vec![means(results), beside_bound(results, "proved bound on the mean, ⌈5 log₂ n⌉ + 1")];
    })
}

pub(super) fn incomplete(settings: &Settings) -> Result<Sampled, Error> {
    Sampled::new(settings, false, |results, findings: &mut Findings| {
        findings.title = "iterations on uniform, possibly incomplete automata";
        findings.charts = vec![
            means(results),
            beside_bound(results, "proved bound on the mean, ⌈5 log₂ (n + 1)⌉ + 1"),
            Chart::by_size(
                "Minimal automata",
                SHARE_AXIS,
                curves(results, "share", |result| result.tally.minimal_share()),
            ),
        ];
        findings.notes.push("If a transition is missing, one non-final sink is added. M and minimality are those of the completed automaton.".to_owned());
    })
}

fn means(results: &[Measured<'_>]) -> Chart {
    Chart::by_size(
        "Iterations of Moore's algorithm",
        MEAN_AXIS,
        curves(results, "mean", |result| result.mean()),
    )
}

fn beside_bound(results: &[Measured<'_>], bound: &str) -> Chart {
    let mut series = curves(results, "mean", |result| result.mean());
    series.extend(by_letters(results).map(|(letters, group)| {
        Series::exact(
            format!("largest seen, k = {letters}"),
            group.iter().map(|result| (result.size(), result.tally.iterations.max() as f64)),
        )
    }));
    series.push(prediction(results, bound, |result| result.bound()));
    Chart::by_size("Beside the proved bound", Axis::linear("iterations M"), series)
}
