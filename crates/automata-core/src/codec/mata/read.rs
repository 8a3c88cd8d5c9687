//! Reading Mata's NFAs.

use std::borrow::Cow;
use std::collections::HashSet;

use super::formula::{self, StateSet};
use super::token::{self, Token};
use crate::Kind;
use crate::codec::ReadOptions;
use crate::document::valuations::Classes;
use crate::document::{Draft, Expansion, Fault, Names, Notes, Spot, StateNames, quoted};

#[derive(Default)]
struct Section<'a> {
    /// For `@NFA-bits`, whose letters are formulas: the place where each first stands.
    formulas: Option<Vec<Spot>>,
    has_auto_alphabet: bool,
    states: Names<'a>,
    letters: Names<'a>,
    arcs: Vec<(u32, u32, u32)>,
    initial: StateSet,
    finals: StateSet,
    epsilons: HashSet<Cow<'a, str>>,
}

pub(crate) fn read(
    mut text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Draft>, Fault> {
    let mut sections: Vec<Section<'_>> = Vec::new();
    while !text.is_empty() {
        if let Some(rest) = sections.last_mut().and_then(|section| section.plain_formula_line(text))
        {
            text = rest;
            continue;
        }
        let tokens;
        (tokens, text) = token::first_line(text)?;
        let Some(first) = tokens.first() else { continue };
        match (if first.quoted { "" } else { &first.text }, sections.last_mut()) {
            ("@NFA" | "@DFA", _) if tokens.len() > 1 => {
                let cause = "this header lists states, as FAdo's does and Mata's does not; put the \
                             final ones on a line `%Final 2`, and the start on a line `%Initial 0`";
                return Err(first.spot.fault(cause).unsupported());
            }
            ("@NFA" | "@NFA-explicit" | "@DFA" | "@DFA-explicit", _) => {
                sections.push(Section::default())
            }
            ("@NFA-bits" | "@DFA-bits", _) => {
                sections.push(Section { formulas: Some(Vec::new()), ..Section::default() })
            }
            (name, _) if name.starts_with('@') => {
                return Err(first
                    .spot
                    .fault(format!(
                        "a {} section cannot be read; only @NFA-explicit and @NFA-bits can",
                        quoted(name)
                    ))
                    .unsupported());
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
    sections.into_iter().map(|section| section.into_draft(options)).collect()
}

impl<'a> Section<'a> {
    fn key_line(
        &mut self,
        key: &Token<'a>,
        values: &[Token<'a>],
        notes: &mut Notes,
    ) -> Result<(), Fault> {
        let names = values.iter().map(|token| token.text.clone());
        match &*key.text {
            "%Initial" | "%Final" => {
                let set = if key.text == "%Initial" { &mut self.initial } else { &mut self.finals };
                let is_and = |token: &Token<'_>| !token.quoted && token.text.contains('&');
                let is_list = |token: &Token<'_>| {
                    token.quoted || !token.text.contains(['!', '|', '(', ')', '\\'])
                };
                let mut values = values.to_vec();
                if values.iter().any(is_and) && values.iter().all(is_list) {
                    notes.guess(format!(
                        "in {}, names joined by & were all taken, as Mata does; in logic that \
                         would be none of them",
                        key.text
                    ));
                    for token in values.iter_mut().filter(|token| !token.quoted) {
                        token.text = token.text.replace('&', "|").into();
                    }
                }
                *set = std::mem::take(set).or(formula::parse(&values, &mut self.states, key.spot)?);
            }
            key if key.starts_with("%Alphabet") && self.formulas.is_some() => {
                self.has_auto_alphabet |= key == "%Alphabet-auto"
            }
            "%Epsilon" => self.epsilons.extend(names),
            key if key.starts_with("%Alphabet") => {
                for name in names.filter(|name| !name.is_empty()) {
                    self.letters.number(name);
                }
            }
            key if key.starts_with("%States") => {
                for name in names {
                    self.states.number(name);
                }
            }
            key => notes.passed_over(format!("the key {} was ignored", quoted(key))),
        }
        Ok(())
    }

    /// Reads the first line if it is a transition of `@NFA-bits` with no quote, comment or
    /// continuation, and returns the text after it. Formulas are long and repeat, so they stay whole.
    fn plain_formula_line(&mut self, text: &'a str) -> Option<&'a str> {
        self.formulas.as_ref()?;
        let (line, rest) = text.split_once('\n').unwrap_or((text, ""));
        let line = line.trim_ascii();
        if line.starts_with(['%', '@'])
            || line.ends_with('\\')
            || line.contains('"')
            || line.contains('#')
        {
            return None;
        }
        let (source, after) = line.split_once([' ', '\t'])?;
        let (formula, target) = after.rsplit_once([' ', '\t'])?;
        if target.contains(token::OPERATORS) || source.contains(token::OPERATORS) {
            return None;
        }
        // Mata joins the target to its formula by `&`, which may be written out.
        let formula = formula.trim_ascii_end().strip_suffix('&').unwrap_or(formula);
        self.add([source.into(), formula.into(), target.into()], Spot::of(line));
        Some(rest)
    }

    fn add(&mut self, [source, label, target]: [Cow<'a, str>; 3], spot: Spot) {
        let source = self.states.number(source);
        let letter = self.letters.number(label);
        self.arcs.push((source, letter, self.states.number(target)));
        for spots in self.formulas.iter_mut() {
            spots.resize(self.letters.len(), spot);
        }
    }

    fn transition(&mut self, mut tokens: Vec<Token<'a>>) -> Result<(), Fault> {
        if matches!(&tokens[..], [_, _, .., and, _] if !and.quoted && and.text == "&") {
            tokens.remove(tokens.len() - 2);
        }
        let spot = tokens[0].spot;
        let count = tokens.len();
        if self.formulas.is_some() {
            let is_state =
                |token: &Token<'_>| token.quoted || !token.text.contains(token::OPERATORS);
            return match &tokens[..] {
                [source, formula @ .., target]
                    if count > 2 && is_state(source) && is_state(target) =>
                {
                    let formula: Vec<&str> = formula.iter().map(|token| &*token.text).collect();
                    self.add(
                        [source.text.clone(), formula.join(" ").into(), target.text.clone()],
                        spot,
                    );
                    Ok(())
                }
                _ => Err(spot.fault("expected `source formula target`")),
            };
        }
        let Ok([source, letter, target]) = <[_; 3]>::try_from(tokens) else {
            return Err(spot.fault(format!("expected `source letter target`, found {count} words")));
        };
        if letter.text.is_empty()
            || (!letter.quoted && matches!(&*letter.text, "\\true" | "\\false"))
        {
            return Err(spot.fault(format!("expected a letter, found {}", quoted(&letter.text))));
        }
        self.add([source.text, letter.text, target.text], spot);
        Ok(())
    }

    fn into_draft(self, options: &ReadOptions) -> Result<Draft, Fault> {
        let mut draft = Draft::new(Kind::Acceptor);
        draft.arcs = self.arcs;
        match self.formulas {
            Some(spots) => expand(&mut draft, self.letters, &spots)?,
            None => draft.name_letters(self.letters, |name| {
                self.epsilons.contains(name) || options.is_epsilon(name)
            }),
        }
        let states = 0..self.states.len() as u32;
        draft.initial = states.clone().filter(|&state| self.initial.contains(state)).collect();
        for state in states.filter(|&state| self.finals.contains(state)) {
            draft.set_output(state, "");
        }
        draft.name_states(self.states);
        if draft.state_count == 0 {
            // The empty language.
            draft.states = StateNames::Unnamed;
            draft.state_count = 1;
            draft.initial = vec![0];
        }
        if self.has_auto_alphabet {
            draft.hints.set(super::AutoAlphabet);
        }
        Ok(draft)
    }
}

/// Replaces each transition on a formula by one on each of the formula's classes.
fn expand(draft: &mut Draft, formulas: Names<'_>, spots: &[Spot]) -> Result<(), Fault> {
    let formulas = formulas.into_vec();
    let classes = Classes::new(&formulas.iter().map(AsRef::as_ref).collect::<Vec<_>>()).map_err(
        |refusal| refusal.label.map_or(Spot::default(), |label| spots[label]).fault(refusal.cause),
    )?;
    let arcs = std::mem::take(&mut draft.arcs);
    let mut expansion = Expansion::default();
    for &(_, label, _) in &arcs {
        expansion.add(classes.of_label[label as usize].len(), spots[label as usize])?;
    }
    let letters: Vec<u32> = classes.names.iter().map(|name| draft.letter(name)).collect();
    for (source, label, target) in arcs {
        let members = classes.of_label[label as usize].iter();
        draft.arcs.extend(members.map(|&class| (source, letters[class as usize], target)));
    }
    draft.conventions.has_formulas = true;
    Ok(())
}
