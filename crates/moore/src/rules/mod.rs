//! Ordered lists of patterns, in which the first that matches wins.

pub(crate) mod audit;
pub(crate) mod lexer;
pub(crate) mod overlaps;
mod runner;
#[cfg(feature = "serde")]
mod serialize;
mod set_nfa;

use std::fmt;
#[cfg(feature = "formats")]
use std::path::Path;

pub use self::audit::Verdict;
pub use self::lexer::{Lexer, Token};
pub use self::overlaps::Overlap;
use self::set_nfa::SetNfa;
use crate::context::Context;
use crate::format::parts::{self, CharSet, ParsedPattern, RuleText, SymbolicNfa};
use crate::format::{Notes, ReadOptions, Syntax};
use crate::{Error, ErrorKind};

/// A rule's place in its list. It is displayed as its number, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RuleId(pub(crate) usize);

impl From<RuleId> for usize {
    /// Its index, counted from 0.
    fn from(rule: RuleId) -> Self {
        rule.index()
    }
}

impl RuleId {
    /// Counted from 0.
    pub fn index(self) -> usize {
        self.0
    }

    /// Counted from 1.
    pub fn number(self) -> usize {
        self.0 + 1
    }
}

impl fmt::Display for RuleId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

/// One rule of a [`RuleSet`].
#[derive(Clone, Debug)]
pub struct Rule {
    text: RuleText,
    notes: Notes,
    reading: Reading,
}

#[derive(Clone, Debug)]
enum Reading {
    Automaton {
        symbolic_nfa: Box<SymbolicNfa>,
        nfa: SetNfa,
    },
    /// Its look-around is past a limit, so that it can only be run.
    Matcher {
        matcher: parts::Matcher,
        cause: Error,
    },
    Unread(Error),
}

/// A rule's pattern with its own flags written into it.
fn with_flags(text: &RuleText, syntax: Syntax) -> Result<String, Error> {
    let refusal = |cause: &str| Error::new(ErrorKind::Unsupported, cause);
    let given = text.flags.as_ref().map_err(|cause| refusal(cause))?;
    let flags: String = "imsx".chars().filter(|&flag| given.contains(flag)).collect();
    let pattern = &text.pattern;
    match syntax {
        _ if flags.is_empty() => Ok(pattern.clone()),
        Syntax::Standard | Syntax::Python => Ok(format!("(?{flags}){pattern}")),
        Syntax::EcmaScript => Ok(format!("(?{flags}:{pattern})")),
        _ => Err(refusal("it has flags, which this syntax lacks")),
    }
}

impl Rule {
    fn new(text: RuleText, options: &ReadOptions) -> Self {
        let mut notes = Notes::new();
        let pattern = match with_flags(&text, options.syntax) {
            Ok(pattern) => pattern,
            Err(cause) => {
                return Self { reading: Reading::Unread(cause.on_line(text.line)), text, notes };
            }
        };
        let reading = match ParsedPattern::new(&pattern, options) {
            Ok(ParsedPattern { mut symbolic_nfa, notes: own, .. }) => {
                notes = own;
                if symbolic_nfa.looks_past_end && !options.search {
                    notes.warn(format!(
                        "the look-ahead or word boundary of {:?} could see past its token in a \
                         lexer. Here a rule sees only its own token, so its verdict and its \
                         matches may differ from that lexer's",
                        text.name.as_ref().unwrap_or(&text.pattern)
                    ));
                }
                if let Some(alphabet) = &options.alphabet {
                    symbolic_nfa.narrow(&CharSet::from_iter(alphabet.iter().copied()));
                }
                Reading::Automaton {
                    nfa: SetNfa::new(&symbolic_nfa),
                    symbolic_nfa: Box::new(symbolic_nfa),
                }
            }
            Err(cause) => {
                let is_too_large = cause.kind() == ErrorKind::Limit;
                let matcher =
                    is_too_large.then(|| parts::Matcher::of_pattern(&pattern, options, &mut notes));
                let cause = Error::from(cause).on_line(text.line);
                match matcher {
                    Some(Ok(matcher)) => Reading::Matcher { matcher, cause },
                    _ => Reading::Unread(cause),
                }
            }
        };
        Self { text, notes, reading }
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.text.name.as_deref()
    }

    /// Its pattern.
    pub fn pattern(&self) -> &str {
        &self.text.pattern
    }

    /// Its line in the file, or else its number.
    pub fn line(&self) -> usize {
        self.text.line
    }

    /// Whether it is known to match the empty word, which makes a lexer loop.
    pub fn matches_empty_word(&self) -> bool {
        runner::Runner::new(self).is_ok_and(|mut runner| runner.is_match(""))
    }

    /// What was guessed in reading its pattern, and a warning if it looks past its token.
    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    fn symbolic_nfa(&self) -> Result<&SymbolicNfa, &Error> {
        match &self.reading {
            Reading::Automaton { symbolic_nfa, .. } => Ok(symbolic_nfa),
            Reading::Matcher { cause, .. } | Reading::Unread(cause) => Err(cause),
        }
    }

    fn nfa(&self) -> Option<&SetNfa> {
        if let Reading::Automaton { nfa, .. } = &self.reading { Some(nfa) } else { None }
    }

    /// An error of this rule's, with its line.
    fn placed(&self, error: &Error) -> Error {
        error.clone().within(&format!("line {}: ", self.line()))
    }
}

