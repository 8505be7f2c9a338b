//! The evidence of symmetry, counting, parity and diagrams: it holds, and fails once it is altered or
//! shown for a formula that has a model.

use std::io::Read;

use satderby_check::CheckError::Rejected;
use satderby_check::{Checking, Evidence, Status, verify_combination, verify_proof};
use satderby_core::{AtMost, Cnf, Exhibit, Lit, ProofSystem, Rng};
use satderby_formats::proof::ProofKind;
use satderby_instances::{Recipe, cases::draw_clauses, scramble};
use satderby_portfolio::{Finish, ProofSettings, Registry, Settings, race};

/// Engines with a family that they refute, in which every clause is needed.
const CLAUSAL: [(&str, &str); 7] = [
    ("symmetry", "pigeonhole:holes=5"),
    ("symmetry:fix=off", "pigeonhole:holes=4"),
    ("cardinality", "pigeonhole:holes=4"),
    ("cardinality", "pigeonhole:holes=3,capacity=2"),
    ("parity", "tseitin:vertices=8"),
    ("bdd", "pigeonhole:holes=3"),
    ("bdd:method=buckets", "tseitin:vertices=6"),
];

type Lines = Vec<Vec<i32>>;

fn generated(spec: &str, seed: u64) -> Cnf {
    scramble(&Recipe::parse(spec).unwrap()[0].make(seed).0, seed)
}

fn finish(engine: &str, cnf: &Cnf, system: ProofSystem) -> Finish {
    let mut proof = ProofSettings::new(std::env::temp_dir());
    proof.is_binary = false;
    proof.system = system;
    let mut settings = Settings::default();
    settings.proof = Some(proof);
    settings.ticks = Some(5_000_000);
    settings.is_isolated = true;
    race(&cnf.clone().into(), &Registry::standard().parse(engine).unwrap(), &settings)
        .finishes
        .remove(0)
}

/// The lemmas of an engine's proof, with their witnesses.
fn lemmas(engine: &str, cnf: &Cnf) -> Lines {
    let mut text = String::new();
    let proof = finish(engine, cnf, ProofSystem::Dsr).proof.expect(engine);
    proof.open().unwrap().read_to_string(&mut text).unwrap();
    let numbers = |line: &str| {
        line.split(' ').map(|word| word.parse().unwrap()).filter(|&number| number != 0).collect()
    };
    text.lines().filter(|line| !line.starts_with('d')).map(numbers).collect()
}

fn accepts(cnf: &Cnf, lines: &Lines, every_lemma: bool) -> bool {
    let words = lines.iter().flat_map(|line| line.iter().chain(&[0]));
    let text: String = words.map(|number| format!("{number} ")).collect();
    let mut checking = Checking::default();
    checking.calculus = Some(ProofKind::Dsr);
    checking.every_lemma = every_lemma;
    verify_proof(cnf, "proof", Box::new(text.as_bytes()), checking).is_ok()
}

/// `cnf` without one clause, which is seen to have a model.
fn satisfiable_neighbour(cnf: &Cnf, rng: &mut Rng) -> Cnf {
    let dropped = rng.below(cnf.len());
    let mut rest = Cnf::new(cnf.variables());
    for (_, clause) in cnf.clauses().enumerate().filter(|&(position, _)| position != dropped) {
        rest.push(clause.iter().copied());
    }
    assert_eq!(finish("cdcl", &rest, ProofSystem::Drat).evidence, Evidence::Model);
    rest
}

#[test]
fn every_answer_on_fuzz_cases_is_certified_in_every_system() {
    let engines =
        ["symmetry", "symmetry:fix=off,cases=2", "cardinality", "parity", "bdd:method=buckets"];
    let mut certified = [[0; 2]; 5];
    let mut rng = Rng::new(1);
    for case in 0..400 {
        let cnf = draw_clauses(&mut rng);
        let system = [ProofSystem::Dsr, ProofSystem::Any][case % 2];
        for (engine, counts) in engines.iter().zip(&mut certified) {
            let mut finish = finish(engine, &cnf, system);
            let mut checking = Checking::default();
            checking.every_lemma = true;
            finish.verify(&cnf.clone().into(), checking);
            assert_ne!(finish.status, Status::Crash, "{engine} on {cnf:?}: {}", finish.detail);
            if finish.status.answer().is_some() {
                let is_certified = matches!(finish.evidence, Evidence::Model | Evidence::Proof);
                assert!(is_certified, "{engine} on {cnf:?}: {}", finish.detail);
                counts[usize::from(finish.status == Status::Sat)] += 1;
            }
        }
    }
    assert!(certified.as_flattened().iter().all(|&count| count >= 10), "{certified:?}");
}

