//! Reduced ordered decision diagrams whose leaves are numbers: truth values, or classes.

use foldhash::HashMap;

/// The most steps for all the diagrams of one file, which take a few seconds and about a gigabyte.
const MAX_STEPS: usize = 20_000_000;

/// The most variables on a path, which is how deep work on a diagram recurses.
const MAX_HEIGHT: u16 = 1500;

/// A leaf has this in place of a variable, and its value in `low`.
const LEAF: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(u32);

pub(crate) const FALSE: Id = Id(0);
pub(crate) const TRUE: Id = Id(1);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub(crate) variable: u32,
    pub(crate) low: Id,
    pub(crate) high: Id,
}

pub(crate) struct Diagrams {
    nodes: Vec<Node>,
    ids: HashMap<Node, Id>,
    steps: usize,
    /// Each node's longest path, and the longest of all.
    heights: Vec<u16>,
    tallest: u16,
}

/// The work already done on pairs of nodes, for one operation.
type Memo = HashMap<(Id, Id), Id>;

impl Diagrams {
    pub(crate) fn new() -> Self {
        let mut this = Self {
            nodes: Vec::new(),
            ids: HashMap::default(),
            steps: 0,
            heights: Vec::new(),
            tallest: 0,
        };
        _ = [this.leaf(0), this.leaf(1)];
        this
    }

    fn intern(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with(|| {
            let below = |child: Id| self.heights[child.0 as usize].saturating_add(1);
            self.heights.push(if node.variable == LEAF {
                0
            } else {
                below(node.low).max(below(node.high))
            });
            self.tallest = self.tallest.max(self.heights[self.nodes.len()]);
            self.nodes.push(node);
            Id(self.nodes.len() as u32 - 1)
        })
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn leaf(&mut self, value: u32) -> Id {
        self.intern(Node { variable: LEAF, low: Id(value), high: Id(value) })
    }

    pub(crate) fn branch(&mut self, variable: u32, low: Id, high: Id) -> Id {
        if low == high { low } else { self.intern(Node { variable, low, high }) }
    }

    pub(crate) fn node(&self, id: Id) -> Node {
        self.nodes[id.0 as usize]
    }

    pub(crate) fn value(&self, id: Id) -> Option<u32> {
        Some(self.node(id)).filter(|node| node.variable == LEAF).map(|node| node.low.0)
    }

    /// Counts a step against the limit.
    pub(crate) fn step(&mut self) -> Result<(), String> {
        self.steps += 1;
        match self.steps > MAX_STEPS {
            true => Err(format!("working out the formulas is past the limit of {MAX_STEPS} steps")),
            false if self.tallest > MAX_HEIGHT => {
                Err(format!("a formula is past the limit of {MAX_HEIGHT} variables"))
            }
            false => Ok(()),
        }
    }

    /// The first variable of two diagrams, and the pairs that they become when it is false and true.
    pub(crate) fn split(&self, x: Id, y: Id) -> (u32, [(Id, Id); 2]) {
        let variable = self.node(x).variable.min(self.node(y).variable);
        let [x, y] = [x, y].map(|id| match self.node(id) {
            node if node.variable == variable => [node.low, node.high],
            _ => [id, id],
        });
        (variable, [(x[0], y[0]), (x[1], y[1])])
    }

    /// Combines two diagrams. `settle` gives the result for a pair of nodes if it is known, as it
    /// must be for two leaves. Recursion is as deep as there are variables.
    pub(crate) fn combine(
        &mut self,
        pair: (Id, Id),
        settle: &mut impl FnMut(&mut Self, Id, Id) -> Option<Id>,
        memo: &mut Memo,
    ) -> Result<Id, String> {
        if let Some(id) = memo.get(&pair).copied().or_else(|| settle(self, pair.0, pair.1)) {
            return Ok(id);
        }
        self.step()?;
        let (variable, [low, high]) = self.split(pair.0, pair.1);
        let low = self.combine(low, settle, memo)?;
        let high = self.combine(high, settle, memo)?;
        let id = self.branch(variable, low, high);
        memo.insert(pair, id);
        Ok(id)
    }

    /// "And" if the `absorbing` value is false, and "or" if it is true.
    pub(crate) fn join(&mut self, x: Id, y: Id, absorbing: Id) -> Result<Id, String> {
        let mut settle = |_: &mut Self, x: Id, y: Id| match (x.min(y), x.max(y)) {
            _ if x == absorbing || y == absorbing => Some(absorbing),
            (first, second) if first <= TRUE || first == second => Some(second),
            _ => None,
        };
        self.combine((x, y), &mut settle, &mut Memo::default())
    }

    pub(crate) fn not(&mut self, x: Id) -> Result<Id, String> {
        let mut settle = |_: &mut Self, x: Id, _| (x <= TRUE).then(|| Id(1 - x.0));
        self.combine((x, FALSE), &mut settle, &mut Memo::default())
    }
}
