//! Making runs side by side, each on cores of its own.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result};
use crossbeam::queue::SegQueue;
use satderby_check::{Evidence, Status};
use satderby_core::Answer;
use satderby_results::{Folder, Row, judge};

use crate::Plan;
use crate::cores::CorePool;
use crate::plan::Run;
use crate::worker::{Attempt, Facts, Job, Measurement, Worker};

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
}

impl Execution {
    /// Uses up to `jobs` cores, or all.
    pub fn new(jobs: Option<usize>) -> Self {
        let cores = satderby_system::core_count();
        Self { jobs: jobs.unwrap_or(cores).clamp(1, cores), pin: true, stop: Arc::default() }
    }
}

/// News for a progress display.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A run has ended, and its row is stored.
    Row(&'a Row),
    /// A run is dropped, as its instance cannot be read.
    Dropped,
    /// A flaw in an instance, once.
    Warning(&'a str),
}

/// What the lanes share and change.
struct Ledger<'a> {
    folder: &'a mut Folder,
    rows: &'a mut Vec<Row>,
    /// Timeouts in a row, by engine and family.
    streaks: HashMap<(Arc<str>, Arc<str>), u32>,
    /// Instances that have been read, or found unreadable, once.
    seen: HashSet<usize>,
}

impl Ledger<'_> {
    fn note_streak(&mut self, row: &Row) {
        let streak =
            self.streaks.entry((Arc::clone(&row.engine), Arc::clone(&row.family))).or_default();
        match row.status {
            Status::Timeout => *streak += 1,
            Status::Sat | Status::Unsat => *streak = 0,
            _ => {}
        }
    }
}

struct Bench<'a> {
    plan: &'a Plan,
    execution: &'a Execution,
    queue: SegQueue<Run>,
    pool: CorePool,
    ledger: Mutex<Ledger<'a>>,
    observer: &'a (dyn Fn(Event<'_>) + Sync),
}

