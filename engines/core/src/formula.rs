//! Propositional formulas as graphs without cycles.

use std::collections::HashMap;

use crate::{Model, Var};

/// The position of a subformula in its [`Formula`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    /// The position in [`Formula::nodes`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A connective with its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// ⊤ or ⊥.
    Constant(bool),
    /// A variable.
    Atom(Var),
    /// Negation.
    Not(NodeId),
    /// Conjunction of any number of operands.
    And(Box<[NodeId]>),
    /// Disjunction of any number of operands.
    Or(Box<[NodeId]>),
    /// Exclusive or.
    Xor(NodeId, NodeId),
    /// Implication.
    Implies(NodeId, NodeId),
    /// Equivalence.
    Iff(NodeId, NodeId),
}

/// A formula in which equal subformulas are stored once.
///
/// Operands come before the nodes that use them, so a loop over [`Formula::nodes`] does the work of
/// a recursion, at any depth.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    nodes: Vec<Node>,
    ids: HashMap<Node, NodeId>,
    root: Option<NodeId>,
    variables: usize,
}

impl Formula {
    /// Adds a subformula whose operands were added before, and makes it the root.
    pub fn add(&mut self, node: Node) -> NodeId {
        if let Node::Atom(var) = node {
            self.variables = self.variables.max(var.index() + 1);
        }
        let id = *self.ids.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            NodeId(self.nodes.len() as u32 - 1)
        });
        self.root = Some(id);
        id
    }

    /// The whole formula: the node added last. A formula with no nodes is true.
    pub fn root(&self) -> Option<NodeId> {
        self.root
    }

    /// All subformulas, operands first.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// One more than the highest variable index.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The truth value under `model`.
    pub fn evaluate(&self, model: &Model) -> bool {
        let mut values: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let of = |id: &NodeId| values[id.index()];
            values.push(match node {
                Node::Constant(value) => *value,
                Node::Atom(var) => model.is_true(var.lit(true)),
                Node::Not(a) => !of(a),
                Node::And(operands) => operands.iter().all(of),
                Node::Or(operands) => operands.iter().any(of),
                Node::Xor(a, b) => of(a) != of(b),
                Node::Implies(a, b) => !of(a) || of(b),
                Node::Iff(a, b) => of(a) == of(b),
            });
        }
        self.root.is_none_or(|root| values[root.index()])
    }
}
