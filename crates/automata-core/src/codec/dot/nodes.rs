//! Which nodes are states, and what their labels say.

use std::borrow::Cow;

use foldhash::HashSet;

use super::attributes::Attributes;
use super::graph::Graph;
use super::token::Id;
use super::{Author, is_start_marker, label};
use crate::codec::guess;
use crate::document::{Fault, Spot};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    State(u32),
    /// The tail of a start arrow.
    Start,
    /// The head of an arrow out of a final state, or one of ragel's other entry points and exits.
    Decoration,
}

pub(super) fn roles(graph: &Graph<'_>, names: &[Cow<'_, str>], author: Author) -> Vec<Role> {
    let mut is_entered = vec![false; names.len()];
    let mut reads = vec![false; names.len()];
    let mut leaves = vec![false; names.len()];
    let mut has_label = vec![false; names.len()];
    for edges in &graph.edges {
        for node in graph.nodes_in(&edges.targets) {
            is_entered[node] = true;
        }
    }
    // The rest matters only of a node that no edge enters.
    for edges in &graph.edges {
        for node in graph.nodes_in(&edges.sources).filter(|&node| !is_entered[node]) {
            let text = graph.labels.text(&edges.attributes).trim();
            leaves[node] = true;
            reads[node] |= !text.is_empty() && !guess::start::is_mark(text);
            has_label[node] |= !text.is_empty();
        }
    }
    let mut next = 0;
    let role = |(node, (name, (attributes, _))): (usize, (&Cow<'_, str>, &(Attributes, Spot)))| {
        let shown = if attributes.label.is_some() { graph.labels.text(attributes) } else { name };
        let is_blank =
            if author == Author::Moore { shown.is_empty() } else { shown.trim().is_empty() };
        let is_loose = !is_entered[node] && !reads[node] && !attributes.root;
        // dk.brics leaves every state blank.
        let is_unseen =
            attributes.shapeless || (is_blank && !attributes.is_final() && author != Author::Brics);
        // An edge such as `start -> a [label=begin]` may read a letter, but one with no label cannot.
        let is_named_tail = author != Author::Moore
            && leaves[node]
            && (guess::start::is_arrow_name(name) || guess::start::is_arrow_name(shown))
            && !has_label[node]
            && !attributes.is_final();
        if author == Author::Ragel && attributes.shapeless {
            return if name == "ENTRY" { Role::Start } else { Role::Decoration };
        }
        if is_start_marker(name)
            || attributes.invisible
            || (is_loose && (is_unseen || is_named_tail))
        {
            return Role::Start;
        }
        next += 1;
        Role::State(next - 1)
    };
    names.iter().zip(&graph.nodes).enumerate().map(role).collect()
}

/// A node that is a state.
pub(super) struct Node<'a> {
    pub(super) name: &'a str,
    pub(super) label: Option<&'a Id<'a>>,
    pub(super) attributes: &'a Attributes,
    pub(super) spot: Spot,
}

/// The two things that the label of a Moore machine's state can say.
pub(super) struct Caption {
    pub(super) name: Option<String>,
    pub(super) output: String,
}

pub(super) const HTML_REFUSAL: &str = "an HTML label can only be read if its tags just style text \
                                       or break lines; write it as a quoted string";

impl Node<'_> {
    /// The label with its escapes, or `None` if the node shows its name.
    fn raw(&self) -> Result<Option<Cow<'_, str>>, Fault> {
        let label = self.label.filter(|id| id.text.trim() != "\\N");
        label
            .map(|id| label::raw(id).ok_or_else(|| self.spot.fault(HTML_REFUSAL).unsupported()))
            .transpose()
    }

    /// The text that the node shows, on one line.
    pub(super) fn shown(&self) -> Cow<'_, str> {
        let is_plain =
            |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if let Some(id) = self.label.filter(|id| is_plain(&id.text)) {
            return (*id.text).into();
        }
        let lines = |raw: Cow<'_, str>| {
            label::lines(&raw).into_iter().map(label::unescape).collect::<Vec<_>>().join(" ")
        };
        self.raw().ok().flatten().map(lines).map_or(self.name.into(), Cow::Owned)
    }
}

/// Reads `name|output`, `{ name | output }`, `name / output` or the output alone.
///
/// Outputs may hold `|` and `/` themselves. So `|` splits only a record, and `/` only if it gives
/// every state a name of its own. Either splits after the node's own name.
pub(super) fn captions(nodes: &[Node<'_>], author: Author) -> Result<Vec<Caption>, Fault> {
    let raws = nodes.iter().map(Node::raw).collect::<Result<Vec<_>, _>>()?;
    let before_slash: HashSet<_> =
        raws.iter().filter_map(|raw| Some(label::split_once(raw.as_ref()?, '/')?.0)).collect();
    let caption = |(node, raw): (&Node<'_>, &Option<Cow<'_, str>>)| {
        let Some(raw) = raw.as_deref().map(label::trim) else {
            return Caption { name: None, output: node.name.to_owned() };
        };
        let split = |separator: char, always: bool| {
            label::split_once(raw, separator).filter(|(name, _)| {
                always || author == Author::Moore || label::unescape(name) == node.name
            })
        };
        let braced = raw
            .strip_prefix('{')
            .and_then(|inside| label::split_once(inside.strip_suffix('}')?, '|'));
        match braced
            .or_else(|| split('|', node.attributes.record))
            .or_else(|| split('/', before_slash.len() == nodes.len()))
        {
            Some((name, output)) => {
                Caption { name: Some(label::unescape(name)), output: label::unescape(output) }
            }
            None => Caption { name: None, output: label::unescape(raw) },
        }
    };
    Ok(nodes.iter().zip(&raws).map(caption).collect())
}

/// The labels, if they can serve as names: none is blank, no two are alike, and some are new.
pub(super) fn as_names(labels: Vec<Cow<'_, str>>, nodes: &[Node<'_>]) -> Option<Vec<String>> {
    let is_new = labels.iter().zip(nodes).any(|(label, node)| label != node.name);
    (is_new
        && labels.iter().filter(|label| !label.is_empty()).collect::<HashSet<_>>().len()
            == nodes.len())
    .then(|| labels.into_iter().map(Cow::into_owned).collect())
}
