use std::process::Stdio;

use serde_json::Value;

use crate::common::{SAT, Sandbox, UNSAT, eventually, repository};

/// With these the instances below, which outlast the simplification, get some dozen cubes.
const SMALL_CUBES: &str = "--cube-timeout 20ms";
const HARD: &str = "waerden:numbers=97,blue=10";
const WITH_MODEL: &str = "waerden:numbers=113,blue=11";

fn with_instance(recipe: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("generate {recipe} -o in.cnf")).exits(0);
    sandbox
}

fn status(sandbox: &Sandbox) -> Value {
    serde_json::from_str(&sandbox.run("conquer --status --out out --json").out).unwrap()
}

fn cubes(sandbox: &Sandbox) -> u64 {
    status(sandbox)["cubes"].as_u64().unwrap()
}

#[test]
fn the_cubes_are_checked_and_their_proofs_are_joined() {
    // Simplification leaves the first as it is, and removes variables from the second.
    for (recipe, engine) in [(HARD, "cubes"), ("pigeonhole:holes=10,encoding=sequential", "cdcl")] {
        let sandbox = with_instance(recipe);
        let line =
            format!("conquer in.cnf -o out -e {engine} --verify --proof p.drat.gz {SMALL_CUBES}");
        sandbox.run(&line).exits(20).prints("their proofs are checked").prints("s UNSATISFIABLE");
        assert!(cubes(&sandbox) > 4);
        sandbox.run("check in.cnf --proof p.drat.gz --exact-deletions").exits(0);
        assert_eq!(status(&sandbox)["verdict"], "certified");
    }
}

#[test]
fn without_a_proof_none_is_kept_and_the_answer_says_if_it_is_unchecked() {
    for (flag, word) in [("--verify", "are checked"), ("", "are unchecked")] {
        let sandbox = with_instance("waerden:numbers=77,blue=9");
        sandbox.run(&format!("conquer in.cnf -o out {flag}")).exits(20).prints(word);
        let files = ["conquest.json", "input.cnf", "manifest.json", "runs.csv", "simplified.cnf"];
        assert_eq!(sandbox.list("out"), files);
    }
}

#[test]
fn a_model_ends_the_work_and_is_one_of_the_input() {
    let sandbox = with_instance(WITH_MODEL);
    // Simplification removes the output of this gate.
    let text = sandbox.read("in.cnf");
    let clauses = text.lines().filter(|line| !line.starts_with(['c', 'p']));
    let clauses: Vec<&str> = clauses.chain(["-114 1 0", "-114 2 0", "114 -1 -2 0"]).collect();
    sandbox.write("in.cnf", format!("p cnf 114 {}\n{}\n", clauses.len(), clauses.join("\n")));
    let ran = sandbox.run(&format!("conquer in.cnf -o out --proof p.drat {SMALL_CUBES}")).exits(10);
    sandbox.write("model", &ran.out).run("check in.cnf --model model").exits(0);
    assert!(!sandbox.path("p.drat").exists() && sandbox.read("out/runs.csv").contains(",sat,"));
    assert_eq!(sandbox.run("conquer --resume -o out").exits(10).model(), ran.model());
    // As a lost node may leave it.
    sandbox.write("out/model", "s SATISFIABLE\nv 1");
    sandbox.run("conquer --status -o out").exits(0);
    sandbox.run("conquer --resume -o out").exits(10);
}

#[test]
fn what_simplification_decides_needs_no_split() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.cnf", SAT)
        .write("u.cnf", UNSAT)
        .write("x.cnf", "p cnf 5 2\nx1 2 3 4 5 0\n1 0\n");
    sandbox.run("conquer s.cnf --verify").exits(10);
    assert_eq!(sandbox.run("conquer x.cnf").exits(10).model().len(), 5);
    sandbox.run("conquer u.cnf --verify --proof u.drat").exits(20);
    sandbox.run("check u.cnf --proof u.drat").exits(0);
}

