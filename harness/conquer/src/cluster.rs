//! Dividing the cubes among the tasks of a Slurm array, through the folder alone.
//!
//! A *parcel* is a file that names a cube. The task that removes it owns that cube, and stores its rows in
//! a result folder of its own. When no parcel is left, each task gives a large part of its cube back.
//! What a task had when it was lost is found open once the rows are gathered, so no task watches another.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use satderby_bench::slurm::{self, Array, Cluster, Step, Submission};
use satderby_bench::{Executor, Plan, Turn};
use satderby_formats::Staging;
use satderby_results::{Manifest, Results, write_atomically};

use crate::conquest::Conquest;
use crate::folder::{PARCELS, SHARDS, Terms, hash_of, name_of};
use crate::planner::Planner;
use crate::tree::NodeId;
use crate::work::{Campaign, NEWS_PERIOD, Shift};

/// The draws before a submission: enough for a first estimate, in seconds on one core.
const SAMPLE_DRAWS: usize = 100;
/// More parcels than tasks let the quick ones go on without waiting for a gift.
const PARCELS_PER_TASK: usize = 2;
/// A task without work ends after so many periods in which each of the others would have given it some.
const PATIENCE: u32 = 3;
/// The job after the tasks solves what they have left, and joins the proofs.
const SEQUEL_MINUTES: f64 = 60.0;
/// A task asks for at most a week, whatever the estimate.
const MAX_TASK_S: f64 = 604_800.0;

fn offer(planner: &Planner, id: NodeId) -> Result<()> {
    let cube = planner.tree.cube(id);
    let path = planner.folder.join(PARCELS).join(hash_of(&planner.formula_hash, &cube));
    Ok(write_atomically(&path, |out| writeln!(out, "{}", name_of(&cube)))?)
}

fn parcels(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder.join(PARCELS)).into_iter().flatten().flatten();
    // The others are still being written.
    entries
        .filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b"x"))
        .map(|it| it.path())
}

struct Task {
    owned: Vec<NodeId>,
    last_look: Option<Instant>,
    idle_since: Option<Instant>,
}

impl Task {
    fn next(&mut self, planner: &mut Planner) -> Result<Option<Turn>> {
        let may_look = self.last_look.is_none_or(|last| last.elapsed() >= NEWS_PERIOD);
        self.owned.retain(|&id| planner.tree[id].totals.open > 0.0);
        let has_work = self.owned.iter().any(|&id| planner.tree[id].totals.free > 0.0);
        if !has_work && (may_look || self.idle_since.is_none()) {
            self.last_look = Some(Instant::now());
            self.claim(planner);
        } else if may_look {
            self.last_look = Some(Instant::now());
            self.give_away(planner)?;
        }
        let run =
            planner.follow_up().or_else(|| self.owned.iter().find_map(|&id| planner.first_in(id)));
        if let Some(run) = run {
            self.idle_since = None;
            return Ok(Some(Turn::Cube(run)));
        }
        let period = NEWS_PERIOD.max(Duration::from_secs_f64(planner.limit_s().min(MAX_TASK_S)));
        let is_patient =
            self.idle_since.get_or_insert_with(Instant::now).elapsed() < PATIENCE * period;
        Ok((is_patient || planner.is_running()).then_some(Turn::Wait))
    }

    fn claim(&mut self, planner: &mut Planner) {
        let taken = |path: PathBuf| {
            fs::read_to_string(&path).ok().filter(|_| fs::remove_file(&path).is_ok())
        };
        let mut names = parcels(&planner.folder).filter_map(taken);
        if let Some(id) = names.find_map(|name| planner.node_named(&name)) {
            planner.tree.set_taken(id, false);
            self.owned.push(id);
        }
    }

