//! The propositional end of a refutation: the lemmas of a SAT solver, trimmed to those that the
//! empty clause needs, each with the clauses from which unit propagation gives it.

use std::sync::{Arc, Mutex};

use satderby_core::fol::{Literal, Step};
use satderby_core::{
    Clock, Cnf, Context, Lit, Options, Outcome, Proof, ProofSink, distinct, locked,
};

/// The solver's ticks between two chances to pause.
const SLICE: u64 = 50_000;
/// What a literal takes in the log, the solver and the watches; and what a premise takes in a step.
const LITERAL_BYTES: usize = 40;
const PREMISE_BYTES: usize = 48;

/// Clauses are numbered by their places in `core`, and then in `lemmas`.
#[derive(Default)]
pub(crate) struct Refutation {
    /// The places of the clauses that are used.
    pub(crate) core: Vec<usize>,
    /// Each with its premises, in the order in which they propagate. The last is empty.
    lemmas: Vec<(Vec<Lit>, Vec<usize>)>,
}

impl Refutation {
    /// Adds the lemmas to `steps`, in which the clauses of the core have these `places`.
    pub(crate) async fn append(
        self,
        steps: &mut Vec<Step>,
        mut places: Vec<usize>,
        literal: impl Fn(Lit) -> Literal,
        clock: &Clock,
    ) {
        for (lemma, premises) in self.lemmas {
            clock.tick(40 + 10 * (lemma.len() + premises.len())).await;
            steps.push(Step {
                clause: lemma.into_iter().map(&literal).collect(),
                rule: "propositional logic",
                premises: premises.into_iter().map(|at| (places[at], Vec::new())).collect(),
            });
            places.push(steps.len() - 1);
        }
    }
}

/// The clauses, and then the solver's lemmas.
#[derive(Clone)]
struct Log(Arc<Mutex<Cnf>>);

impl ProofSink for Log {
    fn add(&mut self, clause: &[Lit]) {
        locked(&self.0).push(clause.iter().copied());
    }

    fn delete(&mut self, _: &[Lit]) {}
}

/// Refutes `cnf`, which has no model. `None` if that takes more than `memory`.
pub(crate) async fn refute(cnf: &Cnf, memory: usize, clock: &Clock) -> Option<Refutation> {
    let log = Log(Arc::new(Mutex::new(cnf.clone())));
    // Without inprocessing, each lemma follows by unit propagation.
    let options = Options::new(satderby_cdcl::ENGINE.options).with("inprocess=off");
    let mut context = Context::new(0);
    context.proof = Proof::new(log.clone());
    let mut solver = (satderby_cdcl::ENGINE.build)(&cnf.clone().into(), &options, context).ok()?;
    loop {
        let before = solver.stats().ticks;
        let outcome = solver.run(before + SLICE);
        clock.tick((solver.stats().ticks - before) as usize).await;
        match outcome {
            Outcome::Unsat => break,
            Outcome::Paused if locked(&log.0).literals().len() * LITERAL_BYTES <= memory => {}
            _ => return None,
        }
    }
    drop(solver);
    let mut all = std::mem::take(&mut *locked(&log.0));
    all.push([]);
    let end = (cnf.len()..all.len()).find(|&at| all.clause(at).is_empty())?;
    all.truncate(end + 1);
    let room = memory.saturating_sub(all.literals().len() * LITERAL_BYTES) / PREMISE_BYTES;
    trim(Propagator::new(&all, clock).await, cnf.len(), room, clock).await
}

/// Works back from the last clause. Those before `inputs` are given, and there is `room` for so many
/// premises.
async fn trim(
    mut propagator: Propagator,
    inputs: usize,
    mut room: usize,
    clock: &Clock,
) -> Option<Refutation> {
    let last = propagator.clauses.len() - 1;
    propagator.is_needed[last] = true;
    let mut lemmas = Vec::new();
    for lemma in (inputs..=last).rev() {
        if propagator.is_needed[lemma] {
            let premises = propagator.premises(lemma).expect("a lemma follows by unit propagation");
            room = room.checked_sub(premises.len())?;
            lemmas.push((propagator.clauses[lemma].clone(), premises));
            clock.tick(std::mem::take(&mut propagator.ticks)).await;
        }
    }
    let needed: Vec<usize> = (0..=last).filter(|&at| propagator.is_needed[at]).collect();
    lemmas.reverse();
    for premise in lemmas.iter_mut().flat_map(|(_, premises)| premises) {
        *premise = needed.partition_point(|other| other < premise);
    }
    Some(Refutation { core: needed.into_iter().take_while(|&at| at < inputs).collect(), lemmas })
}

/// Unit propagation with two watched literals, which prefers clauses that are needed already.
struct Propagator {
    clauses: Vec<Vec<Lit>>,
    is_needed: Vec<bool>,
    /// The clauses of fewer than two literals, and by literal the others that watch it.
    short: Vec<usize>,
    watches: Vec<Vec<usize>>,
    /// By literal.
    is_true: Vec<bool>,
    /// The true literals, each with the clause that gave it.
    trail: Vec<(Lit, Option<usize>)>,
    ticks: usize,
}

