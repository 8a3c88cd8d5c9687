//! Running a pattern on one word, with no automaton for its look-around.
//!
//! Each condition is worked out for all of the word's positions in one sweep, inner ones first. A
//! look-ahead is swept backwards. That takes time in proportion to the word times the pattern.

use super::expression::{Edge, Graph, Look, LookId, Step};
use super::{Pattern, Settings};
use crate::document::{CharSet, Fault, Notes};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Condition {
    Start,
    End,
    Ahead,
    Behind,
}

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Matcher {
    sets: Vec<CharSet>,
    conditions: Vec<Condition>,
    /// The first and the last state of each condition's sweep.
    bodies: Vec<[u32; 2]>,
    /// In the order of their sources. Those of a look-ahead are reversed.
    edges: Vec<Edge>,
    /// Where each state's edges start.
    starts: Vec<usize>,
    alphabet: Option<CharSet>,
}

impl Matcher {
    pub(crate) fn new(
        text: &str,
        settings: Settings<'_>,
        notes: &mut Notes,
    ) -> Result<Self, Fault> {
        let Pattern { expression, parts, .. } = super::parse(text, settings, notes)?;
        let Graph { state_count, mut edges, mut bodies, .. } = Graph::of(&expression, &parts)?;
        let conditions: Vec<Condition> = parts.looks.iter().map(Condition::of).collect();
        for edge in &mut edges {
            // A body's states are numbered from its start on.
            let body = bodies.partition_point(|ends| ends[0] <= edge.source).checked_sub(1);
            if body.is_some_and(|body| conditions[body] == Condition::Ahead) {
                std::mem::swap(&mut edge.source, &mut edge.target);
            }
        }
        for (ends, &condition) in bodies.iter_mut().zip(&conditions) {
            if condition == Condition::Ahead {
                ends.reverse();
            }
        }
        edges.sort_by_key(|edge| edge.source);
        let starts = (0..=state_count)
            .map(|state| edges.partition_point(|edge| edge.source < state))
            .collect();
        let alphabet = settings.alphabet.map(|letters| letters.iter().copied().collect());
        Ok(Self { sets: parts.sets, conditions, bodies, edges, starts, alphabet })
    }

    pub fn is_match(&self, text: &str) -> bool {
        if self
            .alphabet
            .as_ref()
            .is_some_and(|alphabet| !text.chars().all(|c| alphabet.contains(c)))
        {
            return false;
        }
        let word: Vec<char> = text.chars().collect();
        let mut run = Run {
            matcher: self,
            word: &word,
            truths: Vec::new(),
            marks: vec![0; self.starts.len()],
            mark: 0,
        };
        for (&condition, &ends) in self.conditions.iter().zip(&self.bodies) {
            let truth = match condition {
                Condition::Start => (0..=word.len()).map(|position| position == 0).collect(),
                Condition::End => (0..=word.len()).map(|position| position == word.len()).collect(),
                Condition::Ahead | Condition::Behind => run.sweep(ends, condition),
            };
            run.truths.push(truth);
        }
        run.sweep([Graph::START, Graph::END], Condition::Start)[word.len()]
    }

    fn leaving(&self, state: u32) -> &[Edge] {
        &self.edges[self.starts[state as usize]..self.starts[state as usize + 1]]
    }
}

impl Condition {
    fn of(look: &Look) -> Self {
        match look {
            Look::Start => Self::Start,
            Look::End => Self::End,
            Look::Ahead(_) => Self::Ahead,
            Look::Behind(_) => Self::Behind,
        }
    }
}

struct Run<'a> {
    matcher: &'a Matcher,
    word: &'a [char],
    /// For each condition so far, whether it holds at each position.
    truths: Vec<Vec<bool>>,
    /// A state has been reached at the position at hand if it has the latest mark.
    marks: Vec<usize>,
    mark: usize,
}

impl Run<'_> {
    /// At which positions a path from `first` ends in `last`. It begins at the word's start for
    /// [`Condition::Start`], and otherwise anywhere.
    fn sweep(&mut self, [first, last]: [u32; 2], condition: Condition) -> Vec<bool> {
        let len = self.word.len();
        let is_backwards = condition == Condition::Ahead;
        let mut reached = vec![false; len + 1];
        let mut waiting = vec![first];
        for done in 0..=len {
            let position = if is_backwards { len - done } else { done };
            let index = if is_backwards { position.checked_sub(1) } else { Some(position) };
            let next = index.and_then(|index| self.word.get(index).copied());
            waiting = self.advance(waiting, position, next);
            reached[position] = self.marks[last as usize] == self.mark;
            if condition != Condition::Start {
                waiting.push(first);
            } else if waiting.is_empty() {
                break;
            }
        }
        reached
    }

    /// Marks all that some states lead to at a position, and returns where the next character leads.
    fn advance(&mut self, mut waiting: Vec<u32>, position: usize, next: Option<char>) -> Vec<u32> {
        self.mark += 1;
        let mut targets = Vec::new();
        while let Some(state) = waiting.pop() {
            if std::mem::replace(&mut self.marks[state as usize], self.mark) == self.mark {
                continue;
            }
            for edge in self.matcher.leaving(state) {
                match edge.step {
                    Step::Read(set)
                        if next.is_some_and(|c| self.matcher.sets[set.index()].contains(c)) =>
                    {
                        targets.push(edge.target);
                    }
                    Step::Test { look: LookId(look), holds }
                        if self.truths[look as usize][position] == holds =>
                    {
                        waiting.push(edge.target);
                    }
                    Step::Skip => waiting.push(edge.target),
                    _ => {}
                }
            }
        }
        targets
    }
}
