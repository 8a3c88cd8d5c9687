//! Choosing among the readings that fit a file.

use std::collections::BTreeSet;

use crate::document::{Advice, Draft, EPSILON, Fault, Notes};

/// How firmly a file points to a reading.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Confidence {
    /// The contents fit it, once something has been guessed.
    Fits,
    /// The file is in the plain form of this reading, or its headings name it.
    Stated,
}

pub(crate) struct Reading {
    pub(crate) draft: Draft,
    pub(crate) notes: Notes,
    pub(crate) confidence: Confidence,
    /// The option that asks for this reading, and what a refusal says of that option.
    pub(crate) option: Advice,
    pub(crate) effect: &'static str,
}

/// The reading that the file points to most firmly, if there is any. Of several with different
/// meanings none is taken: the `doubt` then names each with its option.
pub(crate) fn choose(mut readings: Vec<Reading>, doubt: Fault) -> Result<Option<Reading>, Fault> {
    let firmest = readings.iter().map(|reading| reading.confidence).max();
    readings.retain(|reading| Some(reading.confidence) == firmest);
    if readings.windows(2).all(|pair| facts(&pair[0].draft) == facts(&pair[1].draft)) {
        return Ok(readings.into_iter().next());
    }
    Err(readings.into_iter().fold(doubt, |doubt, own| doubt.offering(own.option, own.effect)))
}

/// What a draft says, by name.
fn facts(draft: &Draft) -> BTreeSet<Vec<String>> {
    let state = |state: u32| draft.states.name(state).into_owned();
    let letter = |letter: u32| match letter {
        EPSILON => String::new(),
        _ => draft.alphabet.text(draft.alphabet.label(letter)).into_owned(),
    };
    let starts = draft.initial.iter().map(|&start| vec![state(start)]);
    let ends =
        draft.state_outputs.iter().map(|&(own, output)| vec![state(own), output.to_string()]);
    let arcs = draft.arcs.iter().map(|&(p, a, q)| vec![state(p), letter(a), state(q)]);
    starts.chain(ends).chain(arcs).collect()
}
