//! `moore equiv`.

use std::borrow::Cow;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use moore::format::{self, Document};

use crate::console::Console;
use crate::deterministic::{self, Deterministic};
use crate::input::InputOptions;
use crate::output::Destination;
use crate::words;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore equiv homework.jff solution.dot
  moore minimize big.att | moore equiv big.att -

Letters are matched by name. The exit status is 0 if the automata are equivalent, and 1 if not.")]
pub(crate) struct Options {
    /// One automaton file, or - for standard input
    a: PathBuf,
    /// The other
    b: PathBuf,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<ExitCode> {
    ensure!(
        options.a.as_path() != "-" || options.b.as_path() != "-",
        "only one of the automata can come from standard input"
    );
    let (left, right) =
        (options.input.read(&options.a, console)?, options.input.read(&options.b, console)?);
    let (names, count) = ([&*left.name, &*right.name], left.documents.len());
    ensure!(
        count == right.documents.len(),
        "{} holds {count} automata and {} holds {}",
        names[0],
        names[1],
        right.documents.len()
    );
    let (mut report, mut status) = (String::new(), ExitCode::SUCCESS);
    for (number, pair) in (1..).zip(left.documents.into_iter().zip(right.documents)) {
        if count > 1 {
            report += &format!("automaton {number}: ");
        }
        let difference = difference(pair.into(), names, &options.input, console)?;
        if difference.is_some() {
            status = ExitCode::from(1);
        }
        report += difference.as_deref().unwrap_or("equivalent\n");
    }
    let mut out = Destination::standard();
    // The status is the answer, so a closed pipe must not turn it into success.
    match out.write_all(report.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(status),
    }
}

/// A shortest word on which the automata differ, and what each does with it.
fn difference(
    documents: [Document; 2],
    names: [&str; 2],
    options: &InputOptions,
    console: &Console,
) -> Result<Option<String>> {
    let own_letters = documents.each_ref().map(|document| document.alphabet().len());
    let determinize = |document: Document, name: &str| -> Result<Document> {
        let derived =
            match Deterministic::new(&document, name, options.minimizer(), console)?.document {
                Cow::Owned(derived) => Some(derived),
                Cow::Borrowed(_) => None,
            };
        Ok(derived.unwrap_or(document))
    };
    let [left, right] = documents;
    let documents = format::align([determinize(left, names[0])?, determinize(right, names[1])?])
        .with_context(|| names.join(" and "))?;
    if own_letters != [documents[0].alphabet().len(); 2] {
        console.note(
            "the alphabets differ; a letter that an automaton lacks counts as a missing transition",
        );
    }
    let sides = documents.each_ref().map(deterministic::automaton);
    let Some(word) = moore::counterexample(sides[0], sides[1])? else { return Ok(None) };
    let mut report = format!("different on: {}\n", words::word(&documents[0], &word));
    for ((name, document), automaton) in names.iter().zip(&documents).zip(sides) {
        report += &format!(
            "  {name} {}\n",
            words::behaviour(document, automaton, automaton.structure().initial(), &word)
        );
    }
    Ok(Some(report))
}
