//! Replaying a first-order refutation.
//!
//! One test serves every rule: with its variables read as constants, a step's clause must follow
//! from the stated instances of its premises by the laws of the connectives and of equality.

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::fol::{Clause, Derivation, EQUALITY, Step, Term};

/// The work after which the check is given up, and the most case splits in a row.
const MAX_WORK: usize = 30_000_000;
const MAX_SPLITS: usize = 1000;

/// An atom's number, and whether it is affirmed.
type Lit = (usize, bool);

/// Ground clauses over terms that are stored once.
#[derive(Default)]
struct Ground<'a> {
    numbers: FxHashMap<&'a Term, usize>,
    /// Each term's symbol, unless it is a variable, and its arguments.
    terms: Vec<(Option<u32>, Vec<usize>)>,
    clauses: Vec<Vec<Lit>>,
    work: usize,
}

impl<'a> Ground<'a> {
    fn number(&mut self, term: &'a Term) -> usize {
        self.numbers.get(term).copied().unwrap_or_else(|| {
            let arguments = term.arguments().iter().map(|argument| self.number(argument)).collect();
            self.terms.push((term.symbol(), arguments));
            *self.numbers.entry(term).or_insert(self.terms.len() - 1)
        })
    }

    /// Whether the atoms that have a value contradict the laws of equality.
    fn clashes(&mut self, values: &[Option<bool>]) -> bool {
        let mut classes: Vec<usize> = (0..self.terms.len()).collect();
        let mut equal: Vec<[usize; 2]> = Vec::new();
        let equations =
            || self.terms.iter().zip(values).filter(|((symbol, _), _)| *symbol == Some(EQUALITY));
        equal.extend(
            equations()
                .filter(|(_, value)| **value == Some(true))
                .map(|((_, sides), _)| [sides[0], sides[1]]),
        );
        while !equal.is_empty() {
            for [a, b] in equal.drain(..) {
                let (old, new) = (classes[a], classes[b]);
                for class in classes.iter_mut().filter(|class| **class == old) {
                    *class = new;
                }
                self.work += classes.len() / 8;
            }
            let mut seen = FxHashMap::default();
            for (number, (symbol, arguments)) in
                self.terms.iter().enumerate().filter(|(_, (symbol, _))| symbol.is_some())
            {
                let twin = *seen
                    .entry((
                        symbol,
                        arguments.iter().map(|&argument| classes[argument]).collect::<Vec<_>>(),
                    ))
                    .or_insert(number);
                equal.extend((classes[twin] != classes[number]).then_some([twin, number]));
                self.work += 10;
            }
        }
        let true_classes: FxHashSet<usize> = (0..values.len())
            .filter(|&atom| values[atom] == Some(true))
            .map(|atom| classes[atom])
            .collect();
        (0..values.len())
            .any(|atom| values[atom] == Some(false) && true_classes.contains(&classes[atom]))
            || equations().any(|((_, sides), value)| {
                *value == Some(false) && classes[sides[0]] == classes[sides[1]]
            })
    }

    /// Whether every way of extending `values` fails; `None` past the limits.
    fn is_contradictory(&mut self, mut values: Vec<Option<bool>>, splits: usize) -> Option<bool> {
        let branch = loop {
            let (mut shortest, mut has_propagated): (Option<(usize, Lit)>, bool) = (None, false);
            for clause in &self.clauses {
                self.work += clause.len();
                let mut open = clause.iter().filter(|(atom, _)| values[*atom].is_none());
                match (open.next(), open.count()) {
                    _ if clause.iter().any(|&(atom, sign)| values[atom] == Some(sign)) => {}
                    (None, _) => return Some(true),
                    (Some(&(atom, sign)), 0) => (values[atom], has_propagated) = (Some(sign), true),
                    (Some(&lit), more) => {
                        shortest =
                            shortest.filter(|&(fewest, _)| fewest <= more).or(Some((more, lit)))
                    }
                }
            }
            if self.work > MAX_WORK || splits > MAX_SPLITS {
                return None;
            } else if !has_propagated {
                break shortest;
            }
        };
        let Some((_, (atom, sign))) = branch else { return Some(self.clashes(&values)) };
        for value in [sign, !sign] {
            values[atom] = Some(value);
            self.work += values.len() / 8;
            if !self.is_contradictory(values.clone(), splits + 1)? {
                return Some(false);
            }
        }
        Some(true)
    }
}

/// `None` if it takes too long to tell.
fn follows(step: &Step, earlier: &[Step]) -> Option<bool> {
    let mut clauses: Vec<Vec<(Term, bool)>> = step
        .clause
        .iter()
        .map(|literal| vec![(literal.atom.clone(), !literal.is_positive)])
        .collect();
    for (premise, values) in &step.premises {
        let Some(premise) = earlier.get(*premise) else { return Some(false) };
        clauses.push(
            premise
                .clause
                .iter()
                .map(|literal| (literal.atom.apply(values), literal.is_positive))
                .collect(),
        );
    }
    let mut ground = Ground::default();
    ground.clauses = clauses
        .iter()
        .map(|clause| clause.iter().map(|(atom, sign)| (ground.number(atom), *sign)).collect())
        .collect();
    ground.is_contradictory(vec![None; ground.terms.len()], 0)
}

/// Checks that `derivation` refutes `inputs`. Returns `Ok(false)` if a step takes too long to tell.
pub fn check_refutation(inputs: &[Clause], derivation: &Derivation) -> Result<bool, String> {
    let (inputs, steps): (FxHashSet<&Clause>, _) = (inputs.iter().collect(), &derivation.steps);
    if steps.last().is_none_or(|last| !last.clause.is_empty()) {
        return Err("the derivation does not end in the empty clause".to_owned());
    }
    for (position, step) in steps.iter().enumerate() {
        match if step.rule == Step::INPUT {
            Some(inputs.contains(&step.clause))
        } else {
            follows(step, &steps[..position])
        } {
            Some(true) => {}
            Some(false) => {
                return Err(format!(
                    "step {} ({}) of the derivation does not follow",
                    position + 1,
                    step.rule
                ));
            }
            None => return Ok(false),
        }
    }
    Ok(true)
}
