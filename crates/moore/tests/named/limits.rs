//! Every entry point stops an explosive input at each limit.

use std::time::Duration;

use moore::format::{Format, Notes, ReadOptions, Syntax};
use moore::{
    Error, ErrorKind, Minimizer, NamedAutomaton, Operation, RuleSet, Verdict, WriteOptions,
};

const DEPTH: usize = 30;

fn att(text: String) -> NamedAutomaton {
    NamedAutomaton::parse_with(text, &ReadOptions::new().format(Format::Att)).unwrap()
}

/// A chain that sets two-valued flags, and then tests them.
fn flags(last: &str) -> NamedAutomaton {
    let mut text = String::new();
    for (state, sign) in (0..2 * DEPTH).map(|state| (state, if state < DEPTH { "P" } else { "R" }))
    {
        for value in ["A", "B"] {
            let flag = format!("@{sign}.F{}.{value}@", state % DEPTH);
            text += &format!("{state} {} {flag} {flag}\n", state + 1);
        }
    }
    att(format!("{text}{} {1} {last} {last}\n{1}\n", 2 * DEPTH, 2 * DEPTH + 1))
}

/// The letter at some distance from the end is `a`. The last label may have an output or a weight.
fn window(last: &str) -> NamedAutomaton {
    let chain: String = (1..DEPTH).map(|p| format!("{p} {0} a a\n{p} {0} b b\n", p + 1)).collect();
    att(format!("0 0 a a\n0 0 b b\n0 1 a a\n{chain}{DEPTH} 99 {last}\n99\n"))
}

/// A count of one letter, whose product with a count of the other has all pairs. `c` ends a word.
fn counter(counted: &str, other: &str, last: &str) -> NamedAutomaton {
    const STATES: usize = 30_000;
    let row =
        |p| format!("{p} {} {counted} {counted}\n{p} {p} {other} {other}\n", (p + 1) % STATES);
    att((0..STATES).map(row).collect::<String>()
        + &format!("{} {STATES} {last}\n{STATES}\n", STATES - 1))
}

type Call<'a> = &'a dyn Fn(&mut Minimizer) -> Result<(), Error>;

fn stops_at_each_limit(name: &str, call: Call<'_>) {
    let stop = |mut minimizer: Minimizer| call(&mut minimizer).expect_err(name);
    let late = stop(Minimizer::new().timeout(Duration::from_millis(20)).state_limit(1 << 30));
    assert_eq!(late.kind(), ErrorKind::Stopped, "{name}: {late}");
    let heavy = stop(Minimizer::new().memory_limit(1 << 20).state_limit(1 << 30));
    assert!(heavy.memory_limit().is_some(), "{name}: {heavy}");
    let large = stop(Minimizer::new().state_limit(500));
    assert!(large.to_string().contains("`Minimizer::state_limit`"), "{name}: {large}");
}

