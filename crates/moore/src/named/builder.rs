//! Building an automaton from names.

use automata_core::Kind;

use super::NamedAutomaton;
use crate::Error;
use crate::format::parts::DocumentBuilder;

/// Collects the parts of a [`NamedAutomaton`]. States and letters exist once they are mentioned.
#[derive(Clone, Debug)]
#[must_use]
pub struct NamedBuilder {
    kind: Kind,
    parts: DocumentBuilder,
    /// The first method that does not suit the kind.
    misuse: Option<&'static str>,
}

/// # Building
impl NamedAutomaton {
    /// Starts an acceptor. It may be nondeterministic, and the letter `""` is the empty word.
    pub fn acceptor() -> NamedBuilder {
        NamedBuilder::new(Kind::Acceptor)
    }

    /// Starts a Moore machine, in which every state needs an [`output`](NamedBuilder::output).
    pub fn moore() -> NamedBuilder {
        NamedBuilder::new(Kind::Moore)
    }

    /// Starts a Mealy machine, whose transitions are added by
    /// [`transition_with_output`](NamedBuilder::transition_with_output).
    pub fn mealy() -> NamedBuilder {
        NamedBuilder::new(Kind::Mealy)
    }
}

impl NamedBuilder {
    fn new(kind: Kind) -> Self {
        Self { kind, parts: DocumentBuilder::new(kind), misuse: None }
    }

    fn apply(
        mut self,
        suits: bool,
        method: &'static str,
        change: impl FnOnce(&mut DocumentBuilder),
    ) -> Self {
        if suits {
            change(&mut self.parts);
        } else if self.misuse.is_none() {
            self.misuse = Some(method);
        }
        self
    }

    /// Adds a letter that may be on no transition. That matters to complements and complete forms.
    pub fn letter(mut self, letter: impl AsRef<str>) -> Self {
        self.parts.letter(letter.as_ref());
        self
    }

    /// Makes a state initial.
    pub fn initial(mut self, state: impl AsRef<str>) -> Self {
        self.parts.initial(state.as_ref());
        self
    }

    /// Makes an acceptor's state final.
    pub fn accepting(self, state: impl AsRef<str>) -> Self {
        let suits = self.kind == Kind::Acceptor;
        self.apply(suits, "accepting", |parts| parts.output(state.as_ref(), ""))
    }

    /// Gives a Moore machine's state its output.
    pub fn output(self, state: impl AsRef<str>, output: impl AsRef<str>) -> Self {
        let suits = self.kind == Kind::Moore;
        self.apply(suits, "output", |parts| parts.output(state.as_ref(), output.as_ref()))
    }

    /// Adds a transition to an acceptor or a Moore machine.
    pub fn transition(
        self,
        source: impl AsRef<str>,
        letter: impl AsRef<str>,
        target: impl AsRef<str>,
    ) -> Self {
        let suits = self.kind != Kind::Mealy;
        let names = [source.as_ref(), letter.as_ref(), target.as_ref()];
        self.apply(suits, "transition", |parts| parts.transition(names, None))
    }

    /// Adds a transition to a Mealy machine.
    pub fn transition_with_output(
        self,
        source: impl AsRef<str>,
        letter: impl AsRef<str>,
        target: impl AsRef<str>,
        output: impl AsRef<str>,
    ) -> Self {
        let suits = self.kind == Kind::Mealy;
        let names = [source.as_ref(), letter.as_ref(), target.as_ref()];
        self.apply(suits, "transition_with_output", |parts| {
            parts.transition(names, Some(output.as_ref()))
        })
    }

    /// The automaton, in O(n + m log k) time apart from sorting the letters' names.
    ///
    /// # Errors
    /// If no state is initial, a method did not suit the kind, a Moore machine's state has no
    /// output, or a machine with outputs is not deterministic.
    pub fn build(self) -> Result<NamedAutomaton, Error> {
        match self.misuse {
            Some(method) => Err(Error::new(
                crate::ErrorKind::Invalid,
                format!("`{method}` does not suit the kind {}", self.kind),
            )),
            None => Ok(self.parts.finish()?.into()),
        }
    }
}
