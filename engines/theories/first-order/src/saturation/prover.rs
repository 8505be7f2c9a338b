//! The given-clause loop of one strategy. Only active clauses simplify others.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use satderby_core::{Answer, Clock, Exhibit, Outcome, Surrender};

use super::ac::Laws;
use super::active::Active;
use super::order::Order;
use super::passive::Passive;
use super::premises::Premises;
use super::simplify::Scratch;
use super::split::Splitter;
use super::store::{ClauseId, State, Store};
use super::strategy::{Selection, Splitting, Strategy};
use super::terms::{Bank, Id, Literal};
use super::unify::{Matcher, Unifier};

/// The work is booked, and the gauges set, once it is this many ticks.
const BATCH: usize = 2000;
/// The indexes are rebuilt when more than half of their clauses have left, and at least this many.
const MIN_DEPARTED: usize = 200;

/// What a prover shows of itself while it runs.
#[derive(Default)]
pub(super) struct Gauges {
    pub(super) bytes: AtomicU64,
    pub(super) given: AtomicU64,
    pub(super) conclusions: AtomicU64,
}

pub(super) struct Prover {
    pub(super) premises: Arc<Premises>,
    pub(super) strategy: Strategy,
    pub(super) clock: Clock,
    gauges: Arc<Gauges>,
    pub(super) bank: Bank,
    pub(super) order: Order,
    pub(super) store: Store,
    pub(super) active: Active,
    passive: Passive,
    /// Clauses that are yet to be simplified and made passive.
    pub(super) fresh: Vec<ClauseId>,
    pub(super) splitter: Splitter,
    pub(super) laws: Laws,
    /// The terms that the constants after the problem's symbols stand for.
    pub(super) abbreviated: Vec<Id>,
    pub(super) matcher: Matcher,
    pub(super) unifier: Unifier,
    pub(super) scratch: Scratch,
    /// The literals of the conclusion at hand.
    pub(super) draft: Vec<Literal>,
    /// No clause has more.
    pub(super) most_variables: usize,
    /// Whether running out of clauses would show that they have a model.
    pub(super) is_complete: bool,
    /// An empty clause without assertions.
    contradiction: Option<ClauseId>,
    given: u64,
    pub(super) conclusions: u64,
}

impl Prover {
    pub(super) fn new(
        premises: Arc<Premises>,
        strategy: Strategy,
        clock: Clock,
        gauges: Arc<Gauges>,
    ) -> Self {
        let (bank, order) = super::symbols::weigh(&premises, &strategy);
        Self {
            premises,
            strategy,
            clock,
            gauges,
            bank,
            order,
            store: Store::default(),
            active: Active::default(),
            passive: Passive::new(strategy),
            fresh: Vec::new(),
            splitter: Splitter::default(),
            laws: Laws::default(),
            abbreviated: Vec::new(),
            matcher: Matcher::default(),
            unifier: Unifier::default(),
            scratch: Scratch::default(),
            draft: Vec::new(),
            most_variables: 0,
            is_complete: strategy.select != Selection::Largest,
            contradiction: None,
            given: 0,
            conclusions: 0,
        }
    }

    /// Books the work so far, and pauses if it is time.
    pub(super) async fn pause(&mut self) {
        if self.bank.work >= BATCH {
            self.set_gauges();
            self.clock.tick(std::mem::take(&mut self.bank.work)).await;
        }
    }

    fn set_gauges(&self) {
        let bytes = self.bank.bytes()
            + self.store.bytes()
            + self.active.bytes()
            + self.passive.bytes()
            + self.splitter.bytes();
        self.gauges.bytes.store(bytes as u64, Relaxed);
        self.gauges.given.store(self.given, Relaxed);
        self.gauges.conclusions.store(self.conclusions, Relaxed);
    }

    pub(super) async fn run(mut self) -> Outcome {
        self.load().await;
        let outcome = self.saturate().await;
        self.set_gauges();
        self.clock.spend(self.bank.work);
        outcome
    }

    async fn saturate(&mut self) -> Outcome {
        loop {
            self.pause().await;
            if let Some(empty) = self.contradiction {
                return self.refutation(Some(empty)).await;
            } else if !self.fresh.is_empty() {
                for id in std::mem::take(&mut self.fresh) {
                    self.keep(id);
                    self.pause().await;
                }
            } else if self.splitter.is_unsettled() {
                if !self.choose_components().await {
                    return self.refutation(None).await;
                }
            } else if self.active.departed > MIN_DEPARTED.max(self.active.clauses.len() / 2) {
                self.rebuild_indexes().await;
            } else if let Some(id) = self.passive.pop() {
                self.process(id).await;
            } else if self.is_complete && !self.unifier.has_overflowed {
                return Outcome::Shown(Answer::Sat, Exhibit::Saturation);
            } else {
                return Outcome::GaveUp(Surrender::Incomplete(
                    "an incomplete search has run out of clauses",
                ));
            }
        }
    }

