//! The default syntax: that of the `regex` crate, with look-around, and with what other dialects
//! mean without doubt where that crate has an error.

mod class;
mod escape;

use std::collections::BTreeSet;

use regex_syntax::hir::{Hir, Look};

use super::assertions::Around;
use super::grammar::{self, Count, Dialect, Group, Parsed};
use super::members::{Fold, Item, all_but, fold_ascii, fold_simply};
use super::parser::{Flags, Parser};
use super::term::{Repeatable, Term};
use crate::document::{Fault, Setting};
use crate::message;
use crate::pattern::{Settings, Syntax, fault_at};

struct Rust<'a> {
    parser: Parser<'a>,
    /// Where a `(?R)` stands that has had no effect as a flag. To PCRE it is a recursion.
    recursions: BTreeSet<usize>,
    /// The bytes that have been tried as classes.
    tried: usize,
}

pub(super) fn parse(text: &str, settings: Settings<'_>) -> Result<Parsed, Fault> {
    let mut rust =
        Rust { parser: Parser::new(text, settings), recursions: BTreeSet::new(), tried: 0 };
    let parsed = grammar::whole(&mut rust);
    if let Some(&offset) = rust.recursions.first() {
        return Err(fault_at(text, offset, "recursive groups are not supported").unsupported());
    }
    let mut parsed = parsed?;
    if resembles_textbook(text, settings.epsilon) {
        parsed.notes.guess(message!(
            "in this syntax + repeats, and ε and ∅ are letters; for + as a choice, give ",
            Setting::Syntax.with_choice(Syntax::Textbook)
        ));
    }
    Ok(parsed)
}

fn resembles_textbook(text: &str, epsilon: &[String]) -> bool {
    let is_letter =
        |sign: char| text.contains(sign) && !epsilon.iter().any(|label| label.contains(sign));
    if ['ε', 'ϵ', '∅', '∪'].into_iter().any(is_letter) {
        return true;
    }
    let starts_operand =
        |after: &str| after.trim_start().starts_with(|c: char| c.is_alphanumeric() || c == '(');
    let is_a_programmers = text.contains(['|', '[', '\\', '{', '.']) || text.contains("(?");
    !is_a_programmers && text.split('+').skip(1).any(starts_operand)
}

impl<'a> Dialect<'a> for Rust<'a> {
    fn parser(&mut self) -> &mut Parser<'a> {
        &mut self.parser
    }

    fn token(&mut self, terms: &mut Vec<Term>) -> Result<(), Fault> {
        if skip_blanks(&mut self.parser) {
            return Ok(());
        }
        let Some(c) = self.parser.take() else { return Ok(()) };
        if c == '{'
            && let Some(count) = self.parser.attempt(count)
        {
            return self.repeat(terms, count);
        }
        let term = match c {
            '\\' => return self.escape_outside(terms),
            '(' => return self.group(terms),
            '*' | '+' | '?' => return self.repeat(terms, Count::of_sign(c)),
            '[' => self.class()?,
            '.' => self.dot()?,
            '^' => self.anchor([Look::Start, Look::StartLF, Look::StartCRLF]),
            '$' => self.anchor([Look::End, Look::EndLF, Look::EndCRLF]),
            _ => self.item(c.into()),
        };
        terms.push(term);
        Ok(())
    }
}

/// Under the flag `x`, passes over blanks and comments. Returns whether there were any.
fn skip_blanks(parser: &mut Parser<'_>) -> bool {
    if !parser.flags.verbose {
        return false;
    }
    let before = parser.offset();
    parser.rest = parser.rest.trim_start();
    while parser.eat("#") {
        parser.rest = parser.rest.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
    }
    parser.offset() > before
}

/// The characters that pass a test, between which the flag `x` allows blanks.
fn spaced(parser: &mut Parser<'_>, most: usize, is_wanted: impl Fn(char) -> bool) -> String {
    let mut text = String::new();
    while text.len() < most {
        skip_blanks(parser);
        let Some(c) = parser.take_if(&is_wanted) else { break };
        text.push(c);
    }
    text
}

/// After `{`: a count and its `}`.
fn count(parser: &mut Parser<'_>) -> Option<Count> {
    let number = |parser: &mut Parser<'_>| {
        parser.rest = parser.rest.trim_start();
        let digits = spaced(parser, usize::MAX, |c| c.is_ascii_digit());
        parser.rest = parser.rest.trim_start();
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    };
    let least = number(parser);
    let most = if parser.eat(",") { number(parser) } else { least };
    if least.or(most).is_none() || !parser.eat("}") {
        return None;
    }
    if let (None, Some(most)) = (least, most) {
        parser.notes.guess(format!(
            "{{,{most}}} was read as {{0,{most}}}, as in Python; to JavaScript it is plain text"
        ));
    }
    skip_blanks(parser);
    Some(Count { least: least.unwrap_or(0), most })
}

