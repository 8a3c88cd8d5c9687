//! Which state is initial, when no arrow says so.

use crate::document::{Draft, Message, Notes, Setting, quoted};
use crate::message;
use crate::raw;

/// Candidates that a message lists.
const LISTED: usize = 8;

/// Whether a node's name or label marks the start.
pub(crate) fn is_mark(text: &str) -> bool {
    text.trim().eq_ignore_ascii_case("start")
}

/// Whether a node that only has bare edges, and only out of it, is the tail of a start arrow.
pub(crate) fn is_arrow_name(text: &str) -> bool {
    ["start", "init", "initial", "entry", "begin"]
        .iter()
        .any(|name| text.trim().eq_ignore_ascii_case(name))
}

/// Gives a draft its initial state, if one is plain. `bold` are the states that are drawn so.
pub(crate) fn choose(draft: &mut Draft, bold: &[u32], notes: &mut Notes) {
    let states = || 0..draft.state_count as u32;
    let called = |test: &dyn Fn(&str) -> bool| {
        only(states().filter(|&state| test(&draft.states.name(state)) || test(&draft.label(state))))
    };
    let graph = Graph::new(draft, false);
    let reaches_all =
        |&state: &u32| !graph.reach(state, vec![false; draft.state_count]).contains(&false);
    let mut entered = vec![false; draft.state_count];
    for arc in draft.arcs.iter().filter(|arc| arc.0 != arc.2) {
        entered[arc.2 as usize] = true;
    }
    let usual = |name: &&str| called(&|text| text.eq_ignore_ascii_case(name)).filter(reaches_all);
    let choice = (called(&is_mark).zip(Some("it is called start")))
        .or_else(|| only(bold.iter().copied()).zip(Some("it is the only bold node")))
        .or_else(|| {
            only(states().filter(|&q| !entered[q as usize]))
                .filter(reaches_all)
                .zip(Some("it is the only state with no way in"))
        })
        .or_else(|| {
            ["q0", "s0", "0"]
                .iter()
                .find_map(usual)
                .zip(Some("it has the usual name, and reaches all others"))
        });
    if let Some((state, reason)) = choice {
        notes.guess(message!(
            format!(
                "no start arrow was found, so {} is initial: {reason}; ",
                quoted(&draft.label(state))
            ),
            Setting::Initial,
            " chooses another"
        ));
        draft.initial.push(state);
    }
}

/// How many states the initial ones reach.
pub(crate) fn reached(draft: &Draft) -> usize {
    let graph = Graph::new(draft, false);
    let seen = draft
        .initial
        .iter()
        .fold(vec![false; draft.state_count], |seen, &state| graph.reach(state, seen));
    seen.into_iter().filter(|&is_seen| is_seen).count()
}

fn only(mut states: impl Iterator<Item = u32>) -> Option<u32> {
    let first = states.next()?;
    states.next().is_none().then_some(first)
}

/// What to say of a draft with no initial state: the states that reach all others, or else those
/// from which a search must start to reach them all.
pub(crate) fn advice(draft: &Draft) -> Message {
    let forward = Graph::new(draft, false);
    let mut seen = vec![false; draft.state_count];
    let mut roots = Vec::new();
    for state in 0..draft.state_count as u32 {
        if !seen[state as usize] {
            seen = forward.reach(state, seen);
            roots.push(state);
        }
    }
    // Only the last root can reach all others. Earlier ones count unless a later one reaches them.
    let mut seen = vec![false; draft.state_count];
    let mut candidates = Vec::new();
    for &root in roots.iter().rev() {
        if !seen[root as usize] {
            candidates.push(root);
        }
        seen = forward.reach(root, seen);
    }
    let what = if let [root] = candidates[..] {
        let reaching = Graph::new(draft, true).reach(root, vec![false; draft.state_count]);
        candidates =
            (0..).zip(reaching).filter_map(|(state, reaches)| reaches.then_some(state)).collect();
        "those that reach all others are"
    } else {
        candidates.reverse();
        "no state reaches all others, and the candidates are"
    };
    let mut names: Vec<String> =
        candidates.iter().take(LISTED).map(|&state| quoted(&draft.label(state))).collect();
    if candidates.len() > LISTED {
        names.push(format!("and {} more", candidates.len() - LISTED));
    }
    message!(
        "no state is marked as initial; choose one with ",
        Setting::Initial,
        format!("; {what} {}", names.join(", "))
    )
}

struct Graph {
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Graph {
    fn new(draft: &Draft, is_reversed: bool) -> Self {
        let edges =
            || draft.arcs.iter().map(|&(p, _, q)| if is_reversed { (q, p) } else { (p, q) });
        let (starts, neighbours) = raw::bucket(draft.state_count, edges);
        Self { starts, neighbours }
    }

    /// Adds what a state reaches to a set that is closed under transitions.
    fn reach(&self, state: u32, mut seen: Vec<bool>) -> Vec<bool> {
        let mut stack = vec![state as usize];
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                let neighbours =
                    &self.neighbours[self.starts[state] as usize..self.starts[state + 1] as usize];
                stack.extend(neighbours.iter().map(|&next| next as usize));
            }
        }
        seen
    }
}
