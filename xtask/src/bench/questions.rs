//! Questions about pairs of real patterns, beside the `regexsolver` crate.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use moore::{Comparison, NamedAutomaton};

use super::{geometric_mean, header, in_turn, median};
use crate::project::{self, output};

/// Every so many patterns make a pair with the next, which in a sorted list is a similar one.
const STRIDE: usize = 4;

fn answer(is_equivalence: bool, [left, right]: [&str; 2]) -> Result<bool, moore::Error> {
    let left = NamedAutomaton::from_regex(left)?;
    let right = NamedAutomaton::from_regex(right)?;
    if is_equivalence {
        Ok(left.compare(&right)? == Comparison::Equivalent)
    } else {
        left.is_subset_of(&right)
    }
}

/// `list` is a JSON list of patterns.
pub(super) fn run(scratch: &Path, list: Option<&Path>, runs: usize) -> Result<()> {
    wide_class(runs)?;
    let Some(list) = list else { return Ok(()) };
    let patterns: Vec<String> =
        serde_json::from_slice(&std::fs::read(list).with_context(|| list.display().to_string())?)?;
    let patterns: Vec<&str> = patterns
        .iter()
        .map(String::as_str)
        .filter(|text| !text.contains(['\n', '\r', '\0']))
        .collect();
    let pairs: Vec<[&str; 2]> = patterns
        .windows(2)
        .step_by(STRIDE)
        .flat_map(|two| [[two[0], two[1]], [two[0]; 2]])
        .collect();
    let file = scratch.join("pattern-pairs");
    std::fs::write(&file, pairs.iter().map(|pair| pair.join("\0") + "\n").collect::<String>())?;
    let manifest = project::root().join("xtask/peers/regexsolver/Cargo.toml");
    output(
        project::cargo()
            .args(["build", "--release", "--manifest-path"])
            .arg(manifest)
            .arg("--target-dir")
            .arg(scratch),
    )?;
    let replies = output(Command::new(scratch.join("release/regexsolver-peer")).arg(file))?;
    header(&[
        "question",
        "pairs",
        "both answer",
        "answers differ",
        "moore",
        "regexsolver",
        "ratio",
        "least ratio",
    ]);
    for (index, name) in ["equiv", "subset"].into_iter().enumerate() {
        for (offset, sort) in ["neighbours", "a pattern and itself"].into_iter().enumerate() {
            let mut ours = Vec::new();
            let mut theirs = Vec::new();
            let mut differ = 0;
            for (&pair, reply) in
                pairs.iter().zip(replies.lines().skip(index).step_by(2)).skip(offset).step_by(2)
            {
                let clock = Instant::now();
                if let (Ok(own), seconds, Some((other, their_seconds))) =
                    (answer(index == 0, pair), clock.elapsed(), reply.split_once(' '))
                {
                    if own.to_string() != other {
                        eprintln!("{name} of {pair:?}: we say {own}");
                        differ += 1;
                    }
                    ours.push(seconds.as_secs_f64());
                    theirs.push(their_seconds.parse::<f64>()?);
                }
            }
            let least = ours
                .iter()
                .zip(&theirs)
                .map(|(ours, theirs)| theirs / ours)
                .fold(f64::INFINITY, f64::min);
            let count = ours.len();
            let [ours, theirs] = [ours, theirs].map(|times| geometric_mean(&times));
            println!(
                "| {name} | {sort} | {count} | {differ} | {:.3} ms | {:.3} ms | {:.1} | {least:.2} |",
                1e3 * ours,
                1e3 * theirs,
                theirs / ours
            );
        }
    }
    Ok(())
}

fn wide_class(runs: usize) -> Result<()> {
    let minimize = |pattern: &str| Ok(NamedAutomaton::from_regex(pattern)?.minimize().map(drop)?);
    let turn = |_| {
        in_turn(runs, [&mut || minimize(r"[\p{L}\p{N}_]{1,256}"), &mut || minimize("a{1,256}")])
    };
    let times = (0..20).map(turn).collect::<Result<Vec<_>>>()?;
    let [wide, plain] =
        [0, 1].map(|side| 1e3 * median(times.iter().map(|both| both[side]).collect()));
    println!(
        "`[\\p{{L}}\\p{{N}}_]{{1,256}}` takes {wide:.3} ms, and `a{{1,256}}` {plain:.3} ms.\n"
    );
    Ok(())
}
