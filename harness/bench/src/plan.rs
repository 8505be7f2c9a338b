//! The runs of an experiment, in order and by shard.

use std::path::Path;
use std::time::{Duration, SystemTime};

use anyhow::{Result, bail};
use satderby_formats::{KnownAnswers, Source};
use satderby_portfolio::Spec;
use satderby_results::{Experiment, Manifest, Shard};
use satderby_system::Hardware;

use crate::sets::{self, Library};

const MAX_RUNS: usize = 100_000_000;

/// One run, by positions in its plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Run {
    pub(crate) instance: usize,
    pub(crate) engine: usize,
    pub(crate) seed: u64,
}

/// An experiment with its instances found and its engines parsed.
#[derive(Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The experiment, with grids expanded.
    pub experiment: Experiment,
    /// The instances.
    pub sources: Vec<Source>,
    /// The engines.
    pub specs: Vec<Spec>,
    /// The part to run, if not all.
    pub shard: Option<Shard>,
    /// What the user should know before it starts.
    pub warnings: Vec<String>,
}

impl Plan {
    /// Finds the instances of `experiment`, whose engines are `specs`.
    pub fn new(
        experiment: Experiment,
        specs: Vec<Spec>,
        shard: Option<Shard>,
        library: Library<'_>,
    ) -> Result<Self> {
        let mut sources = sets::collect(&experiment.sets, library)?;
        let mut warnings = Vec::new();
        let known = experiment
            .expected
            .as_ref()
            .map(|table| KnownAnswers::read(Path::new(table)))
            .transpose()?;
        if let (0, Some(table)) =
            (known.unwrap_or_default().apply(&mut sources), &experiment.expected)
        {
            warnings.push(format!(
                "{table} lists none of these instances; its paths must be relative to it"
            ));
        }
        let mut plan = Self { experiment, sources, specs: Vec::new(), shard, warnings };
        plan.set_specs(specs)?;
        Ok(plan)
    }

    /// Replaces the engines.
    pub fn set_specs(&mut self, specs: Vec<Spec>) -> Result<()> {
        if self
            .sources
            .len()
            .saturating_mul(specs.len())
            .saturating_mul(self.experiment.seeds.len())
            > MAX_RUNS
        {
            bail!("over {MAX_RUNS} runs; use fewer instances, engines or seeds");
        }
        self.experiment.engines = specs.iter().map(|spec| spec.label().to_owned()).collect();
        self.specs = specs;
        Ok(())
    }

    /// This shard's runs, instance by instance.
    pub(crate) fn runs(&self) -> impl Iterator<Item = Run> {
        runs(self.sources.len(), &self.experiment, self.shard)
    }

    /// How many runs this shard has.
    pub fn run_count(&self) -> usize {
        self.runs().count()
    }

    /// The wall time if every run reaches the time limit.
    pub fn worst_case(&self, jobs: usize) -> Duration {
        let cores: usize =
            self.runs().map(|run| self.specs[run.engine].threads().unwrap_or(1).min(jobs)).sum();
        Duration::from_secs_f64(self.experiment.timeout_s * cores.div_ceil(jobs) as f64)
    }

    /// The manifest for running this plan here and now.
    pub fn manifest(&self, command: Vec<String>, jobs: usize) -> Manifest {
        let mut manifest = Manifest::new(self.experiment.clone());
        manifest.command = command;
        manifest.started = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        manifest.versions.insert("satderby".to_owned(), env!("CARGO_PKG_VERSION").to_owned());
        for solver in self.specs.iter().filter_map(Spec::solver) {
            manifest.versions.entry(solver.name().to_owned()).or_insert_with(|| solver.version());
        }
        manifest.hardware = vec![Hardware::detect()];
        manifest.jobs = jobs;
        manifest.shard = self.shard;
        manifest.instances = self.sources.iter().map(|source| source.name.clone()).collect();
        manifest
    }
}

/// Runs are dealt to shards in turn, starting one engine later for each instance, so that no shard
/// gets all runs of the slowest engine.
pub(crate) fn runs(
    instances: usize,
    experiment: &Experiment,
    shard: Option<Shard>,
) -> impl Iterator<Item = Run> {
    let seeds = &experiment.seeds;
    let per_instance = experiment.engines.len() * seeds.len();
    (0..instances * per_instance).filter_map(move |position| {
        let (instance, within) = (position / per_instance, position % per_instance);
        let dealt = instance * per_instance + (within + instance) % per_instance;
        let run = Run { instance, engine: within / seeds.len(), seed: seeds[within % seeds.len()] };
        shard.is_none_or(|shard| dealt % shard.count + 1 == shard.index).then_some(run)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_partition_the_runs_evenly_and_mix_the_engines() {
        let mut experiment = Experiment::default();
        (experiment.engines, experiment.seeds) = (vec![String::new(); 4], vec![7]);
        for count in 1..9 {
            let shards: Vec<Vec<Run>> = (1..=count)
                .map(|index| runs(25, &experiment, Some(Shard { index, count })).collect())
                .collect();
            assert!(shards.iter().all(|shard| shard.len().abs_diff(100 / count) <= 1));
            assert!(
                shards.iter().all(|shard| shard.iter().any(|run| run.engine != shard[0].engine))
            );
            let mut all = shards.concat();
            all.sort();
            assert_eq!(all, runs(25, &experiment, None).collect::<Vec<_>>());
        }
    }
}
