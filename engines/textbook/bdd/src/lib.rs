//! Reduced ordered binary decision diagrams (Bryant, 1986), built bottom-up from the formula.
//!
//! The diagram of the whole holds all models, so it also counts and lists them. Nodes are never
//! freed; the engine gives up when it has made its budget of them.

mod diagram;
mod projection;

use std::collections::VecDeque;
use std::sync::Arc;

use satderby_core::{
    Choice, Context, Declined, Domain, Engine, EngineInfo, Formula, Logic, Node, OptionInfo,
    Options, Outcome, Problem, Stats, Surrender, Var, choice,
};

use diagram::{Diagram, FALSE, Operator, Ref, TRUE};
use projection::Projection;

choice! {
    enum Order {
        Appearance = "appearance",
        Index = "index",
    }
}

/// The bytes charged for a node, with its entries in both tables.
const NODE_BYTES: usize = 100;

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "bdd",
    "Reduced ordered binary decision diagrams; counts models, logs no proof",
    &[
        OptionInfo::new(
            "order",
            Order::DOMAIN,
            "index",
            "variables by first appearance or by number",
        ),
        OptionInfo::new(
            "nodes",
            Domain::Integer(10_000, 1_000_000_000),
            "5000000",
            "the node budget; the memory budget may lower it",
        ),
    ],
    build,
)
.taking(&[Logic::Cnf, Logic::Formula])
.projecting();

struct Bdd {
    formula: Arc<Formula>,
    used: Vec<bool>,
    /// By variable: its level in the diagram.
    levels: Vec<u32>,
    diagram: Diagram,
    /// The diagrams of the formula's nodes so far.
    done: Vec<Ref>,
    /// The operands of the next node. They are combined in pairs, round after round, which keeps
    /// the diagrams in between small.
    operands: VecDeque<Ref>,
    operator: Option<Operator>,
    /// The last stage of a projected count.
    projection: Option<Projection>,
    budget: usize,
    context: Context,
    stats: Stats,
}

fn build(
    problem: &Problem,
    options: &Options,
    context: Context,
) -> Result<Box<dyn Engine>, Declined> {
    let formula = problem.to_formula()?;
    let used = formula.used();
    let atoms = formula.nodes().iter().zip(&used).filter_map(|(node, &is_used)| match node {
        Node::Atom(var) if is_used => Some(*var),
        _ => None,
    });
    let mut order: Vec<Var> = atoms.collect();
    if options.choice::<Order>("order") == Order::Index {
        order.sort_unstable();
    }
    let mut levels = vec![0; formula.variables()];
    for (level, var) in (0..).zip(&order) {
        levels[var.index()] = level;
    }
    Ok(Box::new(Bdd {
        diagram: Diagram::new(order, formula.variables()),
        done: Vec::new(),
        operands: VecDeque::new(),
        operator: None,
        projection: None,
        budget: (options.integer("nodes") as usize).min(context.memory / NODE_BYTES),
        stats: Stats::default(),
        formula,
        used,
        levels,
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
            Node::Atom(var) => {
                (Operator::AND, Some(self.diagram.node(self.levels[var.index()], [FALSE, TRUE])))
            }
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
            return Outcome::counted(take(&mut self.diagram).into_models(root));
        }
        match self.diagram.any_model(root) {
            Some(model) => Outcome::Sat(model),
            None if self.context.proof.is_on() => {
                Outcome::GaveUp(Surrender::Incomplete("it finds no model, but cannot log a proof"))
            }
            None => Outcome::Unsat,
        }
    }
}

impl Engine for Bdd {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            self.stats.ticks += 6;
            if self.diagram.len() > self.budget {
                return Outcome::GaveUp(Surrender::Memory);
            }
            match self.operator {
                _ if self.diagram.is_busy() => self.operands.extend(self.diagram.step()),
                Some(operator) => {
                    let first = self.operands.pop_front().expect("a node has an operand");
                    match self.operands.pop_front() {
                        Some(second) => self.diagram.start(operator, first, second),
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
}
