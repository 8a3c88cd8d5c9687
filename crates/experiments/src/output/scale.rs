//! An axis fitted to its data, and its ticks. All ticks of an axis are written in one notation.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::chart::Axis;

/// A logarithmic axis over fewer decades than this has too few round numbers for ticks.
const FEWEST_DECADES: f64 = 0.8;
/// More ticks than about this would touch.
const MOST_TICKS: i32 = 9;
/// Outside this range, decimals are too long for the margin.
const DECIMALS: Range<f64> = 1e-3..1e6;

impl Axis {
    pub(super) fn shows(self, value: f64) -> bool {
        value.is_finite() && (!self.log || value > 0.0)
    }
}

#[derive(Clone)]
pub(super) struct Scale {
    log: bool,
    /// In logarithms if the axis is.
    span: Range<f64>,
}

impl Scale {
    pub(super) fn new(axis: Axis, values: impl Iterator<Item = f64>) -> Self {
        let shown = values.filter(|&value| axis.shows(value));
        let places = shown.map(|value| if axis.log { value.log10() } else { value });
        let ends = places.map(|place| place..place);
        let span = ends.reduce(|x, y| x.start.min(y.start)..x.end.max(y.end)).unwrap_or(0.0..1.0);
        let width = span.end - span.start;
        let size = span.start.abs().max(span.end.abs());
        let padding = if width > 1e-9 * size { 0.05 * width } else { (0.05 * size).max(0.5) };
        Self { log: axis.log, span: span.start - padding..span.end + padding }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let place = if self.log { value.log10() } else { value };
        (place - self.span.start) / (self.span.end - self.span.start)
    }

    /// The exponents of the ticks, if the axis is logarithmic and holds two powers of ten.
    fn powers(&self) -> Option<Vec<i32>> {
        let first = self.span.start.ceil() as i32;
        let last = self.span.end.floor() as i32;
        if !self.log || last <= first {
            return None;
        }
        let step = (last - first) / MOST_TICKS + 1;
        Some((first..=last).filter(|power| power % step == 0).collect())
    }

    fn ticks(&self) -> Vec<f64> {
        if let Some(powers) = self.powers() {
            return powers.into_iter().map(|power| 10f64.powi(power)).collect();
        }
        if !self.log || self.span.end - self.span.start < FEWEST_DECADES {
            return even_ticks(self.range());
        }
        let powers = self.span.start.floor() as i32..=self.span.end.floor() as i32;
        let ticks = powers.flat_map(|power| [1.0, 2.0, 5.0].map(|x| x * 10f64.powi(power)));
        ticks.filter(|tick| self.range().contains(tick)).collect()
    }

    fn label(&self, value: f64) -> String {
        if self.powers().is_some() {
            return power_of_ten(value.log10().round() as i32);
        }
        let range = self.range();
        let largest = range.start.abs().max(range.end.abs());
        if DECIMALS.contains(&largest) || value == 0.0 {
            return decimal(value);
        }
        let power = largest.log10().floor() as i32;
        format!("{}·{}", decimal(value / 10f64.powi(power)), power_of_ten(power))
    }
}

/// Without the traces of binary arithmetic.
fn decimal(value: f64) -> String {
    let rounded: f64 = format!("{value:.10e}").parse().unwrap_or(value);
    rounded.to_string()
}

fn power_of_ten(power: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |sign: char| sign.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    let exponent: String = power.to_string().chars().map(raise).collect();
    format!("10{exponent}")
}

/// At most ten multiples of a round step. The library's own choice can lose the last to rounding.
fn even_ticks(range: Range<f64>) -> Vec<f64> {
    let least = (range.end - range.start) / 10.0;
    let decade = 10f64.powf(least.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * decade);
    let step = steps.into_iter().find(|&step| step >= least).unwrap_or(10.0 * decade);
    let multiples = (range.start / step).ceil() as i64..=(range.end / step).floor() as i64;
    multiples.map(|multiple| multiple as f64 * step).collect()
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, limit: (i32, i32)) -> i32 {
        limit.0 + (self.fraction(value) * f64::from(limit.1 - limit.0)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks()
    }

    fn range(&self) -> Range<f64> {
        if self.log {
            10f64.powf(self.span.start)..10f64.powf(self.span.end)
        } else {
            self.span.clone()
        }
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, &value: &f64) -> String {
        self.label(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_has_one_notation() {
        let labels = |axis, ends: [f64; 2]| {
            let scale = Scale::new(axis, ends.into_iter());
            scale.ticks().into_iter().map(|tick| scale.label(tick)).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(Axis::log(""), [1e3, 1e6]), "10³ 10⁴ 10⁵ 10⁶");
        assert_eq!(labels(Axis::log(""), [1e-4, 0.02]), "10⁻⁴ 10⁻³ 10⁻²");
        assert_eq!(labels(Axis::log(""), [2e4, 3e5]), "20000 50000 100000 200000");
        assert_eq!(labels(Axis::linear(""), [0.0, 0.35]), "0 0.05 0.1 0.15 0.2 0.25 0.3 0.35");
        assert_eq!(labels(Axis::linear(""), [0.0, 5e7]), "0 1·10⁷ 2·10⁷ 3·10⁷ 4·10⁷ 5·10⁷");
    }
}
