//! `moore words`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use experiments::parse_count;
use moore::{Word, Words};
use serde_json::json;

use crate::answers::{self, AnswerOptions};
use crate::console::Console;
use crate::input::InputOptions;
use crate::output::Destination;

const DEFAULT_LIMIT: usize = 20;
const DEFAULT_SEED: u64 = 2009;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore words homework.jff --limit 5
  moore words 'regex:[a-z]{2,8}' --count
  moore words 'regex:(ab|c)*' --length 30 --random --seed 7
  moore words coffee.dot --separating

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
    /// Print fewer words than there are states, which between them tell all inequivalent states apart
    #[arg(long, conflicts_with_all = ["limit", "length", "count", "random"])]
    separating: bool,
    #[command(flatten)]
    answer: AnswerOptions,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    options.answer.note_idle(console);
    let input = options.input.read(&options.file, console)?;
    let automaton = input.single()?;
    let name = || input.name.clone();
    let speller = automaton.speller();
    let spelling = options.answer.spelling(&[automaton]);
    let mut out = Destination::standard();
    let mut print = |word: &Word| match spelling {
        _ if options.answer.json => {
            writeln!(out, "{}", json!({ "word": answers::word_json(word) }))
        }
        Some(spelling) => writeln!(out, "{}", word.spelled(spelling)),
        None => writeln!(out, "{}", speller.write(word)),
    };

    let minimizer = options.input.minimizer();
    if options.separating {
        let words = console
            .watch(&input.name, minimizer, |minimizer| minimizer.separating_words_named(automaton));
        words.with_context(name)?.iter().try_for_each(print)?;
        return out.finish();
    }
    let words = console.watch(&input.name, minimizer, |minimizer| minimizer.words_named(automaton));
    let words = words.with_context(name)?;
    if options.count {
        let count = words.count(options.length).with_context(name)?.to_string();
        let line = if options.answer.json { json!({ "count": count }).to_string() } else { count };
        writeln!(out, "{line}")?;
    } else {
        list(&words, options, &mut print, console).with_context(name)?;
    }
    out.finish()
}

fn list(
    words: &Words,
    options: &Options,
    print: &mut dyn FnMut(&Word) -> std::io::Result<()>,
    console: &Console,
) -> Result<()> {
    let limit = options.limit.unwrap_or(DEFAULT_LIMIT);
    if let Some(length) = options.length.filter(|_| options.random) {
        for word in words.random(length, options.seed.unwrap_or(DEFAULT_SEED))?.take(limit) {
            print(&word)?;
        }
        return Ok(());
    }
    let mut all = words.list(options.length);
    for word in all.by_ref().take(limit) {
        print(&word?)?;
    }
    if options.limit.is_none() && all.next().is_some() {
        console.note(format_args!("these are the first {limit} words; --limit shows more"));
    }
    Ok(())
}
