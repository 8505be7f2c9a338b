//! Times are written into the rows, so that no verdict here depends on the clock.

use crate::common::{Row, Sandbox};

/// `old` has 20 runs of about 0.1 s; `new` is the same with noise of up to 20%, and then `edit`.
fn compared(edit: impl Fn(usize, &mut Row)) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("bench generate:random:vars=30,count=20 -e cdcl --no-report -o old").exits(0);
    let mut rows = sandbox.rows("old/runs.csv");
    for row in &mut rows {
        set(row, "wall_s", "0.1");
        set(row, "cpu_s", "0.00001");
    }
    sandbox.write_rows("old/runs.csv", &rows, b',');
    for (index, row) in rows.iter_mut().enumerate() {
        scale(row, "wall_s", [1.2, 0.85, 1.1, 0.95, 1.0][index % 5]);
        set(row, "instance", &format!("renamed/<{index}>.cnf"));
        edit(index, row);
    }
    sandbox.write_rows("new/runs.csv", &rows, b',');
    sandbox
}

fn set(row: &mut Row, column: &str, value: &str) {
    row.insert(column.to_owned(), value.to_owned());
}

fn scale(row: &mut Row, column: &str, factor: f64) {
    let value = row[column].parse::<f64>().unwrap() * factor;
    set(row, column, &if column == "ticks" { value.round() } else { value }.to_string());
}

#[test]
fn noise_passes_and_a_slowdown_fails() {
    compared(|_, _| {})
        .run("compare old new")
        .exits(0)
        .prints("+0.0% [+0.0%, +0.0%]")
        .prints("No regression");
    let slower = compared(|_, row| scale(row, "wall_s", 1.3));
    slower.run("compare old new").exits(3).prints("% slower");
    slower.run("compare old new --threshold 50%").exits(0);
    slower.run("compare old new --metric ticks --threshold 0").exits(0);
    slower
        .run("compare new old")
        .exits(0)
        .prints("gain: 1.32 times as fast")
        .prints("a clear gain");
}

#[test]
fn ticks_are_exact() {
    compared(|_, row| scale(row, "ticks", 1.02))
        .run("compare old new --metric ticks --threshold 1")
        .exits(3)
        .prints("2.0% slower");
}

#[test]
fn a_changed_answer_fails_in_every_format() {
    let sandbox = compared(|index, row| {
        if index == 0 {
            let opposite = if row["status"] == "sat" { "unsat" } else { "sat" };
            set(row, "status", opposite);
        }
    });
    sandbox.run("compare old new").exits(3).prints("renamed/<0>.cnf: the answer changed");
    sandbox.run("compare old new --format markdown").exits(3).prints("renamed/&lt;0&gt;.cnf");
    sandbox
        .run("compare old new --format junit")
        .exits(3)
        .prints("failures=\"1\"")
        .prints("renamed/&lt;0&gt;.cnf");
}

#[test]
fn losses_fail_unless_they_are_few_and_close_to_the_limit() {
    for (limit, lost, code) in [("10", 1, 3), ("0.11", 1, 0), ("0.11", 5, 3)] {
        let sandbox = compared(|index, row| {
            if index < lost {
                [("status", "timeout"), ("wall_s", limit)]
                    .iter()
                    .for_each(|(column, value)| set(row, column, value));
            }
        });
        sandbox.run("compare old new").exits(code).prints("lost: renamed/<0>.cnf");
    }
}

#[test]
fn one_engine_can_be_set_against_another() {
    let sandbox = Sandbox::new();
    sandbox
        .run("bench generate:random:vars=16,count=5 -e dpll:unit=on/off --no-report -o out")
        .exits(0);
    sandbox.run("compare out -e dpll:unit=on -e dpll:unit=off --metric ticks").exits(3);
    sandbox.run("compare out out -e dpll:unit=off -e dpll:unit=on --metric ticks").exits(0);
    sandbox.run("compare out out -e cdcl").exits(1).complains("no engine `cdcl`");
}

#[test]
fn a_plain_slowdown_on_few_instances_fails() {
    let few = compared(|index, row| scale(row, "wall_s", if index == 3 { 30.0 } else { 1.0 }));
    few.run("compare old new")
        .exits(3)
        .prints("plainly slower on 1 instance")
        .prints("slower: renamed/<3>.cnf");
    let all = compared(|_, row| scale(row, "wall_s", 30.0));
    all.keep_rows("old/runs.csv", 1).keep_rows("new/runs.csv", 1).run("compare old new").exits(3);
}

#[test]
fn with_nothing_to_judge_by_or_runs_missing_it_is_undecided() {
    let undecided = |sandbox: &Sandbox, arguments: &str, why: &str| {
        sandbox.run(&format!("compare {arguments}")).exits(4).prints(why).prints("Undecided");
        sandbox
            .run(&format!("compare {arguments} --format junit"))
            .exits(4)
            .prints("errors=\"1\"")
            .prints("<error ");
    };
    undecided(&compared(|_, row| set(row, "wall_s", "")), "old new", "no wall time to compare");
    undecided(
        &compared(|_, row| set(row, "ticks", "")),
        "old new --metric ticks",
        "no ticks to compare",
    );
    undecided(
        &compared(|_, row| set(row, "wall_s", "0.0001")),
        "new new",
        "no run takes a millisecond",
    );
    undecided(&compared(|_, row| set(row, "engine", "other")), "old new", "20 runs missing");

    let sandbox = compared(|_, _| {});
    sandbox.shell("cp -r old cut").exits(0);
    undecided(sandbox.keep_rows("cut/runs.csv", 17), "old cut", "3 runs missing");
    sandbox.run("compare cut old").exits(0).prints("old: 3 planned runs missing");
    sandbox.run("bench generate:horn -e cdcl --no-report -o other").exits(0);
    undecided(&sandbox, "old other", "no instance in common");
}

