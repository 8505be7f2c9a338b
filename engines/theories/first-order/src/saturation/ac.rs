//! Associative and commutative symbols. The equations that hold by those laws alone are legion, and
//! all but the smallest are of no use (Avenhaus, Hillenbrand and Löchner, 2003).

use satderby_core::fol::Symbol;

use super::terms::{Bank, Id, Literal};

/// Equations between sums of up to three variables stay, as they let ordered rewriting sort.
const MAX_KEPT_SIDE: u32 = 5;

#[derive(Default)]
pub(super) struct Laws {
    associative: Vec<Symbol>,
    commutative: Vec<Symbol>,
    both: Vec<Symbol>,
}

/// The symbol and arguments of a binary term.
fn binary(bank: &Bank, term: Id) -> Option<(Symbol, Id, Id)> {
    (!term.is_variable() && bank.arity(term) == 2)
        .then(|| (bank.symbol(term), bank.argument(term, 0), bank.argument(term, 1)))
}

fn commuted(bank: &Bank, s: Id, t: Id) -> Option<Symbol> {
    let (symbol, x, y) = binary(bank, s)?;
    (x.is_variable() && y.is_variable() && binary(bank, t)? == (symbol, y, x)).then_some(symbol)
}

fn reassociated(bank: &Bank, s: Id, t: Id) -> Option<Symbol> {
    let ((symbol, left, z), (outer, first, right)) = (binary(bank, s)?, binary(bank, t)?);
    let (inner, x, y) = binary(bank, left)?;
    let are_variables = [x, y, z].iter().all(|it| it.is_variable()) && x != y && y != z && x != z;
    (are_variables
        && [inner, outer] == [symbol; 2]
        && first == x
        && binary(bank, right)? == (symbol, y, z))
        .then_some(symbol)
}

impl Laws {
    /// Takes note of a unit clause that holds without assertions.
    pub(super) fn learn(&mut self, bank: &Bank, unit: Literal) {
        let Some([s, t]) = bank.sides(unit.atom()).filter(|_| unit.is_positive()) else { return };
        if let Some(symbol) = commuted(bank, s, t) {
            self.commutative.push(symbol);
            self.both.extend(self.associative.contains(&symbol).then_some(symbol));
        } else if let Some(symbol) = reassociated(bank, s, t).or(reassociated(bank, t, s)) {
            self.associative.push(symbol);
            self.both.extend(self.commutative.contains(&symbol).then_some(symbol));
        }
    }

    /// Whether `literal` is an equation that the laws give, and that need not stay.
    pub(super) fn is_tautology(&self, bank: &mut Bank, literal: Literal) -> bool {
        if self.both.is_empty() || !literal.is_positive() {
            return false;
        }
        let Some([s, t]) = bank.sides(literal.atom()) else { return false };
        let size = bank.size(s);
        if size <= MAX_KEPT_SIDE || size != bank.size(t) {
            return false;
        }
        bank.work += 4 * size as usize;
        self.hash(bank, s, None) == self.hash(bank, t, None)
    }

    /// A hash that the laws leave alone. A collision only costs a clause. Below an associative and
    /// commutative symbol `within`, it is the sum over the operands.
    fn hash(&self, bank: &Bank, term: Id, within: Option<Symbol>) -> u64 {
        let mix =
            |hash: u64| (hash ^ hash >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(31);
        if term.is_variable() {
            return mix(mix(term.0.into()));
        }
        let symbol = bank.symbol(term);
        if !self.both.contains(&symbol) {
            let add = |hash, part| mix(hash ^ self.hash(bank, part, None));
            return bank.arguments(term).fold(mix(mix(symbol.into())), add);
        }
        let parts = bank.arguments(term).map(|part| self.hash(bank, part, Some(symbol)));
        let sum = parts.fold(0, u64::wrapping_add);
        if within == Some(symbol) { sum } else { mix(mix(sum) ^ u64::from(symbol)) }
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::fol::EQUALITY;

    use super::super::testing::bank;
    use super::*;

    #[test]
    fn large_permutations_go_once_both_laws_are_known() {
        let (bank, mut laws) = (&mut bank(), Laws::default());
        let [x, y, z, w] = [0, 1, 2, 3].map(Id::variable);
        let mut sum =
            |terms: &[Id]| terms[1..].iter().fold(terms[0], |s, &t| bank.make(4, &[s, t]));
        let right = sum(&[y, z]);
        let sides = [
            [sum(&[x, y]), sum(&[y, x])],
            [sum(&[x, y, z]), sum(&[x, right])],
            [sum(&[x, y, z, w]), sum(&[w, right, x])],
            [sum(&[x, y, z, w]), sum(&[w, right, y])],
        ];
        let equations = sides.map(|sides| Literal::new(true, bank.make(EQUALITY, &sides)));
        laws.learn(bank, equations[0]);
        assert!(!laws.is_tautology(bank, equations[2]));
        laws.learn(bank, equations[1]);
        assert_eq!(equations.map(|it| laws.is_tautology(bank, it)), [false, false, true, false]);
    }
}
