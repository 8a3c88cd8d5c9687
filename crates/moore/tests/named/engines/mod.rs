//! Patterns against the engines that define each syntax: `fancy-regex`, Python's `re` and Node.
//!
//! An engine that is not installed is passed over, unless `CI` is set. If `MOORE_PATTERNS` names a
//! JSON list of real patterns, those are checked too.

use std::io::Write;
use std::process::{Command, Stdio};

use automata_gen::stream;
use moore::format::{ReadOptions, Syntax};
use moore::{Comparison, NamedAutomaton};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::accepts;

/// Characters on which the dialects disagree. All have been in Unicode since version 6.
const ODD: &str = "aAb01_- \n\r\té٣ſKİıΣςǅ\u{301}²\u{85}\u{a0}\u{2028}\u{feff}\u{1c}中😀";

/// A few real patterns have minimal automata that take minutes to find.
const PATIENCE: std::time::Duration = std::time::Duration::from_secs(2);

struct Case {
    pattern: String,
    search: bool,
    words: Vec<String>,
}

/// For each case: `None` if the engine refuses it, and else its verdict on each word, if it has one.
type Verdicts = Vec<Option<Vec<Option<bool>>>>;

fn verdicts(syntax: Syntax, cases: &[Case]) -> Option<Verdicts> {
    let (program, flag, script) = match syntax {
        Syntax::Python => ("python3", "-c", include_str!("engine.py")),
        Syntax::EcmaScript => ("node", "-e", include_str!("engine.js")),
        _ => {
            let run = |case: &Case| {
                let text = if case.search {
                    case.pattern.clone()
                } else {
                    format!(r"\A(?:{})\z", case.pattern)
                };
                // Rust's own reading comes first.
                let plain = regex_automata::meta::Regex::new(&text).ok();
                let fancy = plain.is_none().then(|| fancy_regex::Regex::new(&text).ok()).flatten();
                let verdict = |word: &String| {
                    plain
                        .as_ref()
                        .map(|plain| plain.is_match(word))
                        .or_else(|| fancy.as_ref()?.is_match(word.as_str()).ok())
                };
                (plain.is_some() || fancy.is_some())
                    .then(|| case.words.iter().map(verdict).collect())
            };
            return Some(cases.iter().map(run).collect());
        }
    };
    let Ok(mut child) = Command::new(program)
        .args([flag, script])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
    else {
        assert!(std::env::var_os("CI").is_none(), "{program} is not installed");
        eprintln!("{program} is not installed, so its syntax is not checked");
        return None;
    };
    let cases: Vec<_> =
        cases.iter().map(|case| (&case.pattern, case.search, &case.words)).collect();
    child.stdin.take().unwrap().write_all(&serde_json::to_vec(&cases).unwrap()).unwrap();
    Some(serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap())
}

fn read(pattern: &str, syntax: Syntax, search: bool) -> Result<NamedAutomaton, moore::Error> {
    NamedAutomaton::from_regex_with(pattern, &ReadOptions::new().syntax(syntax).search(search))
}

