//! Moore's algorithm as a student would write it out.

use std::io::{Result, Write};

use moore::format::Document;
use moore::{Automaton, ClassId, Kind, Letter, Minimizer, Partition, StateId};

use crate::deterministic::Deterministic;
use crate::words::{self, count};

/// Larger automata get the number of classes in each round, and no table.
const MAX_STATES: usize = 300;

/// With more letters than this, the table leaves the transitions out.
const MAX_COLUMNS: usize = 8;

pub(super) fn write(input: &Deterministic<'_>, out: &mut impl Write) -> Result<()> {
    let automaton = input.automaton();
    let rounds = Minimizer::new().trace(true).rounds(automaton);
    let states = reachable(automaton);
    let unreachable = automaton.state_count() - states.len();
    if unreachable > 0 {
        writeln!(out, "Left out, since no word leads there: {}.", count(unreachable, "state"))?;
    }
    let partial = states.iter().any(|&state| {
        automaton.structure().transitions_from(state).len() < automaton.structure().letter_count()
    });
    if partial {
        let sink = if automaton.kind() == Kind::Acceptor {
            "accepts nothing"
        } else {
            "is like no other state"
        };
        writeln!(out, "Missing transitions go to an added sink, ∅, which {sink}.")?;
    }
    if states.len() <= MAX_STATES {
        Lesson::new(input, states, partial, rounds.iterations()).write(out)?;
    } else {
        writeln!(
            out,
            "There are more than {MAX_STATES} states, so the classes are only counted.\n"
        )?;
        for (round, &classes) in rounds.class_counts().unwrap_or_default().iter().enumerate() {
            writeln!(out, "Round {round}: {}", count(classes, "class"))?;
        }
    }
    let small = moore::minimize(automaton).state_count();
    let dropped = if small < rounds.class_count() {
        ", once the class that leads nowhere is dropped"
    } else {
        ""
    };
    writeln!(
        out,
        "\nAfter {}, the minimal automaton has {}{dropped}.",
        count(rounds.iterations(), "iteration"),
        count(small, "state")
    )
}

fn reachable(automaton: &Automaton) -> Vec<StateId> {
    let structure = automaton.structure();
    let (mut seen, mut stack) = (vec![false; structure.state_count()], vec![structure.initial()]);
    while let Some(state) = stack.pop() {
        if !std::mem::replace(&mut seen[state.index()], true) {
            stack.extend(structure.transitions_from(state).map(|transition| transition.target));
        }
    }
    structure.states().filter(|state| seen[state.index()]).collect()
}

/// A state, or `None` for the sink.
type Row = Option<StateId>;

struct Lesson<'a> {
    document: &'a Document,
    input: &'a Deterministic<'a>,
    rows: Vec<Row>,
    /// The partition of the rows' positions after each round.
    partitions: Vec<Partition>,
}

impl<'a> Lesson<'a> {
    fn new(
        input: &'a Deterministic<'a>,
        states: Vec<StateId>,
        partial: bool,
        iterations: usize,
    ) -> Self {
        let rows: Vec<Row> = states.into_iter().map(Some).chain(partial.then_some(None)).collect();
        let mut lesson = Self { document: &input.document, input, rows, partitions: Vec::new() };
        // The rounds are redone here by their definition, since the engine never shows its sink.
        lesson
            .partitions
            .push(Partition::from_keys(lesson.rows.iter().map(|&row| lesson.shows(row))));
        for round in 0..iterations {
            let sink =
                lesson.rows.last().filter(|row| row.is_none()).map(|_| lesson.class(round, None));
            let key = |&row: &Row| {
                let moves = row
                    .into_iter()
                    .flat_map(|state| lesson.automaton().structure().transitions_from(state));
                let classes = moves
                    .map(|t| (t.letter, lesson.class(round, Some(t.target))))
                    .filter(|&(_, class)| Some(class) != sink);
                (lesson.class(round, row), classes.collect::<Vec<_>>())
            };
            lesson.partitions.push(Partition::from_keys(lesson.rows.iter().map(key)));
        }
        lesson
    }

    fn automaton(&self) -> &Automaton {
        self.input.automaton()
    }

    fn class(&self, round: usize, row: Row) -> ClassId {
        let position =
            self.rows.partition_point(|other| other.is_some() && (row.is_none() || *other < row));
        self.partitions[round].class_of(StateId::new(position as u32))
    }

    fn name(&self, row: Row) -> String {
        row.map_or("∅".to_owned(), |state| words::name(&self.input.state_name(state)))
    }

    fn target(&self, row: Row, letter: Letter) -> Row {
        self.automaton().structure().target(row?, letter)
    }

    fn letters(&self) -> impl Iterator<Item = Letter> + use<> {
        (0..self.document.alphabet().len() as u32).map(Letter::new)
    }

    /// What round 0 can see of a state.
    fn shows(&self, row: Row) -> String {
        let (automaton, output_name) =
            (self.automaton(), |output| words::name(&self.document.output_name(output)));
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

    fn write(&self, out: &mut impl Write) -> Result<()> {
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

    fn write_table(&self, out: &mut impl Write) -> Result<()> {
        let letters: Vec<Letter> =
            self.letters().filter(|_| self.document.alphabet().len() <= MAX_COLUMNS).collect();
        let shown = if self.automaton().kind() == Kind::Acceptor { "final" } else { "output" };
        let mut header = vec!["state".to_owned(), shown.to_owned()];
        header.extend(
            letters.iter().map(|&letter| format!("on {}", words::letter(self.document, letter))),
        );
        header.extend((0..self.partitions.len()).map(|round| format!("round {round}")));
        let line = |&row: &Row| {
            let mut cells = vec![self.name(row), self.shows(row)];
            cells.extend(letters.iter().map(|&letter| self.name(self.target(row, letter))));
            cells
                .extend((0..self.partitions.len()).map(|round| class_name(self.class(round, row))));
            cells
        };
        let lines: Vec<Vec<String>> =
            [header].into_iter().chain(self.rows.iter().map(line)).collect();
        let widths: Vec<usize> = (0..lines[0].len())
            .map(|i| lines.iter().map(|line| line[i].chars().count()).max().unwrap_or(0).min(60))
            .collect();
        lines.iter().try_for_each(|line| {
            writeln!(
                out,
                "{}",
                line.iter()
                    .zip(&widths)
                    .map(|(cell, width)| format!("{cell:width$}  "))
                    .collect::<String>()
                    .trim_end()
            )
        })
    }

    /// For each class that a round split off, a letter that shows why.
    fn write_reasons(
        &self,
        round: usize,
        classes: &[Vec<Row>],
        out: &mut impl Write,
    ) -> Result<()> {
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
                        class_name(before(self.target(row, letter)))
                    )
                };
                writeln!(
                    out,
                    "  On {}, {} but {}.",
                    words::letter(self.document, letter),
                    goes(p),
                    goes(q)
                )?;
            }
        }
        Ok(())
    }
}

/// A, B, …, Z, then A1, B1, ….
fn class_name(class: ClassId) -> String {
    let letter = char::from(b'A' + (class.get() % 26) as u8);
    if class.get() < 26 { letter.to_string() } else { format!("{letter}{}", class.get() / 26) }
}
