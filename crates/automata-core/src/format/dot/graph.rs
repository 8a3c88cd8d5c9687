//! DOT's grammar: from tokens to nodes and edges, with the attributes that automata use.

use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;

use super::attributes::{Attributes, Direction, KEYS, Setting};
use super::token::{Id, Token, Tokens};
use super::{KIND_ATTRIBUTE, label};
use crate::format::MAX_DEPTH;
use crate::format::draft::Expansion;
use crate::format::error::{Fault, Spot};
use crate::format::names::Names;

/// Arrows from one list of nodes to another, as ranges of `Graph::mentions`.
#[derive(Clone)]
pub(super) struct Edges<'a> {
    pub(super) sources: Range<usize>,
    pub(super) targets: Range<usize>,
    pub(super) attributes: Attributes<'a>,
    pub(super) spot: Spot,
}

#[derive(Default)]
pub(super) struct Graph<'a> {
    pub(super) name: String,
    pub(super) names: Names<'a>,
    pub(super) nodes: Vec<(Attributes<'a>, Spot)>,
    /// Every mention of a node, in order. Those inside a subgraph form a range.
    pub(super) mentions: Vec<u32>,
    pub(super) edges: Vec<Edges<'a>>,
    pub(super) declared_kind: Option<(String, Spot)>,
    /// Whether a statement changed the label of an edge that was there already.
    pub(super) has_replaced_edges: bool,
}

impl Graph<'_> {
    pub(super) fn nodes_in(&self, range: &Range<usize>) -> impl Iterator<Item = usize> + Clone {
        self.mentions[range.clone()].iter().map(|&node| node as usize)
    }

    /// Turns the edges the way that their arrows are drawn.
    fn follow_arrows(&mut self) {
        for index in 0..self.edges.len() {
            let direction = self.edges[index].attributes.direction;
            if direction == Direction::Both {
                self.edges.push(self.edges[index].clone());
            }
            if matches!(direction, Direction::Back | Direction::Both) {
                let edges = &mut self.edges[index];
                std::mem::swap(&mut edges.sources, &mut edges.targets);
            }
        }
    }
}

pub(super) fn parse<'a>(text: &'a str, expansion: &mut Expansion) -> Result<Vec<Graph<'a>>, Fault> {
    let mut tokens = Tokens::new(text)?;
    let mut graphs = Vec::new();
    while graphs.is_empty() || tokens.next != Token::End {
        let is_strict = tokens.next.is_keyword("strict");
        if is_strict {
            tokens.take()?;
        }
        if !tokens.next.is_keyword("digraph") {
            return Err(tokens.unexpected("`digraph`, since transitions have a direction"));
        }
        tokens.take()?;
        let graph =
            Graph { name: optional_name(&mut tokens)?.unwrap_or_default(), ..Graph::default() };
        let (subgraphs, named, shared_edges) =
            (vec![Subgraph::default()], HashMap::default(), HashMap::default());
        let mut parser = Parser {
            tokens: &mut tokens,
            graph,
            expansion,
            is_strict,
            subgraphs,
            named,
            shared_edges,
        };
        parser.block(Defaults::default(), 0)?;
        parser.graph.follow_arrows();
        graphs.push(parser.graph);
        tokens.eat(';')?;
    }
    Ok(graphs)
}

fn optional_name(tokens: &mut Tokens<'_>) -> Result<Option<String>, Fault> {
    matches!(tokens.next, Token::Id(_))
        .then(|| Ok(tokens.id("a name")?.text.into_owned()))
        .transpose()
}

#[derive(Clone, Default)]
struct Defaults<'a> {
    node: Attributes<'a>,
    edge: Attributes<'a>,
    /// The innermost subgraph that has a name, and whether the statements are its own.
    scope: usize,
    is_in_scope: bool,
}

/// What a subgraph with a name keeps for when it is opened again.
#[derive(Default)]
struct Subgraph<'a> {
    /// Its own defaults for nodes and for edges: the latest of each key.
    settings: [Vec<Setting<'a>>; 2],
    members: Vec<Range<usize>>,
}

