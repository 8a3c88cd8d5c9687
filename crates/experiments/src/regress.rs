//! The regression check on iteration counts: exact sums exactly, and seeded means within bands.

use automata_core::{Automaton, TransitionStructure};
use automata_gen::{Enumeration, Family, count_structures, stream};
use moore::{FinalSetCounter, Minimizer};
use rayon::prelude::*;

use crate::claims::counts::Counts;
use crate::claims::population::{Draw, Population};
use crate::reference::{self, CombRow, ExactRow, SampledRow};
use crate::statistics::SIGMAS;
use crate::sweep::Tally;
use crate::{Error, Law, Outcome, output};

const SEED: u64 = 1956;

/// Exact rows with at most this many automata are also counted one automaton at a time.
const ONE_BY_ONE: u64 = 6_000_000;

/// What is checked. Tests put faulty parts here.
#[derive(Clone, Copy)]
struct Subject {
    /// An automaton's iteration count, and whether it is minimal.
    count: fn(&mut Minimizer, &Automaton) -> (usize, bool),
    sampler: fn(&Population, u64) -> Result<Draw<'_>, Error>,
    max_states: usize,
}

const PRODUCT: Subject = Subject {
    count: |minimizer, automaton| {
        let rounds = minimizer.rounds(automaton);
        (rounds.iterations(), rounds.is_minimal())
    },
    sampler: Population::sampler,
    max_states: usize::MAX,
};

/// Compares the samplers, the tuned Moore and the all-final-sets kernel with reference values from
/// a separate implementation, and prints what moved and by how much.
///
/// # Errors
/// If a reference row cannot be run.
pub fn regress() -> Result<Outcome, Error> {
    let (checks, moved) = compare(PRODUCT, &mut |line| output::print(&format!("{line}\n")))?;
    output::print(&format!("regress: {} passed, {} failed\n", checks - moved.len(), moved.len()));
    Ok(if moved.is_empty() { Outcome::Passed } else { Outcome::Failed })
}

/// The number of checks, and the lines of those that failed.
fn compare(subject: Subject, report: &mut dyn FnMut(&str)) -> Result<(usize, Vec<String>), Error> {
    let mut checks = 0;
    let mut moved = Vec::new();
    let mut record = |what: String, difference: Option<String>| {
        let line = difference.as_ref().map_or_else(
            || format!("ok     {what}"),
            |difference| format!("MOVED  {what}: {difference}"),
        );
        report(&line);
        checks += 1;
        moved.extend(difference.map(|_| line));
    };
    for row in reference::exact().values().filter(|row| row.states <= subject.max_states) {
        let name = format!(
            "{} k={} n={}",
            row.family.as_deref().unwrap_or("census"),
            row.letters,
            row.states
        );
        record(format!("exact {name}, kernel"), row.difference(&by_kernel(row)?));
        let structures =
            if row.family.is_some() { Some(1) } else { count_structures(row.states, row.letters) };
        if structures.is_some_and(|structures| structures << row.states <= ONE_BY_ONE) {
            record(format!("exact {name}, one by one"), row.difference(&one_by_one(row, subject)?));
        }
    }
    for row in reference::laws().iter().filter(|row| row.states <= subject.max_states) {
        /// The baseline has twelve decimals.
        const ROUNDING: f64 = 1e-11;
        let law = row.law();
        let expected = row.mean_iterations;
        let found =
            Counts::of_table(law, row.states, &table(&row.family, row.states, row.letters)?)?
                .mean()
                .mean;
        let difference = ((found - expected).abs() > ROUNDING)
            .then(|| format!("mean_iterations {expected} → {found}"));
        record(
            format!("exact {} k={} n={}, {law}", row.family, row.letters, row.states),
            difference,
        );
    }
    for row in reference::sampled().iter().filter(|row| row.states <= subject.max_states) {
        let tally = sample(row, subject)?;
        let estimate = tally.iterations.estimate();
        let shift = estimate.mean - row.mean_iterations;
        let band = row.band(&estimate);
        let name =
            format!("sampled {} k={} p={} n={}", row.model, row.letters, row.p_final, row.states);
        record(format!("{name}, mean {shift:+.4} in ±{band:.4}"), row.difference(&tally));
    }
    for row in reference::combs().iter().filter(|row| row.states <= subject.max_states) {
        let found = sample_comb(row, subject)?.iterations.estimate();
        let shift = found.mean - row.mean_iterations;
        let band = SIGMAS * row.standard_error.hypot(found.standard_error.unwrap_or(0.0));
        let name = format!("sampled comb k=2 p={} n={}", row.p_final, row.states);
        let difference = format!("mean_iterations {} → {:.3}", row.mean_iterations, found.mean);
        record(
            format!("{name}, mean {shift:+.4} in ±{band:.4}"),
            (shift.abs() > band).then_some(difference),
        );
    }
    Ok((checks, moved))
}

