//! `regress` on a repository whose solver says how much work it has done, so that no test is timed.

mod bisect;
mod builds;
mod gate;
mod history;

use crate::common::{Ran, Sandbox};

/// It refutes anything. Before it answers, it runs `quirks` with the instance's variables in `n`.
const SOLVER: &str = "#!/bin/sh
read p cnf n rest < \"$1\"
work=$((100 * n))
. ./quirks
echo \"c work $work\"
exit 20
";

const SETTINGS: &str = r#"sets = ["sets"]
base = "main"
build = "echo >> $BUILDS; sh -n quirks && mkdir build && cp solver.sh build/mine"
metric = "work"
threshold = "10%"

[solvers]
mine = "build/mine {input}"

[counters]
work = 'c work (\d+)'
"#;

const SLOWER: &str = "work=$((work * 5 / 4))";
const BROKEN: &str = "if";

/// Instances of 10 to 19 variables in the family `small`, and of 20 and 21 in `large`. The repository
/// is `repo`, and each build adds a line to `builds`.
struct Project(Sandbox);

impl std::ops::Deref for Project {
    type Target = Sandbox;

    fn deref(&self) -> &Sandbox {
        &self.0
    }
}

impl Project {
    fn new() -> Self {
        let sandbox = Sandbox::new();
        let builds = sandbox.path("builds");
        let project = Self(sandbox.variable("BUILDS", builds.to_str().unwrap()));
        for size in 10..22 {
            let family = if size < 20 { "small" } else { "large" };
            let clauses = format!("p cnf {size} 5\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n{size} 3 0\n");
            project.write(&format!("repo/sets/{family}/i{size}.cnf"), clauses);
        }
        project.write("repo/solver.sh", SOLVER).write("repo/satderby.toml", SETTINGS);
        project.write("builds", "").sh("git init -q -b main");
        project.commit("Start", "");
        project
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        self.0.write(name, content);
        self
    }

    /// Runs a line in the repository, which must succeed.
    #[track_caller]
    fn sh(&self, line: &str) -> String {
        self.shell(&format!("cd repo && {line}")).exits(0).out.trim().to_owned()
    }

    /// Returns the hash.
    fn commit(&self, subject: &str, quirks: &str) -> String {
        self.write("repo/quirks", quirks).write("subject", subject);
        self.sh("git add -A && git commit -q --allow-empty -F ../subject && git rev-parse HEAD")
    }

    /// A commit for each of `quirks`, after the tag `start`.
    fn commits(&self, quirks: &[&str]) -> Vec<String> {
        self.sh("git tag -f start");
        (1..)
            .zip(quirks)
            .map(|(number, quirks)| self.commit(&format!("Step {number}"), quirks))
            .collect()
    }

    /// Into the folder `r`, which it removes first, and without a report.
    fn regress(&self, flags: &str) -> Ran {
        self.shell(&format!("rm -rf r; cd repo && $SATDERBY regress --no-report -o ../r {flags}"))
    }

    fn builds(&self) -> usize {
        self.read("builds").len()
    }
}
