//! `moore accepts`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use moore::format::Notes;
use moore::{Minimizer, NamedAutomaton, Speller, Spelling, Word};
use serde_json::Value;

use crate::answers::{self, AnswerOptions};
use crate::console::Console;
use crate::input::{self, InputOptions, Runnable};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore accepts homework.jff abb ba ''
  moore accepts coffee.dot 'coin coin button'
  moore accepts 'regex:a\\s+b' --spelling text '\"a\\tb\"'

Long letters may have spaces or commas between them. '' is the empty word.
With --json, a word may also be given as {\"letters\": [\"a\", \"b\"]}.
The exit status is 1 if a word is rejected, or a machine has no transition for it.")]
pub(crate) struct Options {
    /// The automaton: a file, - for standard input, or regex:PATTERN
    file: PathBuf,
    /// The words
    #[arg(required = true, value_name = "WORD", allow_negative_numbers = true)]
    words: Vec<String>,
    #[command(flatten)]
    answer: AnswerOptions,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<ExitCode> {
    let runnable = options.input.read_to_run(&options.file, console)?;
    let name = input::name_of(&options.file);
    let speller = match &runnable {
        Runnable::Automaton(automaton) => automaton.speller(),
        Runnable::Pattern(matcher) => matcher.speller(),
    };
    let spelling = options.answer.spelling_if(|| speller.has_only_characters());
    let mut minimizer = options.input.minimizer();
    let mut report = String::new();
    let mut are_accepted = true;
    for text in &options.words {
        let mut notes = Notes::new();
        let word = read(text, &speller, &options.answer, spelling, &mut notes)
            .with_context(|| name.clone())?;
        let response = match &runnable {
            Runnable::Automaton(automaton) => minimizer
                .run_named(automaton, word.letters())
                .with_context(|| format!("{name}: {text:?}"))?,
            Runnable::Pattern(matcher) => matcher.run(&word),
        };
        if let Runnable::Automaton(automaton) = &runnable
            && !response.is_accepted()
        {
            note_rejection(automaton, &mut minimizer, &speller, &word, &mut notes);
        }
        console.notes(&name, &notes);
        are_accepted &= response.is_accepted();
        if options.answer.json {
            let mut line = answers::run_json(&word, &response);
            line["notes"] = console.take_notes().into();
            report += &format!("{line}\n");
            continue;
        }
        let shown = match spelling {
            Some(spelling) => word.spelled(spelling),
            None if text.is_empty() || text.contains(char::is_control) => speller.write(&word),
            None => text.clone(),
        };
        report +=
            &format!("{shown}: {}\n", response.summary(spelling.unwrap_or(Spelling::Letters)));
    }
    output::answer(&report, are_accepted)
}

fn read(
    text: &str,
    speller: &Speller<'_>,
    options: &AnswerOptions,
    spelling: Option<Spelling>,
    notes: &mut Notes,
) -> Result<Word> {
    if options.json
        && let Some(word) = from_json(text, speller)
    {
        return Ok(word);
    }
    if let Some(spelling) = options.asked_spelling() {
        return Ok(speller.read_as(text, spelling)?);
    }
    // A terminal shows words in quotes, and so it reads them too.
    if spelling == Some(Spelling::Text) {
        let word = speller.read_as(text, Spelling::Text)?;
        if word != Word::of_text(text) {
            if speller.has_letter("\"") {
                notes.guess(format!(
                    "the quotes of {text} were taken to enclose the word; to make them letters, \
                     give {text:?}"
                ));
            }
            return Ok(word);
        }
    }
    Ok(speller.read(text, notes)?)
}

/// A word as `--json` prints it, or its list of letters where that cannot be a word itself.
fn from_json(text: &str, speller: &Speller<'_>) -> Option<Word> {
    let value: Value = serde_json::from_str(text).ok()?;
    let letters =
        if value.is_array() && !speller.has_letter("[") { &value } else { value.get("letters")? };
    letters.as_array()?.iter().map(Value::as_str).collect()
}

/// Says what may be the cause: a letter that the automaton lacks, or another spelling.
fn note_rejection(
    automaton: &NamedAutomaton,
    minimizer: &mut Minimizer,
    speller: &Speller<'_>,
    word: &Word,
    notes: &mut Notes,
) {
    let mut accepts = |other: &Word| {
        minimizer.run_named(automaton, other.letters()).is_ok_and(|response| response.is_accepted())
    };
    if let Some(text) = word.text() {
        let spelled = speller
            .read_as(&text, Spelling::Letters)
            .ok()
            .filter(|other| other.to_string() == text);
        if spelled.is_some_and(|other| other.text().is_some() && accepts(&other)) {
            return notes.remark(format!(
                "{text:?} was read as text; with --spelling letters it is accepted"
            ));
        }
        let quoted = format!("\"{text}\"");
        let unescaped =
            if text.contains('\\') { speller.read_as(&quoted, Spelling::Text).ok() } else { None };
        if unescaped.is_some_and(|other| accepts(&other)) {
            return notes.remark(format!(
                "a backslash was read as a letter; with --spelling text, '{quoted}' is accepted"
            ));
        }
    }
    if !automaton.document().has_sets()
        && let Some(unknown) = word.letters().iter().find(|letter| !speller.has_letter(letter))
    {
        notes.remark(format!("{unknown:?} is not one of its letters"));
    }
}
