//! Building apart from the checkout, and the cache.

use std::os::unix::process::ExitStatusExt;

use super::{BROKEN, Project, SLOWER};
use crate::common::{eventually, is_alive};

/// Every file of the repository, with its time and content.
fn snapshot(project: &Project) -> String {
    project.sh("find . -printf '%p %T@ %m\\n' | sort; find . -type f -exec cksum {} + | sort")
}

#[test]
fn the_working_tree_is_taken_as_it_stands_and_is_not_touched() {
    let project = Project::new();
    project.write("repo/gone", "").write("repo/.gitignore", "ignored\n").commit("More", "");
    project.write("repo/quirks", "exit 1").sh("git add quirks; rm gone; touch solver.sh ignored");
    project.write("repo/quirks", ". './new one'").write("repo/new one", SLOWER);
    // What an earlier build has left, and does not belong in this one.
    project.write("repo/build/mine", "#!/bin/sh\nexit 1");
    let before = snapshot(&project);
    let check = "if [ -e 'new one' ]; then ! [ -e gone -o -e ignored ]; fi";
    let build = format!("--build \"{check} && mkdir build && cp solver.sh build/mine\"");
    project.regress(&build).exits(3).prints("25.0% more work");
    assert_eq!(snapshot(&project), before);
}

#[test]
fn a_build_is_kept_by_its_commit_or_its_edits_and_by_its_command() {
    let project = Project::new();
    let after = |flags: &str, code| {
        project.regress(flags).exits(code);
        project.builds()
    };
    assert_eq!([after("", 0), after("--new HEAD", 0)], [1, 1]);
    project.write("repo/quirks", SLOWER);
    assert_eq!([after("", 3), after("", 3)], [2, 2]);
    project.shell("cd repo && $SATDERBY regress --no-report").exits(3);
    assert_eq!(project.sh("git status --porcelain"), "M quirks");
    // Results in the checkout are no edit.
    project.shell("cd repo && $SATDERBY regress --no-report -o mine").exits(3);
    assert_eq!(after("", 3), 2);
    assert_eq!(after("--build 'echo >> $BUILDS; mkdir build; cp solver.sh build/mine'", 3), 4);
    for number in 0..4 {
        project.write("repo/quirks", format!("# {number}")).regress("").exits(0);
    }
    assert_eq!(
        project.list("cache/builds").iter().filter(|name| name.starts_with("edited")).count(),
        4
    );
}

#[test]
fn what_cannot_be_built_or_found_is_an_error_that_says_why() {
    let project = Project::new();
    project.write("repo/quirks", BROKEN);
    project
        .regress("")
        .exits(1)
        .complains("the build of the working tree failed")
        .complains("quirks: ");
    for (flags, code, complaint) in [
        ("--build true", 1, "has no program `build/mine`; check that --build makes it"),
        ("--base mian", 1, "no commit `mian`"),
        ("--base=--all", 1, "no commit `--all`"),
        ("--solver mine=true", 1, "the same program in every version"),
        ("--solver a=./a --solver b=./b --base main", 2, "there are 2 engines"),
        ("--history main", 1, "write FROM..TO"),
    ] {
        project.regress(flags).exits(code).complains(complaint);
    }
    assert!(!project.path("r").exists());
}

#[test]
fn a_signal_ends_the_build_and_leaves_the_checkout_and_no_half_build() {
    let project = Project::new();
    let before = snapshot(&project);
    let build = "mkdir build; cp solver.sh build/mine; [ -s $BUILDS ] || { sleep 100 & echo $! > $BUILDS; wait; }";
    let mut command = project.command(&format!("regress --no-report -o ../r --build '{build}'"));
    let mut child = command.current_dir(project.path("repo")).spawn().unwrap();
    eventually("the build runs", || project.read("builds").ends_with('\n'));
    project.shell(&format!("kill -TERM {}", child.id())).exits(0);
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
    eventually("the build has ended", || !is_alive(&project.read("builds")));
    assert_eq!(snapshot(&project), before);
    project.regress(&format!("--build '{build}'")).exits(0).complains("Building main");
}

#[test]
fn a_build_has_the_submodules_and_the_version_of_its_commit_also_from_a_hook() {
    let project = Project::new();
    project
        .write("lib/quirks", "")
        .shell("cd lib && git init -q && git add . && git commit -qm Start")
        .exits(0);
    project.sh("git -c protocol.file.allow=always submodule -q add ../lib lib");
    project.commit("Take the library", ". lib/quirks");
    project.sh("git tag -a -m v1 v1");
    project.write("repo/lib/quirks", SLOWER);
    let (before, build) = (
        snapshot(&project),
        "git describe --dirty >> $BUILDS; git tag mine; mkdir build; cp solver.sh build/mine",
    );
    let hook = "cd repo && GIT_DIR=$PWD/.git GIT_INDEX_FILE=$PWD/.git/index";
    project
        .shell(&format!("{hook} $SATDERBY regress --no-report -o ../r --build '{build}'"))
        .exits(3);
    assert_eq!((project.read("builds"), snapshot(&project)), ("v1\nv1-dirty\n".to_owned(), before));
}

#[test]
fn one_of_our_engines_is_run_by_the_satderby_of_each_build() {
    let project = Project::new();
    let build = "--build 'mkdir -p target/release; cp ours target/release/satderby'";
    project.write("repo/ours", "#!/bin/sh\nexec $SATDERBY \"$@\"\n").commit("Ours", "");
    let flags = format!(
        "generate:random:vars=30,count=8 -e dpll {build} --metric ticks --ticks 10M --verify"
    );
    project.regress(&format!("{flags} --threshold 0")).exits(0).prints("+0.0% [+0.0%, +0.0%]");
    assert!(project.cells("r/runs.csv", "verdict").iter().all(|verdict| verdict == "certified"));
    project
        .write("repo/ours", "#!/bin/sh\nshift 3\nexec $SATDERBY solve -e dpll:unit=off \"$@\"\n");
    project.regress(&flags).exits(3).prints("% slower");
}
