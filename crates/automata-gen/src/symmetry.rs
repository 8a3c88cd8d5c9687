//! Choosing one table among those that differ only in initial state and order of letters.

use std::cmp::Ordering;

/// A set of states fits in a word, and no count of more states would end.
pub(crate) const MAX_STATES: usize = 40;

pub(crate) struct Symmetries {
    states: usize,
    /// A group of permutations of the letters, the identity first.
    orders: Vec<Vec<usize>>,
}

impl Symmetries {
    pub(crate) fn new(states: usize, letters: usize) -> Self {
        // Any subgroup gives right counts. Past three letters, more would cost more than it saves.
        let mut orders = vec![(0..letters).collect::<Vec<_>>()];
        for moved in 1..letters.min(3) {
            for index in 0..orders.len() {
                for other in 0..moved {
                    let mut order = orders[index].clone();
                    order.swap(other, moved);
                    orders.push(order);
                }
            }
        }
        Self { states, orders }
    }

    /// The number of distinct tables in this one's orbit, unless one of them is smaller.
    #[inline]
    pub(crate) fn orbit_size_if_least(&self, table: &[u32]) -> Option<u64> {
        let mut fixed = 1;
        let mut is_least = |root: usize, order: &[usize]| {
            let ordering = self.compare(table, root, order);
            fixed += u64::from(ordering.is_eq());
            ordering.is_ge()
        };
        // Reordering the letters alone rules out most tables, and needs no search for other roots.
        if !self.orders[1..].iter().all(|order| is_least(0, order)) {
            return None;
        }
        let roots = self.roots(table);
        let mut others = roots & !1;
        while others != 0 {
            if !self.orders.iter().all(|order| is_least(others.trailing_zeros() as usize, order)) {
                return None;
            }
            others &= others - 1;
        }
        Some(u64::from(roots.count_ones()) * self.orders.len() as u64 / fixed)
    }

    /// The states that could be initial, as bits: those from which state 0 can be reached.
    #[inline]
    fn roots(&self, table: &[u32]) -> u64 {
        let mut predecessors = [0u64; MAX_STATES];
        for (state, row) in table.chunks_exact(self.orders[0].len()).enumerate() {
            for &target in row.iter() {
                predecessors[target as usize] |= 1 << state;
            }
        }
        let mut roots = 1u64;
        let mut waiting = 1u64;
        while waiting != 0 {
            let new = predecessors[waiting.trailing_zeros() as usize] & !roots;
            roots |= new;
            waiting = waiting & (waiting - 1) | new;
        }
        roots
    }

    /// Compares the table renumbered from `root`, letters taken in `order`, with the table itself.
    #[inline]
    fn compare(&self, table: &[u32], root: usize, order: &[usize]) -> Ordering {
        let mut numbers = [u8::MAX; MAX_STATES];
        let mut queue = [0u8; MAX_STATES + 1];
        numbers[root] = 0;
        queue[0] = root as u8;
        let mut found = 1;
        for state in 0..self.states {
            let row = usize::from(queue[state]) * order.len();
            for (position, &letter) in order.iter().enumerate() {
                let target = table[row + letter] as usize;
                let number = numbers[target].min(found);
                numbers[target] = number;
                queue[usize::from(found)] = target as u8;
                found += u8::from(number == found);
                match u32::from(number).cmp(&table[state * order.len() + position]) {
                    Ordering::Equal => {}
                    unequal => return unequal,
                }
            }
        }
        Ordering::Equal
    }
}
