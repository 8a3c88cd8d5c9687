//! Letters that are sets, in files, in operations and in lists of words.

use moore::format::{Format, Syntax};
use moore::{Comparison, NamedAutomaton};

use crate::accepts;

fn pattern(text: &str) -> NamedAutomaton {
    NamedAutomaton::from_regex(text).unwrap()
}

#[test]
fn classes_are_written_and_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let long_names = NamedAutomaton::acceptor()
        .initial("p")
        .transition("p", r"\d", "q")
        .transition("p", "[a-c]", "q")
        .accepting("q")
        .build()
        .unwrap();
    for text in [
        r#""([^"\\]|\\.)*""#,
        r"\d+[a-f,;| ]\p{Greek}",
        r"[\p{L}--[ax]]x|[ax]\n",
        r"[{}\[\]^-]\s\x00|&[^&;]",
        r"[\x20-\x{10FFFF}]*",
        r"[\w\W]",
    ] {
        let minimal = pattern(text).minimize().unwrap();
        for automaton in [pattern(text), minimal.union(&long_names).unwrap(), minimal] {
            for name in ["a.csv", "a.tsv", "a.md", "a.dot", "a.moore"] {
                automaton.save(folder.path().join(name)).unwrap();
                let back = NamedAutomaton::load(folder.path().join(name)).unwrap();
                assert_eq!(
                    back.compare(&automaton).unwrap(),
                    Comparison::Equivalent,
                    "{text} as {name}"
                );
                assert_eq!(
                    back.word("a b").unwrap().letters().len(),
                    automaton.word("a b").unwrap().letters().len()
                );
            }
        }
    }
    assert_eq!(
        pattern(r#"[^"\\]\d"#).minimize().unwrap().to_text(Format::Table).unwrap().lines().count(),
        4
    );
}

#[test]
fn a_format_without_sets_keeps_printable_ascii() {
    let folder = tempfile::tempdir().unwrap();
    let notes =
        pattern(r"\d|x[y\p{Han}]").minimize().unwrap().save(folder.path().join("a.att")).unwrap();
    assert!(
        notes.iter().any(|note| note.contains("leaves out") && note.contains("table")),
        "{notes:?}"
    );
    let written = std::fs::read_to_string(folder.path().join("a.att")).unwrap();
    assert_eq!(written, pattern("[0-9]|xy").minimize().unwrap().to_text(Format::Att).unwrap());
    pattern(r"a\n").save(folder.path().join("unnamed")).unwrap();
    assert!(accepts(&NamedAutomaton::load(folder.path().join("unnamed")).unwrap(), "a\n"));
}

#[test]
fn operations_range_over_all_characters() {
    let others = pattern(r"\d+").complement().unwrap();
    assert!(accepts(&others, "中") && accepts(&others, "") && !accepts(&others, "٣1"));
    assert_eq!(pattern(r"[^ -~]").word_outside(&pattern("x")).unwrap().unwrap().letters(), ["é"]);
    assert_eq!(
        pattern(r"a\S+").shared_word(&pattern(r"\p{L}*\d")).unwrap().unwrap().letters(),
        ["a", "0"]
    );
    assert!(pattern(r"(.*a.{20})+").is_disjoint_from(&pattern(r"(?s:.)*\n")).unwrap());
}

#[test]
fn a_wildcard_is_any_letter_that_its_file_does_not_name() {
    let any = NamedAutomaton::parse("0\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n1\n").unwrap();
    let only_x = NamedAutomaton::parse("0\t1\tx\tx\n1\n").unwrap();
    assert!(any.accepts(["y"]) && only_x.is_subset_of(&any).unwrap());
    assert_eq!(any.compare(&pattern("(?s).")).unwrap(), Comparison::Equivalent);
    let rest =
        NamedAutomaton::parse(any.difference(&only_x).unwrap().to_text(Format::Att).unwrap())
            .unwrap();
    assert!(rest.accepts(["y"]) && !rest.accepts(["x"]));
    assert_eq!(rest.to_regex(Syntax::Standard).unwrap(), "[^x]");
    let to_a = NamedAutomaton::parse("0\t1\t@_UNKNOWN_SYMBOL_@\ta\n1\n").unwrap();
    let spelled = NamedAutomaton::parse("0\t1\t@_UNKNOWN_SYMBOL_@\ta\n0\t1\tb\ta\n1\n").unwrap();
    assert_eq!(to_a.compare(&spelled).unwrap(), Comparison::Equivalent);
}

