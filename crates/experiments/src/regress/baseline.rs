//! Two folders of results, compared row by row.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::report::{Check, Report, Shift};
use super::sheet::{Sheet, SheetRow, parse_number};
use crate::Error;
use crate::error::require;
use crate::statistics::Spread;
use crate::sweep::Histogram;

/// In every table of results, one of these is the first column after those that name the row.
const FIRST_MEASURES: [&str; 4] = ["samples", "automata", "structures", "final_sets"];

/// In a row with no sampling error, these must be equal.
const EXACT: [&str; 7] = [
    "structures",
    "automata",
    "final_sets",
    "minimal_automata",
    "iterations_sum",
    "mean_iterations",
    "histogram",
];

/// Files have six decimals, or three digits for a number that is very large or very small.
const ROUNDING: f64 = 1e-6;
const SHORT_ROUNDING: f64 = 0.01;

pub(super) fn compare(old: &Path, new: &Path, report: &mut Report) -> Result<(), Error> {
    let old_tables = tables(old, report)?;
    let new_tables = tables(new, report)?;
    let old_rows = named_rows(&old_tables);
    let new_rows = named_rows(&new_tables);
    let only_in = |name: &str, folder: &Path| {
        Check::unjudged(name.to_owned(), format!("only in {}", folder.display()))
    };
    let new_by_name: BTreeMap<_, _> = new_rows.iter().map(|(name, row)| (name, *row)).collect();
    for (name, old_row) in &old_rows {
        report.checks.push(match new_by_name.get(name) {
            Some(&new_row) => compare_rows(name.clone(), [*old_row, new_row])?,
            None => only_in(name, old),
        });
    }
    let old_names: BTreeSet<_> = old_rows.iter().map(|(name, _)| name).collect();
    let added = new_rows.iter().filter(|(name, _)| !old_names.contains(name));
    report.checks.extend(added.map(|(name, _)| only_in(name, new)));
    Ok(())
}

/// A table of results, with the columns that name its rows.
struct Table {
    name: String,
    sheet: Sheet,
    key_count: usize,
}

fn tables(folder: &Path, report: &mut Report) -> Result<Vec<Table>, Error> {
    let mut paths = BTreeSet::new();
    for entry in std::fs::read_dir(folder).map_err(Error::at(folder))? {
        paths.insert(entry.map_err(Error::at(folder))?.path());
    }
    let mut tables = Vec::new();
    let mut others = Vec::new();
    for path in paths.iter().filter(|path| path.extension().is_some_and(|ending| ending == "csv")) {
        let sheet = Sheet::read(path)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        // A study's own parameters come before `states`, and may have any name.
        let states = sheet.columns.iter().position(|column| column == "states");
        let is_measure = |&position: &usize| FIRST_MEASURES.contains(&&*sheet.columns[position]);
        match states.and_then(|states| (states..sheet.columns.len()).find(is_measure)) {
            Some(key_count) => tables.push(Table { name, sheet, key_count }),
            None => others.push(format!("{name}.csv")),
        }
    }
    require!(!tables.is_empty(), "{}: this folder has no CSV file of results", folder.display());
    if !others.is_empty() {
        report.notes.push(format!(
            "in {}, these files hold no samples or counts of their own, and are passed over: {}",
            folder.display(),
            others.join(", ")
        ));
    }
    Ok(tables)
}

/// Each row with a name such as `fig2 letters=2 states=10`. Rows of one name are numbered in order.
fn named_rows(tables: &[Table]) -> Vec<(String, SheetRow<'_>)> {
    let mut rows = Vec::new();
    let mut uses = BTreeMap::<String, usize>::new();
    for Table { name, sheet, key_count } in tables {
        for row in sheet.rows() {
            let mut name = name.clone();
            for column in &sheet.columns[..*key_count] {
                let Some(text) = row.text(column) else { continue };
                let value = parse_number(text).map_or(text.to_owned(), |number| number.to_string());
                name += &format!(" {column}={value}");
            }
            let count = uses.entry(name.clone()).or_default();
            *count += 1;
            if *count > 1 {
                name += &format!(" #{count}");
            }
            rows.push((name, row));
        }
    }
    rows
}

/// What a row says of its samples.
struct Samples {
    count: u64,
    mean: Option<f64>,
    deviation: Option<f64>,
    /// There is none for real values.
    histogram: Option<Histogram>,
}

impl Samples {
    fn of(row: SheetRow<'_>) -> Result<Self, Error> {
        let count = row.number("samples")?.or(row.number("final_sets")?).unwrap_or(0.0);
        let parse = |text| {
            Histogram::parse(text).ok_or_else(|| row.error("histogram", "a list such as 4:10 5:2"))
        };
        Ok(Self {
            count: count as u64,
            mean: row.number("mean_iterations")?.or(row.number("mean")?),
            deviation: row.number("standard_error")?.map(|error| error * count.sqrt()),
            histogram: row.text("histogram").map(parse).transpose()?,
        })
    }
}

