//! Globs against the `globset` crate, and routes against `matchit`.

use automata_gen::stream;
use moore::format::{ReadOptions, Syntax};
use moore::{Error, NamedAutomaton};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::{accepts, words};

fn read(text: &str, syntax: Syntax) -> Result<NamedAutomaton, Error> {
    NamedAutomaton::from_regex_with(text, &ReadOptions::new().syntax(syntax))
}

#[test]
fn globs_match_what_globset_matches() {
    let pieces = ["a", "b", ".", "?", "*", "[ab]", "[a-b]", "{a,b.}", "{a*,?b}", r"\a"];
    let paths = words("ab./", 5);
    let mut matches = 0;
    for seed in 0..300 {
        let rng = &mut stream(seed, &[], 42);
        let mut segments = Vec::new();
        for _ in 0..rng.random_range(1..4) {
            let count = rng.random_range(1..3);
            let segment: String = pieces.sample(rng, count).copied().collect();
            segments.push(if rng.random_bool(0.25) { "**".to_owned() } else { segment });
        }
        let glob = ["", "/"].choose(rng).unwrap().to_string() + &segments.join("/");
        let ours = read(&glob, Syntax::Glob).unwrap().minimize().unwrap();
        let mut builder = globset::GlobBuilder::new(&glob);
        let theirs = builder
            .literal_separator(true)
            .backslash_escape(true)
            .build()
            .unwrap()
            .compile_matcher();
        for path in &paths {
            assert_eq!(accepts(&ours, path), theirs.is_match(path), "{glob} on {path:?}");
            matches += usize::from(theirs.is_match(path));
        }
    }
    assert!(matches > 10_000, "{matches}");
}

#[test]
fn a_negated_class_stays_within_its_segment() {
    let glob = read("a[!b]c", Syntax::Glob).unwrap();
    assert_eq!(["axc", "abc", "a/c"].map(|path| accepts(&glob, path)), [true, false, false]);
}

#[test]
fn routes_match_what_matchit_matches() {
    // `matchit` lets a parameter take an empty segment before a slash, which a route here does not.
    let mut paths = words("ab/", 7);
    paths.retain(|path| !path.contains("//"));
    let mut matches = 0;
    for seed in 0..100 {
        let rng = &mut stream(seed, &[], 43);
        let mut braced = String::new();
        for place in 0..rng.random_range(0..4) {
            braced +=
                &["/a", "/ab", "/b", "/{p#}"].choose(rng).unwrap().replace('#', &place.to_string());
        }
        braced += ["/", "/b", "/{last}", "/{*rest}"].choose(rng).unwrap();
        let with_colons = braced.replace("{*", "*").replace('{', ":").replace('}', "");
        let mut router = matchit::Router::new();
        router.insert(&braced, ()).unwrap();
        for route in [&braced, &with_colons] {
            let ours = read(route, Syntax::Route).unwrap().minimize().unwrap();
            for path in &paths {
                assert_eq!(accepts(&ours, path), router.at(path).is_ok(), "{route} on {path:?}");
                matches += usize::from(router.at(path).is_ok());
            }
        }
    }
    assert!(matches > 1000, "{matches}");
}

#[test]
fn what_else_a_router_or_a_shell_allows_is_refused_by_name() {
    for (syntax, text, cause) in [
        (Syntax::Route, "GET /a", "starts with a slash"),
        (Syntax::Route, "/a/:id?", "optional"),
        (Syntax::Route, r"/a/:id(\d+)", "regular expression"),
        (Syntax::Route, "/a/<int:id>", "angle brackets"),
        (Syntax::Route, "/a/{id:int}", "constraint"),
        (Syntax::Route, "/a/{name}.json", "whole segment"),
        (Syntax::Route, "/a/*", "no name"),
        (Syntax::Route, "/*rest/a", "come last"),
        (Syntax::Glob, "!keep.txt", "ignore file"),
        (Syntax::Glob, "+(a|b)", "extended glob"),
        (Syntax::Glob, "a**", "whole segment"),
        (Syntax::Glob, "{1..3}", "sequence"),
        (Syntax::Glob, "{a,{b,c}}", "nested"),
        (Syntax::Glob, "[[:alpha:]]", "POSIX"),
        (Syntax::Glob, "$HOME/a", "variable"),
    ] {
        let message = read(text, syntax).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}
