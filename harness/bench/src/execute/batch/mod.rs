//! Making runs side by side, each on cores of its own.

mod attempt;
mod builds;
mod conditions;
mod cores;
mod litter;
mod speed;

use std::collections::{HashMap, HashSet};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use anyhow::Result;
use crossbeam::channel::bounded;
use satderby_check::Status;
use satderby_core::Answer;
use satderby_portfolio::Spec;
use satderby_results::{Row, Run, SKIPPED, Timing, judge};

use super::crowding::{Crowding, Window};
use super::overbooking::machine_memory_kib;
use super::{CubeRun, Execution, RunEvent, Store, Turn, Turns};
use crate::Plan;
use crate::plan::{paths, solver_key};
use crate::worker::{Attempt, Job, Measurement, Worker, transcript};
pub use attempt::Prober;
use attempt::{blank_row, fill, undisturbed};
use builds::Snapshot;
use cores::CorePool;
use litter::Listing;
use speed::Speedometer;

/// How long a core waits until it asks again: short beside a run, and long beside the asking.
const NAP: Duration = Duration::from_millis(2);

/// Timeouts in a row, by engine and family.
#[derive(Default)]
struct Streaks(HashMap<(Arc<str>, Arc<str>), u32>);

impl Streaks {
    fn of(&mut self, row: &Row) -> &mut u32 {
        self.0.entry((Arc::clone(&row.engine), Arc::clone(&row.family))).or_default()
    }

    fn note(&mut self, row: &Row) {
        match row.status {
            Status::Timeout => *self.of(row) += 1,
            Status::Sat | Status::Unsat => *self.of(row) = 0,
            _ => {}
        }
    }
}

/// What the lanes share and change.
struct Ledger<'a> {
    store: &'a mut Store,
    turns: Turns<'a>,
    streaks: Streaks,
    crowding: Crowding,
    /// The working directory before the runs, while outside solvers share it and have left it alone.
    listing: Option<Listing>,
    /// How many runs outside solvers have made.
    outside_runs: usize,
    /// Instances that have been read, or found unreadable, once.
    seen: HashSet<usize>,
}

/// What makes the runs of one core, one after the other.
struct Lane<'a> {
    core: usize,
    worker: Worker,
    window: Window,
    speedometer: &'a Speedometer,
}

struct Batch<'a> {
    plan: &'a Plan,
    execution: &'a Execution,
    timing: Timing,
    pool: CorePool,
    /// By engine, for the outside solvers.
    snapshots: Vec<Option<Snapshot<'a>>>,
    ledger: Mutex<Ledger<'a>>,
    observer: &'a (dyn Fn(RunEvent<'_>) + Sync),
}

