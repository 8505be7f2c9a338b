//! Congruence closure: gates of one kind whose inputs are equal have equal outputs (Biere, Fazekas,
//! Fleury and Froleyks, 2024). It refutes a miter of two copies of a circuit in about linear time.
//!
//! The embedded solver supplies the few lemmas that a proof needs for each merge.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use satderby_core::{Assignment, Groups, Lit, Var};

use super::Pass;
use super::circuit::{Gate, Gates, Kind};
use super::merger::Merger;
use crate::costs;
use crate::hash::mix;
use crate::inprocess::embedded::Answer;
use crate::state::Cdcl;

/// A gate over representatives, in the one form of all that compute the same by its kind's laws.
/// An AND of nothing is true.
#[derive(PartialEq, Eq)]
struct Form {
    kind: Kind,
    inputs: Vec<Lit>,
}

impl Form {
    /// Returns it with the literal that has its value.
    fn of(gate: Gate<'_>, merger: &Merger, values: &Assignment) -> (Self, Lit) {
        let inputs: Vec<Lit> = gate.inputs.iter().map(|&input| merger.find(input)).collect();
        let output = merger.find(gate.output);
        match gate.kind {
            Kind::And => Self::and(inputs, output, values),
            Kind::Table => unreachable!("tables are not looked for"),
            Kind::Xor => Self::xor(&inputs, output, values),
            Kind::IfThenElse => {
                Self::if_then_else([inputs[0], inputs[1], inputs[2]], output, values)
            }
        }
    }

    fn and(mut inputs: Vec<Lit>, output: Lit, values: &Assignment) -> (Self, Lit) {
        inputs.retain(|&input| !values.is_true(input));
        inputs.sort_unstable();
        inputs.dedup();
        let is_false = inputs.iter().any(|&input| values.is_false(input))
            || inputs.windows(2).any(|pair| pair[0] == !pair[1]);
        if is_false {
            inputs.clear();
        }
        (Self { kind: Kind::And, inputs }, if is_false { !output } else { output })
    }

    fn xor(given: &[Lit], mut output: Lit, values: &Assignment) -> (Self, Lit) {
        let mut inputs: Vec<Lit> = Vec::new();
        for &input in given {
            let positive = input.var().lit(true);
            if (input != positive) != values.is_true(positive) {
                output = !output;
            }
            match inputs.binary_search(&positive) {
                _ if !values.is_free(positive) => {}
                Ok(position) => _ = inputs.remove(position),
                Err(position) => inputs.insert(position, positive),
            }
        }
        match inputs.len() {
            0 => Self::and(inputs, !output, values),
            1 => Self::and(inputs, output, values),
            _ => (Self { kind: Kind::Xor, inputs }, output),
        }
    }

    fn if_then_else(inputs: [Lit; 3], output: Lit, values: &Assignment) -> (Self, Lit) {
        let [condition, then, otherwise] = inputs;
        let mirrored = [!condition, otherwise, then];
        for [condition, then, otherwise] in [inputs, mirrored] {
            if values.is_true(condition) || then == otherwise {
                return Self::and(vec![then], output, values);
            } else if values.is_true(then) || then == condition {
                return Self::and(vec![!condition, !otherwise], !output, values);
            } else if values.is_false(then) || then == !condition {
                return Self::and(vec![!condition, otherwise], output, values);
            }
        }
        if then == !otherwise {
            return Self::xor(&[condition, otherwise], output, values);
        }
        let [condition, then, otherwise] = if condition.is_positive() { inputs } else { mirrored };
        let signed = |lit: Lit| then.replaced_by(lit);
        let inputs = vec![condition, signed(then), signed(otherwise)];
        (Self { kind: Kind::IfThenElse, inputs }, signed(output))
    }

    fn hash(&self) -> u64 {
        self.inputs
            .iter()
            .fold(mix(self.kind as u64 + 1), |hash, lit| mix(hash ^ u64::from(lit.code())))
    }
}

pub(super) struct Congruence {
    gates: Gates,
    fanouts: Groups<u32>,
    merger: Merger,
    /// By the hash of a form: a gate that had it.
    table: FxHashMap<u64, u32>,
    /// The gates whose inputs have changed since they were looked up.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// How much of the trail the queue knows of.
    units: usize,
}

impl Congruence {
    pub(super) fn new(solver: &mut Cdcl) -> Self {
        let gates = Gates::of(solver);
        Self {
            fanouts: gates.fanouts(),
            merger: Merger::new(solver),
            table: FxHashMap::with_capacity_and_hasher(gates.len(), Default::default()),
            queue: (0..gates.len() as u32).collect(),
            is_queued: vec![true; gates.len()],
            units: solver.trail.lits.len(),
            gates,
        }
    }

    fn enqueue_fanouts(&mut self, var: Var) {
        for &gate in self.fanouts.get(var.index()) {
            if !std::mem::replace(&mut self.is_queued[gate as usize], true) {
                self.queue.push_back(gate);
            }
        }
    }

