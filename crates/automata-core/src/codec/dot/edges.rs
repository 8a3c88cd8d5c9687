//! The transitions that an edge's label stands for.

use std::borrow::Cow;

use super::nodes::HTML_REFUSAL;
use super::token::{Form, Id};
use super::{Author, label};
use crate::Kind;
use crate::codec::att::{self, Interpreter, Meaning};
use crate::codec::guess::labels as guess;
use crate::codec::{Labels, ReadOptions};
use crate::document::{
    Draft, EPSILON, Expansion, Fault, Notes, Setting, Spot, parse_class, quoted,
};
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
        if !self.is_html {
            return None;
        }
        let lines: [&str; 2] = label::lines(&self.raw).try_into().ok()?;
        label::split_once(lines[0], '/').is_none().then_some(lines)
    }

    pub(super) fn has_output(&self) -> bool {
        self.stacked().is_some()
            || label::split_once(&self.raw, '/').is_some_and(|(input, _)| !input.is_empty())
    }
}

/// One line of a label. Only a Mealy machine's has an output.
struct Line<'a> {
    inputs: &'a str,
    output: Option<&'a str>,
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
        let is_blank = raw.is_empty() || raw.trim().is_empty() && self.options.is_epsilon("");
        if !is_blank && let Some(meanings) = self.as_a_whole(draft, raw, label.spot)? {
            return Ok(meanings);
        }
        let mut meanings = Vec::new();
        for Line { inputs, output } in self.lines(label, draft.kind)? {
            let output = output.map_or(0, |raw| draft.output(&label::unescape(raw)));
            for letter in self.letters(draft, inputs, label.spot)? {
                meanings.push(Meaning { letter, output });
            }
        }
        Ok(meanings)
    }

    /// The meanings of a label that is not cut into lines: a class, a blank, or what one tool writes.
    fn as_a_whole(
        &mut self,
        draft: &mut Draft,
        raw: &str,
        spot: Spot,
    ) -> Result<Option<Vec<Meaning>>, Fault> {
        let guesses = self.options.labels != Labels::Whole;
        let accepts = draft.kind == Kind::Acceptor;
        let may_be_class = self.has_classes && (raw.starts_with('[') || raw.starts_with(r"\\"));
        let is_range =
            |text: &str| text.chars().count() == 1 || guess::ranges(text, true).is_some();
        let class = if may_be_class { parse_class(&label::unescape(raw)) } else { None };
        let is_java = guesses && self.author == Author::Brics;
        let java_range =
            if is_java { label::decode_java(raw).filter(|text| is_range(text)) } else { None };
        let letters = match (class, java_range, self.author) {
            (Some(set), ..) => vec![draft.set_letter(set.map_err(|fault| fault.placed(spot))?)],
            (_, Some(text), _) => self.characters(draft, &text, spot)?,
            (.., Author::Fst) if guesses && accepts => {
                return self.transducer(draft, raw).map(Some);
            }
            (.., Author::Ragel) if guesses && accepts => self.bytes(draft, raw, spot)?,
            (.., Author::Anyone | Author::Brics)
                if [" ", "\n", "\r\n", "\r", "\t"].contains(&raw) && draft.kind != Kind::Mealy =>
            {
                self.notes.guess(message!(
                    "a label that is one space or line end was read as that letter; if it is the \
                     empty word, give ",
                    Setting::Epsilon.with_text("")
                ));
                vec![self.letter(draft, if raw == "\r\n" { "\n" } else { raw })]
            }
            _ if ["\n", "\r\n"].contains(&raw) && accepts => vec![self.letter(draft, "\n")],
            _ => return Ok(None),
        };
        Ok(Some(letters.into_iter().map(|letter| Meaning { letter, output: 0 }).collect()))
    }

    fn lines<'l>(&self, label: &'l Label<'_>, kind: Kind) -> Result<Vec<Line<'l>>, Fault> {
        if kind == Kind::Mealy
            && let Some([inputs, output]) = label.stacked()
        {
            let fields = label::fields(inputs).into_iter();
            return Ok(fields.map(|inputs| Line { inputs, output: Some(output) }).collect());
        }
        let mut lines = label::lines(&label.raw);
        if lines.is_empty() {
            if !self.options.is_epsilon("") {
                let fact = "this edge has no label; if such edges read the empty word, give ";
                let cause = message!(fact, Setting::Epsilon.with_text(""));
                return Err(label.spot.fault(cause).ambiguous());
            }
            lines.push("");
        }
        let cut = |line: &'l str| match label::split_once(line, '/') {
            _ if kind != Kind::Mealy => Ok(Line { inputs: line, output: None }),
            Some((inputs, output)) if !inputs.is_empty() => {
                Ok(Line { inputs, output: Some(output) })
            }
            _ => Err(label.spot.fault(format!("expected input/output, found {}", quoted(line)))),
        };
        lines.into_iter().map(cut).collect()
    }

    fn letter(&self, draft: &mut Draft, name: &str) -> u32 {
        if self.options.is_epsilon(name) { EPSILON } else { draft.letter(name) }
    }

    /// One line's inputs, cut at the commas or the bars that make a choice.
    fn choices<'t>(&mut self, inputs: &'t str, kind: Kind) -> Vec<&'t str> {
        let labels = self.options.labels;
        let accepts = kind == Kind::Acceptor;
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
        parts
    }

    /// The letters of one line's inputs.
    fn letters(&mut self, draft: &mut Draft, inputs: &str, spot: Spot) -> Result<Vec<u32>, Fault> {
        let labels = self.options.labels;
        let accepts = draft.kind == Kind::Acceptor;
        let is_own = self.author == Author::Moore;
        let mut letters = Vec::new();
        for part in self.choices(inputs, draft.kind) {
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
        let name = |code: i32| match u8::try_from(code) {
            _ if !self.shows_characters => code.to_string(),
            Ok(byte @ b' '..=b'~') => char::from(byte).to_string(),
            _ => format!("#{code}"),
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
