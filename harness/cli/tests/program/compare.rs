//! Times are written into the rows, so that no verdict here depends on the clock.

use crate::common::{Row, Sandbox};

/// `old` has 20 runs of about 0.1 s; `new` is the same with noise of up to 20%, and then `edit`.
fn compared(edit: impl Fn(usize, &mut Row)) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("bench generate:random:vars=30,count=20 -e cdcl --no-report -o old").exits(0);
    let mut rows = sandbox.rows("old/runs.csv");
    rows.iter_mut().for_each(|row| set(row, "wall_s", "0.1"));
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
