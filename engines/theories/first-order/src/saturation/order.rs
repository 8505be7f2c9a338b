//! Simplification orders on terms and literals. Comparing allocates nothing.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::terms::{Bank, Id, Literal, Measure};

/// The path order gives up after this many steps, and calls the terms incomparable.
const MAX_PATH_STEPS: usize = 20_000;

pub(super) struct Order {
    /// By symbol: its place in the precedence.
    ranks: Vec<u32>,
    /// The lexicographic path order, rather than that of Knuth and Bendix.
    is_path_order: bool,
    /// By variable: its occurrences in one term less those in another. All 0 between comparisons.
    balance: Vec<i32>,
    fuel: usize,
}

fn occurs(bank: &mut Bank, variable: Id, term: Id) -> bool {
    bank.work += 1;
    term == variable
        || (!term.is_variable()
            && bank.variable_bits(term) & bank.variable_bits(variable) != 0
            && (0..bank.arity(term)).any(|at| occurs(bank, variable, bank.argument(term, at))))
}

fn first_difference(bank: &Bank, s: Id, t: Id) -> (usize, Id, Id) {
    let mut pairs = bank.arguments(s).zip(bank.arguments(t)).enumerate();
    let (place, (a, b)) = pairs.find(|(_, (a, b))| a != b).expect("shared terms differ somewhere");
    (place, a, b)
}

impl Order {
    pub(super) fn new(ranks: Vec<u32>, is_path_order: bool) -> Self {
        Self { ranks, is_path_order, balance: Vec::new(), fuel: 0 }
    }

    fn rank(&self, bank: &Bank, term: Id) -> u32 {
        self.ranks[bank.symbol(term) as usize]
    }

    /// Whether every instance of `s` is greater than that of `t`.
    pub(super) fn is_greater(&mut self, bank: &mut Bank, s: Id, t: Id) -> bool {
        if !self.is_path_order {
            return self.knuth_bendix(bank, s, t);
        }
        self.fuel = MAX_PATH_STEPS;
        self.path(bank, s, t)
    }

    pub(super) fn compare(&mut self, bank: &mut Bank, s: Id, t: Id) -> Option<Ordering> {
        if s == t {
            Some(Equal)
        } else if self.is_greater(bank, s, t) {
            Some(Greater)
        } else {
            self.is_greater(bank, t, s).then_some(Less)
        }
    }

    /// The cases that both orders decide alike, and at once.
    fn by_variables(bank: &mut Bank, s: Id, t: Id) -> Option<bool> {
        bank.work += 3;
        if s == t || s.is_variable() || bank.variable_bits(t) & !bank.variable_bits(s) != 0 {
            Some(false)
        } else {
            t.is_variable().then(|| occurs(bank, t, s))
        }
    }

    fn knuth_bendix(&mut self, bank: &mut Bank, s: Id, t: Id) -> bool {
        if let Some(answer) = Self::by_variables(bank, s, t) {
            return answer;
        }
        let key = |term| (bank.measure(term, Measure::Order), self.rank(bank, term));
        let is_above = match key(s).cmp(&key(t)) {
            Equal => {
                let (_, a, b) = first_difference(bank, s, t);
                self.knuth_bendix(bank, a, b)
            }
            unequal => unequal == Greater,
        };
        is_above && self.covers(bank, s, t)
    }

    /// Whether no variable occurs more often in `t` than in `s`.
    fn covers(&mut self, bank: &mut Bank, s: Id, t: Id) -> bool {
        if bank.is_ground(t) {
            return true;
        }
        bank.work += (bank.size(s) + bank.size(t)) as usize;
        let (balance, mut missing, mut highest) = (&mut self.balance, 0, 0);
        bank.for_each_variable(t, &mut |variable| {
            if balance.len() <= variable {
                balance.resize(variable + 1, 0);
            }
            balance[variable] += 1;
            (missing, highest) = (missing + 1, highest.max(variable));
        });
        bank.for_each_variable(s, &mut |variable| {
            if let Some(count @ 1..) = balance.get_mut(variable) {
                *count -= 1;
                missing -= 1;
            }
        });
        balance[..=highest].fill(0);
        missing == 0
    }

    /// In the polynomial form of Löchner (2006).
    fn path(&mut self, bank: &mut Bank, s: Id, t: Id) -> bool {
        if let Some(answer) = Self::by_variables(bank, s, t) {
            return answer;
        } else if self.fuel == 0 {
            return false;
        }
        self.fuel -= 1;
        let (is_above, from) = match self.rank(bank, s).cmp(&self.rank(bank, t)) {
            Equal => {
                let (place, a, b) = first_difference(bank, s, t);
                (self.path(bank, a, b), place + 1)
            }
            unequal => (unequal == Greater, 0),
        };
        if is_above {
            (from..bank.arity(t)).all(|at| self.path(bank, s, bank.argument(t, at)))
        } else {
            (from..bank.arity(s)).any(|at| {
                let part = bank.argument(s, at);
                part == t || self.path(bank, part, t)
            })
        }
    }

    /// Equations are below other atoms, and compare as the multisets {s, t} and {s, s, t, t}.
    pub(super) fn is_greater_literal(&mut self, bank: &mut Bank, a: Literal, b: Literal) -> bool {
        if a.atom() == b.atom() {
            return !a.is_positive() && b.is_positive();
        }
        let (left, right) = match (bank.sides(a.atom()), bank.sides(b.atom())) {
            (None, None) => return self.is_greater(bank, a.atom(), b.atom()),
            (Some(left), Some(right)) => (left, right),
            (left, _) => return left.is_none(),
        };
        let copies = |literal: Literal| [if literal.is_positive() { 1 } else { 2 }; 2];
        let (mut ours, mut theirs) = (copies(a), copies(b));
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let common = if left[i] == right[j] { ours[i].min(theirs[j]) } else { 0 };
            ours[i] -= common;
            theirs[j] -= common;
        }
        ours != [0, 0]
            && (0..2)
                .filter(|&j| theirs[j] > 0)
                .all(|j| (0..2).any(|i| ours[i] > 0 && self.is_greater(bank, left[i], right[j])))
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::super::testing::{SYMBOLS, bank, term};
    use super::super::unify::Matcher;
    use super::*;

    #[test]
    fn both_orders_are_stable_monotone_transitive_and_total_on_ground_terms() {
        for seed in 0..4000 {
            let (rng, bank) = (&mut Rng::new(seed), &mut bank());
            let order = &mut Order::new((0..SYMBOLS).collect(), seed % 2 == 0);
            let [s, t, u] = [(); 3].map(|()| term(bank, rng, 3, 2));
            let mut grounding = Matcher::default();
            for variable in 0..2 {
                let value = term(bank, rng, 2, 0);
                assert!(grounding.matches(bank, Id::variable(variable), value));
            }
            let [a, b] = [s, t].map(|term| grounding.instance(bank, term));
            assert!(order.compare(bank, a, b).is_some());
            if order.is_greater(bank, s, t) {
                assert!(order.is_greater(bank, a, b) && !order.is_greater(bank, b, a));
                assert!(!order.is_greater(bank, t, u) || order.is_greater(bank, s, u));
                let [above, below] = [s, t].map(|term| bank.make(4, &[u, term]));
                assert!(order.is_greater(bank, above, below) && order.is_greater(bank, below, t));
            }
        }
    }
}
