//! Uniform structures with a handful of final states, which the paper's theorem does not cover.

use automata_gen::Sampler;

use super::checks::{self, Bounded, Fits};
use super::definition::{Definition, Experiment};
use super::population::Population;
use super::sampled::{MEAN_AXIS, with_estimate};
use super::settings::{Defaults, Settings};
use crate::error::require;
use crate::output::{Chart, Findings, Meaning, Row, Series};
use crate::statistics::{Estimate, Line};
use crate::sweep::{Point, Tally, Work, Worker};
use crate::trial::Trial;
use crate::{Error, Law, theory};

const DEFAULTS: Defaults<'_> = Defaults {
    letters: &[2],
    sizes: &[30, 100, 300, 1000, 3000, 10_000, 100_000, 1_000_000],
    samples: None,
};

inventory::submit!(Definition::new(
    90,
    "few-finals",
    "Exactly 1, 2, 10 or √n final states",
    DEFAULTS,
    new
));

/// The first word of a stream's key, which no other experiment has.
const STREAM: u64 = 5;

/// How many states are final.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Exactly(usize),
    SquareRoot,
}

const RULES: [Rule; 4] = [Rule::Exactly(1), Rule::Exactly(2), Rule::Exactly(10), Rule::SquareRoot];

impl Rule {
    fn finals(self, states: usize) -> usize {
        if let Self::Exactly(count) = self { count } else { states.isqrt() }
    }

    /// For a table, and for a reader.
    fn names(self) -> [String; 2] {
        match self {
            Self::Exactly(count) => [count.to_string(), Law::Exactly(count).to_string()],
            Self::SquareRoot => ["sqrt".to_owned(), "√n final states".to_owned()],
        }
    }
}

#[derive(Clone, Copy)]
struct Case {
    rule: Rule,
    population: Population,
    samples: u64,
}

struct FewFinals {
    seed: u64,
    cases: Vec<Case>,
}

fn new(settings: &Settings) -> Result<Box<dyn Experiment>, Error> {
    require!(!settings.sizes.contains(&1), "`few-finals` needs at least 2 states");
    let mut cases = Vec::new();
    for group in Population::all(settings)?.chunk_by(|x, y| x.letters == y.letters) {
        for (rule, &population) in RULES
            .into_iter()
            .flat_map(|rule| group.iter().map(move |population| (rule, population)))
        {
            let samples =
                settings.samples.unwrap_or((2_000_000 / population.states as u64).clamp(10, 4000));
            if rule.finals(population.states) < population.states {
                cases.push(Case { rule, population, samples });
            }
        }
    }
    Ok(Box::new(FewFinals { seed: settings.seed, cases }))
}

impl Work for FewFinals {
    fn points(&self) -> Vec<Point> {
        let point = |&Case { rule, population, samples }: &Case| {
            let p_final = rule.finals(population.states) as f64 / (population.states + 1) as f64;
            let point = Population { p_final, ..population }.point(samples);
            Point { cost: 2.0 * point.cost, ..point }
        };
        self.cases.iter().map(point).collect()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let Case { rule, population: Population { letters, states, .. }, .. } = self.cases[point];
        let mut sampler = Sampler::complete(states, letters)?;
        let count = rule.finals(states);
        let key = vec![STREAM, letters as u64, states as u64, count as u64];
        Ok(Trial { seed: self.seed, key, law: Law::Exactly(count) }
            .iterations(move |mut rng| Ok(sampler.structure(&mut rng))))
    }
}

impl Case {
    fn row(&self, tally: &Tally) -> Row {
        let Population { letters, states, .. } = self.population;
        let row = Row::default()
            .with("finals_rule", &*self.rule.names()[0])
            .with("letters", letters)
            .with("states", states)
            .with("final_states", self.rule.finals(states));
        with_estimate(row, tally)
            .with("max_iterations", tally.iterations.max())
            .with("observed_c", theory::observed_c(tally.iterations.estimate().mean, states))
            .with("histogram", &tally.iterations)
    }
}

