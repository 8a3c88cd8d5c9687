//! One `experiment` command, from options to verdict.

use std::path::Path;

use crate::claims::{Definition, Settings};
use crate::error::require;
use crate::options::{ALL, RunOptions};
use crate::output::{self, report};
use crate::plan::Plan;
use crate::sweep::checkpoint::Checkpoint;
use crate::sweep::{Folder, Sweep, Tally, memory};
use crate::{Error, ExperimentOptions, Outcome, slurm};

/// How a run or a merge ended.
pub(crate) struct Ending {
    pub(crate) outcome: Outcome,
    /// The totals of the last experiment, unless it was stopped or only a shard of it was run.
    pub(crate) totals: Option<Totals>,
}

/// All the work of an experiment, added up.
pub(crate) struct Totals {
    pub(crate) settings: Settings,
    pub(crate) tallies: Vec<Tally>,
}

pub(crate) fn run(options: &ExperimentOptions, default_out: &Path) -> Result<Outcome, Error> {
    let chosen = if options.name == ALL {
        Definition::all()
    } else {
        vec![Definition::named(&options.name)?]
    };
    check_scope(options, &chosen)?;
    let plan = |definition: &&Definition| {
        let mut given = options.parameters.clone();
        // In `all`, the experiments on the paper's own law keep that.
        given
            .common
            .p_final
            .retain(|_| options.name != ALL || !definition.flags.contains(&"--finals"));
        Plan::new(definition.settings(&given)?)
    };
    let plans = chosen.iter().map(plan).collect::<Result<Vec<_>, _>>()?;
    if let Some(shards) = options.slurm {
        let out = options.run.out.as_deref().unwrap_or(default_out);
        return slurm::submit(&plans[0], options, shards, out).map(|()| Outcome::Passed);
    }
    let report = if options.name == ALL { Report::Html } else { Report::None };
    Ok(execute(&plans, &options.run, default_out, report)?.outcome)
}

/// What sums up all the experiments of a run, beside their own files.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Report {
    None,
    Html,
}

pub(crate) fn execute(
    plans: &[Plan],
    options: &RunOptions,
    default_out: &Path,
    report: Report,
) -> Result<Ending, Error> {
    let out = options.out.as_deref().unwrap_or(default_out);
    // Whatever can be refused is refused before any long work.
    let budget = options.memory.unwrap_or_else(memory::available);
    for plan in plans.iter() {
        memory::check(&plan.experiment.points(), budget)?;
    }
    let folder = Folder::lock(out)?;
    let mut checkpoints = Vec::new();
    for plan in plans {
        output::check_writable(&folder, plan.name())?;
        checkpoints.push(Checkpoint::open(
            &folder,
            plan.identity(),
            options.shard,
            &plan.experiment.points(),
            options.restart,
        )?);
    }
    let sweep = Sweep::new(options.threads, budget, options.quiet)?;

    let mut results = Vec::new();
    let mut totals = None;
    for (plan, checkpoint) in plans.iter().zip(&mut checkpoints) {
        let name = plan.name();
        if let Some(signal) = sweep.run(name, plan.experiment.as_ref(), checkpoint)? {
            sweep.say(format_args!(
                "stopped; the same command resumes from {}",
                checkpoint.path.display()
            ));
            return Ok(Ending { outcome: Outcome::Stopped(signal), totals: None });
        }
        if let Some(shard) = options.shard {
            sweep.say(format_args!(
                "shard {shard} is complete in {}; `{}merge` adds the shards up",
                checkpoint.path.display(),
                if plan.settings.is_study() { "" } else { "moore " }
            ));
            return Ok(Ending { outcome: Outcome::Passed, totals: None });
        }
        let origin = plan.origin();
        let tallies = checkpoint.tallies();
        let findings = plan.findings(&tallies)?;
        totals = Some(Totals { settings: plan.settings.clone(), tallies });
        output::publish(&folder, &origin, &findings)?;
        sweep.say(format_args!("wrote {}.csv, .json and .svg", folder.file(name).display()));
        results.push((origin, findings));
    }
    if report == Report::Html {
        folder.save("report.html", report::html(&results)?.as_bytes())?;
        sweep.say(format_args!("wrote {}", folder.file("report.html").display()));
    }
    // The results now hold all that the checkpoints did.
    checkpoints.into_iter().try_for_each(Checkpoint::remove)?;
    let outcome = output::outcome(results.iter().map(|(_, findings)| findings));
    Ok(Ending { outcome, totals })
}

/// Refuses options that the experiments would ignore.
fn check_scope(options: &ExperimentOptions, chosen: &[&Definition]) -> Result<(), Error> {
    let name = &options.name;
    let given = &options.parameters;
    if let Some(extra) = given.more_files.first()
        && given.file.is_empty()
    {
        return Err(Error::new(format_args!(
            "unexpected argument {extra:?}; a list has commas and no spaces"
        )));
    }
    for flag in given.special() {
        let owners: Vec<&str> = Definition::all()
            .iter()
            .filter(|owner| owner.flags.contains(&flag))
            .map(|owner| owner.name)
            .collect();
        // A list of values can go to its one experiment in `all`. A mode would change what `all` is.
        let is_taken = owners.contains(&name.as_str()) || (name == ALL && flag == "--p-final");
        require!(
            is_taken,
            "options such as {flag} belong to `{}`, not `{name}`",
            owners.join("` and `")
        );
    }
    require!(
        name != ALL || (given.common.sizes.is_empty() && given.common.letters.is_empty()),
        "`all` takes neither --sizes nor --letters: each experiment needs its own"
    );
    require!(
        given.common.samples.is_none() || !chosen.iter().all(|definition| definition.is_exhaustive),
        "--samples does not apply: this run visits every case"
    );
    if options.run.shard.is_none() && options.slurm.is_none() {
        return Ok(());
    }
    for definition in chosen {
        let Some(reason) = definition.unshardable else { continue };
        require!(
            name != ALL,
            "`all` cannot be sharded, since it includes `{}`; shard each other experiment by name",
            definition.name
        );
        return Err(Error::new(format_args!("`{name}` cannot be sharded: {reason}")));
    }
    Ok(())
}
