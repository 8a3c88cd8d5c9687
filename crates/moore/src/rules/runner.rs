//! Running one rule on many words, by a subset construction that makes only what those visit.

use foldhash::HashMap;

use super::set_nfa::{END, START, SetNfa};
use super::{Reading, Rule};
use crate::Error;
use crate::format::parts::Matcher;
use crate::nfa::step::Marks;

/// Past this many subsets, or members of all of them, the runner starts afresh: a few megabytes.
const MOST_SUBSETS: usize = 4096;
const MOST_MEMBERS: usize = 1 << 19;

const ASCII: usize = 128;
const UNKNOWN: u16 = u16::MAX;
const DEAD: u16 = 0;
const INITIAL: u16 = 1;

pub(super) enum Runner<'a> {
    Lazy(Box<LazyDfa<'a>>),
    Direct(&'a Matcher),
}

impl<'a> Runner<'a> {
    pub(super) fn new(rule: &'a Rule) -> Result<Self, &'a Error> {
        match &rule.reading {
            Reading::Automaton { nfa, .. } => Ok(Self::Lazy(Box::new(LazyDfa::new(nfa)))),
            Reading::Matcher { matcher, .. } => Ok(Self::Direct(matcher)),
            Reading::Unread(cause) => Err(cause),
        }
    }

    pub(super) fn is_match(&mut self, text: &str) -> bool {
        match self {
            Self::Lazy(dfa) => dfa.is_match(text),
            Self::Direct(matcher) => matcher.is_match(text),
        }
    }
}

pub(super) struct LazyDfa<'a> {
    nfa: &'a SetNfa,
    marks: Marks,
    /// Each in order.
    subsets: Vec<Vec<u32>>,
    numbers: HashMap<Vec<u32>, u16>,
    members: usize,
    /// By subset and character. Other characters are rare, and are worked out each time.
    table: Vec<[u16; ASCII]>,
}

impl<'a> LazyDfa<'a> {
    fn new(nfa: &'a SetNfa) -> Self {
        let marks = Marks::new(nfa.graph.state_count());
        let mut this = Self {
            nfa,
            marks,
            subsets: Vec::new(),
            numbers: HashMap::default(),
            members: 0,
            table: Vec::new(),
        };
        this.reset();
        this
    }

    fn reset(&mut self) {
        self.subsets.clear();
        self.numbers.clear();
        self.table.clear();
        self.members = 0;
        self.number(Vec::new());
        self.number(vec![START]);
    }

    /// The number of what some states reach on the empty word.
    fn number(&mut self, mut states: Vec<u32>) -> u16 {
        self.marks.close(&self.nfa.graph, &mut states);
        states.sort_unstable();
        *self.numbers.entry(states).or_insert_with_key(|states| {
            self.members += states.len();
            self.subsets.push(states.clone());
            self.table.push([UNKNOWN; ASCII]);
            self.subsets.len() as u16 - 1
        })
    }

    fn is_match(&mut self, text: &str) -> bool {
        let mut subset = INITIAL;
        for c in text.chars() {
            subset = match self.table[usize::from(subset)].get(c as usize) {
                Some(&DEAD) => return false,
                None | Some(&UNKNOWN) => self.step(subset, c),
                Some(&known) => known,
            };
        }
        self.subsets[usize::from(subset)].binary_search(&END).is_ok()
    }

    fn step(&mut self, subset: u16, c: char) -> u16 {
        let moves = self.subsets[usize::from(subset)]
            .iter()
            .flat_map(|&state| self.nfa.graph.moves.get(state));
        let targets = moves
            .filter(|step| self.nfa.sets[step.letter as usize].contains(c))
            .map(|step| step.target)
            .collect();
        if self.subsets.len() >= MOST_SUBSETS || self.members > MOST_MEMBERS {
            self.reset();
            return self.number(targets);
        }
        let next = self.number(targets);
        if let Some(cell) = self.table[usize::from(subset)].get_mut(c as usize) {
            *cell = next;
        }
        next
    }
}
