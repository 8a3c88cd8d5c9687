//! Random automata in random layouts, under field names that no reader has a list of.

use automata_gen::stream;
use moore::format::{Format, ReadOptions};
use moore::{Comparison, NamedAutomaton};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};
use serde_json::{Map, Value, json};

struct Machine {
    states: Vec<String>,
    letters: Vec<String>,
    start: usize,
    finals: Vec<bool>,
    /// By state, then by letter.
    targets: Vec<Vec<usize>>,
}

fn word(rng: &mut impl Rng) -> String {
    (0..rng.random_range(5..9))
        .map(|_| char::from(*b"bcdfghjkmpvwxz".choose(rng).unwrap()))
        .collect()
}

impl Machine {
    fn random(rng: &mut impl Rng) -> Self {
        let (count, prefix) =
            (rng.random_range(3..9), *["q", "S", "node_", "Z"].choose(rng).unwrap());
        let letters = [&["a", "b"][..], &["0", "1"], &["x", "y", "z"], &["push", "pop"]]
            .choose(rng)
            .unwrap()
            .iter();
        let letters: Vec<String> = letters.map(|letter| letter.to_string()).collect();
        let mut finals: Vec<bool> = (0..count).map(|_| rng.random_bool(0.4)).collect();
        finals[rng.random_range(0..count)] = true;
        Self {
            states: (0..count).map(|state| format!("{prefix}{state}")).collect(),
            start: rng.random_range(0..count),
            targets: (0..count)
                .map(|_| letters.iter().map(|_| rng.random_range(0..count)).collect())
                .collect(),
            letters,
            finals,
        }
    }

    fn arcs(&self) -> impl Iterator<Item = [&str; 3]> {
        let rows = self.states.iter().zip(&self.targets);
        rows.flat_map(|(source, row)| {
            self.letters
                .iter()
                .zip(row)
                .map(|(letter, &target)| [&**source, letter, &self.states[target]])
        })
    }

    fn plain(&self) -> NamedAutomaton {
        let finals = self
            .states
            .iter()
            .zip(&self.finals)
            .filter(|pair| *pair.1)
            .map(|pair| format!(" {}", pair.0));
        let arcs = self.arcs().map(|arc| arc.join(" ") + "\n");
        let text = format!(
            "@NFA-explicit\n%Initial {}\n%Final{}\n{}",
            self.states[self.start],
            String::from_iter(finals),
            String::from_iter(arcs)
        );
        NamedAutomaton::parse(&text).unwrap()
    }

    fn json(&self, rng: &mut impl Rng) -> String {
        let keys: [String; 6] = std::array::from_fn(|_| word(rng));
        let row = |q: usize| {
            Value::from_iter(
                self.letters
                    .iter()
                    .zip(&self.targets[q])
                    .map(|(letter, &target)| (letter, &*self.states[target])),
            )
        };
        let moves = match rng.random_range(0..5) {
            0 => Value::from_iter(self.states.iter().enumerate().map(|(q, name)| (name, row(q)))),
            1 => self.arcs().map(|arc| json!(arc)).collect(),
            2 => self.arcs().map(|arc| Value::from_iter(keys.iter().zip(arc))).collect(),
            3 => {
                self.arcs().map(|[p, a, q]| Value::from_iter(keys.iter().zip([p, q, a]))).collect()
            }
            _ => Value::from_iter(self.arcs().map(|[p, a, q]| (format!("{p},{a}"), q))),
        };
        let finals: Vec<&String> = self
            .states
            .iter()
            .zip(&self.finals)
            .filter(|pair| *pair.1)
            .map(|pair| pair.0)
            .collect();
        let mut fields = vec![moves, json!(self.states[self.start])];
        match rng.random_range(0..3) {
            0 => fields.push(
                self.states
                    .iter()
                    .zip(&self.finals)
                    .map(|(name, flag)| json!({ &keys[3]: name, &keys[4]: flag }))
                    .collect(),
            ),
            _ => fields.extend([json!(self.states), json!(finals)]),
        }
        fields.extend(rng.random_bool(0.7).then(|| json!(self.letters)));
        fields.extend(rng.random_bool(0.3).then(|| json!("some remark")));
        fields.shuffle(rng);
        let object = Value::Object(
            fields.into_iter().map(|field| (word(rng), field)).collect::<Map<_, _>>(),
        );
        if rng.random_bool(0.2) { json!({ word(rng): object }) } else { object }.to_string()
    }

