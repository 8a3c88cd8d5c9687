//! DOT's grammar: from tokens to nodes and edges, with the attributes that automata use.

use std::ops::Range;

use foldhash::HashMap;

use super::attributes::{Attributes, Direction, Labels, Setting};
use super::token::{Form, Id, Token, Tokens};
use super::{KIND_ATTRIBUTE, label};
use crate::MAX_TRANSITIONS;
use crate::document::{Expansion, Fault, MAX_DEPTH, Names, Spot};

/// Arrows from one list of nodes to another, as ranges of `Graph::mentions`.
#[derive(Clone)]
pub(super) struct Edges {
    pub(super) sources: Range<u32>,
    pub(super) targets: Range<u32>,
    pub(super) attributes: Attributes,
    pub(super) spot: Spot,
}

#[derive(Default)]
pub(super) struct Graph<'a> {
    pub(super) name: String,
    pub(super) names: Names<'a>,
    pub(super) nodes: Vec<(Attributes, Spot)>,
    pub(super) labels: Labels<'a>,
    /// Every mention of a node, in order. Those inside a subgraph form a range.
    pub(super) mentions: Vec<u32>,
    pub(super) edges: Vec<Edges>,
    pub(super) declared_kind: Option<(String, Spot)>,
    pub(super) has_classes: bool,
    /// Whether a statement changed the label of an edge that was there already.
    pub(super) has_replaced_edges: bool,
}

impl Graph<'_> {
    pub(super) fn nodes_in(&self, range: &Range<u32>) -> impl Iterator<Item = usize> + Clone {
        self.mentions[range.start as usize..range.end as usize].iter().map(|&node| node as usize)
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
            tokens.skip()?;
        }
        if !tokens.next.is_keyword("digraph") {
            return Err(tokens.unexpected("`digraph`, since transitions have a direction"));
        }
        tokens.skip()?;
        let graph =
            Graph { name: optional_name(&mut tokens)?.unwrap_or_default(), ..Graph::default() };
        let subgraphs = vec![Subgraph::default()];
        let named = HashMap::default();
        let shared_edges = HashMap::default();
        let mut parser = Parser {
            tokens: &mut tokens,
            graph,
            expansion,
            is_strict,
            subgraphs,
            named,
            shared_edges,
            list: Vec::new(),
            key: None,
            plain: Vec::new(),
            chain: Vec::new(),
        };
        parser.block(Defaults::default(), 0)?;
        parser.graph.follow_arrows();
        graphs.push(parser.graph);
        tokens.eat(';')?;
    }
    Ok(graphs)
}

fn optional_name(tokens: &mut Tokens<'_>) -> Result<Option<String>, Fault> {
    if !matches!(tokens.next, Token::Id(_)) {
        return Ok(None);
    }
    Ok(Some(tokens.id("a name")?.text.into_owned()))
}

#[derive(Clone, Default)]
struct Defaults {
    node: Attributes,
    edge: Attributes,
    /// The innermost subgraph that has a name, and whether the statements are its own.
    scope: usize,
    is_in_scope: bool,
}

/// Where a subgraph stands in its statement.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    First,
    AfterArrow,
}

/// What a subgraph with a name keeps for when it is opened again.
#[derive(Default)]
struct Subgraph {
    /// Its own defaults for nodes and for edges: the latest of each key.
    settings: [Vec<Setting>; 2],
    members: Vec<Range<usize>>,
}

struct Parser<'a, 'b> {
    tokens: &'b mut Tokens<'a>,
    graph: Graph<'a>,
    expansion: &'b mut Expansion,
    is_strict: bool,
    subgraphs: Vec<Subgraph>,
    /// The subgraph with each (scope, name).
    named: HashMap<(usize, String), usize>,
    /// The edge that each (source, target, key) names. In a strict graph, all keys are one.
    shared_edges: HashMap<(u32, u32, String), usize>,
    /// The latest list of attributes, and its `key`.
    list: Vec<Setting>,
    key: Option<Id<'a>>,
    /// Room for the keys and values of a list that needs no tokens.
    plain: Vec<(&'a str, &'a str, Form)>,
    /// The ends of the statements that are being read, innermost last.
    chain: Vec<Range<usize>>,
}

