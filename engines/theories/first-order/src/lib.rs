//! First-order logic: normal forms, and four engines that check each other.
//!
//! Validity is only semi-decidable, so each engine may run for ever; none takes that for an answer.

mod clauses;
mod equational;
mod finite_model;
mod herbrand;
mod normal;
mod question;
mod superposition;

pub use clauses::{Clausal, clausify};
pub use equational::COMPLETION;
pub use finite_model::FINITE_MODEL;
pub use herbrand::{HERBRAND, Instances, matrix_instances};
pub use normal::{MAX_NORMAL_SIZE, nnf, prenex, skolemize, substitute};
pub use question::answers;
pub use superposition::RESOLUTION;

use satderby_core::{Build, EngineInfo, Logic, OptionInfo};

const fn engine(
    name: &'static str,
    summary: &'static str,
    options: &'static [OptionInfo],
    build: Build,
) -> EngineInfo {
    EngineInfo::new(name, summary, options, build).taking(&[Logic::FirstOrder]).incomplete()
}

#[cfg(test)]
mod tests {
    use satderby_check::{check_refutation, check_structure};
    use satderby_core::{Answer, Context, EngineInfo, Exhibit, Outcome, Problem};
    use satderby_formats::{Instance, Language};

    use super::*;

    fn decide(engine: EngineInfo, text: &str) -> (Problem, Outcome) {
        let problem = Instance::parse("test", text, Language::Tptp).unwrap().problem;
        let outcome = engine.start(&problem, Context::new(0)).unwrap().run(10_000_000);
        (problem, outcome)
    }

    #[test]
    fn the_drinker_has_a_refutation_that_checks() {
        let (problem, outcome) =
            decide(RESOLUTION, "fof(d, conjecture, ? [X] : (d(X) => ! [Y] : d(Y))).");
        let Outcome::Shown(Answer::Unsat, Exhibit::Refutation(found)) = outcome else {
            panic!("{outcome:?}")
        };
        assert_eq!(
            check_refutation(&clausify(problem.theory().unwrap()).clauses, &found),
            Ok(true)
        );
    }

    #[test]
    fn the_smallest_structure_is_found() {
        let (problem, outcome) =
            decide(FINITE_MODEL, "fof(a, axiom, ! [X] : (f(X) != X & f(f(X)) != X)).");
        let Outcome::Shown(Answer::Sat, Exhibit::Structure(found)) = outcome else {
            panic!("{outcome:?}")
        };
        assert_eq!((found.size, check_structure(problem.theory().unwrap(), &found)), (3, Ok(true)));
    }
}
