//! Many short lists in one array.

use automata_core::raw;

use crate::work::meter::footprint;

/// List i is `items[starts[i]..starts[i + 1]]`. Items past the last start are a list in the making.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    pub(crate) items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// One list for each key below `keys`, with its items in the order given.
    pub(crate) fn grouped<I: Iterator<Item = (u32, T)>>(
        keys: usize,
        pairs: impl Fn() -> I,
    ) -> Self {
        let (starts, items) = raw::bucket(keys, pairs);
        Self { starts: starts.into_iter().map(|start| start as usize).collect(), items }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn get(&self, index: u32) -> &[T] {
        &self.items[self.starts[index as usize]..self.starts[index as usize + 1]]
    }

    #[cfg(feature = "named")]
    pub(crate) fn get_mut(&mut self, index: u32) -> &mut [T] {
        &mut self.items[self.starts[index as usize]..self.starts[index as usize + 1]]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    #[inline]
    pub(crate) fn push(&mut self, list: &[T]) {
        self.items.extend_from_slice(list);
        self.end_list();
    }

    /// Makes a list of the items added since the last one.
    #[inline]
    pub(crate) fn end_list(&mut self) {
        self.starts.push(self.items.len());
    }

    pub(crate) fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }

    pub(crate) fn bytes(&self) -> usize {
        footprint(&self.starts) + footprint(&self.items)
    }

    /// Sorts each list, and drops its repeats.
    pub(crate) fn normalized(mut self) -> Self
    where
        T: Ord,
    {
        let mut start = 0;
        let mut kept = 0;
        for end in &mut self.starts[1..] {
            self.items[start..*end].sort_unstable();
            let first = kept;
            for index in start..*end {
                if kept == first || self.items[kept - 1] != self.items[index] {
                    self.items[kept] = self.items[index];
                    kept += 1;
                }
            }
            start = std::mem::replace(end, kept);
        }
        self.items.truncate(kept);
        self
    }
}
