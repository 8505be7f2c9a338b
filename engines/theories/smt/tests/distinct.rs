//! A `distinct` too large for pairs means what its pairs do, wherever it stands.

use satderby_check::{evaluate_terms, verify_interpretation, verify_theory_refutation};
use satderby_core::smt::{Interpretation, Query, TermId, Value};
use satderby_core::{Context, Exhibit, Outcome, Problem, Rng};
use satderby_formats::smtlib::{Command, Commands, Script};

/// More than the reader makes pairs of.
const PADDING: usize = 101;
const TERMS: [&str; 5] = ["a", "b", "c", "(f a)", "(f b)"];
const SHAPES: [&str; 8] = [
    "D",
    "(not D)",
    "(or p D)",
    "(=> D p)",
    "(= p D)",
    "(not (or q D))",
    "(= a (ite D b c))",
    "(and (t D) (not (t true)))",
];
const FACTS: [&str; 7] =
    ["p", "(not p)", "(= a b)", "(= b c)", "(= (f a) c)", "(distinct a b c)", "(= (f a) (f b))"];

/// A model, if there is one. The run that certifies must agree, and all that is shown is checked.
fn decide(query: &Query) -> Option<Interpretation> {
    let [plain, certifying] = [false, true].map(|certifies| {
        let (problem, mut context) = (Problem::Smt(query.clone().into()), Context::new(0));
        context.certifies = certifies;
        match satderby_smt::LAZY.start(&problem, context).unwrap().run(u64::MAX) {
            Outcome::Shown(_, Exhibit::Interpretation(model)) => {
                verify_interpretation(query, &model).map(|()| Some(model))
            }
            Outcome::Shown(_, Exhibit::TheoryRefutation(refutation)) => {
                verify_theory_refutation(query, &refutation).map(|()| None)
            }
            Outcome::Unsat if !certifies => Ok(None),
            other => panic!("{other:?}"),
        }
        .unwrap()
    });
    assert_eq!(plain.is_some(), certifying.is_some());
    plain
}

/// The script after `text`, and what each of its checks has found.
fn run(text: &str) -> (Script, Vec<Option<Interpretation>>) {
    let (mut script, mut models) = (Script::new("it"), Vec::new());
    for source in Commands::new("it", text.as_bytes()) {
        if let Command::Check(assumptions, _) = script.execute(&source.unwrap()).unwrap() {
            models.push(decide(&script.query(&assumptions)));
        }
    }
    (script, models)
}

/// Declarations, and the terms that only fill a `distinct` up. None of those equals another term.
fn prelude(sort: &str) -> (String, String) {
    let mut text = format!(
        "(declare-sort U 0) (declare-const p Bool) (declare-const q Bool)
         (declare-const a {sort}) (declare-const b {sort}) (declare-const c {sort})
         (declare-fun f ({sort}) {sort}) (declare-fun t (Bool) Bool)"
    );
    let stem = if sort == "U" { "k" } else { "" };
    let padding: String = (0..PADDING).map(|n| format!(" {stem}{n}")).collect();
    if sort == "U" {
        text.extend((0..PADDING).map(|n| format!("(declare-const k{n} U)")));
        text += &format!("(declare-fun pads (U) Bool) (assert (distinct {padding}))");
        text.extend((0..PADDING).map(|n| format!("(assert (pads k{n}))")));
    }
    text.extend(TERMS.map(|term| match sort {
        "U" => format!("(assert (not (pads {term})))"),
        _ => format!("(assert (< {term} 0))"),
    }));
    (text, padding)
}

#[test]
fn a_large_distinct_agrees_with_its_pairs() {
    let mut answers = [0; 2];
    for mut rng in (0..16).map(Rng::new) {
        let sort = rng.pick(&["U", "Real"]);
        let mut commands = String::new();
        for _ in 0..3 {
            commands += "(push)";
            let formulas = [(); 2].map(|()| {
                let [x, y, z] = [(); 3].map(|()| rng.pick(&TERMS));
                let (name, rest) = rng.pick(&[("distinct", "PADDING"), ("apart", "")]);
                let term = format!("({name} {x} {y} {z} {rest})");
                rng.pick(&SHAPES).replace('D', &term)
            });
            commands += &format!("(assert {}) (assert {})", formulas[0], rng.pick(&FACTS));
            commands += &format!("(check-sat) (check-sat-assuming ({}))", formulas[1]);
            commands += rng.pick(&["(pop)", "(pop)", ""]);
        }
        let (declarations, padding) = prelude(sort);
        let script = format!(
            "{declarations} (define-fun apart ((x {sort}) (y {sort}) (z {sort})) Bool
             (distinct x y z PADDING)) {commands}"
        );
        let [large, small] = [&padding, ""].map(|padding| {
            Vec::from_iter(run(&script.replace("PADDING", padding)).1.iter().map(Option::is_some))
        });
        assert_eq!(large, small, "{commands}");
        large.into_iter().for_each(|has_model| answers[usize::from(has_model)] += 1);
    }
    assert!(answers.iter().all(|&count| count > 15), "{answers:?}");
}

#[test]
fn it_has_its_true_value_even_unasserted_and_no_helper_is_in_scope() {
    for sort in ["U", "Real"] {
        let (declarations, padding) = prelude(sort);
        let (script, models) = run(&format!(
            "{declarations} (assert (! (not (distinct a b {padding})) :named denied)) (check-sat)
             (define-const yes Bool (! (distinct a {padding}) :named holds))
             (define-const no Bool (! (distinct b a c {padding}) :named fails))"
        ));
        let labels: Vec<TermId> = script.labels().into_iter().map(|(_, id)| id).collect();
        let values = evaluate_terms(script.terms(), models[0].as_ref().unwrap(), &labels);
        assert_eq!(values, [true, true, false].map(Value::Bool));
        assert_eq!(script.functions().len(), declarations.matches("(declare-").count() - 1);
    }
}

#[test]
fn the_whole_implies_a_part_without_a_search_unless_that_repeats_a_term() {
    let (declarations, padding) = prelude("U");
    let whole = format!("(assert (distinct a b c {padding}))");
    let part = |args| {
        format!(
            "(define-fun apart ((x U) (y U)) Bool (distinct x y {padding})) (assert (not (apart {args})))"
        )
    };
    for (args, has_model) in [("c a", false), ("a a", true), ("a (f a)", true)] {
        for commands in [whole.clone() + &part(args), part(args) + &whole] {
            let query = run(&(declarations.clone() + &commands)).0.query(&[]);
            assert_eq!(decide(&query).is_some(), has_model);
            let problem = Problem::Smt(query.into());
            let mut engine = satderby_smt::LAZY.start(&problem, Context::new(0)).unwrap();
            engine.run(u64::MAX);
            assert!(has_model || engine.stats().decisions == 0);
        }
    }
}
