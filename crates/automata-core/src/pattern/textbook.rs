//! Patterns as courses and JFLAP write them.

use super::expression::{Expression, Parts};
use super::{Pattern, Settings, Spelled, fault_at};
use crate::document::{CharSet, Fault, MAX_DEPTH, Notes};

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Letter(char),
    Any,
    EmptyWord,
    EmptyLanguage,
    Or,
    Then,
    Repeat { least: u32, most: Option<u32> },
    Open,
    Close,
}

const STAR: Token = Token::Repeat { least: 0, most: None };
const PLUS: Token = Token::Repeat { least: 1, most: None };

/// Each token with its offset.
fn tokens(
    text: &str,
    settings: Settings<'_>,
    spelled: &mut Spelled,
) -> Result<Vec<(usize, Token)>, Fault> {
    let mut tokens = Vec::new();
    let mut characters = text.char_indices();
    let is_jflap = settings.is_jflap;
    while let Some((offset, c)) = characters.next() {
        let starts_here = |label: &&String| !label.is_empty() && text[offset..].starts_with(*label);
        if let Some(label) = settings.epsilon.iter().find(starts_here) {
            for _ in label.chars().skip(1) {
                characters.next();
            }
            spelled.epsilons.push(label.clone());
            tokens.push((offset, Token::EmptyWord));
            continue;
        }
        let mut next = || characters.next().map(|(_, c)| c);
        let token = match c {
            '+' => Token::Or,
            '*' => STAR,
            '(' => Token::Open,
            ')' => Token::Close,
            'ε' | 'λ' => Token::EmptyWord,
            '∅' | 'ø' | 'Ø' => Token::EmptyLanguage,
            '!' if is_jflap => Token::EmptyWord,
            _ if is_jflap => Token::Letter(c),
            _ if c.is_whitespace() => continue,
            '|' | '∪' | '⋃' => Token::Or,
            'ϕ' => Token::EmptyLanguage,
            '∗' => STAR,
            '⁺' => PLUS,
            '?' => Token::Repeat { least: 0, most: Some(1) },
            '.' | '·' | '⋅' | '∘' => Token::Then,
            'ϵ' | 'ɛ' | 'Λ' => Token::EmptyWord,
            'Σ' => Token::Any,
            '^' => match next() {
                Some('*') => STAR,
                Some('+') => PLUS,
                _ => return Err(fault_at(text, offset, "expected * or + after ^")),
            },
            '\\' => match next() {
                Some(sign) if !sign.is_ascii_alphanumeric() => Token::Letter(sign),
                _ => return Err(fault_at(text, offset, "expected a sign after the backslash")),
            },
            '[' | ']' | '{' | '}' => {
                let cause = format!("the textbook syntax has no {c}; write \\{c} for that letter");
                return Err(fault_at(text, offset, cause));
            }
            _ => Token::Letter(c),
        };
        tokens.push((offset, token));
    }
    Ok(tokens)
}

pub(super) fn parse(
    text: &str,
    settings: Settings<'_>,
    notes: &mut Notes,
) -> Result<Pattern, Fault> {
    let mut spelled = Spelled::default();
    let tokens = tokens(text, settings, &mut spelled)?;
    let mut parser = Parser { text, rest: &tokens, parts: Parts::default() };
    let expression =
        if tokens.is_empty() { Expression::Sequence(Vec::new()) } else { parser.choice(0)? };
    if !parser.rest.is_empty() {
        return Err(parser.fault("this ) closes nothing"));
    }
    let literals = tokens
        .iter()
        .filter_map(|&(_, token)| if let Token::Letter(c) = token { Some(c) } else { None });
    spelled.literals = literals.collect();
    spelled.is_open = tokens.iter().any(|token| token.1 == Token::Any);
    let starts = |word: &str| {
        tokens
            .iter()
            .any(|&(at, token)| matches!(token, Token::Letter(_)) && text[at..].starts_with(word))
    };
    for (word, meaning) in [
        ("U", "a choice, write ∪ or +"),
        ("eps", "the empty word, write ε"),
        ("φ", "the empty language, write ∅"),
        ("Φ", "the empty language, write ∅"),
    ] {
        if !settings.is_jflap && starts(word) {
            let what = if word == "eps" { "three letters" } else { "a letter" };
            notes.guess(format!("{word} was read as {what}; if it means {meaning}"));
        }
    }
    Ok(Pattern { expression, parts: parser.parts, spelled })
}

struct Parser<'a> {
    parts: Parts,
    text: &'a str,
    rest: &'a [(usize, Token)],
}

impl Parser<'_> {
    fn peek(&self) -> Option<Token> {
        self.rest.first().map(|token| token.1)
    }

    fn eat(&mut self, token: Token) -> bool {
        self.peek() == Some(token) && self.rest.split_off_first().is_some()
    }

    fn fault(&self, cause: &str) -> Fault {
        fault_at(self.text, self.rest.first().map_or(self.text.len(), |token| token.0), cause)
    }

    fn choice(&mut self, depth: usize) -> Result<Expression, Fault> {
        if depth > MAX_DEPTH {
            return Err(self
                .fault(&format!("brackets nest past the limit of {MAX_DEPTH}"))
                .limit());
        }
        let mut choices = Vec::new();
        while choices.is_empty() || self.eat(Token::Or) {
            let mut parts = vec![self.repetition(depth)?];
            while self.eat(Token::Then)
                || !matches!(self.peek(), None | Some(Token::Or | Token::Close))
            {
                parts.push(self.repetition(depth)?);
            }
            choices.push(Expression::Sequence(parts));
        }
        Ok(Expression::Choice(choices))
    }

    fn repetition(&mut self, depth: usize) -> Result<Expression, Fault> {
        let mut body = match self.peek() {
            Some(Token::Letter(c)) => self.parts.letter(c),
            Some(Token::Any) => Expression::Class(self.parts.set(CharSet::all())),
            Some(Token::EmptyWord) => Expression::Sequence(Vec::new()),
            Some(Token::EmptyLanguage) => Expression::Choice(Vec::new()),
            Some(Token::Open) => {
                self.eat(Token::Open);
                let inside = self.choice(depth + 1)?;
                self.peek().ok_or_else(|| self.fault("expected )"))?;
                inside
            }
            _ => return Err(self.fault("expected a letter, ε, ∅ or (")),
        };
        self.rest = &self.rest[1..];
        // Signs in a row make one repetition, so that they add no depth.
        let mut bounds = None;
        while let Some(token @ Token::Repeat { least, most }) = self.peek() {
            self.eat(token);
            bounds = Some(bounds.map_or((least, most), |(fewest, limit): (u32, Option<u32>)| {
                (fewest.min(least), limit.and(most))
            }));
        }
        if let Some((least, most)) = bounds {
            body = Expression::Repeat { body: Box::new(body), least, most };
        }
        Ok(body)
    }
}
