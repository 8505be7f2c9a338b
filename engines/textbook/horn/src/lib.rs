//! Horn satisfiability in linear time (Dowling and Gallier, 1984).
//!
//! A Horn clause is a rule: its negative literals are premises, and its positive literal, if any,
//! the conclusion. Firing rules until none applies gives the least model.

use satderby_core::{
    Built, Context, Declined, Engine, EngineInfo, Event, Groups, Lit, Model, Observer, Options,
    Outcome, Problem, Proof, Stats,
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
    /// The rules that have fired, with their conclusions; the first `drawn` are in `model`.
    fired: Vec<(u32, Lit)>,
    drawn: usize,
    model: Model,
    proof: Proof,
    observer: Observer,
    stats: Stats,
}

fn build(problem: &Problem, _: &Options, context: Context) -> Built {
    let cnf = problem.cnf()?;
    let rules = cnf.clauses().map(rule).collect::<Result<Vec<Rule>, Declined>>()?;
    let premises = cnf.clauses().enumerate().flat_map(|(index, clause)| {
        let negative = clause.iter().filter(|lit| !lit.is_positive());
        negative.map(move |lit| (lit.var().index(), index as u32))
    });
    Ok(Box::new(Horn {
        premise_of: Groups::new(cnf.variables(), premises),
        fired: (0..)
            .zip(&rules)
            .filter(|(_, rule)| rule.missing == 0)
            .map(|(index, rule)| (index, rule.conclusion))
            .collect(),
        observer: context.observer,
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
            let Some(&(rule, fact)) = self.fired.get(self.drawn) else {
                return Outcome::Sat(self.model.clone());
            };
            self.drawn += 1;
            self.observer.emit(|| Event::Fire(rule as usize));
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
                    self.fired.push((index, rule.conclusion));
                }
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Cnf;

    use super::*;

    fn solve(clauses: &[&[i32]]) -> Result<Outcome, Declined> {
        Ok(ENGINE.start(&Cnf::from_dimacs(clauses).into(), Context::new(0))?.run(u64::MAX))
    }

    #[test]
    fn the_model_is_the_least_one() {
        let least = Model::from_fn(4, |var| var.index() < 2);
        assert_eq!(solve(&[&[-1, 2], &[-2, -3, 4], &[1]]), Ok(Outcome::Sat(least)));
        assert_eq!(solve(&[&[-1, 2], &[-2, -1], &[1]]), Ok(Outcome::Unsat));
        assert_eq!(solve(&[&[1, 2]]), Err(Declined::new("not Horn")));
    }
}
