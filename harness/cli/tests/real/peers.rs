use satderby_core::{Cnf, Rng, subsets};

use crate::common::Sandbox;
use crate::{data, suite};

/// Writes a SATLIB file as plain DIMACS, which the peers insist on.
fn unpack(sandbox: &Sandbox, name: &str) {
    let instance = satderby_formats::Instance::read(
        name,
        satderby_formats::open(data(&format!("satlib/{name}.cnf.xz")).as_ref()).unwrap(),
        false,
    );
    sandbox.write(
        "in.cnf",
        satderby_formats::dimacs::to_bytes(instance.unwrap().problem.cnf().unwrap()),
    );
}

/// Groups of four allow one variable each, and two other partitions ask for one in each of theirs.
fn unsolvable_exact_cover() -> Cnf {
    let mut rng = Rng::new(2);
    let mut numbers: Vec<i32> = (1..=64).collect();
    let pairs = numbers.chunks(4).flat_map(|group| subsets(group, 2));
    let mut clauses: Vec<Vec<i32>> = pairs.map(|pair| vec![-pair[0], -pair[1]]).collect();
    for _ in 0..2 {
        rng.shuffle(&mut numbers);
        clauses.extend(numbers.chunks(4).map(<[i32]>::to_vec));
    }
    Cnf::from_dimacs(clauses)
}

#[test]
#[ignore = "needs SATDERBY_DATA and the peers"]
fn four_real_solvers_agree_with_ours_on_an_archive_as_it_is() {
    let sandbox = Sandbox::new();
    let engines =
        "-e cdcl -e kissat -e cadical -e minisat -e cryptominisat -e picosat --verify --no-report";
    sandbox
        .run(&format!("bench '{}' {engines} --shard 1/19 -o sat", data("archives/uf20-91.tar.gz")))
        .exits(0);
    assert_eq!(sandbox.cells("sat/runs.csv", "status verdict"), ["sat certified"; 316]);
    assert!(sandbox.read("sat/manifest.json").contains("\"kissat\": \"4."));
    sandbox
        .run(&format!("bench '{}' {engines} -o unsat", data("satlib/uuf100/uuf100-01.cnf.xz")))
        .exits(0);
    assert_eq!(
        sandbox.cells("unsat/runs.csv", "verdict"),
        ["certified", "certified", "certified", "agreed", "certified", "certified"]
    );
}

#[test]
#[ignore = "needs SATDERBY_DATA and the peers"]
fn rate_accepts_the_proofs_of_each_engine() {
    let sandbox = Sandbox::new();
    let accept = |engine: &str| {
        for format in ["drat", "binary-drat"] {
            sandbox
                .run(&format!(
                    "solve in.cnf -e {engine} --timeout 60 --proof p.drat --proof-format {format}"
                ))
                .exits(20);
            sandbox.shell("rate in.cnf p.drat").exits(0).prints("s VERIFIED");
        }
    };
    for (name, engines) in [
        ("aim/aim-50-1_6-no-1", "cdcl lookahead dpll dp resolution tableau"),
        ("uuf50/uuf50-01", "cdcl:pace=1000 lookahead dpll:branch=moms dpll:pure=off tableau"),
        ("dubois/dubois100", "cdcl portfolio parity bdd:method=buckets"),
        ("hole/hole8", "cdcl lookahead dpll cardinality bdd portfolio:threads=4"),
        ("ssa/ssa2670-141", "cdcl cdcl:pace=100"),
        ("qg/qg6-10", "cdcl:pace=50 lookahead portfolio:threads=8"),
        ("uuf175/uuf175-01", "cdcl lookahead cubes cubes:effort=1 portfolio:threads=8"),
    ] {
        unpack(&sandbox, name);
        engines.split(' ').for_each(accept);
    }
    for (family, engine) in [
        ("random:vars=24,ratio=7", "truth-table"),
        ("two-sat:ratio=3", "two-sat"),
        ("horn:ratio=9", "horn"),
        ("tseitin:vertices=200", "parity"),
        ("chessboard:side=12,encoding=bitwise", "cardinality"),
        ("chessboard:side=8", "bdd:method=buckets"),
        ("pigeonhole:holes=5,capacity=3,encoding=totalizer", "cardinality"),
    ] {
        sandbox.write("in.cnf", sandbox.run(&format!("generate {family}")).exits(0).out);
        accept(engine);
    }
    // These end in a search, after what parity or counting has derived.
    let exact_cover = satderby_formats::dimacs::to_bytes(&unsolvable_exact_cover());
    sandbox.write("in.cnf", exact_cover);
    accept("cardinality");
    unpack(&sandbox, "ssa/ssa0432-003");
    accept("parity");
}

