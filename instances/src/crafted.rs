//! The families on which resolution takes exponential time, and that symmetry, counting or parity
//! decides at once.

use std::collections::HashSet;

use satderby_core::{Cnf, Lit, Rng, subsets};

use crate::encodings::{Encoding, fresh, push_xor};

/// A table of new variables, by rows.
fn matrix(rows: usize, columns: usize, cnf: &mut Cnf) -> Vec<Vec<Lit>> {
    (0..rows).map(|_| (0..columns).map(|_| fresh(cnf)).collect()).collect()
}

fn column(matrix: &[Vec<Lit>], column: usize) -> Vec<Lit> {
    matrix.iter().map(|row| row[column]).collect()
}

/// A new variable for each pair of vertices, which the table has both ways round.
fn edges(vertices: usize, cnf: &mut Cnf) -> Vec<Vec<Lit>> {
    let mut edges = vec![vec![Lit::default(); vertices]; vertices];
    for (a, b) in pairs(vertices) {
        edges[a][b] = fresh(cnf);
        edges[b][a] = edges[a][b];
    }
    edges
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)))
}

/// New variables that put each of `rows` into a column, and no two into one.
fn injection(rows: usize, columns: usize, cnf: &mut Cnf) -> Vec<Vec<Lit>> {
    let places = matrix(rows, columns, cnf);
    for row in &places {
        cnf.push(row.iter().copied());
    }
    for index in 0..columns {
        Encoding::Direct.at_most(1, &column(&places, index), cnf);
    }
    places
}

/// One pigeon more than the holes have room for.
pub(crate) fn pigeonhole(
    holes: usize,
    capacity: usize,
    is_functional: bool,
    encoding: Encoding,
) -> Cnf {
    let mut cnf = Cnf::new(0);
    let sits = matrix(holes * capacity + 1, holes, &mut cnf);
    for choices in &sits {
        cnf.push(choices.iter().copied());
        if is_functional {
            encoding.at_most(1, choices, &mut cnf);
        }
    }
    for hole in 0..holes {
        encoding.at_most(capacity, &column(&sits, hole), &mut cnf);
    }
    cnf
}

/// Each pigeon may go to `degree` holes, drawn at random.
pub(crate) fn sparse_pigeonhole(
    holes: usize,
    degree: usize,
    encoding: Encoding,
    rng: &mut Rng,
) -> Cnf {
    let mut cnf = Cnf::new(0);
    let mut visitors = vec![Vec::new(); holes];
    for choices in matrix(holes + 1, degree, &mut cnf) {
        cnf.push(choices.iter().copied());
        let mut taken = HashSet::new();
        let drawn = std::iter::repeat_with(|| rng.below(holes)).filter(|&hole| taken.insert(hole));
        for (lit, hole) in choices.into_iter().zip(drawn) {
            visitors[hole].push(lit);
        }
    }
    for lits in &visitors {
        encoding.at_most(1, lits, &mut cnf);
    }
    cnf
}

/// The pigeons rest in places of their own, and those places go to holes of their own (Atserias, Lauria
/// and Nordström, 2016).
pub(crate) fn relativised_pigeonhole(holes: usize, places: usize) -> Cnf {
    let mut cnf = Cnf::new(0);
    let rests = injection(holes + 1, places, &mut cnf);
    let is_used = matrix(1, places, &mut cnf).remove(0);
    let goes = matrix(places, holes, &mut cnf);
    for place in 0..places {
        for lit in column(&rests, place) {
            cnf.push([!lit, is_used[place]]);
        }
        cnf.push([!is_used[place]].into_iter().chain(goes[place].iter().copied()));
    }
    for (a, b) in pairs(places) {
        for (&first, &second) in goes[a].iter().zip(&goes[b]) {
            cnf.push([!is_used[a], !is_used[b], !first, !second]);
        }
    }
    cnf
}

/// A graph with a clique of one vertex more than its colouring has colours.
pub(crate) fn clique_colouring(vertices: usize, colours: usize) -> Cnf {
    let mut cnf = Cnf::new(0);
    let edges = edges(vertices, &mut cnf);
    let members = injection(colours + 1, vertices, &mut cnf);
    let has = matrix(vertices, colours, &mut cnf);
    for choices in &has {
        cnf.push(choices.iter().copied());
    }
    for (a, b) in pairs(vertices) {
        for (i, j) in pairs(colours + 1).flat_map(|(i, j)| [(i, j), (j, i)]) {
            cnf.push([!members[i][a], !members[j][b], edges[a][b]]);
        }
        for (&first, &second) in has[a].iter().zip(&has[b]) {
            cnf.push([!edges[a][b], !first, !second]);
        }
    }
    cnf
}

/// The edges of a complete graph are red (true) or blue, with no clique of the given size in either.
pub(crate) fn ramsey(vertices: usize, red: usize, blue: usize) -> Cnf {
    let mut cnf = Cnf::new(0);
    let edges = edges(vertices, &mut cnf);
    let all: Vec<usize> = (0..vertices).collect();
    for (size, is_red) in [(red, true), (blue, false)] {
        for clique in subsets(&all, size) {
            cnf.push(pairs(size).map(|(a, b)| edges[clique[a]][clique[b]].var().lit(!is_red)));
        }
    }
    cnf
}

/// Each vertex has a parity for its edges. The graph is a union of random cycles through all vertices,
/// so it is connected, and from two cycles on almost surely an expander.
pub(crate) fn tseitin(vertices: usize, cycles: usize, is_satisfiable: bool, rng: &mut Rng) -> Cnf {
    let mut cnf = Cnf::new(0);
    let mut incident: Vec<Vec<Lit>> = vec![Vec::new(); vertices];
    let mut order: Vec<usize> = (0..vertices).collect();
    for cycle in matrix(cycles, vertices, &mut cnf) {
        rng.shuffle(&mut order);
        for (position, edge) in cycle.into_iter().enumerate() {
            for end in [position, (position + 1) % vertices] {
                incident[order[end]].push(edge);
            }
        }
    }
    let mut is_odd: Vec<bool> = (1..vertices).map(|_| rng.coin()).collect();
    is_odd.push(is_odd.iter().fold(!is_satisfiable, |sum, &charge| sum != charge));
    for (mut edges, is_odd) in incident.into_iter().zip(is_odd) {
        edges[0] = edges[0].var().lit(is_odd);
        push_xor(&edges, &mut cnf);
    }
    cnf
}
