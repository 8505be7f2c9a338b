//! Unit propagation over a set of clauses that grows and shrinks.
//!
//! Between calls the trail holds exactly what the attached clauses propagate, and a clause with a
//! false watch has a true one. Clauses of the core are tried before the others, which keeps the
//! core, and so the number of lemmas to check, small.

use satderby_core::{Cnf, Lit};

use super::database::{Clause, Database, FALSE};
use crate::Checked;

#[derive(Clone, Copy)]
struct Watch {
    blocker: Lit,
    clause: Clause,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    /// Meaningless for an assumption.
    reason: Clause,
    /// Its place on the trail.
    position: u32,
    is_seen: bool,
}

/// The two sets of watch lists.
const OTHER: usize = 0;
const CORE: usize = 1;

pub(super) struct Propagator {
    pub(super) database: Database,
    watches: [Vec<Vec<Watch>>; 2],
    /// By literal: 1 if true, -1 if false.
    signs: Vec<i8>,
    variables: Vec<Variable>,
    trail: Vec<Lit>,
}

impl Propagator {
    pub(super) fn new(database: Database) -> Self {
        let watches = [Vec::new(), Vec::new()];
        let mut propagator =
            Self { database, watches, signs: Vec::new(), variables: Vec::new(), trail: Vec::new() };
        propagator.grow();
        propagator.assign(!FALSE, Clause::default());
        propagator.variables[FALSE.var().index()].is_seen = true;
        propagator
    }

    fn grow(&mut self) {
        let variables = self.database.variables();
        for lists in self.watches.iter_mut() {
            lists.resize_with(2 * variables, Vec::new);
        }
        self.signs.resize(2 * variables, 0);
        self.variables.resize(variables, Variable::default());
    }

    /// Attaches the input's clauses, up to a conflict. Returns the clauses behind that.
    pub(super) fn load(&mut self, cnf: &Cnf) -> Checked<Option<Vec<Clause>>> {
        for (id, lits) in (1..).zip(cnf.clauses()) {
            if let Some(conflict) = self.store(lits, id)?.and_then(|clause| self.attach(clause)) {
                return Ok(Some(conflict));
            }
        }
        Ok(None)
    }

    /// See [`Database::store`].
    pub(super) fn store(&mut self, lits: &[Lit], id: usize) -> Checked<Option<Clause>> {
        let clause = self.database.store(lits, id);
        self.grow();
        clause
    }

    /// See [`Database::internal`].
    pub(super) fn internal(&mut self, lit: Lit) -> Lit {
        let internal = self.database.internal(lit);
        self.grow();
        internal
    }

    #[inline]
    fn sign(&self, lit: Lit) -> i8 {
        self.signs[lit.index()]
    }

    #[inline]
    fn variable(&mut self, lit: Lit) -> &mut Variable {
        &mut self.variables[lit.var().index()]
    }

    fn position(&self, lit: Lit) -> usize {
        self.variables[lit.var().index()].position as usize
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: Clause) {
        (self.signs[lit.index()], self.signs[(!lit).index()]) = (1, -1);
        let position = self.trail.len() as u32;
        let variable = self.variable(lit);
        variable.reason = reason;
        variable.position = position;
        self.trail.push(lit);
    }

    pub(super) fn truncate(&mut self, len: usize) {
        for lit in self.trail.drain(len..) {
            (self.signs[lit.index()], self.signs[(!lit).index()]) = (0, 0);
        }
    }

    fn watch(&mut self, clause: Clause) {
        let (lits, set) = (self.database.lits(clause), usize::from(self.database.is_core(clause)));
        self.watches[set][lits[0].index()].push(Watch { blocker: lits[1], clause });
        self.watches[set][lits[1].index()].push(Watch { blocker: lits[0], clause });
    }

    fn unwatch(&mut self, clause: Clause) {
        let set = usize::from(self.database.is_core(clause));
        for lit in &self.database.lits(clause)[..2] {
            let list = &mut self.watches[set][lit.index()];
            list.swap_remove(
                list.iter().rposition(|watch| watch.clause == clause).expect("it is watched"),
            );
        }
    }

    /// Returns whether the clause is new to the core.
    pub(super) fn make_core(&mut self, clause: Clause) -> bool {
        let is_new = !self.database.is_core(clause);
        if is_new {
            self.unwatch(clause);
            self.database.set_core(clause);
            self.watch(clause);
        }
        is_new
    }

