//! What an automaton does with one word.

use std::fmt;

use automata_core::{Automaton, Kind, Letter, Output, StateId};

use super::Meaning;
use crate::format::parts::{NO_RULE, Seam, Weight};
use crate::format::{Document, Semiring};
use crate::named::words::word::{Spelling, Word, shown};
use crate::transducer::relation::Image;

/// A transducer may have any number of outputs for a word. A response keeps this many.
pub(super) const KEPT_TRANSLATIONS: usize = 5;

/// What an automaton does with a word. It is displayed as the rest of a sentence, such as
/// `rejects it`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Response {
    outputs: Vec<String>,
    ending: Ending,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Ending {
    Rejected,
    /// An acceptor takes the word.
    Accepted {
        weight: Weight,
        weighing: Weighing,
    },
    /// A transducer has these outputs, and `more` others.
    Translated {
        first: Vec<Translation>,
        more: Option<u64>,
        is_endless: bool,
        weight: Weight,
        weighing: Weighing,
    },
    /// A machine has no transition for the letter at this position, counted from 1.
    Stuck {
        position: usize,
        is_last: bool,
    },
    /// A lexer's rule matches the word, and is the only output.
    Matched,
    /// A machine has read all of the word.
    Finished,
}

/// Where a word's weight comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Weighing {
    Path,
    FinalState,
    /// The weights of its one final state, as the file writes them.
    Written(String),
}

/// A word that a transducer writes, with its weight.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Translation {
    pub(super) word: Word,
    pub(super) weight: Weight,
}

impl Translation {
    /// What is written.
    pub fn word(&self) -> &Word {
        &self.word
    }

    /// The total weight of the paths that write it, which is 0 if there are no weights.
    pub fn weight(&self) -> f64 {
        self.weight.written()
    }
}

impl Response {
    /// Whether an acceptor accepts the word, or a machine has a transition for each letter.
    pub fn is_accepted(&self) -> bool {
        !matches!(self.ending, Ending::Rejected | Ending::Stuck { .. })
    }

    /// A Mealy machine's output for each letter that it could read, or a Moore machine's for each
    /// state, from the initial one on. For a list of rules, the name of the first that matches.
    pub fn outputs(&self) -> &[String] {
        &self.outputs
    }

    /// The first five words that a transducer writes for this one.
    pub fn translations(&self) -> &[Translation] {
        if let Ending::Translated { first, .. } = &self.ending { first } else { &[] }
    }

    /// How many more it writes. `None` if they are endless, or too many to count.
    pub fn more_translations(&self) -> Option<u64> {
        if let Ending::Translated { more, .. } = self.ending { more } else { Some(0) }
    }

    /// Whether a transducer writes infinitely many words for this one.
    pub fn is_endless(&self) -> bool {
        matches!(self.ending, Ending::Translated { is_endless: true, .. })
    }

    /// The total weight of all the word's paths, if an acceptor or a transducer accepts it. It is 0
    /// if there are no weights.
    pub fn weight(&self) -> Option<f64> {
        match self.ending {
            Ending::Accepted { weight, .. } | Ending::Translated { weight, .. } => {
                Some(weight.written())
            }
            _ => None,
        }
    }

    /// The rest of a sentence, as it is displayed, but with a transducer's outputs in a spelling.
    pub fn spelled(&self, spelling: Spelling) -> String {
        match &self.ending {
            Ending::Rejected => "rejects it".to_owned(),
            Ending::Accepted { weight, weighing } => {
                format!("accepts it{}", weighing.clause(*weight))
            }
            Ending::Translated { first, more, weighing, .. } => {
                let describe =
                    |own: &Translation| own.word.spelled(spelling) + &weighing.clause(own.weight);
                let mut parts: Vec<String> = first.iter().map(describe).collect();
                match more {
                    Some(0) => {}
                    Some(more) => parts.push(format!("{more} more")),
                    None => parts.push("many more".to_owned()),
                }
                format!("maps it to {}", parts.join(", and to "))
            }
            Ending::Stuck { is_last: true, .. } => {
                "has no transition for its last letter".to_owned()
            }
            Ending::Stuck { position, .. } => {
                format!("has no transition for its letter {position}")
            }
            Ending::Matched => format!("matches it by the rule {}", shown(&self.outputs[0])),
            Ending::Finished => match self.outputs.last() {
                Some(last) => format!("ends with the output {}", shown(last)),
                None => "has no output".to_owned(),
            },
        }
    }

