//! The ways in which people write an automaton down.
//!
//! Where letters are named like states, only a convention can tell the parts of a transition apart.
//! There, parts with no telling name stand in the usual order: source, letter, target.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};
use serde_json::{Map, Value, json};

use super::machine::Machine;

const FOOTERS: [&str; 3] =
    ["Table 2 from the lecture notes", "drawn with great care", "Page 1 of 1"];

fn word(rng: &mut dyn Rng) -> String {
    (0..rng.random_range(5..9))
        .map(|_| char::from(*b"bcdfghjkmpvwxz".choose(rng).unwrap()))
        .collect()
}

fn pick<'a>(choices: &[&'a str], rng: &mut dyn Rng) -> &'a str {
    choices.choose(rng).unwrap()
}

fn has_twins(machine: &Machine) -> bool {
    machine.letters.iter().any(|letter| machine.states.contains(letter))
}

fn json_moves(machine: &Machine, rng: &mut dyn Rng) -> Value {
    let keys: [String; 3] = std::array::from_fn(|_| word(rng));
    let rows = machine.states.iter().enumerate();
    match rng.random_range(0..if has_twins(machine) { 5 } else { 8 }) {
        0 => Value::from_iter(rows.map(|(q, name)| (name, Value::from_iter(machine.row(q))))),
        1 => machine.arcs().map(|arc| json!(arc)).collect(),
        2 => machine.arcs().map(|arc| Value::from_iter(keys.iter().zip(arc))).collect(),
        3 => Value::from_iter(machine.arcs().map(|[p, a, q]| (format!("{p},{a}"), q))),
        4 => machine.arcs().map(|[p, a, q]| json!({"to": q, "from": p, "symbol": a})).collect(),
        5 => machine.arcs().map(|[p, a, q]| Value::from_iter(keys.iter().zip([p, q, a]))).collect(),
        6 => machine.arcs().map(|[p, a, q]| json!([p, q, a])).collect(),
        _ => {
            let mut by_target = json!({});
            for [p, a, q] in machine.arcs() {
                let mut letters = by_target[p][q].as_array().cloned().unwrap_or_default();
                letters.push(a.into());
                by_target[p][q] = letters.into();
            }
            by_target
        }
    }
}

pub(super) fn json(machine: &Machine, rng: &mut dyn Rng) -> String {
    let is_flag = |letter: &String| ["start", "accept"].contains(&letter.as_str());
    if rng.random_bool(0.15) && !machine.letters.iter().any(is_flag) {
        let state = |(q, name): (usize, &String)| {
            let mut own = Value::from_iter(machine.row(q));
            own["start"] = (q == machine.start).into();
            own["accept"] = machine.finals[q].into();
            (name.clone(), own)
        };
        return Value::from_iter(machine.states.iter().enumerate().map(state)).to_string();
    }
    let mut fields = vec![
        ("transitions", json_moves(machine, rng)),
        ("start", json!(machine.states[machine.start])),
    ];
    if rng.random_bool(0.3) {
        let [name, flag] = [word(rng), word(rng)];
        let states = machine
            .states
            .iter()
            .zip(&machine.finals)
            .map(|(own, is_final)| json!({ &name: own, &flag: is_final }));
        fields.push(("states", states.collect()));
    } else {
        fields.extend([
            ("states", json!(machine.states)),
            ("accepting", json!(machine.final_names())),
        ]);
    }
    if rng.random_bool(0.7) {
        fields.push(("alphabet", json!(machine.letters)));
    }
    if rng.random_bool(0.3) {
        fields.push(("remark", json!("some remark")));
    }
    if rng.random_bool(0.2) {
        fields.push(("rejecting", json!(machine.other_names())));
    }
    if rng.random_bool(0.2) {
        fields.push(("num_final_states", json!(machine.final_names().len())));
    }
    fields.shuffle(rng);
    let is_named = rng.random_bool(0.5);
    let keeps_name = |name: &str| is_named || ["rejecting", "num_final_states"].contains(&name);
    let fields = fields
        .into_iter()
        .map(|(name, value)| (if keeps_name(name) { name.to_owned() } else { word(rng) }, value));
    let object = Value::Object(fields.collect::<Map<_, _>>());
    if rng.random_bool(0.2) { json!({ word(rng): object }) } else { object }.to_string()
}

