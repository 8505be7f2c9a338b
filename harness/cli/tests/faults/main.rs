//! Engines that are broken on purpose, and the harness catching them.
//!
//! This test program doubles as satderby with those engines added: when [`AS_PROGRAM`] is set, it
//! is the command line, and so are the workers that it starts.

#[path = "../common/mod.rs"]
mod common;

mod blatant;
mod planted;

use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};
use satderby_portfolio::Registry;

use common::{SAT, Sandbox, UNSAT};

const AS_PROGRAM: &str = "SATDERBY_WITH_FAULTS";

fn main() -> ExitCode {
    if std::env::var_os(AS_PROGRAM).is_some() {
        return satderby::main(Registry::standard().with(blatant::ENGINE).with(planted::ENGINE));
    }
    let trial = |name: String, test: Box<dyn FnOnce() + Send>| {
        Trial::test(name, || {
            test();
            Ok(())
        })
    };
    let mut trials = vec![
        trial("bench_names_each_fault".into(), Box::new(bench_names_each_fault)),
        trial("a_race_outlives_each_fault".into(), Box::new(a_race_outlives_each_fault)),
        trial("fuzz_finds_crashes_and_hangs".into(), Box::new(fuzz_finds_crashes_and_hangs)),
        trial(
            "fuzz_passes_without_a_bug".into(),
            Box::new(|| {
                _ = sandbox()
                    .run("fuzz -e planted:bug=none --cases 150 --seed 1 --timeout 60")
                    .exits(0)
            }),
        ),
    ];
    let bugs = planted::ENGINE.options[0].domain.words()[1..].iter();
    trials.extend(bugs.map(|bug| {
        trial(format!("fuzz_finds_and_shrinks::{bug}"), Box::new(|| fuzz_finds_and_shrinks(bug)))
    }));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with_program(std::env::current_exe().unwrap()).variable(AS_PROGRAM, "1");
    sandbox.write("sat.cnf", SAT).write("unsat.cnf", UNSAT);
    sandbox
}

fn bench_names_each_fault() {
    let sandbox = sandbox();
    for (fault, arguments, code, row) in [
        ("wrong-answer", "sat.cnf", 3, "unsat wrong  cdcl has a checked model"),
        ("bad-model", "unsat.cnf", 3, "sat wrong the model does not satisfy clause 1"),
        ("wrong-answer", "unsat.cnf --verify", 3, "unsat wrong the proof is rejected"),
        ("panic", "sat.cnf", 1, "crash unchecked panicked at"),
        ("abort", "sat.cnf", 1, "crash unchecked signal: 6"),
        ("hang", "sat.cnf --timeout 1", 0, "timeout unchecked killed"),
        ("hog", "sat.cnf --memory 64M --timeout 100", 0, "memout unchecked"),
    ] {
        let ran = sandbox
            .run(&format!(
                "bench {arguments} -e faulty:fault={fault} -e cdcl -j 1 --no-report -o out"
            ))
            .exits(code);
        let rows = sandbox.cells("out/runs.csv", "status verdict detail dispute");
        assert!(
            rows[0].starts_with(row) && !rows[1].contains("wrong") && rows[1].contains("sat "),
            "{fault}: {rows:?}"
        );
        assert!(code == 0 || ran.err.contains(&format!("faulty:fault={fault}")), "{}", ran.err);
        if code == 3 {
            sandbox.shell("sh out/disagreements/1/reproduce.sh").exits(3);
        }
        std::fs::remove_dir_all(sandbox.path("out")).unwrap();
    }
}

fn a_race_outlives_each_fault() {
    let sandbox = sandbox();
    let race = |fault: &str, more: &str| {
        sandbox.run(&format!("solve {more} --threads 1 -e faulty:fault={fault} -e cdcl"))
    };
    race("panic", "sat.cnf").exits(10).complains("faulty:fault=panic: crash: panicked");
    race("hang", "sat.cnf").exits(10);
    race("bad-model", "unsat.cnf")
        .exits(3)
        .prints("s UNSATISFIABLE")
        .complains("faulty:fault=bad-model says sat, which is wrong");
    race("wrong-answer", "sat.cnf --cross-check")
        .exits(3)
        .prints("s SATISFIABLE")
        .complains("which is wrong");
    race("wrong-answer", "sat.cnf --verify")
        .exits(3)
        .prints("s UNKNOWN")
        .complains("the proof is rejected");
    sandbox.run("solve sat.cnf -e faulty:fault=panic").exits(1).prints("s UNKNOWN");
    sandbox.run("solve sat.cnf -e faulty:fault=hang --timeout 100ms").exits(0).prints("s UNKNOWN");
}

fn fuzz_finds_crashes_and_hangs() {
    let ran = sandbox()
        .run("fuzz -e faulty:fault=panic/abort/hang --seed 1 --cases 1 --timeout 100ms -o out")
        .exits(3);
    ran.prints("panic: crash").prints("abort: crash").prints("hang: hang");
}

fn fuzz_finds_and_shrinks(bug: &str) {
    let sandbox = sandbox();
    sandbox
        .run(&format!("fuzz -e planted:bug={bug} --seed 1 --cases 3000 -j 1 --timeout 60 -o out"))
        .exits(3);
    let size = |case: &String| sandbox.read(&format!("out/{case}/shrunk.cnf")).lines().count() - 1;
    let smallest = sandbox.list("out").into_iter().min_by_key(size).unwrap();
    assert!(size(&smallest) <= 20, "{} clauses", size(&smallest));
    let code = sandbox.shell(&format!("sh out/{smallest}/reproduce.sh")).code;
    assert_eq!(code, if smallest.contains("crash") { 1 } else { 3 });
}
