//! The node table, Bryant's apply without recursion, and counting.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;
use satderby_core::{Count, CubeVisitor, Model, Models, Var};

/// A node's position in the table. Children come before their parents.
pub(crate) type Ref = u32;
pub(crate) const FALSE: Ref = 0;
pub(crate) const TRUE: Ref = 1;

/// The cache of results is emptied when it has this many for each node, plus a few.
const CACHE_FACTOR: usize = 2;

/// A binary connective by its truth table: bit `2a + b` is its value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Operator(u8);

impl Operator {
    pub(crate) const AND: Self = Self(0b1000);
    pub(crate) const OR: Self = Self(0b1110);
    pub(crate) const XOR: Self = Self(0b0110);
    pub(crate) const IFF: Self = Self(0b1001);
    pub(crate) const IMPLIES: Self = Self(0b1011);

    /// The result, if it takes no descent.
    fn shortcut(self, a: Ref, b: Ref) -> Option<Ref> {
        let value = |a: Ref, b: Ref| Ref::from(self.0 >> (2 * a + b) & 1);
        // What the connective does to its other operand, once one is known.
        let unary = |if_false: Ref, if_true: Ref, other: Ref| match (if_false, if_true) {
            (FALSE, TRUE) => Some(other),
            (TRUE, FALSE) => (other <= TRUE).then_some(other ^ 1),
            _ => Some(if_false),
        };
        match (a, b) {
            (FALSE | TRUE, _) => unary(value(a, FALSE), value(a, TRUE), b),
            (_, FALSE | TRUE) => unary(value(FALSE, b), value(TRUE, b), a),
            _ if a == b => unary(value(FALSE, FALSE), value(TRUE, TRUE), a),
            _ => None,
        }
    }
}

enum Task {
    Apply(Ref, Ref),
    /// Makes the node for a pair from the two results on top of the stack.
    Join(Ref, Ref, u32),
}

pub(crate) struct Diagram {
    /// The variable of each level.
    order: Vec<Var>,
    variables: usize,
    /// Each node's level, and its children for false and true.
    nodes: Vec<(u32, [Ref; 2])>,
    unique: FxHashMap<(u32, [Ref; 2]), Ref>,
    cache: FxHashMap<(Operator, Ref, Ref), Ref>,
    operator: Operator,
    tasks: Vec<Task>,
    results: Vec<Ref>,
}

