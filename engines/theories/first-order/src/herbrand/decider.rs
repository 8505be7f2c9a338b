//! Deciding the ground instances so far.

use satderby_backend::{Backend, Running};
use satderby_cdcl::{Incremental, NoTheory};
use satderby_core::{Cnf, Context, Lit, Model, Outcome, Stats, Surrender};

enum Method {
    /// CDCL that keeps its learned clauses from round to round.
    Incremental(Box<Incremental>),
    Afresh(Backend, Running),
    /// Gilmore's method of 1960: the clauses multiplied out, less the contradictory terms. The
    /// terms in `old` still lack the clause at hand.
    Gilmore {
        cnf: Cnf,
        old: Vec<Vec<Lit>>,
        new: Vec<Vec<Lit>>,
    },
}

pub(super) struct Decider {
    method: Method,
    /// How many clauses have been taken in.
    taken: usize,
    context: Context,
}

pub(super) fn selection(cnf: &Cnf, positions: impl Iterator<Item = usize>) -> Cnf {
    let mut selection = Cnf::new(cnf.variables());
    for position in positions {
        selection.push(cnf.clause(position).iter().copied());
    }
    selection
}

impl Decider {
    /// With no backend, Gilmore's method.
    pub(super) fn new(backend: Option<Backend>, has_many_rounds: bool, context: Context) -> Self {
        let method = match backend {
            Some(Backend::Cdcl) if has_many_rounds => {
                Method::Incremental(Incremental::new(context.seed).into())
            }
            Some(backend) => Method::Afresh(backend, backend.start(Cnf::new(0), &context)),
            None => Method::Gilmore { cnf: Cnf::new(0), old: vec![Vec::new()], new: Vec::new() },
        };
        Self { method, taken: 0, context }
    }

    /// Turns to `cnf`, which starts with the clauses of the last round.
    pub(super) fn restart(&mut self, cnf: &Cnf) {
        match &mut self.method {
            Method::Incremental(solver) => solver
                .add(&selection(cnf, std::mem::replace(&mut self.taken, cnf.len())..cnf.len())),
            Method::Afresh(backend, running) => {
                *running = backend.start(cnf.clone(), &self.context)
            }
            Method::Gilmore { cnf: own, .. } => own.clone_from(cnf),
        }
    }

    pub(super) fn run(&mut self, until: u64, stats: &mut Stats) -> Outcome {
        let (cnf, old, new) = match &mut self.method {
            Method::Incremental(solver) => return solver.run(&mut NoTheory, until, stats),
            Method::Afresh(_, running) => return running.run(until, stats),
            Method::Gilmore { cnf, old, new } => (cnf, old, new),
        };
        while stats.ticks < until {
            let Some(term) = old.pop() else {
                if new.is_empty() {
                    return Outcome::Unsat;
                }
                std::mem::swap(old, new);
                self.taken += 1;
                continue;
            };
            if self.taken == cnf.len() {
                let model = Model::from_fn(cnf.variables(), |var| term.contains(&var.lit(true)));
                old.push(term);
                return Outcome::Sat(model);
            }
            let clause = cnf.clause(self.taken);
            stats.ticks += 10 + (clause.len() * (10 + term.len())) as u64 / 2;
            if (old.len() + new.len()) * (48 + 4 * term.len()) > self.context.memory {
                return Outcome::GaveUp(Surrender::Memory);
            } else if clause.iter().any(|lit| term.contains(lit)) {
                new.push(term);
            } else {
                new.extend(
                    clause
                        .iter()
                        .filter(|&&lit| !term.contains(&!lit))
                        .map(|&lit| [&term[..], &[lit]].concat()),
                );
            }
        }
        Outcome::Paused
    }
}
