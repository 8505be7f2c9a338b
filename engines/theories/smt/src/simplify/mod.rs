//! Preprocessing. It keeps terms of its own, and can be given more assertions at any time.

mod build;
mod cases;
mod lift;
mod solve;

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::smt::{Interpretation, Op, Sort, TermId, Terms};

use crate::config::Config;
use crate::junction::{Signed, all_conjuncts};
use crate::model;
use build::build;
use lift::Lifter;

/// Solving some equalities makes others solvable, but seldom more than twice over.
const SOLVING_ROUNDS: usize = 4;
/// The atoms that lifting may split for each term of the input.
const LIFTS_PER_TERM: usize = 4;

#[derive(Default)]
pub(crate) struct Simplifier {
    /// They have the sorts and functions of the caller's terms.
    pub(crate) terms: Terms,
    config: Config,
    /// By term of the caller's.
    images: Vec<Option<TermId>>,
    /// The constants that have been solved for, in order, and their bodies.
    solved: Vec<TermId>,
    bodies: FxHashMap<TermId, TermId>,
    /// What terms are without those constants.
    substituted: FxHashMap<TermId, TermId>,
    /// What those are after lifting.
    finished: FxHashMap<TermId, TermId>,
    lifter: Lifter,
    /// Until there is one, lifting need not look.
    has_real_ite: bool,
    /// The terms that it has worked on.
    pub(crate) steps: u64,
}

impl Simplifier {
    pub(crate) fn new(config: Config) -> Self {
        Self { config, ..Self::default() }
    }

    /// The own terms for `roots`, which are among `source`. That may only have grown since the last call.
    pub(crate) fn import(&mut self, source: &Terms, roots: &[TermId]) -> Vec<TermId> {
        let Self { terms, images, .. } = self;
        terms.sorts.extend_from_slice(&source.sorts[terms.sorts.len()..]);
        terms.functions.extend_from_slice(&source.functions[terms.functions.len()..]);
        images.resize(source.ids().len(), None);
        // Until it has an image, a term that is found stands for itself.
        let new = source.new_subterms(roots, |id| {
            images[id.index()].is_none() && images[id.index()].replace(id).is_none()
        });
        self.steps += new.len() as u64;
        self.lifter.budget += LIFTS_PER_TERM * new.len();
        let mut args = Vec::new();
        for id in new {
            self.has_real_ite |= source.get(id).op == Op::Ite && source.get(id).sort == Sort::Real;
            args.clear();
            args.extend(source.get(id).args.iter().filter_map(|arg| images[arg.index()]));
            images[id.index()] = Some(build(terms, source.get(id).op.clone(), &args));
        }
        roots.iter().filter_map(|root| images[root.index()]).collect()
    }

    /// `op` applied to own terms.
    pub(crate) fn apply(&mut self, op: Op, args: &[TermId]) -> TermId {
        build(&mut self.terms, op, args)
    }

    /// Replaces from now on the constants that `assertions` define, if they `may_go`. The assertions
    /// must hold for good. Returns those that are still needed.
    pub(crate) fn solve(
        &mut self,
        mut assertions: Vec<TermId>,
        may_go: impl Fn(TermId) -> bool,
    ) -> Vec<TermId> {
        for _ in 0..if self.config.solve { SOLVING_ROUNDS } else { 0 } {
            let current: Vec<Signed> =
                assertions.iter().map(|&id| (self.substitute(id), true)).collect();
            let terms = &mut self.terms;
            let mut conjuncts = all_conjuncts(terms, current.into_iter());
            let mut definitions = cases::definitions(terms, &mut conjuncts, &may_go);
            self.has_real_ite |= !definitions.is_empty();
            if definitions.is_empty() {
                definitions = solve::definitions(terms, &conjuncts, &may_go);
            }
            if definitions.is_empty() {
                break;
            }
            let formula = |(id, sign): Signed| if sign { id } else { build::not(terms, id) };
            assertions = conjuncts.into_iter().map(formula).collect();
            self.solved.extend(definitions.iter().map(|&(constant, _)| constant));
            self.bodies.extend(definitions);
            self.substituted.clear();
        }
        assertions
    }

