//! The regression check: of our own code, of someone else's counts, or of two folders of results.
//!
//! Each of the three makes a list of checks. The report then gives the whole list one rate of false
//! alarms.

mod baseline;
mod counts;
mod exact;
mod report;
mod sampled;
mod sampler;
mod sheet;

use std::path::PathBuf;

use self::report::{Check, Report};
use crate::error::require;
use crate::{Error, Outcome, output};

const SEED: u64 = 1956;
const FALSE_ALARMS: f64 = 0.001;

/// The options of `regress`.
#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "\
Examples:
  moore regress
  moore regress --counts my-counts.csv
  moore regress --baseline committed-results fresh-results

The exit status is 0 if all holds, 1 if something moved, and 2 if nothing could be compared.")]
pub struct RegressOptions {
    /// Check another program's counts: a CSV file with a row of states,letters,iterations for each uniform automaton
    #[arg(long, value_name = "FILE", conflicts_with = "baseline")]
    counts: Option<PathBuf>,
    /// Compare two folders of results, row by row
    #[arg(long, num_args = 2, value_names = ["OLD", "NEW"], action = clap::ArgAction::Set)]
    baseline: Vec<PathBuf>,
    /// The seed of all random streams [default: 1956]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// The chance that a whole run of right code fails
    #[arg(long, value_name = "RATE", default_value_t = FALSE_ALARMS)]
    false_alarms: f64,
    /// Write the report as JSON
    #[arg(long)]
    json: bool,
}

impl RegressOptions {
    /// Whether it compares files, and draws nothing.
    pub(crate) fn only_reads(&self) -> bool {
        self.counts.is_some() || !self.baseline.is_empty()
    }
}

/// Compares the samplers, the tuned Moore and the all-final-sets kernel with exact laws, with the
/// textbook algorithm and with reference values, and prints what moved and by how much.
///
/// # Errors
/// If a reference row cannot be run.
pub fn regress() -> Result<Outcome, Error> {
    run(&RegressOptions {
        counts: None,
        baseline: Vec::new(),
        seed: None,
        false_alarms: FALSE_ALARMS,
        json: false,
    })
}

pub(crate) fn run(options: &RegressOptions) -> Result<Outcome, Error> {
    let rate = options.false_alarms;
    require!(
        0.0 < rate && rate < 1.0,
        "--false-alarms must lie between 0 and 1, and {rate} does not"
    );
    let mut report = Report::new(rate);
    match (&options.counts, &options.baseline[..]) {
        (Some(path), _) => counts::check(path, &mut report)?,
        (None, [old, new]) => baseline::compare(old, new, &mut report)?,
        _ => report.checks = own_checks(options.seed.unwrap_or(SEED))?,
    }
    if options.seed.is_some() && options.only_reads() {
        report.notes.push("--seed has no effect here, since nothing is drawn".to_owned());
    }
    output::print(&if options.json { report.json() } else { report.text() });
    require!(report.compares_anything(), "nothing could be compared");
    Ok(if report.has_moved() { Outcome::Failed } else { Outcome::Passed })
}

fn own_checks(seed: u64) -> Result<Vec<Check>, Error> {
    let mut checks = exact::checks()?;
    checks.extend(sampler::checks(seed)?);
    checks.extend(sampled::checks(seed)?);
    Ok(checks)
}