#[test]
fn after_a_kill_or_the_loss_of_files_only_what_is_missing_is_done_again() {
    let sandbox = with_instance(HARD);
    let line = format!("conquer in.cnf -o out --resume --proof p.drat -j 1 {SMALL_CUBES}");
    let mut child = sandbox.command(&line).stdout(Stdio::null()).spawn().unwrap();
    eventually("cubes are refuted", || sandbox.list("out/proofs").len() > 5);
    child.kill().and_then(|()| child.wait()).unwrap();
    let before = sandbox.read("out/runs.csv");
    sandbox.run(&line).exits(20);
    assert!(sandbox.read("out/runs.csv").starts_with(&before[..before.rfind('\n').unwrap()]));

    sandbox.shell("for file in out/proofs/0*/* $(ls out/proofs/*/* | tail -1); do : > $file; done 2>/dev/null; true");
    sandbox.run("conquer --status -o out").exits(0).prints("s UNKNOWN");
    sandbox
        .shell("rm p.drat in.cnf && mv out moved && cd moved && $SATDERBY conquer --resume -o .")
        .exits(20);
    sandbox.run("check moved/input.cnf --proof p.drat").exits(0);
}

#[test]
fn a_full_disk_loses_no_cube() {
    let sandbox = with_instance(HARD);
    sandbox.run(&format!("conquer in.cnf -o out --cubes-only=2 {SMALL_CUBES}")).exits(0);
    let ran = sandbox.shell("ulimit -f 8; $SATDERBY conquer --resume -o out");
    ran.exits(1).complains("cannot write").complains("--resume");
    assert!(cubes(&sandbox) > 0);
    sandbox.run("conquer --resume -o out").exits(20);
}

#[test]
fn a_stop_tells_the_time_left() {
    let sandbox = with_instance("waerden:numbers=186,blue=14");
    let line = format!("conquer in.cnf -o out --resume --timeout 1 {SMALL_CUBES}");
    eventually("there is an estimate", || {
        sandbox
            .run(&line)
            .exits(0)
            .prints("go on with")
            .prints("s UNKNOWN")
            .out
            .contains("95% interval")
    });
    let status = status(&sandbox);
    let [low, high] = ["low", "high"].map(|end| status["work_left_s"][end].as_f64().unwrap());
    assert!(0.0 < low && low <= high, "{status}");
}

#[test]
fn our_cubes_cover_all_and_a_users_cubes_need_not() {
    let sandbox = with_instance("waerden:numbers=77,blue=9");
    sandbox.run("conquer in.cnf -o first --cubes-only=12").exits(0).prints("with 12 cubes");
    let text = sandbox.read("first/cubes.icnf");
    let given: Vec<&str> = text.lines().filter_map(|line| line.strip_prefix("a ")).collect();
    let share = |cube: &&str| 0.5f64.powi(cube.split(' ').count() as i32 - 1);
    assert_eq!(given.iter().map(share).sum::<f64>(), 1.0);
    sandbox.run("conquer first/cubes.icnf -o out --proof p.drat --cube-timeout 1h").exits(20);
    sandbox.run("check in.cnf --proof p.drat").exits(0);
    let solved = sandbox.cells("out/runs.csv", "instance");
    let start = |cube: &str| format!("cube {}", cube.trim_end_matches(" 0"));
    assert!(given.iter().all(|cube| solved.iter().any(|it| it.starts_with(&start(cube)))));

    sandbox.write("part.icnf", "p inccnf\n1 2 0\n-1 0\na 1 0\n");
    sandbox.run("solve part.icnf").exits(20);
    assert_eq!(sandbox.run("conquer part.icnf").exits(10).model(), [-1, 2]);
}

#[test]
fn an_outside_solver_takes_the_cubes_and_is_not_believed_under_verify() {
    let sandbox = with_instance("waerden:numbers=77,blue=9");
    sandbox.script("honest", "exec \"$SATDERBY\" solve \"$1\" -e cdcl --proof \"$2\"");
    sandbox.script("liar", "[ \"$1\" = --version ] && exit; echo 0 > \"$2\"; exit 20");
    sandbox.script("broken", "exit 1");
    let conquer = |solver: &str, rest: &str| {
        sandbox.run(&format!(
            "conquer in.cnf -o out --solver 'it=./{solver} {{input}} {{proof}}' {rest}"
        ))
    };
    conquer("liar", "--verify --proof p.drat").exits(3).complains("which is wrong");
    conquer("broken", "--resume").exits(1).complains("it on cube");
    conquer("honest", "--resume").exits(20).prints("are checked");
    sandbox.run("check in.cnf --proof p.drat").exits(0);
}

