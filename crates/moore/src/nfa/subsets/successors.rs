//! The successors of a bit set on all letters at once: a row of one bit set for each letter.

use multiversion::multiversion;

use crate::collections::bits::{self, Mask, Matrix, scatter};
use crate::collections::lists::Lists;
use crate::nfa::graph::Graph;
use crate::nfa::simulation::Dominance;
use crate::nfa::step::Stepper;

/// A table of rows must stay near the processor: the most bytes for chunks of 8, 4 and 1 states.
const TABLES: [(usize, usize); 3] = [(8, 1 << 19), (4, 1 << 21), (1, 1 << 23)];

/// Words that vector code combines in the time of one scattered mask.
const WORDS_PER_MASK: usize = 5;

pub(super) enum Successors {
    /// Each state's row, as its words that are not zero.
    Masks(Lists<Mask>),
    /// The row of each subset of each chunk of `chunk` states.
    Table { chunk: usize, rows: Matrix, chosen: Vec<u32> },
}

/// Sets the bits of some states, and of all that they dominate.
pub(super) fn saturate(set: &[u32], dominance: Option<&Dominance>, words: &mut [u64]) {
    for &state in set {
        bits::insert(words, state);
        scatter(dominance.map_or(&[], |dominance| dominance.below(state)), words);
    }
}

impl Successors {
    /// The quicker form for sets of `width` words and about `mean_size` members. Rows are closed
    /// under empty-word moves and dominance, and so are their unions.
    pub(super) fn new(
        graph: &Graph,
        dominance: Option<&Dominance>,
        width: usize,
        mean_size: usize,
    ) -> Self {
        let mut masks = Lists::default();
        let mut stepper = Stepper::new(graph);
        let mut words = vec![0; width];
        for state in graph.states() {
            stepper.deal(graph, &[state]);
            for letter in stepper.letters.clone() {
                stepper.close(graph, letter);
                saturate(&stepper.targets[letter as usize], dominance, &mut words);
                let row = (letter * width as u32..).zip(&mut words).filter(|(_, bits)| **bits != 0);
                masks
                    .items
                    .extend(row.map(|(word, bits)| Mask { word, bits: std::mem::take(bits) }));
            }
            masks.end_list();
        }
        let states = graph.state_count();
        let row_len = graph.letter_count * width;
        let mask_work = mean_size * (4 + masks.items.len() / states);
        let pays = |&(chunk, bytes): &(usize, usize)| {
            let chunks = states.div_ceil(chunk);
            8 * row_len * (chunks << chunk) <= bytes
                && chunks.min(mean_size) * (2 + row_len / WORDS_PER_MASK) < mask_work
        };
        let Some((chunk, _)) = TABLES.into_iter().find(pays) else { return Self::Masks(masks) };
        let mut rows = Matrix::new(states.div_ceil(chunk) << chunk, 64 * row_len);
        for index in 0..rows.len() {
            let subset = index % (1 << chunk);
            let lowest = (index >> chunk) * chunk + subset.trailing_zeros() as usize;
            if subset != 0 && lowest < states {
                let rest = index & (index - 1);
                rows.words.copy_within(rest * row_len..(rest + 1) * row_len, index * row_len);
                scatter(masks.get(lowest as u32), rows.row_mut(index as u32));
            }
        }
        Self::Table { chunk, rows, chosen: vec![0; 64 * width + 1] }
    }

    /// Writes a set's row, and returns the work done.
    #[inline]
    pub(super) fn write(&mut self, set: &[u64], row: &mut [u64]) -> usize {
        match self {
            Self::Masks(masks) => row.len() / 8 + scatter_all(masks, set, row),
            Self::Table { chunk, rows, chosen } => {
                let count = match chunk {
                    8 => choose::<8>(set, chosen),
                    4 => choose::<4>(set, chosen),
                    _ => chosen
                        .iter_mut()
                        .zip(bits::members(set))
                        .map(|(c, q)| *c = 2 * q + 1)
                        .count(),
                };
                rows.unite(&chosen[..count], row);
                (1 + count) * (2 + row.len() / WORDS_PER_MASK)
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Masks(masks) => masks.bytes(),
            Self::Table { rows, .. } => 8 * rows.words.len(),
        }
    }
}

/// Lists the table's rows for a set's chunks that are not empty, and returns their number.
#[inline]
fn choose<const CHUNK: usize>(set: &[u64], chosen: &mut [u32]) -> usize {
    let mut count = 0;
    for (index, &word) in set.iter().enumerate().filter(|(_, word)| **word != 0) {
        for part in 0..64 / CHUNK {
            let subset = (word >> (part * CHUNK)) as usize % (1 << CHUNK);
            chosen[count] = ((index * (64 / CHUNK) + part) << CHUNK | subset) as u32;
            count += usize::from(subset != 0);
        }
    }
    count
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
fn scatter_all(masks: &Lists<Mask>, set: &[u64], row: &mut [u64]) -> usize {
    row.fill(0);
    let mut work = set.len();
    for (index, &word) in (0..).zip(set) {
        for bit in bits::ones(word) {
            let masks = masks.get(64 * index + bit);
            scatter(masks, row);
            work += 4 + masks.len();
        }
    }
    work
}
