//! Groups, with their names and flags.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::escape::unicode_escape;
use super::{EcmaScript, Mode};
use crate::document::{CharSet, Fault};
use crate::pattern::dialect::assertions::Around;
use crate::pattern::dialect::grammar::{self, Group};
use crate::pattern::dialect::members::defined;
use crate::pattern::dialect::parser::{Branch, Flags};
use crate::pattern::dialect::term::{Repeatable, Term};

/// What `\1` and `\k` mean depends on all of a pattern's groups, later ones too.
#[derive(Default)]
pub(super) struct Groups {
    pub(super) count: u32,
    pub(super) has_names: bool,
    /// For each name so far, the alternatives that its last group lies in.
    places: HashMap<String, Vec<Branch>>,
}

impl Groups {
    pub(super) fn of(text: &str) -> Self {
        let mut groups = Self::default();
        let mut characters = text.chars();
        let mut is_in_class = false;
        while let Some(c) = characters.next() {
            match c {
                '\\' => _ = characters.next(),
                '[' | ']' => is_in_class = c == '[',
                '(' if !is_in_class => {
                    let rest = characters.as_str();
                    let is_named =
                        rest.strip_prefix("?<").is_some_and(|name| !name.starts_with(['=', '!']));
                    groups.has_names |= is_named;
                    groups.count += u32::from(is_named || !rest.starts_with('?'));
                }
                _ => {}
            }
        }
        groups
    }
}

impl EcmaScript<'_> {
    /// After `(`.
    pub(super) fn group(&mut self) -> Result<Term, Fault> {
        let mut flags = self.parser.flags;
        let sort = if let Some(around) = Around::read(&mut self.parser) {
            Group::Look(around)
        } else if self.parser.eat("?<") {
            self.group_name()?;
            Group::Capturing
        } else if self.parser.rest.starts_with('?') {
            self.parser.refuse_other_groups()?;
            self.parser.eat("?");
            flags = self.read_flags()?;
            Group::Plain
        } else {
            Group::Capturing
        };
        let mut term = grammar::group(self, sort, flags)?;
        if let Group::Look(around) = sort
            && (around.is_behind() || self.mode != Mode::AnnexB)
        {
            term.repeatable = Repeatable::No;
        }
        Ok(term)
    }

    fn group_name(&mut self) -> Result<(), Fault> {
        static FIRST: LazyLock<CharSet> = LazyLock::new(|| defined(r"[\p{ID_Start}$_]"));
        static LATER: LazyLock<CharSet> =
            LazyLock::new(|| defined(r"[\p{ID_Continue}$\u200C\u200D]"));
        let parser = &mut self.parser;
        let mut name = String::new();
        while name.is_empty() || !parser.eat(">") {
            let c = if parser.eat(r"\u") {
                unicode_escape(parser).and_then(char::from_u32)
            } else {
                parser.take()
            };
            let allowed = if name.is_empty() { &FIRST } else { &LATER };
            let c = c.filter(|&c| allowed.contains(c));
            name.push(c.ok_or_else(|| parser.fault("a group's name must be an identifier"))?);
        }
        // Two groups may share a name if they lie in different alternatives of one choice.
        let Some(earlier) = self.groups.places.insert(name, parser.branches.clone()) else {
            return Ok(());
        };
        let mut pairs = earlier.iter().zip(&parser.branches);
        if pairs.any(|(old, new)| old.choice == new.choice && old.index != new.index) {
            Ok(())
        } else {
            Err(parser.fault("two groups have this name"))
        }
    }

    /// After `(?`, up to and with the `:`.
    fn read_flags(&mut self) -> Result<Flags, Fault> {
        let parser = &mut self.parser;
        let mut flags = parser.flags;
        let mut written = String::new();
        while !parser.eat(":") {
            let flag = parser.take().ok_or_else(|| parser.fault("unclosed group"))?;
            let is_on = !written.contains('-');
            match flag {
                ')' => {
                    return Err(
                        parser.fault("ECMAScript sets flags only for a group, as in (?i:…)")
                    );
                }
                _ if written.contains(flag) => {
                    return Err(parser.fault(format_args!("the flag {flag} is given twice")));
                }
                'i' => flags.ignores_case = is_on,
                'm' => flags.multi_line = is_on,
                's' => flags.dot_all = is_on,
                '-' => {}
                _ => return Err(parser.unknown_flag(flag)),
            }
            written.push(flag);
        }
        if written == "-" {
            return Err(parser.fault("expected a flag"));
        }
        parser.spelled.ignores_case |= flags.ignores_case;
        Ok(flags)
    }
}
