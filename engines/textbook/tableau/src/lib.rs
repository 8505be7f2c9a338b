//! Smullyan's signed analytic tableau, explored one branch at a time.
//!
//! A branch is a set of signed formulas. It closes when it holds a formula with both signs. Rules
//! that do not branch go first; then the branching formula with the fewest open alternatives is
//! split. There is no cut: closing one alternative teaches the next one nothing.

mod rules;

use satderby_core::{
    Assignment, Built, Context, Counter, Declined, Engine, EngineInfo, Event, Lit, Logic, Model,
    Observer, Options, Outcome, Problem, Stats, TreeProof,
};

pub use rules::signed_formulas;
use rules::{Kind, Rules};

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "tableau",
    "Signed analytic tableau, non-branching rules first; reads a model off an open branch",
    &[],
    build,
)
.taking(&[Logic::Cnf, Logic::Formula]);

/// A branching formula whose alternatives are being tried.
struct Split {
    formula: Lit,
    /// The open alternatives; the last is the current one.
    alternatives: Vec<Lit>,
    branch_len: usize,
    branching_len: usize,
}

struct Tableau {
    rules: Rules,
    /// The signed formulas on the branch, in order.
    branch: Vec<Lit>,
    signs: Assignment,
    /// How many formulas of `branch` have had their rule looked at.
    expanded: usize,
    /// The branching formulas on the branch.
    branching: Vec<Lit>,
    splits: Vec<Split>,
    closed: bool,
    proof: TreeProof,
    observer: Observer,
    stats: Stats,
}

fn build(problem: &Problem, _: &Options, context: Context) -> Built {
    let rules = match problem {
        Problem::Formula(_) if context.proof.is_on() => {
            return Err(Declined::new("a clausal proof needs CNF"));
        }
        Problem::Formula(formula) => Rules::of_formula(formula).0,
        _ => Rules::of_cnf(problem.cnf()?),
    };
    let mut tableau = Tableau {
        branch: Vec::new(),
        signs: Assignment::new(rules.formulas()),
        expanded: 0,
        branching: Vec::new(),
        splits: Vec::new(),
        closed: false,
        proof: TreeProof::new(context.proof),
        observer: context.observer,
        stats: Stats::default(),
        rules,
    };
    tableau.add(tableau.rules.root(), None);
    Ok(Box::new(tableau))
}

impl Tableau {
    fn add(&mut self, formula: Lit, source: Option<Lit>) {
        self.stats.ticks += 1;
        if self.closed || self.signs.is_true(formula) {
            return;
        }
        self.observer.emit(|| Event::Extend { formula, source, depth: self.branch.len() });
        if self.signs.is_false(formula) {
            self.observer.emit(|| Event::Close(formula));
            self.closed = true;
        } else {
            self.signs.set(formula);
            self.branch.push(formula);
        }
    }

    fn expand(&mut self, formula: Lit) {
        match self.rules.kind(formula) {
            Kind::Atom => {}
            Kind::Any => self.branching.push(formula),
            Kind::All => {
                for index in 0..self.rules.operands(formula).len() {
                    self.add(self.rules.operands(formula)[index], Some(formula));
                    self.stats.propagations += 1;
                }
            }
        }
    }

    fn open_alternatives(&self, formula: Lit) -> impl DoubleEndedIterator<Item = Lit> {
        self.rules.components(formula).filter(|&component| self.signs.is_free(component))
    }

    /// The search skips an alternative whose opposite is on the branch; an observer sees it close.
    fn show_closed_alternatives(&mut self, source: Lit) {
        if self.observer.is_on() {
            for formula in self.rules.components(source).filter(|&other| self.signs.is_false(other))
            {
                self.observer.emit(|| Event::Extend {
                    formula,
                    source: Some(source),
                    depth: self.branch.len(),
                });
                self.observer.emit(|| Event::Close(formula));
            }
        }
    }

