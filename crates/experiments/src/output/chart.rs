//! What a chart shows, apart from how it is drawn.

use crate::statistics::{Estimate, Interval};

#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
}

impl Chart {
    /// A chart against the number of states, on a logarithmic scale.
    pub(crate) fn by_size(
        title: impl Into<String>,
        y: Axis,
        series: impl IntoIterator<Item = Series>,
    ) -> Self {
        Self {
            title: title.into(),
            x: Axis::log("states n"),
            y,
            series: series.into_iter().collect(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    pub(super) label: &'static str,
    pub(super) log: bool,
}

impl Axis {
    pub(crate) const fn linear(label: &'static str) -> Self {
        Self { label, log: false }
    }

    pub(crate) const fn log(label: &'static str) -> Self {
        Self { label, log: true }
    }
}

/// What a line that is not measured stands for. Each has its own dashes, the same in every chart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// An upper bound that the paper proves.
    ProofBound,
    PairBound,
    /// M ≤ n − 1.
    TrivialBound,
    LowerBound,
    /// What theory gives at each size.
    ExactLaw,
    /// The predicted law of M.
    PredictedLaw,
    /// What theory gives as n grows.
    Limit,
    LogFit,
    LogLogFit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// Markers joined by a solid line.
    Measured,
    /// Markers alone.
    Scattered,
    /// A dashed line, for what theory or a fit says.
    Predicted(Meaning),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) error_bar: Option<Interval>,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub(super) name: String,
    pub(super) style: Style,
    pub(super) marks: Vec<Mark>,
    /// The number of its colour and marker, if its place in the chart is not to decide that.
    pub(super) pen: Option<usize>,
}

impl Series {
    /// Means with their 95% confidence intervals.
    pub(crate) fn estimates(
        name: impl Into<String>,
        points: impl Iterator<Item = (f64, Estimate)>,
    ) -> Self {
        let marks = points.map(|(x, y)| Mark { x, y: y.mean, error_bar: y.interval() });
        Self { name: name.into(), style: Style::Measured, marks: marks.collect(), pen: None }
    }

    /// Values with no sampling error.
    pub(crate) fn exact(name: impl Into<String>, points: impl Iterator<Item = (f64, f64)>) -> Self {
        let marks = points.map(|(x, y)| Mark { x, y, error_bar: None });
        Self { name: name.into(), style: Style::Measured, marks: marks.collect(), pen: None }
    }

    pub(crate) fn predicted(
        meaning: Meaning,
        name: impl Into<String>,
        points: impl Iterator<Item = (f64, f64)>,
    ) -> Self {
        Self { style: Style::Predicted(meaning), ..Self::exact(name, points) }
    }

    pub(crate) fn scattered(self) -> Self {
        Self { style: Style::Scattered, ..self }
    }

    /// For a series that is in several charts, or a fit that belongs to one series.
    pub(crate) fn with_pen(self, pen: usize) -> Self {
        Self { pen: Some(pen), ..self }
    }
}