/// Makes the runs of `turns`, adding a row for each to `store`. They will be `runs`, or others like them.
pub(super) fn execute(
    plan: &Plan,
    runs: &[Run],
    turns: Turns<'_>,
    execution: &Execution,
    store: &mut Store,
    observer: &(dyn Fn(RunEvent<'_>) + Sync),
) -> Result<()> {
    if runs.is_empty() {
        return Ok(());
    }
    let mut streaks = Streaks::default();
    for row in &store.rows {
        streaks.note(row);
    }
    let snapshot = |spec| {
        let solver = Spec::solver(spec)?;
        Some(Snapshot::new(
            solver,
            store.manifest.builds.get(&solver_key(solver.program_key()))?.clone(),
        ))
    };
    let snapshots = plan.specs.iter().map(snapshot).collect();
    let cores: Vec<usize> = satderby_system::cores().into_iter().take(execution.jobs).collect();
    let timing = store.manifest.timing.unwrap_or(Timing::Solving);
    let crowding = Crowding::of(plan, cores.len());
    let busy = crowding.look_before();
    let outside_runs = runs.iter().filter(|run| plan.specs[run.engine].solver().is_some()).count();
    let is_shared = !plan.experiment.isolate && cores.len().min(outside_runs) > 1;
    let listing = is_shared.then(|| Listing::of(paths::start(&plan.experiment)));
    let ledger =
        Ledger { store, turns, streaks, crowding, listing, outside_runs: 0, seen: HashSet::new() };
    let ledger = Mutex::new(ledger);
    let batch = Batch {
        plan,
        execution,
        timing,
        pool: CorePool::new(cores.clone()),
        snapshots,
        ledger,
        observer,
    };

    batch.note_crowding(busy)?;
    batch.note_overbooking(plan.overbooking(runs, cores.len(), machine_memory_kib()))?;
    std::thread::scope(|scope| {
        let (batch, (running, ended)) = (&batch, bounded::<()>(0));
        let watcher = scope.spawn(move || batch.watch_machine(&ended));
        let lanes: Vec<_> =
            cores.iter().map(|&core| scope.spawn(move || batch.lane(core))).collect();
        let mut results: Vec<Result<()>> =
            lanes.into_iter().map(|lane| lane.join().expect("a lane does not panic")).collect();
        drop(running);
        results.push(watcher.join().expect("the watcher does not panic"));
        results.into_iter().collect::<Result<()>>()
    })?;
    let busy = batch.ledger().crowding.after();
    batch.note_crowding(busy)?;
    batch.note_litter(&mut batch.ledger())
}

impl<'a> Batch<'a> {
    fn ledger(&self) -> MutexGuard<'_, Ledger<'a>> {
        satderby_core::locked(&self.ledger)
    }

    fn lane(&self, core: usize) -> Result<()> {
        let (stop, speedometer) = (&self.execution.stop, &Speedometer::default());
        let mut lane =
            Lane { core, worker: Worker::default(), window: Window::new(core), speedometer };
        std::thread::scope(|scope| {
            let (_running, ended) = bounded::<()>(0);
            scope.spawn(move || speedometer.sample(self.execution.pin.then_some(core), &ended));
            while !stop.load(Ordering::Relaxed)
                && let Some(turn) = self.next_turn()
            {
                self.take(&turn, &mut lane).inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
                if lane.window.is_full() {
                    self.ledger().crowding.close(&mut lane.window);
                }
            }
            self.ledger().crowding.close(&mut lane.window);
            Ok(())
        })
    }

    fn next_turn(&self) -> Option<Turn> {
        let Ledger { store, turns, .. } = &mut *self.ledger();
        turns(&store.rows)
    }

    /// Makes the runs of `turn` back to back, on the same cores.
    fn take(&self, turn: &Turn, lane: &mut Lane<'_>) -> Result<()> {
        let (runs, cube) = match turn {
            Turn::Runs(runs) => (&runs[..], None),
            Turn::Cube(cube) => (&[Run::new(0, 0, cube.seed)][..], Some(cube)),
            Turn::Amend(change) => return self.ledger().store.amend(change),
            Turn::Wait => {
                std::thread::sleep(NAP);
                return Ok(());
            }
        };
        let threads = |run: &Run| self.plan.specs[run.engine].threads().unwrap_or(1);
        let loan = self.pool.borrow(runs.iter().map(threads).max().unwrap_or(1), lane.core);
        for run in runs.iter().take_while(|_| !self.execution.stop.load(Ordering::Relaxed)) {
            self.make(*run, cube, &loan.cores[..threads(run).min(loan.cores.len())], lane)?;
        }
        Ok(())
    }

    fn make(
        &self,
        run: Run,
        cube: Option<&CubeRun>,
        cores: &[usize],
        lane: &mut Lane<'_>,
    ) -> Result<()> {
        let Lane { worker, window, speedometer, .. } = lane;
        let (source, spec) = (&self.plan.sources[run.instance], &self.plan.specs[run.engine]);
        let mut row = blank_row(source, spec, run.seed);
        let streak = *self.ledger().streaks.of(&row);
        let given_up = self.plan.experiment.give_up.filter(|&limit| streak >= limit);
        let mut job = self.plan.job(spec, run.seed, self.timing);
        if self.execution.pin {
            job.cores = cores.to_vec();
        }
        if let Some(cube) = cube {
            cube.adjust(&mut job);
        }
        job.spec = job.spec.filter(|_| given_up.is_none());
        if self.plan.experiment.keep_output {
            let folder = self.ledger().store.folder.path().to_owned();
            job.transcript = Some(transcript::prepare(&folder, &row)?.into());
        }
        let mut attempt =
            |job: &Job| undisturbed(worker, source, run.instance as u64, job, &self.execution.stop);
        let mut warnings = Vec::new();
        speedometer.take();
        match attempt(&job)? {
            Attempt::Interrupted => return Ok(()),
            Attempt::Killed => {
                let (engine, instance) = (&row.engine, &row.instance);
                (self.observer)(RunEvent::Warning(&format!(
                    "{engine} on {instance} was killed from outside, and is left for --resume"
                )));
                (self.observer)(RunEvent::Dropped);
                return Ok(());
            }
            Attempt::Unreadable(reason) => row.detail = reason.into(),
            Attempt::Ran(facts, mut measurement) => {
                window.add(&job.cores, measurement.wall, measurement.cpu);
                row.yardstick_ns = speedometer.take().map(|time| time.as_nanos() as u32);
                row.expected = source.expected.or(facts.stated.and_then(Status::answer));
                // Only a proof can settle this, so the run is made again with one, off the clock.
                if measurement.status == Status::Unsat
                    && row.expected == Some(Answer::Sat)
                    && !job.verify
                {
                    job.verify = true;
                    job.transcript = None;
                    if let Attempt::Ran(_, second @ Measurement { status: Status::Unsat, .. }) =
                        attempt(&job)?
                    {
                        measurement.evidence = second.evidence;
                        measurement.detail = second.detail;
                    }
                }
                if let Some(limit) = given_up {
                    measurement.detail = format!(
                        "{SKIPPED}: given up on this family after {limit} timeouts in a row"
                    );
                }
                fill(&mut row, &facts, measurement);
                warnings = facts.warnings;
            }
        }
        self.snapshots[run.engine].iter().try_for_each(Snapshot::check)?;
        row.parameter = source.parameter.as_deref().map(Arc::from);
        if let Some(cube) = cube {
            cube.label(&mut row);
        }
        judge(std::slice::from_mut(&mut row));
        self.record(run, row, &warnings)
    }

    fn record(&self, run: Run, mut row: Row, warnings: &[String]) -> Result<()> {
        let mut ledger = self.ledger();
        if ledger.seen.insert(run.instance) {
            for warning in warnings {
                (self.observer)(RunEvent::Warning(warning));
            }
        } else if row.is_unreadable() {
            (self.observer)(RunEvent::Dropped);
            return Ok(());
        }
        if row.is_unreadable() {
            // The instance's one row is the same whichever lane got there first.
            row.engine = self.plan.specs[0].label().into();
            row.seed = self.plan.experiment.seeds[0];
        }
        ledger.store.folder.append(&row)?;
        ledger.streaks.note(&row);
        ledger.crowding.hand_over();
        (self.observer)(RunEvent::Row(&row));
        ledger.store.rows.push(row);
        if self.plan.specs[run.engine].solver().is_some() {
            ledger.outside_runs += 1;
            // Soon enough to stop a long experiment, and seldom enough to cost nothing.
            if ledger.outside_runs.is_power_of_two() {
                self.note_litter(&mut ledger)?;
            }
        }
        Ok(())
    }
}
