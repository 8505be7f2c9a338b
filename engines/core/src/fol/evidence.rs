//! What backs an answer: finite structures and derivations.

use std::collections::{BTreeMap, BTreeSet};

use super::{Clause, Signature, Symbol, Term};

/// A finite interpretation over the elements `0..size`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Structure {
    /// The number of elements, at least 1.
    pub size: u32,
    /// By symbol and arguments: the value, with 1 for a true atom. What is not listed is 0.
    pub values: BTreeMap<(Symbol, Vec<u32>), u32>,
}

/// A clause, and why it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The clause.
    pub clause: Clause,
    /// The name of the rule; [`Step::INPUT`] for a clause of the problem.
    pub rule: &'static str,
    /// Earlier steps, each with a substitution. The clause follows from those instances by the
    /// laws of the connectives and of equality.
    pub premises: Vec<(usize, Vec<Term>)>,
}

impl Step {
    /// The rule of a clause of the problem.
    pub const INPUT: &'static str = "input";

    /// The rule of a clause `¬n ∨ C` with no premises. Its first literal denies a new atom without
    /// arguments, which from then on stands for `C` with its variables universal.
    pub const DEFINITION: &'static str = "definition";

    /// The rule that may also read its premises that are definitions backwards: `n` holds if the
    /// instance of `C` does. Their substitutions must give each variable a variable of its own,
    /// which the conclusion lacks.
    pub const SPLITTING: &'static str = "splitting";

    /// A clause of the problem.
    pub fn input(clause: Clause) -> Self {
        Self { clause, rule: Self::INPUT, premises: Vec::new() }
    }
}

/// Steps that end in the empty clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    /// The problem's symbols, and those of its clause form.
    pub signature: Signature,
    /// The steps.
    pub steps: Vec<Step>,
}

impl Derivation {
    /// The last of `steps`, and those that it rests on.
    pub fn ending_at(signature: Signature, steps: &[Step]) -> Self {
        let mut needed = BTreeSet::from([steps.len() - 1]);
        for (position, step) in steps.iter().enumerate().rev() {
            if needed.contains(&position) {
                needed.extend(step.premises.iter().map(|(premise, _)| premise));
            }
        }
        let kept: Vec<usize> = needed.into_iter().collect();
        let mut steps: Vec<Step> = kept.iter().map(|&position| steps[position].clone()).collect();
        for (premise, _) in steps.iter_mut().flat_map(|step| &mut step.premises) {
            *premise = kept.partition_point(|other| other < premise);
        }
        Self { signature, steps }
    }
}
