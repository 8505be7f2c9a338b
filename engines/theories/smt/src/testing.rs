//! What the tests of several modules need.

use satderby_core::smt::Query;
use satderby_core::{Answer, Context, Engine, Exhibit, Options, Outcome, Problem};
use satderby_formats::{Instance, Language};

use crate::LAZY;
use crate::config::Config;

/// `commands`, after declarations of the reals `x`, `y` and `z` and the Booleans `p`, `q` and `r`.
pub(crate) fn query(commands: &str) -> Query {
    let declare = |names: &str, sort: &str| -> String {
        names.chars().map(|name| format!("(declare-const {name} {sort})")).collect()
    };
    let text = declare("xyz", "Real") + &declare("pqr", "Bool") + commands;
    Query::clone(Instance::parse("test", &text, Language::SmtLib).unwrap().problem.query().unwrap())
}

/// Declarations of the reals `v0`, `v1` and so on.
pub(crate) fn reals(count: usize) -> String {
    (0..count).map(|n| format!("(declare-const v{n} Real)")).collect()
}

/// Each of `off` is the name of a switch, or else `name=value`.
pub(crate) fn options(off: &[&str]) -> Options {
    let mut options = Options::new(Config::OPTIONS);
    for (name, value) in off.iter().map(|it| it.split_once('=').unwrap_or((it, "off"))) {
        options.set(name, value).unwrap();
    }
    options
}

pub(crate) fn config(off: &[&str]) -> Config {
    Config::new(&options(off))
}

/// The answer of `smt` with these switches off, and the engine. A model is checked.
pub(crate) fn solved(query: &Query, off: &[&str]) -> (Answer, Box<dyn Engine>) {
    let problem = Problem::Smt(query.clone().into());
    let mut engine = (LAZY.build)(&problem, &options(off), Context::new(0)).unwrap();
    match engine.run(u64::MAX) {
        Outcome::Shown(Answer::Sat, Exhibit::Interpretation(model)) => {
            satderby_check::verify_interpretation(query, &model).unwrap();
            (Answer::Sat, engine)
        }
        Outcome::Unsat => (Answer::Unsat, engine),
        other => panic!("{other:?}"),
    }
}

/// The answer of a certifying run, whose model or refutation is checked.
pub(crate) fn certified(query: &Query) -> Answer {
    let (problem, mut context) = (Problem::Smt(query.clone().into()), Context::new(0));
    context.certifies = true;
    let Outcome::Shown(answer, exhibit) = LAZY.start(&problem, context).unwrap().run(u64::MAX)
    else {
        panic!("it shows nothing")
    };
    match exhibit {
        Exhibit::Interpretation(model) => satderby_check::verify_interpretation(query, &model),
        Exhibit::TheoryRefutation(proof) => satderby_check::verify_theory_refutation(query, &proof),
        other => panic!("{other:?}"),
    }
    .unwrap();
    answer
}
