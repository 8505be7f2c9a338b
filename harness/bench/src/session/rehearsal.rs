//! `--dry-run`: the runs that would be made, and what would go wrong with them.

use std::collections::{BTreeSet, HashSet};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Context, Result};
use satderby_check::Status;
use satderby_core::Logic;
use satderby_formats::{Content, Source};
use satderby_portfolio::{NO_ANSWER, Spec};
use satderby_results::{Run, Timing};

use crate::execute::crowding::{self, Crowding};
use crate::execute::overbooking::machine_memory_kib;
use crate::worker::{Attempt, Job, Worker};
use crate::{Draft, Plan};

/// A solver that starts at all has answered a trivial instance by then, or is at work on it.
const TRIAL_TIME: Duration = Duration::from_secs(2);

/// What a session would do.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rehearsal {
    /// How many runs it would make.
    pub runs: usize,
    /// How many of the plan's runs are stored already.
    pub stored: usize,
    /// How many instances it would download, which have not been read.
    pub downloads: usize,
    /// Its wall time if every run reaches a time limit.
    pub worst_case: Duration,
    /// What the clock of our engines would cover.
    pub timing: Option<Timing>,
    /// The instances that cannot be read, and the solvers that do not run.
    pub failures: Vec<String>,
    /// Flaws in instances, in engines and in the conditions.
    pub warnings: Vec<String>,
}

/// A satisfiable instance that any solver of `logic` answers at once.
fn trivial(logic: Logic) -> Source {
    let (name, text) = match logic {
        Logic::Smt => {
            ("trial.smt2", "(set-logic QF_UF) (declare-const p Bool) (assert p) (check-sat)")
        }
        Logic::FirstOrder => ("trial.p", "cnf(a, axiom, p(a))."),
        _ => ("trial.cnf", "p cnf 3 2\n1 2 3 0\n-1 -2 -3 0\n"),
    };
    Source::new(name, "", Content::Bytes(text.as_bytes().into()))
}

impl Draft {
    /// Reads the instances that have runs to come, and tries each outside solver on a trivial one.
    /// If the runs are to be made on this machine, it is looked at too.
    pub fn rehearse(&self, jobs: usize, is_here: bool) -> Result<Rehearsal> {
        let (plan, mut runs) = (&self.plan, self.plan.missing(&self.rows));
        let stored = plan.run_count() - runs.len();
        let is_dropped = |run: &Run| {
            let label = plan.specs[run.engine].label();
            plan.experiment.drop_losers && self.manifest.dropped.iter().any(|it| it.engine == label)
        };
        runs.retain(|run| !is_dropped(run));
        let mut rehearsal =
            Rehearsal { stored, timing: self.manifest.timing, ..Rehearsal::default() };
        if is_here {
            let busy = Crowding::of(plan, jobs).look_before();
            rehearsal.warnings.extend(busy.filter(|_| !runs.is_empty()).map(crowding::warning));
            rehearsal.warnings.extend(plan.overbooking(&runs, jobs, machine_memory_kib()));
        }
        let logics = rehearsal.read_instances(plan, &mut runs);
        let (mut worker, mut slow) = (Worker::default(), HashSet::new());
        for engine in runs.iter().map(|run| run.engine).collect::<BTreeSet<_>>() {
            let spec = &plan.specs[engine];
            match (logics.iter().find(|&&logic| spec.suits(logic)), spec.solver()) {
                (None, _) => rehearsal
                    .warnings
                    .push(format!("{} would decline every instance", spec.label())),
                // One that is slow to answer would be so at each point of its grid.
                (Some(&logic), Some(solver)) if !slow.contains(solver.program_key()) => {
                    let status = rehearsal.try_solver(plan, spec, logic, &mut worker)?;
                    slow.extend((status == Status::Timeout).then_some(solver.program_key()));
                }
                _ => {}
            }
        }
        rehearsal.runs = runs.len();
        rehearsal.worst_case = plan.worst_case_of(runs.into_iter(), jobs);
        if let Some(budget) = plan.experiment.budget_s {
            let left = (budget - self.manifest.spent_s.unwrap_or(0.0)).max(0.0);
            rehearsal.worst_case = rehearsal.worst_case.min(Duration::from_secs_f64(left));
        }
        Ok(rehearsal)
    }
}

impl Rehearsal {
    /// Takes from `runs` those on instances that cannot be read, and returns the logics of the others.
    fn read_instances(&mut self, plan: &Plan, runs: &mut Vec<Run>) -> Vec<Logic> {
        let read = if plan.has_outsiders() { Source::read_for_outsiders } else { Source::read };
        let (mut logics, mut unreadable) = (Vec::new(), HashSet::new());
        // One at a time, as each may be large.
        for position in runs.iter().map(|run| run.instance).collect::<BTreeSet<_>>() {
            if plan.sources[position].address().is_some() {
                self.downloads += 1;
                crate::plan::lists::extend_unique(&mut logics, &[Logic::Cnf]);
                continue;
            }
            match read(&plan.sources[position], plan.experiment.strict) {
                Ok(instance) => {
                    self.warnings.extend(instance.warnings.iter().map(ToString::to_string));
                    crate::plan::lists::extend_unique(&mut logics, &[instance.problem.logic()]);
                }
                Err(error) => {
                    self.failures.push(error.to_string());
                    unreadable.insert(position);
                }
            }
        }
        runs.retain(|run| !unreadable.contains(&run.instance));
        logics
    }

    fn try_solver(
        &mut self,
        plan: &Plan,
        spec: &Spec,
        logic: Logic,
        worker: &mut Worker,
    ) -> Result<Status> {
        let job = plan.job(spec, plan.experiment.seeds[0], Timing::Process);
        let job = Job { timeout: job.timeout.min(TRIAL_TIME), ..job };
        let attempt = worker.run(&trivial(logic), logic as u64, &job, &AtomicBool::new(false));
        let Attempt::Ran(_, run) = attempt.context("cannot start a worker process")? else {
            return Ok(Status::Error);
        };
        let (name, status, detail) = (spec.label(), run.status.word(), &run.detail);
        match run.status {
            Status::Crash | Status::Error => {
                self.failures.push(format!("{name}: {status} on a trivial instance: {detail}"));
            }
            Status::Unknown if detail == NO_ANSWER => {
                self.warnings.push(format!(
                    "{name}: no answer was found in its output on a trivial instance"
                ));
            }
            _ => {}
        }
        Ok(run.status)
    }
}
