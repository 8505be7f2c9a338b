//! Shell scripts stand in for other people's solvers, honest and not.

use crate::common::{SAT, Sandbox, UNSAT, is_alive};

#[test]
fn each_way_of_answering_or_failing_gets_its_status() {
    let sandbox = Sandbox::new();
    sandbox.write("sat.cnf", format!("{SAT}%\n0\n"));
    for (index, (body, code, row)) in [
        (
            "! grep -q % \"$1\" && echo 's SATISFIABLE' && echo 'v 1 2 3 0' && exit 10",
            0,
            "sat certified ",
        ),
        ("echo 's SATISFIABLE'; echo 'v 1 3 0'", 0, "sat certified "),
        ("printf 'SAT\\n1 2 -3 0\\n' >\"$2\"; echo '12 restarts'; exit 10", 0, "sat certified "),
        ("echo 's SATISFIABLE'; printf 'v 1 2 -3'", 0, "sat certified "),
        ("echo 's SATISFIABLE'; echo 'v 1 2'", 0, "sat certified "),
        ("echo 's SATISFIABLE'; echo 'v -1 2 3'", 3, "sat wrong "),
        (": >\"$2\"; echo 's SATISFIABLE'; echo 'v 1 3 0'; exit 30", 0, "sat certified "),
        ("exit 10", 0, "sat unchecked it printed no model"),
        ("echo 's UNKNOWN'", 0, "unknown unchecked it gave no answer"),
        (
            "echo 's SATISFIABLE'; echo 'v -1 2 3 0'; exit 10",
            3,
            "sat wrong the model does not satisfy clause 1",
        ),
        (
            "echo 's SATISFIABLE'; printf 'v 1 2'; exit 10",
            1,
            "crash unchecked its model is cut off",
        ),
        (
            "echo 's UNSATISFIABLE'; exit 10",
            1,
            "crash unchecked it printed unsat but exited with 10",
        ),
        (
            "echo 'bad luck' >&2; exit 1",
            1,
            "crash unchecked it ended with exit status: 1: bad luck",
        ),
        ("yes 'c thinking'", 1, "crash unchecked endless output"),
    ]
    .into_iter()
    .enumerate()
    {
        sandbox.script("solver", body);
        sandbox.run(&format!("bench sat.cnf --solver 'it=./solver {{input}} {{result}}' --timeout 60 --no-report -o {index}")).exits(code);
        let found = sandbox.cells(&format!("{index}/runs.csv"), "status verdict detail");
        assert!(found[0].starts_with(row), "{body}: {found:?}");
    }
}

#[test]
fn arguments_reach_the_solver_unexpanded() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).script("solver", "[ \"$1\" = --version ] && echo 1.2.3 && exit; printf '%s|' \"$1\" \"$2\" >seen; echo '2 0' >\"$4\"; exit 20");
    sandbox.run("bench u.cnf --solver \"it=./solver '\\$HOME; x' -s{seed} {input} {proof}\" --seed 5 --verify --no-report -o out").exits(0);
    assert_eq!(
        (sandbox.read("seen"), sandbox.cells("out/runs.csv", "verdict")),
        ("$HOME; x|-s5|".to_owned(), vec!["certified".to_owned()])
    );
    assert!(sandbox.read("out/manifest.json").contains("\"it\": \"1.2.3\""));
    sandbox.run("solve u.cnf --solver 'it=./absent'").exits(2).complains("no program `./absent`");
}

#[test]
#[cfg_attr(
    not(target_os = "linux"),
    ignore = "only Linux can follow a process that leaves its group"
)]
fn nothing_survives_a_timeout_and_memory_covers_the_tree() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT);
    sandbox.script("solver", "[ \"$1\" = --version ] && exit; trap '' TERM; (setsid sleep 300 & echo $! >>pids); sleep 300 & echo $! >>pids; wait");
    sandbox.run("bench u.cnf --solver it=./solver --timeout 1 --no-report -o out").exits(0);
    sandbox.run("solve u.cnf --solver it=./solver --timeout 1").exits(0).prints("timeout");
    assert_eq!(sandbox.cells("out/runs.csv", "status"), ["timeout"]);
    assert_eq!(sandbox.read("pids").lines().map(is_alive).collect::<Vec<_>>(), [false; 4]);

    sandbox.script("solver", "[ \"$1\" = --version ] && exit; for i in 1 2 3; do (head -c 40000000 /dev/zero; sleep 300) | tail -n 1 & done; wait");
    sandbox
        .run("bench u.cnf --solver it=./solver --timeout 100 --memory 90M --no-report -o hog")
        .exits(0);
    assert_eq!(sandbox.cells("hog/runs.csv", "status"), ["memout"]);
}

