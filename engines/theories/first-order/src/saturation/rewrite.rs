//! Rewriting with the active unit equations. One that the order cannot orient is used on the
//! instances that it can, which makes completion unfailing (Bachmair, Dershowitz and Plaisted, 1989).

use satderby_core::fol::MAX_DEPTH;

use super::active::{Active, Site};
use super::order::Order;
use super::store::Store;
use super::terms::{Bank, Id};
use super::unify::Matcher;
use super::uses::Uses;

/// Normal forms can be very far away, so a clause is left as it is after this many ticks.
pub(super) const MAX_TICKS: usize = 1_000_000;

pub(super) struct Rewriter<'a> {
    pub(super) active: &'a mut Active,
    pub(super) store: &'a Store,
    pub(super) order: &'a mut Order,
    pub(super) matcher: &'a mut Matcher,
    pub(super) uses: &'a mut Uses,
    pub(super) candidates: &'a mut Vec<Site>,
    /// The value of [`Bank::work`] at which it stops.
    pub(super) limit: usize,
}

/// What `rule` makes of `term` at its top, if that is smaller.
pub(super) fn reduct(
    bank: &mut Bank,
    order: &mut Order,
    matcher: &mut Matcher,
    rule: &Site,
    term: Id,
) -> Option<Id> {
    matcher.matches_anew(bank, rule.term, term).then_some(())?;
    let reduct = matcher.instance(bank, rule.other);
    (!bank.is_over_limit(reduct) && (rule.is_oriented || order.is_greater(bank, term, reduct)))
        .then_some(reduct)
}

impl Rewriter<'_> {
    /// The atom with its terms in normal form.
    pub(super) fn atom(&mut self, bank: &mut Bank, atom: Id) -> Id {
        bank.map(atom, |bank, term| self.normal_form(bank, term, 0))
    }

    /// Likewise for the equation of a positive unit clause, which is redundant only if the rules
    /// are smaller than it or more general (Duarte and Korovin, 2022).
    pub(super) fn unit_equation(&mut self, bank: &mut Bank, atom: Id, mut sides: [Id; 2]) -> Id {
        for at in 0..2 {
            if sides[at].is_variable() || bank.normal_at(sides[at]) == self.active.date {
                continue;
            }
            let inner = bank.map(sides[at], |bank, term| self.normal_form(bank, term, 1));
            // After one step anywhere, the clause as it was is greater than each rule that follows.
            let rival = (inner == sides[at]).then_some(sides[1 - at]);
            sides[at] = match self.step(bank, inner, rival) {
                Some(reduct) => self.normal_form(bank, reduct, 0),
                None => inner,
            };
        }
        if bank.sides(atom) == Some(sides) { atom } else { bank.make(bank.symbol(atom), &sides) }
    }

    fn normal_form(&mut self, bank: &mut Bank, mut term: Id, depth: usize) -> Id {
        while !term.is_variable() && bank.normal_at(term) != self.active.date {
            if bank.work > self.limit || depth > MAX_DEPTH {
                break;
            }
            term = bank.map(term, |bank, part| self.normal_form(bank, part, depth + 1));
            if bank.normal_at(term) == self.active.date || bank.is_over_limit(term) {
                break;
            }
            match self.step(bank, term, None) {
                Some(reduct) => term = reduct,
                None if bank.work > self.limit => break,
                None => bank.set_normal_at(term, self.active.date),
            }
        }
        term
    }

    /// One step at the top of `term`. A `rival` is the other side of its unit equation.
    fn step(&mut self, bank: &mut Bank, term: Id, rival: Option<Id>) -> Option<Id> {
        self.candidates.clear();
        self.active.rules.generalisations(bank, term, bank.normal_at(term), self.candidates);
        for rule in self.candidates.iter().filter(|rule| self.store.is_active(rule.clause)) {
            if let Some(reduct) = reduct(bank, self.order, self.matcher, rule, term)
                && rival.is_none_or(|rival| {
                    rival == reduct
                        || !self.matcher.is_renaming()
                        || self.order.is_greater(bank, rival, reduct)
                })
            {
                self.uses.add(self.store, rule.clause, self.matcher);
                return Some(reduct);
            }
        }
        None
    }
}