fn sample_comb(row: &CombRow, subject: Subject) -> Result<Tally, Error> {
    let comb = Family::Comb.structure_for(row.states, 2, row.p_final, &mut stream(SEED, &[], 0))?;
    let law = Law::Bernoulli(row.p_final);
    let key = law.key(&[row.states as u64]);
    total((0..row.samples).into_par_iter().map(|index| {
        let automaton = law.apply(comb.clone(), &mut stream(SEED, &key, index))?;
        let (iterations, minimal) = (subject.count)(&mut Minimizer::new(), &automaton);
        let mut tally = Tally::default();
        tally.count(iterations, minimal);
        Ok(tally)
    }))
}

fn total(parts: impl ParallelIterator<Item = Result<Tally, Error>>) -> Result<Tally, Error> {
    parts.try_reduce(Tally::default, |mut total, part| {
        total.add(part);
        Ok(total)
    })
}

fn table(family: &str, states: usize, letters: usize) -> Result<Vec<u32>, Error> {
    let structure =
        family.parse::<Family>()?.structure(states, letters, &mut stream(SEED, &[], 0))?;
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

fn one_by_one(row: &ExactRow, subject: Subject) -> Result<Tally, Error> {
    over_tables(row, |tables| {
        let mut tally = Tally::default();
        let mut minimizer = Minimizer::new();
        for table in tables {
            let structure =
                TransitionStructure::from_table(row.states, row.letters, table.clone())?;
            for set in 0..1u64 << row.states {
                let finals = (0..row.states).map(|state| set >> state & 1 == 1).collect();
                let (iterations, minimal) = (subject.count)(
                    &mut minimizer,
                    &Automaton::acceptor(structure.clone(), finals)?,
                );
                tally.count(iterations, minimal);
            }
        }
        Ok(tally)
    })
}

fn sample(row: &SampledRow, subject: Subject) -> Result<Tally, Error> {
    const PARTS: u64 = 16;
    let population = Population {
        complete: row.model == "complete",
        letters: row.letters,
        states: row.states,
        p_final: row.p_final,
    };
    total((0..PARTS).into_par_iter().map(|part| {
        let mut tally = Tally::default();
        let mut minimizer = Minimizer::new();
        let mut draw = (subject.sampler)(&population, SEED)?;
        for index in (part..row.samples).step_by(PARTS as usize) {
            let (iterations, minimal) = (subject.count)(&mut minimizer, &draw(index));
            tally.count(iterations, minimal);
        }
        Ok(tally)
    }))
}

#[cfg(test)]
mod tests {
    use automata_gen::FinalStates;
    use rand::RngExt;

    use super::*;

    fn moved(subject: Subject) -> Vec<String> {
        compare(Subject { max_states: 10, ..subject }, &mut |_| {}).unwrap().1
    }

    #[test]
    fn the_product_passes() {
        assert_eq!(moved(PRODUCT), [""; 0]);
    }

    #[test]
    fn a_count_that_is_off_by_one_fails() {
        let count = |minimizer: &mut Minimizer, automaton: &Automaton| {
            let (iterations, minimal) = (PRODUCT.count)(minimizer, automaton);
            (iterations.saturating_sub(1), minimal)
        };
        let moved = moved(Subject { count, ..PRODUCT }).join("\n");
        assert!(
            moved.contains("census k=2 n=3, one by one: iterations_sum 2324 → 1028 (-1296)"),
            "{moved}"
        );
        assert!(moved.contains("MOVED  sampled complete k=2 p=0.5 n=10"), "{moved}");
    }

    #[test]
    fn a_sampler_that_fills_a_spanning_tree_fails() {
        fn sampler(population: &Population, seed: u64) -> Result<Draw<'_>, Error> {
            let Population { states, letters, .. } = *population;
            Ok(Box::new(move |index| {
                let rng = &mut stream(seed, &[], index);
                let mut table: Vec<u32> =
                    (0..states * letters).map(|_| rng.random_range(0..states as u32)).collect();
                let mut free = Vec::new();
                for state in 1..states {
                    free.extend((state - 1) * letters..state * letters);
                    table[free.swap_remove(rng.random_range(0..free.len()))] = state as u32;
                }
                FinalStates::UNIFORM
                    .apply(TransitionStructure::from_table(states, letters, table).unwrap(), rng)
            }))
        }
        let moved = moved(Subject { sampler, ..PRODUCT });
        assert!(
            matches!(&moved[..], [line] if line.contains("sampled complete k=2 p=0.5 n=10")),
            "{moved:?}"
        );
    }
}
