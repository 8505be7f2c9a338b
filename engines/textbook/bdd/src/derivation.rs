//! The steps that led to the false diagram. Only those that it needs are proved, and only then.

use std::collections::BTreeSet;

use satderby_core::{Clock, Outcome, Proof, Sequel};
use satderby_diagram::{Diagram, FALSE, Prover, Ref};

/// Two premises and what they imply. A premise that no earlier step concludes is a clause.
#[derive(Default)]
pub(crate) struct Derivation(Vec<([Ref; 2], Ref)>);

impl Derivation {
    pub(crate) fn push(&mut self, premises: [Ref; 2], conclusion: Ref) {
        if !premises.contains(&conclusion) {
            self.0.push((premises, conclusion));
        }
    }

    pub(crate) async fn refute(self, diagram: Diagram, proof: Proof, clock: Clock) -> Sequel {
        clock.report(1.0);
        let mut unproved = BTreeSet::from([FALSE]);
        let mut needed = Vec::new();
        for (premises, conclusion) in self.0.into_iter().rev() {
            if unproved.remove(&conclusion) {
                unproved.extend(premises);
                needed.push((premises, conclusion));
            }
            clock.tick(4).await;
        }
        let mut prover = Prover::new(proof, diagram.variables(), &clock);
        for clause in unproved {
            prover.clause(&diagram, clause).await;
        }
        for (premises, conclusion) in needed.into_iter().rev() {
            prover.follows(&diagram, premises, conclusion).await;
        }
        Outcome::Unsat.into()
    }
}
