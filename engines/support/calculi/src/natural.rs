//! Natural deduction.
//!
//! Dyckhoff's contraction-free calculus (1992) decides whether there is an intuitionistic proof,
//! and builds it. Only if there is none is the goal proved by reductio, along a tableau.

use crate::prop::{BOTTOM, Form, Prop, Props};
use crate::{Found, Ledger, Line, NoProof, Rule, distinct};

/// The steps allowed to the search for a proof without reductio ad absurdum.
const CONSTRUCTIVE_STEPS: usize = 20_000;

struct Builder<'a> {
    props: &'a mut Props,
    ledger: Ledger,
}

pub(crate) fn prove(props: &mut Props, givens: &[Prop], goal: Prop) -> Result<Vec<Line>, NoProof> {
    let mut builder = Builder { props, ledger: Ledger::default() };
    let facts = givens.iter().map(|&given| builder.assume(given)).collect::<Result<Vec<_>, _>>()?;
    builder.ledger.steps = crate::MAX_LINES - CONSTRUCTIVE_STEPS;
    let last = match builder.constructively(facts.clone(), goal) {
        // The constructive search backtracks, so it can run out of steps where the other does not.
        Err(_) => {
            builder.ledger.steps = 0;
            builder.by_reductio(&facts, goal)?
        }
        Ok(line) => line,
    };
    Ok(builder.ledger.finish(last))
}

fn with(facts: &[usize], more: impl IntoIterator<Item = usize>) -> Vec<usize> {
    facts.iter().copied().chain(more).collect()
}

/// The rules, each from lines to a line.
impl Builder<'_> {
    fn form(&self, line: usize) -> Form {
        self.props.form(self.ledger.says(line))
    }

    fn assume(&mut self, prop: Prop) -> Found {
        self.ledger.conclude(prop, Rule::Given, vec![prop], Vec::new())
    }

    /// Each premise comes with the assumption that the rule discharges in it.
    fn infer(&mut self, rule: Rule, conclusion: Prop, premises: &[(usize, Option<Prop>)]) -> Found {
        let open = |&(line, discharged): &(usize, Option<Prop>)| {
            let assumptions = self.ledger.lines[line].assumptions.iter().copied();
            assumptions.filter(move |&prop| Some(prop) != discharged)
        };
        let lines = premises.iter().map(|&(line, _)| line).collect();
        self.ledger.conclude(conclusion, rule, distinct(premises.iter().flat_map(open)), lines)
    }

    fn eliminate(&mut self, major: usize, conclusion: Prop) -> Found {
        self.infer(Rule::Left(self.ledger.says(major)), conclusion, &[(major, None)])
    }

    fn apply(&mut self, major: usize, minor: usize) -> Found {
        let Form::Implies(_, conclusion) = self.form(major) else {
            unreachable!("only implications are applied")
        };
        self.infer(Rule::Left(self.ledger.says(major)), conclusion, &[(major, None), (minor, None)])
    }

    fn introduce(&mut self, prop: Prop, parts: &[usize]) -> Found {
        let premises: Vec<_> = parts.iter().map(|&part| (part, None)).collect();
        self.infer(Rule::Right(prop), prop, &premises)
    }

    /// Proves `antecedent → B` from a proof of B that `body` makes from the assumed antecedent.
    fn suppose(&mut self, antecedent: Prop, body: impl FnOnce(&mut Self, usize) -> Found) -> Found {
        let assumed = self.assume(antecedent)?;
        let inner = body(self, assumed)?;
        let prop = self.props.implies(antecedent, self.ledger.says(inner));
        self.infer(Rule::Right(prop), prop, &[(inner, Some(antecedent))])
    }

    fn by_cases(
        &mut self,
        major: usize,
        [a, b]: [Prop; 2],
        mut body: impl FnMut(&mut Self, usize) -> Found,
    ) -> Found {
        let mut premises = vec![(major, None)];
        for case in [a, b] {
            let assumed = self.assume(case)?;
            let inner = body(self, assumed)?;
            if !self.ledger.lines[inner].assumptions.contains(&case) {
                return Ok(inner);
            }
            premises.push((inner, Some(case)));
        }
        self.infer(Rule::Left(self.ledger.says(major)), self.ledger.says(premises[1].0), &premises)
    }

    /// From `(a ∨ b) → c`, proves `side → c`.
    fn restrict(&mut self, major: usize, disjunction: Prop, side: Prop) -> Found {
        self.suppose(side, |this, assumed| {
            let either = this.introduce(disjunction, &[assumed])?;
            this.apply(major, either)
        })
    }

    /// From `(a → b) → c`, proves `b → c`.
    fn weaken(&mut self, major: usize, a: Prop, b: Prop) -> Found {
        self.suppose(b, |this, assumed| {
            let implication = this.suppose(a, |_, _| Ok(assumed))?;
            this.apply(major, implication)
        })
    }
}

