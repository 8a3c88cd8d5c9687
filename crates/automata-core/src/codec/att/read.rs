//! Reading AT&T text.

use super::line::{fields, sections};
use super::meaning::{Interpreter, Meaning};
use super::scan::{self, KnownLabels, Line, Scanner};
use super::{Dialect, StateNumbers, label};
use crate::Kind;
use crate::codec::ReadOptions;
use crate::document::{Draft, Fault, NameId, Notes, Setting, Spot, quoted};
use crate::message;
use crate::ordered::OrderedArcs;

/// No line with an arc is much shorter.
const BYTES_PER_ARC: usize = 8;

pub(crate) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Draft>, Fault> {
    let mut drafts = Vec::new();
    for section in sections(text) {
        let mut reader = Reader::new(options, section.len());
        reader.take(section)?;
        if section.len() < text.len() {
            reader.dialect.from_foma_or_hfst = true;
            // HFST prints the empty language as no lines at all.
            reader.draft.initial.resize(1, 0);
        }
        drafts.push(reader.finish(notes));
    }
    Ok(drafts)
}

pub(crate) struct Reader<'a> {
    options: &'a ReadOptions,
    draft: Draft,
    dialect: Dialect,
    numbers: StateNumbers,
    interpreter: Interpreter,
    known_labels: KnownLabels,
    /// Whether the first line was an arc of an acceptor's state 0, and all arcs since have come by increasing source.
    is_ordered: bool,
    has_fractional_output: bool,
}

impl<'a> Reader<'a> {
    /// For a text of about this length.
    pub(crate) fn new(options: &'a ReadOptions, len: usize) -> Self {
        let mut draft = Draft::new(options.kind.unwrap_or(Kind::Acceptor));
        draft.ordered = OrderedArcs::with_capacity(len / BYTES_PER_ARC);
        Self {
            options,
            draft,
            dialect: Dialect::default(),
            numbers: StateNumbers::new(len),
            interpreter: Interpreter::default(),
            known_labels: KnownLabels::new(len),
            is_ordered: false,
            has_fractional_output: false,
        }
    }

    /// Reads some whole lines.
    pub(crate) fn take(&mut self, text: &str) -> Result<(), Fault> {
        let mut scanner = Scanner::default();
        let mut start = 0;
        while start < text.len() {
            start = match scanner.line(text.as_bytes(), start) {
                Line::Arc { source, target, label } => {
                    let (known, end) = self.known_labels.find(text, label);
                    if let Some(meaning) = known {
                        let source = self.numbers.id(source);
                        let target = self.numbers.id(target);
                        self.add_arc(source, meaning, target, Spot::of(text).after(start));
                    } else if let Some(meaning) = self.any_line(&text[start..end])? {
                        self.known_labels.insert(&text[label..end], meaning);
                    }
                    end + 1
                }
                Line::Final { state, next } if !self.draft.initial.is_empty() => {
                    self.interpreter.plain_final(&mut self.draft, self.numbers.id(state))?;
                    next
                }
                Line::Final { .. } | Line::Irregular => {
                    let end = scan::line_end(text, start);
                    self.any_line(&text[start..end])?;
                    end + 1
                }
            };
        }
        Ok(())
    }

    #[inline(always)]
    fn add_arc(&mut self, source: u32, meaning: Meaning, target: u32, spot: Spot) {
        if self.is_ordered {
            if StateNumbers::stand_for_themselves([source, target])
                && self.draft.ordered.push(source, meaning.letter, target)
            {
                return;
            }
            self.is_ordered = false;
            self.draft.list_arcs();
        }
        self.draft.add_arc((source, meaning.letter, target), meaning.output, spot);
    }

    pub(crate) fn finish(mut self, notes: &mut Notes) -> Draft {
        self.numbers.settle(&mut self.draft);
        let mut draft = self.draft;
        self.interpreter.report(draft.kind, self.options.semiring.is_some(), notes);
        if draft.conventions.zero_may_be_epsilon {
            notes.guess(message!(
                "the label 0 was kept as a letter; if it is OpenFst's empty word, ",
                Setting::Epsilon.with_text("0"),
                " may give a smaller result"
            ));
        }
        if self.has_fractional_output {
            notes.guess(message!(
                "the fourth column was read as an output label; if it is a weight, give ",
                Setting::Acceptor
            ));
        }
        if let [start] = draft.initial[..]
            && start != 0
            && draft.states.name(0) == "0"
            && self.options.initial.is_none()
        {
            notes.guess(message!(
                format!(
                    "the first line makes state {} initial, as it does to OpenFst; foma and HFST \
                     start at state 0, as does ",
                    draft.states.name(start)
                ),
                Setting::Initial.with_text("0")
            ));
        }
        draft.conventions.zero_was_epsilon = self.dialect.epsilon.as_deref() == Some("0");
        draft.hints.set(self.dialect);
        draft.order_by_sources();
        draft
    }

