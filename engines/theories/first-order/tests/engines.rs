//! The engines on whole problems, each answer held against the checker and the other engines.

use satderby_check::{verify_refutation, verify_structure};
use satderby_core::fol::Step;
use satderby_core::{
    Answer, Context, EngineInfo, Exhibit, Outcome, Problem, Rng, Surrender, Team, expand_spec,
};
use satderby_first_order::{COMPLETION, FINITE_MODEL, HERBRAND, RESOLUTION, clausify};
use satderby_formats::{Instance, Language};
use satderby_instances::cases::draw_first_order;

const GROUP: &str = "cnf(a, axiom, m(e, X) = X). cnf(b, axiom, m(i(X), X) = e). \
                     cnf(c, axiom, m(m(X, Y), Z) = m(X, m(Y, Z))).";
/// It has only infinite models, and no strategy saturates it.
const ENDLESS: &str = "cnf(a, axiom, ~t(i(X, Y)) | ~t(X) | t(Y)). cnf(b, axiom, t(i(X, i(Y, X)))). \
                       cnf(c, axiom, t(i(i(X, i(Y, Z)), i(i(X, Y), i(X, Z))))). cnf(d, axiom, ~t(a)). \
                       cnf(e, axiom, i(X, Y) != i(Z, W) | X = Z). cnf(f, axiom, i(X, Y) != a).";

fn problem(text: &str) -> Problem {
    Instance::parse("test", text, Language::Tptp).unwrap().problem
}

fn start(
    engine: EngineInfo,
    settings: &str,
    problem: &Problem,
    context: Context,
) -> Box<dyn satderby_core::Engine> {
    let spec =
        expand_spec(&format!("{}:{settings}", engine.name), engine.options).unwrap().remove(0);
    (engine.build)(problem, &spec.options, context).unwrap()
}

/// The answer of `outcome`, whose evidence must pass its check.
fn checked(problem: &Problem, outcome: &Outcome) -> Option<Answer> {
    let (Outcome::Shown(answer, exhibit), theory) = (outcome, problem.theory().unwrap()) else {
        return None;
    };
    let check = match exhibit {
        Exhibit::Refutation(found) => verify_refutation(&clausify(theory).clauses, found),
        Exhibit::Structure(found) => verify_structure(theory, found),
        _ => Ok(()),
    };
    assert_eq!(check, Ok(()), "{}", satderby_formats::tptp::write(theory));
    Some(*answer)
}

fn decide(engine: EngineInfo, settings: &str, text: &str) -> (Option<Answer>, Outcome) {
    let problem = problem(text);
    let outcome = start(engine, settings, &problem, Context::new(0)).run(50_000_000);
    (checked(&problem, &outcome), outcome)
}

fn steps(outcome: Outcome) -> Vec<Step> {
    let Outcome::Shown(_, Exhibit::Refutation(found)) = outcome else { panic!("{outcome:?}") };
    found.steps
}

/// Five pigeons in four holes, where sitting has a variable of its own.
fn pigeons() -> String {
    let sits = |pigeon| {
        (0..4).map(|hole| format!("sits(p{pigeon}, h{hole}, X{hole})")).collect::<Vec<_>>()
    };
    let mut text: String =
        (0..5).map(|it| format!("cnf(a, axiom, {}).", sits(it).join(" | "))).collect();
    for (a, b) in (0..5).flat_map(|a| (0..a).map(move |b| (a, b))) {
        text += &format!("cnf(b, axiom, ~sits(p{a}, H, t) | ~sits(p{b}, H, t)).");
    }
    text
}

#[test]
fn random_strategies_agree_with_each_other_and_with_the_other_engines() {
    let mut counts = [0, 0];
    for seed in 0..600 {
        let text = String::from_utf8(draw_first_order(&mut Rng::new(seed)).bytes()).unwrap();
        let problem = problem(&text);
        let runs = [
            (RESOLUTION, ""),
            (RESOLUTION, "schedule=random"),
            (RESOLUTION, "split=new"),
            (HERBRAND, ""),
            (FINITE_MODEL, ""),
        ];
        let answer = |(engine, settings)| {
            checked(&problem, &start(engine, settings, &problem, Context::new(seed)).run(200_000))
        };
        let answers: Vec<Answer> = runs.into_iter().filter_map(answer).collect();
        assert!(answers.windows(2).all(|pair| pair[0] == pair[1]), "{answers:?} for {text}");
        counts[usize::from(answers.first() == Some(&Answer::Sat))] +=
            usize::from(answers.len() > 2);
    }
    assert!(counts.iter().all(|&count| count > 80), "{counts:?}");
}

#[test]
fn a_refutation_by_cases_is_replayed() {
    for split in ["new", "given"] {
        let steps = steps(decide(RESOLUTION, &format!("schedule=off,split={split}"), &pigeons()).1);
        for rule in [Step::DEFINITION, Step::SPLITTING, "propositional logic"] {
            assert!(steps.iter().any(|step| step.rule == rule), "{rule}");
        }
    }
}

