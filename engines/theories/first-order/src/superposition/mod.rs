//! Ordered resolution with selection, and superposition for equality (Bachmair and Ganzinger,
//! 1994), in a given-clause loop that simplifies by active clauses only.

mod index;
mod infer;
mod order;
mod simplify;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use satderby_core::fol::{Derivation, Literal, Signature, Step, Term};
use satderby_core::{
    Answer, Choice, Context, Counter, Declined, Domain, Engine, EngineInfo, Exhibit, OptionInfo,
    Options, Outcome, Problem, Stats, Surrender, choice,
};
use satderby_rewriting::Bindings;

use crate::clausify;
use index::Index;

choice! {
    enum Selection {
        /// The largest negative literal, if there is one.
        Negative = "negative",
        /// As above, but only if no positive literal is greater than all others.
        Ambiguous = "ambiguous",
        None = "none",
    }
}

/// The registry entry of first-order resolution.
pub const RESOLUTION: EngineInfo = crate::engine(
    "fo-resolution",
    "Ordered resolution and superposition with subsumption and rewriting",
    &[
        OptionInfo::new(
            "select",
            Selection::DOMAIN,
            "negative",
            "resolve on one negative literal: always, unless a positive one is greatest, or never",
        ),
        OptionInfo::new(
            "age",
            Domain::Integer(1, 1000),
            "6",
            "every so many given clauses is the oldest, not the lightest",
        ),
    ],
    build,
);

/// What a symbol of a kept clause takes, with its share of the clause's substitutions.
const SYMBOL_BYTES: usize = 90;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Passive,
    Active,
    Retired,
}

/// A place in a clause: the clause, the literal, and the path within the literal's atom.
type Place = (usize, usize, Vec<usize>);

/// Entries of retired clauses stay, and are skipped.
#[derive(Default)]
struct Indexes {
    /// The atoms of eligible literals other than equations, by sign.
    atoms: [Index<(usize, usize)>; 2],
    /// The sides of eligible positive equations that may be the greater, and the subterms that
    /// superposition may replace.
    sides: Index<Place>,
    subterms: Index<Place>,
    /// Each clause under its largest atom, and under all its atoms.
    subsumers: Index<usize>,
    subsumable: Index<usize>,
    /// The sides of unit equations.
    rules: Index<(usize, usize)>,
}

struct Prover {
    signature: Signature,
    /// Every clause there has been.
    steps: Vec<Step>,
    states: Vec<State>,
    /// By clause: a bit for each of its symbols, modulo 64.
    masks: Vec<u64>,
    lightest: BinaryHeap<Reverse<(usize, usize)>>,
    /// No passive clause is older.
    oldest: usize,
    active: Vec<usize>,
    /// No active clause has more variables, so shifting by this many sets a clause apart from all.
    width: u32,
    indexes: Indexes,
    bindings: Bindings,
    has_equality: bool,
    selection: Selection,
    age: u64,
    bytes: usize,
    memory: usize,
    stats: Stats,
}

fn build(
    problem: &Problem,
    options: &Options,
    context: Context,
) -> Result<Box<dyn Engine>, Declined> {
    let clausal = clausify(problem.theory()?);
    let (steps, states, masks, lightest, active, indexes, bindings, stats) = Default::default();
    let has_equality = clausal.clauses.iter().flatten().any(|literal| literal.sides().is_some());
    let (signature, selection, age, memory) =
        (clausal.signature, options.choice("select"), options.integer("age"), context.memory);
    let mut prover = Prover {
        signature,
        steps,
        states,
        masks,
        lightest,
        oldest: 0,
        active,
        width: 0,
        indexes,
        bindings,
        has_equality,
        selection,
        age,
        bytes: 0,
        memory,
        stats,
    };
    for clause in clausal.clauses {
        prover.enqueue(Step::input(clause));
    }
    Ok(Box::new(prover))
}

fn weight(clause: &[Literal]) -> usize {
    clause.iter().map(|literal| literal.atom.size()).sum()
}

fn mask(term: &Term) -> u64 {
    term.arguments()
        .iter()
        .fold(term.symbol().map_or(0, |symbol| 1 << (symbol % 64)), |bits, argument| {
            bits | mask(argument)
        })
}

impl Prover {
    fn store(&mut self, step: Step, state: State) -> usize {
        let weight = weight(&step.clause);
        self.bytes += SYMBOL_BYTES * (weight + 4);
        self.stats.ticks += 60 + 25 * weight as u64;
        self.masks.push(step.clause.iter().fold(0, |bits, literal| bits | mask(&literal.atom)));
        self.steps.push(step);
        self.states.push(state);
        self.steps.len() - 1
    }

    fn enqueue(&mut self, step: Step) {
        let weight = weight(&step.clause);
        let id = self.store(step, State::Passive);
        self.lightest.push(Reverse((weight, id)));
    }

    /// Taking the oldest now and then is what makes the search fair.
    fn next_given(&mut self) -> Option<usize> {
        let by_age = self.stats.decisions.is_multiple_of(self.age)
            && self.lightest.peek().is_some_and(|lightest| lightest.0.0 > 0);
        let given = if by_age {
            self.oldest =
                (self.oldest..self.states.len()).find(|&id| self.states[id] == State::Passive)?;
            self.oldest
        } else {
            std::iter::from_fn(|| self.lightest.pop())
                .map(|lightest| lightest.0.1)
                .find(|&id| self.states[id] == State::Passive)?
        };
        self.stats.decisions += 1;
        self.states[given] = State::Retired;
        Some(given)
    }
}

impl Engine for Prover {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            self.stats.ticks += 20;
            if self.bytes > self.memory {
                return Outcome::GaveUp(Surrender::Memory);
            }
            let Some(given) = self.next_given() else {
                return match self.bindings.has_overflowed {
                    true => Outcome::GaveUp(Surrender::Incomplete(
                        "nothing is left, but terms over the limit were dropped",
                    )),
                    false => Outcome::Shown(Answer::Sat, Exhibit::Saturation),
                };
            };
            match self.simplify(given) {
                Some(empty) if self.steps[empty].clause.is_empty() => {
                    return Outcome::Shown(
                        Answer::Unsat,
                        Exhibit::Refutation(Derivation::ending_at(
                            self.signature.clone(),
                            &self.steps[..=empty],
                        )),
                    );
                }
                Some(given) => {
                    self.simplify_others(given);
                    self.activate(given);
                }
                None => {}
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("given", self.stats.decisions), ("resolvents", self.stats.propagations)]
    }
}
