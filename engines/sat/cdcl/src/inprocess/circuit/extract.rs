//! Finding gates by the shape of their clauses, in any order and polarity.

use satderby_core::{Lit, Var};

use super::{Gates, Kind};
use crate::costs;
use crate::state::Cdcl;

/// An XOR of this many variables has 16 clauses. Encoders split longer ones.
pub(super) const MAX_XOR_LEN: usize = 5;

/// Variables that have clauses, with a bit for each such clause. The bit's number tells which of the
/// variables the clause negates.
pub(super) type SignSet<const N: usize> = ([Var; N], u32);

impl Gates {
    /// Among the irredundant clauses and the learned binary ones, at level 0.
    pub(in crate::inprocess) fn of(solver: &mut Cdcl) -> Self {
        let mut gates = Self::new(solver.variables());
        let (mut threes, mut fours, mut fives) = (Vec::new(), Vec::new(), Vec::new());
        let (mut open, mut literals, mut passed) = (Vec::new(), 0, 0);
        let values = &solver.trail.values;
        for lits in solver.arena.irredundant().map(|clause| solver.arena.lits(clause)) {
            literals += lits.len();
            if values.satisfies(lits) {
                continue;
            }
            open.clear();
            open.extend(lits.iter().filter(|&&lit| values.is_free(lit)));
            if (3..=solver.config.and_length).contains(&open.len())
                && passed <= solver.config.and_binaries * literals
            {
                passed += gates.find_ands(&open, solver);
            }
            threes.extend(sign_set::<3>(&open));
            fours.extend(sign_set::<4>(&open));
            fives.extend(sign_set::<MAX_XOR_LEN>(&open));
        }
        solver.stats.ticks +=
            costs::GATE_LITERAL * literals as u64 + passed as u64 / costs::ELEMENTS_PER_TICK;
        let threes = united(threes);
        gates.find_if_then_elses(&threes, solver.config.ite_halves);
        gates.find_xors(&threes);
        gates.find_xors(&united(fours));
        gates.find_xors(&united(fives));
        gates
    }

    /// The `base` (x ¬a ¬b …) with (¬x a), (¬x b), …. Returns the binary clauses it looked at.
    fn find_ands(&mut self, base: &[Lit], solver: &Cdcl) -> usize {
        let count = |lit: Lit| solver.watches.binaries(lit).len();
        let mut passed = 0;
        let mut has_binary = |a: Lit, b: Lit| {
            let (rarer, other) = if count(a) <= count(b) { (a, b) } else { (b, a) };
            passed += count(rarer);
            solver.watches.binaries(rarer).any(|binary| binary.other() == other)
        };
        let inputs = |output: Lit| base.iter().filter(move |&&lit| lit != output).map(|&lit| !lit);
        let is_output = |&output: &Lit| {
            count(!output) >= base.len() - 1 && inputs(output).all(|it| has_binary(!output, it))
        };
        let group = self.len();
        for output in base.iter().copied().filter(is_output).take(solver.config.and_outputs) {
            self.push(Kind::And, output, inputs(output), group);
        }
        passed
    }

    /// All clauses over some variables whose numbers of negations have one parity. Any of the
    /// variables may be the output.
    fn find_xors<const N: usize>(&mut self, sets: &[SignSet<N>]) {
        for (vars, signs) in sets {
            for is_even in xor_parities::<N>(*signs) {
                let group = self.len();
                for &output in vars {
                    let inputs = vars.iter().filter(|&&var| var != output).map(|var| var.lit(true));
                    self.push(Kind::Xor, output.lit(is_even), inputs, group);
                }
            }
        }
    }
}

/// For each XOR among the clauses of a [`SignSet`]: whether it asks for an even number of true
/// variables. Clauses with an odd number of negations rule out an odd number.
pub(super) fn xor_parities<const N: usize>(signs: u32) -> impl Iterator<Item = bool> {
    const ODD_ROWS: u32 = 0x9669_6996;
    let all = u32::MAX >> (32 - (1 << N));
    let is_xor = move |&is_even: &bool| {
        let rows = all & if is_even { ODD_ROWS } else { !ODD_ROWS };
        signs & rows == rows
    };
    [false, true].into_iter().filter(is_xor)
}

/// That of `clause` alone, if it has `N` literals.
fn sign_set<const N: usize>(clause: &[Lit]) -> Option<SignSet<N>> {
    let mut lits = <[Lit; N]>::try_from(clause).ok()?;
    lits.sort_unstable();
    let row: u32 = (0..N).map(|bit| u32::from(!lits[bit].is_positive()) << bit).sum();
    Some((lits.map(Lit::var), 1 << row))
}

/// One for all that have the same variables.
fn united<const N: usize>(mut sets: Vec<SignSet<N>>) -> Vec<SignSet<N>> {
    sets.sort_unstable_by_key(|&(vars, _)| vars);
    sets.dedup_by(|later, first| {
        let is_same = later.0 == first.0;
        if is_same {
            first.1 |= later.1;
        }
        is_same
    });
    sets
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use satderby_core::{Cnf, Rng};

    use super::*;
    use crate::inprocess::circuit::Gate;
    use crate::inprocess::circuit::gates_of;
    use crate::testing::Logged;

    fn clauses_of(gate: Gate<'_>) -> BTreeSet<BTreeSet<Lit>> {
        let mut clauses = BTreeSet::new();
        gate.for_each_clause(|clause| _ = clauses.insert(clause.iter().copied().collect()));
        clauses
    }

    #[test]
    fn the_work_is_linear_where_literals_are_in_very_many_clauses() {
        let ticks = |size: i32| {
            let clauses = |n| [vec![1, 2, n], vec![-1, -n - size], vec![-2, -n - 2 * size]];
            let mut solver = Logged::new(Cnf::from_dimacs((3..size).flat_map(clauses)), "").solver;
            let before = solver.stats.ticks;
            Gates::of(&mut solver);
            solver.stats.ticks - before
        };
        assert!(ticks(8000) < 5 * ticks(2000));
    }

    #[test]
    fn each_kind_is_found_in_any_polarity_and_not_with_a_clause_missing() {
        let mut rng = Rng::new(1);
        let shapes =
            [(Kind::And, 2), (Kind::And, 5), (Kind::Xor, 2), (Kind::Xor, 4), (Kind::IfThenElse, 3)];
        for (kind, arity) in shapes.into_iter().cycle().take(200) {
            let mut lits: Vec<Lit> = Var::range(arity + 1).map(|var| var.lit(rng.coin())).collect();
            rng.shuffle(&mut lits);
            let clauses = clauses_of(Gate { kind, output: lits[0], inputs: &lits[1..] });
            let mut cnf = Cnf::new(0);
            for clause in &clauses {
                cnf.push(clause.iter().copied());
            }
            let gates = gates_of(&cnf);
            assert!((0..gates.len()).any(|index| gates.get(index).output.var() == lits[0].var()));
            assert!((0..gates.len()).all(|index| clauses_of(gates.get(index)) == clauses));
            cnf.truncate(cnf.len() - 1);
            assert_eq!(gates_of(&cnf).len(), 0);
        }
    }
}
