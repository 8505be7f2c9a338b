//! Congruence closure on the equalities that a script asserts: the classes, and how an equality
//! follows by reflexivity, symmetry, transitivity and congruence.

use std::collections::{BTreeMap, HashMap};

use satderby_core::Var;
use satderby_core::smt::{Op, Query, TermId, Terms};
use satderby_formats::smtlib::{is_distinct, is_position_bit};
use satderby_smt::{Closure, Link, NodeId};

use crate::{Explanation, MAX_VARIABLES, numbered_proof};

const MAX_NAME_LEN: usize = 200;

struct Derivation<'a> {
    terms: &'a Terms,
    closure: Closure,
    nodes: HashMap<TermId, NodeId>,
    terms_of: HashMap<NodeId, TermId>,
    names: HashMap<TermId, String>,
    asserted: Vec<[TermId; 2]>,
    lines: Vec<(String, String, Vec<usize>)>,
    proved: HashMap<[TermId; 2], usize>,
}

/// The equalities and disequalities that the assertions are a conjunction of.
fn literals(query: &Query) -> Option<[Vec<[TermId; 2]>; 2]> {
    let (mut literals, mut open) = (
        [Vec::new(), Vec::new()],
        query.assertions.iter().rev().map(|&id| (id, true)).collect::<Vec<_>>(),
    );
    let mut seen = std::collections::HashSet::new();
    while let Some((id, sign)) = open.pop() {
        match (&query.terms.get(id).op, &query.terms.get(id).args[..]) {
            _ if !seen.insert((id, sign)) => {}
            (Op::Not, &[inner]) => open.push((inner, !sign)),
            (Op::And, parts) if sign => open.extend(parts.iter().rev().map(|&part| (part, true))),
            (Op::Equal, &[a, b]) => literals[usize::from(!sign)].push([a, b]),
            (_, parts) if sign && is_distinct(&query.terms, id) => {
                // The pairs of a longer one are not needed to refuse it for its size.
                let firsts = if parts.len() > MAX_VARIABLES { 1 } else { parts.len() };
                for (position, &b) in parts.iter().enumerate() {
                    literals[1].extend(parts[..position.min(firsts)].iter().map(|&a| [a, b]));
                }
            }
            _ if is_position_bit(&query.terms, id) => {}
            _ => return None,
        }
    }
    Some(literals)
}

pub(crate) fn explain(query: &Query) -> Result<Explanation, String> {
    const SCOPE: &str = "congruence closure explains a conjunction of equalities and disequalities between terms of declared sorts";
    let ([asserted, denied], terms) = (literals(query).ok_or(SCOPE)?, &*query.terms);
    let used = terms.subterms(&[asserted.concat(), denied.concat()].concat());
    if used.len() > MAX_VARIABLES {
        return Err(format!(
            "{} terms are over the limit of {MAX_VARIABLES} for an explanation; take a smaller instance",
            used.len()
        ));
    }
    let (nodes, terms_of, names, lines, proved) = Default::default();
    let mut derivation = Derivation {
        terms,
        closure: Closure::default(),
        nodes,
        terms_of,
        names,
        asserted,
        lines,
        proved,
    };
    let symbols: Vec<NodeId> =
        terms.functions.iter().map(|_| derivation.closure.add_constant()).collect();
    for &id in &used {
        let term = terms.get(id);
        let (Op::Apply(function), satderby_core::smt::Sort::Named(_)) = (&term.op, term.sort)
        else {
            return Err(SCOPE.to_owned());
        };
        let node = derivation
            .closure
            .add_application(symbols[*function], term.args.iter().map(|arg| derivation.nodes[arg]));
        let (name, args) = (
            &terms.functions[*function].name,
            term.args.iter().map(|arg| &*derivation.names[arg]).collect::<Vec<_>>().join(", "),
        );
        derivation.names.insert(
            id,
            if args.is_empty() { name.clone() } else { format!("{name}({args:.MAX_NAME_LEN$})") },
        );
        derivation.nodes.insert(id, node);
        derivation.terms_of.insert(node, id);
    }
    for (index, [a, b]) in derivation.asserted.iter().enumerate() {
        derivation
            .closure
            .merge(derivation.nodes[a], derivation.nodes[b], Var::new(index).lit(true))
            .expect("no truth value is involved");
    }
    let root = |id: &TermId| derivation.closure.root(derivation.nodes[id]);
    let mut classes: BTreeMap<NodeId, Vec<&str>> = BTreeMap::new();
    for id in used.iter() {
        classes.entry(root(id)).or_default().push(&derivation.names[id]);
    }
    let listing = format!(
        "Classes:\n{}\n",
        classes.values().map(|class| format!("  {{{}}}\n", class.join(", "))).collect::<String>()
    );
    let Some(&[a, b]) = denied.iter().find(|[a, b]| root(a) == root(b)) else {
        return Ok(Explanation::of_text(format!(
            "{listing}Satisfiable: no disequality is within one class.\n"
        )));
    };
    derivation.prove(a, b);
    let mut explanation = numbered_proof(derivation.lines);
    explanation.text =
        format!("{listing}{}\nUnsatisfiable: the last line is denied.\n", explanation.text);
    Ok(explanation)
}

impl Derivation<'_> {
    fn line(&mut self, [a, b]: [TermId; 2], rule: &str, premises: Vec<usize>) -> usize {
        *self.proved.entry([a, b]).or_insert_with(|| {
            self.lines.push((
                format!("{} = {}", self.names[&a], self.names[&b]),
                rule.to_owned(),
                premises,
            ));
            self.lines.len() - 1
        })
    }

    fn prove(&mut self, a: TermId, b: TermId) -> usize {
        if let Some(&line) = self.proved.get(&[a, b]) {
            return line;
        }
        let mut so_far = None;
        for (from, to, link) in self.closure.path(self.nodes[&a], self.nodes[&b]) {
            let [from, to] = [from, to].map(|node| self.terms_of[&node]);
            let step = if let Link::Asserted(lit) = link {
                let given = self.line(self.asserted[lit.var().index()], "asserted", Vec::new());
                self.line([from, to], "symmetry", vec![given])
            } else {
                let terms = self.terms;
                let arguments = terms
                    .get(from)
                    .args
                    .iter()
                    .zip(&terms.get(to).args)
                    .map(|(&x, &y)| self.prove(x, y))
                    .collect();
                self.line([from, to], "congruence", arguments)
            };
            so_far =
                Some(so_far.map_or(step, |earlier| {
                    self.line([a, to], "transitivity", vec![earlier, step])
                }));
        }
        so_far.unwrap_or_else(|| self.line([a, b], "reflexivity", Vec::new()))
    }
}

#[cfg(test)]
mod tests {
    use satderby_formats::{Instance, Language};

    use super::*;

    #[test]
    fn a_large_distinct_is_explained_as_its_pairs() {
        let explained = |count: usize| {
            let constants: String = (0..count).map(|n| format!("(declare-const c{n} U)")).collect();
            let names: String = (0..count).map(|n| format!(" c{n}")).collect();
            let text = format!(
                "(declare-sort U 0) {constants} (assert (distinct {names})) (assert (= c7 c150))"
            );
            let instance = Instance::parse("it", &text, Language::SmtLib).unwrap();
            explain(instance.problem.query().unwrap()).map(|explanation| explanation.text)
        };
        assert!(explained(200).unwrap().contains("Unsatisfiable"));
        assert!(explained(MAX_VARIABLES + 1).unwrap_err().contains("over the limit"));
    }
}
