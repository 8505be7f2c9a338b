//! QF_UF as plain SAT: Ackermann's reduction removes the functions, and transitivity is asked only
//! of the triangles of a chordal graph over the equalities (Bryant and Velev, 2002).

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use satderby_backend::{Backend, Running};
use satderby_core::smt::{Meaning, Op, Sort, TermId, Terms};
use satderby_core::{
    Answer, Built, Context, Counter, Declined, Engine, EngineInfo, Exhibit, Logic, Model, Options,
    Outcome, Problem, Stats, Surrender, Var,
};

use crate::closure::Closure;
use crate::config::SYMMETRY;
use crate::encode::{Encoder, signed};
use crate::model::interpret;
use crate::symmetry::{Equation, Symmetry};

/// The registry entry of the eager reduction.
pub const EAGER: EngineInfo = EngineInfo::new(
    "smt-eager",
    "QF_UF reduced to clauses for a SAT engine; stops at its memory budget",
    &[satderby_backend::OPTION, SYMMETRY],
    build,
)
.taking(&[Logic::Smt]);

/// What a clause takes here and in the SAT engine.
const CLAUSE_BYTES: usize = 200;

struct Eager {
    terms: Arc<Terms>,
    encoder: Encoder,
    /// The applications not yet paired with all others, sorted by function.
    applications: Vec<(usize, TermId)>,
    /// The graph of equalities among the terms not yet eliminated, and those terms by degree.
    neighbours: BTreeMap<TermId, BTreeSet<TermId>>,
    by_degree: BTreeSet<(usize, TermId)>,
    /// How many of the encoder's variables have been looked at, and the equalities among them.
    variables: usize,
    edges: usize,
    backend: Backend,
    running: Option<Running>,
    context: Context,
    stats: Stats,
}

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    let query = problem.query()?;
    let (terms, mut encoder) = (&query.terms, Encoder::default());
    encoder.assert(terms, &query.assertions);
    if encoder.used.iter().any(|&id| terms.get(id).sort == Sort::Real) {
        return Err(Declined::new("it has arithmetic"));
    }
    if options.switch(SYMMETRY.name) {
        for equations in Symmetry::of(terms, &query.assertions).restrictions {
            let lit = |([a, b], sign): Equation| signed(encoder.equal(terms, a, b), sign);
            let clause: Vec<_> = equations.into_iter().map(lit).collect();
            encoder.clause(clause);
        }
    }
    let function = |&id: &TermId| {
        if let Op::Apply(function) = terms.get(id).op { Some((function, id)) } else { None }
    };
    let mut applications: Vec<(usize, TermId)> = encoder.used.iter().filter_map(function).collect();
    applications.sort_unstable();
    let (neighbours, by_degree, stats) = Default::default();
    Ok(Box::new(Eager {
        terms: Arc::clone(terms),
        encoder,
        applications,
        neighbours,
        by_degree,
        variables: 0,
        edges: 0,
        backend: options.choice("sat"),
        running: None,
        context,
        stats,
    }))
}

impl Eager {
    /// Those of the equality that `var` stands for, if it is one of a declared sort.
    fn sides(&self, var: Var) -> Option<[TermId; 2]> {
        match self.encoder.meanings[var.index()] {
            Meaning::Equal(a, b) if self.terms.get(a).sort != Sort::Bool => Some([a, b]),
            _ => None,
        }
    }

    fn update(&mut self, term: TermId, change: impl FnOnce(&mut BTreeSet<TermId>)) {
        let neighbours = self.neighbours.entry(term).or_default();
        self.by_degree.remove(&(neighbours.len(), term));
        change(neighbours);
        self.by_degree.insert((neighbours.len(), term));
        self.stats.ticks += 30;
    }

    fn is_over_budget(&self, more_clauses: usize) -> bool {
        (self.encoder.pending_clauses() + more_clauses) * CLAUSE_BYTES > self.context.memory
    }

    /// Joins all neighbours of a term to each other, with transitivity on each triangle.
    fn eliminate(&mut self, term: TermId) {
        let around: Vec<TermId> =
            self.neighbours.remove(&term).unwrap_or_default().into_iter().collect();
        for (position, &a) in around.iter().enumerate() {
            self.update(a, |neighbours| _ = neighbours.remove(&term));
            for &b in &around[position + 1..] {
                self.stats.ticks += 30;
                let [x, y, z] = [(term, a), (term, b), (a, b)]
                    .map(|(from, to)| self.encoder.equal(&self.terms, from, to));
                for clause in [[!x, !y, z], [!x, y, !z], [x, !y, !z]] {
                    self.encoder.clause(clause);
                }
            }
        }
    }

    /// One step of the reduction; the last starts the SAT engine. Returns false if it is too large.
    fn reduce(&mut self) -> bool {
        self.stats.ticks += 1;
        if let Some((function, last)) = self.applications.pop() {
            for &(_, other) in
                self.applications.iter().rev().take_while(|(same, _)| *same == function)
            {
                self.stats.ticks += 50;
                let lemma = self.encoder.congruence(&self.terms, other, last);
                self.encoder.clause(lemma);
            }
        } else if self.variables < self.encoder.meanings.len() {
            if let Some([a, b]) = self.sides(Var::new(self.variables)) {
                self.edges += 1;
                for (from, to) in [(a, b), (b, a)] {
                    self.update(from, |neighbours| _ = neighbours.insert(to));
                }
            }
            self.variables += 1;
        } else if let Some((degree, term)) = self.by_degree.pop_first() {
            if self.is_over_budget(3 * degree * degree / 2) {
                return false;
            }
            self.eliminate(term);
        } else {
            self.running = Some(self.backend.start(self.encoder.take_clauses(), &self.context));
        }
        !self.is_over_budget(0)
    }

    /// Terms are equal just where true equalities connect them.
    fn answer(&self, model: &Model) -> Outcome {
        let mut classes = Closure::default();
        let nodes: Vec<_> = self.terms.ids().map(|_| classes.add_constant()).collect();
        for lit in Var::range(self.variables).map(|var| var.lit(true)) {
            if let Some([a, b]) = self.sides(lit.var()).filter(|_| model.is_true(lit)) {
                classes
                    .merge(nodes[a.index()], nodes[b.index()], lit)
                    .expect("constants cannot clash");
            }
        }
        let interpretation = interpret(
            &self.terms,
            &self.encoder,
            model,
            |id| classes.root(nodes[id.index()]) as usize,
            |_| None,
        );
        Outcome::Shown(
            Answer::Sat,
            Exhibit::Interpretation(interpretation.expect("Ackermann's lemmas leave no clash")),
        )
    }
}

impl Engine for Eager {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            match self.running.as_mut().map(|running| running.run(until, &mut self.stats)) {
                Some(Outcome::Sat(model)) => return self.answer(&model),
                Some(outcome) => return outcome,
                None if self.reduce() => {}
                None => return Outcome::GaveUp(Surrender::Memory),
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("edges", self.edges as u64)]
    }
}
