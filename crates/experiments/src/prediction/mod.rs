//! The predicted law of the iteration count M on uniform automata.
//!
//! Let b(d) be the chance that two different states agree on all words of up to d letters. They
//! agree on the empty word with chance λ = p² + q². Each letter then takes them to one state, with
//! chance s = ω/n, or to two states that are as good as random. So b(0) = λ, and
//! b(d) = λ·(s + (1 − s)·b(d − 1))ᵏ. The number of pairs that first differ at each depth is taken
//! to be Poisson.

mod agreement;

pub(crate) use agreement::Agreement;

use crate::error::require;
use crate::{Error, Law};

/// The law is followed until fewer pairs than this are expected to differ at a depth.
const NEGLIGIBLE_PAIRS: f64 = 1e-16;

/// The recurrence settles long before this depth, unless states are few and final ones very rare.
const DEEPEST: usize = 100_000;

/// The number of pairs, and the chance that one agrees, must both fit in an `f64`.
const MOST_STATES: f64 = 1e100;

/// Below this size the mean rises smoothly, and has no steps.
const FEWEST_FOR_STEPS: f64 = 20.0;

/// The predicted distribution of Moore's iteration count M, on uniform accessible automata.
///
/// It is a heuristic with nothing fitted. Its error falls as the number of states grows, and is
/// larger when final states are rare.
///
/// ```
/// let law = experiments::Prediction::new(1000.0, 2, 0.5)?;
/// assert!((law.mean() - 5.0152).abs() < 1e-4);
/// let steps = experiments::Prediction::steps(2, 0.5, 1e6)?;
/// assert_eq!(steps[0].states().round(), 121.0);
/// # Ok::<(), experiments::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Prediction {
    /// Entry ℓ is the chance that M is more than ℓ.
    tail: Vec<f64>,
    minimal_share: f64,
}

/// A size at which the predicted mean is half-way from one whole number to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    states: f64,
    iterations: usize,
}

impl Step {
    /// The number of states, which is not rounded.
    pub fn states(&self) -> f64 {
        self.states
    }

    /// The whole number that the mean steps up to.
    pub fn iterations(&self) -> usize {
        self.iterations
    }
}

impl Prediction {
    /// The law for automata whose states are final with probability `p_final`. The number of states
    /// is real, so that it can pass every integer type.
    ///
    /// # Errors
    /// Unless there are 1 to 10¹⁰⁰ states and two letters or more, and the probability lies strictly
    /// between 0 and 1.
    pub fn new(states: f64, letters: usize, p_final: f64) -> Result<Self, Error> {
        require!(letters >= 2, "the law is about two letters or more, not {letters}");
        require!(
            (1.0..=MOST_STATES).contains(&states),
            "the law takes 1 to {MOST_STATES:e} states, not {states}"
        );
        Law::Bernoulli(p_final).check()?;
        Ok(Self::with_share(reached_share(letters), states, letters, p_final))
    }

    /// The law in which two transitions share their target with chance `omega / states`.
    pub(crate) fn with_share(omega: f64, states: f64, letters: usize, p_final: f64) -> Self {
        let pairs = states * (states - 1.0) / 2.0;
        let shared = omega / states;
        // The chances are kept as logarithms, which lose no digits near 0 or near 1.
        let log_lambda = (-2.0 * p_final * (1.0 - p_final)).ln_1p();
        let mut log_before: f64 = 0.0;
        let mut log_agree = log_lambda;
        let mut tail = Vec::new();
        while log_agree < log_before && tail.len() < DEEPEST {
            let agreeing = pairs * log_before.exp();
            let parting = agreeing * -(log_agree - log_before).exp_m1();
            tail.push(-(-parting).exp_m1());
            if parting < NEGLIGIBLE_PAIRS {
                break;
            }
            log_before = log_agree;
            log_agree = log_lambda + letters as f64 * log_targets_agree(shared, log_agree);
        }
        // A pair that parts at some depth makes M pass every smaller depth too.
        for depth in (1..tail.len()).rev() {
            tail[depth - 1] = tail[depth - 1].max(tail[depth]);
        }
        Self { tail, minimal_share: (-pairs * log_agree.exp()).exp() }
    }

    /// The chance that M is more than `iterations`.
    pub fn share_above(&self, iterations: usize) -> f64 {
        self.tail.get(iterations).copied().unwrap_or(0.0)
    }

    /// The chance that M is 0, 1, 2 and so on, until what is left is negligible.
    pub fn distribution(&self) -> Vec<f64> {
        let at_least = [1.0].iter().chain(&self.tail);
        let more = self.tail.iter().chain(&[0.0]);
        at_least.zip(more).map(|(at_least, more)| at_least - more).collect()
    }

