//! Moore's algorithm as a student would write it out.

use std::collections::HashMap;
use std::fmt::{Result, Write};

use automata_core::{Automaton, ClassId, Kind, Letter, Partition, StateId};

use crate::format::Document;
use crate::named::deterministic::Deterministic;
use crate::named::words::word::{letter_name, shown};

/// With more letters than this, the table leaves the transitions out.
const MAX_COLUMNS: usize = 8;

/// A state, or `None` for the sink.
type Row = Option<StateId>;

pub(super) struct Lesson<'a> {
    document: &'a Document,
    input: &'a Deterministic<'a>,
    rows: Vec<Row>,
    positions: HashMap<Row, StateId>,
    /// What the names of classes start with, and no state's does.
    class_sign: String,
    /// The partition of the rows' positions after each round.
    partitions: Vec<Partition>,
}

impl<'a> Lesson<'a> {
    pub(super) fn new(
        input: &'a Deterministic<'a>,
        states: Vec<StateId>,
        partial: bool,
        iterations: usize,
    ) -> Self {
        let mut rows: Vec<Row> = states.into_iter().map(Some).collect();
        if partial {
            rows.push(None);
        }
        let positions = rows.iter().copied().zip((0..).map(StateId::new)).collect();
        let mut lesson = Self {
            document: &input.document,
            input,
            rows,
            positions,
            class_sign: String::new(),
            partitions: Vec::new(),
        };
        let is_free =
            |sign: &String| lesson.rows.iter().all(|&row| !lesson.name(row).starts_with(sign));
        lesson.class_sign = (1..)
            .flat_map(|len| ["#", "§"].map(|sign| sign.repeat(len)))
            .find(is_free)
            .unwrap_or_default();
        // The rounds are redone here by their definition, since the engine never shows its sink.
        let first = Partition::from_keys(lesson.rows.iter().map(|&row| lesson.shows(row)));
        lesson.partitions.push(first);
        for round in 0..iterations {
            let next = lesson.partition_after(round);
            lesson.partitions.push(next);
        }
        lesson
    }

    /// The partition that follows that of a round. A transition into the sink's class is like none.
    fn partition_after(&self, round: usize) -> Partition {
        let has_sink = self.rows.last() == Some(&None);
        let sink = has_sink.then(|| self.class(round, None));
        let key = |&row: &Row| {
            let mut steps = Vec::new();
            if let Some(state) = row {
                for transition in self.automaton().structure().transitions_from(state) {
                    let class = self.class(round, Some(transition.target));
                    if Some(class) != sink {
                        steps.push((transition.letter, class));
                    }
                }
            }
            (self.class(round, row), steps)
        };
        Partition::from_keys(self.rows.iter().map(key))
    }

    fn automaton(&self) -> &Automaton {
        self.input.automaton()
    }

    fn class(&self, round: usize, row: Row) -> ClassId {
        self.partitions[round].class_of(self.positions[&row])
    }

    fn class_name(&self, class: ClassId) -> String {
        format!("{}{}", self.class_sign, class.get() + 1)
    }

    fn name(&self, row: Row) -> String {
        row.map_or("∅".to_owned(), |state| shown(&self.input.state_name(state, ['[', ']'])))
    }

    fn target(&self, row: Row, letter: Letter) -> Row {
        self.automaton().structure().target(row?, letter)
    }

    fn letters(&self) -> impl Iterator<Item = Letter> + use<> {
        (0..self.document.alphabet().len() as u32).map(Letter::new)
    }

    /// What round 0 can see of a state.
    fn shows(&self, row: Row) -> String {
        let automaton = self.automaton();
        let output_name = |output| shown(&self.document.output_name(output));
        match (automaton.kind(), row) {
            (Kind::Acceptor, Some(state)) if automaton.is_final(state) => {
                format!("yes {}", self.document.output_name(automaton.output(state)))
                    .trim_end()
                    .to_owned()
            }
            (Kind::Acceptor, _) => "no".to_owned(),
            (_, None) => String::new(),
            (Kind::Moore, Some(state)) => output_name(automaton.output(state)),
            (_, Some(state)) => {
                let outputs = self.letters().map(|a| {
                    automaton
                        .transition_output(state, a)
                        .map_or("(no move)".to_owned(), output_name)
                });
                outputs.collect::<Vec<_>>().join(" ")
            }
        }
    }

    pub(super) fn write(&self, out: &mut impl Write) -> Result {
        let start = match self.automaton().kind() {
            Kind::Acceptor => "final states from the others",
            _ => "states by their outputs",
        };
        writeln!(out, "Round 0 separates {start}. In each later round, two states stay together")?;
        writeln!(out, "only if every letter takes them into one class of the round before.\n")?;
        self.write_table(out)?;
        for (round, partition) in self.partitions.iter().enumerate() {
            let classes: Vec<Vec<Row>> = partition
                .classes()
                .iter()
                .map(|class| class.iter().map(|i| self.rows[i.index()]).collect())
                .collect();
            let braced = classes.iter().map(|class| {
                format!(
                    "{{{}}}",
                    class.iter().map(|&row| self.name(row)).collect::<Vec<_>>().join(", ")
                )
            });
            writeln!(out, "\nRound {round}: {}", braced.collect::<Vec<_>>().join(" "))?;
            if round > 0 {
                self.write_reasons(round, &classes, out)?;
            }
        }
        Ok(())
    }

    fn write_table(&self, out: &mut impl Write) -> Result {
        let letters: Vec<Letter> = if self.document.alphabet().len() <= MAX_COLUMNS {
            self.letters().collect()
        } else {
            Vec::new()
        };
        let heading = if self.automaton().kind() == Kind::Acceptor { "final" } else { "output" };
        let mut header = vec!["state".to_owned(), heading.to_owned()];
        header.extend(
            letters
                .iter()
                .map(|&letter| format!("on {}", shown(&letter_name(self.document, letter)))),
        );
        header.extend((0..self.partitions.len()).map(|round| format!("round {round}")));
        let line = |&row: &Row| {
            let mut cells = vec![self.name(row), self.shows(row)];
            cells.extend(letters.iter().map(|&letter| self.name(self.target(row, letter))));
            cells.extend(
                (0..self.partitions.len()).map(|round| self.class_name(self.class(round, row))),
            );
            cells
        };
        let lines: Vec<Vec<String>> =
            [header].into_iter().chain(self.rows.iter().map(line)).collect();
        out.write_str(&super::columns(&lines))
    }

    /// For each class that a round split off, a letter that shows why.
    fn write_reasons(&self, round: usize, classes: &[Vec<Row>], out: &mut impl Write) -> Result {
        let before = |row: Row| self.class(round - 1, row);
        if classes.len() == self.partitions[round - 1].class_count() {
            return writeln!(out, "  Nothing splits, so the algorithm stops.");
        }
        for q in classes.iter().map(|class| class[0]) {
            let p = self.rows.iter().copied().find(|&p| before(p) == before(q)).unwrap_or(q);
            if let Some(letter) = self
                .letters()
                .find(|&a| p != q && before(self.target(p, a)) != before(self.target(q, a)))
            {
                let goes = |row: Row| {
                    format!(
                        "{} goes to {} (class {})",
                        self.name(row),
                        self.name(self.target(row, letter)),
                        self.class_name(before(self.target(row, letter)))
                    )
                };
                writeln!(
                    out,
                    "  On {}, {} but {}.",
                    shown(&letter_name(self.document, letter)),
                    goes(p),
                    goes(q)
                )?;
            }
        }
        Ok(())
    }
}
