//! Answers that come with nothing to check.

use crate::common::{SAT, Sandbox, UNSAT};

#[test]
fn under_verify_a_bare_claim_of_sat_is_no_answer_but_can_still_be_wrong() {
    let sandbox = Sandbox::new();
    sandbox.write("s.cnf", SAT).write("u.cnf", UNSAT).script("bare", "exit 10");
    let bare = "--solver bare=./bare -e bare";
    sandbox.run(&format!("solve s.cnf {bare}")).exits(10).prints(", unchecked\n");
    sandbox
        .run(&format!("solve s.cnf {bare} --verify"))
        .exits(0)
        .prints("s UNKNOWN")
        .complains("gives no model");
    sandbox
        .run(&format!("bench s.cnf u.cnf {bare} -e cdcl --verify -o out"))
        .exits(3)
        .complains("u.cnf: bare says sat, which is wrong")
        .prints("Sat without a model, and counted as unsolved: 2 runs (bare: 2)");
    let rows = sandbox.cells("out/runs.csv", "status claimed verdict");
    assert_eq!([&rows[0], &rows[2]], ["unknown sat unchecked", "unknown sat wrong"]);
}

#[test]
fn an_unchecked_answer_says_so_in_each_logic() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).write("u.prop", "p & ~p").write("s.p", "cnf(a, axiom, p(X)).");
    sandbox.write("u.smt2", "(set-logic QF_UF) (assert false) (check-sat)");
    for (arguments, code) in [
        ("u.prop -e tableau", 20),
        ("u.smt2 -e smt-eager", 20),
        ("u.smt2 -e smt-eager --json", 20),
        ("s.p -e fo-resolution", 10),
    ] {
        sandbox
            .run(&format!("solve {arguments} --verify"))
            .exits(code)
            .complains("the answer is not verified");
    }
    for file in ["u.cnf", "u.prop", "s.p -e fo-resolution"] {
        sandbox.run(&format!("solve {file}")).prints(", unchecked\n");
    }
    for file in ["u.cnf", "u.prop"] {
        sandbox.run(&format!("solve {file} --verify")).exits(20).prints("proof checked");
    }
    sandbox
        .script("prover", "echo sat")
        .run("solve u.smt2 --solver it=./prover")
        .exits(10)
        .complains("it gave no model");
    sandbox.run("solve u.smt2 --solver it=./prover --verify").exits(0).prints("unknown");
}

#[test]
fn a_solver_that_writes_no_proof_is_named_and_not_accused() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT);
    for (index, body) in ["", ": >\"$2\"; "].iter().enumerate() {
        sandbox.script(
            "solver",
            &format!("[ \"$1\" = --version ] && exit; {body}exec \"$SATDERBY\" solve \"$1\""),
        );
        let solver = "--solver 'mine=./solver {input} {proof}'";
        sandbox
            .run(&format!("bench u.cnf {solver} --verify --no-report -o {index}"))
            .exits(0)
            .complains("mine: 1 answer not verified: it wrote no proof");
        sandbox
            .run(&format!("solve u.cnf {solver} --verify"))
            .exits(20)
            .complains("it wrote no proof");
        sandbox
            .run(&format!("fuzz u.cnf {solver} --cases 5 --seed 1 --timeout 60"))
            .exits(0)
            .complains("mine is given {proof} but wrote no proof");
    }
}

#[test]
fn a_check_that_gave_out_is_warned_of_with_its_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).script("solver", "echo 's UNSATISFIABLE'");
    sandbox.run("bench u.cnf --solver mine=./solver --verify --no-report -o out").exits(0);
    let mut rows = sandbox.rows("out/runs.csv");
    rows[0].insert("detail".into(), "not verified: the checker ran out of time or memory".into());
    sandbox.write_rows("out/runs.csv", &rows, b',');
    sandbox.run("report out").exits(0).complains("mine: 1 answer not verified: the checker ran");
}

#[test]
fn fuzzing_passes_nothing_that_it_has_not_tested() {
    let sandbox = Sandbox::new();
    sandbox.script("mute", "echo 's UNKNOWN'");
    sandbox
        .run("fuzz --solver mute=./mute --cases 3 --seed 1 --timeout 60 -o out")
        .exits(3)
        .prints("mute: no answer");
    sandbox.shell("sh out/mute-no-answer-1/reproduce.sh").prints("s UNKNOWN");
    sandbox
        .write("u.cnf", UNSAT)
        .run("fuzz u.cnf -e local-search --cases 2")
        .exits(4)
        .complains("nothing of it was tested");
}
