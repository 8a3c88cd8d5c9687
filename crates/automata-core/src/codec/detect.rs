//! Telling the formats apart.

use super::{Format, Rank, Sign};
use crate::document::{FormatError, Setting};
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

/// A text from its first line that is neither blank nor a `#` comment.
pub(crate) fn without_preamble(text: &str) -> &str {
    let mut rest = text.trim_start();
    while rest.starts_with('#') {
        rest = rest.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
    }
    rest
}

fn has_sign(format: Format, rank: Rank, text: &str) -> bool {
    format.codec().signs.iter().any(|sign| match sign {
        Sign::Text(own, test) if *own == rank => test(text, without_preamble(text)),
        _ => false,
    })
}

pub(crate) fn has_signs(format: Format, text: &str) -> bool {
    Rank::ALL.into_iter().any(|rank| has_sign(format, rank, text))
}

/// The format of a text: that with the sign of the lowest rank.
pub(crate) fn by_content(text: &str) -> Option<Format> {
    if without_preamble(text).is_empty() {
        return None;
    }
    Rank::ALL
        .into_iter()
        .find_map(|rank| Format::all().find(|&format| has_sign(format, rank, text)))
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
