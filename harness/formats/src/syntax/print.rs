//! Printing formulas and terms so that they read back the same.

use satderby_core::fol::{self, EQUALITY, Literal, Signature, Term};
use satderby_core::{Formula, Node, NodeId};

use super::lexer::Kind;
use super::propositional::precedence;

/// Which spellings to print.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    /// ¬ ∧ ∨ ⊕ → ↔.
    #[default]
    Unicode,
    /// `~ & | xor -> <->`.
    Ascii,
}

impl Notation {
    fn spell(self, kind: Kind) -> &'static str {
        let (unicode, ascii) = match kind {
            Kind::Constant(true) => ("⊤", "true"),
            Kind::Constant(false) => ("⊥", "false"),
            Kind::Not => ("¬", "~"),
            Kind::And => (" ∧ ", " & "),
            Kind::Or => (" ∨ ", " | "),
            Kind::Xor => (" ⊕ ", " xor "),
            Kind::Implies => (" → ", " -> "),
            Kind::Iff => (" ↔ ", " <-> "),
            Kind::Forall => ("∀", "forall "),
            Kind::Exists => ("∃", "exists "),
            Kind::Unequal => (" ≠ ", " != "),
            _ => ("·", "*"),
        };
        if self == Self::Unicode { unicode } else { ascii }
    }
}

/// Brackets go wherever a reader might hesitate: only ∧ and ∨ stand bare under → and ↔.
fn needs_brackets(inner: Kind, outer: Kind) -> bool {
    let is_binary = (1..precedence(Kind::Not)).contains(&precedence(inner));
    is_binary
        && !(matches!(inner, Kind::And | Kind::Or) && matches!(outer, Kind::Implies | Kind::Iff))
}

/// The text of a subformula; `None` if that is over `limit` bytes, as one with much sharing can be.
pub fn format_formula(
    formula: &Formula,
    root: NodeId,
    notation: Notation,
    limit: usize,
) -> Option<String> {
    enum Piece {
        Text(&'static str),
        Node(NodeId, Option<Kind>),
    }
    let (mut text, mut pieces) = (String::new(), vec![Piece::Node(root, None)]);
    while let Some(piece) = pieces.pop() {
        let (node, outer) = match piece {
            _ if text.len() > limit => return None,
            Piece::Node(id, outer) => (formula.node(id), outer),
            Piece::Text(piece) => {
                text += piece;
                continue;
            }
        };
        let kind = match node {
            Node::Atom(var) => {
                text += &formula.name(*var);
                continue;
            }
            Node::Constant(value) => Kind::Constant(*value),
            Node::And(operands) | Node::Or(operands) if operands.is_empty() => {
                Kind::Constant(matches!(node, Node::And(_)))
            }
            Node::Not(_) => Kind::Not,
            Node::And(_) => Kind::And,
            Node::Or(_) => Kind::Or,
            Node::Xor(_) => Kind::Xor,
            Node::Implies(_) => Kind::Implies,
            Node::Iff(_) => Kind::Iff,
        };
        if outer.is_some_and(|outer| needs_brackets(kind, outer)) {
            text.push('(');
            pieces.push(Piece::Text(")"));
        }
        if matches!(kind, Kind::Constant(_) | Kind::Not) {
            text += notation.spell(kind);
        }
        for (position, &operand) in node.operands().iter().enumerate().rev() {
            pieces.push(Piece::Node(operand, Some(kind)));
            pieces.extend((position > 0).then(|| Piece::Text(notation.spell(kind))));
        }
    }
    Some(text)
}

/// Prints first-order terms, clauses and formulas.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    signature: &'a Signature,
    notation: Notation,
}

impl<'a> Printer<'a> {
    /// Takes names from `signature`.
    pub fn new(signature: &'a Signature, notation: Notation) -> Self {
        Self { signature, notation }
    }

    /// The sign of a term that is written infix or prefix.
    fn operator(&self, term: &Term) -> Option<&str> {
        let Term::App(symbol, arguments) = term else { return None };
        match (self.signature.name(*symbol), arguments.len()) {
            ("*", 2) => Some(self.notation.spell(Kind::Operator('*'))),
            ("+", 2) => Some(" + "),
            ("-", 2) => Some(" - "),
            ("/", 2) => Some("/"),
            ("-", 1) => Some("-"),
            _ => None,
        }
    }

