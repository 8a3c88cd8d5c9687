//! Everything that an experiment's results depend on, with the defaults filled in.

use std::path::Path;

use automata_core::format::{self, Machine, ReadOptions};
use automata_core::{Automaton, TransitionStructure};
use automata_gen::Family;
use serde::{Deserialize, Serialize};

use crate::error::require;
use crate::options::Name;
use crate::{Error, ExperimentOptions};

/// Checkpoints and results store these as JSON, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub(crate) experiment: Name,
    pub(crate) seed: u64,
    pub(crate) letters: Vec<usize>,
    pub(crate) sizes: Vec<usize>,
    /// Absent where nothing is sampled, and where `loglog` chooses for each size.
    pub(crate) samples: Option<u64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) p_final: Vec<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) bound: Option<BoundSettings>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BoundSettings {
    pub(crate) source: Source,
    pub(crate) structures: u64,
    pub(crate) exact: bool,
    pub(crate) search: bool,
}

/// Where `bound` gets its structures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Source {
    Family(String),
    /// A file's structure itself, so that a run depends on its contents and not on its name.
    Table(Vec<u32>),
}

/// More samples than this could not be counted in 64 bits, nor drawn in a lifetime.
const MAX_SAMPLES: u64 = 1 << 50;
const MAX_STRUCTURES: u64 = 10_000;
const PAPER_SAMPLES: u64 = 20_000;

fn or<T: Clone + PartialOrd>(given: &[T], default: &[T]) -> Vec<T> {
    let mut values = if given.is_empty() { default } else { given }.to_vec();
    values.sort_by(|x, y| x.partial_cmp(y).unwrap_or(std::cmp::Ordering::Equal));
    values.dedup();
    values
}

impl Settings {
    /// The settings of one experiment, which may be a part of `all`.
    pub(crate) fn new(name: Name, options: &ExperimentOptions) -> Result<Self, Error> {
        check_scope(options)?;
        let staircase: Vec<usize> = (1..6)
            .flat_map(|e| [10, 20, 30, 50].map(|m| m * 10usize.pow(e) / 10))
            .chain([1_000_000])
            .collect();
        let (sizes, samples): (&[usize], _) = match name {
            Name::Fig1 => (&[10, 20, 50, 100, 200, 500, 1000, 2000], Some(PAPER_SAMPLES)),
            Name::Fig2 | Name::All => (
                &[10, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000, 2000, 3000, 5000],
                Some(PAPER_SAMPLES),
            ),
            Name::Bound if options.search => (&[6, 8, 10, 12, 14, 16], Some(3000)),
            Name::Bound if options.exact => (&[5, 9, 12, 16, 20, 24], None),
            Name::Bound => (&[8, 16, 32, 64, 128, 256, 512, 1024], Some(PAPER_SAMPLES)),
            Name::Lemmas => (&[3, 4, 5, 6, 7, 8, 9], Some(500)),
            Name::Unary => (&[16, 64, 256, 1024, 4096, 16384], Some(PAPER_SAMPLES)),
            Name::Bernoulli => (&[10, 100, 1000], Some(PAPER_SAMPLES)),
            Name::Incomplete => {
                (&[10, 20, 50, 100, 200, 500, 1000, 2000, 5000], Some(PAPER_SAMPLES))
            }
            Name::Loglog => (&staircase, None),
            Name::Census => (&[1, 2, 3, 4, 5, 6], None),
        };
        let family = options.family.unwrap_or(Family::Uniform);
        let letters: &[usize] = match name {
            Name::Unary => &[1],
            Name::Loglog => &[2, 3, 5],
            _ => &[family.default_letters()],
        };
        let mut settings = Self {
            experiment: name,
            seed: options.seed,
            letters: or(&options.letters, letters),
            sizes: or(&options.sizes, sizes),
            samples: options.samples.or(samples).filter(|_| name != Name::Census),
            p_final: if name == Name::Bernoulli {
                or(&options.p_final, &[0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9])
            } else {
                Vec::new()
            },
            bound: None,
        };
        if name == Name::Bound {
            let mut source = Source::Family(family.to_string());
            if let Some(path) = &options.file {
                let structure = read_structure(path).map_err(Error::at(path))?;
                (settings.letters, settings.sizes) =
                    (vec![structure.letter_count()], vec![structure.state_count()]);
                source = Source::Table(structure.transitions().map(|t| t.target.get()).collect());
            }
            let several = options.search || (family == Family::Uniform && options.file.is_none());
            require!(
                several || options.structures.is_none(),
                "--structures needs --search or the uniform family: here a size has one structure"
            );
            let structures = if several { options.structures.unwrap_or(8) } else { 1 };
            settings.bound = Some(BoundSettings {
                source,
                structures,
                exact: options.exact || options.search,
                search: options.search,
            });
        }
        Ok(settings)
    }