    /// Watches the two truest literals, and assigns the first if the clause is unit. Returns false
    /// if the clause is false.
    fn connect(&mut self, clause: Clause) -> bool {
        let lits = self.database.lits_mut(clause);
        for slot in 0..2 {
            let best = (slot..lits.len()).rev().max_by_key(|&i| self.signs[lits[i].index()]);
            lits.swap(slot, best.expect("a clause has two literals"));
        }
        let (first, second) = (lits[0], lits[1]);
        self.watch(clause);
        if self.sign(first) == 0 && self.sign(second) < 0 {
            self.assign(first, clause);
        } else if self.sign(first) > 0 && self.database.lits(clause) == [first, FALSE] {
            // A unit clause is the cheapest reason to explain.
            self.variable(first).reason = clause;
        }
        self.sign(first) >= 0
    }

    /// Adds a clause. If that causes a conflict, returns the clauses behind it and leaves the trail
    /// as it was; the next call must then detach the clause.
    pub(super) fn attach(&mut self, clause: Clause) -> Option<Vec<Clause>> {
        let before = self.trail.len();
        self.database.set_attached(clause, true);
        let conflict = if self.connect(clause) { self.propagate::<false>(before)? } else { clause };
        let used = self.explain(conflict, &[]);
        self.truncate(before);
        Some(used)
    }

    /// The literal whose reason `clause` is.
    pub(super) fn implied_by(&self, clause: Clause) -> Option<Lit> {
        let is_implied =
            |&lit: &Lit| self.sign(lit) > 0 && self.variables[lit.var().index()].reason == clause;
        self.database.lits(clause)[..2].iter().copied().find(is_implied)
    }

    pub(super) fn detach(&mut self, clause: Clause) {
        self.unwatch(clause);
        self.database.set_attached(clause, false);
        let Some(implied) = self.implied_by(clause) else { return };
        let position = self.position(implied);
        let is_reason = |&other: &Clause| {
            let mut rest = self.database.lits(other).iter().filter(|&&lit| lit != implied);
            rest.all(|&lit| self.sign(lit) < 0 && self.position(lit) < position)
        };
        let replacement = self.watchers(implied).find(is_reason);
        if let Some(other) = replacement {
            self.variables[implied.var().index()].reason = other;
            return;
        }
        // All from here on may have depended on the clause, and is derived afresh. Only clauses
        // that a freed literal satisfied can have become unit.
        let freed = self.trail[position..].to_vec();
        self.truncate(position);
        for lit in freed {
            let has_false_watch = |&other: &Clause| {
                self.database.lits(other)[..2].iter().any(|&lit| self.sign(lit) < 0)
            };
            for other in self.watchers(lit).filter(has_false_watch).collect::<Vec<_>>() {
                self.unwatch(other);
                self.connect(other);
            }
        }
        let conflict = self.propagate::<false>(position);
        assert!(conflict.is_none(), "fewer clauses imply less");
    }

