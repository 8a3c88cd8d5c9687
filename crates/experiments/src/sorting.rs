//! One sort for all the short lists of settings and results.
//!
//! The standard sort is compiled anew for each comparison, and a new user waits for this crate to be
//! optimized. Here only positions are sorted, so that it is compiled once.

use std::cmp::Ordering;

/// A stable sort.
pub(crate) fn sort_by<T>(items: &mut Vec<T>, compare: impl Fn(&T, &T) -> Ordering) {
    let order = sorted_positions(items.len(), &|x, y| compare(&items[x], &items[y]));
    let mut unplaced: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.into_iter().filter_map(|position| unplaced[position].take()));
}

pub(crate) fn sort_by_key<T, K: Ord>(items: &mut Vec<T>, key: impl Fn(&T) -> K) {
    sort_by(items, |x, y| key(x).cmp(&key(y)));
}

#[inline(never)]
fn sorted_positions(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..len).collect();
    positions.sort_by(|&x, &y| compare(x, y));
    positions
}

#[cfg(test)]
mod tests {
    #[test]
    fn equal_keys_keep_their_order() {
        let mut words = vec!["bb", "c", "aa", "", "b"];
        super::sort_by_key(&mut words, |word| word.len());
        assert_eq!(words, ["", "c", "b", "bb", "aa"]);
    }
}
