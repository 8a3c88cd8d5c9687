//! Prints a lexer as Rust source that needs no library:
//! `cargo run --example lexer_table --features regex`.

use moore::{ByteDfa, RuleSet};

const SCANNER: &str = "
/// The rule and the length of the longest token at the start of a text.
pub fn longest_match(text: &[u8]) -> Option<(&'static str, usize)> {
    let mut state = 0;
    let mut longest = None;
    for (index, &byte) in text.iter().enumerate() {
        match TABLE[state * CLASS_COUNT + usize::from(CLASSES[usize::from(byte)])] {
            DEAD => break,
            next => state = next as usize,
        }
        longest = RULES[state].map(|rule| (rule, index + 1)).or(longest);
    }
    longest
}";

pub(crate) fn source() -> Result<String, moore::Error> {
    let tokens =
        [("if", "if"), ("name", r"\p{Greek}+|[a-z]+"), ("number", "[0-9]+"), ("space", " +")];
    let rules = RuleSet::named(tokens, &Default::default());
    let dfa = rules.lexer()?.byte_dfa()?;
    let names: Vec<_> = dfa.states().map(|state| rules[dfa.rule(state)?].name()).collect();
    let lines = [
        format!("const DEAD: u32 = {};", ByteDfa::DEAD),
        format!("const CLASS_COUNT: usize = {};", dfa.class_count()),
        format!("static CLASSES: [u8; 256] = {:?};", dfa.byte_classes()),
        format!("static TABLE: &[u32] = &{:?};", dfa.table()),
        format!("static RULES: &[Option<&str>] = &{names:?};"),
    ];
    Ok(lines.join("\n") + SCANNER)
}

fn main() -> Result<(), moore::Error> {
    println!("{}", source()?);
    Ok(())
}
