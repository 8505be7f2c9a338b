//! A random sequence of calls to the library's solver.

use std::fmt::Write;

use satderby_cdcl::{Limits, PhaseSaving};
use satderby_core::{Lit, Rng, Var};
use satderby_instances::cases::draw_clauses;

use super::call::Call;
use crate::Specimen;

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

fn draw_limits(rng: &mut Rng) -> Limits {
    let (limits, few) =
        (Limits::default().with_ticks(rng.pick(&TICK_LIMITS)), rng.below(20) as u64);
    match rng.below(15) {
        0 => limits.with_conflicts(few),
        1 => limits.with_decisions(few),
        2 => limits.with_propagations(10 * few),
        _ => limits,
    }
}

fn draw_literals(count: usize, variables: usize, rng: &mut Rng) -> Vec<i32> {
    (0..count).map(|_| Var::new(rng.below(variables)).lit(rng.coin()).to_dimacs()).collect()
}

/// Something else than a search under `assumptions`. Most are of use only after one.
fn draw_aside(assumptions: &[i32], variables: usize, rng: &mut Rng) -> Vec<Call> {
    let some = draw_literals(rng.pick(&[1, 3, 6, 20]), variables, rng);
    let positive = Vec::from_iter(some.iter().map(|number| number.abs()));
    let next = Call::NextModels(rng.pick(&[1, 5, 70]), draw_limits(rng));
    vec![match rng.below(12) {
        0 => Call::AddClause(draw_literals(1 + rng.below(3), variables, rng)),
        1 => Call::Propagate(assumptions.to_vec(), PhaseSaving::Off),
        2 => Call::Propagate(some, PhaseSaving::On),
        3 => Call::SetPhases(some),
        4 => Call::UnsetPhases(some),
        5 => Call::Freeze(some),
        6 => Call::Melt(some),
        7 => Call::Flip(some),
        8 => Call::Fixed,
        9 => next,
        10 => {
            let projection = rng.chance(0.7).then_some(positive);
            return vec![Call::Enumerate(assumptions.to_vec(), projection), next];
        }
        _ => {
            let hidden = if rng.coin() { positive } else { Vec::new() };
            let turn = [Call::Block(hidden), Call::Solve(assumptions.to_vec(), draw_limits(rng))];
            return turn.iter().cycle().take(rng.pick(&[2, 6, 24])).cloned().collect();
        }
    }]
}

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
    // Some calls bring variables that no clause has.
    variables += 2;
    let (mut calls, mut assumptions) = (Vec::new(), Vec::new());
    if rng.chance(0.15) {
        let phases = Var::range(variables).map(|var| var.lit(rng.coin()).to_dimacs());
        calls.push(Call::SetPhases(phases.collect()));
    }
    // Most of the other calls restore variables, so some sessions have few.
    let asides = rng.pick(&[0.1, 0.4, 0.7]);
    let batch_len = 1 + clauses.len() / (1 + rng.below(8));
    for batch in clauses.chunks(batch_len).chain([&[][..]]) {
        calls.extend(batch.iter().cloned().map(Call::AddClause));
        for _ in 0..=rng.below(4) {
            // Callers often keep the start of their assumptions.
            assumptions.truncate(rng.below(assumptions.len() + 1));
            assumptions.extend(draw_literals(rng.pick(&[0, 0, 1, 2, 4, 12]), variables, rng));
            while rng.chance(asides) {
                calls.extend(draw_aside(&assumptions, variables, rng));
            }
            calls.push(Call::Solve(assumptions.clone(), draw_limits(rng)));
            if rng.chance(asides) {
                calls.extend(draw_aside(&assumptions, variables, rng));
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
        text += "        .build();\n    let mut models = solver.enumerate();\n";
        for line in self.calls.iter().flat_map(Call::code) {
            _ = writeln!(text, "    {line}");
        }
        text += "    Ok(())\n}\n";
        Specimen { ending: "rs", bytes: text.into_bytes(), size: self.calls.len(), unit: "call" }
    }
}
