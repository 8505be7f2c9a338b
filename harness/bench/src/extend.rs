//! Widening the experiment that a folder holds, so that resuming it makes just the new runs.

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use satderby_check::Status;
use satderby_results::{Experiment, Folder, Manifest, Results, Row};

use crate::plan::SATDERBY;
use crate::{Plan, Session, resume};

/// Whether the run of `row` may end otherwise now that the limits have risen from `old` to `new`.
fn is_outdated(row: &Row, old: &Experiment, new: &Experiment) -> bool {
    let (has_more_time, has_more_ticks) = (new.timeout_s > old.timeout_s, new.ticks > old.ticks);
    match row.status {
        Status::Timeout if old.ticks.is_some_and(|limit| row.stats.ticks >= limit) => {
            has_more_ticks
        }
        Status::Timeout => has_more_time,
        _ => row.was_skipped() && (has_more_time || has_more_ticks),
    }
}

/// `stored` with the engines, seeds and higher limits of `now`.
fn widened(stored: &Manifest, now: &Manifest) -> Manifest {
    let mut wider = stored.clone();
    let (ours, theirs) = (&mut wider.experiment, &now.experiment);
    ours.engines.clone_from(&theirs.engines);
    ours.seeds.clone_from(&theirs.seeds);
    ours.timeout_s = ours.timeout_s.max(theirs.timeout_s);
    ours.ticks = ours.ticks.map(|ticks| ticks.max(theirs.ticks.unwrap_or(0)));
    ours.expected.clone_from(&theirs.expected);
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

impl Session {
    /// Like [`Session::resume`], but `plan` may have more engines, instances and seeds than the folder,
    /// and a higher limit on time or ticks. The runs that met a limit that has risen are made again.
    pub fn extend(plan: Plan, now: Manifest, path: &Path) -> Result<Self> {
        let refusal = |change: String| {
            anyhow!(
                "cannot extend {}: {change}; restore it, or start afresh with another --out",
                path.display()
            )
        };
        let mut folder = Folder::open(path)?;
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
        // In this order, a stop in between leaves no row that claims a limit it did not have.
        let outdated: Vec<Row> = rows
            .extract_if(.., |row| is_outdated(row, &stored.experiment, &wider.experiment))
            .collect();
        folder.replace_rows(&rows)?;
        folder.write_manifest(&wider)?;
        drop(folder);
        let mut session = Self::resume(plan, now, path)?;
        session.retired.extend(outdated);
        Ok(session)
    }
}
