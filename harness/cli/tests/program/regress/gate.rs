//! The verdict and its forms.

use super::{Project, SLOWER};
use crate::common::{SAT, Sandbox};

#[test]
fn a_change_passes_or_fails_by_the_threshold() {
    let project = Project::new();
    project
        .regress("")
        .exits(0)
        .prints("+0.0% [+0.0%, +0.0%]  ok")
        .prints("No regression.\nResults: ../r");
    project.write("repo/quirks", SLOWER);
    project
        .regress("")
        .exits(3)
        .prints("REGRESSION: 25.0% more work")
        .prints("-> the working tree");
    project.regress("--threshold 30%").exits(0);
    project.write("repo/quirks", "work=$((work / 2))");
    project.regress("").exits(0).prints("gain: 0.500 times the work");
}

#[test]
fn the_output_is_a_result_folder_and_its_markdown_says_how_to_repeat_it() {
    let project = Project::new();
    project.sh("git switch -q -c 'a<b>'");
    project.commit("Slow down", SLOWER);
    let ran = project
        .shell("cd repo && $SATDERBY regress --new 'a<b>' --format markdown -o ../out")
        .exits(3);
    assert!(
        ran.out.starts_with("**Regression.**") && ran.out == project.read("out/verdict.md"),
        "{}",
        ran.out
    );
    let ran = ran
        .prints("-&gt; a&lt;b&gt; (")
        .prints("+25.0% \\[")
        .prints("### Instances that moved most");
    assert!(
        project
            .read("out/verdict.xml")
            .contains("<failure message=\"REGRESSION: 25.0% more work\"")
    );
    assert!(project.read("out/report.html").contains("<html"));
    project.run("compare out -e old -e new --metric work").exits(3);
    project.run("bench --resume -o out").exits(1).complains("the runs of `regress`");

    project.sh("git branch -m other && git branch -f main other");
    let command = ran.out.lines().last().unwrap().replace("satderby", "$SATDERBY");
    project.shell(&format!("cd repo && {command}")).exits(3).prints("25.0% more work");
    project.shell("cd repo && $SATDERBY regress -o ../out").exits(1).complains("never overwritten");
}

#[test]
fn pairs_go_back_to_back_on_one_core_over_seeds_and_shuffles() {
    let project = Project::new();
    let log = "echo $(grep Cpus_allowed_list /proc/self/status | cut -f2) $(cksum < \"$1\") $side >> $BUILDS.log";
    project.commit("Log", &format!("side=old; {log}"));
    project.write("repo/quirks", format!("side=new; {log}"));
    let turns = |flags: &str| {
        project.write("builds.log", "").regress(flags).exits(0);
        let text = project.read("builds.log");
        let mut lines: Vec<Vec<&str>> =
            text.lines().map(|line| line.split(' ').collect()).collect();
        // Each program is also asked for its version.
        lines.retain(|words| words.len() == 4);
        lines.sort_by_key(|words| words[0]);
        let cores = lines.chunk_by(|a, b| a[0] == b[0]);
        let turn = |runs: &[Vec<&str>]| {
            assert!(runs[0][1] == runs[1][1] && runs[0][3] != runs[1][3], "{runs:?}");
            (runs[0][1].to_owned(), runs[0][3].to_owned())
        };
        let (files, firsts): (Vec<_>, Vec<_>) =
            cores.flat_map(|runs| runs.chunks_exact(2).map(turn)).unzip();
        assert_eq!(satderby_core::distinct(firsts).len(), 2);
        satderby_core::distinct(files).len()
    };
    assert!(turns("") >= 20);
    assert_eq!(turns("--no-shuffle"), 12);
}

#[test]
fn a_slower_family_and_a_lost_instance_are_not_averaged_away() {
    let project = Project::new();
    project.write("repo/quirks", "work=$((n < 20 ? work * 8 / 10 : work * 2))");
    project.regress("").exits(3).prints("100.0% more work in the family large");
    project.write("repo/quirks", "[ $n = 13 ] && echo s UNKNOWN && exit 0");
    project
        .regress("")
        .exits(3)
        .prints("runs clearly lost and 0 gained")
        .prints("lost: sets/small/i13.cnf");
}

#[test]
fn at_the_budget_it_is_undecided_and_says_what_would_decide() {
    let project = Project::new();
    // By instance, far more or far less work, which comes to no change.
    project.write("repo/quirks", "work=$((n % 2 ? work * 4 : work / 4))");
    let ran = project.regress("sets/small --threshold 0 --budget 1s --format junit").exits(4);
    ran.prints("<error message=\"UNDECIDED: ").prints("--budget");
}

#[test]
fn nothing_to_compare_is_no_pass() {
    let project = Project::new();
    project.regress("--metric flips").exits(2).complains("nothing counts `flips`");
    project.regress("--metric flips --counter 'flips=f(.)'").exits(4).prints("no flips to compare");
    project.commit("Fail", "echo no licence >&2; exit 1");
    project.regress("").exits(4).prints("nothing to compare").prints("no licence");
    project.write("repo/sets/small/bad.cnf", "p cnf 1 1\nx\n").commit("Spoil", "");
    project.regress("").exits(1).complains("bad.cnf:2");
}

