//! Differences, separating words and the operations of patterns, against brute force.

use std::collections::BTreeMap;

use moore::format::{NoteKind, Setting};
use moore::{Kind, Letter, NamedAutomaton, Nfa, Response, StateId};
use rand::{Rng, RngExt};

use crate::words;

const KINDS: [Kind; 3] = [Kind::Acceptor, Kind::Moore, Kind::Mealy];

/// A deterministic, partial machine that starts in `start`. The same seed gives the same transitions.
fn machine(kind: Kind, states: u32, seed: u64, start: u32) -> NamedAutomaton {
    let rng = &mut automata_gen::stream(seed, &[], 0);
    let mut builder = match kind {
        Kind::Acceptor => NamedAutomaton::acceptor(),
        Kind::Moore => NamedAutomaton::moore(),
        _ => NamedAutomaton::mealy(),
    };
    builder = builder.letter("a").letter("b").initial(start.to_string());
    for state in (0..states).map(|state| state.to_string()) {
        builder = match (kind, rng.random_bool(0.6)) {
            (Kind::Acceptor, true) => builder.accepting(&state),
            (Kind::Moore, flag) => builder.output(&state, flag.to_string()),
            _ => builder,
        };
        for letter in ["a", "b"] {
            let target = rng.random_range(0..states).to_string();
            builder = match (kind, rng.random_bool(0.85)) {
                (_, false) => builder,
                (Kind::Mealy, _) => builder.transition_with_output(
                    &state,
                    letter,
                    target,
                    rng.random_bool(0.8).to_string(),
                ),
                _ => builder.transition(&state, letter, target),
            };
        }
    }
    builder.build().unwrap()
}

fn ending(response: &Response) -> Option<String> {
    response.is_accepted().then(|| response.outputs().last().cloned().unwrap_or_default())
}

#[test]
fn differences_are_those_of_a_plain_walk() {
    let all = words("ab", 10);
    for (seed, kind) in (0..120).zip(KINDS.into_iter().cycle()) {
        let sides = [machine(kind, 3, seed, 0), machine(kind, 2, seed + 1000, 0)];
        let key = |word: &str| {
            (
                word.chars().last(),
                sides.each_ref().map(|side| ending(&side.run_text(word).unwrap())),
            )
        };
        let mut expected = BTreeMap::new();
        for word in &all {
            let start = &word[..word.len().saturating_sub(1)];
            let (last, endings) = key(word);
            if endings[0] != endings[1]
                && (kind == Kind::Acceptor || sides.iter().all(|side| side.accepts_text(start)))
            {
                expected.entry((last, endings)).or_insert(word.clone());
            }
        }
        let found = sides[0].differences(&sides[1], usize::MAX).unwrap();
        let found: Vec<String> =
            found.iter().map(|difference| difference.word.text().unwrap()).collect();
        let mut expected: Vec<String> = expected.into_values().collect();
        expected.sort_by_key(|word| (word.len(), word.clone()));
        assert_eq!(found, expected, "{kind} {seed}");
    }
}

#[test]
fn separating_words_tell_states_apart_as_early_as_any() {
    let all = words("ab", 7);
    for (seed, kind) in (0..150).zip(KINDS.into_iter().cycle()) {
        let whole = machine(kind, 7, seed, 0);
        let chosen: Vec<String> =
            whole.separating_words().unwrap().iter().map(|word| word.text().unwrap()).collect();
        assert!(chosen.len() < whole.state_count());
        let starts: Vec<_> =
            whole.states().map(|state| machine(kind, 7, seed, state.parse().unwrap())).collect();
        let answers = |words: &[String]| -> Vec<Vec<Option<String>>> {
            starts
                .iter()
                .map(|start| {
                    words.iter().map(|word| ending(&start.run_text(word).unwrap())).collect()
                })
                .collect()
        };
        let ours = answers(&chosen);
        let plain = answers(&all);
        for (p, q) in (0..starts.len()).flat_map(|p| (0..p).map(move |q| (p, q))) {
            let first = |words: &[String], answers: &[Vec<Option<String>>]| {
                (0..words.len())
                    .find(|&word| answers[p][word] != answers[q][word])
                    .map(|word| words[word].len())
            };
            assert_eq!(first(&chosen, &ours), first(&all, &plain), "{kind} {seed} {p} {q}");
        }
    }
}

