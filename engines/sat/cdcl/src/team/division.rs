//! Which member does which simplification, so that none is repeated.
//!
//! Vivifying the input's clauses and sweeping take any effort that they are given, so each member has
//! its part of them. The other passes are the lead's, and reach the helpers as facts or by a handover.

use satderby_core::Lit;

use crate::config::Config;
use crate::frontend::FrontEnd;
use crate::hash::fingerprint;
use crate::state::Cdcl;
use crate::technique::Technique;

/// A helper's options.
pub(super) fn without_lead_work(config: Config) -> Config {
    Config {
        eliminate: false,
        subsume: false,
        congruence: false,
        backbone: false,
        transitive: false,
        probe: false,
        ..config
    }
}

impl Cdcl {
    /// Whether it is a lead that has handed the input over with its gates still to be merged, which
    /// the first helper then does while the lead eliminates.
    pub(crate) fn leaves_fraig_to_helper(&self) -> bool {
        let handover = self.link.as_ref().and_then(|link| link.hub.handover());
        self.has_helpers() && handover.is_some_and(|it| it.needs_fraig)
    }

    /// Whether it is that helper.
    pub(crate) fn takes_over_fraig(&self) -> bool {
        self.inheritance.as_ref().is_some_and(|it| it.needs_fraig)
            && self.link.as_ref().is_some_and(|link| link.own == 1)
    }

    /// Whether the work on this clause, or this one variable, falls to this member.
    pub(crate) fn is_own_work(&self, lits: &[Lit]) -> bool {
        // A library's helpers sit out the short calls, in which their part would be left undone.
        let link = self.link.as_ref().filter(|_| self.front_end == FrontEnd::Engine);
        link.is_none_or(|link| {
            fingerprint(self.names.outer_clause(lits)) as usize % link.members == link.own
        })
    }

    /// The ticks of search by which the effort of `technique` goes, of which this member has made `own`.
    pub(crate) fn earned_in_team(&self, technique: Technique, own: u64) -> u64 {
        let Some(link) = self.link.as_ref().filter(|link| link.members > 1) else { return own };
        match technique {
            Technique::Vivify(_) | Technique::Sweep => match link.hub.handover() {
                Some(handover) if handover.is_large => own * self.config.large_team_percent / 100,
                _ => own,
            },
            _ if self.has_helpers() => {
                own + own * (link.members as u64 - 1) * self.config.lead_percent / 100
            }
            _ => own,
        }
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Var;

    use crate::team::formed;

    #[test]
    fn each_piece_of_work_falls_to_one_member_and_each_has_a_fair_part() {
        let team: [_; 3] = formed(&[&[1, 2, 300]]);
        let mut parts = [0; 3];
        for piece in Var::range(300).map(|var| [var.lit(true)]) {
            let owners: Vec<usize> = (0..3).filter(|&i| team[i].is_own_work(&piece)).collect();
            assert_eq!(owners.len(), 1);
            parts[owners[0]] += 1;
        }
        assert!(parts.iter().all(|&part| part > 75), "{parts:?}");
    }
}
