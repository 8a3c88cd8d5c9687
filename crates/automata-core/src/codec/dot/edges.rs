//! The transitions that an edge's label stands for.

use crate::document::Notes;
use std::borrow::Cow;

use super::nodes::HTML_REFUSAL;
use super::token::Form;
use super::token::Id;
use super::{Author, label};
use crate::Kind;
use crate::codec::att::{self, Interpreter, Meaning};
use crate::codec::guess::labels as guess;
use crate::codec::{Labels, ReadOptions};
use crate::document::{Draft, EPSILON, Expansion, Fault, Setting, Spot, quoted};
use crate::message;

/// An edge's label, with its escapes.
pub(super) struct Label<'a> {
    pub(super) raw: Cow<'a, str>,
    is_html: bool,
    pub(super) spot: Spot,
}

impl<'a> Label<'a> {
    pub(super) fn of(id: Option<&'a Id<'_>>, spot: Spot) -> Result<Self, Fault> {
        let raw = id
            .map_or(Some("".into()), label::raw)
            .ok_or_else(|| spot.fault(HTML_REFUSAL).unsupported())?;
        Ok(Self { raw, is_html: id.is_some_and(|id| id.form == Form::Html), spot })
    }

    /// The inputs and the output of a learned model's `<a | b<br/>output>`.
    fn stacked(&self) -> Option<[&str; 2]> {
        let lines: [&str; 2] = self.is_html.then(|| label::lines(&self.raw))?.try_into().ok()?;
        label::split_once(lines[0], '/').is_none().then_some(lines)
    }

    pub(super) fn has_output(&self) -> bool {
        self.stacked().is_some()
            || label::split_once(&self.raw, '/').is_some_and(|(input, _)| !input.is_empty())
    }
}

pub(super) struct Speller<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) author: Author,
    pub(super) expansion: &'a mut Expansion,
    /// Whether ragel wrote characters, and not just their codes.
    pub(super) shows_characters: bool,
    pub(super) has_classes: bool,
    pub(super) interpreter: Interpreter,
    pub(super) notes: Notes,
}

