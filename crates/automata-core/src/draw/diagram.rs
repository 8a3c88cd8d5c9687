//! What a picture shows, whoever lays it out.

use std::collections::BTreeMap;

use crate::document::{Document, FormatError, Notation, View};
use crate::{Kind, Letter, StateId};

pub(super) const MAX_STATES: usize = 100;

/// The most arrows, loops aside, that can be told apart. Transitions between the same two states share one.
const MAX_ARROWS: usize = 220;

/// Light fills that stay apart for most readers. Groups are numbered too, for those they do not.
const FILLS: [&str; 10] = [
    "#9ecae1", "#fdc086", "#a1d99b", "#f4a6c6", "#ffef8a", "#c6b5e3", "#8fdcd0", "#d9b99b",
    "#cccccc", "#f59c92",
];

pub(super) struct Node {
    pub(super) lines: Vec<String>,
    pub(super) fill: &'static str,
    pub(super) is_initial: bool,
    pub(super) is_final: bool,
}

pub(super) struct Arrow {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) lines: Vec<String>,
    pub(super) is_bold: bool,
}

pub(super) struct Diagram {
    pub(super) nodes: Vec<Node>,
    pub(super) arrows: Vec<Arrow>,
}

impl Diagram {
    pub(super) fn new(
        document: &Document,
        groups: &BTreeMap<StateId, usize>,
        bold: &[(StateId, Letter)],
    ) -> Result<Self, FormatError> {
        let check = |count: usize, what: &str, limit: usize| {
            let advice = "minimize it first, or convert it to DOT for Graphviz";
            let message = || {
                format!(
                    "the automaton is too large to draw: {count} {what} are past the limit of {limit}; {advice}"
                )
            };
            if count > limit { Err(FormatError::limit(message())) } else { Ok(()) }
        };
        check(document.machine.state_count(), "states", MAX_STATES)?;
        let view = View::new(document);
        let arrows = arrows(&view, bold);
        check(
            arrows.iter().filter(|arrow| arrow.source != arrow.target).count(),
            "arrows",
            MAX_ARROWS,
        )?;
        let initial = view.initial();
        let node = |state: u32| {
            let group = groups.get(&StateId::new(state));
            let mut lines = vec![printable(&view.state_label(StateId::new(state)))];
            let output = view.output_name(view.output(state));
            if (view.kind() == Kind::Moore || view.is_final(state)) && !output.is_empty() {
                lines.push(format!("/ {}", printable(&output)));
            }
            lines.extend(group.map(|group| format!("[{}]", group + 1)));
            let fill = group.map_or("#ffffff", |group| FILLS[group % FILLS.len()]);
            Node {
                lines,
                fill,
                is_initial: initial.contains(&state),
                is_final: view.is_final(state),
            }
        };
        Ok(Self { nodes: view.states().map(node).collect(), arrows })
    }
}

fn arrows(view: &View<'_>, bold: &[(StateId, Letter)]) -> Vec<Arrow> {
    let mut arrows = BTreeMap::<_, Vec<String>>::new();
    for state in view.states() {
        let is_bold = |letter: u32| bold.contains(&(StateId::new(state), Letter::new(letter)));
        for bundle in view
            .bundles(state)
            .into_iter()
            .filter(|bundle| view.has_sets() && !bundle.characters.is_empty())
        {
            let only = bundle.characters.only().filter(|c| !c.is_control());
            let class = only.map_or_else(|| Notation::RUST.class(&bundle.characters), String::from);
            let is_bold =
                view.arcs(state).any(|arc| arc.target == bundle.target && is_bold(arc.letter));
            arrows
                .entry((state as usize, bundle.target as usize, is_bold))
                .or_default()
                .push(printable(&class));
        }
        for arc in view.arcs(state).filter(|arc| !view.is_in_class(arc.letter)) {
            let mut label = (view.alphabet.labels.get(arc.letter as usize))
                .map_or("ε".to_owned(), |&label| printable(&view.alphabet.text(label)));
            if view.kind() == Kind::Mealy {
                label += &format!(" / {}", printable(&view.output_name(arc.output)));
            }
            let is_bold = is_bold(arc.letter);
            arrows.entry((state as usize, arc.target as usize, is_bold)).or_default().push(label);
        }
    }
    arrows
        .into_iter()
        .map(|((source, target, is_bold), labels)| Arrow {
            source,
            target,
            is_bold,
            lines: caption(labels, view.kind()),
        })
        .collect()
}

/// A name that XML can hold and a reader can see, cut if long.
fn printable(name: &str) -> String {
    const LONGEST: usize = 40;
    let visible = |c: char| {
        if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { '\u{fffd}' } else { c }
    };
    let mut shown: String = name.chars().take(LONGEST).map(visible).collect();
    shown.extend(name.chars().nth(LONGEST).map(|_| '…'));
    if shown == " " { "␣".to_owned() } else { shown }
}

/// One arrow's lines. Runs of characters become ranges, and only the first few labels are spelled out.
fn caption(mut labels: Vec<String>, kind: Kind) -> Vec<String> {
    const SHOWN: usize = 6;
    const SHORTEST_RUN: usize = 4;
    let code = |label: &String| {
        label.chars().next().filter(|c| c.len_utf8() == label.len()).map(u32::from)
    };
    if labels.len() > SHOWN && labels.iter().all(|label| code(label).is_some()) {
        labels.sort_unstable();
    }
    let mut parts = Vec::new();
    for run in labels.chunk_by(|x, y| code(x).is_some_and(|x| code(y) == Some(x + 1))) {
        match run {
            [first, .., last] if run.len() >= SHORTEST_RUN => parts.push(format!("{first}–{last}")),
            _ => parts.extend_from_slice(run),
        }
    }
    if parts.len() > SHOWN {
        let hidden = parts.split_off(SHOWN).len();
        parts.push(format!("and {hidden} more"));
    }
    if kind == Kind::Mealy { parts } else { vec![parts.join(", ")] }
}
