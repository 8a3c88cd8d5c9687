//! The final weights of an acceptor's state, as the name of its output.
//!
//! A word can end in several states of an NFA, and how their weights combine depends on a semiring
//! that the file does not name. So a determinized state keeps them all. The name lists them in
//! decreasing order with spaces between, and a lone weight of zero is the empty name.

use std::cmp::Ordering;

/// The weights in a name.
pub(super) fn split(name: &str) -> impl Iterator<Item = &str> {
    name.split(' ').map(|weight| if weight.is_empty() { "0" } else { weight })
}

/// The name that holds all the weights of these names.
pub(super) fn union<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut weights: Vec<&str> = names.flat_map(split).collect();
    weights.sort_unstable_by(|x, y| by_least(y, x));
    weights.dedup();
    if weights == ["0"] { String::new() } else { weights.join(" ") }
}

/// Orders names by their least weight, which is the one that counts in the tropical semiring.
pub(super) fn by_least(x: &str, y: &str) -> Ordering {
    let least =
        |name: &str| name.rsplit(' ').next().and_then(|weight| weight.parse().ok()).unwrap_or(0f64);
    least(x).total_cmp(&least(y)).then_with(|| x.cmp(y))
}
