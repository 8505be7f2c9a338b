//! Herbrand's theorem as a procedure: add ground instances, by growing depth, until a SAT engine
//! finds them contradictory. Without function symbols there are finitely many, so it decides.
//!
//! By default a round adds only instances that the last propositional model falsifies, which it
//! finds by joining that model's true atoms.

mod decider;
mod ground;
mod join;
mod matrix;
mod refutation;

use std::mem::take;

use rustc_hash::FxHashSet;
use satderby_core::fol::{Clause, EQUALITY, Literal, MAX_DEPTH, Signature, Step, Structure, Term};
use satderby_core::{
    Answer, Clock, Cnf, Context, Counter, Engine, EngineInfo, Exhibit, OptionInfo, Options,
    Outcome, Sequel, Stats, Surrender, choice, options, resumable, run_nested,
};

use crate::Clausal;
use crate::start::{Start, with_clauses};
use decider::Decider;
use ground::{Ground, Id};
use join::{Join, Plan};
pub use matrix::{Instances, matrix_instances};
use refutation::Contradiction;

choice! {
    enum Method {
        Violated = "violated",
        All = "all",
        Gilmore = "gilmore",
    }
}

options! {
    struct Config {
        /// add the instances that the last model falsifies, or all; gilmore multiplies all out to a
        /// DNF
        method: Method = violated,
    }
}

const OPTIONS: &[OptionInfo] = &[Config::OPTIONS[0], satderby_backend::OPTION];

/// The registry entry of the Herbrand procedure.
pub const HERBRAND: EngineInfo = crate::engine(
    "herbrand",
    "Ground instances by growing depth, decided by a SAT engine; decides problems without functions",
    OPTIONS,
    |problem, options, context| {
        let options = options.clone();
        with_clauses(problem, context, |Start { clausal, context, clock, .. }| async move {
            let herbrand = Herbrand::new(&clausal, &options, context, &clock).await;
            clock.report(if herbrand.ground.has_functions() { 0.0 } else { 1.0 });
            Sequel::Engine(Box::new(herbrand))
        })
    },
);

/// What an instance's literal takes here and in the SAT engine.
const LITERAL_BYTES: usize = 150;
/// What a clause or an instance takes besides.
const CLAUSE_BYTES: usize = 200;

struct Herbrand {
    signature: Signature,
    /// The problem's clauses, and then the axioms of equality.
    steps: Vec<Step>,
    plans: Vec<Plan>,
    ground: Ground,
    /// Each instance as its clause and the values of the variables; `cnf` has them in this order.
    instances: Vec<(usize, Vec<Id>)>,
    known: FxHashSet<(usize, Vec<Id>)>,
    cnf: Cnf,
    /// The search for instances, between two propositional searches.
    join: Option<Join>,
    decider: Decider,
    takes_all: bool,
    memory: usize,
    /// Once the instances are contradictory: what builds the derivation.
    ending: Option<Box<dyn Engine>>,
    stats: Stats,
}

fn equality_axioms(signature: &Signature) -> Vec<Clause> {
    let equal =
        |is_positive, a: Term, b: Term| Literal::new(is_positive, Term::new(EQUALITY, [a, b]));
    let [x, y, z] = [0, 1, 2].map(Term::Var);
    let premise = equal(false, x.clone(), y.clone());
    let mut axioms = vec![
        vec![equal(true, x.clone(), x.clone())],
        vec![premise.clone(), equal(true, y.clone(), x.clone())],
        vec![premise.clone(), equal(false, y, z.clone()), equal(true, x, z)],
    ];
    for (symbol, place) in signature
        .symbols()
        .flat_map(|symbol| (0..signature.arity(symbol) as u32).map(move |place| (symbol, place)))
    {
        let arguments = |own: u32| {
            (0..signature.arity(symbol) as u32)
                .map(move |at| Term::Var(if at == place { own } else { at + 2 }))
        };
        let [before, after] = [0, 1].map(|own| Term::new(symbol, arguments(own)));
        axioms.push(match signature.is_predicate(symbol) {
            true => vec![premise.clone(), Literal::new(false, before), Literal::new(true, after)],
            false => vec![premise.clone(), equal(true, before, after)],
        });
    }
    axioms
}

impl Herbrand {
    async fn new(clausal: &Clausal, options: &Options, context: Context, clock: &Clock) -> Self {
        let (mut signature, clauses) = (clausal.signature.clone(), &clausal.clauses);
        let Config { method } = Config::new(options);
        if !signature
            .symbols()
            .any(|symbol| !signature.is_predicate(symbol) && signature.arity(symbol) == 0)
        {
            signature.fresh_symbol("c", 0, false);
        }
        let has_equality = clauses.iter().flatten().any(|literal| literal.sides().is_some());
        let axioms = equality_axioms(&signature).into_iter().filter(|_| has_equality);
        let axioms = axioms.map(|clause| Step { clause, rule: "equality", premises: Vec::new() });
        let (mut steps, mut plans, mut memory) = (Vec::new(), Vec::new(), context.memory);
        for step in clauses.iter().cloned().map(Step::input).chain(axioms) {
            let len = step.clause.len();
            plans.push(Plan::new(&step.clause, method != Method::Violated));
            steps.push(step);
            memory = memory.saturating_sub(CLAUSE_BYTES + LITERAL_BYTES * len);
            clock.tick(100 + len * (60 + len.min(100))).await;
        }
        Self {
            plans,
            ending: None,
            ground: Ground::new(&signature),
            instances: Vec::new(),
            known: FxHashSet::default(),
            cnf: Cnf::new(0),
            join: None,
            takes_all: method != Method::Violated,
            memory,
            decider: Decider::new(
                (method != Method::Gilmore).then(|| options.choice("sat")),
                method == Method::Violated,
                context,
            ),
            stats: Stats::default(),
            signature,
            steps,
        }
    }

