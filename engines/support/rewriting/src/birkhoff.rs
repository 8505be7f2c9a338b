//! Proofs in Birkhoff's rules for equational logic, and their checker.

use std::collections::{BTreeSet, HashMap};

use satderby_core::fol::Term;

use crate::{Equation, Lemma, Link, subterm};

/// Why an equation holds. Numbers are those of earlier lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    /// It is an axiom.
    Axiom,
    /// Its sides are the same.
    Reflexivity,
    /// It is that line turned round.
    Symmetry(usize),
    /// It joins those two lines.
    Transitivity(usize, usize),
    /// It is that line under this substitution.
    Substitution(usize, Vec<Term>),
    /// Its sides differ in one argument, which that line equates.
    Congruence(usize),
}

/// An equation and its rule.
pub type Line = (Equation, Rule);

#[derive(Default)]
struct Writer {
    lines: Vec<Line>,
    known: HashMap<Equation, usize>,
}

impl Writer {
    fn add(&mut self, equation: Equation, rule: Rule) -> usize {
        *self.known.entry(equation).or_insert_with_key(|equation| {
            self.lines.push((equation.clone(), rule));
            self.lines.len() - 1
        })
    }

    fn link(&mut self, link: &Link, lemmas: &[Lemma]) -> usize {
        let general = &lemmas[link.equation].equation;
        let instance = general.each_ref().map(|side| side.apply(&link.substitution));
        let mut line =
            self.add(instance, Rule::Substitution(self.known[general], link.substitution.clone()));
        for depth in (0..=link.position.len()).rev() {
            let equation =
                link.terms.each_ref().map(|term| subterm(term, &link.position[..depth]).clone());
            line = self.add(
                equation,
                if depth == link.position.len() {
                    Rule::Symmetry(line)
                } else {
                    Rule::Congruence(line)
                },
            );
        }
        line
    }

    fn chain(&mut self, start: &Term, chain: &[Link], lemmas: &[Lemma]) -> usize {
        let mut so_far = None;
        for link in chain {
            let step = self.link(link, lemmas);
            so_far = Some(so_far.map_or(step, |earlier| {
                self.add([start.clone(), link.terms[1].clone()], Rule::Transitivity(earlier, step))
            }));
        }
        so_far.unwrap_or_else(|| self.add([start.clone(), start.clone()], Rule::Reflexivity))
    }
}

/// The proof that `chain` leads away from `start`, with those of the lemmas that it uses.
pub fn prove(start: &Term, chain: &[Link], lemmas: &[Lemma]) -> Vec<Line> {
    let mut needed: BTreeSet<usize> = chain.iter().map(|link| link.equation).collect();
    for (position, lemma) in lemmas.iter().enumerate().rev() {
        if needed.contains(&position) {
            needed.extend(lemma.chain.iter().map(|link| link.equation));
        }
    }
    let mut writer = Writer::default();
    for Lemma { equation, chain } in needed.into_iter().map(|position| &lemmas[position]) {
        if chain.is_empty() {
            writer.add(equation.clone(), Rule::Axiom);
        } else {
            writer.chain(&equation[0], chain, lemmas);
        }
    }
    let last = writer.chain(start, chain, lemmas);
    writer.lines.truncate(last + 1);
    writer.lines
}

/// Checks that `lines` prove `goal` from `axioms`. The error is the first line that fails.
pub fn check(lines: &[Line], axioms: &[Equation], goal: &Equation) -> Result<(), usize> {
    for (position, (equation @ [left, right], rule)) in lines.iter().enumerate() {
        let cited = |line: &usize| lines[..position].get(*line).map(|(equation, _)| equation);
        let is_right = match rule {
            Rule::Axiom => axioms.contains(equation),
            Rule::Reflexivity => left == right,
            Rule::Symmetry(line) => cited(line).is_some_and(|[a, b]| (b, a) == (left, right)),
            Rule::Transitivity(first, second) => cited(first)
                .zip(cited(second))
                .is_some_and(|([a, b], [c, d])| (a, b, d) == (left, c, right)),
            Rule::Substitution(line, values) => cited(line)
                .is_some_and(|sides| sides.each_ref().map(|side| side.apply(values)) == *equation),
            Rule::Congruence(line) => cited(line).is_some_and(|[a, b]| {
                let fits = |(x, y): (&Term, &Term)| x == y || (x, y) == (a, b);
                left.symbol().is_some()
                    && left.symbol() == right.symbol()
                    && left.arguments().iter().zip(right.arguments()).all(fits)
            }),
        };
        is_right.then_some(()).ok_or(position)?;
    }
    let ends_in_goal = lines.last().is_some_and(|(last, _)| last == goal);
    if ends_in_goal { Ok(()) } else { Err(lines.len().saturating_sub(1)) }
}
