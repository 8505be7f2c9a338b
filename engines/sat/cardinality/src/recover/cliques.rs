//! At-most-one constraints, as cliques of literals that exclude each other.

use std::cmp::Reverse;

use satderby_core::{AtMost, Clock, Groups, Lit, distinct};
use satderby_probing::Prober;

use super::of_clause;

/// The most conflicts that propagation may collect, at 16 bytes each.
const MAX_CONFLICTS: usize = 8_000_000;

/// Grows cliques in a graph whose lists are in order.
struct Cliques<'a> {
    graph: &'a Groups<Lit>,
    /// By literal. Clear between calls.
    is_candidate: Vec<bool>,
    clock: &'a Clock,
}

impl<'a> Cliques<'a> {
    fn new(graph: &'a Groups<Lit>, variables: usize, clock: &'a Clock) -> Self {
        Self { graph, is_candidate: vec![false; 2 * variables], clock }
    }

    fn neighbours(&self, lit: Lit) -> &'a [Lit] {
        self.graph.get(lit.index())
    }

    /// Extends `clique` by `candidates`, which are adjacent to all of it. Those of a high `rank` go
    /// first, and then those with the most neighbours among the others.
    fn grow(
        &mut self,
        mut clique: Vec<Lit>,
        mut candidates: Vec<Lit>,
        rank: impl Fn(Lit) -> usize,
    ) -> AtMost {
        let all = candidates.clone();
        for lit in &all {
            self.is_candidate[lit.index()] = true;
        }
        candidates.sort_by_cached_key(|&lit| {
            self.clock.spend(4 + self.neighbours(lit).len() / 2);
            let degree =
                self.neighbours(lit).iter().filter(|other| self.is_candidate[other.index()]);
            Reverse((rank(lit), degree.count()))
        });
        for lit in &all {
            self.is_candidate[lit.index()] = false;
        }
        let given = clique.len();
        for lit in candidates {
            let is_adjacent = |member: &Lit| {
                self.clock.spend(2);
                self.neighbours(lit).binary_search(member).is_ok()
            };
            if clique[given..].iter().all(is_adjacent) {
                clique.push(lit);
            }
        }
        AtMost { lits: clique, bound: 1 }
    }

    /// Cliques that together have each edge between two literals of a `rank` above 0.
    async fn cover(&mut self, rank: impl Fn(Lit) -> usize + Copy, deadline: u64) -> Vec<AtMost> {
        let literals = self.is_candidate.len();
        let mut cliques: Vec<AtMost> = Vec::new();
        // By literal: its cliques, and the last literal that was seen to share one with it.
        let mut memberships: Vec<Vec<usize>> = vec![Vec::new(); literals];
        let mut joined: Vec<Option<Lit>> = vec![None; literals];
        for lit in Lit::range(literals / 2).filter(|&lit| rank(lit) > 0) {
            let mut seen = 0;
            for &other in
                self.neighbours(lit).iter().filter(|&&other| other > lit && rank(other) > 0)
            {
                for &clique in &memberships[lit.index()][seen..] {
                    self.clock.spend(cliques[clique].lits.len() / 2);
                    for member in &cliques[clique].lits {
                        joined[member.index()] = Some(lit);
                    }
                }
                seen = memberships[lit.index()].len();
                if joined[other.index()] == Some(lit) {
                    continue;
                } else if self.clock.now() > deadline {
                    return cliques;
                }
                let mut common = self.neighbours(lit).to_vec();
                self.clock.tick(20 + 3 * common.len()).await;
                common.retain(|third| self.neighbours(other).binary_search(third).is_ok());
                let clique = self.grow(vec![lit, other], common, rank);
                for member in &clique.lits {
                    memberships[member.index()].push(cliques.len());
                }
                cliques.push(clique);
            }
            self.clock.tick(1 + self.neighbours(lit).len() / 2).await;
        }
        cliques
    }
}

/// Constraints that stand for all the binary clauses.
pub(crate) async fn by_binaries(prober: &Prober, deadline: u64, clock: &Clock) -> Vec<AtMost> {
    Cliques::new(prober.conflict_graph(), prober.variables(), clock).cover(|_| 1, deadline).await
}

