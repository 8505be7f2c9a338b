//! Clauses of linear size, with a new variable for each connective.

use std::collections::HashSet;

use satderby_core::{Cnf, Formula, Lit, Node, NodeId, Var};

/// Which halves of a definition to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Both (Tseitin, 1968): each model of the formula extends to exactly one of the clauses.
    Full,
    /// Only those that the subformula's polarity needs (Plaisted and Greenbaum, 1986).
    Polarity,
}

const POSITIVE: u8 = 1;
const NEGATIVE: u8 = 2;
const BOTH: u8 = POSITIVE | NEGATIVE;

/// By node: the polarities in which the root uses it.
fn polarities(formula: &Formula, encoding: Encoding) -> Vec<u8> {
    let mut polarities = vec![0; formula.nodes().len()];
    if let Some(root) = formula.root() {
        polarities[root.index()] = if encoding == Encoding::Full { BOTH } else { POSITIVE }
    }
    for (index, node) in formula.nodes().iter().enumerate().rev() {
        let own = polarities[index];
        for (position, operand) in node.operands().iter().enumerate().filter(|_| own != 0) {
            polarities[operand.index()] |= match (node, position) {
                (Node::Not(_) | Node::Implies(_), 0) => (own << 1 | own >> 1) & BOTH,
                (Node::Iff(_) | Node::Xor(_), _) => BOTH,
                _ => own,
            };
        }
    }
    polarities
}

/// Clauses that are satisfiable just if `formula` is, and whose models are models of it. Its atoms
/// keep their numbers; a negation needs no variable.
pub fn tseitin(formula: &Formula, encoding: Encoding) -> Cnf {
    let mut cnf = Cnf::new(formula.variables());
    let mut variables = formula.variables();
    let mut lits: Vec<Lit> = Vec::with_capacity(formula.nodes().len());
    for (node, polarity) in formula.nodes().iter().zip(polarities(formula, encoding)) {
        let of = |id: &NodeId| lits[id.index()];
        let own = match node {
            _ if polarity == 0 => Lit::default(),
            Node::Atom(var) => var.lit(true),
            Node::Not(operand) => !of(operand),
            _ => {
                let own = Var::new(variables).lit(true);
                variables += 1;
                for (side, is_true) in [(POSITIVE, true), (NEGATIVE, false)] {
                    if polarity & side != 0 {
                        define(node, own, is_true, of, &mut cnf);
                    }
                }
                own
            }
        };
        lits.push(own);
    }
    if let Some(root) = formula.root() {
        cnf.push([lits[root.index()]]);
    }
    cnf
}

/// Adds the clauses that say: if `own` has the value `is_true`, so has `node`.
fn define(node: &Node, own: Lit, is_true: bool, of: impl Fn(&NodeId) -> Lit, cnf: &mut Cnf) {
    let signed = |lit: Lit, keep: bool| if keep { lit } else { !lit };
    let guard = signed(own, !is_true);
    let operands = (0..).zip(node.operands()).map(|(position, id)| {
        let is_premise = position == 0 && matches!(node, Node::Implies(_));
        signed(of(id), is_true != is_premise)
    });
    match node {
        Node::Iff([a, b]) | Node::Xor([a, b]) => {
            let b = signed(of(b), is_true == matches!(node, Node::Iff(_)));
            cnf.push([guard, !of(a), b]);
            cnf.push([guard, of(a), !b]);
        }
        _ if matches!(node, Node::And(_) | Node::Constant(true)) == is_true => {
            operands.for_each(|lit| cnf.push([guard, lit]))
        }
        _ => cnf.push(std::iter::once(guard).chain(operands)),
    }
}

/// Splits the clauses of over three literals, with new variables to chain the pieces.
pub fn three_cnf(cnf: &Cnf) -> Cnf {
    let mut short = Cnf::new(cnf.variables());
    for mut clause in cnf.clauses() {
        let mut carried = None;
        while clause.len() + usize::from(carried.is_some()) > 3 {
            let (piece, rest) = clause.split_at(if carried.is_some() { 1 } else { 2 });
            let link = Var::new(short.variables()).lit(true);
            short.push(carried.into_iter().chain(piece.iter().copied()).chain([link]));
            carried = Some(!link);
            clause = rest;
        }
        short.push(carried.into_iter().chain(clause.iter().copied()));
    }
    short
}

/// Names for `count` variables: the formula's own, and then `t1`, `t2` and so on, less any taken.
pub fn variable_names(formula: &Formula, count: usize) -> Vec<String> {
    let own: Vec<String> = Var::range(formula.variables()).map(|var| formula.name(var)).collect();
    let taken: HashSet<String> = own.iter().cloned().collect();
    own.into_iter()
        .chain((1..).map(|number| format!("t{number}")).filter(|name| !taken.contains(name)))
        .take(count)
        .collect()
}
