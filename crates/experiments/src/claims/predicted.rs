//! The predicted law of M beside samples: its verdict, its curve, and its words.

use super::sampled::Measured;
use crate::Prediction;
use crate::output::{Claim, Findings, Meaning, Series, Verdict};
use crate::prediction::Agreement;
use crate::statistics::share_band;

/// The law fails if chance would give so large a difference less often than this, at any size.
const LEVEL: f64 = 1e-6;

/// Agreement says something if a share that is off by this much would have shown.
const TELLING_BAND: f64 = 0.1;

/// A curve has this many straight pieces, each about a pixel wide.
const PIECES: u32 = 400;

/// Adds the law's verdict, and says which rows it leaves out.
pub(super) fn judge(results: &[Measured<'_>], findings: &mut Findings) {
    findings.claims.extend(claim(results, &Measured::law));
    if results.iter().any(|result| result.law().is_some() && allowance(result).is_none()) {
        findings.notes.push(format!(
            "The predicted law is an approximation, and is claimed for {}. Elsewhere it is drawn, \
             and gets no verdict.",
            Agreement::range()
        ));
    }
}

fn allowance(result: &Measured<'_>) -> Option<f64> {
    let population = result.population;
    Agreement::allowance(population.states, population.letters, population.p_final)
}

/// One row at which the law is claimed.
struct Judged<'a> {
    result: Measured<'a>,
    allowance: f64,
    agreement: Agreement,
}

fn claim<'a>(
    results: &[Measured<'a>],
    law: &dyn Fn(&Measured<'a>) -> Option<Prediction>,
) -> Option<Claim> {
    let judge = |result: &Measured<'a>| {
        let allowance = allowance(result)?;
        let tally = result.tally;
        let agreement =
            Agreement::of(&law(result)?, allowance, &tally.iterations, Some(tally.minimal));
        Some(Judged { result: *result, allowance, agreement })
    };
    let rows: Vec<Judged<'_>> = results.iter().filter_map(judge).collect();
    let least_likely =
        rows.iter().min_by(|x, y| x.agreement.p_value.total_cmp(&y.agreement.p_value))?;
    let contradicts = least_likely.agreement.p_value * (rows.len() as f64) < LEVEL;
    let is_telling = |row: &Judged<'_>| {
        row.allowance + share_band(0.5, row.result.tally.iterations.total()) < TELLING_BAND
    };
    let furthest =
        rows.iter().max_by(|x, y| x.agreement.distance.total_cmp(&y.agreement.distance))?;
    let shown = if contradicts { least_likely } else { furthest };
    let evidence = format!(
        "Sizes compared: {}. At k = {} and n = {}, a share of {} samples is {:.4} from the law, \
         whose allowance there is {:.4}. Chance {} the rest.",
        rows.len(),
        shown.result.population.letters,
        shown.result.population.states,
        shown.result.tally.iterations.total(),
        shown.agreement.distance,
        shown.allowance,
        if contradicts { "does not explain" } else { "explains" },
    );
    Some(Claim::new(
        "The histogram of M and the share of minimal automata follow the predicted law.",
        Verdict::of(rows.iter().any(is_telling), contradicts),
        evidence,
    ))
}

/// The predicted mean from one size to another, if there are two letters or more.
pub(super) fn curve(name: String, letters: usize, p_final: f64, sizes: [f64; 2]) -> Option<Series> {
    let [first, last] = sizes;
    let pieces = if first == last { 0 } else { PIECES };
    let mut points = Vec::new();
    for piece in 0..=pieces {
        let states = first * (last / first).powf(f64::from(piece) / f64::from(PIECES));
        points.push((states, Prediction::new(states, letters, p_final).ok()?.mean()));
    }
    Some(Series::predicted(Meaning::PredictedLaw, name, points.into_iter()))
}

/// The predicted mean over the sizes of some results that differ in size alone.
pub(super) fn curve_through(group: &[Measured<'_>], name: String) -> Option<Series> {
    let population = group.first()?.population;
    curve(name, population.letters, population.p_final, [group[0].size(), group.last()?.size()])
}

/// For each number of letters, the sampled means as markers, with the predicted curve through them.
pub(super) fn staircases(results: &[Measured<'_>]) -> Vec<Series> {
    let mut series = Vec::new();
    for (pen, (letters, group)) in super::sampled::by_letters(results).enumerate() {
        let points = group.iter().map(|result| (result.size(), result.mean()));
        let means = Series::estimates(format!("mean, k = {letters} (95% interval)"), points);
        match curve_through(group, format!("predicted, k = {letters}, with nothing fitted")) {
            Some(curve) => series.extend([means.scattered().with_pen(pen), curve.with_pen(pen)]),
            None => series.push(means.with_pen(pen)),
        }
    }
    series
}

/// What was measured and what was predicted: at the last size, and where the two differ most.
pub(super) fn in_words(results: &[Measured<'_>]) -> Option<String> {
    let last = results.last()?;
    let predicted = last.law()?.mean();
    let gap = |result: &Measured<'_>| Some((result.mean().mean - result.law()?.mean()).abs());
    let gaps = results.iter().filter_map(|result| Some((gap(result)?, result.size())));
    let (largest_gap, size) = gaps.max_by(|x, y| x.0.total_cmp(&y.0))?;
    Some(format!(
        "At n = {} the measured mean is {}, and the law, with nothing fitted, predicted \
         {predicted:.3}. The two differ most at n = {size}, by {largest_gap:.3}.",
        last.size(),
        last.mean().in_words(3)
    ))
}

#[cfg(test)]
mod tests {
    use moore::Minimizer;

    use super::*;
    use crate::claims::checks::ALL_VERDICTS;
    use crate::claims::population::Population;
    use crate::sweep::Tally;

    #[test]
    fn the_law_holds_and_the_law_with_omega_1_fails() {
        let population = Population { complete: true, letters: 2, states: 150, p_final: 0.5 };
        let verdict = |(omega, samples): (Option<f64>, u64)| {
            let mut draw = population.sampler(3).unwrap();
            let mut minimizer = Minimizer::new();
            let mut tally = Tally::default();
            for index in 0..samples {
                let rounds = minimizer.rounds(&draw(index));
                tally.count(rounds.iterations(), rounds.is_minimal());
            }
            let law = |result: &Measured<'_>| match omega {
                Some(omega) => Some(Prediction::with_share(omega, 150.0, 2, 0.5)),
                None => result.law(),
            };
            claim(&[Measured { population, tally: &tally }], &law).unwrap().verdict
        };
        assert_eq!([(None, 20_000), (Some(1.0), 20_000), (None, 50)].map(verdict), ALL_VERDICTS);
    }
}
