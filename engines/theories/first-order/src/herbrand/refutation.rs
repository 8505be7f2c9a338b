//! The derivation of the empty clause from contradictory instances.

use rustc_hash::FxHashMap;
use satderby_backend::Backend;
use satderby_core::fol::{Derivation, Literal, Signature, Step, Term};
use satderby_core::{Clock, Cnf, Context, Lit, Outcome, Stats, distinct};

use super::decider::selection;
use super::ground::{Ground, Id, UNBOUND};
use crate::propositional::refute;

/// Up to this many instances, a derivation is for reading, and none that can be spared stays in it.
const MAX_MINIMISED: usize = 300;
/// The most work in trying to spare instances, and in one try.
const MAX_MINIMISING_TICKS: u64 = 4_000_000;
const MAX_TRY_TICKS: u64 = 200_000;

pub(super) struct Contradiction {
    pub(super) signature: Signature,
    pub(super) clauses: Vec<Step>,
    pub(super) ground: Ground,
    /// Each as its clause and the values of the variables, and as in `cnf`.
    pub(super) instances: Vec<(usize, Vec<Id>)>,
    pub(super) cnf: Cnf,
}

/// Of the clauses at `kept`, which have no model, some that have none either.
async fn minimise(cnf: &Cnf, mut kept: Vec<usize>, clock: &Clock) -> Vec<usize> {
    let limit = clock.now() + MAX_MINIMISING_TICKS;
    let mut width = kept.len().div_ceil(2);
    while width > 0 {
        // Later instances are deeper, so they are the first to go.
        let mut end = kept.len();
        while end > 0 && clock.now() < limit {
            let (start, mut stats) = (end.saturating_sub(width), Stats::default());
            let rest = selection(cnf, kept[..start].iter().chain(&kept[end..]).copied());
            let outcome =
                Backend::Cdcl.start(rest, &Context::new(0)).run(MAX_TRY_TICKS, &mut stats);
            if outcome == Outcome::Unsat {
                kept.drain(start..end);
            }
            clock.tick(3000 + 20 * cnf.variables() + stats.ticks as usize).await;
            end = start;
        }
        width = if width == 1 { 0 } else { width.div_ceil(2) };
    }
    kept
}

impl Contradiction {
    /// `None` if it takes more than `memory`.
    pub(super) async fn derivation(self, memory: usize, clock: &Clock) -> Option<Derivation> {
        let mut kept: Vec<usize> = (0..self.cnf.len()).collect();
        let mut ending = refute(&self.cnf, memory, clock).await?;
        if ending.core.len() <= MAX_MINIMISED {
            let candidates = if kept.len() <= MAX_MINIMISED { kept } else { ending.core };
            kept = minimise(&self.cnf, candidates, clock).await;
            ending = refute(&selection(&self.cnf, kept.iter().copied()), memory, clock).await?;
        }
        let core: Vec<usize> = ending.core.iter().map(|&place| kept[place]).collect();
        let used = distinct(core.iter().map(|&place| self.instances[place].0));
        let mut steps: Vec<Step> =
            used.iter().map(|&clause| self.clauses[clause].clone()).collect();
        let (mut terms, mut places) = (FxHashMap::default(), Vec::new());
        for place in core {
            let (clause, values) = &self.instances[place];
            let value = |(variable, &id): (u32, &Id)| match id {
                UNBOUND => Term::Var(variable),
                _ => self.ground.term(id, &mut terms),
            };
            let premises = vec![(
                used.partition_point(|other| other < clause),
                (0..).zip(values).map(value).collect(),
            )];
            let literal = |&lit: &Lit| {
                Literal::new(
                    lit.is_positive(),
                    self.ground.term(self.ground.atoms[lit.var().index()], &mut terms),
                )
            };
            let clause: Vec<Literal> = self.cnf.clause(place).iter().map(literal).collect();
            clock.tick(100 + 60 * clause.len()).await;
            places.push(steps.len());
            steps.push(Step { clause, rule: "instance", premises });
        }
        let literal = |lit: Lit| {
            Literal::new(lit.is_positive(), terms[&self.ground.atoms[lit.var().index()]].clone())
        };
        ending.append(&mut steps, places, literal, clock).await;
        Some(Derivation { signature: self.signature, steps })
    }
}
