//! Solving equalities: finding the constants that the assertions define.

use rustc_hash::FxHashMap;
use satderby_core::Groups;
use satderby_core::smt::{Op, Sort, TermId, Terms};

use super::build::{not, truth};
use crate::constant::is_constant;
use crate::junction::Signed;
use crate::linear::Linear;
use crate::number::Ratio;

/// A longer equation is left to the simplex, since its solution would lengthen every sum it enters.
const MAX_LEAVES: usize = 2;

/// Constants, each with a term that `assertions` make it equal. None is defined by way of itself.
pub(super) fn definitions(
    terms: &mut Terms,
    assertions: &[Signed],
    may_go: impl Fn(TermId) -> bool,
) -> Vec<(TermId, TermId)> {
    let mut bodies: FxHashMap<TermId, TermId> = FxHashMap::default();
    for &(id, sign) in assertions {
        let is_free = |terms: &Terms, id: TermId| {
            is_constant(terms, id) && may_go(id) && !bodies.contains_key(&id)
        };
        let term = terms.get(id);
        let found = match (&term.op, &term.args[..]) {
            _ if is_free(terms, id) => Some((id, truth(terms, sign))),
            (Op::Equal, &[a, b]) if terms.get(a).sort == Sort::Real => {
                sign.then(|| solve_linear(terms, a, b, is_free)).flatten()
            }
            (Op::Equal, &[a, b]) if sign || terms.get(a).sort == Sort::Bool => {
                let found = [(b, a), (a, b)].into_iter().find(|&(side, _)| is_free(terms, side));
                found.map(|(side, body)| (side, if sign { body } else { not(terms, body) }))
            }
            _ => None,
        };
        bodies.extend(found);
    }
    without_cycles(terms, bodies)
}

fn solve_linear(
    terms: &mut Terms,
    a: TermId,
    b: TermId,
    is_free: impl Fn(&Terms, TermId) -> bool,
) -> Option<(TermId, TermId)> {
    let mut zero = Linear::difference(terms, a, b);
    let position = zero.leaves.iter().rposition(|&(leaf, _)| is_free(terms, leaf));
    let (constant, factor) =
        zero.leaves.remove(position.filter(|_| zero.leaves.len() <= MAX_LEAVES)?);
    zero.scale(&Ratio::ONE.over(&-&factor));
    Some((constant, zero.to_term(terms)))
}

/// Sorts the terms so that each comes after its arguments, and a constant after its body (Kahn,
/// 1962). Where none can come next, a constant loses its body.
fn without_cycles(terms: &Terms, bodies: FxHashMap<TermId, TermId>) -> Vec<(TermId, TermId)> {
    let roots: Vec<TermId> =
        bodies.iter().flat_map(|(&constant, &body)| [constant, body]).collect();
    let all = terms.subterms(&roots);
    let place = |id: &TermId| all.binary_search(id).expect("it is a subterm");
    let parts = |id: &TermId| terms.get(*id).args.iter().chain(bodies.get(id));
    let edges: Vec<(usize, usize)> = (all.iter().enumerate())
        .flat_map(|(whole, id)| parts(id).map(move |part| (place(part), whole)))
        .collect();
    let wholes = Groups::new(all.len(), edges.into_iter());
    let mut missing: Vec<usize> = all.iter().map(|id| parts(id).count()).collect();
    let mut ready: Vec<usize> = (0..all.len()).filter(|&at| missing[at] == 0).collect();
    let (mut kept, mut first_stuck) = (Vec::new(), 0);
    loop {
        while let Some(at) = ready.pop() {
            for &whole in wholes.get(at) {
                if missing[whole] == 1 {
                    kept.extend(bodies.get(&all[whole]).map(|&body| (all[whole], body)));
                    ready.push(whole);
                }
                missing[whole] = missing[whole].saturating_sub(1);
            }
        }
        // The first term that waits has all its arguments, so it is a constant.
        let Some(stuck) = (first_stuck..all.len()).find(|&at| missing[at] > 0) else { return kept };
        (first_stuck, missing[stuck]) = (stuck, 0);
        ready.push(stuck);
    }
}
