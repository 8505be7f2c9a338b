//! Tracing a refutation of the embedded solver back to the clauses that it needs.

use std::collections::BTreeSet;

use satderby_core::{Cnf, Lit};

use super::{Embedded, span};

impl Embedded {
    /// Notes the reasons by which the earlier assumptions make `assumption` false.
    pub(super) fn trace_failure(&mut self, assumption: Lit) {
        self.roots.clear();
        let mut met = vec![assumption];
        self.seen[assumption.var().index()] = true;
        let mut next = 0;
        while let Some(&lit) = met.get(next) {
            next += 1;
            let Some(reason) = self.reason_of(lit) else { continue };
            self.roots.push(reason);
            for &other in &self.lits[span(&self.clauses[reason as usize].lits)] {
                if !std::mem::replace(&mut self.seen[other.var().index()], true) {
                    met.push(other);
                }
            }
        }
        for lit in met {
            self.seen[lit.var().index()] = false;
        }
    }

    /// After a refutation: the numbers of the clauses that it rests on, given and learned, in order.
    pub(crate) fn core(&self) -> Vec<usize> {
        let mut core = BTreeSet::new();
        let mut pending = self.roots.clone();
        while let Some(id) = pending.pop() {
            if core.insert(id as usize) {
                pending.extend(&self.antecedents[span(&self.clauses[id as usize].antecedents)]);
                // Analysis passes over what level 0 makes false, so its reasons are not listed.
                let fixed = self.lits_of(id).iter().filter(|&&lit| self.trail.is_fixed(!lit));
                pending.extend(fixed.filter_map(|&lit| self.reason_of(lit)));
            }
        }
        core.into_iter().collect()
    }

    /// After a refutation: appends the lemmas that make it a matter of unit propagation.
    pub(crate) fn lemmas(&self, out: &mut Cnf) {
        for id in self.core().into_iter().filter(|&id| self.clauses[id].is_lemma) {
            out.push(self.lits_of(id as u32).iter().map(|&lit| self.global(lit)));
        }
    }
}
