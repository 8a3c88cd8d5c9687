//! Classes in brackets, without the flag `v`.

use super::escape::Place;
use super::{EcmaScript, Mode};
use crate::document::Fault;
use crate::pattern::dialect::members::{Item, Members};
use crate::pattern::dialect::term::Term;

impl EcmaScript<'_> {
    /// After `[`.
    pub(super) fn class(&mut self) -> Result<Term, Fault> {
        let is_negated = self.parser.eat("^");
        let mut members = Members::default();
        while !self.parser.eat("]") {
            let first = self.member()?;
            if self.parser.rest.starts_with("-]") || !self.parser.eat("-") {
                members.add(first);
                continue;
            }
            let last = self.member()?;
            let has_set = matches!(first, Item::Named(_)) || matches!(last, Item::Named(_));
            if has_set && self.mode != Mode::AnnexB {
                return Err(self.parser.fault("a range in this class has a set at one end"));
            }
            members.add_span(first, last, &self.parser)?;
        }
        let has_halves = members.has_halves();
        let fold = self.fold();
        let term = members.into_term(is_negated, &mut self.parser, fold);
        if self.mode == Mode::AnnexB && has_halves && term.halves.is_none() {
            return Err(self.halves_refusal());
        }
        Ok(term)
    }

    fn member(&mut self) -> Result<Item, Fault> {
        let item = match self.parser.take_in_class()? {
            '\\' => self.escape(Place::InClass)?,
            c => c.into(),
        };
        self.require_one_unit(&item)?;
        Ok(item)
    }
}
