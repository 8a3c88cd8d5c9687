//! Uses `moore` with the feature `patterns`, on a system with no clock, no threads and no files.

use std::time::Duration;

use moore::{Comparison, ErrorKind, Minimizer, NamedAutomaton, RuleSet, Verdict};

fn main() -> Result<(), moore::Error> {
    let counter = moore::explore([0u32], [1, 2], |n, step| Some((n + step) % 3000), |n| n % 3 == 0)?;
    assert_eq!(counter.state_count(), 3);

    let late = NamedAutomaton::from_regex("[ab]*a[ab]{9}")?;
    assert_eq!(late.minimize()?.state_count(), 1024);
    let same = NamedAutomaton::from_regex("(a|b)*a(a|b){9}")?;
    assert_eq!(late.compare(&same)?, Comparison::Equivalent);
    assert_eq!(NamedAutomaton::from_regex("(?s).")?.byte_dfa()?.state_count(), 9);

    let rules = RuleSet::new([r"\w+", "if"], &Default::default());
    assert!(matches!(rules.audit()?[1], Verdict::Dead { .. }));

    let timed = Minimizer::new().timeout(Duration::from_secs(60)).minimize_named(&late);
    assert_eq!(timed.err().map(|error| error.kind()), Some(ErrorKind::Unsupported));
    Ok(())
}
