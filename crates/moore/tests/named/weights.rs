//! Weights against a plain sum over paths, and against OpenFst's tools where they are installed.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::process::Command;

use automata_gen::stream;
use moore::format::{ReadOptions, Semiring};
use moore::{Comparison, ErrorKind, Minimizer, NamedAutomaton};
use rand::{Rng, RngExt};

/// Labels are 0 for the empty word, 1 and 2.
#[derive(Clone, Debug)]
struct Machine {
    arcs: Vec<(u32, u32, [u32; 2], f64)>,
    finals: Vec<(u32, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Deterministic,
    Acyclic,
    Any,
}

impl Machine {
    /// Weights are eighths, so that nothing is lost to rounding. Cycles on the empty word converge.
    fn random(shape: Shape, has_outputs: bool, rng: &mut impl Rng) -> Self {
        let states = rng.random_range(1..6u32);
        let mut arcs = vec![];
        for source in 0..states {
            for slot in 0..if shape == Shape::Deterministic { 2 } else { 3 } {
                let input =
                    if shape == Shape::Deterministic { slot + 1 } else { rng.random_range(0..3) };
                let target = if shape == Shape::Acyclic {
                    rng.random_range(source + 1..=states)
                } else {
                    rng.random_range(0..=states)
                };
                let weight = f64::from(if input == 0 {
                    rng.random_range(24..32)
                } else {
                    rng.random_range(-2..9) * rng.random_range(0..2)
                }) / 8.0;
                let output = if has_outputs && input != 0 { rng.random_range(0..3) } else { input };
                if source + slot == 0 || rng.random_bool(0.7) {
                    arcs.push((source, target, [input, output], weight));
                }
            }
        }
        let mut finals = Vec::new();
        for state in 0..=states {
            if rng.random_bool(0.6) {
                finals.push((state, f64::from(rng.random_range(0..3)) / 2.0));
            }
        }
        Self { arcs, finals }
    }

    fn text(&self) -> String {
        let mut text = String::new();
        for (p, q, [i, o], w) in self.arcs.iter() {
            writeln!(text, "{p} {q} {i} {o} {w}").unwrap();
        }
        for (p, w) in self.finals.iter() {
            writeln!(text, "{p} {w}").unwrap();
        }
        text
    }

    fn named(&self, semiring: Semiring) -> NamedAutomaton {
        NamedAutomaton::parse_with(self.text(), &ReadOptions::new().epsilon("0").semiring(semiring))
            .unwrap()
    }

    /// From the text that we write, which starts with its initial state 0.
    fn of(automaton: &NamedAutomaton) -> Self {
        let mut arcs = Vec::new();
        let mut finals = Vec::new();
        for line in
            automaton.to_text(moore::format::Format::Att).unwrap().replace("@0@", "0").lines()
        {
            match line
                .split('\t')
                .map(|field| field.parse::<f64>().unwrap())
                .chain([0.0])
                .collect::<Vec<_>>()[..]
            {
                [p, q, i, o, w, ..] => arcs.push((p as u32, q as u32, [i as u32, o as u32], w)),
                [p, w, ..] => finals.extend(w.is_finite().then_some((p as u32, w))),
                _ => unreachable!(),
            }
        }
        Self { arcs, finals }
    }

    /// The weight of each output for an input word, summed over the paths by their length.
    fn image(&self, word: &str, semiring: Semiring) -> BTreeMap<Vec<u32>, f64> {
        let plus = |x: f64, y: f64| {
            if semiring == Semiring::Log { -((-x).exp() + (-y).exp()).ln() } else { x.min(y) }
        };
        let mut image = BTreeMap::new();
        let mut paths = BTreeMap::from([((0, 0, Vec::new()), 0.0)]);
        for _ in 0..word.len() + 16 {
            for ((state, read, written), weight) in std::mem::take(&mut paths) {
                for (_, last) in
                    self.finals.iter().filter(|last| last.0 == state && read == word.len())
                {
                    image
                        .entry(written.clone())
                        .and_modify(|sum| *sum = plus(*sum, weight + last))
                        .or_insert(weight + last);
                }
                let fits = |input: u32| {
                    input == 0 || word.as_bytes().get(read) == Some(&(b'0' + input as u8))
                };
                for &(_, target, [input, output], own) in
                    self.arcs.iter().filter(|arc| arc.0 == state && fits(arc.2[0]))
                {
                    let longer = written
                        .iter()
                        .copied()
                        .chain(Some(output).filter(|&output| output != 0))
                        .collect();
                    let place = paths.entry((target, read + usize::from(input != 0), longer));
                    place.and_modify(|sum| *sum = plus(*sum, weight + own)).or_insert(weight + own);
                }
            }
        }
        image
    }

