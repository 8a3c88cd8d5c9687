//! What a chart shows, apart from how it is drawn.

use crate::statistics::Estimate;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// Markers joined by a solid line.
    Measured,
    /// Markers alone.
    Scattered,
    /// A dashed line, for what theory or a fit says.
    Predicted,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub(super) name: String,
    pub(super) style: Style,
    /// (x, y, half the length of the error bar).
    pub(super) points: Vec<(f64, f64, Option<f64>)>,
}

impl Series {
    /// Means with their 95% confidence intervals.
    pub(crate) fn estimates(
        name: impl Into<String>,
        points: impl Iterator<Item = (f64, Estimate)>,
    ) -> Self {
        Self {
            name: name.into(),
            style: Style::Measured,
            points: points.map(|(x, y)| (x, y.mean, y.margin())).collect(),
        }
    }

    /// Values with no sampling error.
    pub(crate) fn exact(name: impl Into<String>, points: impl Iterator<Item = (f64, f64)>) -> Self {
        Self {
            name: name.into(),
            style: Style::Measured,
            points: points.map(|(x, y)| (x, y, None)).collect(),
        }
    }

    pub(crate) fn predicted(
        name: impl Into<String>,
        points: impl Iterator<Item = (f64, f64)>,
    ) -> Self {
        Self { style: Style::Predicted, ..Self::exact(name, points) }
    }

    pub(crate) fn scattered(self) -> Self {
        Self { style: Style::Scattered, ..self }
    }
}
