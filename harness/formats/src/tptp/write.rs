//! Writing a problem as one file with no comments. Stored results hash this text, so it must stay
//! as it is.

use satderby_core::fol::{EQUALITY, Formula, Signature, Symbol, Term, Theory};

/// `name`, in quotes if it needs them.
pub(super) fn word(name: &str) -> String {
    let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_plain { name.to_owned() } else { quoted(name) }
}

pub(super) fn quoted(name: &str) -> String {
    format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'"))
}

pub(super) fn applied(signature: &Signature, symbol: Symbol, arguments: &[String]) -> String {
    let name = signature.name(symbol);
    match arguments {
        _ if symbol == EQUALITY => arguments.join(" = "),
        [] if signature.is_distinct_object(symbol) => name.to_owned(),
        [] => word(name),
        _ => format!("{}({})", word(name), arguments.join(",")),
    }
}

pub(super) fn term(signature: &Signature, term_to_write: &Term) -> String {
    let arguments: Vec<String> =
        term_to_write.arguments().iter().map(|argument| term(signature, argument)).collect();
    match *term_to_write {
        Term::Var(variable) => format!("X{variable}"),
        Term::App(symbol, _) => applied(signature, symbol, &arguments),
    }
}

pub(super) fn formula(signature: &Signature, to_write: &Formula) -> String {
    let operands: Vec<String> =
        to_write.operands().iter().map(|operand| formula(signature, operand)).collect();
    match to_write {
        Formula::Constant(value) => format!("${value}"),
        Formula::Atom(atom) => term(signature, atom),
        Formula::Not(_) => format!("~ {}", operands[0]),
        Formula::Junction(is_and, _) => {
            format!("({})", operands.join(if *is_and { " & " } else { " | " }))
        }
        Formula::Implies(_) => format!("({})", operands.join(" => ")),
        Formula::Iff(_) => format!("({})", operands.join(" <=> ")),
        Formula::Quantified(is_universal, variable, _) => {
            format!("{} [X{variable}] : {}", if *is_universal { '!' } else { '?' }, operands[0])
        }
    }
}

/// The disjunction, if `formula` is a clause.
fn as_clause(formula: &Formula) -> Option<&Formula> {
    let is_literal = |formula: &Formula| {
        matches!(formula, Formula::Atom(_))
            || matches!(formula, Formula::Not(inner) if matches!(**inner, Formula::Atom(_)))
    };
    match formula {
        Formula::Quantified(true, _, body) => as_clause(body),
        Formula::Junction(false, operands) => operands.iter().all(is_literal).then_some(formula),
        _ => is_literal(formula).then_some(formula),
    }
}

/// `theory` in TPTP's syntax.
pub fn write(theory: &Theory) -> String {
    let roles = [
        ("axiom", &theory.axioms[..]),
        ("negated_conjecture", &theory.denials),
        (if theory.is_question { "question" } else { "conjecture" }, theory.conjecture.as_slice()),
    ];
    let line = |(number, (role, item)): (usize, (&str, &Formula))| {
        let (language, body) = as_clause(item)
            .filter(|_| !matches!(role, "conjecture" | "question"))
            .map_or(("fof", item), |clause| ("cnf", clause));
        format!("{language}(f{number}, {role}, {}).\n", formula(&theory.signature, body))
    };
    (1..)
        .zip(roles.into_iter().flat_map(|(role, items)| items.iter().map(move |item| (role, item))))
        .map(line)
        .collect()
}
