//! What a label that a person or a tool wrote stands for. Labels come here with no escapes.

use std::ops::RangeInclusive;

use foldhash::{HashMap, HashSet};

use crate::codec::Labels;
use crate::document::{Message, Note, NoteKind, Setting, quoted};
use crate::message;

/// Spellings of the empty word, in lower case.
const EPSILONS: [&str; 11] =
    ["ε", "ϵ", "ɛ", "𝜀", "𝜖", "λ", "eps", "epsilon", "<eps>", "<epsilon>", "@0@"];

pub(crate) fn is_epsilon(label: &str) -> bool {
    let tex = label.trim_matches('$');
    label.len() < 16
        && (EPSILONS.contains(&&*label.to_lowercase())
            || ["\\epsilon", "\\varepsilon", "\\lambda"].contains(&tex))
}

pub(crate) fn epsilon_note(label: &str) -> Note {
    let whole = Setting::Labels.with_choice(Labels::Whole);
    let message =
        message!(format!("{label} was read as the empty word; "), whole, " keeps it as a letter");
    Note::new(NoteKind::Guess, message)
}

pub(crate) fn range_note() -> Note {
    let whole = Setting::Labels.with_choice(Labels::Whole);
    let message = message!(
        "a label such as a-c or [0-9] was read as a range; ",
        whole,
        " keeps it as one letter"
    );
    Note::new(NoteKind::Guess, message)
}

/// The ranges of `a-c`, `0..9` or `[a-z0-9_]`. Bare ends must be of one sort, unless `any_ends`.
pub(crate) fn ranges(label: &str, any_ends: bool) -> Option<Vec<RangeInclusive<char>>> {
    let sort = |c: char| (c.is_ascii_digit(), c.is_lowercase(), c.is_uppercase());
    let is_range = |first: char, last: char| {
        first < last && (any_ends || first.is_alphanumeric() && sort(first) == sort(last))
    };
    let characters: Vec<char> = label.chars().collect();
    let mut rest = match characters[..] {
        [first, '-' | '–', last] | [first, '.', '.', last] | [first, ' ', '-' | '–', ' ', last] =>
        {
            return is_range(first, last).then(|| vec![first..=last]);
        }
        ['[', ref inside @ .., ']'] if inside.first() != Some(&'^') => inside,
        _ => return None,
    };
    let mut ranges = Vec::new();
    while let Some(&first) = rest.first() {
        let (last, len) = match rest {
            [_, '-', last, ..] | [_, '.', '.', last, ..] if first < *last => {
                (*last, 3 + usize::from(rest[1] == '.'))
            }
            _ => (first, 1),
        };
        // In `[a-z, 0-9]` these only separate.
        if first != last || !", ".contains(first) {
            ranges.push(first..=last);
        }
        rest = &rest[len..];
    }
    let is_plain = |range: &RangeInclusive<char>| {
        range.start() == range.end()
            || is_range(*range.start(), *range.end())
            || !range.start().is_alphanumeric()
            || !range.end().is_alphanumeric()
    };
    // A word with a hyphen, such as `[log-on]`, has several letters beside its one range.
    let loose = ranges
        .iter()
        .filter(|range| range.start() == range.end() && range.start().is_alphanumeric())
        .count();
    (ranges.iter().any(|range| range.start() < range.end())
        && ranges.iter().all(is_plain)
        && loose < 3)
        .then_some(ranges)
}

/// The bytes of one of ragel's labels, such as `'a'..'c', SP, 10`.
pub(crate) fn ragel_ranges(label: &str) -> Result<Vec<RangeInclusive<i32>>, Message> {
    fn key(text: &str) -> Option<(i32, &str)> {
        if let Some(rest) = text.strip_prefix("SP") {
            return Some((32, rest));
        }
        match text.as_bytes() {
            [b'\'', b'\\', c @ (b'a' | b'b' | b't' | b'n' | b'v' | b'f' | b'r'), b'\'', ..] => {
                Some((7 + "abtnvfr".find(char::from(*c))? as i32, &text[4..]))
            }
            [b'\'', c, b'\'', ..] => Some(((*c).into(), &text[3..])),
            _ => {
                let len = text
                    .char_indices()
                    .find(|&(i, c)| !c.is_ascii_digit() && (i, c) != (0, '-'))
                    .map_or(text.len(), |(i, _)| i);
                Some((text[..len].parse().ok()?, &text[len..]))
            }
        }
    }
    let refusal = || {
        let what = match label {
            _ if label.starts_with("DEF") => "DEF, a negated class",
            _ if label.contains(" / ") => "an action",
            _ => "a condition",
        };
        message!(
            format!("ragel's label {} has {what}, which cannot be read; ", quoted(label)),
            Setting::Labels.with_choice(Labels::Whole),
            " makes each label one letter"
        )
    };
    let mut ranges = Vec::new();
    let mut rest = label;
    loop {
        let (first, after) = key(rest).ok_or_else(refusal)?;
        let (last, after) =
            after.strip_prefix("..").map_or(Some((first, after)), key).ok_or_else(refusal)?;
        ranges.push(first..=last);
        if after.is_empty() {
            return Ok(ranges);
        }
        rest = after.strip_prefix(", ").ok_or_else(refusal)?;
    }
}

