//! Submitting an experiment to Slurm: a job array of shards, then a job that merges them.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::error::require;
use crate::settings::Settings;
use crate::sweep::Folder;
use crate::{Error, ExperimentOptions, output};

pub(crate) fn submit(
    settings: &Settings,
    options: &ExperimentOptions,
    shards: u32,
    out: &Path,
) -> Result<(), Error> {
    let out = std::path::absolute(out).map_err(Error::at(out))?;
    let [array, merge] = scripts(settings, options, shards, &out)?;
    if options.dry_run {
        output::print(&format!("{array}\n{merge}"));
        return Ok(());
    }
    let folder = Folder::lock(&out)?;
    folder.save("shards.sbatch", array.as_bytes())?;
    folder.save("merge.sbatch", merge.as_bytes())?;
    drop(folder);
    let array_job = sbatch(&array, &out, &[])?;
    // After any ending, not only success: the merge then names the shards that need another run.
    let merge_job =
        sbatch(&merge, &out, &[format!("--dependency=afterany:{array_job}")]).map_err(|error| {
            Error::new(format_args!(
                "job array {array_job} was submitted, but its merge job was not: {error}"
            ))
        })?;
    output::print(&format!(
        "submitted job array {array_job} ({shards} shards) and merge job {merge_job}; results will be in {}\n",
        out.display()
    ));
    Ok(())
}

fn text(path: &Path) -> Result<String, Error> {
    let path = std::path::absolute(path).map_err(Error::at(path))?;
    path.to_str()
        .map(String::from)
        .ok_or_else(|| Error::at(&path)("a Slurm script needs paths in UTF-8"))
}

fn quote(words: &[String]) -> Result<String, Error> {
    shlex::try_join(words.iter().map(String::as_str)).map_err(Error::new)
}

/// `#SBATCH` lines have no dependable quoting, so their values are restricted instead.
fn directive(name: &str, value: Option<&str>) -> Result<String, Error> {
    let Some(value) = value else { return Ok(String::new()) };
    let plain = !value.is_empty()
        && value.chars().all(|c| c.is_ascii_alphanumeric() || "_-.,:+".contains(c));
    require!(plain, "--{name} may hold only letters, digits and _-.,:+ but is {value:?}");
    Ok(format!("#SBATCH --{name}={value}\n"))
}

fn scripts(
    settings: &Settings,
    options: &ExperimentOptions,
    shards: u32,
    out: &Path,
) -> Result<[String; 2], Error> {
    let program = quote(&[text(&std::env::current_exe().map_err(Error::new)?)?])?;
    let file = options.file.as_deref().map(text).transpose()?;
    let arguments = quote(&settings.arguments(&file.unwrap_or_default()))?;
    let (name, out) = (settings.experiment, quote(&[text(out)?])?);
    let shared = directive("partition", options.partition.as_deref())?
        + &directive("time", options.time.as_deref())?;
    let memory = directive(
        "mem",
        options.memory.map(|bytes| format!("{}M", bytes.div_ceil(1 << 20))).as_deref(),
    )?;
    let threads =
        directive("cpus-per-task", options.threads.map(|threads| threads.to_string()).as_deref())?;
    let last = shards - 1;
    // `exec` lets Slurm's SIGTERM reach the program, which saves; a requeued task then resumes.
    let array = format!(
        "#!/bin/sh\n#SBATCH --job-name=moore-{name}\n#SBATCH --array=0-{last}\n#SBATCH --requeue\n\
         #SBATCH --output=shard-%a.log\n#SBATCH --open-mode=append\n{shared}{memory}{threads}\
         exec {program} {arguments} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --out {out}/\"shard-$SLURM_ARRAY_TASK_ID\"\n"
    );
    let merge = format!(
        "#!/bin/sh\n#SBATCH --job-name=moore-{name}-merge\n#SBATCH --output=merge.log\n{shared}{memory}\
         exec {program} merge {out} --out {out}\n"
    );
    Ok([array, merge])
}

/// Submits a script to run in `folder`, and returns the job's id.
fn sbatch(script: &str, folder: &Path, arguments: &[String]) -> Result<String, Error> {
    let mut command = Command::new("sbatch");
    command.arg("--parsable").args(arguments).current_dir(folder);
    // Slurm reads the whole path of a log as a pattern, so these characters would misplace it.
    if folder.to_string_lossy().contains(['%', '\\']) {
        command.arg("--output=/dev/null");
    }
    let failed = |error: std::io::Error| {
        Error::new(format_args!("cannot run sbatch: {error}; --dry-run prints the scripts"))
    };
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(failed)?;
    let sent = child.stdin.take().map_or(Ok(()), |mut input| input.write_all(script.as_bytes()));
    let reply = child.wait_with_output().map_err(failed)?;
    require!(
        reply.status.success(),
        "sbatch refused the job: {}",
        String::from_utf8_lossy(&reply.stderr).trim()
    );
    sent.map_err(failed)?;
    let reply = String::from_utf8_lossy(&reply.stdout);
    let id = reply
        .trim()
        .lines()
        .last()
        .and_then(|line| line.split(';').next())
        .filter(|id| id.parse::<u64>().is_ok());
    id.map(String::from)
        .ok_or_else(|| Error::new(format_args!("expected a job id from sbatch, found {reply:?}")))
}
