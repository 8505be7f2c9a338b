use std::process::Stdio;
use std::time::Duration;

use satderby_core::Rng;

use crate::common::Sandbox;

#[test]
#[ignore = "needs rate"]
fn a_conquest_that_is_killed_twenty_times_gives_the_right_answer_and_a_proof() {
    let mut rng = Rng::new(1);
    for (numbers, code) in [(114, 20), (113, 10)] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("generate waerden:numbers={numbers},blue=11 -o in.cnf")).exits(0);
        let line = "conquer in.cnf --resume -o out --verify --proof p.drat --cube-timeout 40ms";
        // The first kills fall into the start and the simplification.
        for kill in 1..=20 {
            let mut child = sandbox.command(line).stdout(Stdio::null()).spawn().unwrap();
            std::thread::sleep(Duration::from_millis(rng.below(20 * kill) as u64));
            let ended = child.kill().and_then(|()| child.wait()).unwrap().code();
            assert!(ended.is_none_or(|ended| ended == code), "{ended:?}");
        }
        sandbox.write("answer", sandbox.run(line).exits(code).out);
        match code {
            20 => sandbox.shell("rate in.cnf p.drat").exits(0).prints("s VERIFIED"),
            _ => sandbox.run("check in.cnf --model answer").exits(0),
        };
    }
}

#[test]
#[ignore = "needs the peers"]
fn rate_accepts_the_joined_proofs_of_outside_solvers() {
    // Kissat adds variables to the second.
    for recipe in ["waerden:numbers=77,blue=9", "pigeonhole:holes=9"] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("generate {recipe} -o in.cnf")).exits(0);
        for solver in ["kissat", "cadical"] {
            sandbox.run(&format!("conquer in.cnf -e {solver} --verify --proof p.drat")).exits(20);
            sandbox.shell("rate in.cnf p.drat").exits(0).prints("s VERIFIED");
        }
    }
}
