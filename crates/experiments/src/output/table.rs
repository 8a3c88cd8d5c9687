//! Tables of results, as CSV, JSON and aligned text.

use std::fmt;

use serde_json::Value;

use crate::Error;
use crate::statistics::Estimate;
use crate::sweep::Histogram;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Count(u128),
    Real(f64),
    /// A name that was checked, or a count past 128 bits. A spreadsheet takes neither for a formula.
    Name(String),
    /// The value of a study's parameter, checked likewise. In JSON it is a number if it reads as one.
    Parameter(String),
    Histogram(Histogram),
}

macro_rules! cell_from {
    ($($type:ty => $make:expr),*) => {$(
        impl From<$type> for Cell {
            fn from(value: $type) -> Self {
                $make(value)
            }
        }
    )*};
}
cell_from!(
    u128 => Cell::Count,
    u64 => |count| Cell::Count(u128::from(count)),
    usize => |count| Cell::Count(count as u128),
    Option<u128> => |count: Option<u128>| count.map_or(Cell::Empty, Cell::Count),
    f64 => Cell::Real,
    Option<f64> => |value: Option<f64>| value.map_or(Cell::Empty, Cell::Real),
    &str => |name: &str| Cell::Name(name.to_owned()),
    &Histogram => |histogram: &Histogram| Cell::Histogram(histogram.clone())
);

impl Cell {
    /// Reals are rounded, which also hides the last-bit differences between maths libraries.
    fn text(&self, decimals: usize) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Count(count) => count.to_string(),
            Self::Real(value) if *value != 0.0 && !(1e-4..1e9).contains(&value.abs()) => {
                format!("{value:.2e}")
            }
            Self::Real(value) => format!("{value:.decimals$}"),
            Self::Name(name) | Self::Parameter(name) => name.clone(),
            Self::Histogram(histogram) => histogram.to_string(),
        }
    }

    fn json(&self) -> Value {
        match self {
            Self::Empty => Value::Null,
            Self::Count(count) => {
                u64::try_from(*count).map_or_else(|_| count.to_string().into(), Value::from)
            }
            Self::Real(value) => self.text(FILE_DECIMALS).parse().unwrap_or(*value).into(),
            Self::Name(name) => name.as_str().into(),
            Self::Parameter(text) => {
                text.parse().map_or_else(|_| text.as_str().into(), Value::Number)
            }
            Self::Histogram(histogram) => {
                histogram.iter().map(|(value, count)| (value.to_string(), count)).collect()
            }
        }
    }
}

/// The columns that only the files have.
const DETAILS: [&str; 7] = ["histogram", "kind", "min", "q05", "q25", "q75", "q95"];
const FILE_DECIMALS: usize = 6;

pub(super) const TERMINAL_WIDTH: usize = 80;

/// Cells with the names of their columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row(Vec<(&'static str, Cell)>);

impl Row {
    /// A row that starts as most do.
    pub(crate) fn sized(letters: usize, states: usize) -> Self {
        Self::default().with("letters", letters).with("states", states)
    }

    /// Adds the columns of a sampled mean.
    pub(crate) fn with_estimate(self, column: &'static str, estimate: Estimate) -> Self {
        let interval = estimate.interval();
        self.with("samples", estimate.samples)
            .with(column, estimate.mean)
            .with("standard_error", estimate.standard_error)
            .with("ci95_low", interval.map(|interval| interval.low))
            .with("ci95_high", interval.map(|interval| interval.high))
    }

    pub(crate) fn with(mut self, column: &'static str, cell: impl Into<Cell>) -> Self {
        self.0.push((column, cell.into()));
        self
    }
}

/// Rows that all have the same columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table(Vec<Row>);

impl FromIterator<Row> for Table {
    fn from_iter<I: IntoIterator<Item = Row>>(rows: I) -> Self {
        Self(rows.into_iter().collect())
    }
}

impl Table {
    /// The header and then each row, in the columns that are `shown`.
    fn lines(
        &self,
        decimals: usize,
        shown: impl Fn(&(&'static str, Cell)) -> bool,
    ) -> Vec<Vec<String>> {
        let header = self.0.first().map(|row| {
            row.0.iter().filter(|cell| shown(cell)).map(|cell| cell.0.to_owned()).collect()
        });
        let rows = self.0.iter().map(|row| {
            row.0.iter().filter(|cell| shown(cell)).map(|cell| cell.1.text(decimals)).collect()
        });
        header.into_iter().chain(rows).collect()
    }

    /// The header and the rows for a person to read: shorter, and without the histograms.
    pub(super) fn summary(&self) -> Vec<Vec<String>> {
        let cells = || self.0.iter().flat_map(|row| &row.0);
        let is_law = |column: &str| ["p_final", "final_states"].contains(&column);
        let is_unused =
            |column: &str| cells().all(|(other, cell)| *other != column || *cell == Cell::Empty);
        let first = self.0.iter().take(1).flat_map(|row| &row.0).map(|cell| cell.0);
        let hidden: Vec<&str> = first
            .filter(|&column| {
                DETAILS.contains(&column)
                    || column.ends_with("standard_error")
                    || is_law(column) && is_unused(column)
            })
            .collect();
        self.lines(4, |(column, _)| !hidden.contains(column))
    }

    pub(super) fn csv(&self) -> Result<Vec<u8>, Error> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        self.lines(FILE_DECIMALS, |_| true)
            .iter()
            .try_for_each(|line| writer.write_record(line))
            .map_err(Error::new)?;
        writer.into_inner().map_err(Error::new)
    }

    pub(super) fn json(&self) -> Value {
        self.0
            .iter()
            .map(|row| row.0.iter().map(|(column, cell)| (*column, cell.json())).collect::<Value>())
            .collect()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = self.summary();
        // A setting that all rows share is said once, so that the table fits a terminal.
        for setting in ["letters", "p_final", "samples"] {
            if let [header, first, others @ ..] = &lines[..]
                && let Some(column) = header.iter().position(|name| name == setting)
                && others.iter().all(|line| line[column] == first[column])
            {
                writeln!(f, "{setting}: {}", first[column])?;
                for line in lines.iter_mut() {
                    line.remove(column);
                }
            }
        }
        let width = |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..lines.first().map_or(0, Vec::len)).map(width).collect();
        // Columns that do not fit follow in further blocks, each with the columns that name the rows.
        let keys = lines
            .first()
            .and_then(|header| {
                header.iter().rposition(|name| name == "states" || name == "statistic")
            })
            .map_or(0, |last| last + 1);
        let mut next = keys;
        loop {
            let mut columns: Vec<usize> = (0..keys).collect();
            let fits = |columns: &[usize], more: usize| {
                columns.iter().map(|&column| widths[column] + 2).sum::<usize>() + widths[more]
                    <= TERMINAL_WIDTH
            };
            while next < widths.len() && (columns.len() == keys || fits(&columns, next)) {
                columns.push(next);
                next += 1;
            }
            for line in &lines {
                let cells: Vec<String> = columns
                    .iter()
                    .map(|&column| format!("{:>1$}", line[column], widths[column]))
                    .collect();
                writeln!(f, "{}", cells.join("  ").trim_end())?;
            }
            if next == widths.len() {
                return Ok(());
            }
            writeln!(f)?;
        }
    }
}
