//! Choosing runs: by answer, by exact name, under a lower limit on ticks, and one instance of a set.

use crate::common::Sandbox;

const TABLE: &str = "instance,family,engine,status,wall_s,ticks
a,easy,cdcl,sat,1,100\na,easy,cdcl:bva=off,timeout,9,900\na,easy,other,sat,3,
b,x/easy,cdcl,unsat,2,200\nb,x/easy,cdcl:bva=off,unsat,4,400\nb,x/easy,other,unsat,5,\n";

#[test]
fn an_answer_is_that_of_any_run_even_one_that_is_filtered_out_or_cut_off() {
    let sandbox = Sandbox::new();
    sandbox.write("r/runs.csv", TABLE);
    let ran = sandbox.run("report r -e cdcl:bva=off --answer sat -o view").exits(0);
    ran.prints("1 run on 1 instance: 0 satisfiable").prints("and the satisfiable instances");
    sandbox.run("report r --timeout 1 --answer unsat -o view").exits(0).prints("3 runs on 1");
    sandbox.run("report r --family x/easy --answer sat").exits(2).complains("known to be sat");
}

#[test]
fn a_name_after_an_equals_sign_selects_no_other() {
    let sandbox = Sandbox::new();
    sandbox.write("r/runs.csv", TABLE);
    sandbox.run("report r -e cdcl --family easy -o view").exits(0).prints("4 runs on 2");
    let ran = sandbox.run("report r -e =cdcl --family =easy -o view").exits(0);
    ran.prints("1 run on 1").prints("Filtered to the engine cdcl and the family easy.");
}

#[test]
fn a_lower_limit_on_ticks_is_for_engines_that_count_them() {
    let sandbox = Sandbox::new();
    sandbox.write("r/runs.csv", TABLE);
    sandbox.run("report r --ticks 150").exits(2).complains("other counts no ticks");
    sandbox.run("report r --ticks 150 --metric ticks -o view").exits(0).prints("limit 150 ticks");
    let totals = sandbox.cells("view/summary.csv", "engine solved par2");
    assert_eq!(totals[..2], ["cdcl 1 100.000000", "cdcl 0 300.000000"]);
}

#[test]
fn bench_runs_one_instance_of_an_earlier_experiment() {
    let sandbox = Sandbox::new();
    sandbox.run("bench generate:random:vars=20,count=3 -e dpll --no-report -o all").exits(0);
    let all = sandbox.cells("all/runs.csv", "instance ticks");
    let name = &sandbox.cells("all/runs.csv", "instance")[1];
    sandbox.run(&format!("bench all/manifest.json --instance {name} --no-report -o one")).exits(0);
    sandbox.run("bench --resume --no-report -o one").exits(0);
    assert_eq!(sandbox.cells("one/runs.csv", "instance ticks"), all[1..2]);
    sandbox.run("bench --extend -o one generate:parity").exits(2).complains("after --instance");
    sandbox.run("bench all/manifest.json --instance nope").exits(1).complains("no instance `nope`");
}
