//! Sets of characters as classes, such as `\d` and `[^"\\]`.

use super::named::{self, Names};
use super::{CharSet, Fault};

/// A set of at most this many ranges is spelled out, which spares loading the names.
const FEW_RANGES: usize = 3;

/// A set is written as a larger one less some characters only if those have at most this many ranges.
const MOST_EXCEPTIONS: usize = 24;

/// How one dialect writes sets.
pub(crate) struct Notation {
    names: fn() -> &'static Names,
    /// Whether `[A--B]` is a difference.
    subtracts: bool,
    /// The escape of a character beyond U+00FF.
    code: fn(u32) -> String,
}

impl Notation {
    pub(crate) const RUST: Self =
        Self { names: named::rust, subtracts: true, code: |code| format!("\\x{{{code:X}}}") };
    pub(crate) const ECMASCRIPT: Self = Self {
        names: named::ecmascript,
        subtracts: false,
        code: |code| {
            if code > 0xffff { format!("\\u{{{code:X}}}") } else { format!("\\u{code:04X}") }
        },
    };
    pub(crate) const PYTHON: Self = Self {
        names: named::python,
        subtracts: false,
        code: |code| {
            if code > 0xffff { format!("\\U{code:08X}") } else { format!("\\u{code:04X}") }
        },
    };

    /// A character, with a backslash if it is one of the `special` ones, and as a code if it is hard to see.
    pub(crate) fn character(&self, c: char, special: &str) -> String {
        match c {
            '\t' | '\n' | '\r' => c.escape_default().collect(),
            _ if special.contains(c) => format!("\\{c}"),
            ' '..='~' => c.into(),
            _ if c.is_alphanumeric() && c.escape_debug().len() == 1 => c.into(),
            ..='\u{ff}' => format!("\\x{:02X}", u32::from(c)),
            _ => (self.code)(c.into()),
        }
    }

    /// The shortest class that is found for a set.
    pub(crate) fn class(&self, set: &CharSet) -> String {
        let opposite = set.complement();
        if set.is_empty() || opposite.is_empty() {
            let has_names = !(self.names)().is_empty();
            let all = if has_names { r"\s\S".to_owned() } else { self.items(&CharSet::all()) };
            return format!("[{}{all}]", if set.is_empty() { "^" } else { "" });
        }
        let mut forms =
            vec![format!("[{}]", self.items(set)), format!("[^{}]", self.items(&opposite))];
        if set.ranges().len() > FEW_RANGES {
            if let Some((name, _)) = (self.names)().iter().find(|named| named.1 == *set) {
                return name.clone();
            }
            let larger = |side: &CharSet| {
                let wider = side.or(&CharSet::of_ranges([('\0', '\u{17f}')]));
                let (names, covered) = self.cover(side, &wider);
                let exceptions = covered.without(side);
                let fits = (1..=MOST_EXCEPTIONS).contains(&exceptions.ranges().len());
                fits.then(|| {
                    format!(
                        "{names}{}--[{}]]",
                        self.rest(side, &covered),
                        self.rest(&exceptions, &CharSet::default())
                    )
                })
            };
            if self.subtracts {
                forms.extend(larger(set).map(|inside| format!("[{inside}")));
                forms.extend(larger(&opposite).map(|inside| format!("[^{inside}")));
            }
        }
        forms.into_iter().min_by_key(|form| form.chars().count()).unwrap_or_default()
    }

    fn items(&self, set: &CharSet) -> String {
        let (names, covered) = self.cover(set, set);
        names + &self.rest(set, &covered)
    }

    /// Names of sets within `bound` that leave few of the set's ranges, and all that they cover.
    fn cover(&self, set: &CharSet, bound: &CharSet) -> (String, CharSet) {
        let mut text = String::new();
        let mut covered = CharSet::default();
        if set.ranges().len() <= FEW_RANGES {
            return (text, covered);
        }
        let mut fitting: Vec<_> = (self.names)()
            .iter()
            .filter(|named| named.1.is_within(bound))
            .map(|named| (named, usize::MAX))
            .collect();
        let mut left = set.clone();
        // Names that are added one by one may first leave more ranges, so the one that covers most is taken.
        while left.ranges().len() > 1 {
            // A gain only falls, so one that was below the best so far needs no new count.
            let mut best = None;
            let mut most = 2;
            for (named, gain) in &mut fitting {
                if *gain > most && named.1.len() > most {
                    *gain = left.and(&named.1).len();
                    if *gain > most {
                        best = Some(*named);
                        most = *gain;
                    }
                }
            }
            let Some((name, members)) = best else { break };
            text += name;
            covered = covered.or(members);
            left = left.without(members);
        }
        let is_shorter =
            text.len() + self.rest(set, &covered).len() < self.rest(set, &CharSet::default()).len();
        if is_shorter { (text, covered) } else { Default::default() }
    }

