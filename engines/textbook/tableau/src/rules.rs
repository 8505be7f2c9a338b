//! The tableau rule of each signed subformula, in Smullyan's uniform notation.
//!
//! Every compound formula is stored as a conjunction of signed formulas. Signed true it is an α,
//! which adds all its components; signed false it is a β, which branches on their opposites. A
//! signed formula is a [`Lit`] whose variable numbers the subformula, atoms first.

use satderby_core::{Cnf, Formula, Lit, Node, NodeId, Var};

pub(crate) enum Kind {
    Atom,
    /// An α: all components hold.
    All,
    /// A β: some component holds.
    Any,
}

pub(crate) struct Rules {
    atoms: usize,
    /// The operands of each conjunction, one list per compound formula.
    conjunctions: Cnf,
    root: Lit,
}

/// What the signed formulas in the tableau's events mean: for each variable's index, a node of the
/// returned formula and the value that the variable's positive literal gives it.
pub fn signed_formulas(original: &Formula) -> (Formula, Vec<(NodeId, bool)>) {
    let (rules, signed) = Rules::of_formula(original);
    let mut formula = original.clone();
    let mut written: Vec<Option<(NodeId, bool)>> = vec![None; rules.formulas()];
    for (id, lit) in original.ids().zip(signed) {
        written[lit.var().index()].get_or_insert((id, lit.is_positive()));
    }
    let mut meanings: Vec<(NodeId, bool)> = Vec::new();
    for (var, written) in Var::range(rules.formulas()).zip(written) {
        // The two cases of an equivalence are in no formula that the user wrote.
        meanings.push(written.unwrap_or_else(|| {
            if var.index() < rules.atoms {
                return (formula.add(Node::Atom(var)), true);
            }
            let operand = |lit: &Lit| match meanings[lit.var().index()] {
                (id, sign) if sign == lit.is_positive() => id,
                (id, _) => formula.add(Node::Not(id)),
            };
            let operands = rules.operands(var.lit(true)).iter().map(operand).collect();
            (formula.add_junction(true, operands), true)
        }));
    }
    (formula, meanings)
}

impl Rules {
    fn new(atoms: usize) -> Self {
        let mut rules = Self { atoms, conjunctions: Cnf::new(0), root: Lit::default() };
        rules.root = rules.all([]);
        rules
    }

    pub(crate) fn of_cnf(cnf: &Cnf) -> Self {
        let mut rules = Self::new(cnf.variables());
        let clauses: Vec<Lit> =
            cnf.normalized().clauses().map(|clause| rules.any(clause.iter().copied())).collect();
        rules.root = rules.all(clauses);
        rules
    }

    /// Also returns, by node, the signed formula that says that it is true.
    pub(crate) fn of_formula(formula: &Formula) -> (Self, Vec<Lit>) {
        let mut rules = Self::new(formula.variables());
        let truth = rules.root;
        let mut signed: Vec<Lit> = Vec::with_capacity(formula.nodes().len());
        for node in formula.nodes() {
            let of = |id: &NodeId| signed[id.index()];
            signed.push(match node {
                Node::Constant(true) => truth,
                Node::Constant(false) => !truth,
                Node::Atom(var) => var.lit(true),
                Node::Not(a) => !of(a),
                Node::And(operands) => rules.all(operands.iter().map(of)),
                Node::Or(operands) => rules.any(operands.iter().map(of)),
                Node::Implies([a, b]) => rules.any([!of(a), of(b)]),
                Node::Iff([a, b]) => rules.equivalence(of(a), of(b)),
                Node::Xor([a, b]) => rules.equivalence(of(a), !of(b)),
            });
        }
        rules.root = formula.root().map_or(truth, |root| signed[root.index()]);
        (rules, signed)
    }

    fn all(&mut self, operands: impl IntoIterator<Item = Lit>) -> Lit {
        self.conjunctions.push(operands);
        Var::new(self.formulas() - 1).lit(true)
    }

    fn any(&mut self, operands: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(operands.into_iter().map(|operand| !operand))
    }

    fn equivalence(&mut self, a: Lit, b: Lit) -> Lit {
        let cases = [self.all([a, b]), self.all([!a, !b])];
        self.any(cases)
    }

    pub(crate) fn atoms(&self) -> usize {
        self.atoms
    }

    pub(crate) fn formulas(&self) -> usize {
        self.atoms + self.conjunctions.len()
    }

    pub(crate) fn root(&self) -> Lit {
        self.root
    }

    pub(crate) fn kind(&self, formula: Lit) -> Kind {
        match (formula.var().index() < self.atoms, formula.is_positive()) {
            (true, _) => Kind::Atom,
            (false, true) => Kind::All,
            (false, false) => Kind::Any,
        }
    }

    pub(crate) fn operands(&self, formula: Lit) -> &[Lit] {
        self.conjunctions.clause(formula.var().index() - self.atoms)
    }

    /// The signed formulas that the rule of `formula` adds or branches on.
    pub(crate) fn components(&self, formula: Lit) -> impl DoubleEndedIterator<Item = Lit> {
        let operands = self.operands(formula).iter();
        operands.map(move |&operand| formula.replaced_by(operand))
    }
}
