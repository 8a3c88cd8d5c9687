//! The names of outputs.

use std::cmp::Ordering;

use super::symbol::by_name;
use super::weight::Weight;

/// What a state or a transition puts out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum OutputName {
    Text(String),
    /// An acceptor's final weights, in decreasing order. A word can end in several states of an
    /// NFA, and unless the semiring is known, a determinized state must keep all their weights.
    Weights(Vec<Weight>),
}

impl OutputName {
    pub(crate) fn of_weights(weights: impl IntoIterator<Item = Weight>) -> Self {
        let mut weights: Vec<Weight> = weights.into_iter().collect();
        weights.sort_unstable_by(|x, y| y.value().total_cmp(&x.value()));
        weights.dedup();
        Self::Weights(weights)
    }

    /// A lone weight of zero has the empty text.
    pub(crate) fn text(&self) -> std::borrow::Cow<'_, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::Weights(weights) if *weights == [Weight::ZERO] => "".into(),
            Self::Weights(all) => {
                Vec::from_iter(all.iter().map(Weight::to_string)).join(" ").into()
            }
        }
    }

    /// Weights go by the least, which is the one that counts in the tropical semiring.
    pub(super) fn order(&self, other: &Self) -> Ordering {
        let (Self::Weights(x), Self::Weights(y)) = (self, other) else {
            return by_name(&self.text(), &other.text());
        };
        let least = |weights: &[Weight]| weights.last().map_or(0.0, |weight| weight.value());
        least(x).total_cmp(&least(y)).then_with(|| self.text().cmp(&other.text()))
    }
}
