//! The arguments of `satderby conquer`, and the terms and the plan that they stand for.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use satderby_bench::{Plan, Request, defined_name};
use satderby_conquer::{ProofWish, SIMPLIFIED, Terms};
use satderby_core::Logic;
use satderby_formats::units::{parse_duration, parse_size};
use satderby_formats::{Content, Source, names};
use satderby_portfolio::Registry;
use satderby_results::MANIFEST;

use crate::commands::output::{Product, protect};
use crate::commands::slurm::SlurmArgs;
use crate::commands::{count_parser, input_name, parse_specs};
use crate::exit::Usage;

const DEFAULT_ENGINE: &str = "cubes";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum ProofFormat {
    Drat,
    BinaryDrat,
}

/// Split one hard instance into cubes, and solve those on many cores or a cluster
///
/// The cubes are solved in random order, so the first ones tell how long the rest will take. All
/// progress is kept in a folder, from which --resume goes on. The output and the exit codes are
/// those of solve.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The instance, as DIMACS CNF. The cubes of an iCNF file are the first splits
    #[arg(required_unless_present_any = ["resume", "status", "one_of"])]
    pub(super) file: Option<PathBuf>,

    /// The folder, which must be new or empty [default: a new one in results/]
    #[arg(short, long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,

    /// Go on in --out. With FILE, start there if nothing is stored yet
    #[arg(long, requires = "out")]
    pub(super) resume: bool,

    /// Print the answer in --out, or else how far the work has come, and change nothing
    #[arg(long, requires = "out", conflicts_with_all = [
        "file", "resume", "engine", "solvers", "proof", "verify", "cube_timeout", "slurm", "cubes_only",
    ])]
    pub(super) status: bool,

    /// The engine or outside solver for each cube [default: cubes, which splits it further and solves the
    /// parts with one incremental cdcl]
    #[arg(short, long, value_name = "SPEC")]
    engine: Option<String>,

    /// Define an outside solver, as 'NAME=COMMAND {input}'. --verify and --proof need {proof} in it
    #[arg(long = "solver", value_name = "NAME=COMMAND")]
    solvers: Vec<String>,

    /// How many cores to use [default: all; with --slurm, 1 for each task]
    #[arg(short, long, value_name = "N", value_parser = count_parser())]
    pub(super) jobs: Option<usize>,

    /// Stop after this wall time: 90, 5m, 8h. With --slurm, it is the time of each job
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    pub(super) timeout: Option<Duration>,

    /// Split a cube again after this time [default: 0.25, or 5 for an outside solver, and more on a large
    /// formula and as the work grows]
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    cube_timeout: Option<Duration>,

    /// The memory of each run. A cube that takes more is split again [default: 4G]
    #[arg(long, value_name = "M", value_parser = parse_size)]
    memory: Option<u64>,

    /// The seed of the order of the cubes, and of the engine [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Keep the proof of each cube, and if unsatisfiable join them into this file; .xz, .gz, .bz2 and
    /// .zst compress it
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,

    /// The form of that proof [default: drat]
    #[arg(long, value_name = "FORMAT", requires = "proof")]
    proof_format: Option<ProofFormat>,

    /// Check the proof of each cube where it is made
    #[arg(long)]
    verify: bool,

    /// Solve nothing, and write the instance with N cubes to cubes.icnf in the folder [default: 4096]
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "4096",
        value_parser = count_parser(), conflicts_with_all = ["resume", "slurm", "json"])]
    pub(super) cubes_only: Option<usize>,

    /// Treat warnings about the input as errors
    #[arg(long)]
    pub(super) strict: bool,

    /// Print one JSON object instead
    #[arg(long)]
    pub(super) json: bool,

    #[command(flatten, next_help_heading = "Many machines")]
    pub(super) slurm: SlurmArgs,

    /// Work as one of so many tasks that --slurm has submitted
    #[arg(long, value_name = "N", hide = true, requires = "out", value_parser = count_parser())]
    pub(super) one_of: Option<usize>,
}

impl Args {
    pub(super) fn goes_on(&self) -> bool {
        self.resume || self.status || self.one_of.is_some()
    }