impl Experiment for FewFinals {
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        let results: Vec<(Case, &Tally)> = self.cases.iter().copied().zip(tallies).collect();
        let bounded = results.iter().map(|(case, tally)| {
            let states = case.population.states;
            Bounded {
                states,
                mean: tally.iterations.estimate(),
                bound: theory::mean_bound(states, 0.5),
            }
        });
        let mut findings = Findings {
            title: "uniform structures with few final states",
            table: results.iter().map(|(case, tally)| case.row(tally)).collect(),
            claims: vec![checks::upper_bound(
                "The mean stays within the bound that is proved for uniform final sets only.",
                bounded,
            )],
            ..Findings::default()
        };
        let mut means = Vec::new();
        let mut lines = Vec::new();
        let mut fit_rows = Vec::new();
        for curve in curves(&results) {
            let Curve { name, letters, points, fits, .. } = &curve;
            let pen = means.len();
            let caption = format!("{name}, k = {letters} (95% interval)");
            means.push(Series::estimates(caption, points.iter().copied()).scattered());
            if findings.finding.is_empty() {
                findings.finding = curve.finding();
            }
            if *letters > 1 {
                let statement = format!(
                    "With {letters} letters and {name}, log n fits these means better than log \
                     log n."
                );
                findings.claims.push(checks::log_fits_better(statement, *fits));
            }
            if let Some(Fits { log, loglog }) = *fits {
                lines.push(curve.fitted(log).with_pen(pen));
                fit_rows.extend([curve.fit_row("log", log), curve.fit_row("loglog", loglog)]);
            }
        }
        findings.charts.push(Chart::by_size(
            "Iterations with few final states",
            MEAN_AXIS,
            means.into_iter().chain(lines),
        ));
        findings.more_tables.push(("fits", fit_rows.into_iter().collect()));
        findings.notes.push(
            "The paper's theorem needs each state to be final with a fixed probability, so it \
             does not cover these automata. The data give a slope over the sizes that were run, \
             for uniform structures. They prove no rate of growth, and say nothing of other \
             structures: a cycle with one final state needs n − 1 iterations."
                .to_owned(),
        );
        Ok(findings)
    }
}

/// The means for one rule and one number of letters, by size.
struct Curve {
    /// The rule in a column, and in words.
    key: String,
    name: String,
    letters: usize,
    points: Vec<(f64, Estimate)>,
    fits: Option<Fits>,
}

fn curves(results: &[(Case, &Tally)]) -> Vec<Curve> {
    let owner = |(case, _): &(Case, &Tally)| (case.rule, case.population.letters);
    let point = |(case, tally): &(Case, &Tally)| {
        (case.population.states as f64, tally.iterations.estimate())
    };
    let mut curves = Vec::new();
    for group in results.chunk_by(|x, y| owner(x) == owner(y)) {
        let (rule, letters) = owner(&group[0]);
        let [key, name] = rule.names();
        let points: Vec<_> = group.iter().map(point).collect();
        curves.push(Curve { key, name, letters, fits: Fits::of(&points), points });
    }
    curves
}

impl Curve {
    fn finding(&self) -> String {
        let (states, mean) = self.points[self.points.len() - 1];
        let mut text = format!(
            "With {}, which the theorem does not cover, the mean on uniform structures is {} at n \
             = {states}",
            self.name,
            mean.in_words(1)
        );
        if let Some(fits) = self.fits {
            let rise = fits.log.slope_estimate().in_words(2);
            text += &format!(", having risen by {rise} for each doubling of n");
        }
        text + "."
    }

    fn fitted(&self, line: Line) -> Series {
        let Line { slope, intercept, .. } = line;
        let caption = format!("fit for {}, {slope:.2} log₂ n {intercept:+.2}", self.name);
        let points = self.points.iter().map(|&(states, _)| (states, line.at(states.log2())));
        Series::predicted(Meaning::LogFit, caption, points)
    }

    fn fit_row(&self, model: &'static str, line: Line) -> Row {
        Row::default()
            .with("finals_rule", &*self.key)
            .with("letters", self.letters)
            .with("model", model)
            .with("intercept", line.intercept)
            .with("slope", line.slope)
            .with("slope_standard_error", Some(line.slope_error).filter(|error| error.is_finite()))
            .with("rms_residual", line.residual)
    }
}
