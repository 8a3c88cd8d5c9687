//! What every reader collects, and its one way to a [`Document`].

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::Hash;

use foldhash::HashMap;

use super::dialect::Dialect;
use super::document::StateNames;
use super::error::{Fault, Spot, quoted};
use super::names::Names;
use super::symbol::by_name;
use super::{Document, MAX_EXPANSION, Machine, ReadOptions, Symbol, guess, weights};
use crate::raw::{self, Labels, NONE};
use crate::{Automaton, ErrorKind, Kind, Letter, Nfa, Output, StateId, TransitionStructure};

/// The letter of an empty-word move.
pub(super) const EPSILON: u32 = NONE;

/// Numbers names in the order in which they are met.
#[derive(Debug)]
pub(super) struct Numbering<T>(HashMap<T, u32>);

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<T: Hash + Eq> Numbering<T> {
    pub(super) fn number(&mut self, name: T) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(name).or_insert(next)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The names in the given order, and the position there of each number.
    pub(super) fn sorted(self, order: impl Fn(&T, &T) -> Ordering) -> (Vec<T>, Vec<u32>) {
        let mut entries: Vec<(T, u32)> = self.0.into_iter().collect();
        entries.sort_unstable_by(|x, y| order(&x.0, &y.0));
        let mut ranks = vec![0; entries.len()];
        (0..).zip(&entries).for_each(|(rank, entry)| ranks[entry.1 as usize] = rank);
        (entries.into_iter().map(|entry| entry.0).collect(), ranks)
    }
}

/// Counts the transitions that a file's shorthands stand for, before any is made.
#[derive(Debug, Default)]
pub(super) struct Expansion(usize);

impl Expansion {
    /// Notes that one written transition stands for `count`.
    pub(super) fn add(&mut self, count: usize, spot: Spot) -> Result<(), Fault> {
        self.0 = self.0.saturating_add(count.saturating_sub(1));
        if self.0 > MAX_EXPANSION {
            return Err(spot.fault(format!("wildcards, ranges, formulas, defaults or node sets expand past the limit of {MAX_EXPANSION} transitions")));
        }
        Ok(())
    }
}

/// An automaton as it was read: letters and outputs are numbered as they came.
#[derive(Debug)]
pub(super) struct Draft {
    pub(super) kind: Kind,
    pub(super) states: StateNames,
    pub(super) state_count: usize,
    pub(super) initial: Vec<u32>,
    pub(super) letters: Numbering<Symbol>,
    /// (source, letter, target).
    pub(super) arcs: Vec<(u32, u32, u32)>,
    /// (state, output), of which a state's last counts. `NONE` makes it non-final.
    pub(super) state_outputs: Vec<(u32, u32)>,
    pub(super) dialect: Dialect,
    outputs: Numbering<String>,
    /// Each arc's place and output, kept for Moore and Mealy machines alone.
    arc_details: Vec<(Spot, u32)>,
}

impl Draft {
    pub(super) fn new(kind: Kind) -> Self {
        Self {
            kind,
            states: StateNames::Unnamed,
            state_count: 0,
            initial: Vec::new(),
            letters: Numbering::default(),
            arcs: Vec::new(),
            state_outputs: Vec::new(),
            dialect: Dialect::default(),
            outputs: Numbering::default(),
            arc_details: Vec::new(),
        }
    }

    pub(super) fn name_states(&mut self, names: Names<'_>) {
        self.state_count = names.len();
        self.states = StateNames::Text(names.into_vec().into_iter().map(Into::into).collect());
    }

    /// Names the letters of the arcs so far, which are numbered as in `names`.
    pub(super) fn name_letters(&mut self, names: Names<'_>, is_epsilon: impl Fn(&str) -> bool) {
        let letter = |name: &str| if is_epsilon(name) { EPSILON } else { self.letter(name) };
        let letters: Vec<u32> = names.into_vec().iter().map(AsRef::as_ref).map(letter).collect();
        self.arcs.iter_mut().for_each(|arc| arc.1 = letters[arc.1 as usize]);
    }

