//! Horn satisfiability in linear time (Dowling and Gallier, 1984).
//!
//! A Horn clause is a rule: its negative literals are premises, and its positive literal, if any,
//! the conclusion. Firing rules until none applies gives the least model.

use satderby_core::{
    Context, Declined, Engine, EngineInfo, Groups, Lit, Model, Options, Outcome, Problem, Proof,
    Stats,
};

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "horn",
    "The least model, in linear time; declines clauses with two positive literals",
    &[],
    build,
);

struct Rule {
    /// Premises not yet derived, counting repeats.
    missing: u32,
    /// The positive literal; [`CONTRADICTION`] if there is none.
    conclusion: Lit,
}

/// Any negative literal would do: no real conclusion is one.
const CONTRADICTION: Lit = Lit::from_dimacs(-1);

struct Horn {
    rules: Vec<Rule>,
    /// For each variable, the rules that have it as a premise.
    premise_of: Groups<u32>,
    /// The conclusions of the rules that have fired, of which the first `drawn` are in `model`.
    conclusions: Vec<Lit>,
    drawn: usize,
    model: Model,
    proof: Proof,
    stats: Stats,
}

fn build(problem: &Problem, _: &Options, context: Context) -> Result<Box<dyn Engine>, Declined> {
    let cnf = problem.cnf()?;
    let rules = cnf.clauses().map(rule).collect::<Result<Vec<Rule>, Declined>>()?;
    let premises = cnf.clauses().enumerate().flat_map(|(index, clause)| {
        let negative = clause.iter().filter(|lit| !lit.is_positive());
        negative.map(move |lit| (lit.var().index(), index as u32))
    });
    Ok(Box::new(Horn {
        premise_of: Groups::new(cnf.variables(), premises),
        conclusions: rules.iter().filter(|r| r.missing == 0).map(|r| r.conclusion).collect(),
        drawn: 0,
        model: Model::new(cnf.variables()),
        proof: context.proof,
        stats: Stats::default(),
        rules,
    }))
}

fn rule(clause: &[Lit]) -> Result<Rule, Declined> {
    let mut rule = Rule { missing: 0, conclusion: CONTRADICTION };
    for &lit in clause {
        if !lit.is_positive() {
            rule.missing += 1;
        } else if rule.conclusion == CONTRADICTION || rule.conclusion == lit {
            rule.conclusion = lit;
        } else if satderby_core::normalize(clause, &mut Vec::new()) {
            return Err(Declined::new("not Horn"));
        } else {
            // A tautology: a rule that never fires.
            return Ok(Rule { missing: u32::MAX, ..rule });
        }
    }
    Ok(rule)
}

impl Engine for Horn {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            self.stats.ticks += 1;
            let Some(&fact) = self.conclusions.get(self.drawn) else {
                return Outcome::Sat(self.model.clone());
            };
            self.drawn += 1;
            if fact == CONTRADICTION {
                self.stats.conflicts += 1;
                self.proof.conclude();
                return Outcome::Unsat;
            }
            if self.model.is_true(fact) {
                continue;
            }
            self.model.set(fact);
            self.stats.propagations += 1;
            for &index in self.premise_of.get(fact.var().index()) {
                self.stats.ticks += 1;
                let rule = &mut self.rules[index as usize];
                rule.missing -= 1;
                if rule.missing == 0 {
                    self.conclusions.push(rule.conclusion);
                }
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }
}
