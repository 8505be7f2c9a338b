//! Unfolding definitions. An equation `f(x, y) = t` that defines `f` is put for it everywhere and
//! dropped, even where the order would turn it round.

use rustc_hash::FxHashMap;
use satderby_core::fol::{MAX_DEPTH, Symbol};

use super::prover::Prover;
use super::store::{ClauseId, Origin, Store};
use super::terms::{Bank, Id, Literal};
use super::unify::Matcher;
use super::uses::Uses;

/// Unfolding can double a term at each level, so it stops after this many ticks on one.
const MAX_TICKS: usize = 200_000;

/// Whether the arguments of `head` are different variables, which include those of `body`.
fn can_define(bank: &Bank, head: Id, body: Id) -> bool {
    if head.is_variable() || !bank.arguments(head).all(Id::is_variable) {
        return false;
    }
    let mut parameters: Vec<Id> = bank.arguments(head).collect();
    parameters.sort_unstable();
    let mut is_closed = parameters.windows(2).all(|pair| pair[0] != pair[1]);
    bank.for_each_variable(body, &mut |it| {
        is_closed &= parameters.binary_search(&Id::variable(it)).is_ok()
    });
    is_closed
}

#[derive(Default)]
struct Unfolder {
    /// Each with its clause, head and body. None leads back to itself.
    definitions: FxHashMap<Symbol, (ClauseId, Id, Id)>,
    matcher: Matcher,
    uses: Uses,
    limit: usize,
    /// Whether the last term was over a limit, and may be only partly unfolded.
    has_failed: bool,
}

impl Unfolder {
    fn unfold(&mut self, bank: &mut Bank, store: &Store, term: Id) -> Option<Id> {
        (self.limit, self.has_failed) = (bank.work + MAX_TICKS, false);
        let unfolded = self.visit(bank, store, term, 0);
        (!self.has_failed && !bank.is_over_limit(unfolded)).then_some(unfolded)
    }

    fn visit(&mut self, bank: &mut Bank, store: &Store, term: Id, depth: usize) -> Id {
        self.has_failed |= bank.work > self.limit || depth > MAX_DEPTH || bank.is_over_limit(term);
        if term.is_variable() || self.has_failed {
            return term;
        }
        let Some(&(clause, head, body)) = self.definitions.get(&bank.symbol(term)) else {
            return bank.map(term, |bank, part| self.visit(bank, store, part, depth + 1));
        };
        self.matcher.matches_anew(bank, head, term);
        self.uses.add(store, clause, &self.matcher);
        let instance = self.matcher.instance(bank, body);
        self.visit(bank, store, instance, depth + 1)
    }

    /// Takes a clause for a definition, if it is one.
    fn learn(&mut self, bank: &mut Bank, store: &Store, id: ClauseId) -> bool {
        let sides = match (store.literals(id), store[id].origin) {
            (_, Origin::Abbreviation) => None,
            ([unit], _) if unit.is_positive() => bank.sides(unit.atom()),
            _ => None,
        };
        sides.into_iter().flat_map(|[s, t]| [(s, t), (t, s)]).any(|(head, body)| {
            if !can_define(bank, head, body) || self.definitions.contains_key(&bank.symbol(head)) {
                return false;
            }
            let Some(unfolded) = self.unfold(bank, store, body) else { return false };
            let mut is_circular = false;
            bank.for_each_subterm(unfolded, &mut |it| {
                is_circular |= bank.symbol(it) == bank.symbol(head)
            });
            if !is_circular {
                self.definitions.insert(bank.symbol(head), (id, head, body));
            }
            !is_circular
        })
    }
}

impl Prover {
    /// The clauses other than definitions, with those unfolded in them.
    pub(super) async fn unfold_definitions(&mut self, clauses: Vec<ClauseId>) -> Vec<ClauseId> {
        let (mut unfolder, mut others, mut unfolded) =
            (Unfolder::default(), Vec::new(), Vec::new());
        for id in clauses {
            others.extend((!unfolder.learn(&mut self.bank, &self.store, id)).then_some(id));
            unfolder.uses.clear();
            self.pause().await;
        }
        for id in others {
            let unfold = |literal: &Literal| {
                Some(literal.with_atom(unfolder.unfold(
                    &mut self.bank,
                    &self.store,
                    literal.atom(),
                )?))
            };
            match self.store.literals(id).iter().map(unfold).collect::<Option<Vec<Literal>>>() {
                Some(literals) if literals == self.store.literals(id) => unfolded.push(id),
                Some(literals) => {
                    unfolded.push(unfolder.uses.conclude(&mut self.store, id, &literals))
                }
                None => self.is_complete = false,
            }
            unfolder.uses.clear();
            self.pause().await;
        }
        unfolded
    }
}
