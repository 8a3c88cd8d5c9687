//! An exactly uniform shuffle.
//!
//! The shuffle is most of a draw's time. Unlike `rand`'s, this one takes up to four indices from
//! each random word without dividing, and works from the end, where failures show.

use rand::Rng;

/// Fisher and Yates's shuffle, from the end. Needs fewer than 2³² items.
pub(super) fn shuffle(items: &mut [u32], rng: &mut impl Rng) {
    // Each stage keeps the product of its ranges far enough below 2⁶⁴ that retries are rare.
    let end = settle::<1>(items, items.len(), 1 << 30, rng);
    let end = settle::<2>(items, end, 1 << 19, rng);
    let end = settle::<3>(items, end, 1 << 14, rng);
    let end = settle::<4>(items, end, 4, rng);
    settle::<1>(items, end, 1, rng);
}

/// Settles positions downwards from `end`, `N` for each random word, while above `stop`.
fn settle<const N: usize>(
    items: &mut [u32],
    mut end: usize,
    stop: usize,
    rng: &mut impl Rng,
) -> usize {
    // Ranges only shrink, so the first product bounds all later ones.
    let product = |end: usize| (0..N).map(|i| (end - i) as u64).product::<u64>();
    let mut bound = u64::MAX;
    while end > stop {
        // The indices are the digits of ⌊word · product / 2⁶⁴⌋ in a mixed radix.
        let mut rest = rng.next_u64();
        let chosen: [usize; N] = std::array::from_fn(|i| {
            let wide = u128::from(rest) * (end - i) as u128;
            rest = wide as u64;
            (wide >> 64) as usize
        });
        if rest < bound {
            bound = product(end);
            // Rejecting 2⁶⁴ mod product of the words leaves equally many for each outcome.
            if rest < bound.wrapping_neg() % bound {
                continue;
            }
        }
        for index in chosen {
            end -= 1;
            items.swap(index, end);
        }
    }
    end
}
