//! Submitting an experiment to Slurm: a job array of shards, and a merge that follows it.
//!
//! The submission's folder holds the manifest that the shards run, their folders under `shards/`,
//! and the scripts, logs and job numbers under `slurm/`. The merge writes its rows beside them.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use satderby_results::{Folder, MANIFEST, Manifest, Results, Shard, write_atomically};

use crate::session::difference;
use crate::{Plan, plan};

/// Slurm's default `MaxArraySize`, for when `scontrol` does not tell.
const DEFAULT_ARRAY_LIMIT: usize = 1001;
const DEFAULT_SHARDS: usize = 16;

/// How to submit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cluster {
    /// The number of shards.
    pub shards: Option<usize>,
    /// The cores of each task.
    pub jobs: Option<usize>,
    /// Options for every `sbatch` call. They come last, so they override ours.
    pub options: Vec<String>,
}

/// What was submitted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Submission {
    /// The shards that had runs left.
    pub shards: Vec<usize>,
    /// The numbers of the job arrays; several if the shards exceed the cluster's array limit.
    pub arrays: Vec<String>,
    /// The number of the merge job.
    pub merge: String,
}

fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.output().with_context(|| {
        format!("cannot run `{name}`; submit from a machine that has Slurm's commands")
    })?;
    if !output.status.success() {
        bail!("`{name}` failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The most tasks in one array whose indices start at 0.
fn array_limit() -> usize {
    let config = output(Command::new("scontrol").args(["show", "config"])).unwrap_or_default();
    let value = |key: &str| {
        let rest = config[config.find(key)? + key.len()..].trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    value("MaxArraySize")
        .unwrap_or(DEFAULT_ARRAY_LIMIT)
        .min(value("max_array_tasks").unwrap_or(usize::MAX))
        .max(1)
}

fn quote(path: &Path) -> Result<String> {
    Ok(shlex::try_quote(
        path.to_str().context("Slurm scripts need paths in UTF-8; rename the folder")?,
    )?
    .into_owned())
}

fn shard_is_complete(out: &Path, manifest: &Manifest, shard: Shard) -> bool {
    let Ok(results) = Results::read(&out.join("shards").join(shard.index.to_string())) else {
        return false;
    };
    let done: HashSet<(&str, &str, u64)> =
        results.rows.iter().map(|row| (&*row.instance, &*row.engine, row.seed)).collect();
    !results.rows.iter().any(satderby_results::Row::is_unreadable)
        && plan::runs(manifest.instances.len(), &manifest.experiment, Some(shard)).all(|run| {
            done.contains(&(
                &*manifest.instances[run.instance],
                &*manifest.experiment.engines[run.engine],
                run.seed,
            ))
        })
}

/// Makes the folder, or checks that it is this experiment's and that its jobs have ended.
fn prepare(
    plan: &Plan,
    mut now: Manifest,
    out: &Path,
    resume: bool,
    cluster: &Cluster,
) -> Result<Manifest> {
    if !resume || !out.join(MANIFEST).exists() {
        now.slurm_shards =
            Some(cluster.shards.unwrap_or(DEFAULT_SHARDS).clamp(1, plan.run_count().max(1)));
        Folder::create(out, &now)?;
        return Ok(now);
    }
    let stored = Manifest::read(&out.join(MANIFEST))?;
    let change = match stored.slurm_shards {
        None => Some("it was not submitted to Slurm".to_owned()),
        Some(count) if cluster.shards.is_some_and(|asked| asked.min(plan.run_count()) != count) => {
            Some(format!("it has {count} shards"))
        }
        Some(_) => difference(&stored, &now),
    };
    if let Some(change) = change {
        bail!(
            "cannot resume {}: {change}; restore it, or start afresh with another --out",
            out.display()
        );
    }
    let ours = fs::read_to_string(out.join("slurm/jobs")).unwrap_or_default();
    let queued =
        output(Command::new("squeue").args(["--noheader", "--format=%F"])).unwrap_or_default();
    if let Some(job) = ours.lines().find(|&job| queued.lines().any(|line| line.trim() == job)) {
        bail!("job {job} of {} is still in the queue; wait for it, or scancel it", out.display());
    }
    Ok(stored)
}

/// Submits the shards of `plan` that have runs left, and the merge into `out`.
pub fn submit(
    plan: &Plan,
    now: Manifest,
    out: &Path,
    resume: bool,
    cluster: &Cluster,
) -> Result<Submission> {
    output(Command::new("sbatch").arg("--version"))?;
    let manifest = prepare(plan, now, out, resume, cluster)?;
    let out = out.canonicalize()?;
    let count = manifest.slurm_shards.unwrap_or(1);
    let shards: Vec<usize> = (1..=count)
        .filter(|&index| !shard_is_complete(&out, &manifest, Shard { index, count }))
        .collect();
    let cores =
        plan.specs.iter().filter_map(|spec| spec.threads()).chain(cluster.jobs).max().unwrap_or(1);
    let (shard_script, merge_script) = write_scripts(&out, count, cores)?;
    // The worst case, with a quarter more for loading and checking, and five minutes to spare.
    let minutes = (1.25 * plan.worst_case(cores).as_secs_f64() / count as f64 / 60.0).ceil() + 5.0;
    let mut numbers = String::new();
    let mut sbatch = |own: &[String], script: &Path, offset: usize| -> Result<String> {
        let mut command = Command::new("sbatch");
        // In `--output`, Slurm reads `%` as the start of a pattern.
        let log =
            format!("--output={}/slurm/%x-%j.log", out.display().to_string().replace('%', "%%"));
        command
            .args(["--parsable", &log])
            .args(own)
            .args(&cluster.options)
            .arg(script)
            .arg(offset.to_string());
        let number = output(&mut command)?.split(';').next().unwrap_or_default().to_owned();
        numbers += &format!("{number}\n");
        write_atomically(&out.join("slurm/jobs"), |file| file.write_all(numbers.as_bytes()))?;
        Ok(number)
    };
    let limit = array_limit();
    let mut arrays = Vec::new();
    for chunk in shards.chunk_by(|a, b| (a - 1) / limit == (b - 1) / limit) {
        let offset = (chunk[0] - 1) / limit * limit + 1;
        let spans = chunk
            .chunk_by(|a, b| a + 1 == *b)
            .map(|span| format!("{}-{}", span[0] - offset, span[span.len() - 1] - offset));
        let array = format!("--array={}", spans.collect::<Vec<_>>().join(","));
        let own = [
            "--job-name=satderby".to_owned(),
            array,
            format!("--cpus-per-task={cores}"),
            format!("--time={minutes}"),
        ];
        arrays.push(sbatch(&own, &shard_script, offset)?);
    }
    let mut own = vec!["--job-name=satderby-merge".to_owned(), "--time=30".to_owned()];
    own.extend((!arrays.is_empty()).then(|| format!("--dependency=afterany:{}", arrays.join(":"))));
    let merge = sbatch(&own, &merge_script, 0)?;
    Ok(Submission { shards, arrays, merge })
}

fn write_scripts(out: &Path, count: usize, cores: usize) -> Result<(PathBuf, PathBuf)> {
    fs::create_dir_all(out.join("slurm"))?;
    let (program, here, folder) =
        (quote(&std::env::current_exe()?)?, quote(&std::env::current_dir()?)?, quote(out)?);
    let head = format!("#!/bin/sh\ncd {here} || exit 1\n");
    let shard = format!(
        "{head}shard=$(($1 + SLURM_ARRAY_TASK_ID))\nexec {program} bench {folder}/{MANIFEST} --shard \"$shard/{count}\" \
         --jobs {cores} --no-pin --no-report --resume --out {folder}/shards/\"$shard\"\n"
    );
    let merge = format!("{head}exec {program} merge {folder}/shards/* --out {folder}\n");
    let paths = (out.join("slurm/shard.sh"), out.join("slurm/merge.sh"));
    write_atomically(&paths.0, |file| file.write_all(shard.as_bytes()))?;
    write_atomically(&paths.1, |file| file.write_all(merge.as_bytes()))?;
    Ok(paths)
}
