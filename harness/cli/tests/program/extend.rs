//! Growing an experiment, and reading it under a lower limit.

use crate::common::{Sandbox, UNSAT};

/// A solver that notes each call. It hangs on `i4.cnf` until there is a file `faster`.
fn with_solver() -> Sandbox {
    let sandbox = Sandbox::new();
    let body = "echo call >> calls; if grep -q 'cnf 4' \"$1\" && [ ! -e faster ]; then sleep 60; fi; echo 's SATISFIABLE'; exit 10";
    sandbox.instances("a", 3..6).script("s", body);
    sandbox
}

#[test]
fn more_engines_instances_and_seeds_leave_the_old_rows_as_they_are() {
    let sandbox = Sandbox::new();
    sandbox.instances("a", 3..6).write("b/u.cnf", UNSAT).run("bench a -e cdcl -o out").exits(0);
    let columns = "instance engine seed wall_s";
    let mut before = sandbox.cells("out/runs.csv", columns);
    for (more, runs) in
        [("-e dpll", 6), ("b", 8), ("--repeat 2", 16), ("--seed 7", 24), ("a -e cdcl", 24)]
    {
        sandbox
            .run(&format!("bench --extend -o out {more}"))
            .exits(0)
            .prints(&format!("{runs} runs on"));
        let after = sandbox.cells("out/runs.csv", columns);
        assert!(before.iter().all(|row| after.contains(row)), "{more}");
        before = after;
    }
    sandbox
        .keep_rows("out/runs.csv", 5)
        .run("bench --resume -o out")
        .exits(0)
        .prints("24 runs on 4");
    sandbox.run("bench out/manifest.json -o again").exits(0).prints("24 runs on 4");
    assert!(sandbox.read("out/report.html").contains("--extend -o out --seed 7"));
}

#[test]
fn a_higher_limit_makes_again_just_the_runs_that_met_the_old_one() {
    let sandbox = with_solver();
    sandbox.run("bench a --solver 's=./s {input}' --timeout 2 -o out").exits(0);
    assert_eq!(sandbox.cells("out/runs.csv", "status"), ["sat", "timeout", "sat"]);
    sandbox
        .write("calls", "")
        .write("faster", "")
        .run("bench --extend --timeout 30 -o out")
        .exits(0)
        .prints("limit 30.0 s");
    assert_eq!(sandbox.cells("out/runs.csv", "status"), ["sat"; 3]);
    // The other call asks for its version.
    assert_eq!(sandbox.read("calls").lines().count(), 2);

    sandbox.run("bench generate:pigeonhole:holes=2/7 -e dpll --ticks 10k -o ticks").exits(0);
    assert_eq!(sandbox.cells("ticks/runs.csv", "status"), ["unsat", "timeout"]);
    sandbox.run("bench --extend --ticks 1G -o ticks").exits(0);
    assert_eq!(sandbox.cells("ticks/runs.csv", "status"), ["unsat"; 2]);
}

#[test]
fn what_would_mix_unlike_runs_is_refused_and_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.instances("a", 3..6).run("bench a -e cdcl -o out").exits(0);
    let stored = || (sandbox.read("out/runs.csv"), sandbox.read("out/manifest.json"));
    let before = stored();
    for (flags, complaint) in [
        ("--timeout 1", "report --timeout"),
        ("--memory 1G", "memory limit"),
        ("--shuffle 1", "--shuffle"),
    ] {
        sandbox
            .run(&format!("bench --extend -e dpll {flags} -o out"))
            .exits(1)
            .complains(complaint);
    }
    sandbox
        .write("a/i3.cnf", UNSAT)
        .run("bench --extend -e dpll -o out")
        .exits(1)
        .complains("has changed");
    assert_eq!(stored(), before);
    sandbox.run("bench --extend a -o nowhere").exits(1).complains("nothing to extend");
}

#[test]
fn a_lower_limit_changes_the_figures_and_not_the_rows() {
    let sandbox = Sandbox::new();
    let table = "instance,engine,status,wall_s\na,e,sat,1\nb,e,sat,6\nc,e,timeout,10\n";
    sandbox
        .write("out/runs.csv", table)
        .write("out/manifest.json", r#"{"format_version":1,"experiment":{"timeout_s":10}}"#);
    sandbox.run("report out --timeout 5").exits(0).prints("as if the limit had been 5.00 s");
    assert_eq!(sandbox.cells("out/summary.csv", "solved par2"), ["1 21.000000"]);
    assert_eq!(sandbox.read("out/runs.csv"), table);
    sandbox.run("report out --timeout 11").exits(2).complains("--extend");
}

#[test]
fn the_first_study_can_be_read_at_any_moment_of_an_extension() {
    let sandbox = Sandbox::new();
    // It hangs on two instances. Later it answers the first at once, and at the second ends `bench`.
    let body = "[ \"$1\" = --version ] && exit; grep -q 'cnf 3' \"$1\" && exit 10; [ -e signal ] || sleep 300
        grep -q 'cnf 5' \"$1\" && [ -s signal ] && kill -$(cat signal) $(ps -o ppid= -p $PPID) && sleep 300; exit 10";
    sandbox.instances("a", 3..6).script("s", body);
    sandbox.run("bench a --solver s=./s --timeout 1 -j 1 -o out").exits(0);
    let study = || sandbox.cells("out/summary.csv", "runs solved par2");
    let first = study();
    for signal in ["KILL", "TERM"] {
        sandbox.write("signal", signal).run("bench --extend --timeout 1h -j 1 -o out").exits(-1);
        sandbox.run("report out").exits(0).complains("1 run missing under the higher limit");
        assert_eq!(study(), first);
        sandbox.run("report out --timeout 1").exits(0);
        assert_eq!(study(), first);
    }
    assert_eq!(sandbox.cells("out/runs.csv", "status due_again"), ["sat ", "sat ", "timeout due"]);
    sandbox.write("signal", "").run("bench --resume -o out").exits(0).prints("3 satisfiable");
    sandbox.run("report out --timeout 1").exits(0);
    assert_eq!(study(), first);
}

#[test]
fn a_crash_or_an_error_stays_until_it_has_been_tried_again() {
    let sandbox = Sandbox::new();
    let body = "[ \"$1\" = --version ] && exit; [ -e fatal ] && kill -KILL $(ps -o ppid= -p $PPID); exit 1";
    sandbox.write("a/1.cnf", UNSAT).write("a/2.cnf", "p cnf x").script("s", body);
    sandbox.run("bench a --solver s=./s -o out").exits(1);
    sandbox.write("fatal", "").run("bench --resume --retry-crashed -j 1 -o out").exits(-1);
    let mut statuses = sandbox.cells("out/runs.csv", "status");
    statuses.sort();
    assert_eq!(statuses, ["crash", "error"]);
}

#[test]
fn another_timing_makes_again_the_runs_of_our_engines() {
    let sandbox = with_solver();
    sandbox.write("faster", "").run("bench a -e cdcl -o out").exits(0);
    sandbox.run("bench --extend --solver s=./s -o out").exits(0);
    assert_eq!(sandbox.cells("out/runs.csv", "timing_basis")[..2], ["solving", "process"]);
    sandbox.write("calls", "").run("bench --extend --timing process -o out").exits(0);
    assert_eq!(sandbox.cells("out/runs.csv", "timing_basis"), ["process"; 6]);
    assert_eq!(sandbox.read("calls").lines().count(), 1);
}
