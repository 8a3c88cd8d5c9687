//! From a DOT graph to an automaton.

use std::borrow::Cow;
use std::ops::Range;

use super::attributes::Direction;
use super::edges::{Label, Speller};
use super::graph::{self, Edges, Graph};
use super::nodes::{self, Node, Role};
use super::{Author, exits, label};
use crate::Kind;
use crate::codec::att::{self, Interpreter};
use crate::codec::{Labels, ReadOptions, guess};
use crate::document::{Draft, Expansion, Fault, Notes, Setting, Spot, StateNames, quoted};
use crate::message;
use crate::raw::NONE;

pub(crate) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Draft>, Fault> {
    let mut expansion = Expansion::default();
    let graphs = graph::parse(text, &mut expansion)?;
    graphs.into_iter().map(|graph| interpret(graph, options, &mut expansion, notes)).collect()
}

/// The edges that are between states, and their distinct labels.
#[derive(Default)]
struct Transitions<'a> {
    /// (position among the graph's edges, position among `labels`).
    edges: Vec<(u32, u32)>,
    /// Each stands where it is first used.
    labels: Vec<Label<'a>>,
}

fn states<'a>(
    graph: &'a Graph<'_>,
    roles: &'a [Role],
    range: &Range<u32>,
) -> impl Iterator<Item = u32> + Clone {
    graph
        .nodes_in(range)
        .filter_map(|node| if let Role::State(state) = roles[node] { Some(state) } else { None })
}

fn interpret(
    mut graph: Graph<'_>,
    options: &ReadOptions,
    expansion: &mut Expansion,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    count_default_labels(&graph, expansion)?;
    let names = std::mem::take(&mut graph.names).into_vec();
    let author = author(&graph, &names);
    let mut roles = nodes::roles(&graph, &names, author);
    if author == Author::Anyone && exits::follow(&mut graph, &mut roles) {
        notes.guess("an arrow to an unseen node was read as the mark of a final state");
    }
    let nodes = state_nodes(&graph, &names, &roles);
    let roots = (0..).zip(&nodes).filter(|(_, node)| node.attributes.root);
    let mut initial: Vec<u32> = roots.map(|(state, _)| state).collect();
    let transitions = transitions(&graph, &roles, &mut initial)?;

    let (kind, reason_for_kind) = kind(&graph, &nodes, &transitions.labels, author, options)?;
    if matches!(author, Author::Anyone) && options.labels != Labels::Whole {
        refuse_other_models(&graph, &roles, &transitions, kind)?;
    }
    let mut draft = Draft::new(kind);
    draft.initial = initial;
    draft.state_count = nodes.len();
    draft.states = StateNames::Text(nodes.iter().map(|node| node.name.to_owned()).collect());
    let shows_characters =
        transitions.labels.iter().any(|label| label.raw.contains('\'') || label.raw.contains("SP"));
    let mut speller = Speller {
        options,
        author,
        expansion,
        shows_characters,
        has_classes: graph.has_classes && kind != Kind::Mealy,
        interpreter: Interpreter::default(),
        notes: Default::default(),
    };
    let has_outputs = describe_states(&mut draft, &nodes, &mut speller)?;
    add_transitions(&mut draft, &graph, &roles, &transitions, &mut speller)?;
    if let Some(reason) = reason_for_kind {
        notes.guess(message!(
            format!("read as a {kind} machine, since {reason}; see "),
            Setting::Kind
        ));
    }
    speller.interpreter.report(kind, options.semiring.is_some(), notes);
    notes.extend(speller.notes);
    if graph.has_replaced_edges {
        notes.guess(
            "an edge was written twice in a strict graph or with one key, so its later label \
             replaced the earlier, as in Graphviz",
        );
    }
    settle_start(&mut draft, &nodes, options, notes);
    let has_start = !draft.initial.is_empty() || options.initial.is_some();
    if reason_for_kind.is_some() && !has_outputs && has_start {
        return Err(only_names());
    }
    if nodes.iter().all(|node| node.attributes.label.is_none()) {
        draft.order_by_sources();
    }
    Ok(draft)
}

