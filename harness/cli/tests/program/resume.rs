//! Taking up an experiment again: from elsewhere, after a move, after an edit.

use crate::common::{Sandbox, UNSAT, repository};

/// `study/r` has two of four runs, by a solver that needs its working directory.
fn unfinished() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .instances("study/set", 4..8)
        .script("study/inner", "exit 10")
        .write("elsewhere/.keep", "");
    sandbox.script("study/solver", "[ \"$1\" = --version ] && echo 1.0 && exit; exec ./inner");
    sandbox
        .shell("cd study && $SATDERBY bench set --solver mine=./solver --no-report -o r")
        .exits(0);
    sandbox.keep_rows("study/r/runs.csv", 2);
    sandbox
}

#[track_caller]
fn assert_finished(sandbox: &Sandbox, folder: &str) {
    let expected = [4, 5, 6, 7].map(|size| format!("set/i{size}.cnf set sat"));
    assert_eq!(sandbox.cells(&format!("{folder}/runs.csv"), "instance family status"), expected);
}

#[test]
fn a_folder_resumes_and_repeats_from_anywhere_and_after_a_move() {
    for (first, folder) in [
        ("true", "study/r"),
        ("mv study moved", "moved/r"),
        ("mv study/r elsewhere/r", "elsewhere/r"),
    ] {
        let sandbox = unfinished();
        sandbox
            .shell(&format!(
                "{first} && cd elsewhere && $SATDERBY bench --resume --no-report -o ../{folder}"
            ))
            .exits(0);
        assert_finished(&sandbox, folder);
        sandbox.run(&format!("bench {folder}/manifest.json --no-report -o again")).exits(0);
        assert_finished(&sandbox, "again");
    }
}

#[test]
fn instances_that_have_moved_are_found_by_their_content() {
    let sandbox = unfinished();
    sandbox.shell("mv study/set renamed && gzip renamed/*").exits(0);
    sandbox.run("bench --resume -o study/r").exits(1).complains("give their new place");
    sandbox
        .instances("other", 5..9)
        .run("bench --resume -o study/r other")
        .exits(1)
        .complains("is gone");
    sandbox.run("bench --resume -o study/r renamed").exits(0);
    assert_finished(&sandbox, "study/r");
    sandbox.keep_rows("study/r/runs.csv", 3).run("bench --resume -o study/r").exits(0);
    assert_finished(&sandbox, "study/r");
}

#[test]
fn an_experiment_file_and_its_solver_work_from_anywhere() {
    let sandbox = Sandbox::new();
    sandbox.instances("study/set", 4..6).write("study/solver.sh", "exit 10\n");
    sandbox.write("study/e.toml", "sets = ['set']\n[solvers]\nmine = 'sh solver.sh {input}'\n");
    sandbox.run("bench study/e.toml --no-report -o r").exits(0);
    sandbox
        .keep_rows("r/runs.csv", 1)
        .shell("cd study/set && $SATDERBY bench ../e.toml --resume --no-report -o ../../r")
        .exits(0);
    assert_eq!(
        sandbox.cells("r/runs.csv", "instance status"),
        ["study/set/i4.cnf sat", "study/set/i5.cnf sat"]
    );
}

#[test]
fn includes_are_found_from_elsewhere() {
    let sandbox = Sandbox::new();
    sandbox
        .write("study/set/a.p", "include('x.ax'). fof(c, conjecture, p).")
        .write("study/set/x.ax", "fof(a, axiom, p).");
    sandbox.shell("cd study && $SATDERBY bench set -e fo-resolution --no-report -o r").exits(0);
    sandbox.keep_rows("study/r/runs.csv", 0).run("bench --resume -o study/r --no-report").exits(0);
    assert_eq!(sandbox.cells("study/r/runs.csv", "status"), ["unsat"]);
}

