//! The pairs of rules that match a common word.

use super::{Rule, RuleId, RuleSet};
use crate::Error;
use crate::context::Context;
use crate::work::threads::Threads;

/// Two rules that both match a word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlap {
    /// The one that wins.
    pub earlier: RuleId,
    /// The other.
    pub later: RuleId,
    /// A shortest such word.
    pub word: String,
}

pub(crate) fn overlaps(context: &Context<'_>, rules: &RuleSet) -> Result<Vec<Overlap>, Error> {
    let threads = Threads::for_jobs(!context.options.is_single_threaded, rules.iter().len());
    let budget = &context.budget;
    let with_earlier = |(later, rule): (RuleId, &Rule)| {
        let mut overlaps = Vec::new();
        budget.stop.check()?;
        for (earlier, other) in rules.iter().take(later.0) {
            if let (Some(first), Some(second)) = (other.nfa(), rule.nfa())
                && let Some(word) = first.shared_word(second, budget)?
            {
                overlaps.push(Overlap { earlier, later, word });
            }
        }
        budget.report_rule();
        Ok::<_, Error>(overlaps)
    };
    let mut all = Vec::new();
    for overlaps in threads.map(rules.iter(), with_earlier) {
        all.extend(overlaps?);
    }
    Ok(all)
}
