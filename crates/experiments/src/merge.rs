//! Adding up the shards of one run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::claims::Settings;
use crate::error::require;
use crate::plan::{self, Plan};
use crate::run::{Ending, Totals};
use crate::sorting;
use crate::sweep::checkpoint::Checkpoint;
use crate::sweep::{Folder, Tally};
use crate::{Error, MergeOptions, output};

/// Where shards are looked for below a folder.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    /// In its `shard-*` folders, as `--slurm` makes them.
    Near,
    Everywhere,
}

/// Makes the experiment that some stored settings name.
type Restore<'a> = &'a dyn Fn(Settings) -> Result<Plan, Error>;

pub(crate) fn merge(
    options: &MergeOptions,
    default_out: &Path,
    restore: Restore<'_>,
) -> Result<Ending, Error> {
    let out = options.out.as_deref().unwrap_or(default_out);
    // A whole run nearby is not spoilt by the copies and the other runs that lie deeper.
    let (plan, totals) = add_up(options, Scope::Near, restore)
        .or_else(|_| add_up(options, Scope::Everywhere, restore))?;
    let findings = plan.findings(&totals)?;
    output::publish(&Folder::lock(out)?, &plan.origin(), &findings)?;
    Ok(Ending {
        outcome: output::outcome([&findings].into_iter()),
        totals: Some(Totals { settings: plan.settings, tallies: totals }),
    })
}

fn run_id(shard: &Checkpoint) -> String {
    plan::run_id(&shard.settings, shard.shard().count)
}

fn add_up(
    options: &MergeOptions,
    scope: Scope,
    restore: Restore<'_>,
) -> Result<(Plan, Vec<Tally>), Error> {
    let (shards, mut problems) = read_shards(&options.folders, scope);
    let model = match choose_run(&shards, options.run.as_deref()) {
        Ok(model) => model,
        Err(reasons) => return Err(Error::new([problems, reasons].concat().join("\n"))),
    };
    let plan = plan::parse(&model.settings).and_then(restore).map_err(Error::at(&model.path))?;
    let points = plan.experiment.points();
    let older_points = &points[..points.len() - plan.experiment.added_points()];
    let is_older = |shard: &Checkpoint| shard.point_count() == older_points.len();
    let count = model.shard().count;

    let mut found = BTreeMap::new();
    let mut foreign = Vec::new();
    for shard in &shards {
        let points = if is_older(shard) { older_points } else { &points };
        let part = shard.shard();
        let name = format!("{}: shard {part}", shard.path.display());
        if shard.settings != model.settings || part.count != count {
            foreign.push(foreign_shard(shard, count, &plan));
        } else if let Some(first) = found.insert(part.index, shard) {
            problems.push(format!("{name} is repeated; it is also in {}", first.path.display()));
        } else if !shard.fits(points) || !shard.is_complete(points) {
            problems.push(format!("{name} is unfinished; run its command again to resume it"));
        }
    }
    let absent = (0..count).filter(|index| !found.contains_key(index));
    let missing: Vec<String> = absent.map(|index| format!("{index}/{count}")).collect();
    // Beside a run that is named and whole, other runs do no harm.
    if options.run.is_none() || !missing.is_empty() {
        problems.extend(foreign);
    }
    match &missing[..] {
        [] => {}
        [only] => problems.push(format!("shard {only} is missing")),
        _ => problems.push(format!("shards {} are missing", missing.join(", "))),
    }
    require!(problems.is_empty(), "{}", problems.join("\n"));

    let mut totals = vec![Tally::default(); points.len()];
    for shard in found.values() {
        for (total, tally) in totals.iter_mut().zip(shard.tallies()) {
            total.add(tally);
        }
    }
    // Points that only some shards have would be samples of the wrong size.
    if found.values().any(|shard| is_older(shard)) {
        totals[older_points.len()..].fill(Tally::default());
    }
    Ok((plan, totals))
}

/// A shard of the run that is `wanted`, or else of the one that most shards belong to. Or why there is none.
fn choose_run<'a>(
    shards: &'a [Checkpoint],
    wanted: Option<&str>,
) -> Result<&'a Checkpoint, Vec<String>> {
    let mut runs = BTreeMap::<_, Vec<&Checkpoint>>::new();
    for shard in shards {
        let key = (plan::command(&shard.settings), shard.shard().count, run_id(shard));
        runs.entry(key).or_default().push(shard);
    }
    let is_wanted = |run: &&Vec<&Checkpoint>| wanted.is_none_or(|id| id == run_id(run[0]));
    if let Some(run) = runs.values().rev().filter(is_wanted).max_by_key(|run| run.len()) {
        return Ok(run[0]);
    }
    let mut reasons = Vec::new();
    if let Some(id) = wanted {
        reasons.push(format!("there is no shard of the run {id}; see the shards' logs"));
    }
    for ((command, ..), run) in &runs {
        reasons.push(format!("{}: foreign shard of `{command}`", run[0].path.display()));
    }
    Err(reasons)
}

fn foreign_shard(shard: &Checkpoint, count: impl std::fmt::Display, plan: &Plan) -> String {
    let path = shard.path.display();
    let part = shard.shard();
    let theirs = plan::command(&shard.settings);
    let ours = plan.origin().command;
    format!("{path}: foreign shard {part} of `{theirs}`; the others are {count} shards of `{ours}`")
}

/// The shards, and what went wrong in reading others.
fn read_shards(folders: &[PathBuf], scope: Scope) -> (Vec<Checkpoint>, Vec<String>) {
    let mut shards = Vec::new();
    let mut problems = Vec::new();
    let mut seen = BTreeSet::new();
    for folder in folders {
        let mut paths = Vec::new();
        match shard_files(folder, scope, 0, &mut paths) {
            Ok(()) if paths.is_empty() => {
                problems.push(format!("{}: there is no shard here", folder.display()))
            }
            Ok(()) => {}
            Err(error) => problems.push(error.to_string()),
        }
        sorting::sort_by(&mut paths, Ord::cmp);
        for path in paths
            .into_iter()
            .filter(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())))
        {
            Checkpoint::read(&path)
                .map_or_else(|error| problems.push(error.to_string()), |shard| shards.push(shard));
        }
    }
    (shards, problems)
}

fn shard_files(
    folder: &Path,
    scope: Scope,
    depth: usize,
    files: &mut Vec<PathBuf>,
) -> Result<(), Error> {
    for entry in std::fs::read_dir(folder).map_err(Error::at(folder))? {
        let entry = entry.map_err(Error::at(folder))?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let path = entry.path();
        // Links are followed only at the top, so that no circle of them is endless.
        let is_folder = path.is_dir() && (depth == 0 || !path.is_symlink());
        if Checkpoint::is_shard_name(&name) {
            files.push(path);
        } else if is_folder && depth == 0 && name.starts_with("shard-") {
            shard_files(&path, scope, 1, files)?;
        } else if is_folder && scope == Scope::Everywhere {
            // Any folder may lie here. If one that cannot be read held a shard, that is reported as missing.
            _ = shard_files(&path, scope, depth + 1, files);
        }
    }
    Ok(())
}
