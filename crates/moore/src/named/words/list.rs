//! Listing, counting and drawing an acceptor's words.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

use automata_core::Automaton;
use automata_core::raw::{self, Rows};
use num_bigint::BigUint;
use rand::{Rng, SeedableRng};

use super::word::{BYTES_PER_LETTER, Word};
use crate::collections::components::Components;
use crate::collections::lists::Lists;
use crate::compare::product::require_acceptor;
use crate::compare::separating;
use crate::context::Context;
use crate::format::Document;
use crate::format::parts::{CharSet, LETTER_ORDER, Letters, Seam, letter_rank};
use crate::named::meaning::Operand;
use crate::named::{Meaning, NamedAutomaton, deterministic};
use crate::work::budget::{Budget, Limits};
use crate::{Error, ErrorKind};

/// How many words there are. It is displayed in full, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(Option<BigUint>);

impl Count {
    /// Whether there is no end to them.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        self.0.as_ref()?.try_into().ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.as_ref().map_or("infinite".to_owned(), BigUint::to_string))
    }
}

/// An acceptor's words. A letter that is a set stands for each of its characters.
///
/// ```
/// let words = moore::NamedAutomaton::parse("0 0 a\n0 1 b\n1 1 b\n1")?.words()?;
/// let first: Vec<_> = words.list(None).take(3).collect::<Result<_, _>>()?;
/// assert_eq!(Vec::from_iter(first.iter().map(|word| word.letters().concat())), ["b", "ab", "bb"]);
/// assert_eq!(words.count(Some(100))?.to_u128(), Some(100));
/// assert!(words.count(None)?.is_infinite());
/// # Ok::<(), moore::Error>(())
/// ```
#[derive(Debug)]
pub struct Words {
    document: Document,
    /// Each call has these anew.
    limits: Limits,
    /// Trim and minimal.
    automaton: Automaton,
    /// Each state's (source, how many letters) of the transitions into it.
    sources: Lists<(u32, u32)>,
    /// Each letter's stretches.
    stretches: Lists<Stretch>,
    /// For each state, the least and the greatest length of the words that lead to it.
    depths: Vec<RangeInclusive<usize>>,
}

/// A state that a cycle leads to has no greatest depth. The automaton must be canonical.
fn depths(rows: &Rows, sources: &Lists<(u32, u32)>) -> Vec<RangeInclusive<usize>> {
    let states = 0..rows.state_count as u32;
    let mut least = vec![0; rows.state_count];
    for state in states.clone().skip(1) {
        let parent = sources.get(state).iter().map(|arc| arc.0).min().unwrap_or(0);
        least[state as usize] = least[parent as usize] + 1;
    }
    let mut most = vec![usize::MAX; rows.state_count];
    let mut unseen: Vec<usize> = states.map(|state| sources.get(state).len()).collect();
    let mut ready = if unseen[0] == 0 { vec![0] } else { Vec::new() };
    while let Some(state) = ready.pop() {
        most[state as usize] =
            sources.get(state).iter().map(|arc| most[arc.0 as usize] + 1).max().unwrap_or(0);
        for (_, target) in rows.row(state as usize) {
            unseen[target as usize] -= 1;
            if unseen[target as usize] == 0 {
                ready.push(target);
            }
        }
    }
    least.into_iter().zip(most).map(|(least, most)| least..=most).collect()
}

/// Letters that follow each other in letter order.
#[derive(Clone, Copy, Debug, Default)]
struct Stretch {
    rank: (usize, char),
    /// The first, if they are a set's characters.
    first: Option<char>,
    len: u32,
}

/// For one length: the number of words of each state that has any.
type Layer = BTreeMap<u32, BigUint>;

/// What a count takes beside its digits, with its share of the tree.
const BYTES_PER_COUNT: usize = 64;

/// # Listing and counting words
impl NamedAutomaton {
    /// The words that this acceptor accepts, or that this transducer has an output for.
    ///
    /// # Errors
    /// If it is a Moore or a Mealy machine, and as [`minimize`](Self::minimize).
    pub fn words(&self) -> Result<Words, Error> {
        Context::with_defaults(|context| words(context, self))
    }

    /// Fewer words than states, which between them tell all inequivalent states apart, as
    /// [`separating_words`](crate::separating_words) does. For an NFA, those of its minimal automaton.
    ///
    /// # Errors
    /// If it has weights or label pairs, and as [`minimize`](Self::minimize).
    pub fn separating_words(&self) -> Result<Vec<Word>, Error> {
        Context::with_defaults(|context| separating_words(context, self))
    }
}

