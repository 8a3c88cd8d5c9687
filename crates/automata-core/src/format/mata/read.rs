//! Reading Mata's explicit NFAs.

use std::borrow::Cow;
use std::collections::HashSet;

use super::formula::{self, StateSet};
use super::token::{self, Token};
use crate::Kind;
use crate::format::ReadOptions;
use crate::format::draft::{Draft, EPSILON};
use crate::format::error::{Fault, quoted};
use crate::format::names::Names;

#[derive(Default)]
struct Section<'a> {
    states: Names<'a>,
    letters: Names<'a>,
    arcs: Vec<(u32, u32, u32)>,
    initial: StateSet,
    finals: StateSet,
    epsilons: HashSet<Cow<'a, str>>,
}

pub(in crate::format) fn read(
    mut text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Draft>, Fault> {
    let mut sections: Vec<Section<'_>> = Vec::new();
    while !text.is_empty() {
        let tokens;
        (tokens, text) = token::first_line(text)?;
        let Some(first) = tokens.first() else { continue };
        match (if first.quoted { "" } else { &first.text }, sections.last_mut()) {
            ("@NFA" | "@NFA-explicit" | "@DFA" | "@DFA-explicit", _) => {
                sections.push(Section::default())
            }
            (name, _) if name.starts_with('@') => {
                return Err(first.spot.fault(format!(
                    "a {} section cannot be read; only @NFA-explicit lists its letters",
                    quoted(name)
                )));
            }
            (_, None) => {
                return Err(first.spot.fault("expected a section header such as @NFA-explicit"));
            }
            (key, Some(section)) if key.starts_with('%') => {
                section.key_line(first, &tokens[1..], notes)?
            }
            (_, Some(section)) => section.transition(tokens)?,
        }
    }
    if sections.is_empty() {
        return Err(Fault::whole(
            "the file is empty: expected a section header such as @NFA-explicit",
        ));
    }
    Ok(sections.into_iter().map(|section| section.into_draft(options)).collect())
}

impl<'a> Section<'a> {
    fn key_line(
        &mut self,
        key: &Token<'a>,
        values: &[Token<'a>],
        notes: &mut Vec<String>,
    ) -> Result<(), Fault> {
        let names = values.iter().map(|token| token.text.clone());
        match &*key.text {
            "%Initial" | "%Final" => {
                let set = if key.text == "%Initial" { &mut self.initial } else { &mut self.finals };
                *set = std::mem::take(set).or(formula::parse(values, &mut self.states, key.spot)?);
            }
            "%Epsilon" => self.epsilons.extend(names),
            key if key.starts_with("%Alphabet") => {
                names.filter(|name| !name.is_empty()).for_each(|name| _ = self.letters.number(name))
            }
            key if key.starts_with("%States") => {
                names.for_each(|name| _ = self.states.number(name))
            }
            key => notes.push(format!("the key {} was ignored", quoted(key))),
        }
        Ok(())
    }

    fn transition(&mut self, tokens: Vec<Token<'a>>) -> Result<(), Fault> {
        let (spot, count) = (tokens[0].spot, tokens.len());
        let Ok([source, letter, target]) = <[_; 3]>::try_from(tokens) else {
            return Err(spot.fault(format!("expected `source letter target`, found {count} words")));
        };
        if letter.text.is_empty()
            || (!letter.quoted && matches!(&*letter.text, "\\true" | "\\false"))
        {
            return Err(spot.fault(format!("expected a letter, found {}", quoted(&letter.text))));
        }
        self.arcs.push((
            self.states.number(source.text),
            self.letters.number(letter.text),
            self.states.number(target.text),
        ));
        Ok(())
    }

    fn into_draft(mut self, options: &ReadOptions) -> Draft {
        let mut draft = Draft::new(Kind::Acceptor);
        let letter = |name: &Cow<'_, str>| {
            if self.epsilons.contains(name) || options.is_epsilon(name) {
                EPSILON
            } else {
                draft.letter(name)
            }
        };
        let letters: Vec<u32> = self.letters.into_vec().iter().map(letter).collect();
        self.arcs.iter_mut().for_each(|arc| arc.1 = letters[arc.1 as usize]);
        draft.arcs = self.arcs;
        let states = 0..self.states.len() as u32;
        draft.initial = states.clone().filter(|&state| self.initial.contains(state)).collect();
        states
            .filter(|&state| self.finals.contains(state))
            .for_each(|state| draft.set_output(state, ""));
        draft.name_states(self.states);
        draft
    }
}
