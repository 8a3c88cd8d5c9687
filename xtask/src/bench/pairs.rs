//! Comparing two NFAs, beside minimizing both. Each meets itself, a renumbered copy, its minimal
//! automaton, and a copy with one transition changed.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use automata_gen::stream;
use moore::format::Machine;
use moore::{Minimizer, NamedAutomaton, Nfa, StateId};
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use super::nfa::{files, generated};
use super::{geometric_mean, header, median};

/// An NFA that takes longer to minimize is left out.
const PATIENCE: Duration = Duration::from_secs(2);

/// The bound on comparing: this many times minimizing both, and this many seconds more.
const FACTOR: f64 = 3.0;
const SLACK: f64 = 0.01;

fn of_named(automaton: &NamedAutomaton) -> Nfa {
    match automaton.document().machine() {
        Machine::Deterministic(automaton) => automaton.into(),
        Machine::Nondeterministic(nfa) => nfa.clone(),
    }
}

fn sources(folder: Option<&Path>) -> Result<Vec<(&'static str, String, Nfa)>> {
    let mut all = Vec::new();
    for states in (1..=20).map(|step| 10 * step) {
        for density in [1.0, 1.25, 1.5, 2.0, 3.0] {
            all.push((
                "random",
                format!("{states} states of density {density}"),
                generated::tabakov_vardi(states, density)?,
            ));
        }
    }
    for count in [4, 8, 12, 15] {
        for pattern in [
            "(a|b)*a(a|b){N}",
            "(a|b){N}a(a|b)*",
            ".*[a-m].{N}[0-9]",
            "(a{1,N}b|[ab]{N})*",
            "((a|b)*a){N}",
            r"(\w+\s?){1,N}0",
        ] {
            let pattern = pattern.replace('N', &count.to_string());
            all.push((
                "pattern",
                pattern.clone(),
                of_named(&NamedAutomaton::from_regex(&pattern)?),
            ));
        }
    }
    for generated in generated::ALL {
        all.push(("generated", generated.name.to_owned(), (generated.build)()?));
    }
    for (path, _) in folder.map(files).transpose()?.unwrap_or_default() {
        all.push((
            "real",
            path.file_name().unwrap_or_default().display().to_string(),
            of_named(&NamedAutomaton::load(folder.unwrap_or(Path::new("")).join(&path))?),
        ));
    }
    Ok(all)
}

#[derive(Clone, Copy, PartialEq)]
enum Edit {
    Renumber,
    ChangeOneTarget,
}

fn copy(nfa: &Nfa, edit: Edit, rng: &mut impl Rng) -> Result<Nfa> {
    let mut names: Vec<StateId> = (0..nfa.state_count() as u32).map(StateId::new).collect();
    if edit == Edit::Renumber {
        names.shuffle(rng);
    }
    let mut copy = Nfa::new(nfa.state_count(), nfa.letter_count())?;
    let changed = rng.random_range(0..nfa.transitions().len());
    for state in nfa.initial_states().iter() {
        copy.add_initial(names[state.index()])?;
    }
    for (state, &name) in (0..).zip(&names) {
        copy.set_output(name, nfa.output(StateId::new(state)))?;
    }
    for (index, &(source, letter, target)) in nfa.transitions().iter().enumerate() {
        let target = if edit == Edit::ChangeOneTarget && index == changed {
            rng.random_range(0..names.len())
        } else {
            target.index()
        };
        copy.add_transition(names[source.index()], letter, names[target])?;
    }
    Ok(copy)
}

/// The least seconds of some runs, and the result.
fn timed<T>(
    runs: usize,
    mut job: impl FnMut(&mut Minimizer) -> Result<T, moore::Error>,
    limit: Duration,
) -> Option<(f64, T)> {
    let run = |_| {
        let clock = Instant::now();
        job(&mut Minimizer::new().parallel(false).timeout(limit))
            .ok()
            .map(|result| (clock.elapsed().as_secs_f64(), result))
    };
    (0..runs).map(run).collect::<Option<Vec<_>>>()?.into_iter().min_by(|x, y| x.0.total_cmp(&y.0))
}

pub(super) fn run(folder: Option<&Path>, runs: usize) -> Result<()> {
    let rng = &mut stream(1, &[], 0);
    let mut shares = std::collections::BTreeMap::<_, Vec<f64>>::new();
    let mut left_out = 0;
    for (sort, name, nfa) in sources(folder)? {
        let Some((own, minimal)) = timed(runs, |minimizer| minimizer.minimize_nfa(&nfa), PATIENCE)
        else {
            left_out += 1;
            continue;
        };
        let others = [
            ("itself", nfa.clone()),
            ("renumbered", copy(&nfa, Edit::Renumber, rng)?),
            ("minimal", Nfa::from(&minimal)),
            ("changed", copy(&nfa, Edit::ChangeOneTarget, rng)?),
        ];
        for (relation, other) in others {
            let Some((theirs, other_minimal)) =
                timed(runs, |minimizer| minimizer.minimize_nfa(&other), PATIENCE)
            else {
                continue;
            };
            let compared =
                timed(runs, |minimizer| minimizer.nfa_counterexample(&nfa, &other), 10 * PATIENCE);
            let expected = moore::counterexample(&minimal, &other_minimal)?.map(|word| word.len());
            ensure!(
                compared.as_ref().is_none_or(|(_, word)| word.as_ref().map(Vec::len) == expected),
                "{name}, {relation}: a wrong answer"
            );
            let seconds = compared.map_or(f64::INFINITY, |(seconds, _)| seconds);
            let share = seconds / (FACTOR * (own + theirs) + SLACK);
            if share > 1.0 {
                eprintln!(
                    "{name}, {relation}: {seconds:.3} s, and {:.3} s to minimize both",
                    own + theirs
                );
            }
            shares.entry(sort).or_default().push(share);
        }
    }
    println!(
        "Time to compare, as a share of {FACTOR} times minimizing both plus {SLACK} s. {left_out} \
         NFAs took over {PATIENCE:?} to minimize.\n"
    );
    header(&["NFAs", "pairs", "geometric mean", "median", "most", "over 1"]);
    for (sort, shares) in shares {
        let most = shares.iter().copied().fold(0.0, f64::max);
        let over = shares.iter().filter(|&&share| share > 1.0).count();
        println!(
            "| {sort} | {} | {:.3} | {:.3} | {most:.2} | {over} |",
            shares.len(),
            geometric_mean(&shares),
            median(shares.clone())
        );
    }
    Ok(())
}
