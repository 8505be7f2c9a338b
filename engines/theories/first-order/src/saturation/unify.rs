//! Matching and unification of shared terms.

use satderby_core::fol::MAX_DEPTH;

use super::terms::{Bank, Id};

/// Bindings can stand for terms of exponential size, so unifying stops after this many steps.
const MAX_STEPS: usize = 1_000_000;

/// A substitution for the variables of a pattern.
#[derive(Default)]
pub(super) struct Matcher {
    values: Vec<Id>,
    trail: Vec<usize>,
}

impl Matcher {
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets the values given since `mark`.
    pub(super) fn undo(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some(variable) = self.trail.pop()
        {
            self.values[variable] = Id::NONE;
        }
    }

    /// Like `matches`, from the empty substitution.
    pub(super) fn matches_anew(&mut self, bank: &mut Bank, pattern: Id, target: Id) -> bool {
        self.undo(0);
        self.matches(bank, pattern, target)
    }

    /// Extends the substitution so that `pattern` becomes `target`. A failure may leave values.
    pub(super) fn matches(&mut self, bank: &mut Bank, pattern: Id, target: Id) -> bool {
        bank.work += 2;
        if let Some(variable) = pattern.as_variable() {
            if self.values.len() <= variable {
                self.values.resize(variable + 1, Id::NONE);
            }
            if self.values[variable] == Id::NONE {
                self.values[variable] = target;
                self.trail.push(variable);
            }
            return self.values[variable] == target;
        } else if bank.is_ground(pattern) {
            return pattern == target;
        }
        !target.is_variable()
            && bank.symbol(pattern) == bank.symbol(target)
            && bank.size(pattern) <= bank.size(target)
            && (0..bank.arity(pattern))
                .all(|at| self.matches(bank, bank.argument(pattern, at), bank.argument(target, at)))
    }

    /// Like `matches`, for atoms. If `is_swapped`, both are equations and the target is turned round.
    pub(super) fn matches_atom(
        &mut self,
        bank: &mut Bank,
        pattern: Id,
        target: Id,
        is_swapped: bool,
    ) -> bool {
        if !is_swapped {
            return self.matches(bank, pattern, target);
        }
        let Some(([s, t], [u, v])) = bank.sides(pattern).zip(bank.sides(target)) else {
            return false;
        };
        self.matches(bank, s, v) && self.matches(bank, t, u)
    }

    /// Like `matches_atom`, either way round and from no bindings. Those of a match stay.
    pub(super) fn matches_afresh(&mut self, bank: &mut Bank, pattern: Id, target: Id) -> bool {
        [false, true].into_iter().any(|is_swapped| {
            self.undo(0);
            self.matches_atom(bank, pattern, target, is_swapped)
        })
    }

    pub(super) fn value(&self, variable: usize) -> Id {
        let value = self.values.get(variable).filter(|&&value| value != Id::NONE);
        value.copied().unwrap_or(Id::variable(variable))
    }

    /// Whether different variables have different variables as their values.
    pub(super) fn is_renaming(&self) -> bool {
        self.trail.iter().enumerate().all(|(at, &variable)| {
            let value = self.values[variable];
            value.is_variable() && self.trail[..at].iter().all(|&other| self.values[other] != value)
        })
    }

    pub(super) fn instance(&self, bank: &mut Bank, term: Id) -> Id {
        match term.as_variable() {
            Some(variable) => self.value(variable),
            None if bank.is_ground(term) => term,
            None => bank.map(term, |bank, part| self.instance(bank, part)),
        }
    }
}

/// A term of premise 0 or 1. The variables of the two are different, whatever their numbers.
pub(super) type Placed = (Id, usize);

const UNBOUND: Placed = (Id::NONE, 0);

/// A most general unifier. Its instances number their variables from 0, as they are met.
#[derive(Default)]
pub(super) struct Unifier {
    /// By slot, which is twice a variable plus its premise: its binding, and its instance.
    bindings: Vec<Placed>,
    images: Vec<Id>,
    bound: Vec<usize>,
    imaged: Vec<usize>,
    /// The slots that the variables of instances stand for.
    pub(super) renaming: Vec<u32>,
    pairs: Vec<[Placed; 2]>,
    open: Vec<Placed>,
    /// Whether a unifier was missed, or an instance cut short, for its size. Callers reset it.
    pub(super) has_overflowed: bool,
}

impl Unifier {
    /// Forgets all bindings, and makes room for premises of up to this many variables.
    pub(super) fn reset(&mut self, variables: usize) {
        self.bound.drain(..).for_each(|slot| self.bindings[slot] = UNBOUND);
        self.restart_numbering();
        if self.bindings.len() < 2 * variables {
            self.bindings.resize(2 * variables, UNBOUND);
            self.images.resize(2 * variables, Id::NONE);
        }
    }

