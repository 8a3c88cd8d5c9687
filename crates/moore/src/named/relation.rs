//! Running an acceptor on input words, where its letters may have outputs and weights.

use std::collections::{BTreeMap, VecDeque};

use automata_core::raw::NONE;

use super::arcs;
use crate::format::Document;
use crate::nfa::lists::Lists;

/// The steps that following moves with no input may take, beyond some for each transition. A
/// cycle of them that writes would never end.
const SPARE_STEPS: usize = 20_000;
const STEPS_PER_TRANSITION: usize = 8;

/// A sum in the log semiring is given up once one state has been reached this often.
const MOST_VISITS: usize = 4;

/// The total of some paths, in both semirings that a file may mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Weight {
    pub(super) tropical: f64,
    /// NaN if it is unknown.
    pub(super) log: f64,
}

impl Weight {
    fn then(self, weight: f64) -> Self {
        Self { tropical: self.tropical + weight, log: self.log + weight }
    }

    fn or(self, other: Self) -> Self {
        let log = self.log.min(other.log) - (-(self.log - other.log).abs()).exp().ln_1p();
        Self { tropical: self.tropical.min(other.tropical), log }
    }
}

/// The paths that some input has led to: by state, and then by what they have written.
pub(super) type Paths<'a> = BTreeMap<(u32, Vec<&'a str>), Weight>;

/// What an input word is mapped to.
pub(super) type Image<'a> = BTreeMap<Vec<&'a str>, Weight>;

#[derive(Clone, Copy, Default)]
struct Step<'a> {
    input: &'a str,
    output: &'a str,
    weight: f64,
    target: u32,
}

pub(super) struct Relation<'a> {
    document: &'a Document,
    steps: Lists<Step<'a>>,
    /// Whether paths are told apart by what they write.
    pub(super) writes: bool,
}

impl<'a> Relation<'a> {
    pub(super) fn new(document: &'a Document, writes: bool, zero_is_epsilon: bool) -> Self {
        let name = |name: &'a str| if zero_is_epsilon && name == "0" { "" } else { name };
        let steps = || {
            arcs(document.machine())
                .map(|(source, letter, target)| {
                    let symbol = document
                        .alphabet()
                        .get(letter.map_or(NONE, |letter| letter.get()) as usize);
                    let step = |symbol: &'a crate::format::Symbol| Step {
                        input: name(symbol.input()),
                        output: if writes { name(symbol.output()) } else { "" },
                        weight: symbol.weight().unwrap_or(0.0),
                        target: target.get(),
                    };
                    (
                        source.get(),
                        symbol.map_or(Step { target: target.get(), ..Step::default() }, step),
                    )
                })
                .filter(|(_, step)| step.weight != f64::INFINITY)
        };
        Self { document, steps: Lists::grouped(document.machine().state_count(), steps), writes }
    }

    /// Without arc weights, so that no cycle can go on lowering a total.
    pub(super) fn unweighted(mut self) -> Self {
        self.steps.items.iter_mut().for_each(|step| step.weight = 0.0);
        self
    }

    /// Each transition as (source, input, target).
    pub(super) fn inputs(&self) -> impl Iterator<Item = (u32, &'a str, u32)> {
        (0..).zip(self.steps.iter()).flat_map(|(source, steps)| {
            steps.iter().map(move |step| (source, step.input, step.target))
        })
    }

    /// The letters that some of these paths can read next.
    pub(super) fn next_inputs(&self, paths: &Paths<'a>) -> impl Iterator<Item = &'a str> {
        paths
            .keys()
            .flat_map(|(state, _)| self.steps.get(*state))
            .map(|step| step.input)
            .filter(|input| !input.is_empty())
    }

    /// `None` here and below means that there are too many paths to follow.
    pub(super) fn start(&self) -> Option<Paths<'a>> {
        let initial = self.document.machine().initial_states().into_iter();
        self.close(
            initial
                .map(|state| ((state.get(), Vec::new()), Weight { tropical: 0.0, log: 0.0 }))
                .collect(),
        )
    }

    pub(super) fn read(&self, paths: &Paths<'a>, letter: &str) -> Option<Paths<'a>> {
        let letter = Some(letter).filter(|letter| !letter.is_empty());
        self.close(
            paths.iter().flat_map(|(path, &weight)| self.follow(path, weight, letter)).collect(),
        )
    }

    pub(super) fn run(&self, word: &[impl AsRef<str>]) -> Option<Image<'a>> {
        Some(
            self.image(
                &word
                    .iter()
                    .try_fold(self.start()?, |paths, letter| self.read(&paths, letter.as_ref()))?,
            ),
        )
    }

    pub(super) fn image(&self, paths: &Paths<'a>) -> Image<'a> {
        let mut image = Image::new();
        for ((state, written), weight) in paths {
            let output = self.document.machine().output((*state).into());
            for last in self.document.output_name(output).split(' ').filter(|_| output.get() != 0) {
                let total = weight.then(last.parse().unwrap_or(0.0));
                image
                    .entry(written.clone())
                    .and_modify(|sum| *sum = sum.or(total))
                    .or_insert(total);
            }
        }
        image
    }

    fn follow(
        &self,
        (state, written): &(u32, Vec<&'a str>),
        weight: Weight,
        input: Option<&str>,
    ) -> impl Iterator<Item = ((u32, Vec<&'a str>), Weight)> {
        self.steps.get(*state).iter().filter(move |step| Some(step.input) == input).map(
            move |step| {
                let longer = written
                    .iter()
                    .copied()
                    .chain(Some(step.output).filter(|output| !output.is_empty()));
                ((step.target, longer.collect()), weight.then(step.weight))
            },
        )
    }

    fn close(&self, mut waiting: VecDeque<((u32, Vec<&'a str>), Weight)>) -> Option<Paths<'a>> {
        let mut steps_left = SPARE_STEPS + STEPS_PER_TRANSITION * self.steps.items.len();
        let (mut paths, mut visits) = (Paths::new(), BTreeMap::new());
        let shortest = waiting.iter().map(|((_, written), _)| written.len()).min().unwrap_or(0);
        while let Some((path, mut weight)) = waiting.pop_front() {
            steps_left = steps_left.checked_sub(1 + path.1.len() - shortest)?;
            let count = visits.entry(path.clone()).and_modify(|count| *count += 1).or_insert(1);
            if *count > MOST_VISITS {
                weight.log = f64::NAN;
            }
            let before = paths.get(&path).copied();
            if before.is_none_or(|before| weight.tropical < before.tropical || !before.log.is_nan())
            {
                waiting.extend(self.follow(&path, weight, Some("")));
            }
            paths.insert(path, before.map_or(weight, |before| before.or(weight)));
        }
        Some(paths)
    }
}