    /// If no parcel is waiting, offers the highest node beside the way to the next cube. This task must
    /// not have been in it, or others would not know its splits.
    fn give_away(&mut self, planner: &mut Planner) -> Result<()> {
        let tree = &planner.tree;
        let is_free = |id: &NodeId| tree[*id].totals.free > 0.0;
        let first = self.owned.iter().copied().find(is_free);
        let way = std::iter::successors(first, |&id| tree.children(id)?.into_iter().find(is_free));
        let mut beside = way.filter_map(|id| tree.children(id)).filter(|[kept, _]| is_free(kept));
        let gift = beside.find(|[_, other]| is_free(other) && !tree[*other].is_visited);
        if let Some([_, gift]) = gift.filter(|_| parcels(&planner.folder).next().is_none()) {
            offer(planner, gift)?;
            planner.tree.set_taken(gift, true);
        }
        Ok(())
    }
}

/// Works as one of so many `tasks` on the conquest in `folder`, until no parcel comes.
pub fn serve(
    plan: Plan,
    now: Manifest,
    folder: &Path,
    terms: Terms,
    tasks: usize,
    shift: &Shift<'_>,
) -> Result<()> {
    let mut conquest = Conquest::of_rows(folder, terms, &Results::read(folder)?.rows)?
        .with_context(|| format!("{} has not been submitted", folder.display()))?;
    if !conquest.is_decided() {
        let is_outside = plan.specs[0].solver().is_some();
        conquest.planner.configure(plan.experiment.seeds[0], is_outside, tasks);
        let shards = folder.join(SHARDS);
        let own = fs::create_dir_all(&shards)
            .and_then(|()| tempfile::Builder::new().prefix("task-").tempdir_in(&shards))
            .map_err(|error| Staging::unwritable(&shards, &error))?;
        let mut executor = Executor::for_cubes(plan, now, &own.keep(), || Ok(Vec::new()))?;
        let mut task = Task { owned: Vec::new(), last_look: None, idle_since: None };
        shift.follow(&mut executor, &mut conquest.planner, |planner| task.next(planner))?;
    }
    if conquest.simplified_model().is_some() {
        slurm::cancel_tasks(folder);
    }
    Ok(())
}

impl Campaign {
    /// Solves a first sample here, and submits the rest unless that has decided all or the shift is over.
    /// Each job stops after `timeout`.
    pub fn submit(
        mut self,
        cluster: &Cluster,
        timeout: Option<Duration>,
        shift: &Shift<'_>,
    ) -> Result<(Conquest, Option<Submission>)> {
        self.work(shift, SAMPLE_DRAWS)?;
        let Self { mut conquest, plan, executor } = self;
        if conquest.is_decided() || shift.is_over() {
            return Ok((conquest, None));
        }
        let out = conquest.planner.folder.canonicalize()?;
        fs::create_dir(out.join(PARCELS)).map_err(|error| Staging::unwritable(&out, &error))?;
        let tasks = cluster.shards.unwrap_or(slurm::DEFAULT_SHARDS);
        for id in conquest.parts(PARCELS_PER_TASK * tasks) {
            offer(&conquest.planner, id)?;
        }
        let threads = plan.specs[0].threads().unwrap_or(1);
        let cores = threads.max(cluster.jobs.unwrap_or(1));
        let left_s = conquest.progress().left_s.map_or(0.0, |left| left.high);
        let task_s =
            timeout.map_or(left_s / (tasks * cores / threads) as f64, |it| it.as_secs_f64());
        let limit = timeout.map_or(String::new(), |it| format!(" --timeout {}", it.as_secs_f64()));
        let step = |name, flag: &str, minutes| -> Result<Step> {
            Ok(Step {
                name,
                arguments: format!(
                    "conquer {flag} --out {} --jobs {cores}{limit}",
                    slurm::quote(&out)?
                ),
                cores,
                minutes,
                memory_mib: Step::memory_for(&plan, cores / threads),
            })
        };
        let array = Array {
            shards: (1..=tasks).collect(),
            task: step(
                "task",
                &format!("--one-of {tasks}"),
                Step::minutes_for(task_s.min(MAX_TASK_S)),
            )?,
            sequel: step("finish", "--resume", SEQUEL_MINUTES)?,
            fits_partition: true,
        };
        // The last job needs the folder, and may start at once.
        drop(executor);
        Ok((conquest, Some(array.submit(&out, cluster)?)))
    }
}
