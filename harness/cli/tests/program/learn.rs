//! `features`, `learn`, and solving with what was learned.

use crate::common::{Sandbox, is_alive, repository};

const OUTSIDER: &str = "--solver 'mine=./mine.sh {input}'";
const SETS: &str =
    "generate:random:vars=30,ratio=3,count=12 generate:random:vars=20,k=4,ratio=20,count=12";

/// A bench in `runs`, rewritten so that `local-search` alone solves the satisfiable family and the
/// outside solver `mine` alone the other, each in most of the limit.
fn benched() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.script("mine.sh", "exec \"$SATDERBY\" solve -e dpll \"$1\"");
    let engines = format!("-e local-search -e mine {OUTSIDER}");
    sandbox
        .run(&format!("bench {SETS} {engines} --ticks 10000 --timeout 100 --no-report -o runs"))
        .exits(0);
    let mut rows = sandbox.rows("runs/runs.csv");
    for row in &mut rows {
        let solves = row["family"].contains("k4") == (row["engine"] == "mine");
        row.insert("wall_s".into(), if solves { "70" } else { "100" }.into());
        if !solves {
            row.insert("status".into(), "timeout".into());
            row.insert("evidence".into(), String::new());
        }
    }
    sandbox.write_rows("runs/runs.csv", &rows, b',');
    sandbox.run("generate random:vars=30,ratio=3 --seed 99 -o sat.cnf").exits(0);
    sandbox.run("generate random:vars=20,k=4,ratio=20 --seed 99 -o unsat.cnf").exits(0);
    sandbox
}

/// Writes `m.json`, a model that has only a schedule.
fn write_schedule(sandbox: &Sandbox, runs: &[(&str, f64)]) {
    let engines = Vec::from_iter(runs.iter().map(|run| serde_json::json!({ "spec": run.0 })));
    let model = serde_json::json!({
        "model_version": 1, "limit_s": 100, "penalty": 2, "engines": engines, "schedule": runs,
    });
    sandbox.write("m.json", model.to_string());
}

#[test]
fn features_are_a_table_that_repeats_and_an_unreadable_file_costs_only_its_row() {
    let sandbox = Sandbox::new();
    sandbox.instances("set", 3..6).write("=f.cnf", "p cnf 1 1\n1 0\n");
    let first = sandbox.run("features set =f.cnf").exits(0).prints("\n'=f.cnf,").out;
    sandbox.write("set/bad.cnf", "p cnf x\n").write("s.smt2", "(assert true)(check-sat)");
    let ran = sandbox.run("features set =f.cnf s.smt2 -o f.csv").exits(1);
    ran.complains("bad.cnf:1").complains("s.smt2: there are no features");
    assert_eq!(sandbox.read("f.csv"), first);
    assert_eq!(sandbox.cells("f.csv", "instance variables binary_share")[1], "set/i4.cnf 4 1");
    sandbox.run("features set -o set/i3.cnf").exits(2).complains("is an input");
    sandbox.run("features --list").exits(0).prints("xor_share");
}

#[test]
fn a_model_from_a_bench_gives_each_new_instance_to_its_engine() {
    let sandbox = benched();
    let ran = sandbox.run("learn runs -o deep/mine").exits(0);
    ran.prints("The gain is sure").prints("model=deep/mine\nIt needs --solver for `mine`.");
    let files = ["choices.csv", "costs.csv", "gain.png", "gain.svg", "model.json", "summary.txt"];
    assert_eq!(sandbox.list("deep/mine"), files);
    assert!(sandbox.read("deep/mine/choices.csv").starts_with("instance,fold,engine,seconds\n"));
    let model = sandbox.read("deep/mine/model.json");
    for row in sandbox.rows("runs/runs.csv") {
        assert!(
            ["instance", "instance_hash", "family"].iter().all(|&it| !model.contains(&row[it]))
        );
    }
    assert!(!model.contains("mine.sh"));

    let solve = format!("solve -e portfolio:model=deep/mine --threads 1 --verbose {OUTSIDER}");
    let ran = sandbox.run(&format!("{solve} sat.cnf")).exits(10);
    ran.complains("schedule of core 1: local-search 100 s").prints("winner: local-search");
    sandbox
        .run(&format!("{solve} unsat.cnf"))
        .exits(20)
        .complains("schedule of core 1: mine 100 s");
    sandbox.run(&format!("{solve} unsat.cnf --count")).exits(20).complains("is not asked");
    sandbox.run(&format!("{solve} sat.cnf deep/mine/model.json")).exits(2).complains("is an input");
    sandbox.run("learn runs -o deep/mine").exits(1).complains("choose another --out");
    assert_eq!(sandbox.read("deep/mine/model.json"), model);
}