    /// A state's label, or else its name.
    pub(super) fn label(&self, state: u32) -> Cow<'_, str> {
        let labels = self.dialect.hints.state_labels.as_ref();
        labels.map_or_else(
            || self.states.name(state),
            |labels| labels[state as usize].as_str().into(),
        )
    }

    /// Notes that the file describes the states in the order of `states`, which may repeat or leave
    /// out some. Only small automata are ever listed for a reader.
    pub(super) fn set_file_order(&mut self, states: impl Iterator<Item = u32>) {
        const MOST_STATES: usize = 1 << 10;
        if self.state_count <= MOST_STATES {
            let mut seen = vec![false; self.state_count];
            let all = states.chain(0..self.state_count as u32);
            self.dialect.hints.file_order =
                Some(all.filter(|&q| !std::mem::replace(&mut seen[q as usize], true)).collect());
        }
    }

    /// Notes that the file describes a state where it lists the state's transitions.
    pub(super) fn order_by_sources(&mut self) {
        let arcs = std::mem::take(&mut self.arcs);
        self.set_file_order(arcs.iter().map(|arc| arc.0));
        self.arcs = arcs;
    }

    pub(super) fn letter(&mut self, name: &str) -> u32 {
        self.letters.number(Symbol::plain(name))
    }

    pub(super) fn output(&mut self, name: &str) -> u32 {
        self.outputs.number(name.to_owned())
    }

    /// Gives a state an output. In an acceptor this makes it final, and "" is no weight.
    pub(super) fn set_output(&mut self, state: u32, name: &str) {
        let output = self.output(name);
        self.state_outputs.push((state, output));
    }

    /// Adds a transition. `output` matters in a Mealy machine alone.
    #[inline]
    pub(super) fn add_arc(&mut self, arc: (u32, u32, u32), output: u32, spot: Spot) {
        self.arcs.push(arc);
        if self.kind != Kind::Acceptor {
            self.arc_details.push((spot, output));
        }
    }

    pub(super) fn finish(mut self, options: &ReadOptions) -> Result<Document, Fault> {
        if let Some(kind) = options.kind.filter(|&kind| kind != self.kind) {
            return Err(Fault::whole(format!(
                "the file says that its kind is {}, so --kind {kind} cannot apply",
                self.kind
            )));
        }
        self.settle_initial(options)?;
        let (alphabet, ranks) = std::mem::take(&mut self.letters).sorted(Ord::cmp);
        if !ranks.is_sorted() {
            self.arcs
                .iter_mut()
                .for_each(|arc| arc.1 = ranks.get(arc.1 as usize).copied().unwrap_or(EPSILON));
        }
        let (outputs, state_outputs) = self.settle_outputs()?;
        let machine = match self.structure(alphabet.len())? {
            Some(structure) => {
                let labels = match self.kind {
                    Kind::Acceptor => Labels::tokens(state_outputs),
                    Kind::Moore => Labels::Moore(state_outputs),
                    Kind::Mealy => Labels::Mealy(
                        self.slot_outputs(&structure).ok_or_else(|| self.choice(&alphabet))?,
                    ),
                };
                Machine::Deterministic(Automaton::new(structure, labels)?)
            }
            None if self.kind == Kind::Acceptor => {
                Machine::Nondeterministic(self.nfa(alphabet.len(), &state_outputs)?)
            }
            None => return Err(self.choice(&alphabet)),
        };
        Ok(Document { machine, alphabet, outputs, states: self.states, dialect: self.dialect })
    }

    fn settle_initial(&mut self, options: &ReadOptions) -> Result<(), Fault> {
        if self.state_count == 0 {
            return Err(Fault::whole("there are no states: an automaton needs at least one"));
        }
        if let Some(name) = &options.initial {
            let state =
                self.states.find(name, self.state_count).or_else(|| self.dialect.find_label(name));
            self.initial = vec![state.ok_or_else(|| {
                Fault::whole(format!("--initial: no state is named {}", quoted(name)))
            })?];
        }
        self.initial.sort_unstable();
        self.initial.dedup();
        if self.initial.is_empty() {
            return Err(Fault::whole(guess::start::advice(self)));
        }
        Ok(())
    }

    /// The outputs' names in order, and each state's output.
    fn settle_outputs(&mut self) -> Result<(Vec<String>, Vec<u32>), Fault> {
        let accepts = self.kind == Kind::Acceptor;
        let order =
            |x: &String, y: &String| if accepts { weights::by_least(x, y) } else { by_name(x, y) };
        let (mut names, ranks) = std::mem::take(&mut self.outputs).sorted(order);
        // An acceptor's output 0 is for the states that are not final.
        let absent = if self.kind == Kind::Moore { NONE } else { 0 };
        let rank = |output: u32| {
            ranks.get(output as usize).map_or(absent, |rank| rank + u32::from(accepts))
        };
        if accepts {
            names.insert(0, String::new());
        }
        self.arc_details.iter_mut().for_each(|detail| detail.1 = rank(detail.1));
        let mut outputs = vec![absent; self.state_count];
        self.state_outputs
            .iter()
            .for_each(|&(state, output)| outputs[state as usize] = rank(output));
        match outputs.iter().position(|&output| output == NONE) {
            Some(state) => Err(Fault::whole(format!(
                "state {} has no output",
                quoted(&self.states.name(state as u32))
            ))),
            None => Ok((names, outputs)),
        }
    }

    /// The structure, unless it is not deterministic.
    fn structure(&self, letters: usize) -> Result<Option<TransitionStructure>, Fault> {
        if self.initial.len() > 1 || self.arcs.iter().any(|arc| arc.1 == EPSILON) {
            return Ok(None);
        }
        match TransitionStructure::from_triples(self.state_count, letters, &self.arcs) {
            Err(error) if error.kind() == ErrorKind::NotDeterministic => Ok(None),
            structure => Ok(Some(structure?.with_initial(StateId::new(self.initial[0]))?)),
        }
    }

    /// A Mealy machine's output in each slot, unless a transition has two.
    fn slot_outputs(&self, structure: &TransitionStructure) -> Option<Vec<u32>> {
        let mut outputs = vec![NONE; structure.transition_count()];
        for (&(source, letter, _), &(_, output)) in self.arcs.iter().zip(&self.arc_details) {
            let former = std::mem::replace(
                &mut outputs[structure.rows.slot(source as usize, letter)?],
                output,
            );
            if former != NONE && former != output {
                return None;
            }
        }
        Some(outputs)
    }

    /// Points at the first choice that a Moore or Mealy machine offers.
    fn choice(&self, alphabet: &[Symbol]) -> Fault {
        let problem = format!("this {} machine is not deterministic", self.kind);
        let mut seen = HashMap::default();
        for (&(source, letter, target), &(spot, output)) in self.arcs.iter().zip(&self.arc_details)
        {
            let cause = match alphabet.get(letter as usize) {
                None => "reads the empty word".to_owned(),
                Some(_)
                    if *seen.entry((source, letter)).or_insert((target, output))
                        == (target, output) =>
                {
                    continue;
                }
                Some(symbol) => format!("has two transitions on {}", quoted(&symbol.to_string())),
            };
            return spot
                .fault(format!("{problem}: state {} {cause}", quoted(&self.states.name(source))));
        }
        Fault::whole(format!("{problem}: it has several initial states; choose one with --initial"))
    }

    fn nfa(&mut self, letters: usize, outputs: &[u32]) -> Result<Nfa, Fault> {
        let mut nfa = Nfa::new(self.state_count, letters)?;
        self.initial.iter().try_for_each(|&state| nfa.add_initial(StateId::new(state)))?;
        (0..).zip(outputs).try_for_each(|(state, &output)| {
            nfa.set_output(StateId::new(state), Output::new(output))
        })?;
        let arcs = std::mem::take(&mut self.arcs);
        let (starts, mut moves) =
            raw::bucket(self.state_count, || arcs.iter().map(|&(p, a, q)| (p, (a, q))));
        drop(arcs);
        for (source, ends) in (0..).zip(starts.windows(2)) {
            let row = &mut moves[ends[0] as usize..ends[1] as usize];
            row.sort_unstable();
            for &(letter, target) in row.chunk_by(PartialEq::eq).map(|repeats| &repeats[0]) {
                let letter = (letter != EPSILON).then_some(Letter::new(letter));
                nfa.add_transition(StateId::new(source), letter, StateId::new(target))?;
            }
        }
        Ok(nfa)
    }
}
