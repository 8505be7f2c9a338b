use crate::common::{SAT, Sandbox, UNSAT};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sat.cnf", SAT).write("unsat.cnf", UNSAT);
    sandbox
}

#[test]
fn it_speaks_the_competition_format() {
    let sandbox = sandbox();
    let ran = sandbox.run("solve sat.cnf").exits(10).prints("s SATISFIABLE\n").prints("c winner: ");
    assert!(
        ran.out.lines().all(|line| ["c ", "s ", "v "].contains(&&line[..2]))
            && ran.out.ends_with(" 0\n")
    );
    assert_eq!((ran.model().len(), &*ran.err), (3, ""));
    sandbox
        .write("out.txt", ran.out)
        .run("check sat.cnf --model out.txt")
        .exits(0)
        .prints("s VERIFIED");
    sandbox.shell("gzip -c unsat.cnf | $SATDERBY solve -").exits(20).prints("s UNSATISFIABLE\n");
    sandbox.run("generate pigeonhole:holes=14 -o hard.cnf").exits(0);
    sandbox.run("solve hard.cnf -e dpll --timeout 50ms").exits(0).prints("s UNKNOWN\n");
    sandbox.run("solve hard.cnf -e horn").exits(0).prints("not Horn");
}

#[test]
fn it_stands_in_for_minisat() {
    let sandbox = sandbox();
    sandbox.run("unsat.cnf result").exits(20);
    assert_eq!(sandbox.read("result"), "UNSAT\n");
    sandbox.run("solve sat.cnf result -e dpll:branch=first").exits(10);
    assert!(sandbox.read("result").starts_with("SAT\n"));
    sandbox.run("check sat.cnf --model result").exits(0);
    sandbox.run("solve sat.cnf sat.cnf").exits(2).complains("would be overwritten");
    assert_eq!(sandbox.read("sat.cnf"), SAT);
}

#[test]
fn json_has_the_answer_the_model_and_each_engine() {
    let json: serde_json::Value = serde_json::from_str(
        &sandbox().run("solve sat.cnf --json --cross-check -e dp -e horn").exits(10).out,
    )
    .unwrap();
    assert_eq!(
        (&json["status"], &json["winner"], &json["verdict"]),
        (&"sat".into(), &"dp".into(), &"certified".into())
    );
    assert_eq!(
        (json["model"].as_array().unwrap().len(), json["engines"].as_array().unwrap().len()),
        (3, 2)
    );
}

#[test]
fn a_cross_check_shows_who_agreed() {
    let ran = sandbox()
        .run("solve unsat.cnf --cross-check -e cdcl:branch=vsids/chb -e tableau -e horn")
        .exits(20);
    assert_eq!(
        (ran.out.matches(" agreed").count(), ran.out.matches(" declined").count()),
        (3, 1),
        "{}",
        ran.out
    );
}

#[test]
fn mistakes_get_the_nearest_right_word() {
    let sandbox = sandbox();
    sandbox.run("solve sat.cnf -e cdlc").exits(2).complains("did you mean `cdcl`?");
    sandbox.run("solve sat.cnf -e cdcl:restrat=luby").exits(2).complains("did you mean `restart`?");
    sandbox.run("bench sat.cnf -e dpll:branch=mom").exits(2).complains("did you mean `moms`?");
    sandbox.run("generate pigeon").exits(2).complains("did you mean `pigeonhole`?");
    sandbox.run("generate random:vars=2").exits(2).complains("at least 3 variables");
    sandbox.run("solve sat.cnf --timeout soon").exits(2).complains("1.5s");
    sandbox.run("solve missing.cnf").exits(1).complains("missing.cnf: no such file");
    sandbox
        .run("engines")
        .exits(0)
        .prints("restart=auto/none/luby/geometric/glucose (default auto)");
}

#[test]
fn tuned_numbers_are_listed_on_request_and_can_be_set() {
    let sandbox = sandbox();
    let plain = sandbox.run("engines cdcl").exits(0).prints("`satderby engines --all` also lists");
    assert!(!plain.out.contains("reduce-percent"));
    sandbox.run("engines --all").exits(0).prints("reduce-percent=0..100 (default 85)");
    sandbox.run("solve sat.cnf -e cdcl:reduce-percent=50").exits(10);
}

#[test]
fn warnings_become_errors_when_strict() {
    let sandbox = sandbox();
    sandbox
        .write("bare.cnf", "1 0\n")
        .run("solve bare.cnf")
        .exits(10)
        .complains("warning: bare.cnf:1: no header");
    sandbox.run("solve bare.cnf --strict").exits(1).complains("error: bare.cnf:1: no header");
}

#[test]
fn proofs_are_written_in_each_format_and_only_when_unsatisfiable() {
    let sandbox = sandbox();
    sandbox.run("generate pigeonhole:holes=7 -o php.cnf").exits(0);
    for (file, format) in [("p.drat", ""), ("p.bin", "--proof-format binary-drat"), ("p.lrat", "")]
    {
        sandbox.run(&format!("solve php.cnf --threads 4 --proof {file} {format}")).exits(20);
        sandbox
            .run(&format!("check php.cnf --proof {file} --core core.cnf"))
            .exits(0)
            .prints("s VERIFIED");
        sandbox.run("solve core.cnf --verify").exits(20).prints("proof checked");
        sandbox.run(&format!("check sat.cnf --proof {file}")).exits(3).prints("s NOT VERIFIED");
    }
    assert!(sandbox.read("p.drat").ends_with("\n0\n"));
    let before = sandbox.list(".");
    sandbox.run("solve sat.cnf --proof none.drat").exits(10);
    assert_eq!(sandbox.list("."), before);
    sandbox
        .run("solve unsat.cnf --proof nowhere/p.drat")
        .exits(1)
        .complains("cannot write the proof");
}

#[test]
fn parity_refutes_xor_chains_with_a_proof() {
    let sandbox = sandbox();
    sandbox.run("generate parity:vars=200 -o xor.cnf").exits(0);
    sandbox.run("solve xor.cnf").exits(20).prints("winner: parity");
    sandbox.run("solve xor.cnf -e parity --proof p").exits(20);
    sandbox.run("check xor.cnf --proof p --format drat").exits(0);
}

#[test]
fn a_wrong_model_is_rejected_by_its_clause() {
    sandbox()
        .write("m", "s SATISFIABLE\nv -1 2 3 0\n")
        .run("check sat.cnf --model m")
        .exits(3)
        .prints("clause 1 (1 -2)");
}

#[test]
fn completions_and_the_man_page_cover_the_options() {
    let sandbox = sandbox();
    sandbox.run("completions bash").exits(0).prints("--cross-check");
    sandbox.run("completions man").exits(0).prints(".SH BENCH").prints("\\-\\-resume");
}