#[test]
fn a_missing_or_changed_engine_is_an_error() {
    let sandbox = benched();
    sandbox.run("learn runs -o m").exits(0);
    let solve = "solve sat.cnf -e portfolio:model=m";
    sandbox.run(solve).exits(2).complains("the model needs `mine`").complains("--solver");
    sandbox.run(&format!("{solve} {OUTSIDER} --simulate 2")).exits(2).complains("solver mine");
    sandbox.script("mine.sh", "exit 0");
    sandbox.run(&format!("{solve} {OUTSIDER}")).exits(2).complains("`mine` has changed");
    sandbox.run("solve sat.cnf -e portfolio:model=none").exits(2).complains("no such model");
    for (spec, complaint) in [
        ("cdcl:gone=1", "the model needs `cdcl:gone=1`"),
        ("cdcl:bva=on/off", "is a grid"),
        ("portfolio:model=m.json", "a learned portfolio itself"),
    ] {
        write_schedule(&sandbox, &[(spec, 1.0)]);
        sandbox.run("solve sat.cnf -e portfolio:model=m.json").exits(2).complains(complaint);
    }
}

#[test]
fn an_outside_solver_is_ended_with_its_turn_or_the_race_and_its_model_is_checked() {
    let sandbox = Sandbox::new();
    sandbox.run("generate pigeonhole:holes=14 -o hard.cnf").exits(0);
    sandbox.script("slow.sh", "echo $$ >> pids; exec sleep 600");
    sandbox.script("liar.sh", "echo 's SATISFIABLE'; echo 'v 1 0'; exit 10");
    let solve =
        "solve hard.cnf -e portfolio:model=m.json --threads 1 --json --solver slow=./slow.sh";
    write_schedule(&sandbox, &[("slow", 0.3), ("liar", 50.0), ("cardinality", 50.0)]);
    let ran = sandbox
        .run(&format!("{solve} --solver liar=./liar.sh"))
        .exits(3)
        .complains("liar says sat");
    ran.prints("its turn is over").prints("\"winner\":\"cardinality\"");
    write_schedule(&sandbox, &[("slow", 0.3), ("slow", 99.0)]);
    let ran = sandbox.run(&format!("{solve} --timeout 2")).exits(0).prints("slow #2");
    let summary: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    for entrant in summary["engines"].as_array().unwrap() {
        assert!(entrant["engine"] == "cdcl" || entrant["ticks"] == 0, "{entrant}");
    }
    let pids = sandbox.read("pids");
    assert!(pids.lines().count() > 0 && !pids.lines().any(is_alive));
}

#[test]
fn a_model_can_be_benched_from_anywhere_and_a_changed_one_is_not_resumed() {
    let sandbox = benched();
    sandbox.run("learn runs -o m").exits(0);
    let bench = format!("bench sat.cnf unsat.cnf -e portfolio:model=m {OUTSIDER} --no-report");
    for (out, how) in [("a", "--isolate"), ("b", "--timing solving")] {
        sandbox.run(&format!("{bench} {how} -o {out}")).exits(0);
        assert_eq!(sandbox.cells(&format!("{out}/runs.csv"), "status"), ["sat", "unsat"]);
    }
    sandbox
        .keep_rows("a/runs.csv", 1)
        .shell("cd runs && $SATDERBY bench --resume -o ../a")
        .exits(0);
    assert_eq!(
        sandbox.cells("a/runs.csv", "status timing_basis"),
        ["sat process", "unsat process"]
    );
    sandbox.write("m/model.json", sandbox.read("m/model.json") + "\n");
    sandbox.run("bench --resume -o a").exits(1).complains("`model m` has changed");
}

