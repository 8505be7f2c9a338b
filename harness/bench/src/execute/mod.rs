//! The executor: it makes the runs that a planner asks for, and stores their rows.

mod allocation;
mod batch;
pub(crate) mod crowding;
mod cubes;
pub(crate) mod disagreements;
pub(crate) mod overbooking;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use anyhow::Result;
use satderby_check::Status;
use satderby_formats::Source;
use satderby_portfolio::Spec;
use satderby_results::{Folder, MANIFEST, Manifest, Row, Run, drop_succeeded, judge};

use crate::plan::lists::{add_seeds, extend_unique};
use crate::plan::{SATDERBY, depot, paths};
use crate::{Draft, Plan, Progress};
pub use batch::Prober;
pub use cubes::CubeRun;

/// How to use the machine. Nothing here changes which runs there are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Execution {
    /// How many cores to use, at most all.
    pub jobs: usize,
    /// Whether each run is confined to its cores.
    pub pin: bool,
    /// Set from outside to stop. Runs in progress are dropped.
    pub stop: Arc<AtomicBool>,
    /// Whether the times are what the runs are for, so that a busy machine is worth a warning.
    #[doc(hidden)]
    pub is_timed: bool,
    /// From when a budget counts.
    #[doc(hidden)]
    pub started: Instant,
}

impl Execution {
    /// Uses up to `jobs` cores, or all; in a Slurm job, all of the job's.
    pub fn new(jobs: Option<usize>) -> Self {
        let allocated = allocation::allocated_cores();
        let cores = satderby_system::core_count().min(allocated.unwrap_or(usize::MAX));
        // If Slurm does not confine the job, the cores that it sees are its neighbours' too.
        let pin = allocated.is_none_or(|allocated| satderby_system::cores().len() <= allocated);
        let jobs = jobs.unwrap_or(cores).clamp(1, cores);
        Self { jobs, pin, stop: Arc::default(), is_timed: true, started: Instant::now() }
    }
}

