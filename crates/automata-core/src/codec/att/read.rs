//! Reading AT&T text.

use foldhash::HashMap;

use super::line::{self, fields, sections};
use super::meaning::{Interpreter, Meaning};
use super::scan::{self, KnownLabels, Line, Scanner};
use super::signs::Signs;
use super::{Dialect, StateNumbers, label};
use crate::Kind;
use crate::codec::openfst::Compiled;
use crate::codec::{Labels, ReadOptions};
use crate::document::{Draft, Fault, NameId, Notes, Semiring, Setting, Spot, quoted};
use crate::message;
use crate::ordered::OrderedArcs;

/// No line with an arc is much shorter.
const BYTES_PER_ARC: usize = 8;

const PROBED_LINES: usize = 200;

pub(crate) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Draft>, Fault> {
    let mut drafts = Vec::new();
    for section in sections(text) {
        // The first lines mostly show what the empty word is, which spares a second pass.
        let start = section.split_inclusive('\n').take(PROBED_LINES).map(str::len).sum();
        let mut reader = Reader::of(&section[..start], options, None)?;
        let guess = reader.unmarked_epsilon();
        if guess.is_some() || start < section.len() {
            reader = Reader::of(section, options, guess)?;
        }
        if reader.unmarked_epsilon() != guess {
            reader = Reader::of(section, options, reader.unmarked_epsilon())?;
        }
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
    has_spaced_weight: bool,
    signs: Signs,
    /// The label that is taken for the empty word, although the text does not say so.
    guessed_epsilon: Option<&'static str>,
    /// The labels of the input and the output side's symbols, where a table was given.
    tables: [Option<HashMap<&'a str, i64>>; 2],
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
            has_spaced_weight: false,
            signs: Signs::default(),
            guessed_epsilon: None,
            tables: Compiled::given(options).map(|table| table.map(|table| table.labels())),
        }
    }

    fn of(
        text: &str,
        options: &'a ReadOptions,
        guessed_epsilon: Option<&'static str>,
    ) -> Result<Self, Fault> {
        let mut reader = Self { guessed_epsilon, ..Self::new(options, text.len()) };
        reader.take(text)?;
        Ok(reader)
    }

    /// The label that the lines so far show to be the empty word, although it could be a letter.
    pub(crate) fn unmarked_epsilon(&self) -> Option<&'static str> {
        let options = self.options;
        let is_open = self.draft.kind == Kind::Acceptor
            && options.labels != Labels::Whole
            && !options.keeps_labels
            && options.epsilon.is_empty()
            && self.tables.iter().all(Option::is_none);
        self.signs.epsilon(self.interpreter.has_weights()).filter(|_| is_open)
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
        if let Some(label) = self.guessed_epsilon {
            let tool = if label == "0" { "OpenFst" } else { "lt-print" };
            let fact = format!("the label {label} was read as the empty word, as {tool} has it; ");
            notes.guess(message!(
                fact,
                Setting::Labels.with_choice(Labels::Whole),
                " keeps it as a letter"
            ));
        } else if self.signs.has_lone_epsilon() && self.options.epsilon.is_empty() {
            let fact = "the label ε was kept as a letter; if it is the empty word, give ";
            notes.guess(message!(fact, Setting::Epsilon.with_text("ε")));
        }
        let may_be_epsilon = self.signs.has_zero() || self.signs.has_lone_epsilon();
        if self.options.labels == Labels::Lists
            || self.options.labels == Labels::Whole && !may_be_epsilon
        {
            notes.no_effect(message!(
                Setting::Labels,
                " has no effect on the labels of this AT&T text"
            ));
        }
        if self.options.labels == Labels::Whole {
            draft.conventions.zero_may_be_epsilon = false;
        }
        if draft.conventions.zero_may_be_epsilon && self.options.keeps_labels {
            notes.guess(message!(
                "the label 0 was kept as a letter; if it is OpenFst's empty word, ",
                Setting::Epsilon.with_text("0"),
                " may give a smaller result"
            ));
        } else if draft.conventions.zero_may_be_epsilon {
            notes.guess(message!(
                "the label 0 was kept as a letter, and the answer rests on that; if it is OpenFst's \
                 empty word, give ",
                Setting::Epsilon.with_text("0")
            ));
        }
        if self.has_spaced_weight {
            notes.guess("a number after a space in a line of tabs was read as a column of its own, as OpenFst reads it");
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
        draft.conventions.epsilon_was_guessed = self.guessed_epsilon.is_some();
        if self.tables.iter().any(Option::is_some) {
            let mut compiled = Compiled::default().with_given(self.options);
            compiled.is_log = self.options.semiring == Some(Semiring::Log);
            compiled.keep(&mut draft.conventions, &mut draft.hints);
        }
        draft.hints.set(self.dialect);
        draft.order_by_sources();
        draft
    }

    /// Reads any line. Returns the meaning of an arc.
    fn any_line(&mut self, line: &str) -> Result<Option<Meaning>, Fault> {
        let mut fields = fields(line);
        self.has_spaced_weight |= line::split_weight(&mut fields);
        let Some(first) = fields.first() else { return Ok(None) };
        let source = self.state(first)?;
        if self.draft.initial.is_empty() {
            self.draft.initial.push(source);
            self.is_ordered = source == 0 && fields.len() > 2 && self.draft.kind == Kind::Acceptor;
        }
        self.dialect.three_columns |= fields.len() == 3;
        self.dialect.from_foma_or_hfst |= matches!(fields.last(), Some(&("0.000000" | "0,000000")));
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
        self.signs.add(input, output, weight);
        // One column of labels is an acceptor's, which has no table of outputs.
        let has_one_label = fields.len() == 3 || self.options.acceptor;
        let names = [self.name(input, 0)?, self.name(output, usize::from(!has_one_label))?];
        let is_pair = self.draft.kind != Kind::Mealy && input != output;
        self.has_fractional_output |=
            is_pair && output.contains('.') && output.parse::<f64>().is_ok();
        let meaning = self.interpreter.arc(&mut self.draft, names, label::weight(weight)?);
        self.add_arc(source, meaning, target, Spot::of(line));
        Ok(Some(meaning))
    }

    fn state(&mut self, field: &str) -> Result<u32, Fault> {
        let out_of_range = || {
            let is_number = field.parse::<f64>().is_ok();
            let range = if is_number { format!(" from 0 to {}", u64::MAX) } else { String::new() };
            format!("expected a state number{range}, found {}", quoted(field))
        };
        Ok(self.numbers.id(field.parse().map_err(|_| Fault::at(field, out_of_range()))?))
    }

    /// The name of a label on the input side, which is 0, or on the output side.
    fn name(&mut self, field: &str, side: usize) -> Result<NameId, Fault> {
        if field.is_empty() {
            return Err(Fault::at(field, "a label column is empty; the empty word is written @0@"));
        }
        if let Some(table) = &self.tables[side] {
            let cause = || {
                format!(
                    "{} is not in the table of {} symbols",
                    quoted(field),
                    ["input", "output"][side]
                )
            };
            let label = table.get(field).ok_or_else(|| Fault::at(field, cause()))?;
            let is_empty = *label == 0 || self.options.is_epsilon(field);
            return Ok(if is_empty { NameId::EMPTY } else { self.draft.alphabet.intern(field) });
        }
        // Beside a table, a side with none has OpenFst's numbers.
        let guessed =
            if self.tables[1 - side].is_some() { Some("0") } else { self.guessed_epsilon };
        let dialect = &mut self.dialect;
        dialect.from_foma_or_hfst |=
            field.len() > 2 && field.starts_with('@') && field.ends_with('@');
        if label::is_epsilon(field) || self.options.is_epsilon(field) || guessed == Some(field) {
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