    /// Simplifies a new clause, and makes what is left of it passive.
    pub(super) fn keep(&mut self, id: ClauseId) {
        let Some(id) = self.simplified(id, false) else { return };
        let is_split_now = match self.strategy.split {
            Splitting::Off => false,
            Splitting::Given => self.given == 0 || self.store[id].literals.len() == 1,
            Splitting::New => true,
        };
        let is_live = |twin| {
            matches!(self.store[twin].state, State::Passive | State::Active)
                && self.splitter.upholds(&self.store, twin)
        };
        self.bank.work += 25;
        if let Some(twin) = self.passive.twin(&self.store, id, is_live) {
            self.store[twin].is_pinned = true;
            self.store[id].state = State::Redundant;
        } else if !(is_split_now && self.split(id)) {
            self.passive.push(&mut self.bank, &self.store, id);
            if self.is_contradicted(id) {
                self.passive.hurry(id);
            }
        }
    }

    /// Like [`Prover::simplify`], but also resolves disequations between variables, and deals with
    /// the empty clause.
    fn simplified(&mut self, id: ClauseId, is_thorough: bool) -> Option<ClauseId> {
        let mut id = self.simplify(id, is_thorough)?;
        while let Some(resolvent) = self.eliminate_variable(id, false) {
            id = self.simplify(resolvent, is_thorough)?;
        }
        if !self.store.literals(id).is_empty() {
            return Some(id);
        } else if self.store.assertions(id).is_empty() {
            self.contradiction.get_or_insert(id);
        } else {
            self.splitter.add(&self.store, id, &[]);
        }
        self.store[id].state = State::Gone;
        None
    }

    /// Replaces `x ≠ t ∨ C` by `C` with `t` for `x`. Unless `t` is a variable, that is complete only
    /// before the search (Waldmann, 2024).
    pub(super) fn eliminate_variable(&mut self, id: ClauseId, is_input: bool) -> Option<ClauseId> {
        (0..self.store[id].literals.len()).find_map(|place| {
            let literal = self.store.literals(id)[place];
            let [s, t] = self.bank.sides(literal.atom()).filter(|_| !literal.is_positive())?;
            // Of the two sides, a variable comes last.
            (s.is_variable() || (is_input && t.is_variable())).then_some(())?;
            let resolvent = self.resolve_equation(id, literal, [s, t])?;
            self.store[resolvent].depth = self.store[id].depth;
            self.store[id].state = State::Gone;
            Some(resolvent)
        })
    }

    /// Whether a clause is a unit that one inference with at most another unit refutes.
    fn is_contradicted(&mut self, id: ClauseId) -> bool {
        let [literal] = *self.store.literals(id) else { return false };
        let Some([s, t]) = self.bank.sides(literal.atom()) else {
            let opposite = usize::from(!literal.is_positive());
            let partners = self.unifiable(|active| &active.unit_atoms[opposite], literal.atom());
            return !partners.is_empty();
        };
        self.unifier.reset(self.most_variables);
        !literal.is_positive() && self.unifier.unify(&mut self.bank, (s, 0), (t, 0))
    }

    async fn process(&mut self, id: ClauseId) {
        self.bank.work += 50;
        if self.store[id].state != State::Passive {
            return;
        } else if !self.splitter.upholds(&self.store, id) || self.store.is_orphan(id) {
            self.store[id].state = State::Gone;
            return;
        }
        let Some(given) = self.simplified(id, true) else { return };
        self.passive.count_pick();
        if self.strategy.split != Splitting::Off && self.split(given) {
            return;
        }
        self.given += 1;
        self.select(given, self.strategy.select);
        self.activate(given);
        self.simplify_others(given).await;
        self.infer(given).await;
    }

    /// Makes a clause active whose eligible literals are known.
    pub(super) fn activate(&mut self, id: ClauseId) {
        (self.store[id].state, self.store[id].is_pinned) = (State::Active, true);
        self.splitter.note_active(&self.store, id);
        if let [unit] = *self.store.literals(id) {
            self.active.date +=
                u32::from(unit.is_positive() && self.bank.sides(unit.atom()).is_some());
            if self.store.assertions(id).is_empty() {
                self.laws.learn(&self.bank, unit);
            }
        }
        self.index(id);
    }

    fn index(&mut self, id: ClauseId) {
        self.bank.work += 100;
        self.active.insert(
            &mut self.bank,
            &mut self.order,
            &self.store,
            id,
            self.premises.has_equality,
        );
    }

    async fn rebuild_indexes(&mut self) {
        let Active { clauses, date, .. } = std::mem::take(&mut self.active);
        for (id, date) in clauses {
            self.bank.work += 100;
            if self.store.is_active(id) {
                self.active.date = date;
                self.index(id);
            }
            self.pause().await;
        }
        self.active.date = date;
    }
}
