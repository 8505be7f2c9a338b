//! The Davis–Putnam–Logemann–Loveland procedure: depth-first search on a trail, with unit
//! propagation, pure literals and chronological backtracking.

mod branch;
mod residual;

use satderby_core::{
    Built, Context, Counter, Engine, EngineInfo, Event, Lit, Observer, Options, Outcome, Problem,
    Stats, TreeProof, options,
};

use branch::{Branch, Brancher};
use residual::Residual;

options! {
    struct Config {
        /// how to choose the next decision
        branch: Branch = jw,
        /// unit propagation
        unit: bool = on,
        /// the pure-literal rule
        pure: bool = on,
    }
}

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "dpll",
    "Backtracking search with unit propagation and pure literals, without learning",
    Config::OPTIONS,
    build,
);

struct Dpll {
    residual: Residual,
    brancher: Brancher,
    /// Each decision whose opposite is still untried, with the length of the trail before it.
    decisions: Vec<(Lit, usize)>,
    /// Decisions given beforehand.
    script: std::vec::IntoIter<Lit>,
    proof: TreeProof,
    observer: Observer,
    stats: Stats,
}

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    let config = Config::new(options);
    let cnf = problem.cnf()?.normalized();
    Ok(Box::new(Dpll {
        brancher: Brancher::new(config.branch, cnf.variables(), context.seed),
        residual: Residual::new(cnf, config.unit, config.pure),
        decisions: Vec::new(),
        script: context.decisions.into_iter(),
        proof: TreeProof::new(context.proof),
        observer: context.observer,
        stats: Stats::default(),
    }))
}

impl Dpll {
    fn propagate(&mut self, lit: Lit) {
        self.stats.propagations += 1;
        self.residual.assign(lit, &mut self.stats.ticks);
    }

    fn decide(&mut self, lit: Lit) {
        self.observer.emit(|| Event::Decide(lit));
        self.stats.decisions += 1;
        self.decisions.push((lit, self.residual.trail_len()));
        self.residual.assign(lit, &mut self.stats.ticks);
    }

    /// Flips the last open decision. Returns false if there is none.
    fn backtrack(&mut self) -> bool {
        self.stats.conflicts += 1;
        // Pure literals need no proof step: their negations occur only in satisfied clauses, so
        // they take no part in any propagation or conflict further down.
        self.proof.refute(self.decisions.iter().map(|&(decision, _)| decision));
        let Some((decision, trail_len)) = self.decisions.pop() else { return false };
        self.observer.emit(|| Event::Backtrack(!decision));
        self.residual.undo_to(trail_len, &mut self.stats.ticks);
        self.residual.assign(!decision, &mut self.stats.ticks);
        true
    }
}

impl Engine for Dpll {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            self.stats.ticks += 1;
            if let Some(clause) = self.residual.conflict() {
                self.observer.emit(|| Event::Conflict(clause.to_vec()));
                if !self.backtrack() {
                    return Outcome::Unsat;
                }
            } else if self.residual.is_satisfied() {
                return Outcome::Sat(self.residual.values().to_model());
            } else if let Some((lit, reason)) = self.residual.next_unit() {
                self.observer.emit(|| Event::Propagate(lit, reason.to_vec()));
                self.propagate(lit);
            } else if let Some(lit) = self.script.find(|&lit| self.residual.values().is_free(lit)) {
                self.decide(lit);
            } else if let Some(lit) = self.residual.next_pure() {
                self.observer.emit(|| Event::Pure(lit));
                self.propagate(lit);
            } else {
                let lit = self.brancher.pick(&self.residual, &mut self.stats.ticks);
                self.decide(lit);
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("branches", self.stats.decisions), ("leaves", self.stats.conflicts)]
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Cnf, expand_spec};

    use super::*;

    fn run(cnf: &Cnf, spec: &str) -> (Outcome, Stats) {
        let options = expand_spec(spec, ENGINE.options).unwrap().remove(0).options;
        let mut engine = (ENGINE.build)(&cnf.clone().into(), &options, Context::new(0)).unwrap();
        (engine.run(50_000_000), engine.stats())
    }

    #[test]
    fn each_rule_spares_the_decisions_that_it_should() {
        let chain = Cnf::from_dimacs([&[1][..], &[-1, 2], &[-2, 3], &[-3, 1]]);
        assert_eq!(run(&chain, "dpll:pure=off").1.decisions, 0);
        assert!(run(&chain, "dpll:pure=off,unit=off").1.decisions > 0);
        let pure = Cnf::from_dimacs([[1, 2], [1, -2], [2, 3]]);
        assert_eq!(run(&pure, "dpll").1.decisions, 0);
        assert!(run(&pure, "dpll:pure=off").1.decisions > 0);
    }
}
