//! Submitting an experiment to Slurm: a job array of shards, and a merge that follows it.
//!
//! The submission's folder holds the manifest that the shards run, their folders under `shards/`,
//! and the scripts, logs and job numbers under `slurm/`. The merge writes its rows beside them.

mod cluster;
mod options;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use satderby_check::Status;
use satderby_results::{
    Folder, MANIFEST, Manifest, Results, Shards, missing_runs, write_atomically,
};

use crate::Plan;
use crate::draft::{refusal, resume};
use crate::plan::paths;
use cluster::{Job, Partition, output};
use options::Options;

const DEFAULT_SHARDS: usize = 16;
/// For the process that plans and stores, and for a run that is caught a little past its limit.
const SPARE_MEMORY_MIB: u64 = 512;
const MERGE_MINUTES: f64 = 30.0;
/// A report of a million rows takes under a third of this.
const MERGE_MEMORY_MIB: u64 = 2048;

/// How to submit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cluster {
    /// The number of shards.
    pub shards: Option<usize>,
    /// The cores of each task.
    pub jobs: Option<usize>,
    /// Options for every `sbatch` call, which override ours. But a dependency is the first jobs'
    /// alone, and of `--array` only the limit after `%` is taken.
    pub options: Vec<String>,
    /// Whether the runs that crashed are made again.
    pub retry_crashed: bool,
    /// Hears what may keep the jobs from running, before they are submitted.
    pub warn: Option<fn(&str)>,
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
    /// The cluster that has the jobs, if Slurm named one.
    pub cluster: Option<String>,
}

fn quote(path: &Path) -> Result<String> {
    Ok(shlex::try_quote(
        path.to_str().context("Slurm scripts need paths in UTF-8; rename the folder")?,
    )?
    .into_owned())
}

fn shard_is_complete(folder: &Path, retry_crashed: bool) -> bool {
    let Ok(Results { manifest: Some(manifest), rows, .. }) = Results::read(folder) else {
        return false;
    };
    let is_redone = |status| status == Status::Error || (retry_crashed && status == Status::Crash);
    !rows.iter().any(|row| is_redone(row.status))
        && missing_runs(&[(&manifest, Shards::Only(manifest.shard))], &rows).is_empty()
}

/// Makes the folder, or checks that it is this experiment's and that its jobs have ended. Returns
/// the number of shards.
fn prepare(
    plan: &Plan,
    mut now: Manifest,
    out: &Path,
    resume: bool,
    cluster: &Cluster,
) -> Result<usize> {
    if !resume || !out.join(MANIFEST).exists() {
        let count = cluster.shards.unwrap_or(DEFAULT_SHARDS).clamp(1, plan.run_count().max(1));
        now.slurm_shards = Some(count);
        paths::create_folder(out, &mut now)?;
        return Ok(count);
    }
    let mut stored = Manifest::read(&out.join(MANIFEST))?;
    let count = stored.slurm_shards.ok_or_else(|| refusal(out, "it was not submitted to Slurm"))?;
    if cluster.shards.is_some_and(|asked| asked.min(plan.run_count()) != count) {
        return Err(refusal(out, &format!("it has {count} shards")));
    } else if let Some(change) = resume::difference(&stored, &now) {
        return Err(refusal(out, &change));
    }
    // Each shard looks at the contents, on its own node.
    let positions = resume::same_instances(&plan.sources, &stored, &[])
        .map_err(|change| refusal(out, &change))?;
    if !positions.is_sorted() {
        return Err(refusal(out, "the order of the instances, which decides the shards, differs"));
    }
    let jobs: Vec<Job> = fs::read_to_string(out.join("slurm/jobs"))
        .unwrap_or_default()
        .lines()
        .map(Job::parse)
        .collect();
    if let Some(job) = cluster::still_queued(&jobs)? {
        bail!(
            "job {} of {} is still in the queue; wait for it, or scancel it",
            job.number,
            out.display()
        );
    }
    resume::update(&mut stored, now);
    paths::record(&mut stored, out);
    Folder::open(out)?.write_manifest(&stored)?;
    Ok(count)
}

