//! `satderby explain`.

use std::path::{Path, PathBuf};

use anyhow::{Error, Result, bail};
use clap::builder::PossibleValuesParser;
use satderby_core::{Choice, Formula, Logic, Node, Problem, fol};
use satderby_explain::{Explanation, Method, Request, explain, first_order};
use satderby_formats::syntax::TermReader;
use satderby_formats::typeset::latex_warning;
use satderby_formats::{open, read_text};
use satderby_portfolio::Description;

use super::count_parser;
use super::input::Input;
use super::output::{Product, protect, write_file};
use crate::console;
use crate::exit::{self, Ending, Usage};

/// The one method whose input is terms.
const UNIFY: &str = "unify";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Dot,
    Svg,
    Latex,
}

impl Format {
    pub(super) fn render(self, explanation: &Explanation) -> Result<String> {
        let text = match (self, &explanation.graph, &explanation.table) {
            (Self::Text, ..) => explanation.text.clone(),
            (Self::Latex, _, Some(table)) => table.clone(),
            (Self::Latex, Some(graph), _) => graph.to_latex(),
            (Self::Dot, Some(graph), _) => graph.to_dot(),
            (Self::Svg, Some(graph), _) => graph.to_svg(),
            _ => bail!("this explanation has no tree or graph; use --format text"),
        };
        if self == Self::Latex
            && let Some(warning) = latex_warning("the LaTeX", &text)
        {
            console::warn(warning);
        }
        Ok(text)
    }

    fn of_file(path: &Path) -> Self {
        match path.extension().and_then(|ending| ending.to_str()) {
            Some("dot" | "gv") => Self::Dot,
            Some("svg") => Self::Svg,
            Some("tex") => Self::Latex,
            _ => Self::Text,
        }
    }
}

/// Show how a method decides a small instance, step by step
///
/// The steps are those of the real engines. search-tree and tree-resolution show one DPLL run in two
/// ways; regular makes a refutation a regular tree; game gives the value of the Prover–Delayer game.
/// congruence is for SMT-LIB; herbrand and fo-resolution are for first-order problems; unify takes
/// equations such as 'f(x, a) = f(b, y)'.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,

    /// The method [default: cdcl, tableau, congruence or fo-resolution, by the input]
    #[arg(short, long, value_name = "M", value_parser = PossibleValuesParser::new(Method::DOMAIN.words().iter().copied().chain([UNIFY])))]
    method: Option<String>,

    /// Explain the formula's negation, which is unsatisfiable just if the formula is valid
    #[arg(long)]
    negate: bool,

    /// An option of the method's engine, such as pure=off for dpll. Repeatable
    #[arg(long = "option", value_name = "NAME=VALUE", value_delimiter = ',')]
    options: Vec<String>,

    /// The first decisions of dpll or cdcl, such as 6,7,-3 or p,-q
    #[arg(long, value_name = "LITERALS", value_delimiter = ',', allow_hyphen_values = true)]
    decide: Vec<String>,

    /// The conflict whose implication graph is drawn
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count_parser())]
    conflict: usize,

    /// For regular: a refutation in the TraceCheck format [default: that of the resolution engine]
    #[arg(long, value_name = "FILE")]
    refutation: Option<PathBuf>,

    /// The form of the output [default: by the ending of --out, else text]
    #[arg(long)]
    format: Option<Format>,

    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Args {
    fn request(&self, logic: Logic) -> Result<Request> {
        let description = Description::of(logic);
        // Only a search takes decisions.
        let is_steered = description.is_propositional() && !self.decide.is_empty();
        let usual = if is_steered { "cdcl" } else { description.default_method };
        let mut request = Request::new(method_named(self.method.as_deref().unwrap_or(usual)));
        for setting in &self.options {
            let (name, value) = setting
                .split_once('=')
                .ok_or_else(|| Usage(format!("--option {setting}: write NAME=VALUE")))?;
            request
                .options
                .set(name, value)
                .map_err(|error| Usage(format!("--option: {error}")))?;
        }
        request.decisions = self.decide.clone();
        request.conflict = self.conflict;
        request.refutation = self
            .refutation
            .as_ref()
            .map(|path| read_text(&path.display().to_string(), open(path)?))
            .transpose()?;
        Ok(request)
    }
}

fn method_named(name: &str) -> Method {
    let position = Method::DOMAIN.words().iter().position(|&word| word == name);
    Method::VARIANTS[position.expect("clap or a test has checked it")]
}

fn negation(problem: &Problem) -> Result<Problem> {
    match problem {
        Problem::Formula(formula) => {
            let mut formula = Formula::clone(formula);
            let root = formula.add_junction(true, formula.root().into_iter().collect());
            let denial = formula.add(Node::Not(root));
            formula.set_root(denial);
            Ok(formula.into())
        }
        Problem::FirstOrder(theory) if theory.conjecture.is_none() && theory.denials.is_empty() => {
            let mut theory = fol::Theory::clone(theory);
            theory.conjecture =
                Some(fol::Formula::junction(true, std::mem::take(&mut theory.axioms)));
            Ok(Problem::FirstOrder(theory.into()))
        }
        _ => bail!(Usage(
            "--negate is for a formula; this input already states what to refute".to_owned()
        )),
    }
}

pub(crate) fn run(args: &Args) -> Ending {
    let inputs: Vec<&Path> =
        args.input.file().into_iter().chain(args.refutation.as_deref()).collect();
    protect(&inputs, &[(args.out.as_deref(), Product::Other)])?;
    let explanation = if args.method.as_deref() == Some(UNIFY) {
        let ((name, text), mut reader) = (args.input.text()?, TermReader::default());
        let equations = reader.equations(&name, &text)?;
        first_order::unification(&reader.signature, &equations)
    } else {
        let problem = args.input.instance()?.problem;
        let problem = if args.negate { negation(&problem)? } else { problem };
        explain(&problem, &args.request(problem.logic())?)
    };
    let out = args.out.as_deref().unwrap_or(Path::new("-"));
    let text =
        args.format.unwrap_or(Format::of_file(out)).render(&explanation.map_err(Error::msg)?)?;
    write_file(out, |out| out.write_all(text.as_bytes()))?;
    Ok(exit::SUCCESS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_method_of_each_logic_is_one_for_it() {
        for &logic in Logic::ALL {
            let (engine, _) = method_named(Description::of(logic).default_method).engine();
            assert!(engine.logics.contains(&logic), "{logic:?}");
        }
    }
}
