//! Making a session's calls, and checking each answer.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use satderby_cdcl::{Enumeration, InputError, Limits, Solver};
use satderby_core::{Answer, Cnf, DratForm, Lit, Model, locked};
use satderby_race::contain_panics;

use super::call::Call;
use super::judge::{self, Judgement, require, with_units};
use super::session::Session;
use crate::{Fault, Finding};

/// The calls of a session that give an answer.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) calls: u64,
    /// Those whose answer was confirmed.
    pub(crate) certified: u64,
}

#[derive(Clone, Default)]
struct ProofBytes(Arc<Mutex<Vec<u8>>>);

impl ProofBytes {
    fn so_far(&self) -> Vec<u8> {
        locked(&self.0).clone()
    }
}

impl Write for ProofBytes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        locked(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The first fault of `session`, if it has one.
pub(super) fn replay(session: &Session, tally: &mut Tally) -> Option<Finding> {
    let replayed = contain_panics(|| {
        let mut replay = Replay::new(session, tally);
        session.calls.iter().try_for_each(|call| replay.make(call))
    });
    replayed.unwrap_or_else(|panic| Err((Fault::Crash, panic))).err()
}

fn valid<T>(result: Result<T, InputError>) -> T {
    result.expect("the literals are valid")
}

fn push(cnf: &mut Cnf, clause: &[i32]) {
    cnf.push(clause.iter().map(|&number| Lit::from_dimacs(number)));
}

fn denial(model: &Model, is_shown: impl Fn(i32) -> bool) -> Vec<i32> {
    model.literals().map(|lit| -lit.to_dimacs()).filter(|number| is_shown(number.abs())).collect()
}

struct Listing {
    enumeration: Enumeration,
    projection: Option<Vec<i32>>,
    /// The assumptions as units, and a clause against each model so far.
    demands: Vec<Vec<i32>>,
}

/// The solver, and what it has been told.
struct Replay<'a> {
    solver: Solver,
    tally: &'a mut Tally,
    proof: Option<ProofBytes>,
    clauses: Cnf,
    listing: Listing,
    /// By variable.
    phases: BTreeMap<i32, i32>,
    frozen: BTreeSet<i32>,
    /// Whether there has been a search without any phase, after which they promise less.
    has_searched_freely: bool,
    /// The clauses that there were at the last search.
    searched: usize,
}

impl<'a> Replay<'a> {
    fn new(session: &Session, tally: &'a mut Tally) -> Self {
        let proof = session.logs_proof.then(ProofBytes::default);
        let mut builder = Solver::builder().seed(session.seed).threads(session.threads);
        for (name, value) in &session.options {
            builder = builder.option(name, value).expect("it was drawn from the engine's table");
        }
        if let Some(proof) = &proof {
            builder = builder.proof(proof.clone(), DratForm::Binary);
        }
        let mut solver = builder.build();
        let listing =
            Listing { enumeration: solver.enumerate(), projection: None, demands: Vec::new() };
        Self {
            solver,
            tally,
            proof,
            clauses: Cnf::new(0),
            listing,
            phases: BTreeMap::new(),
            frozen: BTreeSet::new(),
            has_searched_freely: false,
            searched: 0,
        }
    }

    fn count(&mut self, judge: impl FnOnce(&mut Self) -> Judgement) -> Result<(), Finding> {
        self.tally.calls += 1;
        self.tally.certified += u64::from(judge(self)?);
        Ok(())
    }

    fn make(&mut self, call: &Call) -> Result<(), Finding> {
        match call {
            Call::AddClause(clause) => self.add(clause),
            Call::Block(hidden) => {
                if let Some(model) = self.solver.model() {
                    self.add(&denial(model, |variable| !hidden.contains(&variable)));
                }
            }
            Call::Solve(assumptions, limits) => self.count(|it| it.solve(assumptions, *limits))?,
            Call::Propagate(assumptions, saving) => self.count(|it| {
                valid(it.solver.assume(assumptions));
                let found = it.solver.propagate(*saving).expect("the case is small");
                let fixed = it.solver.fixed_literals();
                judge::propagation(with_units(&it.clauses, assumptions), &found, &fixed)
            })?,
            Call::Enumerate(assumptions, projection) => {
                valid(self.solver.assume(assumptions));
                let enumeration = match projection {
                    Some(variables) => valid(self.solver.enumerate_projected(variables)),
                    None => self.solver.enumerate(),
                };
                let demands = assumptions.iter().map(|&number| vec![number]).collect();
                self.listing = Listing { enumeration, projection: projection.clone(), demands };
            }
            Call::NextModels(count, limits) => self.list(*count, *limits)?,
            Call::SetPhases(numbers) => {
                valid(self.solver.set_phases(numbers));
                self.phases.extend(numbers.iter().map(|&number| (number.abs(), number)));
            }
            Call::UnsetPhases(numbers) => {
                for &number in numbers {
                    valid(self.solver.unset_phase(number));
                    self.phases.remove(&number.abs());
                }
            }
            Call::Freeze(numbers) => self.set_frozen(numbers, true)?,
            Call::Melt(numbers) => self.set_frozen(numbers, false)?,
            Call::Flip(numbers) => {
                for &number in numbers {
                    self.count(|it| it.flip(number))?;
                }
            }
            Call::Fixed => self.count(Self::fixed)?,
        }
        Ok(())
    }

