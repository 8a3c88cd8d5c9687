//! Telling the formats apart.

use super::{Format, Rank, Sign};
use crate::document::{Fault, FormatError, Setting, quoted};
use crate::message;

/// The format whose magic number the bytes start with.
pub(crate) fn by_magic(bytes: &[u8]) -> Option<Format> {
    let passes = |sign: &Sign| matches!(sign, Sign::Magic(test) if test(bytes));
    Format::all().find(|format| format.codec().signs.iter().any(passes))
}

/// A text's first run of ASCII letters, in lower case.
pub(super) fn first_word(text: &str) -> String {
    text.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("").to_ascii_lowercase()
}

pub(super) fn starts_number(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '+')
}

/// The format of a text, from its first line that is neither blank nor a `#` comment.
pub(crate) fn by_content(text: &str) -> Result<Format, Fault> {
    let mut rest = text.trim_start();
    while rest.starts_with('#') {
        rest = rest.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
    }
    if rest.is_empty() {
        return Err(Fault::whole("the file is empty: an automaton needs at least one state"));
    }
    let passes = |rank, format: Format| {
        let passes =
            |sign: &Sign| matches!(sign, Sign::Text(own, test) if *own == rank && test(text, rest));
        format.codec().signs.iter().any(passes)
    };
    let found = Rank::ALL.into_iter().find_map(|rank| Format::all().find(|&x| passes(rank, x)));
    found.ok_or_else(|| {
        let line = quoted(rest.lines().next().unwrap_or(""));
        let fact = format!("no known format starts with {line}");
        if resembles_words(rest) {
            return Fault::at(
                rest,
                message!(
                    fact,
                    "; for a word list, give ",
                    Setting::Format.with_choice(Format::Words)
                ),
            );
        }
        Fault::at(rest, fact).showing(super::text::PLAIN_FORM)
    })
}

/// Whether nearly all of the first lines are single words.
fn resembles_words(text: &str) -> bool {
    let lines: Vec<&str> =
        text.lines().map(str::trim).filter(|line| !line.is_empty()).take(100).collect();
    let is_word = |line: &&&str| {
        line.chars().all(|c| c.is_alphanumeric() || !c.is_ascii() || "'-._".contains(c))
    };
    10 * lines.iter().filter(is_word).count() >= 8 * lines.len()
}

/// Says what to do with a binary file that is about to be read as text.
pub(crate) fn refuse_binary(bytes: &[u8]) -> Result<(), FormatError> {
    if by_magic(bytes) == Some(Format::OpenFst) {
        let advice =
            message!("this is a compiled OpenFst file, which is read without ", Setting::Format);
        return Err(FormatError::unsupported(advice));
    }
    let advice = match bytes {
        [b'H', b'F', b'S', b'T', 0, ..] => {
            "this is a compiled HFST file; print it as text with hfst-fst2txt"
        }
        _ if bytes.starts_with(b"##foma-net") => {
            "this is a file that foma saved; use foma's `write att`"
        }
        [0x5c, 0xf3, 0xb2, 0x7e, ..] | [0x5c, 0x51, 0x56, 0, ..] => {
            "this is an OpenFst archive; take its automata out with farextract"
        }
        [0x1f, 0x8b, ..] => "this file was gzipped twice; unpack it first",
        [b'P', b'K', 3, 4, ..] => {
            "this is a zip file or a workbook; unpack it, or save the sheet as CSV"
        }
        _ => return Ok(()),
    };
    Err(FormatError::unsupported(advice))
}
