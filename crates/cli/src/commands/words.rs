//! `moore words`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use experiments::parse_count;
use moore::Word;
use moore::format::parts::only_character;

use crate::console::Console;
use crate::input::InputOptions;
use crate::output::Destination;

const DEFAULT_LIMIT: usize = 20;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore words homework.jff --limit 5
  moore words 'regex:[a-z]{2,8}' --count
  moore words 'regex:(ab|c)*' --length 30 --random --seed 7

Words come a line each, shortest first and then in letter order. ε is the empty word, and a
word with a character that cannot be shown stands in quotes.")]
pub(crate) struct Options {
    /// The automaton: a file, - for standard input, or regex:PATTERN
    file: PathBuf,
    /// The most words to print [default: 20]
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>, conflicts_with = "count")]
    limit: Option<usize>,
    /// Only words of this many letters
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>)]
    length: Option<usize>,
    /// Print how many there are, exactly
    #[arg(long)]
    count: bool,
    /// Draw words of --length, uniformly and independently
    #[arg(long, requires = "length", conflicts_with = "count")]
    random: bool,
    /// The same seed gives the same words [default: 2009]
    #[arg(long, value_name = "S", requires = "random")]
    seed: Option<u64>,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    let input = options.input.read(&options.file, console)?;
    let (automaton, name) = (input.single()?, || input.name.clone());
    let words = console.watch(&input.name, options.input.minimizer(), |minimizer| {
        minimizer.words_named(automaton)
    });
    let (words, mut out) = (words.with_context(name)?, Destination::standard());
    let alphabet = automaton.document().letters();
    let is_short = |name| {
        alphabet.set(name).is_some()
            || alphabet.is_wild(name)
            || only_character(alphabet.name(name)).is_some()
    };
    let are_characters = alphabet.labels.iter().all(|label| is_short(label.input));
    let (limit, mut print) = (options.limit.unwrap_or(DEFAULT_LIMIT), |word: Word| {
        writeln!(out, "{}", line(&word, are_characters))
    });
    match options.length.filter(|_| options.random) {
        _ if options.count => writeln!(out, "{}", words.count(options.length).with_context(name)?)?,
        Some(length) => words
            .random(length, options.seed.unwrap_or(2009))
            .with_context(name)?
            .take(limit)
            .try_for_each(print)?,
        None => {
            let mut list = words.list(options.length);
            list.by_ref()
                .take(limit)
                .try_for_each(|word| anyhow::Ok(print(word.with_context(name)?)?))?;
            if options.limit.is_none() && list.next().is_some() {
                console.note(format_args!("these are the first {limit} words; --limit shows more"));
            }
        }
    }
    out.finish()
}

/// Characters stand side by side, and longer letters have spaces between them.
fn line(word: &Word, are_characters: bool) -> String {
    let text = word.letters().concat();
    match word.letters() {
        [] => "ε".to_owned(),
        _ if !are_characters => word.to_string(),
        _ if text == "ε"
            || text.contains(|c: char| c.is_control() || c == '\u{2028}' || c == '\u{2029}') =>
        {
            format!("{text:?}")
        }
        _ => text,
    }
}
