//! `satderby prove`.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};
use satderby_calculi::{Calculus, Failure, MAX_LINES, MAX_SIZE};
use satderby_core::{Answer, Exhibit, Formula, Node, NodeId, Problem, fol};
use satderby_explain::{calculus_proof, first_order};
use satderby_formats::syntax::{self, Parsed};
use satderby_formats::units::parse_duration;
use satderby_formats::{Instance, Language, printable, structure};
use satderby_portfolio::{Registry, Settings, race};

use super::explain::Format;
use super::input::Input;
use super::solve::Story;
use super::{EngineArgs, count_parser, parse_specs};
use crate::console;
use crate::exit::{self, Ending, Usage};
use crate::signals::Signals;

const COUNTERMODEL_TICKS: u64 = 100_000_000;

#[derive(Clone, Copy, clap::ValueEnum)]
enum System {
    /// Cut-free sequents
    Sequent,
    /// Natural deduction
    Natural,
    /// Three schemes and modus ponens
    Hilbert,
}

/// Decide validity, consequence or equivalence, with a proof or a countermodel
///
/// Takes a propositional or first-order formula, or a TPTP file. Exits with 0 if the claim holds, 10
/// if it fails and 4 if that is unknown at the time limit.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,

    /// A premise. Repeatable
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    assume: Vec<String>,

    /// Prove that the formula is equivalent to this one
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    equivalent: Option<String>,

    /// Print a checked proof of a propositional claim in this system
    #[arg(long)]
    calculus: Option<System>,

    /// The form of that proof
    #[arg(long, default_value = "text", requires = "calculus")]
    format: Format,

    #[command(flatten)]
    engines: EngineArgs,

    /// Give up after this wall time: 10, 1.5s, 500ms, 2m
    #[arg(long, value_name = "T", default_value = "1m", value_parser = parse_duration)]
    timeout: Duration,

    /// How many engines work at once; with 1 the output is the same each time
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count_parser())]
    threads: usize,
}

/// A problem that is unsatisfiable just if the claim holds; if it is propositional, also the
/// premises and the goal.
type Claim = (Problem, Option<(Vec<NodeId>, NodeId)>);

impl Args {
    fn claim(&self) -> Result<Claim> {
        let (name, text) = self.input.text()?;
        let language = Language::of_name(&name)
            .map_or_else(|| Language::of_head(text.as_bytes()), |(language, _)| language);
        if language == Language::Tptp {
            if !self.assume.is_empty() || self.equivalent.is_some() {
                bail!(Usage(
                    "a TPTP file states its own claim; leave out --assume and --equivalent"
                        .to_owned()
                ));
            }
            return Ok((Instance::parse(&name, &text, language)?.problem, None));
        } else if language != Language::Formula && Language::of_name(&name).is_some() {
            bail!(
                "{name}: prove takes a formula or a TPTP file; use `satderby solve` for this one"
            );
        }
        let mut texts = vec![(&name[..], &text[..])];
        texts.extend(self.equivalent.iter().map(|text| ("--equivalent", &text[..])));
        let first_premise = texts.len();
        texts.extend(self.assume.iter().map(|text| ("--assume", &text[..])));
        Ok(match syntax::parse(&texts)? {
            Parsed::Propositional(mut formula, mut roots) => {
                let premises = roots.split_off(first_premise);
                let goal =
                    if let [a, b] = roots[..] { formula.add(Node::Iff([a, b])) } else { roots[0] };
                let denial = formula.add(Node::Not(goal));
                let root = formula.add_junction(true, [&premises[..], &[denial]].concat());
                formula.set_root(root);
                (formula.into(), Some((premises, goal)))
            }
            Parsed::FirstOrder(signature, mut formulas) => {
                let mut theory = fol::Theory::default();
                (theory.signature, theory.axioms) = (signature, formulas.split_off(first_premise));
                theory.conjecture = match <[_; 2]>::try_from(formulas) {
                    Ok(pair) => Some(fol::Formula::Iff(pair.into())),
                    Err(mut goal) => goal.pop(),
                };
                (Problem::FirstOrder(Arc::new(theory)), None)
            }
        })
    }

    /// What to say if the claim holds, and if it fails.
    fn words(&self) -> [&'static str; 2] {
        match (&self.equivalent, &self.assume[..]) {
            (Some(_), _) => ["equivalent", "not equivalent"],
            (None, []) => ["valid", "not valid"],
            (None, _) => ["follows", "does not follow"],
        }
    }
}