/// What a job asks for, unless the user's options say otherwise.
#[derive(Clone, Copy)]
struct Needs {
    cores: usize,
    minutes: f64,
    memory_mib: u64,
}

/// Calls `sbatch`, and keeps the list of jobs in the folder.
struct Submitter<'a> {
    out: &'a Path,
    options: Options,
    partition: Option<Partition>,
    jobs: Vec<Job>,
}

impl Submitter<'_> {
    /// `fixed` comes after the user's options, which cannot override it.
    fn submit(
        &mut self,
        name: &str,
        needs: Needs,
        fixed: &[String],
        script: &Path,
        offset: usize,
    ) -> Result<Job> {
        let mut command = Command::new("sbatch");
        // In `--output`, Slurm reads `%` as the start of a pattern.
        let log = format!(
            "--output={}/slurm/%x-%j.log",
            self.out.display().to_string().replace('%', "%%")
        );
        command.args(["--parsable", &log, &format!("--job-name={name}")]);
        command.args([
            format!("--cpus-per-task={}", needs.cores),
            format!("--time={}", needs.minutes),
        ]);
        // The ways of asking for memory exclude each other.
        if options::MEMORY.iter().all(|name| self.options.value(name).is_none())
            && self.partition.as_ref().is_none_or(|partition| partition.counts_memory)
        {
            command.arg(format!("--mem={}M", needs.memory_mib));
        }
        command.args(&self.options.common).args(fixed).env_remove("SBATCH_ARRAY_INX");
        // A job can wait only for jobs of its own cluster.
        command.args(
            self.jobs
                .first()
                .and_then(|job| job.cluster.as_ref())
                .map(|name| format!("--clusters={name}")),
        );
        let printed = output(command.arg(script).arg(offset.to_string()))?;
        // Some sites print a notice first.
        let job = Job::parse(printed.lines().last().unwrap_or_default());
        self.jobs.push(job.clone());
        write_atomically(&self.out.join("slurm/jobs"), |file| {
            self.jobs.iter().try_for_each(|job| writeln!(file, "{job}"))
        })?;
        Ok(job)
    }

    fn max_minutes(&self) -> f64 {
        self.partition.as_ref().and_then(|partition| partition.max_minutes).unwrap_or(f64::INFINITY)
    }

    fn warnings(&self, minutes: f64) -> Vec<String> {
        let mut warnings = Vec::new();
        let asked = self.options.value(&options::TIME).map_or(Some(minutes), cluster::minutes);
        if let Some((asked, partition)) =
            asked.filter(|&asked| asked > self.max_minutes()).zip(self.partition.as_ref())
        {
            warnings.push(format!(
                "--time of {asked} minutes exceeds the limit of {} in partition {}, so the jobs may never start; \
                 use more --shards, another --partition or --sbatch=--time=MINUTES",
                self.max_minutes(),
                partition.name
            ));
        }
        if self.options.array.as_ref().is_some_and(|array| !array.starts_with('%')) {
            warnings.push("the shards decide the indices of the array, so of --array only a limit such as %4 is taken".to_owned());
        }
        warnings
    }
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
    let count = prepare(plan, now, out, resume, cluster)?;
    let out = out.canonicalize()?;
    let is_complete = |index: usize| {
        shard_is_complete(&out.join("shards").join(index.to_string()), cluster.retry_crashed)
    };
    let shards: Vec<usize> = (1..=count).filter(|&index| !is_complete(index)).collect();
    let cores =
        plan.specs.iter().filter_map(|spec| spec.threads()).chain(cluster.jobs).max().unwrap_or(1);
    let (shard_script, merge_script) = write_scripts(&out, count, cores, cluster.retry_crashed)?;
    // The worst case, with a quarter more for loading and checking, and five minutes to spare.
    let minutes = (1.25 * plan.worst_case(cores).as_secs_f64() / count as f64 / 60.0).ceil() + 5.0;
    let fewest_threads =
        plan.specs.iter().map(|spec| spec.threads().unwrap_or(1)).min().unwrap_or(1);
    let memory_mib = plan.experiment.memory_bytes.div_ceil(1 << 20)
        * (cores / fewest_threads) as u64
        + SPARE_MEMORY_MIB;

    let options = Options::new(&cluster.options);
    let site = options.value(&options::CLUSTERS).and_then(|names| names.split(',').next());
    let partitions = options
        .value(&options::PARTITION)
        .map(str::to_owned)
        .or(std::env::var("SBATCH_PARTITION").ok());
    let (limit, partition) =
        (cluster::array_limit(site), Partition::find(partitions.as_deref(), site));
    let mut submitter = Submitter { out: &out, options, partition, jobs: Vec::new() };
    if let Some(warn) = cluster.warn {
        for warning in submitter.warnings(minutes).iter() {
            warn(warning);
        }
    }
    let waits = |dependency: Option<String>| {
        dependency.map(|dependency| format!("--dependency={dependency}"))
    };
    let mut arrays = Vec::new();
    for chunk in shards.chunk_by(|a, b| (a - 1) / limit == (b - 1) / limit) {
        let offset = (chunk[0] - 1) / limit * limit + 1;
        let spans = chunk
            .chunk_by(|a, b| a + 1 == *b)
            .map(|span| format!("{}-{}", span[0] - offset, span[span.len() - 1] - offset));
        let mut fixed = vec![format!(
            "--array={}{}",
            spans.collect::<Vec<_>>().join(","),
            submitter.options.throttle()
        )];
        fixed.extend(waits(submitter.options.dependency.clone()));
        let needs = Needs { cores, minutes, memory_mib };
        arrays.push(submitter.submit("satderby", needs, &fixed, &shard_script, offset)?.number);
    }
    let after = match arrays.is_empty() {
        true => submitter.options.dependency.clone(),
        false => Some(format!("afterany:{}", arrays.join(":"))),
    };
    let minutes = MERGE_MINUTES.min(submitter.max_minutes().floor().max(1.0));
    let needs = Needs { cores: 1, minutes, memory_mib: MERGE_MEMORY_MIB.min(memory_mib) };
    let merge =
        submitter.submit("satderby-merge", needs, waits(after).as_slice(), &merge_script, 0)?;
    Ok(Submission { shards, arrays, merge: merge.number, cluster: merge.cluster })
}

fn write_scripts(
    out: &Path,
    count: usize,
    cores: usize,
    retry_crashed: bool,
) -> Result<(PathBuf, PathBuf)> {
    fs::create_dir_all(out.join("slurm"))?;
    let (program, here, folder) =
        (quote(&std::env::current_exe()?)?, quote(&std::env::current_dir()?)?, quote(out)?);
    let head = format!("#!/bin/sh\ncd {here} || exit 1\n");
    let retry = if retry_crashed { " --retry-crashed" } else { "" };
    let shard = format!(
        "{head}shard=$(($1 + SLURM_ARRAY_TASK_ID))\nexec {program} bench {folder}/{MANIFEST} --shard \"$shard/{count}\" \
         --jobs {cores} --no-report --resume{retry} --out {folder}/shards/\"$shard\"\n"
    );
    let merge = format!("{head}exec {program} merge {folder}/shards/* --out {folder}\n");
    let paths = (out.join("slurm/shard.sh"), out.join("slurm/merge.sh"));
    write_atomically(&paths.0, |file| file.write_all(shard.as_bytes()))?;
    write_atomically(&paths.1, |file| file.write_all(merge.as_bytes()))?;
    Ok(paths)
}
