//! Sums over all automata of a size, or all final sets of a structure, which must be equal.

use automata_core::{Automaton, TransitionStructure};
use automata_gen::{Enumeration, Family, count_structures, stream};
use moore::{FinalSetCounter, Minimizer};
use rayon::prelude::*;

use super::report::Check;
use crate::Error;
use crate::claims::counts::Counts;
use crate::reference::{self, ExactRow};
use crate::sweep::Tally;

/// Rows with at most this many automata are also counted one automaton at a time.
const ONE_BY_ONE: u64 = 1_200_000;

/// The baseline's means have twelve decimals.
const ROUNDING: f64 = 1e-11;

pub(super) fn checks() -> Result<Vec<Check>, Error> {
    let mut checks = Vec::new();
    for row in reference::exact().values() {
        let family = row.family.as_deref().unwrap_or("census");
        let name = format!("exact {family} k={} n={}", row.letters, row.states);
        checks.push(Check::exact(format!("{name}, kernel"), row.difference(&by_kernel(row)?)));
        let structures =
            if row.family.is_some() { Some(1) } else { count_structures(row.states, row.letters) };
        if structures.is_some_and(|structures| structures << row.states <= ONE_BY_ONE) {
            let difference = row.difference(&one_by_one(row)?);
            checks.push(Check::exact(format!("{name}, one by one"), difference));
        }
    }
    for row in reference::laws() {
        let law = row.law();
        let expected = row.mean_iterations;
        let table = table(&row.family, row.states, row.letters)?;
        let found = Counts::of_table(law, row.states, &table)?.mean().mean;
        let difference = ((found - expected).abs() > ROUNDING)
            .then(|| format!("mean_iterations {expected} → {found}"));
        let name = format!("exact {} k={} n={}, {law}", row.family, row.letters, row.states);
        checks.push(Check::exact(name, difference));
    }
    Ok(checks)
}

pub(super) fn total(
    parts: impl ParallelIterator<Item = Result<Tally, Error>>,
) -> Result<Tally, Error> {
    parts.try_reduce(Tally::default, |mut total, part| {
        total.add(part);
        Ok(total)
    })
}

fn table(family: &str, states: usize, letters: usize) -> Result<Vec<u32>, Error> {
    let structure = family.parse::<Family>()?.structure(states, letters, &mut stream(0, &[], 0))?;
    Ok(structure.transitions().map(|transition| transition.target.get()).collect())
}

/// Adds up `count` over the tables of a row.
fn over_tables(
    row: &ExactRow,
    count: impl Fn(&[Vec<u32>]) -> Result<Tally, Error> + Sync + Send,
) -> Result<Tally, Error> {
    if let Some(family) = &row.family {
        return count(&[table(family, row.states, row.letters)?]);
    }
    let all = Enumeration::new(row.states, row.letters)?;
    total((0..all.part_count()).into_par_iter().map(|part| {
        let mut tables = Vec::new();
        all.for_each(part, |table| tables.push(table.to_vec()));
        count(&tables)
    }))
}

fn by_kernel(row: &ExactRow) -> Result<Tally, Error> {
    over_tables(row, |tables| {
        let mut counter = FinalSetCounter::new(row.states, row.letters)?;
        for table in tables.iter() {
            counter.add(table, 0..counter.batch_count(), 1);
        }
        Ok(Tally::from(&counter))
    })
}

fn one_by_one(row: &ExactRow) -> Result<Tally, Error> {
    over_tables(row, |tables| {
        let mut tally = Tally::default();
        let mut minimizer = Minimizer::new();
        for table in tables {
            let structure =
                TransitionStructure::from_table(row.states, row.letters, table.clone())?;
            for set in 0..1u64 << row.states {
                let finals = (0..row.states).map(|state| set >> state & 1 == 1).collect();
                let rounds = minimizer.rounds(&Automaton::acceptor(structure.clone(), finals)?);
                tally.count(rounds.iterations(), rounds.is_minimal());
            }
        }
        Ok(tally)
    })
}