pub(crate) fn separating_words(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<Vec<Word>, Error> {
    let document = Operand::of(context, input)?.unweighted()?.document;
    let automaton = match deterministic::of(&document) {
        Some(automaton) => Cow::Borrowed(automaton),
        None => Cow::Owned(deterministic::minimal(context, &document)?),
    };
    let words = separating::checked(&automaton, |letters| {
        context.budget.check(BYTES_PER_LETTER * letters)
    })?;
    Ok(words.iter().map(|word| Word::of(&document, word)).collect())
}

pub(crate) fn words(context: &mut Context<'_>, input: &NamedAutomaton) -> Result<Words, Error> {
    require_acceptor(input.kind())?;
    let Operand { document: mut source, meaning } = Operand::of(context, input)?;
    if let Meaning::Weighted(_) | Meaning::Transducer(_) = meaning {
        source = Cow::Owned(source.with_letters(Letters::Inputs)?.into_owned());
    }
    if source.letters().has_wildcard() {
        source = Cow::Owned(source.with_letters(Letters::WildcardsAsSets)?.into_owned());
    }
    let automaton = deterministic::minimal(context, &source)?;
    let stretches = stretches(&source);
    let sizes: Vec<u32> =
        stretches.iter().map(|own| own.iter().map(|stretch| stretch.len).sum()).collect();
    let rows = raw::rows(automaton.structure());
    let incoming = || {
        rows.incoming().map(|(target, (letter, source))| (target, (source, sizes[letter as usize])))
    };
    let sources = Lists::grouped(rows.state_count, incoming);
    let depths = depths(rows, &sources);
    let document = source.derive(automaton.clone());
    Ok(Words { document, limits: context.budget.limits(), automaton, sources, stretches, depths })
}

/// Each letter's stretches.
fn stretches(document: &Document) -> Lists<Stretch> {
    let alphabet = document.letters();
    let mut stretches = Lists::default();
    for label in &alphabet.labels {
        let set = if document.has_sets() { alphabet.characters(label.input) } else { None };
        let Some(set) = set else {
            stretches.push(&[Stretch { rank: (LETTER_ORDER.len(), '\0'), first: None, len: 1 }]);
            continue;
        };
        for range in LETTER_ORDER {
            for (first, last) in set.and(&CharSet::of_ranges([range])).ranges() {
                stretches.items.push(Stretch {
                    rank: letter_rank(first),
                    first: Some(first),
                    len: (first..=last).count() as u32,
                });
            }
        }
        stretches.end_list();
    }
    stretches
}

/// The layers from length 0 on.
struct Layers<'a> {
    words: &'a Words,
    budget: Budget<'static>,
    /// No count is greater than this, if there is one.
    cap: Option<BigUint>,
    /// How many more letters the words have than the last layer counts, if only one length is wanted.
    /// A layer then leaves out the states that no word of so many letters leads to.
    letters_left: Option<usize>,
    layers: Vec<Layer>,
    bytes: usize,
}

impl<'a> Layers<'a> {
    fn new(words: &'a Words, length: Option<usize>, cap: Option<BigUint>) -> Self {
        let mut this = Self {
            words,
            budget: Budget::start(&words.limits),
            cap,
            letters_left: length,
            layers: Vec::new(),
            bytes: 0,
        };
        let states = 0..words.automaton.state_count() as u32;
        let finals =
            states.filter(|&state| words.automaton.is_final(state.into()) && this.is_wanted(state));
        this.layers = vec![finals.map(|state| (state, 1u8.into())).collect()];
        this
    }

    fn is_wanted(&self, state: u32) -> bool {
        self.letters_left.is_none_or(|depth| self.words.depths[state as usize].contains(&depth))
    }

    fn last(&self) -> &Layer {
        &self.layers[self.layers.len() - 1]
    }

    fn grow(&mut self) -> Result<(), Error> {
        let mut next = Layer::new();
        self.letters_left = self.letters_left.map(|left| left.saturating_sub(1));
        for (&target, count) in self.last() {
            for &(source, size) in self.words.sources.get(target) {
                if self.is_wanted(source) {
                    *next.entry(source).or_default() += count * size;
                }
            }
            self.budget.stop.check()?;
        }
        if let Some(cap) = &self.cap {
            for count in next.values_mut().filter(|count| **count > *cap) {
                *count = cap.clone();
            }
        }
        self.bytes += BYTES_PER_COUNT
            + next.values().map(|count| BYTES_PER_COUNT + count.bits() as usize / 8).sum::<usize>();
        self.layers.push(next);
        self.budget.check(self.bytes)
    }

    /// Grows to a length, and returns the number of its words.
    fn reach(&mut self, length: usize) -> Result<BigUint, Error> {
        // The automaton is trim, so after an empty layer all are.
        while self.layers.len() <= length && !self.last().is_empty() {
            self.grow()?;
        }
        Ok(self.layers.get(length).and_then(|layer| layer.get(&0)).cloned().unwrap_or_default())
    }

    /// The word of a length that has `rank` others of that length before it.
    fn word(&self, length: usize, mut rank: BigUint) -> Word {
        let mut state = 0;
        let mut letters = Vec::with_capacity(length);
        for layer in self.layers[..length].iter().rev() {
            for Choice { stretch, letter, target } in self.words.choices(state, layer) {
                let for_each_letter = &layer[&target];
                let for_stretch = for_each_letter * stretch.len;
                if rank >= for_stretch {
                    rank -= for_stretch;
                    continue;
                }
                let skipped = usize::try_from(&rank / for_each_letter).unwrap_or(0);
                letters.push(self.words.letter_name(letter, stretch, skipped));
                rank %= for_each_letter;
                state = target;
                break;
            }
        }
        Word(letters)
    }
}

