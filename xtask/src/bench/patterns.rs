//! From a pattern to its minimal automaton, beside regex-automata's builder and minimizer.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use automata_gen::stream;
use moore::{Minimizer, NamedAutomaton};
use rand::seq::IndexedRandom;
use regex_automata::MatchKind;
use regex_automata::dfa::{StartKind, dense};

use super::{header, median, workloads};

/// The status of `timeout` when it has stopped its command.
const STOPPED: i32 = 124;

pub(super) fn run(folder: &Path, runs: usize, timeout: u32) -> Result<()> {
    let words: Vec<String> =
        workloads::dictionary()?.sample(&mut stream(1, &[], 0), 10_000).cloned().collect();
    let patterns = ["(a|b)*a(a|b){12}", "(a|b)*a(a|b){15}"]
        .map(|text| (format!("`{}`", text.replace('|', "\\|")), text.to_owned()));
    header(&["pattern", "states", "moore", "regex-automata", "ratio"]);
    for (name, pattern) in
        patterns.into_iter().chain([("a choice of 10,000 words".to_owned(), words.join("|"))])
    {
        let mut times = Vec::new();
        let mut states = 0;
        for _ in 0..runs {
            let clock = Instant::now();
            let minimal = Minimizer::new()
                .parallel(false)
                .minimize_named(&NamedAutomaton::from_regex(&pattern)?)?;
            times.push(clock.elapsed().as_secs_f64());
            states = minimal.automaton().state_count();
        }
        let ours = median(times);
        let file = folder.join("pattern");
        std::fs::write(&file, pattern)?;
        // It can take many minutes, so it runs once, in a process that can be stopped.
        let mut peer = Command::new("timeout");
        peer.arg(timeout.to_string())
            .arg(std::env::current_exe()?)
            .args(["measure", "pattern"])
            .arg(&file);
        let reply = peer.output()?;
        let (over, theirs) = if reply.status.code() == Some(STOPPED) {
            ("over ", f64::from(timeout))
        } else {
            ensure!(reply.status.success(), "{}", String::from_utf8_lossy(&reply.stderr));
            ("", String::from_utf8_lossy(&reply.stdout).trim().parse()?)
        };
        println!(
            "| {name} | {states} | {:.1} ms | {over}{theirs:.2} s | {over}{:.0} |",
            1e3 * ours,
            theirs / ours
        );
    }
    Ok(())
}

/// Prints the seconds that regex-automata takes on a file's pattern.
pub(super) fn time_peer(file: &Path) -> Result<()> {
    // Its cheapest setting for the same job: one start, all matches, and no accelerators.
    let config = dense::Config::new()
        .minimize(true)
        .start_kind(StartKind::Anchored)
        .match_kind(MatchKind::All)
        .accelerate(false);
    let pattern = std::fs::read_to_string(file)?;
    let clock = Instant::now();
    std::hint::black_box(dense::Builder::new().configure(config).build(&pattern)?);
    println!("{}", clock.elapsed().as_secs_f64());
    Ok(())
}
