//! The Knuth–Bendix order with all weights 1, and the literals that it lets inferences use.

use std::cmp::Ordering;

use satderby_core::fol::{Literal, Term};

use super::Selection;

/// `None` if the order of some instances differs from that of others. Of two symbols, the one with
/// more arguments is greater, and then the later one.
pub(super) fn compare(s: &Term, t: &Term) -> Option<Ordering> {
    if s == t {
        return Some(Ordering::Equal);
    }
    let by_shape = || match (s, t) {
        (Term::App(f, ss), Term::App(g, ts)) if f == g => {
            ss.iter().zip(&**ts).find(|(a, b)| a != b).and_then(|(a, b)| compare(a, b))
        }
        (Term::App(f, ss), Term::App(g, ts)) => Some((ss.len(), f).cmp(&(ts.len(), g))),
        _ => None,
    };
    let ordering =
        Some(s.size().cmp(&t.size())).filter(|ordering| ordering.is_ne()).or_else(by_shape)?;
    // The greater term must have each variable at least as often.
    let mut surplus: Vec<i32> = Vec::new();
    for (term, change) in [(s, ordering as i32), (t, -(ordering as i32))] {
        term.for_each_variable(&mut |variable| {
            surplus.resize(surplus.len().max(variable as usize + 1), 0);
            surplus[variable as usize] += change;
        });
    }
    surplus.iter().all(|&count| count >= 0).then_some(ordering)
}

pub(super) fn is_greater(s: &Term, t: &Term) -> bool {
    compare(s, t) == Some(Ordering::Greater)
}

/// An atom counts as an equation with a least term. Where this cannot tell, both literals stay
/// eligible, which is always safe.
fn outweighs(a: &Literal, b: &Literal) -> bool {
    fn sides(literal: &Literal) -> &[Term] {
        if literal.sides().is_some() {
            literal.atom.arguments()
        } else {
            std::slice::from_ref(&literal.atom)
        }
    }
    sides(a).iter().any(|s| sides(b).iter().all(|t| is_greater(s, t)))
}

/// The positions of the selected literal, or else of the maximal ones.
pub(super) fn eligible(clause: &[Literal], selection: Selection) -> Vec<usize> {
    let negative = (0..clause.len()).filter(|&at| !clause[at].is_positive).max_by_key(|&at| {
        let mut variables = 0;
        clause[at].atom.for_each_variable(&mut |_| variables += 1);
        2 * clause[at].atom.size() - variables
    });
    if let (Selection::Negative, Some(selected)) = (selection, negative) {
        return vec![selected];
    }
    let mut maximal: Vec<usize> = Vec::new();
    for (at, literal) in clause.iter().enumerate() {
        if !maximal.iter().any(|&other| outweighs(&clause[other], literal)) {
            maximal.retain(|&other| !outweighs(literal, &clause[other]));
            maximal.push(at);
        }
    }
    match (selection, negative) {
        (Selection::Ambiguous, Some(selected)) if maximal.len() > 1 => vec![selected],
        _ => maximal,
    }
}
