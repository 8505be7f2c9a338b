//! Congruence closure on the terms and literals of a search, and the lemmas that it suggests.
//!
//! Conflicts over the input's atoms alone can be exponentially many, as on a chain of diamonds. So a
//! step of transitivity or congruence that explanations take again and again becomes a clause, with
//! a new atom for its conclusion (de Moura and Bjørner, 2008).

use rustc_hash::FxHashMap;
use satderby_core::Lit;
use satderby_core::smt::{Meaning, Op, Sort, TermId, Terms};

use crate::closure::{Closure, NodeId, Step};
use crate::encode::Encoder;

/// How often a step must be taken. Much less floods problems on finite domains with atoms, and much
/// more is slow on diamonds.
const TRANSITIVITY_USES: u64 = 100;
const CONGRUENCE_USES: u64 = 400;
/// The steps of one explanation that are counted. Lemmas come far fewer at a time anyway.
const MAX_STEPS: usize = 2000;
/// The table of counts is emptied when it is this full, which forgets the rare steps.
const MAX_COUNTED: usize = 200_000;

#[derive(Default)]
pub(crate) struct Equality {
    pub(crate) closure: Closure,
    /// By term, by function, and by variable: the node that has its value.
    nodes: Vec<Option<NodeId>>,
    symbols: Vec<Option<NodeId>>,
    tied: Vec<Option<NodeId>>,
    /// By node.
    terms_of: Vec<Option<TermId>>,
    /// Until there are such, equalities of reals are arithmetic's alone.
    pub(crate) has_real_applications: bool,
    counts: FxHashMap<Step, u32>,
    /// The steps that have been taken often enough.
    ripe: Vec<Step>,
    /// For transitivity and for congruence.
    thresholds: [u32; 2],
}

fn truth_node(lit: Lit) -> NodeId {
    if lit.is_positive() { Closure::TRUE } else { Closure::FALSE }
}

impl Equality {
    pub(crate) fn new(has_lemmas: bool, pace: u64) -> Self {
        let thresholds =
            [TRANSITIVITY_USES, CONGRUENCE_USES].map(|uses| (uses / pace).max(1) as u32);
        let mut equality = Self { thresholds, ..Self::default() };
        equality.closure.notes_steps = has_lemmas;
        equality
    }

    fn tie(&mut self, node: NodeId, lit: Lit) {
        self.tied.resize(self.tied.len().max(lit.var().index() + 1), None);
        self.tied[lit.var().index()] = Some(node);
        self.closure.tie(node, lit);
    }

    fn set_node(&mut self, id: TermId, node: NodeId) -> NodeId {
        self.nodes.resize(self.nodes.len().max(id.index() + 1), None);
        self.terms_of.resize(self.terms_of.len().max(node as usize + 1), None);
        (self.nodes[id.index()], self.terms_of[node as usize]) = (Some(node), Some(id));
        node
    }

    /// The node of a term, which is a constant unless it is an application that has been added. A
    /// formula gets a variable of its own, to tie that to.
    fn node(&mut self, terms: &Terms, encoder: &mut Encoder, id: TermId) -> NodeId {
        self.nodes.get(id.index()).copied().flatten().unwrap_or_else(|| {
            let node = self.closure.add_constant();
            if terms.get(id).sort == Sort::Bool {
                let (copy, lit) =
                    (encoder.fresh(Meaning::Formula(id)), encoder.known_lit(terms, id));
                encoder.clause([!copy, lit]);
                encoder.clause([copy, !lit]);
                self.tie(node, copy);
            }
            self.set_node(id, node)
        })
    }