impl Propagator {
    async fn new(cnf: &Cnf, clock: &Clock) -> Self {
        let (mut clauses, mut short) = (Vec::new(), Vec::new());
        let mut watches = vec![Vec::new(); 2 * cnf.variables()];
        for place in 0..cnf.len() {
            let clause = distinct(cnf.clause(place).to_vec());
            match clause[..] {
                [a, b, ..] => [a, b].iter().for_each(|lit| watches[lit.index()].push(place)),
                _ => short.push(place),
            }
            clock.tick(30 + 4 * clause.len()).await;
            clauses.push(clause);
        }
        let (is_needed, is_true) = (vec![false; clauses.len()], vec![false; watches.len()]);
        Self { clauses, is_needed, short, watches, is_true, trail: Vec::new(), ticks: 0 }
    }

    fn assign(&mut self, lit: Lit, reason: Option<usize>) {
        if !std::mem::replace(&mut self.is_true[lit.index()], true) {
            self.trail.push((lit, reason));
        }
    }

    /// The earlier clauses that refute the negation of `lemma`. They are marked as needed.
    fn premises(&mut self, lemma: usize) -> Option<Vec<usize>> {
        for place in 0..self.clauses[lemma].len() {
            self.assign(!self.clauses[lemma][place], None);
        }
        let conflict = self.conflict(lemma)?;
        // Going back along the trail, a literal that is needed is marked by being no longer true.
        let mut premises = vec![conflict];
        self.clauses[conflict].iter().for_each(|&lit| self.is_true[(!lit).index()] = false);
        self.ticks += 50 + 4 * self.trail.len();
        while let Some((lit, reason)) = self.trail.pop() {
            if !std::mem::take(&mut self.is_true[lit.index()])
                && let Some(reason) = reason
            {
                self.clauses[reason].iter().for_each(|&lit| self.is_true[(!lit).index()] = false);
                premises.push(reason);
            }
        }
        premises.reverse();
        premises.iter().for_each(|&premise| self.is_needed[premise] = true);
        Some(premises)
    }

    /// A clause before `end` that propagation makes false.
    fn conflict(&mut self, end: usize) -> Option<usize> {
        // How far the needed clauses and the others have seen the trail, and the short ones been used.
        let (mut seen, mut short) = ([0, 0], 0);
        loop {
            let pass = usize::from(seen[0] == self.trail.len());
            if pass == 1
                && let Some(&place) = self.short.get(short).filter(|&&place| place < end)
            {
                short += 1;
                self.ticks += 2;
                match self.clauses[place].first() {
                    Some(&lit) if !self.is_true[(!lit).index()] => self.assign(lit, Some(place)),
                    _ => return Some(place),
                }
                continue;
            }
            let &(lit, _) = self.trail.get(seen[pass])?;
            seen[pass] += 1;
            if let Some(conflict) = self.visit(!lit, end, pass == 0) {
                return Some(conflict);
            }
        }
    }

    /// Visits the needed clauses, or the others, that watch a literal that is now false.
    fn visit(&mut self, falsified: Lit, end: usize, is_needed: bool) -> Option<usize> {
        let (mut watchers, mut conflict) =
            (std::mem::take(&mut self.watches[falsified.index()]), None);
        self.ticks += 4 + 2 * watchers.len();
        watchers.retain(|&place| {
            if place >= end || conflict.is_some() || self.is_needed[place] != is_needed {
                return place < end;
            }
            let clause = &mut self.clauses[place];
            if clause[0] == falsified {
                clause.swap(0, 1);
            }
            let other = clause[0];
            if self.is_true[other.index()] {
                return true;
            } else if let Some(open) =
                (2..clause.len()).find(|&at| !self.is_true[(!clause[at]).index()])
            {
                clause.swap(1, open);
                self.watches[clause[1].index()].push(place);
                self.ticks += 4;
                return false;
            } else if self.is_true[(!other).index()] {
                conflict = Some(place);
            } else {
                self.assign(other, Some(place));
            }
            true
        });
        self.watches[falsified.index()] = watchers;
        conflict
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_clauses_that_are_used_are_in_the_core() {
        let clauses: [&[i32]; 7] =
            [&[5, 6], &[1, 2], &[-1, 2, -3], &[3], &[1, -2], &[-4], &[-1, -2]];
        let (cnf, clock) = (Cnf::from_dimacs(clauses), Clock::default());
        let refutation = clock.complete(refute(&cnf, usize::MAX, &clock)).unwrap();
        assert_eq!(refutation.core, [1, 2, 3, 4, 6]);
        assert_eq!(refutation.lemmas.last().unwrap().0, []);
        assert!(clock.complete(refute(&cnf, 0, &clock)).is_none());
    }
}
