//! 2-SAT in linear time, by the strongly connected components of the implication graph (Aspvall,
//! Plass and Tarjan, 1979).

use satderby_core::{
    Built, Components, Context, Declined, Engine, EngineInfo, Event, Groups, Lit, Model, Observer,
    Options, Outcome, Problem, Proof, Stats, Var, normalize,
};

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "two-sat",
    "Components of the implication graph, in linear time; declines clauses of over two literals",
    &[],
    build,
);

struct TwoSat {
    variables: usize,
    has_empty_clause: bool,
    implications: Groups<Lit>,
    components: Components,
    proof: Proof,
    observer: Observer,
    stats: Stats,
}

fn build(problem: &Problem, _: &Options, context: Context) -> Built {
    let cnf = problem.cnf()?;
    let mut pairs = Vec::new();
    let mut has_empty_clause = false;
    let mut buffer = Vec::new();
    for mut clause in cnf.clauses() {
        if clause.len() > 2 {
            if !normalize(clause, &mut buffer) {
                continue;
            }
            clause = &buffer;
        }
        match *clause {
            [] => has_empty_clause = true,
            [a] => pairs.push((a, a)),
            [a, b] => pairs.push((a, b)),
            _ => return Err(Declined::new("not 2-SAT")),
        }
    }
    let edges = pairs.iter().flat_map(|&(a, b)| [((!a).index(), b), ((!b).index(), a)]);
    Ok(Box::new(TwoSat {
        variables: cnf.variables(),
        has_empty_clause,
        implications: Groups::new(2 * cnf.variables(), edges),
        components: Components::new(cnf.variables()),
        proof: context.proof,
        observer: context.observer,
        stats: Stats::default(),
    }))
}

impl TwoSat {
    fn answer(&mut self) -> Outcome {
        for lit in Lit::range(if self.observer.is_on() { self.variables } else { 0 }) {
            self.observer.emit(|| Event::Component(lit, self.components.rank(lit)));
            let mut implied = self.implications.get(lit.index()).to_vec();
            implied.dedup();
            for other in implied {
                self.observer.emit(|| Event::Implication(lit, other));
            }
        }
        let rank = |var: Var, value: bool| self.components.rank(var.lit(value));
        if let Some(var) = Var::range(self.variables).find(|&v| rank(v, true) == rank(v, false)) {
            // Each of its literals propagates to the other.
            self.proof.add(&[var.lit(true)]);
            return self.refuted();
        }
        // Of two opposite literals, the one nearer the sinks cannot imply the other.
        Outcome::Sat(Model::from_fn(self.variables, |var| rank(var, true) < rank(var, false)))
    }

    fn refuted(&mut self) -> Outcome {
        self.stats.conflicts += 1;
        self.proof.conclude();
        Outcome::Unsat
    }
}

impl Engine for TwoSat {
    fn run(&mut self, until: u64) -> Outcome {
        if self.has_empty_clause {
            return self.refuted();
        }
        while self.stats.ticks < until {
            self.stats.ticks += 2;
            if !self.components.step(&self.implications) {
                return self.answer();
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
    fn components_force_a_model_or_a_contradiction() {
        let forced = Model::from_fn(2, |var| var.index() == 1);
        assert_eq!(solve(&[&[1, 2], &[-1, 2], &[-1, -2]]), Ok(Outcome::Sat(forced)));
        assert_eq!(solve(&[&[1, 2], &[-1, 2], &[-1, -2], &[1, -2]]), Ok(Outcome::Unsat));
        assert_eq!(solve(&[&[1, 2, 3]]), Err(Declined::new("not 2-SAT")));
    }
}