/// An ordered list of patterns, such as a lexer's tokens or a router's paths. Needs the feature `patterns` or `regex`.
///
/// ```
/// use moore::{RuleSet, Verdict};
///
/// let tokens = [("name", "[a-z]+"), ("if", "if"), ("number", r"\d+")];
/// let rules = RuleSet::named(tokens, &Default::default());
/// let verdicts = rules.audit()?;
/// assert!(matches!(&verdicts[1], Verdict::Dead { covered_by } if covered_by[0].number() == 1));
///
/// let token = rules.lexer()?.longest_match("42 apples").unwrap();
/// assert_eq!((rules[token.rule].name(), token.len), (Some("number"), 2));
/// # Ok::<(), moore::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RuleSet {
    rules: Vec<Rule>,
    notes: Notes,
}

impl std::ops::Index<RuleId> for RuleSet {
    type Output = Rule;

    fn index(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.0]
    }
}

impl RuleSet {
    /// From patterns, which are read with the options' syntax, search and alphabet. One that cannot be
    /// read stays in the list, and is [undecided](Verdict::Undecided).
    pub fn new(
        patterns: impl IntoIterator<Item = impl Into<String>>,
        options: &ReadOptions,
    ) -> Self {
        let text = |(line, pattern): (usize, String)| RuleText::new(None, pattern, line);
        Self::of_texts(
            (1..).zip(patterns.into_iter().map(Into::into)).map(text),
            Notes::new(),
            options,
        )
    }

    /// As [`new`](Self::new), from (name, pattern) pairs.
    pub fn named(
        rules: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
        options: &ReadOptions,
    ) -> Self {
        let texts = (1..)
            .zip(rules)
            .map(|(line, (name, pattern))| RuleText::new(Some(name.into()), pattern.into(), line));
        Self::of_texts(texts, Notes::new(), options)
    }

    /// From the contents of a file: on each line a pattern, or a name, a tab and a pattern; or a list
    /// in JSON or YAML, of patterns or of objects with a `name`, a `pattern` and `flags`.
    ///
    /// # Errors
    /// If it is no text, is malformed, holds no rules or several lists of them, or is plainly something
    /// else, such as the source of a lexer generator. `Format::Rules` in the options insists.
    #[cfg(feature = "formats")]
    pub fn parse(contents: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Self, Error> {
        let mut notes = Notes::new();
        let texts = parts::read_rules(contents.as_ref(), options, &mut notes)?;
        Ok(Self::of_texts(texts.into_iter(), notes, options))
    }

    /// From a file.
    ///
    /// # Errors
    /// If it cannot be read, and as [`parse`](Self::parse).
    #[cfg(feature = "formats")]
    pub fn load(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        crate::named::files::load::from_file(path.as_ref(), options, Self::parse)
    }

    fn of_texts(
        texts: impl Iterator<Item = RuleText>,
        notes: Notes,
        options: &ReadOptions,
    ) -> Self {
        Self { rules: texts.map(|text| Rule::new(text, options)).collect(), notes }
    }

    /// The rules, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (RuleId, &Rule)> {
        self.rules.iter().enumerate().map(|(index, rule)| (RuleId(index), rule))
    }

    /// The notes on the file and on each rule, with its line. A note that several rules have stands once.
    pub fn notes(&self) -> Notes {
        let mut notes = self.notes.clone();
        let mut counts = foldhash::HashMap::default();
        for note in self.rules.iter().flat_map(|rule| &rule.notes) {
            *counts.entry(note).or_insert(0) += 1;
        }
        for rule in &self.rules {
            for note in &rule.notes {
                let place = match counts.remove(note) {
                    None => continue,
                    Some(1) => format!("line {}: ", rule.line()),
                    Some(count) => format!("line {} and {} more: ", rule.line(), count - 1),
                };
                notes.push(crate::format::Note::new(
                    note.kind(),
                    automata_core::message!(place, note.message().clone()),
                ));
            }
        }
        notes
    }

    /// The first rule that matches a text. Each rule is run in turn; a [`Lexer`] is far quicker for many texts.
    ///
    /// # Errors
    /// If a rule that could not be read comes before any that matches.
    pub fn first_match(&self, text: &str) -> Result<Option<RuleId>, Error> {
        for (id, rule) in self.iter() {
            if runner::Runner::new(rule).map_err(|cause| rule.placed(cause))?.is_match(text) {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    /// A verdict on each rule, in order.
    ///
    /// # Errors
    /// Never: a rule that meets a limit is undecided. See [`Minimizer::audit_rules`](crate::Minimizer::audit_rules) for a time limit.
    pub fn audit(&self) -> Result<Vec<Verdict>, Error> {
        Context::with_defaults(|context| audit::audit(context, self))
    }

    /// The pairs of rules that match a common word, by their later rule. Undecided rules are in none.
    ///
    /// # Errors
    /// If a pair is past the memory limit.
    pub fn overlaps(&self) -> Result<Vec<Overlap>, Error> {
        Context::with_defaults(|context| overlaps::overlaps(context, self))
    }

    /// The list as one minimal automaton.
    ///
    /// # Errors
    /// If a rule could not be read, and as [`Minimizer::minimize_nfa`](crate::Minimizer::minimize_nfa).
    pub fn lexer(&self) -> Result<Lexer, Error> {
        Context::with_defaults(|context| lexer::lexer(context, self))
    }
}