    fn add(&mut self, clause: &[i32]) {
        valid(self.solver.add_clause(clause));
        push(&mut self.clauses, clause);
    }

    fn start_search(&mut self, limits: Limits) {
        self.solver.set_limits(limits);
        self.has_searched_freely |= self.phases.is_empty();
        self.searched = self.clauses.len();
    }

    fn solve(&mut self, assumptions: &[i32], limits: Limits) -> Judgement {
        valid(self.solver.assume(assumptions));
        self.start_search(limits);
        match self.solver.solve() {
            Ok(Answer::Sat) => {
                judge::model(&self.clauses, assumptions, self.solver.model())?;
                let is_steered =
                    !self.has_searched_freely && self.phases.len() == self.solver.variables();
                let Some(model) = self.solver.model().filter(|_| is_steered) else {
                    return Ok(true);
                };
                judge::preference(
                    &with_units(&self.clauses, assumptions),
                    self.phases.values().copied(),
                    model,
                )
            }
            Ok(Answer::Unsat) => {
                let proof = self.proof.as_ref().map(ProofBytes::so_far);
                judge::core(&self.clauses, assumptions, self.solver.failed(), proof.as_deref())
            }
            Err(_) => Ok(false),
        }
    }

    fn list(&mut self, count: usize, limits: Limits) -> Result<(), Finding> {
        self.start_search(limits);
        let mut rest = self.clauses.clone();
        for demand in &self.listing.demands {
            push(&mut rest, demand);
        }
        for _ in 0..count {
            match self.solver.next_model(&mut self.listing.enumeration) {
                Ok(true) => self.count(|it| judge::model(&rest, &[], it.solver.model()))?,
                Ok(false) => {
                    return self.count(|_| {
                        judge::refutation(&rest, || "all models are listed".to_owned())
                    });
                }
                Err(_) => self.count(|_| Ok(false))?,
            }
            let Listing { projection, demands, .. } = &mut self.listing;
            let is_shown = |variable| projection.as_ref().is_none_or(|it| it.contains(&variable));
            if let Some(demand) = self.solver.model().map(|model| denial(model, is_shown)) {
                push(&mut rest, &demand);
                demands.push(demand);
            }
        }
        Ok(())
    }

    fn set_frozen(&mut self, numbers: &[i32], is_frozen: bool) -> Result<(), Finding> {
        for &number in numbers {
            let was_frozen = self.frozen.remove(&number.abs());
            require(self.solver.is_frozen(number) == was_frozen, || {
                format!("is_frozen({number}) errs")
            })?;
            valid(if is_frozen { self.solver.freeze(number) } else { self.solver.melt(number) });
            self.frozen.extend(is_frozen.then_some(number.abs()));
        }
        Ok(())
    }

    fn flip(&mut self, number: i32) -> Judgement {
        let (before, lit) = (self.solver.model().cloned(), Lit::from_dimacs(number));
        let is_current = |model: &Model| {
            self.searched == self.clauses.len() && lit.var().index() < model.variables()
        };
        let flipped = before.clone().filter(is_current).and_then(|mut model| {
            model.set(if model.is_true(lit) { !lit } else { lit });
            judge::model(&self.clauses, &[], Some(&model)).is_ok().then_some(model)
        });
        let can_flip = flipped.is_some();
        let said = (self.solver.can_flip(number), self.solver.flip(number));
        require(said == (can_flip, can_flip), || {
            format!("flipping {number} must give {can_flip}")
        })?;
        let expected = flipped.or(before);
        require(self.solver.model() == expected.as_ref(), || {
            format!("flipping {number} leaves a wrong model")
        })
    }

    fn fixed(&mut self) -> Judgement {
        if self.solver.is_refuted() {
            return judge::refutation(&self.clauses, || "the clauses are refuted".to_owned());
        }
        let fixed = self.solver.fixed_literals();
        for &number in &fixed {
            require(self.solver.fixed(-number) == Some(false), || {
                format!("{number} is not always fixed")
            })?;
        }
        judge::implied(self.clauses.clone(), &fixed)
    }
}
