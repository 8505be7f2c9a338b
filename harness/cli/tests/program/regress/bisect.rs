//! Finding the first bad commit.

use super::{BROKEN, Project, SLOWER};
use crate::common::Ran;

fn bisect(project: &Project) -> Ran {
    project.regress("--base start --bisect")
}

#[test]
fn each_kind_of_regression_is_traced_to_its_commit_past_one_that_does_not_build() {
    for bad in [
        SLOWER,
        "work=$((n < 20 ? work * 9 / 10 : work * 2))",
        "[ $n = 13 ] && echo s UNKNOWN && exit 0",
        "[ $n = 13 ] && exit 10",
        "[ $n = 13 ] && kill -SEGV $$",
        // One run in three.
        "[ $(od -An -N1 -tu1 /dev/urandom) -lt 85 ] && kill -SEGV $$",
    ] {
        let project = Project::new();
        let commits = project.commits(&["", "", "", BROKEN, "work=$((work + n))", bad, bad, bad]);
        let ran = bisect(&project).exits(3).prints("skipped: it does not build");
        let found = ran.out.contains(&format!("\nfirst bad commit: {} Step 6\n", commits[5]));
        // A fault that comes by chance may hide by chance, but then a later commit is named.
        assert!(
            found || (bad.contains("urandom") && ran.out.contains(" Step 7\n")),
            "{bad}: {}",
            ran.out
        );
    }
}

#[test]
fn a_range_is_given_where_commits_cannot_be_judged() {
    let project = Project::new();
    let commits = project.commits(&["", BROKEN, SLOWER, SLOWER]);
    let ran = bisect(&project).exits(3).prints("The first bad commit is one of these 2");
    let ran = ran.prints(&format!("  {} Step 2\n  {} Step 3\n", commits[1], commits[2]));
    assert!(!ran.out.contains("first bad commit:"));
}

#[test]
fn a_slowdown_that_has_added_up_names_the_share_of_the_commit_that_crosses_the_threshold() {
    let project = Project::new();
    let commits = project.commits(&[
        "work=$((104 * n))",
        "work=$((108 * n))",
        "work=$((112 * n))",
        "work=$((116 * n))",
    ]);
    bisect(&project)
        .exits(3)
        .prints(&format!("first bad commit: {}", commits[2]))
        .prints("best: +3.7% [");
}

#[test]
fn the_commit_may_be_on_a_merged_branch_or_not_made_yet() {
    let project = Project::new();
    project.sh("git tag start && git switch -q -c side");
    let slow = project.commit("Slow <down>", SLOWER);
    project.write("repo/a", "").commit("Go on", SLOWER);
    project.sh("git switch -q main && touch b && git add b && git commit -qm Other && git merge -q --no-edit side");
    bisect(&project).exits(3).prints(&format!("first bad commit: {slow} Slow <down>\n"));

    project.commits(&[SLOWER, SLOWER]);
    bisect(&project).exits(0).prints("nothing to bisect");
    project.write("repo/quirks", "work=$((work * 2))");
    bisect(&project).exits(3).prints("No commit is bad: the cause is in the uncommitted changes.");
}

#[test]
fn no_commit_is_blamed_for_what_the_base_has_gained_or_had_already() {
    let project = Project::new();
    project.sh("git branch side");
    project.commit("Speed up", "work=$((work / 2))");
    project.sh("git switch -q side");
    project.commits(&["", ""]);
    project.regress("--bisect").exits(3).prints("No commit of the new version is to blame");

    let lies = "echo s SATISFIABLE; echo v 1 2 0; exit 10";
    project.commit("Lie", lies);
    project.commits(&[lies, lies]);
    bisect(&project)
        .exits(3)
        .prints("The old version has this fault too.")
        .prints("choose an earlier --base");
}
