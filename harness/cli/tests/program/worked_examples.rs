//! Textbook cases, through the program and every engine.

use crate::common::Sandbox;

const COMPLETE: [&str; 8] =
    ["cdcl", "lookahead", "dpll", "dp", "resolution", "tableau", "truth-table", "portfolio"];

/// From `(-1 2) (1)` to DIMACS.
fn dimacs(clauses: &str) -> String {
    let variables = clauses
        .split(['(', ')', ' ', '-'])
        .filter_map(|word| word.parse::<u32>().ok())
        .max()
        .unwrap();
    format!(
        "p cnf {variables} {}\n{}",
        clauses.matches('(').count(),
        clauses.replace('(', "").replace(')', " 0\n")
    )
}

/// All models, found by blocking each in turn.
fn models(clauses: &str, engine: &str) -> Vec<Vec<i32>> {
    let sandbox = Sandbox::new();
    let (mut clauses, mut models) = (clauses.to_owned(), Vec::new());
    loop {
        let ran = sandbox
            .write("case.cnf", dimacs(&clauses))
            .run(&format!("solve case.cnf --verify -e {engine}"));
        if ran.code != 10 {
            ran.exits(20).prints("proof checked");
            return models;
        }
        clauses += &format!(
            " ({})",
            ran.model().iter().map(|number| (-number).to_string()).collect::<Vec<_>>().join(" ")
        );
        models.push(ran.model());
    }
}

fn first_model(clauses: &str, engine: &str) -> Vec<i32> {
    Sandbox::new()
        .write("case.cnf", dimacs(clauses))
        .run(&format!("solve case.cnf -e {engine}"))
        .exits(10)
        .model()
}

const TWO_SAT: &str = "(-1 2) (-2 -3) (1 3) (3 -4) (-1 5) (2 5) (1) (-4)";
const HORN: &str = "(-1 2) (-1 -2 3) (-2 -3) (-5 -4) (4)";
const PURE: &str = "(-1 2 -3) (-1 -2 -4) (1 -3 -4) (2 -3 4) (1 4) (1 -4) (2 4)";
const BACKTRACK: &str = "(-1 2) (-1 -3) (-2 4 5) (3 -4 -5) (-4 5)";
const LEARNING: &str = "(-1 2) (-3 4) (-1 -3 5) (-2 -4 -5) (-2 3 5 -6) (-1 3 -5 -6) (1 -6) (1 7)";
const REFUTATION: &str = "(1 2 -3) (3 4) (-1 5) (1 -2) (-5) (-4)";

#[test]
fn every_engine_finds_exactly_the_models() {
    for (clauses, count) in
        [(TWO_SAT, 1), (HORN, 3), (PURE, 3), (BACKTRACK, 9), (LEARNING, 16), (REFUTATION, 0)]
    {
        for engine in COMPLETE {
            assert_eq!(models(clauses, engine).len(), count, "{engine} on {clauses}");
        }
    }
}

#[test]
fn the_special_engines_give_the_textbook_models() {
    assert_eq!(first_model(TWO_SAT, "two-sat"), [1, 2, -3, -4, 5]);
    assert_eq!(first_model(HORN, "horn"), [-1, -2, -3, 4, -5]);
}

#[test]
fn the_pure_literal_rule_loses_a_model() {
    assert!(models(PURE, "truth-table").contains(&vec![1, 2, 3, -4]));
    assert!(first_model(PURE, "dpll").contains(&-3));
}

#[test]
fn plain_dpll_backtracks_once() {
    let ran = Sandbox::new()
        .write("case.cnf", dimacs(BACKTRACK))
        .run("solve case.cnf --json -e dpll:branch=first,pure=off");
    ran.exits(10)
        .prints("\"model\":[1,2,-3,-4,5]")
        .prints("\"conflicts\":1,")
        .prints("\"decisions\":2,")
        .prints("\"counters\":{\"branches\":2,\"leaves\":1}");
}

#[test]
fn pigeons_and_dominoes_do_not_fit() {
    let sandbox = Sandbox::new();
    for family in ["pigeonhole:holes=1/2/3/4,functional=off/on", "chessboard:side=2/4"] {
        sandbox.run(&format!("generate {family} -o set")).exits(0);
    }
    sandbox
        .run(&format!("bench set --verify --no-report -o out -e {}", COMPLETE.join(" -e ")))
        .exits(0);
    assert_eq!(sandbox.cells("out/runs.csv", "status verdict"), ["unsat certified"; 80]);
}
