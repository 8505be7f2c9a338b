//! The encodings of the generated families.

use std::collections::HashSet;

use satderby_core::{Cnf, Lit, Model, Rng, Var};

use crate::encodings::{Encoding, fresh, push_all};

/// Fills `clause` with positive literals of `width` different variables.
fn draw_variables(variables: usize, width: usize, rng: &mut Rng, clause: &mut Vec<Lit>) {
    clause.clear();
    while clause.len() < width {
        let lit = Var::new(rng.below(variables)).lit(true);
        if !clause.contains(&lit) {
            clause.push(lit);
        }
    }
}

pub(crate) fn random(
    variables: usize,
    clauses: usize,
    width: usize,
    is_planted: bool,
    rng: &mut Rng,
) -> Cnf {
    let hidden = is_planted.then(|| Model::from_fn(variables, |_| rng.coin()));
    let mut cnf = Cnf::new(variables);
    let mut clause = Vec::new();
    while cnf.len() < clauses {
        draw_variables(variables, width, rng, &mut clause);
        for lit in clause.iter_mut() {
            *lit = lit.var().lit(rng.coin());
        }
        if hidden.as_ref().is_none_or(|model| clause.iter().any(|&lit| model.is_true(lit))) {
            cnf.push(clause.iter().copied());
        }
    }
    cnf
}

/// One clause in 20 is a fact and one in 20 a goal; the others are rules.
pub(crate) fn horn(variables: usize, clauses: usize, width: usize, rng: &mut Rng) -> Cnf {
    let mut cnf = Cnf::new(variables);
    let mut clause = Vec::new();
    for _ in 0..clauses {
        let kind = rng.below(20);
        draw_variables(variables, if kind == 0 { 1 } else { width }, rng, &mut clause);
        let has_head = kind != 1;
        cnf.push(
            (0..).zip(&clause).map(|(position, lit)| lit.var().lit(has_head && position == 0)),
        );
    }
    cnf
}

/// A variable per place for a domino; each square is covered exactly once. The missing corners have
/// one colour, so the colours do not balance.
pub(crate) fn chessboard(side: usize, encoding: Encoding) -> Cnf {
    let squares = 1..side * side - 1;
    let mut covers: Vec<Vec<Lit>> = vec![Vec::new(); side * side];
    let mut dominoes = 0;
    for square in squares.clone() {
        let right = (square % side + 1 < side).then_some(square + 1);
        for other in
            right.into_iter().chain([square + side]).filter(|other| squares.contains(other))
        {
            for end in [square, other] {
                covers[end].push(Var::new(dominoes).lit(true));
            }
            dominoes += 1;
        }
    }
    let mut cnf = Cnf::new(dominoes);
    for dominoes in covers[squares].iter() {
        encoding.exactly_one(dominoes, &mut cnf);
    }
    cnf
}

/// Has fewer than `edges` edges if the graph cannot hold so many.
pub(crate) fn colouring(
    vertices: usize,
    edges: usize,
    colours: usize,
    is_planted: bool,
    rng: &mut Rng,
) -> Cnf {
    let has = |vertex: usize, colour: usize| Var::new(vertex * colours + colour).lit(true);
    let mut cnf = Cnf::new(0);
    for vertex in 0..vertices {
        let choices: Vec<Lit> = (0..colours).map(|colour| has(vertex, colour)).collect();
        Encoding::Direct.exactly_one(&choices, &mut cnf);
    }
    // No edge joins two vertices of one class. Unless planted, each vertex is a class of its own.
    let class_count = if is_planted { colours } else { vertices };
    let mut classes: Vec<usize> = (0..vertices).map(|vertex| vertex % class_count).collect();
    rng.shuffle(&mut classes);
    let same_class_pairs: usize = (0..vertices).map(|vertex| vertex / class_count).sum();
    let mut chosen = HashSet::new();
    while chosen.len() < edges.min(vertices * (vertices - 1) / 2 - same_class_pairs) {
        let (a, b) = (rng.below(vertices), rng.below(vertices));
        if classes[a] != classes[b] && chosen.insert((a.min(b), a.max(b))) {
            for colour in 0..colours {
                cnf.push([!has(a, colour), !has(b, colour)]);
            }
        }
    }
    cnf
}

pub(crate) fn parity(variables: usize, is_satisfiable: bool, rng: &mut Rng) -> Cnf {
    let mut cnf = Cnf::new(variables);
    let mut order: Vec<Lit> = Var::range(variables).map(|var| var.lit(true)).collect();
    for is_odd in [true, is_satisfiable] {
        let sum = order[1..].iter().fold(order[0], |a, &b| {
            let sum = fresh(&mut cnf);
            push_all(&[&[!a, !b, !sum], &[a, b, !sum], &[a, !b, sum], &[!a, b, sum]], &mut cnf);
            sum
        });
        cnf.push([sum.var().lit(is_odd)]);
        rng.shuffle(&mut order);
    }
    cnf
}
