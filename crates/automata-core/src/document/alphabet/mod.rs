//! What each letter stands for.

mod order;
mod wildcards;

pub(super) use self::wildcards::UNKNOWN;

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::characters::{CharSet, Notation, only_character};
use super::symbol::Symbol;
use super::texts::Texts;
use super::weight::Weight;

/// A name in an [`Alphabet`].
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NameId(pub u32);

impl NameId {
    /// The empty word.
    pub const EMPTY: Self = Self(0);
}

/// What a letter reads, writes and weighs. A plain one writes what it reads, and weighs nothing.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub input: NameId,
    pub output: NameId,
    pub weight: Weight,
}

impl Label {
    pub const EPSILON: Self = Self::plain(NameId::EMPTY);

    pub const fn plain(name: NameId) -> Self {
        Self { input: name, output: name, weight: Weight::ZERO }
    }

    pub fn is_plain(self) -> bool {
        self == Self::plain(self.input)
    }
}

/// Several characters. Finding a short class for them takes long, so it waits until it is asked for.
#[derive(Debug)]
struct Set {
    members: CharSet,
    class: OnceLock<String>,
}

/// The label of each letter. A name is stored once, however many labels have it.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Alphabet {
    names: Texts,
    index: HashTable<NameId>,
    /// By name, for the names that are sets. It ends with the last of those.
    sets: Vec<Option<Arc<Set>>>,
    pub labels: Vec<Label>,
    /// For callers who want each letter on its own.
    symbols: OnceLock<Vec<Symbol>>,
}

impl Default for Alphabet {
    fn default() -> Self {
        let (names, index, sets, labels, symbols) = Default::default();
        let mut this = Self { names, index, sets, labels, symbols };
        this.intern("");
        this
    }
}

fn hash(name: &str) -> u64 {
    FixedState::default().hash_one(name)
}

impl Alphabet {
    pub fn intern(&mut self, name: &str) -> NameId {
        self.find(name).unwrap_or_else(|| {
            let id = NameId(self.names.len() as u32);
            self.names.push(name);
            self.index.insert_unique(hash(name), id, |id| hash(self.names.get(id.0 as usize)));
            id
        })
    }

    /// A new name for a set, unless it is just one character.
    pub(crate) fn intern_set(&mut self, members: CharSet) -> NameId {
        if let Some(c) = members.only() {
            return self.intern(c.encode_utf8(&mut [0; 4]));
        }
        self.sets.resize(self.names.len(), None);
        self.sets.push(Some(Arc::new(Set { members, class: OnceLock::new() })));
        self.names.push("");
        NameId(self.names.len() as u32 - 1)
    }

    pub(super) fn with_names_only(&self) -> Self {
        Self {
            names: self.names.clone(),
            index: self.index.clone(),
            sets: self.sets.clone(),
            ..Self::default()
        }
    }

    /// The name here for one of another alphabet.
    pub(super) fn adopt(&mut self, other: &Self, name: NameId) -> NameId {
        match other.set(name) {
            Some(set) => self.intern_set(set.clone()),
            None => self.intern(other.name(name)),
        }
    }

    #[inline]
    pub fn set(&self, id: NameId) -> Option<&CharSet> {
        Some(&self.sets.get(id.0 as usize)?.as_ref()?.members)
    }

    pub(crate) fn has_set_names(&self) -> bool {
        !self.sets.is_empty()
    }

    /// The characters of a set, or of a name that is just one.
    pub fn characters(&self, id: NameId) -> Option<Cow<'_, CharSet>> {
        self.set(id)
            .map(Cow::Borrowed)
            .or_else(|| Some(Cow::Owned([only_character(self.name(id))?].into_iter().collect())))
    }

    /// A letter that a name stands for in a word: itself, a member of its set, or one that no other name is.
    pub fn example(&self, id: NameId) -> Cow<'_, str> {
        let is_new =
            |c: &char| c.is_alphanumeric() && self.find(c.encode_utf8(&mut [0; 4])).is_none();
        match self.set(id) {
            Some(set) => set.example().to_string().into(),
            None if self.is_wild(id) => ('a'..).find(is_new).into_iter().collect(),
            None => self.name(id).into(),
        }
    }

    pub fn find(&self, name: &str) -> Option<NameId> {
        self.index.find(hash(name), |&id| self.name(id) == name).copied()
    }

    #[inline]
    pub fn name(&self, id: NameId) -> &str {
        match self.sets.get(id.0 as usize) {
            Some(Some(set)) => set.class.get_or_init(|| Notation::RUST.class(&set.members)),
            _ => self.names.get(id.0 as usize),
        }
    }

    /// Every name, by number. Some may be in no label.
    pub fn names(&self) -> impl ExactSizeIterator<Item = NameId> + use<> {
        (0..self.names.len() as u32).map(NameId)
    }

    /// A letter's label. A number past the last letter is the empty word.
    #[inline]
    pub fn label(&self, letter: u32) -> Label {
        self.labels.get(letter as usize).copied().unwrap_or(Label::EPSILON)
    }

    /// Whether some label writes something else than it reads.
    pub fn has_pairs(&self) -> bool {
        let unknown = self.find(UNKNOWN);
        self.labels.iter().any(|label| label.input != label.output || Some(label.input) == unknown)
    }

    /// The names that some label has, by number.
    pub fn used_names(&self) -> Vec<NameId> {
        let mut used = vec![false; self.names.len()];
        let sides = self.labels.iter().flat_map(|label| [label.input, label.output]);
        for name in sides {
            used[name.0 as usize] = true;
        }
        self.names().filter(|name| used[name.0 as usize]).collect()
    }

    /// A label as [`Symbol`] displays it.
    pub fn text(&self, label: Label) -> Cow<'_, str> {
        match label.is_plain() && label.input != NameId::EMPTY {
            true => self.name(label.input).into(),
            false => self.symbol(label).to_string().into(),
        }
    }

    fn symbol(&self, Label { input, output, weight }: Label) -> Symbol {
        let output = (output != input).then(|| self.name(output).to_owned());
        Symbol {
            input: self.name(input).to_owned(),
            output,
            weight,
            is_set: self.set(input).is_some(),
        }
    }

    pub(super) fn symbols(&self) -> &[Symbol] {
        self.symbols.get_or_init(|| self.labels.iter().map(|&label| self.symbol(label)).collect())
    }

    /// Puts the labels in the order of their [`Symbol`]s, without repeats. Returns the new position of each.
    pub(crate) fn sort(&mut self) -> Vec<u32> {
        let order::Sorted { labels, positions } = order::sorted(self);
        self.labels = labels;
        self.symbols = OnceLock::new();
        positions
    }
}

impl PartialEq for Alphabet {
    fn eq(&self, other: &Self) -> bool {
        let same = |x: NameId, y: NameId| match (self.set(x), other.set(y)) {
            (None, None) => self.name(x) == other.name(y),
            (x, y) => x == y,
        };
        self.labels.len() == other.labels.len()
            && (self.labels.iter().zip(&other.labels)).all(|(x, y)| {
                same(x.input, y.input) && same(x.output, y.output) && x.weight == y.weight
            })
    }
}

impl Eq for Alphabet {}
