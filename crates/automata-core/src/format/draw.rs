//! State diagrams as SVG, with no Graphviz.

use std::collections::BTreeMap;

use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::color::Color;
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::view::View;
use super::{Document, FormatError};
use crate::{Kind, Letter, StateId};

/// Light fills that stay apart for most readers. Groups are numbered too, for those they do not.
const FILLS: [u32; 10] = [
    0x9ecae1, 0xfdc086, 0xa1d99b, 0xf4a6c6, 0xffef8a, 0xc6b5e3, 0x8fdcd0, 0xd9b99b, 0xcccccc,
    0xf59c92,
];

/// A state diagram of a document.
#[derive(Clone, Debug)]
pub struct Drawing<'a> {
    document: &'a Document,
    groups: BTreeMap<StateId, usize>,
    bold: Vec<(StateId, Letter)>,
}

impl<'a> Drawing<'a> {
    /// The most states that can be drawn.
    pub const MAX_STATES: usize = 100;
    /// The most arrows, loops aside, that can be laid out in seconds. Transitions between the same two states share one.
    const MAX_ARROWS: usize = 220;

    /// A plain diagram.
    pub fn new(document: &'a Document) -> Self {
        Self { document, groups: BTreeMap::new(), bold: Vec::new() }
    }

    /// Gives the states of each group one colour, and the group's number in brackets.
    #[must_use]
    pub fn groups(mut self, groups: &[Vec<StateId>]) -> Self {
        self.groups = groups
            .iter()
            .enumerate()
            .flat_map(|(i, group)| group.iter().map(move |&state| (state, i)))
            .collect();
        self
    }

    /// Draws these transitions in bold.
    #[must_use]
    pub fn bold(mut self, transitions: &[(StateId, Letter)]) -> Self {
        self.bold = transitions.to_vec();
        self
    }

    /// The SVG text.
    ///
    /// # Errors
    /// If there are too many states or arrows for a readable picture.
    pub fn to_svg(&self) -> Result<String, FormatError> {
        let view = View::new(self.document);
        let too_large = |count: usize, what: &str, limit: usize| {
            let advice = "minimize it first, or convert it to DOT for Graphviz";
            FormatError::new(format!(
                "the automaton is too large to draw: {count} {what} are past the limit of {limit}; {advice}"
            ))
        };
        if view.states().len() > Self::MAX_STATES {
            return Err(too_large(view.states().len(), "states", Self::MAX_STATES));
        }
        let arrows = self.arrows(&view);
        let crossing = arrows.keys().filter(|(source, target, _)| source != target).count();
        if crossing > Self::MAX_ARROWS {
            return Err(too_large(crossing, "arrows", Self::MAX_ARROWS));
        }
        // Untangling takes more than cubic time, so a crowded picture goes without it.
        let crowded = crossing > 100;
        let mut graph = VisualGraph::new(Orientation::LeftToRight);
        let nodes: Vec<_> =
            view.states().map(|state| graph.add_node(self.node(&view, state))).collect();
        for state in view.initial() {
            let tail = graph.add_node(Element::create(
                ShapeKind::new_circle(""),
                style(1, Some(0)),
                Orientation::TopToBottom,
                Point::splat(5.0),
            ));
            graph.add_edge(
                Arrow { look: style(1, None), ..Arrow::simple("") },
                tail,
                nodes[state as usize],
            );
        }
        for ((source, target, bold), labels) in arrows {
            let arrow = Arrow {
                look: style(if bold { 3 } else { 1 }, None),
                ..Arrow::simple(&caption(&labels, view.kind()))
            };
            graph.add_edge(arrow, nodes[source as usize], nodes[target as usize]);
        }
        let mut svg = SVGWriter::new();
        graph.do_it(false, crowded, false, &mut svg);
        // Arrowheads would otherwise grow with a bold line, and the background be transparent.
        let svg = svg.finalize().replacen("<marker ", "<marker markerUnits=\"userSpaceOnUse\" ", 2);
        Ok(svg.replacen(
            "</defs>",
            "</defs>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>",
            1,
        ))
    }

    /// The labels of each (source, target, is bold).
    fn arrows(&self, view: &View<'_>) -> BTreeMap<(u32, u32, bool), Vec<String>> {
        let mut arrows = BTreeMap::<_, Vec<String>>::new();
        for state in view.states() {
            for arc in view.arcs(state) {
                let mut label = view
                    .alphabet
                    .get(arc.letter as usize)
                    .map_or("ε".to_owned(), |symbol| printable(&symbol.to_string()));
                if view.kind() == Kind::Mealy {
                    label += &format!(" / {}", printable(&view.output_name(arc.output)));
                }
                let bold = self.bold.contains(&(StateId::new(state), Letter::new(arc.letter)));
                arrows.entry((state, arc.target, bold)).or_default().push(label);
            }
        }
        arrows
    }

    fn node(&self, view: &View<'_>, state: u32) -> Element {
        let group = self.groups.get(&StateId::new(state));
        let mut lines = vec![printable(&view.name(state, ""))];
        let output = view.output_name(view.output(state));
        if (view.kind() == Kind::Moore || view.is_final(state)) && !output.is_empty() {
            lines.push(format!("/ {}", printable(&output)));
        }
        lines.extend(group.map(|group| format!("[{}]", group + 1)));
        let widest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let height = 30.0 + 16.0 * lines.len() as f64;
        let size = Point::new(height.max(24.0 + 8.0 * widest as f64), height);
        let text = lines.join("\n");
        let shape = if view.is_final(state) {
            ShapeKind::DoubleCircle(text)
        } else {
            ShapeKind::Circle(text)
        };
        let fill = group.map_or(0xffffff, |group| FILLS[group % FILLS.len()]);
        Element::create(shape, style(1, Some(fill)), Orientation::TopToBottom, size)
    }
}

fn style(line_width: usize, fill: Option<u32>) -> StyleAttr {
    StyleAttr::new(
        Color::fast("black"),
        line_width,
        fill.map(|rgb| Color::new(rgb << 8 | 0xff)),
        0,
        15,
    )
}

/// A name that XML can hold and a reader can see, cut if long.
fn printable(name: &str) -> String {
    let mut shown: String = name
        .chars()
        .take(40)
        .map(
            |c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { '\u{fffd}' } else { c },
        )
        .collect();
    shown.extend(name.chars().nth(40).map(|_| '…'));
    if shown == " " { "␣".to_owned() } else { shown }
}

/// One arrow's labels, of which only the first few are spelled out.
fn caption(labels: &[String], kind: Kind) -> String {
    const SHOWN: usize = 6;
    let mut parts = labels[..labels.len().min(SHOWN)].to_vec();
    parts.extend((labels.len() > SHOWN).then(|| format!("and {} more", labels.len() - SHOWN)));
    parts.join(if kind == Kind::Mealy { "\n" } else { ", " })
}
