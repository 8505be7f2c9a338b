//! A result folder whose runs are chosen as it goes, and are each made once.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use satderby_formats::Source;
use satderby_portfolio::Spec;
use satderby_results::{MANIFEST, Manifest, Row, Run};

use crate::execute::{Execution, RunEvent, execute};
use crate::plan::lists::extend_unique;
use crate::{Plan, Session};

/// The position of an instance, an engine and a seed.
pub type Trial<'a> = (usize, &'a Spec, u64);

/// The runs that have been made, and the means to make more.
pub struct Trials {
    session: Session,
    /// The position of each run's row.
    positions: HashMap<(Arc<str>, Arc<str>, u64), usize>,
}

impl Trials {
    /// Starts in `path`, or goes on there on the terms of [`Session::resume`]. The plan's engines only
    /// say which solvers there are.
    pub fn open(plan: Plan, mut now: Manifest, path: &Path) -> Result<Self> {
        now.is_selective = true;
        let stored = Some(path.join(MANIFEST)).filter(|file| file.exists());
        if let Some(stored) = stored.map(|file| Manifest::read(&file)).transpose()? {
            now.experiment.engines = stored.experiment.engines;
            now.experiment.seeds = stored.experiment.seeds;
        }
        let mut session = Session::resume(plan, now, path)?;
        session.missing.clear();
        let positions = session.store.rows.iter().map(Row::key).zip(0..).collect();
        Ok(Self { session, positions })
    }

    /// The instances, in the order in which they were first stored.
    pub fn sources(&self) -> &[Source] {
        &self.session.plan.sources
    }

    /// The rows so far.
    pub fn rows(&self) -> &[Row] {
        &self.session.store.rows
    }

    /// The row of a run, if it has been made.
    pub fn row(&self, (instance, spec, seed): Trial<'_>) -> Option<&Row> {
        let key = (Arc::from(&*self.sources()[instance].name), Arc::from(spec.label()), seed);
        Some(&self.rows()[*self.positions.get(&key)?])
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
        let Session { plan, store, .. } = &mut self.session;
        let before = store.manifest.clone();
        let mut runs = Vec::new();
        for &(instance, spec, seed) in missing {
            let known = plan.specs.iter().position(|known| known.label() == spec.label());
            let engine = known.unwrap_or_else(|| {
                plan.specs.push(spec.clone());
                plan.specs.len() - 1
            });
            extend_unique(&mut store.manifest.experiment.engines, &[spec.label().to_owned()]);
            extend_unique(&mut store.manifest.experiment.seeds, &[seed]);
            runs.push(Run::new(instance, engine, seed));
        }
        if store.manifest != before {
            store.folder.write_manifest(&store.manifest)?;
        }
        let first = store.rows.len();
        let outcome = execute(plan, &runs, execution, store, observer);
        self.positions.extend(store.rows[first..].iter().map(Row::key).zip(first..));
        outcome
    }

    /// Cross-checks all rows, and stores them in order.
    pub fn close(self, execution: &Execution) -> Result<(Manifest, Vec<Row>)> {
        self.session.run(execution, &|_| {})
    }
}
