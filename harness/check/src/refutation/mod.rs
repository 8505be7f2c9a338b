//! Replaying a first-order refutation.
//!
//! One test serves every rule: with its variables read as constants, a step's clause must follow
//! from the stated instances of its premises by the laws of the connectives and of equality.
//!
//! Splitting adds one thing. A definition makes a new atom `n` stand for `∀x C`. If `n` is false,
//! some values of `x` make all of `C` false, and variables that nothing else constrains may be
//! taken for those values.

mod ground;
mod sorts;
mod terms;

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::fol::{Clause, Derivation, Literal, Step, Symbol, Term};

use crate::CheckError::Rejected;
use crate::congruence::TermGraph;
use crate::{Checked, Obstacle};
use ground::{Ground, Lit};
use sorts::{Sort, Sorts};
use terms::{Id, Terms};

/// The work after which the check is given up: about a quarter of a second, and twice what reading
/// each literal and premise once takes.
const MAX_WORK: usize = 50_000_000;
const WORK_PER_ITEM: usize = 2;

/// A step's clause, and what each of its premises has in place of its variables.
type Reading = (Vec<Lit>, Vec<Vec<Id>>);

#[derive(Default)]
struct Checker {
    terms: Terms,
    ground: Ground,
    /// Of the steps so far.
    clauses: Vec<Vec<Lit>>,
    /// The symbols that a definition may not define, once one has asked.
    taken: Option<FxHashSet<Symbol>>,
    limit: usize,
}

fn add_symbols(term: &Term, symbols: &mut FxHashSet<Symbol>) {
    symbols.extend(term.symbol());
    for argument in term.arguments() {
        add_symbols(argument, symbols);
    }
}

impl Checker {
    /// The error says what is not well formed.
    fn read(&mut self, step: &Step, sorts: &mut Sorts) -> Result<Reading, String> {
        let (mut clause, mut substitutions) = (Vec::new(), Vec::new());
        for Literal { atom, is_positive } in &step.clause {
            clause.push((self.terms.read(atom, Sort::Truth, sorts)?, *is_positive));
        }
        for (_, values) in &step.premises {
            let values = values.iter().map(|value| self.terms.read(value, Sort::Individual, sorts));
            substitutions.push(values.collect::<Result<_, _>>()?);
        }
        Ok((clause, substitutions))
    }

    /// Whether the first literal of `clause` denies an atom that no input and no definition has.
    fn defines(&mut self, clause: &[Lit], inputs: &[Clause]) -> bool {
        let taken = self.taken.get_or_insert_with(|| {
            let mut symbols = FxHashSet::default();
            for literal in inputs.iter().flatten() {
                add_symbols(&literal.atom, &mut symbols);
            }
            symbols
        });
        let [(name, false), body @ ..] = clause else { return false };
        let parts = self.terms.closure(body.iter().map(|&(atom, _)| atom));
        taken.extend(parts.iter().filter_map(|&id| Some(self.terms.parts(id)?.0)));
        matches!(self.terms.parts(*name), Some((symbol, [])) if taken.insert(symbol))
    }

    fn variables(&self, clause: &[Lit]) -> Vec<Id> {
        let mut parts = self.terms.closure(clause.iter().map(|&(atom, _)| atom));
        parts.retain(|&id| self.terms.variable(id).is_some());
        parts
    }

    /// `None` if it takes too long to tell.
    fn follows(&mut self, step: &Step, reading: &Reading, earlier: &[Step]) -> Option<bool> {
        let (clause, substitutions) = reading;
        for &(atom, sign) in clause {
            self.ground.add([(atom, !sign)]);
        }
        let is_splitting = step.rule == Step::SPLITTING;
        let mut constrained = FxHashSet::from_iter(
            is_splitting.then(|| self.variables(clause)).into_iter().flatten(),
        );
        self.limit += WORK_PER_ITEM * clause.len();
        for ((premise, _), values) in step.premises.iter().zip(substitutions) {
            let Some(general) = self.clauses.get(*premise) else { return Some(false) };
            let mut done = FxHashMap::default();
            let instance = general
                .iter()
                .map(|&(atom, sign)| (self.terms.instance(atom, values, &mut done), sign));
            if !is_splitting || earlier[*premise].rule != Step::DEFINITION {
                self.ground.add(instance);
                self.limit += WORK_PER_ITEM;
                continue;
            }
            let instance: Vec<Lit> = instance.collect();
            for variable in self.variables(general) {
                let witness = self.terms.instance(variable, values, &mut done);
                if self.terms.variable(witness).is_none() || !constrained.insert(witness) {
                    return Some(false);
                }
            }
            for &(atom, sign) in &instance[1..] {
                self.ground.add([(instance[0].0, true), (atom, !sign)]);
            }
            self.ground.add(instance);
        }
        self.ground.refute(&self.terms, self.limit.checked_sub(self.terms.work)?)
    }
}

