//! What congruence closure, sweeping and fraig have in common: classes of equal literals, and an
//! embedded solver that proves new members.
//!
//! A merge only adds two binary clauses. Substitution follows when the pass is over.

use satderby_core::{Cnf, Lit, Var, normalize};

use crate::inprocess::embedded::{Answer, Embedded};
use crate::state::Cdcl;
use crate::store::arena::Meta;

pub(super) struct Merger {
    /// By variable: the literal that stands for its class.
    representatives: Vec<Lit>,
    /// By variable: the next in the ring of its class.
    next_members: Vec<Var>,
    pub(super) embedded: Embedded,
    /// What the proof needs for the refutations since the last conclusion.
    lemmas: Cnf,
    buffers: [Vec<Lit>; 2],
}

impl Merger {
    pub(super) fn new(solver: &Cdcl) -> Self {
        let variables = solver.variables();
        Self {
            representatives: Var::range(variables).map(|var| var.lit(true)).collect(),
            next_members: Var::range(variables).collect(),
            embedded: Embedded::new(variables, &solver.config),
            lemmas: Cnf::new(0),
            buffers: Default::default(),
        }
    }

    #[inline]
    pub(super) fn find(&self, lit: Lit) -> Lit {
        lit.replaced_by(self.representatives[lit.var().index()])
    }

    /// The variables of the class of `first`.
    pub(super) fn members(&self, first: Var) -> impl Iterator<Item = Var> {
        let next =
            move |var: &Var| Some(self.next_members[var.index()]).filter(|&var| var != first);
        std::iter::successors(Some(first), next)
    }

    /// Empties the embedded solver.
    pub(super) fn clear(&mut self) {
        self.embedded.clear();
        self.lemmas.truncate(0);
    }

    /// Gives the embedded solver a clause that follows by unit propagation, as the classes and level 0
    /// leave it.
    pub(super) fn load(&mut self, clause: &[Lit], solver: &Cdcl) {
        let values = &solver.trail.values;
        let [mapped, distinct] = &mut self.buffers;
        mapped.clear();
        let mut is_mapped = false;
        for &lit in clause.iter().filter(|&&lit| !values.is_false(lit)) {
            if values.is_true(lit) {
                return;
            }
            let image = lit.replaced_by(self.representatives[lit.var().index()]);
            is_mapped |= image != lit;
            mapped.push(image);
        }
        if !is_mapped {
            self.embedded.add(mapped, false);
        } else if normalize(mapped, distinct) {
            // Where two literals have become one, the clause propagates sooner than the proof's does.
            self.embedded.add(distinct, distinct.len() < mapped.len());
        }
    }

    /// Looks for a model of the loaded clauses in which `clause` is false. If there is none, the
    /// clause may be concluded.
    pub(super) fn falsify(&mut self, clause: &[Lit], effort: u64, solver: &Cdcl) -> Answer {
        let assumptions: Vec<Lit> = clause.iter().map(|&lit| !lit).collect();
        let answer = self.embedded.solve(&assumptions, effort);
        if answer == Answer::Unsat && solver.proof.is_on() {
            self.embedded.lemmas(&mut self.lemmas);
        }
        answer
    }

    /// Learns `clauses`, which have been found to follow.
    fn conclude(&mut self, clauses: &[&[Lit]], solver: &mut Cdcl) {
        for lemma in self.lemmas.clauses() {
            solver.log(lemma);
        }
        for clause in clauses {
            let mut open = clause.to_vec();
            open.dedup();
            open.retain(|&lit| !solver.trail.values.is_false(lit));
            if !solver.refuted && !solver.trail.values.satisfies(&open) {
                solver.learn_at_root(&open);
            }
        }
        // The empty clause is logged last, and may need the lemmas. A checker may have taken one as the
        // reason for a unit, so units are settled first, and unit lemmas stay.
        if !solver.refuted {
            solver.settle_units();
            for lemma in self.lemmas.clauses().filter(|lemma| lemma.len() > 1) {
                solver.log_deletion(lemma, Meta::learned(1));
            }
        }
        self.lemmas.truncate(0);
        solver.schedule.gains += 1;
    }

    /// Concludes that the loaded clauses have no model.
    pub(super) fn refute(&mut self, solver: &mut Cdcl) {
        self.conclude(&[&[]], solver);
    }

    /// Concludes that `unit` is true.
    pub(super) fn fix(&mut self, unit: Lit, solver: &mut Cdcl) {
        self.conclude(&[&[unit]], solver);
    }

    /// Concludes that two representatives are equal. `kept` stands for both from now on.
    pub(super) fn merge(&mut self, kept: Lit, gone: Lit, solver: &mut Cdcl) {
        self.conclude(&[&[kept, !gone], &[!kept, gone]], solver);
        if solver.refuted || !solver.trail.values.is_free(kept) {
            return;
        }
        solver.schedule.has_new_equivalences = true;
        let image = gone.replaced_by(kept);
        for member in self.members(gone.var()).collect::<Vec<_>>() {
            let representative = &mut self.representatives[member.index()];
            *representative = representative.replaced_by(image);
        }
        self.next_members.swap(kept.var().index(), gone.var().index());
    }

    /// The representatives of `a` and `b`, that of the larger class first.
    pub(super) fn larger_first(&self, a: Lit, b: Lit) -> (Lit, Lit) {
        let (a, b) = (self.find(a), self.find(b));
        let smaller = self.members(a.var()).zip(self.members(b.var())).count();
        if self.members(b.var()).nth(smaller).is_some() { (b, a) } else { (a, b) }
    }
}
