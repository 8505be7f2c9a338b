//! Choosing the literals of a clause that take part in inferences.

use std::cmp::Reverse;

use super::fingerprint::Relation;
use super::prover::Prover;
use super::store::ClauseId;
use super::strategy::Selection;
use super::terms::{Bank, Literal};

/// Finding the maximal literals takes quadratic time, so past this many rivals all count as maximal.
const MAX_RIVALS: usize = 100;

/// The symbols that a partner must match. Those of an equation count by how much its sides differ.
fn bulk(bank: &Bank, literal: Literal) -> u32 {
    let symbols = |term| 2 * bank.size(term) - bank.variable_bits(term).count_ones();
    match bank.sides(literal.atom()) {
        Some([s, t]) => symbols(s).abs_diff(symbols(t)),
        None => symbols(literal.atom()),
    }
}

impl Prover {
    /// Moves the eligible literals of a clause to its front.
    pub(super) fn select(&mut self, id: ClauseId, selection: Selection) {
        let literals = self.store.literals(id).to_vec();
        let selected = match literals[..] {
            [only] => Some(only),
            _ => self.selected(&literals, selection),
        };
        let mut eligible = selected.map_or_else(|| self.maximal(&literals), |it| vec![it]);
        eligible.sort_unstable();
        self.store.literals_mut(id).sort_by_key(|it| eligible.binary_search(it).is_err());
        self.store[id].eligible = eligible.len() as u32;
        self.store[id].is_ordered = selected.is_none();
    }

    /// Makes all literals of a clause eligible.
    pub(super) fn select_all(&mut self, id: ClauseId) {
        self.store[id].eligible = self.store[id].literals.len() as u32;
    }

    fn maximal(&mut self, literals: &[Literal]) -> Vec<Literal> {
        let (bank, order, mut maximal) = (&mut self.bank, &mut self.order, Vec::new());
        for &literal in literals {
            if maximal.len() > MAX_RIVALS {
                maximal.push(literal);
            } else if !maximal.iter().any(|&other| order.is_greater_literal(bank, other, literal)) {
                maximal.retain(|&other| !order.is_greater_literal(bank, literal, other));
                maximal.push(literal);
            }
        }
        maximal
    }

    fn selected(&mut self, literals: &[Literal], selection: Selection) -> Option<Literal> {
        let candidates = |literals: &[Literal], is_any_sign: bool| -> Vec<Literal> {
            literals.iter().copied().filter(|it| is_any_sign || !it.is_positive()).collect()
        };
        let largest = |bank: &Bank, literals: &[Literal], is_any_sign| {
            let candidates = candidates(literals, is_any_sign).into_iter();
            candidates.min_by_key(|&it| (Reverse(bulk(bank, it)), it.is_positive()))
        };
        match selection {
            Selection::None => None,
            Selection::Negative => largest(&self.bank, literals, false),
            Selection::Largest => largest(&self.bank, literals, true),
            Selection::Ambiguous => match self.maximal(literals)[..] {
                [only] if only.is_positive() => None,
                _ => largest(&self.bank, literals, false),
            },
            Selection::Maximal => {
                let maximal = self.maximal(literals);
                largest(&self.bank, &maximal, false)
            }
            Selection::Specific => {
                let bank = &self.bank;
                candidates(literals, false).into_iter().min_by_key(|&literal| {
                    let variables = bank.variable_bits(literal.atom()).count_ones();
                    let is_produced = literals.iter().take(MAX_RIVALS).any(|other| {
                        other.is_positive()
                            && bank.symbol(other.atom()) == bank.symbol(literal.atom())
                    });
                    (variables > 0, is_produced, Reverse(bulk(bank, literal)))
                })
            }
            Selection::Lookahead => {
                candidates(literals, false).into_iter().take(MAX_RIVALS).min_by_key(|&literal| {
                    (self.partners(literal), Reverse(bulk(&self.bank, literal)))
                })
            }
        }
    }

    /// About how many inferences the negative `literal` would have with the active clauses.
    fn partners(&mut self, literal: Literal) -> usize {
        let (atom, mut terms) = (literal.atom(), Vec::new());
        if self.premises.has_equality {
            self.bank.for_each_subterm(atom, &mut |term| terms.push(term));
        }
        let queries =
            terms.into_iter().skip(1).take(MAX_RIVALS).map(|term| (&self.active.sides, term));
        let mut count = usize::from(self.bank.sides(atom).is_some());
        for (index, term) in queries.chain([(&self.active.atoms[1], atom)]) {
            let buckets = index.find(&mut self.bank, term, Relation::Unifiable);
            count += buckets.iter().map(|&bucket| index.bucket(bucket).1.len()).sum::<usize>();
        }
        count
    }
}
