//! From a DOT graph to an automaton.

use std::borrow::Cow;

use super::attributes::Direction;
use super::edges::{Label, Speller};
use super::graph::{self, Edges, Graph};
use super::nodes::{self, Node, Role};
use super::{Author, label};
use crate::Kind;
use crate::format::att::Interpreter;
use crate::format::document::StateNames;
use crate::format::draft::{Draft, Expansion};
use crate::format::error::{Fault, quoted};
use crate::format::{Labels, ReadOptions, guess};

pub(in crate::format) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Draft>, Fault> {
    let mut expansion = Expansion::default();
    let graphs = graph::parse(text, &mut expansion)?;
    graphs.into_iter().map(|graph| interpret(graph, options, &mut expansion, notes)).collect()
}

/// Edges between states.
struct Transitions<'a> {
    sources: Vec<u32>,
    targets: Vec<u32>,
    label: Label<'a>,
}

fn interpret(
    mut graph: Graph<'_>,
    options: &ReadOptions,
    expansion: &mut Expansion,
    notes: &mut Vec<String>,
) -> Result<Draft, Fault> {
    // A default label is written once and read for every node or edge, so it too is an expansion.
    let edges = graph.edges.iter().map(|edges| (&edges.attributes, edges.spot));
    for (attributes, spot) in
        graph.nodes.iter().map(|(attributes, spot)| (attributes, *spot)).chain(edges)
    {
        expansion.add(attributes.text().len() / 64, spot)?;
    }
    let names = std::mem::take(&mut graph.names).into_vec();
    let author = author(&graph, &names);
    let roles = nodes::roles(&graph, &names, author);
    let all_nodes = names.iter().zip(&graph.nodes).map(|(name, (attributes, spot))| Node {
        name,
        attributes,
        spot: *spot,
    });
    let nodes: Vec<Node<'_>> = all_nodes
        .zip(&roles)
        .filter(|(_, role)| matches!(role, Role::State(_)))
        .map(|(node, _)| node)
        .collect();
    let mut initial: Vec<u32> = (0..)
        .zip(&nodes)
        .filter(|(_, node)| node.attributes.root)
        .map(|(state, _)| state)
        .collect();
    let transitions = graph
        .edges
        .iter()
        .filter_map(|edges| transitions(&graph, edges, &roles, &mut initial).transpose());
    let transitions = transitions.collect::<Result<Vec<_>, _>>()?;

    let (kind, is_guessed) = kind(&graph, &nodes, &transitions, author, options)?;
    if matches!(author, Author::Anyone) && options.labels != Labels::Whole {
        refuse_other_models(&graph, &transitions, kind)?;
    }
    let mut draft = Draft::new(kind);
    (draft.initial, draft.state_count) = (initial, nodes.len());
    draft.states = StateNames::Text(nodes.iter().map(|node| node.name.to_owned()).collect());
    let shows_characters = transitions
        .iter()
        .any(|edges| edges.label.raw.contains('\'') || edges.label.raw.contains("SP"));
    let mut speller = Speller {
        options,
        author,
        expansion,
        shows_characters,
        interpreter: Interpreter::default(),
        notes: Default::default(),
    };
    let has_outputs = describe_states(&mut draft, &nodes, &mut speller)?;
    for Transitions { sources, targets, label } in &transitions {
        let meanings = speller.meanings(&mut draft, label)?;
        let pairs = sources.len() * targets.len();
        speller.expansion.add((pairs - 1).saturating_mul(meanings.len() - 1), label.spot)?;
        for (&source, &target) in
            sources.iter().flat_map(|source| targets.iter().map(move |target| (source, target)))
        {
            meanings.iter().for_each(|meaning| {
                draft.add_arc((source, meaning.letter, target), meaning.output, label.spot)
            });
        }
    }
    notes.extend(is_guessed.map(|reason| format!("read as a {kind} machine, since no node is a doublecircle and {reason}; --kind overrides this")));
    speller.interpreter.report(kind, notes);
    notes.extend(speller.notes.into_iter().map(Cow::into_owned));
    if graph.has_replaced_edges {
        notes.push("an edge was written twice in a strict graph or with one key, so its later label replaced the earlier, as in Graphviz".to_owned());
    }
    settle_start(&mut draft, &nodes, options, notes);
    let has_start = !draft.initial.is_empty() || options.initial.is_some();
    if is_guessed.is_some() && !has_outputs && has_start {
        return Err(Fault::whole(
            "no node is final, and the nodes show only their names; mark the final states with shape=doublecircle, or give --kind acceptor if there are none, or --kind moore if the names are outputs",
        ));
    }
    if nodes.iter().all(|node| node.attributes.label.is_none()) {
        draft.order_by_sources();
    }
    Ok(draft)
}

