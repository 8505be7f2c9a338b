//! The Boolean abstraction: clauses over atoms whose meaning is left to the theories.

mod polarity;

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::smt::{Meaning, Op, Sort, TermId, Terms};
use satderby_core::{Cnf, Lit, Var};

use crate::junction::{Signed, all_conjuncts, conjuncts};

pub(crate) const TRUE: Lit = Var::new(0).lit(true);

/// What is known of a term.
#[derive(Clone, Copy, Default)]
struct Note {
    is_used: bool,
    /// How many terms and assertions have it. A negation counts for those that have that.
    parents: u8,
    lit: Option<Lit>,
    /// By sign: whether an assertion gains by its having that value.
    is_needed: [bool; 2],
}

pub(crate) struct Encoder {
    /// Whether nested `ite`s share one constant. The variables of their paths have no true meaning.
    pub(crate) flattens: bool,
    /// By term.
    notes: Vec<Note>,
    /// The terms that have been encoded, arguments first.
    pub(crate) used: Vec<TermId>,
    /// By variable.
    pub(crate) meanings: Vec<Meaning>,
    /// By literal of an inequality: whether an assertion gains by it. A model need not obey the others.
    pub(crate) is_needed: Vec<bool>,
    /// Whether that has changed since somebody reset this.
    pub(crate) has_new_needs: bool,
    relations: FxHashMap<Meaning, Lit>,
    /// The formulas that have a variable and no clauses yet.
    undefined: Vec<TermId>,
    /// The clauses that nobody has taken yet.
    clauses: Cnf,
}

impl Default for Encoder {
    fn default() -> Self {
        Self {
            flattens: false,
            notes: Vec::new(),
            used: Vec::new(),
            meanings: vec![Meaning::True],
            is_needed: vec![false; 2],
            has_new_needs: false,
            relations: FxHashMap::default(),
            undefined: Vec::new(),
            clauses: Cnf::from_dimacs([[TRUE.to_dimacs()]]),
        }
    }
}

/// Follows negations down.
fn unnegated(terms: &Terms, mut id: TermId) -> Signed {
    let mut sign = true;
    while terms.get(id).op == Op::Not {
        (id, sign) = (terms.get(id).args[0], !sign);
    }
    (id, sign)
}

pub(crate) fn signed(lit: Lit, sign: bool) -> Lit {
    if sign { lit } else { !lit }
}

impl Encoder {
    /// Adds clauses that make `assertions` true.
    pub(crate) fn assert(&mut self, terms: &Terms, assertions: &[TermId]) {
        self.admit(terms, assertions);
        for (id, sign) in all_conjuncts(terms, assertions.iter().map(|&id| (id, true))) {
            let denials = self.inlined(terms, (id, !sign));
            let clause: Vec<Lit> = denials.into_iter().map(|lit| !lit).collect();
            self.clause(clause);
        }
        self.finish(terms, assertions);
    }

    /// A literal that can be assumed in place of `formula`.
    pub(crate) fn assumption(&mut self, terms: &Terms, formula: TermId) -> Lit {
        self.admit(terms, &[formula]);
        let lit = self.lit(terms, formula);
        self.finish(terms, &[formula]);
        lit
    }

    pub(crate) fn is_used(&self, id: TermId) -> bool {
        self.notes.get(id.index()).is_some_and(|note| note.is_used)
    }

    /// The literal of an application, or of a formula that is an argument of one.
    pub(crate) fn known_lit(&self, terms: &Terms, formula: TermId) -> Lit {
        let (id, sign) = unnegated(terms, formula);
        signed(self.notes[id.index()].lit.expect("it has been given one"), sign)
    }

    pub(crate) fn fresh(&mut self, meaning: Meaning) -> Lit {
        self.meanings.push(meaning);
        self.is_needed.extend([false; 2]);
        Var::new(self.meanings.len() - 1).lit(true)
    }