/// Makes `runs`, adding a row for each to `folder` and `rows`.
pub(crate) fn execute(
    plan: &Plan,
    runs: &[Run],
    execution: &Execution,
    (folder, rows): (&mut Folder, &mut Vec<Row>),
    observer: &(dyn Fn(Event<'_>) + Sync),
) -> Result<()> {
    let earlier = rows.clone();
    let mut ledger = Ledger { folder, rows, streaks: HashMap::new(), seen: HashSet::new() };
    earlier.iter().for_each(|row| ledger.note_streak(row));
    let cores: Vec<usize> = satderby_system::cores().into_iter().take(execution.jobs).collect();
    let queue = SegQueue::new();
    runs.iter().for_each(|&run| queue.push(run));
    let bench = Bench {
        plan,
        execution,
        queue,
        pool: CorePool::new(cores.clone()),
        ledger: Mutex::new(ledger),
        observer,
    };
    std::thread::scope(|scope| {
        let bench = &bench;
        let lanes: Vec<_> =
            cores.iter().map(|&core| scope.spawn(move || bench.lane(core))).collect();
        let results: Vec<Result<()>> =
            lanes.into_iter().map(|lane| lane.join().expect("a lane does not panic")).collect();
        results.into_iter().collect()
    })
}

impl<'a> Bench<'a> {
    fn ledger(&self) -> MutexGuard<'_, Ledger<'a>> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn lane(&self, core: usize) -> Result<()> {
        let stop = &self.execution.stop;
        let mut worker = Worker::default();
        while !stop.load(Ordering::Relaxed)
            && let Some(run) = self.queue.pop()
        {
            self.make(run, &mut worker, core)
                .inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
        }
        Ok(())
    }

    fn make(&self, run: Run, worker: &mut Worker, core: usize) -> Result<()> {
        let (experiment, source, spec) =
            (&self.plan.experiment, &self.plan.sources[run.instance], &self.plan.specs[run.engine]);
        let mut row = Row::new(
            (&*source.name).into(),
            (&*source.family).into(),
            spec.label().into(),
            run.seed,
            Status::Error,
        );
        let streak =
            self.ledger().streaks.get(&(Arc::clone(&row.engine), Arc::clone(&row.family))).copied();
        let given_up = experiment.give_up.filter(|&limit| streak >= Some(limit));
        let loan = self.pool.borrow(spec.threads().unwrap_or(1), core);
        let mut job = Job {
            spec: given_up.is_none().then(|| spec.label().to_owned()),
            solvers: experiment.solvers.clone(),
            ticks: experiment.ticks,
            verify: experiment.verify,
            shuffle: experiment.shuffle,
            strict: experiment.strict,
            cores: if self.execution.pin { loan.cores.clone() } else { Vec::new() },
            ..Job::new(
                "",
                run.seed,
                Duration::from_secs_f64(experiment.timeout_s),
                experiment.memory_bytes,
            )
        };
        let mut attempt = |job: &Job| {
            worker
                .run(source, run.instance as u64, job, &self.execution.stop)
                .context("cannot start a worker process")
        };
        let mut warnings = Vec::new();
        match attempt(&job)? {
            Attempt::Interrupted => return Ok(()),
            Attempt::Unreadable(reason) => row.detail = reason.into(),
            Attempt::Ran(facts, mut measurement) => {
                row.expected = source.expected.or(facts.stated.and_then(Status::answer));
                // Only a proof can settle this, so the run is made again with one, off the clock.
                if measurement.status == Status::Unsat
                    && row.expected == Some(Answer::Sat)
                    && !job.verify
                {
                    job.verify = true;
                    if let Attempt::Ran(_, second @ Measurement { status: Status::Unsat, .. }) =
                        attempt(&job)?
                    {
                        (measurement.evidence, measurement.detail) =
                            (second.evidence, second.detail);
                    }
                }
                if let Some(limit) = given_up {
                    measurement.detail =
                        format!("not run: given up on this family after {limit} timeouts in a row");
                }
                fill(&mut row, &facts, measurement);
                warnings = facts.warnings;
            }
        }
        drop(loan);
        row.parameter = source.parameter.as_deref().map(Arc::from);
        judge(std::slice::from_mut(&mut row));
        self.record(run, row, &warnings)
    }

    fn record(&self, run: Run, mut row: Row, warnings: &[String]) -> Result<()> {
        let mut ledger = self.ledger();
        if ledger.seen.insert(run.instance) {
            warnings.iter().for_each(|warning| (self.observer)(Event::Warning(warning)));
        } else if row.is_unreadable() {
            (self.observer)(Event::Dropped);
            return Ok(());
        }
        if row.is_unreadable() {
            // The instance's one row is the same whichever lane got there first.
            (row.engine, row.seed) =
                (self.plan.specs[0].label().into(), self.plan.experiment.seeds[0]);
        }
        ledger.folder.append(&row)?;
        ledger.note_streak(&row);
        (self.observer)(Event::Row(&row));
        ledger.rows.push(row);
        Ok(())
    }
}

fn fill(row: &mut Row, facts: &Facts, measurement: Measurement) {
    // Rounded as stored, so that a report from memory equals one from the file.
    let seconds = |time: Duration| time.as_micros() as f64 / 1e6;
    row.instance_hash = facts.hash.as_str().into();
    (row.variables, row.clauses) = facts.size;
    (row.status, row.detail) = (measurement.status, measurement.detail.into());
    row.evidence =
        if row.status.answer().is_some() { measurement.evidence } else { Evidence::None };
    (row.wall_s, row.cpu_s) = (seconds(measurement.wall), seconds(measurement.cpu));
    (row.load_s, row.check_s) = (seconds(facts.load_time), seconds(measurement.check_time));
    (row.peak_memory_kib, row.proof_lemmas) =
        (measurement.peak_memory_kib, measurement.proof_lemmas);
    [row.stats.ticks, row.stats.decisions, row.stats.propagations, row.stats.conflicts] =
        measurement.counts;
}
