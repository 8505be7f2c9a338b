//! Finite models of growing size, each size a SAT problem (McCune, 1994; Claessen and Sörensson,
//! 2003).

mod encode;
mod flat;
mod sorts;

use std::cmp::Reverse;
use std::sync::{Arc, Mutex};

use satderby_backend::Backend;
use satderby_core::fol::{Signature, Symbol};
use satderby_core::{
    Answer, Built, Clock, Context, Counter, Engine, EngineInfo, Exhibit, Options, Outcome, Problem,
    Stats, Surrender, locked,
};

use crate::Clausal;
use crate::start::{Start, with_clauses};
use encode::Tables;
use flat::{FlatClause, flatten};
use sorts::Sorts;

/// The registry entry of the model finder.
pub const FINITE_MODEL: EngineInfo = crate::engine(
    "finite-model",
    "Looks for finite models of growing size with a SAT engine; never refutes",
    &[satderby_backend::OPTION],
    build,
);

/// What a ground literal and an atom take here and in the SAT engine.
const LITERAL_BYTES: f64 = 60.0;
const ATOM_BYTES: f64 = 300.0;
/// More would overflow the numbers of variables.
const MAX_BYTES: f64 = 2e10;
/// The SAT engine's ticks between two chances to pause.
const SLICE: u64 = 50_000;

struct Flattened {
    /// With the predicates that join the pieces of split clauses.
    signature: Signature,
    clauses: Vec<FlatClause>,
    /// Those that occur most come first.
    functions: Vec<Symbol>,
    /// By symbol: whether a positive literal has it.
    is_affirmed: Vec<bool>,
    sorts: Sorts,
}

fn columns(signature: &Signature, symbol: Symbol) -> usize {
    signature.arity(symbol) + usize::from(!signature.is_predicate(symbol))
}

impl Flattened {
    /// `None` if it takes more than `memory`.
    async fn new(clausal: &Clausal, memory: usize, clock: &Clock) -> Option<Self> {
        let (mut signature, mut clauses, mut room) =
            (clausal.signature.clone(), Vec::new(), memory);
        for clause in &clausal.clauses {
            for piece in flatten(clause, &mut signature, clock).await {
                room = room.checked_sub(piece.bytes())?;
                clauses.push(piece);
            }
        }
        let symbols = 0..signature.symbols().end;
        let mut sorts = Sorts::new(symbols.clone().map(|symbol| columns(&signature, symbol)));
        let (mut occurrences, mut is_affirmed) =
            (vec![0; symbols.len()], vec![false; symbols.len()]);
        for clause in &clauses {
            sorts.link(clause);
            for &(is_positive, symbol, _) in &clause.literals {
                occurrences[symbol as usize] += 1;
                is_affirmed[symbol as usize] |= is_positive;
            }
            clock.tick(30 + 20 * clause.literals.len()).await;
        }
        let mut functions: Vec<Symbol> =
            symbols.filter(|&it| !signature.is_predicate(it)).collect();
        functions.sort_by_key(|&function| Reverse(occurrences[function as usize]));
        Some(Self { signature, clauses, functions, is_affirmed, sorts })
    }

    /// The columns of a symbol's table: its arguments, and a function's value.
    fn columns(&self, symbol: Symbol) -> usize {
        columns(&self.signature, symbol)
    }

    /// What the search for a model of this size would take.
    fn bytes(&self, size: u32) -> f64 {
        let rows = |columns: usize| f64::from(size).powi(columns as i32);
        let table = |symbol: Symbol| {
            let is_exclusive =
                self.is_affirmed[symbol as usize] && !self.signature.is_predicate(symbol);
            let literals = if is_exclusive { size } else { 1 };
            rows(self.columns(symbol)) * (ATOM_BYTES + LITERAL_BYTES * f64::from(literals))
        };
        let instances = |clause: &FlatClause| {
            clause.bytes() as f64
                + rows(clause.variables) * LITERAL_BYTES * clause.literals.len() as f64
        };
        self.signature.symbols().map(table).chain(self.clauses.iter().map(instances)).sum()
    }
}

/// The size at hand, and the work of the SAT engine on all sizes.
#[derive(Clone, Default)]
struct Progress(Arc<Mutex<(u32, Stats)>>);

/// Tries one size after another.
async fn search(start: Start, backend: Backend, progress: Progress) -> Outcome {
    let Start { theory, clausal, context, clock } = start;
    let (clausal, clock) = (&clausal, &clock);
    let Some(mut problem) = Flattened::new(clausal, context.memory, clock).await else {
        return Outcome::GaveUp(Surrender::Memory);
    };
    let mut size = 0;
    loop {
        size += 1;
        locked(&progress.0).0 = size;
        if problem.bytes(size) > (context.memory as f64).min(MAX_BYTES) {
            return Outcome::GaveUp(Surrender::Memory);
        }
        let tables = Tables::new(&problem, size);
        let cnf = tables.encode(&mut problem, clock).await;
        clock.tick(1000 + 20 * cnf.variables()).await;
        let mut running = backend.start(cnf, &context);
        loop {
            let mut stats = Stats::default();
            let outcome = running.run(SLICE, &mut stats);
            locked(&progress.0).1 += stats;
            clock.tick(stats.ticks as usize).await;
            match outcome {
                Outcome::Paused => {}
                Outcome::Unsat => break,
                Outcome::Sat(model) => {
                    let found = tables
                        .structure(&problem, theory.signature.symbols().end, &model, clock)
                        .await;
                    return Outcome::Shown(Answer::Sat, Exhibit::Structure(found));
                }
                outcome => return outcome,
            }
        }
    }
}

struct Finder {
    search: Box<dyn Engine>,
    progress: Progress,
}

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    let (backend, progress) = (options.choice("sat"), Progress::default());
    let shown = progress.clone();
    let search = with_clauses(problem, context, move |start| async move {
        search(start, backend, shown).await.into()
    })?;
    Ok(Box::new(Finder { search, progress }))
}

impl Engine for Finder {
    fn run(&mut self, until: u64) -> Outcome {
        self.search.run(until)
    }

    fn stats(&self) -> Stats {
        let mut stats = locked(&self.progress.0).1;
        stats.ticks = self.search.stats().ticks;
        stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("domain", locked(&self.progress.0).0.into())]
    }
}