/// The searches. `facts` are lines.
impl Builder<'_> {
    fn find(&self, facts: &[usize], prop: Prop) -> Option<usize> {
        facts.iter().copied().find(|&fact| self.ledger.says(fact) == prop)
    }

    /// What can replace `fact` without loss or choice, if anything.
    fn unfold(&mut self, fact: usize, facts: &[usize]) -> Result<Option<Vec<usize>>, NoProof> {
        Ok(Some(match self.form(fact) {
            Form::And(a, b) => vec![self.eliminate(fact, a)?, self.eliminate(fact, b)?],
            Form::Implies(antecedent, _) => {
                match (self.find(facts, antecedent), self.props.form(antecedent)) {
                    (Some(minor), _) => vec![self.apply(fact, minor)?],
                    (_, Form::Bottom) => Vec::new(),
                    (_, Form::Or(a, b)) => vec![
                        self.restrict(fact, antecedent, a)?,
                        self.restrict(fact, antecedent, b)?,
                    ],
                    (_, Form::And(a, b)) => vec![self.suppose(a, |this, first| {
                        this.suppose(b, |this, second| {
                            let both = this.introduce(antecedent, &[first, second])?;
                            this.apply(fact, both)
                        })
                    })?],
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        }))
    }

    /// Unfolds `facts` as far as that goes, or until they hold `goal` or ⊥, which gives the line.
    fn saturate(&mut self, facts: &mut Vec<usize>, goal: Prop) -> Result<Option<usize>, NoProof> {
        let mut next = 0;
        loop {
            self.ledger.spend()?;
            match (self.find(facts, goal), self.find(facts, BOTTOM)) {
                (Some(line), _) => return Ok(Some(line)),
                (_, Some(absurd)) => return self.eliminate(absurd, goal).map(Some),
                _ => {}
            }
            let (fact, parts) = loop {
                let Some(&fact) = facts.get(next) else { return Ok(None) };
                next += 1;
                if let Some(parts) = self.unfold(fact, facts)? {
                    break (fact, parts);
                }
            };
            facts.retain(|&other| other != fact);
            for part in parts {
                facts.extend(self.find(facts, self.ledger.says(part)).is_none().then_some(part));
            }
            next = 0;
        }
    }

    /// Splits on a disjunction among `facts`, if there is one.
    fn split(
        &mut self,
        facts: &[usize],
        mut body: impl FnMut(&mut Self, Vec<usize>) -> Found,
    ) -> Option<Found> {
        let disjunction = |&fact: &usize| {
            if let Form::Or(a, b) = self.form(fact) { Some((fact, [a, b])) } else { None }
        };
        let (major, cases) = facts.iter().find_map(disjunction)?;
        let rest: Vec<usize> = facts.iter().copied().filter(|&fact| fact != major).collect();
        Some(self.by_cases(major, cases, |this, assumed| body(this, with(&rest, [assumed]))))
    }

    /// The facts `(a → b) → c`, each with `a`, `b` and the other facts.
    fn nested_implications(&self, facts: &[usize]) -> Vec<(usize, Prop, Prop, Vec<usize>)> {
        let nested = |&fact: &usize| {
            let Form::Implies(antecedent, _) = self.form(fact) else { return None };
            let Form::Implies(a, b) = self.props.form(antecedent) else { return None };
            Some((fact, a, b, facts.iter().copied().filter(|&other| other != fact).collect()))
        };
        facts.iter().filter_map(nested).collect()
    }

    fn constructively(&mut self, mut facts: Vec<usize>, goal: Prop) -> Found {
        if let Some(line) = self.saturate(&mut facts, goal)? {
            return Ok(line);
        }
        match self.props.form(goal) {
            Form::Implies(a, b) => {
                return self
                    .suppose(a, |this, assumed| this.constructively(with(&facts, [assumed]), b));
            }
            Form::And(a, b) => {
                let parts =
                    [self.constructively(facts.clone(), a)?, self.constructively(facts, b)?];
                return self.introduce(goal, &parts);
            }
            _ => {}
        }
        if let Some(found) = self.split(&facts, |this, facts| this.constructively(facts, goal)) {
            return found;
        }
        if let Form::Or(a, b) = self.props.form(goal) {
            for side in [a, b] {
                match self.constructively(facts.clone(), side) {
                    Err(NoProof::Invalid) => {}
                    found => return self.introduce(goal, &[found?]),
                }
            }
        }
        for (fact, a, b, rest) in self.nested_implications(&facts) {
            let weakened = self.weaken(fact, a, b)?;
            match self.suppose(a, |this, assumed| {
                this.constructively(with(&rest, [weakened, assumed]), b)
            }) {
                Err(NoProof::Invalid) => {}
                found => {
                    let consequent = self.apply(fact, found?)?;
                    return self.constructively(with(&rest, [consequent]), goal);
                }
            }
        }
        Err(NoProof::Invalid)
    }

    fn by_reductio(&mut self, facts: &[usize], goal: Prop) -> Found {
        match (self.find(facts, goal), self.props.form(goal)) {
            (Some(line), _) => Ok(line),
            (_, Form::Bottom) => self.refute(facts.to_vec()),
            (_, Form::Implies(a, b)) => {
                self.suppose(a, |this, assumed| this.by_reductio(&with(facts, [assumed]), b))
            }
            _ => {
                let denial = self.props.not(goal);
                let assumed = self.assume(denial)?;
                let absurd = self.refute(with(facts, [assumed]))?;
                self.infer(Rule::Reductio, goal, &[(absurd, Some(denial))])
            }
        }
    }

    /// Classically, proving a nested implication's antecedent loses nothing, so there is no choice
    /// to take back: if `a → b` is false, its denial is as good a fact.
    fn refute(&mut self, mut facts: Vec<usize>) -> Found {
        if let Some(line) = self.saturate(&mut facts, BOTTOM)? {
            return Ok(line);
        }
        if let Some(found) = self.split(&facts, Self::refute) {
            return found;
        }
        let undecided = |&fact: &usize| match self.form(fact) {
            Form::Implies(antecedent, consequent)
                if consequent != BOTTOM
                    || !matches!(self.props.form(antecedent), Form::Atom(_)) =>
            {
                Some((consequent != BOTTOM, fact, antecedent))
            }
            _ => None,
        };
        let (_, fact, antecedent) =
            facts.iter().filter_map(undecided).min().ok_or(NoProof::Invalid)?;
        facts.retain(|&other| other != fact);
        let minor = self.by_reductio(&facts, antecedent)?;
        let consequent = self.apply(fact, minor)?;
        self.refute(with(&facts, [consequent]))
    }
}
