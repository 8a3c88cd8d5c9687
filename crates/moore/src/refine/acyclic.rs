//! One bottom-up pass (after Revuz, 1992), in O(n + m).
//!
//! Once a state's targets have their classes, the state is looked up among those seen so far. That
//! minimizes an acyclic automaton. In any other, a target that has no class yet stands only for
//! itself, so all merges are sound: a lexicon with a few loops shrinks to nearly its minimal size.

use hashbrown::HashTable;

use automata_core::raw;

use super::Classes;
use super::order::{self, Hubs};
use super::problem::Problem;
use crate::collections::intern::{Hasher, Interner, spread};

/// The label of a state that has not been visited.
const WAITING: u32 = 0;

/// The label of the sink and of all that is known to be equivalent to it.
const DEAD: u32 = 1;

/// In a key, this bit marks a waiting target's own number.
const OPAQUE: u32 = 1 << 31;

/// In a key, a loop. Two states that loop on a letter, and otherwise agree, are equivalent.
const LOOP: u32 = u32::MAX;

/// A pass that may give up looks at its progress this many times.
const STAGES: usize = 32;

/// But first it visits this many states, and gives up if hardly any two of them have merged.
const GLANCE: usize = if cfg!(test) { 64 } else { 1 << 11 };

/// It goes on while it leaves at most this many classes for every four states.
const CLASSES_IN_FOUR: usize = 3;

/// Classes of equivalent states, which the transitions respect.
pub(crate) struct Merged {
    pub(crate) classes: Classes,
    /// Whether states in different classes are known to differ.
    pub(crate) is_exact: bool,
}

/// The classes of a canonical automaton, unless it has a cycle.
pub(crate) fn refine(problem: &Problem<'_>) -> Option<Classes> {
    let states = problem.rows.state_count;
    let mut pass = Pass::new(problem);
    // Breadth-first numbers already put a tree in order, and are read sequentially.
    if problem.rows.targets.len() == states - 1 {
        pass.visit((0..states as u32).rev());
    } else {
        let order = order::targets_first(problem)?;
        for &trap in order.traps.iter() {
            pass.labels[trap as usize] = DEAD;
        }
        pass.visit(order.others.into_iter());
    }
    Some(pass.finish().classes)
}

/// Merges what one pass by decreasing numbers can, if that is all or seems to be much.
pub(crate) fn merge(problem: &Problem<'_>) -> Option<Merged> {
    let Hubs { traps } = order::few_hubs(problem)?;
    let states = problem.rows.state_count;
    let mut pass = Pass::new(problem);
    for &trap in traps.iter() {
        pass.labels[trap as usize] = DEAD;
    }
    let mut left = states - states.min(GLANCE);
    pass.visit((left as u32..states as u32).rev());
    if !pass.is_exact && left > 0 && pass.label_count() >= GLANCE {
        return None;
    }
    while left > 0 {
        let stage = left.saturating_sub(states.div_ceil(STAGES).max(STAGES))..left;
        left = stage.start;
        pass.visit(stage.rev().map(|state| state as u32));
        if !pass.is_exact && 4 * pass.label_count() > CLASSES_IN_FOUR * (states - left + STAGES) {
            return None;
        }
    }
    Some(pass.finish())
}

struct Pass<'a> {
    problem: &'a Problem<'a>,
    labels: Vec<u32>,
    is_exact: bool,
    /// The classes with at most one transition, which are most of a lexicon's. The first that leads
    /// to a label is kept beside that label, and is mostly the only one.
    first_parents: Vec<Parent>,
    short: HashTable<Short>,
    /// The latest of those for each value of a quick hash. Common endings are nearly always here.
    recent: Vec<Short>,
    /// The others, by their numbers in `long_classes`.
    long: Interner,
    long_classes: Vec<Long>,
    /// Their keys, end to end, so that a comparison reads one place and not five arrays. A key is
    /// a head of (initial class, length), then a (letter, label) for each transition.
    keys: Vec<(u32, u32)>,
}

#[derive(Clone, Copy)]
struct Short {
    /// The initial class, the letter and the target's label.
    key: [u32; 3],
    label: u32,
}

#[derive(Clone, Copy, Default)]
struct Parent {
    class: u32,
    letter: u32,
    /// `WAITING` if there is none yet.
    label: u32,
}

#[derive(Clone, Copy)]
struct Long {
    start: usize,
    label: u32,
}

