//! The value that a decision takes: saved, target and best phases, and rephasing (Pipatsrisawat
//! and Darwiche, 2007; Biere and Fleury, 2020).

use satderby_core::{Lit, Var};

use crate::config::{Config, Phase};
use crate::costs;
use crate::state::{Cdcl, Task};
use crate::store::names::select;
use crate::technique::Technique;

/// Most encodings have more false variables than true ones.
const INITIAL: bool = false;

/// The values on the longest conflict-free trail since some point.
struct Record {
    values: Vec<Option<bool>>,
    len: usize,
}

impl Record {
    fn offer(&mut self, trail: &[Lit]) {
        if trail.len() > self.len {
            self.len = trail.len();
            for lit in trail.iter() {
                self.values[lit.var().index()] = Some(lit.is_positive());
            }
        }
    }
}

pub(crate) struct Phases {
    /// Each variable's last value.
    saved: Vec<bool>,
    /// Since the last rephasing or change of mode.
    target: Record,
    /// Since it was last copied to the saved phases.
    best: Record,
    rephasings: u64,
    /// In conflicts.
    next_rephasing: u64,
}

impl Phases {
    pub(crate) fn new(variables: usize, config: &Config) -> Self {
        let record = || Record { values: vec![None; variables], len: 0 };
        Self {
            saved: vec![INITIAL; variables],
            target: record(),
            best: record(),
            rephasings: 0,
            next_rephasing: config.paced(config.rephase_interval),
        }
    }

    pub(crate) fn add_variable(&mut self) {
        self.saved.push(INITIAL);
        self.target.values.push(None);
        self.best.values.push(None);
    }

    pub(crate) fn compact(&mut self, kept: &[Var]) {
        select(&mut self.saved, kept);
        select(&mut self.target.values, kept);
        select(&mut self.best.values, kept);
    }

    #[inline]
    pub(crate) fn save(&mut self, lit: Lit) {
        self.saved[lit.var().index()] = lit.is_positive();
    }

    pub(crate) fn saved(&self, var: Var) -> bool {
        self.saved[var.index()]
    }

    pub(crate) fn forget_target(&mut self) {
        self.target.values.fill(None);
        self.target.len = 0;
    }

    /// Lets any trail replace the records, which under other assumptions may be out of reach.
    pub(crate) fn lower_records(&mut self) {
        self.target.len = 0;
        self.best.len = 0;
    }

    fn restore_best(&mut self) {
        for (saved, best) in self.saved.iter_mut().zip(&self.best.values) {
            *saved = best.unwrap_or(*saved);
        }
        self.best.len = 0;
    }
}

impl Cdcl {
    #[inline]
    pub(crate) fn phase_of(&mut self, var: Var) -> bool {
        if let Some(preferred) = self.preferred_phase(var) {
            return preferred;
        }
        match self.config.phase {
            Phase::Saved if self.may_use(Technique::Target) && self.mode.is_stable() => {
                self.phases.target.values[var.index()].unwrap_or(self.phases.saved(var))
            }
            Phase::Saved => self.phases.saved(var),
            Phase::False => false,
            Phase::True => true,
            Phase::Random => self.rng.coin(),
        }
    }

    /// At a conflict, offers the levels below it as target and best phases.
    pub(crate) fn remember_trail(&mut self) {
        if self.mode.is_stable() {
            let consistent = &self.trail.lits[..self.trail.len_up_to(self.trail.level() - 1)];
            self.phases.target.offer(consistent);
            self.phases.best.offer(consistent);
        }
    }

    #[inline]
    pub(crate) fn should_rephase(&self) -> bool {
        self.stats.conflicts >= self.phases.next_rephasing
            && self.mode.is_stable()
            && self.may_use(Technique::Rephase)
    }

    /// Cycles through best, walk, initial, best, walk, inverted.
    pub(crate) fn rephase(&mut self) -> Task {
        self.restart_at(0);
        self.stats.ticks += self.variables() as u64 / costs::ELEMENTS_PER_TICK;
        let phases = &mut self.phases;
        let turn = phases.rephasings;
        phases.rephasings += 1;
        phases.next_rephasing = self.stats.conflicts
            + self.config.paced(self.config.rephase_interval * phases.rephasings);
        phases.forget_target();
        match turn % 6 {
            1 | 4 if self.may_use(Technique::Walk) => return self.start_walk(),
            2 => self.phases.saved.fill(INITIAL),
            5 => self.phases.saved.fill(!INITIAL),
            _ => self.phases.restore_best(),
        }
        Task::Search
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lits, loaded};

    #[test]
    fn a_target_outranks_the_saved_phase_until_rephasing() {
        let mut solver = loaded(&[&[1, 2, 3]], "mode=stable,walk=off");
        let first = Var::new(0);
        for decisions in [&[1, 2][..], &[-1]] {
            for lit in lits(decisions) {
                solver.trail.decide(lit);
            }
            solver.remember_trail();
            solver.backtrack(0);
        }
        assert!(!solver.phases.saved(first) && solver.phase_of(first));
        let cycle: [bool; 6] = std::array::from_fn(|_| {
            solver.rephase();
            solver.phase_of(first)
        });
        assert_eq!(cycle, [true, true, INITIAL, true, true, !INITIAL]);
    }
}
