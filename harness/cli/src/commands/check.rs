//! `satderby check`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use satderby_check::CheckError::{NotChecked, Rejected};
use satderby_check::{
    Checked, Checking, Obstacle, verify_extended, verify_model, verify_proof, verify_structure,
};
use satderby_core::fol::Theory;
use satderby_core::{Answer, Cnf, Lit, Problem};
use satderby_formats::proof::ProofKind;
use satderby_formats::{dimacs, open, printable, read_text, solution, structure};

use super::assumptions::{Literals, assume, parse_literals};
use super::output::{Product, protect, write_file};
use super::{count_parser, read_instance};
use crate::console;
use crate::exit::{self, Ending, Usage};

/// The first line of a core, which lets a later one replace it.
const CORE_MARK: &str = "c satderby check --core";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Drat,
    Dpr,
    Dsr,
    Lrat,
    Lpr,
    Lsr,
    Frat,
}

/// Check anyone's model or proof
///
/// Prints `s VERIFIED` and exits with 0, or names what fails and exits with 3. A proof in another
/// format, such as VeriPB, is not judged: that is an error, with exit code 1. Any file may be
/// compressed, and one may be - for standard input.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("certificate").required(true))]
pub(crate) struct Args {
    /// The instance
    file: PathBuf,

    /// A model: a solver's competition output, MiniSat's result file or a list of literals; for a
    /// first-order problem, a finite structure
    #[arg(long, value_name = "FILE", group = "certificate")]
    model: Option<PathBuf>,

    /// A DRAT, DPR, DSR, LRAT, LPR, LSR or FRAT proof, as text or binary
    #[arg(long, value_name = "FILE", group = "certificate")]
    proof: Option<PathBuf>,

    /// Take these literals of a CNF as true, as in 1,-3: a model must have them, and a proof may use
    /// them as unit clauses after the instance's. Repeatable
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true, value_parser = parse_literals)]
    assume: Vec<Literals>,

    /// The kind of proof [default: told by its content]
    #[arg(long, conflicts_with = "model")]
    format: Option<Format>,

    /// Check every lemma of a DRAT, DPR or DSR proof, not only those that the refutation uses
    #[arg(long, conflicts_with = "model")]
    all_lemmas: bool,

    /// Carry out every deletion, as DRAT's definition has it. Otherwise a proof may go on using
    /// the unit and reason clauses that it deletes, as drat-trim lets it
    #[arg(long, conflicts_with = "model")]
    exact_deletions: bool,

    /// Write the clauses that the proof uses, an unsatisfiable core, as DIMACS
    #[arg(long, value_name = "FILE", conflicts_with = "model")]
    core: Option<PathBuf>,

    /// Write the used part of a DRAT proof as LRAT
    #[arg(long, value_name = "FILE", conflicts_with = "model")]
    lrat: Option<PathBuf>,

    /// How many threads may check a long DRAT proof. Several check more lemmas than one, and find a larger
    /// core [default: the cores; with --core, 1]
    #[arg(long, value_name = "N", value_parser = count_parser(), conflicts_with = "model")]
    threads: Option<usize>,

    /// Treat warnings about the instance as errors
    #[arg(long)]
    strict: bool,
}

/// With a remark on the certificate, if it is verified.
type Finding = Checked<String>;

pub(crate) fn run(args: &Args) -> Ending {
    let certificate = args.model.as_ref().or(args.proof.as_ref()).expect("clap requires one");
    if args.file == Path::new("-") && certificate == Path::new("-") {
        bail!(Usage("only one file can be standard input".to_owned()));
    }
    let outputs = [
        (args.core.as_deref(), Product::Marked(CORE_MARK)),
        (args.lrat.as_deref(), Product::Proof),
    ];
    protect(&[&args.file, certificate], &outputs)?;
    let mut instance = read_instance(&args.file, args.strict)?;
    assume(&mut instance, &args.assume)?;
    let finding = match (&instance.problem, args.model.is_some()) {
        (Problem::Cnf(cnf), true) => model(cnf, &instance.extensions, certificate)?,
        (Problem::Cnf(cnf), false) => proof(cnf, certificate, args)?,
        (Problem::Formula(_), true) => named_model(&instance.problem, certificate)?,
        (Problem::FirstOrder(theory), true) => finite_model(theory, certificate)?,
        (problem, _) => bail!(Usage(format!(
            "this certificate is not for {}; see `satderby check --help`",
            problem.logic().noun()
        ))),
    };
    let (remark, word, code) = match finding {
        Ok(remark) => (remark, "VERIFIED", exit::SUCCESS),
        Err(Rejected(flaw)) => (flaw, "NOT VERIFIED", exit::WRONG),
        Err(NotChecked(obstacle)) => bail!(obstacle),
    };
    console::print(format!("c {}\ns {word}\n", printable(&remark)))?;
    Ok(code)
}