    fn bytes(&self) -> usize {
        LITERAL_BYTES * self.cnf.literals().len()
            + CLAUSE_BYTES * self.cnf.len()
            + self.ground.bytes()
    }

    /// Advances the search for instances. Returns the outcome if that settles one.
    fn extend(&mut self, mut join: Join) -> Option<Outcome> {
        if self.bytes() > self.memory {
            return Some(Outcome::GaveUp(Surrender::Memory));
        }
        if !join.is_done(&self.plans) {
            if let Some(instance) =
                join.step(&self.plans, &self.steps, &mut self.ground, &mut self.stats.ticks)
                && self.known.insert(instance.clone())
            {
                let clause = &self.steps[instance.0].clause;
                self.stats.ticks += 100 + 80 * clause.len() as u64;
                self.cnf
                    .push(clause.iter().map(|literal| self.ground.literal(literal, &instance.1)));
                self.instances.push(instance);
                join.found += 1;
            }
            self.join = Some(join);
        } else if join.found > 0 {
            self.decider.restart(&self.cnf);
        } else if !join.needs_depth || !self.ground.has_functions() {
            return Some(Outcome::Shown(Answer::Sat, self.model(&join)));
        } else if self.ground.depth() < MAX_DEPTH / 2 {
            self.ground.deepen();
            self.join = Some(join.again());
        } else {
            return Some(Outcome::GaveUp(Surrender::Incomplete(
                "the terms are over the limit on depth",
            )));
        }
        None
    }

    /// Without functions, the constants are the elements, up to the equations that are true.
    fn model(&self, join: &Join) -> Exhibit {
        if self.ground.has_functions() {
            return Exhibit::Saturation;
        }
        let (constants, facts) =
            (self.ground.constants(), join.facts().map(|atom| self.ground.parts(atom)));
        let mut lowest: Vec<Id> = (0..constants.len() as Id).collect();
        for (_, sides) in facts.clone().filter(|(symbol, _)| *symbol == EQUALITY) {
            lowest[sides[0] as usize] = lowest[sides[0] as usize].min(sides[1]);
        }
        let classes: Vec<Id> =
            (0..).zip(&lowest).filter(|(id, lowest)| id == *lowest).map(|(id, _)| id).collect();
        let element =
            |id: &Id| classes.partition_point(|class| *class < lowest[*id as usize]) as u32;
        let named =
            (0..).zip(constants).map(|(id, &constant)| ((constant, Vec::new()), element(&id)));
        let true_atoms = facts
            .filter(|(symbol, _)| *symbol != EQUALITY)
            .map(|(symbol, arguments)| ((symbol, arguments.iter().map(element).collect()), 1));
        Exhibit::Structure(Structure {
            size: classes.len() as u32,
            values: named.chain(true_atoms).collect(),
        })
    }

    /// Hands the contradictory instances to the engine that builds the derivation.
    fn conclude(&mut self) {
        let contradiction = Contradiction {
            ground: std::mem::replace(&mut self.ground, Ground::new(&Signature::default())),
            cnf: take(&mut self.cnf),
            signature: take(&mut self.signature),
            clauses: take(&mut self.steps),
            instances: self.instances.clone(),
        };
        self.known = FxHashSet::default();
        let memory = self.memory;
        self.ending = Some(resumable(|clock| async move {
            Sequel::Outcome(match contradiction.derivation(memory, &clock).await {
                Some(derivation) => Outcome::Shown(Answer::Unsat, Exhibit::Refutation(derivation)),
                None => Outcome::GaveUp(Surrender::Memory),
            })
        }));
    }
}

impl Engine for Herbrand {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            if let Some(ending) = &mut self.ending {
                return run_nested(&mut **ending, until, &mut self.stats);
            }
            self.stats.ticks += u64::from(self.join.is_some());
            match self.join.take().map(|join| self.extend(join)) {
                Some(Some(outcome)) => return outcome,
                Some(None) => {}
                None => match self.decider.run(until, &mut self.stats) {
                    Outcome::Sat(model) => {
                        self.join = Some(Join::new(
                            &self.ground,
                            &model,
                            self.takes_all,
                            &mut self.stats.ticks,
                        ))
                    }
                    Outcome::Unsat => self.conclude(),
                    outcome => return outcome,
                },
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("instances", self.instances.len() as u64)]
    }
}
