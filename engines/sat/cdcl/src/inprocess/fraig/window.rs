//! Comparing two gates in a growing window: the gates nearest below them, with free variables where
//! the window ends. What holds there holds in the circuit, but a model counts only in the whole cone.

use satderby_core::Lit;

use super::Fraig;
use crate::inprocess::embedded::Answer;
use crate::state::Cdcl;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Equal,
    /// The embedded solver's model shows it.
    Different,
    Open,
}

impl Fraig {
    /// Compares `lit` with `partner`, or else with true, in windows of up to `max_gates`.
    pub(super) fn compare(
        &mut self,
        lit: Lit,
        partner: Option<Lit>,
        max_gates: usize,
        solver: &mut Cdcl,
    ) -> Verdict {
        let mut goals =
            partner.map_or(vec![vec![lit]], |other| vec![vec![lit, !other], vec![!lit, other]]);
        self.merger.clear();
        for &root in &goals[0] {
            self.merger.embedded.declare(root);
        }
        // The embedded solver's variables serve as the queue of a breadth-first search.
        let (mut expanded, mut size) = (0, solver.config.fraig_window);
        loop {
            while let Some(&var) =
                self.merger.embedded.variables().get(expanded).filter(|_| expanded < size)
            {
                expanded += 1;
                if let Some(gate) = self.circuit.gate_of(var) {
                    self.circuit
                        .gates
                        .for_each_clause(gate, |clause| self.merger.load(clause, solver));
                }
            }
            let is_whole = expanded == self.merger.embedded.variables().len();
            // Under one pattern all gates agree, so the search has only the goal to mend.
            let pattern = solver.rng.bits() as u32;
            self.merger.embedded.set_phases(|var| self.simulation.value(var, pattern));
            let effort =
                solver.config.fraig_ticks + solver.config.fraig_gate_ticks * expanded as u64;
            loop {
                let Some(goal) = goals.last() else { return Verdict::Equal };
                match self.merger.falsify(goal, effort, solver) {
                    Answer::Unsat => _ = goals.pop(),
                    Answer::Sat if is_whole => return Verdict::Different,
                    Answer::Sat if size < max_gates => break,
                    Answer::Sat | Answer::Unknown => return Verdict::Open,
                }
            }
            size *= solver.config.fraig_growth;
        }
    }
}