#[test]
fn it_refuses_what_would_lose_work_or_could_not_end() {
    let sandbox = with_instance("waerden:numbers=77,blue=9");
    sandbox.write("other.cnf", SAT).write("a.prop", "p & q").write("mine/notes", "");
    for (line, code, complaint) in [
        ("in.cnf -e local-search", 2, "cannot decide every cube"),
        ("in.cnf -e cdcl:mode=stable/focused", 2, "one engine"),
        ("in.cnf --solver 'it=true {input}' --verify", 2, "writes no proof"),
        ("in.cnf --proof other.cnf", 2, "would be overwritten"),
        ("in.cnf --proof p.lrat", 2, "DRAT"),
        ("in.cnf -o out --proof out/model", 2, "a file of the folder"),
        ("a.prop", 2, "is for CNF"),
        ("in.cnf -o mine", 1, "not empty"),
        ("--resume -o none", 1, "holds no instance"),
    ] {
        sandbox.run(&format!("conquer {line}")).exits(code).complains(complaint);
    }
    assert_eq!(sandbox.list("."), ["a.prop", "in.cnf", "mine", "other.cnf"]);
    sandbox.run("conquer in.cnf -o out").exits(20);
    sandbox.run("bench other.cnf -e cdcl --no-report -o runs").exits(0);
    for (line, code, complaint) in [
        ("conquer in.cnf -o out", 1, "go on with --resume"),
        ("conquer other.cnf -o out --resume", 1, "another instance"),
        ("conquer -o out --resume --verify", 2, "without --verify"),
        ("conquer other.cnf -o runs --resume", 1, "another command"),
        ("report out", 1, "conquer --status"),
        ("bench --resume -o out", 1, "satderby conquer --resume"),
    ] {
        sandbox.run(line).exits(code).complains(complaint);
    }
    sandbox
        .write("out/simplified.cnf", UNSAT)
        .run("conquer --status -o out")
        .exits(1)
        .complains("has changed");
}

#[test]
fn tasks_share_the_parcels_and_their_rows_are_gathered() {
    let sandbox = with_instance(HARD);
    sandbox
        .run(&format!("conquer in.cnf -o out --cubes-only=1 --proof p.drat {SMALL_CUBES}"))
        .exits(0);
    sandbox.write("out/parcels/x1", "cube\n");
    let task = "$SATDERBY conquer --one-of 2 -o out -j 1";
    sandbox.shell(&format!("{task} & {task} && wait $!")).exits(0);
    assert_eq!((sandbox.list("out/shards").len(), sandbox.rows("out/runs.csv").len()), (2, 0));
    let refuted = cubes(&sandbox);
    sandbox.run("conquer --status -o out").exits(20);
    sandbox.run("conquer --resume -o out").exits(20);
    assert_eq!((cubes(&sandbox), sandbox.list("out/shards").len()), (refuted, 0));
    sandbox.run("check in.cnf --proof p.drat").exits(0);
}

#[test]
fn a_stored_conquest_goes_on() {
    let sandbox = Sandbox::new();
    let fixture = repository("harness/cli/tests/fixtures/conquest-1");
    sandbox.shell(&format!("cp -r '{fixture}' out")).exits(0);
    let stored = cubes(&sandbox);
    assert!(stored > 0);
    sandbox.run("conquer --resume -o out --proof p.drat").exits(20);
    assert!(cubes(&sandbox) > stored);
    sandbox.run("check out/input.cnf --proof p.drat").exits(0);
}

#[test]
fn a_task_ends_when_another_has_found_a_model() {
    let sandbox = with_instance(WITH_MODEL);
    sandbox.script(
        "slow",
        "[ \"$1\" = --version ] && exit; touch \"$(dirname \"$0\")/started\"; sleep 300",
    );
    sandbox.run("conquer in.cnf -o out --cubes-only=1 --cube-timeout 1h").exits(0);
    sandbox.write("out/parcels/x1", "cube\n");
    let mut waiting = sandbox
        .command("conquer --one-of 2 -o out -j 1 --solver 'it=./slow {input}'")
        .spawn()
        .unwrap();
    eventually("its run starts", || sandbox.path("started").exists());
    sandbox.write("out/parcels/x2", "cube\n").run("conquer --one-of 2 -o out -j 1").exits(0);
    eventually("it ends", || waiting.try_wait().unwrap().is_some());
    sandbox.run("conquer --status -o out").exits(10);
}
