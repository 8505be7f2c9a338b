//! A small solver for questions about a few of the clauses (Fleury and Biere, 2021).
//!
//! It is cheap to fill and to empty, deletes nothing, and remembers what each learned clause came
//! from. So it can name the clauses and lemmas that a refutation needs.

mod search;
mod trace;

use std::ops::Range;

use satderby_core::{Lit, Rng, Var};

use crate::config::Config;
use crate::costs;
use crate::search::branch::vmtf::Vmtf;
use crate::search::trail::Trail;
pub(crate) use search::Answer;

const ABSENT: u32 = u32::MAX;

struct Clause {
    lits: Range<u32>,
    /// The clauses that it was resolved from. None for one that was given.
    antecedents: Range<u32>,
    /// Whether the caller's proof lacks it.
    is_lemma: bool,
}

#[derive(Clone, Copy)]
struct Watch {
    blocker: Lit,
    clause: u32,
    /// Where its literals are, to spare propagation the look-up.
    start: u32,
    len: u32,
}

/// Callers speak in their own variables. Inside, these are numbered as they come.
pub(crate) struct Embedded {
    /// By the caller's variable.
    locals: Vec<u32>,
    variables: Vec<Var>,
    clauses: Vec<Clause>,
    lits: Vec<Lit>,
    antecedents: Vec<u32>,
    /// By literal. Emptying keeps the lists, for their capacity.
    watches: Vec<Vec<Watch>>,
    trail: Trail,
    phases: Vec<bool>,
    queue: Vmtf,
    /// By variable; all false between uses.
    seen: Vec<bool>,
    /// A clause that is false at level 0.
    contradiction: Option<u32>,
    /// The clauses from which the last refutation is traced back.
    roots: Vec<u32>,
    restart_interval: u64,
    ticks: u64,
}

fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl Embedded {
    /// For a caller with so many variables.
    pub(crate) fn new(variables: usize, config: &Config) -> Self {
        Self {
            locals: vec![ABSENT; variables],
            variables: Vec::new(),
            clauses: Vec::new(),
            lits: Vec::new(),
            antecedents: Vec::new(),
            watches: Vec::new(),
            trail: Trail::new(0),
            phases: Vec::new(),
            queue: Vmtf::new(&[]),
            seen: Vec::new(),
            contradiction: None,
            roots: Vec::new(),
            restart_interval: config.embedded_restart,
            ticks: 0,
        }
    }

    pub(crate) fn clear(&mut self) {
        for list in &mut self.watches[..2 * self.variables.len()] {
            list.clear();
        }
        for var in self.variables.drain(..) {
            self.locals[var.index()] = ABSENT;
        }
        self.clauses.clear();
        self.lits.clear();
        self.antecedents.clear();
        self.trail.undo_all();
        self.queue = Vmtf::new(&[]);
        self.contradiction = None;
    }

    /// The work since this was last asked.
    pub(crate) fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.ticks)
    }

    /// The caller's variables, as they came. Earlier ones are decided first.
    pub(crate) fn variables(&self) -> &[Var] {
        &self.variables
    }

    pub(crate) fn has(&self, var: Var) -> bool {
        self.locals[var.index()] != ABSENT
    }

    /// Takes in the variable of `lit`, if it is new.
    #[inline]
    pub(crate) fn declare(&mut self, lit: Lit) -> Lit {
        let local = &mut self.locals[lit.var().index()];
        if *local == ABSENT {
            *local = self.variables.len() as u32;
            self.variables.push(lit.var());
            if self.seen.len() < self.variables.len() {
                self.trail.add_variable();
                self.watches.extend([Vec::new(), Vec::new()]);
                self.seen.push(false);
                self.phases.push(false);
            }
        }
        Var::new(*local as usize).lit(lit.is_positive())
    }

    fn global(&self, lit: Lit) -> Lit {
        self.variables[lit.var().index()].lit(lit.is_positive())
    }

    fn lits_of(&self, clause: u32) -> &[Lit] {
        &self.lits[span(&self.clauses[clause as usize].lits)]
    }

    /// Adds a clause without repeated variables. They are numbered from 0 as they come.
    pub(crate) fn add(&mut self, clause: &[Lit], is_lemma: bool) {
        self.ticks += costs::EMBEDDED_CLAUSE;
        self.backtrack(0);
        let start = self.lits.len();
        let mut open = 0;
        for &lit in clause {
            let local = self.declare(lit);
            self.lits.push(local);
            if !self.trail.values.is_false(local) {
                let last = self.lits.len() - 1;
                self.lits.swap(start + open, last);
                open += 1;
            }
        }
        let id = self.store(start, self.antecedents.len(), is_lemma);
        match open {
            0 => _ = self.contradiction.get_or_insert(id),
            1 if self.trail.values.is_free(self.lits[start]) => self.imply(self.lits[start], id),
            _ => {}
        }
    }

    /// Makes a clause of the literals and antecedents from these positions on, and watches it.
    fn store(&mut self, start: usize, first_antecedent: usize, is_lemma: bool) -> u32 {
        let id = self.clauses.len() as u32;
        if let [a, b, ..] = self.lits[start..] {
            let len = (self.lits.len() - start) as u32;
            let watch = Watch { blocker: b, clause: id, start: start as u32, len };
            self.watches[a.index()].push(watch);
            self.watches[b.index()].push(Watch { blocker: a, ..watch });
        }
        self.clauses.push(Clause {
            lits: start as u32..self.lits.len() as u32,
            antecedents: first_antecedent as u32..self.antecedents.len() as u32,
            is_lemma,
        });
        id
    }

    /// Sets the value that each variable is tried with first.
    pub(crate) fn set_phases(&mut self, mut value: impl FnMut(Var) -> bool) {
        self.backtrack(0);
        for (phase, &var) in self.phases.iter_mut().zip(&self.variables) {
            *phase = value(var);
        }
    }

    pub(crate) fn randomize_phases(&mut self, rng: &mut Rng) {
        self.set_phases(|_| rng.coin());
    }

    /// After [`Answer::Sat`].
    pub(crate) fn is_true(&self, lit: Lit) -> bool {
        let local = Var::new(self.locals[lit.var().index()] as usize);
        self.trail.values.is_true(local.lit(lit.is_positive()))
    }

    /// After [`Answer::Sat`]: tells whether a variable could have the other value in the model.
    pub(crate) fn flippable(&mut self) -> impl Fn(Var) -> bool + use<'_> {
        let mut is_critical = vec![false; self.variables.len()];
        for clause in self.clauses.iter().filter(|clause| clause.antecedents.is_empty()) {
            let lits = &self.lits[span(&clause.lits)];
            let mut true_ones = lits.iter().filter(|&&lit| self.trail.values.is_true(lit));
            if let (Some(only), None) = (true_ones.next(), true_ones.next()) {
                is_critical[only.var().index()] = true;
            }
        }
        self.ticks += 2 * self.clauses.len() as u64;
        let locals = &self.locals;
        move |var| !is_critical[locals[var.index()] as usize]
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Cnf, Context, Engine, Outcome};

    use super::*;
    use crate::testing::{generated, lits, started};

    #[test]
    fn answers_and_cores_agree_with_the_main_search() {
        let is_refuted =
            |cnf: Cnf| started(cnf, "", Context::new(0)).run(u64::MAX) == Outcome::Unsat;
        let (mut embedded, mut refuted) = (Embedded::new(40, &Config::default()), 0);
        for seed in 0..60 {
            let cnf = generated("random:vars=40,ratio=4", seed).normalized();
            embedded.clear();
            for clause in cnf.clauses() {
                embedded.add(clause, false);
            }
            for assumed in [lits(&[1, -2]), lits(&[3]), lits(&[])] {
                if embedded.solve(&assumed, u64::MAX) == Answer::Sat {
                    let holds = |clause: &[Lit]| clause.iter().any(|&lit| embedded.is_true(lit));
                    assert!(cnf.clauses().all(holds) && assumed.chunks(1).all(holds));
                    continue;
                }
                let mut core = Cnf::new(0);
                let given = embedded.core().into_iter().filter(|&id| id < cnf.len());
                for clause in given.map(|id| cnf.clause(id)).chain(assumed.chunks(1)) {
                    core.push(clause.iter().copied());
                }
                assert!(core.len() < cnf.len() && is_refuted(core));
                refuted += 1;
            }
        }
        assert!((30..150).contains(&refuted), "{refuted}");
    }

    #[test]
    fn only_a_variable_that_no_clause_rests_on_can_be_flipped() {
        let mut embedded = Embedded::new(3, &Config::default());
        embedded.add(&lits(&[1, 2]), false);
        embedded.add(&lits(&[-1, 3]), false);
        assert_eq!(embedded.solve(&lits(&[1, 2]), u64::MAX), Answer::Sat);
        assert_eq!([0, 1, 2].map(Var::new).map(embedded.flippable()), [true, true, false]);
    }
}
