//! The minimal automaton of a pattern or a lexer over the bytes of UTF-8.

use automata_core::{Automaton, StateId, raw};

use super::RangeDfa;
use super::utf8::{Encoder, Run};
use crate::collections::lists::Lists;
use crate::collections::search::Search;
use crate::context::Context;
use crate::format::parts::{CharSet, Letters, Seam};
use crate::named::{deterministic, meaning};
use crate::refine::letters::Columns;
use crate::work::budget::Budget;
use crate::{Error, ErrorKind, NamedAutomaton, RuleId, Token};

const BYTES: usize = 256;

/// A minimal and trim automaton over the bytes of UTF-8, as a flat table. It accepts no invalid UTF-8.
/// Needs the feature `regex`.
///
/// ```
/// let table = moore::NamedAutomaton::from_regex("(?s).")?.byte_dfa()?;
/// assert_eq!(table.state_count(), 9);
/// assert!(table.is_match("é".as_bytes()) && !table.is_match(b"\xc0\xaf"));
///
/// // A generator prints `byte_classes` and `table`, and its code steps like this.
/// let cell = table.initial().index() * table.class_count() + usize::from(table.byte_classes()[97]);
/// assert_eq!(table.next(table.initial(), b'a'), Some(table.table()[cell].into()));
/// # Ok::<(), moore::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ByteDfa {
    byte_classes: [u8; BYTES],
    class_count: usize,
    table: Vec<u32>,
    /// For each state, the number of its rule, or 0.
    tokens: Vec<u32>,
}

/// # Over bytes
impl NamedAutomaton {
    /// The minimal automaton over the bytes of UTF-8. Its cost follows the number of ranges, and not that of
    /// the characters. Needs the feature `regex`.
    ///
    /// # Errors
    /// If it is no plain acceptor or has a letter that is not a character, and as [`minimize`](Self::minimize).
    pub fn byte_dfa(&self) -> Result<ByteDfa, Error> {
        Context::with_defaults(|context| of_named(context, self))
    }
}

impl RangeDfa {
    /// The minimal automaton over the bytes of UTF-8, where symbols are characters. Needs the feature `regex`.
    ///
    /// # Errors
    /// If the table is past the default limits.
    pub fn byte_dfa(&self) -> Result<ByteDfa, Error> {
        const SURROGATES: std::ops::RangeInclusive<u32> = 0xd800..=0xdfff;
        let structure = self.automaton.structure();
        let mut ranges = vec![Vec::new(); structure.letter_count()];
        for (symbols, letter) in self.ranges() {
            let [first, last] = [*symbols.start(), (*symbols.end()).min(char::MAX.into())];
            let first = if SURROGATES.contains(&first) { SURROGATES.end() + 1 } else { first };
            let last = if SURROGATES.contains(&last) { SURROGATES.start() - 1 } else { last };
            ranges[letter.index()]
                .extend(char::from_u32(first).zip(char::from_u32(last)).filter(|_| first <= last));
        }
        // Without the symbols that are no characters, more states may merge.
        let kept = structure.transitions().filter(|step| !ranges[step.letter.index()].is_empty());
        let triples = kept.map(|step| (step.source.get(), step.letter.get(), step.target.get()));
        let structure = crate::TransitionStructure::from_transitions(
            structure.state_count(),
            ranges.len(),
            triples,
        )?;
        let automaton = raw::automaton(structure, raw::labels(&self.automaton).clone());
        let letters: Vec<CharSet> = ranges.into_iter().map(CharSet::of_ranges).collect();
        Context::with_defaults(|context| {
            let minimal = crate::dfa::minimal(context, &automaton, crate::Form::Trim)?;
            ByteDfa::of_sets(&minimal, &letters, &context.budget)
        })
    }
}

