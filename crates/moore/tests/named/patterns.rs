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
    let (theirs, minimal) =
        (Regex::new(&format!("^(?:{pattern})$")).unwrap(), ours.minimize().unwrap());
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
        ("a(?=b)", "look-around"),
        (r"(a)\1", "reference"),
        ("((a{999}){999}){999}", "limit"),
        ("a(b", "character 2"),
    ] {
        let error = NamedAutomaton::from_regex(pattern).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(
        NamedAutomaton::from_regex("(a+b)*abb").unwrap().notes()[0].contains("--syntax textbook")
    );
    assert!(NamedAutomaton::from_regex("a.").unwrap().notes()[0].contains("--alphabet"));
}
