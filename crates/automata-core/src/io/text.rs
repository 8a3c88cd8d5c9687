//! From bytes to text, however it was saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::document::{FormatError, Notes, Setting, quoted};
use crate::message;

/// The text without a byte-order mark, in which every line ends with LF or CRLF.
pub(super) fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
    notes: &mut Notes,
) -> Result<Cow<'a, str>, FormatError> {
    let (marked, bytes) = Encoding::for_bom(bytes)
        .map_or((None, bytes), |(encoding, len)| (Some(encoding), &bytes[len..]));
    let asked = label.map(|label| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| FormatError::invalid(format!("unknown encoding {}", quoted(label))))
    });
    let text = match marked.or(asked.transpose()?).or_else(|| unmarked_utf16(bytes)) {
        Some(encoding) => strictly(encoding, bytes)?,
        None => match std::str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => strictly(legacy_encoding(bytes, notes), bytes)?,
        },
    };
    if let Some(offset) = memchr::memchr(0, text.as_bytes()) {
        let message = "found a zero byte: this is a damaged or binary file, or UTF-32, which must \
                       be saved as UTF-8";
        return Err(FormatError::after(&text.as_bytes()[..offset], message));
    }
    Ok(if text.contains('\n') { text } else { Cow::Owned(text.replace('\r', "\n")) })
}

/// Every format starts with ASCII, whose UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(256)];
    let zeros =
        |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if even > 2 * odd && 16 * even >= start.len() => Some(UTF_16BE),
        (even, odd) if odd > 2 * even && 16 * odd >= start.len() => Some(UTF_16LE),
        _ => None,
    }
}

/// The encoding of bytes that are not UTF-8.
fn legacy_encoding(bytes: &[u8], notes: &mut Notes) -> &'static Encoding {
    if let Some(declared) =
        xml_encoding(bytes).filter(|encoding| *encoding != UTF_8 && encoding.is_ascii_compatible())
    {
        return declared;
    }
    // A code page seldom spells valid UTF-8 by chance. If much of the text is, it is damaged or
    // mixed UTF-8, and reading it all as a code page would silently change those names.
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (
            valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
            invalid + chunk.invalid().len().min(1),
        )
    });
    if 2 * valid >= invalid {
        return UTF_8;
    }
    notes.guess(message!(
        "the file is not UTF-8, so it was read as Windows-1252; ",
        Setting::Encoding,
        " names another"
    ));
    WINDOWS_1252
}

fn xml_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes
        .utf8_chunks()
        .next()?
        .valid()
        .trim_start()
        .strip_prefix("<?xml")?
        .split("?>")
        .next()?;
    Encoding::for_label(declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.as_bytes())
}

fn strictly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Result<Cow<'a, str>, FormatError> {
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if damaged && let Some(offset) = text.find(char::REPLACEMENT_CHARACTER) {
        let fact = format!("this is not valid {}; name the encoding with ", encoding.name());
        let before = &text.as_bytes()[..offset];
        return Err(FormatError::after(before, message!(fact, Setting::Encoding)));
    }
    Ok(text)
}
