//! Lists of rules, against brute force over short words.

use automata_gen::stream;
use moore::format::{Format, ReadOptions};
use moore::{Comparison, Form, Minimizer, NamedAutomaton, RuleId, RuleSet, Verdict};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

fn random_rule(rng: &mut impl Rng) -> String {
    let parts = [
        "a", "b", "é", "a", "b", "[ab]", ".", "[^a]", "a*", "b+", "(a|bb)", "a?", "(?!b)", "$",
        r"\b",
    ];
    (0..rng.random_range(1..4)).map(|_| *parts.choose(rng).unwrap()).collect()
}

#[test]
fn verdicts_covers_overlaps_and_lexers_are_those_of_brute_force() {
    let words = crate::words("abé -\n", 4);
    let mut seen = [0; 4];
    for seed in 0..150 {
        let rng = &mut stream(seed, &[], 29);
        let search = seed % 3 == 0;
        let patterns: Vec<String> = (0..rng.random_range(2..9)).map(|_| random_rule(rng)).collect();
        let anchored =
            |pattern: &String| if search { pattern.clone() } else { format!(r"\A(?:{pattern})\z") };
        let engines: Vec<_> = patterns
            .iter()
            .map(|pattern| fancy_regex::Regex::new(&anchored(pattern)).unwrap())
            .collect();
        let matches = |rule: usize, word: &str| engines[rule].is_match(word).unwrap();
        let first = |word: &str| (0..patterns.len()).find(|&rule| matches(rule, word));
        let options = ReadOptions::new().search(search);
        let automata: Vec<_> = patterns
            .iter()
            .map(|pattern| NamedAutomaton::from_regex_with(pattern, &options).unwrap())
            .collect();
        // Exactly, and not only on short words.
        let covers = |cover: &[RuleId], rule: usize| {
            let rest = cover.iter().fold(automata[rule].clone(), |rest, other| {
                rest.difference(&automata[other.index()]).unwrap()
            });
            rest.is_empty()
        };
        let is_same = |x: usize, y: usize| {
            automata[x].compare(&automata[y]).unwrap() == Comparison::Equivalent
        };

        let rules = RuleSet::new(&patterns, &options);
        for (rule, verdict) in rules.audit().unwrap().iter().enumerate() {
            let case = format!("{patterns:?}, rule {rule}: {verdict:?}");
            match verdict {
                Verdict::Live { word, unless } => {
                    assert!(first(word) == Some(rule) && unless.is_empty(), "{case}")
                }
                Verdict::Duplicate { of } => {
                    assert!(of.index() < rule && is_same(of.index(), rule), "{case}")
                }
                Verdict::Dead { covered_by } => {
                    assert!(
                        covers(covered_by, rule)
                            && covered_by.iter().all(|other| other.index() < rule),
                        "{case}"
                    );
                    for &member in covered_by {
                        assert!(
                            !covers(
                                &Vec::from_iter(
                                    covered_by.iter().copied().filter(|&x| x != member)
                                ),
                                rule
                            ),
                            "{case}"
                        );
                    }
                    assert!(
                        covered_by.is_empty() || !(0..rule).any(|other| is_same(other, rule)),
                        "{case}"
                    );
                    seen[3] += usize::from(covered_by.len() > 1);
                }
                _ => panic!("{case}"),
            }
            assert!(
                matches!(verdict, Verdict::Live { .. })
                    || words.iter().all(|word| first(word) != Some(rule)),
                "{case}"
            );
            seen[usize::from(matches!(verdict, Verdict::Dead { .. }))
                + 2 * usize::from(matches!(verdict, Verdict::Duplicate { .. }))] += 1;
        }

        let overlaps = rules.overlaps().unwrap();
        for (earlier, later) in
            (0..patterns.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)))
        {
            let found =
                overlaps.iter().find(|x| (x.earlier.index(), x.later.index()) == (earlier, later));
            let shortest = automata[earlier].shared_word(&automata[later]).unwrap();
            assert_eq!(
                found.map(|x| x.word.chars().count()),
                shortest.map(|word| word.letters().len()),
                "{patterns:?}"
            );
            assert!(found.is_none_or(|x| matches(earlier, &x.word) && matches(later, &x.word)));
        }

        let lexer = rules.lexer().unwrap();
        assert_eq!(
            moore::minimize(lexer.automaton()).state_count(),
            lexer.automaton().state_count()
        );
        let named =
            NamedAutomaton::parse_with(patterns.join("\n"), &options.clone().format(Format::Rules))
                .unwrap();
        for word in words.iter().step_by(3) {
            let expected = first(word);
            assert_eq!(
                lexer.first_match(word).map(RuleId::index),
                expected,
                "{patterns:?} {word:?}"
            );
            assert_eq!(rules.first_match(word).unwrap().map(RuleId::index), expected);
            assert_eq!(
                named.run_text(word).unwrap().outputs().first(),
                expected.map(|rule| &patterns[rule])
            );
            let ends = (0..=word.len()).rev().filter(|&end| word.is_char_boundary(end));
            let longest = ends.filter_map(|end| Some((first(&word[..end])?, end))).next();
            assert_eq!(
                lexer.longest_match(word).map(|token| (token.rule.index(), token.len)),
                longest
            );
        }
        let complete =
            Minimizer::new().form(Form::Complete).minimize_named(&named).unwrap().into_automaton();
        assert_eq!(complete.compare(&named).unwrap(), Comparison::Equivalent);
        for format in [Format::Table, Format::Dot] {
            let text = named.to_text(format).unwrap();
            let back =
                NamedAutomaton::parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert_eq!(back.compare(&named).unwrap(), Comparison::Equivalent, "{text}");
        }
    }
    assert!(seen.iter().all(|&count| count > 3), "{seen:?}");
}

