//! The library by names.
#![cfg(feature = "regex")]

mod answers;
mod bytes;
#[cfg(unix)]
mod engines;
mod errors;
mod foma;
mod layouts;
mod library;
mod limits;
mod meanings;
mod operations;
mod paths;
mod patterns;
mod rules;
mod sets;
mod weights;

/// Every word of at most `length` letters, shortest first.
fn words(letters: &str, length: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    for index in 0.. {
        let word = all[index].clone();
        if word.chars().count() == length {
            break;
        }
        all.extend(letters.chars().map(|letter| format!("{word}{letter}")));
    }
    all
}

fn accepts(automaton: &moore::NamedAutomaton, word: &str) -> bool {
    automaton.accepts(word.chars().map(String::from))
}
