//! DRAT for sums of XORs, by way of their diagrams, which have two nodes for each variable (Soos and
//! Bryant, 2023).

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use satderby_core::{Clock, Cnf, Context, Event, Lit, Outcome, Proof, Sequel, Surrender, Var};
use satderby_diagram::{Diagram, FALSE, NODE_BYTES, Prover, Ref, STEP_COST, TRUE};
use satderby_probing::Prober;

use crate::extract::{Split, Xor};
use crate::origins::Origins;

/// The longest XOR that is written out for the search.
const PIECE_LEN: usize = 4;

/// How it is known that there is no model.
pub(crate) enum Ground {
    /// Some XORs sum to 0 = 1.
    Sum,
    /// CDCL refutes these sums together with the clauses that are no XORs.
    Search(Vec<Xor>),
}

pub(crate) async fn refute(
    input: Arc<Cnf>,
    split: Arc<Split>,
    ground: Ground,
    context: Context,
    clock: Clock,
) -> Sequel {
    let sequel = derive(&input, &split, ground, context, &clock).await;
    sequel.unwrap_or(Outcome::GaveUp(Surrender::Memory).into())
}

/// `None` if that outgrows the memory budget.
async fn derive(
    input: &Cnf,
    split: &Split,
    ground: Ground,
    mut context: Context,
    clock: &Clock,
) -> Option<Sequel> {
    let given: Vec<&Xor> = split.xors.iter().chain(&split.implied).collect();
    let origins = Origins::new(&given, context.memory, clock).await?;
    let summands = async |target: &Xor| -> Vec<&Xor> {
        origins.of(target, clock).await.into_iter().map(|position| given[position]).collect()
    };
    let Ground::Search(targets) = ground else {
        let summands = summands(&Xor { vars: Vec::new(), is_odd: true }).await;
        for &Xor { vars, is_odd } in &summands {
            context.observer.emit(|| Event::Summand { vars: vars.clone(), is_odd: *is_odd });
        }
        if context.proof.is_on() {
            Adder::new(input, context.proof, context.memory, clock).sum(summands).await?;
        }
        return Some(Outcome::Unsat.into());
    };

    let mut defined = input.clone();
    let definitions: Vec<Vec<Xor>> =
        targets.iter().map(|xor| define(xor, &mut defined, &mut context.proof)).collect();
    let mut searched = split.others.clone();
    searched.declare(defined.variables());
    let mut adder = Adder::new(&defined, context.proof, context.memory, clock);
    for (target, pieces) in targets.iter().zip(&definitions) {
        let rest = adder.sum(summands(target).await.into_iter().chain(pieces).collect()).await?;
        let first = searched.len();
        rest.encode(&mut searched);
        for clause in searched.clauses().skip(first) {
            adder.prover.add(clause);
        }
        for piece in pieces {
            piece.encode(&mut searched);
        }
    }
    let mut inner = Context::new(context.seed);
    inner.proof = adder.prover.into_proof();
    Some(Sequel::Engine(
        satderby_cdcl::ENGINE.start(&searched.into(), inner).expect("cdcl takes any CNF"),
    ))
}

/// Names parts of `xor` by new variables, until a short rest is left. Returns the definitions, whose
/// clauses are RAT and are added to `cnf`.
fn define(xor: &Xor, cnf: &mut Cnf, proof: &mut Proof) -> Vec<Xor> {
    let mut rest = VecDeque::from(xor.vars.clone());
    let mut pieces = Vec::new();
    while rest.len() > PIECE_LEN {
        let name = Var::new(cnf.variables());
        let piece = Xor {
            vars: [name].into_iter().chain(rest.drain(..PIECE_LEN - 1)).collect(),
            is_odd: false,
        };
        let first = cnf.len();
        piece.encode(cnf);
        for position in first..cnf.len() {
            proof.add(cnf.clause(position));
        }
        rest.push_back(name);
        pieces.push(piece);
    }
    pieces
}

struct Adder<'a> {
    diagram: Diagram,
    prover: Prover,
    prober: Prober,
    /// The diagrams that are proved.
    roots: FxHashMap<Xor, Ref>,
    budget: usize,
    clock: &'a Clock,
}

impl<'a> Adder<'a> {
    fn new(cnf: &Cnf, proof: Proof, memory: usize, clock: &'a Clock) -> Self {
        Self {
            diagram: Diagram::new(Var::range(cnf.variables()).collect(), cnf.variables()),
            prover: Prover::new(proof, cnf.variables(), clock),
            prober: Prober::new(cnf, clock).expect("the engine has not declined"),
            roots: FxHashMap::default(),
            budget: memory / NODE_BYTES,
            clock,
        }
    }

    /// Proves the sum of XORs that unit propagation shows. They are added in pairs, round after round,
    /// so each variable is in only logarithmically many sums.
    async fn sum(&mut self, summands: Vec<&Xor>) -> Option<Xor> {
        let mut queue = VecDeque::new();
        for xor in summands {
            if !self.roots.contains_key(xor) {
                let root = self.build(xor)?;
                self.prover.by_cases(&self.diagram, root, &mut self.prober).await;
            }
            queue.push_back(xor.clone());
        }
        loop {
            let first = queue.pop_front().expect("a sum has a summand");
            let Some(second) = queue.pop_front() else { return Some(first) };
            let sum = plus(&first, &second);
            if !self.roots.contains_key(&sum) {
                let root = self.build(&sum)?;
                let premises = [self.roots[&first], self.roots[&second]];
                self.prover.follows(&self.diagram, premises, root).await;
            }
            queue.push_back(sum);
        }
    }

    /// The diagram of an XOR that is about to be proved.
    fn build(&mut self, xor: &Xor) -> Option<Ref> {
        self.clock.spend(3 * STEP_COST * xor.vars.len());
        let lits: Vec<Lit> = self.diagram.bottom_up(xor.vars.iter().map(|var| var.lit(true)));
        let [mut even, mut odd] = [TRUE, FALSE];
        for lit in lits {
            [even, odd] =
                [self.diagram.branch(lit, odd, even), self.diagram.branch(lit, even, odd)];
        }
        let root = if xor.is_odd { odd } else { even };
        self.roots.insert(xor.clone(), root);
        (self.diagram.size() <= self.budget).then_some(root)
    }
}

fn plus(a: &Xor, b: &Xor) -> Xor {
    let mut all = [&a.vars[..], &b.vars].concat();
    all.sort_unstable();
    let vars = all.chunk_by(|x, y| x == y).filter(|copies| copies.len() == 1).map(|only| only[0]);
    Xor { vars: vars.collect(), is_odd: a.is_odd != b.is_odd }
}
