//! The active clauses and their indexes. Entries of clauses that have left stay until a rebuild.

use std::cmp::Ordering;

use super::discrimination::DiscriminationTree;
use super::fingerprint::FingerprintIndex;
use super::order::Order;
use super::store::{ClauseId, Store};
use super::subsume::Outline;
use super::terms::{Bank, Id, Literal};

/// An eligible literal, read from one side if it is an equation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Site {
    pub(super) clause: ClauseId,
    pub(super) literal: Literal,
    /// The side, or the whole atom.
    pub(super) term: Id,
    /// The other side, or [`Id::NONE`].
    pub(super) other: Id,
    /// Whether no instance of `other` is as great as that of `term`.
    pub(super) is_oriented: bool,
}

/// The ways to read `literal`: as an atom, or from each side that can be the greater.
pub(super) fn sites(
    bank: &mut Bank,
    order: &mut Order,
    clause: ClauseId,
    literal: Literal,
) -> impl Iterator<Item = Site> + use<> {
    let site = |term, other, is_oriented| Some(Site { clause, literal, term, other, is_oriented });
    let sites = match bank.sides(literal.atom()) {
        None => [site(literal.atom(), Id::NONE, true), None],
        Some([s, t]) => match order.compare(bank, s, t) {
            Some(Ordering::Less) => [site(t, s, true), None],
            Some(_) => [site(s, t, true), None],
            None => [site(s, t, false), site(t, s, false)],
        },
    };
    sites.into_iter().flatten()
}

impl Site {
    pub(super) fn is_equation(&self) -> bool {
        self.other != Id::NONE
    }

    /// The terms that superposition may replace, each once.
    pub(super) fn subterms(&self, bank: &mut Bank) -> Vec<Id> {
        let mut subterms = Vec::new();
        bank.for_each_subterm(self.term, &mut |subterm| subterms.push(subterm));
        subterms.retain(|&subterm| self.is_equation() || subterm != self.term);
        bank.work += 10 + 4 * subterms.len();
        satderby_core::distinct(subterms)
    }

    /// Whether it is a direction of an equation in which a match settles all variables.
    pub(super) fn can_rewrite(&self, bank: &Bank) -> bool {
        if !self.is_equation() || !self.literal.is_positive() || self.term.is_variable() {
            return false;
        }
        let (mut variables, mut is_settled) = (Vec::new(), true);
        if !self.is_oriented {
            bank.for_each_variable(self.term, &mut |variable| variables.push(variable));
            variables.sort_unstable();
            bank.for_each_variable(self.other, &mut |variable| {
                is_settled &= variables.binary_search(&variable).is_ok();
            });
        }
        is_settled
    }
}

/// The literal by which a clause is indexed as a subsumer: the one that the fewest should match.
pub(super) fn key_literal(bank: &Bank, literals: &[Literal]) -> Literal {
    let key = |literal: &&Literal| {
        let atom = literal.atom();
        (bank.size(atom) - bank.variable_bits(atom).count_ones(), atom)
    };
    *literals.iter().max_by_key(key).expect("the empty clause is never active")
}

#[derive(Default)]
pub(super) struct Active {
    /// Each with the date of the newest rule when it came.
    pub(super) clauses: Vec<(ClauseId, u32)>,
    /// How many of those have left.
    pub(super) departed: usize,
    /// That of the newest rewrite rule.
    pub(super) date: u32,
    /// The eligible literals other than equations, by sign.
    pub(super) atoms: [FingerprintIndex<Site>; 2],
    /// Those of unit clauses.
    pub(super) unit_atoms: [FingerprintIndex<Site>; 2],
    /// The sides of eligible positive equations, and the subterms that they may replace.
    pub(super) sides: FingerprintIndex<Site>,
    pub(super) subterms: FingerprintIndex<Site>,
    /// To simplify new clauses with: unit equations, all units, and longer clauses.
    pub(super) rules: DiscriminationTree<Site>,
    pub(super) units: DiscriminationTree<(ClauseId, Literal)>,
    pub(super) subsumers: DiscriminationTree<(ClauseId, Outline)>,
    /// To be simplified by a new clause: all terms, and all atoms.
    pub(super) rewritable: FingerprintIndex<ClauseId>,
    pub(super) subsumable: FingerprintIndex<(ClauseId, Outline)>,
}

impl Active {
    pub(super) fn bytes(&self) -> usize {
        let by_site =
            self.atoms.iter().chain(&self.unit_atoms).chain([&self.sides, &self.subterms]);
        by_site.map(|index| index.bytes()).sum::<usize>()
            + (self.rules.bytes() + self.units.bytes() + self.subsumers.bytes())
            + (self.rewritable.bytes() + self.subsumable.bytes())
    }

    /// Indexes a clause whose eligible literals are known. Terms matter only `with_equality`.
    pub(super) fn insert(
        &mut self,
        bank: &mut Bank,
        order: &mut Order,
        store: &Store,
        id: ClauseId,
        with_equality: bool,
    ) {
        let literals = store.literals(id);
        for &literal in &literals[..store[id].eligible as usize] {
            for site in sites(bank, order, id, literal) {
                if !site.is_equation() {
                    let sign = usize::from(literal.is_positive());
                    self.atoms[sign].insert(bank, site.term, site);
                    if literals.len() == 1 {
                        self.unit_atoms[sign].insert(bank, site.term, site);
                    }
                } else if literal.is_positive() {
                    self.sides.insert(bank, site.term, site);
                }
                if literals.len() == 1 && site.can_rewrite(bank) {
                    self.rules.insert(bank, site.term, self.date, site);
                }
                for subterm in with_equality.then(|| site.subterms(bank)).into_iter().flatten() {
                    self.subterms.insert(bank, subterm, site);
                }
            }
        }
        let (outline, key) = (Outline::of(bank, literals), key_literal(bank, literals));
        match literals {
            [_] => self.units.insert(bank, key.atom(), 1, (id, key)),
            _ => self.subsumers.insert(bank, key.atom(), 1, (id, outline)),
        }
        for &literal in literals {
            self.subsumable.insert(bank, literal.atom(), (id, outline));
            let whole = Site {
                clause: id,
                literal,
                term: literal.atom(),
                other: Id::NONE,
                is_oriented: true,
            };
            for subterm in with_equality.then(|| whole.subterms(bank)).into_iter().flatten() {
                self.rewritable.insert(bank, subterm, id);
            }
        }
        self.clauses.push((id, self.date));
    }
}
