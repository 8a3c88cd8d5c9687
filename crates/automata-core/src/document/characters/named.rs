//! The sets that have names, such as `\d` and `\p{Greek}`. Without the `regex` feature there are none.

use std::sync::OnceLock;

use super::CharSet;

const CATEGORIES: [&str; 27] = [
    "L", "Lu", "Ll", "Lo", "Lt", "Lm", "M", "Mn", "N", "Nl", "No", "P", "Pc", "Pd", "Ps", "Pe",
    "Po", "S", "Sc", "Sm", "So", "Z", "Zs", "C", "Cc", "Cf", "Nd",
];
const SCRIPTS: [&str; 12] = [
    "Latin",
    "Greek",
    "Cyrillic",
    "Han",
    "Hiragana",
    "Katakana",
    "Hangul",
    "Arabic",
    "Hebrew",
    "Thai",
    "Devanagari",
    "Armenian",
];

/// Each name with its set.
pub(super) type Names = Vec<(String, CharSet)>;

/// The set of a class in Rust's syntax.
#[cfg(feature = "patterns")]
pub(crate) fn look_up(class: &str) -> Option<CharSet> {
    use regex_syntax::hir::{Class, HirKind};
    match regex_syntax::parse(class).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            Some(CharSet::of_ranges(class.iter().map(|x| (x.start(), x.end()))))
        }
        HirKind::Literal(literal) => Some(str::from_utf8(&literal.0).ok()?.chars().collect()),
        _ => None,
    }
}

#[cfg(not(feature = "patterns"))]
pub(super) fn look_up(_: &str) -> Option<CharSet> {
    None
}

/// `\d`, `\w` and `\s` as these classes define them, and the properties if `script` says how
/// a script's name starts. Each is there with its complement.
fn names(definitions: [&str; 3], script: Option<&str>) -> Names {
    let short = [('d', 'D'), ('w', 'W'), ('s', 'S')].into_iter().zip(definitions);
    let short = short.map(|((name, opposite), class)| {
        ([format!("\\{name}"), format!("\\{opposite}")], class.to_owned())
    });
    let properties = script.into_iter().flat_map(|start| {
        let all = CATEGORIES
            .map(String::from)
            .into_iter()
            .chain(SCRIPTS.map(|name| format!("{start}{name}")));
        all.map(|name| {
            ([format!("\\p{{{name}}}"), format!("\\P{{{name}}}")], format!("\\p{{{name}}}"))
        })
    });
    let both = |([name, opposite], class): ([String; 2], String)| {
        look_up(&class).map(|set| [(name, set.clone()), (opposite, set.complement())])
    };
    short.chain(properties).filter_map(both).flatten().collect()
}

pub(super) fn rust() -> &'static Names {
    static NAMES: OnceLock<Names> = OnceLock::new();
    NAMES.get_or_init(|| names([r"\d", r"\w", r"\s"], Some("")))
}

pub(super) fn ecmascript() -> &'static Names {
    static NAMES: OnceLock<Names> = OnceLock::new();
    NAMES.get_or_init(|| names(ECMASCRIPT_CLASSES, Some("sc=")))
}

pub(super) fn python() -> &'static Names {
    static NAMES: OnceLock<Names> = OnceLock::new();
    NAMES.get_or_init(|| names(PYTHON_CLASSES, None))
}

/// What `\d`, `\w` and `\s` are in each dialect, in Rust's syntax.
pub(crate) const ECMASCRIPT_CLASSES: [&str; 3] = ["[0-9]", "[0-9A-Za-z_]", r"[\t-\r\p{Z}\x{FEFF}]"];

pub(crate) const PYTHON_CLASSES: [&str; 3] = [r"\d", r"[\p{L}\p{N}_]", r"[\s\x1C-\x1F]"];
