//! Every question about a pair of machines has the same answer or refuses, whatever each one means.

use moore::format::{Format, ReadOptions, Semiring};
use moore::{Comparison, Kind, Meaning, NamedAutomaton, Word, WriteOptions};

fn machines() -> Vec<(&'static str, NamedAutomaton)> {
    use Meaning::{Language, Lexer, Machine, Sequence, Transducer, Weighted};
    use Semiring::{Log, Tropical};
    let att = ReadOptions::new().format(Format::Att);
    let log = att.clone().semiring(Log);
    let tropical = att.clone().semiring(Tropical);
    let regex = ReadOptions::new().format(Format::Regex);
    let rules = ReadOptions::new().format(Format::Rules);
    let walnut = ReadOptions::new().format(Format::Walnut);
    let table = ReadOptions::new().format(Format::Table);
    let two_paths = "0 1 a a\n0 2 a a\n1\n2";
    let flags = "0 1 @P.F.A@ @P.F.A@\n1 2 a a\n2 3 @R.F.A@ @R.F.A@\n3";
    let twin_flags = "0 1 @P.F.A@ @P.F.A@\n0 1 @P.F.B@ @P.F.B@\n1 2 a a\n2";
    let all = [
        ("one path", "0 1 a a\n1", &att, Language),
        ("a or b", "0 1 a a\n0 1 b b\n1", &att, Language),
        ("a plus", "0 1 a a\n1 1 a a\n1", &att, Language),
        ("two paths", two_paths, &att, Language),
        ("twins", "0 1 a a\n0 1 a a\n1", &att, Language),
        ("a dead end", "0 1 a a\n0 2 a a\n1", &att, Language),
        ("flags", flags, &att, Language),
        ("twin flags", twin_flags, &att, Language),
        ("wildcard", "0 1 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@\n1", &att, Language),
        ("ambiguous pattern", "a|a", &regex, Language),
        ("ambiguous loops", "a*a*a", &regex, Language),
        ("pattern with sets", "a|[^b]", &regex, Language),
        ("log, one path", "0 1 a a\n1", &log, Language),
        ("log, a plus", "0 1 a a\n1 1 a a\n1", &log, Language),
        ("tropical, two paths", two_paths, &tropical, Language),
        ("log, two paths", two_paths, &log, Weighted(Log)),
        ("weight", "0 1 a a 2\n1", &att, Weighted(Tropical)),
        ("final weight", "0 1 a a\n1 2", &att, Weighted(Tropical)),
        ("log weight", "0 1 a a -0.693147\n1", &log, Weighted(Log)),
        ("pair", "0 1 a x\n1", &att, Transducer(Tropical)),
        ("late pair", "0 1 a @0@\n1 2 @0@ x\n2", &att, Transducer(Tropical)),
        ("log pair", "0 1 a x\n1", &log, Transducer(Log)),
        ("gaps", "msd_2\n0 0\n1 -> 1\n1 1\n", &walnut, Sequence),
        ("fewer gaps", "msd_2\n0 0\n0 -> 2\n1 -> 1\n1 1\n2 0\n", &walnut, Sequence),
        ("lexer", "A\ta\nB\t[ab]", &rules, Lexer),
        ("other lexer", "B\t[ab]\nA\ta", &rules, Lexer),
        ("Moore", "state,a,output\n->p,q,x\nq,q,y", &table, Machine),
        ("Mealy", "state,a\n->p,q/x\nq,q/y", &table, Machine),
    ];
    let read = |(name, text, options, meaning)| {
        let machine = NamedAutomaton::parse_with(text, options).unwrap();
        assert_eq!(machine.meaning(), meaning, "{name}");
        (name, machine)
    };
    all.into_iter().map(read).collect()
}

fn saved(machine: &NamedAutomaton) -> NamedAutomaton {
    let mut bytes = Vec::new();
    let options = WriteOptions::new().format(Format::Binary);
    options.prepare(std::slice::from_ref(machine)).unwrap().write(&mut bytes).unwrap();
    NamedAutomaton::parse(bytes).unwrap()
}

/// What `equiv`, `--differences` and `subset` both ways say, where `None` is a refusal.
fn verdicts([left, right]: [&NamedAutomaton; 2], case: &str) -> [Option<bool>; 3] {
    let accepts =
        |word: &Word| [left, right].map(|side| side.run(word.letters()).unwrap().is_accepted());
    let equivalent = match left.compare(right) {
        Ok(Comparison::Different(found)) => {
            assert_ne!(found.responses[0], found.responses[1], "{case}");
            assert_eq!(
                accepts(&found.word),
                found.responses.each_ref().map(|own| own.is_accepted()),
                "{case}"
            );
            Some(false)
        }
        Ok(Comparison::Undecided) | Err(_) => None,
        Ok(_) => Some(true),
    };
    let outside = [left.word_outside(right), right.word_outside(left)];
    for (word, expected) in outside.iter().zip([[true, false], [false, true]]) {
        if let Ok(Some(word)) = word {
            assert_eq!(accepts(word), expected, "{case}");
        }
    }
    let both_ways = match outside {
        [Ok(first), Ok(second)] => Some(first.is_none() && second.is_none()),
        _ => None,
    };
    [equivalent, left.differences(right, 3).ok().map(|all| all.is_empty()), both_ways]
}

#[test]
fn all_questions_agree_or_refuse() {
    let machines = machines();
    let mut answered = 0;
    for (first, left) in &machines {
        for (second, right) in &machines {
            let case = format!("{first} beside {second}");
            let found = verdicts([left, right], &case);
            assert!(
                !found.contains(&Some(true)) || !found.contains(&Some(false)),
                "{case}: {found:?}"
            );
            assert_eq!(verdicts([&saved(left), &saved(right)], &case), found, "{case}, saved");
            assert_eq!(verdicts([right, left], &case), found, "{case}, swapped");
            assert!(first != second || found[0] == Some(true), "{case}");
            assert!(left.kind() == right.kind() || found == [None; 3], "{case}");
            answered += usize::from(left.kind() == Kind::Acceptor && found[0].is_some());
        }
    }
    assert!(answered > 500, "{answered}");
}

#[test]
fn text_beside_the_log_semiring_counts_its_paths_and_a_pattern_does_not() {
    let machines = machines();
    let get = |name: &str| &machines.iter().find(|machine| machine.0 == name).unwrap().1;
    for (first, second, expected) in [
        ("twins", "log weight", [Some(true), None, None]),
        ("twin flags", "log weight", [Some(true), None, None]),
        ("twins", "log, one path", [Some(false), None, None]),
        ("two paths", "log, one path", [Some(false), None, None]),
        ("a dead end", "log, one path", [Some(true); 3]),
        ("ambiguous pattern", "log, one path", [Some(true); 3]),
        ("ambiguous loops", "log, a plus", [Some(true); 3]),
    ] {
        assert_eq!(verdicts([get(first), get(second)], first), expected, "{first} beside {second}");
    }
}
