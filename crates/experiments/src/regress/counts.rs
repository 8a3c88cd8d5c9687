//! Iteration counts of uniform automata, from any program, beside what is known of their size.

use std::collections::BTreeMap;
use std::path::Path;

use super::report::{Check, Report, Shift};
use super::sheet::Sheet;
use crate::claims::population::Population;
use crate::prediction::Agreement;
use crate::reference::{self, ExactRow, SampledRow};
use crate::statistics::{Spread, share_p_value};
use crate::sweep::Histogram;
use crate::{Error, Prediction};

/// A reference mean or share may be off by this much through rounding and events that it never saw.
const ROUNDING: f64 = 0.0005;

/// The law's allowance is for one share P(M > ℓ), and about this many of those add to the mean's error.
const SHARES_IN_MEAN: f64 = 2.0;

/// No count is larger, since no automaton has more states.
const LARGEST: u64 = u32::MAX as u64;

/// The reference values.
pub(super) struct Expected {
    census: Vec<ExactRow>,
    sampled: Vec<SampledRow>,
}

/// What one source of expected values makes of a histogram.
struct Judgement {
    source: &'static str,
    mean: f64,
    spread: Spread,
    slack: f64,
    /// The p-values of everything but the mean.
    p_values: Vec<f64>,
}

impl Expected {
    pub(super) fn new() -> Self {
        let census = reference::exact().into_values().filter(|row| row.family.is_none()).collect();
        Self { census, sampled: reference::sampled() }
    }

    /// Judges by the census, or else by a sampled reference row and by the law, where they apply.
    pub(super) fn check(
        &self,
        name: String,
        population: Population,
        seen: &Histogram,
        minimal: Option<u64>,
    ) -> Check {
        let found = seen.estimate().mean;
        let samples = seen.total();
        let Some(judgement) = self.judge(population, seen, minimal) else {
            if seen.max() >= population.states as u64 {
                let excess = format!("{} iterations are more than n − 1", seen.max());
                return Check::exact(name, Some(excess));
            }
            let reason = format!(
                "mean {found:.4} of {samples}, which nothing can judge: there is no reference \
                 value, and the law is claimed for {}",
                Agreement::range()
            );
            return Check::unjudged(name, reason);
        };
        let Judgement { source, mean, spread, slack, p_values } = judgement;
        let size = found - mean;
        let mut detail =
            format!("mean {mean:.4} → {found:.4} ({size:+.4}) of {samples}, by {source}");
        if let Some(minimal) = minimal {
            detail += &format!(", {:.4} minimal", minimal as f64 / samples as f64);
        }
        Check::of_mean(name, detail, Shift { size, spread, slack }, &p_values)
    }

    fn judge(
        &self,
        population: Population,
        seen: &Histogram,
        minimal: Option<u64>,
    ) -> Option<Judgement> {
        let Population { complete, letters, states, p_final } = population;
        let is_uniform = complete && p_final == 0.5;
        let is_of_size = |row: &&ExactRow| (row.letters, row.states) == (letters, states);
        if let Some(row) = self.census.iter().find(is_of_size).filter(|_| is_uniform) {
            return Some(by_census(row, seen, minimal));
        }
        let key = (population.model(), letters, states, p_final);
        let is_own = |row: &&SampledRow| (&*row.model, row.letters, row.states, row.p_final) == key;
        let by_law = by_law(population, seen, minimal);
        let Some(row) = self.sampled.iter().find(is_own) else { return by_law };
        // A reference row has no histogram, so the law judges that.
        let mut judgement = by_reference(row, seen, minimal);
        judgement.p_values.extend(by_law.into_iter().flat_map(|law| law.p_values));
        Some(judgement)
    }
}

fn by_census(row: &ExactRow, seen: &Histogram, minimal: Option<u64>) -> Judgement {
    let all = Histogram::parse(&row.histogram).unwrap_or_default();
    let samples = seen.total();
    let test = |hits: u64, of_all: u64| {
        let share = of_all as f64 / all.total() as f64;
        share_p_value(hits, samples, share..=share)
    };
    let tail =
        (0..=all.max()).map(|rounds| test(seen.count_in(rounds + 1..), all.count_in(rounds + 1..)));
    let minimal = minimal.map(|hits| test(hits, row.minimal_automata));
    Judgement {
        source: "the census",
        mean: all.estimate().mean,
        spread: Spread::of_counts(all.deviation(), samples),
        slack: 0.0,
        p_values: tail.chain(minimal).collect(),
    }
}

fn by_reference(row: &SampledRow, seen: &Histogram, minimal: Option<u64>) -> Judgement {
    let samples = seen.total();
    let spread = |deviation: f64| {
        Spread::of_counts(deviation, samples).beside(Spread::of_counts(deviation, row.samples))
    };
    let share = row.minimal_share;
    let test_share = |hits: u64| {
        let shift = hits as f64 / samples as f64 - share;
        spread((share * (1.0 - share)).sqrt()).p_value(shift, ROUNDING)
    };
    Judgement {
        source: "the reference",
        mean: row.mean_iterations,
        spread: spread(row.standard_error * (row.samples as f64).sqrt()),
        slack: ROUNDING,
        p_values: minimal.map(test_share).into_iter().collect(),
    }
}