#[test]
fn words_are_listed_counted_and_drawn() {
    for text in [
        "(a|b)*abb",
        "a?b{0,2}|c",
        "(?!.*ab)[abc]*",
        r"[a-c&&\w]{2}|[^\x00-b d-\x{10FFFF}]",
        "[^\\s\\S]",
    ] {
        let automaton = pattern(text);
        let words = pattern(text).words().unwrap();
        let expected: Vec<String> =
            crate::words("abc", 5).into_iter().filter(|word| accepts(&automaton, word)).collect();
        let listed = words.list(None).map(|word| word.unwrap().letters().concat());
        assert_eq!(Vec::from_iter(listed.take_while(|word| word.len() <= 5)), expected);
        assert_eq!(
            words.count(Some(4)).unwrap().to_u128(),
            Some(expected.iter().filter(|word| word.len() == 4).count() as u128)
        );
    }
    assert_eq!(
        pattern("[0-9]{0,50}").words().unwrap().count(None).unwrap().to_string(),
        "1".repeat(51)
    );
    assert_eq!(pattern("(?s).").words().unwrap().count(None).unwrap().to_u128(), Some(1_112_064));
    // One word starts with a, and nine with b: a walk that tossed a coin would draw the first half the time.
    let words = pattern("aaa|b[abc]{2}").words().unwrap();
    let firsts =
        words.random(3, 1).unwrap().take(5000).filter(|word| word.letters()[0] == "a").count();
    assert!((420..580).contains(&firsts) && words.random(2, 1).is_err(), "{firsts}");
}

#[test]
fn random_automata_come_back_from_their_patterns() {
    for seed in 0..300 {
        let rng = &mut automata_gen::stream(seed, &[], 0);
        let structure = automata_gen::Sampler::possibly_incomplete(1 + seed as usize % 7, 2)
            .unwrap()
            .structure(rng);
        let document = moore::format::Document::from(
            automata_gen::FinalStates::bernoulli(0.5).unwrap().apply(structure, rng),
        );
        let automaton = NamedAutomaton::from(document);
        for syntax in [Syntax::Standard, Syntax::Textbook] {
            let text = automaton.to_regex(syntax).unwrap();
            let back = NamedAutomaton::from_regex_with(
                &text,
                &moore::format::ReadOptions::new().syntax(syntax),
            )
            .unwrap();
            assert_eq!(back.compare(&automaton).unwrap(), Comparison::Equivalent, "{text}");
        }
    }
}

#[test]
fn two_patterns_answer_as_their_documents_do() {
    use rand::seq::IndexedRandom;
    const PARTS: [&str; 16] = [
        "a",
        "[a-c]",
        "[ -9]",
        r"\d",
        "[^a]",
        ".",
        r"[\t:é]",
        r"\p{Greek}",
        "[α-γ5]",
        "(ab|c)",
        r"\b",
        "(?!a)",
        "",
        "[ÿ-ą]",
        r"\s",
        "[!-~]",
    ];
    let rng = &mut automata_gen::stream(1, &[], 0);
    let mut random = || {
        let mut part = || PARTS.choose(rng).unwrap().to_string();
        let [a, b, c] = [part(), part(), part()]
            .map(|part| format!("(?:{part}){}", ["", "", "?", "*", "{1,3}"].choose(rng).unwrap()));
        format!("{a}{b}|{c}")
    };
    for _ in 0..150 {
        let texts = [random(), random()];
        let [a, b] = texts.each_ref().map(|text| pattern(text));
        let [x, y] = [&a, &b].map(|side| NamedAutomaton::from(side.document().clone()));
        assert_eq!(a.compare(&b).unwrap(), x.compare(&y).unwrap(), "{texts:?}");
        assert_eq!(a.word_outside(&b).unwrap(), x.word_outside(&y).unwrap(), "{texts:?}");
        assert_eq!(a.shared_word(&b).unwrap(), x.shared_word(&y).unwrap(), "{texts:?}");
    }
}
