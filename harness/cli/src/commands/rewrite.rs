//! `satderby rewrite`.

use anyhow::{Error, Result, bail};
use satderby_explain::rewriting::System;
use satderby_formats::syntax::TermReader;

use super::count_parser;
use super::input::Input;
use crate::console;
use crate::exit::{self, Ending, Usage};

/// Normalise terms; test termination and confluence; complete and decide equations
///
/// Rules are `s -> t` and equations `s = t`, on lines or between semicolons, in a file or typed.
/// Variables are u to z and capitals. Exits with 0 for yes, 10 for no and 4 for undecided.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    job: Job,
}

#[derive(clap::Subcommand)]
enum Job {
    /// Rewrite a term to its normal form, step by step
    #[command(alias = "normalise")]
    Normalize {
        #[command(flatten)]
        rules: Rules,
        /// The term
        #[arg(long, allow_hyphen_values = true)]
        term: String,
    },
    /// Test termination by the lexicographic path order
    Terminates(Rules),
    /// List the critical pairs, and decide confluence if the system terminates
    Confluent(Rules),
    /// Complete equations to a convergent system (Knuth–Bendix)
    Complete(Rules),
    /// Decide whether an equation follows, with a proof in Birkhoff's rules
    Decide {
        #[command(flatten)]
        rules: Rules,
        /// The equation
        #[arg(long, allow_hyphen_values = true)]
        equation: String,
    },
}

#[derive(clap::Args)]
#[command(mut_arg("subject", |arg| arg.value_name("FILE|RULES").help("A file, - for standard input, or else the rules, such as 'x + 0 -> x; s(x) + y -> s(x + y)'")))]
#[command(mut_arg("formula", |arg| arg.long("rules").help("The rules, even if a file has that name")))]
struct Rules {
    #[command(flatten)]
    input: Input,

    /// Symbols from the greatest down, such as 'i > * > e' [default: one is found or guessed]
    #[arg(long, value_name = "ORDER", allow_hyphen_values = true)]
    precedence: Option<String>,

    /// The most rewrite steps for a term, and the most equations that completion takes up
    #[arg(long, value_name = "N", default_value_t = 5000, value_parser = count_parser())]
    limit: usize,
}

impl Rules {
    /// The system, with what `more` reads over the same symbols.
    fn read<T>(
        &self,
        more: impl FnOnce(&mut TermReader) -> Result<Vec<T>>,
    ) -> Result<(System, Vec<T>)> {
        let ((name, text), mut reader) = (self.input.text()?, TermReader::default());
        let equations = reader.equations(&name, &text)?;
        let more = more(&mut reader)?;
        let mut system = System::new(reader.signature, equations, self.limit);
        if let Some(order) = &self.precedence {
            system.set_precedence(order).map_err(Usage)?;
        }
        Ok((system, more))
    }

    fn system(&self) -> Result<System> {
        Ok(self.read::<()>(|_| Ok(Vec::new()))?.0)
    }
}

fn only<T>(items: Vec<T>, flag: &str) -> Result<T> {
    let Ok([item]) = <[T; 1]>::try_from(items) else {
        bail!(Usage(format!("{flag} takes exactly one")))
    };
    Ok(item)
}

pub(crate) fn run(args: &Args) -> Ending {
    let finding = match &args.job {
        Job::Normalize { rules, term } => {
            let (system, terms) = rules.read(|reader| Ok(reader.terms("--term", term)?))?;
            system.normalize(&only(terms, "--term")?)
        }
        Job::Terminates(rules) => rules.system()?.terminates(),
        Job::Confluent(rules) => rules.system()?.is_confluent(),
        Job::Complete(rules) => Ok(rules.system()?.complete()),
        Job::Decide { rules, equation } => {
            let (system, goals) =
                rules.read(|reader| Ok(reader.equations("--equation", equation)?))?;
            system.decide(&only(goals, "--equation")?)
        }
    }
    .map_err(Error::msg)?;
    console::print(finding.text)?;
    Ok(match finding.holds {
        Some(true) => exit::SUCCESS,
        Some(false) => exit::SATISFIABLE,
        None => exit::UNDECIDED,
    })
}
