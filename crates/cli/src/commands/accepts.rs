//! `moore accepts`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use moore::Kind;

use crate::console::Console;
use crate::input::InputOptions;
use crate::{output, words};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore accepts homework.jff abb ba ''
  moore accepts coffee.dot 'coin coin button'

Long letters may have spaces or commas between them. '' is the empty word.
The exit status is 1 if a word is rejected, or a machine has no transition for it.")]
pub(crate) struct Options {
    /// The automaton: a file, - for standard input, or regex:PATTERN
    file: PathBuf,
    /// The words
    #[arg(required = true, value_name = "WORD", allow_negative_numbers = true)]
    words: Vec<String>,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<ExitCode> {
    let input = options.input.read(&options.file, console)?;
    let (automaton, mut report, mut are_accepted) = (input.single()?, String::new(), true);
    // In a pattern a space or a comma never separates letters, even if the pattern has none.
    let is_pattern = input.format == moore::format::Format::Regex;
    for text in &options.words {
        let word = automaton.word(text).with_context(|| input.name.clone())?;
        let spelled: Vec<String> = if is_pattern && text != "ε" {
            text.chars().map(String::from).collect()
        } else {
            word.letters().to_vec()
        };
        let response =
            automaton.run(&spelled).with_context(|| format!("{}: {text:?}", input.name))?;
        let lists_letters = !automaton.document().has_sets() && !response.is_accepted();
        if let Some(unknown) =
            spelled.iter().find(|name| lists_letters && !automaton.has_letter(name))
        {
            console.note(format_args!("{}: {unknown:?} is not one of its letters", input.name));
        }
        let outputs = response.outputs().iter().map(|output| words::name(output));
        let verdict = match (automaton.kind(), response.is_accepted(), response.to_string()) {
            (Kind::Acceptor, false, _) => "rejected".to_owned(),
            (Kind::Acceptor, _, sentence) => sentence.strip_prefix("accepts it").map_or_else(
                || format!("accepted; {sentence}"),
                |weight| format!("accepted{weight}"),
            ),
            (_, is_accepted, sentence) => outputs
                .chain((!is_accepted).then(|| format!("({sentence})")))
                .collect::<Vec<_>>()
                .join(" "),
        };
        report += &format!(
            "{}: {verdict}\n",
            if text.is_empty() { "ε".into() } else { text.replace(char::is_control, "\u{fffd}") }
        );
        are_accepted &= response.is_accepted();
    }
    output::answer(&report, are_accepted)
}
