//! What an outside solver is given, and what is made of how it ends.

use crate::common::{SAT, Sandbox, UNSAT};

const NO_PROBE: &str = "[ \"$1\" = --version ] && exit";

fn with_solver(body: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).write("s.cnf", SAT).script("s", &format!("{NO_PROBE}\n{body}"));
    sandbox
}

#[test]
fn each_run_has_a_folder_of_its_own_and_is_told_its_limits() {
    let sandbox =
        with_solver("[ \"$TMPDIR\" = \"$1\" ] && mkdir \"$1/x\" && echo \"$2\" >>seen && exit 20");
    let solver = "--solver 'it=./s {scratch} {timeout}s,{memory}M,${memory},{oops}'";
    sandbox
        .run(&format!(
            "bench u.cnf {solver} --repeat 2 --timeout 59.5 --memory 1G -j 1 --no-report -o r"
        ))
        .exits(0)
        .complains("it: {oops} is passed on as it stands");
    assert_eq!(sandbox.read("seen"), "60s,1024M,${memory},{oops}\n".repeat(2));
}

#[test]
fn an_option_chooses_the_program_and_each_has_its_hash() {
    let sandbox = with_solver("exit 20");
    sandbox.script("v1", "exit 20").script("v2", "echo 's UNKNOWN'");
    let bench = "bench u.cnf --solver 'it=./v{n}' --no-report -o r";
    sandbox.run(&format!("{bench} -e it:n=1..3")).exits(2).complains("no program `./v3`");
    sandbox.run(bench).exits(2).complains("no program `./v{n}`");
    sandbox.run(&format!("{bench} -e it:n=1..2")).exits(0);
    assert_eq!(sandbox.cells("r/runs.csv", "engine status"), ["it:n=1 unsat", "it:n=2 unknown"]);
    sandbox
        .script("v2", "exit 20")
        .run("bench --resume -o r")
        .exits(1)
        .complains("`it:n=2` has changed");
}

#[test]
fn at_a_limit_a_solver_can_print_its_counts() {
    for signal in ["TERM", "INT"] {
        let sandbox = with_solver(&format!("trap 'echo c flips 77; exit 20' {signal}; sleep 300"));
        let flags = r"--counter 'flips=flips (\d+)' --timeout 1 --no-report -o r";
        sandbox.shell(&format!("$SATDERBY bench u.cnf --solver it=./s {flags}")).exits(0);
        assert_eq!(sandbox.cells("r/runs.csv", "status counter_values"), ["timeout flips=77"]);
    }
}

#[test]
fn colours_and_stamps_hide_no_answer_and_a_lack_of_memory_is_a_memout() {
    for (body, row) in [
        (r"printf '[0.1s] s \033[32mSATISFIABLE\033[0m\n[0.1s] v 1 2 3 0\n'", "sat certified"),
        ("echo 'what(): std::bad_alloc' >&2; kill -ABRT $$", "memout unchecked"),
        ("echo 'c out of memory'; echo 's UNKNOWN'", "memout unchecked"),
        ("echo 'c out of memory, so no lookahead'; exit 10", "sat unchecked"),
    ] {
        let sandbox = with_solver(&format!("ulimit -c 0; {body}"));
        sandbox.run("bench s.cnf --solver it=./s --no-report -o r").exits(0);
        assert_eq!(sandbox.cells("r/runs.csv", "status verdict"), [row], "{body}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn peak_memory_is_the_solvers_own_however_short_its_run_and_large_the_instance() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "large.cnf",
        format!("p cnf 9 1000000\n{}", "1 2 3 4 5 6 7 8 9 0\n".repeat(1_000_000)),
    );
    sandbox.run("bench large.cnf --solver it=true --no-report -o r").exits(0);
    let peak: u64 = sandbox.cells("r/runs.csv", "peak_memory_kib")[0].parse().unwrap();
    assert!((400..10_000).contains(&peak), "{peak}");
}

#[test]
fn a_program_that_cannot_start_is_a_crash_with_the_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT).write("s", "#!/no/such/shell\n").shell("chmod +x s").exits(0);
    sandbox
        .run("bench u.cnf --solver it=./s -o r")
        .exits(1)
        .complains("cannot run `./s`: No such file");
}

#[test]
fn an_isolated_solver_finds_its_files_and_leaves_none() {
    let sandbox =
        with_solver("[ -f \"$1\" ] && [ -f \"${2#*=}\" ] && [ ! -e junk ] && : >junk && exit 20");
    sandbox.write("a.cfg", "").write("data/b", "");
    let solver = "--solver 'it=./s a.cfg --with=data/b'";
    sandbox.run(&format!("bench u.cnf {solver} --repeat 3 --isolate --no-report -o r")).exits(0);
    assert_eq!(sandbox.cells("r/runs.csv", "status"), ["unsat"; 3]);
    assert!(!sandbox.path("junk").exists());
}

#[test]
fn a_file_beyond_our_readers_is_run_by_outside_solvers_and_cross_checked() {
    let sandbox = with_solver("grep -q status \"$1\" || echo unsat");
    let script =
        "(set-logic QF_LIA) (set-info :status unsat) (declare-const n Int) (assert (< 0 n 1))";
    sandbox.write("a.smt2", format!("{script} (check-sat)")).script("liar", "echo sat");
    sandbox.run("bench a.smt2 -e smt -o r").exits(1).complains("QF_LIA");
    sandbox.run("bench --extend --solver it=./s -o r").exits(0);
    assert_eq!(
        sandbox.cells("r/runs.csv", "status verdict"),
        ["declined unchecked", "unsat agreed"]
    );
    sandbox
        .run("bench --extend --solver liar=./liar -o r")
        .exits(3)
        .complains("known answer is unsat");
    sandbox.run("bench a.smt2 -e smt -e portfolio -e it --solver it=./s -o all").exits(0);
    assert_eq!(sandbox.cells("all/runs.csv", "status"), ["declined", "declined", "unsat"]);
}

#[test]
fn writing_to_the_shared_directory_draws_a_warning_if_runs_are_parallel() {
    let sandbox = with_solver("cp \"$1\" simplified.cnf; exit 20");
    let is_parallel = std::thread::available_parallelism().unwrap().get() > 1;
    for (number, (flags, warns)) in
        [("", is_parallel), ("-j 1", false), ("--isolate", false)].iter().enumerate()
    {
        let ran =
            sandbox.run(&format!("bench u.cnf --solver it=./s --repeat 2 {flags} -o {number}"));
        assert_eq!(
            ran.err.contains("`simplified.cnf` was written in the working directory"),
            *warns
        );
    }
}