    fn substitute(&mut self, root: TermId) -> TermId {
        if self.bodies.is_empty() {
            return root;
        }
        let Self { terms, bodies, substituted, .. } = self;
        let mut open = vec![root];
        while let Some(&id) = open.last() {
            if substituted.contains_key(&id) {
                open.pop();
                continue;
            }
            let (term, body) = (terms.get(id), bodies.get(&id));
            let height = open.len();
            open.extend(
                term.args.iter().chain(body).filter(|part| !substituted.contains_key(part)),
            );
            if open.len() == height {
                self.steps += 1;
                let args: Vec<TermId> = term.args.iter().map(|arg| substituted[arg]).collect();
                let image = match body {
                    Some(body) => build::normal(terms, substituted[body]),
                    None if args == *term.args => id,
                    None => build(terms, term.op.clone(), &args),
                };
                substituted.insert(id, image);
            }
        }
        substituted[&root]
    }

    /// What the search gets in place of `roots`, which are own terms.
    pub(crate) fn finish(&mut self, roots: &[TermId]) -> Vec<TermId> {
        let roots: Vec<TermId> = roots.iter().map(|&root| self.substitute(root)).collect();
        let Self { terms, finished, lifter, .. } = self;
        if !self.config.lift || !self.has_real_ite {
            return roots;
        }
        let mut seen = FxHashSet::default();
        let new = terms.new_subterms(&roots, |id| !finished.contains_key(&id) && seen.insert(id));
        self.steps += new.len() as u64;
        new.iter().for_each(|&id| lifter.note(terms, id));
        for id in new {
            let term = terms.get(id);
            let args: Vec<TermId> = term.args.iter().map(|arg| finished[arg]).collect();
            let image = if args == *term.args { id } else { build(terms, term.op.clone(), &args) };
            if image != id {
                lifter.note(terms, image);
            }
            finished.insert(id, lifter.lift(terms, image, 0));
        }
        roots.iter().map(|root| finished[root]).collect()
    }

    /// Formulas that are true by themselves, and help the search with what has been finished.
    pub(crate) fn take_facts(&mut self) -> Vec<TermId> {
        std::mem::take(&mut self.lifter.facts)
    }

