//! Miters: two forms of one random circuit on the same inputs, and the claim that an output differs.

use satderby_core::{Cnf, Lit, Rng, Var};

use crate::encodings::fresh;

/// A gate takes its first input from so many of the latest signals, which makes the circuit deep.
const LOCALITY: usize = 8;

#[derive(Clone, Copy)]
enum Gate {
    And,
    Xor,
    IfThenElse,
}

/// Tseitin's encoding, a gate at a time.
struct Encoder(Cnf);

impl Encoder {
    fn and(&mut self, inputs: &[Lit]) -> Lit {
        let output = fresh(&mut self.0);
        for &input in inputs {
            self.0.push([!output, input]);
        }
        self.0.push(inputs.iter().map(|&input| !input).chain([output]));
        output
    }

    fn if_then_else(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let output = fresh(&mut self.0);
        for (unless, value) in [(!condition, then), (condition, otherwise)] {
            self.0.push([unless, !value, output]);
            self.0.push([unless, value, !output]);
        }
        output
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.if_then_else(a, !b, b)
    }

    fn plain(&mut self, gate: Gate, [a, b, c]: [Lit; 3]) -> Lit {
        match gate {
            Gate::And => self.and(&[a, b]),
            Gate::Xor => self.xor(a, b),
            Gate::IfThenElse => self.if_then_else(a, b, c),
        }
    }

    /// The same function from gates of other kinds.
    fn rewritten(&mut self, gate: Gate, [a, b, c]: [Lit; 3]) -> Lit {
        let mut choice = |then: Lit, otherwise: Lit| {
            let cases = [self.and(&[a, then]), self.and(&[!a, otherwise])];
            !self.and(&cases.map(|case| !case))
        };
        match gate {
            Gate::Xor => choice(!b, b),
            Gate::IfThenElse => choice(b, c),
            Gate::And => {
                let only_a = self.and(&[a, !b]);
                self.xor(a, only_a)
            }
        }
    }
}

/// In the second form, the share `rewritten` of the gates is made of others. A fault inverts its last
/// output for one value of the inputs. There must be three inputs or more, and a gate.
pub(crate) fn miter(
    inputs: usize,
    gates: usize,
    rewritten: f64,
    is_faulty: bool,
    rng: &mut Rng,
) -> Cnf {
    let mut encoder = Encoder(Cnf::new(inputs));
    // Each signal in both forms.
    let mut signals: Vec<[Lit; 2]> = Var::range(inputs).map(|var| [var.lit(true); 2]).collect();
    let mut is_used = vec![false; inputs + gates];
    for _ in 0..gates {
        let mut operands = vec![signals.len() - 1 - rng.below(LOCALITY.min(signals.len()))];
        while operands.len() < 3 {
            let operand = rng.below(signals.len());
            if !operands.contains(&operand) {
                operands.push(operand);
            }
        }
        let gate = rng.pick(&[Gate::And, Gate::And, Gate::Xor, Gate::IfThenElse]);
        for &operand in &operands[..if matches!(gate, Gate::IfThenElse) { 3 } else { 2 }] {
            is_used[operand] = true;
        }
        let negated = [(); 3].map(|()| rng.coin());
        let [first, second] = [0, 1].map(|form| {
            let lits = [0, 1, 2].map(|position| signals[operands[position]][form]);
            std::array::from_fn(|at| if negated[at] { !lits[at] } else { lits[at] })
        });
        let encode = if rng.chance(rewritten) { Encoder::rewritten } else { Encoder::plain };
        signals.push([encoder.plain(gate, first), encode(&mut encoder, gate, second)]);
    }
    if is_faulty {
        let pattern: Vec<Lit> = Var::range(inputs).map(|var| var.lit(rng.coin())).collect();
        let trigger = encoder.and(&pattern);
        let [_, last] = &mut signals[inputs + gates - 1];
        *last = encoder.xor(*last, trigger);
    }
    let outputs = (inputs..inputs + gates).filter(|&signal| !is_used[signal]);
    let differences: Vec<Lit> =
        outputs.map(|signal| encoder.xor(signals[signal][0], signals[signal][1])).collect();
    encoder.0.push(differences);
    encoder.0
}
