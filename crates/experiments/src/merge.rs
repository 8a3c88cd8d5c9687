//! Adding up the shards of one experiment.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::error::require;
use crate::sweep::checkpoint::Checkpoint;
use crate::sweep::{Folder, Tally};
use crate::{Error, Outcome, claims, output};

pub(crate) fn merge(folders: &[PathBuf], out: &Path) -> Result<Outcome, Error> {
    let mut shards = Vec::new();
    let mut problems = Vec::new();
    for folder in folders {
        match shard_files(folder, true) {
            Ok(paths) if paths.is_empty() => {
                problems.push(format!("{}: there is no shard here", folder.display()))
            }
            Ok(paths) => {
                for path in paths {
                    Checkpoint::read(&path).map_or_else(
                        |error| problems.push(error.to_string()),
                        |shard| shards.push(shard),
                    );
                }
            }
            Err(error) => problems.push(error.to_string()),
        }
    }
    // The run that most shards belong to is the one meant.
    let mut runs = BTreeMap::<_, Vec<&Checkpoint>>::new();
    shards.iter().for_each(|shard| {
        runs.entry((shard.settings.command(), shard.shard().count)).or_default().push(shard)
    });
    let Some(model) = runs.values().rev().max_by_key(|run| run.len()).map(|run| run[0]) else {
        return Err(Error::new(problems.join("\n")));
    };
    let experiment = claims::experiment(&model.settings)?;
    let (points, count) = (experiment.points(), model.shard().count);

    let mut found = BTreeMap::new();
    for shard in &shards {
        let (path, part) = (shard.path.display(), shard.shard());
        if shard.settings != model.settings || part.count != count {
            let (theirs, ours) = (shard.settings.command(), model.settings.command());
            problems.push(format!("{path}: foreign shard {part} of `{theirs}`; the others are {count} shards of `{ours}`"));
        } else if let Some(first) = found.insert(part.index, shard) {
            problems.push(format!(
                "{path}: shard {part} is repeated; it is also in {}",
                first.path.display()
            ));
        } else if !shard.fits(&points) || !shard.is_complete(&points) {
            problems.push(format!(
                "{path}: shard {part} is unfinished; run its command again to resume it"
            ));
        }
    }
    let missing: Vec<String> = (0..count)
        .filter(|index| !found.contains_key(index))
        .map(|index| format!("{index}/{count}"))
        .collect();
    match missing.len() {
        0 => {}
        1 => problems.push(format!("shard {} is missing", missing[0])),
        _ => problems.push(format!("shards {} are missing", missing.join(", "))),
    }
    require!(problems.is_empty(), "{}", problems.join("\n"));

    let mut totals = vec![Tally::default(); points.len()];
    for shard in found.values() {
        totals.iter_mut().zip(shard.tallies()).for_each(|(total, tally)| total.add(tally));
    }
    let findings = experiment.findings(&totals)?;
    output::publish(&Folder::lock(out)?, &model.settings, &findings)?;
    Ok(output::outcome([&findings].into_iter()))
}

/// The shard files in a folder; with `descend`, also those in its `shard-*` folders, as `--slurm` makes.
fn shard_files(folder: &Path, descend: bool) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(Error::at(folder))? {
        let entry = entry.map_err(Error::at(folder))?;
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        if Checkpoint::is_shard_name(&name) {
            files.push(path);
        } else if descend && name.starts_with("shard-") && path.is_dir() {
            files.extend(shard_files(&path, false)?);
        }
    }
    files.sort();
    Ok(files)
}
