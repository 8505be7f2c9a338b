//! CDCL with congruence closure and simplex.
//!
//! The theories are combined in the manner of Nelson and Oppen: all that passes between them is
//! equalities of shared terms. Those are made atoms only when a model needs them (de Moura and
//! Bjørner, 2008): when it gives two applications equal arguments and different values.

use satderby_cdcl::{Incremental, TheorySolver};
use satderby_core::smt::{Op, Sort, TermId};
use satderby_core::{
    Answer, Context, Declined, Engine, EngineInfo, Exhibit, Lit, Logic, Model, Options, Outcome,
    Problem, Stats,
};

use crate::closure::{Closure, NodeId};
use crate::encode::{Atom, Encoder};
use crate::linear::Arithmetic;
use crate::model::interpret;
use crate::symmetry;

/// The registry entry of CDCL with theories.
pub const LAZY: EngineInfo = EngineInfo::new(
    "smt",
    "CDCL with congruence closure and simplex, for QF_UF, QF_LRA and QF_UFLRA",
    &[symmetry::OPTION],
    build,
)
.taking(&[Logic::Smt]);

#[derive(Default)]
struct Theories {
    closure: Closure,
    arithmetic: Arithmetic,
    /// By variable: the node that has its value.
    tied: Vec<Option<NodeId>>,
    /// For each literal taken in, where both theories were before it.
    marks: Vec<(usize, usize)>,
}

impl Theories {
    fn tie(&mut self, node: NodeId, lit: Lit) {
        self.tied.resize(self.tied.len().max(lit.var().index() + 1), None);
        self.tied[lit.var().index()] = Some(node);
        self.closure.tie(node, lit);
    }

    fn retract_to(&mut self, len: usize) {
        if let Some(&(closure, simplex)) = self.marks.get(len) {
            self.closure.undo_to(closure);
            self.arithmetic.simplex.undo_to(simplex);
            self.marks.truncate(len);
        }
    }

    fn assert(&mut self, lit: Lit) -> Result<(), Vec<Lit>> {
        self.marks.push((self.closure.mark(), self.arithmetic.simplex.mark()));
        if let Some(&Some(node)) = self.tied.get(lit.var().index()) {
            if let Some([a, b]) = self.closure.sides(node).filter(|_| lit.is_positive()) {
                self.closure.merge(a, b, lit)?;
            }
            self.closure.merge(node, truth_node(lit), lit)?;
        }
        self.arithmetic.assert(lit)
    }

    fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.closure.ticks) + std::mem::take(&mut self.arithmetic.simplex.ticks)
    }
}

fn truth_node(lit: Lit) -> NodeId {
    if lit.is_positive() { Closure::TRUE } else { Closure::FALSE }
}

impl TheorySolver for Theories {
    fn propagate(
        &mut self,
        trail: &[Lit],
        unchanged: usize,
        implied: &mut Vec<Lit>,
        ticks: &mut u64,
    ) -> Result<(), Vec<Lit>> {
        self.retract_to(unchanged);
        let mut result = trail[self.marks.len()..].iter().try_for_each(|&lit| self.assert(lit));
        result = result.and_then(|()| self.arithmetic.simplex.check());
        implied.append(&mut self.closure.implied);
        *ticks += self.take_ticks();
        result
    }

    fn explain(&mut self, lit: Lit, ticks: &mut u64) -> Vec<Lit> {
        let lits = self.closure.explain(
            self.tied[lit.var().index()].expect("only the closure implies"),
            truth_node(lit),
        );
        *ticks += self.take_ticks();
        lits
    }
}

struct Lazy {
    encoder: Encoder,
    theories: Theories,
    /// By term, for those that the closure knows.
    nodes: Vec<Option<NodeId>>,
    /// Without functions, equalities of reals are arithmetic's alone.
    has_functions: bool,
    sat: Incremental,
    stats: Stats,
}

