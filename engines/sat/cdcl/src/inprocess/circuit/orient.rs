//! Choosing among the gates so that they form a circuit: one for each variable at most, and no cycle.
//!
//! An XOR does not say which variable is its output. So gates are first peeled from the top, where an
//! output occurs in no other gate, which is exact for a true circuit. What that leaves is built from
//! the bottom, with a guess at one more input whenever no gate is ready.

use std::cmp::Reverse;

use satderby_core::{Groups, Lit, Var};

use super::{Gate, Gates};

const NO_GATE: u32 = u32::MAX;

pub(in crate::inprocess) struct Circuit {
    /// By depth, so that each comes after those of its inputs.
    pub(in crate::inprocess) gates: Gates,
    /// By variable: its gate.
    definitions: Vec<u32>,
}

impl Circuit {
    pub(in crate::inprocess) fn new(found: &Gates) -> Self {
        let variables = found.lits.variables();
        let mut is_peeled = vec![false; found.len()];
        let top = peel(found, &mut is_peeled);
        let mut order = build_up(found, &is_peeled);
        order.extend(top.iter().rev());

        let mut depths = vec![0u32; variables];
        for gate in order.iter().map(|&index| found.get(index)) {
            let deepest = gate.inputs.iter().map(|input| depths[input.var().index()]).max();
            depths[gate.output.var().index()] = 1 + deepest.unwrap_or(0);
        }
        order.sort_by_cached_key(|&index| depths[found.get(index).output.var().index()]);
        let mut circuit =
            Self { gates: Gates::new(variables), definitions: vec![NO_GATE; variables] };
        for (position, &index) in order.iter().enumerate() {
            let Gate { kind, output, inputs } = found.get(index);
            circuit.gates.push(kind, output, inputs.iter().copied(), position);
            for clause in found.table(index) {
                circuit.gates.push_clause(clause);
            }
            circuit.definitions[output.var().index()] = position as u32;
        }
        circuit
    }

    /// The position of its gate. `None` for an input of the circuit.
    #[inline]
    pub(in crate::inprocess) fn gate_of(&self, var: Var) -> Option<usize> {
        let index = self.definitions[var.index()];
        (index != NO_GATE).then_some(index as usize)
    }

    pub(in crate::inprocess) fn inputs(&self) -> impl Iterator<Item = Var> {
        Var::range(self.definitions.len()).filter(|var| self.definitions[var.index()] == NO_GATE)
    }

    /// How many clauses the gates have.
    pub(in crate::inprocess) fn clauses(&self) -> usize {
        let mut count = 0;
        for index in 0..self.gates.len() {
            self.gates.for_each_clause(index, |_| count += 1);
        }
        count
    }
}

/// The gates that can be taken from the top, in that order. Marks their whole groups.
fn peel(gates: &Gates, is_peeled: &mut [bool]) -> Vec<usize> {
    let variables = gates.lits.variables();
    let outputs = (0..gates.len()).map(|index| (gates.get(index).output.var().index(), index));
    let definitions = Groups::new(variables, outputs);
    // By variable: the groups left that have it.
    let mut degrees = vec![0u32; variables];
    for index in (0..gates.len()).filter(|&index| gates.groups[index] as usize == index) {
        for lit in gates.lits.clause(index) {
            degrees[lit.var().index()] += 1;
        }
    }
    let mut pending: Vec<Var> =
        Var::range(variables).filter(|var| degrees[var.index()] == 1).collect();
    let mut order = Vec::new();
    while let Some(var) = pending.pop() {
        let Some(&index) = definitions.get(var.index()).iter().find(|&&index| !is_peeled[index])
        else {
            continue;
        };
        let group = gates.groups[index];
        for member in
            (group as usize..gates.len()).take_while(|&member| gates.groups[member] == group)
        {
            is_peeled[member] = true;
        }
        order.push(index);
        for var in gates.lits.clause(index).iter().map(|&lit| Lit::var(lit)) {
            degrees[var.index()] -= 1;
            if degrees[var.index()] == 1 {
                pending.push(var);
            }
        }
    }
    order
}

/// Gates that are not peeled, each after those of its inputs.
fn build_up(gates: &Gates, is_peeled: &[bool]) -> Vec<usize> {
    /// The surest kind of gate that a variable is the output of.
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    enum Claim {
        None,
        Ambiguous,
        Directed,
    }
    let claim_of =
        |index: usize| if gates.is_ambiguous(index) { Claim::Ambiguous } else { Claim::Directed };
    let variables = gates.lits.variables();
    let mut claims = vec![Claim::None; variables];
    for index in (0..gates.len()).filter(|&index| !is_peeled[index]) {
        let claim = &mut claims[gates.get(index).output.var().index()];
        *claim = claim_of(index).max(*claim);
    }
    // The likeliest input is a variable that nothing defines and much depends on.
    let fanouts = gates.fanouts();
    let mut guesses: Vec<Var> = Var::range(variables).collect();
    guesses
        .sort_by_cached_key(|var| (claims[var.index()], Reverse(fanouts.get(var.index()).len())));

    let mut missing: Vec<usize> =
        (0..gates.len()).map(|index| gates.get(index).inputs.len()).collect();
    let mut is_known = vec![false; variables];
    let (mut order, mut pending) = (Vec::new(), Vec::new());
    for guess in guesses {
        if !std::mem::replace(&mut is_known[guess.index()], true) {
            pending.push(guess);
        }
        while let Some(var) = pending.pop() {
            for index in fanouts.get(var.index()).iter().map(|&index| index as usize) {
                missing[index] -= 1;
                let output = gates.get(index).output.var();
                if missing[index] == 0
                    && !is_peeled[index]
                    && claim_of(index) == claims[output.index()]
                    && !std::mem::replace(&mut is_known[output.index()], true)
                {
                    order.push(index);
                    pending.push(output);
                }
            }
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inprocess::circuit::gates_of;
    use crate::testing::generated;

    #[test]
    fn every_gate_comes_after_its_inputs_and_few_inputs_are_guessed() {
        for seed in 0..20 {
            let cnf = generated("miter:inputs=12,gates=200", seed).normalized();
            let circuit = Circuit::new(&gates_of(&cnf));
            for position in 0..circuit.gates.len() {
                let is_earlier = |input: &Lit| {
                    let index = circuit.definitions[input.var().index()];
                    index == NO_GATE || (index as usize) < position
                };
                assert!(circuit.gates.get(position).inputs.iter().all(is_earlier));
            }
            assert!(circuit.inputs().count() <= 12, "{}", circuit.inputs().count());
        }
    }

    #[test]
    fn a_cycle_is_cut() {
        let clauses: [&[i32]; 6] =
            [&[-1, 2], &[-1, 3], &[1, -2, -3], &[-2, -1], &[-2, 4], &[2, 1, -4]];
        let gates = gates_of(&satderby_core::Cnf::from_dimacs(clauses));
        assert_eq!((gates.len(), Circuit::new(&gates).gates.len()), (2, 1));
    }
}