/// Checks the cases that the engine takes, and returns how many those were.
fn check(syntax: Syntax, cases: &[Case]) -> Option<usize> {
    let (mut faults, mut checked) = (Vec::new(), 0);
    for (case, verdicts) in cases.iter().zip(verdicts(syntax, cases)?) {
        let Some(verdicts) = verdicts else { continue };
        let ours = read(&case.pattern, syntax, case.search)
            .unwrap_or_else(|error| panic!("{}: {error}", case.pattern));
        let wrong =
            case.words.iter().zip(verdicts).find(|(word, verdict)| {
                verdict.is_some_and(|verdict| verdict != accepts(&ours, word))
            });
        faults.extend(wrong.map(|wrong| {
            format!("{syntax:?} {} (search: {}): {wrong:?}", case.pattern, case.search)
        }));
        checked += 1;
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    Some(checked)
}

fn random_pattern(depth: u32, rng: &mut impl Rng) -> String {
    const LEAVES: [&str; 22] = [
        "a",
        "b",
        "a",
        "0",
        " ",
        r"\n",
        ".",
        "[^a]",
        "[a-z]",
        r"\w",
        r"\W",
        r"\d",
        r"\s",
        r"[^\s\d]",
        "é",
        "^",
        "$",
        r"\b",
        r"\B",
        "(?i:k|s|i)",
        "(?s:.)",
        "(?:)",
    ];
    let sub = |rng: &mut _| random_pattern(depth - 1, rng);
    match if depth == 0 { 0 } else { rng.random_range(0..10) } {
        0 => (*LEAVES.choose(rng).unwrap()).to_owned(),
        1..=4 => sub(rng) + &sub(rng),
        5 => format!("(?:{}|{})", sub(rng), sub(rng)),
        6 | 7 => {
            format!("(?:{}){}", sub(rng), ["*", "+", "?", "{2}", "{1,2}?"].choose(rng).unwrap())
        }
        _ => format!("({}{})", ["?=", "?!", "?<=", "?<!", "?m:"].choose(rng).unwrap(), sub(rng)),
    }
}

/// Words that an automaton accepts, and the same with one change.
fn near_words(automaton: &NamedAutomaton, rng: &mut impl Rng) -> Vec<String> {
    let (odd, mut near) = (Vec::from_iter(ODD.chars()), vec![String::new()]);
    let Ok(words) =
        moore::Minimizer::new().state_limit(20_000).timeout(PATIENCE).words_named(automaton)
    else {
        return near;
    };
    let shortest = words.list(None).next().map_or(0, |word| word.unwrap().letters().len());
    let listed =
        (shortest..shortest + 4).flat_map(|length| words.list(Some(length)).step_by(11).take(2));
    for word in listed.map(|word| word.unwrap().letters().concat()) {
        for _ in 0..6 {
            let mut letters: Vec<char> = word.chars().collect();
            let at = rng.random_range(0..=letters.len());
            let end = letters.len().min(at + rng.random_range(0..2));
            letters.splice(at..end, odd.choose(rng).copied().filter(|_| rng.random_bool(0.9)));
            near.push(letters.into_iter().collect());
        }
        near.push(word);
    }
    near
}

#[test]
fn random_patterns_match_as_in_their_engines() {
    for (syntax, search) in [Syntax::Standard, Syntax::Python, Syntax::EcmaScript]
        .into_iter()
        .flat_map(|x| [(x, false), (x, true)])
    {
        let rng = &mut stream(1956, &[], search.into());
        let case = |_| {
            let pattern = random_pattern(4, rng);
            let mut words = near_words(&read(&pattern, syntax, search).unwrap(), rng);
            words.extend(crate::words("ab \n", 3));
            Case { pattern, search, words }
        };
        let checked = check(syntax, &Vec::from_iter((0..150).map(case)));
        assert!(checked.is_none_or(|checked| checked > 30), "{syntax:?}: {checked:?}");
    }
}

#[test]
fn written_patterns_match_as_in_their_engines() {
    for syntax in [Syntax::Standard, Syntax::Python, Syntax::EcmaScript] {
        let rng = &mut stream(7, &[], 0);
        let case = |_| {
            let original =
                NamedAutomaton::from_regex(&random_pattern(4, rng)).unwrap().minimize().unwrap();
            let pattern = original.to_regex(syntax).unwrap();
            assert_eq!(
                read(&pattern, syntax, false).unwrap().compare(&original).unwrap(),
                Comparison::Equivalent,
                "{pattern}"
            );
            Case { pattern, search: false, words: near_words(&original, rng) }
        };
        assert!(
            check(syntax, &Vec::from_iter((0..60).map(case))).is_none_or(|checked| checked == 60)
        );
    }
}

#[test]
fn real_patterns() {
    let Some(list) = std::env::var_os("MOORE_PATTERNS") else { return };
    let patterns: Vec<String> = serde_json::from_slice(&std::fs::read(list).unwrap()).unwrap();
    let (mut read_count, mut growths) = (0, Vec::new());
    for pattern in &patterns {
        let Ok(automaton) = NamedAutomaton::from_regex(pattern)
            .inspect_err(|error| eprintln!("{pattern}: {error}"))
        else {
            continue;
        };
        read_count += 1;
        let Ok(back) = moore::Minimizer::new()
            .state_limit(100_000)
            .timeout(PATIENCE)
            .minimize_named(&automaton)
            .and_then(|x| x.automaton().to_regex(Syntax::Standard))
        else {
            continue;
        };
        assert_eq!(
            NamedAutomaton::from_regex(&back).unwrap().compare(&automaton).unwrap(),
            Comparison::Equivalent,
            "{pattern}: {back}"
        );
        growths.push(back.chars().count() as f64 / pattern.chars().count() as f64);
    }
    growths.sort_by(f64::total_cmp);
    let [median, ninth] = [5, 9].map(|tenths| growths[growths.len() * tenths / 10]);
    eprintln!(
        "{read_count} of {} read, {} written back, {median:.2} times as long in the median and {ninth:.2} at the ninth decile",
        patterns.len(),
        growths.len()
    );
    assert!(
        100 * read_count >= 99 * patterns.len()
            && 100 * growths.len() >= 95 * patterns.len()
            && median <= 1.5
    );
    for syntax in [Syntax::Standard, Syntax::Python, Syntax::EcmaScript] {
        let rng = &mut stream(1, &[], 0);
        // Java's properties hold only ASCII, and to `fancy-regex` all of Unicode.
        let is_java =
            |automaton: &NamedAutomaton| automaton.notes().concat().contains("as in Java, where");
        let case = |pattern: &String| {
            Some(Case {
                words: near_words(&read(pattern, syntax, false).ok().filter(|x| !is_java(x))?, rng),
                pattern: pattern.clone(),
                search: false,
            })
        };
        eprintln!(
            "{syntax:?}: {:?} checked",
            check(syntax, &Vec::from_iter(patterns.iter().filter_map(case)))
        );
    }
}
