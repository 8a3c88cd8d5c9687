//! What the label of a transition in a JFLAP finite automaton reads.

use std::ops::RangeInclusive;

use crate::codec::{Labels, ReadOptions};
use crate::document::{Draft, EPSILON, Expansion, Fault, Notes, Setting, Spot, quoted};
use crate::message;

/// Adds an acceptor's transitions. A label of several letters gets states of its own between them.
pub(super) struct Speller<'a> {
    options: &'a ReadOptions,
    labels: Labels,
    /// JFLAP 8 puts spaces between symbols when some are longer than a character.
    pub(super) spaced: bool,
    expansion: Expansion,
    /// Ranges wait until all are known to be within the limit.
    ranges: Vec<(u32, RangeInclusive<char>, u32)>,
    notes: Notes,
}

impl<'a> Speller<'a> {
    pub(super) fn new(options: &'a ReadOptions, labels: Labels) -> Self {
        Self {
            options,
            labels,
            spaced: false,
            expansion: Expansion::default(),
            ranges: Vec::new(),
            notes: Notes::new(),
        }
    }

    pub(super) fn add(
        &mut self,
        draft: &mut Draft,
        source: u32,
        label: &str,
        target: u32,
        spot: Spot,
    ) -> Result<(), Fault> {
        let mut choices = vec![label];
        if label.contains(',') && label != "," {
            match self.labels {
                Labels::Lists => choices = label.split(',').map(str::trim).collect(),
                Labels::Native => self.notes.guess(message!(
                    "to JFLAP a label such as a,b is three characters in a row; if it means a or \
                     b, give ",
                    Setting::Labels.with_choice(Labels::Lists)
                )),
                Labels::Whole => {}
            }
        }
        for choice in choices {
            if let Some(range) = range(choice)
                && self.labels != Labels::Whole
            {
                if choice.chars().count() != 5 || !choice.ends_with(']') || !choice.contains('-') {
                    self.notes.guess(message!(
                        "to JFLAP a label with [ is one range, from the first character after it \
                         to the third, and the rest is ignored; ",
                        Setting::Labels.with_choice(Labels::Whole),
                        " makes it one letter"
                    ));
                }
                if range.is_empty() {
                    return Err(spot.fault(message!(
                        format!("to JFLAP {} is a range that runs backwards; ", quoted(choice)),
                        Setting::Labels.with_choice(Labels::Whole),
                        " makes it one letter"
                    )));
                }
                self.expansion.add(*range.end() as usize - *range.start() as usize + 1, spot)?;
                self.ranges.push((source, range, target));
            } else {
                self.add_word(draft, source, choice, target);
            }
        }
        Ok(())
    }

    fn add_word(&mut self, draft: &mut Draft, mut source: u32, word: &str, target: u32) {
        if word.is_empty() || self.options.is_epsilon(word) {
            return draft.arcs.push((source, EPSILON, target));
        }
        let letters: Vec<&str> = match self.labels {
            Labels::Whole => vec![word],
            _ if self.spaced && !word.trim().is_empty() => word.split_whitespace().collect(),
            _ => word.split_inclusive(|_| true).collect(),
        };
        self.note_reading(word, letters.len());
        for (index, name) in letters.iter().enumerate() {
            let next = if index + 1 == letters.len() { target } else { draft.state_count as u32 };
            draft.state_count += usize::from(index + 1 < letters.len());
            let letter = draft.letter(name);
            draft.arcs.push((std::mem::replace(&mut source, next), letter, next));
        }
    }

    /// Notes what may surprise in a word that was read as this many letters.
    fn note_reading(&mut self, word: &str, letters: usize) {
        if ["λ", "ε"].contains(&word) {
            let fact =
                format!("to JFLAP a typed {word} is a letter; if it means the empty word, give ");
            self.notes.guess(message!(fact, Setting::Epsilon.with_text(word)));
        } else if word.contains('[') && self.labels != Labels::Whole {
            self.notes.guess(
                "a [ that starts no range was read as a letter; JFLAP fails on such a label",
            );
        } else if letters > 1 && !word.contains(',') {
            let whole = Setting::Labels.with_choice(Labels::Whole);
            self.notes.guess(message!(
                "to JFLAP a label such as ab is a and then b; ",
                whole,
                " makes it one letter"
            ));
        }
    }

    pub(super) fn finish(self, draft: &mut Draft, notes: &mut Notes) {
        for (source, range, target) in self.ranges {
            for c in range {
                let letter = draft.letter(c.encode_utf8(&mut [0; 4]));
                draft.arcs.push((source, letter, target));
            }
        }
        notes.extend(self.notes);
    }
}

/// JFLAP takes any label with a `[` for a range, and looks at just two of its characters.
fn range(label: &str) -> Option<RangeInclusive<char>> {
    let mut after = label.split_once('[')?.1.chars();
    Some(after.next()?..=after.nth(1)?)
}
