//! What the runs of `worst` show.

use automata_core::TransitionStructure;

use super::families::Family;
use super::measured::{Measured, ROUNDING, Status};
use super::slopes::Slopes;
use super::{Case, Method, Worst, charts};
use crate::claims::checks::{self, Bounded, Compared};
use crate::claims::climb;
use crate::claims::counts::Counts;
use crate::files;
use crate::output::{Attachment, Findings};
use crate::sorting;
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
const WITHOUT_COMB: &str = "The comb is left out, since a shard comes from a release that did not \
                            sample it. Running that shard's command again adds it, and keeps the \
                            rest.";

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
            counts: Counts::sampled(law, tally).of_comb(status == Status::Sampled(Family::Comb)),
            cycle_mean: None,
        });
    };
    let counts = Counts::of_table(law, states, &best.table)?;
    let automaton = files::without_finals(TransitionStructure::from_table(
        states,
        letters,
        best.table.clone(),
    )?)?;
    let key = |extension: &str| format!("k{letters}-n{states}{}.{extension}", law.suffix());
    files.push(Attachment { key: key("att"), text: files::att_text(&automaton)?, caption: None });
    let rank =
        if status == Status::Exact { "No structure" } else { "No structure that the search met" };
    let caption = format!(
        "{rank} with n = {states}, k = {letters}{} needs more than this one's {:.3} iterations on \
         average.",
        law.remark(),
        counts.mean().mean
    );
    // With many letters there may be too many arrows to draw.
    files.extend(files::drawing(&automaton, &[]).ok().map(|text| Attachment {
        key: key("svg"),
        text,
        caption: Some(caption),
    }));
    let cycle_mean = Some(Counts::of_table(law, states, &climb::cycle(states, 1))?.mean().mean);
    Ok(Measured { letters, states, status, counts, cycle_mean })
}

/// The cases that were run, by law, then by letters, then by size.
fn measure_all(
    worst: &Worst,
    tallies: &[Tally],
    files: &mut Vec<Attachment>,
) -> Result<Vec<Measured>, Error> {
    let mut results = Vec::new();
    for (case, tally) in worst.cases.iter().zip(tallies) {
        if *tally != Tally::default() {
            results.push(measure(case, tally, files)?);
        }
    }
    let laws = worst.laws.all();
    sorting::sort_by_key(&mut results, |result| {
        let law = laws.iter().position(|&law| law == result.counts.law);
        (law, result.letters, result.states)
    });
    Ok(results)
}

pub(super) fn conclude(worst: &Worst, tallies: &[Tally]) -> Result<Findings, Error> {
    let mut files = Vec::new();
    let results = measure_all(worst, tallies, &mut files)?;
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
    claims.extend(slopes.iter().flat_map(Slopes::claims));
    claims.extend(checks::reference(results.iter().filter_map(beside_reference), "exactly"));

    let row = |result: &Measured| {
        let row = result.row(worst.laws.row(result.counts.law));
        if worst.laws.are_named() { row.with("cycle_mean", result.cycle_mean) } else { row }
    };
    let mut notes = vec![format!(
        "An exact row is the maximum over all accessible structures. A lower bound is the exact \
         mean of the best structure that a search found. A sampled row estimates the mean of one \
         family, and so a lower bound too. Each worst structure is saved and drawn as \
         {}-kK-nN.att and .svg, with any other law than the paper's in its name.",
        worst.name
    )];
    notes.extend(beside_cycle(&results).into_iter().chain(worst.laws.note()));
    if results.len() < worst.cases.len() {
        notes.push(WITHOUT_COMB.to_owned());
    }
    let by_law = results.chunk_by(|x, y| x.counts.law == y.counts.law).map(charts::constants);
    Ok(Findings {
        title: "the largest mean of any structure, and its constant C",
        finding: finding(&results, &slopes),
        last_words: None,
        main_chart: 0,
        table: results.iter().map(row).collect(),
        more_tables: vec![("slopes", slopes.iter().flat_map(Slopes::rows).collect())],
        charts: charts::slopes(&slopes).into_iter().chain(by_law).collect(),
        claims,
        notes,
        files,
    })
}

/// The settings choose what it is about, and never the data: the largest of noisy means is too large.
fn finding(results: &[Measured], slopes: &[Slopes]) -> String {
    let mut by_rarity: Vec<(f64, &Slopes)> =
        slopes.iter().filter_map(|slopes| Some((slopes.law.probability()?, slopes))).collect();
    by_rarity.retain(|(_, slopes)| slopes.law != Law::UNIFORM);
    sorting::sort_by(&mut by_rarity, |x, y| {
        theory::pair_slope(x.0).total_cmp(&theory::pair_slope(y.0))
    });
    let rarest = by_rarity.last().and_then(|&(p, slopes)| slopes_in_words(p, slopes));
    rarest.unwrap_or_else(|| constant_in_words(results))
}

fn slopes_in_words(p: f64, slopes: &Slopes) -> Option<String> {
    let slope = |family: Family| Some(slopes.line(family)?.slope_estimate().in_words(1));
    let cycle = slope(Family::Cycle)?;
    let gains = match slope(Family::Comb) {
        Some(comb) => format!(
            "the comb gains {comb} iterations for each doubling of n, and the cycle {cycle}"
        ),
        None => format!("the cycle gains {cycle} iterations for each doubling of n"),
    };
    Some(format!(
        "When a state is final with probability {p}, {gains}. The pair bound allows {:.1}, and \
         repeated factors suggest {:.1}.",
        theory::pair_slope(p),
        theory::cycle_slope(p)
    ))
}

/// About the last size: its worst structure, or its cycle if it is sampled.
fn constant_in_words(results: &[Measured]) -> String {
    let is_named = |result: &&Measured| {
        matches!(result.status, Status::Exact | Status::LowerBound | Status::Sampled(Family::Cycle))
    };
    let last = results.iter().rfind(is_named).unwrap_or(&results[0]);
    let subject = match last.status {
        Status::Exact => "The worst structure",
        Status::LowerBound => "The worst structure found",
        Status::Sampled(_) => "The cycle",
    };
    let law = last.counts.law;
    let constant = last.constant().map_or("0".to_owned(), |constant| constant.in_words(2));
    let bounds = if law == Law::UNIFORM {
        " As n grows, the pair bound allows 2 and the proof 5."
    } else {
        ""
    };
    format!(
        "{subject} needs C·log₂ n iterations on average at n = {}{}, with C = {constant}.{bounds}",
        last.states,
        law.remark()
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
            for set in 0..8 {
                tally.iterations.add(iterations + set % 2, 1);
            }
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
