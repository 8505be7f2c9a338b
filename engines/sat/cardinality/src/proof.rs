//! DRAT for sums of constraints, by way of their diagrams (Bryant, Biere and Heule, 2022).
//!
//! No literal is twice in a network, so each partial sum is again a cardinality constraint, and its
//! diagram has a node for each literal and count. Sums are taken in a balanced tree.

use rustc_hash::FxHashSet;
use satderby_core::{AtMost, Clock, Lit, Proof, Var};
use satderby_diagram::{Diagram, FALSE, NODE_BYTES, Prover, Ref, STEP_COST, TRUE};
use satderby_probing::Prober;

use crate::tight::Tight;

/// A constraint that has been proved. Its bound may be below 0.
#[derive(Clone)]
struct Sum {
    lits: Vec<Lit>,
    bound: isize,
    root: Ref,
}

/// Its methods return `None` when the diagrams outgrow the memory budget.
pub(crate) struct Adder<'a> {
    diagram: Diagram,
    prover: Prover,
    prober: Prober,
    budget: usize,
    clock: &'a Clock,
}

impl<'a> Adder<'a> {
    /// For sums of `constraints`. The variables are ordered as they appear, so that constraints that
    /// were chosen one after the other lie on few levels.
    pub(crate) fn new<'c>(
        constraints: impl Iterator<Item = &'c AtMost>,
        prober: Prober,
        proof: Proof,
        memory: usize,
        clock: &'a Clock,
    ) -> Self {
        let mut seen = FxHashSet::default();
        let vars = constraints.flat_map(|constraint| &constraint.lits).map(|lit| lit.var());
        let order: Vec<Var> = vars.filter(|&var| seen.insert(var)).collect();
        Self {
            diagram: Diagram::new(order, prober.variables()),
            prover: Prover::new(proof, prober.variables(), clock),
            prober,
            budget: memory / NODE_BYTES,
            clock,
        }
    }

    pub(crate) fn into_proof(self) -> Proof {
        self.prover.into_proof()
    }

    /// Ends the proof, by constraints that violate Hall's condition.
    pub(crate) async fn refute(&mut self, constraints: &[AtMost]) -> Option<()> {
        let tree = self.tree(constraints).await?;
        assert_eq!(tree.last()?[0].root, FALSE, "the sum is contradictory");
        Some(())
    }

    /// Proves the clauses of each constraint from the sum of all the others, which is its reverse.
    pub(crate) async fn reverse(&mut self, tight: &Tight) -> Option<()> {
        let tree = self.tree(&tight.constraints).await?;
        // For each node of a level of the tree, if a leaf below it has clauses: the sum of all other leaves.
        let mut outside = vec![Some(Sum { lits: Vec::new(), bound: 0, root: TRUE })];
        for (height, level) in tree.iter().enumerate().rev().skip(1) {
            let mut below = Vec::new();
            for (index, leaves) in tight.clauses.chunks(1 << height).enumerate() {
                let is_needed = leaves.iter().any(|clauses| !clauses.is_empty());
                below.push(
                    match (outside[index / 2].as_ref().filter(|_| is_needed), level.get(index ^ 1))
                    {
                        (Some(parent), Some(sibling)) => Some(self.add(parent, sibling).await?),
                        (parent, _) => parent.cloned(),
                    },
                );
            }
            outside = below;
        }
        for ((others, own), clauses) in outside.iter().zip(&tree[0]).zip(&tight.clauses) {
            for clause in clauses {
                let root = self.diagram.clause(clause);
                let premises = [others.as_ref().expect("it was needed").root, own.root];
                self.prover.follows(&self.diagram, premises, root).await;
                self.prover.add(clause);
            }
        }
        Some(())
    }

    /// The constraints, then the sums of two, of four and so on up to the sum of all.
    async fn tree(&mut self, constraints: &[AtMost]) -> Option<Vec<Vec<Sum>>> {
        let mut leaves = Vec::new();
        for AtMost { lits, bound } in constraints {
            let leaf = self.build(lits.clone(), *bound as isize).await?;
            self.prover.by_cases(&self.diagram, leaf.root, &mut self.prober).await;
            leaves.push(leaf);
        }
        let mut tree = vec![leaves];
        while let Some(level) = tree.last().filter(|level| level.len() > 1) {
            let (pairs, rest) = level.as_chunks();
            let mut sums = Vec::new();
            for [a, b] in pairs {
                sums.push(self.add(a, b).await?);
            }
            sums.extend_from_slice(rest);
            tree.push(sums);
        }
        Some(tree)
    }

    async fn add(&mut self, a: &Sum, b: &Sum) -> Option<Sum> {
        let all: FxHashSet<Lit> = a.lits.iter().chain(&b.lits).copied().collect();
        let lits: Vec<Lit> =
            a.lits.iter().chain(&b.lits).copied().filter(|&lit| !all.contains(&!lit)).collect();
        let cancelled = (all.len() - lits.len()) / 2;
        let sum = self.build(lits, a.bound + b.bound - cancelled as isize).await?;
        self.prover.follows(&self.diagram, [a.root, b.root], sum.root).await;
        Some(sum)
    }

    /// The diagram of a constraint, not yet proved.
    async fn build(&mut self, lits: Vec<Lit>, bound: isize) -> Option<Sum> {
        let Ok(most) = usize::try_from(bound) else {
            return Some(Sum { lits, bound, root: FALSE });
        };
        // By count: that at most so many of the literals so far are true.
        let mut nodes = vec![TRUE; most + 1];
        for (below, lit) in self.diagram.bottom_up(lits.iter().copied()).into_iter().enumerate() {
            let above = lits.len() - below - 1;
            let counts = most.saturating_sub(above)..most.min(below) + 1;
            self.clock.tick(STEP_COST * counts.len()).await;
            for count in counts.rev() {
                let one_less = count.checked_sub(1).map_or(FALSE, |less| nodes[less]);
                nodes[count] = self.diagram.branch(lit, one_less, nodes[count]);
            }
            if self.diagram.size() > self.budget {
                return None;
            }
        }
        Some(Sum { lits, bound, root: nodes[most] })
    }
}
