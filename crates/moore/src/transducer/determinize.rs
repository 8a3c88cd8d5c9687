//! The subset construction in which each member keeps a residual weight and a residual output
//! (Mohri, "Finite-state transducers in language and speech processing", 1997).

use std::hint::black_box;

use automata_core::raw::NONE;

use super::sequential::Delayed;
use super::strings::{StringId, Strings};
use super::sums::{self, DIVERGES, Link, NO_PATH, path_sums, plus};
use super::{LabelPair, Step, Weighted, divergence};
use crate::collections::components::Components;
use crate::collections::intern::{Hasher, Interner};
use crate::collections::lists::Lists;
use crate::error::Cause;
use crate::format::Semiring;
use crate::work::budget::Budget;
use crate::{DEFAULT_STATE_LIMIT, Error};

/// The work between two looks at the clock and the memory.
const STRIDE: usize = 1 << 14;

/// Residuals up to this many symbols, or this much weight, are not examined.
const SMALL_RESIDUAL: f64 = 16.0;

/// Residuals are examined again once they have grown by this factor.
const RESIDUAL_GROWTH: f64 = 1.25;

/// What counts as a letter of the result.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grouping {
    /// A pair of labels, unless both are empty.
    Pairs,
    /// Any pair of labels.
    PairsAndEpsilon,
    /// An input label. Outputs are delayed until they are certain.
    Inputs,
}

/// How long a subset construction that might not end goes on, unless a state limit was set.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Patience {
    /// About as long as reading the automaton took.
    Glance,
    /// Half a second or a glance, whichever is longer, and then some seconds more unless it seems to be endless.
    Trial,
    ToTheLimits,
}

impl Patience {
    /// The members and steps that may be visited, for an automaton of this size.
    fn work_limit(self, size: usize) -> usize {
        match self {
            Self::Glance => 8 * size + 50_000,
            Self::Trial => 100 * size + 50_000_000,
            Self::ToTheLimits => usize::MAX,
        }
    }

    /// Determinization stops after this many steps if the residuals keep growing.
    fn trusted_work(self, size: usize) -> usize {
        if self == Self::Trial { Self::Glance.work_limit(size).max(4_000_000) } else { usize::MAX }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) grouping: Grouping,
    /// Subsets whose residual weights are this close are one.
    pub(crate) delta: f64,
    pub(crate) patience: Patience,
    /// An output that stands for the symbol at hand, and so cannot wait.
    pub(crate) never_delayed: Option<u32>,
}

