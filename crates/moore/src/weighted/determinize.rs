//! The subset construction in which each member keeps the weight and the output that it still owes
//! (Mohri, "Finite-state transducers in language and speech processing", 1997).

use std::hint::black_box;

use automata_core::raw::NONE;

use super::sequential::Delayed;
use super::strings::{StringId, Strings};
use super::sums::{DIVERGES, Link, NO_PATH, path_sums, plus};
use super::{Pair, Step, Weighted, divergence};
use crate::Error;
use crate::collections::components::Components;
use crate::collections::intern::{Hasher, Interner};
use crate::collections::lists::Lists;
use crate::error::Cause;
use crate::format::Semiring;
use crate::work::budget::Budget;

/// The work between two looks at the clock and the memory.
const STRIDE: usize = 1 << 14;

/// What counts as a letter of the result.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Letters {
    /// A pair of labels, unless both are empty.
    Pairs,
    /// Any pair of labels.
    PairsAndEpsilon,
    /// An input label. Outputs are delayed until they are certain.
    Inputs,
}

#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    /// Subsets whose members owe the same within this are one.
    pub(crate) delta: f64,
    pub(crate) letters: Letters,
    pub(crate) state_limit: usize,
    /// The most members and steps that are visited.
    pub(crate) work_limit: usize,
    /// After so many, it stops if paths seem to drift apart.
    pub(crate) trusted_work: usize,
    /// Whether to stop once a member owes more weight than any does if paths with one input keep pace.
    pub(crate) watches_weights: bool,
    /// An output that stands for the symbol at hand, and so cannot wait.
    pub(crate) never_owed: Option<u32>,
    pub(crate) budget: &'a Budget<'a>,
}

pub(crate) enum Failure {
    /// This input word, as the numbers of its letters' names, has two outputs.
    TwoOutputs(Vec<u32>),
    /// What a member owes keeps growing.
    EndlessDelay,
    /// A member would owe what it never may.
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
    letter: Pair,
    member: Member,
}

/// A subset, and what all its members owed on the way in.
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
    /// Whether what the members of subsets owe might take ever new values. In the tropical semiring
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
            let silent = steps.iter().filter(|step| step.pair == Pair::EPSILON);
            links
                .items
                .extend(silent.map(|step| Link { weight: step.weight, target: step.target }));
            links.end_list();
        }
        let mut sums = vec![0.0; self.state_count()];
        path_sums(self.semiring, &links, &mut sums);
        if sums.contains(&DIVERGES) { Err(divergence()) } else { Ok(()) }
    }

    pub(crate) fn determinized(&self, effort: Effort<'_>) -> Result<Delayed, Failure> {
        Subsets::new(self, effort).run()
    }
}

struct Subsets<'a> {
    source: &'a Weighted,
    effort: Effort<'a>,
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
    /// No member owes more if paths with one input keep pace: two of them meet a pair of states twice.
    most_symbols: f64,
    most_weight: f64,
    work: usize,
}