/// A folder of 12 runs whose wall and CPU times are `times`, beside `others` threads.
fn folder(sandbox: &Sandbox, name: &str, others: usize, times: impl Fn(usize) -> (f64, f64)) {
    let mut table = "instance,engine,status,wall_s,cpu_s\n".to_owned();
    for (index, (wall, cpu)) in (0..12).map(times).enumerate() {
        let noise = 1.0 + 0.01 * ((index + name.len()) % 3) as f64;
        let (status, wall) = if wall > 10.0 { ("timeout", 10.0) } else { ("sat", wall * noise) };
        table += &format!("i{index},e,{status},{wall},{}\n", cpu * noise);
    }
    let manifest = format!(
        r#"{{"format_version":1,"experiment":{{"timeout_s":10}},"busy_threads":{others}}}"#
    );
    sandbox
        .write(&format!("{name}/runs.csv"), table)
        .write(&format!("{name}/manifest.json"), manifest);
}

#[test]
fn a_wide_interval_is_undecided_and_says_how_many_runs_would_decide() {
    let sandbox = Sandbox::new();
    folder(&sandbox, "old", 0, |_| (1.0, 1.0));
    folder(&sandbox, "new", 0, |index| [(0.6, 0.6), (1.7, 1.7)][index % 2]);
    sandbox.run("compare old new").exits(4).prints("past 15% is not ruled out; about 58 more runs");
}

#[test]
fn on_a_busy_machine_wall_time_alone_decides_nothing() {
    let sandbox = Sandbox::new();
    folder(&sandbox, "idle", 0, |_| (1.0, 1.0));
    folder(&sandbox, "crowded", 2, |_| (2.5, 1.0));
    folder(&sandbox, "slower", 0, |_| (1.25, 1.25));
    folder(&sandbox, "starved", 2, |index| if index < 8 { (99.0, 1.0) } else { (2.5, 1.0) });
    sandbox.run("compare idle crowded").exits(4).prints("--metric cpu");
    sandbox.run("compare idle crowded --metric cpu").exits(0);
    sandbox.run("compare idle starved").exits(4).prints("more instances lost");
    for old in ["crowded", "starved"] {
        sandbox
            .run(&format!("compare {old} idle"))
            .exits(0)
            .prints("CPU time decides")
            .prints("No regression.\n");
    }
    sandbox.run("compare crowded slower").exits(3).prints("% slower");

    // A solver that sleeps is not excused by the load.
    folder(&sandbox, "nap", 2, |_| (1.0, 0.01));
    folder(&sandbox, "sleep", 2, |_| (1.5, 0.01));
    sandbox.run("compare nap sleep").exits(3);
    sandbox.shell("rm idle/manifest.json crowded/manifest.json").exits(0);
    sandbox.run("compare idle crowded").exits(4);
}

#[test]
fn a_run_that_met_a_limit_has_only_the_costs_that_were_measured() {
    let sandbox = Sandbox::new();
    let table = "instance,engine,status,wall_s,ticks\na,ours,sat,1,50\na,peer,timeout,10,\n\
                 b,ours,timeout,10,900\nb,peer,sat,1,\n";
    sandbox.write("r/runs.csv", table);
    sandbox.run("compare r -e ours -e peer --metric ticks").exits(4).prints("no ticks to compare");
    sandbox.run("compare r -e ours -e peer").exits(4).prints("+0.0% [");
}

#[test]
fn unlike_timings_decide_only_what_their_bias_cannot() {
    for (new_s, code) in [("0.004", 4), ("0.5", 3)] {
        let sandbox = Sandbox::new();
        for (name, seconds, timing) in [("old", "0.002", "solving"), ("new", new_s, "process")] {
            let rows = (0..9).map(|index| format!("i{index},e,sat,{seconds},{seconds},{timing}\n"));
            let header = "instance,engine,status,wall_s,cpu_s,timing_basis\n";
            sandbox.write(
                &format!("{name}/runs.csv"),
                format!("{header}{}", rows.collect::<String>()),
            );
        }
        sandbox.run("compare old new").exits(code).prints("bias");
    }
}

#[test]
fn a_machine_that_has_changed_its_speed_makes_no_regression_gain_or_pass() {
    let sandbox = Sandbox::new();
    for (name, seconds, yardstick) in
        [("fast", 1.0, 4000), ("slow", 1.3, 4800), ("worse", 2.0, 4800), ("hidden", 1.3, 4000)]
    {
        let rows = (0..9).map(|index| format!("i{index},e,sat,{seconds},{seconds},{yardstick}\n"));
        let header = "instance,engine,status,wall_s,cpu_s,yardstick_ns\n";
        sandbox.write(&format!("{name}/runs.csv"), format!("{header}{}", rows.collect::<String>()));
    }
    sandbox.run("compare fast slow").exits(4).prints("the machine was 20% slower");
    sandbox.run("compare slow fast").exits(0).prints("No regression.\n");
    sandbox.run("compare slow hidden").exits(4).prints("the machine was 20% faster");
    sandbox.run("compare fast worse").exits(3);
}
