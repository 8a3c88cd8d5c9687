//! Submitting an experiment to Slurm: a job array of shards, then a job that merges them.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::claims::Definition;
use crate::error::require;
use crate::plan::{self, Plan};
use crate::sweep::checkpoint::Checkpoint;
use crate::sweep::{Folder, Shard, memory};
use crate::{Error, ExperimentOptions, output};

/// A script, and the options that it is submitted with.
struct Job {
    file: &'static str,
    options: Vec<String>,
    command: String,
}

impl Job {
    /// The options are in the script too, for whoever submits it by hand.
    fn script(&self) -> String {
        let directives: String =
            self.options.iter().map(|option| format!("#SBATCH {option}\n")).collect();
        // `exec` lets Slurm's SIGTERM reach the program, which saves; a requeued task then resumes.
        format!("#!/bin/sh\n{directives}exec {}\n", self.command)
    }

    /// Variables such as `SBATCH_PARTITION` override a script's lines, but not the command line.
    fn arguments(&self, folder: &Path, after: Option<&str>) -> Vec<String> {
        let mut arguments = [&["--parsable".to_owned()], &self.options[..]].concat();
        // After any ending, not only success: the merge then names the shards that need another run.
        arguments.extend(after.map(|array| format!("--dependency=afterany:{array}")));
        // Slurm reads the whole path of a log as a pattern, so these characters would misplace it.
        if folder.to_string_lossy().contains(['%', '\\']) {
            arguments.push("--output=/dev/null".to_owned());
        }
        arguments
    }
}

pub(crate) fn submit(
    plan: &Plan,
    options: &ExperimentOptions,
    shards: u32,
    out: &Path,
) -> Result<(), Error> {
    let out = std::path::absolute(out).map_err(Error::at(out))?;
    let [array, merge] = jobs(plan, options, shards, &out)?;
    for &bytes in options.run.memory.iter() {
        memory::check(&plan.experiment.points(), memory::usable(bytes))?;
    }
    if options.dry_run {
        let line = |job: &Job, after| {
            Ok::<_, Error>(format!("sbatch {} {}", quote(&job.arguments(&out, after))?, job.file))
        };
        let first = line(&array, None)?;
        let second = line(&merge, Some("ARRAY_JOB"))?;
        let folder = quote(&[text(&out)?])?;
        output::print(&format!(
            "{}\n{}# These are submitted from {}:\n{first}\n{second}\n",
            array.script(),
            merge.script(),
            folder.replace('\n', " ")
        ));
        return Ok(());
    }
    let folder = Folder::lock(&out)?;
    output::check_writable(&folder, plan.name())?;
    prepare_shards(plan, shards, &out, options.run.restart)?;
    for job in [&array, &merge].iter() {
        folder.save(job.file, job.script().as_bytes())?;
    }
    drop(folder);
    let array_job = sbatch(&array, &out, None).map_err(|error| explain_refusal(error, shards))?;
    let merge_job = sbatch(&merge, &out, Some(&array_job)).map_err(|error| {
        Error::new(format_args!(
            "job array {array_job} was submitted, but its merge job was not: {error}"
        ))
    })?;
    output::print(&format!(
        "submitted job array {array_job} ({shards} shards) and merge job {merge_job}; results \
         will be in {}\n",
        out.display()
    ));
    Ok(())
}

/// Refuses now what each shard would refuse later. Shards are not told to `restart`, since a
/// requeued one would then start again too; their checkpoints are removed here.
fn prepare_shards(plan: &Plan, count: u32, out: &Path, restart: bool) -> Result<(), Error> {
    let points = plan.experiment.points();
    for index in 0..count {
        let path = out.join(format!("shard-{index}"));
        if path.exists() {
            let folder = Folder::lock(&path)?;
            let checkpoint = Checkpoint::open(
                &folder,
                plan.identity(),
                Some(Shard { index, count }),
                &points,
                restart,
            )?;
            if restart && checkpoint.path.exists() {
                checkpoint.remove()?;
            }
        }
    }
    Ok(())
}

/// Slurm calls an array that is too long "invalid", and names no limit.
fn explain_refusal(error: Error, shards: u32) -> Error {
    if !error.to_string().contains("job array specification") {
        return error;
    }
    let configuration = Command::new("scontrol")
        .args(["show", "config"])
        .output()
        .map(|reply| reply.stdout)
        .unwrap_or_default();
    let configuration = String::from_utf8_lossy(&configuration);
    let limit = configuration
        .lines()
        .find_map(|line| line.strip_prefix("MaxArraySize")?.rsplit(' ').next());
    let limit = limit.map_or("which `scontrol show config` tells".to_owned(), |limit| {
        format!("which is {limit}")
    });
    Error::new(format_args!(
        "{error}; {shards} shards may be more than the cluster's MaxArraySize, {limit}, so give \
         --slurm a smaller number"
    ))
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
fn option(name: &str, value: Option<String>) -> Result<Vec<String>, Error> {
    let Some(value) = value else { return Ok(Vec::new()) };
    let plain = !value.is_empty()
        && value.chars().all(|c| c.is_ascii_alphanumeric() || "_-.,:+".contains(c));
    require!(plain, "--{name} may hold only letters, digits and _-.,:+ but is {value:?}");
    Ok(vec![format!("--{name}={value}")])
}

fn jobs(
    plan: &Plan,
    options: &ExperimentOptions,
    shards: u32,
    out: &Path,
) -> Result<[Job; 2], Error> {
    let program = quote(&[text(&std::env::current_exe().map_err(Error::new)?)?])?;
    let files = options.parameters.files().map(text).collect::<Result<Vec<_>, _>>()?;
    let arguments = quote(&Definition::named(plan.name())?.arguments(&plan.settings, &files))?;
    let name = plan.name();
    let out = quote(&[text(out)?])?;
    let run = plan::run_id(plan.identity().settings, shards);
    let memory = options.run.memory.map(|bytes| format!("{}M", bytes.div_ceil(1 << 20)));
    let shared = [
        option("partition", options.partition.clone())?,
        option("time", options.time.clone())?,
        option("mem", memory)?,
    ]
    .concat();
    let own = [
        format!("--job-name=moore-{name}"),
        format!("--array=0-{}", shards - 1),
        "--requeue".into(),
        "--output=shard-%a.log".into(),
        "--open-mode=append".into(),
    ];
    let array = Job {
        file: "shards.sbatch",
        options: [
            own.into(),
            shared.clone(),
            option("cpus-per-task", options.run.threads.map(|threads| threads.to_string()))?,
        ]
        .concat(),
        command: format!(
            "{program} {arguments} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --out \
             {out}/\"shard-$SLURM_ARRAY_TASK_ID\""
        ),
    };
    let merge = Job {
        file: "merge.sbatch",
        options: [
            vec![format!("--job-name=moore-{name}-merge"), "--output=merge.log".into()],
            shared,
        ]
        .concat(),
        command: format!("{program} merge {out} --run {run} --out {out}"),
    };
    Ok([array, merge])
}

/// Submits a job to run in `folder`, and returns its id.
fn sbatch(job: &Job, folder: &Path, after: Option<&str>) -> Result<String, Error> {
    let mut command = Command::new("sbatch");
    command.args(job.arguments(folder, after)).current_dir(folder);
    let failed = |error: std::io::Error| {
        Error::new(format_args!("cannot run sbatch: {error}; --dry-run prints the scripts"))
    };
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(failed)?;
    let sent =
        child.stdin.take().map_or(Ok(()), |mut input| input.write_all(job.script().as_bytes()));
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
