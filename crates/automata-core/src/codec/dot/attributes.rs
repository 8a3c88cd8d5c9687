//! The attributes of nodes and edges that automata use.

use super::token::Id;

/// A position in [`Labels`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LabelId(pub(super) u32);

/// The labels of a graph. Edges share few, so those are stored once each.
#[derive(Default)]
pub(super) struct Labels<'a> {
    pub(super) ids: Vec<Id<'a>>,
    shared: foldhash::HashMap<Id<'a>, LabelId>,
}

impl<'a> Labels<'a> {
    #[inline]
    pub(super) fn add(&mut self, id: Id<'a>, is_shared: bool) -> LabelId {
        if is_shared && let Some(&known) = self.shared.get(&id) {
            return known;
        }
        let next = LabelId(self.ids.len() as u32);
        if is_shared {
            self.shared.insert(id.clone(), next);
        }
        self.ids.push(id);
        next
    }

    pub(super) fn of(&self, attributes: &Attributes) -> Option<&Id<'a>> {
        Some(&self.ids[attributes.label?.0 as usize])
    }

    /// A label as it stands in the file, or "" if there is none.
    pub(super) fn text(&self, attributes: &Attributes) -> &str {
        self.of(attributes).map_or("", |id| &id.text)
    }
}

/// An attribute that means something here, with its value.
#[derive(Clone, Copy, Debug)]
pub(super) enum Setting {
    Label(LabelId),
    Shape { double_circle: bool, shapeless: bool, record: bool },
    TwoPeripheries(bool),
    Style { invisible: bool, bold: bool },
    Root(bool),
    Direction(Direction),
}

impl Setting {
    /// Any but a label.
    pub(super) fn parse(key: &str, value: &str) -> Option<Self> {
        let trimmed = value.trim_ascii();
        let is = |text: &str| trimmed.eq_ignore_ascii_case(text);
        Some(match key {
            "shape" => Self::Shape {
                double_circle: is("doublecircle") || is("doubleoctagon"),
                shapeless: ["none", "point", "plain", "plaintext"].into_iter().any(is),
                record: is("record") || is("Mrecord"),
            },
            "peripheries" => Self::TwoPeripheries(is("2")),
            "style" => {
                Self::Style { invisible: value.contains("invis"), bold: value.contains("bold") }
            }
            "root" => Self::Root(is("true")),
            "dir" if is("back") => Self::Direction(Direction::Back),
            "dir" if is("both") => Self::Direction(Direction::Both),
            "dir" if is("none") => Self::Direction(Direction::Neither),
            "dir" => Self::Direction(Direction::Forward),
            _ => return None,
        })
    }
}

/// Which way an edge's arrow is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Direction {
    #[default]
    Forward,
    Back,
    Both,
    Neither,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Attributes {
    pub(super) label: Option<LabelId>,
    pub(super) double_circle: bool,
    two_peripheries: bool,
    /// Drawn as a dot or as bare text.
    pub(super) shapeless: bool,
    pub(super) record: bool,
    pub(super) invisible: bool,
    pub(super) bold: bool,
    pub(super) root: bool,
    pub(super) direction: Direction,
}

impl Attributes {
    pub(super) fn apply(&mut self, list: &[Setting]) {
        for &setting in list {
            match setting {
                Setting::Label(label) => self.label = Some(label),
                Setting::Shape { double_circle, shapeless, record } => {
                    *self = Self { double_circle, shapeless, record, ..*self }
                }
                Setting::TwoPeripheries(are_two) => self.two_peripheries = are_two,
                Setting::Style { invisible, bold } => *self = Self { invisible, bold, ..*self },
                Setting::Root(is_root) => self.root = is_root,
                Setting::Direction(direction) => self.direction = direction,
            }
        }
    }

    pub(super) fn is_final(&self) -> bool {
        self.double_circle || self.two_peripheries
    }
}