    pub(crate) fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.clauses.push(lits);
    }

    pub(crate) fn pending_clauses(&self) -> usize {
        self.clauses.len()
    }

    /// The clauses since the last call, over all variables so far.
    pub(crate) fn take_clauses(&mut self) -> Cnf {
        self.clauses.declare(self.meanings.len());
        std::mem::take(&mut self.clauses)
    }

    /// Takes in the new subterms of `roots`, and encodes what the theories' terms need.
    fn admit(&mut self, terms: &Terms, roots: &[TermId]) {
        let notes = &mut self.notes;
        notes.resize(terms.ids().len(), Note::default());
        let new = terms.new_subterms(roots, |id| {
            let inner = &mut notes[unnegated(terms, id).0.index()];
            inner.parents = inner.parents.saturating_add(1);
            !std::mem::replace(&mut notes[id.index()].is_used, true)
        });
        // A negation is no parent of its own.
        for &id in new.iter().filter(|&&id| terms.get(id).op == Op::Not) {
            let inner = &mut notes[unnegated(terms, id).0.index()];
            inner.parents -= u8::from(inner.parents < u8::MAX);
        }
        let mut inner = FxHashSet::default();
        for &id in new.iter().rev() {
            let term = terms.get(id);
            match (&term.op, &term.args[..]) {
                (Op::Apply(_), args) => {
                    for &part in args.iter().chain([&id]) {
                        if terms.get(part).sort == Sort::Bool {
                            self.lit(terms, part);
                        }
                    }
                    self.need(terms, args.iter().flat_map(|&arg| [(arg, false), (arg, true)]));
                }
                (Op::Ite, _) if term.sort != Sort::Bool && !inner.contains(&id) => {
                    self.define_ite(terms, id, &mut inner);
                }
                _ => {}
            }
        }
        // An inner `ite` has no value of its own, so a later assertion must encode it anew.
        inner.iter().for_each(|id| self.notes[id.index()].is_used = false);
        self.used.extend(new.into_iter().filter(|id| !inner.contains(id)));
    }

    /// To the theories `root` is a constant, which equals one of its branches. If flattening is on,
    /// an `ite` in it that nothing else has is no constant of its own, and goes to `inner`.
    fn define_ite(&mut self, terms: &Terms, root: TermId, inner: &mut FxHashSet<TermId>) {
        let mut open = vec![(root, TRUE)];
        while let Some((id, is_reached)) = open.pop() {
            let &[condition, then, otherwise] = &terms.get(id).args[..] else { continue };
            let holds = self.lit(terms, condition);
            self.need(terms, [(condition, false), (condition, true)]);
            for (guard, branch) in [(holds, then), (!holds, otherwise)] {
                let is_inner =
                    terms.get(branch).op == Op::Ite && self.notes[branch.index()].parents == 1;
                if self.flattens && is_inner {
                    let path = self.fresh(Meaning::Formula(branch));
                    self.define_and(path, &[is_reached, guard]);
                    inner.insert(branch);
                    open.push((branch, path));
                } else {
                    let is_branch = self.equal(terms, root, branch);
                    self.need_equality(terms, root, branch, true);
                    self.clause([!is_reached, !guard, is_branch]);
                }
            }
        }
    }

    fn finish(&mut self, terms: &Terms, roots: &[TermId]) {
        while let Some(id) = self.undefined.pop() {
            self.define(terms, id);
        }
        self.need(terms, roots.iter().map(|&root| (root, true)));
    }

    /// The literal of a formula. Its clauses may be left for [`Encoder::finish`].
    fn lit(&mut self, terms: &Terms, formula: TermId) -> Lit {
        let (id, sign) = unnegated(terms, formula);
        let term = terms.get(id);
        let lit = self.notes[id.index()].lit.unwrap_or_else(|| match (&term.op, &term.args[..]) {
            (Op::Constant(value), _) => signed(TRUE, *value),
            (Op::AtMost, &[a, b]) => self.relation(Meaning::AtMost(a, b)),
            (Op::Equal, &[a, b]) if terms.get(a).sort != Sort::Bool => self.equal(terms, a, b),
            _ => {
                self.undefined.push(id);
                self.fresh(Meaning::Formula(id))
            }
        });
        self.notes[id.index()].lit = Some(lit);
        signed(lit, sign)
    }

    fn relation(&mut self, meaning: Meaning) -> Lit {
        self.relations.get(&meaning).copied().unwrap_or_else(|| {
            let lit = self.fresh(meaning);
            *self.relations.entry(meaning).or_insert(lit)
        })
    }

    /// The literals whose conjunction is `root`. A junction in it that nothing else has needs none.
    fn inlined(&mut self, terms: &Terms, root: Signed) -> Vec<Lit> {
        let mut opened = FxHashSet::default();
        let parts = conjuncts(terms, [root].into_iter(), |(id, _)| {
            let note = self.notes[id.index()];
            (id == root.0 || (note.parents <= 1 && note.lit.is_none())) && opened.insert(id)
        });
        parts.into_iter().map(|(id, sign)| signed(self.lit(terms, id), sign)).collect()
    }

    fn define(&mut self, terms: &Terms, id: TermId) {
        let (term, own) = (terms.get(id), self.known_lit(terms, id));
        match (&term.op, &term.args[..]) {
            (op @ (Op::And | Op::Or), _) => {
                let sign = *op == Op::And;
                let parts = self.inlined(terms, (id, sign));
                self.define_and(signed(own, sign), &parts);
            }
            (Op::Ite, &[condition, a, b]) => {
                let parts = [condition, a, b].map(|part| self.lit(terms, part));
                self.define_choice(own, parts);
            }
            (Op::Equal, &[a, b]) => {
                let [a, b] = [a, b].map(|side| self.lit(terms, side));
                self.define_choice(own, [a, b, !b]);
            }
            _ => {}
        }
    }

    fn define_and(&mut self, own: Lit, parts: &[Lit]) {
        for &part in parts {
            self.clause([!own, part]);
        }
        self.clause(parts.iter().map(|&part| !part).chain([own]));
    }

    fn define_choice(&mut self, own: Lit, [condition, then, otherwise]: [Lit; 3]) {
        for (guard, value) in [(!condition, then), (condition, otherwise)] {
            self.clause([guard, !own, value]);
            self.clause([guard, own, !value]);
        }
    }

    /// The literal for the equality of two terms of one sort. Formulas must have their literals.
    pub(crate) fn equal(&mut self, terms: &Terms, a: TermId, b: TermId) -> Lit {
        let (a, b) = (a.min(b), a.max(b));
        if a == b {
            return TRUE;
        } else if let Some(&lit) = self.relations.get(&Meaning::Equal(a, b)) {
            return lit;
        }
        let own = self.relation(Meaning::Equal(a, b));
        match terms.get(a).sort {
            Sort::Bool => {
                let [a, b] = [a, b].map(|side| self.known_lit(terms, side));
                self.define_choice(own, [a, b, !b]);
            }
            Sort::Real => {
                let bounds = [(a, b), (b, a)].map(|(a, b)| self.relation(Meaning::AtMost(a, b)));
                self.define_and(own, &bounds);
            }
            _ => {}
        }
        own
    }

    /// Ackermann's lemma: two applications of one function to equal arguments are equal. Returns the
    /// clause, whose literals all count for a model.
    pub(crate) fn congruence(&mut self, terms: &Terms, a: TermId, b: TermId) -> Vec<Lit> {
        let arguments = terms.get(a).args.iter().zip(&terms.get(b).args);
        let sides = arguments.map(|(&x, &y)| (x, y, false)).chain([(a, b, true)]);
        let literal = |(x, y, sign)| {
            self.need_equality(terms, x, y, sign);
            signed(self.equal(terms, x, y), sign)
        };
        sides.filter(|(x, y, _)| x != y).map(literal).collect()
    }
}
