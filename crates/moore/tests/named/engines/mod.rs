//! Patterns against the engines that define each syntax: `fancy-regex`, Python's `re` and Node.
//!
//! An engine that is not installed is passed over, unless `CI` is set. `MOORE_GRAMMAR` sets how many
//! patterns are drawn from each grammar.

mod grammar;

use std::io::Write;
use std::process::{Command, Stdio};

use automata_gen::stream;
use moore::format::{ReadOptions, Syntax};
use moore::{Comparison, Matcher, NamedAutomaton};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::accepts;

/// Characters on which the dialects disagree. All have been in Unicode since version 6.
const ODD: &str = "aAb01_- \n\r\té٣ſKİıΣςǅ\u{301}²\u{85}\u{a0}\u{2028}\u{feff}\u{1c}中😀kKsSiIBÉß";

/// A few real patterns have minimal automata that take minutes to find.
const PATIENCE: std::time::Duration = std::time::Duration::from_secs(2);

struct Case {
    pattern: String,
    search: bool,
    words: Vec<String>,
}

/// For each case: `None` if the engine refuses it, and else its verdict on each word, if it has one.
type Verdicts = Vec<Option<Vec<Option<bool>>>>;

/// The `regex` crate's verdicts. The anchors are put around its tree, since a comment could swallow them.
fn rust_verdicts(case: &Case) -> Option<Vec<Option<bool>>> {
    use regex_automata::nfa::thompson::{Compiler, pikevm::PikeVM};
    use regex_syntax::hir::{Hir, Look};
    let mut tree = regex_syntax::parse(&case.pattern).ok()?;
    if !case.search {
        tree = Hir::concat(vec![Hir::look(Look::Start), tree, Hir::look(Look::End)]);
    }
    let engine = PikeVM::new_from_nfa(Compiler::new().build_from_hir(&tree).unwrap()).unwrap();
    let mut cache = engine.create_cache();
    let mut matches_at = |word: &str, start: usize| {
        let input =
            regex_automata::Input::new(word).range(start..).anchored(regex_automata::Anchored::Yes);
        engine.is_match(&mut cache, input)
    };
    let verdict = |word: &String| {
        Some((0..=word.len()).any(|start| word.is_char_boundary(start) && matches_at(word, start)))
    };
    Some(case.words.iter().map(verdict).collect())
}

fn fancy_verdicts(case: &Case) -> Option<Vec<Option<bool>>> {
    let text =
        if case.search { case.pattern.clone() } else { format!(r"\A(?:{})\z", case.pattern) };
    let fancy = fancy_regex::Regex::new(&text).ok()?;
    Some(case.words.iter().map(|word| fancy.is_match(word.as_str()).ok()).collect())
}

fn verdicts(syntax: Syntax, cases: &[Case]) -> Option<Verdicts> {
    let (program, flag, script) = match syntax {
        Syntax::Python => ("python3", "-c", include_str!("engine.py")),
        Syntax::EcmaScript => ("node", "-e", include_str!("engine.js")),
        _ => {
            return Some(
                cases
                    .iter()
                    .map(|case| rust_verdicts(case).or_else(|| fancy_verdicts(case)))
                    .collect(),
            );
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
    let mut faults = Vec::new();
    let mut checked = 0;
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
    let odd = Vec::from_iter(ODD.chars());
    let mut near = vec![String::new()];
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
            let mut words =
                read(&pattern, syntax, search).map_or(Vec::new(), |own| near_words(&own, rng));
            words.extend(crate::words("ab \n", 3));
            Case { pattern, search, words }
        };
        let checked = check(syntax, &Vec::from_iter((0..150).map(case)));
        assert!(checked.is_none_or(|checked| checked > 30), "{syntax:?}: {checked:?}");
    }
}

fn grammar_case(syntax: Syntax, rng: &mut impl Rng) -> Case {
    let pattern = grammar::pattern(syntax, rng);
    let search = rng.random_bool(0.3);
    let mut words =
        read(&pattern, syntax, search).map_or(Vec::new(), |automaton| near_words(&automaton, rng));
    let own = Vec::from_iter(pattern.chars().chain("ab\n".chars()));
    words.extend(ODD.chars().map(String::from));
    words.extend(
        (0..12)
            .map(|index| String::from_iter((0..index / 3 + 1).map(|_| own.choose(rng).unwrap()))),
    );
    // The engines have other versions of Unicode, which agree on these.
    words.retain(|word| word.chars().all(|c| c < '\u{180}' || ODD.contains(c) || own.contains(&c)));
    Case { pattern, search, words }
}

