//! Whole processes: the command line beside OpenFst's, threads, and how the readers grow.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use automata_gen::stream;
use moore::Minimizer;
use moore::format::{self, Document, Format};
use rand::RngExt;

use super::workloads::{self, Workload};
use super::{header, in_turn};
use crate::project::{self, output};

/// Runs a shell line in the folder, with the `moore` command as `$0`.
pub(super) fn shell(folder: &Path, moore: &Path, line: &str) -> Result<()> {
    output(Command::new("bash").args(["-o", "pipefail", "-c", line]).arg(moore).current_dir(folder))
        .map(drop)
}

/// A command's peak resident memory in megabytes, under an address-space cap of 4 GB.
pub(super) fn peak_megabytes(folder: &Path, moore: &Path, command: &str) -> Result<f64> {
    shell(folder, moore, &format!("ulimit -v 4000000; /usr/bin/time -f %M -o peak {command}"))
        .context("on Debian, `time` is: apt-get install time")?;
    Ok(std::fs::read_to_string(folder.join("peak"))?.trim().parse::<f64>()? * 1024.0 / 1e6)
}

pub(super) fn pipeline(folder: &Path, runs: usize) -> Result<()> {
    const FSTMINIMIZE: &str = "fstminimize in.fst theirs.fst";
    let moore = &project::moore_binary()?;
    if shell(folder, moore, "command -v fstminimize").is_err() {
        eprintln!("the pipeline is left out; on Debian: apt-get install libfst-tools");
        return Ok(());
    }
    workloads::save(Workload::Random2.build()?, Format::Att, &folder.join("in.att"))?;
    shell(folder, moore, "fstcompile in.att in.fst")?;
    // Of OpenFst's three tools, this one takes the most memory.
    let their_peak = peak_megabytes(folder, moore, FSTMINIMIZE)?;
    header(&[
        "random2",
        "moore minimize",
        "OpenFst's tools",
        "ratio",
        "our memory",
        "theirs",
        "ratio",
    ]);
    for (name, extension, their_line) in [
        ("as AT&T text", "att", "fstcompile in.att | fstminimize | fstprint > theirs.att"),
        ("compiled", "fst", FSTMINIMIZE),
    ] {
        let our_line = &format!(r#""$0" minimize in.{extension} -o out.{extension}"#);
        let [ours, theirs] = in_turn(
            runs,
            [&mut || shell(folder, moore, our_line), &mut || shell(folder, moore, their_line)],
        )?;
        shell(folder, moore, &format!(r#""$0" equiv out.{extension} theirs.{extension}"#))?;
        let our_peak = peak_megabytes(folder, moore, our_line)?;
        println!(
            "| {name} | {ours:.2} s | {theirs:.2} s | {:.0} | {our_peak:.0} MB | {their_peak:.0} \
             MB | {:.1} |",
            theirs / ours,
            their_peak / our_peak
        );
    }
    Ok(())
}

pub(super) fn threads(folder: &Path, runs: usize) -> Result<()> {
    let moore = &project::moore_binary()?;
    header(&["job", "one thread", "two threads", "speed-up"]);
    let row = |job: &str, [one, two]: [f64; 2]| {
        println!("| {job} | {one:.2} s | {two:.2} s | {:.2} |", one / two)
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let rng = &mut stream(1, &[], 0);
    let uniform = workloads::uniform(10_000_000, rng)?;
    let automata = [
        ("not minimal", workloads::not_minimal(10_000_000, rng)?),
        ("shuffled", workloads::shuffled(&uniform, rng)?),
    ];
    for (name, automaton) in [("uniform", uniform)].into_iter().chain(automata) {
        let minimize = |parallel| {
            pool.install(|| {
                Ok(_ = black_box(Minimizer::new().parallel(parallel).minimize(&automaton)?))
            })
        };
        row(
            &format!("minimize, 10^7 states, {name}"),
            in_turn(3 * runs, [&mut || minimize(false), &mut || minimize(true)])?,
        );
    }
    for experiment in ["fig2", "bound --exact --sizes 28 --structures 2"] {
        let sweep = |threads: u8| {
            shell(
                folder,
                moore,
                &format!(
                    r#""$0" experiment {experiment} --restart --out sweep --threads {threads}"#
                ),
            )
        };
        row(&format!("`{experiment}`"), in_turn(runs, [&mut || sweep(1), &mut || sweep(2)])?);
    }
    Ok(())
}

/// Times writing an automaton to memory, on one thread.
pub(super) fn writers(runs: usize) -> Result<()> {
    let documents = [Document::from(workloads::uniform(500_000, &mut stream(1, &[], 0))?)];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    header(&["writer", "ns a byte", "beside att"]);
    let is_text = |format: &Format| {
        ![Format::Regex, Format::Text, Format::Words, Format::Binary, Format::OpenFst]
            .contains(format)
    };
    for format in Format::all().filter(is_text) {
        let mut own = Vec::new();
        let mut att = Vec::new();
        let write = |format, bytes: &mut Vec<u8>| {
            bytes.clear();
            Ok(pool.install(|| format::write(&documents, format, bytes).map(drop))?)
        };
        let seconds = in_turn(
            3 * runs,
            [&mut || write(format, &mut own), &mut || write(Format::Att, &mut att)],
        )?;
        let [own, att] = [seconds[0] / own.len() as f64, seconds[1] / att.len() as f64];
        println!("| {format} | {:.2} | {:.2} |", 1e9 * own, own / att);
    }
    Ok(())
}

pub(super) fn readers(folder: &Path, runs: usize) -> Result<()> {
    const SIZES: [usize; 2] = [50_000, 500_000];
    let moore = &project::moore_binary()?;
    header(&[
        "reader",
        "time at 50,000 states",
        "at 500,000",
        "growth",
        "memory at 50,000",
        "at 500,000",
        "growth",
    ]);
    for format in Format::all().filter(|&format| ![Format::Regex, Format::Text].contains(&format)) {
        for states in SIZES {
            let path = folder.join(states.to_string());
            let rng = &mut stream(1, &[], 0);
            if format == Format::Words {
                // A random word of 14 letters adds about ten states to the trie.
                let letter =
                    |i: usize| if i % 15 == 14 { b'\n' } else { rng.random_range(b'a'..=b'z') };
                std::fs::write(path, (0..states / 10 * 15).map(letter).collect::<Vec<_>>())?;
            } else {
                workloads::save(workloads::uniform(states, rng)?, format, &path)?;
            }
        }
        let [small, large] = SIZES.map(|states| {
            format!(r#""$0" convert {states} --from {format} --to binary -o /dev/null"#)
        });
        let [short, long] = in_turn(
            runs,
            [&mut || shell(folder, moore, &small), &mut || shell(folder, moore, &large)],
        )?;
        let low = peak_megabytes(folder, moore, &small)?;
        let high = peak_megabytes(folder, moore, &large)?;
        println!(
            "| {format} | {:.0} ms | {:.0} ms | {:.1} | {low:.0} MB | {high:.0} MB | {:.1} |",
            1e3 * short,
            1e3 * long,
            long / short,
            high / low
        );
    }
    Ok(())
}
