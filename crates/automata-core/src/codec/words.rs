//! A word list, read as its trie. Each character is a letter.

use super::ReadOptions;
use super::{Codec, Holds, Reader, Writer};
use crate::Kind;
use crate::document::{Draft, Fault, Notes};

pub(super) const CODEC: Codec = Codec {
    extensions: &[],
    state_prefix: "",
    signs: &[],
    holds: Holds::NOTHING,
    reader: Reader::Text(read),
    writer: Writer::None("a word list"),
};

fn read(text: &str, _: &ReadOptions, _: &mut Notes) -> Result<Vec<Draft>, Fault> {
    let mut words: Vec<&str> =
        text.lines().map(str::trim).filter(|word| !word.is_empty()).collect();
    words.sort_unstable();
    let mut draft = Draft::new(Kind::Acceptor);
    draft.state_count = 1;
    draft.initial = vec![0];
    let mut letters = foldhash::HashMap::default();
    let accept = draft.output("");
    // In sorted order, a word shares with the trie exactly what it shares with the word before.
    let mut path = vec![0];
    let mut previous = "";
    for word in words {
        let shared = word.chars().zip(previous.chars()).take_while(|(x, y)| x == y).count();
        path.truncate(shared + 1);
        for c in word.chars().skip(shared) {
            let letter = *letters.entry(c).or_insert_with(|| draft.letter(&c.to_string()));
            draft.arcs.push((path[path.len() - 1], letter, draft.state_count as u32));
            path.push(draft.state_count as u32);
            draft.state_count += 1;
        }
        draft.state_outputs.push((path[path.len() - 1], accept));
        previous = word;
    }
    Ok(vec![draft])
}
