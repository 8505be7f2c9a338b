//! Choosing constraints that may add up: a *network*, in which no literal occurs twice.
//!
//! It grows from one constraint. Each literal asks for a partner, a constraint with its negation, so
//! that the two cancel. On a chessboard, that each black square is covered leads to its white
//! neighbours being covered at most once, and so on by turns.

use std::collections::VecDeque;

use satderby_core::{AtMost, Clock, Groups, Lit};

/// A constraint starts a network unless it has been in so many. An early choice may have been wrong.
const MAX_USES: u8 = 3;
/// A literal with several partners waits for up to so many others, which may leave it just one.
const MAX_WAIT: usize = 64;

/// The networks of a pool of constraints, one after the other.
pub(crate) struct Networks<'a> {
    pool: &'a [AtMost],
    /// By literal: the constraints that have it.
    containing: Groups<u32>,
    /// By constraint: the networks that it has been in.
    uses: Vec<u8>,
    /// The constraints that may start one, the longest last.
    seeds: Vec<u32>,
    /// By literal: its constraint in the growing network.
    owners: Vec<Option<u32>>,
    clock: &'a Clock,
}

impl<'a> Networks<'a> {
    pub(crate) fn new(pool: &'a [AtMost], variables: usize, clock: &'a Clock) -> Self {
        let pairs = (0..).zip(pool).flat_map(|(index, constraint)| {
            constraint.lits.iter().map(move |lit| (lit.index(), index))
        });
        clock.spend(4 * pool.iter().map(|constraint| constraint.lits.len()).sum::<usize>());
        let mut seeds: Vec<u32> =
            (0..pool.len() as u32).filter(|&at| pool[at as usize].lits.len() > 2).collect();
        seeds.sort_by_key(|&at| pool[at as usize].lits.len());
        Self {
            pool,
            containing: Groups::new(2 * variables, pairs),
            uses: vec![0; pool.len()],
            seeds,
            owners: vec![None; 2 * variables],
            clock,
        }
    }

    fn lits(&self, constraint: u32) -> &'a [Lit] {
        &self.pool[constraint as usize].lits
    }

    /// The constraints of the next network, in the order of their choice.
    pub(crate) async fn next(&mut self, deadline: u64) -> Option<Vec<AtMost>> {
        let seeds = std::iter::from_fn(|| self.seeds.pop());
        let seed = { seeds }.find(|&seed| self.uses[seed as usize] < MAX_USES)?;
        let mut chosen = Vec::new();
        let mut asking = VecDeque::new();
        self.choose(seed, &mut chosen, &mut asking);
        let mut waited = 0;
        while let Some(lit) = asking.pop_front().filter(|_| self.clock.now() < deadline) {
            match self.partner(lit) {
                Some((_, false)) if waited < asking.len().min(MAX_WAIT) => {
                    waited += 1;
                    asking.push_back(lit);
                }
                Some((partner, _)) => {
                    waited = 0;
                    self.choose(partner, &mut chosen, &mut asking);
                }
                None => {}
            }
            self.clock.tick(2).await;
        }
        for lit in chosen.iter().flat_map(|&constraint| &self.pool[constraint as usize].lits) {
            self.owners[lit.index()] = None;
        }
        Some(chosen.into_iter().map(|constraint| self.pool[constraint as usize].clone()).collect())
    }

    fn choose(&mut self, constraint: u32, chosen: &mut Vec<u32>, asking: &mut VecDeque<Lit>) {
        chosen.push(constraint);
        self.uses[constraint as usize] = self.uses[constraint as usize].saturating_add(1);
        for &lit in self.lits(constraint) {
            self.owners[lit.index()] = Some(constraint);
            asking.push_back(lit);
        }
    }

    /// The best partner for `lit`, and whether it is the only one. The best cancels the most literals,
    /// then forbids the most, and then has been in no network.
    fn partner(&self, lit: Lit) -> Option<(u32, bool)> {
        let asker = self.owners[lit.index()].filter(|_| self.owners[(!lit).index()].is_none())?;
        let mut count = 0;
        let fitting = self.containing.get((!lit).index()).iter().filter_map(|&candidate| {
            let AtMost { lits, bound } = &self.pool[candidate as usize];
            self.clock.spend(3 + lits.len());
            if lits.iter().any(|other| self.owners[other.index()].is_some()) {
                return None;
            }
            let cancelled = lits.iter().filter_map(|&other| self.owners[(!other).index()]);
            // The two halves of an exactly-one constraint add up to nothing.
            let shared = cancelled.clone().filter(|&owner| owner == asker).count();
            if shared == lits.len().min(self.lits(asker).len()) {
                return None;
            }
            count += 1;
            let is_unused = self.uses[candidate as usize] == 0;
            Some(((cancelled.count(), lits.len() - bound, is_unused), candidate))
        });
        let (_, best) = fitting.max()?;
        Some((best, count == 1))
    }
}
