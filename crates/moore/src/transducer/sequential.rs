//! Transducers that are deterministic on their input, and whose steps write whole strings.

use automata_core::raw::NONE;
use foldhash::HashMap;

use super::merge::Precision;
use super::strings::{StringId, Strings};
use super::sums::NO_PATH;
use super::{EXACT, LabelPair, Merged, Step, Weighted, carry};
use crate::Error;
use crate::collections::lists::Lists;
use crate::context::Context;

/// A state hands at most this many symbols to the steps before it, which keeps a long path linear.
const MOST_PUSHED: u32 = 64;

/// A step's output is the number of a string. A word's last output is on a step that reads nothing.
pub(crate) struct Delayed {
    automaton: Weighted,
    strings: Strings,
}

impl Delayed {
    /// A step to `NONE` ends a word.
    pub(super) fn new(mut automaton: Weighted, strings: Strings) -> Self {
        let end = automaton.state_count() as u32;
        let mut needs_end = false;
        for step in automaton.steps.items.iter_mut().filter(|step| step.target == NONE) {
            step.target = end;
            needs_end = true;
        }
        if needs_end {
            automaton.add_state(0.0, [].into_iter());
        }
        Self { automaton, strings }
    }

    /// With one symbol on each step.
    pub(crate) fn spelled_out(mut self) -> Weighted {
        spell_out(self.automaton, &mut self.strings)
    }

    /// Pushes outputs and weights towards the start, and merges the states that are then alike.
    pub(crate) fn minimized(
        mut self,
        precision: Precision,
        context: &mut Context<'_>,
    ) -> Result<Merged, Error> {
        let early = self.with_outputs_pushed();
        let late = early.is_some().then(|| self.automaton.clone());
        let merged = early.unwrap_or(self.automaton).pushed(precision, context)?;
        let strings = &mut self.strings;
        let mut best = Merged {
            automaton: spell_out(merged.automaton.clone(), strings),
            leaders: Vec::new(),
            ..merged
        };
        if best.automaton.steps.items.iter().all(|step| step.pair.input != 0) {
            return Ok(best);
        }
        // An output that comes earlier may need a chain of states, and so cost more than it gains.
        if let Some(late) = late {
            let late = late.pushed(precision, context)?;
            let automaton = spell_out(late.automaton, strings);
            if automaton.state_count() <= best.automaton.state_count() {
                best = Merged { automaton, ..late };
            }
        }
        if let Some(carried) =
            carry::carried(&merged.automaton, strings, best.automaton.state_count())
        {
            let carried = carried.merged(EXACT, context)?.automaton;
            if carried.state_count() < best.automaton.state_count() {
                best.automaton = carried;
            }
        }
        Ok(best)
    }

    /// `None` if no output can come earlier.
    fn with_outputs_pushed(&mut self) -> Option<Weighted> {
        let starts = self.common_starts();
        if starts.iter().all(|&start| start == StringId::EMPTY) {
            return None;
        }
        let mut pushed = self.automaton.clone();
        for (state, &own) in (0..).zip(&starts) {
            let written = self.strings.len(own);
            for step in pushed.steps.get_mut(state) {
                let output =
                    self.strings.joined(StringId(step.pair.output), starts[step.target as usize]);
                step.pair.output = self.strings.skipping(output, written).0;
            }
        }
        Some(pushed.without_empty_endings())
    }

    /// For each state but the initial one, what all the outputs from it start with.
    fn common_starts(&mut self) -> Vec<StringId> {
        let Weighted { steps, finals, .. } = &self.automaton;
        let entering = Lists::grouped(finals.len(), || {
            (0u32..).zip(steps.iter()).flat_map(|(source, steps)| {
                steps.iter().map(move |step| (step.target, (source, step.pair.output)))
            })
        });
        let mut starts: Vec<Option<StringId>> =
            finals.iter().map(|&last| (last != NO_PATH).then_some(StringId::EMPTY)).collect();
        starts[0] = Some(StringId::EMPTY);
        let mut waiting: std::collections::VecDeque<u32> =
            (0..finals.len() as u32).filter(|&state| starts[state as usize].is_some()).collect();
        while let Some(target) = waiting.pop_front() {
            let later = starts[target as usize].unwrap_or_default();
            for &(source, output) in entering.get(target) {
                let old = starts[source as usize];
                if old == Some(StringId::EMPTY) {
                    continue;
                }
                let way = self.strings.joined(StringId(output), later);
                let new = match old {
                    Some(old) => self.strings.common_start(old, way),
                    None => self.strings.cut(way, MOST_PUSHED),
                };
                if old != Some(new) {
                    starts[source as usize] = Some(new);
                    waiting.push_back(source);
                }
            }
        }
        starts.into_iter().map(Option::unwrap_or_default).collect()
    }
}

/// Writes each long output along a chain of steps that read nothing. Chains share their ends.
fn spell_out(mut automaton: Weighted, strings: &mut Strings) -> Weighted {
    let mut chains: HashMap<(u32, u32), u32> = HashMap::default();
    for index in 0..automaton.steps.items.len() {
        let Step { pair, mut target, .. } = automaton.steps.items[index];
        if strings.len(StringId(pair.output)) < 2 {
            continue;
        }
        let symbols = strings.symbols(StringId(pair.output));
        for &output in symbols[1..].iter().rev() {
            target = *chains.entry((output, target)).or_insert_with(|| {
                automaton.add_state(
                    NO_PATH,
                    [Step { pair: LabelPair { input: 0, output }, weight: 0.0, target }]
                        .into_iter(),
                );
                automaton.state_count() as u32 - 1
            });
        }
        let step = &mut automaton.steps.items[index];
        step.pair.output = symbols[0];
        step.target = target;
    }
    automaton
}

impl Weighted {
    /// A step that ends a word, and no longer writes, becomes a final weight.
    fn without_empty_endings(self) -> Self {
        if self.steps.items.iter().all(|step| step.pair != LabelPair::EPSILON) {
            return self;
        }
        let mut result = Self::empty(self.semiring);
        for (steps, &last) in self.steps.iter().zip(&self.finals) {
            let ending = steps.iter().find(|step| step.pair == LabelPair::EPSILON);
            result.add_state(
                ending.map_or(last, |step| step.weight),
                steps.iter().copied().filter(|step| step.pair != LabelPair::EPSILON),
            );
        }
        result
    }

    /// Whether each input word has one path, and reading never waits on a choice: a step that reads
    /// nothing is either its state's only way on, or leads to nothing but the end.
    pub(crate) fn is_sequential(&self) -> bool {
        let mut inputs = Vec::new();
        (0..self.state_count() as u32).all(|state| {
            let steps = self.steps.get(state);
            inputs.clear();
            inputs.extend(steps.iter().map(|step| step.pair.input));
            inputs.sort_unstable();
            let may_be_silent = |step: &Step| {
                self.finals[state as usize] == NO_PATH
                    && (steps.len() == 1 || self.only_ends(step.target))
            };
            inputs.windows(2).all(|two| two[0] != two[1])
                && steps.iter().filter(|step| step.pair.input == 0).all(may_be_silent)
        })
    }

    /// Whether a short chain that reads nothing is all that there is from a state.
    fn only_ends(&self, mut state: u32) -> bool {
        for _ in 0..MOST_PUSHED {
            match self.steps.get(state) {
                [] => return true,
                [step] if step.pair.input == 0 && self.finals[state as usize] == NO_PATH => {
                    state = step.target
                }
                _ => return false,
            }
        }
        false
    }
}