/// Checks that `derivation` refutes `inputs`.
pub fn verify_refutation(inputs: &[Clause], derivation: &Derivation) -> Checked {
    let (known, steps): (FxHashSet<&Clause>, _) = (inputs.iter().collect(), &derivation.steps);
    if steps.last().is_none_or(|last| !last.clause.is_empty()) {
        return Err(Rejected("the derivation does not end in the empty clause".to_owned()));
    }
    let mut checker = Checker { limit: MAX_WORK, ..Checker::default() };
    let mut sorts = Sorts::new(&derivation.signature);
    for (position, step) in steps.iter().enumerate() {
        let fault = |what: &str| {
            Rejected(format!("step {} ({}) of the derivation {what}", position + 1, step.rule))
        };
        let reading = checker
            .read(step, &mut sorts)
            .map_err(|flaw| fault(&format!("is not well formed: {flaw}")))?;
        let holds = match step.rule {
            Step::INPUT => known.contains(&step.clause),
            Step::DEFINITION => checker.defines(&reading.0, inputs),
            _ => checker.follows(step, &reading, &steps[..position]).ok_or(Obstacle::TooCostly)?,
        };
        if !holds {
            return Err(fault("does not follow"));
        }
        checker.clauses.push(reading.0);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use satderby_core::fol::{EQUALITY, Signature};

    use super::*;

    const P: Symbol = 1;
    const Q: Symbol = 2;
    const NAMES: [Symbol; 2] = [3, 4];

    fn literal(is_positive: bool, symbol: Symbol, arguments: &[Term]) -> Literal {
        Literal::new(is_positive, Term::new(symbol, arguments.to_vec()))
    }

    fn check(inputs: &[Clause], rest: Vec<Step>) -> Checked {
        let steps = inputs.iter().cloned().map(Step::input).chain(rest).collect();
        verify_refutation(inputs, &Derivation { signature: Signature::default(), steps })
    }

    /// Refutes `p(x) ∨ q(y)`, `¬p(a)` and `¬q(b)` by cases, with the variables and names given.
    fn by_cases([x, y]: [u32; 2], names: [Symbol; 2]) -> Checked {
        let ([x, y, own], [a, b]) =
            ([x, y, 0].map(|it| [Term::Var(it)]), [5, 6].map(|it| [Term::new(it, [])]));
        let inputs = [
            vec![literal(true, P, &x), literal(true, Q, &y)],
            vec![literal(false, P, &a)],
            vec![literal(false, Q, &b)],
        ];
        let definition = |name, symbol| Step {
            clause: vec![literal(false, name, &[]), literal(true, symbol, &own)],
            rule: Step::DEFINITION,
            premises: Vec::new(),
        };
        let split = Step {
            clause: names.map(|name| literal(true, name, &[])).into(),
            rule: Step::SPLITTING,
            premises: vec![(0, Vec::new()), (3, x.into()), (4, y.into())],
        };
        let premises = vec![(1, vec![]), (2, vec![]), (3, a.into()), (4, b.into()), (5, vec![])];
        let last = Step { clause: Vec::new(), rule: "resolution", premises };
        check(&inputs, vec![definition(names[0], P), definition(names[1], Q), split, last])
    }

    #[test]
    fn only_components_that_share_no_variable_are_split() {
        assert_eq!(by_cases([0, 1], NAMES), Ok(()));
        assert!(by_cases([0, 0], NAMES).unwrap_err().to_string().contains("step 6"));
    }

    #[test]
    fn a_name_must_be_new() {
        assert!(by_cases([0, 1], [3, 3]).unwrap_err().to_string().contains("step 5"));
        assert!(by_cases([0, 1], [5, 4]).unwrap_err().to_string().contains("step 4"));
    }

    /// `X = Y`, `p` and `¬q`, which hold in a structure of one element.
    fn one_element() -> [Clause; 3] {
        let equation = literal(true, EQUALITY, &[Term::Var(0), Term::Var(1)]);
        [vec![equation], vec![literal(true, P, &[])], vec![literal(false, Q, &[])]]
    }

    #[test]
    fn a_variable_stands_for_no_atom() {
        let atoms = [P, Q].map(|symbol| Term::new(symbol, []));
        let premises = vec![(0, atoms.into()), (1, Vec::new()), (2, Vec::new())];
        let last = Step { clause: Vec::new(), rule: "rewriting", premises };
        let flaw = check(&one_element(), vec![last]).unwrap_err().to_string();
        assert!(flaw.ends_with("the predicate number 1 stands for a term"), "{flaw}");
    }

    #[test]
    fn each_symbol_keeps_its_sort_and_arity() {
        let [p, c] = [P, 5].map(|symbol| Term::new(symbol, []));
        let equation = |sides: &[&Term]| Term::new(EQUALITY, sides.iter().copied().cloned());
        for (atom, flaw) in [
            (Term::Var(0), "a variable stands for an atom"),
            (equation(&[&c, &p]), "the predicate number 1 stands for a term"),
            (equation(&[&c, &equation(&[&c, &c])]), "the predicate `=` stands for a term"),
            (equation(&[&c, &c, &c]), "`=` takes 2 arguments, not 3"),
            (Term::new(P, [c.clone()]), "takes 0 arguments, not 1"),
            (Term::new(6, [Term::new(6, [c.clone()])]), "number 6 stands for a term"),
            (Term::new(Symbol::MAX, [c.clone()]), "no symbol has the number"),
        ] {
            // But for its form, the step would follow.
            let clause = vec![literal(true, P, &[]), Literal::new(true, atom)];
            let weakening = Step { clause, rule: "weakening", premises: vec![(1, Vec::new())] };
            let found = check(&one_element(), vec![weakening, Step::input(Vec::new())]);
            assert!(matches!(&found, Err(Rejected(found)) if found.contains(flaw)), "{found:?}");
        }
    }

    #[test]
    fn equals_are_put_for_equals_and_for_nothing_else() {
        let [a, b, c] = [5, 6, 7].map(|symbol| Term::new(symbol, []));
        let wrapped = |term: &Term| [Term::new(8, [term.clone()])];
        for (other, follows) in [(&b, true), (&c, false)] {
            let inputs = [
                vec![literal(true, EQUALITY, &[b.clone(), a.clone()])],
                vec![literal(true, P, &wrapped(&a))],
                vec![literal(false, P, &wrapped(other))],
            ];
            let premises = (0..3).map(|premise| (premise, Vec::new())).collect();
            let last = Step { clause: Vec::new(), rule: "rewriting", premises };
            assert_eq!(check(&inputs, vec![last]).is_ok(), follows);
        }
    }
}
