//! Finding gates by the shape of their clauses, in any order and polarity.

use rustc_hash::FxHashSet;
use satderby_core::{Cnf, Lit, Var};

use super::{Gates, Kind};
use crate::config::Config;

/// An XOR of this many variables has 16 clauses. Encoders split longer ones.
pub(super) const MAX_XOR_LEN: usize = 5;

/// Variables that have clauses, with a bit for each such clause. The bit's number tells which of the
/// variables the clause negates.
pub(super) type SignSet<const N: usize> = ([Var; N], u32);

impl Gates {
    /// `cnf` must have no clause with a variable twice.
    pub(in crate::inprocess) fn of(cnf: &Cnf, config: &Config) -> Self {
        let mut gates = Self::new(cnf.variables());
        gates.find_ands(cnf, config);
        let ternary = sign_sets::<3>(cnf);
        gates.find_if_then_elses(&ternary, config.ite_halves);
        gates.find_xors(&ternary);
        gates.find_xors(&sign_sets::<4>(cnf));
        gates.find_xors(&sign_sets::<MAX_XOR_LEN>(cnf));
        gates
    }

    /// (x ¬a ¬b …) with (¬x a), (¬x b), ….
    fn find_ands(&mut self, cnf: &Cnf, config: &Config) {
        let pair = |a: Lit, b: Lit| u64::from(a.min(b).code()) << 32 | u64::from(a.max(b).code());
        let mut binaries = FxHashSet::default();
        let mut counts = vec![0u32; 2 * cnf.variables()];
        binaries.reserve(cnf.clauses().filter(|clause| clause.len() == 2).count());
        for clause in cnf.clauses() {
            if let &[a, b] = clause {
                binaries.insert(pair(a, b));
                counts[a.index()] += 1;
                counts[b.index()] += 1;
            }
        }
        for base in cnf.clauses().filter(|clause| (3..=config.and_length).contains(&clause.len())) {
            let inputs =
                |output: Lit| base.iter().filter(move |&&lit| lit != output).map(|&lit| !lit);
            let is_output = |&output: &Lit| {
                counts[(!output).index()] as usize >= base.len() - 1
                    && inputs(output).all(|input| binaries.contains(&pair(!output, input)))
            };
            let group = self.len();
            for output in base.iter().copied().filter(is_output).take(config.and_outputs) {
                self.push(Kind::And, output, inputs(output), group);
            }
        }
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

fn sign_sets<const N: usize>(cnf: &Cnf) -> Vec<SignSet<N>> {
    let mut sets: Vec<SignSet<N>> = Vec::new();
    for mut lits in cnf.clauses().filter_map(|clause| <[Lit; N]>::try_from(clause).ok()) {
        lits.sort_unstable();
        let row: u32 = (0..N).map(|bit| u32::from(!lits[bit].is_positive()) << bit).sum();
        sets.push((lits.map(Lit::var), 1 << row));
    }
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

    use satderby_core::Rng;

    use super::*;
    use crate::inprocess::circuit::Gate;

    fn clauses_of(gate: Gate<'_>) -> BTreeSet<BTreeSet<Lit>> {
        let mut clauses = BTreeSet::new();
        gate.for_each_clause(|clause| _ = clauses.insert(clause.iter().copied().collect()));
        clauses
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
            let gates = Gates::of(&cnf, &Default::default());
            assert!((0..gates.len()).any(|index| gates.get(index).output.var() == lits[0].var()));
            assert!((0..gates.len()).all(|index| clauses_of(gates.get(index)) == clauses));
            cnf.truncate(cnf.len() - 1);
            assert_eq!(Gates::of(&cnf, &Default::default()).len(), 0);
        }
    }
}
