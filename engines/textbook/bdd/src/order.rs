//! An elimination order of small width: always the variable with the fewest neighbours.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use satderby_core::{Clock, Cnf, Var};

/// The ticks of a variable's trip through the queue.
const QUEUE_COST: usize = 20;

/// The variables of the normalised `cnf` in order, unless a bucket would have over `width` of them.
pub(crate) async fn min_degree(cnf: &Cnf, width: usize, clock: &Clock) -> Option<Vec<Var>> {
    if cnf.clauses().any(|clause| clause.len() > width) {
        return None;
    }
    let mut graph = Graph::of(cnf, clock).await;
    let mut queue: BinaryHeap<_> = Var::range(cnf.variables())
        .map(|var| Reverse((graph.neighbourhoods[var.index()].len(), var)))
        .filter(|Reverse((size, _))| *size > 0)
        .collect();
    let mut order = Vec::new();
    while let Some(Reverse((size, var))) = queue.pop() {
        clock.tick(QUEUE_COST).await;
        if size != graph.neighbourhoods[var.index()].len() {
            continue;
        } else if size > width {
            return None;
        }
        order.push(var);
        let mut bucket = std::mem::take(&mut graph.neighbourhoods[var.index()]);
        bucket.retain(|&other| other != var);
        for &other in &bucket {
            graph.neighbourhoods[other.index()].retain(|&neighbour| neighbour != var);
            clock.spend(graph.join(other, bucket.iter().copied()));
            queue.push(Reverse((graph.neighbourhoods[other.index()].len(), other)));
        }
    }
    Some(order)
}

struct Graph {
    /// By variable: those that share a clause or a bucket with it, itself included.
    neighbourhoods: Vec<Vec<Var>>,
    is_marked: Vec<bool>,
}

impl Graph {
    async fn of(cnf: &Cnf, clock: &Clock) -> Self {
        let variables = cnf.variables();
        let mut graph =
            Self { neighbourhoods: vec![Vec::new(); variables], is_marked: vec![false; variables] };
        let occurrences = cnf.occurrences();
        clock.spend(2 * cnf.literals().len());
        for var in Var::range(variables) {
            let positions =
                [true, false].into_iter().flat_map(|value| occurrences.get(var.lit(value).index()));
            let lits = positions.flat_map(|&position| cnf.clause(position as usize));
            clock.tick(QUEUE_COST + graph.join(var, lits.map(|lit| lit.var()))).await;
        }
        graph
    }

    /// Makes `others` neighbours of `var`. Returns the ticks.
    fn join(&mut self, var: Var, others: impl Iterator<Item = Var>) -> usize {
        let neighbourhood = &mut self.neighbourhoods[var.index()];
        for neighbour in neighbourhood.iter() {
            self.is_marked[neighbour.index()] = true;
        }
        let mut ticks = neighbourhood.len();
        for other in others {
            if !std::mem::replace(&mut self.is_marked[other.index()], true) {
                neighbourhood.push(other);
            }
            ticks += 1;
        }
        for neighbour in neighbourhood.iter() {
            self.is_marked[neighbour.index()] = false;
        }
        ticks
    }
}

#[cfg(test)]
mod tests {
    use satderby_instances::{Recipe, scramble};

    use super::*;

    #[test]
    fn a_scrambled_board_is_narrow_and_a_random_formula_is_not() {
        let clock = Clock::default();
        let order = |spec: &str| {
            let cnf = scramble(&Recipe::parse(spec).unwrap()[0].make(1).0, 1).normalized();
            clock.complete(min_degree(&cnf, 20, &clock)).map(|order| order.len())
        };
        assert_eq!(order("chessboard:side=8"), Some(108));
        assert_eq!(order("random:vars=100"), None);
    }
}
