//! Decision heuristics. Each is told of whole conflicts and backtracks, never of single literals,
//! so the choice among them costs nothing in the inner loops.

mod chb;
mod heap;
pub(crate) mod vmtf;
mod vsids;

use satderby_core::{Assignment, Lit, Rng, Var};

use crate::config::{Branch, Config};
use crate::costs;
use chb::Chb;
use heap::Heap;
use vmtf::Vmtf;
use vsids::Vsids;

pub(crate) enum Heuristic {
    Vsids(Vsids),
    Vmtf(Vmtf),
    Chb(Chb),
    /// A variable draws a new score whenever it is freed.
    Random(Heap, Rng),
}

impl Heuristic {
    /// `order` lists all variables; before any conflict, the last is preferred.
    pub(crate) fn new(branch: Branch, order: &[Var], config: &Config, rng: &mut Rng) -> Self {
        let heap = || Heap::full(order, config.ranked_variables);
        match branch {
            Branch::Vsids | Branch::Mixed => Self::Vsids(Vsids::new(heap())),
            Branch::Vmtf => Self::Vmtf(Vmtf::new(order)),
            Branch::Chb => Self::Chb(Chb::new(heap(), config.chb_first_step)),
            Branch::Random => {
                let mut heap = heap();
                for &var in order.iter() {
                    heap.set_score(var, rng.fraction());
                }
                Self::Random(heap, Rng::new(rng.bits()))
            }
        }
    }

    pub(crate) fn add_variable(&mut self) {
        match self {
            Self::Vmtf(queue) => queue.add_variable(),
            Self::Chb(chb) => chb.add_variable(),
            Self::Vsids(Vsids { heap, .. }) | Self::Random(heap, _) => heap.add_variable(),
        }
    }

    /// Numbers `kept` from 0 and forgets the others. All count as free.
    pub(crate) fn compact(&mut self, kept: &[Var]) {
        match self {
            Self::Vmtf(queue) => queue.compact(kept),
            Self::Chb(chb) => chb.compact(kept),
            Self::Vsids(Vsids { heap, .. }) | Self::Random(heap, _) => heap.compact(kept),
        }
    }

    /// The unassigned variable of the highest priority.
    #[inline]
    pub(crate) fn best(&mut self, values: &Assignment, ticks: &mut u64) -> Option<Var> {
        *ticks += costs::DECISION;
        match self {
            Self::Vmtf(queue) => queue.best(values, ticks),
            Self::Vsids(Vsids { heap, .. })
            | Self::Chb(Chb { heap, .. })
            | Self::Random(heap, _) => {
                while !values.is_free(heap.top()?.lit(true)) {
                    *ticks += costs::HEAP_POP;
                    heap.pop();
                }
                heap.top()
            }
        }
    }

    pub(crate) fn priority(&self, var: Var) -> f64 {
        match self {
            Self::Vmtf(queue) => queue.stamp(var) as f64,
            Self::Vsids(Vsids { heap, .. })
            | Self::Chb(Chb { heap, .. })
            | Self::Random(heap, _) => heap.score(var),
        }
    }

    #[inline]
    pub(crate) fn on_propagated(&mut self, lits: &[Lit], led_to_conflict: bool, config: &Config) {
        if let Self::Chb(chb) = self {
            chb.reward(lits, led_to_conflict, config);
        }
    }

    /// `involved` are the variables met in conflict analysis.
    pub(crate) fn on_conflict(&mut self, involved: &[Var], values: &Assignment, config: &Config) {
        match self {
            Self::Vsids(vsids) => vsids.bump(involved, config),
            Self::Vmtf(queue) => queue.bump(involved, values),
            Self::Chb(chb) => chb.note_conflict(involved, config),
            Self::Random(..) => {}
        }
    }

    #[inline]
    pub(crate) fn on_unassigned(&mut self, lits: &[Lit]) {
        let vars = lits.iter().map(|lit| lit.var());
        match self {
            Self::Vmtf(queue) => {
                for var in vars {
                    queue.release(var);
                }
            }
            Self::Vsids(Vsids { heap, .. }) | Self::Chb(Chb { heap, .. }) => {
                for var in vars {
                    heap.insert(var);
                }
            }
            Self::Random(heap, rng) => {
                for var in vars {
                    heap.set_score(var, rng.fraction());
                    heap.insert(var);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_heuristic_turns_to_the_variable_of_a_conflict() {
        let config = Config::default();
        for branch in [Branch::Vsids, Branch::Vmtf, Branch::Chb] {
            let order: Vec<Var> = Var::range(5).collect();
            let mut heuristic = Heuristic::new(branch, &order, &config, &mut Rng::new(0));
            let mut values = Assignment::new(5);
            assert_eq!(heuristic.best(&values, &mut 0), Some(order[4]));

            let lit = order[1].lit(true);
            heuristic.on_conflict(&[lit.var()], &values, &config);
            heuristic.on_propagated(&[lit], true, &config);
            values.set(lit);
            assert_eq!(heuristic.best(&values, &mut 0), Some(order[4]));
            values.unset(lit);
            heuristic.on_unassigned(&[lit]);
            assert_eq!(heuristic.best(&values, &mut 0), Some(lit.var()), "{branch:?}");
        }
    }
}
