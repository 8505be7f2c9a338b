//! The clauses that wait, and the choice of the next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::store::{ClauseId, Store};
use super::strategy::Strategy;
use super::symbols::UNIT;
use super::terms::{Bank, Literal, Measure};

type Queue = BinaryHeap<Reverse<(u32, ClauseId)>>;

/// In the queue by depth, weights up to this break ties.
const MAX_TIE_WEIGHT: u32 = (1 << 16) - 1;

/// Each clause is in every queue that is used, and is skipped where it is no longer passive.
pub(super) struct Passive {
    strategy: Strategy,
    oldest: Queue,
    lightest: Queue,
    closest: Queue,
    /// Clauses that are known to give the empty one.
    urgent: Vec<ClauseId>,
    picks: u64,
    /// By a hash of literals and assertions: the last clause with them.
    known: FxHashMap<u32, ClauseId>,
}

impl Passive {
    pub(super) fn new(strategy: Strategy) -> Self {
        let (oldest, lightest, closest, urgent, known) = Default::default();
        Self { strategy, oldest, lightest, closest, urgent, picks: 0, known }
    }

    pub(super) fn bytes(&self) -> usize {
        8 * (self.oldest.len() + self.lightest.len() + self.closest.len())
            + 20 * self.known.capacity()
    }

    /// An earlier clause that is the same as `id` and that `is_live`. Failing that, remembers `id`.
    pub(super) fn twin(
        &mut self,
        store: &Store,
        id: ClauseId,
        is_live: impl Fn(ClauseId) -> bool,
    ) -> Option<ClauseId> {
        let content = |id| (store.literals(id), store.assertions(id));
        let known = self.known.entry(FxBuildHasher.hash_one(content(id)) as u32).or_insert(id);
        if *known < id && is_live(*known) && content(*known) == content(id) {
            return Some(*known);
        }
        *known = id;
        None
    }

    pub(super) fn push(&mut self, bank: &mut Bank, store: &Store, id: ClauseId) {
        let weight = |measure| {
            let of_literal = |literal: &Literal| {
                let sides = bank.sides(literal.atom()).filter(|_| literal.is_positive());
                let heavier = sides.map_or(0, |[s, t]| {
                    bank.measure(s, measure).abs_diff(bank.measure(t, measure))
                });
                f64::from(bank.measure(literal.atom(), measure))
                    + self.strategy.slope * f64::from(heavier)
            };
            let literals = store.literals(id);
            let extra = self.strategy.literal * f64::from(UNIT) * (literals.len() - 1) as f64;
            (literals.iter().map(of_literal).sum::<f64>() + extra) as u32
        };
        let (plain, clause, strategy) = (weight(Measure::Plain), &store[id], &self.strategy);
        let age = match strategy.shallow {
            true => clause.depth.min(MAX_TIE_WEIGHT) << 16 | plain.min(MAX_TIE_WEIGHT),
            false => 0,
        };
        self.oldest.push(Reverse((age, id)));
        if strategy.goal < 100 {
            self.lightest.push(Reverse((plain, id)));
        }
        if strategy.goal > 0 {
            let factor = 1.0 + (strategy.detour - 1.0) * f64::from(clause.distance);
            self.closest
                .push(Reverse(((f64::from(weight(Measure::Directed)) * factor) as u32, id)));
        }
        bank.work += 60;
    }

    /// Has a clause that was pushed come next.
    pub(super) fn hurry(&mut self, id: ClauseId) {
        self.urgent.push(id);
    }

    /// A clause from the queue whose turn it is, which may no longer be passive. `None` if none waits.
    pub(super) fn pop(&mut self) -> Option<ClauseId> {
        if let Some(id) = self.urgent.pop() {
            return Some(id);
        }
        let (age, goal) = (self.strategy.age, self.strategy.goal);
        let by_weight = self.picks - self.picks / age;
        let queue = if (self.picks + 1).is_multiple_of(age) {
            &mut self.oldest
        } else if by_weight * goal % 100 + goal >= 100 {
            &mut self.closest
        } else {
            &mut self.lightest
        };
        queue.pop().map(|Reverse((_, id))| id)
    }

    /// Passes the turn to the next queue.
    pub(super) fn count_pick(&mut self) {
        self.picks += 1;
    }
}
