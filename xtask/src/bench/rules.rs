//! Auditing a list of rules, beside asking about each pair of them.

use std::path::Path;

use anyhow::Result;
use automata_gen::stream;
use moore::format::{ReadOptions, Syntax};
use moore::{Minimizer, NamedAutomaton, RuleSet, Verdict};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{header, in_turn};

/// So many pairs stand for all of them.
const SAMPLE: usize = 1000;
const GENERATED: usize = 5000;

/// Routes, of which some repeat or cover others.
fn routes() -> Vec<String> {
    let rng = &mut stream(1, &[], 0);
    let names: Vec<String> =
        (0..300).map(|_| (0..6).map(|_| rng.random_range('a'..='z')).collect()).collect();
    let mut part = || match rng.random_range(0..20) {
        0 => "/[^/]+".to_owned(),
        1 | 2 => r"/\d+".to_owned(),
        3 => r"(/v\d)?".to_owned(),
        _ => format!("/{}", names.choose(rng).map_or("", String::as_str)),
    };
    (0..GENERATED).map(|index| (0..2 + index % 3).map(|_| part()).collect()).collect()
}

/// `file` has a Python pattern on each line, to be searched for.
pub(super) fn run(file: Option<&Path>, runs: usize) -> Result<()> {
    header(&["list", "rules", "dead", "audit", "all pairs", "ratio"]);
    if let Some(file) = file {
        let options = ReadOptions::new().syntax(Syntax::Python).search(true);
        let patterns = RuleSet::load(file, &options)?
            .iter()
            .map(|(_, rule)| rule.pattern().to_owned())
            .collect::<Vec<_>>();
        row(&file.file_name().unwrap_or_default().to_string_lossy(), &patterns, &options, runs)?;
    }
    row("routes", &routes(), &ReadOptions::new(), runs)?;
    row("routes, searched for", &routes(), &ReadOptions::new().search(true), runs)
}

fn row(name: &str, patterns: &[String], options: &ReadOptions, runs: usize) -> Result<()> {
    let minimizer = Minimizer::new().parallel(false);
    let mut dead = 0;
    let mut audit = || {
        let verdicts = minimizer.clone().audit_rules(&RuleSet::new(patterns, options))?;
        dead = verdicts.iter().filter(|verdict| !matches!(verdict, Verdict::Live { .. })).count();
        Ok(())
    };
    let automata = patterns
        .iter()
        .map(|pattern| NamedAutomaton::from_regex_with(pattern, options))
        .collect::<Result<Vec<_>, _>>()?;
    let mut sample = || {
        let rng = &mut stream(2, &[], 0);
        for _ in 0..SAMPLE {
            let pair = rand::seq::index::sample(rng, automata.len(), 2);
            let [earlier, later] =
                [pair.index(0).min(pair.index(1)), pair.index(0).max(pair.index(1))];
            minimizer.clone().word_outside_named(&automata[later], &automata[earlier])?;
        }
        Ok(())
    };
    let [audit, sample] = in_turn(runs, [&mut audit, &mut sample])?;
    let pairs = sample / SAMPLE as f64 * (patterns.len() * (patterns.len() - 1) / 2) as f64;
    println!(
        "| {name} | {} | {dead} | {audit:.3} s | {pairs:.0} s | {:.0} |",
        patterns.len(),
        pairs / audit
    );
    Ok(())
}
