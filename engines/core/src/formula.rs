//! Propositional formulas as graphs without cycles.

use rustc_hash::FxHashMap;

use crate::{Cnf, Lit, Model, Var};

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
    Xor([NodeId; 2]),
    /// Implication.
    Implies([NodeId; 2]),
    /// Equivalence.
    Iff([NodeId; 2]),
}

impl Node {
    /// The direct subformulas.
    #[inline]
    pub fn operands(&self) -> &[NodeId] {
        match self {
            Self::Constant(_) | Self::Atom(_) => &[],
            Self::Not(operand) => std::slice::from_ref(operand),
            Self::And(operands) | Self::Or(operands) => operands,
            Self::Xor(operands) | Self::Implies(operands) | Self::Iff(operands) => operands,
        }
    }
}

/// A formula in which equal subformulas are stored once.
///
/// Operands come before the nodes that use them, so a loop over [`Formula::nodes`] does the work of
/// a recursion, at any depth. Nodes that the root does not use may be there too.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    nodes: Vec<Node>,
    /// By node: the first node whose newest operand it is. Most have no second one, so this finds
    /// nearly all repeats without the cache misses of `ids`, which holds the rest. An atom has many
    /// users, so it lists itself and leaves them all to `ids`.
    first_users: Vec<Option<NodeId>>,
    ids: FxHashMap<Node, NodeId>,
    root: Option<NodeId>,
    variables: usize,
    names: Vec<String>,
    /// Short names lie in the table itself, which saves a cache miss for each occurrence.
    atoms: std::collections::HashMap<compact_str::CompactString, NodeId>,
}

impl Formula {
    /// No node yet, but the variables and names of `other`.
    pub fn with_atoms_of(other: &Self) -> Self {
        Self { variables: other.variables, names: other.names.clone(), ..Self::default() }
    }

    /// The conjunction of the clauses of `cnf`. Its variables are named `x1`, `x2` and so on.
    pub fn of_cnf(cnf: &Cnf) -> Self {
        let mut formula = Self { variables: cnf.variables(), ..Self::default() };
        formula.add_normal_form(cnf.clauses(), true);
        formula
    }

    /// The clauses, if the formula is written as a conjunction of disjunctions of literals.
    pub fn to_cnf(&self) -> Option<Cnf> {
        let literal = |id: &NodeId| match self.node(*id) {
            Node::Atom(var) => Some(var.lit(true)),
            Node::Not(inner) => {
                if let Node::Atom(var) = self.node(*inner) {
                    Some(var.lit(false))
                } else {
                    None
                }
            }
            _ => None,
        };
        let root = self.root.as_ref()?;
        let mut cnf = Cnf::new(self.variables);
        for clause in if let Node::And(clauses) = self.node(*root) {
            &clauses[..]
        } else {
            std::slice::from_ref(root)
        } {
            let lits = if let Node::Or(lits) = self.node(*clause) {
                &lits[..]
            } else {
                std::slice::from_ref(clause)
            };
            cnf.push(lits.iter().map(literal).collect::<Option<Vec<Lit>>>()?);
        }
        Some(cnf)
    }

    /// Adds a subformula whose operands were added before, and makes it the root.
    pub fn add(&mut self, node: Node) -> NodeId {
        if let Node::Atom(var) = node {
            self.variables = self.variables.max(var.index() + 1);
        }
        let new = NodeId(self.nodes.len() as u32);
        let newest = node.operands().iter().max().copied();
        let first_user = newest
            .map(|newest| *self.first_users[newest.index()].get_or_insert(new))
            .filter(|&user| Some(user) != newest);
        let id = match first_user {
            Some(id) if id == new || self.nodes[id.index()] == node => id,
            _ => *self.ids.entry(node.clone()).or_insert(new),
        };
        if id == new {
            self.nodes.push(node);
            self.first_users.push(newest.is_none().then_some(new));
        }
        self.root = Some(id);
        id
    }

    /// Adds the atom of this name. A formula's atoms must be all named or all numbered.
    pub fn add_atom(&mut self, name: &str) -> NodeId {
        let id = self.atoms.get(name).copied().unwrap_or_else(|| {
            self.names.push(name.to_owned());
            let id = self.add(Node::Atom(Var::new(self.names.len() - 1)));
            self.atoms.insert(name.into(), id);
            id
        });
        self.root = Some(id);
        id
    }

    /// Adds a literal.
    pub fn add_literal(&mut self, lit: Lit) -> NodeId {
        let atom = self.add(Node::Atom(lit.var()));
        if lit.is_positive() { atom } else { self.add(Node::Not(atom)) }
    }

    /// Adds the conjunction or disjunction of `operands`: a constant if none, the operand if one.
    pub fn add_junction(&mut self, is_and: bool, operands: Vec<NodeId>) -> NodeId {
        match operands[..] {
            [] => self.add(Node::Constant(is_and)),
            [only] => *self.root.insert(only),
            _ if is_and => self.add(Node::And(operands.into())),
            _ => self.add(Node::Or(operands.into())),
        }
    }

    /// Adds a conjunction of clauses, or a disjunction of terms.
    pub fn add_normal_form<'a>(
        &mut self,
        groups: impl Iterator<Item = &'a [Lit]>,
        is_cnf: bool,
    ) -> NodeId {
        let groups = groups.map(|group| {
            let lits = group.iter().map(|&lit| self.add_literal(lit)).collect();
            self.add_junction(!is_cnf, lits)
        });
        let groups = groups.collect();
        self.add_junction(is_cnf, groups)
    }

    /// The whole formula: the node added last. A formula with no nodes is true.
    pub fn root(&self) -> Option<NodeId> {
        self.root
    }

    /// Makes another node the whole formula.
    pub fn set_root(&mut self, root: NodeId) {
        self.root = Some(root);
    }

    /// All subformulas, operands first.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The identifiers of [`Formula::nodes`].
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// The subformula `id`.
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// By node: whether the root uses it.
    pub fn used(&self) -> Vec<bool> {
        let mut used = vec![false; self.nodes.len()];
        if let Some(root) = self.root {
            used[root.index()] = true;
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if used[index] {
                for operand in node.operands().iter() {
                    used[operand.index()] = true;
                }
            }
        }
        used
    }

    /// One more than the highest variable index.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The name of a variable.
    pub fn name(&self, var: Var) -> String {
        self.names.get(var.index()).cloned().unwrap_or_else(|| format!("x{}", var.index() + 1))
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
                Node::Xor([a, b]) => of(a) != of(b),
                Node::Implies([a, b]) => !of(a) || of(b),
                Node::Iff([a, b]) => of(a) == of(b),
            });
        }
        self.root.is_none_or(|root| values[root.index()])
    }
}
