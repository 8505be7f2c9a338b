//! The Davis–Putnam procedure of 1960: replace a variable's clauses by their resolvents, until the
//! empty clause appears or no clause is left.

use satderby_core::{
    Built, Cnf, Context, Counter, Engine, EngineInfo, Event, Lit, Model, Options, Outcome, Problem,
    Reconstruction, Rng, Stats, Surrender, Var, choice, options,
};

use crate::clause_set::{ClauseId, ClauseSet};

choice! {
    enum Order {
        /// The variable with the fewest pairs of clauses to resolve, less the clauses removed.
        Greedy = "greedy",
        /// The variable in the fewest clauses.
        Rarest = "rarest",
        First = "first",
        Random = "random",
    }
}

options! {
    struct Config {
        /// which variable to eliminate next
        order: Order = greedy,
        /// drop subsumed clauses
        subsume: bool = on,
    }
}

/// The registry entry of Davis–Putnam elimination.
pub const DAVIS_PUTNAM: EngineInfo = EngineInfo::new(
    "dp",
    "Davis–Putnam variable elimination with the unit and pure rules; stops at its memory budget",
    Config::OPTIONS,
    build,
);

/// A variable whose clauses have left the set and are being resolved pairwise.
struct Elimination {
    pivot: Var,
    positive: Vec<Box<[Lit]>>,
    negative: Vec<Box<[Lit]>>,
    next_pair: usize,
}

struct DavisPutnam {
    input: Cnf,
    loaded: usize,
    set: ClauseSet,
    order: Order,
    /// The variables that may still occur.
    remaining: Vec<Var>,
    units: Vec<ClauseId>,
    current: Option<Elimination>,
    removed: Reconstruction,
    refuted: bool,
}

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    let input = problem.cnf()?.normalized();
    let Config { order, subsume } = Config::new(options);
    let mut remaining: Vec<Var> = Var::range(input.variables()).collect();
    if order == Order::Random {
        Rng::new(context.seed).shuffle(&mut remaining);
    }
    Ok(Box::new(DavisPutnam {
        loaded: 0,
        set: ClauseSet::new(input.variables(), subsume, context),
        order,
        remaining,
        units: Vec::new(),
        current: None,
        removed: Reconstruction::default(),
        refuted: false,
        input,
    }))
}

impl DavisPutnam {
    fn add(&mut self, clause: &[Lit], parents: Option<[&[Lit]; 2]>) {
        if self.set.subsumes(clause) {
            return;
        }
        if let Some([a, b]) = parents {
            self.set.observer.emit(|| Event::Resolve([a, b, clause].map(<[Lit]>::to_vec)));
        }
        if clause.is_empty() {
            self.refuted = true;
        } else {
            if parents.is_some() {
                self.set.proof.add(clause);
            }
            let id = self.set.insert(clause);
            if clause.len() == 1 {
                self.units.push(id);
            }
        }
    }

    /// The unit and pure rules are the eliminations that cannot grow the set, so they go first.
    fn choose(&mut self) -> Option<Var> {
        while let Some(id) = self.units.pop() {
            if let Some(unit) = self.set.get(id) {
                return Some(unit[0].var());
            }
        }
        self.set.stats.ticks += self.remaining.len() as u64;
        let counts = |var: Var| (self.set.count(var.lit(true)), self.set.count(var.lit(false)));
        self.remaining.retain(|&var| counts(var) != (0, 0));
        self.remaining.iter().copied().min_by_key(|&var| match (counts(var), self.order) {
            ((0, _) | (_, 0), _) => i64::MIN,
            ((p, n), Order::Greedy) => (p * n) as i64 - (p + n) as i64,
            ((p, n), Order::Rarest) => (p + n) as i64,
            (_, Order::First | Order::Random) => 0,
        })
    }

    fn take_clauses(&mut self, lit: Lit) -> Vec<Box<[Lit]>> {
        let mut clauses: Vec<Box<[Lit]>> =
            self.set.containing(lit).into_iter().map(|id| self.set.take(id)).collect();
        // A unit clause's resolvents subsume those of the others on its side.
        if let Some(position) = clauses.iter().position(|clause| clause.len() == 1) {
            let unit = clauses.swap_remove(position);
            for clause in clauses.iter() {
                self.set.proof.delete(clause);
            }
            clauses = vec![unit];
        }
        for clause in clauses.iter() {
            self.removed.push(lit, clause);
        }
        clauses
    }

    fn resolve_next_pair(&mut self, mut elimination: Elimination) {
        let Elimination { pivot, positive, negative, next_pair } = &mut elimination;
        if *next_pair == positive.len() * negative.len() {
            for clause in positive.iter().chain(&*negative) {
                self.set.proof.delete(clause);
            }
            return;
        }
        let (a, b) =
            (&positive[*next_pair / negative.len()], &negative[*next_pair % negative.len()]);
        if let Some(resolvent) = self.set.resolve(a, b, *pivot) {
            self.add(&resolvent, Some([a, b]));
        }
        *next_pair += 1;
        self.current = Some(elimination);
    }
}

impl Engine for DavisPutnam {
    fn run(&mut self, until: u64) -> Outcome {
        while self.set.stats.ticks < until {
            self.set.stats.ticks += 1;
            if self.refuted {
                self.set.stats.conflicts += 1;
                self.set.proof.conclude();
                return Outcome::Unsat;
            } else if self.set.is_over_budget(0) {
                return Outcome::GaveUp(Surrender::Memory);
            } else if self.loaded < self.input.len() {
                let clause = self.input.clause(self.loaded).to_vec();
                self.add(&clause, None);
                self.loaded += 1;
            } else if let Some(elimination) = self.current.take() {
                self.resolve_next_pair(elimination);
            } else if let Some(pivot) = self.choose() {
                self.set.stats.decisions += 1;
                self.set.observer.emit(|| Event::Eliminate(pivot));
                let [positive, negative] = [true, false].map(|v| self.take_clauses(pivot.lit(v)));
                self.current = Some(Elimination { pivot, positive, negative, next_pair: 0 });
            } else {
                let mut model = Model::new(self.input.variables());
                self.removed.extend(&mut model);
                return Outcome::Sat(model);
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.set.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("eliminated", self.set.stats.decisions), ("resolvents", self.set.stats.propagations)]
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use satderby_core::Observer;

    use super::*;

    #[test]
    fn an_eliminated_variable_gets_its_value_back() {
        let cnf = Cnf::from_dimacs([[1, 2], [-1, 2], [-2, 3], [-3, -1], [1, 3]]);
        let (sender, events) = mpsc::channel();
        let mut context = Context::new(0);
        context.observer = Observer::new(move |event| sender.send(event).unwrap());
        let outcome = DAVIS_PUTNAM.start(&cnf.into(), context).unwrap().run(u64::MAX);
        assert_eq!(outcome, Outcome::Sat(Model::from_fn(3, |var| var.index() > 0)));
        assert!(events.try_iter().any(|event| matches!(event, Event::Eliminate(_))));
    }
}
