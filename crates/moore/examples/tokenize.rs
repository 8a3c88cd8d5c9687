//! Splits a source file into tokens with a minimal lexer, and times `regex-automata` on the same job:
//! `cargo run --release --features regex --example tokenize [FILE]`. The default is this file.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use moore::RuleSet;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::{Anchored, Input, MatchKind};

const KEYWORDS: &str = "as break const continue else enum false fn for if impl in let loop match \
                        mod mut pub return self static struct trait true type use where while";
const SIGNS: &str = ":: -> => == != <= >= && || += .. ( ) [ ] { } , ; : . = < > & | ! ? # * + - /";

/// Names may have any letters, as größe, 変数 and λ_1 do.
const OTHERS: [(&str, &str); 9] = [
    ("blank", r"\s+"),
    ("comment", r"//[^\n]*|/\*([^*]|\*+[^*/])*\*+/"),
    ("string", r#""([^"\\]|\\(?s:.))*""#),
    ("character", r"'([^'\\]|\\[^']+)'"),
    ("lifetime", r"'\p{XID_Start}\p{XID_Continue}*"),
    ("float", r"[0-9][0-9_]*\.[0-9][0-9_]*([eE][+-]?[0-9]+)?"),
    ("integer", r"[0-9][0-9_]*|0x[0-9a-fA-F_]+"),
    ("name", r"[\p{XID_Start}_]\p{XID_Continue}*"),
    ("other", r"(?s:.)"),
];

/// The text is repeated up to this many bytes, and scanned this many times.
const BYTES: usize = 4 << 20;
const RUNS: usize = 7;

/// Each token's rule and length. `next` finds the one at an offset.
fn scan(
    text: &str,
    tokens: &mut Vec<(usize, usize)>,
    next: impl Fn(usize) -> Option<(usize, usize)>,
) -> Duration {
    tokens.clear();
    let clock = Instant::now();
    let mut offset = 0;
    while offset < text.len() {
        let token = next(offset).expect("the last rule matches any character");
        offset += token.1;
        tokens.push(black_box(token));
    }
    clock.elapsed()
}

fn main() -> Result<(), Box<dyn Error>> {
    let source = match std::env::args().nth(1) {
        Some(path) => std::fs::read_to_string(path)?,
        None => format!("let größe = 変数 + λ_1;\n{}", include_str!("tokenize.rs")),
    };
    let text = source.repeat(BYTES / source.len().max(1) + 1);
    let literals =
        KEYWORDS.split(' ').chain(SIGNS.split(' ')).map(|word| (word, regex_syntax::escape(word)));
    let rules: Vec<(&str, String)> =
        literals.chain(OTHERS.map(|(name, pattern)| (name, pattern.into()))).collect();

    let lexer = RuleSet::named(rules.clone(), &Default::default()).lexer()?;
    let our_next =
        |offset| lexer.longest_match(&text[offset..]).map(|token| (token.rule.index(), token.len));

    // With all matches, a search runs to the longest, and reports the first pattern that matches there.
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
    let patterns: Vec<&String> = rules.iter().map(|rule| &rule.1).collect();
    let dfa = dense::Builder::new().configure(config).build_many(&patterns)?;
    let their_next = |offset: usize| {
        let found =
            dfa.try_search_fwd(&Input::new(&text[offset..]).anchored(Anchored::Yes)).ok()??;
        Some((found.pattern().as_usize(), found.offset()))
    };

    let mut ours = Vec::new();
    let mut theirs = Vec::new();
    let mut our_time = Duration::MAX;
    let mut their_time = Duration::MAX;
    for _ in 0..RUNS {
        our_time = our_time.min(scan(&text, &mut ours, our_next));
        their_time = their_time.min(scan(&text, &mut theirs, their_next));
    }
    assert!(ours == theirs, "the two lexers disagree");

    let speed = |time: Duration| text.len() as f64 / time.as_secs_f64() / 1e6;
    println!(
        "{} rules, {} states, {} tokens",
        rules.len(),
        lexer.automaton().state_count(),
        ours.len()
    );
    println!("regex-automata  {:6.0} MB/s", speed(their_time));
    println!("moore           {:6.0} MB/s", speed(our_time));
    Ok(())
}
