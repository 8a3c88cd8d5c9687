//! The header, and the digits of each track.

use std::collections::BTreeSet;

use crate::format::error::{Fault, quoted};

pub(super) enum Track {
    /// The digits below a base.
    Base(u64),
    Listed(BTreeSet<i64>),
    /// A numeration system defined elsewhere: its digits are those seen.
    Seen(BTreeSet<i64>),
}

impl Track {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Base(base) => usize::try_from(*base).unwrap_or(usize::MAX),
            Self::Listed(digits) | Self::Seen(digits) => digits.len(),
        }
    }

    /// Whether the track has this digit. An open track has it from now on.
    pub(super) fn admit(&mut self, digit: i64) -> bool {
        match self {
            Self::Base(base) => u64::try_from(digit).is_ok_and(|digit| digit < *base),
            Self::Listed(digits) => digits.contains(&digit),
            Self::Seen(digits) => {
                digits.insert(digit);
                true
            }
        }
    }

    pub(super) fn digits(&self) -> Vec<i64> {
        match self {
            Self::Base(base) => (0..*base as i64).collect(),
            Self::Listed(digits) | Self::Seen(digits) => digits.iter().copied().collect(),
        }
    }
}

pub(super) fn integer(token: &str, what: &str) -> Result<i64, Fault> {
    token.parse().map_err(|_| Fault::at(token, format!("expected {what}, found {}", quoted(token))))
}

/// The tracks of a header, and the header with regular spacing.
pub(super) fn parse(header: &str) -> Result<(Vec<Track>, String), Fault> {
    let (mut tracks, mut tokens, mut rest) = (Vec::new(), Vec::new(), header);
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
        let system = token.strip_prefix("msd").or_else(|| token.strip_prefix("lsd"));
        let system = system.ok_or_else(|| {
            Fault::at(
                token,
                format!("expected a track such as msd_2 or {{0,1}}, found {}", quoted(token)),
            )
        })?;
        let system = system.trim_start_matches('_').trim_start_matches("neg_");
        tracks.push(match system {
            "" | "fib" | "trib" => Track::Base(2),
            _ => system
                .parse()
                .ok()
                .filter(|&base| base > 0)
                .map_or(Track::Seen(BTreeSet::new()), Track::Base),
        });
        tokens.push(token.to_owned());
        rest = after.trim_start();
    }
    Ok((tracks, tokens.join(" ")))
}
