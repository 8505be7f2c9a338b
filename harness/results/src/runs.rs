//! The runs that an experiment plans, and those of them that have no row.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::{Catalogue, Experiment, Manifest, Row, Shard};

/// One run, by positions in the lists of its experiment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Run {
    /// The position of its instance.
    pub instance: usize,
    /// The position of its engine.
    pub engine: usize,
    /// Its seed.
    pub seed: u64,
}

impl Run {
    /// The run with these fields.
    pub fn new(instance: usize, engine: usize, seed: u64) -> Self {
        Self { instance, engine, seed }
    }
}

impl Experiment {
    /// The runs on this many instances, or a shard's part of them.
    pub fn runs(&self, instances: usize, shard: Option<Shard>) -> impl Iterator<Item = Run> {
        self.dealt(instances, Shards::Only(shard))
    }

    /// Runs are dealt to shards in turn, starting one engine later for each instance, so that no
    /// shard gets all runs of the slowest engine. Stored shards depend on this staying as it is.
    fn dealt(&self, instances: usize, shards: Shards) -> impl Iterator<Item = Run> {
        let seeds = &self.seeds;
        let per_instance = self.engines.len() * seeds.len();
        (0..instances * per_instance).filter_map(move |position| {
            let (instance, within) = (position / per_instance, position % per_instance);
            let turn = instance * per_instance + (within + instance) % per_instance;
            let run =
                Run { instance, engine: within / seeds.len(), seed: seeds[within % seeds.len()] };
            shards.take(turn).then_some(run)
        })
    }
}

/// A part of an experiment's runs.
#[derive(Clone, Debug)]
pub enum Shards {
    /// Those of one shard; without one, all.
    Only(Option<Shard>),
    /// Those of none of these.
    AllBut(Vec<Shard>),
}

impl Shards {
    fn take(&self, turn: usize) -> bool {
        let takes = |shard: &Shard| turn % shard.count.max(1) + 1 == shard.index;
        match self {
            Self::Only(shard) => shard.as_ref().is_none_or(takes),
            Self::AllBut(shards) => !shards.iter().any(takes),
        }
    }
}

/// A run that was planned and not made.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct MissingRun {
    /// The name of its instance.
    pub instance: Arc<str>,
    /// Its engine.
    pub engine: Arc<str>,
    /// Its seed.
    pub seed: u64,
    /// The family of its instance, if a table gives it one.
    #[doc(hidden)]
    pub family: Option<Arc<str>>,
}

impl std::fmt::Display for MissingRun {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} on {} (seed {})", self.engine, self.instance, self.seed)
    }
}

/// The runs that `rows` lack, each once, of a part of each of some manifests. An instance that
/// could not be read has a row that says so, and lacks none. Nor does an engine that was dropped.
pub fn missing_runs(plans: &[(&Manifest, Shards)], rows: &[Row]) -> Vec<MissingRun> {
    if plans.is_empty() {
        return Vec::new();
    }
    let catalogue = Catalogue::new(rows);
    let mut unreadable = FxHashSet::default();
    let mut made: FxHashSet<(usize, &str, u64)> = FxHashSet::default();
    // A name with several contents has no number, so runs are also looked for by name.
    let mut named: FxHashSet<(&str, &str, u64)> = FxHashSet::default();
    for (row, &instance) in rows.iter().zip(catalogue.of_rows()) {
        if row.is_unreadable() {
            unreadable.insert(&*row.instance);
        }
        made.insert((instance, &row.engine, row.seed));
        named.insert((&row.instance, &row.engine, row.seed));
    }
    let mut missing = Vec::new();
    for (manifest, shards) in plans.iter().filter(|(manifest, _)| !manifest.is_selective) {
        let numbers: Vec<_> = manifest.instances.iter().map(|name| catalogue.find(name)).collect();
        let shared = |names: &[String]| names.iter().map(|name| Arc::from(&**name)).collect();
        let instances: Vec<Arc<str>> = shared(&manifest.instances);
        let engines: Vec<Arc<str>> = shared(&manifest.experiment.engines);
        for run in manifest.experiment.dealt(instances.len(), shards.clone()) {
            let name = &*manifest.instances[run.instance];
            let engine = &*manifest.experiment.engines[run.engine];
            if !unreadable.contains(name)
                && !manifest.dropped.iter().any(|loser| loser.engine == engine)
                && named.insert((name, engine, run.seed))
                && numbers[run.instance]
                    .is_none_or(|number| made.insert((number, engine, run.seed)))
            {
                missing.push(MissingRun {
                    instance: Arc::clone(&instances[run.instance]),
                    engine: Arc::clone(&engines[run.engine]),
                    seed: run.seed,
                    family: None,
                });
            }
        }
    }
    missing
}

#[cfg(test)]
mod tests {
    use satderby_check::Status;

    use super::*;

    #[test]
    fn shards_partition_the_runs_evenly_and_mix_the_engines() {
        let experiment =
            Experiment { engines: vec![String::new(); 4], seeds: vec![7], ..Experiment::default() };
        for count in 1..9 {
            let shards: Vec<Vec<Run>> = (1..=count)
                .map(|index| experiment.runs(25, Some(Shard { index, count })).collect())
                .collect();
            assert!(shards.iter().all(|shard| shard.len().abs_diff(100 / count) <= 1));
            assert!(
                shards.iter().all(|shard| shard.iter().any(|run| run.engine != shard[0].engine))
            );
            let mut all = shards.concat();
            all.sort();
            assert_eq!(all, experiment.runs(25, None).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_run_is_missing_once_unless_some_spelling_has_it() {
        let plan = |names: [&str; 3]| {
            let experiment =
                Experiment { engines: vec!["e".into()], seeds: vec![0], ..Experiment::default() };
            Manifest { instances: names.map(String::from).into(), ..Manifest::new(experiment) }
        };
        let rows = [("./a", Status::Sat), ("bad", Status::Error)]
            .map(|(name, status)| Row::new(name.into(), "".into(), "e".into(), 0, status));
        let plans = [plan(["a", "b", "bad"]), plan(["./a", "b", "bad"])];
        let missing = missing_runs(&plans.each_ref().map(|plan| (plan, Shards::Only(None))), &rows);
        assert_eq!(
            missing.iter().map(ToString::to_string).collect::<Vec<_>>(),
            ["e on b (seed 0)"]
        );
    }
}
