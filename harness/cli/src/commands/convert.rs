//! `satderby convert`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, bail};
use clap::ValueEnum;
use satderby_core::fol::{self, Theory};
use satderby_core::{Cnf, Formula, Problem};
use satderby_first_order as first_order;
use satderby_formats::syntax::{Notation, Printer, TermReader, format_formula};
use satderby_formats::{dimacs, printable, tptp};
use satderby_logic::{self as logic, Encoding, Shape};

use super::input::Input;
use super::output::{Product, protect, write_file};
use crate::exit::{self, Ending, Usage};

const MAX_TEXT_BYTES: usize = 256 << 20;
/// The first line of a DIMACS file, which lets a later one replace it.
const MARK: &str = "c satderby convert";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Form {
    /// Without constants and double negations
    Simplified,
    /// Negations only on atoms; also first-order
    Nnf,
    /// Equivalent clauses; for first-order problems, equisatisfiable ones
    Cnf,
    /// Equivalent terms
    Dnf,
    /// A clause for each false row
    CanonicalCnf,
    /// A term for each true row
    CanonicalDnf,
    /// The fewest clauses (Quine–McCluskey)
    MinimalCnf,
    /// The fewest terms (Quine–McCluskey)
    MinimalDnf,
    /// Equisatisfiable clauses of linear size
    Tseitin,
    /// Likewise, with at most three literals each
    #[value(name = "3cnf")]
    ThreeCnf,
    /// A DIMACS file, with the names in comments
    Dimacs,
    /// First-order: all quantifiers in front
    Prenex,
    /// First-order: functions in place of existential variables
    Skolem,
    /// First-order: a TPTP file
    Tptp,
}

/// Print a formula in a normal form
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("change").required(true))]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,

    /// The form
    #[arg(long, value_name = "FORM", group = "change")]
    to: Option<Form>,

    /// Put a term for a free variable (u to z, or a capital), renaming any quantifier in the way
    #[arg(long, value_name = "VAR=TERM", group = "change")]
    substitute: Option<String>,

    /// For tseitin, 3cnf and dimacs: only the half of each definition that its polarity needs
    #[arg(long)]
    polarity: bool,

    /// Print ~ & | -> <-> in place of ¬ ∧ ∨ → ↔
    #[arg(long)]
    ascii: bool,

    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Replace that file even if it holds an instance
    #[arg(long, requires = "out")]
    force: bool,
}

impl Args {
    fn notation(&self) -> Notation {
        if self.ascii { Notation::Ascii } else { Notation::Unicode }
    }

    fn encode(&self, formula: &Formula) -> Cnf {
        logic::tseitin(formula, if self.polarity { Encoding::Polarity } else { Encoding::Full })
    }
}

pub(crate) fn run(args: &Args) -> Ending {
    let text = match args.to {
        None => substitute(args)?.into_bytes(),
        Some(form) => match &args.input.instance()?.problem {
            Problem::FirstOrder(theory) => {
                first_order_form(theory, form, args.notation())?.into_bytes()
            }
            Problem::Cnf(cnf) if form == Form::Dimacs => dimacs::to_bytes(cnf),
            problem => {
                let formula = problem.to_formula().context("SMT-LIB scripts have no normal form here; give a formula, a CNF or a TPTP file")?;
                if form == Form::Dimacs {
                    named_dimacs(&formula, args)?
                } else {
                    propositional_form(&formula, form, args)?.into_bytes()
                }
            }
        },
    };
    let out = args.out.as_deref().unwrap_or(Path::new("-"));
    let is_unchanged =
        out.metadata().is_ok_and(|file| file.is_file() && file.len() == text.len() as u64)
            && std::fs::read(out).is_ok_and(|old| old == text);
    let product = if args.force || is_unchanged { Product::Forced } else { Product::Marked(MARK) };
    protect(args.input.file().as_slice(), &[(Some(out), product)])?;
    let is_marked = args.to == Some(Form::Dimacs) && out != Path::new("-");
    write_file(out, |out| {
        if is_marked {
            writeln!(out, "{MARK}")?;
        }
        out.write_all(&text)
    })?;
    Ok(exit::SUCCESS)
}

fn misfit(form: Form, kind: &str) -> Error {
    let name =
        form.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
    Usage(format!("{name} is not a form of {kind} formulas; see `satderby convert --help`")).into()
}

