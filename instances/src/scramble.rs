//! Scrambling an instance without changing its answer.

use satderby_core::{Cnf, Lit, Rng, distinct};

/// Renames and flips the variables that occur, and shuffles clauses and literals.
pub fn scramble(cnf: &Cnf, seed: u64) -> Cnf {
    let mut rng = Rng::new(seed);
    let used = distinct(cnf.literals().iter().map(|lit| lit.var()));
    let mut images: Vec<Lit> = used.iter().map(|var| var.lit(rng.coin())).collect();
    rng.shuffle(&mut images);
    let image = |lit: &Lit| lit.replaced_by(images[used.partition_point(|&var| var < lit.var())]);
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
