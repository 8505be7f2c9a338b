//! The clauses of a formula. A subformula that would multiply the clauses gets a new predicate to stand for
//! it, so the form stays small under nested equivalences (Nonnengart and Weidenbach, 2001).

use satderby_core::fol::{Clause, Formula, Literal, Signature, Term};
use satderby_rewriting::Renaming;

/// A product of up to this many clauses is multiplied out.
const MAX_PRODUCT: usize = 24;
/// How many clauses the negation of a formula gives, and the formula itself.
type Counts = [usize; 2];

pub(crate) fn counts_of(formula: &Formula, parts: &[Counts]) -> Counts {
    let sum = |sign: usize| parts.iter().fold(0usize, |sum, part| sum.saturating_add(part[sign]));
    let product =
        |sign: usize| parts.iter().fold(1usize, |product, part| product.saturating_mul(part[sign]));
    let times = |a: usize, b: usize| parts[0][a].saturating_mul(parts[1][b]);
    match formula {
        Formula::Constant(_) | Formula::Atom(_) => [1, 1],
        Formula::Not(_) => [parts[0][1], parts[0][0]],
        Formula::Quantified(..) => parts[0],
        Formula::Junction(true, _) => [product(0), sum(1)],
        Formula::Junction(false, _) => [sum(0), product(1)],
        Formula::Implies(_) => [parts[0][1].saturating_add(parts[1][0]), times(0, 1)],
        Formula::Iff(_) => {
            [times(0, 0).saturating_add(times(1, 1)), times(0, 1).saturating_add(times(1, 0))]
        }
    }
}

struct Definer<'a> {
    signature: &'a mut Signature,
    definitions: Vec<Formula>,
}

impl Definer<'_> {
    /// `needed` says whether the formula is used negatively, and whether positively.
    fn shrink(&mut self, formula: &Formula, needed: [bool; 2]) -> (Formula, Counts) {
        let needed_at = |position: usize| match (formula, position) {
            (Formula::Iff(_), _) => [true, true],
            (Formula::Not(_) | Formula::Implies(_), 0) => [needed[1], needed[0]],
            _ => needed,
        };
        let (mut operands, mut parts): (Vec<Formula>, Vec<Counts>) = formula
            .operands()
            .iter()
            .enumerate()
            .map(|(position, operand)| self.shrink(operand, needed_at(position)))
            .unzip();
        let cost = |counts: Counts, needed: [bool; 2]| {
            (0..2).filter(|&sign| needed[sign]).map(|sign| counts[sign]).max().unwrap_or(0)
        };
        let mut costliest: Vec<usize> =
            (0..parts.len()).filter(|&at| cost(parts[at], needed_at(at)) > 1).collect();
        costliest.sort_by_key(|&at| cost(parts[at], needed_at(at)));
        let multiplies = match formula {
            Formula::Junction(is_and, _) => needed[usize::from(!is_and)],
            _ => {
                matches!(formula, Formula::Iff(_))
                    || (matches!(formula, Formula::Implies(_)) && needed[1])
            }
        };
        while multiplies
            && (costliest.len() > MAX_PRODUCT
                || cost(counts_of(formula, &parts), needed) > MAX_PRODUCT)
            && let Some(at) = costliest.pop()
        {
            operands[at] = self.define(
                std::mem::replace(&mut operands[at], Formula::Constant(true)),
                needed_at(at),
            );
            parts[at] = [1, 1];
        }
        let mut operands = operands.into_iter();
        (
            formula.map_operands(|_, _| operands.next().expect("each has an image")),
            counts_of(formula, &parts),
        )
    }

    fn define(&mut self, formula: Formula, needed: [bool; 2]) -> Formula {
        let free = formula.free_variables();
        let name = Formula::Atom(Term::new(
            self.signature.fresh_symbol("def", free.len(), true),
            free.into_iter().map(Term::Var),
        ));
        let halves = [[formula.clone(), name.clone()], [name.clone(), formula]];
        self.definitions.extend(
            halves
                .into_iter()
                .zip(needed)
                .filter(|(_, is_needed)| *is_needed)
                .map(|(half, _)| Formula::Implies(half.into()).closed()),
        );
        name
    }
}

/// `formula` with new predicates for its large parts, and then their definitions.
pub(crate) fn define_large_parts(formula: &Formula, signature: &mut Signature) -> Vec<Formula> {
    let mut definer = Definer { signature, definitions: Vec::new() };
    let main = definer.shrink(formula, [false, true]).0;
    definer.definitions.insert(0, main);
    definer.definitions
}

/// Multiplies out a formula in negation normal form that has no existential quantifier. `names`
/// gives each bound variable's number in the clauses; new ones count up from `next`.
pub(crate) fn distribute(
    formula: &Formula,
    names: &mut Vec<(u32, u32)>,
    next: &mut u32,
) -> Vec<Clause> {
    match formula {
        Formula::Constant(value) => vec![Vec::new(); usize::from(!value)],
        Formula::Atom(atom) => {
            let name = |variable: u32| {
                names
                    .iter()
                    .rfind(|(bound, _)| *bound == variable)
                    .map_or(variable, |&(_, name)| name)
            };
            vec![vec![Literal::new(true, atom.map(&mut |variable| Term::Var(name(variable))))]]
        }
        Formula::Not(atom) => {
            vec![vec![Literal::new(false, distribute(atom, names, next).remove(0).remove(0).atom)]]
        }
        Formula::Quantified(_, variable, body) => {
            names.push((*variable, *next));
            *next += 1;
            let clauses = distribute(body, names, next);
            names.pop();
            clauses
        }
        Formula::Junction(true, operands) => {
            operands.iter().flat_map(|operand| distribute(operand, names, next)).collect()
        }
        _ => formula.operands().iter().fold(
            vec![Vec::new()],
            |mut left, operand| match &distribute(operand, names, next)[..] {
                [only] => {
                    for clause in left.iter_mut() {
                        clause.extend_from_slice(only);
                    }
                    left
                }
                right => left
                    .iter()
                    .flat_map(|a| right.iter().map(move |b| [&a[..], b].concat()))
                    .collect(),
            },
        ),
    }
}

/// `clause` without repeats and false equations, or `None` if it is a tautology.
pub(crate) fn tidy(mut clause: Clause) -> Option<Clause> {
    let is_trivial = |literal: &Literal| literal.sides().is_some_and(|[a, b]| a == b);
    clause.sort_unstable();
    clause.dedup();
    clause.retain(|literal| literal.is_positive || !is_trivial(literal));
    (!clause.iter().any(is_trivial) && !clause.windows(2).any(|pair| pair[0].atom == pair[1].atom))
        .then_some(clause)
}

pub(crate) fn rename(clause: &[Literal], renaming: &mut Renaming) -> Clause {
    clause
        .iter()
        .map(|literal| Literal::new(literal.is_positive, renaming.rename(&literal.atom)))
        .collect()
}

/// One more than the highest variable.
pub(crate) fn variable_count(clause: &[Literal]) -> u32 {
    let mut count = 0;
    for literal in clause.iter() {
        literal.atom.for_each_variable(&mut |variable| count = count.max(variable + 1));
    }
    count
}
