//! Errors, as a program reacts to them.

use std::error::Error as _;

use moore::format::{Format, ReadOptions};
use moore::{ErrorKind, Minimizer, NamedAutomaton};

#[test]
fn an_error_has_its_kind_and_its_line() {
    let unmarked = "digraph { a -> b [label=x]; b -> a [label=y]; b [shape=doublecircle] }";
    for (text, kind, line) in [
        ("0 1 a\n1 x b\n", ErrorKind::Syntax, Some(2)),
        (unmarked, ErrorKind::Ambiguous, None),
        ("@NFA-explicit\n@AFA-bits\n", ErrorKind::Unsupported, Some(2)),
        ("msd_99999999\n0 1\n", ErrorKind::Limit, Some(1)),
    ] {
        let error = NamedAutomaton::parse(text).unwrap_err();
        assert_eq!((error.kind(), error.line()), (kind, line), "{error}");
        assert!(error.source().is_none() && !error.to_string().contains("--"), "{error}");
    }
    let error =
        NamedAutomaton::parse_with("0 1 a\n", &ReadOptions::new().initial("7")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    let pattern = NamedAutomaton::from_regex("(a|b)*a(a|b){9}").unwrap();
    let error = Minimizer::new().state_limit(9).minimize_named(&pattern).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && !error.to_string().contains("--"), "{error}");
    assert_eq!(pattern.to_text(Format::Words).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn the_systems_error_is_the_source() {
    let missing = tempfile::tempdir().unwrap().path().join("nowhere/a.att");
    let automaton = NamedAutomaton::parse("0\n").unwrap();
    for error in
        [NamedAutomaton::load(&missing).unwrap_err(), automaton.save(&missing).unwrap_err()]
    {
        let source = error.source().unwrap().downcast_ref::<std::io::Error>().unwrap();
        assert_eq!((error.kind(), source.kind()), (ErrorKind::Io, std::io::ErrorKind::NotFound));
        assert!(error.to_string().contains("a.att"));
    }
}