    /// The mean of M.
    pub fn mean(&self) -> f64 {
        self.tail.iter().sum()
    }

    /// The share of the automata that are minimal.
    pub fn minimal_share(&self) -> f64 {
        self.minimal_share
    }

    /// The steps of the mean's staircase, from 20 states to `most_states`.
    ///
    /// # Errors
    /// If [`Prediction::new`] refuses `most_states` or the other arguments.
    pub fn steps(letters: usize, p_final: f64, most_states: f64) -> Result<Vec<Step>, Error> {
        /// This many halvings of the range of log n leave less than the last bit.
        const HALVINGS: usize = 64;
        let last_mean = Self::new(most_states, letters, p_final)?.mean();
        let omega = reached_share(letters);
        let mean = |states: f64| Self::with_share(omega, states, letters, p_final).mean();
        let mut steps = Vec::new();
        let mut iterations = mean(FEWEST_FOR_STEPS).round() as usize + 1;
        while most_states > FEWEST_FOR_STEPS && iterations as f64 - 0.5 <= last_mean {
            let mut sizes = FEWEST_FOR_STEPS..most_states;
            for _ in 0..HALVINGS {
                let middle = (sizes.start * sizes.end).sqrt();
                if mean(middle) < iterations as f64 - 0.5 {
                    sizes.start = middle;
                } else {
                    sizes.end = middle;
                }
            }
            steps.push(Step { states: sizes.end, iterations });
            iterations += 1;
        }
        Ok(steps)
    }
}

/// The logarithm of s + (1 − s)·b, from s and the logarithm of b.
fn log_targets_agree(shared: f64, log_agree: f64) -> f64 {
    if log_agree > -1.0 {
        ((1.0 - shared) * log_agree.exp_m1()).ln_1p()
    } else {
        (shared + (1.0 - shared) * log_agree.exp()).ln()
    }
}

/// The positive root ω of ω = 1 − e^(−kω): the share of a random table's states that are accessible.
fn reached_share(letters: usize) -> f64 {
    /// Each round more than halves the error.
    const ROUNDS: usize = 64;
    let mut omega: f64 = 1.0;
    for _ in 0..ROUNDS {
        omega = -(-(letters as f64) * omega).exp_m1();
    }
    omega
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_steps_are_where_a_separate_program_puts_them() {
        let steps = |letters| {
            let steps = Prediction::steps(letters, 0.5, 1e5).unwrap();
            steps.iter().map(|step| step.states().round() as u64).collect::<Vec<_>>()
        };
        assert_eq!(
            [2, 3, 4, 5].map(steps),
            [vec![121, 34_147], vec![81], vec![1636], vec![54_394]]
        );
    }

    #[test]
    fn the_means_are_those_of_a_separate_program() {
        for (states, p, mean) in
            [(30.0, 0.5, 4.1412), (6e4, 0.5, 5.7934), (300.0, 0.1, 6.5082), (3e4, 0.9, 7.0772)]
        {
            assert!(
                (Prediction::new(states, 2, p).unwrap().mean() - mean).abs() < 1e-4,
                "{states}"
            );
        }
    }

    #[test]
    fn huge_sizes_follow_the_limit_law() {
        let omega = reached_share(2);
        for (depth, x) in [(6, 0.5), (7, 0.3), (7, 2.0), (8, 1e-9)] {
            let states = x * 2f64.powi(1 << (depth - 1));
            let law = Prediction::new(states, 2, 0.5).unwrap();
            let limit = -(-x * x - omega * x).exp_m1();
            assert!((law.share_above(depth) / limit - 1.0).abs() < 1e-3, "{depth} {x}");
            assert!((law.minimal_share() - (-omega * omega / 4.0).exp()).abs() < 1e-6);
        }
    }

    #[test]
    fn every_law_is_a_distribution() {
        for states in [1.0, 2.0, 7.0, 1e3, 1e15, 1e30, 1e100] {
            for (letters, p) in [(2, 0.5), (2, 1e-9), (3, 0.999), (26, 0.5), (100_000, 0.1)] {
                let shares = Prediction::new(states, letters, p).unwrap().distribution();
                assert!(shares.iter().all(|share| (0.0..=1.0).contains(share)), "{states} {p}");
                assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-9);
            }
        }
        assert!(Prediction::new(9.0, 1, 0.5).unwrap_err().to_string().contains("two letters"));
        assert!(Prediction::new(f64::NAN, 2, 0.5).unwrap_err().to_string().contains("states"));
    }
}
