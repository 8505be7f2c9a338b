//! Finite models of growing size, each size a SAT problem (McCune, 1994; Claessen and Sörensson,
//! 2003). A function is a relation with exactly one value for each tuple.

mod flat;

use satderby_backend::{Backend, Running};
use satderby_core::fol::{Signature, Structure, Symbol};
use satderby_core::{
    Answer, Cnf, Context, Counter, Declined, Engine, EngineInfo, Exhibit, Lit, Model, Options,
    Outcome, Problem, Stats, Surrender, Var,
};

use crate::clausify;
use flat::{FlatClause, flatten};

/// The registry entry of the model finder.
pub const FINITE_MODEL: EngineInfo = crate::engine(
    "finite-model",
    "Looks for finite models of growing size with a SAT engine; never refutes",
    &[satderby_backend::OPTION],
    build,
);

/// What a ground literal or an atom takes here and in the SAT engine.
const LITERAL_BYTES: f64 = 60.0;

struct Finder {
    signature: Signature,
    clauses: Vec<FlatClause>,
    size: u32,
    /// By symbol: the first variable of its table.
    offsets: Vec<usize>,
    cnf: Cnf,
    /// The clause being grounded, and the values of its variables.
    next: usize,
    values: Vec<u32>,
    running: Option<Running>,
    backend: Backend,
    context: Context,
    stats: Stats,
}

fn build(
    problem: &Problem,
    options: &Options,
    context: Context,
) -> Result<Box<dyn Engine>, Declined> {
    let mut clausal = clausify(problem.theory()?);
    let clauses: Vec<FlatClause> =
        clausal.clauses.iter().flat_map(|clause| flatten(clause, &mut clausal.signature)).collect();
    let (offsets, values, stats) = Default::default();
    let (signature, next, backend) = (clausal.signature, clauses.len(), options.choice("sat"));
    Ok(Box::new(Finder {
        signature,
        clauses,
        size: 0,
        offsets,
        cnf: Cnf::new(0),
        next,
        values,
        running: None,
        backend,
        context,
        stats,
    }))
}

/// Steps to the next tuple of elements. Returns false after the last, when it is back at the first.
fn advance(tuple: &mut [u32], size: u32) -> bool {
    tuple.iter_mut().rev().any(|element| {
        *element = (*element + 1) % size;
        *element != 0
    })
}

fn tuples(len: usize, size: u32) -> impl Iterator<Item = Vec<u32>> {
    std::iter::successors(Some(vec![0; len]), move |tuple| {
        let mut next = tuple.clone();
        advance(&mut next, size).then_some(next)
    })
}

impl Finder {
    /// The columns of a symbol's table: its arguments, and a function's value.
    fn columns(&self, symbol: Symbol) -> usize {
        self.signature.arity(symbol) + usize::from(!self.signature.is_predicate(symbol))
    }

    fn atom(&self, symbol: Symbol, row: impl Iterator<Item = u32>) -> Lit {
        Var::new(
            self.offsets[symbol as usize]
                + row.fold(0, |index, element| index * self.size as usize + element as usize),
        )
        .lit(true)
    }

    /// Lays out the tables of the next size. Returns false if its clauses would not fit.
    fn grow(&mut self) -> bool {
        self.size += 1;
        let rows = |columns: usize| f64::from(self.size).powi(columns as i32);
        let tables: f64 = self
            .signature
            .symbols()
            .map(|symbol| rows(self.columns(symbol)) * f64::from(self.size + 4))
            .sum();
        let literals: f64 = self
            .clauses
            .iter()
            .map(|clause| rows(clause.variables) * clause.literals.len() as f64)
            .sum();
        if (tables + literals) * LITERAL_BYTES > (self.context.memory as f64).min(2e10) {
            return false;
        }
        self.stats.ticks += 4 * tables as u64 + 100;
        let ends = self.signature.symbols().scan(0, |end, symbol| {
            *end += rows(self.columns(symbol)) as usize;
            Some(*end)
        });
        self.offsets = [0, 0].into_iter().chain(ends).collect();
        self.cnf = Cnf::new(self.offsets[self.offsets.len() - 1]);
        let mut constants = 0;
        for function in
            self.signature.symbols().filter(|&symbol| !self.signature.is_predicate(symbol))
        {
            // Elements are interchangeable, so the k-th constant may as well be one of the first k.
            constants += usize::from(self.signature.arity(function) == 0);
            let choices = if self.signature.arity(function) == 0 { constants } else { usize::MAX };
            for arguments in tuples(self.signature.arity(function), self.size) {
                let values: Vec<Lit> = (0..self.size)
                    .map(|value| self.atom(function, arguments.iter().copied().chain([value])))
                    .collect();
                self.cnf.push(values.iter().copied().take(choices));
                for second in 0..values.len() {
                    values[..second]
                        .iter()
                        .for_each(|&first| self.cnf.push([!first, !values[second]]));
                }
            }
        }
        self.next = 0;
        true
    }

    fn ground_next(&mut self) {
        let clause = &self.clauses[self.next];
        self.values.resize(clause.variables, 0);
        self.stats.ticks += 4 + 4 * clause.literals.len() as u64;
        let value = |variable: &u32| self.values[*variable as usize];
        if !clause
            .equations
            .iter()
            .any(|(is_positive, [a, b])| *is_positive == (value(a) == value(b)))
        {
            let ground = |(is_positive, symbol, row): &(bool, Symbol, Vec<u32>)| {
                self.atom(*symbol, row.iter().map(value)).var().lit(*is_positive)
            };
            let lits: Vec<Lit> = clause.literals.iter().map(ground).collect();
            self.cnf.push(lits);
        }
        self.next += usize::from(!advance(&mut self.values, self.size));
    }

    fn structure(&self, model: &Model) -> Structure {
        let table = |symbol: Symbol| {
            let rows = tuples(self.columns(symbol), self.size)
                .filter(move |row| model.is_true(self.atom(symbol, row.iter().copied())));
            rows.map(move |mut row| {
                let value = row.pop_if(|_| !self.signature.is_predicate(symbol)).unwrap_or(1);
                ((symbol, row), value)
            })
        };
        Structure { size: self.size, values: self.signature.symbols().flat_map(table).collect() }
    }
}

impl Engine for Finder {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            match self.running.as_mut().map(|running| running.run(until, &mut self.stats)) {
                Some(Outcome::Sat(model)) => {
                    return Outcome::Shown(Answer::Sat, Exhibit::Structure(self.structure(&model)));
                }
                None if self.next < self.clauses.len() => self.ground_next(),
                None if self.size > 0 => {
                    self.running = Some(
                        self.backend
                            .start(std::mem::replace(&mut self.cnf, Cnf::new(0)), &self.context),
                    )
                }
                None | Some(Outcome::Unsat) => {
                    self.running = None;
                    if !self.grow() {
                        return Outcome::GaveUp(Surrender::Memory);
                    }
                }
                Some(outcome) => return outcome,
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("domain", self.size.into())]
    }
}
