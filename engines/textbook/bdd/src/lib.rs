//! Reduced ordered binary decision diagrams (Bryant, 1986), built bottom-up from the formula.
//!
//! The diagram of the whole holds all models, so it also counts and lists them. To decide clauses it
//! is enough to eliminate their variables bucket by bucket. Nodes are never freed; the engine gives
//! up when it has made its budget of them.

mod buckets;
mod derivation;
mod models;
mod order;
mod projection;

use std::collections::VecDeque;
use std::sync::Arc;

use satderby_core::{
    Built, Context, Counter, Engine, EngineInfo, Formula, Logic, Node, Options, Outcome, Problem,
    Stats, Surrender, Var, choice, options, resumable, run_nested,
};
use satderby_diagram::{Diagram, FALSE, NODE_BYTES, Operator, Ref, STEP_COST, TRUE};

use derivation::Derivation;
use projection::Projection;

choice! {
    enum Order {
        Appearance = "appearance",
        Index = "index",
    }

    enum Method {
        Whole = "whole",
        Buckets = "buckets",
    }
}

options! {
    struct Config {
        /// build the whole diagram, or decide clauses by bucket elimination in min-degree order
        method: Method = whole,
        /// buckets: give up if one has more variables
        width: usize = 200 in 10..=10_000,
        /// whole: variables by first appearance or by number
        order: Order = index,
        /// the node budget; the memory budget may lower it
        nodes: usize = 5000000 in 10_000..=1_000_000_000,
    }
}

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "bdd",
    "Reduced ordered binary decision diagrams; counts models",
    Config::OPTIONS,
    build,
)
.taking(&[Logic::Cnf, Logic::Formula])
.projecting();

struct Bdd {
    formula: Arc<Formula>,
    used: Vec<bool>,
    diagram: Diagram,
    /// The diagrams of the formula's nodes so far.
    done: Vec<Ref>,
    /// The operands of the next node. They are combined in pairs, round after round, which keeps
    /// the diagrams in between small.
    operands: VecDeque<Ref>,
    operator: Option<Operator>,
    /// The two operands that the diagram is at work on.
    operation: [Ref; 2],
    /// The last stage of a projected count.
    projection: Option<Projection>,
    /// How the clauses were conjoined, if there is a proof to log, and then the engine that logs it.
    derivation: Option<Derivation>,
    prover: Option<Box<dyn Engine>>,
    budget: usize,
    context: Context,
    stats: Stats,
}

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    let config = Config::new(options);
    let budget = config.nodes.min(context.memory / NODE_BYTES);
    if let Ok(cnf) = problem.cnf()
        && config.method == Method::Buckets
        && !context.counts
    {
        let limits = buckets::Limits { width: config.width, nodes: budget };
        return Ok(resumable(|clock| buckets::decide(Arc::clone(cnf), limits, context, clock)));
    }
    let formula = problem.to_formula()?;
    let used = formula.used();
    let atoms = formula.nodes().iter().zip(&used).filter_map(|(node, &is_used)| match node {
        Node::Atom(var) if is_used => Some(*var),
        _ => None,
    });
    let mut order: Vec<Var> = atoms.collect();
    if config.order == Order::Index {
        order.sort_unstable();
    }
    Ok(Box::new(Bdd {
        diagram: Diagram::new(order, formula.variables()),
        done: Vec::new(),
        operands: VecDeque::new(),
        operator: None,
        operation: [TRUE; 2],
        projection: None,
        derivation: (context.proof.is_on() && problem.cnf().is_ok()).then(Derivation::default),
        prover: None,
        budget,
        stats: Stats::default(),
        formula,
        used,
        context,
    }))
}

impl Bdd {
    /// Queues the operands of the next node. Returns false if there is none.
    fn start_node(&mut self) -> bool {
        let Some(node) = self.formula.nodes().get(self.done.len()) else { return false };
        self.operands.extend(node.operands().iter().map(|operand| self.done[operand.index()]));
        let (operator, extra) = match node {
            _ if !self.used[self.done.len()] => {
                self.operands.clear();
                (Operator::AND, Some(TRUE))
            }
            Node::Constant(value) => (Operator::AND, Some(if *value { TRUE } else { FALSE })),
            Node::Atom(var) => (Operator::AND, Some(self.diagram.clause(&[var.lit(true)]))),
            Node::Not(_) => (Operator::XOR, Some(TRUE)),
            Node::And(operands) => (Operator::AND, operands.is_empty().then_some(TRUE)),
            Node::Or(operands) => (Operator::OR, operands.is_empty().then_some(FALSE)),
            Node::Xor(_) => (Operator::XOR, None),
            Node::Implies(_) => (Operator::IMPLIES, None),
            Node::Iff(_) => (Operator::IFF, None),
        };
        self.operands.extend(extra);
        self.operator = Some(operator);
        true
    }

    /// Once the diagram of the whole is there. [`Outcome::Paused`] means that more steps follow.
    fn answer(&mut self) -> Outcome {
        let root = self.formula.root().map_or(TRUE, |root| self.done[root.index()]);
        let take = |diagram: &mut Diagram| std::mem::replace(diagram, Diagram::new(Vec::new(), 0));
        if let Some(shown) = &self.context.projection {
            let projection =
                self.projection.get_or_insert_with(|| Projection::new(&self.diagram, root, shown));
            if projection.step(&mut self.diagram, self.operands.pop_front()) {
                return Outcome::Paused;
            }
            return Outcome::counted(projection.models(take(&mut self.diagram)));
        } else if self.context.counts {
            return Outcome::counted(models::all(take(&mut self.diagram), root));
        }
        if let Some(model) = models::any(&self.diagram, root) {
            return Outcome::Sat(model);
        }
        let Some(derivation) = self.derivation.take() else {
            return match self.context.proof.is_on() {
                true => Outcome::GaveUp(Surrender::Incomplete("it logs proofs only for clauses")),
                false => Outcome::Unsat,
            };
        };
        let (diagram, proof) = (take(&mut self.diagram), std::mem::take(&mut self.context.proof));
        self.prover = Some(resumable(|clock| derivation.refute(diagram, proof, clock)));
        Outcome::Paused
    }

    /// Does one task of the operation at hand.
    fn step(&mut self) {
        let Some(result) = self.diagram.step() else { return };
        self.operands.push_back(result);
        // Among clauses, only the root is a conjunction.
        if let Some(derivation) = &mut self.derivation
            && self.operator == Some(Operator::AND)
        {
            derivation.push(self.operation, result);
        }
    }
}

impl Engine for Bdd {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            if let Some(prover) = &mut self.prover {
                return run_nested(&mut **prover, until, &mut self.stats);
            }
            self.stats.ticks += STEP_COST as u64;
            if self.diagram.size() > self.budget {
                return Outcome::GaveUp(Surrender::Memory);
            }
            match self.operator {
                _ if self.diagram.is_busy() => self.step(),
                Some(operator) => {
                    let first = self.operands.pop_front().expect("a node has an operand");
                    match self.operands.pop_front() {
                        Some(second) => {
                            self.operation = [first, second];
                            self.diagram.start(operator, first, second);
                        }
                        None => {
                            self.done.push(first);
                            self.operator = None;
                        }
                    }
                    self.stats.decisions += 1;
                }
                None => {
                    if !self.start_node() {
                        match self.answer() {
                            Outcome::Paused => {}
                            outcome => return outcome,
                        }
                    }
                }
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("nodes", self.diagram.size() as u64)]
    }
}