    /// Applies each branching rule that has one open alternative left, as it does not branch, or
    /// else splits. Returns false if the branch fulfils all its formulas.
    fn apply_branching_rules(&mut self) -> bool {
        let mut narrowest: Option<(usize, Lit)> = None;
        for position in 0..self.branching.len() {
            let formula = self.branching[position];
            self.stats.ticks += 1 + self.rules.operands(formula).len() as u64 / 2;
            if self.rules.components(formula).any(|component| self.signs.is_true(component)) {
                continue;
            }
            let first = self.open_alternatives(formula).next();
            match (first, self.open_alternatives(formula).count()) {
                (None, _) => {
                    self.show_closed_alternatives(formula);
                    if self.rules.components(formula).next().is_none() {
                        self.observer.emit(|| Event::Close(formula));
                    }
                    self.closed = true;
                    return true;
                }
                (Some(only), 1) => {
                    self.show_closed_alternatives(formula);
                    self.add(only, Some(formula));
                    self.stats.propagations += 1;
                }
                (_, open) if narrowest.is_none_or(|(fewest, _)| open < fewest) => {
                    narrowest = Some((open, formula));
                }
                _ => {}
            }
        }
        if self.expanded < self.branch.len() {
            return true;
        }
        let Some((_, formula)) = narrowest else { return false };
        self.show_closed_alternatives(formula);
        self.splits.push(Split {
            formula,
            alternatives: self.open_alternatives(formula).rev().collect(),
            branch_len: self.branch.len(),
            branching_len: self.branching.len(),
        });
        self.enter_alternative();
        true
    }

    /// Cuts the branch back to the last split and adds that split's current alternative.
    fn enter_alternative(&mut self) {
        let split = self.splits.last().expect("there is a split");
        for formula in self.branch.drain(split.branch_len..) {
            self.signs.unset(formula);
        }
        self.branching.truncate(split.branching_len);
        self.expanded = self.branch.len();
        self.closed = false;
        self.stats.decisions += 1;
        self.add(*split.alternatives.last().expect("an alternative is left"), Some(split.formula));
    }

    /// Moves on from a closed branch. Returns false if it was the last.
    fn next_branch(&mut self) -> bool {
        self.stats.conflicts += 1;
        loop {
            // In a CNF the alternatives are literals, so a closed branch is a refuted path.
            self.proof.refute(self.splits.iter().filter_map(|s| s.alternatives.last().copied()));
            let Some(split) = self.splits.last_mut() else { return false };
            split.alternatives.pop();
            if !split.alternatives.is_empty() {
                self.enter_alternative();
                return true;
            }
            self.splits.pop();
        }
    }
}

impl Engine for Tableau {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            if self.closed {
                if !self.next_branch() {
                    return Outcome::Unsat;
                }
            } else if let Some(&formula) = self.branch.get(self.expanded) {
                self.expanded += 1;
                self.expand(formula);
            } else if !self.apply_branching_rules() {
                let atoms = self.rules.atoms();
                return Outcome::Sat(Model::from_fn(atoms, |var| {
                    self.signs.is_true(var.lit(true))
                }));
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("branches", self.stats.decisions), ("leaves", self.stats.conflicts)]
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Formula, Node, Rng, Var};

    use super::*;

    fn random_formula(rng: &mut Rng) -> Formula {
        let mut formula = Formula::default();
        let mut ids: Vec<_> = Var::range(4).map(|var| formula.add(Node::Atom(var))).collect();
        ids.push(formula.add(Node::Constant(rng.coin())));
        for _ in 0..rng.below(14) {
            let (a, b) = (ids[ids.len() - 1], rng.pick(&ids));
            ids.push(formula.add(match rng.below(6) {
                0 => Node::Not(a),
                1 => Node::And([a, b, rng.pick(&ids)].into()),
                2 => Node::Or([a, b].into()),
                3 => Node::Xor([a, b]),
                4 => Node::Implies([a, b]),
                _ => Node::Iff([a, b]),
            }));
        }
        formula
    }

    #[test]
    fn formulas_get_the_answer_of_their_truth_table() {
        let mut rng = Rng::new(1);
        for _ in 0..3000 {
            let formula = random_formula(&mut rng);
            let row = |bits: usize| Model::from_fn(4, |var| bits >> var.index() & 1 == 1);
            match ENGINE.start(&formula.clone().into(), Context::new(0)).unwrap().run(u64::MAX) {
                Outcome::Sat(model) => assert!(formula.evaluate(&model), "{formula:?}"),
                outcome => {
                    assert_eq!(outcome, Outcome::Unsat);
                    assert!((0..16).all(|bits| !formula.evaluate(&row(bits))), "{formula:?}");
                }
            }
        }
    }

    #[test]
    fn deep_nesting_needs_no_stack() {
        let mut formula = Formula::default();
        let atom = formula.add(Node::Atom(Var::new(0)));
        let start = formula.add(Node::Not(atom));
        (0..200_000).fold(start, |inner, _| formula.add(Node::And([atom, inner].into())));
        let mut engine = ENGINE.start(&formula.into(), Context::new(0)).unwrap();
        assert_eq!(engine.run(u64::MAX), Outcome::Unsat);
    }
}
