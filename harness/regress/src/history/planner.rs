//! Which runs a history makes.
//!
//! All commits that are in doubt run back to back on one instance with one seed, which is a *turn*. It
//! goes forwards or backwards by chance. So neighbours are paired as in a single test, and the changes
//! from commit to commit add up to that from the first to the last, without their noise adding up.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use satderby_core::Rng;
use satderby_results::{Row, Run};

use super::Range;
use crate::Lab;
use crate::gate::Looks;
use crate::gate::tally::Coverage;

/// The plan's engines are the commits that have been built.
pub(super) struct Planner<'a> {
    lab: &'a Lab<'a>,
    range: &'a Range,
    /// The commits that a turn has.
    members: BTreeSet<usize>,
    /// By instance, whether the turns pass it over.
    is_put_off: Vec<bool>,
    taken: Taken,
    looks: Looks,
    rng: Rng,
    /// The rest of the current round, and how many have begun.
    round: Vec<usize>,
    rounds: u64,
}

/// The instances and seeds of earlier turns, with the engines that they had.
pub(super) type Taken = HashMap<(Arc<str>, u64), HashSet<Arc<str>>>;

impl<'a> Planner<'a> {
    pub(super) fn new(lab: &'a Lab<'a>, range: &'a Range, taken: Taken) -> Self {
        let rng = Rng::new(lab.plan.experiment.seeds[0]);
        let (members, is_put_off, looks, round, rounds) = Default::default();
        Self { lab, range, members, is_put_off, taken, looks, rng, round, rounds }
    }

    fn look(&mut self, rows: &[Row], spent: Duration) {
        let built: BTreeSet<usize> = self.range.built().map(|(commit, _)| commit).collect();
        let coverage = Coverage::after(spent, self.lab.budget);
        let mut open = self.range.links(self.lab, rows, coverage);
        open.retain(|link| link.is_open && link.ends.iter().all(|end| built.contains(end)));
        let is_put_off =
            |instance: usize| open.iter().all(|link| link.tally.instances[instance].is_put_off);
        self.is_put_off = (0..self.lab.plan.sources.len()).map(is_put_off).collect();
        if !self.is_put_off.contains(&false) {
            self.is_put_off.fill(false);
        }
        // The changes add up exactly while all commits share all turns, so only time running out parts them.
        if open.is_empty() || coverage == Coverage::Sample {
            self.members.clear();
        }
        self.members.extend(open.iter().flat_map(|link| link.ends));
    }

    /// The next turn, after `rows` have taken the time `spent`.
    pub(super) fn next(&mut self, rows: &[Row], spent: Duration) -> Option<Vec<Run>> {
        if self.looks.is_due(rows.len(), spent) {
            self.look(rows, spent);
        }
        let (plan, is_exact) = (&self.lab.plan, self.lab.rules.metric.is_exact());
        while !self.members.is_empty() {
            let Some(instance) = self.round.pop() else {
                self.round.extend(0..plan.sources.len());
                self.rng.shuffle(&mut self.round);
                self.rounds += 1;
                continue;
            };
            let seed = plan.experiment.seeds[0].wrapping_add(self.rounds - 1);
            // A stored count is as good as a new one. A stored time has no partner among new ones.
            let earlier = self.taken.get(&(Arc::from(&*plan.sources[instance].name), seed));
            let is_due = |commit: &usize| {
                self.members.contains(commit)
                    && earlier
                        .is_none_or(|had| is_exact && !had.contains(&*self.range.engines[*commit]))
            };
            let due = self
                .range
                .built()
                .map(|(commit, _)| commit)
                .enumerate()
                .filter(|(_, commit)| is_due(commit));
            let mut turn: Vec<Run> =
                due.map(|(engine, _)| Run::new(instance, engine, seed)).collect();
            if self.rng.coin() {
                turn.reverse();
            }
            if !turn.is_empty() && !self.is_put_off[instance] {
                return Some(turn);
            }
        }
        None
    }
}