fn named_dimacs(formula: &Formula, args: &Args) -> Result<Vec<u8>> {
    let (cnf, mut text) = (formula.to_cnf().unwrap_or_else(|| args.encode(formula)), Vec::new());
    for (number, name) in (1..).zip(logic::variable_names(formula, formula.variables())) {
        writeln!(text, "c {number} {}", printable(&name))?;
    }
    dimacs::write(&cnf, &mut text)?;
    Ok(text)
}

fn propositional_form(formula: &Formula, form: Form, args: &Args) -> Result<String> {
    let grouped = |make: fn(&Formula, Shape) -> Result<logic::Groups, logic::TooLarge>,
                   shape|
     -> Result<Formula> {
        let mut result = Formula::with_atoms_of(formula);
        let root = result
            .add_normal_form(make(formula, shape)?.iter().map(Vec::as_slice), shape == Shape::Cnf);
        result.set_root(root);
        Ok(result)
    };
    let named = |cnf: Cnf| {
        let mut result = Formula::default();
        logic::variable_names(formula, cnf.variables())
            .iter()
            .for_each(|name| _ = result.add_atom(name));
        let root = result.add_normal_form(cnf.clauses(), true);
        result.set_root(root);
        result
    };
    let result = match form {
        Form::Simplified => logic::simplify(formula),
        Form::Nnf => logic::nnf(formula),
        Form::Cnf => grouped(logic::distribute, Shape::Cnf)?,
        Form::Dnf => grouped(logic::distribute, Shape::Dnf)?,
        Form::CanonicalCnf => grouped(logic::canonical, Shape::Cnf)?,
        Form::CanonicalDnf => grouped(logic::canonical, Shape::Dnf)?,
        Form::MinimalCnf => grouped(logic::minimal, Shape::Cnf)?,
        Form::MinimalDnf => grouped(logic::minimal, Shape::Dnf)?,
        Form::Tseitin => named(args.encode(formula)),
        Form::ThreeCnf => {
            named(logic::three_cnf(&formula.to_cnf().unwrap_or_else(|| args.encode(formula))))
        }
        _ => return Err(misfit(form, "propositional")),
    };
    let text = result
        .root()
        .and_then(|root| format_formula(&result, root, args.notation(), MAX_TEXT_BYTES));
    Ok(text
        .context("written out, this form is over the limit of 256 MiB; --to tseitin stays small")?
        + "\n")
}

/// A line for each formula that a model must make true, or for each clause.
fn first_order_form(theory: &Theory, form: Form, notation: Notation) -> Result<String> {
    let mut signature = theory.signature.clone();
    let formulas: Vec<fol::Formula> = match form {
        Form::Tptp => return Ok(tptp::write(theory)),
        Form::Cnf => {
            let clausal = first_order::clausify(theory);
            let signature = clausal.signature.with_plain_variables();
            return Ok(clausal
                .clauses
                .iter()
                .map(|clause| Printer::new(&signature, notation).clause(clause) + "\n")
                .collect());
        }
        Form::Nnf => {
            theory.demands().map(|formula| first_order::nnf(&formula)).collect::<Result<_, _>>()
        }
        Form::Prenex => {
            theory.demands().map(|formula| first_order::prenex(&formula, &mut signature)).collect()
        }
        Form::Skolem => {
            let skolem = |formula| {
                let skolemized =
                    first_order::skolemize(&first_order::nnf(&formula)?, &mut signature);
                first_order::prenex(&skolemized, &mut signature)
            };
            theory.demands().map(skolem).collect()
        }
        _ => return Err(misfit(form, "first-order")),
    }
    .map_err(Error::msg)?;
    Ok(formulas
        .iter()
        .map(|formula| Printer::new(&signature, notation).formula(formula) + "\n")
        .collect())
}

fn substitute(args: &Args) -> Result<String> {
    let ((name, text), mut reader) = (args.input.text()?, TermReader::default());
    let formula = reader.formula(&name, &text)?;
    let [[fol::Term::Var(variable), term]] =
        &reader.equations("--substitute", args.substitute.as_deref().unwrap_or_default())?[..]
    else {
        bail!(Usage("--substitute takes one variable and a term, such as x=f(y)".to_owned()));
    };
    let result = first_order::substitute(&formula, *variable, term, &mut reader.signature);
    Ok(Printer::new(&reader.signature, args.notation()).formula(&result) + "\n")
}