    /// Adds the constants that have been solved for to a model of the rest.
    pub(crate) fn extend(&mut self, interpretation: &mut Interpretation) {
        let mut definitions = Vec::new();
        for constant in self.solved.clone() {
            if let Op::Apply(function) = self.terms.get(constant).op {
                definitions.push((function, self.substitute(constant)));
            }
        }
        model::extend(&self.terms, interpretation, &definitions);
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Answer;

    use super::*;
    use crate::testing::{config, query, reals, solved};

    /// Whether `a` and `b` become one term, given `assertions`.
    fn become_one(assertions: &str, a: &str, b: &str) -> bool {
        let query = query(&format!("(assert (and true {assertions})) (assert {a}) (assert {b})"));
        let mut simplifier = Simplifier::new(config(&[]));
        let roots = simplifier.import(&query.terms, &query.assertions);
        simplifier.solve(vec![roots[0]], |_| true);
        let finished = simplifier.finish(&roots[1..]);
        finished[0] == finished[1]
    }

    #[test]
    fn atoms_have_one_form() {
        assert!(become_one("", "(<= (* 2 (+ x 1)) (* 4 y))", "(>= (- (+ y y) x) 1)"));
        assert!(become_one("", "(= (not p) q)", "(xor q p)"));
        assert!(!become_one("", "(<= x y)", "(< x y)"));
    }

    #[test]
    fn definitions_are_substituted_in_turn() {
        assert!(become_one("(= y (+ x 1)) (= p (< z y)) (= z (* 2 x))", "p", "(< x 1)"));
        assert!(become_one("(not q) (= x (ite q y 3))", "(= x 3)", "true"));
    }

    #[test]
    fn an_ite_of_numbers_is_lifted() {
        assert!(become_one("", "(<= (ite p 1 (ite q 2 3)) 2.5)", "(or p q)"));
    }

    #[test]
    fn only_short_equations_are_solved() {
        assert!(become_one("(= x (+ y 1))", "(< x 1)", "(< y 0)"));
        assert!(!become_one("(= x (+ y z))", "(< x 1)", "(< (+ y z) 1)"));
    }

    /// The answer to `commands`, and whether the search gets a real term that `is_sought`.
    fn outcome(commands: &str, is_sought: impl Fn(&Op) -> bool) -> (Answer, bool) {
        let query = query(commands);
        let mut simplifier = Simplifier::new(config(&[]));
        let roots = simplifier.import(&query.terms, &query.assertions);
        let roots = simplifier.solve(roots, |_| true);
        let roots = simplifier.finish(&roots);
        let mut left =
            simplifier.terms.subterms(&roots).into_iter().map(|id| simplifier.terms.get(id));
        (solved(&query, &[]).0, left.any(|term| term.sort == Sort::Real && is_sought(&term.op)))
    }

    fn is_application(op: &Op) -> bool {
        matches!(op, Op::Apply(_))
    }

    #[test]
    fn solving_ends_after_its_rounds() {
        for rounds in [SOLVING_ROUNDS, SOLVING_ROUNDS + 1] {
            let step = |n| format!("(assert (=> (= v{} 1) (= v{n} 1)))", n - 1);
            let steps: String = (1..rounds).map(step).collect();
            let commands = format!("{} (assert (= v0 1)) {steps}", reals(rounds));
            assert_eq!(outcome(&commands, is_application), (Answer::Sat, rounds > SOLVING_ROUNDS));
        }
    }

    #[test]
    fn lifting_ends_at_its_depth_and_with_its_budget() {
        for (depth, atoms, stays) in
            [(lift::MAX_DEPTH, 1, false), (lift::MAX_DEPTH + 1, 1, true), (50, 50, true)]
        {
            let conditions: String =
                (0..depth).map(|n| format!("(declare-const c{n} Bool)")).collect();
            let choices: String = (0..depth).map(|n| format!("(ite c{n} {n} ")).collect();
            let choice = format!("{choices}{depth}{}", ")".repeat(depth));
            let bounds: String =
                (0..atoms).map(|n| format!("(assert (< (+ x {n}) {choice}))")).collect();
            for (least, answer) in [(depth - atoms, Answer::Sat), (depth, Answer::Unsat)] {
                let commands = format!("{conditions} {bounds} (assert (>= x {least}))");
                assert_eq!(outcome(&commands, |op| *op == Op::Ite), (answer, stays), "{depth}");
            }
        }
    }

    #[test]
    fn a_table_of_many_conditions_stays_a_constraint() {
        for count in [cases::MAX_CONDITIONS, cases::MAX_CONDITIONS + 1] {
            let mut commands: String =
                (0..count).map(|n| format!("(declare-const c{n} Bool)")).collect();
            let mut earlier = String::new();
            for n in 0..count {
                commands += &format!("(assert (or {earlier} (not c{n}) (= x {n})))");
                earlier += &format!(" c{n}");
            }
            commands += &format!("(assert (or {earlier} (= x {count})))");
            for (least, answer) in [(count, Answer::Sat), (count + 1, Answer::Unsat)] {
                let found = outcome(&format!("{commands} (assert (>= x {least}))"), is_application);
                assert_eq!(found, (answer, count > cases::MAX_CONDITIONS));
            }
        }
    }

    #[test]
    fn a_cycle_of_definitions_stays_a_constraint() {
        let answer = |more| {
            solved(&query(&format!("(assert (= p (< x 1))) (assert (= x (ite p {more})))")), &[]).0
        };
        assert_eq!(["0 2", "2 0"].map(answer), [Answer::Sat, Answer::Unsat]);
    }

    #[test]
    fn tables_of_cases_join_the_linear_relaxation() {
        let table = |name: char, [a, b]: [char; 2]| {
            let case =
                |guard: String, value| format!("(assert (=> (and {guard}) (= {name} {value})))");
            case(format!("{a} {b}"), 2)
                + &case(format!("{a} (not {b})"), 1)
                + &case(format!("(not {a}) {b}"), 1)
                + &case(format!("(not {a}) (not {b})"), 0)
        };
        let tables = table('x', ['p', 'q']) + &table('y', ['q', 'r']) + &table('z', ['p', 'r']);
        let (answer, engine) =
            solved(&query(&format!("{tables} (assert (> (+ x y) (+ z 2)))")), &[]);
        assert_eq!((answer, engine.stats().decisions), (Answer::Unsat, 0));
        assert_eq!(
            solved(&query(&format!("{tables} (assert (> (+ x y) (+ z 1)))")), &[]).0,
            Answer::Sat
        );
    }
}
