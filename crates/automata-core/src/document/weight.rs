//! Weights, and how they add up.

use std::fmt;

/// How the weights of several paths make the weight of their word. Along a path, weights add.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semiring {
    /// The least weight counts.
    Tropical,
    /// Weights are negative logarithms of probabilities, and the probabilities add.
    Log,
}

impl fmt::Display for Semiring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Log { "log" } else { "tropical" })
    }
}

/// The bits of a number that is not NaN. Its width decides how many digits it is written with.
/// One of 32 bits sits inside a NaN of 64, which keeps a label at 16 bytes.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Weight(u64);

/// The high half of a weight of 32 bits.
const SINGLE: u64 = u32::MAX as u64;

/// Other magnitudes are written with an exponent.
const ORDINARY: std::ops::Range<f64> = 1e-9..1e16;

impl Weight {
    pub const ZERO: Self = Self(0);

    #[inline]
    pub fn new(value: f64) -> Self {
        if value == 0.0 { Self::ZERO } else { Self(value.to_bits()) }
    }

    #[inline]
    pub fn single(value: f32) -> Self {
        if value == 0.0 { Self::ZERO } else { Self(SINGLE << 32 | u64::from(value.to_bits())) }
    }

    /// The number, if it has 32 bits and is not 0.
    #[inline]
    pub(crate) fn as_single(self) -> Option<f32> {
        (self.0 >> 32 == SINGLE).then_some(f32::from_bits(self.0 as u32))
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        text.parse().ok().filter(|value: &f64| !value.is_nan()).map(Self::new)
    }

    #[inline]
    pub fn value(self) -> f64 {
        self.as_single().map_or(f64::from_bits(self.0), f64::from)
    }

    /// The number as it is written: 0.1, and not the 32-bit number next to it.
    pub fn written(self) -> f64 {
        self.as_single().and_then(|single| single.to_string().parse().ok()).unwrap_or(self.value())
    }

    /// In 32 bits, if they can hold it.
    pub(crate) fn narrowed(self) -> Self {
        Some(self.value() as f32)
            .filter(|value| value.is_finite() && *value != 0.0)
            .map_or(self, Self::single)
    }

    /// A number that orders weights as their texts are ordered, for the usual ones. Letters go by
    /// that order, and so it fixes the numbering of every result.
    #[inline]
    pub(super) fn text_key(self) -> Option<u64> {
        const FRACTION_BITS: u32 = 52;
        let magnitude = self.value().abs();
        let scaled = magnitude * (1u64 << FRACTION_BITS) as f64;
        // Signed conversions are single instructions, and what they cannot hold is unusual anyway.
        let fixed = scaled as i64;
        let whole = fixed as u64 >> FRACTION_BITS;
        let fraction = fixed as u64 % (1 << FRACTION_BITS);
        // Three digits from the left, in base 11, where 0 is the end of the whole part.
        let digits = match whole {
            _ if self == Self::ZERO => return Some(0),
            _ if magnitude < ORDINARY.start || fixed as f64 != scaled => return None,
            0..10 => 121 * (whole + 1),
            10..100 => 121 * (whole / 10 + 1) + 11 * (whole % 10 + 1),
            100..1000 => 121 * (whole / 100 + 1) + 11 * (whole / 10 % 10 + 1) + whole % 10 + 1,
            _ => return None,
        };
        Some(u64::from(self.value() > 0.0) << 63 | digits << FRACTION_BITS | fraction)
    }

    /// The text by which letters are ordered, where no weight comes first.
    pub(crate) fn text(self) -> Option<String> {
        (self != Self::ZERO).then(|| self.to_string())
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.as_single(), self.value()) {
            (_, 0.0) => f.write_str("0"),
            (_, f64::INFINITY) => f.write_str("Infinity"),
            (_, f64::NEG_INFINITY) => f.write_str("-Infinity"),
            (Some(single), value) if (1e-8..1e15).contains(&value.abs()) => single.fmt(f),
            _ => match self.written() {
                value if ORDINARY.contains(&value.abs()) => value.fmt(f),
                value => write!(f, "{value:e}"),
            },
        }
    }
}
