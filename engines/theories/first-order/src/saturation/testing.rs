//! Random terms for tests, over the constants 1 and 2, the unary 3 and the binary 4 and 5.

use satderby_core::Rng;

use super::terms::{Bank, Id};

pub(super) const SYMBOLS: u32 = 6;

pub(super) fn bank() -> Bank {
    Bank::new((0..SYMBOLS).map(|symbol| [1 + symbol % 2; 3]).collect(), [1; 3])
}

pub(super) fn term(bank: &mut Bank, rng: &mut Rng, depth: usize, variables: usize) -> Id {
    let symbol = 1 + rng.below(if depth == 0 { 2 } else { 5 });
    if symbol <= 2 && variables > 0 && rng.chance(0.7) {
        return Id::variable(rng.below(variables));
    }
    let arity = [0, 0, 0, 1, 2, 2][symbol];
    let arguments: Vec<Id> = (0..arity).map(|_| term(bank, rng, depth - 1, variables)).collect();
    bank.make(symbol as u32, &arguments)
}