impl Diagram {
    pub(crate) fn new(order: Vec<Var>, variables: usize) -> Self {
        let nodes = vec![(order.len() as u32, [FALSE; 2]), (order.len() as u32, [TRUE; 2])];
        let (unique, cache) = (FxHashMap::default(), FxHashMap::default());
        Self {
            order,
            variables,
            nodes,
            unique,
            cache,
            operator: Operator::AND,
            tasks: Vec::new(),
            results: Vec::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn node(&mut self, level: u32, children: [Ref; 2]) -> Ref {
        if children[0] == children[1] {
            return children[0];
        }
        *self.unique.entry((level, children)).or_insert_with(|| {
            self.nodes.push((level, children));
            self.nodes.len() as Ref - 1
        })
    }

    pub(crate) fn variables(&self) -> usize {
        self.variables
    }

    /// The level, variable and children of a node that is no constant.
    pub(crate) fn parts(&self, node: Ref) -> (u32, Var, [Ref; 2]) {
        let (level, children) = self.nodes[node as usize];
        (level, self.order[level as usize], children)
    }

    pub(crate) fn is_busy(&self) -> bool {
        !self.tasks.is_empty()
    }

    pub(crate) fn start(&mut self, operator: Operator, a: Ref, b: Ref) {
        self.operator = operator;
        self.tasks.push(Task::Apply(a, b));
    }

    /// Does one task. Returns the result if that was the last.
    pub(crate) fn step(&mut self) -> Option<Ref> {
        let result = match self.tasks.pop()? {
            Task::Apply(a, b) => self
                .operator
                .shortcut(a, b)
                .or_else(|| self.cache.get(&(self.operator, a, b)).copied())
                .or_else(|| {
                    let (first, second) = (self.nodes[a as usize], self.nodes[b as usize]);
                    let level = first.0.min(second.0);
                    let (left, right) = (
                        if first.0 == level { first.1 } else { [a; 2] },
                        if second.0 == level { second.1 } else { [b; 2] },
                    );
                    self.tasks.extend([
                        Task::Join(a, b, level),
                        Task::Apply(left[0], right[0]),
                        Task::Apply(left[1], right[1]),
                    ]);
                    None
                })?,
            Task::Join(a, b, level) => {
                let children = [self.results.pop()?, self.results.pop()?];
                let node = self.node(level, children);
                if self.cache.len() > CACHE_FACTOR * self.nodes.len() + (1 << 20) {
                    self.cache.clear();
                }
                self.cache.insert((self.operator, a, b), node);
                node
            }
        };
        self.results.push(result);
        self.results.pop_if(|_| self.tasks.is_empty())
    }

    pub(crate) fn any_model(&self, root: Ref) -> Option<Model> {
        let mut found = None;
        _ = self.paths(root, &mut |model, _| {
            found = Some(model.clone());
            ControlFlow::Break(())
        });
        found
    }

    /// Gives each path to true as a cube.
    pub(crate) fn paths(&self, root: Ref, visit: CubeVisitor<'_>) -> ControlFlow<()> {
        let mut path: Vec<(Ref, bool)> = Vec::new();
        let mut at = root;
        loop {
            if at > TRUE {
                path.push((at, false));
                at = self.nodes[at as usize].1[0];
                continue;
            }
            if at == TRUE {
                let (mut model, mut is_free) =
                    (Model::new(self.variables), vec![true; self.variables]);
                for &(node, value) in &path {
                    let var = self.order[self.nodes[node as usize].0 as usize];
                    model.set(var.lit(value));
                    is_free[var.index()] = false;
                }
                visit(
                    &model,
                    &Var::range(self.variables)
                        .filter(|var| is_free[var.index()])
                        .collect::<Vec<_>>(),
                )?;
            }
            while path.pop_if(|(_, value)| *value).is_some() {}
            let Some((node, value)) = path.last_mut() else { return ControlFlow::Continue(()) };
            *value = true;
            at = self.nodes[*node as usize].1[1];
        }
    }

    pub(crate) fn into_models(self, root: Ref) -> Models {
        Models::new(self.count(root), move |visit| self.paths(root, visit))
    }

    /// The models over all variables.
    pub(crate) fn count(&self, root: Ref) -> Count {
        // Top-down: in how many ways the levels above a node lead to it. A node's count is dropped
        // once it is passed on, so only a frontier of large numbers is held.
        let level = |node: Ref| self.nodes[node as usize].0 as usize;
        let mut ways: FxHashMap<Ref, Count> =
            FxHashMap::from_iter([(root, Count::ONE << level(root))]);
        for node in (TRUE + 1..=root).rev() {
            let Some(count) = ways.remove(&node) else { continue };
            for child in self.nodes[node as usize].1.into_iter().filter(|&child| child != FALSE) {
                *ways.entry(child).or_default() += &count << (level(child) - level(node) - 1);
            }
        }
        ways.remove(&TRUE).unwrap_or_default() << (self.variables - self.order.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn apply(diagram: &mut Diagram, operator: Operator, a: Ref, b: Ref) -> Ref {
        diagram.start(operator, a, b);
        std::iter::repeat_with(|| diagram.step()).flatten().next().unwrap()
    }

    #[test]
    fn equal_functions_are_one_node_and_are_counted_over_all_variables() {
        let mut diagram = Diagram::new(Var::range(2).collect(), 3);
        let [p, q] = [0, 1].map(|level| diagram.node(level, [FALSE, TRUE]));
        let implication = apply(&mut diagram, Operator::IMPLIES, p, q);
        let not_p = apply(&mut diagram, Operator::XOR, p, TRUE);
        assert_eq!(apply(&mut diagram, Operator::OR, q, not_p), implication);
        assert_eq!(*diagram.into_models(implication).count(), Count::from(6u8));
    }
}