    /// The response on its own, such as `accepted with weight 2` or a machine's outputs.
    pub fn summary(&self, spelling: Spelling) -> String {
        let mut outputs: Vec<String> = self.outputs.iter().map(|output| shown(output)).collect();
        match &self.ending {
            Ending::Rejected => return "rejected".to_owned(),
            Ending::Accepted { weight, weighing } => {
                return format!("accepted{}", weighing.clause(*weight));
            }
            Ending::Translated { .. } => return format!("accepted; {}", self.spelled(spelling)),
            Ending::Stuck { .. } => outputs.push(format!("({self})")),
            Ending::Finished | Ending::Matched => {}
        }
        outputs.join(" ")
    }

    fn ending(ending: Ending) -> Self {
        Self { outputs: Vec::new(), ending }
    }

    pub(crate) fn verdict(is_accepted: bool) -> Self {
        let accepted = Ending::Accepted { weight: Weight::ZERO, weighing: Weighing::Path };
        Self::ending(if is_accepted { accepted } else { Ending::Rejected })
    }

    /// From a state of a deterministic automaton. `None` is a letter that it lacks.
    pub(super) fn of_run(
        document: &Document,
        automaton: &Automaton,
        start: StateId,
        word: &[Option<Letter>],
    ) -> Self {
        let kind = automaton.kind();
        let is_lexer = kind == Kind::Moore && Meaning::of(document) == Meaning::Lexer;
        let name = |output: Output| match kind {
            // An acceptor that is taken for a sequence has no names for its outputs.
            Kind::Moore if document.machine().kind() == Kind::Acceptor => output.to_string(),
            _ => document.output_name(output).into_owned(),
        };
        let mut state = start;
        let mut outputs = Vec::new();
        if kind == Kind::Moore {
            outputs.push(name(automaton.output(start)));
        }
        for (position, &letter) in (1..).zip(word) {
            let step = letter
                .and_then(|letter| Some((letter, automaton.structure().target(state, letter)?)));
            let Some((letter, target)) = step else {
                if kind == Kind::Acceptor || is_lexer {
                    return Self::verdict(false);
                }
                return Self {
                    outputs,
                    ending: Ending::Stuck { position, is_last: position == word.len() },
                };
            };
            match kind {
                Kind::Acceptor => {}
                Kind::Moore => outputs.push(name(automaton.output(target))),
                _ => outputs.extend(automaton.transition_output(state, letter).map(name)),
            }
            state = target;
        }
        if is_lexer {
            return match outputs.pop().filter(|rule| rule != NO_RULE) {
                Some(rule) => Self { outputs: vec![rule], ending: Ending::Matched },
                None => Self::verdict(false),
            };
        }
        if kind != Kind::Acceptor {
            return Self { outputs, ending: Ending::Finished };
        }
        let output = automaton.output(state);
        let written = name(output);
        match document.final_weights(output).last() {
            Some(&weight) if !written.is_empty() => {
                Self::ending(Ending::Accepted { weight, weighing: Weighing::Written(written) })
            }
            _ => Self::verdict(automaton.is_final(state)),
        }
    }

    /// From what a word is mapped to.
    pub(super) fn of_image(document: &Document, image: &Image<'_>) -> Self {
        let Some(weight) = image.weight.map(Weight::new) else { return Self::verdict(false) };
        let has_arc_weights =
            document.letters().labels.iter().any(|label| label.weight != Weight::ZERO);
        let is_summed = has_arc_weights || document.semiring() == Some(Semiring::Log);
        let weighing = if is_summed { Weighing::Path } else { Weighing::FinalState };
        if image.outputs.first.is_empty() {
            return Self::ending(Ending::Accepted { weight, weighing });
        }
        let (shown, others) =
            image.outputs.first.split_at(image.outputs.first.len().min(KEPT_TRANSLATIONS));
        let translation = |(written, weight): &(Vec<&str>, f64)| Translation {
            word: written.iter().copied().collect(),
            weight: Weight::new(*weight),
        };
        let first = shown.iter().map(translation).collect();
        let more = image.outputs.more.and_then(|more| more.checked_add(others.len() as u64));
        Self::ending(Ending::Translated {
            first,
            more,
            is_endless: image.outputs.is_endless,
            weight,
            weighing,
        })
    }
}

impl Weighing {
    /// What is said of a weight, which for 0 is nothing.
    fn clause(&self, weight: Weight) -> String {
        let single = weight.value() as f32;
        let number =
            if single.is_finite() { single.to_string() } else { format!("{:e}", weight.value()) };
        match self {
            Self::Written(written) => format!(" with final weight {written}"),
            _ if weight == Weight::ZERO => String::new(),
            Self::Path => format!(" with weight {number}"),
            Self::FinalState => format!(" with final weight {number}"),
        }
    }
}

impl fmt::Display for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(Spelling::Letters))
    }
}