    /// Reads any line. Returns the meaning of an arc.
    fn any_line(&mut self, line: &str) -> Result<Option<Meaning>, Fault> {
        let fields = fields(line);
        let Some(first) = fields.first() else { return Ok(None) };
        let source = self.state(first)?;
        if self.draft.initial.is_empty() {
            self.draft.initial.push(source);
            self.is_ordered = source == 0 && fields.len() > 2 && self.draft.kind == Kind::Acceptor;
        }
        self.dialect.three_columns |= fields.len() == 3;
        self.dialect.from_foma_or_hfst |= fields.last() == Some(&"0.000000");
        let (input, output, weight) = match (&fields[1..], self.options.acceptor) {
            ([] | [_], _) => {
                let weight = label::weight(fields.get(1).unwrap_or(&"0"))?;
                self.interpreter.final_state(&mut self.draft, source, weight, Spot::of(line))?;
                return Ok(None);
            }
            (&[_, input], _) => (input, input, "0"),
            (&[_, input, weight], true) => (input, input, weight),
            (&[_, input, output], false) => (input, output, "0"),
            (&[_, input, output, weight], false) => (input, output, weight),
            (_, acceptor) => {
                let most = if acceptor {
                    message!("4 columns, as ", Setting::Acceptor, " was given")
                } else {
                    "5 columns".into()
                };
                return Err(Fault::at(
                    line,
                    message!("expected at most ", most, format!(", found {}", fields.len())),
                ));
            }
        };
        let target = self.state(fields[1])?;
        let names = [self.name(input)?, self.name(output)?];
        let is_pair = self.draft.kind != Kind::Mealy && input != output;
        self.has_fractional_output |=
            is_pair && output.contains('.') && output.parse::<f64>().is_ok();
        let meaning = self.interpreter.arc(&mut self.draft, names, label::weight(weight)?);
        self.add_arc(source, meaning, target, Spot::of(line));
        Ok(Some(meaning))
    }

    fn state(&mut self, field: &str) -> Result<u32, Fault> {
        let out_of_range =
            || format!("expected a state number from 0 to {}, found {}", u64::MAX, quoted(field));
        Ok(self.numbers.id(field.parse().map_err(|_| Fault::at(field, out_of_range()))?))
    }

    fn name(&mut self, field: &str) -> Result<NameId, Fault> {
        if field.is_empty() {
            return Err(Fault::at(field, "a label column is empty; the empty word is written @0@"));
        }
        let dialect = &mut self.dialect;
        dialect.from_foma_or_hfst |=
            field.len() > 2 && field.starts_with('@') && field.ends_with('@');
        if label::is_epsilon(field) || self.options.is_epsilon(field) {
            dialect.epsilon.get_or_insert_with(|| field.to_owned());
            return Ok(NameId::EMPTY);
        }
        self.draft.conventions.zero_may_be_epsilon |= field == "0";
        dialect.escaped_spaces |= field.contains("@_SPACE_@");
        dialect.bare_spaces |= field.contains(' ');
        Ok(self.draft.alphabet.intern(&label::unescape(field)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn regular_lines_are_read_as_any_others_are(
            text in "(([0-3]|4294967296)(( [0-3] (a|é|1|long-label)( b)?( 0.5)?)|(\t[0-3]\t(a| |a b)\tb)|(\t(-1|1|1 |Infinity))|| {0,2})\r?\n){1,30}([0-3]|x)?",
            sorted in 0..200usize,
        ) {
            let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
            lines[..sorted.min(text.matches('\n').count())].sort_unstable_by_key(|line| (line.len() < 5, line.bytes().next()));
            let text = lines.concat();
            let options = ReadOptions::default();
            let mut plain = Reader::new(&options, text.len());
            let expected = text.split('\n').try_for_each(|line| {
                plain.any_line(line)?;
                plain.is_ordered = false;
                plain.draft.list_arcs();
                Ok(())
            });
            let expected = expected.and_then(|()| options.finish(plain.finish(&mut Notes::new())));
            let found = read(&text, &options, &mut Notes::new()).and_then(|mut drafts| options.finish(drafts.remove(0)));
            let [expected, found] = [expected, found].map(|result| result.map_err(|fault| fault.locate(&text).to_string()));
            prop_assert_eq!(found, expected);
        }
    }
}