fn build(
    problem: &Problem,
    options: &Options,
    context: Context,
) -> Result<Box<dyn Engine>, Declined> {
    let encoder = symmetry::encode(problem.query()?, options);
    let mut engine = Lazy {
        theories: Theories::default(),
        nodes: vec![None; encoder.terms.ids().len()],
        has_functions: encoder
            .terms
            .functions
            .iter()
            .any(|function| !function.parameters.is_empty()),
        sat: Incremental::new(context.seed),
        stats: Stats::default(),
        encoder,
    };
    engine.add_terms();
    engine.add_atoms();
    Ok(Box::new(engine))
}

impl Lazy {
    fn add_terms(&mut self) {
        let terms = self.encoder.terms.clone();
        let mut symbols: Vec<Option<NodeId>> = vec![None; terms.functions.len()];
        for id in self.encoder.used.clone() {
            let term = terms.get(id);
            let node = match term.op {
                Op::Apply(function) if !term.args.is_empty() => {
                    let arguments: Vec<NodeId> =
                        term.args.iter().map(|&arg| self.node(arg)).collect();
                    let closure = &mut self.theories.closure;
                    let symbol = *symbols[function].get_or_insert_with(|| closure.add_constant());
                    closure.add_application(symbol, arguments)
                }
                _ if term.sort == Sort::Bool => continue,
                _ => self.theories.closure.add_constant(),
            };
            self.nodes[id.index()] = Some(node);
            if term.sort == Sort::Bool {
                self.theories.tie(node, self.encoder.lit(id));
            }
        }
    }

    /// A formula that is an argument gets a node, and a variable of its own to tie that to.
    fn node(&mut self, id: TermId) -> NodeId {
        self.nodes[id.index()].unwrap_or_else(|| {
            let (node, copy, lit) =
                (self.theories.closure.add_constant(), self.encoder.fresh(), self.encoder.lit(id));
            self.encoder.clause([!copy, lit]);
            self.encoder.clause([copy, !lit]);
            self.theories.tie(node, copy);
            *self.nodes[id.index()].insert(node)
        })
    }

    /// Hands the encoder's new atoms to the theories, and its new clauses to the search.
    fn add_atoms(&mut self) {
        self.theories.retract_to(0);
        for (atom, lit) in std::mem::take(&mut self.encoder.atoms) {
            match atom {
                Atom::AtMost(a, b) => {
                    self.theories.arithmetic.add_atom(a, b, lit, &mut self.encoder)
                }
                Atom::Equal(a, _)
                    if self.encoder.terms.get(a).sort == Sort::Real && !self.has_functions => {}
                Atom::Equal(a, b) => {
                    let (a, b) = (self.node(a), self.node(b));
                    let node = self.theories.closure.add_equality(a, b);
                    self.theories.tie(node, lit);
                }
            }
        }
        self.sat.add(&self.encoder.take_clauses());
    }

    /// The answer, unless the model shows that more equalities must be shared.
    fn complete(&mut self, model: &Model) -> Option<Outcome> {
        self.stats.ticks += 40 * self.encoder.used.len() as u64;
        let Theories { closure, arithmetic, .. } = &self.theories;
        let reals = arithmetic.simplex.values();
        let class_of =
            |id: TermId| closure.root(self.nodes[id.index()].expect("it has a node")) as usize;
        let real_of = |id: TermId| {
            arithmetic.leaves.get(&id).map(|&variable| reals[variable].clone()).unwrap_or_default()
        };
        match interpret(&self.encoder, model, class_of, real_of) {
            Ok(interpretation) => {
                return Some(Outcome::Shown(Answer::Sat, Exhibit::Interpretation(interpretation)));
            }
            Err(clashes) => {
                clashes.into_iter().for_each(|(a, b)| self.encoder.add_congruence(a, b))
            }
        }
        self.add_atoms();
        None
    }
}

impl Engine for Lazy {
    fn run(&mut self, until: u64) -> Outcome {
        loop {
            match self.sat.run(&mut self.theories, until, &mut self.stats) {
                Outcome::Sat(model) => {
                    if let Some(outcome) = self.complete(&model) {
                        return outcome;
                    }
                }
                outcome => return outcome,
            }
        }
    }

    fn stats(&self) -> Stats {
        self.stats
    }
}