fn author(graph: &Graph<'_>, names: &[Cow<'_, str>]) -> Author {
    let has_bare = |wanted: &str| {
        names.iter().zip(&graph.nodes).any(|(name, node)| name == wanted && node.0.shapeless)
    };
    let is_ragel_entry = |edges: &Edges<'_>| {
        edges.attributes.text() == "IN"
            && graph.nodes_in(&edges.sources).all(|node| names[node] == "ENTRY")
    };
    match &*graph.name {
        _ if graph.declared_kind.is_some() => Author::Moore,
        "FST" if graph.nodes.iter().any(|node| node.0.bold) => Author::Fst,
        "Automaton" if has_bare("initial") => Author::Brics,
        _ if has_bare("ENTRY") && graph.edges.iter().any(is_ragel_entry) => Author::Ragel,
        _ => Author::Anyone,
    }
}

/// The part of some edges that is between states. The targets of start arrows join `initial`.
fn transitions<'a>(
    graph: &Graph<'_>,
    edges: &'a Edges<'_>,
    roles: &[Role],
    initial: &mut Vec<u32>,
) -> Result<Option<Transitions<'a>>, Fault> {
    let [sources, targets] =
        [&edges.sources, &edges.targets].map(|range| graph.nodes_in(range).map(|node| roles[node]));
    let state = |role| if let Role::State(state) = role { Some(state) } else { None };
    if sources.clone().any(|role| role == Role::Start) {
        initial.extend(targets.clone().filter_map(state));
    }
    let sources: Vec<u32> = sources.filter_map(state).collect();
    if sources.is_empty() || edges.attributes.invisible {
        return Ok(None);
    }
    let targets = targets.map(|role| match role {
        Role::State(state) => Ok(state),
        Role::Start => {
            Err(edges.spot.fault("this edge leads to an invisible node, which is not a state"))
        }
        Role::Decoration => {
            Err(edges.spot.fault("this edge is one of ragel's actions, which cannot be read"))
        }
    });
    if edges.attributes.direction == Direction::Neither {
        return Err(edges.spot.fault("this edge has dir=none, and a transition needs a direction"));
    }
    Ok(Some(Transitions {
        sources,
        targets: targets.collect::<Result<_, _>>()?,
        label: Label::of(edges)?,
    }))
}