    /// A term or an atom.
    pub fn term(&self, term: &Term) -> String {
        let operand = |term: &Term| {
            if self.operator(term).is_some() {
                format!("({})", self.term(term))
            } else {
                self.term(term)
            }
        };
        match (term, self.operator(term), term.arguments()) {
            (Term::Var(variable), ..) => self.signature.variable_name(*variable),
            (Term::App(EQUALITY, _), _, [a, b]) => format!("{} = {}", self.term(a), self.term(b)),
            (_, Some(sign), [a, b]) => format!("{}{sign}{}", operand(a), operand(b)),
            (_, Some(sign), [a]) => format!("{sign}{}", operand(a)),
            (Term::App(symbol, _), _, []) => self.signature.name(*symbol).to_owned(),
            (Term::App(symbol, _), _, arguments) => {
                format!(
                    "{}({})",
                    self.signature.name(*symbol),
                    arguments.iter().map(|a| self.term(a)).collect::<Vec<_>>().join(", ")
                )
            }
        }
    }

    /// An atom or its negation.
    pub fn literal(&self, literal: &Literal) -> String {
        match literal.sides() {
            _ if literal.is_positive => self.term(&literal.atom),
            Some([a, b]) => {
                format!("{}{}{}", self.term(a), self.notation.spell(Kind::Unequal), self.term(b))
            }
            None => format!("{}{}", self.notation.spell(Kind::Not), self.term(&literal.atom)),
        }
    }

    /// A disjunction of literals.
    pub fn clause(&self, clause: &[Literal]) -> String {
        let literals: Vec<String> = clause.iter().map(|literal| self.literal(literal)).collect();
        if clause.is_empty() {
            self.notation.spell(Kind::Constant(false)).to_owned()
        } else {
            literals.join(self.notation.spell(Kind::Or))
        }
    }

    /// A substitution, given by variable, without the variables that it leaves alone.
    pub fn substitution(&self, terms: &[Term]) -> String {
        let changed = (0..).zip(terms).filter(|&(variable, term)| *term != Term::Var(variable));
        let pairs: Vec<String> = changed
            .map(|(variable, term)| {
                format!("{} := {}", self.signature.variable_name(variable), self.term(term))
            })
            .collect();
        format!("{{{}}}", pairs.join(", "))
    }

    /// A formula.
    pub fn formula(&self, formula: &fol::Formula) -> String {
        self.part(formula, None)
    }

    fn part(&self, formula: &fol::Formula, outer: Option<Kind>) -> String {
        use fol::Formula as F;
        let spell = |kind| self.notation.spell(kind);
        let kind = match formula {
            F::Constant(value) => return spell(Kind::Constant(*value)).to_owned(),
            F::Atom(atom @ Term::App(EQUALITY, _)) if outer == Some(Kind::Forall) => {
                return format!("({})", self.term(atom));
            }
            F::Atom(atom) => return self.term(atom),
            F::Not(inner) => match &**inner {
                F::Atom(atom)
                    if outer.is_none_or(|outer| !matches!(outer, Kind::Forall | Kind::Not)) =>
                {
                    return self.literal(&Literal::new(false, atom.clone()));
                }
                inner => {
                    return format!("{}{}", spell(Kind::Not), self.part(inner, Some(Kind::Forall)));
                }
            },
            F::Quantified(is_universal, variable, body) => {
                let sign = spell(if *is_universal { Kind::Forall } else { Kind::Exists });
                return format!(
                    "{sign}{} {}",
                    self.signature.variable_name(*variable),
                    self.part(body, Some(Kind::Forall))
                );
            }
            F::Junction(is_and, operands) if operands.is_empty() => {
                return spell(Kind::Constant(*is_and)).to_owned();
            }
            F::Junction(is_and, _) => {
                if *is_and {
                    Kind::And
                } else {
                    Kind::Or
                }
            }
            F::Implies(_) => Kind::Implies,
            F::Iff(_) => Kind::Iff,
        };
        let text = formula
            .operands()
            .iter()
            .map(|operand| self.part(operand, Some(kind)))
            .collect::<Vec<_>>()
            .join(spell(kind));
        if outer.is_some_and(|outer| needs_brackets(kind, outer)) {
            format!("({text})")
        } else {
            text
        }
    }
}