impl<'a> Pass<'a> {
    fn new(problem: &'a Problem<'a>) -> Self {
        let mut labels = raw::untouched(problem.size);
        labels[problem.rows.state_count..].fill(DEAD);
        let mut pass = Self {
            problem,
            labels,
            first_parents: raw::with_capacity(problem.size + 2),
            is_exact: true,
            recent: vec![
                Short { key: [u32::MAX; 3], label: WAITING };
                (problem.size / 32).clamp(1, 1 << 13).next_power_of_two()
            ],
            short: HashTable::with_capacity((problem.size / 16).min(1 << 15)),
            long: Interner::with_capacity((problem.size / 16).min(1 << 15)),
            long_classes: Vec::new(),
            keys: raw::with_capacity(problem.size + problem.rows.targets.len()),
        };
        pass.first_parents.resize(DEAD as usize + 1, Parent::default());
        pass
    }

    fn label_count(&self) -> usize {
        self.first_parents.len()
    }

    fn new_label(&mut self) -> u32 {
        self.first_parents.push(Parent::default());
        self.first_parents.len() as u32 - 1
    }

    fn visit(&mut self, states: impl Iterator<Item = u32>) {
        let rows = &*self.problem.rows;
        for state in states {
            let class = self.problem.start_class(state as usize);
            let slots = rows.slots(state as usize);
            let label = match &rows.sparse {
                Some(index) if slots.len() <= 1 && !rows.targets.is_empty() => {
                    // A leaf reads some other state's slot and ignores it, which spares a branch.
                    let slot = slots.start.min(rows.targets.len() - 1);
                    let target =
                        if slots.is_empty() { rows.state_count as u32 } else { rows.targets[slot] };
                    let label = self.label_of(target, state);
                    self.short_label(class, index.letters[slot], label)
                }
                _ => self.any_label(state, class),
            };
            self.labels[state as usize] = label;
        }
    }

    /// What stands for a transition's target in the key of its source.
    #[inline]
    fn label_of(&mut self, target: u32, source: u32) -> u32 {
        let label = self.labels[target as usize];
        if label != WAITING {
            return label;
        }
        self.is_exact = false;
        if target == source { LOOP } else { OPAQUE | target }
    }

    #[inline(always)]
    fn short_label(&mut self, class: u32, letter: u32, target: u32) -> u32 {
        let key = [class, if target == DEAD { 0 } else { letter }, target];
        let slot = target.wrapping_mul(61).wrapping_add(key[1] << 1 ^ class) as usize
            & (self.recent.len() - 1);
        let known = self.recent[slot].key;
        if (known[0] ^ key[0]) | (known[1] ^ key[1]) | (known[2] ^ key[2]) != 0 {
            self.recent[slot] = Short { key, label: self.find_short(key) };
        }
        self.recent[slot].label
    }

    fn find_short(&mut self, key: [u32; 3]) -> u32 {
        let [class, letter, target] = key;
        if class == 0 && target == DEAD {
            return DEAD;
        }
        match self.first_parents.get(target as usize) {
            Some(first) if first.label == WAITING => {
                let label = self.new_label();
                self.first_parents[target as usize] = Parent { class, letter, label };
                return label;
            }
            Some(first) if (first.class, first.letter) == (class, letter) => return first.label,
            _ => {}
        }
        let hash = |[class, letter, target]: [u32; 3]| {
            spread(
                Hasher::new(class).add_wide(u64::from(letter) << 32 | u64::from(target)).finish(),
            )
        };
        if let Some(found) = self.short.find(hash(key), |other| other.key == key) {
            return found.label;
        }
        let label = self.new_label();
        self.short.insert_unique(hash(key), Short { key, label }, |other| hash(other.key));
        label
    }

    fn any_label(&mut self, state: u32, class: u32) -> u32 {
        let start = self.keys.len();
        self.keys.push((class, 0));
        let mut hasher = Hasher::new(class);
        for (letter, target) in self.problem.rows.row(state as usize) {
            let label = self.label_of(target, state);
            if label != DEAD {
                self.keys.push((letter, label));
                hasher = hasher.add_wide(u64::from(letter) << 32 | u64::from(label));
            }
        }
        let len = self.keys.len() - start - 1;
        if len <= 1 {
            let (letter, label) = self.keys.get(start + 1).copied().unwrap_or((0, DEAD));
            self.keys.truncate(start);
            return self.short_label(class, letter, label);
        }
        self.keys[start].1 = len as u32;
        let keys = &self.keys;
        let classes = &self.long_classes;
        let same = |other: u32| {
            keys[classes[other as usize].start..].iter().zip(&keys[start..]).all(|(x, y)| x == y)
        };
        let number = self.long.intern(hasher.finish(), classes.len() as u32, same);
        if let Some(found) = classes.get(number as usize) {
            self.keys.truncate(start);
            return found.label;
        }
        let label = self.new_label();
        self.long_classes.push(Long { start, label });
        label
    }

    fn finish(self) -> Merged {
        let bound = self.label_count();
        Merged { classes: Classes::from_labels(self.labels, bound), is_exact: self.is_exact }
    }
}
