//! foma's and HFST's letters for "any symbol that this file does not name".

use std::borrow::Cow;

use super::{Alphabet, Document, FormatError, Label, NameId, Rebuilder, View};

/// Such a symbol, written back as it was read.
const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
/// Such a symbol on one side of a pair. On both sides, two that differ.
pub(super) const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";

impl Alphabet {
    /// Whether a name is one of the wildcards.
    pub fn is_wild(&self, name: NameId) -> bool {
        self.set(name).is_none() && [IDENTITY, UNKNOWN].contains(&self.name(name))
    }

    /// Whether a name is the wildcard that writes what it reads.
    pub fn is_identity(&self, name: NameId) -> bool {
        self.set(name).is_none() && self.name(name) == IDENTITY
    }

    /// The wildcard that writes what it reads, and the other one. Each is added if it is not there.
    fn wildcards(&mut self) -> [NameId; 2] {
        [IDENTITY, UNKNOWN].map(|name| self.intern(name))
    }

    /// Whether some label has a wildcard.
    pub fn has_wildcard(&self) -> bool {
        [IDENTITY, UNKNOWN].iter().any(|name| self.find(name).is_some())
            && self.used_names().into_iter().any(|name| self.is_wild(name))
    }

    /// What a label stood for, once the `new` names are no longer among the wildcards'.
    pub(super) fn harmonized(&self, label: Label, new: &[NameId]) -> Vec<Label> {
        let choices = |name: NameId| {
            [name].into_iter().chain(new.iter().copied().filter(move |_| self.is_wild(name)))
        };
        if self.is_identity(label.input) {
            return choices(label.input)
                .map(|name| Label { input: name, output: name, ..label })
                .collect();
        }
        let pairs = choices(label.input).flat_map(|input| {
            choices(label.output).map(move |output| Label { input, output, ..label })
        });
        pairs.filter(|pair| *pair == label || pair.input != pair.output).collect()
    }
}

impl Document {
    /// The same, with a name for both wildcards.
    #[doc(hidden)]
    pub fn with_wildcard_names(mut self) -> (Self, [NameId; 2]) {
        let names = std::sync::Arc::make_mut(&mut self.alphabet).wildcards();
        (self, names)
    }

    /// If a wildcard would come to match a name that is on no transition, as it does in a format
    /// that lists no alphabet: the same with one more state, which nothing leads to and which reads it.
    pub(crate) fn with_wildcards_pinned(&self) -> Result<Cow<'_, Self>, FormatError> {
        let view = View::new(self);
        let labels = &self.alphabet.labels;
        if self.machine.kind() != crate::Kind::Acceptor || !self.alphabet.has_wildcard() {
            return Ok(Cow::Borrowed(self));
        }
        let mut is_read = vec![false; self.alphabet.names().len()];
        for label in view.all_arcs().filter_map(|arc| labels.get(arc.letter as usize)) {
            for name in [label.input, label.output].iter() {
                is_read[name.0 as usize] = true;
            }
        }
        let (read, mut lost): (Vec<_>, Vec<_>) =
            self.alphabet.used_names().into_iter().partition(|name| is_read[name.0 as usize]);
        lost.retain(|&name| name != NameId::EMPTY && !self.alphabet.is_wild(name));
        if lost.is_empty() || !read.iter().any(|&name| self.alphabet.is_wild(name)) {
            return Ok(Cow::Borrowed(self));
        }
        let mut pinned = Rebuilder::new(self, 0);
        let last = view.states().end;
        for state in view.states() {
            pinned.state(
                &self.final_weights(view.output(state)),
                view.arcs(state).map(|arc| (self.alphabet.label(arc.letter), arc.target)),
            );
        }
        pinned.state(&[], lost.into_iter().map(|name| (Label::plain(name), last)));
        pinned.0.initial = view.initial();
        pinned.0.finish().map(Cow::Owned).map_err(|fault| fault.locate(""))
    }
}
