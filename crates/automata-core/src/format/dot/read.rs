//! From a DOT graph to an automaton.

use super::graph::{self, Attributes, Edges, Graph};
use super::token::Form;
use super::{is_start_marker, label};
use crate::Kind;
use crate::format::document::StateNames;
use crate::format::draft::{Draft, EPSILON, Expansion};
use crate::format::error::{Fault, Spot, quoted};
use crate::format::{Labels, ReadOptions};
use crate::raw::NONE;

pub(in crate::format) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Draft>, Fault> {
    let mut expansion = Expansion::default();
    let graphs = graph::parse(text, &mut expansion)?;
    graphs.into_iter().map(|graph| interpret(graph, options, &mut expansion, notes)).collect()
}

/// A label's text, or "" if there is none.
fn raw_label<'a>(attributes: &'a Attributes<'_>, spot: Spot) -> Result<&'a str, Fault> {
    match attributes.label.as_deref() {
        Some(id) if id.form == Form::Html && id.text.contains('<') => Err(spot
            .fault("a label with HTML tags cannot be read as a name; write it as a quoted string")),
        label => Ok(label.map_or("", |id| label::trim(&id.text))),
    }
}

fn interpret(
    mut graph: Graph<'_>,
    options: &ReadOptions,
    expansion: &mut Expansion,
    notes: &mut Vec<String>,
) -> Result<Draft, Fault> {
    // A default label is written once and read for every node or edge, so it too is an expansion.
    let nodes = graph.nodes.iter().map(|(attributes, spot)| (attributes, *spot));
    for (attributes, spot) in
        nodes.chain(graph.edges.iter().map(|edges| (&edges.attributes, edges.spot)))
    {
        expansion.add(attributes.label.as_ref().map_or(0, |id| id.text.len() / 64), spot)?;
    }
    let names = std::mem::take(&mut graph.names).into_vec();
    let states = number_states(&graph, &names);
    let ends = |range: &std::ops::Range<usize>| {
        graph.mentions[range.clone()].iter().map(|&node| states[node as usize])
    };
    let is_transition = |edges: &&Edges<'_>| {
        !edges.attributes.invisible && ends(&edges.sources).any(|state| state != NONE)
    };

    let mut draft = Draft::new(kind(
        &graph,
        graph.edges.iter().filter(is_transition),
        &states,
        options,
        notes,
    )?);
    let mut state_names = Vec::new();
    for ((name, (attributes, spot)), &state) in
        names.iter().zip(&graph.nodes).zip(&states).filter(|node| *node.1 != NONE)
    {
        state_names.push(name.to_string());
        draft.initial.extend(attributes.root.then_some(state));
        match draft.kind {
            Kind::Acceptor if attributes.is_final() => draft.set_output(state, ""),
            Kind::Moore => match raw_label(attributes, *spot)? {
                raw if raw == "\\N" || attributes.label.is_none() => draft.set_output(state, name),
                raw => draft.set_output(state, &label::unescape(label::state_output(raw))),
            },
            _ => {}
        }
    }
    draft.state_count = state_names.len();
    draft.states = StateNames::Text(state_names);

    for edges in &graph.edges {
        if ends(&edges.sources).any(|state| state == NONE) {
            draft.initial.extend(ends(&edges.targets).filter(|&state| state != NONE));
        }
        if !is_transition(&edges) {
            continue;
        }
        if ends(&edges.targets).any(|state| state == NONE) {
            return Err(edges
                .spot
                .fault("this edge leads to an invisible node, which is not a state"));
        }
        let meanings = meanings(&mut draft, edges, options, notes)?;
        let pairs = edges.sources.len() * edges.targets.len();
        expansion.add(pairs.saturating_mul(meanings.len() - 1), edges.spot)?;
        for source in ends(&edges.sources).filter(|&state| state != NONE) {
            for target in ends(&edges.targets) {
                meanings.iter().for_each(|&(letter, output)| {
                    draft.add_arc((source, letter, target), output, edges.spot)
                });
            }
        }
    }
    Ok(draft)
}

