//! The key of a named language, which must not depend on how characters are grouped into letters.

use automata_core::{Kind, raw};

use super::{NamedAutomaton, deterministic, meaning};
use crate::collections::search::Search;
use crate::context::Context;
use crate::format::parts::Seam;
use crate::{Error, ErrorKind, LanguageKey};

/// Letters that are no characters are numbered from here on, in the order of their names.
const FIRST_NAME: u32 = char::MAX as u32 + 2;

/// # A key for maps
impl NamedAutomaton {
    /// A value that is equal to that of another `NamedAutomaton` exactly if they accept the same words.
    ///
    /// # Errors
    /// If it is no plain acceptor or its letters are wildcards or formulas, and as [`minimize`](Self::minimize).
    pub fn language_key(&self) -> Result<LanguageKey, Error> {
        Context::with_defaults(|context| language_key(context, self))
    }
}

/// A transition on each of some consecutive characters, or names.
struct Run {
    first: u32,
    last: u32,
    target: u32,
}

pub(crate) fn language_key(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<LanguageKey, Error> {
    let document = meaning::language_of(context, input)?;
    let alphabet = document.letters();
    if alphabet.has_wildcard() || document.conventions().has_formulas {
        let cause = "wildcards and formulas have no key, since what they match depends on the other automaton";
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    let minimal = deterministic::minimal(context, &document)?;
    let rows = raw::rows(minimal.structure());
    let name = |letter: u32| alphabet.labels[letter as usize].input;
    let read = minimal.structure().transitions().map(|step| name(step.letter.get()));
    let mut names: Vec<&str> = read
        .filter(|&name| alphabet.characters(name).is_none())
        .map(|name| alphabet.name(name))
        .collect();
    names.sort_unstable();
    names.dedup();

    let mut search = Search::<u32>::new([0]);
    let mut states = Vec::new();
    while let Some(state) = search.visit() {
        let mut runs = Vec::new();
        for (letter, target) in rows.row(state as usize) {
            if let Some(set) = alphabet.characters(name(letter)) {
                runs.extend(set.ranges().map(|(first, last)| Run {
                    first: rank(first),
                    last: rank(last),
                    target,
                }));
            } else {
                let number = FIRST_NAME
                    + names.partition_point(|&other| other < alphabet.name(name(letter))) as u32;
                runs.push(Run { first: number, last: number, target });
            }
        }
        runs.sort_unstable_by_key(|run| run.first);
        runs.dedup_by(|next, kept| {
            let goes_on = next.target == kept.target && next.first == kept.last + 1;
            kept.last = if goes_on { next.last } else { kept.last };
            goes_on
        });
        states.extend([minimal.is_final(state.into()).into(), runs.len() as u32]);
        for Run { first, last, target } in runs {
            states.extend([first, last, search.reach(target, ())]);
        }
        context.budget.check(size_of_val(&states[..]))?;
    }
    Ok(LanguageKey {
        kind: Kind::Acceptor,
        names: Some(names.into_iter().map(String::from).collect()),
        states,
    })
}

/// A character's place among all characters, which leaves no gap for the surrogates.
fn rank(character: char) -> u32 {
    const SURROGATES: u32 = 0x800;
    if character < '\u{e000}' { character.into() } else { u32::from(character) - SURROGATES }
}
