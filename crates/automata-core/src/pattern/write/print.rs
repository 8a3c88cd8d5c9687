//! A term as text, in each syntax.

use foldhash::HashMap;

use super::term::{Run, Shape, Term, Terms};
use super::{MAX_LENGTH, Syntax, too_large};
use crate::document::{CharSet, FormatError, Notation, SHORT_RANGE, Setting};
use crate::message;

/// How tightly a text holds together, and how tightly its place needs it to.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

struct Printer<'a> {
    terms: &'a Terms,
    syntax: Syntax,
    notation: Notation,
    sets: HashMap<Term, (String, Binding)>,
}

/// With no term, the language is empty.
pub(super) fn pattern(
    terms: &Terms,
    whole: Option<Term>,
    syntax: Syntax,
) -> Result<String, FormatError> {
    let notation = match syntax {
        Syntax::EcmaScript => Notation::ECMASCRIPT,
        Syntax::Python => Notation::PYTHON,
        _ => Notation::RUST,
    };
    match whole {
        None if syntax == Syntax::Textbook => Ok("∅".to_owned()),
        None => Ok(r"[^\s\S]".to_owned()),
        Some(whole) => Printer { terms, syntax, notation, sets: HashMap::default() }
            .text(whole, Binding::Choice),
    }
}

impl Printer<'_> {
    fn text(&mut self, term: Term, needed: Binding) -> Result<String, FormatError> {
        let is_textbook = self.syntax == Syntax::Textbook;
        let (text, binding) = match self.terms.shape(term) {
            _ if term == Term::EMPTY => {
                ((if is_textbook { "ε" } else { "()" }).to_owned(), Binding::Atom)
            }
            Shape::Set(set) => match self.sets.get(&term) {
                Some(known) => known.clone(),
                None => {
                    let spelled = self.set(set)?;
                    self.sets.entry(term).or_insert(spelled).clone()
                }
            },
            Shape::Name(name) => {
                let letters: Result<String, _> = name.chars().map(|c| self.letter(c)).collect();
                (format!("({})", letters?), Binding::Atom)
            }
            Shape::Sequence(parts) => (self.list(parts, Binding::Sequence, "")?, Binding::Sequence),
            Shape::Choice(parts) => (
                self.list(parts, Binding::Choice, if is_textbook { "+" } else { "|" })?,
                Binding::Choice,
            ),
            &Shape::Repeat(run) => (self.repeat(run)?, Binding::Sequence),
        };
        Ok(if binding < needed { format!("({text})") } else { text })
    }

    fn list(
        &mut self,
        parts: &[Term],
        needed: Binding,
        separator: &str,
    ) -> Result<String, FormatError> {
        let mut texts = Vec::new();
        let mut length = 0;
        for &part in parts {
            let text = self.text(part, needed)?;
            length += text.chars().count() + separator.len();
            if length > MAX_LENGTH {
                return Err(too_large());
            }
            texts.push(text);
        }
        if needed == Binding::Choice {
            texts.sort_unstable();
        }
        Ok(texts.join(separator))
    }

    fn repeat(&mut self, Run { body, least, most }: Run) -> Result<String, FormatError> {
        let atom = self.text(body, Binding::Atom)?;
        let copy = |text: &str, count: u32| {
            let fits = text.chars().count().saturating_mul(count as usize) <= MAX_LENGTH;
            if fits { Ok(text.repeat(count as usize)) } else { Err(too_large()) }
        };
        if self.syntax == Syntax::Textbook {
            let rest = most.map_or_else(
                || Ok(format!("{atom}*")),
                |most| copy(&format!("({atom}+ε)"), most - least),
            )?;
            return Ok(copy(&atom, least)? + &rest);
        }
        let counted = match (least, most) {
            (0, None) => format!("{atom}*"),
            (1, None) => format!("{atom}+"),
            (0, Some(1)) => format!("{atom}?"),
            (_, None) => format!("{atom}{{{least},}}"),
            (_, Some(most)) if most == least => format!("{atom}{{{least}}}"),
            (_, Some(most)) => format!("{atom}{{{least},{most}}}"),
        };
        // `ll` and `www` read better than their counts.
        let is_short = most == Some(least)
            && atom.len() * least as usize <= counted.len()
            && !atom.starts_with(['(', '\\']);
        if is_short { copy(&atom, least) } else { Ok(counted) }
    }

    fn letter(&self, c: char) -> Result<String, FormatError> {
        match c {
            _ if self.syntax != Syntax::Textbook => {
                Ok(self.notation.character(c, r"\.+*?()|[]{}^$"))
            }
            _ if c.is_control() => Err(FormatError::unsupported(format!(
                "the textbook syntax cannot hold the letter {c:?}"
            ))),
            _ if c.is_ascii_alphanumeric() || c.is_alphanumeric() && !"ελøØϵɛΛΣϕ".contains(c) => {
                Ok(c.into())
            }
            _ => Ok(format!("\\{c}")),
        }
    }

    fn set(&self, set: &CharSet) -> Result<(String, Binding), FormatError> {
        if let Some(c) = set.only() {
            return Ok((self.letter(c)?, Binding::Atom));
        }
        let others = set.complement();
        let atom = match self.syntax {
            Syntax::Textbook if others.is_empty() => "Σ".to_owned(),
            Syntax::Textbook if set.len() > SHORT_RANGE => {
                let cause = message!(
                    "the textbook syntax has no classes; ",
                    Setting::Alphabet,
                    " lists the letters"
                );
                return Err(FormatError::unsupported(cause));
            }
            Syntax::Textbook => {
                let letters: Result<Vec<_>, _> = set.characters().map(|c| self.letter(c)).collect();
                return Ok((letters?.join("+"), Binding::Choice));
            }
            Syntax::EcmaScript if others == "\n\r\u{2028}\u{2029}".chars().collect() => {
                ".".to_owned()
            }
            Syntax::Standard | Syntax::Python if others.only() == Some('\n') => ".".to_owned(),
            Syntax::EcmaScript if *set == CharSet::of_ranges([('0', '9')]) => r"\d".to_owned(),
            _ => self.notation.class(set),
        };
        Ok((atom, Binding::Atom))
    }
}