#[test]
fn flags_are_expanded_under_the_limits() {
    let [flags, other] = &[flags("a"), att("0 1 a a\n0 1 b b\n1".to_owned())];
    let failing = &self::flags("@R.G.A@");
    let calls: [(&str, Call<'_>); 19] = [
        ("compare", &|x| x.compare_named(flags, other).map(drop)),
        ("differences", &|x| x.differences_named(flags, other, 5).map(drop)),
        ("shared letters", &|x| x.on_shared_letters_named(flags, other).map(drop)),
        ("subset", &|x| x.word_outside_named(other, flags).map(drop)),
        ("disjoint", &|x| x.shared_word_named(flags, other).map(drop)),
        ("union", &|x| x.combine_named(Operation::Union, flags, other).map(drop)),
        ("complement", &|x| x.complement_named(flags).map(drop)),
        ("reversal", &|x| x.reversal_named(flags).map(drop)),
        ("concatenation", &|x| x.concatenation_named(other, flags).map(drop)),
        ("star", &|x| x.star_named(flags).map(drop)),
        ("words", &|x| x.words_named(flags).map(drop)),
        ("separating", &|x| x.separating_words_named(flags).map(drop)),
        ("run", &|x| x.run_named(flags, ["a"]).map(drop)),
        ("is_empty", &|x| x.is_empty_named(failing).map(drop)),
        ("pattern", &|x| x.pattern_of(flags, Syntax::Standard, &mut Vec::new()).map(drop)),
        ("write", &|x| {
            WriteOptions::new()
                .format(Format::Regex)
                .limits(x.clone())
                .prepare(std::slice::from_ref(flags))
                .map(drop)
        }),
        ("sequential", &|x| x.clone().sequential(true).minimize_named(flags).map(drop)),
        ("determinize", &|x| x.clone().sequential(true).determinize_named(flags).map(drop)),
        ("restrict", &|x| x.combine_named(Operation::Intersection, flags, other).map(drop)),
    ];
    for (name, call) in calls {
        stops_at_each_limit(name, call);
    }
    assert!(flags.accepts(["a"]) && !flags.is_empty());
}

#[test]
fn subsets_are_made_under_the_limits() {
    let [plain, weighted, pairs] = &["c c", "c c 2", "c x"].map(window);
    let text = format!("[ab]*a[ab]{{{DEPTH}}}");
    let rules = &RuleSet::new([&text], &ReadOptions::new());
    let calls: [(&str, Call<'_>); 13] = [
        ("minimize", &|x| x.minimize_named(plain).map(drop)),
        ("tracking", &|x| x.minimize_named_tracking(plain, true).map(drop)),
        ("determinize", &|x| x.determinize_named(plain).map(drop)),
        ("explain", &|x| x.explain_named(plain).map(drop)),
        ("differences", &|x| x.differences_named(plain, plain, 1).map(drop)),
        ("complement", &|x| x.complement_named(plain).map(drop)),
        ("star", &|x| x.star_named(plain).map(drop)),
        ("words", &|x| x.words_named(pairs).map(drop)),
        ("push", &|x| x.clone().push(true).minimize_named(weighted).map(drop)),
        ("keep epsilon", &|x| x.clone().keep_epsilon(true).minimize_named(plain).map(drop)),
        ("sequential", &|x| x.clone().sequential(true).minimize_named(pairs).map(drop)),
        ("lexer", &|x| x.lexer_of_rules(rules).map(drop)),
        ("read", &|x| x.read(text.as_bytes(), &ReadOptions::new().format(Format::Rules)).map(drop)),
    ];
    for (name, call) in calls {
        stops_at_each_limit(name, call);
    }
}

#[test]
fn products_are_made_under_the_limits() {
    let [left, right, weighted] =
        &[counter("a", "b", "c c"), counter("b", "a", "c c"), counter("a", "b", "c c 2")];
    let patterns = ["(b*a){700}b*(c*d){90}", "(a*b){700}a*(d*c){90}"];
    let rules = &RuleSet::new(patterns, &ReadOptions::new());
    let calls: [(&str, Call<'_>); 5] = [
        ("differences", &|x| x.differences_named(left, right, 9).map(drop)),
        ("disjoint", &|x| x.shared_word_named(left, right).map(drop)),
        ("union", &|x| x.combine_named(Operation::Union, left, right).map(drop)),
        ("restrict", &|x| x.combine_named(Operation::Intersection, weighted, right).map(drop)),
        ("overlaps", &|x| x.overlaps_of_rules(rules).map(drop)),
    ];
    for (name, call) in calls {
        stops_at_each_limit(name, call);
    }
}

#[test]
fn a_rule_that_meets_a_limit_is_undecided() {
    let union = "[ab]*a[ab]{24}c[ab]{24}a[ab]*|[ab]*b[ab]{24}c[ab]{24}b[ab]*";
    let patterns = [
        union,
        "[ab]*a[ab]{24}c[ab]{24}b[ab]*",
        "[ab]*b[ab]{24}c[ab]{24}a[ab]*",
        "[ab]{25,}c[ab]{25,}",
    ];
    let rules = RuleSet::new(patterns, &ReadOptions::new());
    stops_at_each_limit("audit", &|x| match x.audit_rules(&rules)?.pop() {
        Some(Verdict::Undecided { cause }) => Err(cause),
        _ => Ok(()),
    });
}

#[test]
fn long_separating_words_count_against_the_memory() {
    let cycle =
        att((0..10_000).map(|p| format!("{p} {} a\n", (p + 1) % 10_000)).collect::<String>() + "0");
    let error = Minimizer::new().memory_limit(10 << 20).separating_words_named(&cycle).unwrap_err();
    assert_eq!(error.memory_limit(), Some(10 << 20));
}

#[test]
fn drift_is_named_wherever_the_rest_of_the_transducer_lies() {
    let chain = |first: usize| {
        (first..first + 20_000).map(|p| format!("{p} {} d d\n", p + 1)).collect::<String>()
    };
    for drift in ["1 1 a x\n2 2 a y\n", "1 1 a x 1\n2 2 a x 2\n"] {
        let part = format!("9 1 a x\n9 2 a x\n{drift}1 3 b b\n2 3 c c\n3\n");
        for text in [
            format!("9 10 d d\n{part}{}20010\n", chain(10)),
            format!("{}20010 9 d d\n{part}", chain(10)),
            format!("9 10 d d\n9 30000 d d\n{part}{}{}20010\n50000\n", chain(10), chain(30_000)),
        ] {
            let mut minimizer = Minimizer::new().sequential(true).memory_limit(30 << 20);
            let error = minimizer.minimize_named(&att(text)).unwrap_err();
            assert!(error.to_string().contains("drift"), "{error}");
        }
    }
}

#[test]
fn a_space_that_a_wildcard_could_read_gets_a_note() {
    let any = "@_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@";
    let two = att(format!("0 1 {any}\n1 2 {any}\n2"));
    let mut notes = Notes::new();
    assert_eq!(two.speller().read("x y", &mut notes).unwrap().letters(), ["x", "y"]);
    assert!(notes.texts()[0].contains("`Spelling::Text`"), "{notes:?}");
}
