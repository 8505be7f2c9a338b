//! Other solvers' proofs are judged fairly, and ours are in the form that other tools read.

use crate::common::{SAT, Sandbox, UNSAT};

/// Three pigeons in two holes.
const PIGEONS: &str = "p cnf 6 9\n1 2 0\n3 4 0\n5 6 0\n\
                       -1 -3 0\n-1 -5 0\n-3 -5 0\n-2 -4 0\n-2 -6 0\n-4 -6 0\n";
/// The first pigeon leaves the second hole to the third, which no plain lemma can say.
const DPR: &str = "-2 -5 -2 -5 1 6 0\n-2 0\n0\n";
/// The same in LPR.
const LPR: &str = "10 -2 -5 -2 -5 1 6 0 6 7 2 0\n11 -2 0 10 8 3 0\n12 0 11 1 4 5 2 3 9 0\n";
const SOLVER: &str = "--solver 'mine=./solver {input} {proof}'";

/// A sandbox with an outside solver that refutes anything with `proof`.
fn with_solver(instance: &str, proof: &[u8]) -> Sandbox {
    let sandbox = Sandbox::new();
    let given = sandbox.path("given").display().to_string();
    let body = format!("[ \"$1\" = --version ] && exit; cp '{given}' \"$2\"; exit 20");
    sandbox.write("u.cnf", instance).write("given", proof).script("solver", &body);
    sandbox
}

#[test]
fn a_proof_with_witnesses_is_certified_under_any_name() {
    // The witness of this one interchanges the holes.
    let dsr = "-2 -2 1 -2 3 4 4 3 5 6 6 5 0\n0\n";
    let binary = b"a\x05\x05\x02\x05\x06\x08\x08\x06\x0a\x0c\x0c\x0a\x00a\x00";
    let late = "7 8 0\nd 7 8 0\n".repeat(6000) + dsr;
    for proof in [DPR.as_bytes(), LPR.as_bytes(), dsr.as_bytes(), binary, late.as_bytes()] {
        let sandbox = with_solver(PIGEONS, proof);
        sandbox.run("check u.cnf --proof given --all-lemmas").exits(0);
        sandbox
            .run(&format!("solve u.cnf {SOLVER} --verify --proof copy.drat"))
            .exits(20)
            .prints("proof checked");
        sandbox.run("check u.cnf --proof copy.drat").exits(0);
        sandbox.run(&format!("bench u.cnf {SOLVER} --verify --no-report -o out")).exits(0);
        assert_eq!(sandbox.cells("out/runs.csv", "status verdict"), ["unsat certified"]);

        sandbox.write("s.cnf", PIGEONS.replace("-4 -6 0", "-4 6 0"));
        sandbox.run("check s.cnf --proof given").exits(3);
    }
}

#[test]
fn lrat_for_a_formula_names_the_clauses_as_the_solver_got_them() {
    let sandbox = Sandbox::new();
    sandbox.script("solver", "exec \"$SATDERBY\" solve \"$1\" --proof \"$2\" --proof-format lrat");
    sandbox.write("u.prop", "(~((a & (b | c)) <-> (a & b | a & c)) | false) & ((a xor b) -> true)");
    sandbox.run(&format!("solve u.prop {SOLVER} --verify")).exits(20).prints("proof checked");
}

#[test]
fn a_format_that_is_not_checked_is_named_and_leaves_the_answer_unchecked() {
    for (proof, name) in [
        ("pseudo-Boolean proof version 2.0\nf 4\nrup 1 x2 >= 1 ;\nrup >= 1 ;\n", "VeriPB"),
        (
            "1 1 2 0 0\n2 -1 2 0 0\n3 1 -2 0 0\n4 -1 -2 0 0\n5 2 0 1 2 0\n6 0 5 3 4 0\n",
            "TraceCheck",
        ),
        ("resolve 1 with 2\n", "no format that is checked"),
    ] {
        let sandbox = with_solver(UNSAT, proof.as_bytes());
        sandbox.run("check u.cnf --proof given").exits(1).complains(name);
        sandbox
            .run(&format!("solve u.cnf {SOLVER} --verify --proof copy"))
            .exits(20)
            .prints(", unchecked\n")
            .complains(name);
        assert_eq!(sandbox.read("copy"), proof);
        sandbox
            .run(&format!("bench u.cnf {SOLVER} --verify --no-report -o out"))
            .exits(0)
            .complains(name);
        assert_eq!(sandbox.cells("out/runs.csv", "status verdict"), ["unsat unchecked"]);
    }
}

#[test]
fn lrat_names_no_clause_that_repeats_a_literal_but_to_copy_it() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", "p cnf 2 4\n1 1 0\n2 -2 0\n-1 2 2 0\n-2 0\n");
    sandbox.run("solve u.cnf --proof u.lrat").exits(20);
    assert_eq!(
        sandbox.read("u.lrat"),
        "4 d 2 0\n5 1 0 1 0\n5 d 1 0\n6 -1 2 0 3 0\n6 d 3 0\n7 0 5 6 4 0\n"
    );
    sandbox.run("check u.cnf --proof u.lrat").exits(0);
}