fn by_law(population: Population, seen: &Histogram, minimal: Option<u64>) -> Option<Judgement> {
    let Population { complete, letters, states, p_final } = population;
    let allowance = Agreement::allowance(states, letters, p_final).filter(|_| complete)?;
    let law = Prediction::new(states as f64, letters, p_final).ok()?;
    let mean = law.mean();
    let squares = (0..)
        .zip(law.distribution())
        .map(|(count, share)| share * (f64::from(count) - mean).powi(2));
    let variance = squares.sum::<f64>() + allowance;
    Some(Judgement {
        source: "the law",
        mean,
        spread: Spread::of_counts(variance.sqrt(), seen.total()),
        slack: SHARES_IN_MEAN * allowance,
        p_values: vec![Agreement::of(&law, allowance, seen, minimal).p_value],
    })
}

/// The counts of one population.
struct Group {
    population: Population,
    seen: Histogram,
}

/// Checks a file with a row for each automaton.
pub(super) fn check(path: &Path, report: &mut Report) -> Result<(), Error> {
    let groups = read(path, &mut report.notes)?;
    let expected = Expected::new();
    for Group { population, seen } in &groups {
        let Population { letters, states, p_final, .. } = *population;
        let law = if p_final == 0.5 { String::new() } else { format!(" p={p_final}") };
        let name = format!("counts k={letters}{law} n={states}");
        report.checks.push(expected.check(name, *population, seen, None));
    }
    if !report.has_moved() {
        return Ok(());
    }
    let is_off_by = |offset: f64| {
        let judged = groups.iter().filter_map(|group| {
            let judgement = expected.judge(group.population, &group.seen, None)?;
            // A count of 0 stays 0 in the other convention.
            let unmoved = group.seen.count_in(..=0) as f64 / group.seen.total() as f64;
            let rest = group.seen.estimate().mean - judgement.mean - offset;
            Some(judgement.spread.p_value(rest, judgement.slack + unmoved))
        });
        judged.reduce(f64::min).is_some_and(|p_value| p_value > 1e-3 / groups.len() as f64)
    };
    let ours = "M counts the passes of Moore's main loop, with the last, which changes nothing";
    if is_off_by(-1.0) {
        report.notes.push(format!(
            "all counts seem too small by one. That is the other convention for M, which counts \
             only the passes that split a class. Here {ours}: add 1, unless all states or none are \
             final"
        ));
    } else if is_off_by(1.0) {
        report.notes.push(format!(
            "all counts seem too large by one. That is the other convention for M, which also \
             counts the first split into final and other states. Here {ours}: subtract 1"
        ));
    }
    Ok(())
}

fn read(path: &Path, notes: &mut Vec<String>) -> Result<Vec<Group>, Error> {
    const NEEDED: [&str; 3] = ["states", "letters", "iterations"];
    let sheet = Sheet::read(path)?;
    if let Some(missing) = NEEDED.iter().find(|name| !sheet.has(name)) {
        return Err(sheet.error(
            sheet.header_line,
            format_args!(
                "there is no column `{missing}`; the first line must name {}",
                NEEDED.join(",")
            ),
        ));
    }
    let is_unused = |name: &&String| !NEEDED.contains(&name.as_str()) && *name != "p_final";
    for name in sheet.columns.iter().filter(is_unused).filter(|name| !name.is_empty()) {
        notes.push(format!("the column {name:?} is passed over: each row counts as one automaton"));
    }
    let mut groups = BTreeMap::<_, Group>::new();
    for row in sheet.rows() {
        let whole = |column: &str, least: u64, most: u64| {
            let number = row.number(column)?.filter(|number| number.fract() == 0.0);
            let fitting = number.filter(|number| (least as f64..=most as f64).contains(number));
            fitting.map(|number| number as u64).ok_or_else(|| {
                row.error(column, format_args!("a whole number from {least} to {most}"))
            })
        };
        let states = whole("states", 1, 1 << 53)? as usize;
        let letters = whole("letters", 1, LARGEST)? as usize;
        let iterations = whole("iterations", 0, LARGEST)?;
        let p_final = row.number("p_final")?.unwrap_or(0.5);
        if !(0.0 < p_final && p_final < 1.0) {
            return Err(row.error("p_final", "a probability between 0 and 1"));
        }
        let population = Population { complete: true, letters, states, p_final };
        let group = groups.entry((letters, p_final.to_bits(), states));
        let group = group.or_insert_with(|| Group { population, seen: Histogram::default() });
        group.seen.add(iterations, 1);
    }
    if groups.is_empty() {
        return Err(sheet.error(sheet.header_line, "no rows follow the names of the columns"));
    }
    Ok(groups.into_values().collect())
}
