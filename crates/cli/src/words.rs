//! Names and counts, as a person reads them.

use moore::format::Format;

/// A name, in quotes if it could be taken for several or for none, or would disturb a terminal.
pub(crate) fn name(text: &str) -> String {
    let unclear = text.is_empty()
        || text == "ε"
        || text.contains(|c: char| c.is_whitespace() || c.is_control() || c == '"');
    if unclear { format!("{text:?}") } else { text.to_owned() }
}

/// A number with its noun, such as `1 state` or `2 rounds`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Some formats' names, as in `att, dot or mata`.
pub(crate) fn formats(wanted: fn(Format) -> bool) -> String {
    let names: Vec<String> =
        Format::all().filter(|&format| wanted(format)).map(|format| format.to_string()).collect();
    names
        .split_last()
        .map_or(String::new(), |(last, others)| format!("{} or {last}", others.join(", ")))
}
