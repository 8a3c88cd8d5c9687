//! Automata with names for their states, letters and outputs.

mod builder;
pub(crate) mod combine;
pub(crate) mod compare;
pub(crate) mod deterministic;
pub(crate) mod determinize;
pub(crate) mod explain;
#[cfg(feature = "formats")]
pub(crate) mod files;
pub(crate) mod key;
mod lazy;
pub(crate) mod meaning;
pub(crate) mod minimize;
pub(crate) mod regular;
mod response;
pub(crate) mod run;
mod sources;
pub(crate) mod words;

use std::borrow::Cow;

use automata_core::{Kind, Letter, StateId};

pub use self::builder::NamedBuilder;
pub use self::compare::differences::AlphabetDifference;
pub use self::compare::{Comparison, Difference};
#[cfg(feature = "formats")]
pub use self::files::{Layout, Prepared, WriteOptions};
use self::lazy::LazyDocument;
pub use self::meaning::Meaning;
pub use self::minimize::Minimization;
pub use self::response::{Response, Translation};
use self::words::word;
pub use self::words::{Count, Speller, Spelling, Word, Words};
use crate::context::Context;
use crate::format::parts::{Letters, Seam};
use crate::format::{Document, Format, Machine, Notes};
use crate::{Error, Form};

/// An automaton, deterministic or not, whose states and letters have names.
///
/// Build one, minimize it, and read the result back:
///
/// ```
/// use moore::NamedAutomaton;
///
/// let door = NamedAutomaton::acceptor()
///     .initial("shut")
///     .transition("shut", "push", "ajar")
///     .transition("shut", "kick", "wide")
///     .transition("ajar", "pull", "shut")
///     .transition("wide", "pull", "shut")
///     .accepting("shut")
///     .build()?;
///
/// let small = door.minimize_with_names()?;
/// assert_eq!(small.states().collect::<Vec<_>>(), ["shut", "{ajar,wide}"]);
/// assert_eq!(small.targets("shut", "kick"), ["{ajar,wide}"]);
/// assert!(small.accepts(["push", "pull"]));
/// # Ok::<(), moore::Error>(())
/// ```
///
/// Or load, minimize and save a file of any [`Format`]:
///
/// ```no_run
/// let automaton = moore::NamedAutomaton::load("homework.jff")?;
/// let small = automaton.minimize()?;
/// small.save("small.dot")?;
/// # Ok::<(), moore::Error>(())
/// ```
///
/// It needs the feature `formats`. The methods below stand under headings, by task. Each
/// uses default limits. [`Minimizer`](crate::Minimizer) has the same ones with
/// options, under names that end in `_named`.
#[derive(Clone, Debug)]
pub struct NamedAutomaton {
    document: LazyDocument,
    /// What it is saved as, unless a file's name asks for another format.
    format: Format,
    notes: Notes,
    /// The form in which it is minimal, if it is known to be.
    minimal: Option<crate::Form>,
}

/// One transition of a [`NamedAutomaton`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedTransition<'a> {
    /// The state that it leaves.
    pub source: Cow<'a, str>,
    /// The letter that it reads, which is empty for the empty word.
    pub letter: Cow<'a, str>,
    /// The state that it enters.
    pub target: Cow<'a, str>,
    /// Its output, in a Mealy machine.
    pub output: Option<Cow<'a, str>>,
}

impl From<Document> for NamedAutomaton {
    fn from(document: Document) -> Self {
        Self { document: document.into(), format: Format::Dot, notes: Notes::new(), minimal: None }
    }
}

impl From<crate::Automaton> for NamedAutomaton {
    /// Names the letters 1 to k. States and outputs go by their numbers.
    fn from(automaton: crate::Automaton) -> Self {
        Document::from(automaton).into()
    }
}

/// A document with a letter for all other characters, if the form that is asked for needs one.
fn with_needed_letters<'a>(
    context: &Context<'_>,
    document: &'a Document,
) -> Result<Cow<'a, Document>, Error> {
    if context.options.form == Form::Complete && document.has_sets() {
        return Ok(document.with_letters(Letters::Exhaustive)?);
    }
    Ok(Cow::Borrowed(document))
}

/// # States, letters and transitions
impl NamedAutomaton {
    /// The machine by numbers, with its names.
    pub fn document(&self) -> &Document {
        self.document.get()
    }

    /// What it assigns to each word, with flag diacritics taken as letters. Only the first call takes linear time.
    pub fn meaning(&self) -> Meaning {
        self.document.meaning()
    }

    /// The document, by value.
    pub fn into_document(self) -> Document {
        self.document.into_document()
    }

    /// What was guessed or may surprise, in reading or making this automaton.
    pub fn notes(&self) -> &[String] {
        self.notes.texts()
    }

    /// The notes as data: each with its kind, and the options that would settle it.
    pub fn typed_notes(&self) -> &Notes {
        &self.notes
    }

