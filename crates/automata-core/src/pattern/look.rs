//! Look-around and anchors, resolved into a plain NFA.
//!
//! What a path owes to the rest of the word is a Boolean formula. Its variables say "the rest is
//! empty", and for each state of a look-ahead's body, "the rest starts with a word of that state's".
//! Reading a character substitutes each variable by what its targets owe. A look-behind's body runs
//! beside the pattern from every position, and its runs may owe such formulas too. A state of the
//! result is a state of the pattern, its debt, and those runs.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::expression::{Edge, Graph, Look, LookId, Parts, SetId, Step};
use crate::document::valuations::diagram::{Diagrams, FALSE, Id, Node, TRUE};
use crate::document::{Fault, Refinement, Setting};
use crate::{message, raw};

/// What each thing takes, with the slack of its table. An edge is later copied into a document.
const BYTES_PER_POSITION: usize = 700;
const BYTES_PER_ENTRY: usize = 64;
const BYTES_PER_EDGE: usize = 64;

/// The variable for "the rest is empty". The others are numbered as their states.
const AT_END: u32 = 0;

/// The states that some runs are in, each with what it owes.
type Runs = BTreeMap<u32, Id>;

/// What is known at a position from the text before it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Past {
    is_start: bool,
    /// For each condition; empty unless it is a look-behind.
    runs: Vec<Runs>,
}

/// A past, and what has been worked out for it.
#[derive(Default)]
struct Position {
    past: Past,
    /// What a look-ahead's state owes here.
    debts: HashMap<u32, Id>,
    /// What a (class, formula) of the position before becomes here.
    stepped: HashMap<(u32, Id), Id>,
}

struct Resolver<'a> {
    looks: &'a [Look],
    graph: &'a Graph,
    leaving: Vec<Vec<Edge>>,
    /// The classes within each set, in order.
    classes: Vec<Vec<u32>>,
    /// Whether a state ends a look-ahead.
    satisfies: Vec<bool>,
    diagrams: Diagrams,
    positions: Vec<Position>,
    position_numbers: HashMap<Past, usize>,
    /// The position that a class leads to from another.
    successors: HashMap<(usize, u32), usize>,
    /// How many runs and worked-out formulas the positions hold.
    entries: usize,
}

pub(super) fn resolve(
    graph: &Graph,
    parts: &mut Parts,
    memory_limit: Option<usize>,
) -> Result<Graph, Fault> {
    let Refinement { classes, mut of_set } = Refinement::new(&Vec::from_iter(&parts.sets))?;
    for classes in &mut of_set {
        classes.sort_unstable();
    }
    let sets: Vec<SetId> = classes.into_iter().map(|class| parts.set(class)).collect();
    let mut leaving = vec![Vec::new(); graph.state_count as usize];
    for &edge in &graph.edges {
        leaving[edge.source as usize].push(edge);
    }
    let mut satisfies = vec![false; leaving.len()];
    for (look, &[_, end]) in parts.looks.iter().zip(&graph.bodies) {
        satisfies[end as usize] = matches!(look, Look::Ahead(_));
    }
    let mut resolver = Resolver {
        looks: &parts.looks,
        graph,
        leaving,
        classes: of_set,
        satisfies,
        diagrams: Diagrams::new(),
        positions: Vec::new(),
        position_numbers: HashMap::default(),
        successors: HashMap::default(),
        entries: 0,
    };
    resolver.product(&sets, memory_limit)
}

/// With no limit given, the machine is asked for one once that matters.
fn check_memory(bytes: usize, limit: &mut Option<usize>) -> Result<(), Fault> {
    if limit.is_none() && bytes <= raw::SURELY_FREE {
        return Ok(());
    }
    let limit = *limit.get_or_insert_with(raw::default_memory_limit);
    if bytes <= limit {
        return Ok(());
    }
    let mebibytes = limit as f64 / f64::from(1 << 20);
    let fact =
        format!("the pattern's look-around is past the memory limit of {mebibytes:.1} MiB; ");
    Err(Fault::whole(message!(fact, Setting::ReadMemoryLimit, " sets it")).limit())
}

fn too_hard(cause: String) -> Fault {
    Fault::whole(format!("in the pattern's look-around, {cause}")).limit()
}

/// A state of the result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    state: u32,
    debt: Id,
    position: usize,
}

