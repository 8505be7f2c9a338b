//! What reports say of how their figures were measured, and of what their answers rest on.

use crate::common::{SAT, Sandbox, UNSAT, repository};

#[track_caller]
fn assert_said(sandbox: &Sandbox, folder: &str, text: &str, is_said: bool) {
    for file in ["tables.md", "tables.tex", "cactus.svg", "par2.svg", "report.html"] {
        assert_eq!(
            sandbox.read(&format!("{folder}/{file}")).contains(text),
            is_said,
            "{file}: {text}"
        );
    }
}

#[test]
fn tables_charts_and_the_page_say_what_was_timed_and_name_a_bias() {
    let sandbox = Sandbox::new();
    sandbox.instances("set", 4..7).script("s", "exit 10");
    sandbox.run("bench set -e cdcl -o own").exits(0).prints("Timed: solving alone");
    sandbox.run("bench set -e dpll -e s --solver s=./s -o both").exits(0).prints("Timed: whole");
    assert_said(&sandbox, "own", "Timed: solving alone", true);
    assert_said(&sandbox, "both", "Timed: whole processes", true);
    for command in ["report own both", "merge own both"] {
        sandbox.run(&format!("{command} -o joined")).exits(0).complains("bias");
        assert_said(&sandbox, "joined", "Biased", true);
        assert_eq!(
            sandbox.cells("joined/summary.csv", "timing"),
            ["solving", "process", "process"]
        );
        sandbox.shell("rm -r joined").exits(0);
    }
    for flags in ["-e dpll -e s", "--metric ticks"] {
        let ran = sandbox.run(&format!("report own both {flags} -o fair")).exits(0);
        assert!(!ran.err.contains("bias") && !ran.out.contains("Biased"), "{ran:?}");
    }
    sandbox.write("t.csv", "instance,peer\nset/i4.cnf,1\n");
    sandbox.run("report own t.csv --wide --limit 10 -o imported").complains("bias");
}

#[test]
fn a_folder_that_does_not_say_had_its_engines_timed_without_reading() {
    let sandbox = Sandbox::new();
    let fixture = repository("harness/cli/tests/fixtures/format-1-unfinished");
    sandbox
        .run(&format!("report '{fixture}/first' '{fixture}/second' -o r"))
        .exits(0)
        .complains("bias");
}

#[test]
fn a_busy_or_overbooked_machine_is_carried_into_every_output() {
    let sandbox = Sandbox::new();
    let table = "instance,engine,status,wall_s,ticks\na,e,sat,1,5\nb,e,sat,2,7\n";
    let manifest = r#"{"format_version":1,"experiment":{"timeout_s":10},"busy_threads":3,"is_overbooked":true}"#;
    sandbox.write("r/runs.csv", table).write("r/manifest.json", manifest);
    sandbox.run("report r").exits(0).complains("was busy").complains("memory limits");
    assert_said(&sandbox, "r", "machine was busy", true);
    assert_said(&sandbox, "r", "memory limits", true);
    sandbox.run("plot r --no-footnotes -o f.svg").exits(0).prints("machine was busy");
    sandbox.run("report r --metric ticks").exits(0);
    assert_said(&sandbox, "r", "machine was busy", false);
}

#[test]
fn engines_are_ranked_by_par2_unless_asked_otherwise() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "instance,quick,steady\na,1,90\nb,1,90\nc,100,90\n");
    for (flag, first) in [("", "quick"), ("--rank-by solved", "steady")] {
        sandbox.run(&format!("report t.csv --wide --limit 100 {flag} -o r")).exits(0);
        assert!(sandbox.read("r/report.html").contains(&format!("{first} ranks first")));
    }
}

#[test]
fn a_rounded_zero_is_no_vast_factor() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "instance,one,two\na,0.00,0.01\nb,0.00,0.04\nc,3.25,3.25\n");
    sandbox.run("report t.csv --wide --limit 100 -o r").exits(0).prints("rounded to 0.01 s");
    assert_eq!(sandbox.cells("r/pairs.csv", "ratio"), [format!("{:.6}", 4f64.cbrt())]);
}

#[test]
fn no_disagreement_needs_answers_that_were_compared() {
    let sandbox = Sandbox::new();
    sandbox.write("s.cnf", SAT).write("u.cnf", UNSAT).script("mute", "echo done");
    for (number, (arguments, said)) in [
        ("u.cnf -e cdcl", "unanswered. No answers were compared.\n"),
        ("s.cnf -e cdcl", "unanswered. No answers were compared, but each was checked.\n"),
        ("u.cnf -e cdcl -e dpll", "unanswered. No disagreement.\n"),
        (
            "u.cnf generate:pigeonhole:holes=3 -e cdcl",
            "No disagreement. On 1 instance the answer was neither",
        ),
    ]
    .into_iter()
    .enumerate()
    {
        sandbox.run(&format!("bench {arguments} -o {number}")).exits(0).prints(said);
        let page = sandbox.read(&format!("{number}/report.html"));
        assert_eq!(page.contains("No disagreement"), said.contains("No disagreement"));
    }
    sandbox.write("t.csv", "instance,status,x,y\na,sat,1,2\n");
    sandbox.run("report t.csv --wide --limit 9 -o t").exits(0).prints("No answers were compared.");
    assert_eq!(sandbox.cells("t/instances.csv", "answer verdict"), ["sat unchecked"]);
    sandbox
        .run("bench u.cnf --solver it=./mute -o r")
        .exits(0)
        .complains("it: no run has an answer");
}

#[test]
fn memory_is_a_metric_and_a_cpu_limit_makes_cpu_time_the_default() {
    let sandbox = Sandbox::new();
    let table =
        "instance,engine,status,wall_s,cpu_s,peak_memory_kib\na,e,sat,5,1,2048\nb,e,sat,9,2,4096\n";
    let manifest = r#"{"format_version":1,"experiment":{"timeout_s":10,"cpu_timeout_s":3}}"#;
    sandbox.write("r/runs.csv", table).write("r/manifest.json", manifest);
    for (flags, title, figures) in [
        ("", "CPU time, limit 3.00 s", "3.000000 s"),
        ("--cpu-timeout 1.5", "CPU time, limit 1.50 s", "4.000000 s"),
        ("--metric wall", "wall time, limit 10.0 s", "14.000000 s"),
        ("--metric memory", "peak memory, at most 4.00 MiB", "6.000000 MiB"),
    ] {
        sandbox.run(&format!("report r {flags}")).exits(0).prints(title);
        assert_eq!(sandbox.cells("r/summary.csv", "par2 unit"), [figures]);
    }
    sandbox.run("plot r --metric memory -o m.svg").exits(0);
    assert!(sandbox.read("m.svg").contains("peak memory (MiB)"));
    let table =
        "instance,engine,status,wall_s,peak_memory_kib,counter_values\na,e,sat,1,2048,memory=7\n";
    sandbox.write("own/runs.csv", table).run("report own --metric memory").exits(0);
    assert_eq!(sandbox.cells("own/summary.csv", "par2 unit"), ["7.000000 memory"]);
}
