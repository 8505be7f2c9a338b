//! Checking a refutation of an SMT query.
//!
//! The checker makes its own clauses of the assertions, adds the theory lemmas, and checks the
//! clausal proof on those. It then checks the lemmas that the proof has used.

use rustc_hash::FxHashMap;
use satderby_core::smt::{Clash, Meaning, Op, Query, Refutation, Sort, TermId, Terms};
use satderby_core::{Cnf, Lit, Var};
use satderby_formats::proof::ProofKind;

use super::{equality, farkas};
use crate::CheckError::Rejected;
use crate::gates::{define_and, define_choice};
use crate::model::show;
use crate::{Checked, Checking, verify_proof};

/// A meaning, and whether it is said to hold.
pub(super) type Fact = (Meaning, bool);

/// The premises of a proof, and the variable that they give each meaning.
struct Premises<'a> {
    terms: &'a Terms,
    cnf: Cnf,
    lits: FxHashMap<Meaning, Lit>,
    undefined: Vec<Meaning>,
}

/// Checks that `refutation` refutes `query`.
pub fn verify_theory_refutation(query: &Query, refutation: &Refutation) -> Checked {
    let Refutation { meanings, clashes, proof, .. } = refutation;
    let terms = &*query.terms;
    let cnf = Cnf::new(meanings.len());
    let mut premises = Premises { terms, cnf, lits: FxHashMap::default(), undefined: Vec::new() };
    for (number, lits) in (1..).zip(clashes.iter().map(literals)) {
        if lits.iter().any(|lit| lit.var().index() >= meanings.len()) {
            return Err(Rejected(format!("lemma {number} has a variable without a meaning")));
        }
        premises.cnf.push(lits.into_iter().map(|lit| !lit));
    }
    for (var, &meaning) in Var::range(meanings.len()).zip(meanings) {
        if !is_well_sorted(terms, meaning) {
            let lit = var.lit(true);
            return Err(Rejected(format!("the meaning of variable {lit} is not well sorted")));
        }
        premises.name(meaning, var.lit(true));
    }
    premises.assert(&query.assertions);

    let checking = Checking { calculus: Some(ProofKind::Drat), ..Checking::default() };
    // This proof is no file, and its format is fixed. So if it cannot be read, it is wrong.
    let certificate = verify_proof(&premises.cnf, "proof", Box::new(&proof[..]), checking)
        .map_err(|error| Rejected(format!("the proof is rejected: {error}")))?;
    let fact = |lit: Lit| (meanings[lit.var().index()], lit.is_positive());
    for clash in certificate.core.iter().filter_map(|&index| clashes.get(index)) {
        let (holds, ground) = match clash {
            Clash::Farkas(multiples) => {
                let multiples = multiples.iter().map(|(lit, factor)| (fact(*lit), factor));
                (farkas::is_contradictory(terms, multiples), "its Farkas coefficients")
            }
            Clash::Congruence(lits) => {
                let facts: Vec<Fact> = lits.iter().map(|&lit| fact(lit)).collect();
                (equality::is_contradictory(terms, &facts), "congruence")
            }
            _ => (false, "any rule that the checker knows"),
        };
        if !holds {
            return Err(Rejected(format!("{} is not refuted by {ground}", show(&literals(clash)))));
        }
    }
    Ok(())
}

fn literals(clash: &Clash) -> Vec<Lit> {
    match clash {
        Clash::Farkas(multiples) => multiples.iter().map(|(lit, _)| *lit).collect(),
        Clash::Congruence(lits) => lits.clone(),
        _ => Vec::new(),
    }
}

fn is_well_sorted(terms: &Terms, meaning: Meaning) -> bool {
    let sort = |id: TermId| (id.index() < terms.ids().len()).then(|| terms.get(id).sort);
    match meaning {
        Meaning::True => true,
        Meaning::Formula(id) => sort(id) == Some(Sort::Bool),
        Meaning::Equal(a, b) => sort(a).is_some() && sort(a) == sort(b),
        Meaning::AtMost(a, b) => [sort(a), sort(b)] == [Some(Sort::Real); 2],
        _ => false,
    }
}

