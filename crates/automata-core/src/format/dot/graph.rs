//! DOT's grammar: from tokens to nodes and edges, with the attributes that automata use.

use std::ops::Range;
use std::rc::Rc;

use super::token::{Id, Token, Tokens};
use super::{KIND_ATTRIBUTE, label};
use crate::format::MAX_DEPTH;
use crate::format::draft::Expansion;
use crate::format::error::{Fault, Spot};
use crate::format::names::Names;

#[derive(Clone, Debug, Default)]
pub(super) struct Attributes<'a> {
    /// Shared, since a default is copied to every node or edge.
    pub(super) label: Option<Rc<Id<'a>>>,
    pub(super) double_circle: bool,
    pub(super) two_peripheries: bool,
    /// Drawn as a dot or as bare text.
    pub(super) shapeless: bool,
    pub(super) invisible: bool,
    pub(super) root: bool,
}

impl<'a> Attributes<'a> {
    fn apply(&mut self, list: &[(Id<'a>, Rc<Id<'a>>)]) {
        for (key, value) in list {
            let is = |text: &str| value.text.trim().eq_ignore_ascii_case(text);
            match &*key.text {
                "label" => self.label = Some(value.clone()),
                "shape" => {
                    self.double_circle = is("doublecircle");
                    self.shapeless = ["none", "point", "plain", "plaintext"].into_iter().any(is);
                }
                "peripheries" => self.two_peripheries = is("2"),
                "style" => self.invisible = value.text.contains("invis"),
                "root" => self.root = is("true"),
                _ => {}
            }
        }
    }

    pub(super) fn is_final(&self) -> bool {
        self.double_circle || self.two_peripheries
    }
}

/// An edge statement's link from one list of nodes to the next, as ranges of `Graph::mentions`.
pub(super) struct Edges<'a> {
    pub(super) sources: Range<usize>,
    pub(super) targets: Range<usize>,
    pub(super) attributes: Attributes<'a>,
    pub(super) spot: Spot,
}

#[derive(Default)]
pub(super) struct Graph<'a> {
    pub(super) names: Names<'a>,
    pub(super) nodes: Vec<(Attributes<'a>, Spot)>,
    /// Every mention of a node, in order. Those inside a subgraph form a range.
    pub(super) mentions: Vec<u32>,
    pub(super) edges: Vec<Edges<'a>>,
    pub(super) declared_kind: Option<(String, Spot)>,
}

pub(super) fn parse<'a>(text: &'a str, expansion: &mut Expansion) -> Result<Vec<Graph<'a>>, Fault> {
    let mut parser = Parser { tokens: Tokens::new(text)?, graph: Graph::default(), expansion };
    let mut graphs = Vec::new();
    while graphs.is_empty() || parser.tokens.next != Token::End {
        let tokens = &mut parser.tokens;
        if tokens.next.is_keyword("strict") {
            tokens.take()?;
        }
        if !tokens.next.is_keyword("digraph") {
            return Err(tokens.unexpected("`digraph`, since transitions have a direction"));
        }
        tokens.take()?;
        if matches!(tokens.next, Token::Id(_)) {
            tokens.take()?;
        }
        parser.block(Defaults::default(), 0)?;
        parser.tokens.eat(';')?;
        graphs.push(std::mem::take(&mut parser.graph));
    }
    Ok(graphs)
}

#[derive(Clone, Default)]
struct Defaults<'a> {
    node: Attributes<'a>,
    edge: Attributes<'a>,
}

struct Parser<'a, 'b> {
    tokens: Tokens<'a>,
    graph: Graph<'a>,
    expansion: &'b mut Expansion,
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

    fn statement(&mut self, defaults: &mut Defaults<'a>, depth: usize) -> Result<(), Fault> {
        let spot = self.tokens.spot;
        if let Some(target) =
            ["node", "edge", "graph"].into_iter().find(|word| self.tokens.next.is_keyword(word))
        {
            self.tokens.take()?;
            let list = self.attribute_list()?;
            match target {
                "node" => defaults.node.apply(&list),
                "edge" => defaults.edge.apply(&list),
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
        let mut chain = vec![self.endpoint(first, defaults, depth)?];
        while self.tokens.next == Token::Arrow {
            self.tokens.take()?;
            let first = if self.at_subgraph() {
                None
            } else {
                Some(self.tokens.id("a node or a subgraph")?)
            };
            chain.push(self.endpoint(first, defaults, depth)?);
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
            self.graph.edges.push(Edges { sources, targets, attributes: attributes.clone(), spot });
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
    ) -> Result<Range<usize>, Fault> {
        let start = self.graph.mentions.len();
        let Some(mut id) = first else {
            if self.tokens.next.is_keyword("subgraph") {
                self.tokens.take()?;
                if matches!(self.tokens.next, Token::Id(_)) {
                    self.tokens.take()?;
                }
            }
            self.block(defaults.clone(), depth + 1)?;
            return Ok(start..self.graph.mentions.len());
        };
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

    fn attribute_list(&mut self) -> Result<Vec<(Id<'a>, Rc<Id<'a>>)>, Fault> {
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