impl Rust<'_> {
    fn fold(&self) -> Fold {
        if self.parser.flags.ascii { fold_ascii } else { fold_simply }
    }

    fn item(&mut self, item: Item) -> Term {
        let fold = self.fold();
        self.parser.item_term(item, fold)
    }

    /// Whether the flag `R` is on, for something that it has an effect on.
    fn uses_crlf(&mut self) -> bool {
        let Some(offset) = self.parser.flags.crlf else { return false };
        self.recursions.remove(&offset);
        true
    }

    fn dot(&mut self) -> Result<Term, Fault> {
        if self.parser.flags.ascii {
            return Err(self
                .parser
                .fault("without the flag u, . matches bytes that are no characters"));
        }
        let left_out = match self.uses_crlf() {
            _ if self.parser.flags.dot_all => "",
            true => "\r\n",
            false => "\n",
        };
        Ok(self.parser.open_class(&all_but(left_out)))
    }

    fn anchor(&mut self, [of_word, of_line, of_crlf_line]: [Look; 3]) -> Term {
        let look = match self.uses_crlf() {
            _ if !self.parser.flags.multi_line => of_word,
            true => of_crlf_line,
            false => of_line,
        };
        Term::atom(Hir::look(look))
    }

    fn repeat(&mut self, terms: &mut Vec<Term>, count: Count) -> Result<(), Fault> {
        let parser = &mut self.parser;
        if let Some(last) = terms.last_mut().filter(|last| last.repeatable == Repeatable::NotAgain)
        {
            last.repeatable = Repeatable::Yes;
            if parser.source[parser.token..].starts_with('+') {
                parser.notes.guess(
                    "a + after a repetition repeats it again, as in Rust; \
                    where it is possessive, as in Java, the pattern may match fewer words",
                );
            }
        }
        if parser.eat("?") {
            note_lazy(parser, count);
        }
        grammar::repeat(parser, terms, count)
    }

    /// After `(`.
    fn group(&mut self, terms: &mut Vec<Term>) -> Result<(), Fault> {
        let parser = &mut self.parser;
        skip_blanks(parser);
        parser.refuse_other_groups()?;
        let mut flags = parser.flags;
        let sort = if parser.eat("?#") {
            return parser.until(")").map(drop);
        } else if let Some(around) = Around::read(parser) {
            Group::Look(around)
        } else if parser.eat("?P<") || parser.eat("?<") {
            parser.until(">")?;
            Group::Capturing
        } else if parser.eat("?") {
            if parser.rest.starts_with("R)") && parser.token > 0 && flags.crlf.is_none() {
                self.recursions.insert(parser.token);
            }
            flags = read_flags(parser)?;
            if parser.eat(")") {
                parser.flags = flags;
                terms.push(Term::fixed(Hir::empty()));
                return Ok(());
            }
            parser.eat(":");
            Group::Plain
        } else {
            Group::Capturing
        };
        terms.push(grammar::group(self, sort, flags)?);
        Ok(())
    }
}

/// Laziness decides which part of a text a search reports, but never whether there is one.
fn note_lazy(parser: &mut Parser<'_>, count: Count) {
    if parser.settings.search {
        return;
    }
    if !parser.rest.trim_start_matches([')', '$']).is_empty() && count.most != Some(count.least) {
        parser.notes.guess(
            "a lazy repetition matches the same words as a greedy one: since the whole \
            word must match, it does not stop where the rest first fits",
        );
    } else if count.least > 0 {
        parser.notes.guess(
            "a ? after a repetition makes it lazy, which matches the same words; \
            to POSIX and lex it makes it optional",
        );
    }
}

/// After `(?`, up to the `:` or the `)`.
fn read_flags(parser: &mut Parser<'_>) -> Result<Flags, Fault> {
    let mut flags = parser.flags;
    let mut written = String::new();
    while let Some(flag) = parser.take_if(|c| c != ':' && c != ')') {
        let is_on = !written.contains('-');
        match flag {
            _ if written.contains(flag) => {
                return Err(parser.fault(format_args!("the flag {flag} is given twice")));
            }
            'i' => flags.ignores_case = is_on,
            'm' => flags.multi_line = is_on,
            's' => flags.dot_all = is_on,
            'x' => flags.verbose = is_on,
            'u' => flags.ascii = !is_on,
            'R' => flags.crlf = is_on.then_some(parser.token),
            'U' | '-' => {}
            '0'..='9' => return Err(parser.refusal("recursive groups")),
            _ => return Err(parser.unknown_flag(flag)),
        }
        written.push(flag);
    }
    if written.ends_with('-') || written.is_empty() && parser.peek() != Some(':') {
        return Err(parser.fault("expected a flag"));
    }
    parser.spelled.ignores_case |= flags.ignores_case;
    Ok(flags)
}