impl Premises<'_> {
    /// The one way to say what `meaning` says.
    fn canonical(&self, meaning: Meaning) -> Meaning {
        match meaning {
            Meaning::Equal(a, b) if a == b => Meaning::True,
            Meaning::Equal(a, b) => Meaning::Equal(a.min(b), a.max(b)),
            Meaning::Formula(id) => match (&self.terms.get(id).op, &self.terms.get(id).args[..]) {
                (Op::Equal, &[a, b]) => self.canonical(Meaning::Equal(a, b)),
                (Op::AtMost, &[a, b]) => Meaning::AtMost(a, b),
                _ => meaning,
            },
            _ => meaning,
        }
    }

    /// Has `lit`, which is new, say `meaning`.
    fn name(&mut self, meaning: Meaning, lit: Lit) {
        let meaning = self.canonical(meaning);
        match *self.lits.entry(meaning).or_insert(lit) {
            known if known == lit => self.undefined.push(meaning),
            known => define_and(&mut self.cnf, lit, [known].into_iter()),
        }
    }

    fn lit(&mut self, meaning: Meaning) -> Lit {
        self.lits.get(&self.canonical(meaning)).copied().unwrap_or_else(|| {
            let lit = Var::new(self.cnf.variables()).lit(true);
            self.cnf.declare(lit.var().index() + 1);
            self.name(meaning, lit);
            lit
        })
    }

    fn formulas(&mut self, ids: &[TermId]) -> Vec<Lit> {
        ids.iter().map(|&id| self.lit(Meaning::Formula(id))).collect()
    }

    fn assert(&mut self, assertions: &[TermId]) {
        let terms = self.terms;
        for lit in self.formulas(assertions) {
            self.cnf.push([lit]);
        }
        for id in terms.subterms(assertions) {
            let term = terms.get(id);
            if let (Op::Ite, &[condition, then, otherwise]) = (&term.op, &term.args[..])
                && term.sort != Sort::Bool
            {
                let holds = self.lit(Meaning::Formula(condition));
                for (excuse, branch) in [(!holds, then), (holds, otherwise)] {
                    let is_branch = self.lit(Meaning::Equal(id, branch));
                    self.cnf.push([excuse, is_branch]);
                }
            }
        }
        while let Some(meaning) = self.undefined.pop() {
            self.define(meaning);
        }
    }

    fn define(&mut self, meaning: Meaning) {
        let (terms, own) = (self.terms, self.lits[&meaning]);
        match meaning {
            Meaning::True => self.cnf.push([own]),
            Meaning::Equal(a, b) if terms.get(a).sort == Sort::Bool => {
                let sides = self.formulas(&[a, b]);
                define_choice(&mut self.cnf, own, [sides[0], sides[1], !sides[1]]);
            }
            Meaning::Equal(a, b) if terms.get(a).sort == Sort::Real => {
                let bounds = [Meaning::AtMost(a, b), Meaning::AtMost(b, a)].map(|it| self.lit(it));
                define_and(&mut self.cnf, own, bounds.into_iter());
            }
            Meaning::Formula(id) if !matches!(terms.get(id).op, Op::Apply(_)) => {
                let (parts, cnf) = (self.formulas(&terms.get(id).args), &mut self.cnf);
                match terms.get(id).op {
                    Op::Constant(value) => cnf.push([own.var().lit(value)]),
                    Op::Not => define_and(cnf, !own, parts.into_iter()),
                    Op::And => define_and(cnf, own, parts.into_iter()),
                    Op::Or => define_and(cnf, !own, parts.into_iter().map(|part| !part)),
                    Op::Ite => define_choice(cnf, own, [parts[0], parts[1], parts[2]]),
                    _ => {}
                }
            }
            _ => {}
        }
    }
}
