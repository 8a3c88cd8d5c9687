//! What a format cannot hold: the refusals and notes that writers share.

use std::collections::HashSet;

use super::Format;
use crate::Kind;
use crate::document::{FormatError, Notes, Setting, StateNames, View, quoted};
use crate::message;

impl View<'_> {
    /// For a format that writes a machine's outputs as labels or weights.
    pub(crate) fn note_lost_kind(&self, format: Format, notes: &mut Notes) {
        if self.kind() != Kind::Acceptor {
            let fact = format!(
                "{format} files do not say their kind: all states are written as final, and "
            );
            notes.remark(message!(
                fact,
                Setting::Kind.with_choice(self.kind()),
                " reads the machine back"
            ));
        }
    }

    /// A name that no state has, for the one initial state that some formats insist on. `None` if
    /// there is exactly one already.
    pub(crate) fn added_start(&self, format: Format, notes: &mut Notes) -> Option<String> {
        if self.initial().len() == 1 {
            return None;
        }
        notes.remark(format!(
            "{format} files have one initial state, so a new one leads to the former ones on the \
             empty word"
        ));
        let names: HashSet<_> = self.states().map(|state| self.name(state, "")).collect();
        (0..).map(|i| format!("start{i}")).find(|name| !names.contains(name.as_str()))
    }

    /// Each letter's name, for a format that has neither pairs nor weights.
    pub(crate) fn plain_letters(
        &self,
        format: Format,
        notes: &mut Notes,
    ) -> Result<Vec<String>, FormatError> {
        if self.has_final_weights() {
            return Err(FormatError::unsupported(format!(
                "{format} files cannot hold final weights; {} files can",
                Format::list(|codec| codec.holds.weights)
            )));
        }
        let labels = &self.alphabet.labels;
        let names: Vec<String> =
            labels.iter().map(|&label| self.alphabet.text(label).into()).collect();
        if let Some(pair) = labels.iter().position(|label| !label.is_plain()) {
            let mut seen = HashSet::new();
            if let Some(name) = names.iter().find(|name| !seen.insert(*name)) {
                return Err(FormatError::unsupported(format!(
                    "two letters would both be written {} in a {format} file",
                    quoted(name)
                )));
            }
            let example = quoted(&names[pair]);
            notes.warn(format!(
                "{format} files have no label pairs or weights, so those become part of a \
                 letter's name, as in {example}"
            ));
        }
        Ok(names)
    }

    pub(crate) fn require_acceptor(&self, format: Format) -> Result<(), FormatError> {
        match self.kind() {
            Kind::Acceptor => Ok(()),
            kind => Err(FormatError::unsupported(format!(
                "{format} files cannot hold a {kind} machine's outputs; {} files can",
                Format::list(|codec| codec.holds.outputs)
            ))),
        }
    }

    /// Says which letters are lost in a format that knows its alphabet only from its transitions.
    pub(crate) fn note_lost_letters(&self, format: Format, notes: &mut Notes) {
        let unused = self.unused_letters();
        let Some(&first) = unused.first() else { return };
        let mut note = format!(
            "{format} files list no alphabet, so letters on no transition are lost: {}",
            quoted(&self.alphabet.text(self.alphabet.labels[first]))
        );
        if unused.len() > 1 {
            note += &format!(" and {} more", unused.len() - 1);
        }
        notes.remark(note);
    }

    /// Each state's number in a format that numbers states and starts at 0: `initial` and 0 swap.
    pub(crate) fn numbering(
        &self,
        initial: u32,
        format: Format,
        notes: &mut Notes,
    ) -> impl Fn(u32) -> u32 + use<> {
        if initial != 0 || self.states != StateNames::Unnamed {
            notes.remark(format!(
                "states are numbered from 0 in {format} files, so their names are lost"
            ));
        }
        move |state| match state {
            0 => initial,
            _ if state == initial => 0,
            _ => state,
        }
    }
}
