//! Subsumption, and subsumption resolution.

use super::terms::{Bank, Literal};
use super::unify::Matcher;

/// The test is NP-complete, so it fails after about this many ticks.
const MAX_TICKS: usize = 20_000;

/// What quickly rules out most subsumptions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Outline {
    /// A bit for each symbol, and one for each predicate with its sign, modulo their widths.
    symbols: u64,
    heads: u32,
    len: u32,
}

impl Outline {
    pub(super) fn of(bank: &mut Bank, literals: &[Literal]) -> Self {
        let (mut symbols, mut heads) = (0, 0);
        for literal in literals {
            let atom = literal.atom();
            heads |= 1 << (bank.symbol(atom) % 16 * 2 + u32::from(literal.is_positive()));
            bank.for_each_subterm(atom, &mut |term| symbols |= 1 << (bank.symbol(term) % 64));
            bank.work += bank.size(atom) as usize;
        }
        Self { symbols, heads, len: literals.len() as u32 }
    }

    /// False only if the clause neither subsumes that of `other` nor cuts a literal from it.
    pub(super) fn may_simplify(self, other: Self) -> bool {
        self.symbols & !other.symbols == 0
            && self.len <= other.len
            && (self.heads & !other.heads).count_ones() <= 1
    }
}

/// What a clause does to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Subsumes,
    /// It would, if the other's literal at this place had the opposite sign. So that can go.
    Cuts(usize),
}

struct Search<'a> {
    bank: &'a mut Bank,
    matcher: &'a mut Matcher,
    special: &'a [Literal],
    limit: usize,
}

/// The effect of `general` on `special`. The substitution is left in `matcher`.
pub(super) fn effect(
    bank: &mut Bank,
    matcher: &mut Matcher,
    general: &[Literal],
    special: &[Literal],
) -> Option<Effect> {
    matcher.undo(0);
    let limit = bank.work + MAX_TICKS;
    // Of a longer clause, only as many literals are tried as a word has bits.
    let special = &special[..special.len().min(u128::BITS as usize)];
    let mut search = Search { bank, matcher, special, limit };
    if general.len() > 2 && !search.is_possible(general) {
        return None;
    }
    search.extend(general, 0, Effect::Subsumes)
}

impl Search<'_> {
    /// Whether each literal by itself has a match, and at most one needs the opposite sign for it.
    fn is_possible(&mut self, general: &[Literal]) -> bool {
        let mut may_cut = true;
        general.iter().all(|&literal| {
            self.has_match(literal)
                || (std::mem::take(&mut may_cut) && self.has_match(literal.negated()))
        })
    }

    fn has_match(&mut self, literal: Literal) -> bool {
        let (atom, bank) = (literal.atom(), &mut *self.bank);
        let symbol = bank.symbol(atom);
        bank.work += self.special.len();
        self.special.iter().any(|target| {
            target.is_positive() == literal.is_positive()
                && bank.symbol(target.atom()) == symbol
                && [false, true].into_iter().any(|is_swapped| {
                    let matches = self.matcher.matches_atom(bank, atom, target.atom(), is_swapped);
                    self.matcher.undo(0);
                    matches
                })
        })
    }

    /// Maps `general` to literals that are not `taken`.
    fn extend(&mut self, general: &[Literal], taken: u128, so_far: Effect) -> Option<Effect> {
        let [first, rest @ ..] = general else { return Some(so_far) };
        let (mark, symbol) = (self.matcher.mark(), self.bank.symbol(first.atom()));
        let directions = if self.bank.sides(first.atom()).is_some() { 2 } else { 1 };
        self.bank.work += 2 + self.special.len();
        for (place, target) in self.special.iter().enumerate() {
            let effect = match target.is_positive() == first.is_positive() {
                _ if taken >> place & 1 == 1 || self.bank.symbol(target.atom()) != symbol => {
                    continue;
                }
                true => so_far,
                false if so_far == Effect::Subsumes => Effect::Cuts(place),
                false => continue,
            };
            for &is_swapped in &[false, true][..directions] {
                if self.bank.work > self.limit {
                    return None;
                } else if self.matcher.matches_atom(
                    self.bank,
                    first.atom(),
                    target.atom(),
                    is_swapped,
                ) && let Some(effect) = self.extend(rest, taken | 1 << place, effect)
                {
                    return Some(effect);
                }
                self.matcher.undo(mark);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::super::terms::Id;
    use super::super::testing::bank;
    use super::*;

    #[test]
    fn a_clause_subsumes_its_instances_but_not_its_factors() {
        let bank = &mut bank();
        let [x, y, a] = [Id::variable(0), Id::variable(1), bank.make(1, &[])];
        let [px, py, pa] = [x, y, a].map(|term| Literal::new(true, bank.make(3, &[term])));
        let [rx, ra] = [x, a].map(|term| Literal::new(true, bank.make(4, &[term, term])));
        let mut of = |general: &[Literal], special: &[Literal]| {
            effect(bank, &mut Matcher::default(), general, special)
        };
        assert_eq!(of(&[px, rx], &[ra, py, pa]), Some(Effect::Subsumes));
        assert_eq!(of(&[px, rx], &[pa, ra.negated()]), Some(Effect::Cuts(1)));
        assert_eq!(of(&[px, rx], &[pa.negated(), ra.negated()]), None);
        assert_eq!(of(&[px, rx], &[py, ra]), None);
        assert_eq!(of(&[px, py], &[pa, ra]), None);
    }
}
