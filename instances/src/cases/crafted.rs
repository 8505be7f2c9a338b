//! Drawing clauses with symmetries, counts or parities.
//!
//! A method that drops models shows only where few are left, and one that refutes too soon only where
//! there is a model. So most of these are satisfiable, and narrowly.

use std::collections::BTreeSet;

use satderby_core::{Choice, Cnf, Lit, Rng, Var};

use super::clauses::{family, literal};
use crate::encodings::{Encoding, fresh, push_all, push_xor};

/// An orbit of more clauses is left out.
const MAX_ORBIT: usize = 60;

/// Random clauses with all their images under a few permutations, or a small crafted family.
pub(super) fn symmetric(size: usize, rng: &mut Rng) -> Cnf {
    let small = 2 + rng.below(3);
    let spec = match rng.below(12) {
        0 | 1 => format!("ramsey:vertices={},red=3,blue={}", 3 + rng.below(7), 3 + rng.below(2)),
        2 => format!("clique-colouring:vertices={},colours={}", 2 + rng.below(4), small - 1),
        3 => format!("relativised-pigeonhole:holes={},places={}", small - 1, 2 + rng.below(4)),
        _ => return closed_under_a_group(size.min(40), rng),
    };
    let whole = family(&spec, rng);
    // Without one pigeon or member of the clique there is a model, and much symmetry is left.
    let mut cnf = Cnf::new(0);
    for clause in whole.clauses().skip(rng.below(2)) {
        cnf.push(clause.iter().copied());
    }
    cnf
}

fn closed_under_a_group(size: usize, rng: &mut Rng) -> Cnf {
    let rows = 2 + rng.below(size.min(7));
    let columns = size.div_ceil(rows).max(2);
    let variables = rows * columns;
    // By variable: its image.
    let mut generators: Vec<Vec<Lit>> = Vec::new();
    for _ in 0..1 + rng.below(3) {
        let mut places = [rows, columns].map(|len| (0..len).collect::<Vec<usize>>());
        match rng.below(5) {
            0 => places[0].swap(0, 1),
            1 => places[0].rotate_left(1),
            2 => places[1].swap(0, 1),
            3 => rng.shuffle(&mut places[0]),
            _ => {}
        }
        let is_negated: Vec<bool> = (0..columns).map(|_| rng.chance(0.15)).collect();
        let image = |index: usize| {
            let (row, column) = (places[0][index / columns], places[1][index % columns]);
            Var::new(row * columns + column).lit(!is_negated[column])
        };
        generators.push((0..variables).map(image).collect());
    }
    let mut cnf = Cnf::new(variables);
    let wanted = variables * (2 + rng.below(3));
    for _ in 0..wanted {
        let clause =
            (0..rng.pick(&[2, 3, 3, 3, 3, 4, 5])).map(|_| literal(variables, rng)).collect();
        for clause in orbit(clause, &generators).into_iter().flatten() {
            push_maybe_chained(&clause.into_iter().collect::<Vec<_>>(), &mut cnf, rng);
        }
        if cnf.len() >= wanted {
            break;
        }
    }
    cnf
}

fn orbit(clause: BTreeSet<Lit>, generators: &[Vec<Lit>]) -> Option<Vec<BTreeSet<Lit>>> {
    let mut orbit = vec![clause];
    let mut next = 0;
    while next < orbit.len() && orbit.len() <= MAX_ORBIT {
        for images in generators {
            let image =
                |lit: &Lit| Lit::from_code(images[lit.var().index()].code() ^ (lit.code() & 1));
            let clause = orbit[next].iter().map(image).collect();
            if !orbit.contains(&clause) {
                orbit.push(clause);
            }
        }
        next += 1;
    }
    (orbit.len() <= MAX_ORBIT).then_some(orbit)
}

fn push_maybe_chained(clause: &[Lit], cnf: &mut Cnf, rng: &mut Rng) {
    if clause.len() < 4 || rng.coin() {
        return cnf.push(clause.iter().copied());
    }
    let link = fresh(cnf);
    cnf.push(clause[..2].iter().copied().chain([link]));
    cnf.push(clause[2..].iter().copied().chain([!link]));
}

/// Variables in groups that allow so many, and in other groups that ask for about as many in all.
pub(super) fn counting(size: usize, rng: &mut Rng) -> Cnf {
    let (groups, bound) = (2 + rng.below(2 + size / 8).min(8), rng.pick(&[1, 1, 1, 2, 3]));
    let group_len = bound + 1 + rng.below(4);
    let mut lits: Vec<Lit> = Var::range(groups * group_len).map(|var| var.lit(true)).collect();
    let mut cnf = Cnf::new(lits.len());
    let encodings = &Encoding::VARIANTS[..if bound == 1 { 4 } else { 3 }];
    for group in lits.chunks(group_len) {
        rng.pick(encodings).at_most(bound, group, &mut cnf);
    }
    for _ in 0..1 + rng.below(2) {
        rng.shuffle(&mut lits);
        let asked = rng.pick(&[1, 1, bound]);
        let askers = (groups * bound / asked + rng.pick(&[0, 1, 1, 1, 1, 2]))
            .saturating_sub(1)
            .clamp(1, lits.len());
        for asker in 0..askers {
            let negated: Vec<Lit> =
                lits.iter().skip(asker).step_by(askers).map(|&lit| !lit).collect();
            match negated.len().saturating_sub(asked) {
                0 => {}
                most_false => Encoding::Direct.at_most(most_false, &negated, &mut cnf),
            }
        }
    }
    for _ in 0..rng.below(4) {
        cnf.push((0..2 + rng.below(2)).map(|_| literal(lits.len(), rng)));
    }
    cnf
}

/// Parities that are long, made of AND gates, or implied by exactly-one constraints.
pub(super) fn parities(size: usize, rng: &mut Rng) -> Cnf {
    if rng.chance(0.25) {
        let (vertices, degree) = (2 + size.min(40) / 3, rng.pick(&[2, 4, 4, 6]));
        return family(
            &format!("tseitin:vertices={vertices},degree={degree},sat={}", rng.chance(0.7)),
            rng,
        );
    }
    let inputs = size.clamp(4, 24);
    let mut vars: Vec<Var> = Var::range(inputs).collect();
    let mut cnf = Cnf::new(inputs);
    for _ in 0..inputs / 2 + rng.below(inputs / 2 + 2) {
        rng.shuffle(&mut vars);
        let len = rng.pick(&[2, 3, 3, 3, 4, 4, 5, 7]).min(inputs);
        let lits: Vec<Lit> = vars[..len].iter().map(|var| var.lit(rng.coin())).collect();
        match rng.below(8) {
            0 => Encoding::Direct.exactly_one(&lits, &mut cnf),
            1 | 2 => push_xor(&lits, &mut cnf),
            _ => {
                let sum = lits[1..].iter().fold(lits[0], |a, &b| {
                    let [both, neither] = [and(a, b, &mut cnf), and(!a, !b, &mut cnf)];
                    and(!both, !neither, &mut cnf)
                });
                cnf.push([sum, literal(inputs, rng)].into_iter().take(rng.pick(&[1, 1, 1, 2])));
            }
        }
    }
    cnf
}

fn and(a: Lit, b: Lit, cnf: &mut Cnf) -> Lit {
    let out = fresh(cnf);
    push_all(&[&[out, !a, !b], &[!out, a], &[!out, b]], cnf);
    out
}
