//! Unification by the rules of Martelli and Montanari (1982), and matching.

use satderby_core::fol::{MAX_DEPTH, Term};

/// The most symbols in a derived term, and the most steps of one unification.
pub const MAX_TERM_SIZE: usize = 100_000;

/// What unification does with an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Drops it, as both sides are one variable.
    Delete,
    /// Replaces it by the equations of the arguments.
    Decompose,
    /// Turns it round, to put the variable first.
    Swap,
    /// Binds the variable.
    Eliminate,
    /// Fails, as the symbols on top differ.
    Clash,
    /// Fails, as the variable occurs in the term.
    Occurs,
}

/// Values for variables, which can be taken back. One value may mention the variable of another.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    values: Vec<Option<Term>>,
    trail: Vec<u32>,
    /// Whether something failed for a limit, so that a search built on this is not complete.
    pub has_overflowed: bool,
}

impl Bindings {
    /// A point to which [`Bindings::undo_to`] can return; 0 is the start.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back the bindings since `mark`.
    pub fn undo_to(&mut self, mark: usize) {
        for variable in self.trail.drain(mark..) {
            self.values[variable as usize] = None;
        }
    }

    fn get(&self, variable: u32) -> Option<&Term> {
        self.values.get(variable as usize)?.as_ref()
    }

    fn bind(&mut self, variable: u32, value: Term) {
        self.values.resize(self.values.len().max(variable as usize + 1), None);
        self.values[variable as usize] = Some(value);
        self.trail.push(variable);
    }

    fn walk<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Some(value) =
            if let Term::Var(variable) = term { self.get(*variable) } else { None }
        {
            term = value;
        }
        term
    }

    /// Running out of fuel counts as an occurrence.
    fn occurs(&self, variable: u32, term: &Term, fuel: &mut usize) -> bool {
        let mut open = vec![term];
        while let Some(term) = open.pop().map(|term| self.walk(term)) {
            *fuel = fuel.saturating_sub(1);
            if *fuel == 0 || *term == Term::Var(variable) {
                return true;
            }
            open.extend(term.arguments());
        }
        false
    }

    /// Extends the bindings to a most general unifier. After a failure, undo them.
    pub fn unify(&mut self, a: &Term, b: &Term) -> bool {
        self.unify_observed(a, b, |_, _, _| {})
    }

    /// Like [`Bindings::unify`], telling `observe` of each move and its equation beforehand.
    pub fn unify_observed(
        &mut self,
        a: &Term,
        b: &Term,
        mut observe: impl FnMut(&Self, Move, [&Term; 2]),
    ) -> bool {
        let (mut equations, mut fuel) = (vec![[a.clone(), b.clone()]], MAX_TERM_SIZE);
        while let Some(equation) = equations.pop() {
            let [a, b] = equation.map(|side| self.walk(&side).clone());
            fuel = fuel.saturating_sub(1);
            let next = match (&a, &b) {
                (Term::Var(x), Term::Var(y)) if x == y => Move::Delete,
                (Term::Var(variable), Term::App(..)) if self.occurs(*variable, &b, &mut fuel) => {
                    Move::Occurs
                }
                (Term::Var(_), _) => Move::Eliminate,
                (_, Term::Var(_)) => Move::Swap,
                _ if a.symbol() == b.symbol() => Move::Decompose,
                _ => Move::Clash,
            };
            if fuel == 0 {
                self.has_overflowed = true;
                return false;
            }
            observe(self, next, [&a, &b]);
            match (next, &a) {
                (Move::Clash | Move::Occurs, _) => return false,
                (Move::Eliminate, &Term::Var(variable)) => self.bind(variable, b),
                (Move::Swap, _) => equations.push([b, a]),
                _ => equations.extend(
                    a.arguments()
                        .iter()
                        .zip(b.arguments())
                        .rev()
                        .map(|(x, y)| [x.clone(), y.clone()]),
                ),
            }
        }
        true
    }

    /// `term` under the unifier; `None`, and an overflow, if that is too large or too deep.
    pub fn resolve(&mut self, term: &Term) -> Option<Term> {
        let resolved = self.peek(term);
        self.has_overflowed |= resolved.is_none();
        resolved
    }

    /// Like [`Bindings::resolve`], without noting an overflow.
    pub fn peek(&self, term: &Term) -> Option<Term> {
        fn build(bindings: &Bindings, term: &Term, depth: usize, fuel: &mut usize) -> Option<Term> {
            *fuel = fuel.checked_sub(1).filter(|_| depth <= MAX_DEPTH)?;
            match bindings.walk(term) {
                Term::App(symbol, arguments) if !arguments.is_empty() => {
                    let arguments: Option<Vec<Term>> = arguments
                        .iter()
                        .map(|argument| build(bindings, argument, depth + 1, fuel))
                        .collect();
                    Some(Term::App(*symbol, arguments?.into()))
                }
                leaf => Some(leaf.clone()),
            }
        }
        build(self, term, 0, &mut { MAX_TERM_SIZE })
    }

    /// Extends the bindings so that they turn `pattern` into `target`, whose own variables are
    /// taken as constants. After a failure, undo them.
    pub fn match_onto(&mut self, pattern: &Term, target: &Term) -> bool {
        match pattern {
            Term::Var(variable) => {
                self.get(*variable).map(|value| value == target).unwrap_or_else(|| {
                    self.bind(*variable, target.clone());
                    true
                })
            }
            Term::App(symbol, arguments) => {
                target.symbol() == Some(*symbol)
                    && arguments
                        .iter()
                        .zip(target.arguments())
                        .all(|(inner, other)| self.match_onto(inner, other))
            }
        }
    }

    /// The result of matching, as a substitution for [`Term::apply`].
    pub fn matcher(&self) -> Vec<Term> {
        let len = self.trail.iter().max().map_or(0, |highest| highest + 1);
        (0..len)
            .map(|variable| self.get(variable).cloned().unwrap_or(Term::Var(variable)))
            .collect()
    }
}

/// Renumbers variables from 0, in the order in which they are met.
#[derive(Clone, Debug, Default)]
pub struct Renaming(Vec<u32>);

impl Renaming {
    /// `term` with its variables renumbered.
    pub fn rename(&mut self, term: &Term) -> Term {
        term.map(&mut |variable| {
            Term::Var(self.0.iter().position(|&met| met == variable).unwrap_or_else(|| {
                self.0.push(variable);
                self.0.len() - 1
            }) as u32)
        })
    }

    /// How many variables have been met.
    pub fn count(&self) -> u32 {
        self.0.len() as u32
    }
}

#[cfg(test)]
mod tests {
    use satderby_formats::syntax::TermReader;

    use super::*;

    fn unified(text: &str) -> Option<[Term; 2]> {
        let [a, b] = TermReader::default().equations("test", text).unwrap().remove(0);
        let mut bindings = Bindings::default();
        bindings.unify(&a, &b).then(|| [a, b].map(|side| bindings.resolve(&side).unwrap()))
    }

    #[test]
    fn a_unifier_makes_the_sides_equal_unless_they_clash_or_loop() {
        let [a, b] = unified("f(x, g(y)) = f(g(z), x)").unwrap();
        assert_eq!(a, b);
        assert_eq!(unified("f(x, x) = f(a, b)"), None);
        assert_eq!(unified("f(x, y) = f(g(y), g(x))"), None);
    }
}