/// The kind, and the reason if it is a guess.
fn kind(
    graph: &Graph<'_>,
    nodes: &[Node<'_>],
    transitions: &[Transitions<'_>],
    author: Author,
    options: &ReadOptions,
) -> Result<(Kind, Option<&'static str>), Fault> {
    if let Some(kind) = options.kind {
        return Ok((kind, None));
    }
    if nodes.iter().any(|node| node.attributes.is_final())
        || !matches!(author, Author::Moore | Author::Anyone)
    {
        return Ok((Kind::Acceptor, None));
    }
    if let Some((name, spot)) = &graph.declared_kind {
        let kind = [Kind::Acceptor, Kind::Moore, Kind::Mealy]
            .into_iter()
            .find(|kind| kind.to_string() == *name);
        return Ok((
            kind.ok_or_else(|| {
                spot.fault(format!("expected acceptor, moore or mealy, found {}", quoted(name)))
            })?,
            None,
        ));
    }
    Ok(match transitions.iter().filter(|edges| edges.label.has_output()).count() {
        0 => (Kind::Moore, Some("the edges have no outputs")),
        count if count < transitions.len() => {
            (Kind::Moore, Some("only some edges read input/output"))
        }
        _ => (Kind::Mealy, Some("every edge reads input/output")),
    })
}

fn refuse_other_models(
    graph: &Graph<'_>,
    transitions: &[Transitions<'_>],
    kind: Kind,
) -> Result<(), Fault> {
    if graph.name == "MONA_DFA" {
        return Err(Fault::whole(
            "this is MONA's drawing, whose labels are columns of tracks with X for either bit, and cannot be read",
        ));
    }
    let text = |edges: &Transitions<'_>| {
        let raw = label::trim(&edges.label.raw);
        // A Mealy machine's outputs may be anything, but for a probability at their end.
        let inputs = label::lines(raw)
            .first()
            .filter(|_| kind == Kind::Mealy)
            .map(|&line| label::split_once(line, '/').map_or(line, |parts| parts.0));
        let probability = raw
            .rsplit_once(':')
            .filter(|parts| parts.1.contains('.'))
            .map_or(String::new(), |parts| format!(":{}", parts.1));
        inputs.map_or_else(|| label::unescape(raw), |inputs| label::unescape(inputs) + &probability)
    };
    let texts: Vec<String> = transitions.iter().map(text).collect();
    let labels: Vec<(u32, &str)> = transitions
        .iter()
        .zip(&texts)
        .map(|(edges, text)| (edges.sources[0], text.as_str()))
        .collect();
    guess::labels::objection(&labels).map_or(Ok(()), |objection| {
        Err(transitions[objection.index].label.spot.fault(objection.cause))
    })
}

/// Gives the states their outputs and labels. Returns whether any output is more than a name.
fn describe_states(
    draft: &mut Draft,
    nodes: &[Node<'_>],
    speller: &mut Speller<'_>,
) -> Result<bool, Fault> {
    let (mut labels, mut has_outputs) = (Vec::new(), draft.kind != Kind::Moore);
    if draft.kind == Kind::Moore {
        let captions = nodes::captions(nodes, speller.author)?;
        let outputs: foldhash::HashSet<&String> =
            captions.iter().map(|caption| &caption.output).collect();
        has_outputs |=
            outputs.len() < nodes.len() && outputs.iter().any(|output| !output.is_empty());
        for ((state, node), caption) in (0..).zip(nodes).zip(&captions) {
            has_outputs |= caption.name.is_some()
                || !(caption.output.is_empty()
                    || guess::labels::is_own_name(&caption.output, node.name));
            draft.set_output(state, &caption.output);
            labels.push(caption.name.clone().unwrap_or_else(|| node.name.to_owned()));
        }
    }
    for (state, node) in (0..).zip(nodes).skip(labels.len()) {
        let shown = node.shown();
        let (name, weight) = if speller.author == Author::Fst {
            guess::labels::weighted(&shown)
        } else {
            (&*shown, "0")
        };
        if draft.kind == Kind::Acceptor && node.attributes.is_final() {
            speller.interpreter.final_state(draft, state, weight)?;
        }
        labels.push(name.to_owned());
    }
    draft.dialect.hints.state_labels = nodes::as_names(labels, nodes).map(Into::into);
    Ok(has_outputs)
}

fn settle_start(
    draft: &mut Draft,
    nodes: &[Node<'_>],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) {
    if let Some(name) = &options.initial {
        if let Some((named, labelled)) = draft
            .states
            .find(name, nodes.len())
            .zip(draft.dialect.find_label(name))
            .filter(|(x, y)| x != y)
        {
            notes.push(format!(
                "--initial {} chose the node of that id, whose label is {}; the node with that label has the id {}",
                quoted(name), quoted(&draft.label(named)), quoted(&draft.states.name(labelled))
            ));
        }
    } else if draft.initial.is_empty() && !nodes.is_empty() {
        let bold: Vec<u32> = (0..)
            .zip(nodes)
            .filter(|(_, node)| node.attributes.bold)
            .map(|(state, _)| state)
            .collect();
        guess::start::choose(draft, &bold, notes);
    }
}
