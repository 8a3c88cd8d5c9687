//! What `subset` and `disjoint` share: a question whose answer is yes, or a word that shows why not.

use std::process::ExitCode;

use anyhow::{Context, Result};
use moore::{Minimizer, NamedAutomaton, Spelling, Word};

use crate::answers::{self, AnswerOptions};
use crate::console::Console;
use crate::input::{self, Operands, Uses};
use crate::output;
use crate::output::Status;

pub(super) struct Question {
    pub(super) ask:
        fn(&mut Minimizer, &NamedAutomaton, &NamedAutomaton) -> Result<Option<Word>, moore::Error>,
    pub(super) yes: &'static str,
    /// The text for a word, and the names of the two automata.
    pub(super) no: fn(&str, [&str; 2]) -> String,
}

struct Witness {
    word: Word,
    spelling: Spelling,
}

impl Question {
    pub(super) fn run(
        &self,
        pair: &Operands,
        options: &AnswerOptions,
        console: &Console,
    ) -> Result<ExitCode> {
        options.note_idle(console);
        let found = self.witness(pair, options, console);
        if options.json {
            let operands = [&pair.a, &pair.b].map(|path| path.to_string_lossy());
            let names = [&*operands[0], &*operands[1]];
            let line = match &found {
                Ok(witness) => {
                    let word = witness.as_ref().map(|witness| &witness.word);
                    answers::question_json(names, Some(word.is_none()), word, console)
                }
                Err(error) => answers::failure_json(names, error, console),
            };
            let status = output::answer(&format!("{line}\n"), matches!(found, Ok(None)))?;
            return found.map(|_| status);
        }
        let Some(Witness { word, spelling }) = found? else {
            return output::answer(&format!("{}\n", self.yes), Status::Yes);
        };
        let names = [&pair.a, &pair.b].map(|path| input::name_of(path));
        output::answer(&(self.no)(&word.spelled(spelling), [&names[0], &names[1]]), Status::No)
    }

    fn witness(
        &self,
        pair: &Operands,
        options: &AnswerOptions,
        console: &Console,
    ) -> Result<Option<Witness>> {
        let inputs = pair.read(Uses::default(), console)?;
        let both = input::both(&inputs);
        let left = inputs[0].single()?;
        let right = inputs[1].single()?;
        let word = console
            .watch(&both, pair.input.minimizer(), |minimizer| (self.ask)(minimizer, left, right));
        let spelling = options.spelling(&[left, right]).unwrap_or(Spelling::Letters);
        Ok(word.context(both)?.map(|word| Witness { word, spelling }))
    }
}
