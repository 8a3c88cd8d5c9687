//! How far past the end of a match a pattern's look-ahead can see.

use super::expression::{Expression, Look, Parts};

/// Bounds in characters, of which `u64::MAX` is none.
#[derive(Clone, Copy, Default)]
struct Reach {
    shortest: u64,
    longest: u64,
    /// How far a look-ahead can see past the end of the match.
    beyond: u64,
}

/// A look-ahead that ends in an anchor is about the whole word, and does not count.
pub(super) fn looks_past_end(expression: &Expression, parts: &Parts) -> bool {
    // A condition comes after those within it.
    let mut sights = Vec::new();
    for look in &parts.looks {
        sights.push(match look {
            Look::Ahead(body) if !ends_in_anchor(body, parts) => {
                let reach = reach(body, &sights);
                reach.longest.saturating_add(reach.beyond)
            }
            Look::Behind(body) => reach(body, &sights).beyond,
            _ => 0,
        });
    }
    reach(expression, &sights).beyond > 0
}

fn ends_in_anchor(expression: &Expression, parts: &Parts) -> bool {
    match expression {
        Expression::Test { look, .. } => parts.looks[look.0 as usize] == Look::End,
        Expression::Sequence(all) => all.last().is_some_and(|last| ends_in_anchor(last, parts)),
        _ => false,
    }
}

/// `sights` tells how far each condition sees from where it stands.
fn reach(expression: &Expression, sights: &[u64]) -> Reach {
    let of = |part| reach(part, sights);
    match expression {
        Expression::Class(_) => Reach { shortest: 1, longest: 1, beyond: 0 },
        Expression::Test { look, .. } => {
            Reach { beyond: sights[look.0 as usize], ..Reach::default() }
        }
        Expression::Sequence(parts) => {
            parts.iter().map(of).fold(Reach::default(), |before, part| Reach {
                shortest: before.shortest.saturating_add(part.shortest),
                longest: before.longest.saturating_add(part.longest),
                beyond: before.beyond.saturating_sub(part.shortest).max(part.beyond),
            })
        }
        Expression::Choice(parts) => {
            let either = |x: Reach, y: Reach| Reach {
                shortest: x.shortest.min(y.shortest),
                longest: x.longest.max(y.longest),
                beyond: x.beyond.max(y.beyond),
            };
            parts.iter().map(of).reduce(either).unwrap_or_default()
        }
        Expression::Repeat { body, least, most } => {
            let once = of(body);
            Reach {
                shortest: once.shortest.saturating_mul((*least).into()),
                longest: once.longest.saturating_mul(most.map_or(u64::MAX, u64::from)),
                beyond: once.beyond,
            }
        }
    }
}
