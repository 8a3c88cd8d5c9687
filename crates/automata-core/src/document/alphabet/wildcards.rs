//! foma's and HFST's letters for "any symbol that this file does not name".

use super::{Alphabet, Label, NameId};

/// Such a symbol, written back as it was read.
const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
/// Such a symbol on one side of a pair. On both sides, two that differ.
pub(crate) const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";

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
    pub(crate) fn wildcards(&mut self) -> [NameId; 2] {
        [IDENTITY, UNKNOWN].map(|name| self.intern(name))
    }

    /// Whether some label has a wildcard.
    pub fn has_wildcard(&self) -> bool {
        [IDENTITY, UNKNOWN].iter().any(|name| self.find(name).is_some())
            && self.used_names().into_iter().any(|name| self.is_wild(name))
    }

    /// What a label stood for, once the `new` names are no longer among the wildcards'.
    pub(crate) fn harmonized(&self, label: Label, new: &[NameId]) -> Vec<Label> {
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
