//! `solve` keeps its limits outside the race too. Each input or output here never ends.

use crate::common::Sandbox;

#[test]
fn the_time_limit_covers_reading() {
    let sandbox = Sandbox::new();
    for (file, flags, said) in [
        ("x.cnf", "", "s UNKNOWN"),
        ("x.cnf", "--json", "\"status\":\"unknown\""),
        ("x.smt2", "", "unknown"),
        ("x.p", "", "% SZS status Timeout for x"),
    ] {
        let line = format!(
            "rm -f {file}; mkfifo {file}; \"$SATDERBY\" solve {file} --timeout 50ms {flags}"
        );
        sandbox.shell(&line).exits(0).prints(said);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_covers_reading() {
    let sandbox = Sandbox::new();
    for (line, said) in
        [("1 2 0", "c the memory limit"), ("fof(a, axiom, p).", "SZS status MemoryOut")]
    {
        sandbox
            .shell(&format!("yes '{line}' | \"$SATDERBY\" solve - --memory 40M"))
            .exits(0)
            .prints(said);
    }
    let endless = "(echo '(assert (and'; yes true)";
    sandbox
        .shell(&format!("{endless} | \"$SATDERBY\" solve - --memory 40M"))
        .exits(0)
        .prints("unknown");
}

#[test]
fn the_time_limit_covers_printing() {
    let sandbox = Sandbox::new();
    sandbox.write("free.cnf", "p cnf 60 1\n1 2 0\n");
    let line = "\"$SATDERBY\" solve free.cnf --all -e bdd --timeout 1 >/dev/null";
    sandbox.shell(line).exits(1).complains("cut short by --timeout");
}
