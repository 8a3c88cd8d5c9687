//! Documents with wildcards, as they must be to meet the letters of another.

use std::borrow::Cow;

use super::{Document, FormatError, Label, NameId, Rebuilder, View};

impl Document {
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
