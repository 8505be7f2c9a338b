//! Sending units, equivalences and the best learned clauses to the other members.

use std::ops::Range;
use std::sync::Arc;

use satderby_core::Lit;

use super::link::{Fact, Link, Offer, release};
use crate::config::Config;
use crate::state::Cdcl;
use crate::store::names::Names;

/// The limit on rank moves by one part in so many for each window, which settles within a few dozen.
const STEPS: u32 = 10;
/// With the first glue, the limit admits clauses of this length: most of the core.
const FIRST_LENGTH: u32 = 8;
/// One sender alone has too few good clauses to fill the volume, so it sends as one of so many.
const MIN_SENDERS: u64 = 2;

/// A limit on rank that is fitted to the literals that may be sent (Balyo, Sanders and Sinz, 2015).
pub(super) struct Volume {
    max_rank: u32,
    /// The literals within that limit since the window began, sent or not.
    offered: u64,
    /// In beats.
    window_end: u64,
}

fn rank(len: u32, glue: u32, config: &Config) -> u32 {
    len + config.share_glue_weight * glue
}

impl Volume {
    pub(super) fn new(config: &Config) -> Self {
        let max_rank = rank(FIRST_LENGTH, config.share_first_glue, config);
        Self { max_rank, offered: 0, window_end: config.share_window }
    }

    fn admits(&mut self, len: usize, glue: u32, now: u64, members: usize, config: &Config) -> bool {
        let senders = (members as u64 - 1).max(MIN_SENDERS);
        let allowance = config.share_window * config.share_literals / senders;
        if now >= self.window_end {
            let step = 1 + self.max_rank / STEPS;
            self.max_rank = match self.offered > allowance {
                true => self.max_rank.saturating_sub(step),
                false => rank(config.share_length as u32, config.share_glue, config)
                    .min(self.max_rank + step),
            };
            self.offered = 0;
            self.window_end = now + config.share_window;
        }
        let is_good = glue <= config.share_glue
            && len <= config.share_length
            && rank(len as u32, glue, config) <= self.max_rank;
        if len > 2 && !is_good {
            return false;
        }
        self.offered += len as u64;
        len == 2 || self.offered <= 2 * allowance
    }
}

impl Link {
    fn is_known_to_all(&self, outer: Lit, names: &Names) -> bool {
        outer.var().index() < self.common_variables || !names.is_added(outer.var())
    }
}

impl Cdcl {
    /// The team's measure of time: conflicts, but for slow ones, of which each counts as several.
    #[inline]
    pub(super) fn beats(&self) -> u64 {
        self.stats.conflicts.max(self.stats.ticks / self.config.share_ticks)
    }

    /// Passes on a learned clause, to the caller if it wants such, and to the team. Units go there by
    /// [`Cdcl::export_units`].
    #[inline]
    pub(crate) fn export(&mut self, clause: &[Lit], glue: u32) {
        let names = &self.names;
        if (1..=self.wanted_len).contains(&clause.len())
            && !names.outer_clause(clause).any(|lit| names.is_added(lit.var()))
        {
            self.wanted.push(names.outer_clause(clause));
        }
        if self.link.is_some() && clause.len() > 1 {
            self.export_to_team(clause, glue);
        }
    }

    fn export_to_team(&mut self, clause: &[Lit], glue: u32) {
        let (glue, now) = (glue + self.cube_literals(clause), self.beats());
        if let Some(link) = &mut self.link
            && link.members > 1
            && link.volume.admits(clause.len(), glue, now, link.members, &self.config)
        {
            self.offer(Offer { lits: self.names.outer_clause(clause).collect(), glue });
        }
    }

    pub(super) fn offer(&mut self, offer: Offer) {
        let Some(link) = &self.link else { return };
        if !offer.lits.iter().all(|&lit| link.is_known_to_all(lit, &self.names))
            || link.hub.is_duplicate(&offer.lits)
        {
            return;
        }
        self.proof.add(&offer.lits);
        self.proof.publish();
        let offer = Arc::new(offer);
        for member in (0..link.members).filter(|&member| member != link.own) {
            if let Some(oldest) = link.hub.inboxes[member].force_push(Arc::clone(&offer)) {
                release(oldest, &mut self.proof);
            }
        }
        release(offer, &mut self.proof);
    }

    /// Announces this part of level 0, which the proof has as unit clauses.
    pub(crate) fn export_units(&mut self, positions: Range<usize>) {
        let Some(link) =
            self.link.as_ref().filter(|link| link.members > 1 && !positions.is_empty())
        else {
            return;
        };
        self.proof.publish();
        let units = self.names.outer_clause(&self.trail.lits[positions]);
        link.hub
            .announce(units.filter(|&lit| link.is_known_to_all(lit, &self.names)).map(Fact::Unit));
    }

    /// Announces pairs of equal literals, whose binary clauses the proof has for good.
    pub(crate) fn export_equivalences(&mut self, pairs: &[[Lit; 2]]) {
        let Some(link) = self.link.as_ref().filter(|link| link.members > 1) else { return };
        self.proof.publish();
        let outer = pairs.iter().map(|pair| pair.map(|lit| self.names.outer(lit)));
        let known =
            outer.filter(|pair| pair.iter().all(|&lit| link.is_known_to_all(lit, &self.names)));
        link.hub.announce(known.map(|[a, b]| Fact::Equal(a, b)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::team::formed;
    use crate::testing::lits;

    #[test]
    fn a_clause_of_low_glue_reaches_the_others_once() {
        let [mut lead, mut second, mut third] = formed(&[&[1, 2, 3, 4]]);
        lead.export(&lits(&[1, 2, 3]), 2);
        second.export(&lits(&[3, 1, 2]), 2);
        lead.export(&lits(&[1, 2, 4]), lead.config.share_glue + 1);
        assert!(!lead.should_exchange());
        third.exchange();
        assert_eq!(third.clauses(), [&[1, 2, 3][..], &[1, 2, 3, 4]]);
    }

    #[test]
    fn a_member_receives_no_more_from_a_larger_team() {
        const CONFLICTS: u64 = 25_600;
        let config = Config::default();
        for (members, part) in [(2, 2), (3, 1), (8, 1), (64, 1)] {
            let mut volume = Volume::new(&config);
            let is_sent = |&conflict: &u64| {
                volume.admits(20, 1 + conflict as u32 % 5, conflict, members, &config)
            };
            let received = 20 * (0..CONFLICTS).filter(is_sent).count() * (members - 1);
            let per_conflict = received as u64 / CONFLICTS;
            let volume = config.share_literals / part;
            assert!((volume / 2..=2 * volume).contains(&per_conflict), "{members}");
        }
    }
}
