//! What is proved, as numbers.

/// The limit of the share of minimal automata over two letters (Bassino, David and Sportiello,
/// *Asymptotic enumeration of minimal automata*, STACS 2012).
pub(crate) const MINIMAL_SHARE: f64 = 0.8532;

/// The proof's bound on the mean iteration count when each state is final with probability `p`.
///
/// A forest of ℓ edges is respected with probability at most r^ℓ, where r = max(p, 1 − p). The
/// paper's argument then gives ⌈5 log n / log(1/r)⌉ + 1, which is ⌈5 log₂ n⌉ + 1 for p = 1/2.
pub(crate) fn mean_bound(states: usize, p: f64) -> f64 {
    (5.0 * (states as f64).log2() / -p.max(1.0 - p).log2()).ceil() + 1.0
}

/// The constant C for which the mean is C·log₂ n. There is none for one state.
pub(crate) fn observed_c(mean: f64, states: usize) -> Option<f64> {
    (states > 1).then(|| mean / (states as f64).log2())
}

/// The proof's bound on the probability of more than `rounds` iterations: n⁴·r^ℓ.
pub(crate) fn tail_bound(states: usize, p: f64, rounds: u64) -> f64 {
    (states as f64).powi(4) * p.max(1.0 - p).powf(rounds as f64)
}

/// A sharper bound on that probability: r^ℓ for each pair of states. `docs/results.md` has the proof.
pub(crate) fn pair_tail_bound(states: usize, p: f64, rounds: u64) -> f64 {
    states as f64 * (states as f64 - 1.0) / 2.0 * p.max(1.0 - p).powf(rounds as f64)
}

/// The bound on the mean that follows from [`pair_tail_bound`]: the sum of its values, each capped
/// at 1. For p = 1/2 it is below 2 log₂ n + 1.
pub(crate) fn pair_mean_bound(states: usize, p: f64) -> f64 {
    let capped = (pair_tail_bound(states, p, 0).max(1.0).log2() * pair_slope(p) / 2.0).ceil();
    capped + pair_tail_bound(states, p, capped as u64) / p.min(1.0 - p)
}

/// What the pair bound gains for each doubling of n, which the comb reaches.
pub(crate) fn pair_slope(p: f64) -> f64 {
    -2.0 / p.max(1.0 - p).log2()
}

/// When no two of the comb's cycles match, M falls to about half its mean. This part is a little more.
pub(crate) const COMB_TAIL: f64 = 0.6;

/// With one letter, a bound on the probability of more than `rounds` iterations, for every lasso.
/// `docs/results.md` has the proof.
pub(crate) fn lasso_tail_bound(states: usize, p: f64, rounds: u64) -> f64 {
    let lambda = p * p + (1.0 - p) * (1.0 - p);
    let states = states as f64;
    let rounds = rounds as f64;
    let apart = states * (states - 1.0) / 2.0 * lambda.powf(rounds);
    let overlapping = 2.0 * rounds * states * lambda.powf((rounds + 1.0) / 2.0);
    apart + overlapping
}

/// What the mean gains for each doubling of n with one letter, as a longest repeated factor does.
pub(crate) fn cycle_slope(p: f64) -> f64 {
    -2.0 / (p * p + (1.0 - p) * (1.0 - p)).log2()
}

/// The leading term of the paper's lower bound for one letter: ℓ/2, with ℓ = ⌊log₂ n / 2⌋.
pub(crate) fn unary_lower_bound(states: usize) -> f64 {
    f64::from(states.ilog2() / 2) / 2.0
}

/// The probability that a uniform word of `len` bits has no `run` ones in a row.
pub(crate) fn no_run(len: usize, run: usize) -> f64 {
    if run == 0 || len < run {
        return f64::from(run != 0);
    }
    // The first such run ends at position i if a zero and then the run follow a prefix that has
    // none: q(i) = q(i − 1) − q(i − run − 1) / 2^(run + 1). `recent` holds the last run + 1 values.
    let chance = (-(run as f64)).exp2();
    let mut recent = vec![1.0; run + 1];
    let mut value = 1.0 - chance;
    recent[run] = value;
    for slot in (0..=run).cycle().take(len - run) {
        value -= recent[slot] * chance / 2.0;
        recent[slot] = value;
        if value < 1e-15 {
            return value.max(0.0);
        }
    }
    value
}

/// The asymptotic form of [`no_run`], which the paper quotes.
pub(crate) fn no_run_asymptotic(len: usize, run: usize) -> f64 {
    (-(len as f64) * (-(run as f64) - 1.0).exp2()).exp()
}

#[cfg(test)]
mod tests;
