//! Tables over UTF-8 against regex-automata, and what else a lexer generator needs.

use std::process::Command;

use automata_gen::stream;
use moore::format::ReadOptions;
use moore::{ByteDfa, Lexer, NamedAutomaton, RangeNfa, RuleSet, Verdict};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

#[allow(dead_code)]
#[path = "../../examples/lexer_table.rs"]
mod lexer_table;

fn pattern(rng: &mut impl Rng) -> String {
    const EDGES: [u32; 14] = [
        0, 0x61, 0x7f, 0x80, 0x7ff, 0x800, 0xfff, 0xd7ff, 0xe000, 0xffff, 0x1_0000, 0x3_ffff,
        0x10_0000, 0x10_ffff,
    ];
    let mut part = |_| {
        let mut ends = [(); 2].map(|()| {
            *[*EDGES.choose(rng).unwrap(), rng.random_range(0..0x2000)].choose(rng).unwrap()
        });
        ends.sort_unstable();
        let range = format!(r"[\u{{{:x}}}-\u{{{:x}}}]", ends[0], ends[1]);
        let atom =
            *[&*range, &range, &range, "a", "é", r"\d", ".", r"\p{Greek}"].choose(rng).unwrap();
        format!("{atom}{}", ["", "", "*", "?", "|"].choose(rng).unwrap())
    };
    (0..3).map(&mut part).collect()
}

/// Walks both automata over all bytes, valid or not, and checks that ours has no state or class too many.
fn check(ours: &ByteDfa, patterns: &[String]) {
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
    let theirs = dense::Builder::new().configure(config).build_many(patterns).unwrap();
    let rule = |state| {
        let end = theirs.next_eoi_state(state);
        let count = if theirs.is_match_state(end) { theirs.match_len(end) } else { 0 };
        (0..count).map(|index| theirs.match_pattern(end, index).as_usize()).min()
    };
    let start = (
        Some(ours.initial()),
        theirs.start_state(&start::Config::new().anchored(Anchored::Yes)).unwrap(),
    );
    let pairs = moore::explore(
        [start],
        0..=u8::MAX,
        |&(own, other), &byte| {
            Some((own.and_then(|own| ours.next(own, byte)), theirs.next_state(other, byte)))
        },
        |&(own, other)| {
            assert_eq!(
                own.and_then(|own| ours.rule(own)).map(usize::from),
                rule(other),
                "{patterns:?}"
            );
            rule(other)
        },
    );
    assert_eq!(
        pairs.unwrap().without_dead_states(Option::is_some).state_count(),
        ours.state_count(),
        "{patterns:?}"
    );
    let column =
        |class: usize| Vec::from_iter(ours.table()[class..].iter().step_by(ours.class_count()));
    assert_eq!(
        std::collections::HashSet::<_>::from_iter((0..ours.class_count()).map(column)).len(),
        ours.class_count()
    );
}

#[test]
fn tables_are_those_of_regex_automata() {
    for seed in 0..120 {
        let rng = &mut stream(seed, &[], 0);
        let patterns = [pattern(rng), pattern(rng)];
        check(
            &NamedAutomaton::from_regex(&patterns[0]).unwrap().byte_dfa().unwrap(),
            &patterns[..1],
        );
        check(
            &RuleSet::new(&patterns, &ReadOptions::new()).lexer().unwrap().byte_dfa().unwrap(),
            &patterns,
        );
    }
}