/// One stretch of a transition's letter.
struct Choice {
    stretch: Stretch,
    letter: u32,
    target: u32,
}

impl Words {
    /// The ways from a state into a layer, in letter order.
    fn choices(&self, state: u32, layer: &Layer) -> Vec<Choice> {
        let mut choices = Vec::new();
        for (letter, target) in raw::rows(self.automaton.structure()).row(state as usize) {
            if layer.contains_key(&target) {
                let stretches = self.stretches.get(letter);
                choices.extend(stretches.iter().map(|&stretch| Choice { stretch, letter, target }));
            }
        }
        choices.sort_by_key(|choice| choice.stretch.rank);
        choices
    }

    /// The name of the letter that has `skipped` others before it in its stretch.
    fn letter_name(&self, letter: u32, stretch: Stretch, skipped: usize) -> String {
        let alphabet = self.document.letters();
        match stretch.first.and_then(|first| (first..=char::MAX).nth(skipped)) {
            Some(character) => character.into(),
            None => alphabet.example(alphabet.labels[letter as usize].input).into_owned(),
        }
    }

    /// The words, or those of one length: shortest first, and then in letter order. An error, at the
    /// limit of memory or of time, is the last item.
    pub fn list(&self, length: Option<usize>) -> impl Iterator<Item = Result<Word, Error>> {
        // No caller gets this far, so larger counts are all alike.
        let mut layers = Some(Layers::new(self, length, Some(u64::MAX.into())));
        let mut current = length.unwrap_or(0);
        let mut rank = 0u64;
        std::iter::from_fn(move || {
            loop {
                let own = layers.as_mut()?;
                match own.reach(current) {
                    Err(error) => {
                        layers = None;
                        return Some(Err(error));
                    }
                    Ok(count) if BigUint::from(rank) < count => {
                        rank += 1;
                        return Some(Ok(own.word(current, (rank - 1).into())));
                    }
                    Ok(_) if length.is_some() || own.last().is_empty() => return None,
                    Ok(_) => {
                        current += 1;
                        rank = 0;
                    }
                }
            }
        })
    }

    /// The exact number of words, or of those of one length.
    ///
    /// # Errors
    /// At the limit of memory or of time.
    pub fn count(&self, length: Option<usize>) -> Result<Count, Error> {
        let Some(length) = length else { return self.total() };
        let mut layers = Layers::new(self, Some(length), None);
        for _ in 0..length {
            if layers.last().is_empty() {
                break;
            }
            layers.bytes = 0;
            layers.grow()?;
            layers.layers.remove(0);
        }
        Ok(Count(Some(layers.reach(0)?)))
    }

    /// Counts the words that lead to each state, from the start on.
    fn total(&self) -> Result<Count, Error> {
        let states = self.automaton.state_count();
        let budget = Budget::start(&self.limits);
        let order =
            Components::new(states, |state, i| Some(self.sources.get(state).get(i)?.0)).members;
        if order.len() < states
            || (0..states as u32)
                .any(|state| self.sources.get(state).iter().any(|arc| arc.0 == state))
        {
            return Ok(Count(None));
        }
        let mut counts = vec![BigUint::default(); states];
        let mut total = BigUint::default();
        let mut bytes = 0;
        for &state in &order.items {
            let ways = self
                .sources
                .get(state)
                .iter()
                .map(|&(source, size)| &counts[source as usize] * size);
            counts[state as usize] = ways.sum::<BigUint>() + u8::from(state == 0);
            if self.automaton.is_final(state.into()) {
                total += &counts[state as usize];
            }
            bytes += counts[state as usize].bits() as usize / 8;
            budget.check(bytes)?;
        }
        Ok(Count(Some(total)))
    }

    /// Endless independent draws, exactly uniform among the words of one length. The same seed gives the same words.
    ///
    /// # Errors
    /// If no word has that length, and at the limit of memory or of time.
    pub fn random(&self, length: usize, seed: u64) -> Result<impl Iterator<Item = Word>, Error> {
        let mut layers = Layers::new(self, Some(length), None);
        let mut rng = rand_pcg::Pcg64::seed_from_u64(seed);
        let count = layers.reach(length)?;
        let Some(last) = count.bits().checked_sub(1) else {
            return Err(Error::new(
                ErrorKind::Invalid,
                format!("no word of length {length} is accepted"),
            ));
        };
        let mut bytes = vec![0; last as usize / 8 + 1];
        Ok(std::iter::repeat_with(move || {
            loop {
                rng.fill_bytes(&mut bytes);
                let rank = BigUint::from_bytes_le(&bytes) >> (7 - last % 8);
                if rank < count {
                    return layers.word(length, rank);
                }
            }
        }))
    }
}
