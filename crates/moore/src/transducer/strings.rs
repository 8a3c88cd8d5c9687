//! Strings of output symbols, in a trie, so that equal strings have equal numbers.

use foldhash::HashMap;

/// A string of one symbol has that symbol's number, and the empty one 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct StringId(pub(super) u32);

impl StringId {
    pub(super) const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy)]
struct Node {
    /// The string without its last symbol.
    parent: StringId,
    first: u32,
    last: u32,
    len: u32,
}

pub(super) struct Strings {
    symbol_count: u32,
    /// Of the strings that have several symbols.
    nodes: Vec<Node>,
    children: HashMap<(StringId, u32), StringId>,
    /// The symbols that have been walked over.
    pub(super) work: usize,
}

impl Strings {
    pub(super) fn new(symbol_count: u32) -> Self {
        Self { symbol_count, nodes: Vec::new(), children: HashMap::default(), work: 0 }
    }

    #[inline]
    fn node(&self, string: StringId) -> Node {
        match string.0.checked_sub(self.symbol_count) {
            Some(index) => self.nodes[index as usize],
            None => Node {
                parent: StringId::EMPTY,
                first: string.0,
                last: string.0,
                len: string.0.min(1),
            },
        }
    }

    #[inline]
    pub(super) fn len(&self, string: StringId) -> u32 {
        self.node(string).len
    }

    /// Its first symbol, or 0 if it is empty.
    pub(super) fn first(&self, string: StringId) -> u32 {
        self.node(string).first
    }

    pub(super) fn bytes(&self) -> usize {
        64 * self.nodes.len()
    }

    /// The symbol 0 adds nothing.
    #[inline]
    pub(super) fn push(&mut self, string: StringId, symbol: u32) -> StringId {
        if symbol == 0 || string == StringId::EMPTY {
            return StringId(string.0 + symbol);
        }
        let Node { first, len, .. } = self.node(string);
        *self.children.entry((string, symbol)).or_insert_with(|| {
            self.nodes.push(Node { parent: string, first, last: symbol, len: len + 1 });
            StringId(self.symbol_count + self.nodes.len() as u32 - 1)
        })
    }

    pub(super) fn symbols(&mut self, mut string: StringId) -> Vec<u32> {
        let mut symbols = Vec::new();
        while string != StringId::EMPTY {
            symbols.push(self.node(string).last);
            string = self.node(string).parent;
        }
        self.work += symbols.len();
        symbols.reverse();
        symbols
    }

    #[inline]
    pub(super) fn joined(&mut self, start: StringId, end: StringId) -> StringId {
        match self.len(end) {
            _ if start == StringId::EMPTY => end,
            0 | 1 => self.push(start, end.0),
            _ => self
                .symbols(end)
                .into_iter()
                .fold(start, |string, symbol| self.push(string, symbol)),
        }
    }

    /// Without its first `count` symbols.
    #[inline]
    pub(super) fn skipping(&mut self, string: StringId, count: u32) -> StringId {
        if count == 0 {
            return string;
        }
        if count == self.len(string) {
            return StringId::EMPTY;
        }
        let rest = self.symbols(string).into_iter().skip(count as usize);
        rest.fold(StringId::EMPTY, |string, symbol| self.push(string, symbol))
    }

    /// Its first `most` symbols.
    pub(super) fn cut(&mut self, mut string: StringId, most: u32) -> StringId {
        while self.len(string) > most {
            string = self.node(string).parent;
            self.work += 1;
        }
        string
    }

    #[inline]
    pub(super) fn common_start(&mut self, x: StringId, y: StringId) -> StringId {
        if self.node(x).first != self.node(y).first {
            return StringId::EMPTY;
        }
        let mut x = self.cut(x, self.len(y));
        let mut y = self.cut(y, self.len(x));
        while x != y {
            x = self.node(x).parent;
            y = self.node(y).parent;
            self.work += 1;
        }
        x
    }
}