fn nfa(letters: [&str; 2], rng: &mut impl Rng) -> NamedAutomaton {
    let mut state = || rng.random_range(0..4).to_string();
    let mut builder =
        NamedAutomaton::acceptor().initial(state()).initial(state()).accepting(state());
    for letter in [letters[0], letters[1], "", letters[0], letters[1]] {
        builder = builder.transition(state(), letter, state());
    }
    builder.build().unwrap()
}

#[test]
fn the_operations_of_patterns_match_brute_force() {
    let all = words("abc", 5);
    for seed in 0..100 {
        let rng = &mut automata_gen::stream(seed, &[], 0);
        let x = nfa(["a", "b"], rng);
        let y = nfa(["b", "c"], rng);
        let joined = x.concatenation(&y).unwrap();
        let star = x.star().unwrap();
        let mirror = x.reversal().unwrap();
        assert_eq!(x.is_empty(), !all.iter().any(|word| x.accepts_text(word)));
        let mut in_star = std::collections::HashSet::from([""]);
        for word in &all {
            let cuts = || (0..=word.len()).map(|cut| word.split_at(cut));
            assert_eq!(
                joined.accepts_text(word),
                cuts().any(|(u, v)| x.accepts_text(u) && y.accepts_text(v))
            );
            if cuts().any(|(u, v)| in_star.contains(u) && x.accepts_text(v)) {
                in_star.insert(word);
            }
            assert_eq!(star.accepts_text(word), in_star.contains(word.as_str()));
            assert_eq!(
                mirror.accepts_text(word),
                x.accepts_text(&word.chars().rev().collect::<String>())
            );
        }
    }
    let regex = |pattern| NamedAutomaton::from_regex(pattern).unwrap();
    let digits =
        regex(r"\d").star().unwrap().concatenation(&regex("x.")).unwrap().reversal().unwrap();
    assert_eq!(digits.compare(&regex(r".x\d*")).unwrap(), moore::Comparison::Equivalent);
    assert!(regex("a").intersection(&regex("b")).unwrap().reversal().unwrap().is_empty());
}

#[test]
fn an_nfa_accepts_what_its_minimal_automaton_does() {
    for seed in 0..100 {
        let rng = &mut automata_gen::stream(seed, &[], 0);
        let mut nfa = Nfa::new(5, 2).unwrap();
        let mut state = || StateId::new(rng.random_range(0..5));
        nfa.add_initial(state()).unwrap();
        nfa.add_final(state()).unwrap();
        for letter in [0, 1, 2, 0, 1, 2, 0, 1] {
            nfa.add_transition(state(), (letter < 2).then(|| Letter::new(letter)), state())
                .unwrap();
        }
        let dfa = moore::Minimizer::new().minimize_nfa(&nfa).unwrap();
        for word in words("01", 5) {
            let letters = || word.bytes().map(|digit| Letter::new((digit - b'0').into()));
            assert_eq!(nfa.accepts(letters()), dfa.accepts(letters()));
        }
        assert!(!nfa.accepts([Letter::new(u32::MAX)]));
    }
}

#[test]
fn weights_and_notes_are_data() {
    let costs = NamedAutomaton::parse("0 1 a x 1.5\n0 1 a y 4\n1 0.25").unwrap();
    let response = costs.run_text("a").unwrap();
    let translations: Vec<_> =
        response.translations().iter().map(|own| (own.word().to_string(), own.weight())).collect();
    assert_eq!(translations, [("x".to_owned(), 1.75), ("y".to_owned(), 4.25)]);
    assert_eq!([response.weight(), costs.run_text("b").unwrap().weight()], [Some(1.75), None]);

    let note = costs.typed_notes().iter().last().unwrap();
    let advice = note.message().advice().next().unwrap();
    assert_eq!(
        (note.kind(), advice.setting(), advice.choice()),
        (NoteKind::Guess, Setting::Semiring, Some("Log"))
    );
    assert!(costs.notes().last().unwrap().contains("`ReadOptions::semiring(Semiring::Log)`"));
}
