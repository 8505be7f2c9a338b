//! Derivations and finite models in TPTP's own syntax (Sutcliffe, Schulz, Claessen and Van Gelder,
//! 2006).

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use satderby_core::fol::{Derivation, Literal, Signature, Step, Structure, Symbol, Theory};
use satderby_core::{Exhibit, tuples};

use super::szs::write_output;
use super::write::{applied, formula, quoted, term, word};
use crate::printable;

/// A structure or a refutation between SZS output lines. `origin` gives, for a clause of the
/// clause form, its place among [`Theory::stated`], unless the logic itself supplies it.
pub fn write_tstp(
    theory: &Theory,
    exhibit: &Exhibit,
    origin: impl Fn(&[Literal]) -> Option<usize>,
    name: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (form, lines) = match exhibit {
        Exhibit::Structure(found) => ("FiniteModel", model(&theory.signature, found)),
        Exhibit::Refutation(found) => ("CNFRefutation", derivation(theory, found, origin, name)),
        _ => return Ok(()),
    };
    let text: String = lines.iter().map(|line| printable(line) + "\n").collect();
    write_output(form, name, &text, out)
}

fn clause(signature: &Signature, literals: &[Literal]) -> String {
    let literal = |literal: &Literal| match literal.sides() {
        _ if literal.is_positive => term(signature, &literal.atom),
        Some([a, b]) => format!("{} != {}", term(signature, a), term(signature, b)),
        None => format!("~ {}", term(signature, &literal.atom)),
    };
    joined(literals.iter().map(literal), " | ", "$false")
}

fn joined(parts: impl Iterator<Item = String>, sign: &str, if_none: &str) -> String {
    match &parts.collect::<Vec<_>>()[..] {
        [] => if_none.to_owned(),
        [only] => only.clone(),
        parts => format!("({})", parts.join(sign)),
    }
}

/// Only printable ASCII may stand between quotes, so other bytes are written as in a URL.
fn in_ascii(name: &str) -> String {
    let written = |byte: u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    name.bytes().map(written).collect()
}

/// The lines of the stated formula at `place`, of which the last is called `label`.
fn source(theory: &Theory, place: usize, label: &str, file: &str) -> Vec<String> {
    let given = theory.names.get(place).map_or(format!("f{}", place + 1), |name| {
        let is_integer = !name.is_empty()
            && name.bytes().all(|byte| byte.is_ascii_digit())
            && (name == "0" || !name.starts_with('0'));
        if is_integer { name.clone() } else { word(&in_ascii(name)) }
    });
    // The grammar has a file's name in quotes even where a word would need none.
    let source = format!("file({}, {given})", quoted(&in_ascii(file)));
    let line = |role: &str, stated| {
        format!("fof({label}, {role}, {}, {source}).", formula(&theory.signature, stated))
    };
    if let Some(axiom) = theory.axioms.get(place) {
        return vec![line("axiom", axiom)];
    } else if let Some(denial) = theory.denials.get(place - theory.axioms.len()) {
        return vec![line("negated_conjecture", denial)];
    }
    let Some(conjecture) = &theory.conjecture else { return Vec::new() };
    let goal = formula(&theory.signature, conjecture);
    vec![
        format!("fof(goal, conjecture, {goal}, {source})."),
        format!(
            "fof({label}, negated_conjecture, ~ ({goal}), inference(negation, [status(cth)], [goal]))."
        ),
    ]
}

/// The equivalence that a [`Step::DEFINITION`] makes, and the name that it defines.
fn definition(signature: &Signature, name: &Literal, body: &[Literal]) -> (String, String) {
    let variables: BTreeSet<u32> = body.iter().flat_map(|part| part.atom.variables()).collect();
    let variables: Vec<String> = variables.iter().map(|variable| format!("X{variable}")).collect();
    let prefix = if variables.is_empty() {
        String::new()
    } else {
        format!("! [{}] : ", variables.join(","))
    };
    let name = term(signature, &name.atom);
    (format!("{name} <=> {prefix}{}", clause(signature, body)), name)
}

