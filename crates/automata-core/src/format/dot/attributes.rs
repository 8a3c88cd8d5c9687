//! The attributes of nodes and edges that automata use.

use std::rc::Rc;

use super::token::Id;

/// A key with its value. The value is shared, since a default is copied to every node or edge.
pub(super) type Setting<'a> = (Id<'a>, Rc<Id<'a>>);

/// The keys that mean something here.
pub(super) const KEYS: [&str; 6] = ["label", "shape", "peripheries", "style", "root", "dir"];

/// Which way an edge's arrow is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Direction {
    #[default]
    Forward,
    Back,
    Both,
    Neither,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Attributes<'a> {
    pub(super) label: Option<Rc<Id<'a>>>,
    double_circle: bool,
    two_peripheries: bool,
    /// Drawn as a dot or as bare text.
    pub(super) shapeless: bool,
    pub(super) record: bool,
    pub(super) invisible: bool,
    pub(super) bold: bool,
    pub(super) root: bool,
    pub(super) direction: Direction,
}

impl<'a> Attributes<'a> {
    pub(super) fn apply(&mut self, list: &[Setting<'a>]) {
        for (key, value) in list {
            let is = |text: &str| value.text.trim().eq_ignore_ascii_case(text);
            match &*key.text {
                "label" => self.label = Some(value.clone()),
                "shape" => {
                    self.double_circle = is("doublecircle") || is("doubleoctagon");
                    self.shapeless = ["none", "point", "plain", "plaintext"].into_iter().any(is);
                    self.record = is("record") || is("Mrecord");
                }
                "peripheries" => self.two_peripheries = is("2"),
                "style" => {
                    (self.invisible, self.bold) =
                        (value.text.contains("invis"), value.text.contains("bold"))
                }
                "root" => self.root = is("true"),
                "dir" if is("back") => self.direction = Direction::Back,
                "dir" if is("both") => self.direction = Direction::Both,
                "dir" if is("none") => self.direction = Direction::Neither,
                "dir" => self.direction = Direction::Forward,
                _ => {}
            }
        }
    }

    pub(super) fn is_final(&self) -> bool {
        self.double_circle || self.two_peripheries
    }

    /// The label as it stands in the file, or "" if there is none.
    pub(super) fn text(&self) -> &str {
        self.label.as_ref().map_or("", |id| &id.text)
    }
}
