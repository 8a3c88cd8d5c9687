//! Look-around and anchors, resolved into a plain NFA.
//!
//! What a path owes to the rest of the word is a Boolean formula. Its variables say "the rest is
//! empty", and for each state of a look-ahead's body, "the rest starts with a word of that state's".
//! Reading a character substitutes each variable by what its targets owe. A look-behind's body runs
//! beside the pattern from every position, and its runs may owe such formulas too. A state of the
//! result is a state of the pattern, its debt, and those runs.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::expression::{Edge, Graph, Look, LookId, Parts, Step};
use crate::document::valuations::diagram::{Diagrams, FALSE, Id, Node, TRUE};
use crate::document::{Fault, Refinement};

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
}

pub(super) fn resolve(graph: &Graph, parts: &mut Parts) -> Result<Graph, Fault> {
    let Refinement { classes, mut of_set } = Refinement::new(&Vec::from_iter(&parts.sets))?;
    of_set.iter_mut().for_each(|classes| classes.sort_unstable());
    let sets: Vec<_> = classes.into_iter().map(|class| parts.set(class)).collect();
    let mut leaving = vec![Vec::new(); graph.state_count as usize];
    graph.edges.iter().for_each(|&edge| leaving[edge.source as usize].push(edge));
    let mut satisfies = vec![false; leaving.len()];
    for (look, &[_, end]) in parts.looks.iter().zip(&graph.bodies) {
        satisfies[end as usize] = matches!(look, Look::Ahead(_));
    }
    let diagrams = Diagrams::new();
    let mut resolver =
        Resolver { looks: &parts.looks, graph, leaving, classes: of_set, satisfies, diagrams };
    resolver.product(&sets)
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
    fn product(&mut self, sets: &[super::expression::SetId]) -> Result<Graph, Fault> {
        let mut positions = vec![self.advance(None).map_err(too_hard)?];
        let (mut known, mut successors) = (HashMap::<Past, usize>::default(), HashMap::default());
        let first = Place { state: Graph::START, debt: TRUE, position: 0 };
        let (mut result, mut waiting) = (Graph::new(), vec![(first, Graph::START)]);
        let mut numbers: HashMap<Place, u32> = HashMap::default();
        while let Some((Place { state, debt, position }, source)) = waiting.pop() {
            if state == Graph::END && self.holds_at_end(debt) {
                result.skip(source, Graph::END);
            }
            let mut moves = Vec::new();
            for Edge { step, target: state, .. } in self.leaving[state as usize].clone() {
                let Step::Read(set) = step else {
                    let debt = self.pass(debt, step, &mut positions[position]).map_err(too_hard)?;
                    moves.push((Step::Skip, Place { state, debt, position }));
                    continue;
                };
                for class in self.classes[set.index()].clone() {
                    if let std::collections::hash_map::Entry::Vacant(entry) =
                        successors.entry((position, class))
                    {
                        let next = self
                            .advance(Some((&positions[position].past, class)))
                            .map_err(too_hard)?;
                        let number = *entry
                            .insert(*known.entry(next.past.clone()).or_insert(positions.len()));
                        positions.extend((number == positions.len()).then_some(next));
                    }
                    let position = successors[&(position, class)];
                    let debt =
                        self.step(debt, class, &mut positions[position]).map_err(too_hard)?;
                    moves.push((Step::Read(sets[class as usize]), Place { state, debt, position }));
                }
            }
            for (step, place) in moves.into_iter().filter(|(_, place)| place.debt != FALSE) {
                let target = *numbers.entry(place).or_insert_with(|| {
                    waiting.push((place, result.state()));
                    result.state_count - 1
                });
                result.edges.push(Edge { source, step, target });
            }
            Graph::check_size(u64::from(result.state_count).max(result.edges.len() as u64 / 8))?;
        }
        Ok(result)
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
                for (&state, &debt, class) in before.iter().flat_map(|&(past, class)| {
                    past.runs[index].iter().map(move |(q, x)| (q, x, class))
                }) {
                    for target in self.targets(state, class) {
                        let debt = self.step(debt, class, &mut position)?;
                        self.add_run(&mut runs, target, debt)?;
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
        let takes = |edge: &&Edge| matches!(edge.step, Step::Read(set) if self.classes[set.index()].binary_search(&class).is_ok());
        self.leaving[state as usize].iter().filter(takes).map(|edge| edge.target).collect()
    }

    /// Returns whether the runs have changed.
    fn add_run(&mut self, runs: &mut Runs, state: u32, debt: Id) -> Result<bool, String> {
        self.diagrams.step()?;
        let before = runs.get(&state).copied().unwrap_or(FALSE);
        let after = self.diagrams.join(before, debt, TRUE)?;
        runs.extend((after != before).then_some((state, after)));
        Ok(after != before)
    }

    /// Follows the steps that read nothing.
    fn close(&mut self, mut runs: Runs, position: &mut Position) -> Result<Runs, String> {
        let mut waiting: Vec<u32> = runs.keys().copied().collect();
        while let Some(state) = waiting.pop() {
            for Edge { step, target, .. } in self.leaving[state as usize].clone() {
                let debt = self.pass(runs[&state], step, position)?;
                waiting.extend(self.add_run(&mut runs, target, debt)?.then_some(target));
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
        Ok(total)
    }

    /// What a formula asks of the rest, once a character of a class has led to a position.
    fn step(&mut self, formula: Id, class: u32, position: &mut Position) -> Result<Id, String> {
        if let Some(&known) =
            position.stepped.get(&(class, formula)).or((formula <= TRUE).then_some(&formula))
        {
            return Ok(known);
        }
        self.diagrams.step()?;
        let Node { variable, low, high } = self.diagrams.node(formula);
        let mut value = FALSE;
        for target in self.targets(variable, class).into_iter().filter(|_| variable != AT_END) {
            let debt = self.debt_of(target, position)?;
            value = self.diagrams.join(value, debt, TRUE)?;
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
