//! Reading AT&T text.

use foldhash::HashMap;

use super::line::{fields, leading_number, sections};
use super::{StateNumbers, label};
use crate::Kind;
use crate::format::draft::{Draft, EPSILON};
use crate::format::error::{Fault, Spot, quoted};
use crate::format::{ReadOptions, Symbol, weights};
use crate::raw::{self, NONE};

pub(in crate::format) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Draft>, Fault> {
    let mut drafts = Vec::new();
    for section in sections(text) {
        let mut reader = Reader {
            options,
            draft: Draft::new(options.kind.unwrap_or(Kind::Acceptor)),
            numbers: StateNumbers::new(section.len()),
            known_labels: Default::default(),
            no_weight: None,
            run: (NONE, Vec::new()),
            seen: Seen::default(),
        };
        reader.read(section)?;
        reader.seen.report(reader.draft.kind, notes);
        if reader.draft.initial.is_empty() && section.len() < text.len() {
            // HFST prints the empty language as no lines at all.
            reader.draft.initial.push(0);
        }
        reader.numbers.settle(&mut reader.draft);
        drafts.push(reader.draft);
    }
    Ok(drafts)
}

/// What deserves a note.
#[derive(Default)]
struct Seen {
    pair: bool,
    weight: bool,
    zero: bool,
    fractional_output: bool,
}

impl Seen {
    fn report(&self, kind: Kind, notes: &mut Vec<String>) {
        let accepts = kind == Kind::Acceptor;
        let candidates = [
            (
                self.pair && accepts,
                "each input:output pair counts as one letter; that keeps the relation, but outputs are not moved",
            ),
            (
                self.weight && accepts,
                "weights count as part of their letter or final state; that keeps the relation, but is not weighted minimization",
            ),
            (
                self.zero,
                "the label 0 was kept as a letter; if it is OpenFst's empty word, --epsilon 0 may give a smaller result",
            ),
            (
                self.fractional_output,
                "the fourth column was read as an output label; if it is a weight, give --acceptor",
            ),
        ];
        notes.extend(candidates.iter().filter(|note| note.0).map(|note| note.1.to_owned()));
    }
}

struct Reader<'a> {
    options: &'a ReadOptions,
    draft: Draft,
    numbers: StateNumbers,
    /// The (letter, output) of each text met after an arc's states, on lines split by spaces and
    /// on lines split by tabs. Labels repeat, so nearly every line is settled here.
    known_labels: [HashMap<&'a str, (u32, u32)>; 2],
    no_weight: Option<u32>,
    /// The state and the weights of the latest run of final lines with decreasing weights.
    run: (u32, Vec<String>),
    seen: Seen,
}

impl<'a> Reader<'a> {
    fn read(&mut self, text: &'a str) -> Result<(), Fault> {
        // Programs write about 16 bytes an arc. Room that stays unused is never touched.
        self.draft.arcs = raw::with_capacity(text.len() / 16);
        let mut rest = text;
        while !rest.is_empty() {
            let len = match self.regular_line(rest)? {
                Some(len) => len,
                None => {
                    let line = rest.split('\n').next().unwrap_or(rest);
                    self.any_line(line)?;
                    line.len()
                }
            };
            rest = rest.get(len + 1..).unwrap_or("");
        }
        Ok(())
    }

    /// Reads the first line and returns its length, if it is as regular as programs write them.
    #[inline]
    fn regular_line(&mut self, text: &'a str) -> Result<Option<usize>, Fault> {
        let bytes = text.as_bytes();
        let Some((source, end)) =
            leading_number(bytes, 0).filter(|_| !self.draft.initial.is_empty())
        else {
            return Ok(None);
        };
        let separator = bytes.get(end).copied().unwrap_or(b'\n');
        if let (b'\n', Some(output), true) = (separator, self.no_weight, !self.seen.weight) {
            self.draft.state_outputs.push((self.numbers.id(source), output));
            return Ok(Some(end));
        }
        let Some((target, end)) = leading_number(bytes, end + 1) else { return Ok(None) };
        if !matches!(separator, b' ' | b'\t') || bytes.get(end) != Some(&separator) {
            return Ok(None);
        }
        let len = bytes[end..]
            .iter()
            .position(|&byte| byte == b'\n')
            .map_or(bytes.len(), |offset| end + offset);
        let (labels, tabs) = (&text[end + 1..len], separator == b'\t');
        if let Some(&(letter, output)) = self.known_labels[usize::from(tabs)].get(labels) {
            self.draft.add_arc(
                (self.numbers.id(source), letter, self.numbers.id(target)),
                output,
                Spot::of(text),
            );
        } else if let Some(meaning) = self.any_line(&text[..len])? {
            self.known_labels[usize::from(tabs)].insert(labels, meaning);
        }
        Ok(Some(len))
    }

