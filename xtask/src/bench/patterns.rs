//! From a pattern to its minimal automaton, beside regex-automata's builder and minimizer.

use anyhow::{Result, ensure};
use automata_gen::stream;
use moore::NamedAutomaton;
use rand::seq::IndexedRandom;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::{Anchored, Input, MatchKind};

use super::{header, in_turn, workloads};

pub(super) fn run(runs: usize) -> Result<()> {
    let words: Vec<String> =
        workloads::dictionary()?.sample(&mut stream(1, &[], 0), 10_000).cloned().collect();
    let patterns = [
        ("(a\\|b)*a(a\\|b){15}", "(a|b)*a(a|b){15}".to_owned(), "a".repeat(16)),
        ("a choice of 10,000 words", words.join("|"), words[0].clone()),
    ];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    header(&["pattern", "states", "moore", "regex-automata", "ratio"]);
    for (name, pattern, word) in patterns {
        let mut states = 0;
        let mut ours = || {
            let minimal = pool.install(|| NamedAutomaton::from_regex(&pattern)?.minimize())?;
            states = minimal.state_count();
            ensure!(minimal.accepts(word.chars().map(String::from)), "we reject {word}");
            Ok(())
        };
        // Its cheapest setting for the same job: one start, all matches, and no accelerators.
        let config = dense::Config::new()
            .minimize(true)
            .start_kind(StartKind::Anchored)
            .match_kind(MatchKind::All)
            .accelerate(false);
        let mut theirs = || {
            let minimal = dense::Builder::new().configure(config.clone()).build(&pattern)?;
            let found = minimal.try_search_fwd(&Input::new(&word).anchored(Anchored::Yes))?;
            ensure!(found.is_some_and(|end| end.offset() == word.len()), "they reject {word}");
            Ok(())
        };
        let [ours, theirs] = in_turn(runs, [&mut ours, &mut theirs])?;
        println!(
            "| {name} | {states} | {:.1} ms | {:.0} ms | {:.0} |",
            1e3 * ours,
            1e3 * theirs,
            theirs / ours
        );
    }
    Ok(())
}
