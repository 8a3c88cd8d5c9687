//! From an NFA in memory to its minimal automaton, beside foma and OpenFst.
//!
//! Every contender is a fresh process that reads the same AT&T file and then times one call.

pub(super) mod generated;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use moore::format::{self, Machine, ReadOptions, SavedFile};
use moore::{Nfa, StateId};

use super::measure::{self, Sample};
use super::peers::{Peer, build_peers};
use super::{header, median};
use crate::expected::{self, NfaRow};

/// Below this a peer's time says little, and the file is left out of the mean.
const LEAST_PEER_SECONDS: f64 = 0.3;

/// A run that takes longer than this is not repeated.
const LONG_SECONDS: f64 = 5.0;

/// The address space that a peer may take, in kilobytes.
const PEER_KILOBYTES: u64 = 16 << 20;

pub(super) struct Settings<'a> {
    pub(super) scratch: &'a Path,
    pub(super) runs: usize,
    pub(super) peers: &'a [&'a str],
    /// Seconds after which a peer is stopped.
    pub(super) timeout: u32,
}

struct Row {
    /// On one thread and on two, and then each peer's unless it was stopped.
    ours: [Sample; 2],
    peers: Vec<Option<Sample>>,
    published: Option<f64>,
}

pub(super) fn run(folder: Option<&Path>, settings: &Settings<'_>) -> Result<()> {
    // Our driver for rustfst does not determinize.
    let names: Vec<&str> =
        settings.peers.iter().copied().filter(|&name| name != "rustfst").collect();
    let peers = build_peers(settings.scratch, &names);
    let file = settings.scratch.join("nfa.att");
    let mut columns =
        vec!["NFA", "states left", "strategy", "one thread", "two threads", "published"];
    columns.extend(peers.iter().map(|peer| peer.name));
    header(&columns);
    let mut rows = Vec::new();
    let mut measure = |name: &str, nfa: &Nfa, published: Option<f64>| -> Result<()> {
        save(nfa, &file)?;
        let row = compare(&file, &peers, published, settings)?;
        let cell =
            |sample: &Sample| format!("{:.3} s, {:.0} MB", sample.seconds, sample.peak_bytes / 1e6);
        let theirs =
            row.peers.iter().map(|sample| sample.as_ref().map_or("stopped".to_owned(), cell));
        let published = published.map_or(String::new(), |seconds| format!("{seconds} s"));
        let cells: Vec<String> =
            row.ours.iter().map(cell).chain([published]).chain(theirs).collect();
        println!(
            "| {name} | {} | {} | {} |",
            row.ours[0].states,
            row.ours[0].remark,
            cells.join(" | ")
        );
        rows.push(row);
        Ok(())
    };
    match folder {
        None => {
            generated::ALL.iter().try_for_each(|nfa| measure(nfa.name, &(nfa.build)()?, None))?
        }
        Some(folder) => {
            for (name, published) in files(folder)? {
                let contents =
                    format::read(&std::fs::read(folder.join(&name))?, &ReadOptions::default())?;
                if let Machine::Nondeterministic(nfa) = contents.documents[0].machine() {
                    measure(&name.display().to_string(), nfa, published)?;
                }
            }
        }
    }
    println!();
    header(&["ratio", "NFAs", "geometric mean", "least"]);
    for (index, peer) in peers.iter().enumerate() {
        let is_long = |seconds: &f64| folder.is_none() || *seconds >= LEAST_PEER_SECONDS;
        let ratio = |row: &Row| {
            Some(Some(row.peers[index].as_ref()?.seconds).filter(is_long)? / row.ours[0].seconds)
        };
        summarize(&format!("{} ÷ one thread", peer.name), rows.iter().filter_map(ratio).collect());
    }
    let ratios = rows.iter().filter_map(|row| Some(row.published? / row.ours[1].seconds));
    summarize("published, on another machine ÷ two threads", ratios.collect());
    Ok(())
}