    fn proof_wish(&self) -> Result<Option<ProofWish>> {
        let Some(path) = &self.proof else { return Ok(None) };
        let name = path.display();
        if names::stem(&name.to_string(), &[".lrat", ".dsr"]).is_some() || path == Path::new("-") {
            bail!(Usage(format!(
                "the joined proof is a file of DRAT; choose another name than {name}"
            )));
        }
        let full = std::path::absolute(path)?;
        let out = self.out.as_deref().map(std::path::absolute).transpose()?;
        if full.is_dir()
            || !full.parent().is_some_and(|it| it.is_dir() || Some(it) == out.as_deref())
        {
            bail!("cannot write the proof to {name}; name a file in a folder that exists");
        }
        Ok(Some(ProofWish {
            path: full,
            is_binary: self.proof_format == Some(ProofFormat::BinaryDrat),
        }))
    }

    /// Those of a new conquest, or the `stored` ones with what may change.
    pub(super) fn terms(&self, stored: Option<Terms>) -> Result<Terms> {
        if let Some(stored) = &stored {
            for (flag, is_new) in [
                ("--verify", self.verify && !stored.verify),
                ("--proof", self.proof.is_some() && stored.proof.is_none()),
            ] {
                if is_new {
                    bail!(Usage(format!(
                        "the conquest was started without {flag}; start a new one with it"
                    )));
                }
            }
        }
        let mut terms = stored.unwrap_or_default();
        terms.verify |= self.verify;
        terms.proof = self.proof_wish()?.or(terms.proof);
        terms.cube_timeout_s =
            self.cube_timeout.map(|it| it.as_secs_f64()).or(terms.cube_timeout_s);
        self.protect_files(&terms)?;
        Ok(terms)
    }

    /// Refuses a proof that would replace an instance, or one of the folder's own files.
    pub(super) fn protect_files(&self, terms: &Terms) -> Result<()> {
        let Some(ProofWish { path, .. }) = &terms.proof else { return Ok(()) };
        let out = self.out.as_deref().map(satderby_formats::resolve);
        let inside = out.and_then(|out| {
            Some(satderby_formats::resolve(path).strip_prefix(out).ok()?.to_owned())
        });
        if inside.is_some_and(|name| satderby_conquer::is_own_file(&name)) {
            bail!(Usage(format!(
                "{} is a file of the folder; choose another name for the proof",
                path.display()
            )));
        }
        let inputs: Vec<&Path> = self.file.as_deref().into_iter().collect();
        Ok(protect(&inputs, &[(Some(path), Product::Proof)])?)
    }

    pub(super) fn plan(&self, out: &Path, terms: &Terms, registry: Registry) -> Result<Plan> {
        let manifest = Some(out.join(MANIFEST)).filter(|file| self.goes_on() && file.exists());
        let stored = manifest.map(|file| Request::read(&file)).transpose()?;
        let mut request = Request::default();
        request.sets = self.file.iter().map(|file| input_name(file)).collect();
        let defined = self.solvers.last().map(|solver| defined_name(solver));
        let default = stored.is_none().then_some(DEFAULT_ENGINE);
        request.engines.extend(self.engine.as_deref().or(defined).or(default).map(str::to_owned));
        request.solvers.clone_from(&self.solvers);
        request.timeout = self.cube_timeout;
        request.memory = self.memory;
        request.seed = self.seed;
        request.verify = terms.verify;
        request.isolate = true;
        let experiment = request.over(stored).map_err(Usage)?;
        let directory = experiment.directory.as_deref();
        let specs = parse_specs(registry, &experiment.engines, &experiment.solvers, directory)?;
        let Ok([spec]) = <[_; 1]>::try_from(specs) else {
            bail!(Usage("conquer takes one engine; give -e one value for each option".to_owned()));
        };
        let needs_proofs = terms.verify || terms.proof.is_some();
        if !spec.suits(Logic::Cnf) || spec.engine().is_some_and(|engine| !engine.is_complete) {
            bail!(Usage(format!(
                "{} cannot decide every cube; choose another engine",
                spec.label()
            )));
        } else if spec.solver().is_some_and(|solver| needs_proofs && !solver.logs_proofs()) {
            bail!(Usage(format!("{} writes no proof; add {{proof}} to its command", spec.label())));
        }
        let source = Source::new(SIMPLIFIED, "cubes", Content::File(out.join(SIMPLIFIED)));
        Ok(Plan::single(experiment, source, spec))
    }
}
