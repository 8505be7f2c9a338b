//! Random SMT-LIB scripts that ask many questions.

use satderby_core::Rng;

use super::Script;
use super::smt::Signature;

/// A script of assertions, some named, between `push`, `pop` and checks with and without assumptions.
/// Dropping items may leave a `pop` too many, and no other error.
pub fn draw_dialogue(rng: &mut Rng) -> Script {
    let signature = Signature::draw(rng);
    let cores = format!("(set-option :produce-unsat-cores {})\n", rng.coin());
    let (mut items, mut depth) = (signature.structure(rng), 0);
    for number in 0..10 + rng.below(50) {
        items.push(match rng.below(20) {
            0..4 => {
                depth += 1;
                "(push 1)".to_owned()
            }
            4..7 if depth > 0 => {
                let count = 1 + rng.below(depth);
                depth -= count;
                format!("(pop {count})")
            }
            7..10 => "(check-sat)".to_owned(),
            10..12 => {
                let assumptions: Vec<String> =
                    (0..=rng.below(4)).map(|_| signature.formula(rng)).collect();
                format!("(check-sat-assuming ({}))", assumptions.join(" "))
            }
            12..15 => format!("(assert (! {} :named n{number}))", signature.formula(rng)),
            _ => format!("(assert {})", signature.formula(rng)),
        });
    }
    Script { ending: "smt2", prelude: cores + &signature.prelude(), items }
}
