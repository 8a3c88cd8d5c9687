//! Splitting blocks by the predecessors of a set of states: the step that Hopcroft's algorithm and
//! Moore's worklist share.

use std::ops::Range;

use automata_core::raw;

use super::blocks::Blocks;
use super::problem::Problem;

#[derive(Clone, Debug)]
pub(super) struct Splitter {
    pub(super) blocks: Blocks,
    /// All of them once, for the inverse, and then those that enter each splitter.
    pub(super) transitions_read: u64,
    /// The transitions into state q are `incoming[starts[q]..starts[q + 1]]`, as (letter, source).
    starts: Vec<u32>,
    incoming: Vec<(u32, u32)>,
    /// The current splitter's ranges of `incoming`, and their contents.
    slots: Vec<(u32, u32)>,
    entering: Vec<(u32, u32)>,
    /// The transitions that enter a batch of short ranges.
    batch: Vec<(u32, u32)>,
    /// The letters that enter the splitter, and the sources for each. Empty between steps.
    letters: Vec<u32>,
    sources: Vec<Vec<u32>>,
    /// Each letter's position there, counted from 1, or else 0.
    lists: Vec<u32>,
}

impl Splitter {
    /// Starts from the given classes. Also returns the blocks to split by first: all but one,
    /// since splitting by all the others implies that one.
    pub(super) fn new(
        problem: &Problem<'_>,
        class_bound: usize,
        class: impl Fn(usize) -> u32,
    ) -> (Self, Vec<u32>) {
        let rows = &*problem.rows;
        let mut blocks = Blocks::new(problem.size, class_bound, class);
        // The transitions into an implicit sink are not stored, so its block must be the one
        // left out, now and after every split. A state leaves that block only once.
        let left_out = match problem.implicit_sink() {
            Some(sink) => blocks.pin(sink),
            None => blocks.largest() as u32,
        };
        let first = (0..blocks.len() as u32).filter(|&block| block != left_out).collect();
        // A state that is alone has nothing to part from.
        let (starts, incoming) = raw::bucket(problem.size, || {
            rows.incoming_from((0..rows.state_count).filter(|&p| !blocks.is_alone(p)))
        });
        (
            Self {
                blocks,
                transitions_read: rows.targets.len() as u64,
                starts,
                incoming,
                slots: Vec::new(),
                entering: Vec::new(),
                batch: Vec::new(),
                sources: Vec::new(),
                lists: raw::zeroed(rows.letter_count),
                letters: Vec::new(),
            },
            first,
        )
    }

    /// Splits by each of the ranges.
    ///
    /// Most are a state or two. Those are taken a batch at a time, so that their cache misses
    /// overlap, and their few transitions are sorted by letter in place.
    pub(super) fn split_by_each(&mut self, ranges: &[Range<u32>]) {
        const BATCH: usize = 64;
        const SHORT: usize = 4;
        for batch in ranges.chunks(BATCH) {
            let mut entering = std::mem::take(&mut self.batch);
            let mut ends = [0; BATCH];
            entering.clear();
            for (range, end) in batch.iter().zip(&mut ends) {
                if range.len() <= SHORT {
                    for &state in self.blocks.items(range.clone()) {
                        for slot in self.starts[state as usize]..self.starts[state as usize + 1] {
                            entering.push(self.incoming[slot as usize]);
                        }
                    }
                }
                *end = entering.len();
            }
            self.transitions_read += entering.len() as u64;
            self.blocks.fetch(entering.iter().map(|&(_, source)| source));
            let mut start = 0;
            for (range, end) in batch.iter().zip(ends) {
                let own = &mut entering[std::mem::replace(&mut start, end)..end];
                if range.len() > SHORT {
                    self.split_by(range.clone());
                }
                own.sort_unstable_by_key(|&(letter, _)| letter);
                for run in own.chunk_by(|x, y| x.0 == y.0) {
                    self.blocks.split_off_fetched(run.iter().map(|&(_, source)| source));
                }
            }
            self.batch = entering;
        }
    }

    /// For each letter, separates the states that it takes into `range` from those that it does not.
    #[inline]
    pub(super) fn split_by(&mut self, range: Range<u32>) {
        // Marking reorders the range, so all sources are collected before any is marked. Each pass
        // has one random read and only sequential writes, so that its cache misses overlap.
        let starts = &self.starts[..];
        let incoming = &self.incoming[..];
        let items = self.blocks.items(range);
        let slots = grown(&mut self.slots, items.len());
        let mut count = 0;
        for (slots, &state) in slots.iter_mut().zip(items) {
            *slots = (starts[state as usize], starts[state as usize + 1]);
            count += (slots.1 - slots.0) as usize;
        }
        let entering = grown(&mut self.entering, count + 1);
        let mut filled = 0;
        for &(start, end) in &*slots {
            // The first is copied even if there is none, so that only a second needs a branch.
            entering[filled] = incoming.get(start as usize).copied().unwrap_or_default();
            for slot in start + 1..end {
                entering[filled + (slot - start) as usize] = incoming[slot as usize];
            }
            filled += (end - start) as usize;
        }
        let entering = &entering[..count];
        self.transitions_read += count as u64;
        if self.lists.len() == 1 || entering.iter().all(|transition| transition.0 == entering[0].0)
        {
            return self.blocks.split_off(entering.iter().map(|&(_, source)| source));
        }
        for &(letter, source) in entering {
            let list = &mut self.lists[letter as usize];
            if *list == 0 {
                self.letters.push(letter);
                *list = self.letters.len() as u32;
                if self.sources.len() < self.letters.len() {
                    self.sources.push(Vec::new());
                }
            }
            self.sources[*list as usize - 1].push(source);
        }
        while let Some(letter) = self.letters.pop() {
            self.lists[letter as usize] = 0;
            let sources = &mut self.sources[self.letters.len()];
            self.blocks.split_off(sources.iter().copied());
            sources.clear();
        }
    }
}

#[inline]
fn grown(buffer: &mut Vec<(u32, u32)>, len: usize) -> &mut [(u32, u32)] {
    if buffer.len() < len {
        buffer.resize(len, (0, 0));
    }
    &mut buffer[..len]
}
