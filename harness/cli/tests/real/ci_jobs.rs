//! The CI jobs of the guide on regression tests, in a clone such as each service makes.

use crate::common::{Ran, Sandbox, repository};
use crate::pages::Page;

/// Installing takes minutes and the network, so these only note that they were asked to.
const INSTALLERS: &str =
    "cargo() { echo \"cargo $*\"; }; rustup() { :; }; PATH=$(dirname \"$SATDERBY\"):$PATH";

/// The guide's repository in `origin`: its branch `work` has a slow commit, and `main` none.
fn follow_the_guide() -> Sandbox {
    let (sandbox, page) =
        (Sandbox::new(), Page::read(repository("docs/guides/regression.md").into()));
    for block in page.blocks() {
        block.write_file(&sandbox);
    }
    let prepare = r#"mkdir origin && cd origin && mv ../satderby.toml . && git init -q -b main &&
        $SATDERBY generate random:vars=130 --count 30 -o suite &&
        echo 'exec cadical "$@"' > solver.sh && git add . && git commit -qm Start &&
        git switch -qc harmless && git commit -q --allow-empty -m Nothing &&
        git switch -qc work && echo 'exec cadical --bump=0 "$@"' > solver.sh && git commit -qam 'Stop bumping'"#;
    sandbox.shell(prepare).exits(0);
    sandbox
}

/// Runs each of `commands` on a pull request from `branch`, even after a failure.
fn job(sandbox: &Sandbox, branch: &str, variables: &str, commands: &[&str]) -> Vec<Ran> {
    let clone = format!(
        "rm -rf job; git clone -q origin job && cd job && git switch -q --detach origin/{branch}"
    );
    sandbox.shell(&clone).exits(0);
    let step = |command| {
        sandbox.shell(&format!("cd job; {INSTALLERS}; SATDERBY_GIT=there; {variables}; {command}"))
    };
    commands.iter().map(step).collect()
}

#[test]
#[ignore = "needs cadical"]
fn the_github_workflow_passes_a_harmless_change_and_blames_a_slow_one() {
    let sandbox = follow_the_guide();
    let workflow = sandbox.read(".github/workflows/regress.yml");
    let commands: Vec<&str> =
        workflow.lines().filter_map(|line| Some(line.split_once(" run: ")?.1)).collect();
    for (branch, code, summary) in
        [("harmless", 0, "**No regression.**"), ("work", 3, " Stop bumping\n")]
    {
        let steps =
            job(&sandbox, branch, "GITHUB_BASE_REF=main GITHUB_STEP_SUMMARY=summary", &commands);
        assert_eq!(
            Vec::from_iter(steps.iter().map(|step| step.code)),
            [0, 0, code, 0],
            "{steps:#?}"
        );
        assert!(steps[1].out.ends_with("install --locked --git there satderby\n"));
        assert!(sandbox.read("job/summary").contains(summary));
    }
}

#[test]
#[ignore = "needs cadical"]
fn the_gitlab_job_leaves_the_report_that_it_names() {
    let sandbox = follow_the_guide();
    let text = sandbox.read(".gitlab-ci.yml");
    let script = text.lines().skip_while(|line| line.trim() != "script:").skip(1);
    let commands: Vec<&str> = script.map_while(|line| line.trim().strip_prefix("- ")).collect();
    let report = text.lines().find_map(|line| line.trim().strip_prefix("junit: ")).unwrap();
    for (branch, code, failures) in
        [("harmless", 0, "failures=\"0\""), ("work", 3, "failures=\"1\"")]
    {
        let steps = job(
            &sandbox,
            branch,
            "CI_MERGE_REQUEST_DIFF_BASE_SHA=$(git rev-parse origin/main)",
            &commands,
        );
        assert_eq!(Vec::from_iter(steps.iter().map(|step| step.code)), [0, code], "{steps:#?}");
        assert!(sandbox.read(&format!("job/{report}")).contains(failures));
    }
}
