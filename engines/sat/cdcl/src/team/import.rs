//! Taking in what the other members have sent, at any level.

use satderby_core::{Lit, normalize};

use super::link::{Fact, release};
use crate::costs;
use crate::state::Cdcl;
use crate::store::arena::Meta;
use crate::store::names::Place;

impl Cdcl {
    #[inline]
    pub(crate) fn should_exchange(&self) -> bool {
        let Some(link) = self.link.as_ref().filter(|link| link.members > 1) else { return false };
        let is_due = self.trail.level() == 0 || self.beats() >= link.next_import;
        !link.legacy.is_empty()
            || self.settled_units < self.trail.len_up_to(0)
            || (is_due && (link.has_new_facts() || !link.hub.inboxes[link.own].is_empty()))
    }

    /// Sends the new units, and adds all that has come.
    pub(crate) fn exchange(&mut self) {
        self.settle_units();
        let (now, config) = (self.beats(), &self.config);
        let redoing = self.variables() as u64 * config.share_variable_ticks / config.share_ticks;
        let Some(link) = &mut self.link else { return };
        link.next_import = now + config.paced(config.share_interval + redoing);
        let (facts, legacy) = (link.read_facts(), std::mem::take(&mut link.legacy));
        let inbox = &link.hub.inboxes[link.own];
        let offers: Vec<_> = (0..inbox.len()).map_while(|_| inbox.pop()).collect();
        for fact in facts {
            match fact {
                Fact::Unit(lit) => self.import(&[lit], 0),
                Fact::Equal(a, b) => {
                    self.import(&[a, !b], 1);
                    self.import(&[!a, b], 1);
                }
            }
        }
        for (clause, meta) in legacy {
            self.add_outer(&clause, meta);
            self.proof.delete(&clause);
        }
        for offer in &offers {
            self.import(&offer.lits, offer.glue);
        }
        // This member's copies must be in the proof before the common ones go.
        self.proof.publish();
        for offer in offers {
            release(offer, &mut self.proof);
        }
    }

    /// Its sender vivifies it, and sends the result.
    pub(super) fn import(&mut self, clause: &[Lit], glue: u32) {
        self.add_outer(clause, Meta::learned(glue).with_vivified(true));
    }

    /// Adds a clause in outer variables, unless it is satisfied or has a variable that is not in the search.
    fn add_outer(&mut self, clause: &[Lit], meta: Meta) {
        self.stats.ticks += costs::IMPORT + clause.len() as u64;
        let mut lits = Vec::new();
        if !self.translate(clause).is_some_and(|inner| normalize(&inner, &mut lits)) {
            return;
        }
        let level = self.trail.choose_watches(&mut lits);
        self.restart_at(level);
        self.log(&lits);
        self.attach(&lits, meta.for_successor(lits.len()));
    }

    fn translate(&self, clause: &[Lit]) -> Option<Vec<Lit>> {
        clause.iter().all(|lit| self.names.knows(lit.var())).then_some(())?;
        let mut inner = Vec::with_capacity(clause.len());
        for lit in clause.iter().map(|&lit| self.names.representative(lit)) {
            match self.names.place(lit.var()) {
                Place::Inner(var) => inner.push(var.lit(lit.is_positive())),
                Place::Fixed(value) if value != lit.is_positive() => {}
                _ => return None,
            }
        }
        inner.retain(|&lit| !self.trail.is_fixed(!lit));
        (!inner.iter().any(|&lit| self.trail.is_fixed(lit))).then_some(inner)
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Lit, Var};

    use crate::team::formed;
    use crate::technique::Technique;
    use crate::testing::lits;

    #[test]
    fn no_unit_is_lost_however_far_a_member_lags() {
        let [mut lead, mut helper] = formed(&[&[1, 2, 50_000]]);
        helper.trail.decide(Lit::from_dimacs(-1));
        for var in Var::range(50_000).skip(2) {
            lead.learn_at_root(&[var.lit(true)]);
            lead.exchange();
        }
        assert!(helper.should_exchange());
        helper.exchange();
        assert_eq!((helper.trail.level(), helper.trail.lits.len()), (0, 49_998));
    }

    #[test]
    fn equivalences_arrive_and_units_follow_a_substitution() {
        let [mut lead, mut second, mut third] = formed(&[&[1, 2, 3]]);
        second.learn_at_root(&lits(&[1, 2]));
        second.learn_at_root(&lits(&[-1, -2]));
        second.apply(Technique::Equivalence);
        third.exchange();
        assert_eq!(third.clauses(), [&[-1, -2][..], &[1, 2], &[1, 2, 3]]);

        lead.learn_at_root(&lits(&[2]));
        lead.exchange();
        second.exchange();
        assert_eq!(second.trail.lits, lits(&[-1]));
    }

    #[test]
    fn a_clause_that_is_false_undoes_only_the_levels_that_it_must() {
        let [mut lead, mut helper] = formed(&[&[1, 2, 3, 4, 5]]);
        for lit in lits(&[-1, -2, -3, -4]) {
            helper.trail.decide(lit);
        }
        lead.export(&lits(&[1, 3, 4]), 2);
        helper.exchange();
        assert_eq!(helper.trail.level(), 2);
    }
}