    fn watchers(&self, lit: Lit) -> impl Iterator<Item = Clause> + use<'_> {
        [CORE, OTHER]
            .into_iter()
            .flat_map(move |set| &self.watches[set][lit.index()])
            .map(|watch| watch.clause)
    }

    /// If falsifying `lits` propagates to a conflict, the clauses that do it, in order.
    pub(super) fn implies(&mut self, lits: &[Lit]) -> Option<Vec<Clause>> {
        let before = self.trail.len();
        let earliest_true =
            lits.iter().filter(|&&lit| self.sign(lit) > 0).min_by_key(|&&lit| self.position(lit));
        if let Some(&lit) = earliest_true {
            let reason = self.variable(lit).reason;
            return Some(self.explain(reason, lits));
        }
        let mut is_tautology = false;
        for &lit in lits {
            is_tautology |= self.sign(lit) > 0;
            if self.sign(lit) == 0 {
                self.assign(!lit, Clause::default());
            }
        }
        let used = match is_tautology {
            true => Some(Vec::new()),
            false => self.propagate::<true>(before).map(|conflict| self.explain(conflict, lits)),
        };
        self.truncate(before);
        used
    }

    /// Runs `work` with `lits` false and propagated, and without asking for their reasons. `None` if
    /// that is a conflict. The work may call [`Propagator::implies`] on other variables.
    pub(super) fn falsifying<T>(
        &mut self,
        lits: &[Lit],
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let before = self.trail.len();
        let is_consistent = self.falsify(lits);
        let were_seen: Vec<bool> = lits
            .iter()
            .map(|&lit| std::mem::replace(&mut self.variable(lit).is_seen, true))
            .collect();
        let result = is_consistent.then(|| work(self));
        for (&lit, was_seen) in lits.iter().zip(were_seen).rev() {
            self.variable(lit).is_seen = was_seen;
        }
        self.truncate(before);
        result
    }

    /// Makes `lits` false and propagates. Returns false on a conflict.
    pub(super) fn falsify(&mut self, lits: &[Lit]) -> bool {
        let before = self.trail.len();
        for &lit in lits {
            match self.sign(lit) {
                0 => self.assign(!lit, Clause::default()),
                1 => return false,
                _ => {}
            }
        }
        self.propagate::<true>(before).is_none()
    }

    pub(super) fn assigned(&self) -> usize {
        self.trail.len()
    }

    /// The reasons that falsify `conflict` given that `assumed` are false, and then `conflict`.
    fn explain(&mut self, conflict: Clause, assumed: &[Lit]) -> Vec<Clause> {
        for &lit in assumed.iter() {
            self.variable(lit).is_seen = true;
        }
        let mut needed: Vec<(u32, Clause)> = vec![(u32::MAX, conflict)];
        let mut next = 0;
        while let Some(&(_, clause)) = needed.get(next) {
            next += 1;
            for lit in self.database.lits(clause) {
                let variable = &mut self.variables[lit.var().index()];
                if !std::mem::replace(&mut variable.is_seen, true) {
                    needed.push((variable.position, variable.reason));
                }
            }
        }
        let implied = needed[1..].iter().map(|&(position, _)| &self.trail[position as usize]);
        for lit in implied.chain(assumed) {
            self.variables[lit.var().index()].is_seen = false;
        }
        needed.sort_unstable_by_key(|&(position, _)| position);
        needed.into_iter().map(|(_, clause)| clause).collect()
    }

    /// Propagates the trail from `start`. Blockers may leave a false watch beside an unassigned
    /// one, so they serve only for assignments that are about to be undone.
    fn propagate<const TEMPORARY: bool>(&mut self, start: usize) -> Option<Clause> {
        let (mut core_head, mut other_head, mut other_resume) = (start, start, 0);
        loop {
            let outcome = if let Some(&lit) = self.trail.get(core_head) {
                core_head += 1;
                self.visit::<CORE, TEMPORARY>(!lit, 0)
            } else {
                let lit = *self.trail.get(other_head)?;
                self.visit::<OTHER, TEMPORARY>(!lit, other_resume).inspect(|&resume| {
                    other_head += usize::from(resume.is_none());
                    other_resume = resume.unwrap_or(0);
                })
            };
            if let Err(conflict) = outcome {
                return Some(conflict);
            }
        }
    }

    /// Visits the watches of `falsified` from `next` on. Outside the core it stops at the first
    /// unit, and says where to resume. The error is a false clause.
    #[inline]
    fn visit<const SET: usize, const TEMPORARY: bool>(
        &mut self,
        falsified: Lit,
        mut next: usize,
    ) -> Result<Option<usize>, Clause> {
        let mut list = std::mem::take(&mut self.watches[SET][falsified.index()]);
        let mut outcome = Ok(None);
        while let Some(&Watch { blocker, clause }) = list.get(next) {
            next += 1;
            if TEMPORARY && self.signs[blocker.index()] > 0 {
                continue;
            }
            let lits = self.database.lits_mut(clause);
            let other = Lit::from_code(lits[0].code() ^ lits[1].code() ^ falsified.code());
            let other_sign = self.signs[other.index()];
            if other_sign > 0 {
                list[next - 1].blocker = other;
            } else if let Some(offset) =
                lits[2..].iter().position(|lit| self.signs[lit.index()] >= 0)
            {
                (lits[0], lits[1], lits[2 + offset]) = (other, lits[2 + offset], falsified);
                self.watches[SET][lits[1].index()].push(Watch { blocker: other, clause });
                next -= 1;
                list.swap_remove(next);
            } else if other_sign < 0 {
                outcome = Err(clause);
                break;
            } else {
                self.assign(other, clause);
                if SET == OTHER {
                    outcome = Ok(Some(next));
                    break;
                }
            }
        }
        self.watches[SET][falsified.index()] = list;
        outcome
    }
}