    /// Every (letters, states), by letters and then by states.
    pub(crate) fn grid(&self) -> impl Iterator<Item = (usize, usize)> {
        self.letters
            .iter()
            .flat_map(|&letters| self.sizes.iter().map(move |&states| (letters, states)))
    }

    /// The arguments after `moore` that give these settings. `file` is where a table came from.
    pub(crate) fn arguments(&self, file: &str) -> Vec<String> {
        fn list(values: &[impl ToString]) -> Option<String> {
            (!values.is_empty())
                .then(|| values.iter().map(ToString::to_string).collect::<Vec<_>>().join(","))
        }
        let bound = self.bound.as_ref();
        let family = bound.and_then(|bound| {
            if let Source::Family(name) = &bound.source { Some(name.clone()) } else { None }
        });
        let from_file = bound.is_some() && family.is_none();
        let several =
            bound.filter(|bound| bound.search || family == Some(Family::Uniform.to_string()));
        let values = [
            ("--letters", list(&self.letters).filter(|_| !from_file)),
            ("--sizes", list(&self.sizes).filter(|_| !from_file)),
            ("--samples", list(self.samples.as_slice())),
            ("--p-final", list(&self.p_final)),
            ("--structures", several.map(|bound| bound.structures.to_string())),
            ("--family", family),
            ("--file", from_file.then(|| file.to_owned())),
            ("--seed", Some(self.seed.to_string())),
        ];
        let mode = bound
            .filter(|bound| bound.exact)
            .map(|bound| if bound.search { "--search" } else { "--exact" });
        let mut arguments = vec!["experiment".to_owned(), self.experiment.to_string()];
        arguments.extend(mode.map(String::from));
        arguments.extend(
            values
                .into_iter()
                .filter_map(|(flag, value)| Some([flag.to_owned(), value?]))
                .flatten(),
        );
        arguments
    }

    /// The command that reproduces the results.
    pub(crate) fn command(&self) -> String {
        format!("moore {}", self.arguments("FILE").join(" "))
    }
}

/// Refuses options that the experiment would ignore.
fn check_scope(options: &ExperimentOptions) -> Result<(), Error> {
    let name = options.name;
    let of_bound = options.exact
        || options.search
        || options.family.is_some()
        || options.file.is_some()
        || options.structures.is_some();
    require!(
        !of_bound || name == Name::Bound,
        "--exact, --search, --family, --file and --structures belong to `bound`, not `{name}`"
    );
    require!(
        options.p_final.is_empty() || matches!(name, Name::Bernoulli | Name::All),
        "--p-final belongs to `bernoulli`, not `{name}`"
    );
    require!(
        name != Name::All || (options.sizes.is_empty() && options.letters.is_empty()),
        "`all` takes neither --sizes nor --letters: each experiment needs its own"
    );
    let exhaustive = name == Name::Census || (options.exact && !options.search);
    require!(
        !exhaustive || options.samples.is_none(),
        "--samples does not apply: this run visits every case"
    );
    require!(
        options.samples.unwrap_or(0) <= MAX_SAMPLES,
        "--samples is past the limit of {MAX_SAMPLES}"
    );
    require!(
        options.structures.unwrap_or(0) <= MAX_STRUCTURES,
        "--structures is past the limit of {MAX_STRUCTURES}"
    );
    let is_split = options.shard.is_some() || options.slurm.is_some();
    require!(
        !is_split || name != Name::Fig1,
        "`fig1` cannot be sharded: times from different machines do not add up"
    );
    require!(
        !is_split || name != Name::All,
        "`all` cannot be sharded, since it includes `fig1`; shard each other experiment by name"
    );
    Ok(())
}

/// The accessible part of a file's automaton, completed with a sink if it is partial.
fn read_structure(path: &Path) -> Result<TransitionStructure, Error> {
    let contents =
        format::read(&std::fs::read(path).map_err(Error::new)?, &ReadOptions::default())?;
    let [document] = &contents.documents[..] else {
        return Err(Error::new("expected one automaton, found several"));
    };
    let Machine::Deterministic(automaton) = document.machine() else {
        return Err(Error::new(
            "the automaton is not deterministic; `moore minimize` makes one that is",
        ));
    };
    let structure = automaton.structure().accessible();
    let finals = vec![false; structure.state_count()];
    Ok(Automaton::acceptor(structure, finals)?.completed()?.structure().accessible())
}