    fn form(&self, gate: u32, solver: &Cdcl) -> (Form, Lit) {
        Form::of(self.gates.get(gate as usize), &self.merger, &solver.trail.values)
    }

    /// Prepares the proof of `clauses` from `gates`. It counts no ticks, so a proof changes no run.
    fn justify(&mut self, gates: &[u32], clauses: &[&[Lit]], solver: &Cdcl) {
        if !solver.proof.is_on() {
            return;
        }
        self.merger.clear();
        for &gate in gates {
            self.gates.for_each_clause(gate as usize, |clause| self.merger.load(clause, solver));
        }
        for clause in clauses.iter().filter(|clause| !solver.trail.values.satisfies(clause)) {
            let answer = self.merger.falsify(clause, u64::MAX, solver);
            debug_assert_eq!(answer, Answer::Unsat);
        }
    }

    /// `gates` imply that `a` and `b` are equal.
    fn merge(&mut self, a: Lit, b: Lit, gates: &[u32], solver: &mut Cdcl) {
        let values = &solver.trail.values;
        if a == b || [(a, b), (!a, !b)].iter().any(|&(a, b)| values.is_true(a) && values.is_true(b))
        {
            return;
        }
        let (kept, gone) = self.merger.larger_first(a, b);
        for member in self.merger.members(gone.var()).collect::<Vec<_>>() {
            self.enqueue_fanouts(member);
        }
        self.justify(gates, &[&[a, !b], &[!a, b]], solver);
        self.merger.merge(kept, gone, solver);
    }
}

impl Pass for Congruence {
    fn step(&mut self, solver: &mut Cdcl) -> bool {
        while let Some(unit) = solver.trail.lits.get(self.units) {
            self.units += 1;
            self.enqueue_fanouts(unit.var());
        }
        let Some(gate) = self.queue.pop_front() else { return false };
        self.is_queued[gate as usize] = false;
        solver.stats.ticks += costs::GATE_LOOKUP;
        let (form, output) = self.form(gate, solver);
        match form.inputs[..] {
            [] if solver.trail.values.is_true(output) => {}
            [] => {
                self.justify(&[gate], &[&[output]], solver);
                self.merger.fix(output, solver);
            }
            [input] => self.merge(input, output, &[gate], solver),
            _ => {
                if let Some(twin) = self.table.insert(form.hash(), gate) {
                    let (twin_form, twin_output) = self.form(twin, solver);
                    if twin_form == form {
                        self.merge(twin_output, output, &[twin, gate], solver);
                    }
                }
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::*;
    use crate::technique::Technique;
    use crate::testing::{Logged, generated, loaded};

    fn value(kind: Kind, inputs: &[Lit], is_true: impl Fn(Lit) -> bool) -> bool {
        match kind {
            Kind::And => inputs.iter().all(|&input| is_true(input)),
            Kind::Xor => inputs.iter().filter(|&&input| is_true(input)).count() % 2 == 1,
            _ => is_true(inputs[if is_true(inputs[0]) { 1 } else { 2 }]),
        }
    }

    #[test]
    fn a_form_has_the_value_of_its_gate_whatever_inputs_coincide_or_are_fixed() {
        let (mut rng, merger, mut values) =
            (Rng::new(1), Merger::new(&loaded(&[&[1, 5]], "")), Assignment::new(5));
        values.set(Var::new(0).lit(true));
        let output = Var::new(4).lit(true);
        for _ in 0..5000 {
            let kind = rng.pick(&[Kind::And, Kind::Xor, Kind::IfThenElse]);
            let inputs = [(); 3].map(|()| Lit::from_code(rng.below(8) as u32));
            let (form, holder) = Form::of(Gate { kind, output, inputs: &inputs }, &merger, &values);
            for row in (1..16).step_by(2) {
                let is_true = |lit: Lit| (row >> lit.var().index() & 1 == 1) == lit.is_positive();
                let is_same =
                    value(kind, &inputs, is_true) == value(form.kind, &form.inputs, is_true);
                assert_eq!(is_same, holder == output, "{kind:?} of {inputs:?}");
            }
        }
    }

    #[test]
    fn gates_of_two_kinds_over_the_same_variables_have_different_hashes() {
        let mut hashes = std::collections::BTreeSet::new();
        for kind in [Kind::And, Kind::Xor] {
            for (a, b) in (0..8).flat_map(|a| (8..16).map(move |b| (a, b))) {
                assert!(
                    hashes.insert(Form { kind, inputs: [a, b].map(Lit::from_code).into() }.hash())
                );
            }
        }
    }

    #[test]
    fn two_copies_of_a_circuit_are_merged_without_search() {
        for seed in 0..10 {
            let mut logged = Logged::new(generated("miter:gates=300,rewritten=0", seed), "");
            logged.solver.apply(Technique::Congruence);
            assert!(logged.solver.refuted);
            logged.assert_refutes();
        }
    }
}
