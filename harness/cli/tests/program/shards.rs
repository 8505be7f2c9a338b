use crate::common::{SAT, Sandbox};

pub const BENCH: &str =
    "bench generate:random:vars=40,count=5 -e cdcl -e dpll --repeat 2 --no-report";
const COLUMNS: &str = "instance engine seed status verdict ticks";

#[test]
fn merged_shards_equal_one_run_and_gaps_are_named() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{BENCH} -o whole")).exits(0);
    for shard in 1..=3 {
        sandbox.run(&format!("{BENCH} --shard {shard}/3 -o s{shard}")).exits(0);
    }
    sandbox.run("merge s3 s1 s2 -o all").exits(0);
    assert_eq!(sandbox.cells("all/runs.csv", COLUMNS), sandbox.cells("whole/runs.csv", COLUMNS));

    let manifest = sandbox.read("s2/manifest.json").replace("\"cpu\": \"", "\"cpu\": \"Other ");
    let ran = sandbox
        .write("s2/manifest.json", manifest)
        .run("merge s1 s2 s2 -o part")
        .exits(1)
        .complains("mixed hardware");
    assert_eq!(
        (ran.err.matches("missing: ").count(), ran.err.matches("repeated: ").count()),
        (6, 7)
    );
    sandbox.run("bench --resume -o part --no-report").exits(0);
    assert_eq!(sandbox.cells("part/runs.csv", COLUMNS), sandbox.cells("whole/runs.csv", COLUMNS));

    sandbox.run(&format!("{BENCH} --timeout 3 -o other")).exits(0);
    sandbox
        .run("merge s1 other -o mixed")
        .exits(1)
        .complains("the time limit was 10 s and is now 3 s");
    sandbox.run("merge s1 -o whole").exits(1).complains("never overwritten");
    sandbox.run(&format!("{BENCH} --shard 0/3")).exits(2);
}

#[test]
fn merging_cross_checks_across_shards() {
    let sandbox = Sandbox::new();
    sandbox.write("a.cnf", SAT).script("liar", "exit 20");
    for shard in 1..=2 {
        sandbox.run(&format!("bench a.cnf --solver liar=./liar -e liar -e cdcl --no-report --shard {shard}/2 -o s{shard}")).exits(0);
    }
    sandbox
        .run("merge s1 s2 -o all")
        .exits(3)
        .complains("liar says unsat, which is wrong: cdcl has a checked model");
    assert_eq!(sandbox.read("all/disagreements/1/instance.cnf"), SAT);
}
