//! The comb, whose mean number of iterations reaches the pair bound. `docs/results.md` has the argument.

/// Cycles are as long as leaves about this many of them with exactly one state of the rarer kind.
/// That is three of each length, so that both lengths are likely to have one.
const LUCKY_CYCLES: f64 = 6.0;

/// With cycles of one state, the two lengths would not be needed to tell states apart.
const SHORTEST_CYCLE: usize = 2;

/// The length m of the shorter cycles, when each state is final with this probability.
pub(crate) fn cycle_len(states: usize, p_final: f64) -> usize {
    let rare = p_final.min(1.0 - p_final);
    let rare_states = states as f64 * rare;
    if rare_states <= LUCKY_CYCLES {
        return SHORTEST_CYCLE;
    }
    let len = 1.0 + (rare_states / LUCKY_CYCLES).ln() / -(-rare).ln_1p();
    (len.round() as usize).max(SHORTEST_CYCLE)
}

/// The table of a comb with cycles of `cycle_len` and `cycle_len + 1` states in turn.
///
/// A tooth is a state of the spine, followed by its cycle. Further letters act as the second does.
pub(crate) fn table(states: usize, letters: usize, cycle_len: usize) -> Vec<u32> {
    let mut table = Vec::with_capacity(states * letters);
    let mut add_row = |first: usize, second: usize| {
        table.push(first as u32);
        table.extend(std::iter::repeat_n(second as u32, letters - 1));
    };
    let mut spine = 0;
    let mut tooth = 0;
    while spine < states {
        let start = spine + 1;
        let end = states.min(start + cycle_len + tooth % 2);
        let entry = if start < end { start } else { spine };
        add_row(entry, end % states);
        for state in start..end {
            let next = if state + 1 < end { state + 1 } else { start };
            add_row(next, 0);
        }
        spine = end;
        tooth += 1;
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Family, stream};

    #[test]
    fn the_cycles_follow_the_law() {
        let lengths = |p| [1000, 10_000, 100_000].map(|states| cycle_len(states, p));
        assert_eq!(lengths(0.1), [28, 50, 71]);
        assert_eq!(lengths(0.75), [14, 22, 30]);
        assert_eq!(lengths(0.0), [2, 2, 2]);
    }

    #[test]
    fn the_last_tooth_is_cut_to_fit() {
        let rows = [[1, 3], [2, 0], [1, 0], [4, 7], [5, 0], [6, 0], [4, 0], [8, 0], [8, 0]];
        assert_eq!(table(9, 2, 2), rows.concat());
        for states in 1..200 {
            let comb = Family::Comb.structure_for(states, 3, 0.2, &mut stream(0, &[], 0)).unwrap();
            assert_eq!(comb.accessible().state_count(), states);
        }
    }
}
