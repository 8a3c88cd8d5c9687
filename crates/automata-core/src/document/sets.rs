//! Documents whose letters are sets of characters: widening, narrowing and merging those letters.

use std::borrow::Cow;

use super::characters::{CharSet, only_character};
use super::{Document, Draft, FormatError, Label, View};
use crate::Kind;

impl Document {
    /// Whether words are over all characters, and a letter may be a set of them.
    pub fn has_sets(&self) -> bool {
        self.conventions.sample.is_some()
    }

    /// Replaces each letter by those that `letters` makes for it.
    pub(super) fn relettered(
        &self,
        letters: impl FnOnce(&mut Draft) -> Vec<Vec<u32>>,
    ) -> Result<Self, FormatError> {
        let view = View::new(self);
        let mut draft = Draft::like(self);
        let letters = letters(&mut draft);
        draft.copy_moves(&view, &letters, |draft, output| draft.output_like(&view, output))?;
        draft.finish().map_err(|fault| fault.locate(""))
    }

    /// With a letter for all that no other covers, if letters are sets of characters or of valuations.
    pub(super) fn with_all_letters(&self) -> Result<Cow<'_, Self>, FormatError> {
        let mut all = Draft::new(self.machine.kind());
        all.state_count = 1;
        all.initial = vec![0];
        if self.is_lexer() {
            all.set_output(0, super::NO_RULE);
        }
        if self.has_sets() {
            all.set_letter(CharSet::all());
            all.conventions.sample = Some(CharSet::default());
        } else if self.conventions.has_formulas {
            all.letter("\\true");
            all.conventions.has_formulas = true;
        } else {
            return Ok(Cow::Borrowed(self));
        }
        let [wider, _] =
            super::align([self.clone(), all.finish().map_err(|fault| fault.locate(""))?])?;
        Ok(Cow::Owned(wider))
    }

    /// Takes the language to be over all characters, which matters to a complement.
    #[must_use]
    pub fn over_all_characters(mut self) -> Self {
        self.conventions.sample = Some(self.sample());
        self
    }

    /// The characters that a format with no sets is to hold.
    pub(super) fn sample(&self) -> CharSet {
        let names = || {
            self.alphabet.labels.iter().filter_map(|x| only_character(self.alphabet.name(x.input)))
        };
        self.conventions.sample.clone().unwrap_or_else(|| names().collect())
    }

    /// The characters by which one state leads to another on the way to a final one, if the sample has none of them.
    pub(crate) fn set_beyond_sample(&self) -> Option<CharSet> {
        let sample = self.sample();
        let view = View::new(self);
        let is_live = view.leads_to_final();
        let bundles = view.states().flat_map(|state| view.bundles(state));
        let mut sets = bundles
            .filter(|bundle| is_live[bundle.target as usize])
            .map(|bundle| bundle.characters);
        sets.find(|set| !set.is_empty() && set.and(&sample).is_empty())
    }

    /// Keeps only some of the letters, and the transitions on those.
    pub(super) fn keeping_letters(
        &self,
        keeps: impl Fn(Label) -> bool,
    ) -> Result<Self, FormatError> {
        let view = View::new(self);
        let mut draft = Draft::like(self);
        draft.alphabet = self.alphabet.with_names_only();
        let mut letters = Vec::new();
        for &label in &self.alphabet.labels {
            letters.push(if keeps(label) { vec![draft.labelled(label)] } else { Vec::new() });
        }
        draft.copy_moves(&view, &letters, |draft, output| draft.output_like(&view, output))?;
        draft.finish().map_err(|fault| fault.locate(""))
    }

    /// Over the sample's characters alone, each a letter of its own. Also returns those that some
    /// transition read, and that are now left out.
    pub(crate) fn without_sets(&self) -> Result<(Self, CharSet), FormatError> {
        let sample = self.sample();
        let alphabet = &*self.alphabet;
        let members = |label: &Label| alphabet.characters(label.input);
        let narrow = self.relettered(|draft| {
            draft.conventions.sample = None;
            for c in sample.characters() {
                draft.character(c);
            }
            let letters = |label: &Label| match members(label) {
                Some(set) => set.and(&sample).characters().map(|c| draft.character(c)).collect(),
                None => vec![draft.letter(alphabet.name(label.input))],
            };
            alphabet.labels.iter().map(letters).collect()
        })?;
        let unused = View::new(self).unused_letters();
        let used = alphabet
            .labels
            .iter()
            .enumerate()
            .filter(|(letter, _)| unused.binary_search(letter).is_err());
        let used: Vec<_> = used.filter_map(|(_, label)| members(label)).collect();
        Ok((narrow, CharSet::union(used.iter().map(AsRef::as_ref)).without(&sample)))
    }

    /// With one letter for the characters that every state treats alike, and none for those that none reads.
    pub(crate) fn with_fewest_sets(&self) -> Result<Self, FormatError> {
        let view = View::new(self);
        let alphabet = &*self.alphabet;
        let mut columns = vec![Vec::new(); alphabet.labels.len() + 1];
        for state in view.states() {
            view.arcs(state).for_each(|arc| {
                columns[(arc.letter as usize).min(alphabet.labels.len())].push((state, arc.target))
            });
        }
        let mut merged = foldhash::HashMap::<_, CharSet>::default();
        for (label, column) in
            alphabet.labels.iter().zip(&columns).filter(|(_, column)| !column.is_empty())
        {
            if let Some(set) = alphabet.characters(label.input) {
                merged
                    .entry(column)
                    .and_modify(|all| *all = all.or(&set))
                    .or_insert_with(|| set.into_owned());
            }
        }
        self.relettered(|draft| {
            let letters = |(label, column): (&Label, _)| match alphabet.characters(label.input) {
                Some(_) => Vec::from_iter(merged.remove(column).map(|set| draft.set_letter(set))),
                None => vec![draft.letter(alphabet.name(label.input))],
            };
            alphabet.labels.iter().zip(&columns).map(letters).collect()
        })
    }
}