    fn agrees_on(&self, other: &Self, word: &str, semiring: Semiring) -> bool {
        let [own, theirs] = [self, other].map(|machine| machine.image(word, semiring));
        own.keys().eq(theirs.keys())
            && own.values().zip(theirs.values()).all(|(x, y)| (x - y).abs() < 0.005)
    }
}

fn cases(count: u64) -> impl Iterator<Item = (Machine, Shape, Semiring)> {
    (0..count).map(|seed| {
        let shape = [Shape::Deterministic, Shape::Acyclic, Shape::Any][seed as usize % 3];
        (
            Machine::random(shape, seed % 5 < 2, &mut stream(seed, &[], 0)),
            shape,
            [Semiring::Tropical, Semiring::Log][seed as usize % 2],
        )
    })
}

#[test]
fn every_word_keeps_its_outputs_and_weights() {
    for (machine, shape, semiring) in cases(150) {
        let automaton = machine.named(semiring);
        for (push, keep) in [(false, false), (true, false), (false, true), (true, true)] {
            let small = Minimizer::new()
                .state_limit(2000)
                .push(push)
                .keep_epsilon(keep)
                .minimize_named(&automaton)
                .unwrap()
                .into_automaton();
            let context = format!("{semiring} {push} {keep}\n{}", machine.text());
            assert!(
                crate::words("12", 3).iter().all(|word| machine.agrees_on(
                    &Machine::of(&small),
                    word,
                    semiring
                )),
                "{context}"
            );
            let comparison =
                Minimizer::new().state_limit(2000).compare_named(&automaton, &small).unwrap();
            assert!(
                comparison == Comparison::Equivalent
                    || shape == Shape::Any && comparison == Comparison::Undecided,
                "{comparison:?} {context}"
            );
        }
        for word in crate::words("12", 2)
            .iter()
            .filter(|_| machine.arcs.iter().all(|arc| arc.2[0] == arc.2[1]))
        {
            let sentence = automaton.run(word.chars().map(String::from)).unwrap().to_string();
            let printed = sentence.starts_with("accepts").then(|| {
                sentence.split_once("weight ").map_or(0.0, |parts| parts.1.parse::<f64>().unwrap())
            });
            let expected = machine.image(word, semiring).into_values().next();
            assert!(
                printed.zip(expected).map_or(printed == expected, |(x, y)| (x - y).abs() < 1e-4),
                "{sentence}\n{}",
                machine.text()
            );
        }
    }
}

#[test]
fn deterministic_transducers_are_decided() {
    for seed in 0..400 {
        let rng = &mut stream(seed, &[], 1);
        let machine = Machine::random(Shape::Deterministic, true, rng);
        // The same, but one letter late: a state remembers what it still has to write, and to weigh.
        let owed: Vec<f64> = (0..7)
            .map(|state| if state == 0 { 0.0 } else { f64::from(rng.random_range(-9..9)) })
            .collect();
        let mut late = Machine { arcs: Vec::new(), finals: vec![(99, 0.0)] };
        for (&(p, q, [input, output], weight), held) in
            machine.arcs.iter().flat_map(|arc| (0..3).map(move |held| (arc, held)))
        {
            late.arcs.push((
                3 * p + held,
                3 * q + output,
                [input, held],
                weight + owed[p as usize] - owed[q as usize],
            ));
        }
        for &(p, weight) in &machine.finals {
            late.finals.push((3 * p, weight + owed[p as usize]));
            late.arcs.extend(
                (1..3).map(|held| (3 * p + held, 99, [0, held], weight + owed[p as usize])),
            );
        }
        let compare = |other: &Machine| {
            machine.named(Semiring::Tropical).compare(&other.named(Semiring::Tropical)).unwrap()
        };
        assert_eq!(compare(&late), Comparison::Equivalent, "{}", machine.text());
        let changed = rng.random_range(0..late.arcs.len());
        if seed % 2 == 0 {
            late.arcs[changed].3 += 0.125
        } else {
            late.arcs[changed].2[1] = (late.arcs[changed].2[1] + 1) % 3
        }
        match compare(&late) {
            Comparison::Different(found) => assert!(!machine.agrees_on(
                &late,
                &found.word.letters().concat(),
                Semiring::Tropical
            )),
            other => assert!(
                other == Comparison::Equivalent
                    && crate::words("12", 5).iter().all(|word| machine.agrees_on(
                        &late,
                        word,
                        Semiring::Tropical
                    )),
                "{other:?} {seed}"
            ),
        }
    }
}

#[test]
fn a_filter_keeps_the_weights() {
    let filter = NamedAutomaton::from_regex(".*1").unwrap();
    for (machine, _, semiring) in cases(60) {
        let automaton = machine.named(semiring);
        let parts = [automaton.difference(&filter), automaton.intersection(&filter)]
            .map(|part| Machine::of(&part.unwrap()));
        for word in crate::words("12", 3) {
            let side = usize::from(word.ends_with('1'));
            assert!(
                machine.agrees_on(&parts[side], &word, semiring)
                    && parts[1 - side].image(&word, semiring).is_empty(),
                "{}",
                machine.text()
            );
        }
    }
}

#[test]
fn a_sum_that_diverges_is_refused() {
    for (semiring, weight) in
        [(Semiring::Log, 0.0), (Semiring::Log, -1.0), (Semiring::Tropical, -1.0)]
    {
        let automaton = Machine {
            arcs: vec![(0, 0, [0, 0], weight), (0, 1, [1, 1], 1.0)],
            finals: vec![(1, 0.0)],
        }
        .named(semiring);
        for error in [
            automaton.run(["1"]).unwrap_err(),
            Minimizer::new().push(true).minimize_named(&automaton).unwrap_err(),
        ] {
            assert!(
                error.kind() == ErrorKind::Unsupported && error.to_string().contains("diverges"),
                "{error}"
            );
        }
        assert!(automaton.accepts(["1"]) && !automaton.run(["1", "1"]).unwrap().is_accepted());
    }
}

#[test]
fn openfst_agrees() {
    let folder = tempfile::tempdir().unwrap();
    let shell = |line: &str| {
        Command::new("sh")
            .args(["-c", line])
            .current_dir(&folder)
            .output()
            .is_ok_and(|output| output.status.success())
    };
    if !shell("command -v fstcompile") {
        assert!(std::env::var_os("CI").is_none(), "OpenFst's tools are not installed");
        return eprintln!("OpenFst's tools are not installed, so nothing is checked against them");
    }
    for (machine, shape, semiring) in cases(90)
        .filter(|case| case.1 != Shape::Any && case.0.arcs.iter().all(|arc| arc.2[0] == arc.2[1]))
    {
        // OpenFst pushes by sums, which need not exist where a cycle weighs little.
        let mut machine = machine;
        machine
            .arcs
            .iter_mut()
            .filter(|_| shape == Shape::Deterministic)
            .for_each(|arc| arc.3 += 1.5);
        std::fs::write(folder.path().join("in.txt"), machine.text()).unwrap();
        let arc_type = if semiring == Semiring::Log { "log" } else { "standard" };
        assert!(shell(&format!(
            "fstcompile --arc_type={arc_type} in.txt in.fst && fstrmepsilon in.fst | fstdeterminize --delta=1e-6 | fstminimize --delta=1e-4 > theirs.fst"
        )));
        let [input, theirs] = ["in.fst", "theirs.fst"]
            .map(|name| NamedAutomaton::load(folder.path().join(name)).unwrap());
        let ours = Minimizer::new()
            .push(true)
            .form(moore::Form::Trim)
            .minimize_named(&input)
            .unwrap()
            .into_automaton();
        ours.save(folder.path().join("ours.fst")).unwrap();
        assert!(
            ours.state_count() <= theirs.state_count()
                && input.compare(&theirs).unwrap() == Comparison::Equivalent,
            "{}",
            machine.text()
        );
        assert!(crate::words("12", 4).iter().all(|word| Machine::of(&ours).agrees_on(
            &Machine::of(&theirs),
            word,
            semiring
        )));
        // The first recomputes the properties that the header claims, and the second needs sorted arcs.
        assert!(
            shell("fstinfo --fst_verify_properties ours.fst && fstcompose in.fst ours.fst"),
            "{}",
            machine.text()
        );
    }
}

/// A function, and the same with choices: each state has a twin, and some outputs come a step late.
fn ambiguous_function(seed: u64) -> [Machine; 2] {
    let rng = &mut stream(seed, &[], 30);
    let mut plain = Machine::random(Shape::Deterministic, true, rng);
    let scale = [1.0, 1.0, 1.0, 4096.0][seed as usize % 4];
    for arc in &mut plain.arcs {
        arc.3 *= scale;
    }
    let mut twins = Machine { arcs: Vec::new(), finals: plain.finals.clone() };
    for (middle, &(p, q, [input, output], weight)) in (100..).zip(&plain.arcs) {
        let early = f64::from(rng.random_range(0..4));
        twins.arcs.push((p, middle, [input, 0], early));
        twins.arcs.push((middle, q, [0, output], weight - early));
        if seed.is_multiple_of(2) {
            twins.arcs.push((p, q, [input, output], weight + 1.0));
        }
    }
    [plain, twins]
}

#[test]
fn a_sequential_result_keeps_the_function_or_is_refused_with_a_cause() {
    let functions = (0..100).map(|seed| (ambiguous_function(seed)[1].clone(), Semiring::Tropical));
    let mut counts = [0; 3];
    for (machine, semiring) in cases(400).map(|case| (case.0, case.2)).chain(functions) {
        let automaton = machine.named(semiring);
        let mut minimizer = Minimizer::new().sequential(true).state_limit(2000);
        let results = minimizer
            .determinize_named(&automaton)
            .and_then(|wide| Ok([wide, minimizer.minimize_named(&automaton)?.into_automaton()]));
        match results {
            Ok(results) => {
                for result in results {
                    assert!(result.document().is_input_deterministic(), "{}", machine.text());
                    let own = Machine::of(&result);
                    assert!(
                        crate::words("12", 3)
                            .iter()
                            .all(|word| machine.agrees_on(&own, word, semiring)),
                        "{}",
                        machine.text()
                    );
                    assert_eq!(
                        minimizer.compare_named(&automaton, &result).unwrap(),
                        Comparison::Equivalent,
                        "{semiring}\n{}",
                        machine.text()
                    );
                }
                counts[0] += 1;
            }
            Err(error) if error.kind() == ErrorKind::Limit => counts[1] += 1,
            Err(error) => {
                let message = error.to_string();
                let word = message
                    .split_once("on the input ")
                    .unwrap()
                    .1
                    .split_once(',')
                    .unwrap()
                    .0
                    .replace(' ', "");
                assert!(machine.image(&word, semiring).len() > 1, "{message}\n{}", machine.text());
                counts[2] += 1;
            }
        }
    }
    assert!(counts[0] > 300 && counts[1] > 2 && counts[2] > 20, "{counts:?}");
}

#[test]
fn transducers_that_can_be_made_sequential_are_decided() {
    for seed in 0..300 {
        let [plain, mut twins] = ambiguous_function(seed);
        let compare = |other: &Machine| {
            plain.named(Semiring::Tropical).compare(&other.named(Semiring::Tropical)).unwrap()
        };
        assert_eq!(compare(&twins), Comparison::Equivalent, "{}", twins.text());
        let changed = seed as usize % twins.arcs.len();
        twins.arcs[changed].3 -= 0.25;
        match compare(&twins) {
            Comparison::Different(found) => assert!(!plain.agrees_on(
                &twins,
                &found.word.letters().concat(),
                Semiring::Tropical
            )),
            other => {
                let agree = crate::words("12", 4)
                    .iter()
                    .all(|word| plain.agrees_on(&twins, word, Semiring::Tropical));
                assert!(other == Comparison::Equivalent && agree, "{other:?}\n{}", twins.text());
            }
        }
    }
}

#[test]
fn one_words_huge_weight_hides_no_other_words_difference() {
    for huge in ["1e6", "1e9", "1e15", "1e30", "-1e30"] {
        for cycle in [-1, 1] {
            let machine = |weight: f64| {
                NamedAutomaton::parse(format!(
                    "0 1 a a -1\n1 1 a a {cycle}\n1 2 b b {weight}\n1 {huge}\n2"
                ))
                .unwrap()
            };
            assert_eq!(machine(7.0).compare(&machine(7.0)).unwrap(), Comparison::Equivalent);
            assert!(
                matches!(machine(7.0).compare(&machine(7.25)).unwrap(), Comparison::Different(_)),
                "{huge} {cycle}"
            );
            let pushed =
                Minimizer::new().push(true).minimize_named(&machine(7.0)).unwrap().into_automaton();
            assert_eq!(pushed.run(["a", "b"]).unwrap().weight(), Some(6.0), "{huge} {cycle}");
        }
    }
}

#[test]
fn pushing_finishes_a_large_subset_construction() {
    let mut text = "0 0 a a 1\n0 0 b b 2\n0 1 a a 1\n".to_owned();
    for state in 1..15 {
        write!(text, "{state} {0} a a 1\n{state} {0} b b 2\n", state + 1).unwrap();
    }
    let automaton = NamedAutomaton::parse(text + "15 0.5\n0 9").unwrap();
    let pushed = Minimizer::new().push(true).minimize_named(&automaton).unwrap().into_automaton();
    assert!(pushed.document().is_input_deterministic() && pushed.state_count() == 1 << 15);
}

#[test]
fn openfst_agrees_on_sequential_transducers() {
    let folder = tempfile::tempdir().unwrap();
    let shell = |line: &str| {
        Command::new("sh")
            .args(["-c", line])
            .current_dir(&folder)
            .output()
            .is_ok_and(|output| output.status.success())
    };
    if !shell("command -v fstcompile") {
        assert!(std::env::var_os("CI").is_none(), "OpenFst's tools are not installed");
        return eprintln!("OpenFst's tools are not installed, so nothing is checked against them");
    }
    for seed in 0..60 {
        let rng = &mut stream(seed, &[], 31);
        // A lexicon as a loop, whose words end in the letter 9.
        let spellings: std::collections::BTreeSet<Vec<u32>> = (0..12)
            .map(|_| (0..rng.random_range(1..5)).map(|_| rng.random_range(1..4)).collect())
            .collect();
        let mut machine = Machine { arcs: Vec::new(), finals: vec![(0, 0.5)] };
        for (word, spelling) in (1..).zip(spellings) {
            let mut source = 0;
            for letter in spelling {
                let target = machine.arcs.len() as u32 + 1;
                machine.arcs.push((
                    source,
                    target,
                    [letter, if source == 0 { word % 5 + 1 } else { 0 }],
                    f64::from(rng.random_range(16..40)) / 8.0,
                ));
                source = target;
            }
            machine.arcs.push((source, 0, [9, 0], 1.0));
        }
        std::fs::write(folder.path().join("in.txt"), machine.text()).unwrap();
        let arc_type = ["standard", "log"][seed as usize % 2];
        assert!(shell(&format!(
            "fstcompile --arc_type={arc_type} in.txt in.fst && fstdeterminize --delta=1e-6 in.fst | fstminimize > theirs.fst"
        )));
        let [input, theirs] = ["in.fst", "theirs.fst"]
            .map(|name| NamedAutomaton::load(folder.path().join(name)).unwrap());
        let ours =
            Minimizer::new().sequential(true).minimize_named(&input).unwrap().into_automaton();
        ours.save(folder.path().join("ours.fst")).unwrap();
        assert!(shell(
            "fstinfo --fst_verify_properties ours.fst | grep -q 'input deterministic *y'"
        ));
        assert!(ours.state_count() <= theirs.state_count(), "{}", machine.text());
        for pair in [[&ours, &theirs], [&input, &theirs], [&input, &ours]] {
            assert_eq!(
                pair[0].compare(pair[1]).unwrap(),
                Comparison::Equivalent,
                "{}",
                machine.text()
            );
        }
    }
}