    pub(super) fn restart_numbering(&mut self) {
        self.imaged.drain(..).for_each(|slot| self.images[slot] = Id::NONE);
        self.renaming.clear();
    }

    fn resolve(&self, mut term: Placed) -> Placed {
        while let Some(variable) = term.0.as_variable()
            && self.bindings[2 * variable + term.1].0 != Id::NONE
        {
            term = self.bindings[2 * variable + term.1];
        }
        term
    }

    pub(super) fn unify(&mut self, bank: &mut Bank, a: Placed, b: Placed) -> bool {
        let limit = bank.work + MAX_STEPS;
        self.pairs.clear();
        self.pairs.push([a, b]);
        while let Some([a, b]) = self.pairs.pop() {
            bank.work += 3;
            let (a, b) = (self.resolve(a), self.resolve(b));
            let (a, b) = if a.0.is_variable() { (a, b) } else { (b, a) };
            if a.0 == b.0 && (a.1 == b.1 || bank.is_ground(a.0)) {
                continue;
            } else if let Some(variable) = a.0.as_variable() {
                if self.occurs(bank, a, b, limit) {
                    return false;
                }
                self.bindings[2 * variable + a.1] = b;
                self.bound.push(2 * variable + a.1);
            } else if bank.symbol(a.0) != bank.symbol(b.0)
                || (bank.is_ground(a.0) && bank.is_ground(b.0))
                || self.is_past(bank, limit)
            {
                return false;
            } else {
                let parts = bank.arguments(a.0).zip(bank.arguments(b.0));
                self.pairs.extend(parts.map(|(s, t)| [(s, a.1), (t, b.1)]));
            }
        }
        true
    }

    fn is_past(&mut self, bank: &Bank, limit: usize) -> bool {
        self.has_overflowed |= bank.work > limit;
        bank.work > limit
    }

    fn occurs(&mut self, bank: &mut Bank, variable: Placed, term: Placed, limit: usize) -> bool {
        self.open.clear();
        self.open.push(term);
        while let Some(term) = self.open.pop() {
            bank.work += 2;
            let (term, premise) = self.resolve(term);
            if (term, premise) == variable || self.is_past(bank, limit) {
                return true;
            } else if !term.is_variable() && !bank.is_ground(term) {
                self.open.extend(bank.arguments(term).map(|part| (part, premise)));
            }
        }
        false
    }

    pub(super) fn instance(&mut self, bank: &mut Bank, term: Placed) -> Id {
        self.instance_at(bank, term, 0)
    }

    fn instance_at(&mut self, bank: &mut Bank, (term, premise): Placed, depth: usize) -> Id {
        let Some(variable) = term.as_variable() else {
            if bank.is_ground(term) {
                return term;
            }
            return bank.map(term, |bank, part| self.instance_at(bank, (part, premise), depth + 1));
        };
        let slot = 2 * variable + premise;
        if self.images[slot] == Id::NONE {
            self.images[slot] = if self.bindings[slot].0 == Id::NONE {
                self.renaming.push(slot as u32);
                Id::variable(self.renaming.len() - 1)
            } else if depth > MAX_DEPTH + 10 {
                self.has_overflowed = true;
                term
            } else {
                let image = self.instance_at(bank, self.resolve((term, premise)), depth);
                self.has_overflowed |= bank.is_over_limit(image);
                image
            };
            self.imaged.push(slot);
        }
        self.images[slot]
    }

    /// The instance of `term`, with that of `new` for each occurrence of `old` in it.
    pub(super) fn replacing(&mut self, bank: &mut Bank, term: Placed, old: Id, new: Placed) -> Id {
        if term.0 == old {
            self.instance(bank, new)
        } else if bank.size(term.0) <= bank.size(old) {
            self.instance(bank, term)
        } else {
            bank.map(term.0, |bank, part| self.replacing(bank, (part, term.1), old, new))
        }
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::super::testing::{bank, term};
    use super::*;

    #[test]
    fn a_unifier_makes_terms_equal_and_exists_where_one_matches() {
        let (bank, mut unifier, mut unified) = (&mut bank(), Unifier::default(), 0);
        for mut rng in (0..3000).map(Rng::new) {
            let [s, t] = [(); 2].map(|()| term(bank, &mut rng, 3, 3));
            unifier.reset(3);
            if unifier.unify(bank, (s, 0), (t, 1)) {
                assert_eq!(unifier.instance(bank, (s, 0)), unifier.instance(bank, (t, 1)));
                unified += 1;
            } else {
                assert!(!Matcher::default().matches(bank, s, t));
            }
        }
        assert!(unified > 500);
        let (x, wrapped) = (Id::variable(0), bank.make(3, &[Id::variable(0)]));
        unifier.reset(1);
        assert!(!unifier.unify(bank, (x, 0), (wrapped, 0)));
    }
}
