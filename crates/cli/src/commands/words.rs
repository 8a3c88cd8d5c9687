//! `moore words`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use experiments::parse_count;

use moore::{Meaning, Minimizer, NamedAutomaton, Speller, Spelling, Word, Words};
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
word with a character that cannot be shown stands in quotes. For a transducer, a line holds
an input, an output and a weight, with tabs between them.")]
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
    let mut printer = Printer::new(automaton, options, console);
    let minimizer = options.input.minimizer();
    if options.separating {
        let words = console
            .watch(&input.name, minimizer, |minimizer| minimizer.separating_words_named(automaton));
        for word in words.with_context(name)? {
            printer.print(&word)?;
        }
        return printer.out.finish();
    }
    let words = console.watch(&input.name, minimizer, |minimizer| minimizer.words_named(automaton));
    let words = words.with_context(name)?;
    if options.count {
        let count = words.count(options.length).with_context(name)?.to_string();
        let line = if options.answer.json { json!({ "count": count }).to_string() } else { count };
        writeln!(printer.out, "{line}")?;
    } else {
        list(&words, options, &mut printer).with_context(name)?;
    }
    printer.out.finish()
}

struct Printer<'a> {
    /// Only if words have outputs or weights.
    transducer: Option<&'a NamedAutomaton>,
    minimizer: Minimizer,
    speller: Speller<'a>,
    spelling: Option<Spelling>,
    is_json: bool,
    console: &'a Console,
    out: Destination,
}

impl<'a> Printer<'a> {
    fn new(automaton: &'a NamedAutomaton, options: &Options, console: &'a Console) -> Self {
        let is_weighted =
            matches!(automaton.meaning(), Meaning::Weighted(_) | Meaning::Transducer(_));
        Self {
            transducer: is_weighted.then_some(automaton),
            minimizer: options.input.minimizer(),
            speller: automaton.speller(),
            spelling: options.answer.spelling(&[automaton]),
            is_json: options.answer.json,
            console,
            out: Destination::standard(),
        }
    }

    fn spelled(&self, word: &Word) -> String {
        self.spelling.map_or_else(|| self.speller.write(word), |spelling| word.spelled(spelling))
    }

    fn print(&mut self, word: &Word) -> Result<()> {
        let response = self
            .transducer
            .map(|transducer| self.minimizer.run_named(transducer, word.letters()))
            .transpose()?;
        if self.is_json {
            let line = match &response {
                Some(response) => answers::run_json(word, response),
                None => json!({ "word": answers::word_json(word) }),
            };
            return Ok(writeln!(self.out, "{line}")?);
        }
        let input = self.spelled(word);
        let Some(response) = response else { return Ok(writeln!(self.out, "{input}")?) };
        if response.translations().is_empty() {
            writeln!(self.out, "{input}\t{}", shown(response.weight().unwrap_or(0.0)))?;
        }
        for translation in response.translations() {
            let output = translation.word().spelled(self.spelling.unwrap_or(Spelling::Letters));
            writeln!(self.out, "{input}\t{output}\t{}", shown(translation.weight()))?;
        }
        if response.more_translations() != Some(0) {
            self.console.note("some words have more outputs than the five that are shown");
        }
        Ok(())
    }
}

/// A weight in the digits of 32 bits, unless it is too large for those.
fn shown(weight: f64) -> String {
    let single = weight as f32;
    if single.is_finite() { single.to_string() } else { format!("{weight:e}") }
}

fn list(words: &Words, options: &Options, printer: &mut Printer<'_>) -> Result<()> {
    let limit = options.limit.unwrap_or(DEFAULT_LIMIT);
    if let Some(length) = options.length
        && options.random
    {
        for word in words.random(length, options.seed.unwrap_or(DEFAULT_SEED))?.take(limit) {
            printer.print(&word)?;
        }
        return Ok(());
    }
    let mut all = words.list(options.length);
    for word in all.by_ref().take(limit) {
        printer.print(&word?)?;
    }
    if options.limit.is_none() && all.next().is_some() {
        printer.console.note(format_args!("these are the first {limit} words; --limit shows more"));
    }
    Ok(())
}
