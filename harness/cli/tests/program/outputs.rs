//! What commands may and may not overwrite.

use crate::common::{SAT, Sandbox, UNSAT};

const WRITERS: [&str; 7] = [
    "solve u.cnf",
    "u.cnf",
    "solve u.cnf --proof",
    "check u.cnf --proof u.drat --core",
    "check u.cnf --proof u.drat --lrat",
    "convert u.cnf --to dimacs -o",
    "explain u.cnf -o",
];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).write("u.drat", "2 0\n0\n");
    sandbox
}

#[test]
fn no_command_overwrites_an_instance_whatever_its_name() {
    let sandbox = sandbox();
    sandbox
        .write("b.cnf", SAT)
        .write("b.txt", SAT)
        .write("b.smt2", "(check-sat)")
        .write("w", "p wcnf 1 1 2\n1 1 0\n");
    sandbox.shell("gzip <b.cnf >packed && ln u.cnf link && cksum * >.sums").exits(0);
    for writer in WRITERS {
        for victim in ["b.cnf", "b.txt", "b.smt2", "w", "packed", "link"] {
            sandbox.run(&format!("{writer} {victim}")).exits(2).complains("would be overwritten");
        }
    }
    sandbox.run("generate horn -o b.cnf").exits(2).complains("reads as an instance");
    sandbox.shell("cksum * | cmp - .sums").exits(0);
    sandbox.run("convert u.cnf --to dimacs -o b.cnf --force").exits(0);
}

#[test]
fn no_command_overwrites_an_input_or_its_other_output() {
    let sandbox = sandbox();
    sandbox.write("bare", "1 0\n-1 0\n").write("trace", "1 1 0 0\n").script("solver", "exit 20");
    sandbox.write("summary.csv", "instance,engine,status,wall_s\na,e,sat,1\n");
    for line in [
        "solve - --proof bare <bare",
        "solve u.cnf --solver it=./solver solver",
        "check u.cnf --proof u.drat --lrat ./u.drat",
        "explain u.cnf -m regular --refutation trace -o trace",
        "report summary.csv",
    ] {
        sandbox.shell(&format!("$SATDERBY {line}")).exits(2).complains("is an input");
    }
    sandbox.run("solve u.cnf bare").exits(2).complains("reads as an instance");
    sandbox.run("solve u.cnf out --proof ./out").exits(2).complains("written twice");
}

#[test]
fn each_command_may_replace_its_own_output() {
    let sandbox = sandbox();
    for (number, writer) in WRITERS.iter().chain(&["generate horn -o"]).enumerate() {
        let ending =
            if writer.contains("generate") || writer.contains("core") { ".cnf" } else { "" };
        let [first, second] =
            [(); 2].map(|()| sandbox.run(&format!("{writer} out{number}{ending}")));
        assert!([0, 20].contains(&first.code) && first.code == second.code, "{writer}: {second:?}");
    }
}

#[test]
fn outputs_are_compressed_as_they_are_named() {
    let sandbox = sandbox();
    for (name, magic) in [
        ("p.drat.xz", &b"\xfd7zXZ"[..]),
        ("p.gz", b"\x1f\x8b"),
        ("p.bz2", b"BZh"),
        ("p.lrat.zst", b"\x28\xb5\x2f\xfd"),
    ] {
        sandbox.run(&format!("solve u.cnf --proof {name}")).exits(20);
        assert!(std::fs::read(sandbox.path(name)).unwrap().starts_with(magic), "{name}");
        let format = if name.contains("lrat") { "lrat" } else { "drat" };
        sandbox.run(&format!("check u.cnf --proof {name} --format {format}")).exits(0);
    }
    sandbox.shell("$SATDERBY generate horn -o h.cnf.gz && gzip -t h.cnf.gz").exits(0);
}