/// All the letters by which one state leads to another.
pub(crate) struct Bundle {
    pub(crate) target: u32,
    pub(crate) characters: CharSet,
    /// The letters that are not characters, the empty word among them.
    pub(crate) others: Vec<u32>,
}

impl View<'_> {
    /// For each state, whether some path leads from it to a final one.
    fn leads_to_final(&self) -> Vec<bool> {
        let edges =
            || self.states().flat_map(|state| self.arcs(state).map(move |arc| (arc.target, state)));
        let (starts, sources) = crate::raw::bucket(self.states().len(), edges);
        let mut is_live = vec![false; self.states().len()];
        let matters = |&state: &u32| self.kind() != Kind::Acceptor || self.is_final(state);
        let mut waiting: Vec<u32> = self.states().filter(matters).collect();
        while let Some(state) = waiting.pop() {
            let state = state as usize;
            if !std::mem::replace(&mut is_live[state], true) {
                waiting.extend(&sources[starts[state] as usize..starts[state + 1] as usize]);
            }
        }
        is_live
    }

    /// Whether a letter is shown as part of its bundle's class.
    pub(crate) fn is_in_class(&self, letter: u32) -> bool {
        let label = if self.has_sets() { self.alphabet.labels.get(letter as usize) } else { None };
        label.is_some_and(|label| self.alphabet.characters(label.input).is_some())
    }

    /// A state's transitions, by increasing target.
    pub(crate) fn bundles(&self, state: u32) -> Vec<Bundle> {
        let mut arcs: Vec<_> = self.arcs(state).collect();
        arcs.sort_by_key(|arc| arc.target);
        let members = |letter: u32| {
            self.alphabet.characters(self.alphabet.labels.get(letter as usize)?.input)
        };
        let bundle = |arcs: &[super::Outgoing]| {
            let sets: Vec<_> = arcs.iter().filter_map(|arc| members(arc.letter)).collect();
            let others =
                arcs.iter().map(|arc| arc.letter).filter(|&letter| members(letter).is_none());
            let characters = CharSet::union(sets.iter().map(AsRef::as_ref));
            Bundle { target: arcs[0].target, characters, others: others.collect() }
        };
        arcs.chunk_by(|x, y| x.target == y.target).map(bundle).collect()
    }
}