#[test]
fn a_derivation_has_only_the_steps_that_it_uses() {
    let text = pigeons() + "cnf(c, axiom, ~idle(X) | busy(X)). cnf(d, axiom, idle(t) | ~busy(h0)).";
    for (engine, settings) in [(HERBRAND, ""), (RESOLUTION, "split=new"), (RESOLUTION, "")] {
        let steps = steps(decide(engine, settings, &text).1);
        let is_used = |place| steps.iter().flat_map(|step| &step.premises).any(|it| it.0 == place);
        assert!((0..steps.len() - 1).all(is_used), "{}:{settings}", engine.name);
    }
}

#[test]
fn an_incomplete_strategy_never_says_satisfiable() {
    let text = "fof(a, axiom, p | q). fof(b, axiom, ~p | q). fof(c, axiom, ~q | p). \
                fof(d, axiom, s <=> t). fof(g, conjecture, s).";
    assert_eq!(decide(RESOLUTION, "schedule=off", text).0, Some(Answer::Sat));
    for settings in ["sine=1,tolerance=1", "support=on", "select=largest"] {
        let outcome = decide(RESOLUTION, &format!("schedule=off,{settings}"), text).1;
        assert!(
            matches!(outcome, Outcome::GaveUp(Surrender::Incomplete(_))),
            "{settings}: {outcome:?}"
        );
    }
}

#[test]
fn completion_goes_on_past_equations_that_it_cannot_orient() {
    let involutive = format!("{GROUP} cnf(d, axiom, m(X, X) = e).");
    let commutes = "fof(g, conjecture, ! [X, Y, Z] : m(X, m(Y, Z)) = m(Z, m(Y, X))).";
    assert_eq!(decide(COMPLETION, "", &(involutive + commutes)).0, Some(Answer::Unsat));
    assert_eq!(decide(COMPLETION, "", &format!("{GROUP}{commutes}")).0, Some(Answer::Sat));
    let text = "cnf(a, axiom, m(X, Y) = m(Y, X)). cnf(g, negated_conjecture, m(a, X) != m(b, c)).";
    assert_eq!(decide(COMPLETION, "", text).0, Some(Answer::Sat));
    assert!(COMPLETION.start(&problem("cnf(a, axiom, a = b | a = c)."), Context::new(0)).is_err());
}

#[test]
fn the_smallest_structure_is_found() {
    for (text, size) in [
        ("fof(a, axiom, ! [X] : (f(X) != X & f(f(X)) != X)).".to_owned(), 3),
        (format!("{GROUP} cnf(g, negated_conjecture, m(a, b) != m(b, a))."), 6),
    ] {
        let outcome = decide(FINITE_MODEL, "", &text).1;
        assert!(
            matches!(outcome, Outcome::Shown(_, Exhibit::Structure(found)) if found.size == size)
        );
    }
}

#[test]
fn pauses_are_prompt_and_change_nothing() {
    let problem = problem(&pigeons());
    for (engine, settings) in [(RESOLUTION, "split=new"), (HERBRAND, "")] {
        let [mut whole, mut paused] =
            [(); 2].map(|()| start(engine, settings, &problem, Context::new(0)));
        let outcome = loop {
            let until = paused.stats().ticks + 1000;
            match paused.run(until) {
                Outcome::Paused => assert!(paused.stats().ticks < until + 300_000),
                outcome => break outcome,
            }
        };
        assert_eq!((whole.run(u64::MAX), whole.stats().ticks), (outcome, paused.stats().ticks));
    }
}

#[test]
fn each_engine_of_a_team_stops_at_its_part_of_the_memory() {
    let problem = problem(ENDLESS);
    for (engine, membership) in [RESOLUTION, HERBRAND, FINITE_MODEL].into_iter().zip(Team::form(3))
    {
        let mut context = Context::new(0);
        context.limit_memory(600_000);
        context.team = Some(membership);
        let outcome = start(engine, "", &problem, context).run(2_000_000_000);
        assert_eq!(outcome, Outcome::GaveUp(Surrender::Memory), "{}", engine.name);
    }
}

#[test]
fn definitions_are_unfolded_unless_they_lead_back_to_themselves() {
    let definitions = "cnf(a, axiom, d(X) = m(X, X)). cnf(b, axiom, q(X) = d(d(X))). \
                       cnf(c, axiom, f(X) = g(X)). cnf(d, axiom, g(X) = h(f(X))).";
    for (goal, answer) in [
        ("q(a) = m(m(a, a), d(a))", Answer::Unsat),
        ("h(h(f(a))) = g(a)", Answer::Unsat),
        ("q(a) = m(a, a)", Answer::Sat),
    ] {
        let text = format!("{definitions} fof(g, conjecture, {goal}).");
        assert_eq!(decide(RESOLUTION, "schedule=off,unfold=on", &text).0, Some(answer), "{goal}");
    }
}
