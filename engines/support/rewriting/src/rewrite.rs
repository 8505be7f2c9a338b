//! Rewrite steps, normal forms and critical pairs.

use satderby_core::fol::Term;

use crate::Bindings;

/// Two terms; as a rule, the first is rewritten to the second.
pub type Equation = [Term; 2];

/// One use of an equation within a term.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The whole term before and after.
    pub terms: Equation,
    /// The number of the equation.
    pub equation: usize,
    /// Whether it is used from left to right.
    pub is_forward: bool,
    /// The path to the place, by argument numbers from 0.
    pub position: Vec<usize>,
    /// The values of the equation's variables.
    pub substitution: Vec<Term>,
}

impl Link {
    pub(crate) fn reversed(mut self) -> Self {
        self.terms.reverse();
        Self { is_forward: !self.is_forward, ..self }
    }

    /// The same use, with `change` applied to all its terms.
    pub fn map(&self, change: &mut impl FnMut(&Term) -> Term) -> Self {
        let terms = self.terms.each_ref().map(&mut *change);
        Self {
            terms,
            substitution: self.substitution.iter().map(change).collect(),
            position: self.position.clone(),
            ..*self
        }
    }
}

/// The subterm at `position`.
pub fn subterm<'a>(term: &'a Term, position: &[usize]) -> &'a Term {
    position.iter().fold(term, |term, &index| &term.arguments()[index])
}

/// `term` with `new` at `position`.
pub fn replace(term: &Term, position: &[usize], new: &Term) -> Term {
    let (Some((&index, rest)), Some(symbol)) = (position.split_first(), term.symbol()) else {
        return new.clone();
    };
    Term::new(
        symbol,
        term.arguments().iter().enumerate().map(|(at, argument)| {
            if at == index { replace(argument, rest, new) } else { argument.clone() }
        }),
    )
}

/// The first thing that `test` finds at a subterm that is no variable, leftmost and innermost.
fn search<T>(
    term: &Term,
    position: &mut Vec<usize>,
    test: &mut impl FnMut(&Term, &[usize]) -> Option<T>,
) -> Option<T> {
    for (index, argument) in term.arguments().iter().enumerate() {
        position.push(index);
        let found = search(argument, position, test);
        position.pop();
        if found.is_some() {
            return found;
        }
    }
    term.symbol().and_then(|_| test(term, position))
}

/// The positions of the subterms that are no variables, innermost first.
pub fn positions(term: &Term) -> Vec<Vec<usize>> {
    let mut all = Vec::new();
    search(term, &mut Vec::new(), &mut |_, position| -> Option<()> {
        all.push(position.to_vec());
        None
    });
    all
}

/// Rewrites `term`, leftmost and innermost first, with numbered `rules`, for at most `limit` steps.
/// Returns the steps, and the normal form if it was reached within that and the limits on terms.
pub fn normalize<'a>(
    term: &Term,
    rules: impl Iterator<Item = (usize, &'a Equation)> + Clone,
    limit: usize,
    ticks: &mut u64,
) -> (Vec<Link>, Option<Term>) {
    /// The symbols of all terms on the way, which are kept.
    const MAX_TOTAL_SIZE: usize = 5_000_000;
    let (mut links, mut term, mut bindings, mut total) =
        (Vec::new(), term.clone(), Bindings::default(), 0);
    loop {
        let redex = search(&term, &mut Vec::new(), &mut |inner, position| {
            rules.clone().find_map(|(number, [left, right])| {
                *ticks += 2;
                bindings.undo_to(0);
                bindings
                    .match_onto(left, inner)
                    .then(|| (number, right, position.to_vec(), bindings.matcher()))
            })
        });
        let Some((equation, right, position, substitution)) = redex else {
            return (links, Some(term));
        };
        let next =
            Bindings::default().peek(&replace(&term, &position, &right.apply(&substitution)));
        let Some(next) = next.filter(|_| links.len() < limit && total < MAX_TOTAL_SIZE) else {
            return (links, None);
        };
        total += next.size();
        *ticks += 8 * next.size() as u64;
        links.push(Link {
            terms: [std::mem::replace(&mut term, next.clone()), next],
            equation,
            is_forward: true,
            position,
            substitution,
        });
    }
}

/// The two steps from a term in which two rules overlap.
pub type CriticalPair = [Link; 2];

pub(crate) fn variable_count(equation: &Equation) -> u32 {
    equation
        .iter()
        .filter_map(|side| side.variables().last().map(|highest| highest + 1))
        .max()
        .unwrap_or(0)
}

/// The overlaps of `inner`'s left side with a subterm of `outer`'s; each rule comes with its number.
/// One that is over the limits on terms is left out, and `bindings` then has overflowed.
pub fn critical_pairs(
    outer: (usize, &Equation),
    inner: (usize, &Equation),
    bindings: &mut Bindings,
) -> Vec<CriticalPair> {
    let offset = variable_count(outer.1);
    let [left, right] =
        inner.1.each_ref().map(|side| side.map(&mut |variable| Term::Var(variable + offset)));
    let overlap = |position: Vec<usize>| {
        bindings.undo_to(0);
        if (position.is_empty() && outer.0 == inner.0)
            || !bindings.unify(subterm(&outer.1[0], &position), &left)
        {
            return None;
        }
        let peak = bindings.resolve(&outer.1[0])?;
        let mut link = |equation, result: &Term, position, variables: std::ops::Range<u32>| {
            let substitution = variables
                .map(|variable| bindings.resolve(&Term::Var(variable)))
                .collect::<Option<_>>()?;
            Some(Link {
                terms: [peak.clone(), bindings.resolve(result)?],
                equation,
                is_forward: true,
                position,
                substitution,
            })
        };
        let within = replace(&outer.1[0], &position, &right);
        Some([
            link(outer.0, &outer.1[1], Vec::new(), 0..offset)?,
            link(inner.0, &within, position, offset..offset + variable_count(inner.1))?,
        ])
    };
    positions(&outer.1[0]).into_iter().filter_map(overlap).collect()
}