/// The nodes that are states, in the order of their numbers.
fn state_nodes<'a>(
    graph: &'a Graph<'_>,
    names: &'a [Cow<'_, str>],
    roles: &[Role],
) -> Vec<Node<'a>> {
    let mut nodes = Vec::new();
    for ((name, (attributes, spot)), role) in names.iter().zip(&graph.nodes).zip(roles) {
        if matches!(role, Role::State(_)) {
            nodes.push(Node { name, label: graph.labels.of(attributes), attributes, spot: *spot });
        }
    }
    nodes
}

fn only_names() -> Fault {
    let cause = message!(
        "no node is final, and the nodes show only their names; mark the final states with \
         shape=doublecircle, or give ",
        Setting::Kind.with_choice(Kind::Acceptor),
        " if there are none, or ",
        Setting::Kind.with_choice(Kind::Moore),
        " if the names are outputs"
    );
    Fault::whole(cause).ambiguous()
}

/// A default label is written once and read for every node or edge, so it too is an expansion.
fn count_default_labels(graph: &Graph<'_>, expansion: &mut Expansion) -> Result<(), Fault> {
    /// A label of this many bytes costs what a transition does.
    const BYTES_PER_TRANSITION: usize = 64;
    let nodes = graph.nodes.iter().map(|(attributes, spot)| (attributes, *spot));
    let edges = graph.edges.iter().map(|edges| (&edges.attributes, edges.spot));
    for (attributes, spot) in nodes.chain(edges) {
        expansion.add(graph.labels.text(attributes).len() / BYTES_PER_TRANSITION, spot)?;
    }
    Ok(())
}

fn add_transitions(
    draft: &mut Draft,
    graph: &Graph<'_>,
    roles: &[Role],
    transitions: &Transitions<'_>,
    speller: &mut Speller<'_>,
) -> Result<(), Fault> {
    let mut meanings = Vec::new();
    draft.arcs.reserve(transitions.edges.len());
    for &(index, number) in &transitions.edges {
        let edges = &graph.edges[index as usize];
        let label = &transitions.labels[number as usize];
        let is_new = number as usize == meanings.len();
        if is_new {
            meanings.push(speller.meanings(draft, label)?);
        }
        let sources = states(graph, roles, &edges.sources);
        let targets = states(graph, roles, &edges.targets);
        let meanings = &meanings[number as usize];
        // A range has been counted once, where it was spelled out.
        let is_counted = is_new || meanings.len() <= label.raw.len();
        let copies = sources.clone().count() * edges.targets.len() - usize::from(is_counted);
        speller.expansion.add(copies.saturating_mul(meanings.len() - 1), edges.spot)?;
        for source in sources {
            for target in targets.clone() {
                for meaning in meanings {
                    draft.add_arc((source, meaning.letter, target), meaning.output, edges.spot);
                }
            }
        }
    }
    Ok(())
}

fn author(graph: &Graph<'_>, names: &[Cow<'_, str>]) -> Author {
    let has_bare = |wanted: &str| {
        names.iter().zip(&graph.nodes).any(|(name, node)| name == wanted && node.0.shapeless)
    };
    let is_ragel_entry = |edges: &Edges| {
        graph.labels.text(&edges.attributes) == "IN"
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

/// The targets of start arrows join `initial`.
fn transitions<'a>(
    graph: &'a Graph<'_>,
    roles: &[Role],
    initial: &mut Vec<u32>,
) -> Result<Transitions<'a>, Fault> {
    // The last is for the edges with no label.
    let mut found = Transitions::default();
    let mut numbers = vec![NONE; graph.labels.ids.len() + 1];
    for (index, edges) in (0..).zip(&graph.edges) {
        if graph.nodes_in(&edges.sources).any(|node| roles[node] == Role::Start) {
            initial.extend(states(graph, roles, &edges.targets));
        }
        if states(graph, roles, &edges.sources).next().is_none() || edges.attributes.invisible {
            continue;
        }
        if edges.attributes.direction == Direction::Neither {
            return Err(edges
                .spot
                .fault("this edge has dir=none, and a transition needs a direction"));
        }
        for node in graph.nodes_in(&edges.targets) {
            match roles[node] {
                Role::State(_) => {}
                Role::Start => {
                    return Err(edges
                        .spot
                        .fault("this edge leads to an invisible node, which is not a state"));
                }
                Role::Decoration => {
                    return Err(edges
                        .spot
                        .fault("this edge is one of ragel's actions, which cannot be read")
                        .unsupported());
                }
            }
        }
        let number = &mut numbers
            [edges.attributes.label.map_or(graph.labels.ids.len(), |label| label.0 as usize)];
        if *number == NONE {
            *number = found.labels.len() as u32;
            found.labels.push(Label::of(graph.labels.of(&edges.attributes), edges.spot)?);
        }
        found.edges.push((index, *number));
    }
    Ok(found)
}

