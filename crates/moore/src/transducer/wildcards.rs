//! The wildcards of foma and HFST in a transducer that is made sequential.

use super::Weighted;
use crate::format::parts::Alphabet;
use crate::{Error, ErrorKind};

/// The wildcard that writes what it reads, and the other, as far as they are named.
pub(crate) fn names(alphabet: &Alphabet) -> [Option<u32>; 2] {
    let find = |is_identity: bool| {
        alphabet
            .names()
            .find(|&name| alphabet.is_wild(name) && alphabet.is_identity(name) == is_identity)
    };
    [true, false].map(|is_identity| find(is_identity).map(|name| name.0))
}

/// Both wildcards read the same symbols, so as inputs they are one letter.
pub(crate) fn unite(automaton: &mut Weighted, alphabet: &Alphabet) -> Result<(), Error> {
    let [identity, Some(unknown)] = names(alphabet) else { return Ok(()) };
    for step in &mut automaton.steps.items {
        if step.pair.output == unknown {
            let cause = "the transducer is no function, so it cannot be made sequential: a \
                         wildcard writes any symbol";
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
        if Some(step.pair.input) == identity {
            step.pair.input = unknown;
        }
    }
    Ok(())
}

/// Fails unless each symbol that a wildcard copies is written by the step that reads it.
pub(crate) fn restore(automaton: &mut Weighted, alphabet: &Alphabet) -> Result<(), Error> {
    let [Some(identity), unknown] = names(alphabet) else { return Ok(()) };
    for step in automaton.steps.items.iter_mut().filter(|step| step.pair.output == identity) {
        if step.pair.input != unknown.unwrap_or(identity) {
            return Err(delayed_copy());
        }
        step.pair.input = identity;
    }
    Ok(())
}

pub(crate) fn delayed_copy() -> Error {
    let cause = "it cannot be made sequential: a symbol that a wildcard copies would have to be \
                 written later than it is read";
    Error::new(ErrorKind::Unsupported, cause)
}
