//! Checking what the library's solver says, by other means. Each function returns whether it could
//! confirm the claim.

use satderby_cdcl::Propagation;
use satderby_check::{Checking, verify_model, verify_proof};
use satderby_core::{Answer, Cnf, Lit, Model};

use crate::examine::reference;
use crate::{Fault, Finding};

pub(super) type Judgement = Result<bool, Finding>;

pub(super) fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Judgement {
    if holds { Ok(true) } else { Err((Fault::WrongAnswer, otherwise())) }
}

pub(super) fn with_units(clauses: &Cnf, units: &[i32]) -> Cnf {
    let mut cnf = clauses.clone();
    for &number in units {
        cnf.push([Lit::from_dimacs(number)]);
    }
    cnf
}

/// That `claim` holds, as `cnf` has no model.
pub(super) fn refutation(cnf: &Cnf, claim: impl FnOnce() -> String) -> Judgement {
    let answer = reference(cnf);
    require(answer != Some(Answer::Sat), || format!("{}, but a model shows otherwise", claim()))?;
    Ok(answer.is_some())
}

pub(super) fn model(clauses: &Cnf, assumptions: &[i32], model: Option<&Model>) -> Judgement {
    let model = model.ok_or((Fault::BadModel, "there is no model".to_owned()))?;
    verify_model(&with_units(clauses, assumptions).into(), model)
        .map(|()| true)
        .map_err(|flaw| (Fault::BadModel, flaw.to_string()))
}

/// By the proof, or else by two other searches.
pub(super) fn core(
    clauses: &Cnf,
    assumptions: &[i32],
    failed: &[i32],
    proof: Option<&[u8]>,
) -> Judgement {
    let stranger = failed.iter().find(|number| !assumptions.contains(number));
    require(stranger.is_none(), || format!("not all of {failed:?} were assumed"))?;
    let core = with_units(clauses, failed);
    let is_confirmed = refutation(&core, || format!("the assumptions {failed:?} fail"))?;
    match proof.map(|bytes| verify_proof(&core, "proof", Box::new(bytes), Checking::default())) {
        Some(Err(error)) => Err((Fault::BadProof, error.to_string())),
        checked => Ok(checked.is_some() || is_confirmed),
    }
}

/// That each model of `cnf` has all of `literals`.
pub(super) fn implied(mut cnf: Cnf, literals: &[i32]) -> Judgement {
    cnf.push(literals.iter().map(|&number| Lit::from_dimacs(-number)));
    refutation(&cnf, || format!("{literals:?} are implied"))
}

/// That no model of `cnf` has the literals of `phases` that `model` has, and more.
pub(super) fn preference(cnf: &Cnf, phases: impl Iterator<Item = i32>, model: &Model) -> Judgement {
    let (met, unmet): (Vec<i32>, Vec<i32>) =
        phases.partition(|&it| model.is_true(Lit::from_dimacs(it)));
    let mut better = with_units(cnf, &met);
    better.push(unmet.iter().map(|&number| Lit::from_dimacs(number)));
    refutation(&better, || format!("none of the phases {unmet:?} could be met too"))
}

/// The textbook's unit propagation. `None` at a conflict.
fn units(cnf: &Cnf) -> Option<Vec<Lit>> {
    let (mut units, cnf) = (Vec::new(), cnf.normalized());
    let mut is_true = vec![false; 2 * cnf.variables()];
    loop {
        let before = units.len();
        for clause in cnf.clauses() {
            let mut open = clause.iter().filter(|&&lit| !is_true[(!lit).index()]);
            if let (&unit, None) = (open.next()?, open.next())
                && !std::mem::replace(&mut is_true[unit.index()], true)
            {
                units.push(unit);
            }
        }
        if units.len() == before {
            return Some(units);
        }
    }
}

/// That `found` follows from `cnf`, which has the assumptions, and has with the `fixed` literals all
/// that unit propagation finds.
pub(super) fn propagation(cnf: Cnf, found: &Propagation, fixed: &[i32]) -> Judgement {
    if found.is_conflict {
        return refutation(&cnf, || "propagation meets a conflict".to_owned());
    }
    let units = units(&cnf);
    require(units.is_some(), || "propagation misses a conflict".to_owned())?;
    for number in units.into_iter().flatten().map(Lit::to_dimacs) {
        let is_listed = found.literals.contains(&number) != fixed.contains(&number);
        require(is_listed, || format!("propagation must list {number} unless it is fixed"))?;
    }
    implied(cnf, &found.literals)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(judgement: Judgement) -> Result<bool, Fault> {
        judgement.map_err(|(fault, _)| fault)
    }

    #[test]
    fn each_kind_of_wrong_answer_is_found() {
        let clauses = Cnf::from_dimacs([[-1, 2, 3], [-1, -2, 3], [-1, 2, -3], [-1, -2, -3]]);
        let core = |failed: &[i32], proof| fault(core(&clauses, &[1, 2], failed, proof));
        assert_eq!(core(&[1], None), Ok(true));
        assert_eq!(core(&[1], Some(b"-1 2 0\n-1 0\n")), Ok(true));
        assert_eq!(core(&[1], Some(b"0\n")), Err(Fault::BadProof));
        assert_eq!(core(&[2], None), Err(Fault::WrongAnswer));
        assert_eq!(core(&[1, 3], None), Err(Fault::WrongAnswer));

        assert_eq!(model(&clauses, &[-1], Some(&Model::new(3))), Ok(true));
        assert_eq!(fault(model(&clauses, &[2], Some(&Model::new(3)))), Err(Fault::BadModel));

        let prefers = |phase| fault(preference(&clauses, [phase].into_iter(), &Model::new(3)));
        assert_eq!([prefers(1), prefers(2)], [Ok(true), Err(Fault::WrongAnswer)]);
    }

    #[test]
    fn a_propagation_must_be_neither_too_long_nor_too_short() {
        let judged = |literals: &[i32], is_conflict, fixed: &[i32]| {
            let mut found = Propagation::default();
            (found.literals, found.is_conflict) = (literals.to_vec(), is_conflict);
            let clauses: [&[i32]; 3] = [&[-1, 2], &[1], &[3, 4]];
            propagation(Cnf::from_dimacs(clauses), &found, fixed).is_ok()
        };
        assert!(judged(&[1, 2], false, &[]) && judged(&[1], false, &[2]));
        assert!(
            !judged(&[1], false, &[]) && !judged(&[1, 2, 3], false, &[]) && !judged(&[], true, &[])
        );
    }
}