fn summarize(name: &str, ratios: Vec<f64>) {
    if let Some(least) = ratios.iter().copied().reduce(f64::min) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!("| {name} | {} | {mean:.1} | {least:.1} |", ratios.len());
    }
}

/// The files of a folder's `EXPECTED.tsv` with their published times, or else its BA, Mata and AT&T files.
pub(super) fn files(folder: &Path) -> Result<Vec<(PathBuf, Option<f64>)>> {
    if folder.join(expected::FILE_NAME).exists() {
        let rows: Vec<NfaRow> = expected::rows(folder)?;
        return Ok(rows.into_iter().map(|row| (row.file.into(), row.published_seconds)).collect());
    }
    let names = std::fs::read_dir(folder)?.map(|entry| Ok(PathBuf::from(entry?.file_name())));
    let mut names = names.collect::<Result<Vec<_>>>()?;
    names.retain(|name| format::Format::from_extension(name).is_some());
    names.sort();
    Ok(names.into_iter().map(|name| (name, None)).collect())
}

fn compare(
    file: &Path,
    peers: &[Peer],
    published: Option<f64>,
    settings: &Settings<'_>,
) -> Result<Row> {
    let mut commands = vec![measure::command(&["nfa", "1"])?, measure::command(&["nfa", "2"])?];
    for peer in peers {
        let mut command = Command::new("bash");
        let line = format!(
            r#"ulimit -c 0 -v {PEER_KILOBYTES}; exec timeout {} "$0" "$1""#,
            settings.timeout
        );
        command.arg("-c").arg(line).arg(&peer.program);
        commands.push(command);
    }
    for command in commands.iter_mut() {
        command.arg(file);
    }
    let mut samples = vec![Vec::<Sample>::new(); commands.len()];
    for run in 0..settings.runs {
        for (index, (command, samples)) in commands.iter_mut().zip(&mut samples).enumerate() {
            if run == 0 || samples.first().is_some_and(|first| first.seconds < LONG_SECONDS) {
                let sample = Sample::take(command);
                samples.extend(if index < 2 { Some(sample?) } else { sample.ok() });
            }
        }
    }
    // To the peers the empty language has no state.
    let expected = samples[0][0].states;
    for sample in samples.iter().flatten() {
        ensure!(
            sample.states.max(1) == expected,
            "{} states were found, and {expected} too",
            sample.states
        );
    }
    let typical = |samples: &Vec<Sample>| {
        let first = samples.first()?.clone();
        Some(Sample {
            seconds: median(samples.iter().map(|sample| sample.seconds).collect()),
            ..first
        })
    };
    let mut typical = samples.iter().map(typical);
    let ours = [(); 2].map(|()| typical.next().flatten().expect("our own runs are never left out"));
    Ok(Row { ours, peers: typical.collect(), published })
}

/// Writes AT&T text as every contender reads it: letters from 1, and start state 0 alone.
fn save(nfa: &Nfa, path: &Path) -> Result<()> {
    let mut out = SavedFile::create(path)?;
    let (start, offset) = match nfa.initial_states() {
        &[only] => (only.get(), 0),
        _ => (0, 1),
    };
    let number = |state: StateId| match state.get() {
        state if state == start => offset,
        0 => start,
        state => state + offset,
    };
    let starts = if offset == 1 { nfa.initial_states() } else { &[] };
    let entries = starts.iter().map(|&state| (0, None, number(state)));
    let mut arcs: Vec<_> = nfa
        .transitions()
        .iter()
        .map(|&(p, a, q)| (number(p), a, number(q)))
        .chain(entries)
        .collect();
    arcs.sort_unstable();
    for (source, letter, target) in arcs {
        let label = letter.map_or("@0@".to_owned(), |letter| (letter.get() + 1).to_string());
        writeln!(out, "{source}\t{target}\t{label}\t{label}")?;
    }
    for state in
        (0..nfa.state_count() as u32).map(StateId::new).filter(|&q| nfa.output(q).get() != 0)
    {
        writeln!(out, "{}", number(state))?;
    }
    Ok(out.commit()?)
}
