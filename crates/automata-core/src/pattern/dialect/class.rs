//! Classes in brackets, and single characters.

use super::escape::{HIGH_SURROGATES, Item, LOW_SURROGATES, joined};
use super::{Rewriter, Syntax};
use crate::document::{Fault, MAX_DEPTH};

/// To Python these are all cases of one letter. Unicode's simple folding keeps the last two apart.
const CASES_OF_I: [u32; 4] = [0x49, 0x69, 0x130, 0x131];

const NOTHING: &str = r"[\x00&&\x01]";

#[derive(Default)]
struct Class {
    is_negated: bool,
    /// (first, last) codes.
    ranges: Vec<(u32, u32)>,
    /// Named sets, in Rust's syntax.
    named: Vec<String>,
}

impl Class {
    fn is_within(&self, codes: std::ops::RangeInclusive<u32>) -> bool {
        let is_inside = |range: &(u32, u32)| codes.contains(&range.0) && codes.contains(&range.1);
        !self.is_negated
            && self.named.is_empty()
            && !self.ranges.is_empty()
            && self.ranges.iter().all(is_inside)
    }
}

impl Rewriter<'_> {
    pub(super) fn literal(&mut self, code: u32) {
        let needs_class = self.syntax == Syntax::Python && self.flags.ignores_case;
        match char::from_u32(code).filter(|_| !needs_class) {
            Some(c) if regex_syntax::is_meta_character(c) => self.out.text.extend(['\\', c]),
            Some(c) if c.is_whitespace() => self.out.text += &format!("\\x{{{code:X}}}"),
            Some(c) => self.out.text.push(c),
            None => self.write_class(Class { ranges: vec![(code, code)], ..Class::default() }),
        }
    }

    /// After `[`.
    pub(super) fn class(&mut self) -> Result<(), Fault> {
        if let Some(len) = self.len_in_rust().filter(|_| self.syntax == Syntax::Standard) {
            self.out.text += &self.source[self.token..][..len];
            self.rest = &self.source[self.token + len..];
            return Ok(());
        }
        let mut class = self.members(0)?;
        // A class of first halves before one of second halves stands for whole characters.
        let before = self.rest;
        if self.syntax != Syntax::Python && class.is_within(HIGH_SURROGATES) && self.eat("[") {
            let low = self.members(0)?;
            if low.is_within(LOW_SURROGATES) {
                let highs = class.ranges.iter().flat_map(|&(first, last)| first..=last);
                class.ranges = highs
                    .flat_map(|high| {
                        low.ranges.iter().map(move |x| (joined(high, x.0), joined(high, x.1)))
                    })
                    .collect();
            } else {
                self.rest = before;
            }
        }
        self.write_class(class);
        Ok(())
    }

    /// The length of the class at hand, if Rust takes it as it stands.
    fn len_in_rust(&self) -> Option<usize> {
        let text = &self.source[self.token..];
        let (mut depth, mut opened, mut characters) = (0, 0, text.char_indices());
        while let Some((offset, c)) = characters.next() {
            match c {
                '\\' => _ = characters.next(),
                '[' => {
                    (depth, opened) =
                        (depth + 1, offset + 1 + usize::from(text[offset + 1..].starts_with('^')))
                }
                ']' if offset == opened => {}
                ']' if depth == 1 => {
                    return regex_syntax::parse(&text[..=offset]).is_ok().then_some(offset + 1);
                }
                ']' => depth -= 1,
                _ => {}
            }
        }
        None
    }

    fn member(&mut self) -> Result<Item, Fault> {
        match self.take().ok_or_else(|| self.fault("unclosed character class"))? {
            '\\' => self.escape(),
            c => Ok(Item::Code(c.into())),
        }
    }

    /// As most dialects have it: a `[` is a letter, and so is a `-` beside a named set.
    fn members(&mut self, depth: usize) -> Result<Class, Fault> {
        let mut class = Class { is_negated: self.eat("^"), ..Class::default() };
        let mut may_close = self.syntax == Syntax::EcmaScript;
        while !(std::mem::replace(&mut may_close, true) && self.eat("]")) {
            if self.syntax == Syntax::Standard {
                if self.rest.starts_with("&&") {
                    return Err(self
                        .fault("in this class, which Rust cannot read, && may or may not intersect")
                        .ambiguous());
                } else if self.rest.starts_with("[:") && self.rest.contains(":]") {
                    let name = self.until(":]")?;
                    class.named.push(format!("[{name}:]]"));
                    continue;
                } else if depth < MAX_DEPTH && self.nests() && self.eat("[") {
                    let inner = self.members(depth + 1)?;
                    if inner.is_negated {
                        return Err(self
                            .fault("in this class, which Rust cannot read, a negated one is nested")
                            .ambiguous());
                    }
                    class.ranges.extend(inner.ranges);
                    class.named.extend(inner.named);
                    continue;
                }
            }
            let first = self.member()?;
            let last = (!self.rest.starts_with("-]") && self.eat("-"))
                .then(|| self.member())
                .transpose()?;
            match (first, last) {
                (Item::Code(first), Some(Item::Code(last))) if first <= last => {
                    class.ranges.push((first, last))
                }
                (Item::Code(_), Some(Item::Code(_))) => {
                    return Err(self.fault("a range in this class runs backwards"));
                }
                (_, Some(_)) if self.syntax == Syntax::Python => {
                    return Err(self.fault("a range in this class has a set at one end"));
                }
                (first, last) => {
                    for item in last
                        .into_iter()
                        .flat_map(|last| [last, Item::Code('-'.into())])
                        .chain([first])
                    {
                        match item {
                            Item::Code(code) => class.ranges.push((code, code)),
                            Item::Class(named) => class.named.push(named),
                        }
                    }
                }
            }
        }
        Ok(class)
    }

    /// Whether a `[` comes next, and is closed before the class around it, as in Rust and Java.
    fn nests(&self) -> bool {
        let mut brackets = self
            .rest
            .char_indices()
            .filter(|&(at, c)| "[]".contains(c) && !self.rest[..at].ends_with('\\'));
        self.rest.starts_with('[') && brackets.by_ref().take(3).map(|(_, c)| c).eq(['[', ']', ']'])
    }

    fn write_class(&mut self, Class { is_negated, mut ranges, named }: Class) {
        if self.syntax == Syntax::Python && self.flags.ignores_case {
            ranges.extend(self.python_cases(&ranges));
        }
        let is_half = |code: u32| char::from_u32(code).is_none();
        if ranges.iter().any(|range| is_half(range.0) && is_half(range.1)) {
            self.notes.guess("half of a surrogate pair is no character, so it matches nothing");
        }
        self.out.text += if is_negated { "[^" } else { "[" };
        let start = self.out.text.len();
        for (first, last) in
            ranges.into_iter().filter(|range| !(is_half(range.0) && is_half(range.1)))
        {
            let first = if is_half(first) { LOW_SURROGATES.end() + 1 } else { first };
            let last = if is_half(last) { HIGH_SURROGATES.start() - 1 } else { last };
            self.out.text += &format!("\\x{{{first:X}}}-\\x{{{last:X}}}");
        }
        named.iter().for_each(|named| self.define_class(named));
        if self.out.text.len() == start {
            self.define(NOTHING);
        }
        self.out.text.push(']');
    }

    /// The other cases that Python's rules add to Rust's. Under its flag `a`, Rust's are off.
    fn python_cases(&self, ranges: &[(u32, u32)]) -> Vec<(u32, u32)> {
        let has = |code: &u32| ranges.iter().any(|range| (range.0..=range.1).contains(code));
        let others: Vec<u32> = match self.flags.ascii {
            true => (0x41..=0x5a).chain(0x61..=0x7a).filter(has).map(|code| code ^ 0x20).collect(),
            false => CASES_OF_I.into_iter().filter(|_| CASES_OF_I.iter().any(has)).collect(),
        };
        others.into_iter().map(|code| (code, code)).collect()
    }
}
