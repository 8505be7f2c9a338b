//! What is said of a plan before its runs: `--dry-run`, and settings that conflict.

use crate::common::{Sandbox, UNSAT};

#[test]
fn a_dry_run_counts_what_would_be_made_and_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run("bench generate:pigeonhole:holes=2/3/9 -e dpll --ticks 10k -o r").exits(0);
    let stored = || (sandbox.read("r/runs.csv"), sandbox.read("r/manifest.json"));
    let before = stored();
    for (flags, runs) in [
        ("--resume", "less 3 stored: 0 runs\nWorst case: 0s"),
        ("--extend --ticks 20k", "less 2 stored: 1 run\n"),
        ("--extend -e cdcl --repeat 2", "less 3 stored: 9 runs\n"),
        ("--extend --timing process", "1 seed: 3 runs\n"),
    ] {
        sandbox.run(&format!("bench {flags} -o r --dry-run")).exits(0).prints(runs);
    }
    sandbox.run("bench --resume --memory 1G -o r --dry-run").exits(1).complains("memory limit");
    sandbox.run("bench generate:horn -o r --dry-run").exits(1).complains("not empty");
    assert_eq!(stored(), before);
}

#[test]
fn a_dry_run_names_the_files_and_solvers_that_would_fail() {
    let sandbox = Sandbox::new();
    sandbox.write("set/u.cnf", UNSAT).write("set/bad.cnf", "p cnf 1 1\nx y\n");
    sandbox.script("broken", "echo 'libx.so: not found' >&2; exit 127").script("mute", "true");
    sandbox
        .run("bench set -e smt -e a -e b --solver a=./broken --solver b=./mute --dry-run")
        .exits(1)
        .prints(": 3 runs\n")
        .complains("error: set/bad.cnf:2")
        .complains("error: a: crash on a trivial instance: it ended with exit status: 127: libx.so")
        .complains("b: no answer was found")
        .complains("smt would decline every instance");
    assert!(!sandbox.path("results").exists());
}

#[test]
fn settings_that_conflict_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).write("u.prop", "p").script("s", "exit 20");
    sandbox.write("both.toml", "sets = ['u.cnf']\nrepeat = 2\nseeds = [3, 9]\n");
    sandbox
        .run("bench both.toml --dry-run")
        .exits(1)
        .complains("both.toml:3")
        .complains("`repeat`");
    sandbox.write("e.toml", "sets = ['u.cnf']\nseeds = [3, 9]\n");
    for (flags, warning) in [
        ("e.toml --repeat 2", "replace the experiment's list of seeds"),
        ("u.cnf -e cdcl -e s --solver s=./s --timing solving", "bias in favour of ours"),
        ("u.cnf --solver s=./s --ticks 5", "--ticks does not bind"),
        ("u.cnf --cpu-timeout 9 --timeout 2", "before it can reach --cpu-timeout"),
        ("u.cnf --isolate", "--isolate has no effect"),
        ("u.prop --shuffle 1", "--shuffle has no effect"),
    ] {
        sandbox.run(&format!("bench {flags} --dry-run")).exits(0).complains(warning);
    }
    sandbox
        .run("bench u.cnf --cpu-timeout 60 --dry-run")
        .prints("(180 s a run, or 60 s of CPU time)");
}

#[test]
#[cfg(target_os = "linux")]
fn limits_that_exceed_the_machines_memory_are_said_in_the_plan() {
    let sandbox = Sandbox::new();
    let bench = "bench u.cnf -e cdcl --memory 1000T -o r";
    sandbox
        .write("u.cnf", UNSAT)
        .run(&format!("{bench} --dry-run"))
        .exits(0)
        .complains("GiB of memory");
    sandbox.run(bench).exits(0).complains("GiB of memory");
    assert!(sandbox.read("r/manifest.json").contains("\"is_overbooked\": true"));
}
