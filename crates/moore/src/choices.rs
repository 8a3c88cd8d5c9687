//! The choices that a [`Minimizer`](crate::Minimizer) offers.

use std::fmt;

/// How to find the states that are equivalent. All algorithms give the same automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Whichever suits the input's shape. For a complete automaton that is [`Moore`](Self::Moore),
    /// unless it is large and acyclic.
    #[default]
    Auto,
    /// Moore's rounds, on a worklist once they split little. O(m log n). The only one that
    /// reports [`Rounds`](crate::Rounds).
    Moore,
    /// Hopcroft's algorithm. O(m log n).
    Hopcroft,
    /// Valmari's algorithm for partial automata. O(m log n).
    Valmari,
    /// One bottom-up pass, O(n + m). Fails on any cycle but the loops of a rejecting sink.
    Acyclic,
    /// Brzozowski's double reversal. Exponential at worst, so it runs under the state limit.
    Brzozowski,
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Moore => "moore",
            Self::Hopcroft => "hopcroft",
            Self::Valmari => "valmari",
            Self::Acyclic => "acyclic",
            Self::Brzozowski => "brzozowski",
        })
    }
}

/// How an NFA's minimal automaton was found. All strategies give the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// The subset construction, and then minimization.
    Subsets,
    /// Brzozowski's double reversal.
    Reversal,
    /// Merging subsets on the fly by a guess, which an antichain search then proves.
    Merging,
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Subsets => "subsets",
            Self::Reversal => "reversal",
            Self::Merging => "merging",
        })
    }
}

/// Whether a minimal acceptor keeps its dead state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// [`Complete`](Self::Complete) for a complete deterministic input, otherwise [`Trim`](Self::Trim).
    #[default]
    LikeInput,
    /// No dead state. The empty language is one non-final state with no transitions.
    Trim,
    /// Every state has a transition on every letter.
    Complete,
}
