//! Other tools read the certificates that we write, and we read theirs.

use crate::common::Sandbox;

#[test]
#[ignore = "needs z3 and cvc5"]
fn a_model_with_reserved_words_is_read_by_other_solvers() {
    let sandbox = Sandbox::new();
    let names = ["assert", "let", "par", "check-sat", "NUMERAL", "simplify", "-1", "a b"];
    let all = |each: &str| names.map(|name| each.replace('#', name)).concat();
    let (declarations, assertions) = (all("(declare-const |#| Bool)"), all("(assert |#|)"));
    sandbox.write("s.smt2", format!("{declarations}{assertions}(check-sat)(get-model)"));
    let out = sandbox.run("solve s.smt2").exits(10).out;
    let definitions: String = out.lines().filter(|line| line.contains("define-fun")).collect();
    sandbox.write("back.smt2", format!("(set-logic QF_UF){definitions}{assertions}(check-sat)"));
    for solver in ["z3", "cvc5"] {
        assert_eq!(sandbox.shell(&format!("{solver} back.smt2")).out, "sat\n", "{solver}");
    }
}

#[test]
#[ignore = "needs eprover"]
fn a_derivation_is_read_by_eprover_whatever_its_names() {
    let sandbox = Sandbox::new();
    let problem = r"fof('A b', axiom, ! [X] : p(X)). fof('it\'s', axiom, ~ p(a)).";
    for name in ["plain", "Odd name's", "é"] {
        sandbox.write(&format!("{name}.p"), problem);
        sandbox.write("out.p", sandbox.run(&format!("solve \"{name}.p\" --tstp")).exits(20).out);
        sandbox.shell("eprover --auto -s out.p").prints("SZS status Unsatisfiable");
    }
}

#[test]
#[ignore = "needs rate and cvc5"]
fn other_tools_proofs_are_checked_or_named() {
    let sandbox = Sandbox::new();
    sandbox.write("h.cnf", sandbox.run("generate pigeonhole:holes=4").exits(0).out);
    sandbox.run("solve h.cnf -e cdcl --proof h.drat").exits(20);
    sandbox.shell("rate -d h.cnf h.drat -L lrat -G grat").prints("s VERIFIED");
    sandbox.run("check h.cnf --proof lrat").exits(0);
    sandbox.run("check h.cnf --proof grat").exits(1).complains("GRAT");
    let script = "(set-logic QF_UF) (declare-const p Bool) (assert p) (assert (not p))";
    sandbox.write("u.smt2", format!("{script} (check-sat) (get-proof)"));
    sandbox.shell("cvc5 --produce-proofs --proof-format-mode=alethe u.smt2 > smt").exits(0);
    sandbox.run("check h.cnf --proof smt").exits(1).complains("Alethe");
}
