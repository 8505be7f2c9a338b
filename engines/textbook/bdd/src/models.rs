//! The models of a diagram: one, all of them, and their number.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;
use satderby_core::{Count, CubeVisitor, Model, Models, Var};
use satderby_diagram::{Diagram, FALSE, Ref, TRUE};

pub(crate) fn any(diagram: &Diagram, root: Ref) -> Option<Model> {
    let mut found = None;
    _ = paths(diagram, root, &mut |model, _| {
        found = Some(model.clone());
        ControlFlow::Break(())
    });
    found
}

pub(crate) fn all(diagram: Diagram, root: Ref) -> Models {
    Models::new(count(&diagram, root), move |visit| paths(&diagram, root, visit))
}

/// Gives each path to true as a cube.
pub(crate) fn paths(diagram: &Diagram, root: Ref, visit: CubeVisitor<'_>) -> ControlFlow<()> {
    let variables = diagram.variables();
    let mut path: Vec<(Ref, bool)> = Vec::new();
    let mut at = root;
    loop {
        if at > TRUE {
            path.push((at, false));
            at = diagram.parts(at).2[0];
            continue;
        }
        if at == TRUE {
            let (mut model, mut is_free) = (Model::new(variables), vec![true; variables]);
            for &(node, value) in &path {
                let var = diagram.parts(node).1;
                model.set(var.lit(value));
                is_free[var.index()] = false;
            }
            let free: Vec<Var> = Var::range(variables).filter(|var| is_free[var.index()]).collect();
            visit(&model, &free)?;
        }
        while path.pop_if(|(_, value)| *value).is_some() {}
        let Some((node, value)) = path.last_mut() else { return ControlFlow::Continue(()) };
        *value = true;
        at = diagram.parts(*node).2[1];
    }
}

/// The models over all variables.
pub(crate) fn count(diagram: &Diagram, root: Ref) -> Count {
    // Top-down: in how many ways the levels above a node lead to it. A node's count is dropped
    // once it is passed on, so only a frontier of large numbers is held.
    let level = |node: Ref| diagram.level(node) as usize;
    let mut ways: FxHashMap<Ref, Count> = FxHashMap::from_iter([(root, Count::ONE << level(root))]);
    for node in (TRUE + 1..=root).rev() {
        let Some(count) = ways.remove(&node) else { continue };
        for child in diagram.parts(node).2.into_iter().filter(|&child| child != FALSE) {
            *ways.entry(child).or_default() += &count << (level(child) - level(node) - 1);
        }
    }
    ways.remove(&TRUE).unwrap_or_default() << (diagram.variables() - level(TRUE))
}

#[cfg(test)]
mod tests {
    use satderby_core::Lit;

    use super::*;

    #[test]
    fn variables_outside_the_order_are_counted_too() {
        let mut diagram = Diagram::new(Var::range(2).collect(), 3);
        let clause = diagram.clause(&[-1, 2].map(Lit::from_dimacs));
        assert_eq!(*all(diagram, clause).count(), Count::from(6u8));
    }
}