#[test]
fn no_proof_holds_for_a_satisfiable_formula_however_it_is_altered() {
    let mut rng = Rng::new(2);
    for ((engine, family), seed) in
        CLAUSAL.into_iter().flat_map(|pair| (0..4).map(move |seed| (pair, seed)))
    {
        let cnf = generated(family, seed);
        let lines = lemmas(engine, &cnf);
        assert!(accepts(&cnf, &lines, true), "{engine} on {family}");
        for alterations in 0..20 {
            let mut altered = lines.clone();
            for _ in 0..alterations / 5 {
                let line = &mut altered[rng.below(lines.len() - 1)];
                let at = rng.below(line.len());
                line[at] = rng.pick(cnf.literals()).to_dimacs();
            }
            let neighbour = satisfiable_neighbour(&cnf, &mut rng);
            assert!(!accepts(&neighbour, &altered, false), "{engine} on {family}: {altered:?}");
        }
    }
}

#[test]
fn a_witness_with_one_image_negated_is_rejected() {
    let mut rng = Rng::new(3);
    for seed in 0..30 {
        let cnf = generated("pigeonhole:holes=5", seed);
        let mut lines = lemmas("symmetry", &cnf);
        // The first lemma has two literals, the first of them twice more, and then pairs.
        let pairs = (lines[0].len() - 4) / 2;
        lines[0][5 + 2 * rng.below(pairs)] *= -1;
        assert!(!accepts(&cnf, &lines, true), "{:?}", lines[0]);
    }
}

#[test]
fn an_extension_variable_that_is_given_a_value_is_rejected() {
    let mut rng = Rng::new(4);
    for (engine, family) in &CLAUSAL[2..] {
        let cnf = generated(family, 1);
        let lines = lemmas(engine, &cnf);
        let is_root = |line: &&Vec<i32>| line.len() == 1 && line[0] as usize > cnf.variables();
        let roots: Vec<&Vec<i32>> = lines.iter().filter(is_root).take(3).collect();
        for _ in 0..5 {
            // A proved diagram is said to be false, after its definition and before its proof.
            let root = rng.pick(&roots);
            let mut altered = lines.clone();
            altered.iter_mut().find(|line| *line == root).unwrap()[0] *= -1;
            assert!(!accepts(&cnf, &altered, true), "{engine} on {family}");
        }
    }
}

#[test]
fn a_symmetry_that_an_earlier_lemma_has_broken_is_no_witness() {
    // Just one of two variables is true. Either may be chosen, but not both.
    let cnf = Cnf::from_dimacs([[1, 2], [-1, -2]]);
    let (first, second) = (vec![1, -2, 1, 1, 2, 1], vec![2, -1, 2, 2, 1, 2]);
    assert!(!accepts(&cnf, &vec![first, second, vec![1], vec![]], false));
}

#[test]
fn a_linear_combination_fails_once_anything_in_it_is_weakened_or_untrue() {
    let mut rng = Rng::new(5);
    let families = [
        "pigeonhole:holes=5",
        "pigeonhole:holes=3,capacity=2",
        "pigeonhole:holes=6,encoding=bitwise",
    ];
    for (family, seed) in
        families.into_iter().flat_map(|family| (0..10).map(move |seed| (family, seed)))
    {
        let cnf = generated(family, seed);
        let Some(Exhibit::LinearCombination(sum)) =
            finish("cardinality", &cnf, ProofSystem::Any).exhibit
        else {
            panic!("{family} is refuted by a count");
        };
        assert_eq!(verify_combination(&cnf, &sum), Ok(()));
        let alterations: [fn(&mut AtMost); 5] = [
            |constraint| constraint.bound += 1,
            |constraint| constraint.bound -= 1,
            |constraint| constraint.lits.truncate(1),
            |constraint| constraint.lits.iter_mut().for_each(|lit| *lit = !*lit),
            |constraint| constraint.lits.extend([Lit::from_dimacs(9999); 2]),
        ];
        for alter in alterations {
            let mut altered = sum.clone();
            alter(&mut altered[rng.below(sum.len())]);
            let checked = verify_combination(&cnf, &altered);
            assert!(matches!(checked, Err(Rejected(_))), "{family}: {altered:?}");
        }
        if !family.contains("bitwise") {
            let neighbour = satisfiable_neighbour(&cnf, &mut rng);
            assert!(matches!(verify_combination(&neighbour, &sum), Err(Rejected(_))));
        }
    }
}
