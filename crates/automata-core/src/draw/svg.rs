//! Drawing a diagram by the built-in layout.

use std::fmt::{self, Write};

use super::diagram::{Arrow, Diagram, Node};
use super::layout::{Extent, Layout};

const FONT_SIZE: f64 = 14.0;
const LINE_HEIGHT: f64 = 16.0;
const LEAST_RADIUS: f64 = 19.0;
const RING_GAP: f64 = 4.0;
const LOOP_RADIUS: f64 = 13.0;
const HEAD_LENGTH: f64 = 9.0;
const START_LENGTH: f64 = 30.0;
const MARGIN: f64 = 10.0;

/// How far an arrow may climb between the middle of a column and its side: with a label, and without.
const LABEL_CLIMB: f64 = 7.0;
const PASSAGE_CLIMB: f64 = 14.0;

/// The steepest angle at which an arrow meets a state, and the angle between two that do, in radians.
const STEEPEST: f64 = 0.9;
const PORT_GAP: f64 = 0.42;

#[derive(Clone, Copy, Default)]
struct Point {
    x: f64,
    y: f64,
}

impl Point {
    fn towards(self, direction: Self, distance: f64) -> Self {
        Self { x: self.x + direction.x * distance, y: self.y + direction.y * distance }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1},{:.1}", self.x, self.y)
    }
}

/// Where a curve ends, and the direction in which it leaves there.
#[derive(Clone, Copy, Default)]
struct Port {
    at: Point,
    outward: Point,
}

/// An estimate that errs on the wide side.
fn text_width(lines: &[String]) -> f64 {
    let width = |c: char| {
        if c > '\u{2e7f}' || "mwMW@".contains(c) {
            1.0
        } else if c.is_uppercase() {
            0.75
        } else if " ,.:;il/".contains(c) {
            0.35
        } else {
            0.62
        }
    };
    FONT_SIZE * lines.iter().map(|line| line.chars().map(width).sum()).fold(0.0, f64::max)
}

fn radii(node: &Node) -> Point {
    let ring = if node.is_final { RING_GAP } else { 0.0 };
    let y = LEAST_RADIUS.max(0.5 * LINE_HEIGHT * node.lines.len() as f64 + 8.0);
    let x =
        y.max(0.5 * text_width(&node.lines) * if node.lines.len() > 1 { 1.2 } else { 1.0 } + 7.0);
    Point { x: x + ring, y: if x < 1.4 * y { x } else { y } + ring }
}

struct Picture<'a> {
    diagram: &'a Diagram,
    layout: Layout,
    radii: Vec<Point>,
    text: String,
}

pub(super) fn render(diagram: &Diagram) -> String {
    let radii: Vec<Point> = diagram.nodes.iter().map(radii).collect();
    let state = |(state, radii): (usize, &Point)| {
        let lines = loop_lines(diagram, state);
        let loops = if lines.is_empty() {
            0.0
        } else {
            2.0 * LOOP_RADIUS + LINE_HEIGHT * lines.len() as f64
        };
        Extent {
            half_width: radii.x.max(0.5 * text_width(&lines)),
            above: radii.y + 9.0 + loops,
            below: radii.y + 9.0,
        }
    };
    let label = |arrow: &Arrow| Extent {
        half_width: 0.5 * text_width(&arrow.lines) + 2.0,
        above: LINE_HEIGHT * arrow.lines.len() as f64 + 6.0,
        below: 6.0,
    };
    let states: Vec<_> = radii.iter().enumerate().map(state).collect();
    let labels: Vec<_> = diagram.arrows.iter().map(label).collect();
    let mut picture = Picture {
        diagram,
        layout: Layout::new(diagram, &states, &labels),
        radii,
        text: String::new(),
    };
    let right = picture.layout.columns.last().map_or(0.0, |column| column.x + column.half_width);
    let left = -START_LENGTH - MARGIN;
    let width = right + START_LENGTH + 2.0 * MARGIN;
    let height = picture.layout.height + 2.0 * MARGIN;
    picture.arrows();
    for state in 0..diagram.nodes.len() {
        picture.state(state);
    }
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="{left} -{MARGIN} {width:.0} {height:.0}" font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}" text-anchor="middle">
<rect x="{left}" y="-{MARGIN}" width="{width:.0}" height="{height:.0}" fill="white"/>
{}</svg>
"#,
        picture.text
    )
}

/// The slope at the middle point of a smooth curve that never overshoots: level at a turn.
fn slope([before, middle, after]: [Point; 3]) -> f64 {
    let [first, second] = [before, after].map(|other| (other.y - middle.y) / (other.x - middle.x));
    if first * second > 0.0 { 2.0 * first * second / (first + second) } else { 0.0 }
}