fn grid(machine: &Machine, corner: String, name: impl Fn(usize) -> String) -> Vec<Vec<String>> {
    let mut rows = vec![[corner].into_iter().chain(machine.letters.iter().cloned()).collect()];
    for (state, targets) in machine.targets.iter().enumerate() {
        let cells = targets
            .iter()
            .map(|target| target.map_or("-".to_owned(), |q| machine.states[q].clone()));
        rows.push([name(state)].into_iter().chain(cells).collect());
    }
    rows
}

fn joined(rows: &[Vec<String>], rng: &mut dyn Rng) -> String {
    let separator = pick(&[",", ";", "\t", " | "], rng);
    rows.iter().map(|row| row.join(separator) + "\n").collect()
}

pub(super) fn table(machine: &Machine, rng: &mut dyn Rng) -> String {
    let arrow = pick(&["->", "→", ">"], rng);
    let star = pick(&["*", "* "], rng);
    let marked = |q: usize| {
        let marks = [
            if q == machine.start { arrow } else { "" },
            if machine.finals[q] { star } else { "" },
        ];
        marks.concat() + &machine.states[q]
    };
    let corner =
        if rng.random_bool(0.5) { word(rng) } else { pick(&["State", "δ", ""], rng).to_owned() };
    let mut rows = grid(machine, corner, marked);
    let source =
        |name: &str| marked(machine.states.iter().position(|state| state == name).unwrap());
    let is_flag =
        |name: &String| ["no", "yes", "false", "true", "x", "0", "1"].contains(&name.as_str());
    let has_flags_as_states = machine.states.iter().any(is_flag);
    match rng.random_range(0..8) {
        0 => {
            rows = (0..rows[0].len())
                .map(|column| rows.iter().map(|row| row[column].clone()).collect())
                .collect()
        }
        1 => {
            let arcs = machine.arcs().map(|[p, a, q]| vec![source(p), a.to_owned(), q.to_owned()]);
            rows = [vec![word(rng), word(rng), word(rng)]].into_iter().chain(arcs).collect();
        }
        2 => {
            let arcs = machine.arcs().map(|[p, a, q]| vec![source(p), q.to_owned(), a.to_owned()]);
            rows = [["from", "to", "symbol"].map(String::from).into()]
                .into_iter()
                .chain(arcs)
                .collect();
        }
        // With no star, a column headed "output" is the plain form of a Moore machine.
        3 if !(machine.letters.contains(&"output".to_owned()) && has_flags_as_states) => {
            let flags =
                *[["no", "yes"], ["false", "true"], ["", "x"], ["0", "1"]].choose(rng).unwrap();
            rows[0].push(word(rng));
            for (row, &is_final) in rows[1..].iter_mut().zip(&machine.finals) {
                row[0] = row[0].replace(star, "");
                row.push(flags[usize::from(is_final)].to_owned());
            }
        }
        5 if machine.letters.len() > 1 => {
            let lead = pick(&["Input ", "Next state on ", "x="], rng);
            rows[0][1..].iter_mut().for_each(|letter| letter.insert_str(0, lead));
        }
        4 => rows.iter_mut().for_each(|row| row.push(format!("{} {}", word(rng), word(rng)))),
        _ => {}
    }
    let footer =
        if rng.random_bool(0.2) { format!("\n{}\n", pick(&FOOTERS, rng)) } else { String::new() };
    joined(&rows, rng) + &footer
}

fn lines_of_moves(machine: &Machine, rng: &mut dyn Rng) -> String {
    let notations = [
        "P,A,Q",
        "P A Q",
        "P, A -> Q",
        "δ(P, A) = Q",
        "P(A) => (Q)",
        "P:A>Q",
        "P -A-> Q",
        "P -> Q : A",
        "(P, A, Q)",
        "P --(A)--> Q",
        "P -[A]-> Q",
        "P->A->Q",
        "P -> Q (A)",
        "P -> Q [label=A]",
        "P, A -> Q;",
        "P A Q // a step",
        "P, A -> Q  # a step",
    ];
    let notation = pick(&notations, rng);
    let line = |[p, a, q]: [&str; 3]| {
        let parts = notation.chars().map(|c| {
            ["P", "A", "Q"]
                .iter()
                .zip([p, a, q])
                .find(|part| part.0.starts_with(c))
                .map_or(c.to_string(), |part| part.1.to_owned())
        });
        parts.collect::<String>() + "\n"
    };
    machine.arcs().map(line).collect()
}