    /// Whether this is an acceptor, a Moore machine or a Mealy machine.
    pub fn kind(&self) -> Kind {
        self.document().machine().kind()
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.document().machine().state_count()
    }

    /// The states' names.
    pub fn states(&self) -> impl ExactSizeIterator<Item = Cow<'_, str>> {
        (0..self.state_count() as u32).map(|state| self.document().state_name(state.into()))
    }

    /// The letters' names, in order.
    pub fn letters(&self) -> impl ExactSizeIterator<Item = Cow<'_, str>> {
        (0..self.document().letters().labels.len() as u32)
            .map(|letter| word::letter_name(self.document(), letter.into()))
    }

    /// The initial states: one, unless this is an NFA.
    pub fn initial_states(&self) -> Vec<Cow<'_, str>> {
        self.document()
            .machine()
            .initial_states()
            .into_iter()
            .map(|state| self.document().state_name(state))
            .collect()
    }

    /// Whether this is an acceptor with a final state of that name.
    ///
    /// The first call by a state's name makes an index, and later ones take constant time.
    pub fn is_final(&self, state: &str) -> bool {
        let is_final = |state| {
            self.kind() == Kind::Acceptor && self.document().machine().output(state).get() != 0
        };
        self.document().find_state(state).is_some_and(is_final)
    }

    /// The output of a Moore machine's state, if there is one of that name.
    pub fn output(&self, state: &str) -> Option<Cow<'_, str>> {
        if self.kind() != Kind::Moore {
            return None;
        }
        let state = self.document().find_state(state)?;
        Some(self.document().output_name(self.document().machine().output(state)))
    }

    /// The states that a letter leads to from a state. It is named as in [`letters`](Self::letters),
    /// or is a member of a set.
    pub fn targets(&self, state: &str, letter: &str) -> Vec<Cow<'_, str>> {
        let alphabet = self.document().letters();
        let character = crate::format::parts::only_character(letter);
        let reads = |own: u32| match alphabet.labels.get(own as usize) {
            None => letter.is_empty(),
            Some(&label) => match alphabet.set(label.input).zip(character) {
                Some((set, c)) => set.contains(c),
                None => alphabet.text(label) == letter,
            },
        };
        let Some(state) = self.document().find_state(state) else { return Vec::new() };
        let arcs = self.document().moves(state.get());
        arcs.filter(|arc| reads(arc.letter))
            .map(|arc| self.document().state_name(arc.target.into()))
            .collect()
    }

    /// The transitions that leave a state, in the order of their letters. A name that is no state's has none.
    pub fn transitions_from<'a>(
        &'a self,
        state: &str,
    ) -> impl Iterator<Item = NamedTransition<'a>> + use<'a> {
        self.document().find_state(state).into_iter().flat_map(move |source| {
            self.document().moves(source.get()).map(move |arc| {
                let letter = Some(arc.letter).filter(|&letter| letter != automata_core::raw::NONE);
                self.name_arc((source, letter.map(Letter::new), arc.target.into()))
            })
        })
    }

    /// Every transition, by source.
    pub fn transitions(&self) -> impl Iterator<Item = NamedTransition<'_>> {
        arcs(self.document().machine()).map(|arc| self.name_arc(arc))
    }

    fn name_arc(&self, (source, letter, target): Step) -> NamedTransition<'_> {
        let document = self.document();
        let output = deterministic::of(document)
            .zip(letter)
            .and_then(|(automaton, letter)| automaton.transition_output(source, letter));
        NamedTransition {
            source: document.state_name(source),
            letter: letter.map_or("".into(), |letter| word::letter_name(document, letter)),
            target: document.state_name(target),
            output: output.map(|output| document.output_name(output)),
        }
    }

    /// Takes the language to be over all characters, which matters to a complement.
    #[must_use]
    pub fn over_all_characters(&self) -> Self {
        self.derived(self.document().clone().over_all_characters(), Notes::new())
    }

    /// An automaton that was made from this one.
    fn derived(&self, document: Document, notes: Notes) -> Self {
        Self { document: document.into(), format: self.format, notes, minimal: None }
    }

    /// Derives an automaton that is known to be minimal in a form.
    fn minimal(&self, document: Document, notes: Notes, form: crate::Form) -> Self {
        Self { minimal: Some(form), ..self.derived(document, notes) }
    }
}

/// A transition as [`Nfa::transitions`](crate::Nfa::transitions) has it.
type Step = (StateId, Option<Letter>, StateId);

fn arcs(machine: &Machine) -> Box<dyn Iterator<Item = Step> + '_> {
    match machine {
        Machine::Deterministic(automaton) => Box::new(
            automaton.structure().transitions().map(|t| (t.source, Some(t.letter), t.target)),
        ),
        Machine::Nondeterministic(nfa) => Box::new(nfa.transitions().iter().copied()),
    }
}
