//! One letter, where the logarithmic bound is tight.

use automata_core::Automaton;

use super::definition::{Definition, Experiment};
use super::population::Population;
use super::sampled::{
    MEAN_AXIS, Measured, SHARE_AXIS, Sampled, curves, growth_in_words, prediction,
};
use super::settings::{Defaults, PAPER_SAMPLES, Settings};
use crate::error::require;
use crate::output::{Axis, Chart, Claim, Findings, Meaning, Row, Series, Verdict};
use crate::statistics::{Estimate, Line, SIGMAS, chi_square, share_band};
use crate::sweep::{Histogram, Tally};
use crate::{Error, theory};

const DEFAULTS: Defaults<'_> =
    Defaults { letters: &[1], sizes: &[16, 64, 256, 1024, 4096, 16384], samples: PAPER_SAMPLES };

inventory::submit!(Definition::new(
    50,
    "unary",
    "One letter, where the mean is Θ(log n)",
    DEFAULTS,
    new
));

/// Below this size the mean is still catching up with its line, which steepens a fit.
const FEWEST_FOR_SLOPE: usize = 256;

fn new(settings: &Settings) -> Result<Box<dyn Experiment>, Error> {
    require!(
        settings.letters == [1],
        "`unary` is about one letter; for others, see `fig2` and `loglog`"
    );
    let mut sampled = Sampled::new(settings, Population::all(settings)?, conclude);
    sampled.observe = count_longest_run;
    Ok(Box::new(sampled))
}

/// The tally's sums are keyed by the length of the longest run of final states.
fn count_longest_run(automaton: &Automaton, tally: &mut Tally) {
    let (_, longest) = automaton.structure().states().fold((0, 0), |(run, longest), state| {
        let run = (run + 1) * u32::from(automaton.is_final(state));
        (run, longest.max(run))
    });
    tally.add_to(longest, 1);
}

/// One size's longest runs, with P(longest run < m) for m = 0, 1, … until it is nearly 1.
struct Runs {
    states: usize,
    seen: Histogram,
    exact: Vec<f64>,
}

impl Runs {
    fn new(result: &Measured<'_>) -> Self {
        let states = result.population.states;
        let mut seen = Histogram::default();
        for (run, count) in result.tally.sums() {
            seen.add(run.into(), count as u64);
        }
        Self {
            states,
            seen,
            exact: (0..=states.ilog2() as usize + 10)
                .map(|run| theory::no_run(states, run))
                .collect(),
        }
    }

    fn observed(&self, run: usize) -> Estimate {
        Estimate::share(self.seen.count_in(..run as u64), self.seen.total())
    }

    fn p_value(&self) -> Option<f64> {
        let total = self.seen.total() as f64;
        let below: Vec<_> = self
            .exact
            .iter()
            .enumerate()
            .map(|(run, exact)| (self.observed(run).mean, *exact))
            .chain([(1.0, 1.0)])
            .collect();
        chi_square(
            below
                .windows(2)
                .map(|pair| (total * (pair[1].0 - pair[0].0), total * (pair[1].1 - pair[0].1))),
        )
    }

    /// The largest gap between the exact and the asymptotic law.
    fn gap(&self) -> f64 {
        self.exact
            .iter()
            .enumerate()
            .map(|(run, exact)| (exact - theory::no_run_asymptotic(self.states, run)).abs())
            .fold(0.0, f64::max)
    }

    fn rows(&self) -> impl Iterator<Item = Row> {
        self.exact.iter().enumerate().map(|(run, &exact)| {
            let row = Row::default()
                .with("states", self.states)
                .with("shorter_than", run)
                .with("observed", self.observed(run).mean);
            row.with("exact", exact).with("asymptotic", theory::no_run_asymptotic(self.states, run))
        })
    }

    fn chart(&self) -> Chart {
        let lengths = || 0..self.exact.len();
        Chart {
            title: format!("Longest run of final states, n = {}", self.states),
            x: Axis::linear("length m"),
            y: Axis::linear("P(longest run < m)"),
            series: vec![
                Series::estimates(
                    "observed (95% interval)",
                    lengths().map(|run| (run as f64, self.observed(run))),
                )
                .scattered(),
                Series::predicted(
                    Meaning::ExactLaw,
                    "exact law",
                    lengths().map(|run| (run as f64, self.exact[run])),
                ),
                Series::predicted(
                    Meaning::Limit,
                    "asymptotic law",
                    lengths().map(|run| (run as f64, theory::no_run_asymptotic(self.states, run))),
                ),
            ],
        }
    }
}

