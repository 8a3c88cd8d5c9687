//! A refinable partition (Valmari and Lehtinen, 2008), of states or of transitions.
//!
//! `elements` lists the items block by block. Marking an item swaps it to the front of its block,
//! and a split turns that front into a block of its own. Items never leave the range of a block
//! that they were once in, so an old range still names an old block.

use std::ops::Range;

use automata_core::raw::{self, NONE};

use super::Classes;

#[derive(Clone, Debug)]
pub(super) struct Blocks {
    elements: Vec<u32>,
    /// An item's block and position sit together, to cost one cache miss.
    places: Vec<Position>,
    blocks: Vec<Block>,
    /// The blocks with marked items.
    touched: Vec<u32>,
    /// The block that keeps its number for its unmarked part even if that is smaller, or `NONE`.
    pinned: u32,
    /// The block that the newest one left.
    last_parent: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Position {
    block: u32,
    /// `NONE` once the item is alone, so that marking it reads nothing else.
    position: u32,
}

#[derive(Clone, Copy, Debug)]
struct Block {
    start: u32,
    marked_end: u32,
    end: u32,
}

impl Blocks {
    /// Groups the items `0..len` by their keys, which are below `keys`.
    pub(super) fn new(len: usize, keys: usize, key: impl Fn(usize) -> u32) -> Self {
        let (starts, elements) =
            raw::bucket(keys, || (0..len).map(|item| (key(item), item as u32)));
        let mut places = raw::with_capacity(len);
        places.resize(len, Position::default());
        let mut blocks = raw::with_capacity(len);
        for (&start, &end) in starts.iter().zip(&starts[1..]).filter(|(start, end)| start < end) {
            for position in start..end {
                let place = Position {
                    block: blocks.len() as u32,
                    position: if end - start == 1 { NONE } else { position },
                };
                places[elements[position as usize] as usize] = place;
            }
            blocks.push(Block { start, marked_end: start, end });
        }
        Self { elements, places, blocks, touched: Vec::new(), pinned: NONE, last_parent: 0 }
    }

    /// Makes an item that is never marked keep its block's number for good.
    pub(super) fn pin(&mut self, item: u32) -> u32 {
        self.pinned = self.places[item as usize].block;
        self.pinned
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.blocks.len()
    }

    #[inline]
    pub(super) fn is_alone(&self, item: usize) -> bool {
        self.places[item].position == NONE
    }

    #[inline]
    pub(super) fn is_discrete(&self) -> bool {
        self.blocks.len() == self.elements.len()
    }

    #[inline]
    pub(super) fn range(&self, block: usize) -> Range<u32> {
        self.blocks[block].start..self.blocks[block].end
    }

    #[inline]
    pub(super) fn items(&self, range: Range<u32>) -> &[u32] {
        &self.elements[range.start as usize..range.end as usize]
    }

    /// An item from each side of the last split.
    pub(super) fn last_split(&self) -> [u32; 2] {
        [self.last_parent as usize, self.len() - 1]
            .map(|block| self.elements[self.blocks[block].start as usize])
    }

    pub(super) fn largest(&self) -> usize {
        (0..self.len()).max_by_key(|&block| self.range(block).len()).unwrap_or(0)
    }

    /// Splits each block into the listed items, which are distinct, and the others.
    #[inline]
    pub(super) fn split_off(&mut self, items: impl Iterator<Item = u32> + Clone) {
        self.fetch(items.clone());
        self.split_off_fetched(items);
    }

    /// Each mark waits for the one before. These reads do not, and fetch what the marks will need.
    #[inline]
    pub(super) fn fetch(&self, items: impl Iterator<Item = u32>) {
        std::hint::black_box(items.fold(0, |sum, item| sum ^ self.places[item as usize].block));
    }

    #[inline(always)]
    pub(super) fn split_off_fetched(&mut self, items: impl Iterator<Item = u32>) {
        let elements = &mut self.elements[..];
        let places = &mut self.places[..];
        // Successive items often share a block, so its cursor is kept out of memory meanwhile.
        let mut current = NONE;
        let mut front = 0;
        for item in items {
            let Position { block, position } = places[item as usize];
            if position == NONE {
                continue;
            }
            if block != current {
                if let Some(former) = self.blocks.get_mut(current as usize) {
                    former.marked_end = front;
                }
                current = block;
                front = self.blocks[block as usize].marked_end;
                if front == self.blocks[block as usize].start {
                    self.touched.push(block);
                }
            }
            let displaced = std::mem::replace(&mut elements[front as usize], item);
            if position != front {
                elements[position as usize] = displaced;
                places[displaced as usize].position = position;
                places[item as usize].position = front;
            }
            front += 1;
        }
        if let Some(last) = self.blocks.get_mut(current as usize) {
            last.marked_end = front;
            self.split();
        }
    }

    /// Splits each block into its marked and unmarked items, and clears the marks. The smaller
    /// part gets the next free number, so an item is renumbered O(log n) times.
    #[inline(always)]
    fn split(&mut self) {
        while let Some(number) = self.touched.pop() {
            let block = &mut self.blocks[number as usize];
            let Block { start, marked_end, end } = *block;
            if marked_end == end {
                block.marked_end = start;
                continue;
            }
            let marked = start..marked_end;
            let unmarked = marked_end..end;
            let marked_leave = marked.len() <= unmarked.len() || number == self.pinned;
            let (new, old) = if marked_leave { (marked, unmarked) } else { (unmarked, marked) };
            *block = Block { start: old.start, marked_end: old.start, end: old.end };
            let places = &mut self.places[..];
            let fresh = self.blocks.len() as u32;
            for &item in &self.elements[new.start as usize..new.end as usize] {
                places[item as usize].block = fresh;
            }
            self.blocks.push(Block { start: new.start, marked_end: new.start, end: new.end });
            self.last_parent = number;
            for part in [old, new] {
                if part.len() == 1 {
                    self.places[self.elements[part.start as usize] as usize].position = NONE;
                }
            }
        }
    }

    pub(super) fn into_classes(self) -> Classes {
        if self.is_discrete() {
            return Classes::Discrete;
        }
        let mut labels = self.elements;
        for (label, place) in labels.iter_mut().zip(&self.places) {
            *label = place.block;
        }
        Classes::from_labels(labels, self.blocks.len())
    }
}
