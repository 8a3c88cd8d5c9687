//! The options that results depend on. Each experiment says which of the special ones it takes.

use std::path::PathBuf;

use automata_gen::Family;

use crate::number::parse_count;

const SPECIAL: &str = "Options of single experiments";

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct Parameters {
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

    /// Probabilities that a state is final (bernoulli)
    #[arg(long, value_name = "P,...", value_delimiter = ',', help_heading = SPECIAL)]
    pub(crate) p_final: Vec<f64>,
    /// Visit all 2^n final sets, for n up to 40 (bound); visit every structure, however long it takes (worst)
    #[arg(long, help_heading = SPECIAL)]
    pub(crate) exact: bool,
    /// uniform, cycle, chain, cerny or shift (bound) [default: uniform]
    #[arg(long, value_name = "NAME", help_heading = SPECIAL)]
    pub(crate) family: Option<Family>,
    /// Take the structure from an automaton file (bound)
    #[arg(long, value_name = "FILE", conflicts_with_all = ["family", "sizes", "letters"], help_heading = SPECIAL)]
    pub(crate) file: Option<PathBuf>,
    /// Uniform structures, or climbs, for each size (bound, worst)
    #[arg(long, value_name = "N", value_parser = parse_count::<u64>, help_heading = SPECIAL)]
    pub(crate) structures: Option<u64>,
    /// Climb towards the structure with the largest exact mean (bound, worst)
    #[arg(long, help_heading = SPECIAL)]
    pub(crate) search: bool,
}

impl Parameters {
    /// The special options that were given.
    pub(crate) fn special(&self) -> impl Iterator<Item = &'static str> {
        let all = [
            ("--p-final", !self.p_final.is_empty()),
            ("--exact", self.exact),
            ("--family", self.family.is_some()),
            ("--file", self.file.is_some()),
            ("--structures", self.structures.is_some()),
            ("--search", self.search),
        ];
        all.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag))
    }
}
