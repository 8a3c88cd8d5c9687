//! A study's rows as a table, charts and notes.

use super::case::{Place, Setting};
use super::parameter::number;
use super::{Statistic, Study, StudyRow};
use crate::output::{Axis, Cell, Chart, Findings, Row, Series};
use crate::sorting;
use crate::statistics::Estimate;

/// The columns that every study has, and which so cannot name a parameter.
pub(super) const COLUMNS: [&str; 20] = [
    "p_final",
    "final_states",
    "letters",
    "states",
    "statistic",
    "kind",
    "samples",
    "mean",
    "standard_error",
    "ci95_low",
    "ci95_high",
    "max",
    "histogram",
    "missing",
    "min",
    "q05",
    "q25",
    "median",
    "q75",
    "q95",
];

/// Values that are this many times apart are plotted on a logarithmic scale.
const WIDE_RANGE: f64 = 20.0;

pub(super) fn conclude(study: &Study, rows: &[StudyRow]) -> Findings {
    let across = Across::of(rows);
    let mut charts = Vec::new();
    let mut notes = Vec::new();
    for statistic in &study.statistics {
        let own: Vec<&StudyRow> =
            rows.iter().filter(|row| row.statistic() == statistic.name).collect();
        let label = if statistic.kind == Statistic::YesNo { "share" } else { "mean" };
        let mut chart = across.chart(study, &own, label, |row| row.summary.estimate);
        chart.title = statistic.name.to_owned();
        if own.iter().all(|row| row.missing == 0) {
            charts.push(chart);
            continue;
        }
        chart.title += ", where it has a value";
        charts.push(chart);
        let missing_share =
            |row: &StudyRow| Some(Estimate::share(row.missing, row.missing + row.samples()));
        let mut missing = across.chart(study, &own, "share", missing_share);
        missing.title = format!("Samples with no {}", statistic.name);
        charts.push(missing);
        notes.push(missing_note(statistic.name, &own));
    }
    Findings {
        title: study.label,
        table: rows.iter().map(|row| table_row(study, row)).collect(),
        charts,
        notes,
        ..Findings::default()
    }
}

fn missing_note(name: &str, rows: &[&StudyRow]) -> String {
    let missing: u128 = rows.iter().map(|row| u128::from(row.missing)).sum();
    let given: u128 = rows.iter().map(|row| u128::from(row.samples())).sum();
    let points = rows.iter().filter(|row| row.missing > 0).count();
    format!(
        "{missing} of {} samples gave no {name}, at {points} of {} points. The figures there are \
         about the other samples alone, and are biased if the missing ones differ from those.",
        missing + given,
        rows.len()
    )
}

fn table_row(study: &Study, result: &StudyRow) -> Row {
    let Place { law, letters, states, ref settings } = result.place;
    let mut row = if study.has_laws() { law.row() } else { Row::default() };
    for Setting { name, value } in settings {
        row = row.with(name, Cell::Parameter(value.clone()));
    }
    row = row.with("letters", letters).with("states", states);
    let kind = result.statistic.kind;
    if !study.is_simple {
        row = row.with("statistic", result.statistic()).with("kind", kind.name());
    }
    let interval = result.interval();
    let percentile = |percent: u8| result.percentile(percent).map(u128::from);
    let histogram =
        if kind == Statistic::Real { Cell::Empty } else { Cell::from(&result.summary.values) };
    row.with("samples", result.samples())
        .with("mean", result.mean())
        .with("standard_error", result.standard_error())
        .with("ci95_low", interval.as_ref().map(|interval| *interval.start()))
        .with("ci95_high", interval.as_ref().map(|interval| *interval.end()))
        .with("max", percentile(100))
        .with("histogram", histogram)
        .with("missing", result.missing)
        .with("min", percentile(0))
        .with("q05", percentile(5))
        .with("q25", percentile(25))
        .with("median", percentile(50))
        .with("q75", percentile(75))
        .with("q95", percentile(95))
}

/// What runs along the horizontal axis.
#[derive(Clone, Copy, PartialEq)]
enum Across {
    States,
    /// The parameter at this position.
    Parameter(usize),
}

impl Across {
    /// The sizes, unless a parameter is a number and has more values.
    fn of(rows: &[StudyRow]) -> Self {
        let value_count = |across: Self| {
            let places: Option<Vec<f64>> = rows.iter().map(|row| across.x(&row.place)).collect();
            let mut places = places.unwrap_or_default();
            sorting::sort_by(&mut places, f64::total_cmp);
            places.dedup();
            places.len()
        };
        let mut best = Self::States;
        for position in 0..rows[0].place.settings.len() {
            if value_count(Self::Parameter(position)) > value_count(best) {
                best = Self::Parameter(position);
            }
        }
        best
    }

    fn x(self, place: &Place) -> Option<f64> {
        match self {
            Self::States => Some(place.states as f64),
            Self::Parameter(position) => number(&place.settings[position].value),
        }
    }

    /// Names all that a curve keeps fixed.
    fn legend(self, study: &Study, place: &Place) -> String {
        let mut parts = vec![format!("k = {}", place.letters)];
        if self != Self::States {
            parts.push(format!("n = {}", place.states));
        }
        if study.has_laws() {
            parts.push(place.law.to_string());
        }
        for (position, Setting { name, value }) in place.settings.iter().enumerate() {
            if self != Self::Parameter(position) {
                parts.push(format!("{name} = {value}"));
            }
        }
        format!("{} (95% interval)", parts.join(", "))
    }

    fn chart(
        self,
        study: &Study,
        rows: &[&StudyRow],
        label: &'static str,
        value: fn(&StudyRow) -> Option<Estimate>,
    ) -> Chart {
        let mut curves: Vec<(String, Vec<(f64, Estimate)>)> = Vec::new();
        for row in rows {
            let legend = self.legend(study, &row.place);
            let position =
                curves.iter().position(|(name, _)| *name == legend).unwrap_or(curves.len());
            if position == curves.len() {
                curves.push((legend, Vec::new()));
            }
            curves[position].1.extend(self.x(&row.place).zip(value(row)));
        }
        let points = || curves.iter().flat_map(|(_, points)| points);
        let x = match self {
            Self::States => Axis::log("states n"),
            Self::Parameter(position) => {
                fitting_axis(rows[0].place.settings[position].name, points().map(|&(x, _)| x))
            }
        };
        let y = fitting_axis(label, points().map(|(_, y)| y.mean));
        let series =
            curves.into_iter().map(|(name, points)| Series::estimates(name, points.into_iter()));
        Chart { title: String::new(), x, y, series: series.collect() }
    }
}

fn fitting_axis(label: &'static str, values: impl Iterator<Item = f64> + Clone) -> Axis {
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let most = values.fold(0.0, f64::max);
    if least > 0.0 && most > WIDE_RANGE * least { Axis::log(label) } else { Axis::linear(label) }
}
