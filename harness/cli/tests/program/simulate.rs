use serde_json::Value;

use crate::common::Sandbox;

/// With an instance that lasts until after the helpers of `cdcl` have started.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("generate ramsey:vertices=14,red=3,blue=5 -o hard.cnf").exits(0);
    sandbox
}

/// The clock, and the ticks of each entrant.
fn ticks(sandbox: &Sandbox, how: &str) -> (Option<u64>, Vec<u64>) {
    let ran = sandbox.run(&format!("solve hard.cnf --json --ticks 30M {how}"));
    let json: Value = serde_json::from_str(&ran.out).unwrap();
    let engines = json["engines"].as_array().unwrap().iter();
    (json["simulated_ticks"].as_u64(), engines.map(|it| it["ticks"].as_u64().unwrap()).collect())
}

#[test]
fn one_simulated_thread_is_the_real_one() {
    let sandbox = sandbox();
    let (clock, real) = ticks(&sandbox, "--threads 1");
    assert_eq!(clock, None);
    assert_eq!(ticks(&sandbox, "--simulate 1"), (Some(real.iter().sum()), real));
}

#[test]
fn many_threads_repeat_exactly_and_what_one_does_alone_counts_in_full() {
    let sandbox = sandbox();
    let (clock, entrants) = ticks(&sandbox, "--simulate 8");
    assert_eq!(ticks(&sandbox, "--simulate 8"), (clock, entrants.clone()));
    let (clock, total) = (clock.unwrap(), entrants.iter().sum::<u64>());
    assert!(entrants.iter().filter(|&&ticks| 20 * ticks > total).count() >= 8, "{entrants:?}");
    assert!(total / 8 < clock && clock < total / 2, "{clock} of {total}");
}

#[test]
fn the_proof_of_a_simulated_team_holds() {
    let sandbox = Sandbox::new();
    sandbox.run("generate pigeonhole:holes=8 -o holes.cnf").exits(0);
    let ran = sandbox.run("solve holes.cnf --assume 1 --simulate 4 --verify").exits(20);
    ran.prints("c simulated: ").prints("proof checked");
}

#[test]
fn a_team_searches_what_symmetry_breaking_leaves() {
    let sandbox = Sandbox::new();
    for (recipe, code) in
        [("ramsey:vertices=18,red=4,blue=4", 20), ("schur:numbers=130,colours=5", 10)]
    {
        sandbox.run(&format!("generate {recipe} -o {code}.cnf")).exits(0);
        let ran =
            sandbox.run(&format!("solve {code}.cnf --simulate 6 --verify --json")).exits(code);
        let json: Value = serde_json::from_str(&ran.out).unwrap();
        let has_searched = |it: &&Value| {
            it["engine"].as_str().unwrap().starts_with("symmetry") && it["conflicts"] != 0
        };
        assert_eq!(json["engines"].as_array().unwrap().iter().filter(has_searched).count(), 6);
        assert_eq!(json["verdict"], "certified");
    }
}

#[test]
fn it_refuses_what_it_cannot_simulate_or_report() {
    let sandbox = sandbox();
    let refused = |how: &str| sandbox.run(&format!("solve --simulate 4 {how}")).exits(2);
    refused("hard.cnf --solver 'other=true {input}' -e other").complains("outside solver other");
    refused("hard.cnf -e portfolio:threads=2").complains("sets the threads");
    refused("hard.cnf --threads 2").complains("cannot be used with");
    sandbox.write("a.smt2", "(check-sat)");
    refused("a.smt2").complains("add --json");
    sandbox.run("solve --simulate 4 a.smt2 --json").exits(10).prints("simulated_ticks");
}
