//! A claim of validity, consequence or equivalence, as a problem.

use std::sync::Arc;

use satderby_core::{Node, NodeId, Problem, fol};

use super::{Parsed, parse};
use crate::Diagnostic;

/// A name for messages, and a text.
type Named<'a> = (&'a str, &'a str);

/// That some premises entail a goal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// Unsatisfiable just if the claim holds.
    pub denial: Problem,
    /// If that is a propositional formula: the nodes of the premises and of the goal.
    pub sequent: Option<(Vec<NodeId>, NodeId)>,
}

impl Claim {
    /// The claim that `denial` has no model.
    pub fn denied_by(denial: Problem) -> Self {
        Self { denial, sequent: None }
    }

    /// That `premises` entail `goal`, or entail that it is `equivalent` to another formula.
    pub fn parse(
        goal: Named<'_>,
        equivalent: Option<Named<'_>>,
        premises: &[Named<'_>],
    ) -> Result<Self, Diagnostic> {
        let mut texts = vec![goal];
        texts.extend(equivalent);
        let first_premise = texts.len();
        texts.extend(premises);
        Ok(match parse(&texts)? {
            Parsed::Propositional(mut formula, mut roots) => {
                let premises = roots.split_off(first_premise);
                let goal =
                    if let [a, b] = roots[..] { formula.add(Node::Iff([a, b])) } else { roots[0] };
                let negation = formula.add(Node::Not(goal));
                let root = formula.add_junction(true, [&premises[..], &[negation]].concat());
                formula.set_root(root);
                Self { denial: formula.into(), sequent: Some((premises, goal)) }
            }
            Parsed::FirstOrder(signature, mut formulas) => {
                let mut theory = fol::Theory::default();
                theory.signature = signature;
                theory.axioms = formulas.split_off(first_premise);
                theory.conjecture = match <[_; 2]>::try_from(formulas) {
                    Ok(pair) => Some(fol::Formula::Iff(pair.into())),
                    Err(mut goal) => goal.pop(),
                };
                Self::denied_by(Problem::FirstOrder(Arc::new(theory)))
            }
        })
    }
}