#[test]
#[ignore = "needs SATDERBY_DATA and the peers"]
fn our_checker_accepts_the_peers_proofs() {
    let sandbox = Sandbox::new();
    for name in ["uuf150/uuf150-01", "hole/hole8", "bf/bf0432-007", "pret/pret60_25", "qg/qg4-08"] {
        unpack(&sandbox, name);
        for solver in ["kissat", "kissat --no-binary", "cadical", "cadical --no-binary"] {
            sandbox.shell(&format!("rm -f p.drat; {solver} -q in.cnf p.drat")).exits(20);
            sandbox.shell("rate in.cnf p.drat --lrat p.lrat && gzip -f p.drat").exits(0);
            sandbox.run("check in.cnf --proof p.drat.gz --lrat ours.lrat").exits(0);
            ["p.lrat", "ours.lrat"].iter().for_each(|proof| {
                _ = sandbox.run(&format!("check in.cnf --proof {proof}")).exits(0)
            });
        }
    }
}

#[test]
#[ignore = "needs SATDERBY_DATA and the peers"]
fn the_proofs_of_five_solvers_verify_on_the_unsatisfiable_files_of_the_suite() {
    let sandbox = Sandbox::new();
    let files: Vec<String> = suite("satlib", "satlib")
        .into_iter()
        .filter_map(|(file, answer)| (answer == "unsat").then_some(file))
        .collect();
    let solvers = ["glucose", "picosat", "cryptominisat", "cadical", "kissat"];
    let engines = solvers.join(" -e ");
    sandbox
        .write("list", files.join("\n"))
        .run(&format!("bench @list -e {engines} --timeout 2 --verify --no-report -o out"))
        .exits(0);
    for solver in solvers {
        let mut rows = sandbox.rows("out/runs.csv");
        rows.retain(|row| row["engine"] == solver && row["status"] != "timeout");
        assert!(2 * rows.len() > files.len(), "{solver} solved {}", rows.len());
        rows.retain(|row| row["verdict"] != "certified");
        assert_eq!(rows, [], "{solver}");
    }
}

#[test]
#[ignore = "needs SATDERBY_DATA and the peers"]
fn real_solvers_take_their_seeds_and_are_understood() {
    let sandbox = Sandbox::new();
    sandbox.run("generate random:vars=100,ratio=2 -o loose.cnf").exits(0);
    for solver in ["minisat", "glucose"] {
        let model = |seed: u64| {
            sandbox.run(&format!("solve loose.cnf -e {solver} --seed {seed}")).exits(10).model()
        };
        assert!(model(0) != model(1) && model(1) != model(2) && model(2) == model(2), "{solver}");
    }
    sandbox
        .write("u.smt2", "(set-logic QF_LRA) (declare-const x Real) (assert (< x x)) (check-sat)");
    sandbox.run("bench u.smt2 -e z3 -e cvc5 --repeat 2 --no-report -o smt").exits(0);
    assert_eq!(sandbox.cells("smt/runs.csv", "status"), ["unsat"; 4]);
    let solvers = "--solver 'z=z3 -dimacs' --solver 'p=picosat < {input}' --solver 'c=clasp 0'";
    sandbox
        .write("one.cnf", "p cnf 3 3\n1 0\n-1 2 0\n-2 -3 0\n")
        .run(&format!("bench one.cnf {solvers} --no-report -o cnf"))
        .exits(0);
    assert_eq!(sandbox.cells("cnf/runs.csv", "verdict"), ["certified"; 3]);
}

/// Cuts the proof, drops a step, flips or drops a literal, or deletes an input clause early.
fn damage(proof: &str, instance: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<String> = proof.lines().map(str::to_owned).collect();
    let at = rng.below(lines.len() - 1);
    let (first, rest) = lines[at].split_once(' ').unwrap();
    match (rng.below(5), first.parse::<i32>()) {
        (0, _) => lines.truncate(at + 1),
        (1, Ok(number)) => lines[at] = format!("{} {rest}", -number),
        (2, _) => lines[at] = rest.to_owned(),
        (3, _) => {
            lines.insert(at, format!("d {}", instance.lines().skip(2).nth(rng.below(100)).unwrap()))
        }
        _ => drop(lines.remove(at)),
    }
    lines.join("\n") + "\n"
}

