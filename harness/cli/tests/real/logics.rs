use crate::common::Sandbox;
use crate::data;

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn every_script_is_solved_as_its_status_says() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("bench '{}' -e portfolio --ticks 2e9 --no-report -o out", data("smtlib")))
        .exits(0)
        .prints("43 instances")
        .prints(" 0 unanswered");
}

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn every_tptp_file_is_read_and_no_answer_contradicts_its_status() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("bench '{}' --ticks 1M --no-report -o out", data("tptp/syn")))
        .exits(0)
        .prints("451 instances");
    let mut refutations = sandbox.cells("out/runs.csv", "status verdict");
    refutations.retain(|cells| cells.starts_with("unsat"));
    assert!(refutations.len() > 300 && refutations.iter().all(|cells| cells == "unsat certified"));
}

#[test]
#[ignore = "needs the peers"]
fn z3_and_e_agree_with_our_engines() {
    let sandbox = Sandbox::new();
    sandbox
        .run("fuzz --logic smt -e smt -e smt-eager -e z3 --seed 1 --cases 300 --timeout 1m")
        .exits(0)
        .prints("900 runs");
    sandbox.run("fuzz --logic incremental -e smt -e z3 --seed 1 --cases 40 --timeout 1m").exits(0);
    sandbox.run("solve --formula '∀x P(x) ∧ ¬P(a)' -e eprover").exits(20);
    sandbox
        .write("in.smt2", "(declare-const x Real)(assert (< x x))(check-sat)")
        .run("solve in.smt2 -e z3")
        .exits(20);
}
