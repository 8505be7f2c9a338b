//! Symmetry, counting and parity, as `solve`, `check` and `explain` show them.

use crate::common::Sandbox;

fn with_instance(family: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("generate {family} -o in.cnf")).exits(0);
    sandbox
}

#[test]
fn the_portfolio_certifies_what_resolution_cannot_refute() {
    for (family, winner) in [
        ("pigeonhole:holes=20", "cardinality"),
        ("chessboard:side=20", "cardinality"),
        ("tseitin:vertices=100", "parity"),
        ("clique-colouring:vertices=12,colours=9", "symmetry"),
    ] {
        with_instance(family)
            .run("solve in.cnf --threads 1 --ticks 200M --verify --json")
            .exits(20)
            .prints(&format!("\"winner\":\"{winner}"))
            .prints("\"verdict\":\"certified\"");
    }
}

#[test]
fn a_proof_is_drat_unless_dsr_is_asked_for() {
    let sandbox = with_instance("pigeonhole:holes=9");
    sandbox.run("solve in.cnf -e cardinality --proof p.drat").exits(20);
    sandbox.run("check in.cnf --proof p.drat --format drat --lrat p.lrat").exits(0);
    sandbox.run("solve in.cnf -e symmetry --proof q.drat").prints("ask for DSR");

    sandbox.run("solve in.cnf -e symmetry --proof p.dsr.gz").exits(20);
    sandbox.run("solve in.cnf -e symmetry --proof nameless --proof-format dsr").exits(20);
    for proof in ["p.dsr.gz", "nameless"] {
        sandbox.run(&format!("check in.cnf --proof {proof} --all-lemmas")).exits(0);
    }
    sandbox.run("check in.cnf --proof nameless --format drat").exits(3);
}

#[test]
fn lrat_of_a_dsr_proof_is_refused_and_the_proof_is_not_called_wrong() {
    let sandbox = with_instance("pigeonhole:holes=4");
    sandbox.run("solve in.cnf -e symmetry --proof p.dsr").exits(20);
    sandbox.run("check in.cnf --proof p.dsr --lrat p.lrat").exits(1).complains("LRAT cannot");
}

#[test]
fn symmetries_stay_where_models_or_assumptions_matter() {
    let sandbox = with_instance("ramsey:vertices=5,blue=3");
    sandbox.run("solve in.cnf --count").exits(10).prints("c models: 12");
    sandbox.run("solve in.cnf -e symmetry --count").prints("cannot count");
    sandbox.run("solve in.cnf -e symmetry --assume=-1").prints("would change");
}

#[test]
fn an_explanation_says_when_its_method_does_not_decide() {
    let sandbox = with_instance("random:vars=30,ratio=3");
    sandbox.run("explain in.cnf -m symmetry").exits(0).prints("No symmetry is found");
    sandbox.run("explain in.cnf -m cardinality").exits(0).prints("does not decide");
    let sandbox = with_instance("tseitin:sat=on");
    sandbox
        .run("explain in.cnf -m parity")
        .exits(0)
        .prints("do not contradict")
        .prints("Satisfiable");
}
