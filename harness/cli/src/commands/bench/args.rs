//! The arguments of `satderby bench`, and the experiment that they stand for.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use satderby_bench::{Draft, Plan, Request};
use satderby_formats::units::parse_duration;
use satderby_results::{Experiment, Manifest, Shard};

use crate::commands::runs::RunArgs;
use crate::commands::selection::{BY_HELP, INSTANCES, SelectionArgs, check_column};
use crate::commands::slurm::SlurmArgs;
use crate::commands::{EngineArgs, count_parser};
use crate::console;
use crate::exit::Usage;

const DEADLINE: &str = "Less time";

/// Run every engine on every instance, cross-check, and write tables and charts
///
/// Each run is made in a worker process on a core of its own, and its row is stored at once.
/// Without -e it runs four CDCL heuristics, dpll, dp, truth-table and tableau; on SMT-LIB and
/// TPTP files, the engines for those. With no PATH either, it runs the starter set, on which
/// twelve engines show the textbook's lessons.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Files, folders, tar or zip archives, @LIST files, .uri lists, satlib:SET or generate:SPEC; or one
    /// experiment (.toml, or the manifest.json of earlier runs) [default: the built-in starter set]
    #[arg(value_name = "PATH")]
    pub(super) paths: Vec<String>,

    /// A formula as one more instance, such as '(p -> q) & p & ~q'. Repeatable
    #[arg(long = "formula", value_name = "TEXT", allow_hyphen_values = true)]
    formulas: Vec<String>,

    /// Run only this instance of the sets, by its name in runs.csv. Repeatable
    #[arg(long = "instance", value_name = "NAME", conflicts_with = "again")]
    only: Vec<String>,

    #[command(flatten)]
    pub(super) engines: EngineArgs,

    /// The wall time of each run: 10, 1.5s, 500ms, 2m [default: 10; for the starter set, 1]
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    timeout: Option<Duration>,

    #[command(flatten)]
    runs: RunArgs,

    /// How many cores to use [default: all]
    #[arg(short, long, value_name = "N", value_parser = count_parser())]
    pub(super) jobs: Option<usize>,

    /// Run each engine with this many seeds, counting up from --seed [default: 1]
    #[arg(long, value_name = "N")]
    repeat: Option<u64>,

    /// Scramble each instance's variables, signs and order with this seed
    #[arg(long, value_name = "SEED")]
    shuffle: Option<u64>,

    /// Skip the rest of a family for an engine after this many timeouts in a row
    #[arg(long, value_name = "N")]
    give_up: Option<u32>,

    /// The result folder, which must be new or empty [default: a new one in results/]
    #[arg(short, long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,

    /// Make only the runs that --out (or else the latest folder in results/) lacks. If the
    /// instances have moved, give their new place as PATH
    #[arg(long, group = "again")]
    pub(super) resume: bool,

    /// Add engines, instances or seeds to --out (or else the latest folder in results/), and make only
    /// the new runs. A higher --timeout, --cpu-timeout or --ticks makes again the runs that met the old
    /// one, and another --timing those of our engines
    #[arg(long, group = "again", conflicts_with_all = ["slurm", "shard"])]
    pub(super) extend: bool,

    /// With --resume or --extend, also make again the runs that crashed
    #[arg(long, requires = "again")]
    pub(super) retry_crashed: bool,

    /// Print the number of runs to make and their worst-case time, and stop. Reads each instance, tries
    /// each outside solver on a trivial one, and exits with 1 if any would fail
    #[arg(long)]
    pub(super) dry_run: bool,

    /// Do not confine each run to its own cores
    #[arg(long)]
    pub(super) no_pin: bool,

    /// Write only runs.csv and manifest.json
    #[arg(long)]
    pub(super) no_report: bool,

    /// Download satlib: sets and the instances of .uri lists from this copy of their site
    #[arg(long, value_name = "URL")]
    pub(super) mirror: Option<String>,

    #[command(flatten)]
    selection: SelectionArgs,
    #[arg(long, value_name = "COLUMN", help = BY_HELP, help_heading = INSTANCES)]
    pub(super) by: Option<String>,
    /// End within this wall time, and report on the runs that are complete: 90, 20m, 8h. With --resume,
    /// a new total
    #[arg(long, value_name = "T", value_parser = parse_duration, help_heading = DEADLINE)]
    budget: Option<Duration>,
    /// Stop running an engine once it is surely worse than the leader
    #[arg(long, conflicts_with = "keep_losers", help_heading = DEADLINE)]
    drop_losers: bool,
    /// Undo --drop-losers: with --resume, make the runs that it has spared
    #[arg(long, help_heading = DEADLINE)]
    keep_losers: bool,
    /// Make only part I of N of the runs; `satderby merge` joins the parts
    #[arg(long, value_name = "I/N", conflicts_with = "slurm", help_heading = "Many machines")]
    pub(super) shard: Option<Shard>,

    #[command(flatten, next_help_heading = "Many machines")]
    pub(super) slurm: SlurmArgs,
}

impl Args {
    /// Flags come first, then an experiment file, then what a resumed folder was started with.
    pub(super) fn experiment(&self, stored: Option<Experiment>) -> Result<Experiment> {
        let (files, mut sets): (Vec<String>, Vec<String>) =
            self.paths.iter().cloned().partition(|path| Request::is_file(path));
        sets.extend(self.formulas.iter().map(|text| format!("formula:{text}")));
        if self.extend && !files.is_empty() {
            bail!(Usage("--extend takes sets and flags, not an experiment file".to_owned()));
        }
        let base = match &files[..] {
            [] => stored,
            [file] => Some(Request::read(Path::new(file))?),
            _ => bail!(Usage("give one experiment file at a time".to_owned())),
        };
        let mut request = self.runs.request();
        request.sets = sets;
        request.only.clone_from(&self.only);
        request.engines = self.engines.engines.clone();
        request.solvers = self.engines.solvers.clone();
        request.timeout = self.timeout;
        request.repeat = self.repeat;
        request.shuffle = self.shuffle;
        request.give_up = self.give_up;
        request.budget = self.budget;
        request.drop_losers = (self.drop_losers || self.keep_losers).then_some(self.drop_losers);
        self.selection.add_to(&mut request)?;
        if let Some(warning) =
            base.as_ref().filter(|_| !self.extend).and_then(|base| request.seed_conflict(base))
        {
            console::warn(warning);
        }
        let experiment = match base {
            Some(stored) if self.extend => request.added_to(stored),
            _ => request.over(base),
        };
        let experiment = experiment.map_err(Usage)?;
        check_column(self.by.as_deref(), &experiment)?;
        Ok(experiment)
    }

    /// What is to be done in `out`. Prints the warnings about that.
    pub(super) fn draft(&self, plan: Plan, now: Manifest, out: &Path) -> Result<Draft> {
        let mut draft = if self.extend {
            Draft::extend(plan, now, out)?
        } else if self.resume {
            Draft::resume(plan, now, out)?
        } else {
            Draft::start(plan, now)
        };
        if self.retry_crashed {
            draft.retry_crashed();
        }
        draft.conflicts().iter().for_each(console::warn);
        Ok(draft)
    }
}
