//! A random DFA with names that make guessing hard.

use moore::NamedAutomaton;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};

const ALPHABETS: [&[&str]; 18] = [
    &["a", "b"],
    &["0", "1"],
    &["1", "2", "3"],
    &["x", "y", "z"],
    &["push", "pop"],
    &["a"],
    &["1"],
    &["t", "f"],
    &["id", "num"],
    &["(", ")"],
    &["+", "-", "."],
    &["*", "/", "="],
    &["q0", "q1"],
    &["A", "B"],
    &["0", "1", "2"],
    &["0", "1", "2", "3"],
    &["a", "b", "c", "d"],
    &["0"],
];

/// Words to which some reader gives a meaning of its own.
const KEYWORDS: [&str; 24] = [
    "start", "final", "accept", "initial", "states", "state", "alphabet", "end", "reject", "from",
    "to", "input", "output", "next", "yes", "no", "true", "false", "x", "S", "F", "Q", "init",
    "delta",
];

/// Signs that readers know as marks or as notation, and that any layout can hold as a letter.
const SIGNS: [&str; 8] = ["+", "*", "=", "/", "@", "&", "$", "!"];

/// Replaces some names by others of a list, and keeps them distinct.
fn rename(names: &mut [String], choices: &[&str], rng: &mut impl Rng) {
    let mut unused = choices.to_vec();
    unused.retain(|choice| !names.iter().any(|name| name == choice));
    unused.shuffle(rng);
    let share = *[0.3, 1.0].choose(rng).unwrap();
    for (name, choice) in names.iter_mut().zip(unused) {
        if rng.random_bool(share) {
            *name = choice.to_owned();
        }
    }
}

pub(super) struct Machine {
    pub(super) states: Vec<String>,
    pub(super) letters: Vec<String>,
    pub(super) start: usize,
    pub(super) finals: Vec<bool>,
    /// By state, then by letter.
    pub(super) targets: Vec<Vec<Option<usize>>>,
}

impl Machine {
    pub(super) fn random(rng: &mut impl Rng) -> Self {
        let count = rng.random_range(3..9);
        let naming = rng.random_range(0..7);
        let name = |state: usize| match naming {
            0 => state.to_string(),
            1 => (state + 1).to_string(),
            2 => char::from(b'A' + state as u8).to_string(),
            _ => format!("{}{state}", ["q", "S", "node_", "Z"][naming - 3]),
        };
        let mut letters: Vec<String> =
            ALPHABETS.choose(rng).unwrap().iter().map(|letter| letter.to_string()).collect();
        let mut states: Vec<String> = (0..count).map(name).collect();
        if rng.random_bool(0.3) {
            rename(&mut states, &KEYWORDS, rng);
        }
        match rng.random_range(0..10) {
            0 => rename(&mut letters, &KEYWORDS, rng),
            1 => rename(&mut letters, &SIGNS, rng),
            _ => {}
        }
        let loops = *[0.0, 0.0, 0.4].choose(rng).unwrap();
        let mut finals: Vec<bool> = (0..count).map(|_| rng.random_bool(0.4)).collect();
        finals[rng.random_range(0..count)] = true;
        // Each state has a row of a list, and sometimes just one.
        let fill = *[1.0, 1.0, 0.7, 0.0].choose(rng).unwrap();
        let mut targets = Vec::new();
        for state in 0..count {
            let mut row: Vec<_> = letters
                .iter()
                .map(|_| rng.random_bool(fill).then(|| rng.random_range(0..count)))
                .collect();
            for target in row.iter_mut().flatten() {
                if rng.random_bool(loops) {
                    *target = state;
                }
            }
            let next =
                if rng.random_bool(0.8) { (state + 1) % count } else { rng.random_range(0..count) };
            row[rng.random_range(0..letters.len())] = Some(next);
            targets.push(row);
        }
        Self { states, start: rng.random_range(0..count), targets, letters, finals }
    }

    /// The letter and the target of each of a state's transitions.
    pub(super) fn row(&self, state: usize) -> impl Iterator<Item = (&str, &str)> {
        let steps = self.letters.iter().zip(&self.targets[state]);
        steps.filter_map(|(letter, target)| Some((&**letter, &*self.states[(*target)?])))
    }

    pub(super) fn arcs(&self) -> impl Iterator<Item = [&str; 3]> {
        (0..self.states.len()).flat_map(move |state| {
            self.row(state).map(move |(letter, target)| [&*self.states[state], letter, target])
        })
    }

    pub(super) fn final_names(&self) -> Vec<&str> {
        self.states.iter().zip(&self.finals).filter(|pair| *pair.1).map(|pair| &**pair.0).collect()
    }

    pub(super) fn other_names(&self) -> Vec<&str> {
        self.states.iter().zip(&self.finals).filter(|pair| !pair.1).map(|pair| &**pair.0).collect()
    }

    pub(super) fn plain(&self) -> NamedAutomaton {
        let builder = NamedAutomaton::acceptor().initial(&self.states[self.start]);
        let builder = self.arcs().fold(builder, |builder, [p, a, q]| builder.transition(p, a, q));
        self.final_names()
            .into_iter()
            .fold(builder, moore::NamedBuilder::accepting)
            .build()
            .unwrap()
    }
}