fn loop_lines(diagram: &Diagram, state: usize) -> Vec<String> {
    diagram
        .arrows
        .iter()
        .filter(|arrow| (arrow.source, arrow.target) == (state, state))
        .flat_map(|arrow| arrow.lines.clone())
        .collect()
}

impl Picture<'_> {
    fn centre(&self, place: usize) -> Point {
        let place = &self.layout.places[place];
        Point { x: self.layout.columns[place.column].x, y: place.y }
    }

    /// The ports of each arrow at its source and at its target. Those on one side of a state keep
    /// their order, and some distance.
    fn ports(&self) -> Vec<[Port; 2]> {
        let mut ports = vec![[Port::default(); 2]; self.diagram.arrows.len()];
        for (state, side) in
            (0..self.diagram.nodes.len()).flat_map(|state| [(state, -1.0), (state, 1.0)])
        {
            let centre = self.centre(state);
            let radii = self.radii[state];
            let mut ends: Vec<(f64, usize, usize)> = Vec::new();
            for (arrow, route) in
                self.layout.routes.iter().enumerate().filter(|(_, route)| !route.places.is_empty())
            {
                let last = route.places.len() - 1;
                for (end, own, next) in [(0, 0, 1), (1, last, last - 1)] {
                    let other = self.centre(route.places[next]);
                    if route.places[own] == state && (other.x - centre.x) * side > 0.0 {
                        ends.push((
                            (other.y - centre.y).atan2((other.x - centre.x).abs()),
                            arrow,
                            end,
                        ));
                    }
                }
            }
            ends.sort_by(|x, y| x.0.total_cmp(&y.0));
            let gap = PORT_GAP.min(2.0 * STEEPEST / ends.len().max(1) as f64);
            // The mean of pushing them apart downwards and upwards.
            let push = |sign: f64, angles: &mut dyn Iterator<Item = f64>| -> Vec<f64> {
                let mut floor = -STEEPEST;
                let mut room = ends.len() as f64;
                angles
                    .map(|angle| {
                        room -= 1.0;
                        let own = (sign * angle).max(floor).min(STEEPEST - room * gap);
                        floor = own + gap;
                        sign * own
                    })
                    .collect()
            };
            let down = push(1.0, &mut ends.iter().map(|end| end.0));
            let up = push(-1.0, &mut ends.iter().rev().map(|end| end.0));
            for ((&(_, arrow, end), down), up) in ends.iter().zip(down).zip(up.into_iter().rev()) {
                let (sin, cos) = down.midpoint(up).sin_cos();
                let at = Point { x: centre.x + side * radii.x * cos, y: centre.y + radii.y * sin };
                ports[arrow][end] = Port { at, outward: Point { x: side * cos, y: sin } };
            }
        }
        ports
    }

    fn arrows(&mut self) {
        let ports = self.ports();
        for (index, (arrow, [start, end])) in self.diagram.arrows.iter().zip(ports).enumerate() {
            let route = &self.layout.routes[index];
            let [source, ref passages @ .., target] = route.places[..] else { continue };
            let tip = Port { at: end.at.towards(end.outward, HEAD_LENGTH - 1.0), ..end };
            let label = self.centre(route.label);
            let column = self.layout.columns[self.layout.places[route.label].column];
            let mut path = format!("M{}", start.at);
            let mut from = start;
            let mut curve = |from: Port, to: Port, [from_reach, to_reach]: [f64; 2]| {
                _ = write!(
                    path,
                    " L{} C{} {} {}",
                    from.at,
                    from.at.towards(from.outward, from_reach),
                    to.at.towards(to.outward, to_reach),
                    to.at
                );
            };
            let reach = |from: Port, to: Port| [0.42 * (to.at.x - from.at.x).abs(); 2];
            if self.layout.places[source].column == self.layout.places[target].column {
                // It turns round just below its label.
                let down = (end.at.y - start.at.y).signum();
                let turn = |direction: f64| Port {
                    at: Point { x: label.x - column.half_width - 3.0, y: label.y },
                    outward: Point { x: 0.0, y: direction },
                };
                let bend = |port: Port| {
                    [
                        0.5 * (turn(0.0).at.x - port.at.x),
                        (0.5 * (label.y - port.at.y).abs()).max(6.0),
                    ]
                };
                curve(start, turn(-down), bend(start));
                curve(turn(down), tip, [bend(tip)[1], bend(tip)[0]]);
            } else {
                let side = start.outward.x.signum();
                for (position, &place) in passages.iter().enumerate() {
                    let centre = self.centre(place);
                    let half = self.layout.columns[self.layout.places[place].column].half_width;
                    let [before, after] =
                        [position, position + 2].map(|other| self.centre(route.places[other]));
                    let room = if place == route.label { LABEL_CLIMB } else { PASSAGE_CLIMB };
                    let slope = slope([before, centre, after])
                        .clamp(-room / half.max(1.0), room / half.max(1.0));
                    let port = |side: f64| {
                        let outward = Point { x: side, y: side * slope };
                        Port { at: centre.towards(outward, half), outward }
                    };
                    curve(from, port(-side), reach(from, port(-side)));
                    from = port(side);
                }
                curve(from, tip, reach(from, tip));
            }
            let is_flat = self.layout.places[source].column == self.layout.places[target].column;
            let x = if is_flat {
                label.x - column.half_width + 0.5 * text_width(&arrow.lines) + 1.0
            } else {
                label.x
            };
            self.stroke(&path, end, arrow.is_bold);
            self.lines(
                &arrow.lines,
                Point { x, y: label.y - if is_flat { 0.0 } else { 5.0 } },
                arrow.is_bold,
            );
        }
    }

    /// A path, and a head whose tip is at `end`.
    fn stroke(&mut self, path: &str, end: Port, is_bold: bool) {
        let (width, spread) = if is_bold { (3.0, 5.0) } else { (1.1, 3.3) };
        let base = end.at.towards(end.outward, HEAD_LENGTH);
        let across = Point { x: -end.outward.y, y: end.outward.x };
        _ = writeln!(
            self.text,
            r#"<path d="{path}" fill="none" stroke="black" stroke-width="{width}"/>"#
        );
        _ = writeln!(
            self.text,
            r#"<polygon points="{} {} {}"/>"#,
            end.at,
            base.towards(across, spread),
            base.towards(across, -spread)
        );
    }

    /// Text whose last line stands on `base`.
    fn lines(&mut self, lines: &[String], base: Point, is_bold: bool) {
        for (above, line) in lines.iter().rev().enumerate().rev() {
            let y = base.y - LINE_HEIGHT * above as f64;
            let weight = if is_bold { r#" font-weight="bold""# } else { "" };
            _ = writeln!(
                self.text,
                r#"<text x="{:.1}" y="{y:.1}"{weight}>{}</text>"#,
                base.x,
                html_escape::encode_text(line)
            );
        }
    }

    fn state(&mut self, state: usize) {
        let node = &self.diagram.nodes[state];
        let centre = self.centre(state);
        let radii = self.radii[state];
        if node.is_initial {
            let end = Port {
                at: Point { x: centre.x - radii.x, ..centre },
                outward: Point { x: -1.0, y: 0.0 },
            };
            self.stroke(
                &format!(
                    "M{} L{}",
                    end.at.towards(end.outward, START_LENGTH),
                    end.at.towards(end.outward, 2.0)
                ),
                end,
                false,
            );
        }
        let lines = loop_lines(self.diagram, state);
        if !lines.is_empty() {
            // Most of a circle that stands on the state.
            let foot = |side: f64| Point {
                x: centre.x + side * 8.0,
                y: centre.y - radii.y * (1.0 - (8.0 / radii.x).powi(2)).sqrt(),
            };
            let end = Port { at: foot(1.0), outward: Point { x: 0.55, y: -0.835 } };
            let path = format!(
                "M{} A{LOOP_RADIUS},{LOOP_RADIUS} 0 1 1 {}",
                foot(-1.0),
                end.at.towards(end.outward, HEAD_LENGTH - 1.0)
            );
            let is_bold = self
                .diagram
                .arrows
                .iter()
                .any(|arrow| (arrow.source, arrow.target) == (state, state) && arrow.is_bold);
            self.stroke(&path, end, is_bold);
            self.lines(
                &lines,
                Point { y: centre.y - radii.y - 2.0 * LOOP_RADIUS - 2.0, ..centre },
                false,
            );
        }
        for (inset, fill) in
            [(0.0, node.fill), (RING_GAP, "none")].into_iter().take(1 + usize::from(node.is_final))
        {
            let Point { x, y } = centre;
            let rx = radii.x - inset;
            let ry = radii.y - inset;
            _ = writeln!(
                self.text,
                r#"<ellipse cx="{x:.1}" cy="{y:.1}" rx="{rx:.1}" ry="{ry:.1}" fill="{fill}" stroke="black" stroke-width="1.1"/>"#
            );
        }
        self.lines(
            &node.lines,
            Point {
                y: centre.y + 0.5 * LINE_HEIGHT * (node.lines.len() - 1) as f64 + 0.35 * FONT_SIZE,
                ..centre
            },
            false,
        );
    }
}
