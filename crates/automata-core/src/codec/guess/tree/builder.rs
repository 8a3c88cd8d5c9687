//! From names to numbers, with each name checked against the lists that the file gives.

use foldhash::HashMap;

use super::moves::{Exits, Move};
use super::value::Mention;
use crate::codec::{Labels, ReadOptions, guess};
use crate::document::{Draft, EPSILON, Fault, Names, Notes, Setting, quoted};
use crate::{Kind, message};

pub(super) struct Builder<'a, 'n> {
    options: &'a ReadOptions,
    notes: &'n mut Notes,
    pub(super) draft: Draft,
    pub(super) states: Names<'a>,
    letters: HashMap<&'a str, u32>,
    /// Whether the file lists its states, and its letters, so that any other is an error.
    lists_states: bool,
    lists_letters: bool,
}

impl<'a, 'n> Builder<'a, 'n> {
    pub(super) fn new(
        options: &'a ReadOptions,
        states: Option<Vec<Mention<'a>>>,
        letters: Option<Vec<Mention<'a>>>,
        notes: &'n mut Notes,
    ) -> Self {
        let mut this = Self {
            options,
            notes,
            draft: Draft::new(Kind::Acceptor),
            states: Names::default(),
            letters: HashMap::from_iter([("", EPSILON)]),
            lists_states: states.is_some(),
            lists_letters: letters.is_some(),
        };
        for state in states.into_iter().flatten() {
            this.states.number(state.name.into());
        }
        for Mention { name, .. } in letters.into_iter().flatten() {
            if guess::labels::is_epsilon(name) && !options.is_epsilon(name) {
                this.notes.guess(message!(
                    format!(
                        "{0} is in the alphabet, so it was read as a letter; if it is the empty \
                         word, give ",
                        quoted(name)
                    ),
                    Setting::Epsilon.with_text(name)
                ));
            }
            this.letters.insert(
                name,
                if options.is_epsilon(name) { EPSILON } else { this.draft.letter(name) },
            );
        }
        this
    }

    pub(super) fn state(&mut self, Mention { name, at }: Mention<'a>) -> Result<u32, Fault> {
        match self.states.get(name) {
            Some(state) => Ok(state),
            None if self.lists_states => {
                Err(Fault::at(at, format!("{} is not in the list of states", quoted(name))))
            }
            None => Ok(self.states.number(name.into())),
        }
    }

    fn letter(&mut self, Mention { name, at }: Mention<'a>) -> Result<u32, Fault> {
        if let Some(&letter) = self.letters.get(name) {
            return Ok(letter);
        }
        let letter = if self.options.is_epsilon(name) {
            EPSILON
        } else if guess::labels::is_epsilon(name) && self.options.labels != Labels::Whole {
            self.notes.push(guess::labels::epsilon_note(name));
            EPSILON
        } else if self.lists_letters {
            let fault = Fault::at(at, format!("{} is not in the alphabet", quoted(name)));
            let is_sign = name.chars().count() == 1 && self.states.get(name).is_none();
            if !is_sign && !guess::confirm::may_be_silent(name) {
                return Err(fault);
            }
            return Err(fault.offering(Setting::Epsilon.with_text(name), "makes it the empty word"));
        } else {
            self.draft.letter(name)
        };
        if name.len() > 2
            && name.split(',').all(|part| part.trim().chars().count() == 1)
            && !self.lists_letters
        {
            self.notes.guess(format!(
                "{} was read as one letter; give each letter a transition, or list them",
                quoted(name)
            ));
        }
        self.letters.insert(name, letter);
        Ok(letter)
    }

    pub(super) fn add(&mut self, exits: &Exits<'a>) -> Result<(), Fault> {
        let source = self.state(exits.source)?;
        for Move { letter, targets } in exits.moves() {
            let letter = self.letter(letter)?;
            for target in targets.items() {
                let Some(name) = target.name() else { continue };
                let target = self.state(Mention { name, at: target.at() })?;
                self.draft.arcs.push((source, letter, target));
            }
        }
        Ok(())
    }
}
