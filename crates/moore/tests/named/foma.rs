//! Flag diacritics and wildcards, against foma's `flookup`.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::process::Command;

use automata_gen::stream;
use moore::format::Format;
use moore::format::parts::Seam;
use moore::{Comparison, ErrorKind, Minimizer, NamedAutomaton};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

const FLAGS: &str = "@P.F.x@ @P.F.y@ @N.F.x@ @U.F.x@ @U.F.y@ @R.F.x@ @R.F@ @D.F.x@ @D.F.y@ @D.F@ @C.F@ @P.G.x@ @U.G.y@ @E.F.G@";
const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";

/// What reads nothing leads forwards, and what leads back reads, since foma cuts silent cycles short.
fn random_text(has_outputs: bool, rng: &mut impl Rng) -> String {
    let states = rng.random_range(2..7);
    let mut text = String::new();
    for source in 0..states {
        for _ in 0..3 {
            let flag = *Vec::from_iter(FLAGS.split(' ')).choose(rng).unwrap();
            let letter = *["a", "b", "ab"].choose(rng).unwrap();
            let output =
                if has_outputs { *["a", "b", "ab", "@0@"].choose(rng).unwrap() } else { letter };
            let forwards = rng.random_range(source + 1..=states);
            let anywhere = rng.random_range(0..=states);
            let (target, input, output) =
                match rng.random_range(0..if has_outputs { 12 } else { 9 }) {
                    0..=3 => (forwards, flag, flag),
                    4..=7 => (anywhere, letter, output),
                    8 => (anywhere, IDENTITY, IDENTITY),
                    9 => (forwards, "@0@", output),
                    10 => (anywhere, UNKNOWN, output),
                    _ => (anywhere, *[letter, UNKNOWN].choose(rng).unwrap(), UNKNOWN),
                };
            writeln!(text, "{source}\t{target}\t{input}\t{output}").unwrap();
        }
    }
    text + &format!("{states}\n")
}

/// For each word, its outputs. `None` if foma is not installed.
fn flookup(text: &str, words: &[String]) -> Option<Vec<BTreeSet<String>>> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.att"), text).unwrap();
    std::fs::write(folder.path().join("words"), words.join("\n") + "\n").unwrap();
    let line =
        "foma -q -e 'read att in.att' -e 'save stack in.bin' -s >&2 && flookup -i in.bin < words";
    let output = Command::new("sh")
        .args(["-c", line])
        .current_dir(&folder)
        .output()
        .ok()
        .filter(|output| output.status.success());
    assert!(output.is_some() || std::env::var_os("CI").is_none(), "foma is not installed");
    let printed = String::from_utf8(output?.stdout).unwrap();
    let outputs = |block: &str| {
        block
            .lines()
            .map(|line| line.split_once('\t').unwrap().1.to_owned())
            .filter(|output| output != "+?")
            .collect()
    };
    Some(printed.split_terminator("\n\n").map(outputs).collect())
}

/// `None` if there are more than a response shows.
fn outputs(automaton: &NamedAutomaton, text: &str) -> Option<BTreeSet<String>> {
    let response = automaton.run(automaton.word(text).unwrap().letters()).unwrap();
    let written = response
        .translations()
        .iter()
        .map(|own| own.word().letters().concat().replace(UNKNOWN, "?"));
    let copied =
        (response.is_accepted() && response.translations().is_empty()).then(|| text.to_owned());
    (response.more_translations() == Some(0)).then(|| written.chain(copied).collect())
}

#[test]
fn words_have_the_outputs_that_flookup_gives() {
    let words = crate::words("abz", 3);
    let mut accepted = 0;
    let mut sequential_count = 0;
    for seed in 0..200 {
        let text = random_text(seed % 2 == 0, &mut stream(seed, &[], 30));
        let automaton = NamedAutomaton::parse(&text).unwrap();
        let is_fomas =
            automaton.document().has_flags() || automaton.document().letters().has_wildcard();
        if !is_fomas {
            continue;
        }
        let Some(expected) = flookup(&text, &words) else {
            return eprintln!("foma is not installed, so nothing is checked against it");
        };
        assert_eq!(expected.len(), words.len());
        for (word, expected) in words.iter().zip(&expected) {
            assert!(
                outputs(&automaton, word).is_none_or(|own| own == *expected),
                "{word:?} {expected:?}\n{text}"
            );
            accepted += usize::from(!expected.is_empty());
        }
        let small = automaton.minimize().unwrap();
        assert_eq!(automaton.compare(&small).unwrap(), Comparison::Equivalent, "{text}");
        assert_eq!(
            automaton.is_empty(),
            automaton.words().unwrap().list(None).next().is_none(),
            "{text}"
        );
        for word in automaton.words().unwrap().list(None).take(5) {
            assert!(automaton.accepts(word.unwrap().letters()), "{text}");
        }

        // An operation works the flags out, and foma reads its result alike.
        let filter = NamedAutomaton::parse(format!("0 0 {IDENTITY} {IDENTITY}\n0")).unwrap();
        let mut results = vec![automaton.intersection(&filter).unwrap()];
        match Minimizer::new().sequential(true).state_limit(500).minimize_named(&automaton) {
            Ok(result) => results.push(result.into_automaton()),
            Err(error) => assert!(
                [ErrorKind::Unsupported, ErrorKind::Limit].contains(&error.kind()),
                "{error}"
            ),
        }
        sequential_count += results.len() - 1;
        for result in results {
            assert!(!result.document().has_flags());
            let comparison = automaton.compare(&result).unwrap();
            assert_eq!(
                comparison,
                Comparison::Equivalent,
                "{text}\n{}",
                result.to_text(Format::Att).unwrap()
            );
            for (text_of_word, expected) in words.iter().zip(&expected) {
                let word = automaton.word(text_of_word).unwrap();
                assert_eq!(
                    result.accepts(word.letters()),
                    !expected.is_empty(),
                    "{text_of_word:?}\n{text}"
                );
            }
        }
    }
    assert!(accepted > 1000 && sequential_count > 50, "{accepted} {sequential_count}");
}