#[test]
fn a_reproducer_finds_its_solver_from_anywhere_and_after_a_move() {
    let sandbox = Sandbox::new();
    sandbox.instances("study/set", 4..5).script("study/liar", "exit 20");
    sandbox
        .shell(
            "cd study && $SATDERBY bench set --solver liar=./liar -e liar -e cdcl --no-report -o r",
        )
        .exits(3);
    for line in [
        "cp -r study/r copy && sh copy/disagreements/1/reproduce.sh",
        "rm -r study/set && mv study 'a b' && cd 'a b/r/disagreements/1' && sh reproduce.sh",
    ] {
        sandbox.shell(line).exits(3).complains("liar says unsat, which is wrong");
    }
}

#[test]
fn a_changed_program_is_refused_whatever_its_version_says() {
    let sandbox = unfinished();
    sandbox.shell("echo '# rebuilt' >>study/solver").exits(0);
    sandbox
        .run("bench --resume -o study/r")
        .exits(1)
        .complains("the program, a script or the command of `mine` has changed");

    sandbox
        .shell("cd study && $SATDERBY bench set --solver mine=./solver --seed 1 --no-report -o r2")
        .exits(0);
    sandbox.run("merge study/r study/r2 -o merged").complains("mixed builds: the runs of mine");
    sandbox.run("report merged").complains("mixed builds");

    sandbox.write("self.sh", "echo '# rebuilt' >>self.sh; exit 10\n");
    sandbox
        .run("bench study/set --solver 'mine=sh self.sh' -o out")
        .exits(1)
        .complains("has changed during the runs");
    assert_eq!(sandbox.rows("out/runs.csv").len(), 0);
}

#[test]
fn own_columns_survive_and_crashes_are_retried_on_request() {
    let sandbox = Sandbox::new();
    sandbox
        .instances("set", 4..7)
        .script("solver", "[ -e mended ] || grep -q 'cnf 4' \"$1\" || exit 1; exit 10");
    sandbox.run("bench set --solver mine=./solver --no-report -o r").exits(1);
    let mut rows = sandbox.keep_rows("r/runs.csv", 2).rows("r/runs.csv");
    for (row, remark) in rows.iter_mut().zip(["fine, really", "=why?"]) {
        row.insert("My Remark".to_owned(), remark.to_owned());
    }
    sandbox.write_rows("r/runs.csv", &rows, b';');
    let remarks = |folder: &str| -> Vec<String> {
        let rows = sandbox.rows(&format!("{folder}/runs.csv"));
        rows.iter().map(|row| format!("{} {}", row["status"], row["My Remark"])).collect()
    };
    sandbox.write("mended", "").run("bench --resume --no-report -o r").exits(1);
    assert_eq!(remarks("r"), ["sat fine, really", "crash =why?", "sat "]);
    sandbox.run("bench --resume --retry-crashed --no-report -o r").exits(0);
    sandbox.run("merge r -o merged").exits(0);
    assert_eq!(remarks("merged"), ["sat fine, really", "sat =why?", "sat "]);
}

#[test]
fn an_empty_table_resumes() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).run("bench u.cnf -e cdcl --no-report -o r").exits(0);
    sandbox
        .write("r/runs.csv", "")
        .run("bench --resume --no-report -o r")
        .exits(0)
        .prints("1 run on");
}

#[test]
fn shards_of_format_version_1_resume_from_elsewhere_and_merge() {
    let sandbox = Sandbox::new();
    let fixture = repository("harness/cli/tests/fixtures/format-1-unfinished");
    sandbox.shell(&format!("cp -r '{fixture}' old")).exits(0);
    sandbox.run("merge old/first old/second -o early").exits(1).complains("missing: ");
    let stored = sandbox.rows("old/second/runs.csv");
    sandbox.run("bench --resume --no-report -o old/second").exits(0);
    assert!(
        stored[0]
            .iter()
            .all(|(column, cell)| sandbox.rows("old/second/runs.csv")[0][column] == *cell)
    );
    sandbox.run("merge old/first old/second -o all").exits(0).prints("6 runs on 3 instances");
    sandbox.run("report all --metric ticks").exits(0).complains("count no ticks: terse");
}
