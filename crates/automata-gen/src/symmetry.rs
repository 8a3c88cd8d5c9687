//! Choosing one table among those that differ only in initial state and order of letters.

use std::cmp::Ordering;

use crate::Enumeration;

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
        let roots = self.roots(table);
        let mut fixed = 1;
        for root in (0..self.states).filter(|root| roots >> root & 1 == 1) {
            for order in &self.orders[usize::from(root == 0)..] {
                match self.compare(table, root, order) {
                    Ordering::Less => return None,
                    Ordering::Equal => fixed += 1,
                    Ordering::Greater => {}
                }
            }
        }
        Some(u64::from(roots.count_ones()) * self.orders.len() as u64 / fixed)
    }

    /// The states that could be initial, as bits: those from which state 0 can be reached.
    fn roots(&self, table: &[u32]) -> u64 {
        let letters = self.orders[0].len();
        let mut roots = 1;
        loop {
            let before = roots;
            for state in (1..self.states).rev() {
                for &target in &table[state * letters..][..letters] {
                    roots |= (roots >> target & 1) << state;
                }
            }
            if roots == before {
                return roots;
            }
        }
    }

    /// Compares the table renumbered from `root`, letters taken in `order`, with the table itself.
    fn compare(&self, table: &[u32], root: usize, order: &[usize]) -> Ordering {
        let mut numbers = [u8::MAX; Enumeration::MAX_STATES];
        let mut queue = [0u8; Enumeration::MAX_STATES + 1];
        (numbers[root], queue[0]) = (0, root as u8);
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
