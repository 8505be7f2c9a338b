//! Bit-parallel simulation of a circuit. Each variable gets a signature of all its values so far, the
//! same for its negation, so that only variables with one signature can be equivalent.

use satderby_core::{Lit, Var};

use crate::costs;
use crate::inprocess::circuit::{Circuit, Kind};
use crate::inprocess::embedded::Embedded;
use crate::state::Cdcl;

/// A batch has 64 patterns for each of these. Four fill a vector register and half a cache line.
const LANES: usize = 4;

type Batch = [u64; LANES];

pub(super) struct Simulation {
    /// By variable, as are the next two.
    values: Vec<Batch>,
    signatures: Vec<u64>,
    /// Its value in the first pattern.
    first_values: Vec<bool>,
    inputs: Vec<Var>,
    is_started: bool,
}

impl Simulation {
    /// The signature of a variable that has always had the same value.
    pub(super) const CONSTANT: u64 = 0;

    pub(super) fn new(circuit: &Circuit, solver: &mut Cdcl) -> Self {
        let variables = solver.variables();
        let mut simulation = Self {
            values: vec![[0; LANES]; variables],
            signatures: vec![Self::CONSTANT; variables],
            first_values: vec![false; variables],
            inputs: circuit
                .inputs()
                .filter(|var| solver.trail.values.is_free(var.lit(true)))
                .collect(),
            is_started: false,
        };
        for _ in 0..solver.config.fraig_batches {
            for var in &simulation.inputs {
                simulation.values[var.index()] = [(); LANES].map(|()| solver.rng.bits());
            }
            simulation.run(circuit, solver);
        }
        simulation
    }

    pub(super) fn inputs(&self) -> &[Var] {
        &self.inputs
    }

    #[inline]
    pub(super) fn signature(&self, var: Var) -> u64 {
        self.signatures[var.index()]
    }

    /// The literal of `var` that is true in the first pattern. Those of one signature may be equal.
    pub(super) fn literal(&self, var: Var) -> Lit {
        var.lit(self.first_values[var.index()])
    }

    /// The value of `var` in one of the latest patterns.
    pub(super) fn value(&self, var: Var, pattern: u32) -> bool {
        self.values[var.index()][0] >> (pattern % 64) & 1 == 1
    }

    /// Simulates the model of `embedded` and patterns close to it, which tend to tell apart other
    /// variables that random patterns cannot.
    pub(super) fn add_counterexample(
        &mut self,
        embedded: &Embedded,
        circuit: &Circuit,
        solver: &mut Cdcl,
    ) {
        let mut given = Vec::new();
        for &var in &self.inputs {
            self.values[var.index()] = if embedded.has(var) {
                given.push(var);
                [if embedded.is_true(var.lit(true)) { u64::MAX } else { 0 }; LANES]
            } else {
                [(); LANES].map(|()| solver.rng.bits())
            };
        }
        solver.rng.shuffle(&mut given);
        // Each pattern but the first has an input flipped, and once all have had their turn, more.
        for pattern in (1..64 * LANES).filter(|_| !given.is_empty()) {
            let turns = pattern / given.len();
            let first = given[pattern % given.len()];
            let more = (0..turns.min(solver.config.fraig_flips)).map(|_| solver.rng.pick(&given));
            for var in more.chain([first]) {
                self.values[var.index()][pattern / 64] ^= 1 << (pattern % 64);
            }
        }
        self.run(circuit, solver);
    }

    #[inline]
    fn batch(&self, lit: Lit) -> Batch {
        let mask = if lit.is_positive() { 0 } else { u64::MAX };
        self.values[lit.var().index()].map(|word| word ^ mask)
    }

    /// The patterns in which one of `clauses` makes `output` true.
    fn forced<'a>(&self, output: Lit, clauses: impl Iterator<Item = &'a [Lit]>) -> Batch {
        let mut forced = [0; LANES];
        for clause in clauses.filter(|clause| clause.contains(&output)) {
            let others = clause.iter().filter(|&&lit| lit != output).map(|&lit| self.batch(lit));
            let satisfied: Batch =
                others.fold([0; LANES], |a, b| std::array::from_fn(|i| a[i] | b[i]));
            forced = std::array::from_fn(|i| forced[i] | !satisfied[i]);
        }
        forced
    }

    /// Computes the gates from the inputs' values. A variable that level 0 fixes is a constant.
    fn run(&mut self, circuit: &Circuit, solver: &mut Cdcl) {
        solver.stats.ticks += costs::SIMULATED_GATE * self.values.len() as u64;
        for lit in &solver.trail.lits {
            self.values[lit.var().index()] = [if lit.is_positive() { u64::MAX } else { 0 }; LANES];
        }
        for index in 0..circuit.gates.len() {
            let gate = circuit.gates.get(index);
            if !solver.trail.values.is_free(gate.output) {
                continue;
            }
            let first = self.batch(gate.inputs[0]);
            let others = gate.inputs[1..].iter().map(|&input| self.batch(input));
            let result = match gate.kind {
                Kind::And => others.fold(first, |a, b| std::array::from_fn(|i| a[i] & b[i])),
                Kind::Xor => others.fold(first, |a, b| std::array::from_fn(|i| a[i] ^ b[i])),
                Kind::Table => self.forced(gate.output, circuit.gates.table(index)),
                Kind::IfThenElse => {
                    let (then, otherwise) =
                        (self.batch(gate.inputs[1]), self.batch(gate.inputs[2]));
                    std::array::from_fn(|i| first[i] & then[i] | !first[i] & otherwise[i])
                }
            };
            let mask = if gate.output.is_positive() { 0 } else { u64::MAX };
            self.values[gate.output.var().index()] = result.map(|word| word ^ mask);
        }
        if !std::mem::replace(&mut self.is_started, true) {
            self.first_values = self.values.iter().map(|batch| batch[0] & 1 == 1).collect();
        }
        for ((signature, batch), &first) in
            self.signatures.iter_mut().zip(&self.values).zip(&self.first_values)
        {
            let mask = if first { u64::MAX } else { 0 };
            *signature = batch.iter().fold(*signature, |hash, word| scramble(hash ^ word ^ mask));
        }
    }
}

/// One-to-one, and 0 for 0, which keeps [`Simulation::CONSTANT`].
#[inline]
fn scramble(word: u64) -> u64 {
    let product = word.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}