    fn table(&self, rng: &mut impl Rng) -> String {
        let (arrow, star) =
            (*["->", "→", ">"].choose(rng).unwrap(), *["*", "* "].choose(rng).unwrap());
        let marked = |name: &str| {
            let q = self.states.iter().position(|state| state == name).unwrap();
            format!(
                "{}{}{name}",
                if q == self.start { arrow } else { "" },
                if self.finals[q] { star } else { "" }
            )
        };
        let header = [word(rng)].into_iter().chain(self.letters.iter().cloned()).collect();
        let row = |(name, row): (&String, &Vec<usize>)| {
            [marked(name)].into_iter().chain(row.iter().map(|&q| self.states[q].clone())).collect()
        };
        let mut rows: Vec<Vec<String>> =
            [header].into_iter().chain(self.states.iter().zip(&self.targets).map(row)).collect();
        match rng.random_range(0..5) {
            0 => {
                rows = (0..rows[0].len())
                    .map(|column| rows.iter().map(|row| row[column].clone()).collect())
                    .collect()
            }
            1 => {
                let arcs = self.arcs().map(|[p, a, q]| vec![marked(p), a.to_owned(), q.to_owned()]);
                rows = [vec![word(rng), word(rng), word(rng)]].into_iter().chain(arcs).collect();
            }
            2 => {
                let [no, yes] = *[["no", "yes"], ["false", "true"], ["", "x"]].choose(rng).unwrap();
                rows[0].push(word(rng));
                for (row, &is_final) in rows[1..].iter_mut().zip(&self.finals) {
                    row[0] = row[0].replace(star, "");
                    row.push(if is_final { yes } else { no }.to_owned());
                }
            }
            3 => rows.iter_mut().for_each(|row| row.push(format!("{} {}", word(rng), word(rng)))),
            _ => {}
        }
        let separator = *[",", ";", "\t", " | "].choose(rng).unwrap();
        rows.iter().map(|row| row.join(separator) + "\n").collect()
    }
}

#[test]
fn each_layout_is_read_rightly_or_refused() {
    const CASES: u64 = 1000;
    let mut refusals = Vec::new();
    for seed in 0..CASES {
        let rng = &mut stream(seed, &[], 21);
        let machine = Machine::random(rng);
        let (format, text) = if seed % 2 == 0 {
            (Format::Json, machine.json(rng))
        } else {
            (Format::Table, machine.table(rng))
        };
        match NamedAutomaton::parse_with(&text, &ReadOptions::new().format(format)) {
            Ok(read) => assert_eq!(
                read.compare(&machine.plain()).unwrap(),
                Comparison::Equivalent,
                "{text}\n{:?}",
                read.notes()
            ),
            Err(error) => refusals.push(format!("{error}\n{text}")),
        }
    }
    assert!(refusals.iter().all(|refusal| !refusal.contains("malformed")));
    assert!(
        refusals.len() as u64 <= CASES / 10,
        "{} refusals:\n{}",
        refusals.len(),
        refusals[..12].join("\n")
    );
}

#[test]
fn a_wrapped_automaton_is_read_whole_or_refused() {
    let parse = |value: &Value| {
        NamedAutomaton::parse_with(value.to_string(), &ReadOptions::new().format(Format::Json))
    };
    let remark = (0..100).fold(json!(0), |inner, _| json!([inner]));
    let mut value = json!({
        "states": ["p", "q"], "input_symbols": ["a"], "transitions": {"p": {"a": ["q"]}},
        "initial_state": "p", "final_states": ["q"], "remark": remark,
    });
    let plain = parse(&value).unwrap();
    for wrappers in 1..30 {
        value = json!({"x": "u", "y": "v", "w": value});
        match parse(&value) {
            Ok(read) => assert_eq!(read.compare(&plain).unwrap(), Comparison::Equivalent),
            Err(error) => {
                assert!(wrappers > 12, "{wrappers}: {error}");
                assert!(error.to_string().contains("limit of 12"), "{error}");
            }
        }
    }
}
