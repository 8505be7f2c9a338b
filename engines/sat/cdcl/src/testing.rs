//! Setting up the search for a test, and looking inside it.

use std::sync::{Arc, Mutex};

use satderby_check::{Checking, verify_proof};
use satderby_core::{Cnf, Context, DratForm, Engine, Lit, Options, Outcome, Proof, ProofSink};
use satderby_instances::Recipe;

use crate::config::Config;
use crate::frontend::FrontEnd;
use crate::search::theory::NoTheory;
use crate::state::{Cdcl, Task};

pub(crate) fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().map(|&number| Lit::from_dimacs(number)).collect()
}

pub(crate) fn generated(recipe: &str, seed: u64) -> Cnf {
    Recipe::parse(recipe).unwrap()[0].make(seed).0
}

pub(crate) fn configured(options: &str) -> Config {
    Config::new(&Options::new(Config::OPTIONS).with(options))
}

pub(crate) fn started(cnf: Cnf, options: &str, context: Context) -> Cdcl {
    Cdcl::new(FrontEnd::Engine, cnf.into(), configured(options), context)
}

/// With a few clauses read, and nothing else done.
pub(crate) fn loaded(clauses: &[&[i32]], options: &str) -> Cdcl {
    let mut solver = started(Cnf::from_dimacs(clauses), options, Context::new(0));
    solver.load_only();
    solver
}

/// After this many conflicts on a formula that takes more.
pub(crate) fn after_conflicts(conflicts: u64, options: &str) -> Cdcl {
    let mut solver = started(generated("random:vars=250,ratio=4.5", 1), options, Context::new(0));
    while solver.stats.conflicts < conflicts {
        assert_eq!(solver.run(solver.stats.ticks + 1), Outcome::Paused);
    }
    solver
}

/// A proof in DRAT's text form.
#[derive(Clone, Default)]
pub(crate) struct Transcript(Arc<Mutex<Vec<u8>>>);

impl ProofSink for Transcript {
    fn add(&mut self, clause: &[Lit]) {
        DratForm::Text.encode(false, clause.iter().copied(), &mut self.0.lock().unwrap());
    }

    fn delete(&mut self, clause: &[Lit]) {
        DratForm::Text.encode(true, clause.iter().copied(), &mut self.0.lock().unwrap());
    }
}

impl Transcript {
    pub(crate) fn context(&self) -> Context {
        let mut context = Context::new(0);
        context.proof = Proof::new(self.clone());
        context
    }

    pub(crate) fn text(&self) -> String {
        String::from_utf8(self.0.lock().unwrap().clone()).unwrap()
    }

    pub(crate) fn assert_refutes(&self, cnf: &Cnf) {
        let text = self.text();
        let checked = verify_proof(cnf, "proof", Box::new(text.as_bytes()), Checking::default());
        assert!(checked.is_ok(), "{checked:?}");
    }
}

/// A search that has read its clauses, and logs a proof.
pub(crate) struct Logged {
    pub(crate) solver: Cdcl,
    transcript: Transcript,
}

impl Logged {
    pub(crate) fn new(cnf: Cnf, options: &str) -> Self {
        let transcript = Transcript::default();
        let mut solver = started(cnf, options, transcript.context());
        solver.load_only();
        Self { solver, transcript }
    }

    /// Searches to the end, and checks the proof.
    pub(crate) fn assert_refutes(mut self) {
        assert_eq!(self.solver.run(u64::MAX), Outcome::Unsat);
        self.transcript.assert_refutes(&self.solver.input);
    }
}

impl Cdcl {
    /// Reads the clauses, and skips the passes that would follow.
    pub(crate) fn load_only(&mut self) {
        while let Task::Load(first) = std::mem::replace(&mut self.task, Task::Search) {
            self.task = self.load(first);
        }
    }

    /// Decides `decisions` in turn, and returns the clause learned from the conflict of the last.
    pub(crate) fn learn_after(&mut self, decisions: &[i32]) -> Vec<i32> {
        for lit in lits(decisions) {
            assert!(self.propagate().is_none());
            self.trail.decide(lit);
        }
        let conflict = self.propagate().expect("a conflict");
        self.learn_from(conflict, &mut NoTheory);
        sorted(&self.analysis.clause)
    }

    /// All clauses of two or more literals, learned or not, in order.
    pub(crate) fn clauses(&self) -> Vec<Vec<i32>> {
        let mut clauses: Vec<_> =
            self.arena.live().map(|clause| sorted(self.arena.lits(clause))).collect();
        for lit in Lit::range(self.variables()) {
            let others = self.watches.binaries(lit).map(|binary| binary.other());
            clauses.extend(others.filter(|&other| lit < other).map(|other| sorted(&[lit, other])));
        }
        clauses.sort();
        clauses
    }

    /// Searches to the end, and checks the model against the input.
    pub(crate) fn assert_finds_model(&mut self) {
        let Outcome::Sat(model) = self.run(u64::MAX) else { panic!("no model") };
        assert!(self.input.clauses().all(|clause| clause.iter().any(|&lit| model.is_true(lit))));
    }
}

fn sorted(clause: &[Lit]) -> Vec<i32> {
    let mut numbers: Vec<i32> = clause.iter().map(|lit| lit.to_dimacs()).collect();
    numbers.sort_by_key(|number| number.abs());
    numbers
}
