//! The options that results depend on. Each experiment says which of the special ones it takes.

use std::path::{Path, PathBuf};

use automata_gen::Family;

use crate::number::parse_count;

const LAWS: &str = "The law of the final set";
const SPECIAL: &str = "Options of single experiments";

/// The options that a study takes too.
#[derive(Clone, Debug, clap::Args)]
pub(crate) struct Common {
    /// Numbers of states, such as 10,100,1e6
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = parse_count::<usize>)]
    pub(crate) sizes: Vec<usize>,
    /// Numbers of letters
    #[arg(long, value_name = "K,...", value_delimiter = ',', value_parser = parse_count::<usize>)]
    pub(crate) letters: Vec<usize>,
    /// Automata for each size; in `bound` and `worst`, final sets for each structure, or steps of each climb
    #[arg(long, value_name = "N", value_parser = parse_count::<u64>)]
    pub(crate) samples: Option<u64>,
    /// The seed of all random streams
    #[arg(long, value_name = "S", default_value_t = 2009)]
    pub(crate) seed: u64,

    /// Probabilities that a state is final (bernoulli, bound, worst, rare-finals)
    #[arg(long, value_name = "P,...", value_delimiter = ',', help_heading = LAWS)]
    pub(crate) p_final: Vec<f64>,
    /// Exact numbers of final states (bound, worst)
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = parse_count::<usize>)]
    #[arg(help_heading = LAWS)]
    pub(crate) finals: Vec<usize>,
}

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct Parameters {
    #[command(flatten)]
    pub(crate) common: Common,
    /// Visit all 2^n final sets, for n up to 40 (bound); visit every structure, however long it takes (worst)
    #[arg(long, help_heading = SPECIAL)]
    pub(crate) exact: bool,
    /// uniform, cycle, chain, cerny, shift or comb (bound) [default: uniform]
    #[arg(long, value_name = "NAME", help_heading = SPECIAL)]
    pub(crate) family: Option<Family>,
    /// Take the structures from automaton files, or from a folder of them (bound)
    #[arg(long, value_name = "FILE", conflicts_with_all = ["family", "sizes", "letters"])]
    #[arg(help_heading = SPECIAL)]
    pub(crate) file: Vec<PathBuf>,
    /// The files after the first. If `--file` itself took several, it would take the experiment's name too.
    #[arg(hide = true)]
    pub(crate) more_files: Vec<PathBuf>,
    /// Uniform structures, or climbs, for each size (bound, worst)
    #[arg(long, value_name = "N", value_parser = parse_count::<u64>, help_heading = SPECIAL)]
    pub(crate) structures: Option<u64>,
    /// Climb towards the structure with the largest exact mean (bound, worst)
    #[arg(long, help_heading = SPECIAL)]
    pub(crate) search: bool,
}

impl Parameters {
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.file.iter().chain(&self.more_files).map(PathBuf::as_path)
    }
    /// The special options that were given.
    pub(crate) fn special(&self) -> impl Iterator<Item = &'static str> {
        let all = [
            ("--p-final", !self.common.p_final.is_empty()),
            ("--finals", !self.common.finals.is_empty()),
            ("--exact", self.exact),
            ("--family", self.family.is_some()),
            ("--file", !self.file.is_empty()),
            ("--structures", self.structures.is_some()),
            ("--search", self.search),
        ];
        all.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag))
    }
}