    /// Reads any line. Returns the (letter, output) of an arc.
    fn any_line(&mut self, line: &'a str) -> Result<Option<(u32, u32)>, Fault> {
        let fields = fields(line);
        let Some(first) = fields.first() else { return Ok(None) };
        let source = self.state(first)?;
        if self.draft.initial.is_empty() {
            self.draft.initial.push(source);
        }
        let (input, output, weight) = match (&fields[1..], self.options.acceptor) {
            (&[], _) => return self.final_state(source, "0").map(|()| None),
            (&[weight], _) => return self.final_state(source, weight).map(|()| None),
            (&[_, input], _) => (input, input, "0"),
            (&[_, input, weight], true) => (input, input, weight),
            (&[_, input, output], false) => (input, output, "0"),
            (&[_, input, output, weight], false) => (input, output, weight),
            (_, acceptor) => {
                let most =
                    if acceptor { "4 columns, as --acceptor was given" } else { "5 columns" };
                return Err(Fault::at(
                    line,
                    format!("expected at most {most}, found {}", fields.len()),
                ));
            }
        };
        let target = self.state(fields[1])?;
        let meaning = self.meaning(input, output, weight)?;
        self.draft.add_arc((source, meaning.0, target), meaning.1, Spot::of(line));
        Ok(Some(meaning))
    }

    fn state(&mut self, field: &str) -> Result<u32, Fault> {
        let out_of_range =
            || format!("expected a state number from 0 to {}, found {}", u64::MAX, quoted(field));
        Ok(self.numbers.id(field.parse().map_err(|_| Fault::at(field, out_of_range()))?))
    }

    fn final_state(&mut self, state: u32, field: &str) -> Result<(), Fault> {
        let mut weight = label::weight(field)?;
        if self.draft.kind == Kind::Acceptor {
            weight = self.extend_run(state, weight, field)?;
        }
        let output = match (self.draft.kind, weight.as_str()) {
            (_, label::INFINITY) | (Kind::Mealy, "") => NONE,
            (Kind::Mealy, _) => {
                return Err(Fault::at(field, "a mealy machine cannot have final weights"));
            }
            (kind, "") => *self.no_weight.insert(self.draft.output(if kind == Kind::Moore {
                "0"
            } else {
                ""
            })),
            (_, weight) => {
                self.seen.weight = true;
                self.draft.output(weight)
            }
        };
        self.draft.state_outputs.push((state, output));
        Ok(())
    }

    /// To OpenFst a state's last final line counts. If the lines before it are for the same state
    /// and decrease, that is also the least of them, and we keep them all: it is how we write a set.
    fn extend_run(&mut self, state: u32, weight: String, field: &str) -> Result<String, Fault> {
        const MAX_WEIGHTS: usize = 1000;
        let (owner, run) = &mut self.run;
        if *owner != state || run.last().is_none_or(|last| weights::by_least(&weight, last).is_ge())
        {
            run.clear();
        }
        if weight == label::INFINITY {
            return Ok(weight);
        }
        if run.len() >= MAX_WEIGHTS {
            return Err(Fault::at(
                field,
                format!("a state's final weights are past the limit of {MAX_WEIGHTS}"),
            ));
        }
        *owner = state;
        run.push(weight);
        Ok(weights::union(run.iter().map(String::as_str)))
    }

    /// The (letter, output) of an arc's label columns.
    fn meaning(
        &mut self,
        input_field: &str,
        output_field: &str,
        weight: &str,
    ) -> Result<(u32, u32), Fault> {
        let (input, output) = (self.name(input_field)?, self.name(output_field)?);
        let weight = Some(label::weight(weight)?).filter(|weight| !weight.is_empty());
        let (mut symbol, mut emitted) = (Symbol { input, output: None, weight }, 0);
        if self.draft.kind == Kind::Mealy {
            emitted = self.draft.output(&output);
        } else if output != symbol.input {
            self.seen.fractional_output |= output.contains('.') && output.parse::<f64>().is_ok();
            symbol.output = Some(output);
        }
        self.seen.pair |= symbol.output.is_some();
        self.seen.weight |= symbol.weight.is_some();
        let is_epsilon = symbol.input.is_empty() && symbol.is_plain();
        Ok((if is_epsilon { EPSILON } else { self.draft.letters.number(symbol) }, emitted))
    }

    /// A label's name, which is empty for the empty word.
    fn name(&mut self, field: &str) -> Result<String, Fault> {
        if field.is_empty() {
            return Err(Fault::at(field, "a label column is empty; the empty word is written @0@"));
        }
        if label::is_epsilon(field) || self.options.is_epsilon(field) {
            self.draft.dialect.epsilon.get_or_insert_with(|| field.to_owned());
            return Ok(String::new());
        }
        self.seen.zero |= field == "0";
        self.draft.dialect.bare_spaces |= field.contains(' ');
        Ok(label::unescape(field))
    }
}
