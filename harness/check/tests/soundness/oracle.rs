//! Small random formulas, and what enumeration and naive propagation say of them.

use satderby_core::Rng;

/// The formula's variables; proofs use two more.
pub(crate) const VARIABLES: usize = 5;

pub(crate) type Clause = Vec<i32>;

pub(crate) fn clause(rng: &mut Rng, variables: usize, len: usize) -> Clause {
    let mut all: Vec<i32> = (1..=variables as i32).collect();
    rng.shuffle(&mut all);
    all[..len].iter().map(|var| var * rng.pick(&[1, -1])).collect()
}

/// A unit and a binary clause, so that there are reasons to delete, and then longer ones.
pub(crate) fn formula(rng: &mut Rng) -> Vec<Clause> {
    (1..10 + rng.below(20)).map(|index| clause(rng, VARIABLES, index.min(3))).collect()
}

/// The value of `lit` in the assignment whose bits are `row`.
pub(crate) fn is_true(row: u32, lit: i32) -> bool {
    (row >> (lit.abs() - 1) & 1 == 1) == (lit > 0)
}

pub(crate) fn models(clauses: &[Clause]) -> impl Iterator<Item = u32> {
    let holds = |row, clause: &Clause| clause.iter().any(|&lit| is_true(row, lit));
    (0..1 << (VARIABLES + 2)).filter(move |&row| clauses.iter().all(|clause| holds(row, clause)))
}

pub(crate) fn is_satisfiable(clauses: &[Clause]) -> bool {
    models(clauses).next().is_some()
}

/// If unit propagation refutes the negation of `lemma`: the positions of the clauses that it uses.
pub(crate) fn propagation(clauses: &[Clause], lemma: &[i32]) -> Option<Vec<usize>> {
    let (mut falsified, mut used) = (lemma.to_vec(), Vec::new());
    while !falsified.iter().any(|lit| falsified.contains(&-lit)) {
        let before = falsified.len();
        for (position, clause) in clauses.iter().enumerate() {
            let mut open = clause.iter().filter(|lit| !falsified.contains(lit));
            let Some(&unit) = open.next() else { return Some([used, vec![position]].concat()) };
            if open.all(|&lit| lit == unit) && !falsified.contains(&-unit) {
                falsified.push(-unit);
                used.push(position);
            }
        }
        if falsified.len() == before {
            return None;
        }
    }
    Some(used)
}

pub(crate) fn is_rup(clauses: &[Clause], lemma: &[i32]) -> bool {
    propagation(clauses, lemma).is_some()
}