/// The input, output and weight of `a`, `a:b` or `a:b/0.5`, as fstdraw and pyfoma write them.
pub(crate) fn transducer_parts(label: &str) -> [&str; 3] {
    let (pair, weight) = weighted(label);
    let colon = pair.char_indices().skip(1).find(|&(i, c)| c == ':' && i + 1 < pair.len());
    let (input, output) = colon.map_or((pair, pair), |(i, _)| (&pair[..i], &pair[i + 1..]));
    [input, output, weight]
}

/// A label without its `/weight`, and that weight.
pub(crate) fn weighted(label: &str) -> (&str, &str) {
    let is_weight =
        |weight: &str| weight == "Infinity" || weight.parse::<f64>().is_ok_and(f64::is_finite);
    label
        .rsplit_once('/')
        .filter(|(rest, weight)| !rest.is_empty() && is_weight(weight))
        .unwrap_or((label, "0"))
}

/// A label that is no list of letters, and why.
pub(crate) struct Objection {
    /// Its position among the labels.
    pub(crate) index: usize,
    pub(crate) cause: Message,
}

/// Looks at all labels together, and at the source of each use of one, for what no finite alphabet can stand for.
pub(crate) fn objection<'a>(
    labels: &[String],
    uses: impl Iterator<Item = (u32, &'a str)>,
) -> Option<Objection> {
    let texts: HashSet<&str> = labels.iter().map(String::as_str).collect();
    let find = |test: &dyn Fn(&str) -> bool, what: &str| {
        let index = labels.iter().position(|label| test(label))?;
        let cause = message!(
            format!("the label {} is {what}, which cannot be read; ", quoted(&labels[index])),
            Setting::Labels.with_choice(Labels::Whole),
            " makes each label one letter"
        );
        Some(Objection { index, cause })
    };
    let is_track_text = |text: &&str| text.chars().all(|c| "01X, \n".contains(c));
    let are_tracks = texts.iter().all(is_track_text);
    // In an I/O automaton, `!a` sends and `?a` receives.
    let sends = texts.iter().any(|text| text.starts_with('?'));
    let is_formula = |text: &str| {
        let negated = if sends { None } else { text.strip_prefix(['~', '!']).map(str::trim_start) };
        let joins = [" & ", "&&", "||", "∧", "∨", "&!", "&~"]
            .iter()
            .any(|sign| text.contains(sign) && text != sign.trim());
        joins
            || text.contains('¬') && text != "¬"
            || negated.is_some_and(|atom| {
                !atom.is_empty()
                    && (texts.contains(atom) || texts.contains("true") || atom.starts_with('('))
            })
    };
    let is_negated = |text: &str| {
        let rest = text.strip_prefix(['Σ', '∑']).unwrap_or("").trim_start();
        text.starts_with("[^") && text.ends_with(']') && text.len() > 3
            || rest.starts_with(['-', '\\', '∖', '−', '{'])
            || text.starts_with('≠') && text != "≠"
    };
    find(
        &|text| are_tracks && text.contains('X') && text.contains('\n'),
        "a column of tracks, as MONA draws them",
    )
    .or_else(|| {
        are_probabilities(uses)
            .then(|| find(&|_| true, "a probability, as in a Markov chain or an MDP"))?
    })
    .or_else(|| find(&is_negated, "a negated class"))
    .or_else(|| find(&is_formula, "a Boolean formula"))
}

/// Whether all labels end in numbers from 0 to 1, and each state's add up to a whole number.
fn are_probabilities<'a>(labels: impl Iterator<Item = (u32, &'a str)>) -> bool {
    let mut sums = HashMap::<u32, f64>::default();
    let mut has_fraction = false;
    for (source, text) in labels {
        let last = text
            .trim_end_matches([')', ']'])
            .rsplit([':', ' ', '(', '[', ',', '=', '\n'])
            .next()
            .unwrap_or(text);
        let Some(number) = last.parse().ok().filter(|number| (0.0..=1.0).contains(number)) else {
            return false;
        };
        has_fraction |= last.contains('.');
        *sums.entry(source).or_default() += number;
    }
    has_fraction && sums.values().all(|sum| *sum > 0.5 && (sum - sum.round()).abs() < 0.03)
}

/// Whether a label is a word for "any other letter", which is kept as a letter of its own.
pub(crate) fn is_wildcard(label: &str) -> bool {
    ["σ", "∑", "else", "other", "otherwise", "any", "default"].contains(&&*label.to_lowercase())
        && label != "σ"
}

/// Whether a node's text is only a name for it: its id, or `q1` or `1` on the node `s1`.
pub(crate) fn is_own_name(text: &str, id: &str) -> bool {
    fn parts(name: &str) -> (&str, &str) {
        name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
    }
    let (stem, number) = parts(text);
    let (_, own_number) = parts(id);
    let is_usual =
        ["q", "s", "state"].contains(&stem.trim_end_matches(['_', ' ']).to_lowercase().as_str());
    text == id || !number.is_empty() && (is_usual || stem.is_empty() && number == own_number)
}
