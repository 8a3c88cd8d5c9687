//! The lines and markers of a series, as SVG elements. Series differ in marker or dashes as well as
//! in colour. The plotting library rounds to whole pixels, which makes a straight line wobble.

use super::chart::{Meaning, Style};

/// These are from Okabe and Ito's palette, which stays distinct under colour blindness.
const COLOURS: [&str; 6] = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#3C3C3C"];
const PREDICTION_COLOUR: &str = "#464646";

/// The corners of each marker, around its centre.
const SHAPES: [&[(i8, i8)]; 5] = [
    &[(-3, -1), (-1, -3), (1, -3), (3, -1), (3, 1), (1, 3), (-1, 3), (-3, 1)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -5), (5, 4), (-5, 4)],
    &[(0, -5), (5, 0), (0, 5), (-5, 0)],
    &[(0, 5), (5, -4), (-5, -4)],
];

/// A point of the picture, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) x: f64,
    pub(super) y: f64,
}

impl Place {
    fn moved(self, across: i8, down: i8) -> Self {
        Self { x: self.x + f64::from(across), y: self.y + f64::from(down) }
    }
}

/// How one series is drawn.
pub(super) struct Pen {
    pub(super) style: Style,
    /// The number of its colour and marker. A prediction may have none.
    pub(super) number: Option<usize>,
}

impl Pen {
    fn colour(&self) -> &'static str {
        self.number.map_or(PREDICTION_COLOUR, |number| COLOURS[number % COLOURS.len()])
    }

    fn element(&self, tag: &str, path: &[Place], fill: &str, attributes: &str) -> String {
        let points: Vec<String> =
            path.iter().map(|Place { x, y }| format!("{x:.2},{y:.2}")).collect();
        format!(
            "<{tag} fill=\"{fill}\" stroke=\"{}\"{attributes} points=\"{}\"/>\n",
            self.colour(),
            points.join(" ")
        )
    }

    pub(super) fn line(&self, path: &[Place]) -> String {
        let meaning = match self.style {
            Style::Measured => return self.element("polyline", path, "none", ""),
            Style::Scattered => return String::new(),
            Style::Predicted(meaning) => meaning,
        };
        let path = match *path {
            // A prediction at one size is drawn as a short level line.
            [place] => vec![place.moved(-24, 0), place.moved(24, 0)],
            _ => path.to_vec(),
        };
        let (dashes, width) = match meaning {
            Meaning::ProofBound => ("18 5", 1.0),
            Meaning::PairBound => ("9 5", 2.0),
            Meaning::TrivialBound => ("2 9", 1.0),
            Meaning::LowerBound => ("5 10", 1.0),
            Meaning::ExactLaw => ("14 10", 2.0),
            Meaning::PredictedLaw => ("12 2", 1.5),
            Meaning::Limit => ("2 4", 2.0),
            Meaning::LogFit => ("7 4", 1.0),
            Meaning::LogLogFit => ("2 3", 1.0),
        };
        let attributes = format!(" stroke-width=\"{width}\" stroke-dasharray=\"{dashes}\"");
        self.element("polyline", &path, "none", &attributes)
    }

    pub(super) fn marker(&self, centre: Place) -> String {
        if let Style::Predicted(_) = self.style {
            return String::new();
        }
        let number = self.number.unwrap_or(0);
        let shape = SHAPES[number % SHAPES.len()].iter();
        let corners: Vec<Place> = shape.map(|&(across, down)| centre.moved(across, down)).collect();
        let fill = if number.is_multiple_of(2) { self.colour() } else { "none" };
        self.element("polygon", &corners, fill, "")
    }

    pub(super) fn error_bar(&self, low: Place, high: Place) -> String {
        let path =
            [low.moved(-6, 0), low.moved(6, 0), low, high, high.moved(-6, 0), high.moved(6, 0)];
        self.element("polyline", &path, "none", "")
    }
}
