//! Names and lists of names, as people type them.

/// What stands for a list with no members.
const NO_MEMBERS: [&str; 4] = ["∅", "Ø", "none", "None"];

/// The runs of letters and digits in a text.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|token| !token.is_empty())
}

/// The lines that are neither blank nor comments.
pub(super) fn lines(text: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    text.lines().filter(|line| has_content(line))
}

pub(super) fn has_content(line: &str) -> bool {
    !line.trim().is_empty() && !is_comment(line)
}

pub(super) fn is_comment(line: &str) -> bool {
    let line = line.trim();
    // Markdown's fence, with the name of a language or none.
    let is_fence =
        line.strip_prefix("```").is_some_and(|rest| rest.chars().all(char::is_alphabetic));
    is_fence
        || ["# ", "##", "//", "% "].iter().any(|sign| line.starts_with(sign))
        || ["#", "---", "..."].contains(&line)
}

/// The text from the first of some lines to the last.
pub(super) fn span<'a>(text: &'a str, lines: &[&'a str]) -> &'a str {
    let offset = |line: &str| line.as_ptr().addr() - text.as_ptr().addr();
    match (lines.first(), lines.last()) {
        (Some(first), Some(last)) => &text[offset(first)..offset(last) + last.len()],
        _ => &text[..0],
    }
}

/// A text without the brackets or quotes around it, if it has one of these pairs.
pub(super) fn inside<'a>(text: &'a str, pairs: &[(char, char)]) -> Option<&'a str> {
    pairs.iter().find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close))
}

pub(super) fn unquoted(name: &str) -> &str {
    inside(name, &[('"', '"'), ('\'', '\'')]).unwrap_or(name)
}

/// The parts between separators that are outside brackets and quotes, trimmed.
pub(super) fn split(text: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    let mut quote = None;
    let last_close = text.rfind(['}', ']']).unwrap_or(0);
    for (offset, c) in text.char_indices() {
        match (quote, c) {
            (Some(open), _) => quote = Some(open).filter(|&open| open != c),
            (_, '"' | '\'')
                if text[start..offset].trim().is_empty() && text[offset + 1..].contains(c) =>
            {
                quote = Some(c)
            }
            (_, '{' | '[') if offset < last_close => depth += 1,
            (_, '}' | ']') if depth > 0 => depth -= 1,
            _ if depth == 0 && is_separator(c) => {
                parts.push(text[start..offset].trim());
                start = offset + c.len_utf8();
            }
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    parts.retain(|part| !part.is_empty());
    parts
}

/// The members of `{p, q}`, `[p, q]`, `p, q`, `p q` or `- p`.
pub(super) fn members(text: &str) -> Vec<&str> {
    let text = text.trim();
    let text = inside(text, &[('{', '}'), ('[', ']')]).unwrap_or(text);
    if NO_MEMBERS.contains(&text) {
        return Vec::new();
    }
    let parts = split(text, |c| c == ',' || c == ';' || c.is_whitespace());
    parts.into_iter().map(unquoted).collect()
}