impl Speller<'_> {
    /// At least one meaning.
    pub(super) fn meanings(
        &mut self,
        draft: &mut Draft,
        label: &Label<'_>,
    ) -> Result<Vec<Meaning>, Fault> {
        let raw = &*label.raw;
        let spot = label.spot;
        let guesses = self.options.labels != Labels::Whole;
        let plain = |letters: Vec<u32>| {
            letters.into_iter().map(|letter| Meaning { letter, output: 0 }).collect()
        };
        match self.author {
            _ if raw.is_empty() || raw.trim().is_empty() && self.options.is_epsilon("") => {}
            _ if self.has_classes
                && (raw.starts_with('[') || raw.starts_with(r"\\"))
                && let Some(set) = crate::document::parse_class(&label::unescape(raw)) =>
            {
                return Ok(plain(vec![draft.set_letter(set.map_err(|fault| fault.placed(spot))?)]));
            }
            Author::Fst if guesses && draft.kind == Kind::Acceptor => {
                return self.transducer(draft, raw);
            }
            Author::Ragel if guesses && draft.kind == Kind::Acceptor => {
                return self.bytes(draft, raw, spot).map(plain);
            }
            Author::Brics
                if guesses
                    && let Some(text) = label::decode_java(raw)
                    && (text.chars().count() == 1 || guess::ranges(&text, true).is_some()) =>
            {
                return self.characters(draft, &text, spot).map(plain);
            }
            Author::Anyone | Author::Brics
                if [" ", "\n", "\r\n", "\r", "\t"].contains(&raw) && draft.kind != Kind::Mealy =>
            {
                self.notes.guess(message!(
                    "a label that is one space or line end was read as that letter; if it is the \
                     empty word, give ",
                    Setting::Epsilon.with_text("")
                ));
                return Ok(plain(vec![self.letter(draft, if raw == "\r\n" { "\n" } else { raw })]));
            }
            _ if ["\n", "\r\n"].contains(&raw) && draft.kind == Kind::Acceptor => {
                return Ok(plain(vec![self.letter(draft, "\n")]));
            }
            _ => {}
        }
        let mut meanings = Vec::new();
        let mut add = |this: &mut Self, draft: &mut Draft, inputs: &str, output: Option<&str>| {
            let output = output.map_or(0, |raw| draft.output(&label::unescape(raw)));
            this.letters(draft, inputs, spot).map(|letters| {
                meanings.extend(letters.into_iter().map(|letter| Meaning { letter, output }))
            })
        };
        if let Some([inputs, output]) = label.stacked()
            && draft.kind == Kind::Mealy
        {
            for input in label::fields(inputs).into_iter() {
                add(self, draft, input, Some(output))?;
            }
            return Ok(meanings);
        }
        let mut lines = label::lines(raw);
        if lines.is_empty() {
            let advice = message!(
                "this edge has no label; if such edges read the empty word, give ",
                Setting::Epsilon.with_text("")
            );
            lines.push(
                self.options
                    .is_epsilon("")
                    .then_some("")
                    .ok_or_else(|| spot.fault(advice).ambiguous())?,
            );
        }
        for line in lines {
            match (draft.kind, label::split_once(line, '/')) {
                (Kind::Mealy, Some((input, output))) if !input.is_empty() => {
                    add(self, draft, input, Some(output))?
                }
                (Kind::Mealy, _) => {
                    return Err(
                        spot.fault(format!("expected input/output, found {}", quoted(line)))
                    );
                }
                _ => add(self, draft, line, None)?,
            }
        }
        Ok(meanings)
    }

    fn letter(&self, draft: &mut Draft, name: &str) -> u32 {
        if self.options.is_epsilon(name) { EPSILON } else { draft.letter(name) }
    }

    /// The letters of one line's inputs.
    fn letters(&mut self, draft: &mut Draft, inputs: &str, spot: Spot) -> Result<Vec<u32>, Fault> {
        let labels = self.options.labels;
        let accepts = draft.kind == Kind::Acceptor;
        let is_own = self.author == Author::Moore;
        let mut parts = label::list(inputs);
        match (parts.len(), labels) {
            (1, _) | (_, Labels::Lists) => {}
            (_, Labels::Native) if accepts => self.notes.guess(message!(
                "a label such as a,b was read as two letters; ",
                Setting::Labels.with_choice(Labels::Whole),
                " keeps it as one"
            )),
            _ => {
                if labels == Labels::Native {
                    let lists = Setting::Labels.with_choice(Labels::Lists);
                    self.notes.guess(message!(
                        "an input such as a,b was read as one letter; ",
                        lists,
                        " splits it"
                    ));
                }
                parts = vec![inputs];
            }
        }
        if let [part] = parts[..]
            && !is_own
            && part.contains('|')
            && !label::fields(part).contains(&"")
        {
            match labels {
                Labels::Lists => parts = label::fields(part),
                Labels::Native => self.notes.guess(message!(
                    "a label such as a|b was read as one letter; ",
                    Setting::Labels.with_choice(Labels::Lists),
                    " splits it"
                )),
                Labels::Whole => {}
            }
        }
        let mut letters = Vec::new();
        for part in parts {
            let java =
                if !is_own && part.contains("\\u") { label::decode_java(part) } else { None };
            let name = java.clone().unwrap_or_else(|| label::unescape(part));
            // A backslash makes a label plain text.
            let guesses =
                labels != Labels::Whole && !is_own && (java.is_some() || !part.contains('\\'));
            let is_epsilon = if is_own {
                label::is_own_epsilon(part)
            } else {
                guess::is_epsilon(if guesses { &name } else { part })
            };
            if is_epsilon && accepts && labels != Labels::Whole {
                self.notes.push(guess::epsilon_note(if is_own || guesses { &name } else { part }));
                letters.push(EPSILON);
            } else if guesses && guess::ranges(&name, java.is_some()).is_some() {
                self.notes.push(guess::range_note());
                letters.extend(self.characters(draft, &name, spot)?);
            } else {
                if guesses && guess::is_wildcard(&name) {
                    self.notes.guess(format!(
                        "{name} was read as one letter, and not as any other; list the letters \
                         that it stands for"
                    ));
                }
                letters.push(self.letter(draft, &name));
            }
        }
        Ok(letters)
    }

    /// The letters of a range, or the one letter.
    fn characters(&mut self, draft: &mut Draft, text: &str, spot: Spot) -> Result<Vec<u32>, Fault> {
        let Some(ranges) = guess::ranges(text, true) else {
            return Ok(vec![self.letter(draft, text)]);
        };
        self.expansion.add(ranges.iter().map(|range| range.clone().count()).sum(), spot)?;
        Ok(ranges
            .into_iter()
            .flatten()
            .map(|c| self.letter(draft, c.encode_utf8(&mut [0; 4])))
            .collect())
    }

    fn bytes(&mut self, draft: &mut Draft, raw: &str, spot: Spot) -> Result<Vec<u32>, Fault> {
        const MOST_KEYS: usize = 1 << 16;
        let text = raw.replace("\\\\", "\\").replace("\\\"", "\"");
        let ranges = guess::ragel_ranges(&text).map_err(|cause| spot.fault(cause).unsupported())?;
        let count = ranges.iter().map(|range| range.clone().count()).sum();
        if count > MOST_KEYS || count == 0 {
            return Err(spot
                .fault(format!("a label of ragel's must stand for 1 to {MOST_KEYS} letters"))
                .limit());
        }
        self.expansion.add(count, spot)?;
        let name = |code: i32| match u8::try_from(code)
            .ok()
            .filter(u8::is_ascii_graphic)
            .or((code == 32).then_some(b' '))
        {
            Some(byte) if self.shows_characters => char::from(byte).to_string(),
            None if self.shows_characters => format!("#{code}"),
            _ => code.to_string(),
        };
        Ok(ranges.into_iter().flatten().map(|code| self.letter(draft, &name(code))).collect())
    }

    fn transducer(&mut self, draft: &mut Draft, raw: &str) -> Result<Vec<Meaning>, Fault> {
        let text = label::unescape(raw);
        let meaning = |part: &str| {
            let [input, output, weight] = guess::transducer_parts(part);
            let is_epsilon = |name: &str| {
                super::weighted::EPSILONS.contains(&name) || self.options.is_epsilon(name)
            };
            if [input, output].contains(&"0") && !is_epsilon("0") {
                draft.conventions.zero_may_be_epsilon = true;
                self.notes.guess(message!(
                    "the label 0 was kept as a letter; if it is OpenFst's empty word, give ",
                    Setting::Epsilon.with_text("0")
                ));
            }
            let names = [input, output]
                .map(|name| draft.alphabet.intern(if is_epsilon(name) { "" } else { name }));
            Ok(self.interpreter.arc(draft, names, att::label::weight(weight)?))
        };
        text.split(", ").map(meaning).collect()
    }
}
