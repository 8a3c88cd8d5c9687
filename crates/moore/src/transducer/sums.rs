//! The total weight of all paths to each node of a graph that may have cycles.

use std::collections::VecDeque;
use std::hash::Hash;

use automata_core::raw::NONE;

use crate::collections::components::Components;
use crate::collections::lists::Lists;
use crate::collections::search::Search;
use crate::format::Semiring;

/// The sum over no paths.
pub(crate) const NO_PATH: f64 = f64::INFINITY;

/// Stands for a sum that has no limit.
pub(crate) const DIVERGES: f64 = f64::NEG_INFINITY;

/// A smaller gain is rounding: weights of 32 bits that should add up to 0 along a cycle may not quite.
const LEAST_GAIN: f64 = 1e-6;

/// In the log semiring, components of up to this many nodes are solved exactly, in cubic time.
const MOST_SOLVED: usize = if cfg!(test) { 3 } else { 48 };

/// Larger ones are summed until what is left weighs this much more than the sum, which is a part in 10¹²,
const NEGLIGIBLE: f64 = 28.0;
/// in at most this many steps, or rounds if that is more.
const MOST_STEPS: usize = if cfg!(test) { 1_000_000 } else { 30_000_000 };
const FEWEST_ROUNDS: usize = 200;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Link {
    pub(crate) weight: f64,
    pub(crate) target: u32,
}

#[inline]
pub(crate) fn plus(semiring: Semiring, x: f64, y: f64) -> f64 {
    let least = x.min(y);
    let most = x.max(y);
    if semiring != Semiring::Log || most == NO_PATH || least == DIVERGES {
        least
    } else {
        least - (least - most).exp().ln_1p()
    }
}

/// No path stays none, even after a sum that diverges.
#[inline]
fn times(x: f64, y: f64) -> f64 {
    if x == NO_PATH || y == NO_PATH { NO_PATH } else { x + y }
}

/// Replaces each node's own weight in `sums` by the sum over all paths that end there.
pub(crate) fn path_sums(semiring: Semiring, links: &Lists<Link>, sums: &mut [f64]) {
    if links.items.is_empty() {
        return;
    }
    let components = Components::new(sums.len(), |node, i| Some(links.get(node).get(i)?.target));
    let mut places = vec![0; sums.len()];
    for component in (0..components.members.len() as u32).rev() {
        let members = components.members.get(component);
        for (place, &node) in (0..).zip(members) {
            places[node as usize] = place;
        }
        let is_inside = |link: &&Link| components.of_node[link.target as usize] == component;
        if members.len() > 1 || links.get(members[0]).iter().any(|link| is_inside(&link)) {
            let mut inner = Lists::default();
            for &node in members {
                let own = links.get(node).iter().filter(is_inside);
                inner
                    .items
                    .extend(own.map(|link| Link { target: places[link.target as usize], ..*link }));
                inner.end_list();
            }
            let mut own: Vec<f64> = members.iter().map(|&node| sums[node as usize]).collect();
            let ends = !own.contains(&DIVERGES)
                && match semiring {
                    _ if own.iter().all(|&sum| sum == NO_PATH) => true,
                    Semiring::Log if members.len() <= MOST_SOLVED => solve(&inner, &mut own),
                    Semiring::Log => iterate(&inner, &mut own),
                    _ => relax(&inner, &mut own),
                };
            for (&node, sum) in members.iter().zip(own) {
                sums[node as usize] = if ends { sum } else { DIVERGES }
            }
        }
        for &node in members {
            for link in links.get(node).iter().filter(|link| !is_inside(link)) {
                let way = times(sums[node as usize], link.weight);
                sums[link.target as usize] = plus(semiring, sums[link.target as usize], way);
            }
        }
    }
}

/// The weighted closure on the empty word. `sums` has the weights of the nodes that it starts from, and
/// gets those of all that they reach. `follow` appends a node's silent links, and numbers each new
/// target next.
pub(crate) fn close<E>(
    semiring: Semiring,
    sums: &mut Vec<f64>,
    mut follow: impl FnMut(u32, &mut Vec<Link>) -> Result<(), E>,
) -> Result<(), E> {
    let mut links = Lists::default();
    while links.len() < sums.len() {
        let node = links.len() as u32;
        follow(node, &mut links.items)?;
        links.end_list();
        let ends = links.get(node).iter().map(|link| link.target as usize + 1);
        sums.resize(ends.fold(sums.len(), usize::max), NO_PATH);
    }
    path_sums(semiring, &links, sums);
    Ok(())
}

/// Some nodes, each with the sum of the weights of the paths to it.
pub(crate) struct Reached<N> {
    pub(crate) search: Search<N>,
    pub(crate) sums: Vec<f64>,
}

impl<N: Clone + Eq + Hash> Reached<N> {
    pub(crate) fn new() -> Self {
        Self { search: Search::new([]), sums: Vec::new() }
    }

    /// Adds a path to a node, and returns the node's number.
    pub(crate) fn add(&mut self, semiring: Semiring, node: N, weight: f64) -> u32 {
        let number = self.search.reach(node, ());
        self.sums.resize(self.search.nodes().len(), NO_PATH);
        self.sums[number as usize] = plus(semiring, self.sums[number as usize], weight);
        number
    }
}

