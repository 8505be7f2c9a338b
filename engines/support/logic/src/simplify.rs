//! Removing constants and double negations, and pushing negations down to the atoms.

use satderby_core::{Formula, Node, NodeId};

fn constant(out: &Formula, id: NodeId) -> Option<bool> {
    if let Node::Constant(value) = out.node(id) { Some(*value) } else { None }
}

fn negate(out: &mut Formula, id: NodeId) -> NodeId {
    match *out.node(id) {
        Node::Constant(value) => out.add(Node::Constant(!value)),
        Node::Not(inner) => inner,
        _ => out.add(Node::Not(id)),
    }
}

/// `id` if `is_positive`, else its negation.
fn signed(out: &mut Formula, id: NodeId, is_positive: bool) -> NodeId {
    if is_positive { id } else { negate(out, id) }
}

/// An equivalent formula that is a constant or has none, and has no double negation.
pub fn simplify(formula: &Formula) -> Formula {
    let mut out = Formula::with_atoms_of(formula);
    let mut images: Vec<NodeId> = Vec::with_capacity(formula.nodes().len());
    for node in formula.nodes() {
        let mut operands: Vec<NodeId> =
            node.operands().iter().map(|operand| images[operand.index()]).collect();
        let values: Vec<Option<bool>> =
            operands.iter().map(|&operand| constant(&out, operand)).collect();
        let is_iff = matches!(node, Node::Iff(_));
        images.push(match (node, &values[..]) {
            (Node::Constant(_) | Node::Atom(_), _) => out.add(node.clone()),
            (Node::Not(_), _) | (Node::Implies(_), [None, Some(false)]) => {
                negate(&mut out, operands[0])
            }
            (Node::And(_) | Node::Or(_), _) => {
                let is_and = matches!(node, Node::And(_));
                operands.retain(|&operand| constant(&out, operand).is_none());
                if values.contains(&Some(!is_and)) {
                    out.add(Node::Constant(!is_and))
                } else {
                    out.add_junction(is_and, operands)
                }
            }
            (Node::Implies(_), [Some(false), _] | [_, Some(true)]) => out.add(Node::Constant(true)),
            (Node::Implies(_), [Some(true), _]) => operands[1],
            (Node::Implies(_), _) => out.add(Node::Implies([operands[0], operands[1]])),
            (_, [Some(value), _]) => signed(&mut out, operands[1], *value == is_iff),
            (_, [_, Some(value)]) => signed(&mut out, operands[0], *value == is_iff),
            (Node::Iff(_), _) => out.add(Node::Iff([operands[0], operands[1]])),
            (Node::Xor(_), _) => out.add(Node::Xor([operands[0], operands[1]])),
        });
    }
    let root =
        formula.root().map_or_else(|| out.add(Node::Constant(true)), |root| images[root.index()]);
    out.set_root(root);
    out
}

/// An equivalent formula of conjunctions, disjunctions and literals, or a constant. Shared as it
/// is, it has at most six nodes for each of the original.
pub fn nnf(formula: &Formula) -> Formula {
    let formula = simplify(formula);
    let mut out = Formula::with_atoms_of(&formula);
    // By node: the form of its negation, and its own.
    let mut images: Vec<[NodeId; 2]> = Vec::with_capacity(formula.nodes().len());
    for node in formula.nodes() {
        let of = |id: &NodeId, is_positive: bool| images[id.index()][usize::from(is_positive)];
        images.push([false, true].map(|sign| match node {
            Node::Constant(value) => out.add(Node::Constant(*value == sign)),
            Node::Atom(var) => out.add_literal(var.lit(sign)),
            Node::Not(a) => of(a, !sign),
            Node::And(operands) => {
                out.add_junction(sign, operands.iter().map(|operand| of(operand, sign)).collect())
            }
            Node::Or(operands) => {
                out.add_junction(!sign, operands.iter().map(|operand| of(operand, sign)).collect())
            }
            Node::Implies([a, b]) => out.add_junction(!sign, vec![of(a, !sign), of(b, sign)]),
            Node::Iff([a, b]) | Node::Xor([a, b]) => {
                let are_equal = sign == matches!(node, Node::Iff(_));
                let cases = [true, false].map(|value| {
                    out.add_junction(true, vec![of(a, value), of(b, value == are_equal)])
                });
                out.add_junction(false, cases.into())
            }
        }));
    }
    out.set_root(images[formula.root().expect("a simplified formula has a root").index()][1]);
    out
}
