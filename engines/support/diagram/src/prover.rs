//! Proofs about diagrams (Sinz and Biere, 2006; Bryant and Heule, 2021).
//!
//! Each node gets an extension variable, defined by four RAT clauses as the if-then-else of its
//! variable and its children's. A diagram is *proved* once the proof has its root as a unit. That two
//! proved diagrams imply a third takes two lemmas for each triple of nodes that they reach together,
//! so conjunction, quantification and the sum of two constraints all need just that one rule.

use rustc_hash::FxHashSet;
use satderby_core::{Clock, Lit, Proof, Var};
use satderby_probing::Prober;

use crate::{Diagram, FALSE, Ref, TRUE};

/// The ticks of logging a clause.
const LEMMA_COST: usize = 8;

/// Two premises and a conclusion.
type Triple = [Ref; 3];

/// Logs the proof about the nodes of one [`Diagram`].
pub struct Prover {
    proof: Proof,
    /// The first extension variable, and how many there are.
    first: usize,
    defined: usize,
    /// By node.
    names: Vec<Option<Var>>,
    clause: Vec<Lit>,
    clock: Clock,
}

impl Prover {
    /// For a formula of so many variables.
    pub fn new(proof: Proof, variables: usize, clock: &Clock) -> Self {
        let (names, clause) = (Vec::new(), Vec::new());
        Self { proof, first: variables, defined: 0, names, clause, clock: clock.clone() }
    }

    /// The proof, for an engine that goes on with it and may add variables of its own.
    pub fn into_proof(self) -> Proof {
        self.proof.skipping(self.first, self.defined)
    }

    /// Logs a clause that follows by unit propagation, as does one whose diagram is proved.
    pub fn add(&mut self, clause: &[Lit]) {
        self.proof.add(clause);
    }

    /// Proves the diagram of one of the formula's clauses.
    pub async fn clause(&mut self, diagram: &Diagram, root: Ref) {
        if root == FALSE {
            return self.proof.conclude();
        }
        self.define(diagram, root).await;
        self.log(&[(root, true)], &[], Proof::add);
    }

    /// Proves `root` by cases. Unit propagation must refute each of its paths to false.
    pub async fn by_cases(&mut self, diagram: &Diagram, root: Ref, prober: &mut Prober) {
        self.define(diagram, root).await;
        // The negated decisions, and for each the node and the trail before it. True comes first.
        let mut negated: Vec<Lit> = Vec::new();
        let mut before: Vec<(Ref, usize)> = Vec::new();
        // `None` after a conflict.
        let mut at = Some(root);
        loop {
            self.clock.tick(1).await;
            assert!(at != Some(FALSE), "the clauses do not imply the diagram");
            if let Some(node) = at.filter(|&node| node != TRUE) {
                let (_, var, children) = diagram.parts(node);
                if prober.values().is_free(var.lit(true)) {
                    negated.push(var.lit(false));
                    before.push((node, prober.trail().len()));
                    at = at.filter(|_| prober.assume(var.lit(true)));
                } else {
                    at = Some(children[usize::from(prober.values().is_true(var.lit(true)))]);
                }
                continue;
            }
            self.log(&[(root, true)], &negated, Proof::add);
            while let Some(last) = negated.pop_if(|last| last.is_positive()) {
                before.pop();
                self.log(&[(root, true)], &negated, Proof::add);
                for case in [last, !last] {
                    self.log(&[(root, true)], &[&negated[..], &[case]].concat(), Proof::delete);
                }
            }
            let (Some(last), Some(&(node, len))) = (negated.last_mut(), before.last()) else {
                return prober.undo(0);
            };
            prober.undo(len);
            at = prober.assume(*last).then_some(node);
            *last = !*last;
        }
    }

    /// Proves `conclusion`, which the two proved diagrams must imply. Either may be [`TRUE`].
    pub async fn follows(&mut self, diagram: &Diagram, [a, b]: [Ref; 2], conclusion: Ref) {
        self.define(diagram, conclusion).await;
        let mut proved: FxHashSet<Triple> = FxHashSet::default();
        let mut lemmas: Vec<Triple> = Vec::new();
        let mut open: Vec<Triple> = vec![[a, b, conclusion]];
        let is_trivial = |[a, b, c]: Triple| a == FALSE || b == FALSE || [TRUE, a, b].contains(&c);
        while let Some(&triple) = open.last() {
            self.clock.tick(crate::STEP_COST).await;
            if is_trivial(triple) || proved.contains(&triple) {
                open.pop();
                continue;
            }
            let top = triple.into_iter().min_by_key(|&node| diagram.level(node));
            let top = top.filter(|&node| node > TRUE).expect("the premises imply the conclusion");
            let (level, var, _) = diagram.parts(top);
            let cofactors = triple.map(|node| diagram.cofactors(node, level));
            let cases = [0, 1].map(|value| cofactors.map(|children| children[value]));
            let waiting = open.len();
            open.extend(cases.iter().filter(|&&case| !is_trivial(case) && !proved.contains(&case)));
            if open.len() == waiting {
                let lemma = implication(triple);
                self.log(&lemma, &[var.lit(false)], Proof::add);
                self.log(&lemma, &[], Proof::add);
                self.log(&lemma, &[var.lit(false)], Proof::delete);
                proved.insert(triple);
                lemmas.push(triple);
            }
        }
        if conclusion == FALSE {
            return self.proof.conclude();
        }
        self.log(&[(conclusion, true)], &[], Proof::add);
        for triple in lemmas.into_iter().rev() {
            self.log(&implication(triple), &[], Proof::delete);
            self.clock.tick(1).await;
        }
    }

    /// Gives a variable to each node under `root` that lacks one, children first.
    async fn define(&mut self, diagram: &Diagram, root: Ref) {
        self.names.resize(diagram.size(), None);
        let mut open = vec![root];
        while let Some(&node) = open.last() {
            if self.is_defined(node) {
                open.pop();
                continue;
            }
            let (_, var, children) = diagram.parts(node);
            if let Some(child) = children.into_iter().find(|&child| !self.is_defined(child)) {
                open.push(child);
                continue;
            }
            self.names[node as usize] = Some(Var::new(self.first + self.defined));
            self.defined += 1;
            for holds in [false, true] {
                for (child, other_case) in children.into_iter().zip([true, false]) {
                    self.log(&[(node, holds), (child, !holds)], &[var.lit(other_case)], Proof::add);
                }
            }
            self.clock.tick(1).await;
        }
    }

    fn is_defined(&self, node: Ref) -> bool {
        node <= TRUE || self.names[node as usize].is_some()
    }

    /// Adds or deletes the clause that one of `nodes` has the value beside it or one of `lits` holds,
    /// unless a constant makes it true.
    fn log(&mut self, nodes: &[(Ref, bool)], lits: &[Lit], step: fn(&mut Proof, &[Lit])) {
        self.clause.clear();
        for &(node, value) in nodes {
            match self.names[node as usize].map(|name| name.lit(value)) {
                Some(lit) if !self.clause.contains(&lit) => self.clause.push(lit),
                None if (node == TRUE) == value => return,
                _ => {}
            }
        }
        self.clause.extend(lits);
        self.clock.spend(LEMMA_COST + lits.len() / 2);
        step(&mut self.proof, &self.clause);
    }
}

fn implication([a, b, conclusion]: Triple) -> [(Ref, bool); 3] {
    [(conclusion, true), (a, false), (b, false)]
}
