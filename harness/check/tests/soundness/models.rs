//! Propositional models and sums of constraints.

use satderby_check::CheckError::Rejected;
use satderby_check::{verify_combination, verify_extended, verify_literals, verify_model};
use satderby_core::{AtMost, Cnf, Lit, Model, Rng};
use satderby_formats::Instance;

use crate::oracle::{Clause, VARIABLES, clause, is_satisfiable, is_true, models};

fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().copied().map(Lit::from_dimacs).collect()
}

fn lines(start: &str, lists: &[Clause]) -> String {
    let words = |list: &Clause| list.iter().map(|lit| format!("{lit} ")).collect::<String>();
    lists.iter().map(|list| format!("{start}{}0\n", words(list))).collect()
}

#[test]
fn a_list_of_literals_passes_only_if_every_completion_is_a_model() {
    let mut counts = [0; 2];
    for seed in 0..3000 {
        let rng = &mut Rng::new(seed);
        // These may repeat a variable.
        let mut draw = |most: usize| -> Vec<Clause> {
            let list =
                |rng: &mut Rng| [clause(rng, VARIABLES, 2), clause(rng, VARIABLES, 1)].concat();
            (0..rng.below(most + 1)).map(|_| list(rng)).collect()
        };
        let (clauses, xors, cubes) = (draw(6), draw(1), draw(1));
        let (plain, odd, cubed) = (lines("", &clauses), lines("x", &xors), lines("a ", &cubes));
        let text = format!("p inccnf\n1 2 3 4 5 0\n{plain}{odd}{cubed}");
        let instance = Instance::read("it.icnf", Box::new(text.as_bytes()), false).unwrap();
        let is_model = |row: u32| {
            let true_ones = |list: &Clause| list.iter().filter(|&&lit| is_true(row, lit)).count();
            row > 0
                && clauses.iter().all(|clause| true_ones(clause) > 0)
                && xors.iter().all(|xor| true_ones(xor) % 2 == 1)
                && cubes.iter().all(|cube| true_ones(cube) == cube.len())
        };
        let len = rng.pick(&[3, 4, 5, 5]);
        let mut said = clause(rng, VARIABLES, len);
        said.extend(rng.chance(0.1).then(|| -said[0]));
        let rows: Vec<u32> =
            (0..1 << VARIABLES).filter(|&row| said.iter().all(|&lit| is_true(row, lit))).collect();
        let is_right = !rows.is_empty() && rows.iter().all(|&row| is_model(row));

        let cnf = instance.problem.cnf().unwrap();
        let passes = verify_extended(cnf, &instance.extensions, &lits(&said)).is_ok();
        assert!(passes == is_right || (is_right && len < VARIABLES), "{text}{said:?}");
        assert!(is_right || verify_literals(cnf, &lits(&said)).is_err(), "{text}{said:?}");
        let row = rng.below(1 << VARIABLES) as u32;
        let model = Model::from_fn(VARIABLES, |var| row >> var.index() & 1 == 1);
        let passes_whole = verify_model(&instance.problem, &model).is_ok();
        assert!(passes_whole == is_model(row) || (is_model(row) && !cubes.is_empty()), "{text}");
        counts[usize::from(passes)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}

#[test]
fn no_sum_of_constraints_refutes_a_satisfiable_formula() {
    let (mut accepted, mut with_false_constraint) = (0, 0);
    for seed in 0..3000 {
        let rng = &mut Rng::new(seed);
        let formula: Vec<Clause> =
            (0..4 + rng.below(14)).map(|_| clause(rng, VARIABLES, 2)).collect();
        let rows: Vec<u32> = models(&formula).collect();
        // Each has the least bound that the models allow, or one less.
        let mut constraint = |list: Clause| {
            let true_ones = |&row: &u32| list.iter().filter(|&&lit| is_true(row, lit)).count();
            let bound = rows.iter().map(true_ones).max().unwrap_or(1);
            AtMost { lits: lits(&list), bound: bound.saturating_sub(rng.below(2)) }
        };
        let list = formula[..2].concat();
        let sum = [constraint(list.iter().map(|lit| -lit).collect()), constraint(list)];
        match verify_combination(&Cnf::from_dimacs(&formula), &sum) {
            Ok(()) => {
                assert!(!is_satisfiable(&formula), "{formula:?} {sum:?}");
                accepted += 1;
            }
            Err(Rejected(flaw)) => {
                with_false_constraint += usize::from(flaw.contains("do not forbid"))
            }
            Err(not_checked) => panic!("{not_checked}"),
        }
    }
    assert!(accepted > 100 && with_false_constraint > 300, "{accepted} {with_false_constraint}");
}
