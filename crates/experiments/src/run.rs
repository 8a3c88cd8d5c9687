//! One `experiment` command, from options to verdict.

use std::path::Path;

use clap::ValueEnum;

use crate::options::Name;
use crate::output::{self, report};
use crate::settings::Settings;
use crate::sweep::checkpoint::Checkpoint;
use crate::sweep::{Folder, Sweep, memory};
use crate::{Error, ExperimentOptions, Outcome, claims, slurm};

pub(crate) fn run(options: &ExperimentOptions, out: &Path) -> Result<Outcome, Error> {
    let names = Name::value_variants()
        .iter()
        .filter(|&&name| name != Name::All && (name == options.name || options.name == Name::All));
    let all_settings =
        names.map(|&name| Settings::new(name, options)).collect::<Result<Vec<_>, _>>()?;
    let experiments = all_settings.iter().map(claims::experiment).collect::<Result<Vec<_>, _>>()?;
    if let Some(shards) = options.slurm {
        return slurm::submit(&all_settings[0], options, shards, out).map(|()| Outcome::Passed);
    }

    // Whatever can be refused is refused before any long work.
    let budget = options.memory.unwrap_or_else(memory::available);
    experiments.iter().try_for_each(|experiment| memory::check(&experiment.points(), budget))?;
    let folder = Folder::lock(out)?;
    let mut checkpoints = Vec::new();
    for (settings, experiment) in all_settings.iter().zip(&experiments) {
        output::check_writable(&folder, settings.experiment)?;
        checkpoints.push(Checkpoint::open(
            &folder,
            settings,
            options.shard,
            &experiment.points(),
            options.restart,
        )?);
    }
    let sweep = Sweep::new(options.threads, budget, options.quiet)?;

    let mut results = Vec::new();
    for (experiment, checkpoint) in experiments.iter().zip(&mut checkpoints) {
        if let Some(signal) = sweep.run(experiment.as_ref(), checkpoint)? {
            sweep.say(format_args!(
                "stopped; the same command resumes from {}",
                checkpoint.path.display()
            ));
            return Ok(Outcome::Stopped(signal));
        }
        if let Some(shard) = options.shard {
            sweep.say(format_args!(
                "shard {shard} is complete in {}; `moore merge` adds the shards up",
                checkpoint.path.display()
            ));
            return Ok(Outcome::Passed);
        }
        let findings = experiment.findings(&checkpoint.tallies())?;
        output::publish(&folder, &checkpoint.settings, &findings)?;
        sweep.say(format_args!(
            "wrote {}.csv, .json and .svg",
            folder.file(&checkpoint.settings.experiment.to_string()).display()
        ));
        results.push((checkpoint.settings.clone(), findings));
    }
    if options.name == Name::All {
        folder.save("report.html", report::html(&results)?.as_bytes())?;
        sweep.say(format_args!("wrote {}", folder.file("report.html").display()));
    }
    // The results now hold all that the checkpoints did.
    checkpoints.into_iter().try_for_each(Checkpoint::remove)?;
    Ok(output::outcome(results.iter().map(|(_, findings)| findings)))
}
