//! Making one run, again if the machine spoiled it, and the row that it gives.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use satderby_check::{Evidence, Status};
use satderby_formats::Source;
use satderby_portfolio::Spec;
use satderby_results::{Measure, Row};

use crate::Plan;
use crate::execute::allocation::is_in_job;
use crate::worker::{Attempt, Disturbance, Facts, Job, Measurement, Worker};

/// A scheduler that gives jobs turns suspends every long run, so the attempts must end.
const SUSPENDED_ATTEMPTS: u32 = 3;
/// Once may be a scheduler that is about to end this process too, or a slip of the hand.
const KILLED_ATTEMPTS: u32 = 2;

/// Like [`Worker::run`], but makes a disturbed run again. One that stays suspended becomes an
/// error. One that stays killed is a crash, or in a scheduler's job [`Attempt::Killed`].
pub(super) fn undisturbed(
    worker: &mut Worker,
    source: &Source,
    key: u64,
    job: &Job,
    stop: &AtomicBool,
) -> Result<Attempt> {
    let (mut suspended, mut killed) = (0, 0);
    loop {
        let attempt =
            worker.run(source, key, job, stop).context("cannot start a worker process")?;
        let (disturbance, has_answer) = match &attempt {
            // No disturbance excuses a false model or proof.
            Attempt::Ran(_, run)
                if matches!(run.evidence, Evidence::BadModel | Evidence::BadProof) =>
            {
                (None, true)
            }
            Attempt::Ran(_, run) => (run.disturbance, run.status.answer().is_some()),
            Attempt::Killed => (Some(Disturbance::Killed), false),
            _ => (None, false),
        };
        // The signal that stops this process may have reached the solver too.
        if stop.load(Ordering::Relaxed) && (disturbance.is_some() || !has_answer) {
            return Ok(Attempt::Interrupted);
        }
        match disturbance {
            None => return Ok(attempt),
            Some(Disturbance::Suspended) => suspended += 1,
            Some(Disturbance::Killed) => killed += 1,
        }
        if suspended < SUSPENDED_ATTEMPTS && killed < KILLED_ATTEMPTS {
            continue;
        }
        return Ok(match attempt {
            Attempt::Ran(facts, _) if suspended == SUSPENDED_ATTEMPTS => {
                let detail = format!(
                    "suspended in each of {SUSPENDED_ATTEMPTS} attempts, so it has no time"
                );
                Attempt::Ran(facts, Measurement::new(Status::Error, detail))
            }
            _ if is_in_job() => Attempt::Killed,
            Attempt::Killed => {
                Attempt::Unreadable("the worker was killed while reading it".to_owned())
            }
            attempt => attempt,
        });
    }
}

/// Makes single runs that are not stored, such as those that shrink an instance.
#[doc(hidden)]
#[derive(Default)]
pub struct Prober {
    worker: Worker,
    runs: u64,
}

impl Prober {
    /// The row of a run on `source` as it stands, under the limits of `plan`, unless it is stopped.
    pub fn run(
        &mut self,
        plan: &Plan,
        (source, spec, seed): (&Source, &Spec, u64),
        stop: &AtomicBool,
    ) -> Result<Option<Row>> {
        let job = Job { shuffle: None, ..plan.job(spec, seed, plan.timing()) };
        self.runs += 1;
        let attempt = undisturbed(&mut self.worker, source, self.runs, &job, stop)?;
        let Attempt::Ran(facts, measurement) = attempt else { return Ok(None) };
        let mut row = blank_row(source, spec, seed);
        fill(&mut row, &facts, measurement);
        Ok(Some(row))
    }
}

pub(super) fn blank_row(source: &Source, spec: &Spec, seed: u64) -> Row {
    let (instance, family) = ((&*source.name).into(), (&*source.family).into());
    Row::new(instance, family, spec.label().into(), seed, Status::Error)
}

pub(super) fn fill(row: &mut Row, facts: &Facts, measurement: Measurement) {
    // Rounded as stored, so that a report from memory equals one from the file.
    let seconds = |time: Duration| time.as_nanos() as f64 / 1e9;
    row.instance_hash = facts.hash.as_str().into();
    row.gbd_hash = facts.gbd_hash.as_deref().map(Into::into).unwrap_or_default();
    (row.variables, row.clauses) = facts.size;
    row.status = measurement.status;
    row.detail = measurement.detail.into();
    row.claimed = measurement.claimed.and_then(Status::answer);
    row.evidence =
        if row.status.answer().is_some() { measurement.evidence } else { Evidence::None };
    row.wall_s = seconds(measurement.wall);
    row.cpu_s = seconds(measurement.cpu);
    row.timing = Some(measurement.timing).filter(|_| row.status != Status::Error);
    row.load_s = seconds(facts.load_time);
    row.check_s = seconds(measurement.check_time);
    row.peak_memory_kib = measurement.peak_memory_kib;
    row.proof_lemmas = measurement.proof_lemmas;
    [row.stats.ticks, row.stats.decisions, row.stats.propagations, row.stats.conflicts] =
        measurement.counts;
    // No process has no memory.
    row.set_unmeasured(&[Measure::PeakMemory]);
    let mut counters = measurement.counters;
    for (name, measure) in [("ticks", Measure::Ticks)].into_iter().chain(Measure::NAMED_WORK) {
        let printed = counters.remove(name).map(|count| count as u64);
        let field = match measure {
            Measure::Ticks => &mut row.stats.ticks,
            Measure::Decisions => &mut row.stats.decisions,
            Measure::Propagations => &mut row.stats.propagations,
            _ => &mut row.stats.conflicts,
        };
        match printed {
            _ if measurement.has_counts => {}
            Some(count) => *field = count,
            None => row.set_unmeasured(&[measure]),
        }
    }
    row.counters = counters.into_iter().map(|(name, value)| (name.into(), value)).collect();
    if !measurement.has_lemmas {
        row.set_unmeasured(&[Measure::ProofLemmas]);
    }
}
