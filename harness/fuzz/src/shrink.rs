//! Delta debugging (Zeller and Hildebrandt, 2002; for CNF, Brummayer, Lonsing and Biere, 2010).

use std::collections::BTreeSet;
use std::ops::Range;

use satderby_core::{Cnf, Lit, Var};

type Clauses = Vec<Vec<Lit>>;

struct Shrinker<'a> {
    best: Cnf,
    still_fails: &'a mut dyn FnMut(&Cnf) -> bool,
    is_over: &'a dyn Fn() -> bool,
}

/// A small instance on which `still_fails` holds, as it does on `cnf`; the smallest so far once it `is_over`.
pub(crate) fn shrink(
    cnf: Cnf,
    still_fails: &mut dyn FnMut(&Cnf) -> bool,
    is_over: &dyn Fn() -> bool,
) -> Cnf {
    let mut shrinker = Shrinker { best: cnf, still_fails, is_over };
    loop {
        let before = shrinker.best.clone();
        shrinker.drop_clauses();
        shrinker.fix_variables();
        shrinker.drop_literals();
        shrinker.renumber();
        if shrinker.best == before {
            return before;
        }
    }
}

/// Offers `remove` runs of a list of `len` items: all, then halves, down to single ones. It says
/// whether it took the run out.
pub(crate) fn drop_runs(mut len: usize, mut remove: impl FnMut(Range<usize>) -> bool) {
    let mut width = len;
    while width > 0 {
        let mut start = 0;
        while start < len {
            let end = (start + width).min(len);
            if remove(start..end) {
                len -= end - start;
            } else {
                start = end;
            }
        }
        width /= 2;
    }
}

impl Shrinker<'_> {
    fn clauses(&self) -> Clauses {
        self.best.clauses().map(<[Lit]>::to_vec).collect()
    }

    fn variables(&self) -> Vec<Var> {
        Vec::from_iter(BTreeSet::from_iter(self.best.literals().iter().map(|lit| lit.var())))
    }

    fn adopt(&mut self, variables: usize, clauses: Clauses) -> bool {
        let mut candidate = Cnf::new(variables);
        for clause in clauses {
            candidate.push(clause);
        }
        let is_better =
            candidate != self.best && !(self.is_over)() && (self.still_fails)(&candidate);
        if is_better {
            self.best = candidate;
        }
        is_better
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Clauses)) -> bool {
        // Of a large instance, even the copies that are left to make would take hours.
        if (self.is_over)() {
            return false;
        }
        let mut clauses = self.clauses();
        edit(&mut clauses);
        self.adopt(self.best.variables(), clauses)
    }

    fn drop_clauses(&mut self) {
        drop_runs(self.best.len(), |run| self.edit(|clauses| drop(clauses.drain(run))));
    }

    /// Tries each variable with either value, and each merged with the one before it.
    fn fix_variables(&mut self) {
        let variables = self.variables();
        for (position, &var) in variables.iter().enumerate() {
            for lit in [var.lit(true), var.lit(false)] {
                self.edit(|clauses| {
                    clauses.retain(|clause| !clause.contains(&lit));
                    for clause in clauses.iter_mut() {
                        clause.retain(|&other| other != !lit);
                    }
                });
                if let Some(earlier) = position.checked_sub(1).map(|position| variables[position]) {
                    let occurrences = |clauses: &mut Clauses| {
                        let own = clauses.iter_mut().flatten().filter(|other| other.var() == var);
                        for other in own {
                            *other = earlier.lit(*other == lit);
                        }
                    };
                    self.edit(occurrences);
                }
            }
        }
    }

    fn drop_literals(&mut self) {
        for index in 0..self.best.len() {
            for position in (0..self.best.clause(index).len()).rev() {
                self.edit(|clauses| _ = clauses[index].remove(position));
            }
        }
    }

    fn renumber(&mut self) {
        let used = self.variables();
        let mut clauses = self.clauses();
        for lit in clauses.iter_mut().flatten() {
            *lit = Var::new(used.partition_point(|&var| var < lit.var())).lit(lit.is_positive());
        }
        self.adopt(used.len(), clauses);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_the_failure_needs_is_left() {
        let cnf = Cnf::from_dimacs((1..50).map(|n| [n, -(n + 1), n + 7]));
        let mut has_mixed_clause = |cnf: &Cnf| {
            cnf.normalized().clauses().any(|c| {
                c.iter().any(|lit| lit.is_positive()) && c.iter().any(|lit| !lit.is_positive())
            })
        };
        let shrunk = shrink(cnf, &mut has_mixed_clause, &|| false);
        assert_eq!((shrunk.variables(), shrunk.len(), shrunk.literals().len()), (2, 1, 2));
    }

    #[test]
    fn nothing_is_tried_once_the_time_is_over() {
        let cnf = Cnf::from_dimacs((1..100_000).map(|n| [n, -(n + 1)]));
        assert_eq!(shrink(cnf.clone(), &mut |_| panic!("a late attempt"), &|| true), cnf);
    }
}