impl Resolver<'_> {
    fn product(&mut self, sets: &[SetId], mut memory_limit: Option<usize>) -> Result<Graph, Fault> {
        let start = self.advance(None).map_err(too_hard)?;
        self.positions.push(start);
        let mut result = Graph::new();
        let mut waiting =
            vec![(Place { state: Graph::START, debt: TRUE, position: 0 }, Graph::START)];
        let mut numbers: HashMap<Place, u32> = HashMap::default();
        while let Some((place, source)) = waiting.pop() {
            if place.state == Graph::END && self.holds_at_end(place.debt) {
                result.skip(source, Graph::END);
            }
            for (step, next) in self.moves(place, sets).map_err(too_hard)? {
                let target = *numbers.entry(next).or_insert_with(|| {
                    let state = result.state();
                    waiting.push((next, state));
                    state
                });
                result.edges.push(Edge { source, step, target });
            }
            Graph::check_size(u64::from(result.state_count).max(result.edges.len() as u64 / 8))?;
            let entries =
                self.entries + self.successors.len() + self.diagrams.node_count() + numbers.len();
            let bytes = BYTES_PER_POSITION * self.positions.len()
                + BYTES_PER_ENTRY * entries
                + BYTES_PER_EDGE * result.edges.len();
            check_memory(bytes, &mut memory_limit)?;
        }
        Ok(result)
    }

    /// The steps from a place that leave a debt which can still be paid.
    fn moves(&mut self, place: Place, sets: &[SetId]) -> Result<Vec<(Step, Place)>, String> {
        let mut moves = Vec::new();
        for Edge { step, target: state, .. } in self.leaving[place.state as usize].clone() {
            let Step::Read(set) = step else {
                let debt = self
                    .at(place.position, |this, position| this.pass(place.debt, step, position))?;
                moves.push((Step::Skip, Place { state, debt, ..place }));
                continue;
            };
            for class in self.classes[set.index()].clone() {
                let position = self.successor(place.position, class)?;
                let debt =
                    self.at(position, |this, position| this.step(place.debt, class, position))?;
                moves.push((Step::Read(sets[class as usize]), Place { state, debt, position }));
            }
        }
        moves.retain(|(_, place)| place.debt != FALSE);
        Ok(moves)
    }

    /// Does some work that may add to what is known at a position.
    fn at<T>(&mut self, number: usize, work: impl FnOnce(&mut Self, &mut Position) -> T) -> T {
        let mut position = std::mem::take(&mut self.positions[number]);
        let result = work(self, &mut position);
        self.positions[number] = position;
        result
    }

    fn successor(&mut self, before: usize, class: u32) -> Result<usize, String> {
        if let Some(&known) = self.successors.get(&(before, class)) {
            return Ok(known);
        }
        let entries = self.entries;
        let next = self.at(before, |this, position| this.advance(Some((&position.past, class))))?;
        let number =
            *self.position_numbers.entry(next.past.clone()).or_insert(self.positions.len());
        if number == self.positions.len() {
            self.entries += next.past.runs.iter().map(|runs| 1 + runs.len()).sum::<usize>();
            self.positions.push(next);
        } else {
            self.entries = entries;
        }
        self.successors.insert((before, class), number);
        Ok(number)
    }

    /// The position after a past and a class, or else the first.
    fn advance(&mut self, before: Option<(&Past, u32)>) -> Result<Position, String> {
        let past = Past { is_start: before.is_none(), runs: Vec::new() };
        let mut position = Position { past, ..Position::default() };
        // The conditions within a body come before it, so they are settled when it asks for them.
        for (index, look) in self.looks.iter().enumerate() {
            let mut runs = Runs::new();
            if matches!(look, Look::Behind(_)) {
                runs.insert(self.graph.bodies[index][0], TRUE);
                if let Some((past, class)) = before {
                    for (&state, &debt) in &past.runs[index] {
                        for target in self.targets(state, class) {
                            let debt = self.step(debt, class, &mut position)?;
                            self.add_run(&mut runs, target, debt)?;
                        }
                    }
                }
                runs = self.close(runs, &mut position)?;
                runs.retain(|&state, _| self.reads(state) || state == self.graph.bodies[index][1]);
            }
            position.past.runs.push(runs);
        }
        Ok(position)
    }

    fn reads(&self, state: u32) -> bool {
        self.leaving[state as usize].iter().any(|edge| matches!(edge.step, Step::Read(_)))
    }

    fn targets(&self, state: u32, class: u32) -> Vec<u32> {
        let takes = |edge: &&Edge| match edge.step {
            Step::Read(set) => self.classes[set.index()].binary_search(&class).is_ok(),
            _ => false,
        };
        self.leaving[state as usize].iter().filter(takes).map(|edge| edge.target).collect()
    }

    /// Returns whether the runs have changed.
    fn add_run(&mut self, runs: &mut Runs, state: u32, debt: Id) -> Result<bool, String> {
        self.diagrams.step()?;
        let before = runs.get(&state).copied().unwrap_or(FALSE);
        let after = self.diagrams.join(before, debt, TRUE)?;
        if after != before {
            runs.insert(state, after);
        }
        Ok(after != before)
    }

    /// Follows the steps that read nothing.
    fn close(&mut self, mut runs: Runs, position: &mut Position) -> Result<Runs, String> {
        let mut waiting: Vec<u32> = runs.keys().copied().collect();
        while let Some(state) = waiting.pop() {
            for Edge { step, target, .. } in self.leaving[state as usize].clone() {
                let debt = self.pass(runs[&state], step, position)?;
                if self.add_run(&mut runs, target, debt)? {
                    waiting.push(target);
                }
            }
        }
        Ok(runs)
    }

    /// A debt after a step that reads nothing. A step that reads cannot be taken so.
    fn pass(&mut self, debt: Id, step: Step, position: &mut Position) -> Result<Id, String> {
        let (look, holds) = match step {
            Step::Read(_) => return Ok(FALSE),
            Step::Skip => return Ok(debt),
            Step::Test { look: LookId(look), holds } => (look as usize, holds),
        };
        let [start, end] = self.graph.bodies[look];
        let condition = match self.looks[look] {
            Look::Start if position.past.is_start => TRUE,
            Look::Start => FALSE,
            Look::End => self.diagrams.branch(AT_END, FALSE, TRUE),
            Look::Ahead(_) => self.debt_of(start, position)?,
            Look::Behind(_) => position.past.runs[look].get(&end).copied().unwrap_or(FALSE),
        };
        let condition = if holds { condition } else { self.diagrams.not(condition)? };
        self.diagrams.join(debt, condition, FALSE)
    }

    /// What the rest must be like for a look-ahead to succeed from a state.
    fn debt_of(&mut self, state: u32, position: &mut Position) -> Result<Id, String> {
        if let Some(&debt) = position.debts.get(&state) {
            return Ok(debt);
        }
        let mut total = FALSE;
        for (reached, debt) in self.close([(state, TRUE)].into(), position)?.into_iter().rev() {
            let rest = match self.satisfies[reached as usize] {
                true => TRUE,
                false if self.reads(reached) => self.diagrams.branch(reached, FALSE, TRUE),
                false => continue,
            };
            let way = self.diagrams.join(debt, rest, FALSE)?;
            total = self.diagrams.join(total, way, TRUE)?;
        }
        position.debts.insert(state, total);
        self.entries += 1;
        Ok(total)
    }

    /// What a formula asks of the rest, once a character of a class has led to a position.
    fn step(&mut self, formula: Id, class: u32, position: &mut Position) -> Result<Id, String> {
        if formula <= TRUE {
            return Ok(formula);
        }
        if let Some(&known) = position.stepped.get(&(class, formula)) {
            return Ok(known);
        }
        self.diagrams.step()?;
        let Node { variable, low, high } = self.diagrams.node(formula);
        let mut value = FALSE;
        if variable != AT_END {
            for target in self.targets(variable, class).into_iter() {
                let debt = self.debt_of(target, position)?;
                value = self.diagrams.join(value, debt, TRUE)?;
            }
        }
        let mut result = FALSE;
        for (condition, branch) in [(value, high), (self.diagrams.not(value)?, low)] {
            if condition != FALSE {
                let rest = self.step(branch, class, position)?;
                let way = self.diagrams.join(condition, rest, FALSE)?;
                result = self.diagrams.join(result, way, TRUE)?;
            }
        }
        position.stepped.insert((class, formula), result);
        self.entries += 1;
        Ok(result)
    }

    fn holds_at_end(&self, mut formula: Id) -> bool {
        while formula > TRUE {
            let Node { variable, low, high } = self.diagrams.node(formula);
            formula = if variable == AT_END { high } else { low };
        }
        formula == TRUE
    }
}
