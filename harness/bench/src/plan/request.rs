//! What the user asked for, from flags or a file, and the defaults that complete it.

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use satderby_core::{Logic, distinct};
use satderby_formats::units::parse_duration;
use satderby_formats::{Diagnostic, Language, Source};
use satderby_portfolio::{CounterPattern, Description};
use satderby_results::{Experiment, Manifest, Metadata, Query, Timing};

use super::ExperimentFile;
use super::lists::{add_definitions, add_seeds, defined_name, extend_unique};
use super::paths::{self, Paths};

const DEFAULT_TIMEOUT_S: f64 = 10.0;
const STARTER_TIMEOUT_S: f64 = 1.0;
/// With a tick limit, the time limit is only there to end a hang.
const TICKED_TIMEOUT_S: f64 = 3600.0;
/// With a limit on processor time, that on wall time is there for runs that wait. A run that shares its
/// core with two others still gets all its time.
const WALL_PER_CPU: f64 = 3.0;
pub(crate) const DEFAULT_MEMORY: u64 = 4 << 30;
const MAX_REPEAT: u64 = 1_000_000;

/// The engines that run on `sources` unless the user chooses: some for each logic among them.
pub fn default_engines(sources: &[Source]) -> Vec<String> {
    let logic =
        |source: &Source| Language::of_name(&source.name).map_or(Logic::Cnf, |(_, logic)| logic);
    let logics: HashSet<Logic> = sources.iter().map(logic).collect();
    let mut engines = Vec::new();
    for &logic in Logic::ALL.iter().filter(|logic| logics.contains(logic)) {
        for engine in Description::of(logic).default_engines().iter().map(ToString::to_string) {
            if !engines.contains(&engine) {
                engines.push(engine);
            }
        }
    }
    engines
}

/// The parts of an [`Experiment`] that the user gave.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is the one of that name in `Experiment`")]
pub struct Request {
    pub sets: Vec<String>,
    pub only: Vec<String>,
    #[doc(hidden)]
    pub metadata: Vec<Metadata>,
    pub condition: Option<String>,
    pub sample: Option<usize>,
    pub engines: Vec<String>,
    pub solvers: Vec<String>,
    /// The first seed.
    pub seed: Option<u64>,
    /// How many seeds, counting up.
    pub repeat: Option<u64>,
    /// Seeds given one by one, which `seed` and `repeat` override.
    pub seeds: Vec<u64>,
    pub timeout: Option<Duration>,
    pub cpu_timeout: Option<Duration>,
    pub memory: Option<u64>,
    pub ticks: Option<u64>,
    pub verify: bool,
    pub shuffle: Option<u64>,
    pub strict: bool,
    pub expected: Option<String>,
    pub give_up: Option<u32>,
    pub budget: Option<Duration>,
    pub drop_losers: Option<bool>,
    pub counters: Vec<String>,
    pub keep_output: bool,
    pub timing: Option<Timing>,
    pub isolate: bool,
}

impl Request {
    /// Whether `path` names an experiment, as TOML or as the manifest of earlier runs.
    pub fn is_file(path: &str) -> bool {
        Path::new(path).extension().is_some_and(|ending| {
            ending.eq_ignore_ascii_case("toml") || ending.eq_ignore_ascii_case("json")
        })
    }