fn model(cnf: &Cnf, extensions: &dimacs::Extensions, path: &Path) -> Result<Finding> {
    let said = solution::read(&path.display().to_string(), open(path)?)?;
    if said.answer == Some(Answer::Unsat) {
        let flaw = "the file says unsatisfiable, so it has no model; check a proof with --proof";
        return Ok(Err(Rejected(flaw.to_owned())));
    }
    let given: HashSet<Lit> = said.literals.iter().copied().collect();
    if let Some(lit) = extensions.assumptions.iter().find(|lit| !given.contains(lit)) {
        return Ok(Err(Rejected(format!("the model lacks the assumption {lit}"))));
    }
    let clauses = extensions.clauses + extensions.xors.len();
    Ok(verify_extended(cnf, extensions, &said.literals)
        .map(|()| format!("the model satisfies all {clauses} clauses")))
}

/// Reads `v` lines of names, as `solve` prints them.
fn named_model(problem: &Problem, path: &Path) -> Result<Finding> {
    let text = read_text(&path.display().to_string(), open(path)?)?;
    let model = solution::read_named(&*problem.to_formula()?, &text).map_err(Rejected);
    let checked = model.and_then(|model| verify_model(problem, &model));
    Ok(checked.map(|()| "the model satisfies the formula".to_owned()))
}

fn finite_model(theory: &Theory, path: &Path) -> Result<Finding> {
    let name = path.display().to_string();
    let found = structure::read(&name, &read_text(&name, open(path)?)?, &theory.signature)?;
    match verify_structure(theory, &found) {
        Err(NotChecked(Obstacle::TooCostly)) => {
            bail!("{name}: evaluating the formulas takes too long; try a smaller structure")
        }
        checked => Ok(checked.map(|()| format!("the structure of size {} is a model", found.size))),
    }
}

fn proof(cnf: &Cnf, path: &Path, args: &Args) -> Result<Finding> {
    let mut checking = Checking::default();
    checking.every_lemma = args.all_lemmas;
    let usual_threads = if args.core.is_some() { 1 } else { satderby_system::core_count() };
    checking.threads = args.threads.unwrap_or(usual_threads);
    checking.keep_lrat = args.lrat.is_some();
    checking.exact_deletions = args.exact_deletions;
    checking.calculus = args.format.map(|format| match format {
        Format::Drat => ProofKind::Drat,
        Format::Lrat | Format::Lpr | Format::Lsr => ProofKind::Lrat,
        Format::Frat => ProofKind::Frat,
        Format::Dpr | Format::Dsr => ProofKind::Dsr,
    });
    let certificate = match verify_proof(cnf, &path.display().to_string(), open(path)?, checking) {
        Ok(certificate) => certificate,
        Err(error) => return Ok(Err(error)),
    };
    if let Some(path) = &args.core {
        let mut core = Cnf::new(cnf.variables());
        for &index in certificate.core.iter() {
            core.push(cnf.clause(index).iter().copied());
        }
        write_file(path, |out| {
            writeln!(out, "{CORE_MARK}").and_then(|()| dimacs::write(&core, out))
        })?;
    }
    if let Some(path) = &args.lrat {
        write_file(path, |out| certificate.write_lrat(out))?;
    }
    let (checked, lemmas, core) = (certificate.checked, certificate.lemmas, certificate.core.len());
    let ignored = match certificate.ignored_deletions {
        0 => String::new(),
        number => format!("; {number} deleted unit and reason clauses were kept"),
    };
    Ok(Ok(format!(
        "checked {checked} of {lemmas} lemmas; the core has {core} of {} clauses{ignored}",
        cnf.len()
    )))
}
