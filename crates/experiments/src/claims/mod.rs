//! The experiments: one file for each part of the paper.

mod bernoulli;
mod bound;
mod census;
mod checks;
mod fig1;
mod fig2;
mod lemmas;
mod loglog;
pub(crate) mod population;
mod sampled;
mod search;
mod unary;

use crate::Error;
use crate::options::Name;
use crate::output::Findings;
use crate::settings::Settings;
use crate::sweep::{Point, Tally};

/// Does one unit of a point, given its number, and adds the result to a tally.
pub(crate) type Worker<'a> = Box<dyn FnMut(u64, &mut Tally) -> Result<(), Error> + 'a>;

pub(crate) trait Experiment: Sync {
    fn points(&self) -> Vec<Point>;

    /// One thread's worker for a point. It owns the thread's scratch space.
    fn worker(&self, point: usize) -> Result<Worker<'_>, Error>;

    /// What the points' complete tallies show.
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error>;
}

/// Checks the settings, and does no long work.
pub(crate) fn experiment(settings: &Settings) -> Result<Box<dyn Experiment>, Error> {
    Ok(match settings.experiment {
        Name::Fig1 => Box::new(fig1::Timing::new(settings)?),
        Name::Fig2 => Box::new(fig2::complete(settings)?),
        Name::Incomplete => Box::new(fig2::incomplete(settings)?),
        Name::Bound => Box::new(bound::Bound::new(settings)?),
        Name::Lemmas => Box::new(lemmas::Lemmas::new(settings)?),
        Name::Unary => Box::new(unary::new(settings)?),
        Name::Bernoulli => Box::new(bernoulli::new(settings)?),
        Name::Loglog => Box::new(loglog::new(settings)?),
        Name::Census => Box::new(census::Census::new(settings)?),
        Name::All => return Err(Error::new("`all` is not one experiment")),
    })
}
