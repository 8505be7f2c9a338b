//! The three checkers. Each looks at one line and the lines that it cites.

use crate::prop::{BOTTOM, Form, Prop};
use crate::{Calculus, Line, Proof, Rule};

impl Proof {
    /// Checks every line, and that the last is the goal. The error is the first line that fails.
    pub fn check(&self) -> Result<(), usize> {
        for (position, line) in self.lines.iter().enumerate() {
            let cited: Option<Vec<&Line>> =
                line.premises.iter().map(|&premise| self.lines[..position].get(premise)).collect();
            let is_right =
                cited.is_some_and(|cited| match (self.calculus, &line.conclusions[..]) {
                    (Calculus::Sequent, _) => self.is_sequent_step(line, &cited),
                    (Calculus::Natural, &[conclusion]) => {
                        self.is_natural_step(line, conclusion, &cited)
                    }
                    (Calculus::Hilbert, &[conclusion]) => {
                        self.is_hilbert_step(line, conclusion, &cited)
                    }
                    _ => false,
                });
            is_right.then_some(()).ok_or(position)?;
        }
        let is_goal = |last: &Line| {
            last.conclusions == [self.goal]
                && last.assumptions.iter().all(|prop| self.givens.contains(prop))
        };
        let last = self.lines.len().saturating_sub(1);
        if self.lines.last().is_some_and(is_goal) { Ok(()) } else { Err(last) }
    }

    /// Each premise may have only what the conclusion has and what the rule adds.
    fn is_sequent_step(&self, line: &Line, cited: &[&Line]) -> bool {
        let adds = |index: usize, left: &[Prop], right: &[Prop]| {
            let within = |side: &[Prop], old: &[Prop], new: &[Prop]| {
                side.iter().all(|prop| old.contains(prop) || new.contains(prop))
            };
            within(&cited[index].assumptions, &line.assumptions, left)
                && within(&cited[index].conclusions, &line.conclusions, right)
        };
        match line.rule {
            Rule::Given => line.assumptions.iter().any(|prop| line.conclusions.contains(prop)),
            Rule::Left(prop) if line.assumptions.contains(&prop) => {
                match (self.props.form(prop), cited.len()) {
                    (Form::Bottom, 0) => true,
                    (Form::And(a, b), 1) => adds(0, &[a, b], &[]),
                    (Form::Or(a, b), 2) => adds(0, &[a], &[]) && adds(1, &[b], &[]),
                    (Form::Implies(a, BOTTOM), 1) => adds(0, &[], &[a]),
                    (Form::Implies(a, b), 2) => adds(0, &[], &[a]) && adds(1, &[b], &[]),
                    _ => false,
                }
            }
            Rule::Right(prop) if line.conclusions.contains(&prop) => {
                match (self.props.form(prop), cited.len()) {
                    (Form::And(a, b), 2) => adds(0, &[], &[a]) && adds(1, &[], &[b]),
                    (Form::Or(a, b), 1) => adds(0, &[], &[a, b]),
                    (Form::Implies(a, b), 1) => adds(0, &[a], &[b]),
                    _ => false,
                }
            }
            _ => false,
        }
    }

    fn is_natural_step(&self, line: &Line, conclusion: Prop, cited: &[&Line]) -> bool {
        // The cited lines say these things, and rest on what this one does or what it discharges.
        let from = |wanted: &[(Prop, Option<Form>)]| {
            let fits = |(cited, (prop, discharged)): (&&Line, &(Prop, Option<Form>))| {
                let is_accounted = |open: &Prop| {
                    line.assumptions.contains(open) || Some(self.props.form(*open)) == *discharged
                };
                cited.conclusions == [*prop] && cited.assumptions.iter().all(is_accounted)
            };
            cited.len() == wanted.len() && cited.iter().zip(wanted).all(fits)
        };
        let under = |prop: Prop| Some(self.props.form(prop));
        match line.rule {
            Rule::Given => line.assumptions.contains(&conclusion),
            Rule::Reductio => from(&[(BOTTOM, Some(Form::Implies(conclusion, BOTTOM)))]),
            Rule::Right(prop) if prop == conclusion => match self.props.form(prop) {
                Form::And(a, b) => from(&[(a, None), (b, None)]),
                Form::Or(a, b) => from(&[(a, None)]) || from(&[(b, None)]),
                Form::Implies(a, b) => from(&[(b, under(a))]),
                _ => false,
            },
            Rule::Left(prop) => match self.props.form(prop) {
                Form::Bottom => from(&[(prop, None)]),
                Form::And(a, b) => [a, b].contains(&conclusion) && from(&[(prop, None)]),
                Form::Or(a, b) => {
                    from(&[(prop, None), (conclusion, under(a)), (conclusion, under(b))])
                }
                Form::Implies(a, b) => b == conclusion && from(&[(prop, None), (a, None)]),
                Form::Atom(_) => false,
            },
            _ => false,
        }
    }

    fn is_hilbert_step(&self, line: &Line, conclusion: Prop, cited: &[&Line]) -> bool {
        // Here ¬ is primitive: a negation is no implication.
        let arrow = |prop: Prop| match self.props.form(prop) {
            Form::Implies(a, b) if b != BOTTOM => Some((a, b)),
            _ => None,
        };
        let negated = |prop: Prop| {
            if let Form::Implies(a, BOTTOM) = self.props.form(prop) { Some(a) } else { None }
        };
        let is_instance = |number: u8| {
            let (left, right) = arrow(conclusion)?;
            let (first, second) = arrow(right)?;
            Some(match number {
                1 => second == left,
                2 => {
                    let (a, (b, c)) = arrow(left).and_then(|(a, rest)| Some((a, arrow(rest)?)))?;
                    arrow(first)? == (a, b) && arrow(second)? == (a, c)
                }
                3 => {
                    arrow(left).and_then(|(b, a)| Some((negated(a)?, negated(b)?)))?
                        == (first, second)
                }
                _ => false,
            })
        };
        match (line.rule, cited) {
            (Rule::Given, []) => self.givens.contains(&conclusion),
            (Rule::Scheme(number), []) => is_instance(number) == Some(true),
            (Rule::ModusPonens, [major, minor]) => {
                arrow(major.conclusions[0]) == Some((minor.conclusions[0], conclusion))
            }
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Formula, NodeId};
    use satderby_formats::syntax::{Parsed, parse};

    use super::*;
    use crate::{NoProof, prove};

    fn parsed(text: &str) -> (Formula, NodeId) {
        let Ok(Parsed::Propositional(mut formula, roots)) = parse(&[("test", text)]) else {
            panic!("{text}")
        };
        formula.set_root(roots[0]);
        (formula, roots[0])
    }

    #[test]
    fn each_checker_takes_a_proof_of_peirce_and_refuses_it_damaged() {
        for calculus in [Calculus::Sequent, Calculus::Natural, Calculus::Hilbert] {
            let (formula, goal) = parsed("((p -> q) -> p) -> p");
            let mut proof = prove(calculus, &formula, &[], goal).unwrap();
            assert_eq!(proof.check(), Ok(()));
            let last = proof.lines.len() - 1;
            proof.lines[last].premises.clear();
            assert_eq!(proof.check(), Err(last));

            let (formula, goal) = parsed("(p -> q) -> p");
            assert_eq!(prove(calculus, &formula, &[], goal).err(), Some(NoProof::Invalid));
        }
    }
}