#[test]
fn a_count_has_the_competitions_lines_and_is_never_certified() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.cnf", SAT)
        .write("u.cnf", UNSAT)
        .write("p.cnf", format!("c p show 1 0\n{SAT}"));
    sandbox.write("cubes.icnf", "p inccnf\n1 2 0\na 1 0\na 2 0\n");
    for (file, status, kind, log10, count) in [
        ("s.cnf", "SATISFIABLE", "mc", "0.602059991", 4),
        ("p.cnf", "SATISFIABLE", "pmc", "0.301029996", 2),
        ("cubes.icnf", "SATISFIABLE", "mc", "0.477121255", 3),
        ("u.cnf", "UNSATISFIABLE", "mc", "-inf", 0),
    ] {
        sandbox.run(&format!("solve {file} --count")).prints(&format!(
            "c models: {count}\ns {status}\nc s type {kind}\nc s log10-estimate {log10}\n\
             c s exact arb int {count}\n"
        ));
    }
    for (arguments, verdict) in [("", "unchecked"), ("--cross-check", "agreed")] {
        let out = sandbox.run(&format!("solve s.cnf --count --json {arguments}")).exits(10).out;
        assert!(!out.contains("certified"), "{out}");
        assert_eq!(serde_json::from_str::<serde_json::Value>(&out).unwrap()["verdict"], verdict);
    }
}

#[test]
fn a_refutation_of_formulas_says_that_it_trusts_the_clausifier() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "set/clauses.p",
        "cnf(a, axiom, p(X) | q). cnf(b, axiom, ~p(a)). cnf(c, axiom, ~q).",
    );
    sandbox.write("set/formulas.p", "fof(a, axiom, ? [X] : (p(X) & ~p(X))).");
    for command in ["solve", "solve --json", "prove"] {
        sandbox.run(&format!("{command} set/formulas.p")).prints("the clausifier");
        let out = sandbox.run(&format!("{command} set/clauses.p")).out;
        assert!(out.contains("fo-resolution") == (command != "prove"), "{out}");
        assert!(!out.contains("clausifier"), "{out}");
    }
    sandbox.run("solve set/formulas.p --json").prints(r#""trusts":["clausifier"]"#);
    sandbox.run("bench set -e fo-resolution --no-report -o out").exits(0);
    let mut cells = sandbox.cells("out/runs.csv", "verdict detail");
    cells.sort();
    assert_eq!(cells, ["certified ", "certified the check trusts the clausifier"]);
}

#[test]
fn names_are_quoted_as_their_languages_ask() {
    let sandbox = Sandbox::new();
    sandbox
        .write("plain.p", r"cnf('it\'s', axiom, p). cnf('007', axiom, ~p | q). cnf(7, axiom, ~q).");
    sandbox
        .run("solve plain.p --tstp")
        .prints(r"file('plain', 'it\'s')")
        .prints("file('plain', '007')")
        .prints("file('plain', 7)");
    sandbox.shell("cp plain.p é.p; \"$SATDERBY\" solve é.p --tstp").prints("file('%C3%A9', 7)");
    sandbox.write(
        "s.smt2",
        "(set-option :produce-unsat-cores true) (declare-sort |par| 0) (declare-const |assert| |par|)
         (declare-const p Bool) (assert (! p :named |let|)) (check-sat) (get-model) (get-assignment)
         (assert (! (not p) :named |exit|)) (check-sat) (get-unsat-core)",
    );
    sandbox
        .run("solve s.smt2")
        .prints("(define-fun |assert| () |par| (as @par_0 |par|))")
        .prints("((|let| true))")
        .prints("(|let| |exit|)");
}

#[test]
fn a_proof_or_model_is_checked_under_assumptions() {
    let sandbox = Sandbox::new();
    sandbox.write("s.cnf", PIGEONS.replace("-4 -6 0", "-4 -6 7 0").replace("cnf 6", "cnf 7"));
    for proof in ["p.drat", "p.lrat"] {
        sandbox.run(&format!("solve s.cnf --assume -7 --proof {proof}")).exits(20);
        sandbox.run(&format!("check s.cnf --assume -7 --proof {proof}")).exits(0);
        sandbox.run(&format!("check s.cnf --assume 7 --proof {proof}")).exits(3);
    }
    sandbox.write("model", sandbox.run("solve s.cnf").exits(10).out);
    sandbox.run("check s.cnf --assume 7 --model model").exits(0);
    sandbox.run("check s.cnf --assume -7 --model model").exits(3).prints("assumption -7");
    sandbox.run("check s.cnf --assume 8 --model model").exits(2).complains("has 7 variables");
}