/// How we differ from an engine that takes a pattern, if we do.
fn disagreement(
    case: &Case,
    syntax: Syntax,
    ours: &NamedAutomaton,
    verdicts: &[Option<bool>],
) -> Option<String> {
    let matcher =
        Matcher::new(&case.pattern, &ReadOptions::new().syntax(syntax).search(case.search))
            .unwrap();
    case.words.iter().zip(verdicts).find_map(|(word, verdict)| {
        let own = accepts(ours, word);
        assert_eq!(matcher.is_match(word), own, "{:?} on {word:?}", case.pattern);
        (*verdict == Some(!own)).then(|| format!("we say {own} to {word:?}"))
    })
}

fn check_grammar(syntax: Syntax) {
    let count = std::env::var("MOORE_GRAMMAR").map_or(1500, |count| count.parse().unwrap());
    let cases =
        Vec::from_iter((0..count).map(|seed| grammar_case(syntax, &mut stream(seed, &[], 28))));
    let all = if syntax == Syntax::Standard {
        Some(cases.iter().map(rust_verdicts).collect())
    } else {
        verdicts(syntax, &cases)
    };
    let Some(all) = all else { return };
    let mut faults = Vec::new();
    let mut refusals = Vec::new();
    let mut valid = 0;
    for (case, verdicts) in cases.iter().zip(all) {
        let name = format!("{:?} (search: {})", case.pattern, case.search);
        let is_valid =
            verdicts.as_ref().is_some_and(|verdicts| verdicts.iter().any(Option::is_some));
        valid += usize::from(is_valid);
        match (read(&case.pattern, syntax, case.search), verdicts) {
            (Ok(ours), Some(verdicts)) => {
                faults.extend(
                    disagreement(case, syntax, &ours, &verdicts)
                        .map(|fault| format!("{name}: {fault}")),
                );
            }
            // The default syntax takes more than Rust does.
            (Ok(_), None) if syntax != Syntax::Standard => {
                faults.push(format!("{name}: only we take it"))
            }
            (Err(error), _) if is_valid && !error.to_string().contains("back-references") => {
                refusals.push(format!("{name}: {error}"));
            }
            _ => {}
        }
    }
    let first = |all: &[String]| all[..all.len().min(20)].join("\n");
    println!(
        "{syntax:?}: {valid} of {count} valid, {} wrong, {} refused\n{}",
        faults.len(),
        refusals.len(),
        first(&refusals)
    );
    assert!(faults.is_empty(), "{}", first(&faults));
    assert!(50 * refusals.len() < valid && 5 * valid as u64 > count);
}

#[test]
fn all_of_rusts_grammar() {
    check_grammar(Syntax::Standard);
}

#[test]
fn all_of_pythons_grammar() {
    check_grammar(Syntax::Python);
}

#[test]
fn all_of_ecmascripts_grammar() {
    check_grammar(Syntax::EcmaScript);
}

#[test]
fn look_around_changes_nothing_else() {
    for seed in 0..500 {
        let pattern = grammar::pattern(Syntax::Standard, &mut stream(seed, &[], 29));
        if let Ok(plain) = read(&pattern, Syntax::Standard, false)
            && !pattern.starts_with("(?R)")
        {
            let other = read(&format!("(?=){pattern}"), Syntax::Standard, false).unwrap();
            assert_eq!(plain.compare(&other).unwrap(), Comparison::Equivalent, "{pattern}");
        }
    }
}

#[test]
fn no_text_makes_a_reader_panic() {
    let mut read_count = 0;
    for seed in 0..20_000 {
        let rng = &mut stream(seed, &[], 30);
        let syntax = [Syntax::Standard, Syntax::Python, Syntax::EcmaScript, Syntax::Textbook]
            [seed as usize % 4];
        let options = ReadOptions::new().syntax(syntax).epsilon(grammar::noise(rng));
        if let Ok(automaton) = NamedAutomaton::from_regex_with(&grammar::noise(rng), &options) {
            read_count += usize::from(automaton.state_count() > 0);
        }
    }
    assert!(read_count > 2000, "{read_count}");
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
#[ignore = "needs a JSON list of real patterns, which MOORE_PATTERNS names"]
fn real_patterns() {
    let list = std::env::var_os("MOORE_PATTERNS").expect("MOORE_PATTERNS names a list");
    let patterns: Vec<String> = serde_json::from_slice(&std::fs::read(list).unwrap()).unwrap();
    let mut read_count = 0;
    let mut growths = Vec::new();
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
