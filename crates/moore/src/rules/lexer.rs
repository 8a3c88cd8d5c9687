//! A list of rules as one minimal automaton.

use std::ops::RangeInclusive;

use automata_core::{Automaton, raw};

use super::audit::too_many_transitions;
use super::{RuleId, RuleSet};
use crate::context::Context;
use crate::dfa::letters::MergedLetters;
use crate::format::parts::{CharSet, SharedAlphabet};
#[cfg(feature = "formats")]
use crate::format::{Contents, ReadOptions, parts::NO_RULE, parts::lexer_document};
use crate::patterns::questions::graph;
use crate::work::budget::Budget;
use crate::{ByteDfa, Error, Form, dfa, nfa};

const ASCII: usize = 128;

/// A state's row in the table starts with its token, and then has a cell for the characters of no letter.
const FIRST_LETTER: usize = 2;
const NO_LETTER: u32 = 1;

/// The row of the state from which no rule can match.
const DEAD: u32 = 0;

/// The minimal automaton of a [`RuleSet`], as a table that scans text.
#[derive(Clone, Debug)]
pub struct Lexer {
    automaton: Automaton,
    letters: Vec<CharSet>,
    /// A cell holds the start of its target's row.
    table: Vec<u32>,
    start: u32,
    ascii_cells: [u32; ASCII],
    /// The first character of each stretch of the others, with its cell.
    stretches: Vec<(u32, u32)>,
}

/// A rule that matches at the start of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// The first rule that matches these bytes.
    pub rule: RuleId,
    /// How many bytes it matches.
    pub len: usize,
}

pub(crate) fn lexer(context: &mut Context<'_>, rules: &RuleSet) -> Result<Lexer, Error> {
    let tokens: Vec<u32> = (1..=rules.iter().len() as u32).collect();
    let Minimal { automaton, letters } = minimal_lexer(context, rules, &tokens)?;
    Lexer::new(automaton, letters, &context.budget)
}

/// The lexer of a file, whose outputs are the rules' names, or else their patterns.
#[cfg(feature = "formats")]
pub(crate) fn read(
    context: &mut Context<'_>,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Contents, Error> {
    let rules = RuleSet::parse(bytes, options)?;
    let names = rules.iter().map(|(_, rule)| match rule.name().unwrap_or(rule.pattern()) {
        NO_RULE => "(∅)",
        "" => "()",
        name => name,
    });
    let names: Vec<&str> = names.collect();
    let mut first_tokens = foldhash::HashMap::default();
    let tokens: Vec<u32> =
        (1..).zip(&names).map(|(token, name)| *first_tokens.entry(name).or_insert(token)).collect();
    let Minimal { automaton, letters } = minimal_lexer(context, &rules, &tokens)?;
    Ok(Contents::of_lexer(lexer_document(&automaton, &letters, &names)?, rules.notes()))
}

/// Rules may share a token.
fn minimal_lexer(
    context: &mut Context<'_>,
    rules: &RuleSet,
    tokens: &[u32],
) -> Result<Minimal, Error> {
    let mut nfas = Vec::new();
    for (_, rule) in rules.iter() {
        nfas.push(rule.symbolic_nfa().map_err(|cause| rule.placed(cause))?);
    }
    if nfas.is_empty() {
        return Ok(Minimal {
            automaton: crate::dfa::quotient::empty_language(0, Form::Trim)?,
            letters: Vec::new(),
        });
    }
    let shared_alphabet = SharedAlphabet::of(&nfas).ok_or_else(too_many_transitions)?;
    let nfa = graph(&shared_alphabet, &nfas, 0..nfas.len()).to_nfa()?;
    let context = &mut context.for_operand();
    let by_rule = nfa::minimize(context, &nfa)?;
    let token = |state| by_rule.output(state).index().checked_sub(1).map_or(0, |rule| tokens[rule]);
    let labels = raw::Labels::tokens(by_rule.structure().states().map(token).collect());
    let by_token =
        dfa::minimal(context, &raw::automaton(by_rule.structure().clone(), labels), Form::Trim)?;
    with_fewest_letters(&by_token, &shared_alphabet.classes)
}

struct Minimal {
    automaton: Automaton,
    letters: Vec<CharSet>,
}

