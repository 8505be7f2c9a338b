//! The generating rules: ordered resolution and superposition with selection (Bachmair and
//! Ganzinger, 1994). Superposition replaces all occurrences of a term at once (Benanav, 1990).

use satderby_core::distinct;
use satderby_core::fol::EQUALITY;

use super::active::{Active, Site, sites};
use super::fingerprint::{FingerprintIndex, Relation};
use super::prover::Prover;
use super::store::{Clause, ClauseId, Inference, Origin, Rule, State};
use super::terms::{Id, Literal};

impl Prover {
    /// Draws all inferences between `given` and the active clauses, of which it is one.
    pub(super) async fn infer(&mut self, given: ClauseId) {
        let literals = self.store.literals(given).to_vec();
        for &literal in &literals[..self.store[given].eligible as usize] {
            if let Some(sides) = self.bank.sides(literal.atom()).filter(|_| !literal.is_positive())
            {
                let resolvent = self.resolve_equation(given, literal, sides);
                self.keep_conclusion(resolvent);
            }
            for site in sites(&mut self.bank, &mut self.order, given, literal) {
                self.infer_at(site).await;
                for &other in literals.iter().filter(|&&other| other != literal) {
                    if literal.is_positive() && other.is_positive() {
                        self.factor(site, other);
                        self.pause().await;
                    }
                }
            }
        }
    }

    async fn infer_at(&mut self, site: Site) {
        let is_positive = site.literal.is_positive();
        if !site.is_equation() {
            let opposite = usize::from(!is_positive);
            for (_, partner) in self.unifiable(|active| &active.atoms[opposite], site.term) {
                let resolvent = self.resolve(partner, site);
                self.keep_conclusion(resolvent);
                self.pause().await;
            }
        } else if is_positive {
            for (subterm, into) in self.unifiable(|active| &active.subterms, site.term) {
                let conclusion = self.superpose(site, into, subterm);
                self.keep_conclusion(conclusion);
                self.pause().await;
            }
        }
        if !self.premises.has_equality {
            return;
        }
        for subterm in site.subterms(&mut self.bank) {
            for (_, from) in self.unifiable(|active| &active.sides, subterm) {
                if from.clause != site.clause {
                    let conclusion = self.superpose(from, site, subterm);
                    self.keep_conclusion(conclusion);
                }
                self.pause().await;
            }
            self.pause().await;
        }
    }

    /// The sites of active clauses in an index whose terms unify with `term`, and those terms.
    pub(super) fn unifiable(
        &mut self,
        index: impl Fn(&Active) -> &FingerprintIndex<Site>,
        term: Id,
    ) -> Vec<(Id, Site)> {
        let (index, mut found) = (index(&self.active), Vec::new());
        for bucket in index.find(&mut self.bank, term, Relation::Unifiable) {
            let (other, sites) = index.bucket(bucket);
            self.bank.work += 8 + sites.len();
            self.unifier.reset(self.most_variables);
            if sites.iter().any(|site| self.store.is_active(site.clause))
                && self.unifier.unify(&mut self.bank, (term, 0), (other, 1))
            {
                let live = sites.iter().filter(|site| self.store.is_active(site.clause));
                found.extend(live.map(|&site| (other, site)));
            }
        }
        found
    }

    /// Starts a conclusion, if the terms of `inference` unify.
    pub(super) fn begin(&mut self, Inference { rule, unified, .. }: Inference) -> Option<()> {
        self.is_complete &= !std::mem::take(&mut self.unifier.has_overflowed);
        self.unifier.reset(self.most_variables);
        self.draft.clear();
        self.bank.work += 10;
        let second = (unified[1], rule.arity() - 1);
        self.unifier.unify(&mut self.bank, (unified[0], 0), second).then_some(())
    }

    /// Fails if the unifier makes the site's term no greater than its other side, or makes its
    /// literal smaller than another.
    fn check_order(&mut self, site: Site, premise: usize) -> Option<()> {
        let (bank, unifier, clause) = (&mut self.bank, &mut self.unifier, &self.store[site.clause]);
        let mut instance = |bank: &mut _, term| {
            Some(unifier.instance(bank, (term, premise))).filter(|&it| !bank.is_over_limit(it))
        };
        if !site.is_oriented
            && let Some((term, other)) = instance(bank, site.term).zip(instance(bank, site.other))
            && (term == other || self.order.is_greater(bank, other, term))
        {
            return None;
        }
        if clause.is_ordered
            && clause.eligible > 1
            && let Some(own) = instance(bank, site.literal.atom())
        {
            let own = site.literal.with_atom(own);
            for rival in &self.store.literals(site.clause)[..clause.eligible as usize] {
                if let Some(atom) = instance(bank, rival.atom())
                    && self.order.is_greater_literal(bank, rival.with_atom(atom), own)
                {
                    return None;
                }
            }
        }
        unifier.restart_numbering();
        Some(())
    }

