//! Where the breaking clauses go: into the formula, the proof and the explanation.

use satderby_core::{Clock, Cnf, Context, Event, Lit, Var, distinct};
use satderby_probing::Prober;

use crate::orbit::Orbit;
use crate::permutation::Permutation;

/// The gain at which the method suits an instance fully: a search a sixteenth the size. Below it the
/// progress falls with the third power, as a small gain does not pay for a second search.
const FULL_GAIN: f64 = 4.0;
/// The progress at the start, and again if refinement leaves nearly all variables alike. It lasts for
/// the ticks that a symmetric formula takes to its next sign, for each literal: refinement ends soon on
/// it, and two searches give the first cut.
pub(crate) const HOPE: f64 = 0.1;
const REFINEMENT_TICKS: u64 = 35;
const FIRST_CUT_TICKS: u64 = 150;
const MIN_HOPEFUL_PERCENT: usize = 90;
/// The ticks of adding a clause.
const CLAUSE_COST: usize = 20;

pub(crate) struct Log {
    /// The input and all that has been added.
    pub(crate) cnf: Cnf,
    pub(crate) context: Context,
    /// By how many bits the search is thought to have shrunk.
    pub(crate) gain: f64,
    /// They take ticks, and so bear on how far the breaking gets.
    needs_witnesses: bool,
    /// The literals of the case at hand. Each clause holds only if they do.
    cube: Vec<Lit>,
    /// The variables that the first case has left.
    variables: Option<usize>,
    clock: Clock,
}

impl Log {
    pub(crate) fn new(cnf: Cnf, context: Context, needs_witnesses: bool, clock: &Clock) -> Self {
        clock.hope(HOPE, REFINEMENT_TICKS * cnf.literals().len() as u64);
        Self {
            needs_witnesses,
            cnf,
            context,
            gain: 0.0,
            cube: Vec::new(),
            variables: None,
            clock: clock.clone(),
        }
    }

    /// Goes to the case in which `cube` holds. Returns its formula, unless propagation refutes it.
    pub(crate) fn enter(&mut self, cube: &[Lit]) -> Option<Prober> {
        self.cube = cube.to_vec();
        self.context.observer.emit(|| Event::Case(cube.to_vec()));
        let len = self.cnf.len();
        for &lit in cube {
            self.cnf.push([lit]);
        }
        let prober = Prober::new(&self.cnf, &self.clock);
        self.cnf.truncate(len);
        let prober = prober?;
        let used = Var::range(prober.variables()).filter(|&var| prober.is_used(var));
        self.variables.get_or_insert_with(|| used.count());
        Some(prober)
    }

    /// Adds a clause that follows by unit propagation or is RAT on its first literal.
    pub(crate) fn add(&mut self, clause: &[Lit]) {
        let clause = self.record(clause);
        self.context.proof.add(&clause);
    }

    /// Adds a clause whose `witness` takes its first literal to one that is true where it fails.
    pub(crate) fn add_redundant(&mut self, clause: &[Lit], witness: impl FnOnce() -> Permutation) {
        let clause = self.record(clause);
        if self.needs_witnesses {
            let witness = witness();
            self.clock.spend(4 * witness.moves().len());
            self.context.proof.add_by_substitution(&clause, witness.moves());
        }
    }

    fn record(&mut self, clause: &[Lit]) -> Vec<Lit> {
        let clause: Vec<Lit> =
            clause.iter().copied().chain(self.cube.iter().map(|&lit| !lit)).collect();
        self.clock.spend(CLAUSE_COST + clause.len());
        self.cnf.push(clause.iter().copied());
        self.context.observer.emit(|| Event::Add(clause.clone()));
        clause
    }

    /// Books a cut of `orbit` that covers `others`. Its bits count by the share of the variables that
    /// its symmetries move, as one in a corner of the formula hardly shortens the search, and by the
    /// share of the assignments that its case has. Returns them without the last.
    pub(crate) fn count_gain(
        &mut self,
        orbit: &Orbit,
        others: &[Lit],
        generators: &[Permutation],
    ) -> f64 {
        let used = distinct(others.iter().map(|&other| orbit.last_generator(other)));
        let mut moved = Vec::new();
        for generator in used.into_iter().map(|position| &generators[position]) {
            moved.extend(generator.moves().iter().map(|&(var, _)| var));
            self.context.observer.emit(|| Event::Symmetry(generator.moves().to_vec()));
        }
        self.context.observer.emit(|| Event::Orbit([&[orbit.leader()], others].concat()));
        self.clock.spend(2 * moved.len());
        let reach = distinct(moved).len() as f64 / self.variables.unwrap_or(1) as f64;
        let bits = f64::from((others.len() + 1).ilog2());
        self.gain += bits * reach / (1u64 << self.cube.len().min(63)) as f64;
        self.clock.report((self.gain / FULL_GAIN).min(1.0).powi(3));
        bits * reach
    }

    /// Refinement has left so many variables that a symmetry may move.
    pub(crate) fn expect(&self, movable: usize) {
        if self.gain == 0.0 && 100 * movable >= MIN_HOPEFUL_PERCENT * self.variables.unwrap_or(0) {
            self.clock.hope(HOPE, FIRST_CUT_TICKS * self.cnf.literals().len() as u64);
        }
    }
}
