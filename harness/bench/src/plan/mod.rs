//! The runs of an experiment, in order and by shard.

pub(crate) mod depot;
mod file;
pub(crate) mod lists;
pub(crate) mod paths;
mod request;
mod select;
pub(crate) mod sets;

use std::collections::HashSet;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Result, bail};
use satderby_formats::{KnownAnswers, Source};
use satderby_portfolio::Spec;
use satderby_results::{Experiment, Manifest, Row, Run, Shard, Timing};
use satderby_system::Hardware;

use crate::worker::Job;
use depot::Depot;
pub use file::ExperimentFile;
pub(crate) use request::DEFAULT_MEMORY;
pub use request::{Request, default_engines};
pub use sets::Library;

const MAX_RUNS: usize = 100_000_000;
/// The key of satderby's own version and build in a manifest.
pub(crate) const SATDERBY: &str = "satderby";

/// An experiment with its instances found and its engines parsed.
#[derive(Clone, Debug)]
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
    /// Where the instances of `.uri` lists come from. Without one they cannot be read.
    pub(crate) depot: Option<Arc<dyn Depot>>,
}

impl Plan {
    /// Finds the instances of `experiment`, whose engines are `specs`.
    pub fn new(
        experiment: Experiment,
        specs: Vec<Spec>,
        shard: Option<Shard>,
        library: Library<'_>,
    ) -> Result<Self> {
        Self::with_depot(experiment, specs, shard, library, None)
    }

    /// Likewise, with a `depot` for the instances of `.uri` lists.
    #[doc(hidden)]
    pub fn with_depot(
        experiment: Experiment,
        specs: Vec<Spec>,
        shard: Option<Shard>,
        library: Library<'_>,
        depot: Option<Arc<dyn Depot>>,
    ) -> Result<Self> {
        let table = experiment.expected.as_ref().map(|table| match &experiment.directory {
            Some(directory) => directory.join(table),
            None => table.into(),
        });
        let known = table.map(|table| KnownAnswers::read(&table)).transpose()?;
        let (mut sources, listed) =
            sets::collect(&experiment, &known.unwrap_or_default(), library)?;
        if let Some(depot) = &depot {
            depot::locate(&mut sources, &**depot);
        }
        let sources = sets::narrowed(sources, &experiment.only)?;
        let mut warnings = Vec::new();
        let mut sources = select::select(sources, &experiment, depot.as_deref(), &mut warnings)?;
        sources.iter_mut().for_each(depot::name_after_file);
        if let (0, Some(table)) = (listed, &experiment.expected) {
            warnings.push(format!(
                "{table} lists none of these instances; its paths must be relative to it"
            ));
        }
        if let Some(directory) = &experiment.directory
            && paths::found_in(&experiment, Path::new(".")) > 0
        {
            warnings.push(format!(
                "the experiment's paths start in {}, not here; give sets or --solver to replace them",
                directory.display()
            ));
        }
        let mut plan = Self { experiment, sources, specs: Vec::new(), shard, warnings, depot };
        plan.set_specs(specs)?;
        Ok(plan)
    }

    /// One engine on `source`, which need not exist yet.
    #[doc(hidden)]
    pub fn single(mut experiment: Experiment, source: Source, spec: Spec) -> Self {
        experiment.engines = vec![spec.label().to_owned()];
        let (sources, specs) = (vec![source], vec![spec]);
        Self { experiment, sources, specs, shard: None, warnings: Vec::new(), depot: None }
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
        self.experiment.runs(self.sources.len(), self.shard)
    }

    /// Those that have none of `rows`, or one that is due.
    pub(crate) fn missing(&self, rows: &[Row]) -> Vec<Run> {
        let done = rows.iter().filter(|row| !row.is_due);
        let done: HashSet<(&str, &str, u64)> =
            done.map(|row| (&*row.instance, &*row.engine, row.seed)).collect();
        let name = |run: &Run| {
            (&*self.sources[run.instance].name, self.specs[run.engine].label(), run.seed)
        };
        self.runs().filter(|run| !done.contains(&name(run))).collect()
    }

    /// How many runs this shard has.
    pub fn run_count(&self) -> usize {
        self.runs().count()
    }

