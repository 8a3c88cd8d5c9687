//! What the runs of `worst` show.

use automata_core::TransitionStructure;
use automata_core::format::Drawing;

use super::families::Family;
use super::slopes::Slopes;
use super::{Case, Method, Worst, charts};
use crate::claims::checks::{self, Bounded, Compared};
use crate::claims::counts::Counts;
use crate::claims::{climb, exact};
use crate::output::{Attachment, Cell, Findings, Row};
use crate::sweep::Tally;
use crate::{Error, Law, theory};

/// The largest means with two letters, by a separate textbook program: (p, states, mean).
const REFERENCE: [(f64, usize, f64); 7] = [
    (0.5, 3, 12.0 / 8.0),
    (0.5, 4, 40.0 / 16.0),
    (0.5, 6, 246.0 / 64.0),
    (0.1, 3, 0.54),
    (0.1, 4, 1.0152),
    (0.25, 3, 1.125),
    (0.25, 4, 1.96875),
];
/// Exact means that are this close differ by rounding alone.
const ROUNDING: f64 = 1e-9;

/// What a row's mean is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Status {
    /// The true maximum.
    Exact,
    /// The exact mean of the best structure that a search found.
    LowerBound,
    /// An estimate for one family.
    Sampled(Family),
}

impl Status {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::LowerBound => "lower bound",
            Self::Sampled(_) => "sampled",
        }
    }
}

pub(super) struct Measured {
    pub(super) letters: usize,
    pub(super) states: usize,
    pub(super) status: Status,
    pub(super) counts: Counts,
    /// The cycle's exact mean, unless the row is sampled.
    pub(super) cycle_mean: Option<f64>,
}

impl Measured {
    fn row(&self, start: Row) -> Row {
        let (Counts { tally, is_exact, law, .. }, mean) = (&self.counts, self.counts.mean());
        let exact = |count: u128| if *is_exact { self.counts.cell(count) } else { Cell::Empty };
        let family = match self.status {
            Status::Exact => "all",
            Status::LowerBound => "search",
            Status::Sampled(family) => family.name(),
        };
        let row = start
            .with("letters", self.letters)
            .with("states", self.states)
            .with("status", self.status.name());
        let row = row.with("family", family).with("final_sets", tally.iterations.total());
        let row = row
            .with("minimal_automata", exact(tally.minimal.into()))
            .with("iterations_sum", exact(tally.iterations.sum()));
        let row = row
            .with("mean_iterations", mean.mean)
            .with("standard_error", mean.standard_error.filter(|_| !is_exact));
        row.with("observed_c", theory::observed_c(mean.mean, self.states))
            .with("pair_bound", law.probability().map(|p| theory::pair_mean_bound(self.states, p)))
            .with(
                "proved_bound",
                law.probability().map(|p| theory::mean_bound(self.states, p) as u128),
            )
            .with("histogram", self.counts.cell(&tally.iterations))
    }

    /// By what part of its mean the cycle is beaten, if it is.
    fn lead(&self) -> Option<f64> {
        let (cycle, mean) = (self.cycle_mean?, self.counts.mean().mean);
        (mean > cycle + ROUNDING).then(|| mean / cycle - 1.0)
    }
}

/// A case's row, and the files of its worst structure.
fn measure(
    &Case { law, letters, states, ref method }: &Case,
    tally: &Tally,
    files: &mut Vec<Attachment>,
) -> Result<Measured, Error> {
    let status = match *method {
        Method::Exact(_) => Status::Exact,
        Method::Search { .. } => Status::LowerBound,
        Method::Sampled { family, .. } => Status::Sampled(family),
    };
    let Some(best) = &tally.best else {
        return Ok(Measured {
            letters,
            states,
            status,
            counts: Counts::sampled(law, tally),
            cycle_mean: None,
        });
    };
    let counts = Counts::of_table(law, states, &best.table)?;
    let document =
        exact::document(TransitionStructure::from_table(states, letters, best.table.clone())?)?;
    let key = |extension: &str| format!("k{letters}-n{states}{}.{extension}", law.suffix());
    files.push(Attachment { key: key("att"), text: exact::att_text(&document)?, caption: None });
    let rank =
        if status == Status::Exact { "No structure" } else { "No structure that the search met" };
    let caption = format!(
        "{rank} with n = {states}, k = {letters}{} needs more than this one's {:.3} iterations on average.",
        law.remark(),
        counts.mean().mean
    );
    // With many letters there may be too many arrows to draw.
    files.extend(Drawing::new(&document).to_svg().ok().map(|text| Attachment {
        key: key("svg"),
        text,
        caption: Some(caption),
    }));
    let cycle_mean = Some(Counts::of_table(law, states, &climb::cycle(states, 1))?.mean().mean);
    Ok(Measured { letters, states, status, counts, cycle_mean })
}

