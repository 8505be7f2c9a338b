//! The truth table of a CNF, evaluated a machine vector of rows at a time.
//!
//! Row `r` gives the `i`-th used variable the value of bit `i` of `r`. The table is scanned in
//! blocks; ticks are counted by block, so they and the model do not depend on the vector width.

mod general;
mod refutation;
mod scan;

use satderby_core::{
    Built, Cnf, Context, Counter, Declined, Engine, EngineInfo, Logic, Model, Options, Outcome,
    Problem, Stats, Var, options,
};

use general::General;
pub use general::Sheet;
use refutation::Refutation;
use scan::{Scanner, Width};

/// The most variables that may occur in an instance.
pub const MAX_VARIABLES: usize = 40;

/// A block holds 2^`BLOCK_BITS` rows, or fewer if the clauses are many.
const BLOCK_BITS: u32 = 18;

options! {
    struct Config {
        /// rows per step on CNF: the CPU's widest vector, or 64-bit words, NEON, AVX2 or AVX-512
        width: Width = auto,
    }
}

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "truth-table",
    "Tries every assignment, a vector of rows at a time; counts models, declines over 40 variables",
    Config::OPTIONS,
    build,
)
.taking(&[Logic::Cnf, Logic::Formula])
.counting();

/// A clause as the rows that falsify it: those with `row & mask == pattern`.
#[derive(Clone, Copy)]
struct Cube {
    mask: u64,
    pattern: u64,
}

impl Cube {
    #[inline]
    fn contains(self, row: u64) -> bool {
        row & self.mask == self.pattern
    }
}

struct TruthTable {
    variables: usize,
    /// The variable of each bit of a row number.
    columns: Vec<Var>,
    cubes: Vec<Cube>,
    scanner: Box<dyn Scanner>,
    block_rows: u64,
    next_row: u64,
    refutation: Refutation,
    stats: Stats,
}

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    if context.counts || problem.logic() != Logic::Cnf {
        return Ok(Box::new(General::new(problem.to_formula()?, context.counts)?));
    }
    let cnf = problem.cnf()?;
    let columns = used_variables(cnf.literals().iter().map(|lit| lit.var()))?;
    let cubes = cubes(cnf, &columns);
    let block_bits = BLOCK_BITS.saturating_sub((cubes.len() / 1024 + 1).ilog2()).max(9);
    Ok(Box::new(TruthTable {
        variables: cnf.variables(),
        scanner: scan::scanner(Config::new(options).width)?,
        block_rows: 1 << block_bits.min(columns.len() as u32),
        next_row: 0,
        refutation: Refutation::new(context.proof),
        stats: Stats::default(),
        columns,
        cubes,
    }))
}

fn used_variables(occurrences: impl Iterator<Item = Var>) -> Result<Vec<Var>, Declined> {
    let mut used = Vec::new();
    for var in occurrences {
        if let Err(position) = used.binary_search(&var) {
            if used.len() == MAX_VARIABLES {
                return Err(Declined::new(format!("over {MAX_VARIABLES} variables")));
            }
            used.insert(position, var);
        }
    }
    Ok(used)
}

fn cubes(cnf: &Cnf, columns: &[Var]) -> Vec<Cube> {
    let cube = |clause: &[satderby_core::Lit]| {
        clause.iter().fold(Cube { mask: 0, pattern: 0 }, |cube, lit| {
            let bit = 1 << columns.partition_point(|&var| var < lit.var());
            let falsifying = if lit.is_positive() { 0 } else { bit };
            Cube { mask: cube.mask | bit, pattern: cube.pattern | falsifying }
        })
    };
    cnf.normalized().clauses().map(cube).collect()
}

fn model(variables: usize, columns: &[Var], row: u64) -> Model {
    let mut model = Model::new(variables);
    for (bit, var) in columns.iter().enumerate() {
        model.set(var.lit(row >> bit & 1 == 1));
    }
    model
}

impl Engine for TruthTable {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            let rows = 1 << self.columns.len();
            if self.next_row < rows {
                let block = self.next_row..self.next_row + self.block_rows;
                self.stats.ticks += self.cubes.len() as u64 + self.block_rows / 256 + 1;
                if let Some(row) = self.scanner.first_model(&self.cubes, block.clone()) {
                    return Outcome::Sat(model(self.variables, &self.columns, row));
                }
                self.next_row = block.end;
            } else {
                // A block may need a lemma for each row, so the proof waits until it is sure to be wanted.
                self.stats.ticks += (self.cubes.len() / 4 + self.columns.len()) as u64 + 1;
                self.refutation.extend(&self.cubes, &self.columns);
            }
            if self.next_row == rows && !self.refutation.is_unfinished(self.columns.len()) {
                return Outcome::Unsat;
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("rows", self.next_row)]
    }

    fn progress(&self) -> Option<f64> {
        Some(self.next_row as f64 / (1u64 << self.columns.len()) as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_row_of_the_last_block_is_found() {
        let units: Vec<[i32; 1]> = (1..=20).map(|number| [number]).collect();
        let mut engine = ENGINE.start(&Cnf::from_dimacs(units).into(), Context::new(0)).unwrap();
        assert_eq!(engine.run(u64::MAX), Outcome::Sat(Model::from_fn(20, |_| true)));
    }

    #[test]
    fn no_more_lemmas_are_logged_than_there_are_ticks() {
        use std::sync::Arc;
        use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

        struct Tally(Arc<AtomicU64>);
        impl satderby_core::ProofSink for Tally {
            fn add(&mut self, _: &[satderby_core::Lit]) {
                self.0.fetch_add(1, Relaxed);
            }
            fn delete(&mut self, _: &[satderby_core::Lit]) {}
        }
        let (lemmas, mut context) = (Arc::new(AtomicU64::new(0)), Context::new(0));
        context.proof = satderby_core::Proof::new(Tally(Arc::clone(&lemmas)));
        let cnf = Cnf::from_dimacs([vec![1], vec![-1], Vec::from_iter(2..=20)]);
        let mut engine = ENGINE.start(&cnf.into(), context).unwrap();
        assert_eq!(engine.run(10_000), Outcome::Paused);
        assert!((1..10_000).contains(&lemmas.load(Relaxed)));
    }

    #[test]
    fn too_many_variables_are_declined() {
        let clause: Vec<i32> = (1..=MAX_VARIABLES as i32 + 1).collect();
        assert!(ENGINE.start(&Cnf::from_dimacs([clause]).into(), Context::new(0)).is_err());
    }
}
