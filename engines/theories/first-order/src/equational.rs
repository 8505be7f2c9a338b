//! Knuth–Bendix completion as an engine, for problems whose clauses are single equations.

use satderby_core::fol::{Derivation, EQUALITY, Literal, Signature, Step, Term};
use satderby_core::{
    Answer, Context, Counter, Declined, Engine, EngineInfo, Exhibit, Options, Outcome, Problem,
    Stats, Surrender,
};
use satderby_rewriting::{Bindings, Completion, Equation, Link, Precedence, Progress};

use crate::clauses::variable_count;
use crate::clausify;

/// The registry entry of completion.
pub const COMPLETION: EngineInfo = crate::engine(
    "completion",
    "Knuth–Bendix completion; declines all but unit equalities",
    &[],
    build,
);

/// What a waiting equation takes, with its proof.
const EQUATION_BYTES: usize = 4000;

struct Equational {
    signature: Signature,
    /// The clauses that are the completion's axioms.
    axioms: Vec<Literal>,
    goals: Vec<Literal>,
    completion: Completion,
    memory: usize,
}

fn sides(literal: &Literal) -> Equation {
    literal.sides().expect("it is an equation").map(Term::clone)
}

fn build(problem: &Problem, _: &Options, context: Context) -> Result<Box<dyn Engine>, Declined> {
    let clausal = clausify(problem.theory()?);
    if !clausal.clauses.iter().all(|clause| matches!(&clause[..], [only] if only.sides().is_some()))
    {
        return Err(Declined::new("not unit equalities"));
    }
    let (axioms, goals): (Vec<Literal>, Vec<Literal>) =
        clausal.clauses.into_iter().flatten().partition(|literal| literal.is_positive);
    let completion = Completion::new(
        &axioms.iter().map(sides).collect::<Vec<_>>(),
        Precedence::new(&clausal.signature, &[]),
    );
    Ok(Box::new(Equational {
        signature: clausal.signature,
        axioms,
        goals,
        completion,
        memory: context.memory,
    }))
}

impl Equational {
    /// A refutation, if the normal forms of some goal's sides unify.
    fn refutation(&mut self) -> Option<Derivation> {
        let (goal, values, links) = self.goals.iter().find_map(|goal| {
            let [left, right] = sides(goal).map(|side| self.completion.normalize(&side));
            let ((down, left), (up, right), mut bindings) = (left?, right?, Bindings::default());
            bindings.unify(&left, &right).then_some(())?;
            let values = (0..variable_count(std::slice::from_ref(goal)))
                .map(|variable| bindings.resolve(&Term::Var(variable)));
            Some((goal, values.collect::<Option<Vec<Term>>>()?, [down, up].concat()))
        })?;
        let uses = |links: &[Link]| {
            links.iter().map(|link| (link.equation, link.substitution.clone())).collect::<Vec<_>>()
        };
        let mut steps: Vec<Step> =
            self.axioms.iter().map(|axiom| Step::input(vec![axiom.clone()])).collect();
        steps.extend(self.completion.lemmas()[steps.len()..].iter().map(|lemma| Step {
            clause: vec![Literal::new(true, Term::new(EQUALITY, lemma.equation.clone()))],
            rule: "completion",
            premises: uses(&lemma.chain),
        }));
        let links: Vec<Link> =
            links.iter().map(|link| link.map(&mut |term| term.apply(&values))).collect();
        let premises = [vec![(steps.len(), values)], uses(&links)].concat();
        steps.extend([
            Step::input(vec![goal.clone()]),
            Step { clause: Vec::new(), rule: "rewriting", premises },
        ]);
        Some(Derivation::ending_at(self.signature.clone(), &steps))
    }

    /// With complete rules, different normal forms settle a goal only if it has no variables.
    fn goals_are_settled(&mut self) -> bool {
        self.goals.iter().all(|goal| {
            goal.atom.variables().is_empty()
                && sides(goal).iter().all(|side| self.completion.normalize(side).is_some())
        })
    }
}

impl Engine for Equational {
    fn run(&mut self, until: u64) -> Outcome {
        while self.completion.ticks < until {
            let progress = self.completion.step();
            if let Some(derivation) =
                (progress != Progress::Working).then(|| self.refutation()).flatten()
            {
                return Outcome::Shown(Answer::Unsat, Exhibit::Refutation(derivation));
            }
            return match progress {
                _ if self.completion.backlog() * EQUATION_BYTES > self.memory => {
                    Outcome::GaveUp(Surrender::Memory)
                }
                Progress::Working | Progress::Grown => continue,
                Progress::Complete if self.goals_are_settled() => {
                    Outcome::Shown(Answer::Sat, Exhibit::Saturation)
                }
                Progress::Complete => Outcome::GaveUp(Surrender::Incomplete(
                    "the rules are complete, but a goal has variables",
                )),
                Progress::Stuck(_) => {
                    Outcome::GaveUp(Surrender::Incomplete("an equation cannot be oriented"))
                }
                _ => Outcome::GaveUp(Surrender::Incomplete("a term is over the limit")),
            };
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        let mut stats = Stats::default();
        stats.ticks = self.completion.ticks;
        stats.propagations = self.completion.lemmas().len() as u64;
        stats
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("equations", self.completion.lemmas().len() as u64)]
    }
}