pub(super) fn conclude(worst: &Worst, tallies: &[Tally]) -> Result<Findings, Error> {
    let mut files = Vec::new();
    let results: Vec<Measured> = worst
        .cases
        .iter()
        .zip(tallies)
        .map(|(case, tally)| measure(case, tally, &mut files))
        .collect::<Result<_, _>>()?;
    let slopes: Vec<Slopes> = results
        .chunk_by(|x, y| (x.counts.law, x.letters) == (y.counts.law, y.letters))
        .map(Slopes::of)
        .collect();

    let bounded = |bound: fn(usize, f64) -> f64| {
        results.iter().filter_map(move |r| {
            Some(Bounded {
                states: r.states,
                mean: r.counts.mean(),
                bound: bound(r.states, r.counts.law.probability()?),
            })
        })
    };
    let mut claims = Vec::new();
    if bounded(theory::mean_bound).next().is_some() {
        let statement = if worst.laws.are_named() {
            "No mean passes the pair bound."
        } else {
            "No mean passes the pair bound, which is below 2 log₂ n + 1."
        };
        claims.extend([
            checks::mean_bound(bounded(theory::mean_bound)),
            checks::upper_bound(statement, bounded(theory::pair_mean_bound)),
        ]);
    }
    claims.extend(slopes.iter().filter_map(Slopes::claim));
    claims.extend(checks::reference(results.iter().filter_map(beside_reference), "exactly"));

    let row = |result: &Measured| {
        let row = result.row(worst.laws.row(result.counts.law));
        if worst.laws.are_named() { row.with("cycle_mean", result.cycle_mean) } else { row }
    };
    let mut notes = vec![format!(
        "An exact row is the maximum over all accessible structures. A lower bound is the exact mean of the best structure that a search \
         found. A sampled row estimates the mean of one family, and so a lower bound too. Each worst structure is saved and drawn as \
         {}-kK-nN.att and .svg, with any other law than the paper's in its name.",
        worst.name
    )];
    notes.extend(beside_cycle(&results).into_iter().chain(worst.laws.note()));
    let by_law = results.chunk_by(|x, y| x.counts.law == y.counts.law).map(charts::constants);
    Ok(Findings {
        title: "the largest mean of any structure, and its constant C",
        finding: finding(&results, &slopes),
        main_chart: 0,
        table: results.iter().map(row).collect(),
        more_tables: vec![("slopes", slopes.iter().flat_map(Slopes::rows).collect())],
        charts: charts::slopes(&slopes).into_iter().chain(by_law).collect(),
        claims,
        notes,
        files,
    })
}

fn finding(results: &[Measured], slopes: &[Slopes]) -> String {
    let rare = slopes
        .iter()
        .filter(|slopes| slopes.law != Law::UNIFORM)
        .filter_map(|slopes| Some((slopes.law.probability()?, slopes.steepest()?.1)));
    if let Some((p, line)) = rare.max_by(|x, y| x.1.slope.total_cmp(&y.1.slope)) {
        let (slope, cycle, pair) = (line.slope, theory::cycle_slope(p), theory::pair_slope(p));
        return format!(
            "When a state is final with probability {p}, the hardest family known gains {slope:.1} iterations for each doubling of n, where repeated factors suggest {cycle:.1} and the pair bound allows {pair:.1}."
        );
    }
    let c = |result: &Measured| {
        theory::observed_c(result.counts.mean().mean, result.states).unwrap_or(0.0)
    };
    let worst = results
        .iter()
        .fold(&results[0], |worst, result| if c(result) > c(worst) { result } else { worst });
    let proof =
        if worst.counts.law == Law::UNIFORM { ", where the proof allows 5 log₂ n" } else { "" };
    format!(
        "The worst structure found needs {:.2} log₂ n iterations on average, at n = {}{}{proof}.",
        c(worst),
        worst.states,
        worst.counts.law.remark()
    )
}

fn beside_cycle(results: &[Measured]) -> Option<String> {
    let tried = Some(results.iter().filter(|result| result.cycle_mean.is_some()).count())
        .filter(|&tried| tried > 0)?;
    let leads: Vec<(f64, &Measured)> =
        results.iter().filter_map(|result| Some((result.lead()?, result))).collect();
    let most =
        leads.iter().max_by(|x, y| x.0.total_cmp(&y.0)).map_or(String::new(), |(lead, result)| {
            format!(
                ", by at most {:.1}% at n = {}{}",
                100.0 * lead,
                result.states,
                result.counts.law.remark()
            )
        });
    Some(format!(
        "The cycle is beaten in {} of the {tried} rows that are not sampled{most}.",
        leads.len()
    ))
}

/// A search must reach the true maximum too, but one that is cut short has not failed.
fn beside_reference(result: &Measured) -> Option<Compared> {
    let &Measured { letters, states, status, .. } = result;
    let &(.., expected) = REFERENCE
        .iter()
        .find(|row| (2, row.1, Law::Bernoulli(row.0)) == (letters, states, result.counts.law))?;
    let found = result.counts.mean().mean;
    let difference = ((found - expected).abs() > ROUNDING)
        .then(|| format!("mean_iterations {expected} → {found}"));
    (status == Status::Exact || found > expected - ROUNDING).then_some(Compared {
        letters,
        states,
        difference,
        is_telling: true,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_may_fall_short_of_the_reference_but_not_pass_it() {
        let differs = |(status, iterations): (Status, u64)| {
            let mut tally = Tally::default();
            (0..8).for_each(|set| tally.iterations.add(iterations + set % 2, 1));
            let counts = Counts::exact(Law::UNIFORM, 3, &tally);
            beside_reference(&Measured { letters: 2, states: 3, status, counts, cycle_mean: None })
                .map(|row| row.difference.is_some())
        };
        assert_eq!(
            [(Status::Exact, 1), (Status::Exact, 0)].map(differs),
            [Some(false), Some(true)]
        );
        assert_eq!(
            [0, 1, 2].map(|m| differs((Status::LowerBound, m))),
            [None, Some(false), Some(true)]
        );
    }
}
