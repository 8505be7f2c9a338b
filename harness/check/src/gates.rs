//! The clauses that define connectives, and with them those of a formula.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use satderby_core::{Cnf, Formula, Lit, Node, Problem, Var};

/// `own` is the conjunction of `operands`.
pub(crate) fn define_and(cnf: &mut Cnf, own: Lit, operands: impl Iterator<Item = Lit> + Clone) {
    for operand in operands.clone() {
        cnf.push([!own, operand]);
    }
    cnf.push(operands.map(|operand| !operand).chain([own]));
}

/// `own` is `then` if `condition` holds, and else `otherwise`.
pub(crate) fn define_choice(cnf: &mut Cnf, own: Lit, [condition, then, otherwise]: [Lit; 3]) {
    for value in [own, !own] {
        let like = |branch: Lit| if value == own { branch } else { !branch };
        cnf.push([!value, !condition, like(then)]);
        cnf.push([!value, condition, like(otherwise)]);
    }
}

/// The clauses that a proof must refute to refute `problem`, if that is propositional.
///
/// The atoms of a formula keep their numbers. Each other subformula of its root that is no negation
/// gets the next variable, in the order of the nodes.
pub fn premises(problem: &Problem) -> Option<Cow<'_, Cnf>> {
    match problem {
        Problem::Cnf(cnf) => Some(Cow::Borrowed(cnf)),
        Problem::Formula(formula) => Some(Cow::Owned(defining_clauses(formula))),
        _ => None,
    }
}

/// Whether each clause of `part` is one of `whole`, but for the order and repeats of its literals.
#[doc(hidden)]
pub fn is_among(part: &Cnf, whole: &Cnf) -> bool {
    let whole = whole.normalized();
    let known: FxHashSet<&[Lit]> = whole.clauses().collect();
    part.normalized().clauses().all(|clause| known.contains(clause))
}

fn defining_clauses(formula: &Formula) -> Cnf {
    let (nodes, mut cnf) = (formula.nodes(), Cnf::new(formula.variables()));
    let Some(root) = formula.root() else { return cnf };
    let is_used = formula.used();
    let mut lits = vec![Lit::default(); nodes.len()];
    for (index, node) in nodes.iter().enumerate().filter(|(index, _)| is_used[*index]) {
        let parts: Vec<Lit> = node.operands().iter().map(|operand| lits[operand.index()]).collect();
        let mut own = Var::new(cnf.variables()).lit(true);
        match node {
            Node::Atom(var) => own = var.lit(true),
            Node::Not(_) => own = !parts[0],
            Node::Constant(value) => cnf.push([own.var().lit(*value)]),
            Node::And(_) => define_and(&mut cnf, own, parts.into_iter()),
            Node::Or(_) => define_and(&mut cnf, !own, parts.into_iter().map(|part| !part)),
            Node::Implies(_) => define_and(&mut cnf, !own, [parts[0], !parts[1]].into_iter()),
            Node::Iff(_) => define_choice(&mut cnf, own, [parts[0], parts[1], !parts[1]]),
            Node::Xor(_) => define_choice(&mut cnf, own, [parts[0], !parts[1], parts[1]]),
        }
        lits[index] = own;
    }
    cnf.push([lits[root.index()]]);
    cnf
}
