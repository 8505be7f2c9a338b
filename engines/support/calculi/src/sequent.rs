//! Proof search in G3cp. All its rules are invertible, so the search never backtracks.

use crate::prop::{BOTTOM, Form, Prop, Props};
use crate::{Found, Ledger, Line, NoProof, Rule, distinct};

/// What a premise adds to the left and to the right.
pub(crate) type Additions = [Vec<Prop>; 2];

/// The premises of the rule for `prop` on one side; `None` for an atom.
pub(crate) fn premises(props: &Props, prop: Prop, is_left: bool) -> Option<Vec<Additions>> {
    Some(match (props.form(prop), is_left) {
        (Form::Bottom, true) => vec![],
        (Form::Bottom | Form::Atom(_), _) => return None,
        (Form::And(a, b), true) => vec![[vec![a, b], vec![]]],
        (Form::And(a, b), false) => vec![[vec![], vec![a]], [vec![], vec![b]]],
        (Form::Or(a, b), true) => vec![[vec![a], vec![]], [vec![b], vec![]]],
        (Form::Or(a, b), false) => vec![[vec![], vec![a, b]]],
        (Form::Implies(a, BOTTOM), true) => vec![[vec![], vec![a]]],
        (Form::Implies(a, BOTTOM), false) => vec![[vec![a], vec![]]],
        (Form::Implies(a, b), true) => vec![[vec![], vec![a]], [vec![b], vec![]]],
        (Form::Implies(a, b), false) => vec![[vec![a], vec![b]]],
    })
}

pub(crate) fn prove(props: &Props, givens: &[Prop], goal: Prop) -> Result<Vec<Line>, NoProof> {
    let mut ledger = Ledger::default();
    let last = search(props, [givens.to_vec(), vec![goal]], &mut ledger)?;
    Ok(ledger.finish(last))
}

fn search(props: &Props, sides: [Vec<Prop>; 2], ledger: &mut Ledger) -> Found {
    let (mut rule, mut lines) = (Rule::Given, Vec::new());
    if !sides[0].iter().any(|prop| sides[1].contains(prop)) {
        let choices = (0..2).flat_map(|side| {
            sides[side]
                .iter()
                .filter_map(move |&prop| Some((side, prop, premises(props, prop, side == 0)?)))
        });
        let (side, principal, cases) =
            choices.min_by_key(|(_, _, cases)| cases.len()).ok_or(NoProof::Invalid)?;
        rule = if side == 0 { Rule::Left(principal) } else { Rule::Right(principal) };
        for additions in cases {
            let next = [0, 1].map(|at| {
                distinct(
                    sides[at]
                        .iter()
                        .copied()
                        .filter(|&p| (at, p) != (side, principal))
                        .chain(additions[at].clone()),
                )
            });
            lines.push(search(props, next, ledger)?);
        }
    }
    let [assumptions, conclusions] = sides;
    ledger.add(Line { assumptions, conclusions, rule, premises: lines })
}