pub(crate) enum Failure {
    /// This input word, as the numbers of its letters' names, has two outputs.
    TwoOutputs(Vec<u32>),
    /// The residuals keep growing, so the twins property fails.
    EndlessDelay,
    /// A residual would hold the output that cannot wait.
    DelayedCopy,
    Other(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

/// So many subsets have their members fetched at once.
const FETCHED_TOGETHER: u32 = 32;

#[derive(Clone, Copy, Default)]
struct Member {
    state: u32,
    output: StringId,
    weight: f64,
}

/// A member of the next subset, with the letter that leads there.
#[derive(Clone, Copy)]
struct Way {
    letter: LabelPair,
    member: Member,
}

/// A subset, and the common part of its members' residuals, which is written on the way in.
#[derive(Clone, Copy, Default)]
struct Arrival {
    /// 0 stands for an arrival that is not known yet.
    subset_plus_one: u32,
    output: StringId,
    weight: f64,
}

/// The subset that first led to another, and the input by which it did.
#[derive(Clone, Copy)]
struct Origin {
    subset: u32,
    input: u32,
}

impl Weighted {
    /// Whether the residuals might take ever new values. In the tropical semiring
    /// that needs a cycle with a weight, and in the log semiring any cycle may do, by adding paths.
    pub(crate) fn may_not_determinize(&self) -> bool {
        let Components { of_node, .. } = Components::new(self.state_count(), |state, i| {
            Some(self.steps.get(state).get(i)?.target)
        });
        let matters = |step: &&Step| self.semiring == Semiring::Log || step.weight != 0.0;
        let is_on_cycle = |(steps, &own): (&[Step], &u32)| {
            steps.iter().filter(matters).any(|step| of_node[step.target as usize] == own)
        };
        self.steps.iter().zip(&of_node).any(is_on_cycle)
    }

    /// Fails if some word's paths add up to no number.
    pub(crate) fn check_sums(&self) -> Result<(), Error> {
        let mut links = Lists::default();
        for steps in self.steps.iter() {
            let silent = steps.iter().filter(|step| step.pair == LabelPair::EPSILON);
            links
                .items
                .extend(silent.map(|step| Link { weight: step.weight, target: step.target }));
            links.end_list();
        }
        let mut sums = vec![0.0; self.state_count()];
        path_sums(self.semiring, &links, &mut sums);
        if sums.contains(&DIVERGES) { Err(divergence()) } else { Ok(()) }
    }

    pub(crate) fn determinized(
        &self,
        mut request: Request,
        budget: &Budget<'_>,
    ) -> Result<Delayed, Failure> {
        if budget.state_limit.is_some() {
            request.patience = Patience::ToTheLimits;
        }
        Subsets::new(self, request, budget).run()
    }
}

struct Subsets<'a> {
    source: &'a Weighted,
    request: Request,
    budget: &'a Budget<'a>,
    strings: Strings,
    /// Each subset's members, in the order of their states.
    members: Lists<Member>,
    origins: Vec<Origin>,
    seen: Interner,
    /// Where each state leads on its own. Most steps have one target, and this spares them all else.
    lone_arrivals: Vec<Arrival>,
    has_silent_steps: bool,
    /// Each state's position in the subset that is being closed, or `NONE`.
    places: Vec<u32>,
    /// The longest residual output, and the largest residual weight, that need no examining.
    trusted_symbols: f64,
    trusted_weight: f64,
    /// The most states that one closure has had, which bounds the steps for one letter.
    longest_closure: usize,
    /// The largest weight on a step that reads nothing, and at least 1.
    heaviest_silent_step: f64,
    work: usize,
}

impl<'a> Subsets<'a> {
    fn new(source: &'a Weighted, request: Request, budget: &'a Budget<'a>) -> Self {
        let steps = &source.steps.items;
        let symbol_count = steps.iter().fold(0, |most, step| most.max(step.pair.output)) + 1;
        let silent_steps = steps.iter().filter(|step| is_silent(step, request.grouping));
        let has_silent_steps = silent_steps.clone().next().is_some();
        Self {
            source,
            request,
            budget,
            strings: Strings::new(symbol_count),
            members: Lists::default(),
            origins: Vec::new(),
            seen: Interner::default(),
            lone_arrivals: vec![Arrival::default(); source.state_count()],
            has_silent_steps,
            places: vec![NONE; if has_silent_steps { source.state_count() } else { 0 }],
            trusted_symbols: SMALL_RESIDUAL,
            // A caller who sets a state limit wants weights to be tried up to it.
            trusted_weight: if budget.state_limit.is_none() {
                SMALL_RESIDUAL
            } else {
                f64::INFINITY
            },
            longest_closure: 1,
            heaviest_silent_step: silent_steps
                .clone()
                .fold(1.0, |most, step| step.weight.abs().max(most)),
            work: 0,
        }
    }

