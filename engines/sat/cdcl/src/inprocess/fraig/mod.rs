//! Functional reduction of a circuit: simulation proposes equivalences, and the embedded solver proves
//! them from the inputs upward or gives a pattern that refines the proposals (Kuehlmann, 2004;
//! Mishchenko, Chatterjee, Brayton and Eén, 2006).
//!
//! As all gates below have been merged, most proofs need only a few gates near the two in question.
//! That decides miters whose halves were optimised differently, which clause learning rarely does.

mod classes;
mod simulation;
mod window;

use satderby_core::{Lit, Var};

use super::Pass;
use super::circuit::{Circuit, Gates};
use super::merger::Merger;
use crate::config::Config;
use crate::costs;
use crate::state::Cdcl;
use classes::Classes;
use simulation::Simulation;
use window::Verdict;

pub(super) struct Fraig {
    circuit: Circuit,
    simulation: Simulation,
    classes: Classes,
    merger: Merger,
    /// The gate at hand.
    position: usize,
    /// The ticks that a merge earns.
    reward: u64,
}

impl Fraig {
    /// `None` unless most clauses are gates.
    pub(super) fn new(solver: &mut Cdcl) -> Option<Self> {
        let circuit = circuit_of(solver)?;
        let simulation = Simulation::new(&circuit, solver);
        let mut classes = Classes::new(&simulation, solver.variables());
        for &input in simulation.inputs() {
            classes.add(input);
        }
        let merger = Merger::new(solver);
        let is_miter = looks_like_miter(&circuit, &simulation, solver);
        let reward = reward(is_miter, solver.variables(), &solver.config);
        Some(Self { circuit, simulation, classes, merger, position: 0, reward })
    }

    /// What `var` may be equal to, likeliest first. `None` stands for the constant true.
    fn partners(&mut self, var: Var, solver: &mut Cdcl) -> Vec<Option<Lit>> {
        let is_constant = self.simulation.signature(var) == Simulation::CONSTANT;
        let others =
            self.classes.latest_like(var, solver.config.fraig_partners, &self.simulation, solver);
        let others = others.into_iter().map(|other| Some(self.simulation.literal(other)));
        is_constant.then_some(None).into_iter().chain(others).collect()
    }

    /// Tries the partners of `var` in small windows, and then the first in the whole cone. Returns
    /// false if that has changed who they are.
    fn reduce(&mut self, var: Var, solver: &mut Cdcl) -> bool {
        let lit = self.simulation.literal(var);
        let partners = self.partners(var, solver);
        let small = solver.config.fraig_small_window;
        let near = partners.iter().filter(|_| partners.len() > 1).map(|&partner| (partner, small));
        let whole = partners.first().map(|&partner| (partner, usize::MAX));
        for (partner, max_gates) in near.chain(whole) {
            let verdict = self.compare(lit, partner, max_gates, solver);
            solver.stats.ticks += self.merger.embedded.take_ticks();
            match verdict {
                Verdict::Equal => {
                    match partner {
                        Some(partner) => self.merger.merge(partner, lit, solver),
                        None => self.merger.fix(lit, solver),
                    }
                    return true;
                }
                Verdict::Different => {
                    self.simulation.add_counterexample(
                        &self.merger.embedded,
                        &self.circuit,
                        solver,
                    );
                    let signature = |lit: Lit| self.simulation.signature(lit.var());
                    if signature(lit) != partner.map_or(Simulation::CONSTANT, signature) {
                        return false;
                    }
                }
                Verdict::Open => {}
            }
        }
        self.classes.add(var);
        true
    }
}

/// `None` unless most clauses are in it.
fn circuit_of(solver: &mut Cdcl) -> Option<Circuit> {
    let mut gates = Gates::of(solver);
    let formula = solver.formula();
    let clauses = formula.len();
    solver.stats.ticks += costs::GATE_LITERAL * formula.literals().len() as u64;
    solver.stats.ticks += gates.find_tables(formula, &solver.config);
    let circuit = Circuit::new(&gates);
    (100 * circuit.clauses() > solver.config.fraig_gate_percent * clauses).then_some(circuit)
}

fn looks_like_miter(circuit: &Circuit, simulation: &Simulation, solver: &Cdcl) -> bool {
    let outputs = (0..circuit.gates.len()).map(|index| circuit.gates.get(index).output);
    let mut signatures: Vec<u64> = outputs
        .filter(|&output| solver.trail.values.is_free(output))
        .map(|output| simulation.signature(output.var()))
        .collect();
    signatures.sort_unstable();
    let constants = signatures.partition_point(|&signature| signature == Simulation::CONSTANT);
    let classes = signatures[constants..].chunk_by(|a, b| a == b).map(<[u64]>::len);
    let twins: usize = classes.filter(|&size| size > 1).sum();
    100 * twins >= 100 * constants + solver.config.fraig_twin_percent * signatures.len()
}

fn reward(is_miter: bool, variables: usize, config: &Config) -> u64 {
    let share = config.fraig_purse / variables.max(1) as u64;
    config.fraig_reward.max(if is_miter { config.fraig_miter_reward.min(share) } else { 0 })
}

impl Pass for Fraig {
    fn reward(&self, _: &Config) -> u64 {
        self.reward
    }

    fn step(&mut self, solver: &mut Cdcl) -> bool {
        if self.position == self.circuit.gates.len() {
            return false;
        }
        let output = self.circuit.gates.get(self.position).output;
        if !solver.trail.values.is_free(output) || self.reduce(output.var(), solver) {
            self.position += 1;
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::technique::Technique;
    use crate::testing::{Logged, configured, generated};

    #[test]
    fn a_merge_earns_a_large_miter_no_more_than_any_circuit() {
        let config = configured("fraig-reward=3,fraig-miter-reward=30,fraig-purse=600");
        assert_eq!([10, 60, 1000].map(|variables| reward(true, variables, &config)), [30, 10, 3]);
        assert_eq!(reward(false, 10, &config), 3);
    }

    #[test]
    fn a_rewritten_circuit_is_merged_where_congruence_is_not_enough() {
        for seed in 0..10 {
            let mut logged = Logged::new(generated("miter:gates=400,rewritten=0.5", seed), "");
            logged.solver.apply(Technique::Congruence);
            assert!(!logged.solver.refuted);
            logged.solver.apply(Technique::Fraig);
            assert!(logged.solver.refuted);
            logged.assert_refutes();
        }
    }

    #[test]
    fn a_fault_that_few_patterns_show_is_not_merged_away() {
        for seed in 0..10 {
            let cnf = generated("miter:inputs=30,gates=200,faulty=on", seed);
            let mut solver = Logged::new(cnf, "").solver;
            solver.apply(Technique::Fraig);
            solver.assert_finds_model();
        }
    }
}
