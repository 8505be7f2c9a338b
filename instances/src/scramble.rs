//! Scrambling an instance without changing its answer.

use satderby_core::{Cnf, Lit, Rng, Var};

/// Renames and flips the variables that occur, and shuffles clauses and literals.
pub fn scramble(cnf: &Cnf, seed: u64) -> Cnf {
    let mut rng = Rng::new(seed);
    let mut used: Vec<Var> = cnf.literals().iter().map(|lit| lit.var()).collect();
    used.sort_unstable();
    used.dedup();
    let mut images: Vec<Lit> = used.iter().map(|var| var.lit(rng.coin())).collect();
    rng.shuffle(&mut images);
    let image = |lit: &Lit| {
        let image = images[used.partition_point(|&var| var < lit.var())];
        if lit.is_positive() { image } else { !image }
    };
    let mut order: Vec<usize> = (0..cnf.len()).collect();
    rng.shuffle(&mut order);
    let mut scrambled = Cnf::new(cnf.variables());
    for index in order {
        let mut clause: Vec<Lit> = cnf.clause(index).iter().map(image).collect();
        rng.shuffle(&mut clause);
        scrambled.push(clause);
    }
    scrambled
}
