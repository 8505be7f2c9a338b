//! `satderby prove`.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use satderby_calculi::{Calculus, MAX_LINES, MAX_SIZE, NoProof};
use satderby_core::{Answer, Exhibit, Formula, NodeId, Problem};
use satderby_explain::calculus_proof;
use satderby_formats::syntax::Claim;
use satderby_formats::tptp::derivation_text;
use satderby_formats::units::parse_duration;
use satderby_formats::{Instance, Language};
use satderby_portfolio::{Description, Finish, Registry, Settings, race_for_countermodel};

use super::explain::Format;
use super::input::Input;
use super::solve::Summary;
use super::{EngineArgs, count_parser};
use crate::console;
use crate::exit::{self, Ending, Usage};
use crate::signals::Signals;
use crate::watchdog::Watchdog;

const NO_COUNTERMODEL: &str =
    "A countermodel exists, but no small one was found; `-e finite-model` looks for longer.\n";

const TRUSTS_CLAUSIFIER: &str =
    "The check starts from the input clauses, and trusts the clausifier that made them.\n";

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
            return Ok(Claim::denied_by(Instance::parse(&name, &text, language)?.problem));
        } else if language != Language::Formula && Language::of_name(&name).is_some() {
            bail!(
                "{name}: prove takes a formula or a TPTP file; use `satderby solve` for this one"
            );
        }
        let equivalent = self.equivalent.as_deref().map(|text| ("--equivalent", text));
        let premises: Vec<_> = self.assume.iter().map(|text| ("--assume", &text[..])).collect();
        Ok(Claim::parse((&name, &text), equivalent, &premises)?)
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
    let watchdog = Watchdog::start(Instant::now(), Some(args.timeout), None);
    watchdog.on_overrun(|limit| {
        console::print(format!("unknown: {}\n", limit.reason()))
            .map_or(exit::ERROR, |()| exit::UNDECIDED)
    });
    let Claim { denial: problem, sequent, .. } = args.claim()?;
    if args.calculus.is_some() && sequent.is_none() {
        bail!(Usage(
            "--calculus is for propositional formulas; without it, a refutation is printed"
                .to_owned()
        ));
    }
    let signals = Signals::catch()?;
    let mut settings = Settings::default();
    settings.timeout = watchdog.time_left();
    settings.threads = args.threads;
    settings.interrupt = signals.stop.clone();
    let result = race_for_countermodel(&problem, &specs, &settings);
    signals.release();
    signals.pass_on();
    let instance = Instance::new(problem);
    let summary = Summary { instance: &instance, judgement: result.judge(None) };
    let judgement = &summary.judgement;
    summary.report_faults();
    if args.calculus.is_none() || judgement.answer() == Some(Answer::Sat) {
        summary.report_unchecked(false, true);
    }
    let [holds, fails] = args.words();
    let text = match (judgement.answer(), &instance.problem, args.calculus.zip(sequent)) {
        (None, ..) => format!("unknown: {}\n", summary.statuses()),
        (Some(Answer::Unsat), Problem::Formula(formula), Some((system, (premises, goal)))) => {
            let proof = args.format.render(&proof(system, formula, &premises, goal)?)?;
            if args.format == Format::Text { format!("{holds}\n{proof}") } else { proof }
        }
        (Some(Answer::Unsat), ..) => match judgement.exhibit() {
            Some(Exhibit::Refutation(derivation)) => {
                let trusts = judgement.winner.is_some_and(Finish::trusts_clausifier);
                let caveat = if trusts { TRUSTS_CLAUSIFIER } else { "" };
                format!("{holds}\nIts denial is refuted:\n{}{caveat}", derivation_text(derivation))
            }
            _ => format!("{holds}\n"),
        },
        (Some(Answer::Sat), problem, _) => {
            let found = Description::of(problem.logic()).countermodel(problem, judgement);
            format!("{fails}\n{}", found.as_deref().unwrap_or(NO_COUNTERMODEL))
        }
    };
    watchdog.printing(|| console::print(text))?;
    Ok(match summary.exit_code() {
        exit::UNSATISFIABLE => exit::SUCCESS,
        exit::SUCCESS => exit::UNDECIDED,
        other => other,
    })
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
        Ok(None) | Err(NoProof::TooLarge) => {
            bail!(
                "the claim holds, but a proof is limited to {MAX_SIZE} subformulas, {MAX_LINES} lines and 64 MiB; leave out --calculus"
            )
        }
        Err(failure) => {
            bail!("the claim holds, but its proof failed ({failure:?}); please report this")
        }
    }
}
