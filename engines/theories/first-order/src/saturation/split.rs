//! Clause splitting through a SAT solver (AVATAR; Voronkov, 2014).
//!
//! Each component of a clause gets a propositional name, and the solver chooses which are asserted.
//! A clause carries the assertions that it depends on, and is dropped when one is withdrawn. An
//! empty clause tells the solver that its assertions cannot all hold.

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_cdcl::{Incremental, NoTheory};
use satderby_core::{Cnf, Lit, Model, Outcome, Stats, Var, distinct};

use super::components::{Component, groups};
use super::prover::Prover;
use super::store::{Clause, ClauseId, Origin, State, Store};
use super::terms::Literal;

/// The solver's ticks between two chances to pause.
const SLICE: u64 = 50_000;
/// What a name and a literal of a propositional clause take, here and in the solver.
const NAME_BYTES: usize = 600;
const LITERAL_BYTES: usize = 60;
/// What the solver's learned clauses take for each conflict.
const CONFLICT_BYTES: usize = 40;

/// What a name, or the negation of a ground literal's name, stands for.
#[derive(Default)]
pub(super) struct Meaning {
    pub(super) literals: Vec<Literal>,
    pub(super) variables: usize,
    /// If it is asserted: the first clause since then.
    since: Option<ClauseId>,
    /// The active clauses that depend on it, and the clauses that are redundant while it is asserted.
    dependants: Vec<ClauseId>,
    frozen: Vec<ClauseId>,
    /// The split clauses that it satisfies.
    covered: Vec<Split>,
}

/// A clause, and the names of its components.
struct Split(ClauseId, Vec<Lit>);

#[derive(Default)]
pub(super) struct Splitter {
    pub(super) names: FxHashMap<Vec<Literal>, Lit>,
    /// By propositional literal.
    pub(super) meanings: Vec<Meaning>,
    /// The propositional clauses, and for each the clause that it abstracts.
    pub(super) cnf: Cnf,
    pub(super) sources: Vec<ClauseId>,
    known: FxHashSet<Vec<Lit>>,
    /// Made when it is first needed. It has the first `solved` clauses. It tries new variables false,
    /// so it gets each name negated.
    solver: Option<Box<Incremental>>,
    solved: usize,
    stats: Stats,
    model: Option<Model>,
    /// Whether a clause may be false in the model.
    is_stale: bool,
    asserted: Vec<Lit>,
    /// The split clauses of which no component may be asserted.
    uncovered: Vec<Split>,
    /// The entries in the lists of all meanings.
    entries: usize,
}

impl Splitter {
    pub(super) fn bytes(&self) -> usize {
        NAME_BYTES * self.names.len()
            + LITERAL_BYTES * self.cnf.literals().len()
            + CONFLICT_BYTES * self.stats.conflicts as usize
            + 8 * self.entries
    }

    /// Whether a clause's assertions have held ever since it was made.
    pub(super) fn upholds(&self, store: &Store, id: ClauseId) -> bool {
        let holds = |name: &Lit| self.meanings[name.index()].since.is_some_and(|since| since <= id);
        store.assertions(id).iter().all(holds)
    }

    pub(super) fn freeze(&mut self, id: ClauseId, name: Lit) {
        let frozen = &mut self.meanings[name.index()].frozen;
        if frozen.last() != Some(&id) {
            frozen.push(id);
            self.entries += 1;
        }
    }

    pub(super) fn note_active(&mut self, store: &Store, id: ClauseId) {
        for name in store.assertions(id) {
            self.meanings[name.index()].dependants.push(id);
            self.entries += 1;
        }
    }

    /// Whether [`Prover::choose_components`] has work to do.
    pub(super) fn is_unsettled(&self) -> bool {
        self.is_stale || !self.uncovered.is_empty()
    }

    /// A variable that is newer than the model is true, as the solver will first try.
    fn is_true(&self, name: Lit) -> bool {
        let model = self.model.as_ref().filter(|model| name.var().index() < model.variables());
        model.map_or(name.is_positive(), |model| model.is_true(!name))
    }

    /// Tells the solver that the assertions of `source` imply one of `names`.
    pub(super) fn add(&mut self, store: &Store, source: ClauseId, names: &[Lit]) {
        let denied = store.assertions(source).iter().map(|&name| !name);
        let clause = distinct(denied.chain(names.iter().copied()));
        self.is_stale |= !clause.iter().any(|&name| self.is_true(name));
        if !self.known.contains(&clause) {
            self.cnf.push(clause.iter().copied());
            self.sources.push(source);
            self.known.insert(clause);
        }
    }

    fn name(&mut self, Component { literals, variables }: Component) -> Lit {
        if let Some(&name) = self.names.get(&literals) {
            return name;
        }
        let name = Var::new(self.meanings.len() / 2).lit(true);
        self.meanings.resize_with(self.meanings.len() + 2, Meaning::default);
        self.cnf.declare(self.meanings.len() / 2);
        if variables.is_empty() {
            self.meanings[(!name).index()].literals = vec![literals[0].negated()];
            self.names.insert(vec![literals[0].negated()], !name);
        }
        self.names.insert(literals.clone(), name);
        let meaning = Meaning { literals, variables: variables.len(), ..Meaning::default() };
        self.meanings[name.index()] = meaning;
        name
    }
}

