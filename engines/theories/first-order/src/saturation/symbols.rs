//! The weights and the precedence of a problem's symbols.

use satderby_core::distinct;
use satderby_core::fol::{EQUALITY, Symbol};

use super::order::Order;
use super::premises::Premises;
use super::strategy::{Precedence, Strategy, TermOrder};
use super::terms::{Bank, Measures};

/// The weight of a symbol in the choice of clauses, so that others can be fractions of it.
pub(super) const UNIT: u32 = 8;
/// The most terms of the goal that get a constant. Those are below all other symbols.
pub(super) const MAX_ABBREVIATIONS: usize = 64;
/// With ranked weights, no symbol is heavier, so that no sum overflows.
const MAX_RANKED_WEIGHT: u32 = 10_000;

/// An empty bank that knows the weights, and the order.
pub(super) fn weigh(premises: &Premises, strategy: &Strategy) -> (Bank, Order) {
    let signature = &premises.clausal.signature;
    let occurrences = |symbol: Symbol| i64::from(premises.occurrences[symbol as usize]);
    let mut rising: Vec<Symbol> = (0..signature.symbols().end).collect();
    rising.sort_by_cached_key(|&symbol| {
        let arity = signature.arity(symbol) as i64;
        let key = match strategy.precedence {
            Precedence::Rare => (arity.min(1), -occurrences(symbol)),
            Precedence::Arity => (arity, -occurrences(symbol)),
            Precedence::Unary => (if arity == 1 { 2 } else { arity.min(1) }, -occurrences(symbol)),
            Precedence::Frequent => (0, occurrences(symbol)),
        };
        (signature.is_predicate(symbol), key)
    });
    let mut ranks: Vec<u32> = vec![0; rising.len()];
    for (rank, &symbol) in (MAX_ABBREVIATIONS as u32..).zip(&rising) {
        ranks[symbol as usize] = rank;
    }
    ranks.extend((0..MAX_ABBREVIATIONS as u32).rev());

    let counts = distinct(premises.occurrences.clone());
    // Only the greatest function may weigh nothing. Predicates never stand below it.
    let weightless = rising.iter().copied().rfind(|&symbol| !signature.is_predicate(symbol));
    let weightless = weightless
        .filter(|&symbol| strategy.precedence == Precedence::Unary && signature.arity(symbol) == 1);
    let scaled = |factor: f64| (f64::from(UNIT) * factor).round() as u32;
    let measures = |symbol: Symbol| -> Measures {
        let order = match strategy.order {
            _ if Some(symbol) == weightless => 0,
            TermOrder::Ranked if signature.arity(symbol) > 0 => {
                let rarer = counts.partition_point(|&count| i64::from(count) < occurrences(symbol));
                ((counts.len() - rarer) as u32).min(MAX_RANKED_WEIGHT)
            }
            _ => 1,
        };
        let factor = if premises.is_goal_symbol[symbol as usize] { 1.0 } else { strategy.foreign };
        if symbol == EQUALITY { [order, UNIT / 2, UNIT / 2] } else { [order, UNIT, scaled(factor)] }
    };
    let mut of_symbols: Vec<Measures> = (0..signature.symbols().end).map(measures).collect();
    of_symbols.extend([[1, UNIT, UNIT]; MAX_ABBREVIATIONS]);
    let variable = strategy.variable;
    let mut bank =
        Bank::new(of_symbols, [1, scaled(variable), scaled(variable * strategy.foreign.sqrt())]);
    bank.work = 500 + 30 * ranks.len();
    (bank, Order::new(ranks, strategy.order == TermOrder::Lpo))
}
