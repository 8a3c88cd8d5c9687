//! Drawing charts as SVG. Series differ in marker or dashes as well as in colour.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::chart::{Axis, Chart, Series, Style};
use crate::Error;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
type Pixel = (i32, i32);

const FONT: &str = "sans-serif";
const PANEL_WIDTH: u32 = 560;
const PLOT_HEIGHT: u32 = 380;
const LEGEND_LINE: u32 = 19;

/// From Okabe and Ito's palette, which stays distinct under colour blindness.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(60, 60, 60),
];

/// The lengths of a dash and of the gap after it.
const DASHES: [(u32, u32); 5] = [(9, 5), (2, 4), (18, 5), (5, 10), (4, 2)];

fn svg(size: (u32, u32), draw: impl FnOnce(&Area<'_>) -> Drawn) -> Result<String, Error> {
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
    area.fill(&WHITE)
        .and_then(|()| draw(&area))
        .and_then(|()| area.present())
        .map_err(Error::new)?;
    drop(area);
    Ok(text)
}

/// The charts, two to a row, each above its legend.
pub(super) fn charts_svg(charts: &[Chart]) -> Result<String, Error> {
    let height = |row: &[Chart]| {
        PLOT_HEIGHT
            + 12
            + LEGEND_LINE * row.iter().map(|chart| chart.series.len()).max().unwrap_or(0) as u32
    };
    svg((PANEL_WIDTH * charts.len().min(2) as u32, charts.chunks(2).map(height).sum()), |area| {
        let mut top = 0;
        for row in charts.chunks(2) {
            for (chart, left) in row.iter().zip([0, PANEL_WIDTH]) {
                draw_chart(&area.clone().shrink((left, top), (PANEL_WIDTH, height(row))), chart)?;
            }
            top += height(row);
        }
        Ok(())
    })
}

fn draw_chart(area: &Area<'_>, chart: &Chart) -> Drawn {
    let visible = |&&(x, y, _): &&(f64, f64, Option<f64>)| chart.x.shows(x) && chart.y.shows(y);
    let points = || chart.series.iter().flat_map(|series| &series.points).filter(visible);
    let bars = points()
        .flat_map(|&(_, y, margin)| [-1.0, 1.0].map(|side| y + side * margin.unwrap_or(0.0)));
    let (x, y) = (Scale::new(chart.x, points().map(|point| point.0)), Scale::new(chart.y, bars));
    let floor = y.range().start;
    let (plot, legend) = area.split_vertically(PLOT_HEIGHT);
    let mut builder = ChartBuilder::on(&plot);
    builder
        .caption(&chart.title, (FONT, 18))
        .margin(12)
        .margin_right(24)
        .x_label_area_size(44)
        .y_label_area_size(64);
    let mut context = builder.build_cartesian_2d(x, y)?;
    let label = |axis: Axis| {
        if axis.log { format!("{} (log scale)", axis.label) } else { axis.label.to_owned() }
    };
    let mut mesh = context.configure_mesh();
    mesh.x_desc(label(chart.x))
        .y_desc(label(chart.y))
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 16));
    mesh.light_line_style(TRANSPARENT).bold_line_style(BLACK.mix(0.1)).draw()?;

    let (left, top) = area.get_base_pixel();
    let place = |x: f64, y: f64| {
        let (across, down) = context.backend_coord(&(x, y.max(floor)));
        (across - left, down - top)
    };
    for (index, series) in chart.series.iter().enumerate() {
        let is_predicted = |series: &Series| series.style == Style::Predicted;
        let rank = chart.series[..index]
            .iter()
            .filter(|other| is_predicted(other) == is_predicted(series))
            .count();
        let pen = Pen { style: series.style, rank };
        let shown = || series.points.iter().filter(visible);
        for &(x, y, margin) in shown() {
            margin.iter().try_for_each(|margin| {
                pen.error_bar(area, place(x, y - margin), place(x, y + margin))
            })?;
        }
        let path: Vec<Pixel> = shown().map(|&(x, y, _)| place(x, y)).collect();
        pen.line(area, &path)?;
        path.iter().try_for_each(|&point| pen.marker(area, point))?;

        let row = (LEGEND_LINE * index as u32 + 8) as i32;
        pen.line(&legend, &[(76, row), (124, row)])?;
        pen.marker(&legend, (100, row))?;
        legend.draw_text(
            &series.name,
            &TextStyle::from((FONT, 15)).pos(Pos::new(HPos::Left, VPos::Center)),
            (132, row),
        )?;
    }
    Ok(())
}

/// How one series is drawn. `rank` counts the earlier series that are measured, or predicted, too.
struct Pen {
    style: Style,
    rank: usize,
}

impl Pen {
    fn colour(&self) -> RGBColor {
        COLOURS[self.rank % COLOURS.len()]
    }

    fn line(&self, area: &Area<'_>, path: &[Pixel]) -> Drawn {
        let (dash, gap) = DASHES[self.rank % DASHES.len()];
        // A prediction at one size is drawn as a short level line.
        let level =
            path.first().filter(|_| path.len() == 1).map(|&(x, y)| vec![(x - 24, y), (x + 24, y)]);
        match self.style {
            Style::Measured => area.draw(&PathElement::new(path, self.colour())),
            Style::Predicted => area.draw(&DashedPathElement::new(
                level.unwrap_or(path.to_vec()),
                dash,
                gap,
                RGBColor(70, 70, 70),
            )),
            Style::Scattered => Ok(()),
        }
    }

