//! `satderby tune`. The budgets are ample, as these spaces are small enough to be searched to the end.

use std::collections::HashSet;

use crate::common::Sandbox;

const SETS: &str = "generate:random:vars=70,count=36";

#[test]
fn a_gain_is_judged_on_instances_that_the_search_never_saw() {
    let sandbox = Sandbox::new();
    let tune = format!("tune {SETS} -e cdcl:branch=random/vsids --budget 1h -o out");
    sandbox.run(&tune).exits(0).prints("Use: cdcl:branch=vsids").prints("over 12 instances");
    let [raced, judged] = ["out/search/runs.csv", "out/runs.csv"]
        .map(|table| HashSet::<String>::from_iter(sandbox.cells(table, "instance")));
    assert!(judged.len() == 12 && !raced.is_empty() && raced.is_disjoint(&judged));
    for folder in ["out", "out/search"] {
        assert!(
            !sandbox
                .run(&format!("report {folder} --metric ticks"))
                .exits(0)
                .out
                .contains("missing")
        );
    }
    sandbox.run(&tune).exits(1).complains("--resume");
    sandbox.run("bench --resume -o out").exits(1).complains("tune --resume");
}

#[test]
fn it_resumes_to_the_same_end_and_makes_no_run_twice() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("tune {SETS} -e cdcl:branch=random/vsids/chb --budget 1h -o out"))
        .exits(0);
    let runs = |columns| sandbox.cells("out/search/runs.csv", columns);
    let (ticks, kept) =
        (runs("instance engine ticks"), runs("instance engine wall_s")[..7].to_vec());
    sandbox.keep_rows("out/search/runs.csv", 7).keep_rows("out/runs.csv", 0);
    sandbox.run("tune --resume -o out --jobs 1").exits(0).prints("The gain holds");
    assert_eq!(runs("instance engine wall_s")[..7], kept);
    assert!(runs("instance engine ticks").iter().all(|run| ticks.contains(run)));
}

#[test]
fn it_says_when_there_is_no_gain() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("tune {SETS} -e cdcl:compact=on/off --budget 1h -o out"))
        .exits(0)
        .prints("No gain")
        .prints("Keep: cdcl\n");
    sandbox
        .run("tune generate:random:count=17 -e cdcl --budget 1 -o few")
        .exits(2)
        .complains("needs 18 instances");
    assert_eq!(sandbox.list("."), ["out"]);
}

#[test]
fn an_outside_solver_is_tuned_on_a_counter_and_a_wrong_answer_fails_it() {
    let sandbox = Sandbox::new();
    let body = "echo \"c work $(( ($1 - 3) * ($1 - 3) + 1 ))\"; [ \"$1\" = 9 ] && echo 's SATISFIABLE' && echo 'v -1 -2 0' && exit 10; echo 's SATISFIABLE'; exit 10";
    sandbox.instances("a", 3..27).script("s", body);
    let tune = r"tune a --solver 's=./s {n}' --counter 'work=work (\d+)' --metric work --budget 1h";
    sandbox.run(&format!("{tune} -e s:n=0..5 -o out")).exits(0).prints("Use: s:n=3\n");
    sandbox
        .run(&format!("{tune} -e s:n=1/9 -o wrong"))
        .exits(3)
        .complains("s:n=9 says sat, which is wrong");
}

#[test]
fn the_search_crosses_a_plateau_and_values_that_crash() {
    let sandbox = Sandbox::new();
    let body = "[ $1 -le 5 ] && exit 1; echo \"c work $(( $1 == 12 ? 1 : 9 ))\"; exit 10";
    sandbox.instances("a", 3..21).script("s", body);
    let tune = r"tune a --solver 's=./s {n}' --counter 'work=work (\d+)' --metric work --budget 1h";
    sandbox.run(&format!("{tune} -e s:n=1..12 -o out")).exits(0).prints("Use: s:n=12\n");
}

#[test]
fn a_search_that_cannot_work_ends_at_once_with_the_cause() {
    let sandbox = Sandbox::new();
    sandbox.instances("a", 3..21).script("crash", "echo 'no libfoo.so' >&2; exit 127");
    sandbox.script("mute", "exit 0").script("fine", "exit 10");
    for (number, (words, complaint)) in [
        ("--solver 's=./crash {n}' -e s:n=0.0..1.0 --budget 1h", "no libfoo.so"),
        ("--solver 's=./crash {n}' -e s:n=1/2 --budget 1ms", "no libfoo.so"),
        ("--solver 's=./mute {n}' -e s:n=1/2 --budget 1h", "every run failed"),
        ("-e smt --budget 1h", "not for CNF"),
        (
            "--solver 's=./fine {n}' -e s:n=1/2 --metric flips --budget 1h",
            "does not measure `flips`",
        ),
        ("-e cdcl --metric flips --budget 1ms", "does not measure `flips`"),
    ]
    .into_iter()
    .enumerate()
    {
        let ran =
            sandbox.run(&format!("tune a {words} -o out{number}")).exits(1).complains(complaint);
        assert!(!ran.out.contains("--budget") && !ran.err.contains("--budget"), "{ran:?}");
    }
}
