//! Shrinks the trie of a word list: `cargo run --release --example lexicon -- WORDS.txt`.

use std::collections::HashMap;
use std::error::Error;

use moore::{Automaton, Letter, TransitionStructure};

fn main() -> Result<(), Box<dyn Error>> {
    let words = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read_to_string(path)?,
        None => "tap taps top tops stop stops".to_owned(),
    };
    let mut children = HashMap::new();
    let mut finals = vec![false];
    for word in words.split_whitespace() {
        let end = word.bytes().fold(0, |state, byte| {
            *children.entry((state, byte)).or_insert_with(|| {
                finals.push(false);
                finals.len() as u32 - 1
            })
        });
        finals[end as usize] = true;
    }
    let transitions =
        children.into_iter().map(|((state, byte), child)| (state, byte.into(), child));
    let structure = TransitionStructure::from_transitions(finals.len(), 256, transitions)?;
    let trie = Automaton::acceptor(structure, finals)?;

    let small = moore::minimize(&trie);
    println!("{} states -> {} states", trie.state_count(), small.state_count());
    let letters = "stops".bytes().map(|byte| Letter::new(byte.into()));
    println!("accepts \"stops\": {}", small.accepts(letters));
    Ok(())
}
