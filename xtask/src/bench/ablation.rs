//! What each gear, shortcut and NFA strategy gains: every workload with each turned off in turn.

use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use moore::ablation::{Part, without};
use moore::format::{self, Machine, ReadOptions};
use moore::{Automaton, ErrorKind, Minimizer, Nfa};

use super::nfa::{self, generated};
use super::{header, real, shapes};

/// A part that gains less than this on every workload does not earn its place.
const WORTHWHILE: f64 = 1.3;
/// Without a part, an NFA is stopped at this many times its usual time.
const PATIENCE: f64 = 3.0;
/// NFAs that take longer than this, with all parts, are left out.
const LONGEST: Duration = Duration::from_secs(10);
/// Quick calls are repeated for this many seconds, and their mean is one timing.
const SHORTEST_TIMING: f64 = 0.003;
const WORKLOADS_SHOWN: usize = 3;

/// The time without a part, over the time with it.
struct Gain {
    part: Part,
    workload: String,
    ratio: f64,
}

/// One call, within a time limit. Returns the states left, unless it was stopped.
type Call<'a> = &'a dyn Fn(Duration) -> Result<Option<usize>>;

pub(super) fn run(search: &shapes::Search<'_>, folder: Option<&Path>, runs: usize) -> Result<()> {
    let mut gains = Vec::new();
    let minimizer = || Minimizer::new().parallel(false);
    let mut measure_dfa = |name: String, automaton: &Automaton| {
        for (counts, path) in [(false, "uncounted"), (true, "counted")] {
            let call = |_| {
                Ok(Some(
                    minimizer()
                        .count_iterations(counts)
                        .minimize(automaton)?
                        .automaton()
                        .state_count(),
                ))
            };
            let name = format!("{name}, {} states, {path}", automaton.state_count());
            measure(&name, Part::DETERMINISTIC, &call, runs, &mut gains)?;
        }
        Ok(())
    };
    search.for_each(&mut measure_dfa)?;
    for (name, automaton) in folder.map(real::subset_automata).transpose()?.unwrap_or_default() {
        measure_dfa(format!("subsets of {name}"), &automaton)?;
    }
    let mut measure_nfa = |name: &str, nfa: &Nfa| {
        let call = |limit| match minimizer().timeout(limit).minimize_nfa(nfa) {
            Err(error) if matches!(error.kind(), ErrorKind::Stopped | ErrorKind::Limit) => Ok(None),
            result => Ok(Some(result?.state_count())),
        };
        measure(name, Part::NONDETERMINISTIC, &call, runs, &mut gains)
    };
    measure_nfa("tabakov-vardi, 8 states", &generated::tabakov_vardi(8, 1.25)?)?;
    for nfa in generated::ALL.iter() {
        measure_nfa(nfa.name, &(nfa.build)()?)?;
    }
    for (name, _) in folder.map(nfa::files).transpose()?.unwrap_or_default() {
        let bytes = std::fs::read(folder.unwrap_or(Path::new("")).join(&name))?;
        if let Machine::Nondeterministic(nfa) =
            format::read(&bytes, &ReadOptions::default())?.documents[0].machine()
        {
            measure_nfa(&name.display().to_string(), nfa)?;
        }
    }

    gains.sort_by(|x, y| y.ratio.total_cmp(&x.ratio));
    header(&["part", "workloads where it gains 1.3", "its largest gains"]);
    for &part in Part::DETERMINISTIC.iter().chain(Part::NONDETERMINISTIC) {
        let own: Vec<&Gain> = gains.iter().filter(|gain| gain.part == part).collect();
        let show = |gain: &&Gain| format!("{:.2} on {}", gain.ratio, gain.workload);
        let largest: Vec<String> = own.iter().take(WORKLOADS_SHOWN).map(show).collect();
        let paying = own.iter().filter(|gain| gain.ratio >= WORTHWHILE).count();
        println!("| {part:?} | {paying} of {} | {} |", own.len(), largest.join("; "));
    }
    Ok(())
}

fn measure(
    workload: &str,
    parts: &[Part],
    call: Call<'_>,
    runs: usize,
    gains: &mut Vec<Gain>,
) -> Result<()> {
    let Some(states) = call(LONGEST)? else { return Ok(()) };
    let time = |part: Option<Part>, limit: Duration| {
        let clock = Instant::now();
        let mut calls = 0.0;
        while clock.elapsed().as_secs_f64() < SHORTEST_TIMING {
            let found = black_box(without(part, || call(limit))?);
            ensure!(
                found.is_none_or(|found| found == states),
                "{workload}: the result differs without {part:?}"
            );
            calls += 1.0;
        }
        Ok(clock.elapsed().as_secs_f64() / calls)
    };
    for &part in parts {
        // A machine's noise comes in spells, so each ratio is of two neighbours, and a gain must show in all.
        let mut ratio = f64::INFINITY;
        for _ in 0..runs {
            let with = time(None, Duration::MAX)?;
            let limit = Duration::from_secs_f64(PATIENCE * with.max(SHORTEST_TIMING));
            ratio = ratio.min(time(Some(part), limit)? / with);
            if ratio < WORTHWHILE.sqrt() {
                break;
            }
        }
        gains.push(Gain { part, workload: workload.to_owned(), ratio });
    }
    Ok(())
}
