//! The LRAT that is written, against the format's strictest reading.

use std::collections::BTreeMap;

use satderby_check::{Checking, verify_proof};
use satderby_core::{Cnf, Rng};

use crate::drat::proof;
use crate::oracle::{Clause, formula};

/// Whether `hints` end in a false clause. Each before it must have one literal that is not false,
/// which it has once and which is not yet true.
fn refutes(clauses: &BTreeMap<i32, Clause>, hints: &[i32], mut falsified: Clause) -> bool {
    for hint in hints {
        match clauses[hint].iter().filter(|lit| !falsified.contains(lit)).collect::<Vec<_>>()[..] {
            [] => return true,
            [unit] if !falsified.contains(&-unit) => falsified.push(-unit),
            _ => return false,
        }
    }
    false
}

/// Panics unless `lrat` refutes `formula`. Returns the number of its RAT cases.
fn replay(formula: &[Clause], lrat: &str) -> usize {
    let mut clauses: BTreeMap<i32, Clause> = (1..).zip(formula.iter().cloned()).collect();
    let (mut last, mut rat_cases) = (formula.len() as i32, 0);
    for line in lrat.lines() {
        let numbers: Vec<i32> = line.split(' ').filter_map(|word| word.parse().ok()).collect();
        let parts: Vec<&[i32]> = numbers[1..].split(|&number| number == 0).collect();
        if line.contains('d') {
            assert!(parts[0].iter().all(|id| clauses.remove(id).is_some()), "{line}");
            continue;
        }
        assert!(std::mem::replace(&mut last, numbers[0]) < numbers[0], "{line}");
        let (lemma, hints) = (parts[0], parts[1]);
        if hints.first().is_some_and(|&hint| hint > 0) {
            assert!(refutes(&clauses, hints, lemma.to_vec()), "{line}");
        } else {
            let mut cases = hints.chunk_by(|_, &next| next > 0);
            for (id, partner) in clauses.iter().filter(|(_, it)| it.contains(&-lemma[0])) {
                let case = cases.next().filter(|case| case[0] == -id).expect(line);
                let rest = partner.iter().filter(|&&lit| lit != -lemma[0]);
                let resolvent: Clause = lemma.iter().chain(rest).copied().collect();
                let is_tautology = resolvent.iter().any(|lit| resolvent.contains(&-lit));
                assert!(is_tautology || refutes(&clauses, &case[1..], resolvent), "{line}");
                rat_cases += 1;
            }
            assert_eq!(cases.next(), None, "{line}");
        }
        clauses.insert(last, lemma.to_vec());
    }
    assert_eq!(clauses[&last], []);
    rat_cases
}

/// `formula` with repeated literals, tautologies and repeated clauses.
fn untidy(formula: &[Clause], rng: &mut Rng) -> Vec<Clause> {
    let mut clauses = Vec::new();
    for clause in formula {
        let lit = rng.pick(clause);
        match rng.below(6) {
            0 | 1 => clauses.push([&clause[..], &[lit]].concat()),
            2 => clauses.extend([[&clause[..], &[-lit]].concat(), clause.clone()]),
            3 => clauses.extend([clause.clone(), clause.clone()]),
            _ => clauses.push(clause.clone()),
        }
    }
    clauses
}

#[test]
fn what_is_written_for_untidy_clauses_passes_the_strictest_checker() {
    let (mut written, mut rat_cases) = (0, 0);
    for seed in 0..4000 {
        let rng = &mut Rng::new(seed);
        let formula = untidy(&formula(rng), rng);
        let (cnf, drat) = (Cnf::from_dimacs(&formula), proof(&formula, rng).text);
        let mut checking = Checking::default();
        checking.keep_lrat = true;
        checking.every_lemma = rng.coin();
        let Ok(certificate) = verify_proof(&cnf, "drat", Box::new(drat.as_bytes()), checking)
        else {
            continue;
        };
        let mut lrat = Vec::new();
        certificate.write_lrat(&mut lrat).unwrap();
        rat_cases += replay(&formula, str::from_utf8(&lrat).unwrap());
        let again = verify_proof(&cnf, "lrat", Box::new(&lrat[..]), Checking::default());
        assert!(again.is_ok(), "seed {seed}: {again:?}");
        written += 1;
    }
    assert!(written > 500 && rat_cases > 500, "{written} {rat_cases}");
}
