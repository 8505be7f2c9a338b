//! The node table, and Bryant's apply without recursion.

use rustc_hash::FxHashMap;
use satderby_core::{Clock, Lit, Var};

/// A node's position in the table. Children come before their parents.
pub type Ref = u32;
/// The constant false.
pub const FALSE: Ref = 0;
/// The constant true.
pub const TRUE: Ref = 1;

/// The bytes charged for a node, with its entries in both tables.
pub const NODE_BYTES: usize = 100;
/// The ticks of one [`Diagram::step`].
pub const STEP_COST: usize = 6;

/// The cache of results is emptied when it has this many for each node, plus a few.
const CACHE_FACTOR: usize = 2;

/// A binary connective by its truth table: bit `2a + b` is its value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operator(u8);

#[expect(missing_docs, reason = "the names are the connectives'")]
impl Operator {
    pub const AND: Self = Self(0b1000);
    pub const OR: Self = Self(0b1110);
    pub const XOR: Self = Self(0b0110);
    pub const IFF: Self = Self(0b1001);
    pub const IMPLIES: Self = Self(0b1011);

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

/// Reduced ordered diagrams that share their nodes, of which none is ever freed.
pub struct Diagram {
    /// The variable of each level.
    order: Vec<Var>,
    /// By variable: its level.
    levels: Vec<u32>,
    /// Each node's level, and its children for false and true.
    nodes: Vec<(u32, [Ref; 2])>,
    unique: FxHashMap<(u32, [Ref; 2]), Ref>,
    cache: FxHashMap<(Operator, Ref, Ref), Ref>,
    operator: Operator,
    tasks: Vec<Task>,
    results: Vec<Ref>,
}

impl Diagram {
    /// Only the constants, with `order` from the top down, out of so many variables in all.
    pub fn new(order: Vec<Var>, variables: usize) -> Self {
        let mut levels = vec![0; variables];
        for (level, var) in (0..).zip(&order) {
            levels[var.index()] = level;
        }
        let nodes = vec![(order.len() as u32, [FALSE; 2]), (order.len() as u32, [TRUE; 2])];
        let (unique, cache) = (FxHashMap::default(), FxHashMap::default());
        Self {
            order,
            levels,
            nodes,
            unique,
            cache,
            operator: Operator::AND,
            tasks: Vec::new(),
            results: Vec::new(),
        }
    }

    /// The number of nodes made.
    #[inline]
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The node that branches on the variable of `level`, to `children` for false and true.
    #[inline]
    pub fn node(&mut self, level: u32, children: [Ref; 2]) -> Ref {
        if children[0] == children[1] {
            return children[0];
        }
        *self.unique.entry((level, children)).or_insert_with(|| {
            self.nodes.push((level, children));
            self.nodes.len() as Ref - 1
        })
    }

    /// The node that is `if_true` where `lit` holds and `if_false` elsewhere. Both must lie below it.
    pub fn branch(&mut self, lit: Lit, if_true: Ref, if_false: Ref) -> Ref {
        let children = if lit.is_positive() { [if_false, if_true] } else { [if_true, if_false] };
        self.node(self.level_of(lit.var()), children)
    }

    /// The diagram of a normalised clause.
    pub fn clause(&mut self, clause: &[Lit]) -> Ref {
        let lits = self.bottom_up(clause.iter().copied());
        lits.into_iter().fold(FALSE, |rest, lit| self.branch(lit, TRUE, rest))
    }

    /// `lits` from the lowest level to the top.
    pub fn bottom_up(&self, lits: impl Iterator<Item = Lit>) -> Vec<Lit> {
        let mut lits: Vec<Lit> = lits.collect();
        lits.sort_unstable_by_key(|lit| std::cmp::Reverse(self.level_of(lit.var())));
        lits
    }

    /// The number of variables, in the order or not.
    pub fn variables(&self) -> usize {
        self.levels.len()
    }

    /// The level of a variable of the order.
    #[inline]
    pub fn level_of(&self, var: Var) -> u32 {
        self.levels[var.index()]
    }

    /// The level of `node`. That of the constants is the number of levels.
    #[inline]
    pub fn level(&self, node: Ref) -> u32 {
        self.nodes[node as usize].0
    }

    /// What `node` is when the variable of `level`, which is not below it, is false and true.
    #[inline]
    pub fn cofactors(&self, node: Ref, level: u32) -> [Ref; 2] {
        let (own, children) = self.nodes[node as usize];
        if own == level { children } else { [node; 2] }
    }

    /// The level, variable and children of a node that is no constant.
    #[inline]
    pub fn parts(&self, node: Ref) -> (u32, Var, [Ref; 2]) {
        let (level, children) = self.nodes[node as usize];
        (level, self.order[level as usize], children)
    }

    /// Whether an operation has been started and has not ended.
    #[inline]
    pub fn is_busy(&self) -> bool {
        !self.tasks.is_empty()
    }

    /// Starts an operation, which [`Diagram::step`] carries out.
    pub fn start(&mut self, operator: Operator, a: Ref, b: Ref) {
        self.operator = operator;
        self.tasks.push(Task::Apply(a, b));
    }

    /// Does one task. Returns the result if that was the last.
    pub fn step(&mut self) -> Option<Ref> {
        let result = match self.tasks.pop()? {
            Task::Apply(a, b) => self
                .operator
                .shortcut(a, b)
                .or_else(|| self.cache.get(&(self.operator, a, b)).copied())
                .or_else(|| {
                    let level = self.level(a).min(self.level(b));
                    let (left, right) = (self.cofactors(a, level), self.cofactors(b, level));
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

    /// A whole operation. `None` if the table outgrows `budget` nodes, after which it is of no use.
    pub async fn apply(
        &mut self,
        operator: Operator,
        [a, b]: [Ref; 2],
        budget: usize,
        clock: &Clock,
    ) -> Option<Ref> {
        self.start(operator, a, b);
        while self.size() <= budget {
            clock.tick(STEP_COST).await;
            if let Some(result) = self.step() {
                return Some(result);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_functions_are_one_node() {
        let (mut diagram, clock) = (Diagram::new(Var::range(2).collect(), 3), Clock::default());
        let [p, q] = [0, 1].map(|level| diagram.node(level, [FALSE, TRUE]));
        let clause = diagram.clause(&[-1, 2].map(Lit::from_dimacs));
        let mut apply =
            |operator, operands| clock.complete(diagram.apply(operator, operands, 99, &clock));
        assert_eq!(apply(Operator::IMPLIES, [p, q]), Some(clause));
        let not_p = apply(Operator::XOR, [p, TRUE]).unwrap();
        assert_eq!(apply(Operator::OR, [q, not_p]), Some(clause));
    }
}
