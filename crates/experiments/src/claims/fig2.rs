//! Figure 2, and the same protocol on possibly incomplete automata.

use super::definition::{Definition, Experiment};
use super::population::Population;
use super::predicted;
use super::sampled::{
    MEAN_AXIS, Measured, SHARE_AXIS, Sampled, by_letters, curves, growth_in_words, prediction,
};
use super::settings::{Defaults, PAPER_SAMPLES, Settings};
use crate::Error;
use crate::output::{Axis, Chart, Findings, Meaning, Series};

const COMPLETE: Defaults<'_> = Defaults {
    letters: &[2],
    sizes: &[10, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000, 2000, 3000, 5000],
    samples: PAPER_SAMPLES,
};
const INCOMPLETE: Defaults<'_> =
    Defaults { sizes: &[10, 20, 50, 100, 200, 500, 1000, 2000, 5000], ..COMPLETE };

inventory::submit!(Definition::new(
    20,
    "fig2",
    "Figure 2: the mean number of iterations on uniform automata",
    COMPLETE,
    complete
));
inventory::submit!(Definition::new(
    70,
    "incomplete",
    "Possibly incomplete automata",
    INCOMPLETE,
    incomplete
));

fn complete(settings: &Settings) -> Result<Box<dyn Experiment>, Error> {
    let sampled = Sampled::new(settings, Population::all(settings)?, |results, findings| {
        findings.title = "iterations of Moore's algorithm on uniform automata";
        let bound = results[results.len() - 1].bound();
        findings.finding = format!(
            "On uniform automata, {}, where the proof allows {bound}.",
            growth_in_words(results)
        );
        findings.last_words = predicted::in_words(results);
        let title = "Iterations of Moore's algorithm";
        findings.charts = vec![
            Chart::by_size(title, MEAN_AXIS, predicted::staircases(results)),
            beside_bound(results, "the proof's bound on the mean, ⌈5 log₂ n⌉ + 1"),
        ];
    });
    Ok(Box::new(sampled.predicting()))
}

fn incomplete(settings: &Settings) -> Result<Box<dyn Experiment>, Error> {
    Ok(Box::new(Sampled::new(
        settings,
        Population::all_incomplete(settings)?,
        |results, findings: &mut Findings| {
            findings.title = "iterations on uniform, possibly incomplete automata";
            findings.finding =
                format!("When transitions may be missing, {}.", growth_in_words(results));
            findings.charts = vec![
                means(results),
                beside_bound(results, "proved bound on the mean, ⌈5 log₂ (n + 1)⌉ + 1"),
                Chart::by_size(
                    "Minimal automata",
                    SHARE_AXIS,
                    curves(results, "share", |result| result.tally.minimal_share()),
                ),
            ];
            findings.notes.push(
                "If a transition is missing, one non-final sink is added. M and minimality are \
                 those of the completed automaton."
                    .to_owned(),
            );
        },
    )))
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
            format!("largest M seen, k = {letters} (may pass either bound)"),
            group.iter().map(|result| (result.size(), result.tally.iterations.max() as f64)),
        )
    }));
    series.push(prediction(results, Meaning::ProofBound, bound, |result| result.bound()));
    series.push(prediction(results, Meaning::PairBound, "the pair bound on the mean", |result| {
        result.pair_bound()
    }));
    Chart::by_size("The mean beside its bounds", Axis::linear("iterations M"), series)
}
