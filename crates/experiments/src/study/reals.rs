//! Sums of real numbers with no rounding, so that the order of adding does not matter.
//!
//! A float is a whole mantissa times a power of two. A tally keeps a sum of mantissas for each
//! exponent, and these are put together in integers of any size.

use num_bigint::{BigInt, BigUint, Sign};

use crate::statistics::Estimate;
use crate::sweep::Tally;

const FRACTION_BITS: u32 = 52;
const EXPONENT_BITS: u32 = 11;
/// The least positive float is 2 to the minus this.
const SCALE: i32 = 1074;

// A key is a statistic's number, one of these parts, and an exponent. A square is kept in two
// halves, so that the sum of as many as a run can have fits in 128 bits.
const POSITIVE: u32 = 0;
const NEGATIVE: u32 = 1;
const SQUARE_LOW: u32 = 2;
const SQUARE_HIGH: u32 = 3;
const PARTS: u32 = 4;

/// Adds a finite value of the statistic with this number.
pub(super) fn add(tally: &mut Tally, statistic: u32, value: f64) {
    let bits = value.abs().to_bits();
    let biased = (bits >> FRACTION_BITS) as u32;
    let fraction = bits & ((1 << FRACTION_BITS) - 1);
    // The subnormal numbers have the least exponent too, and no leading 1.
    let mantissa = u128::from(fraction) | u128::from(biased > 0) << FRACTION_BITS;
    let exponent = biased.saturating_sub(1);
    let key = |part: u32| (statistic * PARTS + part) << EXPONENT_BITS | exponent;
    let square = mantissa * mantissa;
    tally.add_to(key(if value < 0.0 { NEGATIVE } else { POSITIVE }), mantissa);
    tally.add_to(key(SQUARE_LOW), square & u128::from(u64::MAX));
    tally.add_to(key(SQUARE_HIGH), square >> u64::BITS);
}

/// The mean of a statistic that has this many values, at least one.
pub(super) fn estimate(tally: &Tally, statistic: u32, samples: u64) -> Estimate {
    let mut sum = BigInt::ZERO;
    let mut squares = BigInt::ZERO;
    for (key, amount) in tally.sums() {
        let exponent = key % (1 << EXPONENT_BITS);
        let amount = BigInt::from(amount);
        match (key >> EXPONENT_BITS).checked_sub(statistic * PARTS) {
            Some(POSITIVE) => sum += amount << exponent,
            Some(NEGATIVE) => sum -= amount << exponent,
            Some(SQUARE_LOW) => squares += amount << (2 * exponent),
            Some(SQUARE_HIGH) => squares += amount << (2 * exponent + u64::BITS),
            _ => {}
        }
    }
    let size = to_float(&(sum.magnitude() / samples));
    let mean = if sum.sign() == Sign::Minus { -size } else { size };
    if samples == 1 {
        return Estimate::new(samples, mean, None);
    }
    let spread = squares * samples - &sum * &sum;
    let squared_error = spread.magnitude() / samples / samples / (samples - 1);
    Estimate::new(samples, mean, Some(to_float(&squared_error.sqrt())))
}

/// A multiple of the least positive float, as a float.
fn to_float(multiple: &BigUint) -> f64 {
    let dropped = multiple.bits().saturating_sub(u64::BITS.into());
    let top = (multiple >> dropped).iter_u64_digits().next().unwrap_or(0);
    let exponent = dropped as i32 - SCALE;
    // The whole power may be out of range where the result is not.
    let half = exponent / 2;
    top as f64 * 2f64.powi(half) * 2f64.powi(exponent - half)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn estimate_of(values: &[f64]) -> Estimate {
        let mut tally = Tally::default();
        for &value in values {
            add(&mut tally, 3, value);
            add(&mut tally, 2, 7.0);
            add(&mut tally, 4, -9.0);
        }
        estimate(&tally, 3, values.len() as u64)
    }

    #[test]
    fn nothing_is_lost_to_rounding() {
        assert_eq!(estimate_of(&[1e300, 3.0, -1e300, 0.0]).mean, 0.75);
        assert_eq!(estimate_of(&[f64::MAX, f64::MAX]).mean, f64::MAX);
        assert_eq!(estimate_of(&[-5e-324]).mean, -5e-324);
        assert_eq!(estimate_of(&[0.1; 7]).standard_error, Some(0.0));
        let offset = [2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 10.0].map(|value| value - 1e15);
        let error = estimate_of(&offset).standard_error.unwrap();
        assert!((error - (40.875f64 / 56.0).sqrt()).abs() < 1e-12);
    }
}
