//! Bucket elimination on diagrams (Pan and Vardi, 2005).
//!
//! Each diagram lies in the bucket of its top variable. A bucket is conjoined, its variable is
//! quantified away, and the rest falls into a lower one. No diagram has more variables than the width
//! of the order, however large the formula.

use std::collections::VecDeque;
use std::sync::Arc;

use satderby_core::{Clock, Cnf, Context, Model, Outcome, Sequel, Surrender};
use satderby_diagram::{Diagram, FALSE, Operator, Ref, STEP_COST, TRUE};

use crate::derivation::Derivation;
use crate::order::min_degree;

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) width: usize,
    pub(crate) nodes: usize,
}

struct Elimination<'a> {
    diagram: Diagram,
    /// By level. The last has the constants.
    buckets: Vec<VecDeque<Ref>>,
    derivation: Derivation,
    budget: usize,
    clock: &'a Clock,
}

pub(crate) async fn decide(
    cnf: Arc<Cnf>,
    limits: Limits,
    context: Context,
    clock: Clock,
) -> Sequel {
    clock.tick(2 * cnf.literals().len()).await;
    let cnf = cnf.normalized();
    let Some(order) = min_degree(&cnf, limits.width, &clock).await else {
        return Outcome::GaveUp(Surrender::Incomplete("a bucket is wider than `width`")).into();
    };
    let levels = order.len();
    let mut elimination = Elimination {
        diagram: Diagram::new(order, cnf.variables()),
        buckets: vec![VecDeque::new(); levels + 1],
        derivation: Derivation::default(),
        budget: limits.nodes,
        clock: &clock,
    };
    for clause in cnf.clauses() {
        let root = elimination.diagram.clause(clause);
        elimination.put(root);
        clock.tick(STEP_COST * clause.len()).await;
    }
    let mut conjunctions = Vec::new();
    for level in 0..levels {
        if elimination.is_refuted() {
            break;
        }
        match elimination.eliminate(level).await {
            Some(conjunction) => conjunctions.push(conjunction),
            None => return Outcome::GaveUp(Surrender::Memory).into(),
        }
    }
    if !elimination.is_refuted() {
        Outcome::Sat(extend(&elimination.diagram, &conjunctions)).into()
    } else if context.proof.is_on() {
        elimination.derivation.refute(elimination.diagram, context.proof, clock.clone()).await
    } else {
        Outcome::Unsat.into()
    }
}

impl Elimination<'_> {
    fn put(&mut self, root: Ref) {
        if root != TRUE {
            self.buckets[self.diagram.level(root) as usize].push_back(root);
        }
    }

    fn is_refuted(&self) -> bool {
        !self.buckets[self.diagram.level(FALSE) as usize].is_empty()
    }

    /// Empties a bucket, and returns what it says of its variable. `None` if out of nodes.
    async fn eliminate(&mut self, level: usize) -> Option<Ref> {
        while let Some(first) = self.buckets[level].pop_front() {
            let Some(second) = self.buckets[level].pop_front() else {
                let cases = self.diagram.parts(first).2;
                let rest = self.diagram.apply(Operator::OR, cases, self.budget, self.clock).await?;
                self.derivation.push([first, TRUE], rest);
                self.put(rest);
                return Some(first);
            };
            let operands = [first, second];
            let both = self.diagram.apply(Operator::AND, operands, self.budget, self.clock).await?;
            self.derivation.push(operands, both);
            self.put(both);
        }
        Some(TRUE)
    }
}

/// Gives each variable, from the lowest up, a value that satisfies its bucket.
fn extend(diagram: &Diagram, conjunctions: &[Ref]) -> Model {
    let mut model = Model::new(diagram.variables());
    for &conjunction in conjunctions.iter().rev().filter(|&&root| root != TRUE) {
        let (_, var, [mut at, _]) = diagram.parts(conjunction);
        while at > TRUE {
            let (_, lower, children) = diagram.parts(at);
            at = children[usize::from(model.is_true(lower.lit(true)))];
        }
        model.set(var.lit(at == FALSE));
    }
    model
}