fn conclude(results: &[Measured<'_>], findings: &mut Findings) {
    findings.title = "one letter, where the mean is Θ(log n)";
    let line = fit_from(results, 1);
    findings.finding = format!("With one letter, {}{}.", growth_in_words(results), rise(results));
    let runs: Vec<Runs> = results.iter().map(Runs::new).collect();
    findings.claims.extend([
        growth(line),
        lower_bound(results),
        tail_bound(results),
        half_minimal(&results[results.len() - 1]),
        exact_law(&runs),
        asymptotic_law(&runs),
    ]);
    findings.more_tables.push(("runs", runs.iter().flat_map(Runs::rows).collect()));

    let mut means = curves(results, "mean", |result| result.mean());
    means.extend(line.map(|line| {
        prediction(
            results,
            Meaning::LogFit,
            &format!("fit, {:.2} log₂ n {:+.2}", line.slope, line.intercept),
            |r| line.at(r.size().log2()),
        )
    }));
    means.push(prediction(
        results,
        Meaning::LowerBound,
        "the paper's lower bound, ⌊log₂ n / 2⌋ / 2",
        |result| theory::unary_lower_bound(result.population.states),
    ));
    means.push(prediction(results, Meaning::PairBound, "the pair bound", |result| {
        result.pair_bound()
    }));
    means.push(prediction(
        results,
        Meaning::ProofBound,
        "the proof's bound, ⌈5 log₂ n⌉ + 1",
        |result| result.bound(),
    ));
    let mut shares = curves(results, "share", |result| result.tally.minimal_share());
    shares.push(prediction(results, Meaning::Limit, "the limit, 1/2", |_| 0.5));
    findings.charts = vec![
        Chart::by_size("Iterations with one letter", MEAN_AXIS, means),
        Chart::by_size("Minimal automata", SHARE_AXIS, shares),
    ];
    findings.charts.extend(runs.first().into_iter().chain(runs[1..].last()).map(Runs::chart));
}

/// The line through the means against log₂ n, from some size on.
fn fit_from(results: &[Measured<'_>], fewest: usize) -> Option<Line> {
    let chosen = results.iter().filter(|result| result.population.states >= fewest);
    let points: Vec<_> = chosen.map(|result| (result.size().log2(), result.mean())).collect();
    Line::fit(&points)
}

/// The slope in words, with and without the small sizes.
fn rise(results: &[Measured<'_>]) -> String {
    let Some(all) = fit_from(results, 1) else { return String::new() };
    let overall = all.slope_estimate().in_words(3);
    let has_small = results[0].population.states < FEWEST_FOR_SLOPE;
    match fit_from(results, FEWEST_FOR_SLOPE) {
        Some(large) if has_small => format!(
            ". From {FEWEST_FOR_SLOPE} states on it rises by {} for each doubling of n, and with \
             the smaller sizes by {overall}",
            large.slope_estimate().in_words(3)
        ),
        _ => format!(", or by {overall} for each doubling of n"),
    }
}

fn growth(line: Option<Line>) -> Claim {
    let statement = "The mean grows like log₂ n, with a slope between the proved 1/4 and 5.";
    let Some(Line { slope, slope_error, residual, .. }) = line else {
        return Claim::new(statement, Verdict::Inconclusive, "A slope needs two sizes.");
    };
    if !slope_error.is_finite() {
        return Claim::new(
            statement,
            Verdict::Inconclusive,
            "There are too few samples for a slope.",
        );
    }
    let low = slope - SIGMAS * slope_error;
    let high = slope + SIGMAS * slope_error;
    // A fit over some sizes cannot refute a rate of growth.
    let verdict = Verdict::of(low >= 0.25 && high <= 5.0, false);
    Claim::new(
        statement,
        verdict,
        format!(
            "The fitted slope is {slope:.3}, with standard error {slope_error:.3} and residual \
             {residual:.3}."
        ),
    )
}

fn lower_bound(results: &[Measured<'_>]) -> Claim {
    let bound = |result: &Measured<'_>| theory::unary_lower_bound(result.population.states);
    let failed = results.iter().find(|result| result.mean().stays_below(bound(result)));
    let shown = failed.unwrap_or(&results[results.len() - 1]);
    let evidence = format!(
        "At n = {} the mean is {:.2} and the bound {}.",
        shown.size(),
        shown.mean().mean,
        bound(shown)
    );
    let is_above = bound(shown) > 0.0 && shown.mean().exceeds(bound(shown));
    Claim::new(
        "The mean is at least ℓ/2, where ℓ = ⌊log₂ n / 2⌋.",
        Verdict::of(is_above, failed.is_some()),
        evidence,
    )
}

/// The lasso's tail bound, at each count where it is below 1.
fn tail_bound(results: &[Measured<'_>]) -> Claim {
    let mut could_fail = 0;
    let mut broken = 0;
    for result in results {
        let seen = &result.tally.iterations;
        for rounds in 0..seen.max() {
            let bound = theory::lasso_tail_bound(result.population.states, 0.5, rounds);
            let share = Estimate::share(seen.count_in(rounds + 1..), seen.total());
            let limit = bound + share_band(bound.min(1.0), seen.total());
            could_fail += u32::from(limit < 1.0);
            broken += u32::from(share.mean > limit);
        }
    }
    Claim::new(
        "P(M > ℓ) is at most n(n − 1)/2 · λ^ℓ + 2ℓn · λ^((ℓ+1)/2), where λ = p² + q².",
        Verdict::of(could_fail > 0, broken > 0),
        format!("Of {could_fail} sampled shares whose bound is below 1, {broken} pass it."),
    )
}

fn half_minimal(largest: &Measured<'_>) -> Claim {
    let share = largest.tally.minimal_share();
    // The exact counts for n ≤ 14 all lie within 1/n of the limit.
    let band = share_band(0.5, share.samples) + 1.0 / largest.size();
    let verdict = if band >= 0.25 {
        Verdict::Inconclusive
    } else {
        Verdict::from((share.mean - 0.5).abs() <= band)
    };
    let evidence = format!(
        "At n = {} it is {:.4}; chance and the finite size allow it to be {band:.4} from 1/2.",
        largest.size(),
        share.mean
    );
    Claim::new("The share of minimal automata tends to 1/2.", verdict, evidence)
}

fn exact_law(runs: &[Runs]) -> Claim {
    let statement = "The longest run of final states follows its exact law.";
    match runs.iter().filter_map(Runs::p_value).reduce(f64::min) {
        Some(p) => Claim::new(
            statement,
            p > 1e-6,
            format!("The least chi-square p-value of any size is {p:.3}; below 10⁻⁶ would fail."),
        ),
        None => Claim::new(
            statement,
            Verdict::Inconclusive,
            "There are too few samples for a chi-square test.",
        ),
    }
}

fn asymptotic_law(runs: &[Runs]) -> Claim {
    let statement =
        "The asymptotic law of the longest run is within O(log n / √n) of the exact one.";
    let ratios = runs
        .iter()
        .filter(|runs| runs.states > 1)
        .map(|runs| runs.gap() * (runs.states as f64).sqrt() / (runs.states as f64).ln());
    match ratios.reduce(f64::max) {
        Some(ratio) => Claim::new(
            statement,
            ratio <= 1.0,
            format!("The largest gap is {ratio:.3} times ln n / √n; above 1 would fail."),
        ),
        None => Claim::new(statement, Verdict::Inconclusive, "It says nothing of one state."),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::checks::{ALL_VERDICTS, FIT_VERDICTS, estimate};
    use crate::claims::sampled::made_up;

    #[test]
    fn the_means_can_fail_and_can_be_undecided() {
        let line = |(slope, samples): (f64, _)| {
            Line::fit(&[4.0, 8.0, 12.0].map(|x| (x, estimate(slope * x, samples))))
        };
        assert_eq!(
            [(2.0, 100), (6.0, 100), (2.0, 3)].map(|case| growth(line(case)).verdict),
            FIT_VERDICTS
        );
        let lower = |(iterations, samples)| {
            made_up(1, &[(16384, iterations)], samples, 0.5, |results| lower_bound(results).verdict)
        };
        assert_eq!([(27, 100), (1, 100), (27, 1)].map(lower), ALL_VERDICTS);
        let half = |(share, samples)| {
            made_up(1, &[(1000, 20)], samples, share, |results| half_minimal(&results[0]).verdict)
        };
        assert_eq!([(0.5, 2000), (0.8, 2000), (0.5, 10)].map(half), ALL_VERDICTS);
    }

    #[test]
    fn the_laws_can_fail_and_can_be_undecided() {
        // Runs that follow the law for `drawn_at` states, beside the law for `states`.
        let runs = |(states, drawn_at, samples): (usize, usize, f64)| {
            let law = |run| theory::no_run(drawn_at, run);
            let mut seen = Histogram::default();
            for run in 0..30 {
                seen.add(run as u64, (samples * (law(run + 1) - law(run))).round() as u64);
            }
            [Runs { states, seen, exact: (0..20).map(|run| theory::no_run(states, run)).collect() }]
        };
        assert_eq!(
            [(256, 256, 1e4), (256, 512, 1e4), (256, 256, 9.0)]
                .map(|case| exact_law(&runs(case)).verdict),
            ALL_VERDICTS
        );
        let [mut wrong] = runs((256, 256, 9.0));
        wrong.states = 1 << 14;
        let cases = [runs((256, 256, 9.0)), [wrong], runs((1, 1, 9.0))];
        assert_eq!(cases.map(|runs| asymptotic_law(&runs).verdict), ALL_VERDICTS);
    }
}