    /// The most threads that one run has.
    pub(crate) fn most_threads(&self) -> usize {
        self.specs.iter().filter_map(Spec::threads).max().unwrap_or(1)
    }

    /// Whether an outside solver takes part, by itself or in a learned portfolio.
    pub(crate) fn has_outsiders(&self) -> bool {
        self.specs.iter().flat_map(Spec::solvers).next().is_some()
    }

    /// What the clock of our engines is to cover: what the user has chosen, or else the same as that
    /// of any outside solver.
    pub fn timing(&self) -> Timing {
        let fair = if self.has_outsiders() { Timing::Process } else { Timing::Solving };
        self.experiment.timing.unwrap_or(fair)
    }

    /// A run of `spec` under the conditions of this plan, on any core.
    pub(crate) fn job(&self, spec: &Spec, seed: u64, timing: Timing) -> Job {
        let experiment = &self.experiment;
        let timeout = Duration::from_secs_f64(experiment.timeout_s);
        Job {
            solvers: experiment.solvers.clone(),
            directory: experiment.directory.clone(),
            cpu_timeout: experiment.cpu_timeout_s.map(Duration::from_secs_f64),
            timing,
            isolate: experiment.isolate,
            ticks: experiment.ticks,
            verify: experiment.verify,
            requires_model: experiment.verify,
            shuffle: experiment.shuffle_of(seed),
            strict: experiment.strict,
            keeps_unread: self.has_outsiders(),
            counters: experiment.counters.clone(),
            counts_instructions: experiment.counts_instructions,
            ..Job::new(spec.label(), seed, timeout, experiment.memory_bytes)
        }
    }

    /// The wall time if every run reaches the time limit.
    pub fn worst_case(&self, jobs: usize) -> Duration {
        self.worst_case_of(self.runs(), jobs)
    }

    /// Likewise for some of the runs.
    pub(crate) fn worst_case_of(&self, runs: impl Iterator<Item = Run>, jobs: usize) -> Duration {
        let cores: usize =
            runs.map(|run| self.specs[run.engine].threads().unwrap_or(1).min(jobs)).sum();
        Duration::from_secs_f64(self.experiment.timeout_s * cores.div_ceil(jobs) as f64)
    }

    /// The manifest for running this plan here and now.
    pub fn manifest(&self, command: Vec<String>, jobs: usize) -> Manifest {
        let mut manifest = Manifest::new(self.experiment.clone());
        manifest.command = command;
        manifest.started = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        manifest.versions.insert(SATDERBY.to_owned(), env!("CARGO_PKG_VERSION").to_owned());
        manifest.builds.extend(own_build().map(|build| (SATDERBY.to_owned(), build)));
        for solver in self.specs.iter().filter_map(Spec::solver) {
            let key = solver_key(solver.program_key());
            manifest.versions.entry(key.clone()).or_insert_with(|| solver.version());
            manifest.builds.entry(key).or_insert_with(|| solver.build());
        }
        for (name, _, hash) in self.specs.iter().filter_map(Spec::model) {
            manifest.versions.insert(format!("model {name}"), format!("{hash:016x}"));
        }
        manifest.hardware = vec![Hardware::detect()];
        manifest.jobs = jobs;
        manifest.timing = Some(self.timing());
        manifest.shard = self.shard;
        manifest.instances = self.sources.iter().map(|source| source.name.clone()).collect();
        manifest
    }
}

/// The key of an outside solver's version and build in a manifest.
pub(crate) fn solver_key(name: &str) -> String {
    if name == SATDERBY { format!("{name} (outside)") } else { name.to_owned() }
}

/// A hash of this program's length and start. The start has the linker's build number and the
/// addresses of the code, and reading all would take longer than a small benchmark.
fn own_build() -> Option<String> {
    const START_LEN: u64 = 1 << 20;
    let file = std::fs::File::open(crate::worker::program().ok()?).ok()?;
    let mut bytes = file.metadata().ok()?.len().to_le_bytes().to_vec();
    file.take(START_LEN).read_to_end(&mut bytes).ok()?;
    Some(format!("x{:032x}", xxhash_rust::xxh3::xxh3_128(&bytes)))
}
