//! Benchmarks that end early: by their budget, by dropping losers, or that are looked at meanwhile.

use std::collections::BTreeSet;
use std::process::Stdio;

use crate::common::{Sandbox, eventually};

fn manifest(sandbox: &Sandbox) -> serde_json::Value {
    serde_json::from_str(&sandbox.read("a/manifest.json")).unwrap()
}

/// Four families of very different sizes, and a solver that takes a while.
fn slow_work() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.instances("sets/a", 3..90).instances("sets/b", 90..99).instances("sets/c", 99..101);
    sandbox.instances("sets/d", 101..102).script("slow", "sleep 0.1; echo s SATISFIABLE");
    sandbox
}

const SLOW: &str = "bench sets -e cdcl -e slow --solver 'slow=./slow {input}' --repeat 400 -o a";

#[test]
fn a_budget_ends_an_hour_of_work_with_a_report_on_every_family_and_can_be_raised() {
    let sandbox = slow_work();
    sandbox
        .run(&format!("{SLOW} --budget 5"))
        .exits(0)
        .prints("The budget is spent")
        .prints("How sure the ranking is: cdcl is first in")
        .complains("with a higher --budget goes on");
    let ranked = sandbox.rows("a/summary.csv").into_iter().filter(|row| row["instances"] != "0");
    assert_eq!(BTreeSet::from_iter(ranked.map(|row| row["family"].clone())).len(), 4);
    let rows = || sandbox.rows("a/runs.csv").len();
    let first = rows();
    sandbox.run("bench --resume -o a --no-report").exits(0).complains("The budget is spent");
    assert_eq!((rows(), &manifest(&sandbox)["spent_s"]), (first, &5.0.into()));
    sandbox.run("bench --resume -o a --budget 8 --dry-run").exits(0).prints("Worst case: 3s");
    sandbox.run("bench --resume -o a --budget 8 --no-report").exits(0);
    assert!(rows() > first && manifest(&sandbox)["spent_s"] == 8.0);
}

#[test]
fn a_budget_that_completes_nothing_is_no_success_and_stores_no_timeout() {
    let sandbox = Sandbox::new();
    sandbox.instances("set", 3..6).script("stuck", "sleep 600");
    let line = "bench set --solver 'stuck=./stuck {input}' --timeout 10m --budget 1 -o a";
    sandbox.run(line).exits(1).complains("before any instance had all its runs");
    assert_eq!(sandbox.rows("a/runs.csv").len(), 0);
}

#[test]
fn a_loser_is_dropped_named_and_not_ranked_with_those_that_went_on() {
    let sandbox = Sandbox::new();
    sandbox.instances("set", 3..63).write("set/broken.cnf", "what");
    let runs = |engine: &str| {
        sandbox
            .rows("a/runs.csv")
            .iter()
            .filter(|it| it["engine"] == engine && it["status"] != "error")
            .count()
    };
    // `horn` declines them all.
    let ran = sandbox.run("bench set -e cdcl -e horn --drop-losers -j 1 -o a").exits(1);
    let after = manifest(&sandbox)["dropped"][0]["runs"].as_u64().unwrap() as usize;
    assert_eq!((runs("cdcl"), runs("horn")), (60, after));
    assert!((5..20).contains(&after) && !ran.out.contains("missing"), "{}", ran.out);
    ran.prints("Ranking: 60 instances")
        .prints(&format!("horn was dropped after {after} runs, at 20"));
    assert!(sandbox.cells("a/summary.csv", "engine").iter().all(|engine| engine == "cdcl"));
    assert!(sandbox.read("a/cactus.svg").contains("Without 1 dropped engine"));
    sandbox
        .run("report a -e cdcl -e horn -o both")
        .exits(0)
        .prints(&format!("Ranking: {after} instances"));

    let dropped = manifest(&sandbox)["dropped"].clone();
    sandbox.write("set/broken.cnf", crate::common::UNSAT);
    sandbox.run("bench --resume -o a --dry-run").exits(0).prints(": 1 run");
    sandbox.run("bench --resume -o a -j 1").exits(0);
    assert_eq!(manifest(&sandbox)["dropped"][0]["engine"], dropped[0]["engine"]);
    let ran = sandbox.run("bench --resume -o a --keep-losers").exits(0).prints("122 runs on 61");
    assert!(!ran.out.contains("dropped"), "{}", ran.out);
    sandbox.run("bench set --drop-losers --shard 1/2").exits(2).complains("no shard has");
}

#[test]
fn a_folder_can_be_reported_on_while_it_is_written() {
    let sandbox = slow_work();
    let mut command = sandbox.command(&format!("{SLOW} --budget 16"));
    let bench = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    eventually("a row", || {
        sandbox.path("a/runs.csv").exists() && sandbox.read("a/runs.csv").contains("slow")
    });
    for _ in 0..2 {
        sandbox.run("report a").exits(0).prints("planned runs missing");
    }
    let ended = bench.wait_with_output().unwrap();
    let log = String::from_utf8_lossy(&ended.stderr);
    assert!(ended.status.success() && !log.contains("left as it is"), "{log}");
    assert!(log.contains(" of 79200 runs, about ") && log.contains("cdcl (PAR-2"), "{log}");
    sandbox
        .run("report a")
        .exits(0)
        .prints(&format!("{} runs on", sandbox.rows("a/runs.csv").len()));
}
