//! The lemmas of the proof, checked on every set F_ℓ(p, q, p′, q′) of random small structures.

use automata_core::{Automaton, StateId, TransitionStructure};
use moore::Minimizer;

use super::checks;
use super::definition::{Definition, Experiment};
use super::population::Population;
use super::settings::{Defaults, Settings};
use crate::Error;
use crate::error::require;
use crate::files;
use crate::lemma::{Pair, Separations, SetFamily};
use crate::output::{Attachment, Axis, Chart, Findings, Meaning, Row, Series, graph_svg};
use crate::sweep::{Point, Tally, Work, Worker};

const DEFAULTS: Defaults<'_> =
    Defaults { letters: &[2], sizes: &[3, 4, 5, 6, 7, 8, 9], samples: Some(500) };

inventory::submit!(Definition::new(
    40,
    "lemmas",
    "The sets, graphs and forests of the proof",
    DEFAULTS,
    |settings| Ok(Box::new(Lemmas::new(settings)?))
));

/// The tally's sums.
#[derive(Clone, Copy)]
enum Sum {
    Families,
    BadForests,
    Oversized,
    /// Families of exactly 2^(n − ℓ − 1) sets. None has more, since p′ and q′ must differ too.
    HalfBound,
    /// Automata whose count by the definition differs from the engine's.
    Miscounted,
}

/// From this key on, each length ℓ has two sums: its families, and their sizes.
fn length_key(length: usize) -> u32 {
    8 + 2 * length as u32
}

struct Lemmas {
    seed: u64,
    samples: u64,
    populations: Vec<Population>,
}

impl Lemmas {
    fn new(settings: &Settings) -> Result<Self, Error> {
        let most = Separations::MAX_STATES;
        require!(
            settings.sizes.iter().all(|&states| states <= most),
            "`lemmas` takes at most {most} states"
        );
        require!(
            settings.letters.iter().all(|&letters| letters <= 26),
            "`lemmas` takes at most 26 letters"
        );
        Ok(Self {
            seed: settings.seed,
            samples: settings.samples.unwrap_or(1),
            populations: Population::all(settings)?,
        })
    }

    /// Of the last population's first few structures, the family with the longest word.
    fn example(&self) -> Result<Option<(TransitionStructure, SetFamily)>, Error> {
        let mut draw = self.populations[self.populations.len() - 1].sampler(self.seed)?;
        let mut best: Option<(TransitionStructure, SetFamily)> = None;
        for index in 0..self.samples.min(3) {
            let structure = draw(index).structure().clone();
            for family in all_families(&structure, &Separations::new(&structure)?) {
                if best.as_ref().is_none_or(|(_, best)| family.word().len() > best.word().len()) {
                    best = Some((structure.clone(), family));
                }
            }
        }
        Ok(best)
    }
}

fn all_families(
    structure: &TransitionStructure,
    separations: &Separations,
) -> impl Iterator<Item = SetFamily> {
    let pairs = structure.states().flat_map(|p| structure.states().map(move |q| [p, q]));
    pairs.flat_map(move |pair| {
        (1..structure.state_count()).flat_map(move |length| separations.families(length, pair))
    })
}

impl Work for Lemmas {
    fn points(&self) -> Vec<Point> {
        let point = |&Population { states, .. }: &Population| {
            let bytes = (states as u64).pow(2) << states;
            Point { states, units: self.samples, cost: 10_000.0 + 200.0 * bytes as f64, bytes }
        };
        self.populations.iter().map(point).collect()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let mut draw = self.populations[point].sampler(self.seed)?;
        let mut minimizer = Minimizer::new();
        Ok(Box::new(move |index, tally| {
            let structure = draw(index).structure().clone();
            let separations = Separations::new(&structure)?;
            for (set, iterations) in separations.iterations() {
                let rounds = minimizer.rounds(&Automaton::acceptor(
                    structure.clone(),
                    structure.states().map(|q| set.contains(q)).collect(),
                )?);
                tally.count(iterations, rounds.is_minimal());
                tally.add_to(Sum::Miscounted as u32, (rounds.iterations() != iterations).into());
            }
            for family in all_families(&structure, &separations) {
                let size = family.sets().len();
                let bound = family.size_bound();
                let bad_forest = !family.forest_is_acyclic_subgraph();
                for (sum, found) in [
                    (Sum::Families, true),
                    (Sum::BadForests, bad_forest),
                    (Sum::Oversized, size > bound),
                    (Sum::HalfBound, 2 * size == bound),
                ] {
                    tally.add_to(sum as u32, found.into());
                }
                for power in 0..2 {
                    tally
                        .add_to(length_key(family.word().len()) + power, (size as u128).pow(power));
                }
            }
            Ok(())
        }))
    }
}

