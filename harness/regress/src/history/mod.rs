//! `--history`: measuring each commit of a range against the one before it.

mod chain;
mod planner;
mod range;
mod store;
mod summary;

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};
use satderby_bench::Executor;
use satderby_results::Row;

use crate::versions::Contestant;
use crate::{Event, Lab};
use planner::{Planner, Taken};
pub use range::Range;
use store::Store;
pub use summary::History;

impl Lab<'_> {
    /// Keeps those of `rows` that are on the instances as they are now, and gives them today's families
    /// and known answers.
    fn keep_current(&self, rows: &mut Vec<Row>) -> Result<()> {
        let stored: HashSet<Arc<str>> = rows.iter().map(|row| row.instance.clone()).collect();
        let mut current = HashMap::new();
        for source in self.plan.sources.iter().filter(|source| stored.contains(&*source.name)) {
            current.insert(&*source.name, (source, source.read_for_outsiders(false)?.hash()));
        }
        rows.retain_mut(|row| {
            let Some((source, hash)) = current.get(&*row.instance) else { return false };
            (row.family, row.expected) =
                (source.family.as_str().into(), source.expected.or(row.expected));
            *row.instance_hash == **hash
        });
        Ok(())
    }

    /// Measures the commits of `range` into `folder`, which may hold an earlier history. Runs
    /// are also kept in `cache`, and those that are there already are not made again.
    pub fn history(&self, mut range: Range, cache: &Path, folder: &Path) -> Result<History> {
        let store = Store::new(self, cache)?;
        let ((mut engines, mut kept), mut cached) = (store.kept_in(folder)?, store.cached());
        let count = kept.len();
        self.keep_current(&mut kept)?;
        if kept.len() < count {
            bail!(
                "{} has runs on other instances, which are never overwritten; choose another --out",
                folder.display()
            );
        }
        self.keep_current(&mut cached)?;
        let mut taken = Taken::new();
        for row in kept.iter().chain(&cached) {
            taken.entry((row.instance.clone(), row.seed)).or_default().insert(row.engine.clone());
        }
        cached.retain(|row| range.engines.iter().any(|engine| *engine == *row.engine));
        let rows = store.joined(kept, cached);
        range.build(self, &rows)?;

        let contestants: Vec<&Contestant> = range.built().map(|(_, built)| built).collect();
        let plan = self.with_engines(self.plan.clone(), &contestants)?;
        let mut manifest = self.manifest(&plan, &contestants);
        store.sign(&mut manifest);
        engines.retain(|engine| !range.engines.contains(engine));
        manifest.experiment.engines = [engines, range.engines.clone()].concat();
        let reused = rows.len();
        let mut executor = Executor::with_rows(plan, manifest.clone(), rows, folder)?;
        let mut planner = Planner::new(self, &range, taken);
        (self.observer)(Event::Running("the history"));
        let spent =
            self.follow(&mut executor, self.budget, |rows, spent| planner.next(rows, spent));
        if let Err(error) = store.save(&manifest, executor.rows()) {
            (self.observer)(Event::Warning(&format!(
                "the runs are not kept for the next history: {error:#}"
            )));
        }
        let (spent, (_, rows)) = (spent?, executor.close(&self.execution)?);
        Ok(History::new(self, &range, &rows, (reused, spent)))
    }
}