#[test]
fn a_table_with_features_and_an_exported_scenario_teach_what_the_folder_does() {
    let sandbox = benched();
    sandbox.run("learn runs -o own").exits(0);
    sandbox.run(&format!("features {SETS} -o f.csv")).exits(0);
    let lines = sandbox.cells("runs/runs.csv", "instance family engine status wall_s").join("\n");
    sandbox
        .write("t.csv", format!("instance,family,solver,status,time\n{}", lines.replace(' ', ",")));
    sandbox.run("learn t.csv --limit 100").exits(2).complains("--features");
    sandbox.run("learn t.csv --limit 100 --features f.csv -o table").exits(0).prints("Use: ");
    sandbox.run("report runs --export aslib -o scenario").exits(0);
    sandbox.run("report runs --export aslib -o scenario").exits(1).complains("another --out");
    sandbox.run("learn scenario --penalty 2 -o aslib").exits(0);
    let costs = |folder: &str| {
        let table = format!("{folder}/costs.csv");
        satderby_core::distinct(
            sandbox.cells(&table, "instance learned_s virtual_best_s").into_iter().map(|line| {
                // The scenario has the features' cost to the microsecond.
                line.split(' ')
                    .map(|cell| cell.split(".0").next().unwrap().to_owned())
                    .collect::<Vec<_>>()
            }),
        )
    };
    assert_eq!([costs("table"), costs("aslib")], [costs("own"), costs("own")]);
    let folds = |folder: &str| {
        satderby_core::distinct(sandbox.cells(&format!("{folder}/costs.csv"), "instance fold"))
    };
    assert_eq!(folds("aslib"), folds("own"));
    sandbox.shell("gzip scenario/*.arff").exits(0);
    sandbox.run("learn scenario --penalty 2 -o packed").exits(0);
    assert_eq!(sandbox.read("packed/costs.csv"), sandbox.read("aslib/costs.csv"));

    sandbox.write("g.csv", sandbox.read("f.csv").replacen("length_max", "theirs", 1));
    sandbox
        .run("learn t.csv --limit 100 --features g.csv -o foreign")
        .exits(0)
        .prints("cannot solve");
    sandbox.run("solve sat.cnf -e portfolio:model=foreign").exits(2).complains("`theirs`");
}

#[test]
fn instances_that_are_gone_or_changed_are_named() {
    let sandbox = Sandbox::new();
    sandbox.instances("set", 3..15).run("bench set -e cdcl -e dpll --no-report -o runs").exits(0);
    sandbox.write("set/i7.cnf", "p cnf 1 1\n1 0\n");
    sandbox
        .run("learn runs -o a")
        .exits(0)
        .complains("1 instance without features (set/i7.cnf has changed");
    sandbox.run("learn runs --folds family").exits(1).complains("one fold");
    sandbox.run("learn runs -e dpll").exits(1).complains("is 1 engine");
    sandbox.run("learn runs --metric ticks").exits(2).complains("seconds");
    std::fs::remove_dir_all(sandbox.path("set")).unwrap();
    sandbox.run("learn runs -o b").exits(1).complains("--features FILE");
    assert!(!sandbox.path("b").exists() && !sandbox.path("results").exists());
}

#[test]
fn a_model_of_version_1_still_solves() {
    let sandbox = Sandbox::new();
    let solve = format!(
        "solve --verbose --threads 1 -e portfolio:model={}",
        repository("harness/cli/tests/fixtures/model-1")
    );
    for (recipe, code, schedule) in [
        ("pigeonhole:holes=12", 20, "schedule of core 1: cardinality"),
        ("random:vars=2000,ratio=4", 10, "schedule of core 1: local-search"),
    ] {
        sandbox.run(&format!("generate {recipe} -o {code}.cnf")).exits(0);
        sandbox.run(&format!("{solve} {code}.cnf")).exits(code).complains(schedule);
    }
}
