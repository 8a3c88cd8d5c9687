//! A pattern's NFA with one transition for each class, before any letters are chosen. It is far
//! smaller than the document, and enough to compare two patterns.

use super::expression::{Graph, Step};
use super::{Pattern, Settings, Spelled, look};
use crate::document::{
    CharSet, Draft, Fault, MAX_EXPANSION, Refinement, SHORT_RANGE, by_name, letter_rank,
};

#[doc(hidden)]
#[derive(Debug)]
pub struct Sketch {
    pub(super) graph: Graph,
    pub(super) sets: Vec<CharSet>,
    /// How many transitions read each set.
    pub(super) uses: Vec<usize>,
    pub(super) spelled: Spelled,
}

/// The letters over which two sketches are compared.
#[doc(hidden)]
pub struct Lineup {
    /// The character that stands for each in a word, as it would for their documents.
    pub examples: Vec<char>,
    /// For each side, the letters of each set.
    letters: [Vec<Vec<u32>>; 2],
}

impl Sketch {
    /// The initial state, and the only final one.
    pub const ENDS: [u32; 2] = [Graph::START, Graph::END];

    pub(super) fn new(
        Pattern { expression, mut parts, spelled }: Pattern,
        memory_limit: Option<usize>,
    ) -> Result<Self, Fault> {
        let mut graph = Graph::of(&expression, &parts)?;
        if !parts.looks.is_empty() {
            graph = look::resolve(&graph, &mut parts, memory_limit)?;
        }
        let mut uses = vec![0; parts.sets.len()];
        for edge in &graph.edges {
            if let Step::Read(set) = edge.step {
                uses[set.index()] += 1;
            }
        }
        Ok(Self { graph, sets: parts.sets, uses, spelled })
    }

    pub(crate) fn draft(&self, settings: Settings<'_>) -> Result<Draft, Fault> {
        super::letters::draft(self, settings)
    }

    /// The transitions that there are with a letter for each character of these sets.
    pub(super) fn spelled_out(&self, sets: &[CharSet]) -> usize {
        sets.iter()
            .zip(&self.uses)
            .fold(0, |sum, (set, uses)| sum.saturating_add(uses.saturating_mul(set.len())))
    }

    /// Whether each of its characters is a letter, even with no alphabet.
    pub(super) fn lists_letters(&self) -> bool {
        let is_long = |&(first, last): &(char, char)| last as usize - first as usize >= SHORT_RANGE;
        !self.spelled.is_open
            && !self.spelled.ranges.iter().any(is_long)
            && self.spelled_out(&self.sets) <= MAX_EXPANSION
    }

    /// Whether its document is sure to be within all limits, if no alphabet is given.
    pub(crate) fn is_small(&self) -> bool {
        let stretches = 2 * self.sets.iter().map(|set| set.ranges().len()).sum::<usize>() + 1;
        stretches.saturating_mul(self.graph.edges.len() + self.sets.len()) <= MAX_EXPANSION
    }

    pub fn state_count(&self) -> usize {
        self.graph.state_count as usize
    }

    /// Whether the two have the very same states and transitions.
    pub fn is_same(&self, other: &Self) -> bool {
        self.sets == other.sets && self.graph.edges == other.graph.edges
    }
}

impl Lineup {
    /// `None` if the transitions would be past a limit.
    pub fn of(sides: [&Sketch; 2]) -> Option<Self> {
        let none = CharSet::default();
        let sets = sides.iter().flat_map(|side| side.sets.iter().zip(&side.uses));
        let sets: Vec<&CharSet> =
            sets.map(|(set, &uses)| if uses > 0 { set } else { &none }).collect();
        let Refinement { classes, mut of_set } = Refinement::new(&sets).ok()?;
        let second = of_set.split_off(sides[0].sets.len());
        let (mut letters, lists) = ([of_set, second], sides.map(Sketch::lists_letters));
        let mut is_listed = vec![false; classes.len()];
        for side in (0..2).filter(|&side| lists[side]) {
            letters[side].iter().flatten().for_each(|&class| is_listed[class as usize] = true);
        }
        let order = |x: &char, y: &char| match lists {
            [true, true] => by_name(x.encode_utf8(&mut [0; 4]), y.encode_utf8(&mut [0; 4])),
            _ => letter_rank(*x).cmp(&letter_rank(*y)),
        };
        // In either order, the least member starts a range, or is one of these.
        let example = |(class, is_listed): (&CharSet, bool)| {
            let inside = ['0', ' ', ':', '¡', '\t'].into_iter().filter(|&c| class.contains(c));
            let least =
                is_listed.then(|| class.ranges().map(|range| range.0).chain(inside).min_by(order));
            least.flatten().unwrap_or_else(|| class.example())
        };
        let mut examples: Vec<(char, usize)> =
            classes.iter().zip(is_listed).map(example).zip(0..).collect();
        examples.sort_by(|x, y| order(&x.0, &y.0));
        let mut ranks = vec![0; examples.len()];
        (0..).zip(&examples).for_each(|(rank, &(_, class))| ranks[class] = rank);
        for set in letters.iter_mut().flatten() {
            set.iter_mut().for_each(|class| *class = ranks[*class as usize]);
            set.sort_unstable();
        }
        let fits = |side: usize| {
            let counts = letters[side].iter().zip(&sides[side].uses);
            counts.map(|(letters, &uses)| letters.len() as u64 * uses as u64).sum::<u64>()
                <= MAX_EXPANSION as u64
        };
        (fits(0) && fits(1))
            .then(|| Self { examples: examples.into_iter().map(|pair| pair.0).collect(), letters })
    }

    /// One side's (source, letters, target). The empty word has no letters.
    pub fn arcs<'a>(
        &'a self,
        side: usize,
        sketch: &'a Sketch,
    ) -> impl Iterator<Item = (u32, Option<&'a [u32]>, u32)> {
        sketch.graph.edges.iter().map(move |edge| {
            let letters = if let Step::Read(set) = edge.step {
                Some(&self.letters[side][set.index()][..])
            } else {
                None
            };
            (edge.source, letters, edge.target)
        })
    }
}
