//! From natural deduction over → and ¬ to a Hilbert proof, by the deduction theorem.
//!
//! The schemes are (1) A → (B → A), (2) (A → (B → C)) → ((A → B) → (A → C)) and
//! (3) (¬B → ¬A) → (A → B). Where the deduction has ⊥, the Hilbert proof has ¬(p → p).

use std::collections::HashMap;

use crate::prop::{BOTTOM, Form, Prop, Props};
use crate::{Found, Ledger, Line, NoProof, Rule, distinct};

struct Builder<'a> {
    props: &'a mut Props,
    ledger: Ledger,
    /// A line for each formula and set of assumptions, so that nothing is proved twice.
    known: HashMap<(Prop, Vec<Prop>), usize>,
}

pub(crate) fn translate(props: &mut Props, deduction: &[Line]) -> Result<Vec<Line>, NoProof> {
    let mut builder = Builder { props, ledger: Ledger::default(), known: HashMap::new() };
    let mut images: Vec<usize> = Vec::new();
    for line in deduction {
        let premises: Vec<usize> = line.premises.iter().map(|&premise| images[premise]).collect();
        images.push(builder.translate(line, &premises)?);
    }
    Ok(builder.ledger.finish(images[images.len() - 1]))
}

impl Builder<'_> {
    fn sides(&self, prop: Prop) -> (Prop, Prop) {
        let Form::Implies(a, b) = self.props.form(prop) else {
            unreachable!("only → and ¬ occur")
        };
        (a, b)
    }

    fn falsity(&mut self) -> Prop {
        let truth = self.props.truth();
        self.props.not(truth)
    }

    /// `prop` with each ⊥ that is not part of a negation replaced.
    fn image(&mut self, prop: Prop) -> Prop {
        match self.props.form(prop) {
            Form::Bottom => self.falsity(),
            Form::Implies(a, b) => {
                let (a, b) = (self.image(a), if b == BOTTOM { b } else { self.image(b) });
                self.props.implies(a, b)
            }
            _ => prop,
        }
    }

    fn translate(&mut self, line: &Line, premises: &[usize]) -> Found {
        let conclusion = self.image(line.conclusions[0]);
        match line.rule {
            Rule::Reductio => self.reductio(conclusion, premises[0]),
            Rule::Left(BOTTOM) => {
                let truth = self.truth()?;
                self.explode(premises[0], truth, conclusion)
            }
            Rule::Left(_) if line.conclusions[0] == BOTTOM => {
                self.explode(premises[0], premises[1], conclusion)
            }
            Rule::Left(_) => self.modus_ponens(premises[0], premises[1]),
            Rule::Right(_) => match self.sides(conclusion) {
                (denied, BOTTOM) => self.negate(denied, premises[0]),
                (antecedent, _) => self.discharge(antecedent, premises[0]),
            },
            _ => self.assume(conclusion),
        }
    }

    fn add(&mut self, prop: Prop, rule: Rule, open: Vec<Prop>, premises: Vec<usize>) -> Found {
        let key = (prop, open.clone());
        if let Some(&line) = self.known.get(&(prop, Vec::new())).or(self.known.get(&key)) {
            return Ok(line);
        }
        let line = self.ledger.conclude(prop, rule, open, premises)?;
        self.known.insert(key, line);
        Ok(line)
    }

    fn assume(&mut self, prop: Prop) -> Found {
        self.add(prop, Rule::Given, vec![prop], Vec::new())
    }

    fn modus_ponens(&mut self, major: usize, minor: usize) -> Found {
        let assumptions = distinct(
            [major, minor].iter().flat_map(|&line| self.ledger.lines[line].assumptions.clone()),
        );
        self.add(
            self.sides(self.ledger.says(major)).1,
            Rule::ModusPonens,
            assumptions,
            vec![major, minor],
        )
    }

    /// From `line`, which says A, and the instance A → `consequent` of a scheme.
    fn by_scheme(&mut self, number: u8, line: usize, consequent: Prop) -> Found {
        let instance = self.props.implies(self.ledger.says(line), consequent);
        let axiom = self.add(instance, Rule::Scheme(number), Vec::new(), Vec::new())?;
        self.modus_ponens(axiom, line)
    }

    /// From B, `a` → B.
    fn weaken(&mut self, a: Prop, line: usize) -> Found {
        let consequent = self.props.implies(a, self.ledger.says(line));
        self.by_scheme(1, line, consequent)
    }

    /// From A → (B → C) and A → B, A → C.
    fn distribute(&mut self, major: usize, minor: usize) -> Found {
        let (a, inner) = self.sides(self.ledger.says(major));
        let result = self.props.implies(a, self.sides(inner).1);
        let consequent = self.props.implies(self.ledger.says(minor), result);
        let step = self.by_scheme(2, major, consequent)?;
        self.modus_ponens(step, minor)
    }

    /// From ¬B → ¬A and A, B.
    fn contrapose(&mut self, line: usize, fact: usize) -> Found {
        let wanted = self.sides(self.sides(self.ledger.says(line)).0).0;
        let consequent = self.props.implies(self.ledger.says(fact), wanted);
        let step = self.by_scheme(3, line, consequent)?;
        self.modus_ponens(step, fact)
    }

    fn identity(&mut self, a: Prop) -> Found {
        let same = self.props.implies(a, a);
        let [long, short] = [same, a].map(|middle| {
            let back = self.props.implies(middle, a);
            let instance = self.props.implies(a, back);
            self.add(instance, Rule::Scheme(1), Vec::new(), Vec::new())
        });
        self.distribute(long?, short?)
    }

    fn truth(&mut self) -> Found {
        let truth = self.props.truth();
        self.identity(self.sides(truth).0)
    }

    /// The deduction theorem: from B resting on `a`, `a` → B.
    fn discharge(&mut self, a: Prop, line: usize) -> Found {
        let rests_on = |this: &Self, line: usize| this.ledger.lines[line].assumptions.contains(&a);
        let mut done: HashMap<usize, usize> = HashMap::new();
        let mut stack = vec![line];
        while let Some(&next) = stack.last() {
            let premises = self.ledger.lines[next].premises.clone();
            let result = match premises[..] {
                _ if !rests_on(self, next) => self.weaken(a, next)?,
                [major, minor] if self.ledger.says(minor) == a && !rests_on(self, major) => major,
                [major, minor] => match (done.get(&major), done.get(&minor)) {
                    (Some(&major), Some(&minor)) => self.distribute(major, minor)?,
                    (major_done, _) => {
                        stack.push(if major_done.is_none() { major } else { minor });
                        continue;
                    }
                },
                _ => self.identity(a)?,
            };
            done.insert(next, result);
            stack.pop();
        }
        Ok(done[&line])
    }

    /// From ¬A and A, anything.
    fn explode(&mut self, denial: usize, fact: usize, wanted: Prop) -> Found {
        let not_wanted = self.props.not(wanted);
        let line = self.weaken(not_wanted, denial)?;
        self.contrapose(line, fact)
    }

    /// From falsity resting on ¬`wanted`, `wanted`.
    fn reductio(&mut self, wanted: Prop, absurd: usize) -> Found {
        let denial = self.props.not(wanted);
        let (line, truth) = (self.discharge(denial, absurd)?, self.truth()?);
        self.contrapose(line, truth)
    }

    /// From falsity resting on `denied`, its negation: by reductio, through ¬¬A → A.
    fn negate(&mut self, denied: Prop, absurd: usize) -> Found {
        let (negation, falsity) = (self.props.not(denied), self.falsity());
        let double = self.props.not(negation);
        let (twice, once) = (self.assume(double)?, self.assume(negation)?);
        let clash = self.explode(twice, once, falsity)?;
        let restored = self.reductio(denied, clash)?;
        let leads_to_falsity = self.discharge(denied, absurd)?;
        let absurd = self.modus_ponens(leads_to_falsity, restored)?;
        self.reductio(negation, absurd)
    }
}
