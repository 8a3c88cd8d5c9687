//! Drawing charts as SVG: their axes and legends, around the series that `pen` draws.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::chart::{Axis, Chart, Mark, Style};
use super::pen::{Pen, Place};
use super::scale::Scale;
use crate::Error;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const FONT: &str = "sans-serif";
const PANEL_WIDTH: u32 = 560;
const PLOT_HEIGHT: u32 = 380;
const LEGEND_LINE: u32 = 19;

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
    let size = (PANEL_WIDTH * charts.len().min(2) as u32, charts.chunks(2).map(height).sum());
    let mut series = String::new();
    let mut text = svg(size, |area| {
        let mut top = 0;
        for row in charts.chunks(2) {
            for (chart, left) in row.iter().zip([0, PANEL_WIDTH]) {
                let panel = area.clone().shrink((left, top), (PANEL_WIDTH, height(row)));
                draw_chart(&panel, chart, &mut series)?;
            }
            top += height(row);
        }
        Ok(())
    })?;
    text.insert_str(text.rfind("</svg>").unwrap_or(text.len()), &series);
    Ok(text)
}

/// Draws the axes and the legend's words, and adds the series' elements to `elements`.
fn draw_chart(area: &Area<'_>, chart: &Chart, elements: &mut String) -> Drawn {
    let visible = |mark: &&Mark| chart.x.shows(mark.x) && chart.y.shows(mark.y);
    let marks = || chart.series.iter().flat_map(|series| &series.marks).filter(visible);
    let bars = marks().filter_map(|mark| mark.error_bar).flat_map(|bar| [bar.low, bar.high]);
    let x = Scale::new(chart.x, marks().map(|mark| mark.x));
    let y = Scale::new(chart.y, marks().map(|mark| mark.y).chain(bars));
    let floor = y.range().start;
    let (plot, legend) = area.split_vertically(PLOT_HEIGHT);
    let mut builder = ChartBuilder::on(&plot);
    builder
        .caption(&chart.title, (FONT, 18))
        .margin(12)
        .margin_right(24)
        .x_label_area_size(44)
        .y_label_area_size(64);
    let mut context = builder.build_cartesian_2d(x.clone(), y.clone())?;
    let label = |axis: Axis| {
        if axis.log { format!("{} (log scale)", axis.label) } else { axis.label.to_owned() }
    };
    let mut mesh = context.configure_mesh();
    mesh.x_desc(label(chart.x))
        .y_desc(label(chart.y))
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 16));
    mesh.light_line_style(TRANSPARENT).bold_line_style(BLACK.mix(0.1)).draw()?;

    let (left, bottom) = context.backend_coord(&(x.range().start, floor));
    let (right, top) = context.backend_coord(&(x.range().end, y.range().end));
    let place = |across: f64, up: f64| Place {
        x: f64::from(left) + x.fraction(across) * f64::from(right - left),
        y: f64::from(bottom) - y.fraction(up.max(floor)) * f64::from(bottom - top),
    };
    let (legend_left, legend_top) = legend.get_base_pixel();
    let mut measured = 0;
    for (index, series) in chart.series.iter().enumerate() {
        let mut pen = Pen { style: series.style, number: series.pen };
        if !matches!(series.style, Style::Predicted(_)) {
            pen.number.get_or_insert(measured);
            measured += 1;
        }
        let shown = || series.marks.iter().filter(visible);
        for mark in shown() {
            if let Some(bar) = mark.error_bar {
                *elements += &pen.error_bar(place(mark.x, bar.low), place(mark.x, bar.high));
            }
        }
        let path: Vec<Place> = shown().map(|mark| place(mark.x, mark.y)).collect();
        *elements += &pen.line(&path);
        elements.extend(path.iter().map(|&point| pen.marker(point)));

        let row = (LEGEND_LINE * index as u32 + 8) as i32;
        let key = |across: i32| Place {
            x: f64::from(legend_left + across),
            y: f64::from(legend_top + row),
        };
        *elements += &pen.line(&[key(76), key(124)]);
        *elements += &pen.marker(key(100));
        legend.draw_text(
            &series.name,
            &TextStyle::from((FONT, 15)).pos(Pos::new(HPos::Left, VPos::Center)),
            (132, row),
        )?;
    }
    Ok(())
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
        for edge in dashed.iter() {
            area.draw(&DashedPathElement::new(edge.map(place), 4, 5, RGBColor(120, 120, 120)))?;
        }
        for edge in bold.iter() {
            area.draw(&PathElement::new(edge.map(place), BLACK.stroke_width(4)))?;
        }
        (0..count).try_for_each(|vertex| {
            area.draw(&Circle::new(place(vertex), 17, WHITE.filled()))?;
            area.draw(&Circle::new(place(vertex), 17, BLACK))?;
            area.draw_text(&vertex.to_string(), &centred, place(vertex))
        })
    })
}