impl Prover {
    /// Hands a clause over to the solver, if it has several components.
    pub(super) fn split(&mut self, id: ClauseId) -> bool {
        let literals = self.store.literals(id);
        if let [only] = literals {
            if self.bank.is_ground(only.atom())
                && let Some(&name) = self.splitter.names.get(literals)
                && !self.store.assertions(id).contains(&name)
            {
                self.splitter.add(&self.store, id, &[name]);
            }
            return false;
        }
        let groups = groups(&mut self.bank, literals, self.store[id].variables as usize);
        if groups.len() == 1 {
            return false;
        }
        let name =
            |group| self.splitter.name(Component::new(&mut self.bank, &mut self.matcher, group));
        let names: Vec<Lit> = groups.into_iter().map(name).collect();
        self.bank.work += 100 + 30 * names.len();
        self.splitter.add(&self.store, id, &names);
        self.splitter.uncovered.push(Split(id, names));
        self.store[id].state = State::Gone;
        true
    }

    /// Asserts a component of each split clause. Returns false if no choice is left.
    pub(super) async fn choose_components(&mut self) -> bool {
        if std::mem::take(&mut self.splitter.is_stale) {
            if !self.solve().await {
                return false;
            }
            let asserted = std::mem::take(&mut self.splitter.asserted);
            self.bank.work += asserted.len();
            let (kept, withdrawn) = asserted.iter().partition(|&&name| self.splitter.is_true(name));
            self.splitter.asserted = kept;
            self.withdraw(withdrawn);
        }
        for split in std::mem::take(&mut self.splitter.uncovered) {
            self.bank.work += 20 + 4 * split.1.len();
            if self.splitter.upholds(&self.store, split.0) {
                self.cover(split);
            }
        }
        true
    }

    async fn solve(&mut self) -> bool {
        let splitter = &mut self.splitter;
        let mut new = Cnf::new(splitter.cnf.variables());
        for clause in splitter.solved..splitter.cnf.len() {
            new.push(splitter.cnf.clause(clause).iter().map(|&name| !name));
        }
        splitter.solved = splitter.cnf.len();
        self.bank.work += 100 + 8 * new.variables() + 10 * new.literals().len();
        let solver = splitter.solver.get_or_insert_with(|| Incremental::new(0).into());
        solver.add(&new);
        loop {
            let before = splitter.stats.ticks;
            let outcome = solver.run(&mut NoTheory, before + SLICE, &mut splitter.stats);
            self.clock.tick((splitter.stats.ticks - before) as usize).await;
            match outcome {
                Outcome::Paused => {}
                Outcome::Sat(model) => break splitter.model = Some(model),
                _ => return false,
            }
        }
        true
    }

    fn withdraw(&mut self, names: Vec<Lit>) {
        names.iter().for_each(|name| self.splitter.meanings[name.index()].since = None);
        for name in names {
            let meaning = &mut self.splitter.meanings[name.index()];
            let [dependants, frozen] =
                [&mut meaning.dependants, &mut meaning.frozen].map(std::mem::take);
            self.splitter.uncovered.append(&mut meaning.covered);
            self.splitter.entries -= dependants.len() + frozen.len();
            self.bank.work += 20 + 8 * (dependants.len() + frozen.len());
            for id in dependants {
                if self.store.is_active(id) {
                    self.store[id].state = State::Gone;
                    self.active.departed += 1;
                }
            }
            for id in frozen {
                if self.store[id].state == State::Frozen && self.splitter.upholds(&self.store, id) {
                    self.store[id].state = State::Gone;
                    let literals = self.store.literals(id).to_vec();
                    let assertions = self.store.assertions(id).to_vec();
                    let copy = self.store[id].successor(Origin::Thawed(id));
                    self.fresh.push(self.store.add(copy, &literals, &assertions));
                }
            }
        }
    }

    /// Finds an asserted component for a split clause, or asserts the smallest that is true.
    fn cover(&mut self, split: Split) {
        let splitter = &mut self.splitter;
        let cost = |name: &Lit| {
            let meaning = &splitter.meanings[name.index()];
            let size = meaning.literals.iter().map(|literal| self.bank.size(literal.atom()));
            (meaning.since.is_none(), size.fold(0, u32::saturating_add))
        };
        let name = split.1.iter().copied().filter(|&name| splitter.is_true(name)).min_by_key(cost);
        let name = name.expect("the model satisfies the clause, and its assertions");
        let meaning = &mut splitter.meanings[name.index()];
        if meaning.since.is_none() {
            let Clause { depth, distance, .. } = self.store[split.0];
            let clause = Clause::new(Origin::Component, meaning.variables, depth, distance);
            let id = self.store.add(clause, &meaning.literals, &[name]);
            meaning.since = Some(id);
            splitter.asserted.push(name);
            self.fresh.push(id);
        }
        meaning.covered.push(split);
    }
}