    fn run(mut self) -> Result<Delayed, Failure> {
        let no_origin = Origin { subset: NONE, input: 0 };
        let mut next = vec![Member::default()];
        self.close(&mut next, no_origin)?;
        self.number(&next, no_origin);
        let mut result = Weighted::empty(self.source.semiring);
        let mut ways = Vec::new();
        let mut row = Vec::new();
        let mut checked_work = 0;
        let size = self.source.size();
        let state_limit = self.budget.states_or(DEFAULT_STATE_LIMIT.max(size));
        let patience = self.request.patience;
        while result.state_count() < self.members.len() {
            let subset = result.state_count() as u32;
            if subset.is_multiple_of(FETCHED_TOGETHER) {
                self.fetch_from(subset);
            }
            let mut last = self.ending(subset)?;
            if last.output != StringId::EMPTY {
                // The residual output at the end is written on the way to a state that is added below.
                row.push(Step {
                    pair: LabelPair { input: 0, output: last.output.0 },
                    weight: last.weight,
                    target: NONE,
                });
                last.weight = NO_PATH;
            }
            self.find_ways(subset, &mut ways);
            for same_letter in ways.chunk_by(|x, y| x.letter == y.letter) {
                row.push(self.step(subset, same_letter, &mut next)?);
            }
            result.add_state(last.weight, row.drain(..));
            let work = self.work + self.strings.work;
            if self.members.len() > state_limit || work > patience.work_limit(size) {
                return Err(Error(Cause::TooManySubsets { limit: state_limit }).into());
            }
            if work >= checked_work + STRIDE {
                checked_work = work;
                if work > patience.trusted_work(size) && self.seems_to_drift() {
                    return Err(Failure::EndlessDelay);
                }
                let bytes = self.members.bytes() + self.strings.bytes() + 4 * result.steps.bytes();
                self.budget.check(bytes)?;
            }
        }
        Ok(Delayed::new(result, self.strings))
    }

    /// Reads ahead what the next subsets will need. Their members lie all over the source, and
    /// cache misses overlap only in loops as short as these.
    fn fetch_from(&self, first: u32) {
        let end = (self.members.len() as u32).min(first + FETCHED_TOGETHER);
        let members = || (first..end).flat_map(|subset| self.members.get(subset));
        for member in members() {
            black_box(self.source.finals[member.state as usize]);
            black_box(self.source.steps.get(member.state).len());
        }
        for member in members() {
            black_box(self.source.steps.get(member.state).first().map(|step| step.target));
        }
        for member in members() {
            if let Some(step) = self.source.steps.get(member.state).first() {
                black_box(self.lone_arrivals[step.target as usize].subset_plus_one);
            }
        }
    }

    /// Whether the way to one of the latest subsets met its states twice before, each time with other residuals.
    fn seems_to_drift(&self) -> bool {
        const LATEST: usize = 64;
        const STEPS_BACK: usize = 64;
        let states = |subset: u32| self.members.get(subset).iter().map(|member| member.state);
        let before = |&subset: &u32| {
            Some(self.origins[subset as usize].subset).filter(|&before| before != NONE)
        };
        (0..self.members.len() as u32).rev().take(LATEST).any(|subset| {
            let way = std::iter::successors(before(&subset), before).take(STEPS_BACK);
            way.filter(|&earlier| states(earlier).eq(states(subset))).nth(1).is_some()
        })
    }

    /// The weight and the output with which a word ends in a subset.
    fn ending(&self, subset: u32) -> Result<Member, Failure> {
        let mut ending = Member { weight: NO_PATH, ..Member::default() };
        for member in self.members.get(subset) {
            let last = self.source.finals[member.state as usize];
            if last == NO_PATH {
                continue;
            }
            if ending.weight != NO_PATH && ending.output != member.output {
                return Err(Failure::TwoOutputs(self.word_to(Origin { subset, input: 0 })));
            }
            ending.output = member.output;
            ending.weight = plus(self.source.semiring, ending.weight, member.weight + last);
        }
        Ok(ending)
    }

    /// The steps of a subset's members, by letter and then by target.
    fn find_ways(&mut self, subset: u32, ways: &mut Vec<Way>) {
        ways.clear();
        for member in self.members.get(subset) {
            for step in self
                .source
                .steps
                .get(member.state)
                .iter()
                .filter(|step| !is_silent(step, self.request.grouping))
            {
                let mut way = Way {
                    letter: step.pair,
                    member: Member {
                        state: step.target,
                        output: member.output,
                        weight: member.weight + step.weight,
                    },
                };
                if self.request.grouping == Grouping::Inputs {
                    way.member.output =
                        self.strings.push(member.output, std::mem::take(&mut way.letter.output));
                }
                ways.push(way);
            }
        }
        self.work += 1 + ways.len();
        ways.sort_by_key(|way| (way.letter, way.member.state));
    }

