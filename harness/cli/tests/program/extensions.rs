//! Assumptions, cubes, XORs and projections.

use crate::common::Sandbox;

fn json(sandbox: &Sandbox, line: &str) -> serde_json::Value {
    serde_json::from_str(&sandbox.run(&format!("{line} --json")).out).unwrap()
}

#[test]
fn the_failed_assumptions_are_printed_and_proved() {
    let sandbox = Sandbox::new();
    sandbox.write("a.cnf", "p cnf 4 2\n-1 2 0\n-2 3 0\n");
    assert_eq!(sandbox.run("solve a.cnf --assume 1,-4").exits(10).model(), [1, 2, 3, -4]);
    let line = "solve a.cnf --assume -3,4 --assume 1 --verify";
    sandbox
        .run(line)
        .exits(20)
        .prints("c failed assumptions: -3 1\n")
        .prints("proof checked")
        .prints(", 2 clauses");
    assert_eq!(json(&sandbox, line)["failed"], serde_json::json!([-3, 1]));
    sandbox.run(&format!("{line} -e dpll")).exits(20).prints("c failed assumptions: -3 4 1\n");
    sandbox.run(&format!("{line} --cross-check")).exits(20).prints("c failed assumptions: -3 1\n");
    sandbox.run("solve a.cnf --assume 1 --count").exits(10).prints("c models: 2\n");

    sandbox.write("sparse.cnf", "p cnf 90000 1\n-90000 -7 0\n");
    sandbox
        .run("solve sparse.cnf --assume 7,50,90000 --verify")
        .exits(20)
        .prints("assumptions: 7 90000\n");
    sandbox.write("unsat.cnf", "p cnf 2 2\n1 0\n-1 0\n");
    sandbox.run("solve unsat.cnf --assume 2").exits(20).prints("c failed assumptions: none\n");

    for (mistake, complaint) in
        [("5", "has 4 variables"), ("0", "not a literal"), ("p", "not a literal")]
    {
        sandbox.run(&format!("solve a.cnf --assume {mistake}")).exits(2).complains(complaint);
    }
    sandbox.run("solve --formula p --assume 1").exits(2).complains("assumptions are for CNF");
}

#[test]
fn the_first_cube_with_a_model_gives_the_answer() {
    let sandbox = Sandbox::new();
    let clauses = "p inccnf\n1 2 0\n-1 3 0\na 1 -3 0\n";
    sandbox.write("set/sat.icnf", format!("{clauses}a -1 -3 0\na 1 0\n"));
    sandbox.write("set/unsat.icnf", format!("{clauses}a -1 -2 0\n"));
    let ran =
        sandbox.run("solve set/sat.icnf").exits(10).prints("c the model satisfies cube 2 of 3\n");
    assert_eq!(ran.model(), [-1, 2, -3]);
    sandbox.write("out", ran.out).run("check set/sat.icnf --model out").exits(0);
    sandbox
        .write("out", "-1 2 3 0\n")
        .run("check set/sat.icnf --model out")
        .exits(3)
        .prints("no cube");
    sandbox.run("solve set/sat.icnf --count").exits(10).prints("c models: 3\n");
    sandbox.run("solve set/unsat.icnf --proof p.drat").exits(20);
    sandbox.run("check set/unsat.icnf --proof p.drat").exits(0);

    sandbox.run("bench set -e cdcl -e dpll --verify --no-report -o r").exits(0);
    let mut cells = sandbox.cells("r/runs.csv", "status verdict");
    cells.sort();
    assert_eq!(cells, ["sat certified", "sat certified", "unsat certified", "unsat certified"]);
}

#[test]
fn xors_are_solved_counted_and_checked_in_the_files_own_variables() {
    let sandbox = Sandbox::new();
    sandbox.write("x.cnf", "p cnf 7 2\nx1 2 3 4 5 6 -7 0\n1 0\n");
    let ran = sandbox.run("solve x.cnf result").exits(10).prints("7 variables, 2 clauses");
    assert_eq!(
        (ran.model().len(), ran.model().iter().filter(|&&number| number > 0).count() % 2),
        (7, 0)
    );
    assert_eq!(json(&sandbox, "solve x.cnf")["model"].as_array().unwrap().len(), 7);
    sandbox.run("check x.cnf --model result").exits(0);
    for wrong in ["1 -2 -3 -4 -5 -6 -7 0", "1 0"] {
        sandbox.write("wrong", wrong).run("check x.cnf --model wrong").exits(3).prints("XOR 1");
    }
    sandbox.run("solve x.cnf --count --cross-check").exits(10).prints("c models: 32\n");
    sandbox
        .write("u.cnf", "p cnf 3 3\nx1 2 0\nx2 3 0\nx1 3 0\n")
        .run("solve u.cnf --verify")
        .exits(20);
}

#[test]
fn counts_and_lists_follow_the_projection_and_refuse_weights() {
    let sandbox = Sandbox::new();
    let clauses = "p cnf 5 2\n1 2 0\n-1 3 4 0\n";
    for comment in ["c ind 1 2 0", "c p show 2 1 0"] {
        sandbox.write("p.cnf", format!("{comment}\n{clauses}"));
        let ran = sandbox.run("solve p.cnf --all --cross-check").exits(10).prints("c models: 3\n");
        let mut lines: Vec<&str> = ran.out.lines().filter(|line| line.starts_with('v')).collect();
        lines.sort_unstable();
        assert_eq!(lines, ["v -1 2 0", "v 1 -2 0", "v 1 2 0"]);
    }
    sandbox
        .run("solve p.cnf --count -e truth-table")
        .exits(0)
        .prints("cannot count under a projection");
    assert_eq!(sandbox.run("solve p.cnf").exits(10).model().len(), 5);

    sandbox.write("w.cnf", format!("{clauses}c p weight 1 0.25 0\n"));
    sandbox.run("solve w.cnf --count").exits(1).complains("w.cnf:4: literal weights");
    sandbox.run("solve w.cnf").exits(10);
}
