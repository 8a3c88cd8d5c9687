//! Counting sort.

use super::zeroed;

/// Sorts items by a key below `keys`, keeping ties in order, in O(items + keys).
///
/// The items with key x end up at `starts[x]..starts[x + 1]`. Returns `(starts, items)`.
pub fn bucket<T: Copy + Default, I: Iterator<Item = (u32, T)>>(
    keys: usize,
    items: impl Fn() -> I,
) -> (Vec<u32>, Vec<T>) {
    // Counts sit two places up, so that after the fill each cursor has become the next start.
    let mut starts = zeroed::<u32>(keys + 2);
    items().for_each(|(key, _)| starts[key as usize + 2] += 1);
    let mut total = 0;
    for start in &mut starts {
        total += *start;
        *start = total;
    }
    let mut sorted = zeroed(total as usize);
    items().for_each(|(key, item)| {
        let cursor = &mut starts[key as usize + 1];
        sorted[*cursor as usize] = item;
        *cursor += 1;
    });
    starts.pop();
    (starts, sorted)
}
