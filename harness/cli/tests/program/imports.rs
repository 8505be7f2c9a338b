//! Other tools' tables in `report`.

use crate::common::Sandbox;

#[test]
fn a_table_without_answers_is_ranked_without_inventing_any() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "File,x,y\na,1,60\nb,2,3\n");
    sandbox.run("report t.csv --columns instance=file --wide").exits(2).complains("--limit");
    sandbox
        .run("report t.csv --limit 60 --columns instance=file --wide -o out")
        .exits(0)
        .prints("2 solved either way");
    assert_eq!(
        sandbox.cells("out/summary.csv", "engine solved sat unsat par2"),
        ["x 2 0 0 3.000000", "y 1 0 0 123.000000"]
    );
    sandbox.run("plot t.csv --limit 60 --columns instance=file --wide=x -o x.svg").exits(0);
}

#[test]
fn a_table_joins_our_runs_and_is_cross_checked_with_them() {
    let sandbox = Sandbox::new();
    sandbox.instances("a", 3..5).run("bench a -e cdcl -o ours").exits(0);
    let table = "tool\tS 1\tS 1\nrun set\tr\tr\na/\tstatus\twalltime (s)\ni3.cnf\ttrue\t1\ni4.cnf\tfalse\t2\n";
    sandbox.write("t.csv", table).run("report ours t.csv").exits(2).complains("BenchExec's");
    let ran = sandbox
        .run("report ours t.csv --limit 10 --statuses sat=true,unsat=false -o both")
        .exits(3);
    ran.prints("Ranking: 2 instances").complains("a/i4.cnf: S 1 says unsat, which is wrong");
}

#[test]
fn a_folder_of_benchexecs_results_needs_no_flags_and_counts_each_run_once() {
    let sandbox = Sandbox::new();
    let run = |task: &str, status: &str, category: &str| {
        format!(
            "<run name='../a/{task}'><column title='status' value='{status}'/>\
             <column title='category' value='{category}'/><column title='cputime' value='2s'/>\
             <column title='walltime' value='3s'/></run>"
        )
    };
    let file = |names: &str, runs: &str| {
        format!("<result tool='K' timelimit='9s' {names}>{runs}</result>")
    };
    let (right, wrong) = (run("i3.cnf", "true", "correct"), run("i4.cnf", "false", "wrong"));
    sandbox.instances("a", 3..5);
    sandbox.write("r/k.results.d.xml", file("name='d'", &format!("{right}{wrong}")));
    sandbox.write("r/k.results.d.A.xml", file("name='d.A' block='A'", &right));
    sandbox.run("report r -o out").exits(3).complains("a/i4.cnf: K says solved, which is wrong");
    assert_eq!(
        sandbox.cells("out/summary.csv", "engine runs solved wrong par2"),
        ["K 2 1 1 21.000000"]
    );
    sandbox.run("bench a -e cdcl -o ours").exits(0);
    sandbox.run("report ours r -o both").exits(3).prints("Ranking: 2 instances");
}

#[test]
fn mkplots_files_are_an_engine_each() {
    let sandbox = Sandbox::new();
    for (name, status) in [("x", true), ("y", false)] {
        let stats = format!(r#"{{"a": {{"status": {status}, "rtime": 2}}}}"#);
        let file = format!(r#"{{"preamble": {{"program": "{name}"}}, "stats": {stats}}}"#);
        sandbox.write(&format!("{name}.json"), file);
    }
    sandbox.run("report x.json y.json").exits(2).complains("mkplot's");
    sandbox.run("report x.json y.json --limit 10 -o out").exits(0);
    assert_eq!(sandbox.cells("out/summary.csv", "engine par2"), ["x 2.000000", "y 20.000000"]);
}

#[test]
fn a_number_with_two_values_waits_for_the_decimal_mark() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "instance,x\na,\"1,234\"\n");
    sandbox.run("report t.csv --limit 5000 --wide").exits(1).complains("t.csv:2: `1,234` may be");
    sandbox.run("report t.csv --limit 5000 --wide --decimal-mark point -o out").exits(0);
    assert_eq!(sandbox.cells("out/summary.csv", "par2"), ["1234.000000"]);
}

#[test]
fn the_flags_for_tables_are_refused_for_our_folders() {
    let sandbox = Sandbox::new();
    sandbox.instances("a", 3..4).run("bench a -e cdcl -o ours").exits(0);
    sandbox.run("report ours --limit 1").exits(2).complains("--timeout");
    sandbox.run("report ours --wide").exits(2).complains("--wide is for another tool's table");
}
