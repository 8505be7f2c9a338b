//! Drawing clauses: random, structured and degenerate.

use satderby_core::{Cnf, Lit, Rng, Var};

use super::crafted;
use crate::Recipe;
use crate::encodings::{push_all, push_xor};

/// A CNF of up to about 150 variables.
pub fn draw_clauses(rng: &mut Rng) -> Cnf {
    // Mostly tiny, as those shrink best; some large enough for reductions and restarts.
    let scale = rng.pick(&[5, 7, 7, 10, 14, 20, 30, 50, 90, 140]);
    let size = scale / 2 + 1 + rng.below(scale / 2 + 1);
    let cnf = match rng.below(20) {
        0..=2 => family(&format!("random:vars={size},ratio={}", 3.6 + 1.6 * rng.fraction()), rng),
        3 | 4 => mixed(size, rng),
        5 | 6 => circuit(size, rng),
        7 => xor_system(size.min(40), rng),
        8 => {
            let (vertices, degree, colours) = (2 + size / 3, 2 + rng.below(6), 2 + rng.below(3));
            family(&format!("colouring:vertices={vertices},degree={degree},colours={colours}"), rng)
        }
        9 => {
            let (name, ratio) = (rng.pick(&["two-sat", "horn"]), 0.5 + 4.0 * rng.fraction());
            family(&format!("{name}:vars={size},ratio={ratio}"), rng)
        }
        10 => {
            let spec = match rng.below(3) {
                0 => format!("pigeonhole:holes={},functional={}", 1 + rng.below(6), rng.below(2)),
                1 => format!("chessboard:side={}", 2 + rng.below(5)),
                _ => format!("parity:vars={},sat={}", 2 + size / 8, rng.below(2)),
            };
            family(&spec, rng)
        }
        11 | 12 => {
            let circuit = format!("inputs={},gates={}", 3 + rng.below(2 + size / 8), 1 + size / 4);
            let (rewritten, faulty) = (rng.pick(&[0.0, 0.2, 1.0]), rng.below(2));
            family(&format!("miter:{circuit},rewritten={rewritten},faulty={faulty}"), rng)
        }
        13 | 14 => crafted::symmetric(size, rng),
        15 | 16 => crafted::counting(size, rng),
        17 | 18 => crafted::parities(size, rng),
        _ => degenerate(rng),
    };
    if rng.chance(0.3) { roughen(&cnf, rng) } else { cnf }
}

pub(super) fn family(spec: &str, rng: &mut Rng) -> Cnf {
    Recipe::parse(spec).expect("the spec is valid")[0].make(rng.bits()).0
}

pub(super) fn literal(variables: usize, rng: &mut Rng) -> Lit {
    Var::new(rng.below(variables)).lit(rng.coin())
}

/// Clauses of two to six literals, which may repeat or clash.
fn mixed(variables: usize, rng: &mut Rng) -> Cnf {
    let mut cnf = Cnf::new(variables);
    for _ in 0..variables * (5 + rng.below(6)) / 2 {
        let len = rng.pick(&[2, 2, 3, 3, 3, 3, 3, 4, 4, 6]);
        cnf.push((0..len).map(|_| literal(variables, rng)));
    }
    cnf
}

/// AND, XOR, if-then-else and copy gates, with a few clauses on their outputs.
fn circuit(size: usize, rng: &mut Rng) -> Cnf {
    let mut cnf = Cnf::new(2 + size / 4);
    while cnf.variables() < size + 2 {
        let [a, b, c] = [(); 3].map(|()| literal(cnf.variables(), rng));
        let out = Var::new(cnf.variables()).lit(rng.coin());
        match rng.below(6) {
            0..=2 => push_all(&[&[!out, a], &[!out, b], &[out, !a, !b]], &mut cnf),
            3 => push_xor(&[out, a, b], &mut cnf),
            4 => {
                push_all(&[&[!c, !a, out], &[!c, a, !out], &[c, !b, out], &[c, b, !out]], &mut cnf)
            }
            _ => push_xor(&[out, a], &mut cnf),
        }
    }
    for _ in 0..1 + rng.below(size) {
        let variables = cnf.variables();
        cnf.push((0..2 + rng.below(2)).map(|_| literal(variables, rng)));
    }
    cnf
}

/// XORs, and plain clauses on some of their variables.
fn xor_system(variables: usize, rng: &mut Rng) -> Cnf {
    let mut cnf = Cnf::new(variables);
    for _ in 0..variables / 2 + rng.below(variables / 2 + 2) {
        let lits: Vec<Lit> = (0..2 + rng.below(3)).map(|_| literal(variables, rng)).collect();
        push_xor(&lits, &mut cnf);
    }
    for _ in 0..rng.below(variables) {
        cnf.push((0..2 + rng.below(2)).map(|_| literal(variables / 2 + 1, rng)));
    }
    cnf
}

/// No variables, no clauses, empty clauses, and variable numbers far apart.
fn degenerate(rng: &mut Rng) -> Cnf {
    let stride = rng.pick(&[1, 1, 64, 3000]);
    let mut cnf = Cnf::new(rng.below(4) * stride);
    for _ in 0..rng.below(8) {
        let len = rng.pick(&[0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 5, 40]);
        cnf.push((0..len).map(|_| Var::new(rng.below(4) * stride).lit(rng.coin())));
    }
    cnf
}

/// Drops a few clauses, repeats others and their literals, and may add a unit.
fn roughen(cnf: &Cnf, rng: &mut Rng) -> Cnf {
    let mut rough = Cnf::new(cnf.variables() + rng.below(3));
    for clause in cnf.clauses() {
        for _ in 0..rng.pick(&[0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2]) {
            rough.push(clause.iter().chain(clause.first().filter(|_| rng.chance(0.1))).copied());
        }
    }
    if rng.coin() {
        rough.push([literal(cnf.variables().max(1), rng)]);
    }
    rough
}