/// Each node's state, or `NONE` for a node that only holds the tail of a start arrow.
fn number_states(graph: &Graph<'_>, names: &[impl AsRef<str>]) -> Vec<u32> {
    let mut in_transition = vec![false; names.len()];
    for edges in &graph.edges {
        let label = edges.attributes.label.as_ref().map_or("", |id| id.text.trim());
        let sources = if label.is_empty() || label.eq_ignore_ascii_case("start") {
            0..0
        } else {
            edges.sources.clone()
        };
        sources
            .chain(edges.targets.clone())
            .for_each(|mention| in_transition[graph.mentions[mention] as usize] = true);
    }
    let mut next = 0;
    let number = |((name, (attributes, _)), in_transition): ((&_, &(Attributes<'_>, _)), bool)| {
        let name: &str = AsRef::as_ref(name);
        let blank = attributes.label.as_ref().map_or(name, |id| &id.text).is_empty();
        let unseen = attributes.shapeless || (blank && !attributes.is_final());
        if is_start_marker(name)
            || attributes.invisible
            || (unseen && !in_transition && !attributes.root)
        {
            return NONE;
        }
        next += 1;
        next - 1
    };
    names.iter().zip(&graph.nodes).zip(in_transition).map(number).collect()
}

fn kind<'a>(
    graph: &Graph<'_>,
    transitions: impl Iterator<Item = &'a Edges<'a>>,
    states: &[u32],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Kind, Fault> {
    if let Some(kind) = options.kind {
        return Ok(kind);
    }
    if graph.nodes.iter().zip(states).any(|(node, &state)| state != NONE && node.0.is_final()) {
        return Ok(Kind::Acceptor);
    }
    if let Some((name, spot)) = &graph.declared_kind {
        let kind = [Kind::Acceptor, Kind::Moore, Kind::Mealy]
            .into_iter()
            .find(|kind| kind.to_string() == *name);
        return kind.ok_or_else(|| {
            spot.fault(format!("expected acceptor, moore or mealy, found {}", quoted(name)))
        });
    }
    let (mut with_output, mut without) = (false, None);
    for edges in transitions {
        match label::split_once(raw_label(&edges.attributes, edges.spot)?, '/') {
            Some((input, _)) if !input.is_empty() => with_output = true,
            _ => without = without.or(Some(edges.spot)),
        }
    }
    let (kind, reason) = match (with_output, without) {
        (true, None) => (Kind::Mealy, "every edge reads input/output"),
        (true, Some(_)) => (Kind::Moore, "only some edges read input/output"),
        (false, _) => (Kind::Moore, "the edges have no outputs"),
    };
    notes.push(format!("read as a {kind} machine, since no node is a doublecircle and {reason}; --kind overrides this"));
    Ok(kind)
}

/// The (letter, output) of each transition that an edge's label stands for: at least one.
fn meanings(
    draft: &mut Draft,
    edges: &Edges<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<(u32, u32)>, Fault> {
    let mut note = |note: &str| {
        if !notes.iter().rev().take(4).any(|earlier| earlier == note) {
            notes.push(note.to_owned());
        }
    };
    let raw = raw_label(&edges.attributes, edges.spot)?;
    let mut lines = label::lines(raw);
    if lines.is_empty() && options.is_epsilon("") {
        lines.push("");
    }
    let mut meanings = Vec::new();
    for line in lines {
        let (inputs, output) = match (draft.kind, label::split_once(line, '/')) {
            (Kind::Mealy, Some((input, output))) if !input.is_empty() => {
                (input, draft.output(&label::unescape(output)))
            }
            (Kind::Mealy, _) => {
                return Err(edges
                    .spot
                    .fault(format!("expected input/output, found {}", quoted(line))));
            }
            _ => (line, 0),
        };
        let mut parts = label::list(inputs);
        match (parts.len(), options.labels, draft.kind) {
            (1, ..) | (_, Labels::Lists, _) => {}
            (_, Labels::Native, Kind::Acceptor) => {
                note("a label such as a,b was read as two letters; --labels whole keeps it as one")
            }
            (_, labels, _) => {
                if labels == Labels::Native {
                    note("an input such as a,b was read as one letter; --labels lists splits it");
                }
                parts = vec![inputs];
            }
        }
        for part in parts {
            let name = label::unescape(part);
            let typed_epsilon = draft.kind == Kind::Acceptor
                && options.labels != Labels::Whole
                && label::is_epsilon(part);
            if typed_epsilon {
                note("ε was read as the empty word; --labels whole keeps it as a letter");
            } else if name == "λ" && !options.is_epsilon(&name) {
                note("λ was read as a letter; if it is the empty word, give --epsilon λ");
            }
            let is_epsilon = typed_epsilon || name.is_empty() || options.is_epsilon(&name);
            meanings.push((if is_epsilon { EPSILON } else { draft.letter(&name) }, output));
        }
    }
    if meanings.is_empty() {
        return Err(edges.spot.fault(
            "this edge has no label; if such edges read the empty word, give --epsilon ''",
        ));
    }
    Ok(meanings)
}