/// The lemmas of an LRAT proof, as DRAT.
fn lemmas(lrat: &str) -> String {
    let steps = lrat.lines().map(|line| line.split_once(' ').unwrap().1);
    let lemma = |step: &str| {
        let lits: Vec<&str> = step.split(' ').take_while(|&word| word != "0").collect();
        format!("{} 0\n", lits.join(" "))
    };
    steps.filter(|step| !step.starts_with('d')).map(lemma).collect()
}

#[test]
#[ignore = "needs the peers"]
fn our_checker_rejects_damaged_and_foreign_proofs_where_rate_does() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::new(1));
    let (mut rejected, mut previous) = (0, String::new());
    for seed in 0..12 {
        sandbox.run(&format!("generate random:vars=40,ratio=6 --seed {seed} -o in.cnf")).exits(0);
        sandbox
            .run(&format!("generate random:vars=40,ratio=6,planted=on --seed {seed} -o sat.cnf"))
            .exits(0);
        sandbox
            .run(&format!(
                "solve in.cnf -e {} --proof whole.drat",
                ["cdcl", "dpll", "cdcl:pace=3000"][seed % 3]
            ))
            .exits(20);
        sandbox.run("check sat.cnf --proof whole.drat").exits(3);
        let whole = sandbox.read("whole.drat");
        let damaged = (0..25).map(|_| damage(&whole, &sandbox.read("in.cnf"), &mut rng));
        for proof in damaged.chain([std::mem::replace(&mut previous, whole.clone())]) {
            sandbox.write("p.drat", &proof);
            let verdict = sandbox.shell("rate in.cnf p.drat");
            if !verdict.out.contains("s VERIFIED") {
                assert!(verdict.out.contains("s NOT VERIFIED"), "{verdict:?}");
                rejected += 1;
                let check = "check in.cnf --proof p.drat --exact-deletions";
                let whole_check = sandbox.run(&format!("{check} --all-lemmas"));
                assert_eq!(whole_check.code, 3, "seed {seed}:\n{proof}");
                // Our refutation may do without the lemma at which rate's fails. Then rate must
                // accept the part that we used.
                let code = sandbox.run(&format!("{check} --lrat used.lrat")).code;
                if code != 3 {
                    sandbox.write("used.drat", lemmas(&sandbox.read("used.lrat")));
                    let verdict = sandbox.shell("rate in.cnf used.drat");
                    assert!(code == 0 && verdict.out.contains("s VERIFIED"), "{seed}:\n{proof}");
                }
            }
        }
    }
    assert!(rejected > 100, "only {rejected} proofs were rejected");
}

#[test]
#[ignore = "needs the peers"]
fn each_preset_takes_a_flag_and_gives_its_counts() {
    let sandbox = Sandbox::new();
    let specs = "-e kissat:restart=0/1 -e cadical:restart=0/1 -e minisat:luby=on/off -e glucose:K=0.1/0.9 \
                 -e cryptominisat:restart=luby/geom -e picosat:i=0/1";
    sandbox.run(&format!("bench generate:random:vars=150,ratio=4.6 {specs} -o out")).exits(0);
    let rows = sandbox.rows("out/counters.csv");
    assert_eq!(rows.len(), 12);
    for pair in rows.chunks(2) {
        assert!(
            pair.iter().all(|row| row["status"] == "unsat" && !row["restarts"].is_empty()),
            "{pair:?}"
        );
        assert_ne!(pair[0]["conflicts"], pair[1]["conflicts"], "{pair:?}");
    }
    sandbox
        .write("unit.cnf", "p cnf 1 1\n1 0\n")
        .run("bench unit.cnf -e kissat -e cadical -o unit")
        .exits(0);
    assert_eq!(sandbox.cells("unit/counters.csv", "conflicts restarts learned"), ["0 0 0"; 2]);
    sandbox.write("a.smt2", "(declare-const x Real)(assert (or (> x 1) (< x 0)))(assert (or (> x 5) (< x 3)))(check-sat)");
    sandbox.write("a.p", "fof(a, axiom, ![X]: (p(X) => q(X))). fof(c, conjecture, p(a) => q(a)).");
    for (file, spec, counter) in [
        ("a.smt2", "z3:smt.phase_selection=0", "decisions"),
        ("a.p", "eprover:output-level=0", "given"),
    ] {
        sandbox.run(&format!("bench {file} -e {spec} -o {counter} --no-report")).exits(0);
        sandbox
            .run(&format!("report {counter} --metric {counter}"))
            .exits(0)
            .prints("0 unanswered");
    }
}