pub(crate) fn run(args: &Args, registry: Registry) -> Ending {
    let specs = args.engines.specs(registry, |_| vec!["portfolio".to_owned()])?;
    let (problem, parts) = args.claim()?;
    if args.calculus.is_some() && parts.is_none() {
        bail!(Usage(
            "--calculus is for propositional formulas; without it, a refutation is printed"
                .to_owned()
        ));
    }
    let signals = Signals::catch()?;
    let mut settings = Settings::default();
    (settings.timeout, settings.threads, settings.interrupt) =
        (Some(args.timeout), args.threads, signals.stop.clone());
    let mut result = race(&problem, &specs, &settings);
    // Saturation shows that a countermodel exists, but a user wants to see one.
    if result
        .winner()
        .is_some_and(|winner| result.finishes[winner].exhibit == Some(Exhibit::Saturation))
    {
        settings.ticks = Some(COUNTERMODEL_TICKS);
        let found = race(
            &problem,
            &parse_specs(Registry::standard(), &["finite-model".to_owned()], &[], None)?,
            &settings,
        );
        result = if found.answer().is_some() { found } else { result };
    }
    signals.release();
    signals.pass_on();
    let instance = Instance::new(problem);
    let story = Story::new(&instance, None, &result, Duration::ZERO);
    story.complain();
    if args.calculus.is_none() || story.answer() == Some(Answer::Sat) {
        story.admit_unchecked(false, true);
    }
    let [holds, fails] = args.words();
    let text = match (story.answer(), &instance.problem, args.calculus.zip(parts)) {
        (None, ..) => format!("unknown: {}\n", story.excuses()),
        (Some(Answer::Unsat), Problem::Formula(formula), Some((system, (premises, goal)))) => {
            let proof = args.format.render(&proof(system, formula, &premises, goal)?)?;
            if args.format == Format::Text { format!("{holds}\n{proof}") } else { proof }
        }
        (Some(Answer::Unsat), ..) => match story.exhibit() {
            Some(Exhibit::Refutation(derivation)) => format!(
                "{holds}\nIts denial is refuted:\n{}",
                first_order::derivation(derivation).text
            ),
            _ => format!("{holds}\n"),
        },
        (Some(Answer::Sat), problem, _) => format!("{fails}\n{}", countermodel(problem, &story)),
    };
    console::print(text)?;
    Ok(match story.exit_code() {
        exit::UNSATISFIABLE => exit::SUCCESS,
        exit::SUCCESS => exit::UNDECIDED,
        other => other,
    })
}

fn countermodel(problem: &Problem, story: &Story<'_>) -> String {
    match (problem, story.model(), story.exhibit()) {
        (Problem::Formula(formula), Some(model), _) => {
            let values: Vec<String> = model
                .literals()
                .map(|lit| {
                    format!("{} = {}", printable(&formula.name(lit.var())), lit.is_positive())
                })
                .collect();
            format!(
                "countermodel: {}\n",
                if values.is_empty() { "any".to_owned() } else { values.join(", ") }
            )
        }
        (Problem::FirstOrder(theory), _, Some(Exhibit::Structure(found))) => {
            format!("countermodel:\n{}", structure::write(&theory.signature, found))
        }
        _ => "A countermodel exists, but no small one was found; `-e finite-model` looks for longer.\n"
            .to_owned(),
    }
}

fn proof(
    system: System,
    formula: &Formula,
    premises: &[NodeId],
    goal: NodeId,
) -> Result<satderby_explain::Explanation> {
    let calculus = match system {
        System::Sequent => Calculus::Sequent,
        System::Natural => Calculus::Natural,
        System::Hilbert => Calculus::Hilbert,
    };
    match satderby_calculi::prove(calculus, formula, premises, goal)
        .map(|proof| calculus_proof(&proof, formula))
    {
        Ok(Some(explanation)) => Ok(explanation),
        Ok(None) | Err(Failure::TooLarge) => {
            bail!(
                "the claim holds, but a proof is limited to {MAX_SIZE} subformulas, {MAX_LINES} lines and 64 MiB; leave out --calculus"
            )
        }
        Err(failure) => {
            bail!("the claim holds, but its proof failed ({failure:?}); please report this")
        }
    }
}
