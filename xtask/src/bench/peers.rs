//! The whole in-memory `minimize` call on one thread, beside foma, OpenFst and rustfst.
//!
//! Every contender is a fresh process that reads the same AT&T file and then times one call.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use moore::format::Format;
use moore::{Algorithm, Form, Minimizer};

use super::measure::{self, ALGORITHMS, Sample};
use super::workloads::{self, Workload};
use super::{header, median};
use crate::project;

pub(super) struct Peer {
    pub(super) name: &'static str,
    pub(super) program: PathBuf,
}

/// Builds the `wanted` peers that can be built here, and says how to get the others.
pub(super) fn build_peers(folder: &Path, wanted: &[&str]) -> Vec<Peer> {
    let sources = project::root().join("xtask/peers");
    let compile = |compiler: &str, source: &str, name: &str, flags: &[&str]| {
        let mut command = Command::new(compiler);
        command.arg("-O2").arg(sources.join(source)).arg("-o").arg(folder.join(name)).args(flags);
        (command, folder.join(name))
    };
    let mut cargo = project::cargo();
    cargo
        .args(["build", "--release", "--manifest-path"])
        .arg(sources.join("rustfst/Cargo.toml"))
        .arg("--target-dir")
        .arg(folder);
    let recipes = [
        (
            "foma",
            compile("cc", "foma.c", "foma", &["-lfoma"]),
            "on Debian: apt-get install gcc libfoma-dev",
        ),
        (
            "OpenFst",
            compile("c++", "openfst.cc", "openfst", &["-std=c++17", "-DNDEBUG", "-lfst", "-ldl"]),
            "on Debian: apt-get install g++ libfst-dev",
        ),
        (
            "rustfst",
            (cargo, folder.join("release/rustfst-peer")),
            "cargo must be able to fetch the rustfst crate",
        ),
    ];
    let mut peers = Vec::new();
    for (name, (mut command, program), advice) in recipes {
        if !wanted.contains(&name) {
            continue;
        }
        match project::output(&mut command) {
            Ok(_) => peers.push(Peer { name, program }),
            Err(error) => {
                let error = error.to_string();
                eprintln!(
                    "{name} is left out; {advice}\n  {}",
                    error.lines().next().unwrap_or_default()
                );
            }
        }
    }
    peers
}

struct Contender {
    name: String,
    is_peer: bool,
    command: Command,
    samples: Vec<Sample>,
}

impl Contender {
    fn seconds(&self) -> f64 {
        median(self.samples.iter().map(|sample| sample.seconds).collect())
    }

    fn cell(&self) -> String {
        let peak = self.samples.iter().map(|sample| sample.peak_bytes).fold(0.0, f64::max);
        format!("{:.0} ms, {:.0} MB", 1e3 * self.seconds(), peak / 1e6)
    }
}

pub(super) fn run(
    folder: &Path,
    workloads: &[Workload],
    wanted: &[&str],
    runs: usize,
) -> Result<()> {
    let peers = build_peers(folder, wanted);
    let mut results = Vec::new();
    for &workload in workloads {
        match workload.build() {
            Ok(automaton) => results.push((
                workload.name(),
                compare(automaton, &folder.join("workload.att"), &peers, runs)?,
            )),
            Err(error) => eprintln!("{} is left out: {error:#}", workload.name()),
        }
    }
    let names: Vec<String> = ALGORITHMS
        .iter()
        .map(ToString::to_string)
        .chain(peers.iter().map(|peer| peer.name.to_owned()))
        .collect();
    header(&["workload"].into_iter().chain(names.iter().map(String::as_str)).collect::<Vec<_>>());
    for (workload, contenders) in &results {
        let cell = |name: &String| {
            contenders
                .iter()
                .find(|contender| contender.name == *name)
                .map_or(String::new(), Contender::cell)
        };
        println!("| {workload} | {} |", names.iter().map(cell).collect::<Vec<_>>().join(" | "));
    }
    println!();
    header(&[
        "workload",
        "states left",
        "fastest peer ÷ auto",
        "fastest peer ÷ hopcroft",
        "auto ÷ our best",
    ]);
    for (workload, contenders) in &results {
        let best = |is_peer: bool| {
            contenders
                .iter()
                .filter(|c| c.is_peer == is_peer)
                .map(Contender::seconds)
                .fold(f64::NAN, f64::min)
        };
        let auto = contenders[0].seconds();
        let hopcroft = contenders[2].seconds();
        let states = contenders[0].samples[0].states;
        println!(
            "| {workload} | {states} | {:.1} | {:.1} | {:.2} |",
            best(true) / auto,
            best(true) / hopcroft,
            auto / best(false)
        );
    }
    Ok(())
}

fn compare(
    automaton: moore::Automaton,
    file: &Path,
    peers: &[Peer],
    runs: usize,
) -> Result<Vec<Contender>> {
    let expected =
        Minimizer::new().form(Form::Trim).minimize(&automaton)?.automaton().state_count();
    let unreachable = automaton.state_count() - automaton.accessible().state_count();
    let is_acyclic = Minimizer::new().algorithm(Algorithm::Acyclic).minimize(&automaton).is_ok();
    workloads::save(automaton, Format::Att, file)?;

    let mut contenders = Vec::new();
    for name in ALGORITHMS
        .into_iter()
        .filter(|&algorithm| is_acyclic || algorithm != Algorithm::Acyclic)
        .map(|algorithm| algorithm.to_string())
    {
        contenders.push(Contender {
            command: measure::command(&["minimize", &name])?,
            name,
            is_peer: false,
            samples: Vec::new(),
        });
    }
    for Peer { name, program } in peers {
        contenders.push(Contender {
            name: (*name).to_owned(),
            is_peer: true,
            command: Command::new(program),
            samples: Vec::new(),
        });
    }
    for contender in contenders.iter_mut() {
        contender.command.arg(file);
    }
    for _ in 0..runs {
        for Contender { name, command, samples, .. } in &mut contenders {
            let sample = Sample::take(command)?;
            // foma keeps unreachable states.
            let most = expected + if name == "foma" { unreachable } else { 0 };
            ensure!(
                (expected..=most).contains(&sample.states),
                "{name} found {} states, and we found {expected}",
                sample.states
            );
            samples.push(sample);
        }
    }
    Ok(contenders)
}
