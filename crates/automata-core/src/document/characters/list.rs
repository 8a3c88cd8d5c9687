//! A list of characters as a person types it.

use super::notation::take_escape;
use crate::document::{FormatError, Setting};
use crate::message;

/// Side by side with `-`, as in `+-/`, these are the letters of arithmetic and no range.
const OPERATORS: &str = "()*+,./";

/// A character, and whether a backslash made it plain.
#[derive(Clone, Copy, PartialEq)]
struct Token {
    letter: char,
    is_escaped: bool,
}

const fn bare(letter: char) -> Token {
    Token { letter, is_escaped: false }
}

fn tokens(mut text: &str) -> Result<Vec<Token>, FormatError> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(letter) = take_escape(&mut text) {
            tokens.push(Token { letter, is_escaped: true });
            continue;
        }
        if text.starts_with("\\x{") || text.starts_with("\\u{") {
            let cause = message!(Setting::Alphabet, format!(": this is no character: {text}"));
            return Err(FormatError::invalid(cause));
        }
        text = &text[first.len_utf8()..];
        match text.chars().next() {
            Some(letter @ ('\\' | '-' | ',')) if first == '\\' => {
                text = &text[1..];
                tokens.push(Token { letter, is_escaped: true });
            }
            _ => tokens.push(bare(first)),
        }
    }
    Ok(tokens)
}

/// The letters of `abc`, `a-z0-9`, `a,b,c` or `\t\n -~`.
///
/// # Errors
/// If an escape names no character.
pub fn parse_alphabet(text: &str) -> Result<Vec<char>, FormatError> {
    let mut tokens = tokens(text)?;
    let items: Vec<&[Token]> = tokens.split(|&token| token == bare(',')).collect();
    if items.len() > 1
        && items.iter().all(|item| item.len() == 1 || item.len() == 3 && item[1] == bare('-'))
    {
        tokens = items.concat();
    }
    let mut letters = Vec::new();
    let mut rest = &tokens[..];
    while let Some(first) = rest.first() {
        let is_operator = |token: &Token| !token.is_escaped && OPERATORS.contains(token.letter);
        let last = rest.get(2).filter(|last| {
            rest[1] == bare('-')
                && first.letter < last.letter
                && !(is_operator(first) && is_operator(last))
        });
        letters.extend(first.letter..=last.unwrap_or(first).letter);
        rest = &rest[if last.is_some() { 3 } else { 1 }..];
    }
    Ok(letters)
}

#[cfg(test)]
mod tests {
    #[test]
    fn lists_ranges_and_escapes() {
        for (text, expected) in [
            ("a-c0", "abc0"),
            ("a,x-z", "axyz"),
            (r"\t\n!-#", "\t\n!\"#"),
            ("+-/", "+-/"),
            (r"a\né\n", "a\né\n"),
            (r"a\-c\\", "a-c\\"),
            (r"\x{3b1}-γ", "αβγ"),
            ("-a\\", "-a\\"),
        ] {
            assert_eq!(String::from_iter(super::parse_alphabet(text).unwrap()), expected);
        }
        assert!(super::parse_alphabet(r"\x{d800}").is_err());
    }
}
