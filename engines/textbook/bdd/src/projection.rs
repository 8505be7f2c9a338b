//! Counting under a projection: the variables that are not shown are quantified away.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::{Count, Model, Models, Var};
use satderby_diagram::{Diagram, FALSE, Operator, Ref, TRUE};

use crate::models::{count, paths};

pub(crate) struct Projection {
    root: Ref,
    /// By variable.
    is_shown: Arc<[bool]>,
    /// The nodes under the root that have no image yet, the lowest last.
    pending: Vec<Ref>,
    /// For a node: its function with the hidden variables quantified.
    images: FxHashMap<Ref, Ref>,
}

impl Projection {
    pub(crate) fn new(diagram: &Diagram, root: Ref, shown: &[Var]) -> Self {
        let mut is_shown = vec![false; diagram.variables()];
        for var in shown {
            is_shown[var.index()] = true;
        }
        let mut is_reached = vec![false; root as usize + 1];
        is_reached[root as usize] = true;
        let mut pending = Vec::new();
        for node in (TRUE + 1..=root).rev() {
            if is_reached[node as usize] {
                pending.push(node);
                for child in diagram.parts(node).2 {
                    is_reached[child as usize] = true;
                }
            }
        }
        let images = FxHashMap::from_iter([(FALSE, FALSE), (TRUE, TRUE)]);
        Self { root, is_shown: is_shown.into(), pending, images }
    }

    /// Finds one image, or starts the disjunction that will be the next call's `result`. Returns
    /// false if all are known.
    pub(crate) fn step(&mut self, diagram: &mut Diagram, result: Option<Ref>) -> bool {
        let Some(&node) = self.pending.last() else { return false };
        let (level, var, children) = diagram.parts(node);
        let [low, high] = children.map(|child| self.images[&child]);
        let image = match result {
            Some(disjunction) => disjunction,
            None if self.is_shown[var.index()] => diagram.node(level, [low, high]),
            None => {
                diagram.start(Operator::OR, low, high);
                return true;
            }
        };
        self.images.insert(node, image);
        self.pending.pop();
        true
    }

    /// Each is listed as a whole model, so that it can be checked.
    pub(crate) fn models(&self, diagram: Diagram) -> Models {
        let (root, image) = (self.root, self.images[&self.root]);
        let is_shown = Arc::clone(&self.is_shown);
        let hidden = is_shown.iter().filter(|&&is_shown| !is_shown).count();
        Models::new(count(&diagram, image) >> hidden, move |visit| {
            paths(&diagram, image, &mut |cube, free| {
                let free: Vec<Var> =
                    free.iter().copied().filter(|var| is_shown[var.index()]).collect();
                let (count, cube) = (Count::ONE << free.len(), cube.clone());
                let mut flow = ControlFlow::Continue(());
                Models::new(count, move |visit| visit(&cube, &free)).for_each(|shown| {
                    flow = visit(&complete(&diagram, root, shown, &is_shown), &[]);
                    flow
                });
                flow
            })
        })
    }
}

/// `model` with the hidden variables set along a path from `root` to true.
fn complete(diagram: &Diagram, root: Ref, model: &Model, is_shown: &[bool]) -> Model {
    let mut model = model.clone();
    let mut visited = FxHashSet::default();
    let mut open = vec![(root, None)];
    // Depth first, so the last values set before true is reached are those of the path to it.
    while let Some((node, lit)) = open.pop() {
        if let Some(lit) = lit {
            model.set(lit);
        }
        if node == TRUE {
            break;
        } else if node != FALSE && visited.insert(node) {
            let (_, var, children) = diagram.parts(node);
            for (lit, child) in [var.lit(false), var.lit(true)].into_iter().zip(children) {
                if !is_shown[var.index()] || model.is_true(lit) {
                    open.push((child, Some(lit)));
                }
            }
        }
    }
    model
}