    /// Adds to the draft the instances of a premise's literals other than `spent`.
    fn carry_over(&mut self, clause: ClauseId, premise: usize, spent: Literal) {
        for &literal in self.store.literals(clause).iter().filter(|&&literal| literal != spent) {
            let atom = self.unifier.instance(&mut self.bank, (literal.atom(), premise));
            self.draft.push(literal.with_atom(atom));
        }
    }

    /// Stores the draft, unless it is over the limits.
    fn conclude(&mut self, inference: Inference) -> Option<ClauseId> {
        if self.unifier.has_overflowed
            || self.draft.iter().any(|it| self.bank.is_over_limit(it.atom()))
        {
            self.is_complete = false;
            return None;
        }
        let [first, second] = inference.premises;
        let assertions =
            distinct([self.store.assertions(first), self.store.assertions(second)].concat());
        self.bank.work += 30 + 4 * assertions.len();
        let renaming = &self.unifier.renaming;
        let clause = Clause::new(
            Origin::Inferred(inference, self.store.add_words(renaming)),
            renaming.len(),
            self.store[first].depth.max(self.store[second].depth) + 1,
            self.store[first].distance.min(self.store[second].distance),
        );
        self.most_variables = self.most_variables.max(renaming.len());
        self.conclusions += 1;
        Some(self.store.add(clause, &self.draft, &assertions))
    }

    fn keep_conclusion(&mut self, conclusion: Option<ClauseId>) {
        let Some(id) = conclusion else { return };
        self.keep(id);
        if id + 1 == self.store.next_id() && self.store[id].state == State::Redundant {
            self.store.take_back();
        }
    }

    fn resolve(&mut self, a: Site, b: Site) -> Option<ClauseId> {
        let (premises, unified) = ([a.clause, b.clause], [a.term, b.term]);
        let inference = Inference { rule: Rule::Resolution, premises, unified };
        self.begin(inference)?;
        self.check_order(a, 0)?;
        self.check_order(b, 1)?;
        self.carry_over(a.clause, 0, a.literal);
        self.carry_over(b.clause, 1, b.literal);
        self.conclude(inference)
    }

    fn superpose(&mut self, from: Site, into: Site, subterm: Id) -> Option<ClauseId> {
        let (premises, unified) = ([from.clause, into.clause], [from.term, subterm]);
        let inference = Inference { rule: Rule::Superposition, premises, unified };
        self.begin(inference)?;
        self.check_order(from, 0)?;
        self.check_order(into, 1)?;
        for &literal in self.store.literals(into.clause) {
            let atom = (literal.atom(), 1);
            let atom = self.unifier.replacing(&mut self.bank, atom, subterm, (from.other, 0));
            self.draft.push(literal.with_atom(atom));
        }
        self.carry_over(from.clause, 0, from.literal);
        self.conclude(inference)
    }

    /// The clause without its disequation `literal`, if the sides of that unify.
    pub(super) fn resolve_equation(
        &mut self,
        clause: ClauseId,
        literal: Literal,
        unified: [Id; 2],
    ) -> Option<ClauseId> {
        let inference =
            Inference { rule: Rule::EqualityResolution, premises: [clause; 2], unified };
        self.begin(inference)?;
        self.carry_over(clause, 0, literal);
        self.conclude(inference)
    }

    /// Merges the positive literal of `site` with `other`.
    fn factor(&mut self, site: Site, other: Literal) {
        self.bank.work += 2;
        if self.bank.symbol(site.literal.atom()) != self.bank.symbol(other.atom()) {
            return;
        }
        let readings = match self.bank.sides(other.atom()) {
            Some([s, t]) => [Some((s, Some(t))), Some((t, Some(s)))],
            None => [Some((other.atom(), None)), None],
        };
        for (term, rest) in readings.into_iter().flatten() {
            let factor = self.factor_with(site, term, rest);
            self.keep_conclusion(factor);
        }
    }

    /// `term` is another atom of the clause, or a side of another equation whose other is `rest`.
    fn factor_with(&mut self, site: Site, term: Id, rest: Option<Id>) -> Option<ClauseId> {
        let rule = if rest.is_some() { Rule::EqualityFactoring } else { Rule::Factoring };
        let inference = Inference { rule, premises: [site.clause; 2], unified: [site.term, term] };
        self.begin(inference)?;
        self.check_order(site, 0)?;
        self.carry_over(site.clause, 0, site.literal);
        if let Some(rest) = rest {
            let sides =
                [site.other, rest].map(|side| self.unifier.instance(&mut self.bank, (side, 0)));
            self.draft.push(Literal::new(false, self.bank.make(EQUALITY, &sides)));
        }
        self.conclude(inference)
    }
}
