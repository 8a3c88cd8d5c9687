//! The subset construction with weights: each member of a subset keeps what it still owes.

use foldhash::HashMap;

use super::sums::{DIVERGES, Link, NO_PATH, path_sums, plus};
use super::{Pair, Step, Weighted, divergence};
use crate::Error;
use crate::error::Cause;
use crate::format::Semiring;
use crate::intern::{Hasher, Interner};
use crate::nfa::budget::Budget;
use crate::nfa::components::Components;
use crate::nfa::lists::Lists;

/// Where it might not end, it is tried for this much work for each state and step, and this much more.
const TRIAL_WORK: usize = 8;
const TRIAL_FLOOR: usize = 50_000;

#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    /// Subsets whose members owe the same within this are one.
    pub(crate) delta: f64,
    pub(crate) epsilon_is_letter: bool,
    pub(crate) state_limit: usize,
    pub(crate) budget: &'a Budget<'a>,
}

impl Weighted {
    /// Whether what the members of subsets owe might take ever new values. In the tropical semiring
    /// that needs a cycle with a weight, and in the log semiring any cycle may do, by adding paths.
    pub(crate) fn may_not_determinize(&self) -> bool {
        let Components { of_node, .. } = Components::new(self.state_count(), |state, i| {
            Some(self.steps.get(state).get(i)?.target)
        });
        let matters = |step: &&Step| self.semiring == Semiring::Log || step.weight != 0.0;
        self.steps.iter().zip(&of_node).any(|(steps, &own)| {
            steps.iter().filter(matters).any(|step| of_node[step.target as usize] == own)
        })
    }

    /// Fails if some word's paths add up to no number.
    pub(crate) fn check_sums(&self) -> Result<(), Error> {
        let links = Lists::grouped(self.state_count(), || {
            (0..).zip(self.steps.iter()).flat_map(|(state, steps)| {
                steps
                    .iter()
                    .filter(|step| step.pair == Pair::EPSILON)
                    .map(move |step| (state, Link { weight: step.weight, target: step.target }))
            })
        });
        let mut sums = vec![0.0; self.state_count()];
        path_sums(self.semiring, &links, &mut sums);
        if sums.contains(&DIVERGES) { Err(divergence()) } else { Ok(()) }
    }

    /// `None` if it `is_trial` and does not end soon.
    pub(crate) fn determinized(
        &self,
        effort: Effort<'_>,
        is_trial: bool,
    ) -> Result<Option<Self>, Error> {
        let allowance = if is_trial { TRIAL_WORK * self.size() + TRIAL_FLOOR } else { usize::MAX };
        let mut subsets = Subsets {
            source: self,
            effort,
            members: Lists::default(),
            seen: Interner::default(),
            work: 0,
        };
        let first = subsets.close(vec![Link { weight: 0.0, target: 0 }])?;
        subsets.number(first);
        let (mut result, mut row, mut ways) = (Self::empty(self.semiring), Vec::new(), Vec::new());
        let add = |sum: f64, weight: f64| plus(self.semiring, sum, weight);
        while result.state_count() < subsets.members.len() {
            let members = subsets.members.get(result.state_count() as u32);
            let last = members
                .iter()
                .map(|member| member.weight + self.finals[member.target as usize])
                .fold(NO_PATH, add);
            for member in members {
                let steps =
                    self.steps.get(member.target).iter().filter(|step| !subsets.is_silent(step));
                ways.extend(
                    steps.map(|step| Step { weight: member.weight + step.weight, ..*step }),
                );
            }
            ways.sort_by_key(|way| (way.pair, way.target));
            for same_pair in ways.chunk_by(|x, y| x.pair == y.pair) {
                let total = |ways: &[Step]| Link {
                    weight: ways.iter().map(|way| way.weight).fold(NO_PATH, add),
                    target: ways[0].target,
                };
                let mut next = subsets
                    .close(same_pair.chunk_by(|x, y| x.target == y.target).map(total).collect())?;
                let weight = next.iter().map(|member| member.weight).fold(NO_PATH, f64::min);
                next.iter_mut().for_each(|member| member.weight -= weight);
                row.push(Step { pair: same_pair[0].pair, weight, target: subsets.number(next) });
                if subsets.work > allowance {
                    return Ok(None);
                }
            }
            subsets.work += ways.drain(..).count();
            result.add_state(last, row.drain(..));
            if subsets.members.len() > effort.state_limit {
                return if is_trial {
                    Ok(None)
                } else {
                    Err(Error(Cause::TooManySubsets { limit: effort.state_limit }))
                };
            }
            effort.budget.check(subsets.members.bytes() + 4 * result.steps.bytes())?;
        }
        Ok(Some(result))
    }
}

struct Subsets<'a> {
    source: &'a Weighted,
    effort: Effort<'a>,
    /// Each subset's states in order, with what they owe.
    members: Lists<Link>,
    seen: Interner,
    work: usize,
}

impl Subsets<'_> {
    fn is_silent(&self, step: &Step) -> bool {
        step.pair == Pair::EPSILON && !self.effort.epsilon_is_letter
    }

    /// Adds what moves on the empty word reach, and keeps the states that can do more than that.
    fn close(&mut self, mut members: Vec<Link>) -> Result<Vec<Link>, Error> {
        let steps = |state: u32| self.source.steps.get(state).iter();
        self.work += members.len();
        if members.iter().all(|member| !steps(member.target).any(|step| self.is_silent(step))) {
            return Ok(members);
        }
        let mut places: HashMap<u32, u32> =
            members.iter().map(|member| member.target).zip(0..).collect();
        let mut links = Lists::default();
        while let Some(&member) = members.get(links.len()) {
            for step in steps(member.target).filter(|step| self.is_silent(step)) {
                let target = *places.entry(step.target).or_insert_with(|| {
                    members.push(Link { weight: NO_PATH, target: step.target });
                    members.len() as u32 - 1
                });
                links.items.push(Link { weight: step.weight, target });
            }
            links.end_list();
        }
        let mut sums: Vec<f64> = members.iter().map(|member| member.weight).collect();
        path_sums(self.source.semiring, &links, &mut sums);
        members.iter_mut().zip(&sums).for_each(|(member, &sum)| member.weight = sum);
        members.retain(|x| {
            self.source.finals[x.target as usize] != NO_PATH
                || steps(x.target).any(|step| !self.is_silent(step))
        });
        members.sort_unstable_by_key(|member| member.target);
        self.work += links.items.len();
        self.effort.budget.stop.check()?;
        if sums.contains(&DIVERGES) { Err(divergence()) } else { Ok(members) }
    }

    fn number(&mut self, members: Vec<Link>) -> u32 {
        let key = |member: &Link| {
            (member.target, ((member.weight / self.effort.delta).round() + 0.0).to_bits())
        };
        let hash = members
            .iter()
            .map(key)
            .fold(Hasher::new(1), |hasher, (state, owed)| hasher.add(state).add_wide(owed))
            .add(0)
            .finish();
        let next = self.members.len() as u32;
        let number = self.seen.intern(hash, next, |other| {
            self.members.get(other).iter().map(key).eq(members.iter().map(key))
        });
        if number == next {
            self.members.push(&members);
        }
        number
    }
}