fn derivation(
    theory: &Theory,
    Derivation { signature, steps }: &Derivation,
    origin: impl Fn(&[Literal]) -> Option<usize>,
    file: &str,
) -> Vec<String> {
    let (mut lines, mut sources) = (Vec::new(), BTreeSet::new());
    for (number, step) in (1..).zip(steps) {
        let reason = match (step.rule, &step.clause[..]) {
            (Step::DEFINITION, [name, body @ ..]) => {
                let (equivalence, name) = definition(signature, name, body);
                lines.push(format!("fof(c{number}, plain, {equivalence}, introduced(definition, [new_symbols(definition, [{name}])]))."));
                continue;
            }
            (Step::INPUT, clause) => match origin(clause) {
                Some(place) => {
                    let label = format!("f{}", place + 1);
                    if sources.insert(place) {
                        lines.extend(source(theory, place, &label, file));
                    }
                    format!("inference(clausification, [status(esa)], [{label}])")
                }
                None => "introduced(assumption, [])".to_owned(),
            },
            _ if step.premises.is_empty() => "introduced(tautology, [])".to_owned(),
            (rule, _) => {
                let parents: BTreeSet<usize> = step.premises.iter().map(|(at, _)| at + 1).collect();
                let parents: Vec<String> = parents.iter().map(|at| format!("c{at}")).collect();
                let rule = word(&rule.replace(' ', "_"));
                format!("inference({rule}, [status(thm)], [{}])", parents.join(", "))
            }
        };
        lines
            .push(format!("cnf(c{number}, plain, {}, {reason}).", clause(signature, &step.clause)));
    }
    lines
}

/// Each element is a distinct object: that of the problem which denotes it, or else a new one.
fn element_names(signature: &Signature, structure: &Structure) -> Vec<String> {
    let value = |object: Symbol| *structure.values.get(&(object, Vec::new())).unwrap_or(&0);
    let objects: BTreeMap<u32, Symbol> =
        signature.distinct_objects().iter().map(|&object| (value(object), object)).collect();
    let mut unused =
        (0..).map(|number| format!("\"{number}\"")).filter(|name| signature.named(name).is_empty());
    let name = |element| match objects.get(&element) {
        Some(&object) => Some(signature.name(object).to_owned()),
        None => unused.next(),
    };
    (0..structure.size).filter_map(name).collect()
}

fn model(signature: &Signature, structure: &Structure) -> Vec<String> {
    let names = element_names(signature, structure);
    let named = |tuple: &[u32]| -> Vec<String> {
        tuple.iter().map(|&element| names[element as usize].clone()).collect()
    };
    let domain = joined(names.iter().map(|name| format!("X = {name}")), " | ", "$false");
    let mut lines = vec![format!("fof(domain, fi_domain, ! [X] : {domain}).")];
    for symbol in signature.symbols().filter(|&symbol| !signature.is_distinct_object(symbol)) {
        let arity = signature.arity(symbol);
        if !signature.is_predicate(symbol) {
            let entry = |tuple: Vec<u32>| {
                let term = applied(signature, symbol, &named(&tuple));
                let value = *structure.values.get(&(symbol, tuple)).unwrap_or(&0);
                format!("{term} = {}", names[value as usize])
            };
            let table = joined(tuples(arity, structure.size).map(entry), " & ", "$true");
            lines.push(format!("fof(symbol{symbol}, fi_functors, {table})."));
            continue;
        }
        // Only the true atoms are listed, since they may be few among very many.
        let variables: Vec<String> = (0..arity).map(|place| format!("X{place}")).collect();
        let rows = structure.values.range((symbol, Vec::new())..(symbol + 1, Vec::new()));
        let cases = rows.filter(|(_, value)| **value != 0).map(|((_, tuple), _)| {
            let pairs = variables.iter().zip(named(tuple));
            joined(pairs.map(|(variable, name)| format!("{variable} = {name}")), " & ", "$true")
        });
        let prefix =
            if arity == 0 { String::new() } else { format!("! [{}] : ", variables.join(",")) };
        lines.push(format!(
            "fof(symbol{symbol}, fi_predicates, {prefix}({} <=> {})).",
            applied(signature, symbol, &variables),
            joined(cases, " | ", "$false")
        ));
    }
    lines
}