    /// The result's step for the ways on one letter. `next` is scratch space.
    fn step(&mut self, subset: u32, ways: &[Way], next: &mut Vec<Member>) -> Result<Step, Failure> {
        let mut pair = ways[0].letter;
        let origin = Origin { subset, input: pair.input };
        next.clear();
        for Way { member, .. } in ways {
            match next.last_mut().filter(|last| last.state == member.state) {
                Some(last) if last.output != member.output => {
                    return Err(self.two_outputs(origin, member.state));
                }
                Some(last) => last.weight = plus(self.source.semiring, last.weight, member.weight),
                None => next.push(*member),
            }
        }
        let arrival = if let [only] = next[..] {
            let mut lone = self.lone_arrivals[only.state as usize];
            if lone.subset_plus_one == 0 {
                next[0] = Member { state: only.state, ..Member::default() };
                lone = self.arrive(next, origin)?;
                self.lone_arrivals[only.state as usize] = lone;
            }
            Arrival {
                output: self.strings.joined(only.output, lone.output),
                weight: only.weight + lone.weight,
                ..lone
            }
        } else {
            self.arrive(next, origin)?
        };
        if self.request.grouping == Grouping::Inputs {
            pair.output = arrival.output.0;
        }
        Ok(Step { pair, weight: arrival.weight, target: arrival.subset_plus_one - 1 })
    }

    /// Closes a subset, takes out the common part of its residuals, and numbers it.
    fn arrive(&mut self, members: &mut Vec<Member>, origin: Origin) -> Result<Arrival, Failure> {
        self.close(members, origin)?;
        // The semiring's own sum keeps a stochastic automaton stochastic.
        let add = |sum, member: &Member| plus(self.source.semiring, sum, member.weight);
        let weight = members.iter().fold(NO_PATH, add);
        let output = members[1..].iter().fold(members[0].output, |start, member| {
            self.strings.common_start(start, member.output)
        });
        let written = self.strings.len(output);
        for member in members.iter_mut() {
            member.weight -= weight;
            member.output = self.strings.skipping(member.output, written);
            let symbols = f64::from(self.strings.len(member.output));
            if member.weight > self.trusted_weight || symbols > self.trusted_symbols {
                self.examine_residual(origin, symbols, member.weight)?;
            }
            if let Some(symbol) = self.request.never_delayed
                && self.strings.symbols(member.output).contains(&symbol)
            {
                return Err(Failure::DelayedCopy);
            }
        }
        Ok(Arrival { subset_plus_one: self.number(members, origin) + 1, output, weight })
    }

    /// Fails if a residual is larger than the twins property allows. With that property, cycles add
    /// nothing to the delay between two paths, so each pair of states adds to it at most once. Only the
    /// states on the way here count, since the last subset that had one member and so no residual.
    #[cold]
    fn examine_residual(
        &mut self,
        origin: Origin,
        symbols: f64,
        weight: f64,
    ) -> Result<(), Failure> {
        let mut states = foldhash::HashSet::default();
        let mut subset = origin.subset;
        while subset != NONE {
            states.extend(self.members.get(subset).iter().map(|member| member.state));
            if self.members.get(subset).len() == 1 {
                break;
            }
            subset = self.origins[subset as usize].subset;
        }
        let mut heaviest = self.heaviest_silent_step;
        for step in states.iter().flat_map(|&state| self.source.steps.get(state)) {
            heaviest = heaviest.max(step.weight.abs());
        }
        let steps = 4.0 * (states.len().max(2) as f64).powi(2) * self.longest_closure as f64;
        if symbols > steps || weight > self.trusted_weight.max(steps * heaviest) {
            return Err(Failure::EndlessDelay);
        }
        self.trusted_symbols = self.trusted_symbols.max(RESIDUAL_GROWTH * symbols);
        self.trusted_weight = self.trusted_weight.max(RESIDUAL_GROWTH * weight);
        Ok(())
    }

