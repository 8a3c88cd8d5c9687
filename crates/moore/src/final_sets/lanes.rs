//! Bit vectors with one lane for each final set.

use std::ops::{BitAnd, BitOr, BitXor, Not};

pub(super) trait Lanes:
    Copy
    + PartialEq
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
{
    const ZERO: Self;
    /// log₂ of the number of lanes.
    const LOG: usize;

    /// From the `i`th group of 64 lanes, for each `i`.
    fn from_words(word: impl Fn(usize) -> u64) -> Self;

    fn count(self) -> u64;

    #[inline(always)]
    fn is_full(self) -> bool {
        self == !Self::ZERO
    }

    /// The lanes whose number has this bit set. The bit is below `LOG`.
    #[inline(always)]
    fn with_bit(bit: usize) -> Self {
        const STRIPES: [u64; 6] = [
            0xaaaa_aaaa_aaaa_aaaa,
            0xcccc_cccc_cccc_cccc,
            0xf0f0_f0f0_f0f0_f0f0,
            0xff00_ff00_ff00_ff00,
            0xffff_0000_ffff_0000,
            0xffff_ffff_0000_0000,
        ];
        Self::from_words(|i| {
            STRIPES.get(bit).copied().unwrap_or_else(|| (i as u64 >> (bit - 6) & 1).wrapping_neg())
        })
    }
}

impl Lanes for u64 {
    const ZERO: Self = 0;
    const LOG: usize = Self::BITS.ilog2() as usize;

    #[inline(always)]
    fn from_words(word: impl Fn(usize) -> u64) -> Self {
        word(0)
    }

    #[inline(always)]
    fn count(self) -> u64 {
        self.count_ones().into()
    }
}

/// 64·N lanes, in a form that the compiler keeps in one vector register.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(32))]
pub(super) struct Wide<const N: usize>([u64; N]);

macro_rules! operator {
    ($($trait:ident $method:ident),*) => {$(
        impl<const N: usize> $trait for Wide<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_words(|i| self.0[i].$method(other.0[i]))
            }
        }
    )*};
}
operator!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl<const N: usize> Not for Wide<N> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self::from_words(|i| !self.0[i])
    }
}

impl<const N: usize> Lanes for Wide<N> {
    const ZERO: Self = Self([0; N]);
    const LOG: usize = (64 * N).ilog2() as usize;

    #[inline(always)]
    fn from_words(word: impl Fn(usize) -> u64) -> Self {
        let mut words = [0; N];
        for (i, slot) in words.iter_mut().enumerate() {
            *slot = word(i);
        }
        Self(words)
    }

    #[inline(always)]
    fn is_full(self) -> bool {
        self.0.iter().fold(u64::MAX, |all, word| all & word) == u64::MAX
    }

    #[inline(always)]
    fn count(self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }
}
