//! Checking one model after another against all clauses, without a pass over all.
//!
//! Each clause is listed under a variable whose value satisfies it. So only the lists of the variables
//! that have changed need a visit. It knows nothing of the search.

use satderby_core::{Cnf, Model, Var};

/// Ends a list.
const END: u32 = u32::MAX;

pub(super) struct Checker {
    /// The last that was accepted.
    model: Model,
    /// By variable: the first clause of its list.
    first: Vec<u32>,
    /// By clause: the next in its list.
    next: Vec<u32>,
}

impl Default for Checker {
    fn default() -> Self {
        Self { model: Model::new(0), first: Vec::new(), next: Vec::new() }
    }
}

impl Checker {
    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    /// For a formula that has lost clauses. The next model is checked against all.
    pub(super) fn forget_clauses(&mut self) {
        self.first.fill(END);
        self.next = Vec::new();
    }

    /// Whether `model` satisfies `cnf`, which has the clauses of the last call and perhaps more.
    pub(super) fn accepts(&mut self, cnf: &Cnf, model: Model) -> bool {
        let changed: Vec<Var> = self.model.differences(&model).collect();
        self.first.resize(model.variables(), END);
        self.model = model;
        let known = self.next.len();
        self.next.resize(cnf.len(), END);
        changed.into_iter().all(|var| self.empty_list(var, cnf))
            && (known..cnf.len()).all(|clause| self.list(clause as u32, 0, cnf))
    }

    /// Gives `var` the other value, unless that makes a clause false. Returns whether it did.
    pub(super) fn flip(&mut self, var: Var, cnf: &Cnf) -> bool {
        self.model.declare(cnf.variables());
        self.first.resize(self.model.variables(), END);
        let was_true = var.lit(self.model.is_true(var.lit(true)));
        self.model.set(!was_true);
        let holds = self.empty_list(var, cnf);
        if !holds {
            self.model.set(was_true);
        }
        holds
    }

    /// Lists the clauses of `var` anew. From the first that is false on, they stay where they are.
    fn empty_list(&mut self, var: Var, cnf: &Cnf) -> bool {
        let mut clause = std::mem::replace(&mut self.first[var.index()], END);
        let mut holds = true;
        while clause != END {
            let next = self.next[clause as usize];
            let own = cnf.clause(clause as usize).iter().position(|lit| lit.var() == var);
            holds = holds && self.list(clause, own.expect("it was listed there"), cnf);
            if !holds {
                self.push(var, clause);
            }
            clause = next;
        }
        holds
    }

    /// Returns false if the clause is false. Looking on from the literal that has become false takes a
    /// clause to a variable that seldom changes, where it stays.
    #[inline]
    fn list(&mut self, clause: u32, start: usize, cnf: &Cnf) -> bool {
        let (before, after) = cnf.clause(clause as usize).split_at(start);
        let found = after.iter().chain(before).find(|&&lit| self.model.is_true(lit));
        found.map(|lit| self.push(lit.var(), clause)).is_some()
    }

    #[inline]
    fn push(&mut self, var: Var, clause: u32) {
        self.next[clause as usize] = std::mem::replace(&mut self.first[var.index()], clause);
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::*;

    fn satisfies(model: &Model, cnf: &Cnf) -> bool {
        cnf.clauses().all(|clause| clause.iter().any(|&lit| model.is_true(lit)))
    }

    #[test]
    fn it_says_what_a_pass_over_all_clauses_says() {
        let (mut rng, mut seen) = (Rng::new(1), [0; 4]);
        for _ in 0..2000 {
            let (mut checker, mut cnf) = (Checker::default(), Cnf::new(0));
            for variables in (3..).step_by(20) {
                for _ in 0..rng.below(3) {
                    cnf.push([(); 4].map(|()| Var::new(rng.below(variables)).lit(rng.coin())));
                }
                let mut model = Model::from_fn(variables, |_| rng.coin());
                let holds = satisfies(&model, &cnf);
                assert_eq!(checker.accepts(&cnf, model.clone()), holds);
                seen[usize::from(holds)] += 1;
                if !holds {
                    break;
                }
                for _ in 0..5 {
                    let var = Var::new(rng.below(variables));
                    let mut flipped = model.clone();
                    flipped.set(var.lit(!model.is_true(var.lit(true))));
                    let holds = satisfies(&flipped, &cnf);
                    assert_eq!(checker.flip(var, &cnf), holds);
                    seen[2 + usize::from(holds)] += 1;
                    if holds {
                        model = flipped;
                    }
                    assert_eq!(checker.model(), &model);
                }
            }
        }
        assert!(seen.iter().all(|&count| count > 500), "{seen:?}");
    }
}