#[test]
fn fuzzing_finds_and_shrinks_a_lying_solver() {
    let sandbox = Sandbox::new();
    sandbox.script(
        "liar",
        "[ \"$(wc -l <\"$1\")\" -gt 6 ] && exit 20; exec \"$SATDERBY\" solve \"$1\"",
    );
    sandbox
        .run("fuzz --solver liar=./liar --seed 1 --cases 100 --timeout 60 -o out")
        .exits(3)
        .prints("liar: wrong answer")
        .prints("to 6 clauses");
    sandbox
        .shell("sh out/liar-wrong-answer-1/reproduce.sh")
        .exits(3)
        .complains("liar says unsat, which is wrong");
}

#[test]
fn a_command_may_read_standard_input_and_other_shell_signs_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).script("solver", "[ $# = 0 ] && grep -q 'p cnf 2 4' && exit 20");
    sandbox.run("solve u.cnf --solver 'it=./solver < {input}'").exits(20);
    sandbox
        .run("solve u.cnf --solver 'it=cat {input} | ./solver'")
        .exits(2)
        .complains("`|` needs a shell");
    sandbox.run(r#"solve u.cnf --solver "it=sh -c 'cat \"\$0\" | ./solver' {input}""#).exits(20);
}

#[test]
fn a_script_runs_without_its_run_bit_or_first_line_and_with_crlf() {
    let sandbox = Sandbox::new();
    let script =
        "#!/usr/bin/env sh\nif [ \"$0\" = ./solver ] && [ -f \"$1\" ]; then\n  exit 20\nfi\n";
    sandbox.write("u.cnf", UNSAT);
    for text in [
        script.to_owned(),
        format!("\u{feff}{}", script.replace('\n', "\r\n")),
        script.replace("#!", "# "),
    ] {
        for mode in ["-x", "+x"] {
            sandbox.write("solver", &text).shell(&format!("chmod {mode} solver")).exits(0);
            sandbox.run("solve u.cnf --solver it=./solver").exits(20);
        }
    }
    sandbox
        .write("binary", "\x7fELF\0")
        .run("solve u.cnf --solver it=./binary")
        .exits(2)
        .complains("chmod +x");
}

#[test]
fn seeds_reach_the_well_known_solvers() {
    let sandbox = Sandbox::new().variable("PATH", &format!(".:{}", std::env::var("PATH").unwrap()));
    sandbox.write("u.cnf", UNSAT).write("u.smt2", "(set-logic QF_UF) (check-sat)");
    for (solver, file, word) in [
        ("minisat", "u.cnf", "-rnd-init -rnd-seed=7"),
        ("glucose", "u.cnf", "-rnd-init -rnd-seed=7"),
        ("z3", "u.smt2", "smt.random_seed=7"),
        ("cvc5", "u.smt2", "--seed=7"),
    ] {
        sandbox
            .script(solver, "echo \"$*\" >seen")
            .run(&format!("solve {file} -e {solver} --seed 7"))
            .exits(0);
        assert!(sandbox.read("seen").contains(word), "{solver}");
    }
}

#[test]
fn a_solver_that_is_defined_but_not_run_draws_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).script("solver", "exit 20");
    for command in ["solve u.cnf", "bench u.cnf --dry-run", "fuzz --cases 1"] {
        sandbox
            .run(&format!("{command} --solver mine=./solver -e cdcl"))
            .complains("`mine` is defined but not run");
    }
}

#[test]
fn an_outside_proof_is_written_as_the_drat_that_was_asked_for() {
    let sandbox = Sandbox::new();
    sandbox
        .write("u.cnf", UNSAT)
        .script("solver", "printf 'o 1 1 2 0\\na 5 2 0 l 1 2 0\\na 6 0\\n' >\"$2\"; exit 20");
    sandbox.run("solve u.cnf --solver 'it=./solver {input} {proof}' --verify --proof p").exits(20);
    assert_eq!(sandbox.read("p"), "2 0\n0\n");
}
