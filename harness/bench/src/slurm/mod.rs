//! Submitting an experiment to Slurm: a job array of shards, and a merge that follows it.
//!
//! The submission's folder holds the manifest that the shards run, their folders under `shards/`,
//! and the scripts, logs and job numbers under `slurm/`. The merge writes its rows beside them.

mod array;
mod cluster;
mod options;

use std::path::Path;

use anyhow::Result;
use satderby_check::Status;
use satderby_results::{Folder, MANIFEST, Manifest, Results, Shards, missing_runs};

use crate::Plan;
use crate::draft::{refusal, resume};
use crate::plan::paths;
#[doc(hidden)]
pub use array::{Array, Step, cancel_tasks, ensure_ended, ensure_slurm, forget_jobs, quote};

/// Unless the user says how many.
#[doc(hidden)]
pub const DEFAULT_SHARDS: usize = 16;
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
    ensure_ended(out)?;
    resume::update(&mut stored, now);
    paths::record(&mut stored, out);
    Folder::open(out)?.write_manifest(&stored)?;
    Ok(count)
}

/// Submits the shards of `plan` that have runs left, and the merge into `out`.
pub fn submit(
    plan: &Plan,
    now: Manifest,
    out: &Path,
    resume: bool,
    cluster: &Cluster,
) -> Result<Submission> {
    ensure_slurm()?;
    let count = prepare(plan, now, out, resume, cluster)?;
    let out = out.canonicalize()?;
    let is_complete = |index: usize| {
        shard_is_complete(&out.join("shards").join(index.to_string()), cluster.retry_crashed)
    };
    let shards: Vec<usize> = (1..=count).filter(|&index| !is_complete(index)).collect();
    let cores =
        plan.specs.iter().filter_map(|spec| spec.threads()).chain(cluster.jobs).max().unwrap_or(1);
    let (folder, retry) =
        (quote(&out)?, if cluster.retry_crashed { " --retry-crashed" } else { "" });
    let fewest_threads =
        plan.specs.iter().map(|spec| spec.threads().unwrap_or(1)).min().unwrap_or(1);
    let worst_s = plan.worst_case(cores).as_secs_f64() / count as f64;
    let task = Step {
        name: "shard",
        arguments: format!(
            "bench {folder}/{MANIFEST} --shard \"$shard/{count}\" --jobs {cores} --no-report --resume{retry} \
             --out {folder}/shards/\"$shard\""
        ),
        cores,
        minutes: Step::minutes_for(plan.experiment.budget_s.map_or(worst_s, |it| it.min(worst_s))),
        memory_mib: Step::memory_for(plan, cores / fewest_threads),
    };
    let merge = Step {
        name: "merge",
        arguments: format!("merge {folder}/shards/* --out {folder}"),
        cores: 1,
        minutes: MERGE_MINUTES,
        memory_mib: MERGE_MEMORY_MIB.min(task.memory_mib),
    };
    Array { shards, task, sequel: merge, fits_partition: false }.submit(&out, cluster)
}
