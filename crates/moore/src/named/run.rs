//! What an automaton does with one word.

use std::fmt;

use automata_core::{Automaton, Kind, Letter, StateId};

use super::relation::{Image, Relation};
use super::word::{Word, shown};
use super::{NamedAutomaton, deterministic, refusal};
use crate::Error;
use crate::format::parts::{Inputs, Weight};
use crate::format::{Document, Semiring};
use crate::weighted::{divergence, sums::DIVERGES};

/// What an automaton does with a word. It is displayed as the rest of a sentence, such as
/// `rejects it`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Response {
    is_accepted: bool,
    outputs: Vec<String>,
    sentence: String,
}

impl Response {
    /// Whether an acceptor accepts the word, or a machine has a transition for each letter.
    pub fn is_accepted(&self) -> bool {
        self.is_accepted
    }

    /// A Mealy machine's output for each letter that it could read, or a Moore machine's for each
    /// state, from the initial one on.
    pub fn outputs(&self) -> &[String] {
        &self.outputs
    }

    pub(super) fn verdict(is_accepted: bool) -> Self {
        Self {
            is_accepted,
            outputs: Vec::new(),
            sentence: if is_accepted { "accepts it" } else { "rejects it" }.to_owned(),
        }
    }

    /// From a state of a deterministic automaton. `None` is a letter that it lacks.
    pub(super) fn of_run(
        document: &Document,
        automaton: &Automaton,
        start: StateId,
        word: &[Option<Letter>],
    ) -> Self {
        let name = |output| match automaton.kind() {
            // An acceptor that is taken for a sequence has no names for its outputs.
            Kind::Moore if document.machine().kind() == Kind::Acceptor => format!("{output}"),
            _ => document.output_name(output).into_owned(),
        };
        let (mut state, mut outputs) = (
            start,
            Vec::from_iter(
                (automaton.kind() == Kind::Moore).then(|| name(automaton.output(start))),
            ),
        );
        for (done, &letter) in word.iter().enumerate() {
            let Some((letter, target)) = letter
                .and_then(|letter| Some((letter, automaton.structure().target(state, letter)?)))
            else {
                let which = if done + 1 == word.len() {
                    "its last letter".to_owned()
                } else {
                    format!("its letter {}", done + 1)
                };
                let stuck = Self {
                    is_accepted: false,
                    outputs,
                    sentence: format!("has no transition for {which}"),
                };
                return if automaton.kind() == Kind::Acceptor {
                    Self::verdict(false)
                } else {
                    stuck
                };
            };
            outputs.extend(
                automaton
                    .transition_output(state, letter)
                    .or((automaton.kind() == Kind::Moore).then(|| automaton.output(target)))
                    .map(name),
            );
            state = target;
        }
        let sentence = match (automaton.kind(), outputs.last(), name(automaton.output(state))) {
            (Kind::Acceptor, _, weight) if weight.is_empty() => {
                return Self::verdict(automaton.is_final(state));
            }
            (Kind::Acceptor, _, weight) => format!("accepts it with final weight {weight}"),
            (_, Some(last), _) => format!("ends with the output {}", shown(last)),
            (_, None, _) => "has no output".to_owned(),
        };
        Self { is_accepted: true, outputs, sentence }
    }

    pub(super) fn of_image(document: &Document, image: &Image<'_>, writes: bool) -> Self {
        const SHOWN: usize = 5;
        let has_arc_weights =
            document.letters().labels.iter().any(|label| label.weight != Weight::ZERO)
                || deterministic::is_log(document);
        let describe = |(written, &total): (&Vec<&str>, &f64)| {
            let weight = (total != 0.0).then(|| {
                format!(
                    " with {}weight {}",
                    if has_arc_weights { "" } else { "final " },
                    total as f32
                )
            });
            let word = Word(written.iter().map(|&letter| letter.to_owned()).collect());
            writes.then(|| word.to_string()).into_iter().chain(weight).collect::<String>()
        };
        let mut parts: Vec<String> = image.iter().take(SHOWN).map(describe).collect();
        parts.extend((image.len() > SHOWN).then(|| format!("{} more", image.len() - SHOWN)));
        let sentence = format!(
            "{}{}",
            if writes { "maps it to " } else { "accepts it" },
            parts.join(", and to ")
        );
        if image.is_empty() {
            Self::verdict(false)
        } else {
            Self { sentence, ..Self::verdict(true) }
        }
    }
}

impl fmt::Display for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}

impl NamedAutomaton {
    /// Whether the word with these letters is accepted. An unknown letter rejects. A transducer
    /// accepts the input words that it has an output for.
    pub fn accepts(&self, word: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
        let word: Vec<_> = word.into_iter().collect();
        let word: Vec<&str> = word.iter().map(AsRef::as_ref).collect();
        let relation = || Relation::new(&self.document, Semiring::Tropical, false, false);
        self.run_plainly(&word).map_or_else(
            || relation().run(&word).is_some_and(|image| !image.is_empty()),
            |run| run.is_accepted,
        )
    }

    /// What the automaton does with the word of these letters, in time linear in the word and, for
    /// an NFA, in the automaton too.
    ///
    /// # Errors
    /// If a transducer maps the word to too many others to list, or the sum of its weights diverges.
    pub fn run(&self, word: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Response, Error> {
        let (word, document) = (Vec::from_iter(word), &self.document);
        let word: Vec<&str> = word.iter().map(AsRef::as_ref).collect();
        if let Some(response) = self.run_plainly(&word) {
            return Ok(response);
        }
        let relation = Relation::new(
            document,
            document.semiring().unwrap_or(Semiring::Tropical),
            document.letters().has_pairs(),
            false,
        );
        match relation.run(&word) {
            Some(image) if image.values().any(|&weight| weight == DIVERGES) => Err(divergence()),
            Some(image) => Ok(Response::of_image(document, &image, relation.writes)),
            None => Err(refusal(
                crate::ErrorKind::Limit,
                "the word has too many outputs or weights to list",
            )),
        }
    }

    /// Whether some letter reads this one: by its name, as a member of a set, or as a wildcard.
    pub fn has_letter(&self, letter: &str) -> bool {
        Inputs::new(self.document.letters()).letter(letter).is_some()
    }

    /// The response, if a word has just one path, with no weights and no label pairs on it.
    fn run_plainly(&self, word: &[&str]) -> Option<Response> {
        let (document, alphabet) = (&self.document, self.document.letters());
        let is_plain = || {
            alphabet.labels.iter().all(|label| label.is_plain())
                && !(deterministic::is_log(document) && document.has_final_weights())
        };
        let automaton =
            deterministic::of(document).filter(|_| self.kind() != Kind::Acceptor || is_plain())?;
        let inputs = Inputs::new(alphabet);
        let letters: Vec<_> =
            word.iter().map(|typed| inputs.letter(typed).map(Letter::new)).collect();
        Some(Response::of_run(document, automaton, automaton.structure().initial(), &letters))
    }
}
