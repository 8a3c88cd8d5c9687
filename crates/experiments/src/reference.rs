//! Values from a separate textbook implementation, kept in `baseline/`.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::Law;
use crate::statistics::{Estimate, SIGMAS, share_band};
use crate::sweep::Tally;

/// The largest published count of minimal two-letter automata that we know, from OEIS A129622:
/// (states, count).
pub(crate) const PUBLISHED_CENSUS: (usize, u64) = (7, 25_493_886_852);

/// The minimal automata that `census` found at sizes past the baseline: (letters, states, count).
const LARGER_CENSUS: [(usize, usize, u64); 3] =
    [(2, 6, 286_717_796), (2, 7, PUBLISHED_CENSUS.1), (2, 8, 2_567_534_031_190)];

/// The number of minimal automata of a size, if a census has counted them.
pub(crate) fn census_count(letters: usize, states: usize) -> Option<u64> {
    let larger =
        LARGER_CENSUS.iter().find(|row| (row.0, row.1) == (letters, states)).map(|row| row.2);
    larger.or_else(|| Some(exact().get(&(None, letters, states))?.minimal_automata))
}

/// Counts over every final set of one structure of a family, or else of all structures of a size.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct ExactRow {
    pub(crate) family: Option<String>,
    pub(crate) letters: usize,
    pub(crate) states: usize,
    pub(crate) minimal_automata: u64,
    pub(crate) iterations_sum: u128,
    pub(crate) histogram: String,
}

impl ExactRow {
    /// How a tally differs from the row, if it does.
    pub(crate) fn difference(&self, tally: &Tally) -> Option<String> {
        let sum = tally.iterations.sum();
        let histogram = tally.iterations.to_string();
        let moved = |found: u128, expected: u128| {
            format!("{expected} → {found} ({:+})", found as i128 - expected as i128)
        };
        let differences = [
            (sum != self.iterations_sum)
                .then(|| format!("iterations_sum {}", moved(sum, self.iterations_sum))),
            (tally.minimal != self.minimal_automata).then(|| {
                format!(
                    "minimal_automata {}",
                    moved(tally.minimal.into(), self.minimal_automata.into())
                )
            }),
            (histogram != self.histogram)
                .then(|| format!("histogram {} → {histogram}", self.histogram)),
        ];
        joined(differences)
    }
}

/// The exact mean of one structure of a family, under a law other than the paper's.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct LawRow {
    pub(crate) family: String,
    pub(crate) letters: usize,
    pub(crate) states: usize,
    p_final: Option<f64>,
    final_states: Option<usize>,
    pub(crate) mean_iterations: f64,
}

impl LawRow {
    pub(crate) fn law(&self) -> Law {
        self.p_final
            .map(Law::Bernoulli)
            .or(self.final_states.map(Law::Exactly))
            .unwrap_or(Law::UNIFORM)
    }
}

pub(crate) fn laws() -> Vec<LawRow> {
    rows(include_str!("../baseline/laws.tsv"))
}

/// A Monte-Carlo mean on the comb with two letters.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct CombRow {
    pub(crate) p_final: f64,
    pub(crate) states: usize,
    pub(crate) samples: u64,
    pub(crate) mean_iterations: f64,
    pub(crate) standard_error: f64,
}

pub(crate) fn combs() -> Vec<CombRow> {
    rows(include_str!("../baseline/comb.tsv"))
}

/// A Monte-Carlo mean.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct SampledRow {
    pub(crate) model: String,
    pub(crate) letters: usize,
    pub(crate) p_final: f64,
    pub(crate) states: usize,
    pub(crate) samples: u64,
    pub(crate) mean_iterations: f64,
    pub(crate) standard_error: f64,
    pub(crate) minimal_share: f64,
}

impl SampledRow {
    /// How far a mean may lie from the row's: 4.5 combined standard errors, and 0.0005 for
    /// rounding and rare events.
    pub(crate) fn band(&self, estimate: &Estimate) -> f64 {
        // A small sample can be constant by chance, so its error is at least what the row predicts.
        let predicted =
            self.standard_error * (self.samples as f64 / estimate.samples as f64).sqrt();
        let error = estimate.trusted_error().map_or(f64::INFINITY, |error| error.max(predicted));
        SIGMAS * error.hypot(self.standard_error) + 0.0005
    }

    /// How a tally differs from the row by more than chance allows, if it does.
    pub(crate) fn difference(&self, tally: &Tally) -> Option<String> {
        let estimate = tally.iterations.estimate();
        let outside = |what: &str, found: f64, expected: f64, band: f64| {
            let moved = found - expected;
            (moved.abs() > band).then(|| {
                format!("{what} {expected:.4} → {found:.4} ({moved:+.4}, band ±{band:.4})")
            })
        };
        let share_band = share_band(self.minimal_share, estimate.samples)
            .hypot(share_band(self.minimal_share, self.samples))
            + 0.0005;
        joined([
            outside("mean_iterations", estimate.mean, self.mean_iterations, self.band(&estimate)),
            outside("minimal_share", tally.minimal_share().mean, self.minimal_share, share_band),
        ])
    }
}

fn joined<const N: usize>(differences: [Option<String>; N]) -> Option<String> {
    differences.into_iter().flatten().reduce(|all, next| format!("{all}; {next}"))
}

fn rows<T: DeserializeOwned>(table: &str) -> Vec<T> {
    let mut reader = csv::ReaderBuilder::new().delimiter(b'\t').from_reader(table.as_bytes());
    reader
        .deserialize()
        .collect::<Result<_, _>>()
        .expect("the baseline is well-formed, as the tests check")
}

/// The exact rows by (family, letters, states). The census has no family.
pub(crate) fn exact() -> BTreeMap<(Option<String>, usize, usize), ExactRow> {
    let tables = [include_str!("../baseline/census.tsv"), include_str!("../baseline/exact.tsv")];
    tables
        .into_iter()
        .flat_map(rows)
        .map(|row: ExactRow| ((row.family.clone(), row.letters, row.states), row))
        .collect()
}

pub(crate) fn sampled() -> Vec<SampledRow> {
    rows(include_str!("../baseline/sampled.tsv"))
}