/// Merges the letters that every state treats alike, and drops those that none reads.
fn with_fewest_letters(automaton: &Automaton, classes: &[CharSet]) -> Result<Minimal, Error> {
    let MergedLetters { automaton, images } = dfa::letters::merge(automaton)?;
    let mut letters = vec![CharSet::default(); automaton.structure().letter_count()];
    for (image, class) in images.into_iter().zip(classes) {
        if let Some(letter) = image {
            letters[letter.index()] = letters[letter.index()].or(class);
        }
    }
    Ok(Minimal { automaton, letters })
}

impl Lexer {
    pub(super) fn new(
        automaton: Automaton,
        letters: Vec<CharSet>,
        budget: &Budget<'_>,
    ) -> Result<Self, Error> {
        let width = FIRST_LETTER + letters.len();
        let cells = (automaton.state_count() + 1).saturating_mul(width);
        if u32::try_from(cells).is_err() {
            return Err(too_many_transitions());
        }
        budget.check_memory(size_of::<u32>() * cells)?;
        let row = |state: crate::StateId| (state.index() + 1) * width;
        let mut table = vec![DEAD; cells];
        for state in automaton.structure().states() {
            table[row(state)] = automaton.output(state).get();
        }
        for step in automaton.structure().transitions() {
            table[row(step.source) + FIRST_LETTER + step.letter.index()] = row(step.target) as u32;
        }
        let unread = letters.iter().fold(CharSet::all(), |rest, set| rest.without(set));
        let mut stretches = Vec::new();
        for (cell, set) in (NO_LETTER..).zip([&unread].into_iter().chain(&letters)) {
            stretches.extend(set.ranges().map(|(first, _)| (u32::from(first), cell)));
        }
        stretches.sort_unstable();
        let ascii_cells = std::array::from_fn(|code| cell_of(&stretches, code as u32));
        Ok(Self { automaton, letters, table, start: width as u32, ascii_cells, stretches })
    }

    /// Returns the lexer over the bytes of UTF-8, as a flat table.
    ///
    /// # Errors
    /// If the table is past the default limits.
    pub fn byte_dfa(&self) -> Result<ByteDfa, Error> {
        self.byte_dfa_within(&Budget::default())
    }

    pub(crate) fn byte_dfa_within(&self, budget: &Budget<'_>) -> Result<ByteDfa, Error> {
        ByteDfa::of_sets(&self.automaton, &self.letters, budget)
    }

    /// The trim minimal automaton. A state's output is the number of the first rule that matches, or 0.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// The characters of one of the automaton's letters, in order. No rule matches a character of no letter.
    ///
    /// # Panics
    /// If there is no such letter.
    pub fn characters(&self, letter: crate::Letter) -> impl Iterator<Item = RangeInclusive<char>> {
        self.letters[letter.index()].ranges().map(|(first, last)| first..=last)
    }

    /// The first rule that matches a text, in time linear in the text.
    pub fn first_match(&self, text: &str) -> Option<RuleId> {
        self.longest_match(text).filter(|token| token.len == text.len()).map(|token| token.rule)
    }

    /// The longest start of a text that some rule matches. That start is all that the rule sees, so a
    /// look-ahead ends where it does.
    #[inline]
    pub fn longest_match(&self, text: &str) -> Option<Token> {
        let bytes = text.as_bytes();
        let mut row = self.start as usize;
        let mut position = 0;
        let mut token = self.table[row];
        let mut len = 0;
        while let Some(&byte) = bytes.get(position) {
            let cell = if let Some(&cell) = self.ascii_cells.get(usize::from(byte)) {
                position += 1;
                cell
            } else {
                let c = text[position..].chars().next()?;
                position += c.len_utf8();
                cell_of(&self.stretches, c.into())
            };
            row = self.table[row + cell as usize] as usize;
            if row == DEAD as usize {
                break;
            }
            if self.table[row] != 0 {
                token = self.table[row];
                len = position;
            }
        }
        Some(Token { rule: RuleId(token.checked_sub(1)? as usize), len })
    }
}

fn cell_of(stretches: &[(u32, u32)], code: u32) -> u32 {
    stretches[stretches.partition_point(|stretch| stretch.0 <= code) - 1].1
}