    /// The experiment that a file describes. Paths in a TOML file are relative to it, and those
    /// in a manifest to where its runs were started.
    pub fn read(path: &Path) -> Result<Experiment, Diagnostic> {
        let folder = path.parent().unwrap_or(Path::new(""));
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json")) {
            let mut manifest = Manifest::read(path)?;
            paths::locate(&mut manifest, folder);
            return Ok(manifest.experiment);
        }
        let request = ExperimentFile::for_bench(path)?.request.written_in(folder);
        request.over(None).map_err(|message| Diagnostic::new(path.display(), message))
    }

    /// With the paths that start in `folder` respelled, so that they start in the working directory.
    #[doc(hidden)]
    pub fn written_in(mut self, folder: &Path) -> Self {
        if !folder.as_os_str().is_empty() {
            let beside = |entry: &str| folder.join(entry.strip_prefix("./").unwrap_or(entry));
            self.paths().respell(folder, |entry| beside(entry).to_string_lossy().into_owned());
        }
        self
    }

    fn paths(&mut self) -> Paths<'_> {
        Paths { sets: &mut self.sets, solvers: &mut self.solvers, expected: &mut self.expected }
    }

    /// The warning that `seed` or `repeat` throws away the seeds that `base` lists one by one, if so.
    #[doc(hidden)]
    pub fn seed_conflict(&self, base: &Experiment) -> Option<String> {
        let is_listed = base.seeds.windows(2).any(|pair| pair[1] != pair[0].wrapping_add(1));
        (is_listed && (self.seed.is_some() || self.repeat.is_some())).then(|| {
            "--seed and --repeat replace the experiment's list of seeds by ones that count up"
                .to_owned()
        })
    }

    /// The experiment that has all sets, engines, solvers and seeds of `stored`, and those given too.
    pub fn added_to(mut self, stored: Experiment) -> Result<Experiment, String> {
        if self.engines.is_empty() {
            self.engines =
                self.solvers.iter().map(|solver| defined_name(solver).to_owned()).collect();
        }
        if stored.sets.is_empty() && !self.sets.is_empty() {
            return Err(
                "no set can be added to the starter set; start with another --out".to_owned()
            );
        }
        if !stored.only.is_empty() && !self.sets.is_empty() {
            return Err("no set can be added after --instance; start with another --out".to_owned());
        }
        if stored.sample.is_some() && !self.sets.is_empty() {
            return Err(
                "no set can be added after --sample; raise that, or start with another --out"
                    .to_owned(),
            );
        }
        // `--seed` alone adds one seed, however many there are.
        self.repeat = self.repeat.or(self.seed.map(|_| 1));
        let mut wider = self.over(Some(stored.clone()))?;
        for (kept, more) in [(stored.sets, &mut wider.sets), (stored.engines, &mut wider.engines)] {
            let given = std::mem::replace(more, kept);
            extend_unique(more, &given);
        }
        add_definitions(&mut wider.solvers, &stored.solvers);
        add_definitions(&mut wider.counters, &stored.counters);
        let given = std::mem::replace(&mut wider.seeds, stored.seeds);
        add_seeds(&mut wider.seeds, &given);
        Ok(wider)
    }

    /// The experiment in which whatever was not given comes from `base`, or else from the defaults.
    pub fn over(mut self, base: Option<Experiment>) -> Result<Experiment, String> {
        if let Some(base) = &base {
            self.paths().rebase(Path::new("."), paths::start(base));
        }
        let is_new = base.is_none();
        let mut experiment = base.unwrap_or_else(|| {
            let mut defaults = Experiment::default();
            defaults.engines = Description::of(Logic::Cnf)
                .default_engines()
                .iter()
                .map(ToString::to_string)
                .collect();
            defaults.seeds = vec![0];
            defaults.memory_bytes = DEFAULT_MEMORY;
            defaults.timeout_s = match (self.ticks, self.sets.is_empty()) {
                (Some(_), _) => TICKED_TIMEOUT_S,
                (None, true) => STARTER_TIMEOUT_S,
                (None, false) => DEFAULT_TIMEOUT_S,
            };
            // A solver that is defined is meant to run.
            if !self.solvers.is_empty() {
                defaults.engines =
                    self.solvers.iter().map(|solver| defined_name(solver).to_owned()).collect();
            }
            defaults
        });
        for (given, kept) in [
            (self.sets, &mut experiment.sets),
            (self.only, &mut experiment.only),
            (self.engines, &mut experiment.engines),
            (self.solvers, &mut experiment.solvers),
            (self.counters, &mut experiment.counters),
        ] {
            if !given.is_empty() {
                *kept = given;
            }
        }
        if self.seed.is_some() || self.repeat.is_some() {
            let first = self.seed.or(experiment.seeds.first().copied()).unwrap_or(0);
            let repeat = self.repeat.unwrap_or(experiment.seeds.len() as u64);
            if !(1..=MAX_REPEAT).contains(&repeat) {
                return Err(format!("repeat is {repeat}; choose 1 to {MAX_REPEAT}"));
            }
            experiment.seeds = (0..repeat).map(|offset| first.wrapping_add(offset)).collect();
        } else if !self.seeds.is_empty() {
            experiment.seeds = distinct(self.seeds);
        }
        if let Some(limit) = self.cpu_timeout.map(|limit| limit.as_secs_f64()) {
            let follows = experiment.cpu_timeout_s.is_some_and(|old| {
                [WALL_PER_CPU * old, DEFAULT_TIMEOUT_S, STARTER_TIMEOUT_S]
                    .contains(&experiment.timeout_s)
            });
            if (is_new || follows) && experiment.cpu_timeout_s != Some(limit) {
                experiment.timeout_s = experiment.timeout_s.max(WALL_PER_CPU * limit);
            }
            experiment.cpu_timeout_s = Some(limit);
        }
        experiment.timeout_s =
            self.timeout.map_or(experiment.timeout_s, |timeout| timeout.as_secs_f64());
        experiment.memory_bytes = self.memory.unwrap_or(experiment.memory_bytes);
        experiment.ticks = self.ticks.or(experiment.ticks);
        experiment.verify |= self.verify;
        experiment.shuffle = self.shuffle.or(experiment.shuffle);
        experiment.strict |= self.strict;
        experiment.keep_output |= self.keep_output;
        experiment.isolate |= self.isolate;
        experiment.timing = self.timing.or(experiment.timing);
        experiment.expected = self.expected.or(experiment.expected);
        experiment.give_up = self.give_up.or(experiment.give_up);
        experiment.budget_s = self.budget.map(|it| it.as_secs_f64()).or(experiment.budget_s);
        experiment.drop_losers = self.drop_losers.unwrap_or(experiment.drop_losers);
        Metadata::add(&mut experiment.metadata, &self.metadata);
        experiment.condition = self.condition.or(experiment.condition);
        experiment.sample = self.sample.or(experiment.sample);
        if let Some(condition) = &experiment.condition {
            Query::parse(condition, &experiment.metadata)?;
        }
        if experiment.sample == Some(0) {
            return Err("a sample needs an instance; ask for 1 or more".to_owned());
        }
        for counter in &experiment.counters {
            counter.parse::<CounterPattern>()?;
        }
        let limits = [Some(experiment.timeout_s), experiment.cpu_timeout_s, experiment.budget_s];
        for limit in limits.into_iter().flatten() {
            parse_duration(&limit.to_string())
                .map_err(|remedy| format!("the time limit is unusable; {remedy}"))?;
        }
        if experiment.seeds.is_empty()
            || experiment.engines.is_empty()
            || experiment.give_up == Some(0)
        {
            return Err(
                "an experiment needs a seed, an engine, and a give-up count above 0".to_owned()
            );
        }
        Ok(experiment)
    }
}
