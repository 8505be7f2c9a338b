//! Labels, outside solvers' options, counters and kept output.

use crate::common::Sandbox;

#[test]
fn one_configuration_runs_under_two_labels_which_the_report_uses() {
    let sandbox = Sandbox::new();
    let ran = sandbox
        .instances("a", 3..6)
        .run("bench a -e cdcl:bva=off,label=once/again -o out")
        .exits(0);
    for text in [ran.out, sandbox.read("out/tables.md"), sandbox.read("out/cactus.svg")] {
        assert!(
            text.contains("once") && text.contains("again") && !text.contains("label="),
            "{text}"
        );
    }
    assert_eq!(
        sandbox.cells("out/engines.csv", "label name bva"),
        ["again cdcl off", "once cdcl off"]
    );
    sandbox.run("report out -e once").exits(0).prints("3 runs on");
    sandbox.run("bench --resume -o out").exits(0).prints("6 runs on");
}

#[test]
fn our_engines_count_their_own_work_also_when_they_are_stopped() {
    let sandbox = Sandbox::new();
    let engines = "-e cdcl:restart=none/luby,inprocess=off,mode=focused -e local-search";
    sandbox
        .run(&format!("bench generate:pigeonhole:holes=7 {engines} --ticks 50M -o out"))
        .exits(0);
    let rows = sandbox.rows("out/counters.csv");
    let [luby, none, walk] = &rows[..] else { panic!("{rows:?}") };
    let count = |row: &crate::common::Row, name: &str| row[name].parse::<u64>().unwrap();
    assert!(count(none, "restarts") == 0 && count(luby, "restarts") > 0);
    assert!(
        count(luby, "deleted") < count(luby, "learned")
            && count(luby, "learned") < count(luby, "conflicts")
    );
    assert!(walk["status"] == "timeout" && count(walk, "flips") > 0 && walk["restarts"].is_empty());

    sandbox
        .run("report out --metric restarts")
        .exits(0)
        .complains("count no restarts: local-search");
    assert!(
        sandbox.cells("out/summary.csv", "par2 unit").contains(&"0.000000 restarts".to_owned())
    );
    sandbox.run("report out --metric restrats").exits(2).complains("restarts");
    sandbox.run("compare out out --metric learned -e restart=luby").exits(0);
}

#[test]
fn a_defined_solver_has_a_grid_counters_and_kept_output() {
    let sandbox = Sandbox::new();
    sandbox.instances("a", 3..4).script(
        "s",
        "echo \"c steps $1\"; echo 'c conflicts 0' >&2; echo 's SATISFIABLE'; exit 10",
    );
    let counters = r"--counter 'steps=steps (\d+)' --counter 'conflicts=conflicts (\d+)'";
    sandbox
        .run(&format!(
            "bench a --solver 's=./s {{n}}' -e s:n=7/9 -e dpll {counters} --keep-output -o out"
        ))
        .exits(0);
    assert_eq!(
        sandbox.cells("out/counters.csv", "engine steps conflicts")[1..],
        ["s:n=7 7 0", "s:n=9 9 0"]
    );
    assert_eq!(
        sandbox.read("out/output/s:n=9/a+i3.cnf.0.txt"),
        "c steps 9\ns SATISFIABLE\nc conflicts 0\n"
    );
    sandbox.run("check a/i3.cnf --model out/output/dpll/a+i3.cnf.0.txt").exits(0);
    sandbox.run("bench --extend -e s:n=11 -o out").exits(0);
    assert!(sandbox.cells("out/counters.csv", "steps").contains(&"11".to_owned()));
    sandbox.run("bench a --solver 's=./s' -e s:n=1").exits(2).complains("put {n}");
    let dead = r"bench a --solver 's=./s 7' --counter 'flips=flips (\d+)' -o dead";
    sandbox.run(dead).exits(0).complains("the counter flips matched in no run");
    sandbox.run("bench a --counter steps=steps").exits(2).complains("no group");
}

#[test]
fn a_long_run_tells_of_its_progress() {
    let sandbox = Sandbox::new();
    sandbox.run("generate pigeonhole:holes=20 -o hard.cnf").exits(0);
    let ran = sandbox.run("solve hard.cnf -e cdcl --verbose --timeout 1.5").exits(0);
    ran.complains(" s: cdcl: weight 1.00, ticks ").complains(", restarts ");
}