#[test]
fn a_letter_has_its_characters_as_ranges() {
    let lexer = RuleSet::new(["[a-cx]+", "[0-9]"], &ReadOptions::new()).lexer().unwrap();
    let ranges = |letter: u32| Vec::from_iter(lexer.characters(letter.into()));
    assert_eq!([ranges(0), ranges(1)], [vec!['0'..='9'], vec!['a'..='c', 'x'..='x']]);
}

#[test]
fn an_undecided_rule_stops_no_other() {
    let patterns = ["x", r"(a)\1", "y", "y", ".*(?<=a.{16})", "a{17}", "z"];
    let rules = RuleSet::new(patterns, &ReadOptions::new().memory_limit(1 << 20));
    let verdicts = rules.audit().unwrap();
    let sorts = verdicts.iter().map(|verdict| match verdict {
        Verdict::Live { unless, .. } => {
            format!("live{}", String::from_iter(unless.iter().map(RuleId::to_string)))
        }
        Verdict::Undecided { cause } => format!("{:?}", cause.kind()),
        _ => "dead".to_owned(),
    });
    assert_eq!(
        Vec::from_iter(sorts),
        ["live", "Unsupported", "live2", "dead", "Limit", "Limit", "live2"]
    );
    assert!(rules.first_match("x").is_ok() && rules.first_match("y").is_err());
    assert!(rules.lexer().unwrap_err().to_string().contains("line 2"));
}

#[test]
fn threads_change_no_verdict() {
    let rng = &mut stream(1, &[], 29);
    let rules =
        RuleSet::new((0..300).map(|_| random_rule(rng) + &random_rule(rng)), &ReadOptions::new());
    assert_eq!(rules.audit(), Minimizer::new().parallel(false).audit_rules(&rules));
}

#[test]
fn files_of_rules() {
    let read = |text: &str| {
        let rules = RuleSet::parse(text, &ReadOptions::new()).map_err(|error| error.to_string())?;
        Ok::<_, String>(Vec::from_iter(
            rules
                .iter()
                .map(|(_, rule)| format!("{} {:?} {}", rule.line(), rule.name(), rule.pattern())),
        ))
    };
    assert_eq!(
        read("\u{feff}ID\t[a-z]+\r\n\r\n a \r\n").unwrap(),
        ["1 Some(\"ID\") [a-z]+", "3 None  a "]
    );
    assert_eq!(
        read("[\"a\",\n{\"name\": \"B\", \"pattern\": \"b\"}]").unwrap(),
        ["1 None a", "2 Some(\"B\") b"]
    );
    assert_eq!(read("[\"']\n[1]").unwrap(), ["1 None [\"']", "2 None [1]"]);
    for (text, cause) in [
        ("\n", "no rules"),
        ("[\n\"a\",\n]", "line 3: malformed JSON"),
        ("[\n\"a\",\n{}]", "line 3: expected"),
    ] {
        assert!(read(text).unwrap_err().contains(cause), "{text}");
    }
}
