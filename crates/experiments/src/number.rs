//! Counts on the command line.

/// A positive whole number, written `1000000`, `1_000_000`, `1e6` or `10^6`.
pub fn parse_count<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let digits = text.trim().replace('_', "");
    let value = || match (digits.split_once(['e', 'E']), digits.split_once('^')) {
        (Some((factor, power)), _) => {
            factor.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(power.parse().ok()?)?)
        }
        (_, Some((base, power))) => base.parse::<u64>().ok()?.checked_pow(power.parse().ok()?),
        _ => digits.parse().ok(),
    };
    match value() {
        Some(0) => Err("expected at least 1".to_owned()),
        value => value
            .and_then(|value| T::try_from(value).ok())
            .ok_or_else(|| "expected a whole number below 2^64, such as 5000 or 1e6".to_owned()),
    }
}
