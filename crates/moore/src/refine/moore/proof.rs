//! Proving an iteration count that was reached with the help of hashes.
//!
//! Hashes only merge too much, so the true partition is stable no later than the computed one. It
//! is stable no earlier if some two states, which differ in the end, agree on all shorter words.

use automata_core::raw;

use crate::refine::problem::Problem;

/// Two states.
pub(super) type StatePair = [u32; 2];

/// Whether no word of fewer than `length` letters tells two states apart, in O(m α(n)).
///
/// This is Hopcroft and Karp's search, breadth-first: a pair that earlier pairs already join by
/// transitivity cannot differ sooner than one of them.
pub(super) fn agree_below(problem: &Problem<'_>, pair: StatePair, length: usize) -> bool {
    let mut joined = Joined(raw::untouched(problem.size));
    let mut level = vec![pair];
    let mut next = Vec::new();
    let agree =
        |[p, q]: StatePair| problem.start_class(p as usize) == problem.start_class(q as usize);
    let mut all_agree = length == 0 || agree(pair);
    for depth in 1..length {
        // Near the end, following every pair is cheaper than the cache misses of joining.
        let fan = (problem.rows.letter_count as f64).powi((length - depth) as i32);
        let is_short =
            level.len() as f64 * fan <= 2.0 * problem.size as f64 && problem.rows.letter_count > 1;
        for &pair in level.iter().filter(|&&[p, q]| p != q && (is_short || joined.join([p, q]))) {
            for_each_successor(problem, pair, |pair| {
                all_agree &= agree(pair);
                if depth + 1 < length {
                    next.push(pair);
                }
            });
        }
        level.clear();
        std::mem::swap(&mut level, &mut next);
    }
    all_agree
}

fn for_each_successor(problem: &Problem<'_>, pair: StatePair, mut visit: impl FnMut(StatePair)) {
    let rows = &*problem.rows;
    let Some(sink) = problem.implicit_sink() else {
        let [p, q] = pair.map(|state| &rows.targets[rows.slots(state as usize)]);
        return p.iter().zip(q).for_each(|(&p, &q)| visit([p, q]));
    };
    let row = |state: u32| (state != sink).then(|| rows.row(state as usize)).into_iter().flatten();
    let mut both = pair.map(|state| row(state).peekable());
    while let Some(letter) = both.iter_mut().filter_map(|row| Some(row.peek()?.0)).min() {
        visit(
            both.each_mut().map(|row| row.next_if(|arc| arc.0 == letter).map_or(sink, |arc| arc.1)),
        );
    }
}

/// Disjoint sets. Each entry is a state's parent plus one, or 0 at a root, so that a short search
/// touches little memory.
struct Joined(Vec<u32>);

impl Joined {
    /// Whether the two states were apart.
    fn join(&mut self, pair: StatePair) -> bool {
        let [p, q] = pair.map(|state| self.root(state));
        if p != q {
            // Linking by a hash keeps the trees shallow, with no ranks to store.
            let rank = |state: u32| state.wrapping_mul(0x9e37_79b1);
            let (child, parent) = if rank(p) < rank(q) { (p, q) } else { (q, p) };
            self.0[child as usize] = parent + 1;
        }
        p != q
    }

    fn root(&mut self, mut state: u32) -> u32 {
        while let Some(parent) = self.0[state as usize].checked_sub(1) {
            let Some(grandparent) = self.0[parent as usize].checked_sub(1) else { return parent };
            self.0[state as usize] = grandparent + 1;
            state = grandparent;
        }
        state
    }
}
