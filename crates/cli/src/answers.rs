//! How the answer to a question is shown: as English or as JSON, and with words in which spelling.

use std::io::IsTerminal;

use clap::ValueEnum;
use moore::{NamedAutomaton, Response, Spelling, Word};
use serde_json::{Value, json};

use crate::console::Console;

#[derive(Clone, Copy, ValueEnum)]
enum SpellingName {
    /// Characters side by side, in quotes: "0..0"
    Text,
    /// Letters with spaces between them: 0 . . 0
    Letters,
}

#[derive(clap::Args)]
pub(crate) struct AnswerOptions {
    /// Print one line of JSON for each answer
    #[arg(long)]
    pub(crate) json: bool,
    /// How words are shown and read [default: on a terminal, text if every letter is a character]
    #[arg(long, value_name = "HOW")]
    #[arg(default_value_ifs = [
        ("json", "true", None),
        ("syntax", "route", Some("text")),
        ("syntax", "glob", Some("text")),
    ])]
    spelling: Option<SpellingName>,
}

impl AnswerOptions {
    pub(crate) fn asked_spelling(&self) -> Option<Spelling> {
        self.spelling.map(|name| match name {
            SpellingName::Text => Spelling::Text,
            SpellingName::Letters => Spelling::Letters,
        })
    }

    /// The spelling that was asked for, or else text where a person reads words of characters.
    pub(crate) fn spelling(&self, automata: &[&NamedAutomaton]) -> Option<Spelling> {
        self.spelling_if(|| {
            automata.iter().all(|automaton| automaton.speller().has_only_characters())
        })
    }

    /// The spelling, given whether every letter is a character.
    pub(crate) fn spelling_if(&self, suits_text: impl FnOnce() -> bool) -> Option<Spelling> {
        let is_read = !self.json && std::io::stdout().is_terminal();
        self.asked_spelling().or_else(|| (is_read && suits_text()).then_some(Spelling::Text))
    }

    /// For a command that reads no words.
    pub(crate) fn note_idle(&self, console: &Console) {
        if self.json && self.spelling.is_some() {
            console
                .no_effect("--spelling has no effect with --json, which gives a word in both ways");
        }
    }
}

pub(crate) fn word_json(word: &Word) -> Value {
    json!({ "letters": word.letters(), "text": word.text() })
}

/// A machine's outputs are names, and a transducer's are words with their weights.
pub(crate) fn response_json(response: &Response) -> Value {
    let mut outputs: Vec<Value> = response.outputs().iter().map(|output| json!(output)).collect();
    for translation in response.translations() {
        let mut output = word_json(translation.word());
        output["weight"] = json!(translation.weight());
        outputs.push(output);
    }
    let mut json = json!({ "accepted": response.is_accepted(),
            "outputs": outputs,
            "more_outputs": response.more_translations(),
            "weight": response.weight(),
    });
    if response.is_endless() {
        json["endless"] = json!(true);
    }
    json
}

/// A word, and what an automaton does with it.
pub(crate) fn run_json(word: &Word, response: &Response) -> Value {
    let mut line = json!({ "word": word_json(word) });
    for (key, value) in response_json(response).as_object().into_iter().flatten() {
        line[key] = value.clone();
    }
    line
}

/// The line of JSON for a question about two automata. Takes the notes that were given since the last line.
pub(crate) fn question_json(
    names: [&str; 2],
    answer: Option<bool>,
    word: Option<&Word>,
    console: &Console,
) -> Value {
    json!({
        "a": names[0],
        "b": names[1],
        "answer": answer,
        "word": word.map(word_json),
        "notes": console.take_notes(),
    })
}

/// The line of JSON for a question that could not be answered.
pub(crate) fn failure_json(names: [&str; 2], error: &anyhow::Error, console: &Console) -> Value {
    let mut line = question_json(names, None, None, console);
    line["error"] = json!(crate::wording::error(error));
    line
}
