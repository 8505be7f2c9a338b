//! Widening the experiment that a folder holds, so that resuming it makes just the new runs.

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use satderby_check::Status;
use satderby_portfolio::CPU_LIMIT;
use satderby_results::{Experiment, Limit, Manifest, Results, Row};

use super::resume;
use crate::plan::SATDERBY;
use crate::{Draft, Plan};

/// The limit of `old` that the run of `row` has met, if it is higher in `new`.
fn outgrown_limit(row: &Row, old: &Experiment, new: &Experiment) -> Option<Limit> {
    let ticks = old.ticks.map(Limit::Ticks);
    let (cpu, wall) = (old.cpu_timeout_s.map(Limit::Cpu), Limit::Wall(old.timeout_s));
    let has_risen = |limit: &Limit| limit.in_force(new) != Some(*limit);
    if row.was_skipped() {
        return [ticks, cpu, Some(wall)].into_iter().flatten().find(has_risen);
    }
    let met = (ticks.filter(|limit| row.stats.ticks as f64 >= limit.amount()))
        .or(cpu.filter(|limit| row.cpu_s >= limit.amount() || &*row.detail == CPU_LIMIT))
        .unwrap_or(wall);
    Some(met).filter(|limit| row.status == Status::Timeout && has_risen(limit))
}

/// `stored` with the engines, seeds, higher limits and chosen timing of `now`.
fn widened(stored: &Manifest, now: &Manifest) -> Manifest {
    let mut wider = stored.clone();
    let (ours, theirs) = (&mut wider.experiment, &now.experiment);
    ours.engines.clone_from(&theirs.engines);
    ours.seeds.clone_from(&theirs.seeds);
    ours.timeout_s = ours.timeout_s.max(theirs.timeout_s);
    ours.ticks = ours.ticks.map(|ticks| ticks.max(theirs.ticks.unwrap_or(0)));
    ours.cpu_timeout_s =
        ours.cpu_timeout_s.map(|limit| limit.max(theirs.cpu_timeout_s.unwrap_or(0.0)));
    ours.expected.clone_from(&theirs.expected);
    ours.timing = theirs.timing;
    wider.timing = theirs.timing.or(Some(resume::timing(stored, now)));
    for (key, version) in now.versions.iter().filter(|(key, _)| *key != SATDERBY) {
        if !stored.versions.contains_key(key) {
            wider.versions.insert(key.clone(), version.clone());
            wider.builds.extend(now.builds.get(key).map(|build| (key.clone(), build.clone())));
        }
    }
    // The runs are no longer those that were dealt to the shards.
    wider.slurm_shards = None;
    wider
}

impl Draft {
    /// See [`Session::extend`](crate::Session::extend).
    pub fn extend(plan: Plan, now: Manifest, path: &Path) -> Result<Self> {
        let refusal = |change: String| {
            anyhow!(
                "cannot extend {}: {change}; restore it, or start afresh with another --out",
                path.display()
            )
        };
        let Results { manifest: Some(stored), mut rows, .. } = Results::read(path)? else {
            bail!("{} has no manifest to extend; give a folder that `bench` wrote", path.display());
        };
        ensure!(
            stored.shard.is_none() && !stored.is_selective,
            "{} holds a shard or the runs of `tune`; only a whole experiment can be extended",
            path.display()
        );
        ensure!(
            now.experiment.timeout_s >= stored.experiment.timeout_s,
            "the time limit of {} is {} s and can only rise; `satderby report --timeout` reads it as if lower",
            path.display(),
            stored.experiment.timeout_s
        );
        let mut wider = widened(&stored, &now);
        if let Some(change) = resume::difference(&wider, &now) {
            return Err(refusal(change));
        }
        let (_, new) = resume::find_instances(&plan.sources, &stored, &rows).map_err(refusal)?;
        wider.instances.extend(new.into_iter().map(|position| plan.sources[position].name.clone()));
        wider.experiment.sets.clone_from(&now.experiment.sets);
        wider.experiment.solvers.clone_from(&now.experiment.solvers);
        if wider != stored {
            wider.extensions.push(now.command.clone());
        }
        let retimed = now.experiment.timing;
        for row in &mut rows {
            // A row that is still due from the last extension keeps the limit that it had.
            if !(row.is_due && row.earlier_limit.is_some())
                && let Some(limit) = outgrown_limit(row, &stored.experiment, &wider.experiment)
            {
                (row.is_due, row.earlier_limit) = (true, Some(limit));
            }
            // No new timing excuses a wrong answer.
            row.is_due |= retimed.is_some_and(|timing| row.timing != Some(timing))
                && !stored.is_outside(&row.engine)
                && !row.verdict.is_alarming();
        }
        Self::going_on(plan, now, wider, rows, path)
    }
}