    /// Takes in a term after its arguments. Nothing may be merged.
    pub(crate) fn add_term(&mut self, terms: &Terms, encoder: &mut Encoder, id: TermId) {
        let term = terms.get(id);
        let (&Op::Apply(function), false) = (&term.op, term.args.is_empty()) else { return };
        let is_real = |part: &TermId| terms.get(*part).sort == Sort::Real;
        self.has_real_applications |= is_real(&id) || term.args.iter().any(is_real);
        let args: Vec<NodeId> =
            term.args.iter().map(|&arg| self.node(terms, encoder, arg)).collect();
        self.symbols.resize(terms.functions.len(), None);
        let symbol = *self.symbols[function].get_or_insert_with(|| self.closure.add_constant());
        let node = self.closure.add_application(symbol, args);
        self.set_node(id, node);
        if term.sort == Sort::Bool {
            self.tie(node, encoder.known_lit(terms, id));
        }
    }

    /// Makes `lit` mean `a = b`. Nothing may be merged.
    pub(crate) fn add_atom(
        &mut self,
        terms: &Terms,
        encoder: &mut Encoder,
        sides: [TermId; 2],
        lit: Lit,
    ) {
        let sort = terms.get(sides[0]).sort;
        if sort != Sort::Bool && (sort != Sort::Real || self.has_real_applications) {
            let [a, b] = sides.map(|side| self.node(terms, encoder, side));
            let node = self.closure.add_equality(a, b);
            self.tie(node, lit);
        }
    }

    /// The error holds literals that cannot all be true.
    #[inline]
    pub(crate) fn assert(&mut self, lit: Lit) -> Result<(), Vec<Lit>> {
        let Some(&Some(node)) = self.tied.get(lit.var().index()) else { return Ok(()) };
        if let Some([a, b]) = self.closure.sides(node).filter(|_| lit.is_positive()) {
            self.closure.merge(a, b, lit)?;
        }
        self.closure.merge(node, truth_node(lit), lit)
    }

    /// The literals that implied `lit`.
    pub(crate) fn explain(&mut self, lit: Lit) -> Vec<Lit> {
        let node = self.tied[lit.var().index()].expect("the closure has implied it");
        self.closure.explain(node, truth_node(lit))
    }

    /// A number that the terms of one class share.
    pub(crate) fn class_of(&self, id: TermId) -> usize {
        match self.nodes.get(id.index()) {
            Some(&Some(node)) => self.closure.root(node) as usize,
            _ => usize::MAX - id.index(),
        }
    }

    /// Counts the steps of the explanations since the last call.
    #[inline]
    pub(crate) fn count_steps(&mut self) {
        self.closure.steps.truncate(MAX_STEPS);
        for step in self.closure.steps.drain(..) {
            self.closure.ticks += 4;
            let count = self.counts.entry(step).or_default();
            *count += 1;
            if *count == self.thresholds[usize::from(matches!(step, Step::Congruence(_)))] {
                self.ripe.push(step);
            }
        }
    }

    /// The clauses for up to `most` of the steps that have been taken most often.
    pub(crate) fn lemmas(
        &mut self,
        terms: &Terms,
        encoder: &mut Encoder,
        most: usize,
    ) -> Vec<Vec<Lit>> {
        let mut ripe = std::mem::take(&mut self.ripe);
        ripe.sort_by_key(|step| std::cmp::Reverse(self.counts[step]));
        for step in ripe.drain(most.min(ripe.len())..) {
            self.counts.remove(&step);
        }
        if self.counts.len() > MAX_COUNTED {
            self.counts.clear();
        }
        let term = |node: NodeId| self.terms_of.get(node as usize).copied().flatten();
        let lemma = |step| match step {
            Step::Congruence([a, b]) => Some(encoder.congruence(terms, term(a)?, term(b)?)),
            Step::Transitivity([a, b, c]) => {
                let [a, b, c] = [term(a)?, term(b)?, term(c)?];
                let [x, y, z] = [(a, b), (b, c), (a, c)].map(|(x, y)| encoder.equal(terms, x, y));
                Some(vec![!x, !y, z])
            }
        };
        ripe.into_iter().filter_map(lemma).collect()
    }
}