#[test]
fn symbols_that_are_no_characters_have_no_bytes() {
    let mut nfa = RangeNfa::new();
    let [start, end] = [(); 2].map(|()| nfa.add_state().unwrap());
    nfa.add_initial(start).unwrap();
    nfa.add_final(end).unwrap();
    nfa.add_range(start, 0..=u32::MAX, end).unwrap();
    nfa.add_range(end, 0xd800u32..=0xdfff, end).unwrap();
    check(&nfa.minimize().unwrap().byte_dfa().unwrap(), &["(?s).".to_owned()]);
    let error = NamedAutomaton::parse("0 1 coin\n1").unwrap().byte_dfa().unwrap_err();
    assert!(error.to_string().contains("\"coin\" is no character"), "{error}");
    let error = NamedAutomaton::from_regex(r"(?-u:\xFF)").unwrap_err();
    assert!(error.to_string().contains("patterns match characters"), "{error}");
    assert!(NamedAutomaton::from_regex(r"(?-u:\x{FF})").unwrap().accepts_text("ÿ"));
}

#[test]
fn a_printed_table_compiles_and_runs() {
    let folder = tempfile::tempdir().unwrap();
    let main = r#"fn main() { for text in [&b"if x"[..], b"iffy", "αβ1".as_bytes(), b"\xce"] { print!("{:?} ", longest_match(text)) } }"#;
    std::fs::write(folder.path().join("lexer.rs"), lexer_table::source().unwrap() + main).unwrap();
    let compiler = std::env::var("RUSTC").unwrap_or("rustc".to_owned());
    assert!(
        Command::new(compiler).arg("lexer.rs").current_dir(&folder).status().unwrap().success()
    );
    let printed = Command::new(folder.path().join("lexer")).output().unwrap().stdout;
    assert_eq!(
        String::from_utf8_lossy(&printed),
        r#"Some(("if", 2)) Some(("name", 4)) Some(("name", 4)) None "#
    );
}

#[test]
fn keys_of_patterns_are_equal_exactly_when_their_languages_are() {
    let patterns = [
        "[ab]",
        "a|b",
        "[ab]|[^\\s\\S]",
        "[a-c]",
        "(?s).",
        "[^a]|a",
        r"\d",
        r"[\d--5]|5",
        "a*",
        "(aa)*a?",
        "",
        r"[\u{d7ff}-\u{e000}]",
        r"\u{d7ff}|\u{e000}",
    ];
    let mut automata: Vec<_> =
        patterns.iter().map(|pattern| NamedAutomaton::from_regex(pattern).unwrap()).collect();
    automata.extend(
        ["0 1 a\n0 1 b\n0 2 long\n1", "0 1 long\n1", "0 1 other\n1"]
            .map(|text| NamedAutomaton::parse(text).unwrap()),
    );
    for left in &automata {
        for right in &automata {
            let are_equal = left.compare(right).unwrap() == moore::Comparison::Equivalent;
            assert_eq!(left.language_key().unwrap() == right.language_key().unwrap(), are_equal);
        }
    }
}

#[test]
fn lexers_and_verdicts_are_serialized_and_a_bad_rule_knows_its_line() {
    let rules = RuleSet::parse("A\t[a-zé]+\nB\tif\nC\t(", &ReadOptions::new()).unwrap();
    assert_eq!(rules.lexer().unwrap_err().line(), Some(3));
    let verdicts = rules.clone().audit().unwrap();
    let back: Vec<Verdict> =
        serde_json::from_str(&serde_json::to_string(&verdicts).unwrap()).unwrap();
    assert_eq!(back[..2], verdicts[..2]);
    let (Verdict::Undecided { cause }, Verdict::Undecided { cause: stored }) =
        (&verdicts[2], &back[2])
    else {
        panic!("{back:?}")
    };
    assert_eq!(
        (cause.line(), cause.kind(), cause.to_string()),
        (Some(3), stored.kind(), stored.to_string())
    );

    let lexer = RuleSet::new(["if", "[a-zé]+"], &ReadOptions::new()).lexer().unwrap();
    let text = serde_json::to_string(&lexer).unwrap();
    assert_eq!(serde_json::from_str::<Lexer>(&text).unwrap().byte_dfa(), lexer.byte_dfa());
    assert!(serde_json::from_str::<Lexer>(&text.replace("\"f\"", "\"i\"")).is_err());
}
