//! CNF and DNF by the distributive laws.

use satderby_core::{Formula, Lit, Node, normalize};

use crate::{NormalForm, Shape, TooLarge, nnf};

/// The most clauses or terms, in the result or on the way.
pub const MAX_GROUPS: usize = 100_000;
/// The most literals written on the way, which bounds time and memory.
const MAX_WORK: usize = 50_000_000;
/// Subsumption takes quadratic time, so longer lists only lose their repeats.
const MAX_SUBSUMED: usize = 3000;

fn tidy(groups: &mut NormalForm) {
    groups.sort_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
    groups.dedup();
    if groups.len() <= MAX_SUBSUMED {
        let is_subset = |small: &Vec<Lit>, large: &Vec<Lit>| {
            small.iter().all(|lit| large.binary_search(lit).is_ok())
        };
        let all = std::mem::take(groups);
        for group in all {
            if !groups
                .iter()
                .take_while(|kept| kept.len() < group.len())
                .any(|kept| is_subset(kept, &group))
            {
                groups.push(group);
            }
        }
    }
}

/// An equivalent normal form, without groups that are trivial or contain another.
pub fn distribute(formula: &Formula, shape: Shape) -> Result<NormalForm, TooLarge> {
    let formula = nnf(formula);
    let too_large = || {
        TooLarge(format!(
            "distributing gives over {MAX_GROUPS} clauses or terms, or over {MAX_WORK} literals on the way"
        ))
    };
    let mut forms: Vec<NormalForm> = Vec::new();
    let mut work = 0;
    for (node, is_used) in formula.nodes().iter().zip(formula.used()) {
        let operands = || node.operands().iter().map(|operand| &forms[operand.index()]);
        let mut form = match node {
            _ if !is_used => Vec::new(),
            Node::Constant(value) => vec![Vec::new(); usize::from(*value != (shape == Shape::Cnf))],
            Node::Atom(var) => vec![vec![var.lit(true)]],
            Node::Not(atom) => vec![vec![!forms[atom.index()][0][0]]],
            _ if matches!(node, Node::And(_)) == (shape == Shape::Cnf) => {
                operands().flatten().cloned().collect()
            }
            _ => operands().try_fold(vec![Vec::new()], |left: NormalForm, right| {
                if left.len() * right.len() > 10 * MAX_GROUPS {
                    return Err(too_large());
                }
                let (mut product, mut merged) = (Vec::new(), Vec::new());
                for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                    work += a.len() + b.len();
                    if work > MAX_WORK {
                        return Err(too_large());
                    }
                    product.extend(
                        normalize(&[&a[..], b].concat(), &mut merged).then(|| merged.clone()),
                    );
                }
                tidy(&mut product);
                Ok(product)
            })?,
        };
        tidy(&mut form);
        work += form.iter().map(|group| 4 + group.len()).sum::<usize>();
        if form.len() > MAX_GROUPS || work > MAX_WORK {
            return Err(too_large());
        }
        forms.push(form);
    }
    Ok(forms.swap_remove(formula.root().expect("a normal form has a root").index()))
}