fn compare_rows(name: String, rows: [SheetRow<'_>; 2]) -> Result<Check, Error> {
    let is_exact =
        |row: SheetRow<'_>| row.text("automata").is_some() || row.text("status") == Some("exact");
    if rows.into_iter().all(is_exact) {
        return Ok(Check::exact(name, exact_difference(rows)));
    }
    let is_search = |row: SheetRow<'_>| row.text("family") == Some("search");
    if rows
        .into_iter()
        .any(|row| is_exact(row) || is_search(row) || row.text("structures").is_some())
    {
        return Ok(match exact_difference(rows) {
            None => Check::exact(name, None),
            Some(change) => Check::unjudged(name, format!("{change}; its chance cannot be told")),
        });
    }
    let old = Samples::of(rows[0])?;
    let new = Samples::of(rows[1])?;
    let mut detail = String::new();
    let mut p_values = Vec::new();
    for column in ["minimal_share", "missing"] {
        let (Some(before), Some(after)) = (rows[0].number(column)?, rows[1].number(column)?) else {
            continue;
        };
        let shares = [(before, old.count), (after, new.count)].map(|(value, count)| match column {
            "missing" => Share { hits: value, samples: count + value as u64 },
            _ => Share { hits: value * count as f64, samples: count },
        });
        p_values.push(shares_p_value(shares));
        if before != after {
            detail += &format!(", {column} {before} → {after}");
        }
    }
    let (Some(before), Some(after)) = (old.mean, new.mean) else {
        return Ok(Check::by_chance(name, format!("a row has no mean{detail}"), &p_values));
    };
    let mut detail = format!("mean {before} → {after} ({:+.4}){detail}", after - before);
    if let (Some(before), Some(after)) = (&old.histogram, &new.histogram) {
        /// A longer histogram would not fit a line.
        const MOST_SHOWN: usize = 8;
        p_values.extend(histogram_p_values([before, after]));
        if before != after && before.iter().count().max(after.iter().count()) <= MOST_SHOWN {
            detail += &format!(", histogram {before} → {after}");
        }
    }
    let Some(spread) = spread([&old, &new]) else {
        return Ok(Check::unjudged(name, format!("{detail}; one sample has no standard error")));
    };
    let slack =
        if (1e-4..1e9).contains(&before.abs()) { ROUNDING } else { SHORT_ROUNDING * before.abs() };
    Ok(Check::of_mean(name, detail, Shift { size: after - before, spread, slack }, &p_values))
}

/// The spread of the difference of two means. If nothing moved, the larger deviation holds for both.
fn spread(sides: [&Samples; 2]) -> Option<Spread> {
    /// A few samples may understate their deviation, so it is raised by this part of itself, divided
    /// by their degrees of freedom. That covers Student's law down to a level of 10⁻⁶.
    const DOUBT: f64 = 12.0;
    let deviation = sides[0].deviation?.max(sides[1].deviation?);
    let freedom = (sides[0].count + sides[1].count).saturating_sub(2).max(1) as f64;
    let deviation = deviation * (DOUBT / freedom).exp();
    let is_whole = sides.iter().all(|side| side.histogram.is_some());
    let jump = if is_whole { deviation.max(1.0) } else { deviation };
    let [old, new] = sides.map(|side| Spread::new(deviation, jump, side.count.max(1)));
    Some(old.beside(new))
}

#[derive(Clone, Copy)]
struct Share {
    hits: f64,
    samples: u64,
}

fn shares_p_value([old, new]: [Share; 2]) -> f64 {
    if old.samples == 0 || new.samples == 0 {
        return 1.0;
    }
    let pooled = (old.hits + new.hits) / (old.samples as f64 + new.samples as f64);
    let deviation = (pooled * (1.0 - pooled)).max(0.0).sqrt();
    let spread =
        Spread::of_counts(deviation, old.samples).beside(Spread::of_counts(deviation, new.samples));
    spread.p_value(new.hits / new.samples as f64 - old.hits / old.samples as f64, ROUNDING)
}

/// Compares the shares of the values above each value that was seen.
fn histogram_p_values(sides: [&Histogram; 2]) -> Vec<f64> {
    let mut counts = BTreeMap::<u64, [u64; 2]>::new();
    for (side, histogram) in sides.into_iter().enumerate() {
        for (value, count) in histogram.iter() {
            counts.entry(value).or_default()[side] = count;
        }
    }
    let mut shares = sides.map(|side| Share { hits: 0.0, samples: side.total() });
    let mut p_values = Vec::new();
    for at_value in counts.into_values().rev() {
        shares[0].hits += at_value[0] as f64;
        shares[1].hits += at_value[1] as f64;
        p_values.push(shares_p_value(shares));
    }
    p_values
}

fn exact_difference([old, new]: [SheetRow<'_>; 2]) -> Option<String> {
    let mut changes = Vec::new();
    // The sums of `lemmas` follow `structures`, and have names of their own.
    let sums = old
        .columns()
        .filter(|_| old.text("automata").is_none() && old.text("structures").is_some());
    for column in EXACT.into_iter().chain(sums.filter(|column| !EXACT.contains(column))) {
        let (Some(before), Some(after)) = (old.text(column), new.text(column)) else { continue };
        let [old_count, new_count] = [before, after].map(|text| text.parse::<i128>().ok());
        match old_count.zip(new_count) {
            _ if before == after => {}
            Some((x, y)) => changes.push(format!("{column} {x} → {y} ({:+})", y.saturating_sub(x))),
            None if column == "mean_iterations" && parse_number(before) == parse_number(after) => {}
            None => changes.push(format!("{column} {before} → {after}")),
        }
    }
    (!changes.is_empty()).then(|| changes.join("; "))
}