    fn marker(&self, area: &Area<'_>, (x, y): Pixel) -> Drawn {
        const SHAPES: [&[Pixel]; 5] = [
            &[(-3, -1), (-1, -3), (1, -3), (3, -1), (3, 1), (1, 3), (-1, 3), (-3, 1)],
            &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
            &[(0, -5), (5, 4), (-5, 4)],
            &[(0, -5), (5, 0), (0, 5), (-5, 0)],
            &[(0, 5), (5, -4), (-5, -4)],
        ];
        if self.style == Style::Predicted {
            return Ok(());
        }
        let mut corners: Vec<Pixel> =
            SHAPES[self.rank % SHAPES.len()].iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
        corners.push(corners[0]);
        if self.rank.is_multiple_of(2) {
            area.draw(&Polygon::new(corners.clone(), self.colour().filled()))?;
        }
        area.draw(&PathElement::new(corners, self.colour()))
    }

    fn error_bar(&self, area: &Area<'_>, (x, low): Pixel, (_, high): Pixel) -> Drawn {
        let path = [(x - 6, low), (x + 6, low), (x, low), (x, high), (x - 6, high), (x + 6, high)];
        area.draw(&PathElement::new(path, self.colour()))
    }
}

impl Axis {
    fn shows(self, value: f64) -> bool {
        value.is_finite() && (!self.log || value > 0.0)
    }
}

/// An axis fitted to its data. `span` is in logarithms if the axis is.
struct Scale {
    log: bool,
    span: Range<f64>,
}

impl Scale {
    fn new(axis: Axis, values: impl Iterator<Item = f64>) -> Self {
        let values = values
            .filter(|&value| axis.shows(value))
            .map(|value| if axis.log { value.log10() } else { value });
        let (low, high) = values
            .map(|value| (value, value))
            .reduce(|x, y| (x.0.min(y.0), x.1.max(y.1)))
            .unwrap_or((0.0, 1.0));
        let padding = if high - low > 1e-9 { 0.05 * (high - low) } else { 0.5 };
        Self { log: axis.log, span: low - padding..high + padding }
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.span.clone())
            .map(&if self.log { value.log10() } else { value }, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        let decades = self.span.end - self.span.start;
        if !self.log || decades < 0.8 {
            return even_ticks(self.range());
        }
        let factors: &[f64] = if decades < 3.4 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let powers = (self.span.start.floor() as i32..=self.span.end as i32)
            .filter(|power| power % (decades as i32 / 9 + 1) == 0);
        let ticks =
            powers.flat_map(|power| factors.iter().map(move |factor| factor * 10f64.powi(power)));
        ticks.filter(|tick| self.range().contains(tick)).collect()
    }

    fn range(&self) -> Range<f64> {
        if self.log {
            10f64.powf(self.span.start)..10f64.powf(self.span.end)
        } else {
            self.span.clone()
        }
    }
}

/// At most ten multiples of a round step. The library's own choice can lose the last to rounding.
fn even_ticks(range: Range<f64>) -> Vec<f64> {
    let least = (range.end - range.start) / 10.0;
    let decade = 10f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .map(|factor| factor * decade)
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(10.0 * decade);
    ((range.start / step).ceil() as i64..=(range.end / step).floor() as i64)
        .map(|multiple| multiple as f64 * step)
        .collect()
}

impl ValueFormatter<f64> for Scale {
    fn format(&value: &f64) -> String {
        let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
        match rounded.abs() {
            ..1e-300 => "0".to_owned(),
            1e-3..1e5 => rounded.to_string(),
            _ => format!("{rounded:e}"),
        }
    }
}

/// A graph on the vertices `0..count`, drawn on a circle, with some edges bold and others dashed.
pub(crate) fn graph_svg(
    title: &str,
    count: usize,
    bold: &[[usize; 2]],
    dashed: &[[usize; 2]],
) -> Result<String, Error> {
    let place = |vertex: usize| {
        let angle = std::f64::consts::TAU * vertex as f64 / count as f64;
        (280 + (140.0 * angle.sin()) as i32, 210 - (140.0 * angle.cos()) as i32)
    };
    svg((PANEL_WIDTH, PLOT_HEIGHT), |area| {
        let centred = TextStyle::from((FONT, 17)).pos(Pos::new(HPos::Center, VPos::Center));
        area.draw_text(title, &centred, (280, 22))?;
        dashed.iter().try_for_each(|edge| {
            area.draw(&DashedPathElement::new(edge.map(place), 4, 5, RGBColor(120, 120, 120)))
        })?;
        bold.iter().try_for_each(|edge| {
            area.draw(&PathElement::new(edge.map(place), BLACK.stroke_width(4)))
        })?;
        (0..count).try_for_each(|vertex| {
            area.draw(&Circle::new(place(vertex), 17, WHITE.filled()))?;
            area.draw(&Circle::new(place(vertex), 17, BLACK))?;
            area.draw_text(&vertex.to_string(), &centred, place(vertex))
        })
    })
}
