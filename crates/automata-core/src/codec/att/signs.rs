//! Which tool wrote a text that does not spell its empty word in a way of its own.

use super::label;

/// What the arcs of a text have shown.
#[derive(Default)]
pub(super) struct Signs {
    has_zero: bool,
    has_names: bool,
    has_pair: bool,
    has_epsilon_letter: bool,
    has_other_greek: bool,
    has_spelled_epsilon: bool,
    /// Whether a weight has six decimals, as those of HFST and `lt-print` do.
    has_fixed_weight: bool,
}

impl Signs {
    pub(super) fn add(&mut self, input: &str, output: &str, weight: &str) {
        self.has_pair |= input != output;
        self.has_fixed_weight |= matches!(weight, "0.000000" | "0,000000")
            || weight
                .rsplit_once(['.', ','])
                .is_some_and(|(_, decimals)| decimals.len() == 6 && decimals.ends_with('0'));
        for name in [input, output] {
            self.has_zero |= name == "0";
            self.has_names |= !name.bytes().all(|byte| byte.is_ascii_digit());
            self.has_spelled_epsilon |= label::is_epsilon(name);
            self.has_epsilon_letter |= name == "ε";
            self.has_other_greek |= name != "ε" && name.starts_with(|c| ('Ά'..='ώ').contains(&c));
        }
    }

    pub(super) fn has_zero(&self) -> bool {
        self.has_zero
    }

    /// Whether `ε` is the only Greek letter, and the empty word has no other spelling.
    pub(super) fn has_lone_epsilon(&self) -> bool {
        self.has_epsilon_letter && !self.has_other_greek && !self.has_spelled_epsilon
    }

    /// The label of the empty word: 0 among numbers with pairs or weights, and `ε` in the text of `lt-print`.
    pub(super) fn epsilon(&self, has_weights: bool) -> Option<&'static str> {
        if self.has_zero && !self.has_names && (self.has_pair || has_weights) {
            return Some("0");
        }
        (self.has_lone_epsilon() && self.has_fixed_weight).then_some("ε")
    }
}