/// Each section is closed, and the list of states marks the start and the final ones.
fn with_marked_states(machine: &Machine, moves: &str) -> String {
    let mut text = format!("Sigma:\n{}\nEnd\nStates:\n", machine.letters.join("\n"));
    for (state, name) in machine.states.iter().enumerate() {
        text += name;
        text += if state == machine.start { ", S" } else { "" };
        text += if machine.finals[state] { ", F\n" } else { "\n" };
    }
    format!("{text}End\nTransitions:\n{moves}End\n")
}

/// Lines of numbers, with counts before them. No such file can be read, but many pass for AT&T text.
pub(super) fn numbers(machine: &Machine, rng: &mut dyn Rng) -> String {
    let first = rng.random_range(0..2);
    let number = |name: &str| first + machine.states.iter().position(|own| own == name).unwrap();
    let moves: String =
        machine.arcs().map(|[p, a, q]| format!("{} {} {a}\n", number(p), number(q))).collect();
    let finals: Vec<String> =
        machine.final_names().iter().map(|name| number(name).to_string()).collect();
    let states = machine.states.len();
    let transitions = machine.arcs().count();
    let start = first + machine.start;
    let finals = finals.join(pick(&[" ", "\n"], rng));
    match rng.random_range(0..5) {
        0 => format!("{states}\n{moves}{start}\n{finals}\n"),
        1 => format!("{states} {transitions}\n{moves}{start}\n{finals}\n"),
        2 => format!("{states} {transitions} {start}\n{moves}{finals}\n"),
        3 => format!("{states}\n{transitions}\n{moves}{start}\n{finals}\n"),
        _ => format!("{states}\n{start}\n{moves}{finals}\n"),
    }
}

pub(super) fn text(machine: &Machine, rng: &mut dyn Rng) -> String {
    let comma = pick(&[",", ", ", " "], rng);
    let [states, letters] = [&machine.states, &machine.letters].map(|names| names.join(comma));
    let start = machine.states[machine.start].clone();
    let finals = machine.final_names().join(comma);
    let form = pick(&["H: V", "H=V", "[H]\nV\n", "#H\nV", "H:\nV\n", "H = {V}"], rng);
    let section = |names: &[&str], value: &str, rng: &mut dyn Rng| {
        let (before, after) = form.split_once('V').unwrap();
        format!("{}{value}{after}\n", before.replace('H', pick(names, rng)))
    };
    let marks = section(&["start", "Initial state", "START"], &start, rng)
        + &section(&["final", "Accepting states", "ACCEPT"], &finals, rng);
    let lists = section(&["states", "States"], &states, rng)
        + &section(&["alphabet", "Input symbols"], &letters, rng);
    let heading =
        form.split(['V', '{']).next().unwrap().trim_end().replace('H', "transitions") + "\n";
    let moves = lines_of_moves(machine, rng);
    let table = joined(&grid(machine, "State".to_owned(), |q| machine.states[q].clone()), rng);
    let footer =
        if rng.random_bool(0.2) { format!("\n{}\n", pick(&FOOTERS, rng)) } else { String::new() };
    let counts = format!(
        "Number of states: {}\nNumber of final states: {}\nNumber of transitions: {}\n",
        machine.states.len(),
        machine.final_names().len(),
        machine.arcs().count()
    );
    match rng.random_range(0..13) {
        8 => format!("{counts}{marks}{heading}{moves}"),
        9 => format!("{letters}\n{states}\n{start}\n{finals}\n{moves}"),
        10 => with_marked_states(machine, &moves),
        11 => {
            let rows = grid(machine, String::new(), |q| machine.states[q].clone());
            let rows: String = rows[1..].iter().map(|row| row.join(" ") + "\n").collect();
            format!("{lists}{marks}{heading}{rows}")
        }
        0 => format!("{lists}{marks}{heading}{moves}{footer}"),
        1 => format!("{lists}{heading}{moves}{marks}"),
        2 => format!("{marks}\n{moves}{footer}"),
        3 => format!("{states}\n{letters}\n{start}\n{finals}\n{moves}"),
        4 => format!("{states}\n{letters}\n{moves}{start}\n{finals}\n"),
        5 => format!("{table}\n{marks}"),
        6 => format!("{marks}\n{table}{footer}"),
        _ => {
            let row = |q: usize| {
                String::from_iter(
                    machine.row(q).map(|(letter, target)| format!("    '{letter}': {target}\n")),
                )
            };
            let rows: String = machine
                .states
                .iter()
                .enumerate()
                .map(|(q, name)| format!("  {name}:\n{}", row(q)))
                .collect();
            format!(
                "init: {start}\naccept: [{}]\ntransitions:\n{rows}",
                machine.final_names().join(", ")
            )
        }
    }
}
