//! Runs that the machine or a scheduler disturbs. The solver's script sends the signals itself.

use crate::common::{Sandbox, UNSAT};

/// Runs a solver that does `first` in its first run and `later` in the others.
fn bench(sandbox: &Sandbox, first: &str, later: &str, more: &str) -> crate::common::Ran {
    let count = "[ \"$1\" = --version ] && exit; echo >>attempts";
    let body =
        format!("{count}\nif [ \"$(wc -l <attempts)\" -eq 1 ]; then {first}; else {later}; fi");
    sandbox.write("u.cnf", UNSAT).script("solver", &body);
    sandbox.run(&format!("bench u.cnf --solver it=./solver --no-report -o out {more}"))
}

fn attempts(sandbox: &Sandbox) -> usize {
    sandbox.read("attempts").len()
}

/// Stops `bench` and its worker, and lets them go on.
const PAUSE_ALL: &str = "bench=$(ps -o ppid= -p $PPID); kill -STOP $bench $PPID; sleep 0.1; kill -CONT $bench $PPID; sleep 0.1";

#[test]
fn a_suspended_run_is_made_again() {
    for suspension in [format!("{PAUSE_ALL}; exit 0"), "kill -STOP $$".to_owned()] {
        let sandbox = Sandbox::new();
        bench(&sandbox, &suspension, "exit 20", "--timeout 3").exits(0);
        assert_eq!(sandbox.cells("out/runs.csv", "status"), ["unsat"]);
    }
}

#[test]
fn a_run_that_is_always_suspended_has_no_result() {
    let sandbox = Sandbox::new();
    let always = format!("{PAUSE_ALL}; exit 20");
    bench(&sandbox, &always, &always, "").exits(1).complains("suspended in each of 3 attempts");
    assert_eq!(
        (attempts(&sandbox), sandbox.cells("out/runs.csv", "status")),
        (3, vec!["error".to_owned()])
    );
}

#[test]
fn a_run_that_a_scheduler_kills_is_missing_and_no_crash() {
    for kill in ["kill -TERM $$", "kill -KILL $PPID; sleep 60"] {
        let sandbox = Sandbox::new();
        bench(&sandbox, kill, "exit 20", "").exits(0);
        assert_eq!(sandbox.cells("out/runs.csv", "status"), ["unsat"]);

        let sandbox = Sandbox::new().variable("SLURM_JOB_ID", "1");
        bench(&sandbox, kill, kill, "")
            .exits(1)
            .complains("killed from outside")
            .prints("1 planned run missing");
        assert_eq!(sandbox.rows("out/runs.csv").len(), 0);
    }
    // A solver that takes the signal for all of the job as a cue to give up.
    let sandbox = Sandbox::new();
    bench(&sandbox, "kill -TERM $(ps -o ppid= -p $PPID); sleep 0.1; exit 0", "exit 20", "")
        .complains("interrupted");
    assert_eq!(sandbox.rows("out/runs.csv").len(), 0);
}

#[test]
fn a_solver_that_always_kills_itself_has_crashed() {
    let sandbox = Sandbox::new();
    bench(&sandbox, "kill -KILL $$", "kill -KILL $$", "").exits(1);
    assert_eq!(
        (attempts(&sandbox), sandbox.cells("out/runs.csv", "status")),
        (2, vec!["crash".to_owned()])
    );
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux tells the load")]
fn a_busy_machine_is_recorded_and_repeated() {
    let sandbox = Sandbox::new();
    // Until the manifest has it, more loops than the machine has cores.
    let wait = "while grep -q 'busy_threads\": 0' out/manifest.json; do sleep 0.1; done";
    let crowd = format!(
        "for _ in $(seq 0 $(getconf _NPROCESSORS_ONLN)); do nice sh -c 'while :; do :; done' & done; {wait}; exit 20"
    );
    bench(&sandbox, &crowd, &crowd, "--timeout 60").exits(0).complains("the machine is busy");
    sandbox.run("report out").exits(0).complains("the machine was busy");
    assert!(sandbox.read("out/report.html").contains("the machine was busy"));
    sandbox.run("compare out out").prints("new: the machine was busy");
}

#[test]
fn each_signal_of_a_limit_ends_solve_with_its_status_line() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).run("generate random:vars=900,ratio=4.4 -o hard.cnf").exits(0);
    let solve = "$SATDERBY solve u.cnf --solver it=./solver";
    for signal in ["TERM", "XCPU", "ALRM", "HUP"] {
        sandbox.script("solver", &format!("kill -{signal} $PPID; sleep 300"));
        sandbox
            .shell(&format!("ulimit -c 0; {solve}; kill -l $?"))
            .prints(&format!("s UNKNOWN\n{signal}"));
    }
    sandbox
        .script("solver", "kill -HUP $PPID; sleep 0.2; exit 20")
        .shell(&format!("trap '' HUP; {solve}"))
        .exits(20);
    if cfg!(target_os = "linux") {
        sandbox.shell("ulimit -c 0; ulimit -t 1; $SATDERBY solve hard.cnf").prints("s UNKNOWN");
    }
}