impl<'a> Parser<'a, '_> {
    fn block(&mut self, mut defaults: Defaults, depth: usize) -> Result<(), Fault> {
        if depth > MAX_DEPTH {
            return Err(self
                .tokens
                .spot
                .fault(format!("subgraphs nest past the limit of {MAX_DEPTH}"))
                .limit());
        }
        self.tokens.expect('{')?;
        while !self.tokens.eat('}')? {
            if !self.tokens.eat(';')? {
                self.statement(&mut defaults, depth)?;
            }
        }
        Ok(())
    }

    fn set_defaults(&mut self, defaults: &mut Defaults, is_for_edges: bool) {
        let attributes = if is_for_edges { &mut defaults.edge } else { &mut defaults.node };
        attributes.apply(&self.list);
        let kept = &mut self.subgraphs[defaults.scope].settings[usize::from(is_for_edges)];
        if defaults.is_in_scope {
            for &setting in self.list.iter() {
                kept.retain(|old| std::mem::discriminant(old) != std::mem::discriminant(&setting));
                kept.push(setting);
            }
        }
    }

    /// Adds edges, or changes those that a strict graph or a `key` says are the same.
    fn add_edges(&mut self, edges: Edges) {
        let key = self.key.as_ref().map(|key| &*key.text);
        let Some(key) = self.is_strict.then_some("").or(key) else {
            return self.graph.edges.push(edges);
        };
        for (source, target) in
            edges.sources.clone().flat_map(|p| edges.targets.clone().map(move |q| (p, q)))
        {
            let graph = &mut self.graph;
            let index = *self
                .shared_edges
                .entry((
                    graph.mentions[source as usize],
                    graph.mentions[target as usize],
                    key.to_owned(),
                ))
                .or_insert(graph.edges.len());
            match graph.edges.get_mut(index) {
                Some(earlier) => {
                    let before = earlier.attributes.label;
                    earlier.attributes.apply(&self.list);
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

    /// Adds a subgraph's nodes to the chain. Those from its earlier openings count only at the end of an edge.
    fn subgraph(
        &mut self,
        outer: &Defaults,
        depth: usize,
        position: Position,
    ) -> Result<(), Fault> {
        let start = self.graph.mentions.len();
        let defaults = self.open_subgraph(outer)?;
        let scope = defaults.is_in_scope.then_some(defaults.scope);
        self.block(defaults, depth + 1)?;
        if let Some(scope) = scope {
            let own = start..self.graph.mentions.len();
            if position == Position::AfterArrow || self.tokens.next == Token::Arrow {
                for earlier in &self.subgraphs[scope].members {
                    self.expansion.add(earlier.len() + 2, self.tokens.spot)?;
                    self.graph.mentions.extend_from_within(earlier.clone());
                }
            }
            self.subgraphs[scope].members.push(own);
        }
        self.chain.push(start..self.graph.mentions.len());
        Ok(())
    }

    /// Reads what stands before a subgraph's brace, and returns the defaults inside it.
    fn open_subgraph(&mut self, outer: &Defaults) -> Result<Defaults, Fault> {
        let mut defaults = Defaults { is_in_scope: false, ..outer.clone() };
        if !self.tokens.next.is_keyword("subgraph") {
            return Ok(defaults);
        }
        self.tokens.skip()?;
        let Some(name) = optional_name(self.tokens)? else { return Ok(defaults) };
        let scope = *self.named.entry((outer.scope, name)).or_insert(self.subgraphs.len());
        self.subgraphs.resize_with(self.subgraphs.len().max(scope + 1), Subgraph::default);
        defaults.node.apply(&self.subgraphs[scope].settings[0]);
        defaults.edge.apply(&self.subgraphs[scope].settings[1]);
        Ok(Defaults { scope, is_in_scope: true, ..defaults })
    }

    /// Subgraphs recurse through this, so its work is in methods that keep its frame small.
    fn statement(&mut self, defaults: &mut Defaults, depth: usize) -> Result<(), Fault> {
        let spot = self.tokens.spot;
        if self.default_statement(defaults)? {
            return Ok(());
        }
        let start = self.chain.len();
        let is_subgraph = self.at_subgraph();
        if is_subgraph {
            self.subgraph(defaults, depth, Position::First)?;
        } else if !self.nodes_or_assignment(defaults)? {
            return Ok(());
        }
        while matches!(self.tokens.next, Token::Arrow) {
            self.tokens.skip()?;
            if self.at_subgraph() {
                self.subgraph(defaults, depth, Position::AfterArrow)?;
            } else {
                self.later_nodes(defaults)?;
            }
        }
        let has_edges = self.chain.len() > start + 1;
        self.attribute_list(has_edges, None)?;
        if !has_edges && !is_subgraph {
            self.describe_nodes(start, spot);
        }
        self.link_chain(start, defaults, spot)
    }

    /// Reads `node […]`, `edge […]` or `graph […]`, and returns whether the statement is one.
    #[inline]
    fn default_statement(&mut self, defaults: &mut Defaults) -> Result<bool, Fault> {
        let spot = self.tokens.spot;
        let mut keywords = ["node", "edge", "graph"].into_iter();
        let Some(target) = keywords.find(|word| self.tokens.next.is_keyword(word)) else {
            return Ok(false);
        };
        self.tokens.skip()?;
        let shares_label = true;
        if target == "graph" {
            self.attribute_list(shares_label, Some(spot))?;
        } else {
            self.attribute_list(shares_label, None)?;
            self.set_defaults(defaults, target == "edge");
        }
        Ok(true)
    }

    /// Returns whether the statement starts with nodes, and is no `key = value`.
    #[inline]
    fn nodes_or_assignment(&mut self, defaults: &Defaults) -> Result<bool, Fault> {
        let spot = self.tokens.spot;
        let first = self.tokens.id("a node, a subgraph or `}`")?;
        if self.tokens.eat('=')? {
            let value = self.tokens.id("a value")?;
            self.graph_attribute(&first, &value, spot);
            return Ok(false);
        }
        let nodes = self.nodes(first, defaults)?;
        self.chain.push(nodes);
        Ok(true)
    }

    #[inline]
    fn later_nodes(&mut self, defaults: &Defaults) -> Result<(), Fault> {
        let first = self.tokens.id("a node or a subgraph")?;
        let nodes = self.nodes(first, defaults)?;
        self.chain.push(nodes);
        Ok(())
    }

    /// Gives the latest attributes to the nodes at one place of the chain.
    fn describe_nodes(&mut self, place: usize, spot: Spot) {
        for &node in &self.graph.mentions[self.chain[place].clone()] {
            let (attributes, declared) = &mut self.graph.nodes[node as usize];
            attributes.apply(&self.list);
            *declared = spot;
        }
    }

    /// Adds the edges between neighbours in the chain from `start` on, and drops that part of it.
    #[inline]
    fn link_chain(&mut self, start: usize, defaults: &Defaults, spot: Spot) -> Result<(), Fault> {
        if self.graph.mentions.len() > MAX_TRANSITIONS {
            let cause = format!("the mentions of nodes are past the limit of {MAX_TRANSITIONS}");
            return Err(spot.fault(cause).limit());
        }
        let mut attributes = defaults.edge;
        attributes.apply(&self.list);
        for link in start + 1..self.chain.len() {
            let [sources, targets] = [link - 1, link]
                .map(|end| self.chain[end].start as u32..self.chain[end].end as u32);
            if !sources.is_empty() && !targets.is_empty() {
                self.expansion.add(sources.len().saturating_mul(targets.len()), spot)?;
                self.add_edges(Edges { sources, targets, attributes, spot });
            }
        }
        self.chain.truncate(start);
        Ok(())
    }

    fn at_subgraph(&self) -> bool {
        matches!(self.tokens.next, Token::Mark('{')) || self.tokens.next.is_keyword("subgraph")
    }

    fn graph_attribute(&mut self, key: &Id<'_>, value: &Id<'_>, spot: Spot) {
        self.graph.has_classes |= [&*key.text, &*value.text] == super::CLASSES_ATTRIBUTE;
        if key.text == KIND_ATTRIBUTE {
            self.graph.declared_kind = Some((value.text.to_string(), spot));
        }
    }

    /// A list of nodes that starts with `id`.
    #[inline(always)]
    fn nodes(&mut self, mut id: Id<'a>, defaults: &Defaults) -> Result<Range<usize>, Fault> {
        let start = self.graph.mentions.len();
        loop {
            let node = self.graph.names.number(label::node_name(id));
            if node as usize == self.graph.nodes.len() {
                self.graph.nodes.push((defaults.node, self.tokens.spot));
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

    /// Reads `list` and `key`. With a place, they are attributes of the graph.
    fn attribute_list(&mut self, shares_label: bool, of_graph: Option<Spot>) -> Result<(), Fault> {
        self.list.clear();
        self.key = None;
        while matches!(self.tokens.next, Token::Mark('[')) {
            if of_graph.is_none() {
                self.plain.clear();
                self.tokens.take_plain_list(&mut self.plain)?;
                for index in 0..self.plain.len() {
                    let (key, text, form) = self.plain[index];
                    self.attribute(key, Id { text: text.into(), form }, shares_label);
                }
                if !self.plain.is_empty() {
                    continue;
                }
            }
            self.tokens.skip()?;
            while !self.tokens.eat(']')? {
                let key = self.tokens.id("an attribute or `]`")?;
                self.tokens.expect('=')?;
                let value = self.tokens.id("a value")?;
                match of_graph {
                    Some(spot) => self.graph_attribute(&key, &value, spot),
                    None => self.attribute(&key.text, value, shares_label),
                }
                if !self.tokens.eat(',')? {
                    self.tokens.eat(';')?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn attribute(&mut self, key: &str, value: Id<'a>, shares_label: bool) {
        match key {
            "label" => self.list.push(Setting::Label(self.graph.labels.add(value, shares_label))),
            "key" => self.key = Some(value),
            _ => self.list.extend(Setting::parse(key, &value.text)),
        }
    }
}
