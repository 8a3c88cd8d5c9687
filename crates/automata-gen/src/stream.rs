//! One independent random stream for each sample.

use rand::Rng;
use rand_pcg::Pcg64Dxsm;

/// Rises whenever the same [`stream`] would give other automata. Work from different versions must
/// not be added together.
pub const STREAM_VERSION: u32 = 1;

/// The random stream of sample `index` at an experiment's `point`, such as `[letters, states]`.
///
/// It depends on its arguments alone, so samples can be drawn in any order, on any thread.
pub fn stream(seed: u64, point: &[u64], index: u64) -> impl Rng + use<> {
    // Two differently started hashes give 128 bits of state, so that no two samples of even the
    // largest sweep are likely to share one.
    let hash = |start: u64| {
        let words = point.iter().copied().chain([index]);
        words.fold(mix(seed ^ start), |hash, word| mix(hash ^ mix(word.wrapping_add(start))))
    };
    let high = hash(0x9e37_79b9_7f4a_7c15);
    let low = hash(0xd1b5_4a32_d192_ed03);
    Pcg64Dxsm::new(u128::from(high) << 64 | u128::from(low), mix(high ^ !low).into())
}

/// SplitMix64's finalizer: a bijection in which each input bit affects every output bit.
fn mix(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