/// Bellman and Ford's rounds. Returns false if there is a negative cycle.
fn relax(links: &Lists<Link>, sums: &mut [f64]) -> bool {
    let mut waits: Vec<bool> = sums.iter().map(|&sum| sum != NO_PATH).collect();
    let mut waiting: VecDeque<u32> =
        (0..sums.len() as u32).filter(|&node| waits[node as usize]).collect();
    let mut parents = vec![NONE; sums.len()];
    let mut visits = 0usize;
    while let Some(node) = waiting.pop_front() {
        waits[node as usize] = false;
        for &Link { weight, target } in links.get(node) {
            let way = sums[node as usize] + weight;
            if way < sums[target as usize] - LEAST_GAIN {
                sums[target as usize] = way;
                parents[target as usize] = node;
                if !std::mem::replace(&mut waits[target as usize], true) {
                    waiting.push_back(target);
                }
            }
        }
        visits += 1;
        // Only a negative cycle makes the best ways run in a circle.
        if visits.is_multiple_of(4 * sums.len()) && has_circle(&parents) {
            return false;
        }
    }
    true
}

fn has_circle(parents: &[u32]) -> bool {
    let mut walks = vec![NONE; parents.len()];
    (0..parents.len() as u32).any(|walk| {
        let mut node = walk;
        while node != NONE && walks[node as usize] == NONE {
            walks[node as usize] = walk;
            node = parents[node as usize];
        }
        node != NONE && walks[node as usize] == walk
    })
}

/// Kleene's elimination, in the log semiring. Returns false if the probabilities of a cycle reach 1.
fn solve(links: &Lists<Link>, sums: &mut [f64]) -> bool {
    let size = sums.len();
    let add = |x: &mut f64, y: f64| *x = plus(Semiring::Log, *x, y);
    let mut paths = vec![vec![NO_PATH; size]; size];
    for (row, links) in paths.iter_mut().zip(links.iter()) {
        for link in links.iter() {
            add(&mut row[link.target as usize], link.weight);
        }
    }
    for middle in 0..size {
        let onwards = paths[middle].clone();
        if onwards[middle] < LEAST_GAIN {
            return false;
        }
        let turns = (-(-onwards[middle]).exp_m1()).ln();
        for row in &mut paths {
            let there = times(row[middle], turns);
            for (sum, &rest) in row.iter_mut().zip(&onwards) {
                add(sum, times(there, rest));
            }
        }
    }
    let before = sums.to_vec();
    for (own, row) in before.into_iter().zip(paths) {
        for (sum, path) in sums.iter_mut().zip(row) {
            add(sum, times(own, path));
        }
    }
    true
}

/// Passes on what is new at each node, in the log semiring. Returns false if that does not die down.
fn iterate(links: &Lists<Link>, sums: &mut [f64]) -> bool {
    let mut new = sums.to_vec();
    (0..FEWEST_ROUNDS.max(MOST_STEPS / links.items.len())).any(|_| {
        for node in 0..sums.len() {
            let own = std::mem::replace(&mut new[node], NO_PATH);
            if own != NO_PATH {
                for link in links.get(node as u32).iter() {
                    for sum in [&mut sums[link.target as usize], &mut new[link.target as usize]] {
                        *sum = plus(Semiring::Log, *sum, own + link.weight);
                    }
                }
            }
        }
        new.iter().zip(&*sums).all(|(new, sum)| *new >= sum + NEGLIGIBLE)
    })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn sums_are_those_of_all_paths_by_length() {
        for seed in 0..400 {
            let rng = &mut automata_gen::stream(seed, &[], 0);
            let semiring = [Semiring::Log, Semiring::Tropical][seed as usize % 2];
            let nodes = rng.random_range(1..8);
            let mut links = Lists::default();
            for _ in 0..nodes {
                let count = rng.random_range(0..3);
                let own = (0..count).map(|_| Link {
                    weight: rng.random_range(1.0..3.0),
                    target: rng.random_range(0..nodes),
                });
                links.push(&own.collect::<Vec<_>>());
            }
            let mut sums = vec![NO_PATH; nodes as usize];
            sums[0] = -0.5;
            let mut expected = sums.clone();
            let mut layer = sums.clone();
            for _ in 0..200 {
                for (links, own) in
                    links.iter().zip(std::mem::replace(&mut layer, vec![NO_PATH; nodes as usize]))
                {
                    for x in links.iter() {
                        layer[x.target as usize] =
                            plus(semiring, layer[x.target as usize], own + x.weight);
                    }
                }
                for (sum, &more) in expected.iter_mut().zip(&layer) {
                    *sum = plus(semiring, *sum, more);
                }
            }
            path_sums(semiring, &links, &mut sums);
            assert!(
                sums.iter().zip(&expected).all(|(x, y)| x == y || (x - y).abs() < 1e-5),
                "{seed}: {sums:?} {expected:?}"
            );
        }
    }

    #[test]
    fn a_cycle_that_gains_diverges() {
        for (semiring, nodes, weight) in
            [(Semiring::Log, 2, 0.0), (Semiring::Log, 5, -0.1), (Semiring::Tropical, 5, -0.1)]
        {
            let links = Lists::grouped(nodes as usize + 1, || {
                (0..nodes).map(|node| (node, Link { weight, target: (node + 1) % nodes }))
            });
            let mut sums = vec![0.0; nodes as usize + 1];
            path_sums(semiring, &links, &mut sums);
            assert_eq!([sums[0], sums[nodes as usize]], [DIVERGES, 0.0]);
        }
    }
}
