//! Claims that several experiments test.

use crate::output::{Claim, Verdict};
use crate::statistics::Estimate;

/// The main theorem's bound, on rows of (states, mean, bound).
pub(super) fn mean_bound(rows: impl Iterator<Item = (usize, Estimate, f64)>) -> Claim {
    let rows: Vec<_> = rows.collect();
    let statement = "The mean number of iterations is at most the proof's O(log n) bound.";
    if let Some((states, mean, bound)) = rows.iter().find(|(_, mean, bound)| mean.exceeds(*bound)) {
        return Claim::new(
            statement,
            false,
            format!("At n = {states} the mean is {:.4} and the bound {bound}.", mean.mean),
        );
    }
    // M is below n, so a bound of n − 1 or more says nothing.
    let telling = rows.iter().filter(|(states, mean, bound)| {
        *bound < *states as f64 - 1.0 && mean.standard_error.is_some()
    });
    match telling
        .map(|(states, mean, bound)| (mean.mean / bound, states))
        .max_by(|x, y| x.0.total_cmp(&y.0))
    {
        Some((ratio, states)) => Claim::new(
            statement,
            true,
            format!(
                "Where the bound could fail, the mean is at most {:.0}% of it, at n = {states}.",
                100.0 * ratio
            ),
        ),
        None => Claim::new(
            statement,
            Verdict::Inconclusive,
            "It could not fail here: M is at most n − 1, which is within the bound, or there is one sample.",
        ),
    }
}

/// The lemma that M ≤ n − 1, on rows of (states, largest count).
pub(super) fn below_states(rows: impl Iterator<Item = (usize, u64)> + Clone) -> Claim {
    let excess = rows.clone().find(|&(states, most)| most >= states as u64);
    let reached = rows.clone().filter(|&(states, most)| most + 1 == states as u64).count();
    let evidence = match excess {
        Some((states, most)) => format!("An automaton with {states} states needs {most}."),
        None => format!(
            "No automaton needs more, and n − 1 is reached at {reached} of {} sizes.",
            rows.count()
        ),
    };
    Claim::new("Moore's algorithm needs at most n − 1 iterations.", excess.is_none(), evidence)
}

/// Agreement with the reference values, on rows of (letters, states, difference). None if there are no rows.
pub(super) fn reference(
    rows: impl Iterator<Item = (usize, usize, Option<String>)>,
    how: &str,
) -> Option<Claim> {
    let rows: Vec<_> = rows.collect();
    let differences: Vec<String> = rows
        .iter()
        .filter_map(|(k, n, difference)| {
            Some(format!("k = {k}, n = {n}: {}.", difference.as_ref()?))
        })
        .collect();
    let evidence = if differences.is_empty() {
        format!("Rows with a reference value: {}. All agree {how}.", rows.len())
    } else {
        differences.join(" ")
    };
    (!rows.is_empty()).then(|| {
        Claim::new(
            "The results agree with those of a separate implementation.",
            differences.is_empty(),
            evidence,
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn verdicts_follow_the_data() {
        let verdict = |states, mean: u128| {
            mean_bound(
                [(states, Estimate::from_sums(9, 9 * mean, 9 * mean * mean), 35.0)].into_iter(),
            )
            .verdict
        };
        assert_eq!(
            [verdict(100, 5), verdict(100, 36), verdict(36, 5)],
            [Verdict::Holds, Verdict::Fails, Verdict::Inconclusive]
        );
        assert_eq!(
            [4, 5].map(|most| below_states([(5, most)].into_iter()).verdict),
            [Verdict::Holds, Verdict::Fails]
        );
        assert_eq!(
            reference([(2, 9, Some("moved".to_owned()))].into_iter(), "").unwrap().verdict,
            Verdict::Fails
        );
    }
}
