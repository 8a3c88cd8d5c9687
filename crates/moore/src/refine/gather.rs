//! The inner loop of a packed round, in portable and in AVX2 form.

/// Entries after the last state, so that a vector lane can read 4 bytes at any state.
pub(super) const PADDING: usize = 4;

/// An unsigned integer of at most 32 bits that stores signatures.
pub(super) trait Word: Copy + Default + Into<u32> + Send + Sync {
    fn truncate(value: u32) -> Self;
}

macro_rules! word {
    ($($type:ty),*) => {$(
        impl Word for $type {
            #[inline]
            fn truncate(value: u32) -> Self {
                value as Self
            }
        }
    )*};
}
word!(u8, u16, u32);

/// Where the parts of a new signature go.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) letters: usize,
    /// The width of the state's initial class, which is also the low end of its old signature.
    pub(super) own_bits: u32,
    /// The width of an old signature.
    pub(super) target_bits: u32,
}

/// Writes the next signatures of the states from `first` on.
pub(super) fn deepen<I: Word, O: Word>(
    table: &[u32],
    old: &[I],
    first: usize,
    new: &mut [O],
    layout: Layout,
    portable: bool,
) {
    let done = if portable { 0 } else { vector::deepen(table, old, first, new, layout) };
    let (first, new) = (first + done, &mut new[done..]);
    let table = &table[first * layout.letters..];
    // Constant row lengths unroll, which doubles the speed for small alphabets.
    match layout.letters {
        1 => deepen_unary(table, old, first, new, layout),
        2 => deepen_rows(table.as_chunks::<2>().0.iter(), old, first, new, layout),
        3 => deepen_rows(table.as_chunks::<3>().0.iter(), old, first, new, layout),
        letters => deepen_rows(table.chunks_exact(letters), old, first, new, layout),
    }
}

/// With one letter, canonical numbering sends every state but the last to the next. Where that
/// holds the gather is a sequential read, which the compiler vectorizes.
fn deepen_unary<I: Word, O: Word>(
    table: &[u32],
    old: &[I],
    first: usize,
    new: &mut [O],
    layout: Layout,
) {
    const BLOCK: usize = 256;
    let own_mask = (1 << layout.own_bits) - 1;
    for ((new, targets), first) in
        new.chunks_mut(BLOCK).zip(table.chunks(BLOCK)).zip((first..).step_by(BLOCK))
    {
        if targets
            .iter()
            .zip(first as u32 + 1..)
            .fold(0, |stray, (&target, next)| stray | target ^ next)
            != 0
        {
            deepen_rows(targets.as_chunks::<1>().0.iter(), old, first, new, layout);
            continue;
        }
        for ((signature, &own), &next) in new.iter_mut().zip(&old[first..]).zip(&old[first + 1..]) {
            *signature = O::truncate(next.into() << layout.own_bits | own.into() & own_mask);
        }
    }
}

fn deepen_rows<I: Word, O: Word>(
    rows: impl Iterator<Item = impl AsRef<[u32]>>,
    old: &[I],
    first: usize,
    new: &mut [O],
    Layout { own_bits, target_bits, .. }: Layout,
) {
    let own_mask = (1 << own_bits) - 1;
    for ((signature, row), &own) in new.iter_mut().zip(rows).zip(&old[first..]) {
        let targets = row.as_ref().iter().rev();
        let packed =
            targets.fold(0, |packed, &target| packed << target_bits | old[target as usize].into());
        *signature = O::truncate(packed << own_bits | own.into() & own_mask);
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod vector {
    pub(super) fn deepen<I, O>(
        _: &[u32],
        _: &[I],
        _: usize,
        _: &mut [O],
        _: super::Layout,
    ) -> usize {
        0
    }
}

// The compiler never emits gathers by itself. docs/performance.md has what they gain.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod vector {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Layout, PADDING, Word};

    /// Does as many whole groups of eight states as it can, and returns their number of states.
    pub(super) fn deepen<I: Word, O: Word>(
        table: &[u32],
        old: &[I],
        first: usize,
        new: &mut [O],
        layout: Layout,
    ) -> usize {
        if layout.letters != 2 || !is_x86_feature_detected!("avx2") {
            return 0;
        }
        // SAFETY: the processor has AVX2, as just checked.
        unsafe { two_letters(&table[2 * first..], old, first, new, layout) };
        new.len() / 8 * 8
    }

    #[target_feature(enable = "avx2")]
    fn vector(lanes: [u32; 8]) -> __m256i {
        // SAFETY: both types are 32 bytes in which any bits are valid.
        unsafe { transmute(lanes) }
    }

    #[target_feature(enable = "avx2")]
    fn two_letters<I: Word, O: Word>(
        table: &[u32],
        old: &[I],
        first: usize,
        new: &mut [O],
        layout: Layout,
    ) {
        let last = old.len().checked_sub(PADDING + 1).expect("signatures are padded");
        let last = _mm256_set1_epi32(last.min(i32::MAX as usize) as i32);
        let splat = |value: u32| vector([value; 8]);
        let (own_mask, target_mask) =
            (splat((1 << layout.own_bits) - 1), splat((1 << layout.target_bits) - 1));
        let shifts = vector(std::array::from_fn(|lane| {
            layout.own_bits + lane as u32 % 2 * layout.target_bits
        }));
        let look_up = |targets: [u32; 8]| {
            let (base, indices) = (old.as_ptr().cast(), _mm256_min_epu32(vector(targets), last));
            // SAFETY: each index is clamped to `last`, past which `old` has `PADDING` more entries,
            // so the 4 bytes read at it lie inside `old`.
            let found = unsafe {
                match size_of::<I>() {
                    1 => _mm256_i32gather_epi32::<1>(base, indices),
                    2 => _mm256_i32gather_epi32::<2>(base, indices),
                    _ => _mm256_i32gather_epi32::<4>(base, indices),
                }
            };
            _mm256_sllv_epi32(_mm256_and_si256(found, target_mask), shifts)
        };
        let rows = table.as_chunks::<8>().0.as_chunks::<2>().0;
        let groups =
            new.as_chunks_mut::<8>().0.iter_mut().zip(rows).zip(old[first..].as_chunks::<8>().0);
        for ((new, &[front, back]), own) in groups {
            // Adding neighbours joins each state's two letters, but interleaves the two halves.
            let joined = _mm256_hadd_epi32(look_up(front), look_up(back));
            let joined = _mm256_permute4x64_epi64::<0b11_01_10_00>(joined);
            let own = _mm256_and_si256(vector(own.map(Into::into)), own_mask);
            // SAFETY: both types are 32 bytes in which any bits are valid.
            let lanes: [u32; 8] = unsafe { transmute(_mm256_or_si256(joined, own)) };
            *new = lanes.map(O::truncate);
        }
    }
}