struct Parser<'a, 'b> {
    tokens: &'b mut Tokens<'a>,
    graph: Graph<'a>,
    expansion: &'b mut Expansion,
    is_strict: bool,
    subgraphs: Vec<Subgraph<'a>>,
    /// The subgraph with each (scope, name).
    named: HashMap<(usize, String), usize>,
    /// The edge that each (source, target, key) names. In a strict graph, all keys are one.
    shared_edges: HashMap<(u32, u32, String), usize>,
}

impl<'a> Parser<'a, '_> {
    fn block(&mut self, mut defaults: Defaults<'a>, depth: usize) -> Result<(), Fault> {
        if depth > MAX_DEPTH {
            return Err(self
                .tokens
                .spot
                .fault(format!("subgraphs nest past the limit of {MAX_DEPTH}")));
        }
        self.tokens.expect('{')?;
        while !self.tokens.eat('}')? {
            if !self.tokens.eat(';')? {
                self.statement(&mut defaults, depth)?;
            }
        }
        Ok(())
    }

    fn set_defaults(
        &mut self,
        defaults: &mut Defaults<'a>,
        is_for_edges: bool,
        list: Vec<Setting<'a>>,
    ) {
        if is_for_edges { &mut defaults.edge } else { &mut defaults.node }.apply(&list);
        let kept = &mut self.subgraphs[defaults.scope].settings[usize::from(is_for_edges)];
        for setting in
            list.into_iter().filter(|(key, _)| defaults.is_in_scope && KEYS.contains(&&*key.text))
        {
            kept.retain(|(key, _)| key.text != setting.0.text);
            kept.push(setting);
        }
    }

    /// Adds edges, or changes those that a strict graph or a `key` says are the same.
    fn add_edges(&mut self, edges: Edges<'a>, list: &[Setting<'a>]) {
        let key = list.iter().rfind(|(key, _)| key.text == "key").map(|(_, value)| &*value.text);
        let Some(key) = self.is_strict.then_some("").or(key) else {
            return self.graph.edges.push(edges);
        };
        for (source, target) in
            edges.sources.clone().flat_map(|p| edges.targets.clone().map(move |q| (p, q)))
        {
            let graph = &mut self.graph;
            let index = *self
                .shared_edges
                .entry((graph.mentions[source], graph.mentions[target], key.to_owned()))
                .or_insert(graph.edges.len());
            match graph.edges.get_mut(index) {
                Some(earlier) => {
                    let before = earlier.attributes.label.clone();
                    earlier.attributes.apply(list);
                    graph.has_replaced_edges |=
                        before.is_some() && before != earlier.attributes.label;
                }
                None => graph.edges.push(Edges {
                    sources: source..source + 1,
                    targets: target..target + 1,
                    ..edges.clone()
                }),
            }
        }
    }

    /// A subgraph's nodes. Those from its earlier openings count only at the end of an edge.
    fn subgraph(
        &mut self,
        outer: &Defaults<'a>,
        depth: usize,
        follows_arrow: bool,
    ) -> Result<Range<usize>, Fault> {
        let (start, mut defaults) =
            (self.graph.mentions.len(), Defaults { is_in_scope: false, ..outer.clone() });
        let has_keyword =
            self.tokens.next.is_keyword("subgraph") && self.tokens.take().map(|_| true)?;
        let Some(name) = has_keyword.then(|| optional_name(self.tokens)).transpose()?.flatten()
        else {
            self.block(defaults, depth + 1)?;
            return Ok(start..self.graph.mentions.len());
        };
        let scope = *self.named.entry((outer.scope, name)).or_insert(self.subgraphs.len());
        self.subgraphs.resize_with(self.subgraphs.len().max(scope + 1), Subgraph::default);
        defaults.node.apply(&self.subgraphs[scope].settings[0]);
        defaults.edge.apply(&self.subgraphs[scope].settings[1]);
        self.block(Defaults { scope, is_in_scope: true, ..defaults }, depth + 1)?;
        let own = start..self.graph.mentions.len();
        if follows_arrow || self.tokens.next == Token::Arrow {
            for earlier in &self.subgraphs[scope].members {
                self.expansion.add(earlier.len() + 2, self.tokens.spot)?;
                self.graph.mentions.extend_from_within(earlier.clone());
            }
        }
        self.subgraphs[scope].members.push(own);
        Ok(start..self.graph.mentions.len())
    }

    fn statement(&mut self, defaults: &mut Defaults<'a>, depth: usize) -> Result<(), Fault> {
        let spot = self.tokens.spot;
        if let Some(target) =
            ["node", "edge", "graph"].into_iter().find(|word| self.tokens.next.is_keyword(word))
        {
            self.tokens.take()?;
            let list = self.attribute_list()?;
            match target {
                "node" | "edge" => self.set_defaults(defaults, target == "edge", list),
                _ => list.iter().for_each(|(key, value)| self.graph_attribute(key, value, spot)),
            }
            return Ok(());
        }
        let is_subgraph = self.at_subgraph();
        let first =
            if is_subgraph { None } else { Some(self.tokens.id("a node, a subgraph or `}`")?) };
        if let Some(key) = &first
            && self.tokens.eat('=')?
        {
            let value = self.tokens.id("a value")?;
            self.graph_attribute(key, &value, spot);
            return Ok(());
        }
        let mut chain = vec![self.endpoint(first, defaults, depth, false)?];
        while self.tokens.next == Token::Arrow {
            self.tokens.take()?;
            let first = if self.at_subgraph() {
                None
            } else {
                Some(self.tokens.id("a node or a subgraph")?)
            };
            chain.push(self.endpoint(first, defaults, depth, true)?);
        }
        let list = self.attribute_list()?;
        if chain.len() == 1 && !is_subgraph {
            for &node in &self.graph.mentions[chain[0].clone()] {
                let (attributes, declared) = &mut self.graph.nodes[node as usize];
                attributes.apply(&list);
                *declared = spot;
            }
        }
        let mut attributes = defaults.edge.clone();
        attributes.apply(&list);
        for link in chain.windows(2).filter(|link| !link[0].is_empty() && !link[1].is_empty()) {
            self.expansion.add(link[0].len().saturating_mul(link[1].len()), spot)?;
            let (sources, targets) = (link[0].clone(), link[1].clone());
            self.add_edges(Edges { sources, targets, attributes: attributes.clone(), spot }, &list);
        }
        Ok(())
    }

    fn at_subgraph(&self) -> bool {
        self.tokens.next == Token::Mark('{') || self.tokens.next.is_keyword("subgraph")
    }

    fn graph_attribute(&mut self, key: &Id<'_>, value: &Id<'_>, spot: Spot) {
        if key.text == KIND_ATTRIBUTE {
            self.graph.declared_kind = Some((value.text.to_string(), spot));
        }
    }

    /// A list of nodes that starts with `first`, or else a subgraph.
    fn endpoint(
        &mut self,
        first: Option<Id<'a>>,
        defaults: &Defaults<'a>,
        depth: usize,
        follows_arrow: bool,
    ) -> Result<Range<usize>, Fault> {
        let start = self.graph.mentions.len();
        let Some(mut id) = first else { return self.subgraph(defaults, depth, follows_arrow) };
        loop {
            let node = self.graph.names.number(label::node_name(id));
            if node as usize == self.graph.nodes.len() {
                self.graph.nodes.push((defaults.node.clone(), self.tokens.spot));
            }
            self.graph.mentions.push(node);
            while self.tokens.eat(':')? {
                self.tokens.id("a port")?;
            }
            if !self.tokens.eat(',')? {
                return Ok(start..self.graph.mentions.len());
            }
            id = self.tokens.id("a node")?;
        }
    }

    fn attribute_list(&mut self) -> Result<Vec<Setting<'a>>, Fault> {
        let mut list = Vec::new();
        while self.tokens.eat('[')? {
            while !self.tokens.eat(']')? {
                let key = self.tokens.id("an attribute or `]`")?;
                self.tokens.expect('=')?;
                list.push((key, Rc::new(self.tokens.id("a value")?)));
                let _ = self.tokens.eat(',')? || self.tokens.eat(';')?;
            }
        }
        Ok(list)
    }
}
