//! Herbrand instances as textbooks count them: of the whole matrix, not of single clauses.

use satderby_core::fol::{Derivation, Formula, Signature, Step, Term, Theory};
use satderby_core::{Clock, Context, Engine, Exhibit, Options, Outcome};

use super::ground::Ground;
use super::{HERBRAND, Herbrand};
use crate::clauses::{counts_of, distribute};
use crate::{Clausal, prenex, skolemize};

const MAX_CLAUSES: usize = 10_000;
const MAX_TICKS: u64 = 500_000_000;

/// A problem's Skolem normal form, and instances of its matrix that contradict each other.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instances {
    /// With the Skolem functions.
    pub signature: Signature,
    /// The form without its quantifiers.
    pub matrix: Formula,
    /// The values of the variables, for each instance; `None` if there is no contradiction.
    pub substitutions: Option<Vec<Vec<Term>>>,
}

fn counts(formula: &Formula) -> [usize; 2] {
    counts_of(formula, &formula.operands().iter().map(counts).collect::<Vec<_>>())
}

/// Runs the Herbrand procedure on the matrix's clauses, and joins the clause instances that agree.
pub fn matrix_instances(theory: &Theory) -> Result<Instances, String> {
    let mut signature = theory.signature.clone();
    let prenex = prenex(&Formula::junction(true, theory.demands().collect()), &mut signature)?;
    let mut matrix = skolemize(&prenex, &mut signature);
    while let Formula::Quantified(_, _, body) = matrix {
        matrix = *body;
    }
    if counts(&matrix)[1] > MAX_CLAUSES {
        return Err(format!("the matrix has over {MAX_CLAUSES} clauses; take a smaller problem"));
    }
    let clauses = distribute(&matrix, &mut Vec::new(), &mut 0);
    let clausal = Clausal { signature, origins: vec![None; clauses.len()], clauses };
    let (clock, options) = (Clock::default(), Options::new(HERBRAND.options));
    let mut engine = clock.complete(Herbrand::new(&clausal, &options, Context::new(0), &clock));
    let Derivation { signature, steps } = match engine.run(MAX_TICKS) {
        Outcome::Shown(_, Exhibit::Refutation(derivation)) => derivation,
        Outcome::Shown(..) => {
            return Ok(Instances { signature: engine.signature, matrix, substitutions: None });
        }
        _ => return Err("no answer was reached within the limits of an explanation".to_owned()),
    };
    let width = matrix.free_variables().last().map_or(0, |highest| *highest as usize + 1);
    let mut joined: Vec<Vec<Option<Term>>> = Vec::new();
    let premises =
        steps.iter().filter(|step| step.rule == "instance").flat_map(|step| &step.premises);
    for (_, values) in premises.filter(|(clause, _)| steps[*clause].rule == Step::INPUT) {
        let value = |variable: usize| {
            values.get(variable).filter(|value| value.symbol().is_some()).cloned()
        };
        let values: Vec<Option<Term>> = (0..width).map(value).collect();
        match joined.iter_mut().find(|other| {
            other.iter().zip(&values).all(|(a, b)| a.is_none() || b.is_none() || a == b)
        }) {
            Some(other) => {
                other.iter_mut().zip(values).for_each(|(old, new)| *old = old.take().or(new))
            }
            None => joined.push(values),
        }
    }
    let (free, any) =
        (matrix.free_variables(), Term::new(Ground::new(&signature).constants()[0], []));
    let filled = |values: Vec<Option<Term>>| {
        let fill = |(variable, value): (u32, Option<Term>)| {
            value.unwrap_or_else(|| {
                if free.contains(&variable) { any.clone() } else { Term::Var(variable) }
            })
        };
        (0..).zip(values).map(fill).collect()
    };
    let substitutions = Some(joined.into_iter().map(filled).collect());
    Ok(Instances { signature, matrix, substitutions })
}
