//! Proofs for people: the sequent calculus, natural deduction and a Hilbert system.
//!
//! A proof is a list of lines. Each calculus has a checker that knows only its rules, and
//! [`prove`] returns no proof that has not passed it.

mod check;
mod hilbert;
mod natural;
mod prop;
mod sequent;

use satderby_core::{Formula, NodeId, distinct};

pub use prop::{Prop, Props};

/// The most nodes in the formulas, which bounds the depth of all recursion here.
pub const MAX_SIZE: usize = 400;
/// The most lines in a proof, and the most steps in the search for it.
pub const MAX_LINES: usize = 200_000;

/// A proof system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Calculus {
    /// Gentzen's cut-free sequent calculus, in the form G3cp.
    Sequent,
    /// Natural deduction, with reductio ad absurdum only where no proof does without.
    Natural,
    /// Łukasiewicz's three schemes for → and ¬, with modus ponens.
    Hilbert,
}

/// The rule that justifies a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names are the rules'")]
#[non_exhaustive]
pub enum Rule {
    /// In the sequent calculus an axiom; otherwise an assumption or a premise.
    Given,
    /// A left rule of the sequent calculus, or an elimination, on this formula's main connective.
    Left(Prop),
    /// A right rule, or an introduction.
    Right(Prop),
    Reductio,
    Scheme(u8),
    ModusPonens,
}

/// `assumptions ⊢ conclusions`, by `rule` from earlier lines.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Line {
    /// Sorted. In a Hilbert proof, the premises that the line rests on.
    pub assumptions: Vec<Prop>,
    /// Sorted; exactly one, except in the sequent calculus.
    pub conclusions: Vec<Prop>,
    /// The rule.
    pub rule: Rule,
    /// The positions of the lines that it is applied to.
    pub premises: Vec<usize>,
}

/// A checked proof.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// Its system.
    pub calculus: Calculus,
    /// The formulas that the lines refer to.
    pub props: Props,
    /// The last is the goal.
    pub lines: Vec<Line>,
    givens: Vec<Prop>,
    goal: Prop,
}

/// Why there is no proof.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoProof {
    /// The goal does not follow.
    Invalid,
    /// The formulas or the proof are over the limits.
    TooLarge,
    /// The checker rejected this line of the proof that was found.
    Rejected(usize),
}

/// The earlier name of [`NoProof`].
pub use NoProof as Failure;

/// A line, or why there is none. [`NoProof::Invalid`] may only end one attempt of a search.
type Found = Result<usize, NoProof>;

/// Lines being written, each once.
#[derive(Default)]
struct Ledger {
    lines: Vec<Line>,
    positions: std::collections::HashMap<Line, usize>,
    steps: usize,
}

impl Ledger {
    fn add(&mut self, line: Line) -> Found {
        self.spend()?;
        Ok(*self.positions.entry(line).or_insert_with_key(|line| {
            self.lines.push(line.clone());
            self.lines.len() - 1
        }))
    }

    /// Adds a line with one conclusion, as all are outside the sequent calculus.
    fn conclude(&mut self, prop: Prop, rule: Rule, open: Vec<Prop>, premises: Vec<usize>) -> Found {
        self.add(Line { assumptions: open, conclusions: vec![prop], rule, premises })
    }

    /// The conclusion of such a line.
    fn says(&self, line: usize) -> Prop {
        self.lines[line].conclusions[0]
    }

    fn spend(&mut self) -> Result<(), NoProof> {
        self.steps += 1;
        if self.steps > MAX_LINES { Err(NoProof::TooLarge) } else { Ok(()) }
    }

    /// The lines that `last` rests on, renumbered.
    fn finish(mut self, last: usize) -> Vec<Line> {
        self.lines.truncate(last + 1);
        let mut is_used = vec![false; last + 1];
        is_used[last] = true;
        for (position, line) in self.lines.iter().enumerate().rev() {
            if is_used[position] {
                for &premise in line.premises.iter() {
                    is_used[premise] = true;
                }
            }
        }
        let (mut kept, mut new_positions) = (Vec::new(), Vec::new());
        for (mut line, is_used) in self.lines.into_iter().zip(is_used) {
            new_positions.push(kept.len());
            for premise in line.premises.iter_mut() {
                *premise = new_positions[*premise];
            }
            kept.extend(is_used.then_some(line));
        }
        kept
    }
}

/// Proves `goal` from `premises`, which are nodes of `formula`.
///
/// ↔, ⊕ and ⊤ are abbreviations, and so are ∧, ∨ and ⊥ in the Hilbert system.
pub fn prove(
    calculus: Calculus,
    formula: &Formula,
    premises: &[NodeId],
    goal: NodeId,
) -> Result<Proof, NoProof> {
    if formula.nodes().iter().map(|node| node.operands().len()).sum::<usize>() > MAX_SIZE {
        return Err(NoProof::TooLarge);
    }
    let (mut props, images) = Props::of(formula, calculus == Calculus::Hilbert);
    let (givens, goal) =
        (distinct(premises.iter().map(|premise| images[premise.index()])), images[goal.index()]);
    let lines = match calculus {
        Calculus::Sequent => sequent::prove(&props, &givens, goal)?,
        Calculus::Natural => natural::prove(&mut props, &givens, goal)?,
        Calculus::Hilbert => {
            let deduction = natural::prove(&mut props, &givens, goal)?;
            hilbert::translate(&mut props, &deduction)?
        }
    };
    let proof = Proof { calculus, props, lines, givens, goal };
    proof.check().map_err(NoProof::Rejected).map(|()| proof)
}

impl Proof {
    /// Whether it uses reductio ad absurdum, the one rule that is not intuitionistic.
    pub fn is_classical(&self) -> bool {
        self.lines.iter().any(|line| line.rule == Rule::Reductio)
    }

    /// The usual name of the rule of `line`.
    pub fn rule_name(&self, line: &Line) -> String {
        let sides = if self.calculus == Calculus::Sequent { ["L", "R"] } else { ["E", "I"] };
        match line.rule {
            Rule::Given if self.calculus == Calculus::Sequent => "axiom".to_owned(),
            Rule::Given if self.givens.contains(&line.conclusions[0]) => "premise".to_owned(),
            Rule::Given => "assumption".to_owned(),
            Rule::Left(prop) => format!("{}{}", self.props.symbol(prop), sides[0]),
            Rule::Right(prop) => format!("{}{}", self.props.symbol(prop), sides[1]),
            Rule::Reductio => "RAA".to_owned(),
            Rule::Scheme(number) => format!("scheme {number}"),
            Rule::ModusPonens => "MP".to_owned(),
        }
    }
}
