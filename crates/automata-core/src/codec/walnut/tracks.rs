//! The header, and the digits of each track.

use std::collections::BTreeSet;

use crate::document::{Fault, quoted};

pub(super) enum Track {
    /// The digits below a base.
    Base(u64),
    Listed(BTreeSet<i64>),
    /// A numeration system defined elsewhere: its digits are those seen.
    Seen {
        system: String,
        digits: BTreeSet<i64>,
    },
}

/// The number of digits of each numeration system that Walnut ships.
const SHIPPED: [(&str, u64); 9] = [
    ("fib", 2),
    ("neg_fib", 2),
    ("trib", 2),
    ("nara", 2),
    ("pisot4", 2),
    ("pell", 3),
    ("kim", 3),
    ("ns", 4),
    ("tib", 4),
];

/// Whether a header is the bare names of such systems.
pub(super) fn is_shipped_by_name(header: &str) -> bool {
    header.split_whitespace().all(|token| SHIPPED.iter().any(|system| system.0 == token))
}

impl Track {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Base(base) => usize::try_from(*base).unwrap_or(usize::MAX),
            Self::Listed(digits) | Self::Seen { digits, .. } => digits.len(),
        }
    }

    /// Whether the track has this digit. An open track has it from now on.
    pub(super) fn admit(&mut self, digit: i64) -> bool {
        match self {
            Self::Base(base) => u64::try_from(digit).is_ok_and(|digit| digit < *base),
            Self::Listed(digits) => digits.contains(&digit),
            Self::Seen { digits, .. } => {
                digits.insert(digit);
                true
            }
        }
    }

    pub(super) fn digits(&self) -> Vec<i64> {
        match self {
            Self::Base(base) => (0..*base as i64).collect(),
            Self::Listed(digits) | Self::Seen { digits, .. } => digits.iter().copied().collect(),
        }
    }
}

pub(super) fn integer(token: &str, what: &str) -> Result<i64, Fault> {
    token.parse().map_err(|_| Fault::at(token, format!("expected {what}, found {}", quoted(token))))
}

/// The tracks of a header, and the header with regular spacing.
pub(super) fn parse(header: &str) -> Result<(Vec<Track>, String), Fault> {
    let mut tracks = Vec::new();
    let mut tokens = Vec::new();
    let mut rest = header;
    while !rest.is_empty() {
        if let Some(inside) = rest.strip_prefix('{') {
            let (list, after) = inside
                .split_once('}')
                .ok_or_else(|| Fault::at(rest, "this `{` is never closed"))?;
            let digits = list
                .split(',')
                .map(|digit| integer(digit.trim(), "a digit"))
                .collect::<Result<_, _>>()?;
            tracks.push(Track::Listed(digits));
            tokens.push(format!("{{{}}}", list.split_whitespace().collect::<String>()));
            rest = after.trim_start();
            continue;
        }
        let (token, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        if !token.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return Err(Fault::at(
                token,
                format!("expected a track such as msd_2 or {{0,1}}, found {}", quoted(token)),
            ));
        }
        // With no direction it is msd, and with no base it is 2.
        let system = token
            .strip_prefix("msd")
            .or_else(|| token.strip_prefix("lsd"))
            .unwrap_or(token)
            .trim_start_matches('_');
        let shipped = SHIPPED.iter().find(|known| known.0 == system).map(|known| known.1);
        let base = shipped
            .or(system.is_empty().then_some(2))
            .or_else(|| system.trim_start_matches("neg_").parse().ok());
        let unknown = || Track::Seen { system: token.to_owned(), digits: BTreeSet::new() };
        tracks.push(base.filter(|&base| base > 0).map_or_else(unknown, Track::Base));
        tokens.push(token.to_owned());
        rest = after.trim_start();
    }
    Ok((tracks, tokens.join(" ")))
}
