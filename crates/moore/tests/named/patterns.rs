//! Regular expressions against the `regex-automata` crate.

use moore::NamedAutomaton;
use moore::format::{ReadOptions, Syntax};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use regex_automata::meta::Regex;

use crate::{accepts, words};

const LETTERS: &str = "aB1é";

fn patterns(leaves: &'static [&str], repeats: &'static [&str]) -> impl Strategy<Value = String> {
    prop::sample::select(leaves).prop_map(String::from).prop_recursive(4, 14, 2, move |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(x, y)| format!("{x}{y}")),
            (inner.clone(), inner.clone()).prop_map(|(x, y)| format!("({x}|{y})")),
            (inner, prop::sample::select(repeats)).prop_map(|(x, repeat)| format!("({x}){repeat}")),
        ]
    })
}

fn check(ours: &NamedAutomaton, pattern: &str) {
    let theirs = Regex::new(&format!("^(?:{pattern})$")).unwrap();
    let minimal = ours.minimize().unwrap();
    for word in words(LETTERS, 4) {
        assert_eq!(
            [accepts(ours, &word), accepts(&minimal, &word)],
            [theirs.is_match(&word); 2],
            "{pattern} on {word:?}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1956), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_standard_syntax(pattern in patterns(
        &["a", "B", "1", "é", "", ".", "[^a]", "[a-z]", "[0-9B]", r"\w", r"\d", r"\D", "(?i:b)", "(?i:[^A])", r"\p{Lu}", "[a-z&&[^a]]", "[[:alpha:]]"],
        &["*", "+", "?", "*?", "{0}", "{2}", "{1,3}", "{2,}"],
    )) {
        check(&NamedAutomaton::from_regex_with(&pattern, &ReadOptions::new().alphabet(LETTERS.chars())).unwrap(), &pattern);
    }

    #[test]
    fn the_textbook_syntax(pattern in patterns(&["a", "B", "1", "ε", "∅"], &["*"])) {
        let ours = NamedAutomaton::from_regex_with(&pattern.replace('|', "+"), &ReadOptions::new().syntax(Syntax::Textbook));
        check(&ours.unwrap(), &pattern.replace('ε', "(?:)").replace('∅', r"[^\s\S]"));
    }
}

#[test]
fn what_is_not_regular_or_too_large_is_refused() {
    for (pattern, cause) in [
        ("a(?>b)", "atomic"),
        (r"(a)\1", "reference"),
        ("((a{999}){999}){999}", "limit"),
        ("a(b", "character 2"),
    ] {
        let error = NamedAutomaton::from_regex(pattern).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(
        NamedAutomaton::from_regex("(a+b)*abb").unwrap().notes()[0].contains("Syntax::Textbook")
    );
    let textbook = ReadOptions::new().syntax(Syntax::Textbook);
    let note = |pattern: &str, options: &ReadOptions| {
        NamedAutomaton::from_regex_with(pattern, options).unwrap().notes().concat()
    };
    assert!(note("aUb", &textbook).contains('∪') && note("a+eps", &textbook).contains('ε'));
    assert!(note("/a+/i", &ReadOptions::new()).contains("slashes"));
    assert!(note("ab", &ReadOptions::new().epsilon("λ")).contains("no effect"));
}

#[test]
fn other_spellings_mean_the_same() {
    let standard = ReadOptions::new;
    for (options, pattern, plain) in [
        (standard(), r"[\w-.]a{x}\Z", r"[\w.\-]a\{x\}"),
        (
            standard(),
            r"\uD83D\uDE00|[\uD800\uDC00-\uD800\uDC02]|[\uD801][\uDC00-\uDC01]",
            r"😀|[\x{10000}-\x{10002}\x{10400}\x{10401}]",
        ),
        (standard(), r"\p{Alnum}\P{Blank}\Q.*\E", r"[a-zA-Z0-9][^\t ]\.\*"),
        (standard(), "(?x) a (?!b) # comment [\n [a-c]", "a[ac]"),
        (standard(), r"(?<=a(?=b+$))b|ab(?<=a(?=b+$).)b*c?", "ab+"),
        (standard().epsilon("eps"), "a(b|eps)", "ab?"),
        (standard().syntax(Syntax::Textbook).epsilon("e"), "a(b∪e)+ϕ", "ab?"),
        (standard().syntax(Syntax::EcmaScript), r"[^][]|\cJ\/\d", r"\n/[0-9]"),
        (standard().syntax(Syntax::Python), r"(?ai)k\w{,1}\101", "[kK][[:word:]]?[aA]"),
        (standard().search(true), r"^a|b$", "(?s)a.*|.*b"),
    ] {
        let ours = NamedAutomaton::from_regex_with(pattern, &options).unwrap();
        assert_eq!(
            ours.compare(&NamedAutomaton::from_regex(plain).unwrap()).unwrap(),
            moore::Comparison::Equivalent,
            "{pattern}"
        );
    }
}

#[test]
fn the_classes_are_those_of_unicode_16() {
    let has_age =
        |version: &str| NamedAutomaton::from_regex(&format!(r"\p{{Age={version}}}")).is_ok();
    assert_eq!([has_age("16.0"), has_age("17.0")], [true, false]);
    // A letter of Garay came with version 16, and one of Sidetic with version 17.
    let letters = NamedAutomaton::from_regex(r"\p{L}").unwrap();
    assert_eq!(["\u{10D4A}", "\u{10940}"].map(|letter| accepts(&letters, letter)), [true, false]);
}