impl<'a> Subsets<'a> {
    fn new(source: &'a Weighted, effort: Effort<'a>) -> Self {
        let steps = &source.steps.items;
        let pairs = 4.0 * (source.state_count() as f64).powi(2);
        let heaviest = steps.iter().fold(1.0, |most: f64, step| most.max(step.weight.abs()));
        let symbol_count = steps.iter().fold(0, |most, step| most.max(step.pair.output)) + 1;
        let has_silent_steps = steps.iter().any(|step| is_silent(step, effort.letters));
        Self {
            source,
            effort,
            strings: Strings::new(symbol_count),
            members: Lists::default(),
            origins: Vec::new(),
            seen: Interner::default(),
            lone_arrivals: vec![Arrival::default(); source.state_count()],
            has_silent_steps,
            places: vec![NONE; if has_silent_steps { source.state_count() } else { 0 }],
            most_symbols: pairs,
            most_weight: if effort.watches_weights { pairs * heaviest } else { f64::INFINITY },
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
        while result.state_count() < self.members.len() {
            let subset = result.state_count() as u32;
            if subset.is_multiple_of(FETCHED_TOGETHER) {
                self.fetch_from(subset);
            }
            let mut last = self.ending(subset)?;
            if last.output != StringId::EMPTY {
                // What is owed at the end is written on the way to a state that is added below.
                row.push(Step {
                    pair: Pair { input: 0, output: last.output.0 },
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
            if self.members.len() > self.effort.state_limit || work > self.effort.work_limit {
                return Err(Error(Cause::TooManySubsets { limit: self.effort.state_limit }).into());
            }
            if work >= checked_work + STRIDE {
                checked_work = work;
                if work > self.effort.trusted_work && self.seems_to_drift() {
                    return Err(Failure::EndlessDelay);
                }
                let bytes = self.members.bytes() + self.strings.bytes() + 4 * result.steps.bytes();
                self.effort.budget.check(bytes)?;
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

    /// Whether the way to one of the latest subsets met its states twice before, each time owing something else.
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
                .filter(|step| !is_silent(step, self.effort.letters))
            {
                let mut way = Way {
                    letter: step.pair,
                    member: Member {
                        state: step.target,
                        output: member.output,
                        weight: member.weight + step.weight,
                    },
                };
                if self.effort.letters == Letters::Inputs {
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
        if self.effort.letters == Letters::Inputs {
            pair.output = arrival.output.0;
        }
        Ok(Step { pair, weight: arrival.weight, target: arrival.subset_plus_one - 1 })
    }

    /// Closes a subset, takes out what all its members owe, and numbers it.
    fn arrive(&mut self, members: &mut Vec<Member>, origin: Origin) -> Result<Arrival, Failure> {
        self.close(members, origin)?;
        let weight = members.iter().map(|member| member.weight).fold(NO_PATH, f64::min);
        let output = members[1..].iter().fold(members[0].output, |start, member| {
            self.strings.common_start(start, member.output)
        });
        let written = self.strings.len(output);
        for member in members.iter_mut() {
            member.weight -= weight;
            member.output = self.strings.skipping(member.output, written);
            if member.weight > self.most_weight
                || f64::from(self.strings.len(member.output)) > self.most_symbols
            {
                return Err(Failure::EndlessDelay);
            }
            if let Some(symbol) = self.effort.never_owed
                && self.strings.symbols(member.output).contains(&symbol)
            {
                return Err(Failure::DelayedCopy);
            }
        }
        Ok(Arrival { subset_plus_one: self.number(members, origin) + 1, output, weight })
    }

    /// Adds what silent steps reach, and keeps the states that can do more than those.
    fn close(&mut self, members: &mut Vec<Member>, origin: Origin) -> Result<(), Failure> {
        let source = self.source;
        let letters = self.effort.letters;
        let silent = |state: u32| {
            source.steps.get(state).iter().filter(move |step| is_silent(step, letters))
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
        let mut links = Lists::default();
        while let Some(&member) = members.get(links.len()) {
            for step in silent(member.state) {
                let output = self.strings.push(member.output, step.pair.output);
                let place = &mut self.places[step.target as usize];
                if *place == NONE {
                    *place = members.len() as u32;
                    members.push(Member { state: step.target, output, weight: NO_PATH });
                } else if members[*place as usize].output != output {
                    return Err(self.two_outputs(origin, step.target));
                }
                links.items.push(Link { weight: step.weight, target: *place });
            }
            links.end_list();
        }
        let mut sums: Vec<f64> = members.iter().map(|member| member.weight).collect();
        path_sums(source.semiring, &links, &mut sums);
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
        self.work += links.items.len();
        Ok(())
    }

    fn number(&mut self, members: &[Member], origin: Origin) -> u32 {
        let scale = self.effort.delta.recip();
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
fn is_silent(step: &Step, letters: Letters) -> bool {
    match letters {
        Letters::Pairs => step.pair == Pair::EPSILON,
        Letters::PairsAndEpsilon => false,
        Letters::Inputs => step.pair.input == 0,
    }
}
