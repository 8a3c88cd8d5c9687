//! Drawing charts as SVG. Series differ in marker or dashes as well as in colour.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::chart::{Axis, Chart, Mark, Meaning, Style};
use super::scale::Scale;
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

const PREDICTION_COLOUR: RGBColor = RGBColor(70, 70, 70);

/// A dashed line, in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Dashes {
    dash: u32,
    gap: u32,
    width: u32,
}

impl Dashes {
    fn of(meaning: Meaning) -> Self {
        match meaning {
            Meaning::ProofBound => Self { dash: 18, gap: 5, width: 1 },
            Meaning::PairBound => Self { dash: 9, gap: 5, width: 2 },
            Meaning::TrivialBound => Self { dash: 2, gap: 9, width: 1 },
            Meaning::LowerBound => Self { dash: 5, gap: 10, width: 1 },
            Meaning::ExactLaw => Self { dash: 14, gap: 10, width: 2 },
            Meaning::Limit => Self { dash: 2, gap: 4, width: 2 },
            Meaning::LogFit => Self { dash: 7, gap: 4, width: 1 },
            Meaning::LogLogFit => Self { dash: 2, gap: 3, width: 1 },
        }
    }
}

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
                pen.error_bar(area, place(mark.x, bar.low), place(mark.x, bar.high))?;
            }
        }
        let path: Vec<Pixel> = shown().map(|mark| place(mark.x, mark.y)).collect();
        pen.line(area, &path)?;
        for &point in path.iter() {
            pen.marker(area, point)?;
        }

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

/// How one series is drawn.
struct Pen {
    style: Style,
    /// Which colour and marker. A prediction may have none.
    number: Option<usize>,
}

impl Pen {
    fn colour(&self) -> RGBColor {
        self.number.map_or(PREDICTION_COLOUR, |number| COLOURS[number % COLOURS.len()])
    }

    fn line(&self, area: &Area<'_>, path: &[Pixel]) -> Drawn {
        match self.style {
            Style::Measured => area.draw(&PathElement::new(path, self.colour())),
            Style::Predicted(meaning) => {
                let path = match *path {
                    // A prediction at one size is drawn as a short level line.
                    [(x, y)] => vec![(x - 24, y), (x + 24, y)],
                    _ => path.to_vec(),
                };
                let Dashes { dash, gap, width } = Dashes::of(meaning);
                let stroke = self.colour().stroke_width(width);
                area.draw(&DashedPathElement::new(path, dash, gap, stroke))
            }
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
        if let Style::Predicted(_) = self.style {
            return Ok(());
        }
        let number = self.number.unwrap_or(0);
        let mut corners: Vec<Pixel> =
            SHAPES[number % SHAPES.len()].iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
        corners.push(corners[0]);
        if number.is_multiple_of(2) {
            area.draw(&Polygon::new(corners.clone(), self.colour().filled()))?;
        }
        area.draw(&PathElement::new(corners, self.colour()))
    }

    fn error_bar(&self, area: &Area<'_>, (x, low): Pixel, (_, high): Pixel) -> Drawn {
        let path = [(x - 6, low), (x + 6, low), (x, low), (x, high), (x - 6, high), (x + 6, high)];
        area.draw(&PathElement::new(path, self.colour()))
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
