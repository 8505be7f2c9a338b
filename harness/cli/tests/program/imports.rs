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