/// News for a progress display.
#[derive(Debug)]
#[non_exhaustive]
pub enum RunEvent<'a> {
    /// A run has ended, and its row is stored.
    Row(&'a Row),
    /// A run is dropped, as its instance cannot be read or a scheduler has killed it.
    Dropped,
    /// A flaw in an instance or in the conditions, once.
    Warning(&'a str),
    /// How far a session has come, about once a second.
    #[doc(hidden)]
    Progress(&'a Progress),
}

/// A result folder and what it holds.
struct Store {
    folder: Folder,
    manifest: Manifest,
    rows: Vec<Row>,
}

impl Store {
    fn amend(&mut self, change: impl FnOnce(&mut Manifest)) -> Result<()> {
        let before = self.manifest.clone();
        change(&mut self.manifest);
        if self.manifest != before {
            self.folder.write_manifest(&self.manifest)?;
        }
        Ok(())
    }
}

/// The position of an instance, an engine and a seed.
pub type Trial<'a> = (usize, &'a Spec, u64);

/// What a free core is to do next.
pub enum Turn {
    /// These runs, back to back.
    Runs(Vec<Run>),
    /// The plan's first engine, on a part of its first instance.
    Cube(CubeRun),
    /// A change to the manifest, which is stored at once.
    Amend(Box<dyn Fn(&mut Manifest) + Send>),
    /// Nothing yet, as that depends on the runs under way.
    Wait,
}

/// Gives the next turn from the rows so far. After `None` that core is not offered again.
type Turns<'a, T = Turn> = &'a mut (dyn FnMut(&[Row]) -> Option<T> + Send);

/// A result folder with the runs that have been made, and the means to make more.
///
/// A *planner* looks at [`Executor::rows`], chooses some runs, has [`Executor::make`] make them, and
/// so on until it calls [`Executor::close`]. Workers, limits, pinning and resuming are not its concern.
pub struct Executor {
    pub(crate) plan: Plan,
    store: Store,
    /// The rows whose runs are to be made again. They are in the folder, and not among the store's.
    due: Vec<Row>,
    /// Whether the stored rows were made by another build of satderby.
    is_other_build: bool,
    /// The position of each run's row, once a planner has asked for one.
    positions: OnceLock<HashMap<RunKey, usize>>,
}

type RunKey = (Arc<str>, Arc<str>, u64);

impl Executor {
    /// Starts in `path`, or goes on there on the terms of [`Session::resume`](crate::Session::resume),
    /// for a planner that chooses its runs as it goes. The plan's engines only say which solvers there are.
    pub fn open(plan: Plan, mut now: Manifest, path: &Path) -> Result<Self> {
        now.is_selective = true;
        let stored = Some(path.join(MANIFEST)).filter(|file| file.exists());
        if let Some(stored) = stored.map(|file| Manifest::read(&file)).transpose()? {
            now.experiment.engines = stored.experiment.engines;
            now.experiment.seeds = stored.experiment.seeds;
        }
        Self::of_draft(path, || Draft::resume(plan, now, path))
    }

    /// Starts in `path` with `rows`, for a planner that chooses its runs as it goes. They replace
    /// those of any result folder there, so the planner must have seen to it that none is lost.
    #[doc(hidden)]
    pub fn with_rows(plan: Plan, mut now: Manifest, rows: Vec<Row>, path: &Path) -> Result<Self> {
        now.is_selective = true;
        let is_new = !path.join(MANIFEST).exists();
        let mut executor =
            Self::of_draft(path, || Ok(Draft { rows, is_new, ..Draft::start(plan, now) }))?;
        let Store { folder, rows, .. } = &mut executor.store;
        folder.replace_rows(rows)?;
        Ok(executor)
    }

    /// Stores `draft`, which is made once no other process can change the folder.
    pub(crate) fn of_draft(path: &Path, draft: impl FnOnce() -> Result<Draft>) -> Result<Self> {
        let lock = path.join(MANIFEST).exists().then(|| Folder::open(path)).transpose()?;
        let Draft { plan, mut manifest, mut rows, is_other_build, is_new } = draft()?;
        let folder = match lock.filter(|_| !is_new) {
            Some(mut folder) => {
                // In this order, a stop in between leaves no row that claims a limit it did not have.
                folder.replace_rows(&rows)?;
                folder.write_manifest(&manifest)?;
                folder
            }
            None => paths::create_folder(path, &mut manifest)?,
        };
        let due = rows.extract_if(.., |row| row.is_due).collect();
        let store = Store { folder, manifest, rows };
        Ok(Self { plan, store, due, is_other_build, positions: OnceLock::new() })
    }

    /// The instances, in the order in which they were first stored.
    pub fn sources(&self) -> &[Source] {
        &self.plan.sources
    }

    /// The rows so far.
    pub fn rows(&self) -> &[Row] {
        &self.store.rows
    }

    pub(crate) fn manifest(&self) -> &Manifest {
        &self.store.manifest
    }

    /// Stores a change to the manifest.
    pub(crate) fn amend(&mut self, change: impl FnOnce(&mut Manifest)) -> Result<()> {
        self.store.amend(change)
    }

    /// Downloads these instances, unless it is stopped. Those without a row take the names of their files.
    pub(crate) fn download(&mut self, instances: &[usize], execution: &Execution) -> Result<()> {
        if instances.is_empty() {
            return Ok(());
        }
        let Plan { sources, depot, .. } = &mut self.plan;
        depot::download(sources, instances, depot.as_deref(), &execution.stop)?;
        let named: HashSet<&str> =
            self.store.rows.iter().chain(&self.due).map(|row| &*row.instance).collect();
        for &at in instances {
            if !named.contains(&*sources[at].name) {
                depot::name_after_file(&mut sources[at]);
            }
        }
        self.store
            .amend(|it| it.instances = sources.iter().map(|source| source.name.clone()).collect())
    }

    /// The row of a run, if it has been made.
    pub fn row(&self, (instance, spec, seed): Trial<'_>) -> Option<&Row> {
        let positions =
            self.positions.get_or_init(|| self.rows().iter().map(Row::key).zip(0..).collect());
        let key = (Arc::from(&*self.sources()[instance].name), Arc::from(spec.label()), seed);
        Some(&self.rows()[*positions.get(&key)?])
    }

    /// Takes the runs that crashed for not made. Their rows stay in the folder until they are.
    pub(crate) fn retry_crashed(&mut self) -> Result<()> {
        let Store { folder, rows, .. } = &mut self.store;
        for mut crash in rows.extract_if(.., |row| row.status == Status::Crash) {
            crash.is_due = true;
            self.due.push(crash);
        }
        self.positions.take();
        Ok(folder.replace_rows(&[&rows[..], &self.due].concat())?)
    }

    /// Makes those of `trials` that have no row, unless it is stopped.
    pub fn make(
        &mut self,
        trials: &[Trial<'_>],
        execution: &Execution,
        observer: &(dyn Fn(RunEvent<'_>) + Sync),
    ) -> Result<()> {
        let missing: Vec<&Trial<'_>> =
            trials.iter().filter(|&&trial| self.row(trial).is_none()).collect();
        let (specs, mut runs) = (&mut self.plan.specs, Vec::new());
        self.store.amend(|manifest| {
            for &(instance, spec, seed) in missing {
                let known = specs.iter().position(|known| known.label() == spec.label());
                let engine = known.unwrap_or_else(|| {
                    specs.push(spec.clone());
                    specs.len() - 1
                });
                extend_unique(&mut manifest.experiment.engines, &[spec.label().to_owned()]);
                extend_unique(&mut manifest.experiment.seeds, &[seed]);
                runs.push(Run::new(instance, engine, seed));
            }
        })?;
        let mut left = runs.iter();
        self.make_turns(&runs, &mut |_| Some(Turn::Runs(vec![*left.next()?])), execution, observer)
    }

    /// Asks `turns` for more runs whenever a core is free, so that no core waits for another. The
    /// runs name the plan's instances and engines by position, and may have any seed.
    #[doc(hidden)]
    pub fn follow(
        &mut self,
        turns: Turns<'_, Vec<Run>>,
        execution: &Execution,
        observer: &(dyn Fn(RunEvent<'_>) + Sync),
    ) -> Result<()> {
        self.take_turns(&mut |rows| turns(rows).map(Turn::Runs), execution, observer)
    }

    /// Likewise for any kind of turn.
    #[doc(hidden)]
    pub fn take_turns(
        &mut self,
        turns: Turns<'_>,
        execution: &Execution,
        observer: &(dyn Fn(RunEvent<'_>) + Sync),
    ) -> Result<()> {
        let like: Vec<Run> = self.plan.runs().collect();
        let outcome = self.make_turns(&like, turns, execution, observer);
        let Store { folder, manifest, rows } = &mut self.store;
        let seeds: BTreeSet<u64> = rows.iter().map(|row| row.seed).collect();
        add_seeds(&mut manifest.experiment.seeds, &Vec::from_iter(seeds));
        outcome.and(folder.write_manifest(manifest).map_err(Into::into))
    }

    /// Likewise, where the turns will have `runs`, or others like them.
    pub(crate) fn make_turns(
        &mut self,
        runs: &[Run],
        turns: Turns<'_>,
        execution: &Execution,
        observer: &(dyn Fn(RunEvent<'_>) + Sync),
    ) -> Result<()> {
        self.note_mixed_builds(runs, observer)?;
        let first = self.rows().len();
        let outcome = batch::execute(&self.plan, runs, turns, execution, &mut self.store, observer);
        let Store { folder, rows, .. } = &mut self.store;
        if let Some(positions) = self.positions.get_mut() {
            positions.extend(rows[first..].iter().map(Row::key).zip(first..));
        }
        // Nobody will close the folder, so the rows that now have successors go here, if they can.
        outcome.inspect_err(|_| _ = folder.replace_rows(&current(rows.clone(), &self.due)))
    }

    /// A later release must be able to go on with a folder, so another satderby is not refused.
    fn note_mixed_builds(&mut self, runs: &[Run], observer: &dyn Fn(RunEvent<'_>)) -> Result<()> {
        let Store { folder, manifest, rows } = &mut self.store;
        let warning = Manifest::mixed_builds_warning(SATDERBY);
        let runs_own_engine = runs.iter().any(|run| self.plan.specs[run.engine].solver().is_none());
        if self.is_other_build
            && runs_own_engine
            && !rows.is_empty()
            && !manifest.warnings.contains(&warning)
        {
            observer(RunEvent::Warning(&warning));
            manifest.warnings.push(warning);
            folder.write_manifest(manifest)?;
        }
        Ok(())
    }

    /// Cross-checks all rows, stores them in order, and keeps what reproduces any disagreement.
    pub fn close(self, _execution: &Execution) -> Result<(Manifest, Vec<Row>)> {
        let Store { mut folder, manifest, rows } = self.store;
        let mut rows = current(rows, &self.due);
        judge(&mut rows);
        manifest.sort(&mut rows);
        folder.replace_rows(&rows)?;
        let (plan, mut staging) = (&self.plan, satderby_formats::Staging::default());
        disagreements::stage(folder.path(), &rows, &plan.sources, &plan.experiment, &mut staging)?;
        staging.commit()?;
        Ok((manifest, rows))
    }
}

/// `rows`, and those of `due` that have no successor among them.
fn current(mut rows: Vec<Row>, due: &[Row]) -> Vec<Row> {
    rows.extend_from_slice(due);
    drop_succeeded(&mut rows);
    rows
}
