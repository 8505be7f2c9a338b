use crate::common::Sandbox;

#[test]
#[ignore = "needs the peers"]
fn peers_answer_what_our_engines_cannot_read() {
    let sandbox = Sandbox::new();
    for (script, code) in [
        ("(set-logic QF_LIA) (declare-const n Int) (assert (< 0 n 1))", 20),
        ("(set-logic QF_BV) (declare-const b (_ BitVec 4)) (assert (= (bvadd b b) #x2))", 10),
        ("(declare-fun f (Real) Real) (assert (forall ((x Real)) (< (f x) (f x))))", 20),
    ] {
        sandbox.write("a.smt2", script).run("solve a.smt2 -e z3 -e cvc5 --cross-check").exits(code);
    }
    sandbox.write("types.ax", "tff(s, type, s: $tType). tff(p, type, p: s > $o).");
    sandbox.write("a.p", "include('types.ax'). tff(c, conjecture, ![X: s]: (p(X) => p(X))).");
    sandbox.run("solve a.p -e eprover").exits(20).prints("SZS status Theorem");
}
