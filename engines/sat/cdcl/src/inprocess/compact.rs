//! Compaction: drop what level 0 has settled, and number the variables that are left from 0, so that
//! their tables take fewer cache lines.

use satderby_core::{Lit, Var};

use crate::costs;
use crate::search::analyze::Analysis;
use crate::search::trail::{Reason, Trail};
use crate::state::Cdcl;
use crate::store::arena::ClauseRef;
use crate::store::names::select;

impl Cdcl {
    /// At level 0, with all propagated and the units settled. A frozen variable stays even if fixed.
    pub(super) fn compact(&mut self) {
        let stays =
            |var: &Var| self.trail.values.is_free(var.lit(true)) || self.frozen[var.index()];
        let kept: Vec<Var> = Var::range(self.variables()).filter(stays).collect();
        self.stats.ticks += self.variables() as u64;
        if 100 * (self.variables() - kept.len()) <= self.config.compact_percent * self.variables() {
            let new_units = self.trail.lits.len() - self.schedule.cleaned_units;
            if new_units * self.config.clean_variables > self.variables() {
                self.attach_all();
            }
            return;
        }
        self.detach_all();
        self.clean_all();
        let mut images = vec![Var::new(0); self.variables()];
        for (image, var) in Var::range(kept.len()).zip(&kept) {
            images[var.index()] = image;
        }
        let rename = |lit: Lit| images[lit.var().index()].lit(lit.is_positive());

        self.names.compact(&kept, &self.trail.values);
        for unit in std::mem::replace(&mut self.trail, Trail::new(kept.len())).lits {
            if self.frozen[unit.var().index()] {
                self.trail.assign(rename(unit), Reason::NONE);
            }
        }
        self.settled_units = self.trail.lits.len();
        self.schedule.cleaned_units = self.trail.lits.len();
        for lit in self.assumptions.lits.iter_mut().chain(&mut self.assumptions.selectors) {
            *lit = rename(*lit);
        }
        select(&mut self.frozen, &kept);
        select(&mut self.eliminated, &kept);
        self.analysis = Analysis::new(kept.len());
        self.phases.compact(&kept);
        self.heuristic.compact(&kept);
        self.mode.compact(&kept);
        self.schedule.compact(&kept);
        let unscripted =
            std::mem::take(&mut self.script).filter(|lit| kept.binary_search(&lit.var()).is_ok());
        self.script = unscripted.map(rename).collect::<Vec<_>>().into_iter();
        self.watches.compact(&kept, rename);
        self.sort_clauses(rename);
        self.watch_all();
    }

    /// Moves the clauses to a new arena. The irredundant ones go by their lowest variable, so that
    /// those which propagation visits together lie together.
    fn sort_clauses(&mut self, rename: impl Fn(Lit) -> Lit) {
        let old = std::mem::take(&mut self.arena);
        let lowest = |clause| old.lits(clause).iter().min().copied();
        let mut order: Vec<u64> = old
            .irredundant()
            .map(|clause| {
                u64::from(lowest(clause).map_or(0, Lit::code)) << 32 | u64::from(clause.0)
            })
            .collect();
        order.sort_unstable();
        self.stats.ticks += costs::MOVED_CLAUSE * order.len() as u64;
        self.arena.reserve(old.words());
        for clause in order.into_iter().map(|key| ClauseRef(key as u32)).chain(old.learned()) {
            self.arena.copy_from(&old, clause, &rename);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::technique::Technique;
    use crate::testing::loaded;

    #[test]
    fn fixed_and_substituted_variables_leave_and_the_model_has_them() {
        let mut solver = loaded(&[&[2], &[-2, 3, 4, -5], &[1, 3], &[-1, -3], &[-4, 5]], "");
        solver.apply(Technique::Equivalence);
        solver.apply(Technique::Compact);
        assert_eq!((solver.variables(), solver.clauses()), (3, vec![vec![-2, 3], vec![-1, 2, -3]]));
        solver.assert_finds_model();
    }
}
