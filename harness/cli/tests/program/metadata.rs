//! Choosing and grouping instances by what tables say of them.

use crate::common::{Sandbox, UNSAT};

/// That of `UNSAT`, by the Global Benchmark Database's own program.
const HASH: &str = "3b83920b39dcb569daf5dbda66fad2a1";

/// `set` has i3 to i8, which are satisfiable, and `no.cnf`.
fn study() -> Sandbox {
    let sandbox = Sandbox::new();
    let row =
        |n: usize| format!("{n:032x} i{n}.cnf.xz {} a{} sat\n", ["plan", "miter"][n % 2], n / 6);
    let rows = String::from_iter((3..10).map(row));
    let table =
        format!("hash filename family author result\n{rows}{HASH} other.cnf miter <b> unsat\n");
    sandbox.instances("set", 3..9).write("set/no.cnf", UNSAT).write("meta.csv", table);
    sandbox
}

#[test]
fn a_bench_is_selected_and_described_by_a_table_that_stays_with_it() {
    let sandbox = study();
    sandbox
        .run("bench set -e cdcl --meta meta.csv --where 'family = miter and variables < 7' -o a")
        .exits(0)
        .complains("meta.csv: no instance matches 1 of its 8 rows");
    let rows = ["set/i3.cnf miter sat", "set/i5.cnf miter sat", "set/no.cnf miter unsat"];
    assert_eq!(sandbox.cells("a/runs.csv", "instance family expected"), rows);
    assert_eq!(sandbox.cells("a/instances.csv", "gbd_hash author")[2], format!("{HASH} <b>"));

    sandbox.shell("rm meta.csv; mv a b").exits(0);
    sandbox.run("bench --extend -o b --where 'family = miter'").exits(0).prints("4 runs on");
    let ran = sandbox.run("report b --by author -o view").exits(0);
    assert!(!ran.err.contains("meta.csv"), "{}", ran.err);
    assert_eq!(sandbox.cells("view/summary.csv", "family instances"), ["<b> 1", "a0 2", "a1 1"]);
    assert_eq!(sandbox.cells("view/instances.csv", "family"), ["miter"; 4]);
    assert!(sandbox.read("view/tables.md").contains("(solved) by author"));
    assert!(sandbox.read("view/heatmap.svg").contains("by author"));
    assert!(!sandbox.read("view/report.html").contains("<b>"));
}

#[test]
fn stored_runs_can_be_described_and_selected_afterwards() {
    let sandbox = study();
    sandbox.run("bench set -e cdcl -e dpll --ticks 1M -o a").exits(0);
    let with = |line: &str| sandbox.run(&format!("{line} --meta meta.csv"));
    with("report a --where 'author != a0 and answer = sat' -o v")
        .exits(0)
        .prints("Ranking: 3 instances")
        .prints("Filtered to the instances where author != a0 and answer = sat.");
    with("report a --family miter --by author --group a0 -o v")
        .exits(0)
        .prints("Ranking: 2 instances");
    with("plot a --kind par2 --by author --sample 4 -o p.svg").exits(0);
    assert!(sandbox.read("p.svg").contains("a sample of 4"));
    let ran = with("compare a a --metric ticks --where 'family = plan' --by author").exits(0);
    let lines = Vec::from_iter(
        ran.out.lines().map(|it| Vec::from_iter(it.split_whitespace().take(3)).join(" ")),
    );
    assert!(
        ["cdcl a0 1", "cdcl a1 2", "dpll 3 0"].iter().all(|it| lines.contains(&it.to_string())),
        "{}",
        ran.out
    );
    sandbox.write("false.csv", "instance;result\ni4.cnf;UNSAT\n");
    sandbox.run("report a --meta false.csv -o v").exits(3).complains("no row matches 6 of the 7");
}

#[test]
fn a_wrong_column_or_an_empty_selection_makes_nothing() {
    let sandbox = study();
    let bench =
        |flags: &str| sandbox.run(&format!("bench set -e cdcl -o a --meta meta.csv {flags}"));
    bench("--where 'autor = a0'").exits(2).complains("did you mean `author`?");
    bench("--by autor").exits(2).complains("--by: there is no column `autor`");
    bench("--where 'family = mitre'")
        .exits(1)
        .complains("no instance of the 7 meets")
        .complains("= miter?");
    sandbox.write("other.csv", "file,family\nx.cnf,y\n");
    bench("--meta other.csv").exits(1).complains("other.csv: no column lists an instance");
    assert!(!sandbox.path("a").exists());
}

#[test]
fn a_sample_is_even_grows_and_is_the_same_in_each_shard() {
    let sandbox = Sandbox::new();
    sandbox.instances("sets/big", 3..40).instances("sets/small", 40..44);
    let drawn = |folder: &str| sandbox.cells(&format!("{folder}/runs.csv"), "instance");
    sandbox.write(
        "e.toml",
        "sets = ['sets']\nengines = ['cdcl']\nsample = 6\nwhere = 'variables > 3'\n",
    );
    sandbox.run("bench e.toml --no-report -o a").exits(0);
    assert_eq!(sandbox.cells("a/runs.csv", "family"), [["big"; 3], ["small"; 3]].concat());
    sandbox.run("bench e.toml --no-report --seed 1 -o b").exits(0);
    assert_ne!(drawn("a"), drawn("b"));
    for shard in 1..=2 {
        sandbox
            .run(&format!("bench a/manifest.json --no-report --shard {shard}/2 -o part{shard}"))
            .exits(0);
    }
    sandbox.run("merge part1 part2 -o all").exits(0);
    assert_eq!(drawn("a"), drawn("all"));
    sandbox.run("bench --extend -o a --sample 12").exits(0).prints("12 runs on 12 instances");
}

#[test]
fn our_runs_join_a_published_table_by_hash() {
    let sandbox = study();
    let table = format!("hash,first,second,result\n{HASH},9,5000,unsat\n{:032x},1,2,sat\n", 1);
    sandbox.write("2024.csv", table).run("bench set -e cdcl --timing process -o a").exits(0);
    sandbox
        .run("report a 2024.csv --wide --limit 5000 -o v")
        .exits(0)
        .prints("Ranking: 1 instance, wall time, limit 10.0 s")
        .prints("; first 9.00; second 20.0.")
        .complains("where the machines differ");
    assert!(
        sandbox.cells("v/summary.csv", "engine family solved").contains(&"first set 1".to_owned())
    );
}

#[test]
fn tuning_takes_a_selection() {
    let sandbox = Sandbox::new();
    let rows = String::from_iter((3..45).map(|n| format!("i{n},{}\n", ["even", "odd"][n % 2])));
    sandbox.instances("set", 3..45).write("meta.csv", format!("name,kind\n{rows}"));
    let line = "tune set -e dpll:branch=first/jw --budget 2 --meta meta.csv --where kind=odd --by kind -o t";
    sandbox.run(line).exits(0).prints("on 7 instances");
    assert_eq!(sandbox.cells("t/summary.csv", "family")[0], "odd");
}
