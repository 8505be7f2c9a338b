//! Formulas over ∧, ∨, → and ⊥, each stored once. ¬A is A → ⊥.

use std::collections::HashMap;

use satderby_core::{Formula, Node, NodeId, Var};

/// A formula of a [`Props`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prop(u32);

pub(crate) const BOTTOM: Prop = Prop(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Bottom,
    Atom(Var),
    And(Prop, Prop),
    Or(Prop, Prop),
    Implies(Prop, Prop),
}

/// The formulas of a proof.
#[derive(Clone, Debug, Default)]
pub struct Props {
    forms: Vec<Form>,
    ids: HashMap<Form, Prop>,
}

impl Props {
    /// The images of the nodes of `formula`. With `only_implication`, ⊥ occurs only in negations
    /// and there is no other connective.
    pub(crate) fn of(formula: &Formula, only_implication: bool) -> (Self, Vec<Prop>) {
        let mut props = Self::default();
        props.add(Form::Bottom);
        let truth = if only_implication { props.truth() } else { props.not(BOTTOM) };
        let falsity = if only_implication { props.not(truth) } else { BOTTOM };
        let join =
            |props: &mut Self, is_and: bool, a: Prop, b: Prop| match (only_implication, is_and) {
                (false, true) => props.add(Form::And(a, b)),
                (false, false) => props.add(Form::Or(a, b)),
                (true, true) => {
                    let not_b = props.not(b);
                    let excluded = props.implies(a, not_b);
                    props.not(excluded)
                }
                (true, false) => {
                    let not_a = props.not(a);
                    props.implies(not_a, b)
                }
            };
        let mut images: Vec<Prop> = Vec::new();
        for node in formula.nodes() {
            let operands: Vec<Prop> =
                node.operands().iter().map(|operand| images[operand.index()]).collect();
            images.push(match node {
                Node::Constant(true) => truth,
                Node::Constant(false) => falsity,
                Node::Atom(var) => props.add(Form::Atom(*var)),
                Node::Not(_) => props.not(operands[0]),
                Node::And(_) | Node::Or(_) => {
                    let is_and = matches!(node, Node::And(_));
                    let joined = operands.into_iter().reduce(|a, b| join(&mut props, is_and, a, b));
                    joined.unwrap_or(if is_and { truth } else { falsity })
                }
                Node::Implies(_) => props.implies(operands[0], operands[1]),
                Node::Iff(_) | Node::Xor(_) => {
                    let (forth, back) = (
                        props.implies(operands[0], operands[1]),
                        props.implies(operands[1], operands[0]),
                    );
                    let both = join(&mut props, true, forth, back);
                    if matches!(node, Node::Iff(_)) { both } else { props.not(both) }
                }
            });
        }
        (props, images)
    }

    pub(crate) fn add(&mut self, form: Form) -> Prop {
        *self.ids.entry(form).or_insert_with(|| {
            self.forms.push(form);
            Prop(self.forms.len() as u32 - 1)
        })
    }

    pub(crate) fn form(&self, prop: Prop) -> Form {
        self.forms[prop.0 as usize]
    }

    pub(crate) fn implies(&mut self, a: Prop, b: Prop) -> Prop {
        self.add(Form::Implies(a, b))
    }

    pub(crate) fn not(&mut self, a: Prop) -> Prop {
        self.implies(a, BOTTOM)
    }

    /// p → p for the first atom: what stands for ⊤ where there are only → and ¬.
    pub(crate) fn truth(&mut self) -> Prop {
        let atom = self.add(Form::Atom(Var::new(0)));
        self.implies(atom, atom)
    }

    pub(crate) fn symbol(&self, prop: Prop) -> &'static str {
        match self.form(prop) {
            Form::Bottom | Form::Atom(_) => "⊥",
            Form::And(..) => "∧",
            Form::Or(..) => "∨",
            Form::Implies(_, BOTTOM) => "¬",
            Form::Implies(..) => "→",
        }
    }

    /// All formulas as nodes of one [`Formula`] with the names of `original`, for printing.
    pub fn to_formula(&self, original: &Formula) -> (Formula, impl Fn(Prop) -> NodeId + use<>) {
        let mut formula = Formula::with_atoms_of(original);
        let mut ids: Vec<NodeId> = Vec::new();
        for form in &self.forms {
            let of = |prop: &Prop| ids[prop.0 as usize];
            ids.push(formula.add(match form {
                Form::Bottom => Node::Constant(false),
                Form::Atom(var) => Node::Atom(*var),
                Form::And(a, b) => Node::And([of(a), of(b)].into()),
                Form::Or(a, b) => Node::Or([of(a), of(b)].into()),
                Form::Implies(a, BOTTOM) => Node::Not(of(a)),
                Form::Implies(a, b) => Node::Implies([of(a), of(b)]),
            }));
        }
        (formula, move |prop: Prop| ids[prop.0 as usize])
    }
}
