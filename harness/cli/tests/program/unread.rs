//! Files that only outside solvers can take.

use crate::common::Sandbox;

const INTEGERS: &str = "(set-logic QF_LIA) (set-info :status unsat) (declare-const n Int) (assert (< 0 n 1)) (check-sat)";
const TYPED: &str = "% Status : Theorem\ntff(a, conjecture, $less(1, 2)).\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.smt2", INTEGERS).write("a.p", TYPED);
    sandbox.script("no", "cp \"$1\" seen; echo unsat").script("yes", "echo sat");
    sandbox.script("prover", "cp \"$1\" seen; echo '% SZS status Theorem'");
    sandbox
}

#[test]
fn outside_solvers_answer_and_our_engines_decline() {
    let sandbox = sandbox();
    let line = "solve a.smt2 --solver 'no=./no {input}' -e no -e smt -e portfolio --cross-check";
    let ran = sandbox.run(line).exits(20).prints("\nunsat\n");
    assert_eq!(ran.out.matches("a.smt2:1:12: the logic QF_LIA").count(), 2, "{}", ran.out);
    assert_eq!(ran.out.matches(" declined ").count(), 2, "{}", ran.out);
    assert!(!sandbox.read("seen").contains("status"));

    let line = "solve a.p --solver 'it=./prover {input}' -e it -e portfolio --cross-check";
    sandbox.run(line).exits(20).prints("% SZS status Theorem for a\n").prints("`tff` is typed");
    assert_eq!(sandbox.read("seen"), "tff(a, conjecture, $less(1, 2)).\n");
    sandbox.run("solve a.smt2 --solver 'no=./no {input}' --json").exits(20).prints("\"unsat\"");
}

#[test]
fn without_an_outside_solver_the_file_is_refused() {
    let sandbox = sandbox();
    sandbox.run("solve a.smt2 --cross-check").exits(1).complains("QF_LIA is not supported");
    sandbox.run("solve a.p").exits(1).prints("SZS status Inappropriate");
}

#[test]
fn answers_are_held_against_the_status_line_and_each_other() {
    let sandbox = sandbox();
    sandbox.run("solve a.smt2 --solver 'yes=./yes {input}'").exits(3).complains("yes says sat");
    sandbox.write("b.smt2", INTEGERS.replace("unsat", "unknown"));
    let line = "solve b.smt2 --solver 'yes=./yes {input}' --solver 'no=./no {input}' --cross-check";
    sandbox.run(line).exits(3).complains("disputed");
}

#[test]
fn each_check_of_a_script_gets_its_own_answer() {
    let sandbox = sandbox();
    sandbox.script("it", "grep -q false \"$1\" && echo unsat || echo sat");
    let script =
        "(check-sat) (declare-const n Int) (push 1) (assert false) (check-sat) (echo \"next\")
        (reset) (declare-const m Int) (check-sat) (get-model)";
    let ran =
        sandbox.write("b.smt2", script).run("solve b.smt2 --solver 'it=./it {input}'").exits(10);
    assert!(ran.out.starts_with("sat\nunsat\n\"next\"\nsat\n(error \"get-model"), "{}", ran.out);

    // A wrong answer is not forgotten for a right one after it.
    sandbox.write("b.smt2", format!("(set-info :status unsat) {script}"));
    sandbox.run("solve b.smt2 --solver 'it=./it {input}'").exits(3);
}