/// The kind, and the reason if it is a guess.
fn kind(
    graph: &Graph<'_>,
    nodes: &[Node<'_>],
    labels: &[Label<'_>],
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
    Ok(match labels.iter().filter(|label| label.has_output()).count() {
        0 => (Kind::Moore, Some("the edges have no outputs")),
        count if count < labels.len() => (Kind::Moore, Some("only some edges read input/output")),
        _ => (Kind::Mealy, Some("every edge reads input/output")),
    })
}

fn refuse_other_models(
    graph: &Graph<'_>,
    roles: &[Role],
    transitions: &Transitions<'_>,
    kind: Kind,
) -> Result<(), Fault> {
    if graph.name == "MONA_DFA" {
        return Err(Fault::whole(
            "this is MONA's drawing, whose labels are columns of tracks with X for either bit, \
             and cannot be read",
        )
        .unsupported());
    }
    let text = |label: &Label<'_>| {
        let raw = label::trim(&label.raw);
        // A Mealy machine's outputs may be anything, but for a probability at their end.
        let first_line =
            if kind == Kind::Mealy { label::lines(raw).first().copied() } else { None };
        let inputs =
            first_line.map(|line| label::split_once(line, '/').map_or(line, |parts| parts.0));
        let probability = raw
            .rsplit_once(':')
            .filter(|parts| parts.1.contains('.'))
            .map_or(String::new(), |parts| format!(":{}", parts.1));
        inputs.map_or_else(|| label::unescape(raw), |inputs| label::unescape(inputs) + &probability)
    };
    let texts: Vec<String> = transitions.labels.iter().map(text).collect();
    let source =
        |index: u32| states(graph, roles, &graph.edges[index as usize].sources).next().unwrap_or(0);
    let uses = transitions
        .edges
        .iter()
        .map(|&(index, label)| (source(index), texts[label as usize].as_str()));
    guess::labels::objection(&texts, uses).map_or(Ok(()), |objection| {
        Err(transitions.labels[objection.index].spot.fault(objection.cause).unsupported())
    })
}

/// Gives the states their outputs and labels. Returns whether any output is more than a name.
fn describe_states(
    draft: &mut Draft,
    nodes: &[Node<'_>],
    speller: &mut Speller<'_>,
) -> Result<bool, Fault> {
    let mut labels = Vec::new();
    let mut has_outputs = draft.kind != Kind::Moore;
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
            labels.push(caption.name.clone().map_or(node.name.into(), Cow::Owned));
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
            match weight {
                "0" => speller.interpreter.plain_final(draft, state)?,
                _ => speller.interpreter.final_state(
                    draft,
                    state,
                    att::label::weight(weight)?,
                    Spot::default(),
                )?,
            }
        }
        labels.push(if name == node.name { node.name.into() } else { Cow::Owned(name.to_owned()) });
    }
    draft.listing.labels = nodes::as_names(labels, nodes).map(Into::into);
    Ok(has_outputs)
}

fn settle_start(draft: &mut Draft, nodes: &[Node<'_>], options: &ReadOptions, notes: &mut Notes) {
    if let Some(name) = &options.initial {
        if let Some((named, labelled)) = draft
            .states
            .find(name, nodes.len())
            .zip(draft.listing.find(name))
            .filter(|(x, y)| x != y)
        {
            notes.guess(message!(
                Setting::Initial.with_text(name),
                format!(
                    " chose the node of that id, whose label is {}; the node with that label has \
                     the id {}",
                    quoted(&draft.label(named)),
                    quoted(&draft.states.name(labelled))
                )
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
