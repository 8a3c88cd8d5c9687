//! What a note or an error says: text, and between it the options that it points to.

use std::fmt::{self, Debug};

/// An option of the library that a message can point to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// `ReadOptions::format`.
    Format,
    /// `ReadOptions::kind`.
    Kind,
    /// `ReadOptions::initial`.
    Initial,
    /// `ReadOptions::epsilon`.
    Epsilon,
    /// `ReadOptions::acceptor`.
    Acceptor,
    /// `ReadOptions::labels`.
    Labels,
    /// `ReadOptions::field`.
    Field,
    /// `ReadOptions::encoding`.
    Encoding,
    /// `ReadOptions::syntax`.
    Syntax,
    /// `ReadOptions::alphabet`.
    Alphabet,
    /// `ReadOptions::semiring`.
    Semiring,
    /// `ReadOptions::memory_limit`.
    ReadMemoryLimit,
    /// `Minimizer::timeout`.
    Timeout,
    /// `Minimizer::state_limit`.
    StateLimit,
    /// `Minimizer::memory_limit`.
    MemoryLimit,
    /// `Minimizer::push`.
    Push,
    /// `Minimizer::sequential`.
    Sequential,
    /// `Minimizer::delta`.
    Delta,
    /// `Minimizer::keep_epsilon`.
    KeepEpsilon,
    /// `Form::Complete`.
    Complete,
    /// `Form::Trim`.
    Trim,
    /// Writing another format.
    OtherFormat,
    /// Drawing without Graphviz.
    BuiltinLayout,
    /// Comparing an automaton with itself, from two initial states.
    TwoStarts,
    /// Reading a word as characters side by side.
    TextSpelling,
}

impl Setting {
    /// With a text as its value.
    pub fn with_text(self, text: &str) -> Advice {
        Advice { text: Some(text.to_owned()), ..self.into() }
    }

    /// With a variant of an enum as its value.
    pub fn with_choice(self, choice: impl Debug) -> Advice {
        Advice::from(self).with_choice(choice)
    }

    fn path(self) -> &'static str {
        match self {
            Self::Format => "ReadOptions::format",
            Self::Kind => "ReadOptions::kind",
            Self::Initial | Self::TwoStarts => "ReadOptions::initial",
            Self::Epsilon => "ReadOptions::epsilon",
            Self::Acceptor => "ReadOptions::acceptor",
            Self::Labels => "ReadOptions::labels",
            Self::Field => "ReadOptions::field",
            Self::Encoding => "ReadOptions::encoding",
            Self::Syntax => "ReadOptions::syntax",
            Self::Alphabet => "ReadOptions::alphabet",
            Self::Semiring => "ReadOptions::semiring",
            Self::ReadMemoryLimit => "ReadOptions::memory_limit",
            Self::Timeout => "Minimizer::timeout",
            Self::StateLimit => "Minimizer::state_limit",
            Self::MemoryLimit => "Minimizer::memory_limit",
            Self::Push => "Minimizer::push",
            Self::Sequential => "Minimizer::sequential",
            Self::Delta => "Minimizer::delta",
            Self::KeepEpsilon => "Minimizer::keep_epsilon",
            Self::Complete => "Form::Complete",
            Self::Trim => "Form::Trim",
            Self::OtherFormat => "Format",
            Self::TextSpelling => "Spelling::Text",
            Self::BuiltinLayout => "Drawing::to_svg",
        }
    }
}

/// An option, perhaps with a value. It is displayed as the call that sets it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Advice {
    setting: Setting,
    text: Option<String>,
    choice: Option<String>,
}

impl Advice {
    /// Which option.
    pub fn setting(&self) -> Setting {
        self.setting
    }

    /// Its value, if that is a text such as a state's name.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// Its value, if that is a variant of an enum: the variant's name.
    pub fn choice(&self) -> Option<&str> {
        self.choice.as_deref()
    }

    /// The one of some variants that is its value.
    pub(crate) fn chosen<T: Debug>(&self, variants: impl IntoIterator<Item = T>) -> Option<T> {
        let name = self.choice()?;
        variants.into_iter().find(|variant| format!("{variant:?}") == name)
    }

    /// With a variant of an enum as its last value.
    #[must_use]
    pub fn with_choice(self, choice: impl Debug) -> Self {
        Self { choice: Some(format!("{choice:?}")), ..self }
    }
}

impl From<Setting> for Advice {
    fn from(setting: Setting) -> Self {
        Self { setting, text: None, choice: None }
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut arguments = Vec::new();
        if let Some(text) = &self.text {
            arguments.push(quoted(text));
        }
        if let Some(choice) = &self.choice {
            // But for a field's role, a value's type is named as its option is.
            arguments.push(match self.setting {
                Setting::Field => format!("Role::{choice}"),
                setting => format!("{setting:?}::{choice}"),
            });
        }
        let path = self.setting.path();
        match self.setting {
            Setting::OtherFormat => write!(f, "another `{path}`"),
            Setting::TwoStarts => {
                write!(f, "read it twice with `{path}`, and use `NamedAutomaton::compare`")
            }
            _ if arguments.is_empty() => write!(f, "`{path}`"),
            _ => write!(f, "`{path}({})`", arguments.join(", ")),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Piece {
    Text(String),
    Advice(Advice),
}

/// What a note or an error says. It is displayed with each option as the call that sets it, and
/// [`worded`](Self::worded) lets a program name the options in its own way.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Message(Vec<Piece>);

impl Message {
    /// This message, and then another.
    #[must_use]
    pub fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// The options that it points to.
    pub fn advice(&self) -> impl Iterator<Item = &Advice> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Advice(advice) => Some(advice),
            Piece::Text(_) => None,
        })
    }

    /// The text, with each option as `word` gives it.
    pub fn worded(&self, word: impl Fn(&Advice) -> String) -> String {
        let mut all = String::new();
        for piece in &self.0 {
            match piece {
                Piece::Text(text) => all += text,
                Piece::Advice(advice) => all += &word(advice),
            }
        }
        all
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Advice::to_string))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Piece::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Advice> for Message {
    fn from(advice: Advice) -> Self {
        Self(vec![Piece::Advice(advice)])
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Advice::from(setting).into()
    }
}

/// A message made of texts, options and other messages, one after another.
#[doc(hidden)]
#[macro_export]
macro_rules! message {
    ($($piece:expr),+ $(,)?) => {
        $crate::format::Message::default()$(.and($piece))+
    };
}

/// A user's text for a message: quoted, with control characters escaped, and cut if long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