pub(crate) fn of_named(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<ByteDfa, Error> {
    let mut document = meaning::language_of(context, input)?;
    if document.letters().has_wildcard() {
        document =
            std::borrow::Cow::Owned(document.with_letters(Letters::WildcardsAsSets)?.into_owned());
    }
    let minimal = deterministic::minimal(context, &document)?;
    let alphabet = document.letters();
    let mut letters = vec![CharSet::default(); alphabet.labels.len()];
    for letter in minimal.structure().transitions().map(|step| step.letter.index()) {
        let name = alphabet.labels[letter].input;
        let cause =
            || format!("the letter {:?} is no character, so it has no UTF-8", alphabet.name(name));
        if letters[letter].is_empty() {
            let set = alphabet
                .characters(name)
                .ok_or_else(|| Error::new(ErrorKind::Unsupported, cause()))?;
            letters[letter] = set.into_owned();
        }
    }
    ByteDfa::of_sets(&minimal, &letters, &context.budget)
}

/// The rows over bytes: first those of the automaton's own states, and then those inside a character.
fn byte_rows(
    automaton: &Automaton,
    letters: &[CharSet],
    budget: &Budget<'_>,
) -> Result<Lists<Run>, Error> {
    let rows = raw::rows(automaton.structure());
    let mut encoder = Encoder::new(rows.state_count);
    let mut byte_rows = Lists::default();
    let mut characters = Vec::new();
    for state in 0..rows.state_count {
        characters.clear();
        for (letter, target) in rows.row(state) {
            let run = |(first, last): (char, char)| Run {
                first: first.into(),
                last: last.into(),
                target,
            };
            characters.extend(letters[letter as usize].ranges().map(run));
        }
        characters.sort_by_key(|run| run.first);
        byte_rows.push(&encoder.encode(&characters));
        encoder
            .inner
            .check(budget, byte_rows.bytes() + 2 * size_of::<Run>() * encoder.run_count)?;
    }
    for row in encoder.inner.nodes() {
        byte_rows.push(row);
    }
    Ok(byte_rows)
}

fn spelled_out(runs: &[Run]) -> [u32; BYTES] {
    let mut row = [ByteDfa::DEAD; BYTES];
    for run in runs {
        row[run.first as usize..=run.last as usize].fill(run.target);
    }
    row
}

impl ByteDfa {
    /// What the [table](Self::table) holds where there is no transition.
    pub const DEAD: u32 = u32::MAX;

    /// From a minimal and trim acceptor, whose letters are sets that do not overlap.
    pub(crate) fn of_sets(
        automaton: &Automaton,
        letters: &[CharSet],
        budget: &Budget<'_>,
    ) -> Result<Self, Error> {
        let mut rows = byte_rows(automaton, letters, budget)?;
        let mut search = Search::<u32>::new([automaton.structure().initial().get()]);
        let mut columns = Columns::of(vec![0; BYTES]);
        while let Some(state) = search.visit() {
            for run in rows.get_mut(state) {
                run.target = search.reach(run.target, ());
            }
            let row = spelled_out(rows.get(state));
            if !columns.are_alike_in(&row) {
                columns = columns.split_by(&row);
            }
        }
        let states = search.nodes();
        let class_count = columns.kept.len();
        let cells = states.len() * class_count;
        search.check(budget, rows.bytes() + size_of::<u32>() * cells)?;
        let mut table = vec![0; cells];
        for (number, &state) in states.iter().enumerate() {
            columns.copy(&spelled_out(rows.get(state)), number, &mut table);
        }
        let token = |&state: &u32| {
            if (state as usize) < automaton.state_count() {
                automaton.output(state.into()).get()
            } else {
                0
            }
        };
        let byte_classes = std::array::from_fn(|byte| columns.class_of(byte) as u8);
        Ok(Self { byte_classes, class_count, table, tokens: states.iter().map(token).collect() })
    }

    /// The number of states. None is dead, unless nothing is accepted and it is the only one.
    pub fn state_count(&self) -> usize {
        self.tokens.len()
    }

    /// Every state, in breadth-first order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.state_count() as u32).map(StateId::new)
    }

    /// The initial state, which is state 0.
    pub fn initial(&self) -> StateId {
        StateId::new(0)
    }

    /// A state's target on a byte, unless no accepted text goes on so.
    ///
    /// # Panics
    /// Here and below, if the state does not exist.
    #[inline]
    pub fn next(&self, state: StateId, byte: u8) -> Option<StateId> {
        let class = self.byte_classes[usize::from(byte)];
        let target = self.table[state.index() * self.class_count + usize::from(class)];
        (target != Self::DEAD).then_some(StateId::new(target))
    }

    /// Whether the bytes that lead to a state are accepted.
    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.tokens[state.index()] != 0
    }

    /// The first rule that matches the bytes that lead to a state. A single pattern is the first rule of its own.
    #[inline]
    pub fn rule(&self, state: StateId) -> Option<RuleId> {
        Some(RuleId(self.tokens[state.index()].checked_sub(1)? as usize))
    }

    /// Each byte's class. Two bytes share one exactly if every state treats them alike.
    pub fn byte_classes(&self) -> &[u8; 256] {
        &self.byte_classes
    }

    /// The number of classes, which is the length of a row of the table.
    pub fn class_count(&self) -> usize {
        self.class_count
    }

    /// The target of state `q` on class `c` at `q * class_count + c`, or else [`DEAD`](Self::DEAD).
    pub fn table(&self) -> &[u32] {
        &self.table
    }

    /// Whether all of some bytes are accepted.
    pub fn is_match(&self, bytes: &[u8]) -> bool {
        self.longest_match(bytes).is_some_and(|token| token.len == bytes.len())
    }

    /// The longest start of some bytes that is accepted, and its rule.
    pub fn longest_match(&self, bytes: &[u8]) -> Option<Token> {
        let mut state = self.initial();
        let mut longest = self.rule(state).map(|rule| Token { rule, len: 0 });
        for (len, &byte) in (1..).zip(bytes) {
            let Some(next) = self.next(state, byte) else { break };
            state = next;
            longest = self.rule(state).map(|rule| Token { rule, len }).or(longest);
        }
        longest
    }
}