#[test]
fn a_wrong_answer_or_a_new_crash_fails_at_once_and_is_shrunk() {
    let project = Project::new();
    let honest = "$SATDERBY solve -e dpll \"$1\"; exit $?";
    project.instances("repo/easy", 5..9);
    project.commit("Solve", honest);
    for (quirk, verdict, clauses) in
        [("exit 20", "wrong answer", "1 clause"), ("kill -SEGV $$", "crash", "1 clause")]
    {
        project
            .write("repo/quirks", format!("[ $n -gt 6 ] && [ $rest -gt 0 ] && {quirk}; {honest}"));
        let ran =
            project.regress("easy --metric cpu").exits(3).prints(&format!("REGRESSION: {verdict}"));
        ran.prints(&format!("Shrunk from 3 to {clauses}; reproduce with: sh ../r/faults/"));
        assert!(project.rows("r/runs.csv").len() <= 12);
        let reproduced = project.shell("sh r/faults/*/reproduce.sh");
        assert!([1, 3].contains(&reproduced.code), "{reproduced:?}");
    }
    // To mend a wrong answer takes longer, and is no regression.
    project.commit("Lie", &format!("[ $n = 5 ] && exit 20; echo c work 1; {honest}"));
    project.write("repo/quirks", format!("echo c work 1; {honest}"));
    project.regress("easy").exits(0).prints("note: the old version is wrong in");
}

#[test]
fn under_verify_a_bad_proof_fails() {
    let sandbox = Sandbox::new();
    sandbox.run("generate pigeonhole:holes=3/4 -o sets").exits(0);
    sandbox.script("sound", "exec $SATDERBY solve -e cdcl --proof \"$2\" \"$1\"");
    sandbox
        .script("sloppy", "$SATDERBY solve -e cdcl \"$1\"; code=$?; echo 0 > \"$2\"; exit $code");
    let line = "regress sets --base sound --new sloppy --solver 'mine=x {input} {proof}' --no-report --verify";
    sandbox.run(line).exits(3).prints("REGRESSION: bad proof").prints("Shrunk from");
}

#[test]
fn two_programs_solvers_or_engines_need_no_repository() {
    let sandbox = Sandbox::new();
    sandbox
        .write("sets/a.cnf", SAT)
        .script("a", "echo c work 4; exit 10")
        .script("b", "echo c work 5; exit 10");
    let solvers = "--solver a=./a --solver b=./b";
    for versions in ["--base a --new ./b", solvers, &format!("{solvers} --base a --new b")] {
        let line =
            format!("regress sets {versions} --counter 'work=work (.)' --metric work --no-report");
        sandbox.run(&line).exits(3).prints("25.0% more work");
    }
    let engines = |specs| {
        sandbox.run(&format!(
            "regress generate:random:vars=30,count=8 {specs} --metric ticks --no-report"
        ))
    };
    engines("-e dpll:unit=on/off").exits(3).prints("dpll:unit=on -> dpll:unit=off");
    engines("-e cdcl -e cdcl --threshold 0").exits(0).prints("+0.0% [+0.0%, +0.0%]");
    engines("--base dpll:unit=off --new dpll").exits(0).prints("gain:");
    engines("-e dpll").exits(1).complains("git repository");
    engines("-e dpll -e cdcl --bisect").exits(2).complains("git revisions");
    engines("--base a --new b").exits(2).complains("has ticks only if");
}

#[test]
fn instructions_are_counted_or_the_reason_is_given() {
    let project = Project::new();
    project.write("repo/quirks", "for i in $(seq 2000); do :; done");
    let ran = project.regress("--metric instructions");
    match satderby_system::InstructionCounter::check() {
        Ok(()) => ran.exits(3).prints("more instructions"),
        Err(cause) => {
            ran.exits(1).complains("instructions cannot be counted here").complains(cause)
        }
    };
}

#[test]
fn the_file_is_found_from_below_and_its_mistakes_have_their_line() {
    let project = Project::new();
    project.write("repo/quirks", SLOWER);
    project
        .shell("cd repo/sets && $SATDERBY regress --no-report -o ../../r")
        .exits(3)
        .prints("25.0% more");
    project
        .shell("cd repo && $SATDERBY bench satderby.toml")
        .exits(1)
        .complains("only `satderby regress` takes");
    for (line, complaint) in [
        ("threshold = 'some'", "write a percentage"),
        ("repeat = 2", "only `satderby bench`"),
        ("bugdet = 1", "unknown field"),
    ] {
        project.write("repo/satderby.toml", format!("sets = ['sets']\n{line}\n"));
        project.regress("").exits(1).complains("satderby.toml:2").complains(complaint);
    }
}

#[test]
fn the_change_is_that_of_the_pairs_that_the_table_marks() {
    let project = Project::new();
    project.write("repo/quirks", "work=$((n < 20 ? work * 8 / 10 : work * 2))");
    let ran = project.regress("").exits(3).prints(" extra) in ");
    let mut logs = Vec::new();
    for row in project.rows("r/runs.csv").iter().filter(|row| row["chosen_for"] == "round") {
        let work: f64 = row["counter_values"].trim_start_matches("work=").parse().unwrap();
        logs.push(if row["engine"] == "new" { work.ln() } else { -work.ln() });
    }
    let change = (2.0 * logs.iter().sum::<f64>() / logs.len() as f64).exp_m1();
    ran.prints(&format!("  {:+.1}% [", 100.0 * change));
}
