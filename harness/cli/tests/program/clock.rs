//! What the clock covers, and the limit on processor time.

use crate::common::{SAT, Sandbox, UNSAT};

#[test]
fn an_engine_as_a_process_does_the_same_work_and_gives_the_same_evidence() {
    let sandbox = Sandbox::new();
    sandbox
        .write("set/s.cnf", SAT)
        .write("set/f.prop", "(p -> q) & p & ~q")
        .write("set/g.prop", "(p | q) & ~q")
        .write("set/a.smt2", "(declare-const x Real) (assert (< x x)) (check-sat)")
        .write("set/b.smt2", "(declare-const x Real) (assert (< x 2)) (check-sat)")
        .write("set/t.p", "fof(a, axiom, ![X]: p(X)). fof(c, conjecture, p(b)).");
    let sets = "set generate:pigeonhole:holes=5/12";
    let engines = "-e cdcl -e symmetry -e tableau -e portfolio -e smt -e fo-resolution";
    for flags in ["", "--verify --seed 3 --shuffle 1"] {
        let rows = ["solving", "process"].map(|timing| {
            let out = format!("{timing}{}", flags.len());
            let line = format!("bench {sets} {engines} {flags} --ticks 2M --timing {timing}");
            sandbox.run(&format!("{line} --no-report -o {out}")).exits(0);
            let table = format!("{out}/runs.csv");
            assert!(sandbox.cells(&table, "timing_basis").iter().all(|cell| cell == timing));
            let mut rows = sandbox.cells(&table, "instance engine status verdict evidence");
            let work = "instance engine ticks conflicts counter_values proof_lemmas detail";
            rows.extend(
                sandbox.cells(&table, work).into_iter().filter(|row| row.contains(".cnf ")),
            );
            rows
        });
        assert_eq!(rows[0], rows[1]);
    }
}

#[test]
fn with_an_outside_solver_every_engine_is_a_process() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).script("s", "exit 20");
    sandbox.run("bench u.cnf -e cdcl -e s --solver s=./s -o r").exits(0);
    assert_eq!(sandbox.cells("r/runs.csv", "timing_basis"), ["process"; 2]);
    assert!(sandbox.read("r/manifest.json").contains("\"timing\": \"process\""));
    sandbox.run("bench --resume --timing solving -o r").exits(1).complains("--timing was process");
}

#[test]
fn an_engine_that_meets_its_limit_as_a_process_still_has_its_counts() {
    let sandbox = Sandbox::new();
    sandbox
        .run("bench generate:pigeonhole:holes=14 -e dpll --cpu-timeout 300ms --timeout 1h --timing process -o r")
        .exits(0);
    assert_eq!(sandbox.cells("r/runs.csv", "status detail"), ["timeout CPU limit"]);
    assert_ne!(sandbox.cells("r/runs.csv", "ticks"), ["0"]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_cpu_limit_counts_all_processes_and_no_waiting() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).script("nap", "sleep 0.5; exit 20");
    sandbox.script("spin", "[ \"$1\" = --version ] && exit; (while :; do :; done) & wait");
    let limits = "--cpu-timeout 200ms --timeout 1h";
    sandbox
        .run(&format!("bench u.cnf --solver nap=./nap --solver spin=./spin {limits} -o r"))
        .exits(0);
    assert_eq!(sandbox.cells("r/runs.csv", "status detail"), ["unsat ", "timeout CPU limit"]);
    sandbox.run(&format!("bench generate:pigeonhole:holes=14 -e dpll {limits} -o own")).exits(0);
    assert_eq!(sandbox.cells("own/runs.csv", "status detail"), ["timeout CPU limit"]);
}
