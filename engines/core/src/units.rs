//! Unit propagation as a one-off simplification.

use crate::{Assignment, Cnf, Lit};

/// A formula split into the literals that unit propagation fixes and the clauses that remain.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simplified {
    /// The fixed literals.
    pub fixed: Assignment,
    /// Normalised clauses of two or more literals, none of them fixed.
    pub clauses: Cnf,
}

/// Simplifies `cnf` in linear time. Returns `None` if unit propagation refutes it.
pub fn propagate_units(cnf: &Cnf) -> Option<Simplified> {
    let cnf = cnf.normalized();
    let mut fixed = Assignment::new(cnf.variables());
    let mut not_false: Vec<u32> = cnf.clauses().map(|clause| clause.len() as u32).collect();
    let mut short: Vec<usize> = (0..cnf.len()).filter(|&index| not_false[index] < 2).collect();
    if short.is_empty() {
        return Some(Simplified { fixed, clauses: cnf });
    }
    let occurrences = cnf.occurrences();
    while let Some(index) = short.pop() {
        let lit: Lit = *cnf.clause(index).iter().find(|&&lit| !fixed.is_false(lit))?;
        if fixed.is_true(lit) {
            continue;
        }
        fixed.set(lit);
        for &other in occurrences.get((!lit).index()) {
            not_false[other as usize] -= 1;
            if not_false[other as usize] == 1 {
                short.push(other as usize);
            }
        }
    }
    let mut clauses = Cnf::new(cnf.variables());
    for clause in cnf.clauses().filter(|clause| !fixed.satisfies(clause)) {
        clauses.push(clause.iter().copied().filter(|&lit| fixed.is_free(lit)));
    }
    Some(Simplified { fixed, clauses })
}
