//! Weighted automata from file to file, beside `fstminimize`.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use automata_gen::stream;
use rand::RngExt;

use super::commands::{peak_megabytes, shell};
use super::{header, in_turn, workloads};
use crate::project;

/// A trie of the dictionary with a cost for each word, as AT&T text.
fn lexicon() -> Result<String> {
    let mut words = workloads::dictionary()?;
    let rng = &mut stream(1, &[], 0);
    words.sort_unstable();
    let mut text = String::new();
    let mut path = vec![0];
    let mut states = 0;
    let mut previous = "";
    for word in &words {
        path.truncate(1 + word.bytes().zip(previous.bytes()).take_while(|(x, y)| x == y).count());
        for letter in word.bytes().skip(path.len() - 1) {
            states += 1;
            writeln!(text, "{} {states} {letter} {letter}", path[path.len() - 1])?;
            path.push(states);
        }
        writeln!(
            text,
            "{} {}",
            path[path.len() - 1],
            f64::from(rng.random_range(0..2000)) / 100.0
        )?;
        previous = word;
    }
    Ok(text)
}

/// The lexicon, and each `.fst.gz` of a folder.
pub(super) fn run(scratch: &Path, folder: Option<&Path>, runs: usize) -> Result<()> {
    let moore = &project::moore_binary()?;
    let run = |line: &str| shell(scratch, moore, line);
    std::fs::write(scratch.join("lexicon.txt"), lexicon()?)?;
    run("fstcompile lexicon.txt lexicon.fst")?;
    let mut names = vec!["lexicon.fst".to_owned()];
    names.extend(unpacked(scratch, moore, folder)?);
    header(&["file", "command", "states", "time", "memory", "`fstminimize` / that"]);
    for name in names {
        let lines = [
            ("`fstminimize`", format!("fstminimize {name} theirs.fst"), Some("theirs.fst")),
            ("`minimize`", format!(r#""$0" minimize -q {name} -o ours.fst"#), Some("ours.fst")),
            (
                "`minimize --push`",
                format!(r#""$0" minimize -q --push {name} -o pushed.fst"#),
                Some("pushed.fst"),
            ),
            ("`equiv` with the first", format!(r#""$0" equiv {name} theirs.fst"#), None),
        ];
        // It refuses what is not deterministic.
        let has_peer = run(&lines[0].1).is_ok();
        let turn = |index: usize| {
            if has_peer || index == 1 || index == 2 { run(&lines[index].1) } else { Ok(()) }
        };
        let times =
            in_turn(runs, [&mut || turn(0), &mut || turn(1), &mut || turn(2), &mut || turn(3)])?;
        for ((label, line, result), time) in
            lines.iter().zip(times).skip(usize::from(!has_peer)).take(if has_peer { 4 } else { 2 })
        {
            let states =
                result.map(|file| moore::NamedAutomaton::load(scratch.join(file))).transpose()?;
            let states =
                states.map_or(String::new(), |automaton| automaton.state_count().to_string());
            let ratio = if has_peer { format!("{:.1}", times[0] / time) } else { String::new() };
            println!(
                "| {name} | {label} | {states} | {time:.3} s | {:.0} MB | {ratio} |",
                peak_megabytes(scratch, moore, line)?
            );
        }
    }
    let others =
        folder.map(|folder| folder.join("undeterminized")).filter(|folder| folder.is_dir());
    sequential(scratch, moore, &unpacked(scratch, moore, others.as_deref())?, runs)
}

/// Copies each `.fst.gz` of a folder, unpacked, and returns the new names.
fn unpacked(scratch: &Path, moore: &Path, folder: Option<&Path>) -> Result<Vec<String>> {
    let Some(folder) = folder else { return Ok(Vec::new()) };
    let mut names = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        let Some(stem) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".fst.gz"))
        else {
            continue;
        };
        let name = format!("weighted-{}.fst", stem.replace(|c: char| !c.is_alphanumeric(), "-"));
        std::fs::write(scratch.join("packed.gz"), std::fs::read(&path)?)?;
        shell(scratch, moore, &format!("gunzip -c packed.gz > {name}"))?;
        names.push(name);
    }
    names.sort_unstable();
    Ok(names)
}

/// Transducers that are not deterministic, beside `fstdeterminize | fstminimize`.
fn sequential(scratch: &Path, moore: &Path, names: &[String], runs: usize) -> Result<()> {
    if !names.is_empty() {
        println!();
        header(&["file", "command", "states", "time", "memory", "OpenFst / that"]);
    }
    for name in names {
        let theirs = format!("fstdeterminize {name} | fstminimize - theirs.fst");
        let ours = format!(r#""$0" minimize -q --sequential {name} -o ours.fst"#);
        let run = |line: &str| shell(scratch, moore, line);
        let times = in_turn(runs, [&mut || run(&theirs), &mut || run(&ours)])?;
        run(&format!(r#""$0" equiv {name} ours.fst && "$0" equiv ours.fst theirs.fst"#))?;
        let rows = [
            ("`fstdeterminize \\| fstminimize`", &theirs, "theirs.fst"),
            ("`minimize --sequential`", &ours, "ours.fst"),
        ];
        for ((label, line, file), time) in rows.into_iter().zip(times) {
            let states = moore::NamedAutomaton::load(scratch.join(file))?.state_count();
            let megabytes = peak_megabytes(scratch, moore, line)?;
            println!(
                "| {name} | {label} | {states} | {time:.3} s | {megabytes:.0} MB | {:.1} |",
                times[0] / time
            );
        }
    }
    Ok(())
}