/// Constraints in any encoding by which one literal propagates the others to false. The literals that
/// long clauses ask for are preferred to an encoding's own.
pub(crate) async fn by_propagation(
    prober: &mut Prober,
    deadline: u64,
    clock: &Clock,
) -> Vec<AtMost> {
    let mut longest = vec![0; 2 * prober.variables()];
    for clause in prober.long_clauses().clauses() {
        for lit in clause {
            longest[lit.index()] = clause.len().max(longest[lit.index()]);
        }
    }
    // Half the effort is left for the cliques.
    let halfway = clock.now().midpoint(deadline);
    let mut edges: Vec<(Lit, Lit)> = Vec::new();
    let mut has_news = false;
    for lit in Lit::range(prober.variables()) {
        if clock.now() > halfway || edges.len() > MAX_CONFLICTS {
            break;
        } else if prober.frequency(lit) > 0 && prober.assume(lit) {
            has_news |= prober.trail().len() > 1 + prober.conflicts(lit).len();
            let excluded = prober.trail()[1..].iter().map(|&implied| !implied);
            let wanted = excluded.filter(|&other| prober.frequency(other) > 0);
            edges.extend(wanted.flat_map(|other| [(lit, other), (other, lit)]));
        }
        // That pays for sorting them too.
        clock.tick(1 + 12 * prober.trail().len()).await;
        prober.undo(0);
    }
    if !has_news {
        return Vec::new();
    }
    let edges = distinct(edges);
    let graph = Groups::new(longest.len(), edges.iter().map(|&(lit, other)| (lit.index(), other)));
    Cliques::new(&graph, prober.variables(), clock)
        .cover(|lit| longest[lit.index()], deadline)
        .await
}

/// The clauses of `rivals`, such as vertices that are all adjacent, and a constraint for each value that
/// they compete for. No literal is in two of them.
pub(crate) async fn between_rivals(
    rivals: &[usize],
    prober: &Prober,
    clock: &Clock,
) -> Vec<AtMost> {
    let clauses = || rivals.iter().map(|&position| prober.long_clauses().clause(position));
    // By literal: the rival whose clause has it.
    let mut owners: Vec<Option<usize>> = vec![None; 2 * prober.variables()];
    for (owner, clause) in clauses().enumerate() {
        for lit in clause {
            owners[lit.index()] = Some(owner);
        }
    }
    let mut constraints: Vec<AtMost> = clauses().map(of_clause).collect();
    let mut cliques = Cliques::new(prober.conflict_graph(), prober.variables(), clock);
    let asked: Vec<Lit> = clauses().flatten().copied().collect();
    let mut is_taken = vec![false; owners.len()];
    for &lit in &asked {
        is_taken[(!lit).index()] = true;
    }
    for lit in asked {
        let Some(owner) = owners[lit.index()].filter(|_| !is_taken[lit.index()]) else { continue };
        let mut others = prober.conflicts(lit).to_vec();
        clock.tick(others.len()).await;
        others.retain(|other| {
            !is_taken[other.index()] && owners[other.index()].is_some_and(|its| its != owner)
        });
        let clique = cliques.grow(vec![lit], others, |_| 0);
        for member in &clique.lits {
            is_taken[member.index()] = true;
        }
        constraints.extend((clique.lits.len() > 1).then_some(clique));
    }
    constraints
}

#[cfg(test)]
mod tests {
    use super::super::shapes;
    use super::*;

    #[test]
    fn rows_and_columns_are_told_apart() {
        let spec = "pigeonhole:holes=5,functional=on";
        let found = shapes(spec, async |prober, clock| by_binaries(prober, u64::MAX, clock).await);
        assert_eq!(found, [vec![(5, 1); 6], vec![(6, 1); 5]].concat());
        let found = shapes(spec, async |prober, clock| {
            let pigeons: Vec<usize> = (0..prober.long_clauses().len()).collect();
            between_rivals(&pigeons, prober, clock).await
        });
        assert_eq!(found, [vec![(5, 4); 6], vec![(6, 1); 5]].concat());
    }

    #[test]
    fn propagation_sees_through_an_encoding() {
        let spec = "pigeonhole:holes=7,encoding=bitwise";
        let found =
            shapes(spec, async |prober, clock| by_propagation(prober, u64::MAX, clock).await);
        assert_eq!(found, [(8, 1); 7]);
    }
}
