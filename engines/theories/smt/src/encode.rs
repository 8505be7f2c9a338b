//! The Boolean abstraction: clauses over atoms whose meaning is left to the theories.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use satderby_core::smt::{Op, Query, Sort, TermId, Terms};
use satderby_core::{Cnf, Lit, Var};

pub(crate) const TRUE: Lit = Var::new(0).lit(true);

/// What a literal says.
#[derive(Clone, Copy)]
pub(crate) enum Atom {
    Equal(TermId, TermId),
    AtMost(TermId, TermId),
}

pub(crate) struct Encoder {
    pub(crate) terms: Arc<Terms>,
    /// The subterms of the assertions, arguments first.
    pub(crate) used: Vec<TermId>,
    /// By term, for the Boolean ones that an atom or another connective has as an argument.
    lits: Vec<Lit>,
    equalities: FxHashMap<(TermId, TermId), Lit>,
    /// The atoms and clauses that nobody has taken yet.
    pub(crate) atoms: Vec<(Atom, Lit)>,
    clauses: Cnf,
    variables: usize,
}

/// The operands of a conjunction or disjunction, with those of the nested ones that `is_inlined`.
pub(crate) fn flatten(
    terms: &Terms,
    op: &Op,
    roots: &[TermId],
    mut is_inlined: impl FnMut(TermId) -> bool,
) -> Vec<TermId> {
    let (mut operands, mut stack) = (Vec::new(), roots.to_vec());
    while let Some(id) = stack.pop() {
        if terms.get(id).op == *op && is_inlined(id) {
            stack.extend(&terms.get(id).args);
        } else {
            operands.push(id);
        }
    }
    operands.reverse();
    operands
}

impl Encoder {
    pub(crate) fn new(query: &Query) -> Self {
        let terms = Arc::clone(&query.terms);
        let used = terms.subterms(&query.assertions);
        // A junction whose one parent is of its own kind needs no variable. The assertions count
        // as operands of a conjunction.
        let mut parents: Vec<Option<bool>> = vec![None; terms.ids().len()];
        let uses = used
            .iter()
            .map(|&id| (&terms.get(id).op, &terms.get(id).args[..]))
            .chain([(&Op::And, &query.assertions[..])]);
        for (op, arg) in uses.flat_map(|(op, args)| args.iter().map(move |arg| (op, arg))) {
            parents[arg.index()] = Some(
                parents[arg.index()].is_none()
                    && matches!(op, Op::And | Op::Or)
                    && terms.get(*arg).op == *op,
            );
        }
        let is_inlined = |id: TermId| parents[id.index()] == Some(true);
        let mut encoder = Self {
            terms: Arc::clone(&terms),
            used: used.clone(),
            lits: vec![TRUE; parents.len()],
            equalities: FxHashMap::default(),
            atoms: Vec::new(),
            clauses: Cnf::from_dimacs([[TRUE.to_dimacs()]]),
            variables: 1,
        };
        for &id in used.iter().filter(|&&id| !is_inlined(id)) {
            encoder.lits[id.index()] = encoder.define(id, is_inlined);
        }
        for assertion in flatten(&terms, &Op::And, &query.assertions, is_inlined) {
            encoder.clause([encoder.lit(assertion)]);
        }
        encoder
    }

    pub(crate) fn lit(&self, id: TermId) -> Lit {
        self.lits[id.index()]
    }

    pub(crate) fn fresh(&mut self) -> Lit {
        self.variables += 1;
        Var::new(self.variables - 1).lit(true)
    }

    pub(crate) fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.clauses.push(lits);
    }

    pub(crate) fn pending_clauses(&self) -> usize {
        self.clauses.len()
    }

    /// The clauses since the last call, over all variables so far.
    pub(crate) fn take_clauses(&mut self) -> Cnf {
        let last = Var::new(self.variables - 1).lit(true);
        self.clauses.push([TRUE, last]);
        std::mem::replace(&mut self.clauses, Cnf::new(0))
    }

    fn all(&mut self, operands: &[Lit]) -> Lit {
        let own = self.fresh();
        for &operand in operands.iter() {
            self.clause([!own, operand]);
        }
        self.clause(operands.iter().map(|&operand| !operand).chain([own]));
        own
    }

    fn choose(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let own = self.fresh();
        for (guard, value) in [(!condition, then), (condition, otherwise)] {
            self.clause([guard, !own, value]);
            self.clause([guard, own, !value]);
        }
        own
    }

    fn atom(&mut self, atom: Atom) -> Lit {
        let lit = self.fresh();
        self.atoms.push((atom, lit));
        lit
    }

    /// The literal for the equality of two terms of one sort.
    pub(crate) fn equal(&mut self, a: TermId, b: TermId) -> Lit {
        let (a, b) = (a.min(b), a.max(b));
        if let Some(&lit) = self.equalities.get(&(a, b)).or((a == b).then_some(&TRUE)) {
            return lit;
        }
        let lit = match self.terms.get(a).sort {
            Sort::Bool => self.choose(self.lit(a), self.lit(b), !self.lit(b)),
            Sort::Real => {
                let bounds = [self.atom(Atom::AtMost(a, b)), self.atom(Atom::AtMost(b, a))];
                let lit = self.all(&bounds);
                self.atoms.push((Atom::Equal(a, b), lit));
                lit
            }
            _ => self.atom(Atom::Equal(a, b)),
        };
        self.equalities.insert((a, b), lit);
        lit
    }

    /// Ackermann's lemma: two applications of one function to equal arguments are equal.
    pub(crate) fn add_congruence(&mut self, a: TermId, b: TermId) {
        let terms = Arc::clone(&self.terms);
        let mut clause: Vec<Lit> = terms
            .get(a)
            .args
            .iter()
            .zip(&terms.get(b).args)
            .map(|(&x, &y)| !self.equal(x, y))
            .collect();
        clause.push(self.equal(a, b));
        self.clause(clause);
    }

    /// The literal of a Boolean term; any literal for another.
    fn define(&mut self, id: TermId, is_inlined: impl Fn(TermId) -> bool) -> Lit {
        let terms = Arc::clone(&self.terms);
        let term = terms.get(id);
        let operands = |op: &Op| {
            flatten(&terms, op, &term.args, &is_inlined)
                .into_iter()
                .map(|operand| self.lit(operand))
        };
        match (&term.op, &term.args[..]) {
            (Op::Constant(false), _) => !TRUE,
            (Op::Not, &[operand]) => !self.lit(operand),
            (op @ Op::And, _) => self.all(&operands(op).collect::<Vec<_>>()),
            (op @ Op::Or, _) => {
                !self.all(&operands(op).map(|operand| !operand).collect::<Vec<_>>())
            }
            (Op::Equal, &[a, b]) => self.equal(a, b),
            (Op::AtMost, &[a, b]) => self.atom(Atom::AtMost(a, b)),
            (Op::Apply(_), _) if term.sort == Sort::Bool => self.fresh(),
            (Op::Ite, &[condition, a, b]) if term.sort == Sort::Bool => {
                self.choose(self.lit(condition), self.lit(a), self.lit(b))
            }
            // To the theories it is a constant, which equals one of its branches.
            (Op::Ite, &[condition, a, b]) => {
                for (guard, branch) in [(!self.lit(condition), a), (self.lit(condition), b)] {
                    let is_branch = self.equal(id, branch);
                    self.clause([guard, is_branch]);
                }
                TRUE
            }
            _ => TRUE,
        }
    }
}