    /// Ranges for what is not covered. One may run across covered members.
    fn rest(&self, set: &CharSet, covered: &CharSet) -> String {
        // Braces and bars are escaped for the sake of tables.
        let spell = |c: char| self.character(c, r"\[]^-{}|");
        let left = set.without(covered);
        let mut text = String::new();
        let mut left = left.ranges().peekable();
        for (_, end) in set.ranges() {
            let mut own = std::iter::from_fn(|| left.next_if(|range| range.1 <= end));
            let Some((first, last)) = own.next() else { continue };
            let last = own.last().map_or(last, |range| range.1);
            text += &match (first..=last).take(3).count() {
                1 => spell(first),
                2 => spell(first) + &spell(last),
                _ => format!("{}-{}", spell(first), spell(last)),
            };
        }
        text
    }

    /// Writes a set as a class, in a form that [`parse_class`] cannot take for a name.
    pub(crate) fn unmistakable(set: &CharSet) -> String {
        let class = Self::RUST.class(set);
        match set.characters().next() {
            Some(first) if !resembles_class(&class) => format!("[{first}-{}", &class[1..]),
            _ => class,
        }
    }
}

/// `[0,1]` and `[log-on]` are names. A class has a negation, an escape or a range.
fn resembles_class(text: &str) -> bool {
    let is_name = |rest: &str| {
        matches!(rest, "d" | "D" | "w" | "W" | "s" | "S")
            || rest.starts_with(['p', 'P']) && rest[1..].starts_with('{')
    };
    let has_range = |inside: &str| {
        let characters: Vec<char> = inside.chars().collect();
        let ranges = || characters.windows(3).filter(|three| three[1] == '-');
        // Unless its members are in order, as we write them, more than a few make it a word.
        let members = || characters.iter().filter(|&&c| c != '-');
        let loose =
            members().filter(|c| c.is_alphanumeric()).count().saturating_sub(2 * ranges().count());
        ranges().count() > 0
            && ranges().all(|three| three[0] <= three[2])
            && (loose < 3 || members().is_sorted())
    };
    let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    text.strip_prefix('\\').is_some_and(is_name)
        || inside.is_some_and(|inside| {
            inside.len() > 1 && inside.starts_with('^')
                || inside.contains('\\')
                || has_range(inside)
        })
}

/// The set of a label, or `None` if the label is a name.
pub(crate) fn parse_class(text: &str) -> Option<Result<CharSet, Fault>> {
    if !resembles_class(text) {
        return None;
    }
    let mut rest = text;
    if let Some(set) = item(&mut rest, 0)
        && rest.is_empty()
    {
        return Some(Ok(set));
    }
    let needs =
        if cfg!(feature = "patterns") { "" } else { "; named sets need the `regex` feature" };
    let text = crate::document::quoted(text);
    Some(Err(Fault::whole(format!("{text} is not a class of characters that can be read{needs}"))))
}

/// A bracket, a named set, a range or a character.
fn item(rest: &mut &str, depth: usize) -> Option<CharSet> {
    fn eat(rest: &mut &str, start: &str) -> bool {
        rest.strip_prefix(start).map(|after| *rest = after).is_some()
    }
    let character = |rest: &mut &str| {
        take_escape(rest).or_else(|| {
            eat(rest, "\\");
            rest.chars().next().inspect(|c| *rest = &rest[c.len_utf8()..])
        })
    };
    if depth < 2 && eat(rest, "[") {
        let is_negated = eat(rest, "^");
        let mut set = CharSet::default();
        while !eat(rest, "]") {
            set = if eat(rest, "--") {
                set.without(&item(rest, depth + 1)?)
            } else {
                set.or(&item(rest, 2)?)
            };
        }
        return Some(if is_negated { set.complement() } else { set });
    }
    let name_len = match rest.as_bytes() {
        [b'\\', b'p' | b'P', b'{', ..] => rest.find('}')? + 1,
        [b'\\', b'd' | b'D' | b'w' | b'W' | b's' | b'S', ..] => 2,
        _ => {
            let first = character(rest)?;
            let is_range = !rest.starts_with("--") && !rest.starts_with("-]") && eat(rest, "-");
            let last =
                if is_range { character(rest).filter(|&last| last >= first)? } else { first };
            return Some(CharSet::of_ranges([(first, last)]));
        }
    };
    let name;
    (name, *rest) = rest.split_at(name_len);
    named::look_up(name)
}

/// Takes `\n`, `\x41`, `\u00e9`, `\x{1F600}` and their like from the start of a text.
pub(super) fn take_escape(rest: &mut &str) -> Option<char> {
    let mut characters = rest.strip_prefix('\\')?.chars();
    let sort = characters.next()?;
    let after = characters.as_str();
    let (c, after) = match ("atnvfr".find(sort), sort) {
        (Some(index), _) => (['\x07', '\t', '\n', '\x0b', '\x0c', '\r'][index], after),
        (_, 'x' | 'u' | 'U') => {
            let fixed = || after.split_at_checked(2 << "xuU".find(sort)?);
            let (digits, after) =
                after.strip_prefix('{').map_or_else(fixed, |inside| inside.split_once('}'))?;
            (char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after)
        }
        _ => return None,
    };
    *rest = after;
    Some(c)
}
