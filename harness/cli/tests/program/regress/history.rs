//! Cost over commits.

use super::{BROKEN, Project, SLOWER};

const LARGE_SLOWER: &str = "work=$((n < 20 ? work * 5 / 4 : work * 2))";

#[test]
fn steps_are_marked_overall_and_by_family() {
    let project = Project::new();
    let commits = project.commits(&["", SLOWER, BROKEN, "exit 1", SLOWER, LARGE_SLOWER, ""]);
    let ran = project.regress("--history start..").exits(0).prints("3 steps among 6 commits");
    let line = |commit: usize| {
        ran.out.lines().find(|line| line.starts_with(&commits[commit][..7])).unwrap()
    };
    for (commit, ending) in
        [(0, "+0.0%]"), (1, "STEP: 25.0% more work"), (2, "does not build"), (4, "+0.0%]")]
    {
        assert!(line(commit).ends_with(ending), "{}", ran.out);
    }
    assert!(
        line(3).contains("crash on sets/")
            && line(5).contains("60.0% more work in the family large"),
        "{}",
        ran.out
    );
    let rows = project.cells("r/history.csv", "subject family cost step");
    for row in ["Step 2  1.2500 up", "Step 6 large 2.0000 up", "Step 6 small 1.2500 "] {
        assert!(rows.iter().any(|other| other == row), "no {row:?} in {rows:?}");
    }
    // The runs end at the first sure sign of a step, so a family may or may not be marked as well.
    let has = |start, end| rows.iter().any(|row| row.starts_with(start) && row.ends_with(end));
    assert!(has("Step 7  ", "down") && has("Step 7 large 1.0000", ""), "{rows:?}");
    let chart = project.read("r/history.svg");
    assert!(
        ["large", "small", &format!("{}: +25%", &commits[1][..7])]
            .iter()
            .all(|text| chart.contains(text))
    );
    project.run("report r --metric work").exits(0);
}

#[test]
fn stored_runs_are_used_again_unless_an_instance_or_the_command_has_changed() {
    let project = Project::new();
    let logged = |more: &str| format!("echo $(git log -1 --format=%s) $n >> $BUILDS.log; {more}");
    project.commit("Log", &logged(""));
    project.commits(&[&logged(""), &logged(SLOWER)]);
    let runs = |flags: &str| {
        project
            .write("builds.log", "")
            .regress(&format!("--history start..HEAD {flags}"))
            .exits(0)
            .prints("1 step among");
        project.read("builds.log")
    };
    assert!(runs("").contains("Step 1"));
    project.shell("rm -r cache/builds").exits(0);
    assert_eq!((runs(""), project.builds()), (String::new(), 3));

    project.commit("Later", &logged(SLOWER));
    let later = runs("");
    assert!(later.contains("Later") && !later.contains("Step 1"), "{later}");
    project.write("repo/sets/small/i10.cnf", "p cnf 10 2\n1 0\n-1 0\n");
    assert!(runs("").contains("Step 1 10"));
    assert!(runs("--timeout 7").contains("Step 1 11"));
}

#[test]
fn by_time_a_new_commit_runs_beside_its_neighbour_and_the_folder_grows() {
    let project = Project::new();
    let commits = project.commits(&["", "", ""]);
    // A threshold this wide is settled by any times.
    let history = |range: &str| {
        project.shell(&format!(
            "cd repo && $SATDERBY regress --history {range} --metric cpu --threshold 10000% -o ../h"
        ))
    };
    let runs = |commit: &str| {
        project
            .cells("h/runs.csv", "engine")
            .iter()
            .filter(|engine| commit.starts_with(*engine))
            .count()
    };
    history("start..HEAD~1").exits(0);
    let before = [runs(&commits[0]), runs(&commits[1])];
    history("start..HEAD").exits(0).prints("among 4 commits");
    assert!(
        runs(&commits[0]) == before[0]
            && runs(&commits[1]) >= before[1] + 20
            && runs(&commits[2]) >= 20
    );
    history("start..HEAD --timeout 7").exits(1).complains("never overwritten");
}

#[test]
fn a_long_range_is_thinned_and_a_wrong_answer_fails() {
    let project = Project::new();
    project.commits(&[
        "",
        "",
        "",
        "",
        "[ $n = 13 ] && echo s SATISFIABLE && echo v 1 0 && exit 10",
    ]);
    let ran = project.regress("--history start..HEAD --commits 3 --format markdown").exits(3);
    ran.prints("Only one commit in 4 was measured").prints("wrong answer on sets/small/i13.cnf");
    assert_eq!(project.builds(), 3);
    project.regress("--history start..HEAD --build 'echo oops; false'").exits(1).complains("oops");
}

#[test]
fn a_commit_that_hangs_is_named_with_its_instance() {
    let project = Project::new();
    project.commits(&["[ $n = 13 ] && exec sleep 100"]);
    project
        .regress("--history start.. --timeout 1 --budget 4s")
        .exits(0)
        .prints("far slower on sets/small/i13.cnf");
}

#[test]
fn a_shallow_clone_is_refused_with_the_commands_that_mend_it() {
    let project = Project::new();
    project.sh("git switch -q -c work");
    project.commits(&["", "", ""]);
    project.shell("mv repo origin && git clone -q --depth 2 file://$PWD/origin repo").exits(0);
    let history = || project.regress("--history main..HEAD");
    history().exits(1).complains("`git fetch origin main:main`");
    project.sh("git fetch -q --depth 1 origin main:main");
    history().exits(1).complains("no history in common").complains("`git fetch --unshallow`");
    project.sh("git fetch -q --unshallow");
    history().exits(0).prints("among 4 commits");
}