impl Experiment for Lemmas {
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        let results = || self.populations.iter().zip(tallies);
        let row = |(population, tally): (&Population, &Tally)| {
            let sums = [
                ("families", Sum::Families),
                ("bad_forests", Sum::BadForests),
                ("over_bound", Sum::Oversized),
                ("at_half_bound", Sum::HalfBound),
            ];
            let row =
                Row::sized(population.letters, population.states).with("structures", self.samples);
            sums.into_iter()
                .fold(row, |row, (column, sum)| row.with(column, tally.sum(sum as u32)))
                .with("max_iterations", tally.iterations.max())
        };
        let total = |sum: Sum| tallies.iter().map(|tally| tally.sum(sum as u32)).sum::<u128>();
        let families = total(Sum::Families);
        let lemma = |statement: &str, sum: Sum| {
            checks::none_wrong(
                statement,
                total(sum),
                families,
                format!(
                    "It fails for {} of {families} sets F_ℓ(p, q, p′, q′) that are not empty.",
                    total(sum)
                ),
            )
        };
        let miscounted = total(Sum::Miscounted);
        let automata = tallies.iter().map(|tally| tally.iterations.total()).sum::<u64>();
        let mut findings = Findings {
            title: "the sets, graphs and forests of the proof",
            finding: format!(
                "Of the {families} sets F_ℓ that the proof builds on these small structures, {} \
                 break one of its lemmas, and {} reach half of the size that it allows.",
                total(Sum::BadForests).max(total(Sum::Oversized)),
                total(Sum::HalfBound)
            ),
            table: results().map(row).collect(),
            charts: vec![sizes_chart(
                self.populations[tallies.len() - 1].states,
                &tallies[tallies.len() - 1],
            )],
            claims: vec![
                lemma(
                    "The least word gives an acyclic subgraph of the dependency graph, with ℓ \
                     edges.",
                    Sum::BadForests,
                ),
                lemma("F_ℓ(p, q, p′, q′) holds at most 2^(n − ℓ) final sets.", Sum::Oversized),
                checks::below_states(
                    results()
                        .map(|(population, tally)| (population.states, tally.iterations.max())),
                ),
                checks::none_wrong(
                    "M is 1 more than the last round that separates two states.",
                    miscounted,
                    automata.into(),
                    format!("The engine differs on {miscounted} of {automata} automata."),
                ),
            ],
            ..Findings::default()
        };
        if let Some((structure, family)) = self.example()? {
            illustrate(structure, &family, &mut findings)?;
        }
        Ok(findings)
    }
}

fn sizes_chart(states: usize, tally: &Tally) -> Chart {
    let lengths = (1..states).filter(|&length| tally.sum(length_key(length)) > 0);
    let mean = |key: u32| tally.sum(key + 1) as f64 / tally.sum(key) as f64;
    Chart {
        title: format!("Sizes of the sets F_ℓ, n = {states}"),
        x: Axis::linear("length ℓ"),
        y: Axis::log("final sets"),
        series: vec![
            Series::exact(
                "mean over all the sets that were built",
                lengths.clone().map(|length| (length as f64, mean(length_key(length)))),
            ),
            Series::predicted(
                Meaning::ProofBound,
                "proved bound, 2^(n − ℓ)",
                lengths.map(|length| (length as f64, ((states - length) as f64).exp2())),
            ),
        ],
    }
}

/// Draws the structure with the word's two paths in bold, and the forest inside the dependency graph.
fn illustrate(
    structure: TransitionStructure,
    family: &SetFamily,
    findings: &mut Findings,
) -> Result<(), Error> {
    let states = structure.state_count();
    let path = family
        .forest()
        .iter()
        .zip(family.word())
        .flat_map(|(pair, &letter)| pair.map(|state| (state, letter)));
    let set = family.sets()[0];
    let finals = structure.states().map(|state| set.contains(state)).collect();
    let automaton = Automaton::acceptor(structure, finals)?;
    let edges =
        |pairs: &[Pair]| pairs.iter().map(|pair| pair.map(StateId::index)).collect::<Vec<_>>();
    let title = "The forest (bold) in the dependency graph (dashed)";
    let picture = |key: &str, text, caption: &str| Attachment {
        key: key.to_owned(),
        text,
        caption: Some(caption.to_owned()),
    };
    findings.files = vec![
        picture(
            "structure.svg",
            files::drawing(&automaton, &path.collect::<Vec<_>>())?,
            "The least word takes the two states along the bold paths.",
        ),
        picture(
            "forest.svg",
            graph_svg(title, states, &edges(family.forest()), &edges(&family.dependency_graph()))?,
            "Each strict prefix of that word adds one edge to the forest.",
        ),
    ];
    let [p, q] = family.forest()[0];
    let [p_end, q_end] = family.end();
    let length = family.word().len();
    // The drawing numbers the letters from 1.
    let word: Vec<String> =
        family.word().iter().map(|letter| (letter.index() + 1).to_string()).collect();
    findings.notes.push(format!(
        "The example is F_{length}({p}, {q}, {p_end}, {q_end}), which holds {} final sets where \
         the bound allows {}. Its least word is {}. lemmas-structure.svg shows one of the sets, \
         and the word's paths from {p} and {q} in bold; lemmas-forest.svg has one edge for each \
         strict prefix.",
        family.sets().len(),
        family.size_bound(),
        word.join(" ")
    ));
    Ok(())
}
