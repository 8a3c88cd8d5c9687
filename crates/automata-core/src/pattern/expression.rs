//! From a pattern's tree to an NFA of the same size.

use foldhash::HashMap;

use crate::document::{CharSet, Fault};

/// The most parts that a pattern may have once its repetitions are written out.
const MAX_PARTS: u64 = 2_000_000;

/// A position in [`Parts::sets`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SetId(u32);

/// A position in [`Parts::looks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct LookId(pub(super) u32);

impl SetId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
#[cfg_attr(not(feature = "patterns"), allow(dead_code))]
pub(super) enum Expression {
    /// Any one of these characters.
    Class(SetId),
    /// The empty word, where a condition `holds`, or where it does not.
    Test {
        look: LookId,
        holds: bool,
    },
    Sequence(Vec<Self>),
    Choice(Vec<Self>),
    Repeat {
        body: Box<Self>,
        least: u32,
        most: Option<u32>,
    },
}

/// A condition on a position in the word.
#[derive(Clone, PartialEq, Eq, Hash)]
#[cfg_attr(not(feature = "patterns"), allow(dead_code))]
pub(super) enum Look {
    Start,
    End,
    Ahead(Expression),
    Behind(Expression),
}

/// The distinct sets and conditions of a pattern. A condition comes after those within it.
#[derive(Default)]
pub(super) struct Parts {
    pub(super) sets: Vec<CharSet>,
    pub(super) looks: Vec<Look>,
    set_ids: HashMap<CharSet, SetId>,
    letter_ids: HashMap<char, SetId>,
    #[cfg(feature = "patterns")]
    look_ids: HashMap<Look, LookId>,
}

impl Parts {
    pub(super) fn set(&mut self, set: CharSet) -> SetId {
        *self.set_ids.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            SetId(self.sets.len() as u32 - 1)
        })
    }

    pub(super) fn letter(&mut self, c: char) -> Expression {
        let id =
            self.letter_ids.get(&c).copied().unwrap_or_else(|| self.set(CharSet::from_iter([c])));
        Expression::Class(*self.letter_ids.entry(c).or_insert(id))
    }

    #[cfg(feature = "patterns")]
    pub(super) fn test(&mut self, look: Look, holds: bool) -> Expression {
        let look = *self.look_ids.entry(look).or_insert_with_key(|look| {
            self.looks.push(look.clone());
            LookId(self.looks.len() as u32 - 1)
        });
        Expression::Test { look, holds }
    }
}

impl Expression {
    /// The empty word.
    #[cfg(feature = "patterns")]
    pub(super) const EMPTY: Self = Self::Sequence(Vec::new());

    /// Its parts, with repetitions written out.
    fn size(&self) -> u64 {
        1u64.saturating_add(match self {
            Self::Class(_) | Self::Test { .. } => 0,
            Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter().map(Self::size).fold(0, u64::saturating_add)
            }
            Self::Repeat { body, least, most } => {
                body.size().saturating_mul(most.unwrap_or(*least).max(1).into())
            }
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Read(SetId),
    Skip,
    Test { look: LookId, holds: bool },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Edge {
    pub(super) source: u32,
    pub(super) step: Step,
    pub(super) target: u32,
}

/// An NFA from [`START`](Self::START) to [`END`](Self::END), and one more for each condition.
#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub(super) state_count: u32,
    pub(super) edges: Vec<Edge>,
    /// The start and the end of each condition's.
    pub(super) bodies: Vec<[u32; 2]>,
    /// While conditions are built: the state that a set leads to from another. Their alternatives
    /// share their starts, so that a list of words is in few states at a time.
    shared: Option<HashMap<(u32, SetId), u32>>,
}

impl Graph {
    pub(super) const START: u32 = 0;
    pub(super) const END: u32 = 1;

    pub(super) fn new() -> Self {
        Self { state_count: 2, edges: Vec::new(), bodies: Vec::new(), shared: None }
    }

    pub(super) fn of(expression: &Expression, parts: &Parts) -> Result<Self, Fault> {
        let bodies = parts.looks.iter().map(|look| match look {
            Look::Ahead(body) | Look::Behind(body) => Some(body),
            Look::Start | Look::End => None,
        });
        let sizes = bodies.clone().flatten().chain([expression]).map(Expression::size);
        Self::check_size(sizes.fold(0, u64::saturating_add))?;
        let mut this = Self::new();
        this.link(expression, Self::START, Self::END);
        this.shared = Some(HashMap::default());
        for body in bodies {
            let ends = [this.state(), this.state()];
            if let Some(body) = body {
                this.link(body, ends[0], ends[1]);
            }
            this.bodies.push(ends);
        }
        this.shared = None;
        Ok(this)
    }

    pub(super) fn check_size(parts: u64) -> Result<(), Fault> {
        let cause = || {
            format!(
                "with its repetitions and look-around written out, the pattern is past the limit \
                 of {MAX_PARTS} parts"
            )
        };
        if parts > MAX_PARTS { Err(Fault::whole(cause()).limit()) } else { Ok(()) }
    }

    pub(super) fn state(&mut self) -> u32 {
        self.state_count += 1;
        self.state_count - 1
    }

    pub(super) fn skip(&mut self, source: u32, target: u32) {
        self.edges.push(Edge { source, step: Step::Skip, target });
    }

    /// Adds paths from `source` to `target` for an expression's words. None of them enters `source`
    /// or leaves `target`, so alternatives can share both.
    fn link(&mut self, expression: &Expression, mut source: u32, target: u32) {
        match expression {
            &Expression::Class(set) => {
                self.edges.push(Edge { source, step: Step::Read(set), target })
            }
            &Expression::Test { look, holds } => {
                self.edges.push(Edge { source, step: Step::Test { look, holds }, target })
            }
            Expression::Choice(parts) => {
                for part in parts {
                    self.link(part, source, target);
                }
            }
            Expression::Sequence(parts) => {
                let Some((last, others)) = parts.split_last() else {
                    return self.skip(source, target);
                };
                for part in others {
                    source = self.extend(part, source);
                }
                self.link(last, source, target);
            }
            &Expression::Repeat { ref body, least, most: Some(most) } => {
                for done in 0..most {
                    if done >= least {
                        self.skip(source, target);
                    }
                    if done + 1 == most {
                        return self.link(body, source, target);
                    }
                    source = self.extend(body, source);
                }
                self.skip(source, target);
            }
            &Expression::Repeat { ref body, least, most: None } => {
                for _ in 1..least {
                    source = self.extend(body, source);
                }
                let entry = self.state();
                let exit = self.extend(body, entry);
                self.skip(source, entry);
                self.skip(exit, entry);
                self.skip(if least == 0 { entry } else { exit }, target);
            }
        }
    }

    /// Links `source` to a state that nothing else enters, and returns that.
    fn extend(&mut self, expression: &Expression, source: u32) -> u32 {
        if let (Some(shared), &Expression::Class(set)) = (&mut self.shared, expression) {
            let known = *shared.entry((source, set)).or_insert(self.state_count);
            if known != self.state_count {
                return known;
            }
        }
        let target = self.state();
        self.link(expression, source, target);
        target
    }
}