    /// Adds what silent steps reach, and keeps the states that can do more than those.
    fn close(&mut self, members: &mut Vec<Member>, origin: Origin) -> Result<(), Failure> {
        let source = self.source;
        let grouping = self.request.grouping;
        let silent = |state: u32| {
            source.steps.get(state).iter().filter(move |step| is_silent(step, grouping))
        };
        self.work += members.len();
        if !self.has_silent_steps
            || members.iter().all(|member| silent(member.state).next().is_none())
        {
            return Ok(());
        }
        for (place, member) in (0..).zip(members.iter()) {
            self.places[member.state as usize] = place;
        }
        let mut sums: Vec<f64> = members.iter().map(|member| member.weight).collect();
        sums::close(source.semiring, &mut sums, |place, links| {
            let member = members[place as usize];
            for step in silent(member.state) {
                let output = self.strings.push(member.output, step.pair.output);
                let place = &mut self.places[step.target as usize];
                if *place == NONE {
                    *place = members.len() as u32;
                    members.push(Member { state: step.target, output, weight: NO_PATH });
                } else if members[*place as usize].output != output {
                    return Err(self.two_outputs(origin, step.target));
                }
                links.push(Link { weight: step.weight, target: *place });
                self.work += 1;
            }
            Ok(())
        })?;
        self.longest_closure = self.longest_closure.max(members.len());
        if sums.contains(&DIVERGES) {
            return Err(divergence().into());
        }
        for (member, sum) in members.iter_mut().zip(sums) {
            self.places[member.state as usize] = NONE;
            member.weight = sum;
        }
        let is_final = |state: u32| source.finals[state as usize] != NO_PATH;
        members.retain(|member| {
            is_final(member.state)
                || silent(member.state).count() < source.steps.get(member.state).len()
        });
        members.sort_unstable_by_key(|member| member.state);

        Ok(())
    }

    fn number(&mut self, members: &[Member], origin: Origin) -> u32 {
        let scale = self.request.delta.recip();
        // Adding 0 makes −0 and 0 alike.
        let key = |member: &Member| {
            (member.state, member.output, ((member.weight * scale).round() + 0.0).to_bits())
        };
        let add = |hasher: Hasher, (state, output, weight): (u32, StringId, u64)| {
            hasher.add_pair((state, output.0)).add_wide(weight)
        };
        let hash = members.iter().map(key).fold(Hasher::new(1), add).add(0).finish();
        let next = self.members.len() as u32;
        let number = self.seen.intern(hash, next, |other| {
            self.members.get(other).iter().map(key).eq(members.iter().map(key))
        });
        if number == next {
            self.members.push(members);
            self.origins.push(origin);
        }
        number
    }

    fn word_to(&self, last: Origin) -> Vec<u32> {
        let origins = std::iter::successors(Some(last), |origin| {
            self.origins.get(origin.subset as usize).copied()
        });
        let mut word: Vec<u32> =
            origins.map(|origin| origin.input).filter(|&input| input != 0).collect();
        word.reverse();
        word
    }

    /// For a state that a word reaches with two outputs. Any way on from there ends with two.
    fn two_outputs(&self, origin: Origin, state: u32) -> Failure {
        let mut word = self.word_to(origin);
        word.extend(self.source.way_to_end(state, |_, _| true, |_| true));
        Failure::TwoOutputs(word)
    }
}

#[inline]
fn is_silent(step: &Step, grouping: Grouping) -> bool {
    match grouping {
        Grouping::Pairs => step.pair == LabelPair::EPSILON,
        Grouping::PairsAndEpsilon => false,
        Grouping::Inputs => step.pair.input == 0,
    }
}
