//! `satderby convert`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use satderby_core::fol;
use satderby_explain::forms::{self, Form, FormError, Style};
use satderby_first_order as first_order;
use satderby_formats::syntax::{Notation, Printer, TermReader};
use satderby_logic::Encoding;

use super::input::Input;
use super::output::{Product, protect, write_file};
use crate::exit::{self, Ending, Usage};

/// The first line of a DIMACS file, which lets a later one replace it.
const MARK: &str = "c satderby convert";

/// Print a formula in a normal form
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("change").required(true))]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,

    /// The form
    #[arg(long, value_name = "FORM", group = "change", value_parser = form_parser())]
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

    fn style(&self) -> Style {
        let encoding = if self.polarity { Encoding::Polarity } else { Encoding::Full };
        Style { notation: self.notation(), encoding }
    }
}

fn form_parser() -> impl TypedValueParser<Value = Form> {
    let values = Form::ALL.iter().map(|&(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(values)
        .map(|name| Form::ALL.iter().find(|entry| entry.1 == name).expect("clap has checked it").0)
}

pub(crate) fn run(args: &Args) -> Ending {
    let text = match args.to {
        None => substitute(args)?.into_bytes(),
        Some(form) => match forms::convert(&args.input.instance()?.problem, form, args.style()) {
            Err(misfit @ FormError::Misfit(..)) => {
                bail!(Usage(format!("{misfit}; see `satderby convert --help`")))
            }
            converted => converted?,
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
