//! A random sequence of calls to the library's solver.

use std::fmt::Write;

use satderby_core::{Lit, Rng, Var};
use satderby_instances::cases::draw_clauses;

use crate::Specimen;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Call {
    AddClause(Vec<i32>),
    /// With its assumptions and its limit on ticks.
    Solve(Vec<i32>, u64),
}

#[derive(Clone, Debug)]
pub(super) struct Session {
    pub(super) options: Vec<(String, String)>,
    pub(super) seed: u64,
    pub(super) threads: usize,
    pub(super) logs_proof: bool,
    pub(super) calls: Vec<Call>,
}

/// Enough for nearly every case. The small limits stop calls inside a simplification.
const TICK_LIMITS: [u64; 8] = [30, 300, 3000, AMPLE, AMPLE, AMPLE, AMPLE, AMPLE];
const AMPLE: u64 = 3_000_000;

/// The clauses of one or two cases, in batches, with a few calls after each batch.
pub(super) fn draw_calls(rng: &mut Rng) -> Vec<Call> {
    let (mut clauses, mut variables) = (Vec::new(), 0);
    for _ in 0..rng.pick(&[1, 1, 2]) {
        // The second case shares some variables with the first, and brings new ones.
        let (cnf, shift) = (draw_clauses(rng), rng.below(variables + 1));
        let shifted =
            |lit: &Lit| Var::new(lit.var().index() + shift).lit(lit.is_positive()).to_dimacs();
        let mut more: Vec<Vec<i32>> =
            cnf.clauses().map(|clause| clause.iter().map(shifted).collect()).collect();
        if rng.coin() {
            rng.shuffle(&mut more);
        }
        // Without some clauses a case stays satisfiable for longer, and its assumptions matter.
        let dropped = rng.pick(&[0.0, 0.05, 0.3]);
        clauses.extend(more.into_iter().filter(|_| !rng.chance(dropped)));
        variables = variables.max(cnf.variables() + shift);
    }
    let literal = |rng: &mut Rng| Var::new(rng.below(variables + 2)).lit(rng.coin()).to_dimacs();
    let (mut calls, mut assumptions) = (Vec::new(), Vec::new());
    let batch_len = 1 + clauses.len() / (1 + rng.below(8));
    for batch in clauses.chunks(batch_len).chain([&[][..]]) {
        calls.extend(batch.iter().cloned().map(Call::AddClause));
        for _ in 0..=rng.below(4) {
            // Callers often keep the start of their assumptions.
            assumptions.truncate(rng.below(assumptions.len() + 1));
            assumptions.extend((0..rng.pick(&[0, 0, 1, 2, 4, 12])).map(|_| literal(rng)));
            calls.push(Call::Solve(assumptions.clone(), rng.pick(&TICK_LIMITS)));
            if rng.chance(0.2) {
                calls.push(Call::AddClause((0..=rng.below(3)).map(|_| literal(rng)).collect()));
            }
        }
    }
    calls
}

impl Session {
    /// As a Rust program.
    pub(super) fn specimen(&self) -> Specimen {
        let mut text =
            "use satderby::*;\n\nfn main() -> Result<(), Box<dyn std::error::Error>> {\n"
                .to_owned();
        _ = writeln!(
            text,
            "    let mut solver = Solver::builder().seed({}).threads({})",
            self.seed, self.threads
        );
        for (name, value) in &self.options {
            _ = writeln!(text, "        .option({name:?}, {value:?})?");
        }
        if self.logs_proof {
            text += "        .proof(std::io::stderr(), DratForm::Text)\n";
        }
        text += "        .build();\n";
        for call in &self.calls {
            _ = match call {
                Call::AddClause(clause) => {
                    writeln!(text, "    solver.add_clause(Vec::<i32>::from({clause:?}))?;")
                }
                Call::Solve(assumptions, ticks) => writeln!(
                    text,
                    "    solver.assume(Vec::<i32>::from({assumptions:?}))?;\n    \
                     solver.set_limits(Limits::default().with_ticks({ticks}));\n    \
                     println!(\"{{:?}} {{:?}} {{:?}}\", solver.solve(), solver.model(), solver.failed());"
                ),
            };
        }
        text += "    Ok(())\n}\n";
        Specimen { ending: "rs", bytes: text.into_bytes(), size: self.calls.len(), unit: "call" }
    }
}
