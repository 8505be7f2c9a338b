//! A job array and the job that follows it, with their scripts, logs and numbers in a folder's `slurm/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use satderby_results::write_atomically;

use super::cluster::{self, Job, Partition, output};
use super::options::{self, Options};
use super::{Cluster, Submission};
use crate::Plan;

/// The jobs of the last submission, the sequel last.
const JOBS: &str = "slurm/jobs";
/// For the process that plans and stores, and for a run that is caught a little past its limit.
const SPARE_MEMORY_MIB: u64 = 512;

/// What a job runs, and what it asks for unless the user's options say otherwise.
pub struct Step {
    /// That of its script.
    pub name: &'static str,
    /// For this program, as a shell takes them. In a task, `$shard` is its number.
    pub arguments: String,
    /// On one node.
    pub cores: usize,
    /// Its time limit.
    pub minutes: f64,
    /// For all its processes.
    pub memory_mib: u64,
}

impl Step {
    /// With a quarter more for loading and checking, and five minutes to spare.
    pub fn minutes_for(seconds: f64) -> f64 {
        (1.25 * seconds / 60.0).ceil() + 5.0
    }

    /// For so many runs of `plan` at once.
    pub fn memory_for(plan: &Plan, runs: usize) -> u64 {
        plan.experiment.memory_bytes.div_ceil(1 << 20) * runs as u64 + SPARE_MEMORY_MIB
    }

    fn script(&self, out: &Path) -> PathBuf {
        out.join(format!("slurm/{}.sh", self.name))
    }

    fn write_script(&self, out: &Path, preamble: &str) -> Result<()> {
        let (program, here) =
            (quote(&std::env::current_exe()?)?, quote(&std::env::current_dir()?)?);
        let arguments = &self.arguments;
        Ok(write_atomically(&self.script(out), |file| {
            writeln!(file, "#!/bin/sh\ncd {here} || exit 1\n{preamble}exec {program} {arguments}")
        })?)
    }
}

/// What is to be submitted.
pub struct Array {
    /// The numbers of the tasks, rising from 1 or more.
    pub shards: Vec<usize>,
    /// What each of them does.
    pub task: Step,
    /// What is done once all have ended, in whatever way.
    pub sequel: Step,
    /// Whether the tasks ask for no more time than the partition gives, as they can be resumed at any point.
    pub fits_partition: bool,
}

impl Array {
    /// `out` must be a full path.
    pub fn submit(self, out: &Path, cluster: &Cluster) -> Result<Submission> {
        let Self { shards, mut task, mut sequel, fits_partition } = self;
        fs::create_dir_all(out.join("slurm"))?;
        task.write_script(out, "shard=$(($1 + SLURM_ARRAY_TASK_ID))\n")?;
        sequel.write_script(out, "")?;

        let options = Options::new(&cluster.options);
        let site = options.value(&options::CLUSTERS).and_then(|names| names.split(',').next());
        let partitions = options
            .value(&options::PARTITION)
            .map(str::to_owned)
            .or(std::env::var("SBATCH_PARTITION").ok());
        let (limit, partition) =
            (cluster::array_limit(site), Partition::find(partitions.as_deref(), site));
        let mut submitter = Submitter { out, options, partition, jobs: Vec::new() };
        let longest = submitter.max_minutes().floor().max(1.0);
        sequel.minutes = sequel.minutes.min(longest);
        if fits_partition {
            task.minutes = task.minutes.min(longest);
        }
        if let Some(warn) = cluster.warn {
            for warning in submitter.warnings(task.minutes).iter() {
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
            arrays.push(submitter.submit("satderby", &task, &fixed, offset)?.number);
        }
        let after = match arrays.is_empty() {
            true => submitter.options.dependency.clone(),
            false => Some(format!("afterany:{}", arrays.join(":"))),
        };
        let name = format!("satderby-{}", sequel.name);
        let last = submitter.submit(&name, &sequel, waits(after).as_slice(), 0)?;
        Ok(Submission { shards, arrays, merge: last.number, cluster: last.cluster })
    }
}

/// `path` as one word of a script.
pub fn quote(path: &Path) -> Result<String> {
    Ok(shlex::try_quote(
        path.to_str().context("Slurm scripts need paths in UTF-8; rename the folder")?,
    )?
    .into_owned())
}

/// Fails on a machine that cannot submit.
pub fn ensure_slurm() -> Result<()> {
    output(Command::new("sbatch").arg("--version")).map(drop)
}

fn jobs_of(out: &Path) -> Vec<Job> {
    fs::read_to_string(out.join(JOBS)).unwrap_or_default().lines().map(Job::parse).collect()
}

/// Fails while a job of `out` is in the queue, other than the one that this process is.
pub fn ensure_ended(out: &Path) -> Result<()> {
    let (mut jobs, own) = (jobs_of(out), std::env::var("SLURM_JOB_ID").ok());
    jobs.retain(|job| Some(&job.number) != own.as_ref());
    if let Some(job) = cluster::still_queued(&jobs)? {
        bail!(
            "job {} of {} is still in the queue; wait for it, or scancel it",
            job.number,
            out.display()
        );
    }
    Ok(())
}

/// For jobs that have ended, so that the folder can go on without Slurm.
pub fn forget_jobs(out: &Path) {
    _ = fs::remove_file(out.join(JOBS));
}

/// Cancels the tasks of `out` that have yet to start, as far as Slurm lets it.
pub fn cancel_tasks(out: &Path) {
    for job in jobs_of(out).iter().rev().skip(1) {
        let mut scancel = cluster::command("scancel", job.cluster.as_deref());
        _ = output(scancel.args(["--state=PENDING", &job.number]));
    }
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
    fn submit(&mut self, name: &str, needs: &Step, fixed: &[String], offset: usize) -> Result<Job> {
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
        let printed = output(command.arg(needs.script(self.out)).arg(offset.to_string()))?;
        // Some sites print a notice first.
        let job = Job::parse(printed.lines().last().unwrap_or_default());
        self.jobs.push(job.clone());
        write_atomically(&self.out.join(JOBS), |file| {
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
