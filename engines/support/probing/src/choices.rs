//! Clauses that choose a value for something, such as a vertex's colour or a pigeon's hole.

use std::cmp::Reverse;

use satderby_core::{Clock, Lit};

use crate::Prober;
use crate::clique::{Matrix, large_clique};

/// Rivals are sought among so many choices, those with the most conflicts.
const MAX_COMPARED: usize = 2000;
const NONE: u32 = u32::MAX;

/// The positions of the long clauses in which one true literal is as good as several: no other clause
/// has its literals, or they exclude each other. Those with the most conflicts come first.
pub async fn choices(prober: &Prober, clock: &Clock) -> Vec<usize> {
    let mut found = Vec::new();
    for (position, clause) in prober.long_clauses().clauses().enumerate() {
        if clause.iter().all(|&lit| prober.frequency(lit) == 1)
            || clause[1..].iter().all(|&lit| prober.are_in_conflict(clause[0], lit))
        {
            let conflicts: usize = clause.iter().map(|&lit| prober.conflicts(lit).len()).sum();
            found.push((Reverse(conflicts), position));
        }
        clock.tick(2).await;
    }
    found.sort_unstable();
    found.into_iter().map(|(_, position)| position).collect()
}

/// Many of `choices` that are rivals two by two, as the vertices of a clique are for colours. Two are
/// rivals if most literals of one are in conflict with a literal of the other.
pub async fn rivals(prober: &Prober, choices: &[usize], clock: &Clock) -> Vec<usize> {
    let (compared, owners) = disjoint(prober, choices);
    let mut graph: Matrix = vec![vec![false; compared.len()]; compared.len()];
    for (index, &position) in compared.iter().enumerate() {
        let clause = prober.long_clauses().clause(position);
        // By other choice: how many of our literals it is in conflict with, and the last of them.
        let mut tallies: Vec<(usize, Option<Lit>)> = vec![(0, None); compared.len()];
        for &lit in clause {
            for other in prober.conflicts(lit) {
                if let Some((count, last)) = tallies.get_mut(owners[other.index()] as usize) {
                    *count += usize::from(last.replace(lit) != Some(lit));
                }
            }
            clock.spend(prober.conflicts(lit).len());
        }
        for (other, &(count, _)) in tallies.iter().enumerate() {
            if other != index && 2 * count > clause.len() {
                graph[index][other] = true;
                graph[other][index] = true;
            }
        }
        clock.tick(compared.len() / 4).await;
    }
    let clique = large_clique(&graph, clock).await;
    clique.into_iter().map(|index| compared[index]).collect()
}

/// Some of `choices` that share no literal, and by literal which of those has it.
fn disjoint(prober: &Prober, choices: &[usize]) -> (Vec<usize>, Vec<u32>) {
    let mut owners = vec![NONE; 2 * prober.variables()];
    let mut kept = Vec::new();
    for &position in choices {
        let clause = prober.long_clauses().clause(position);
        if kept.len() < MAX_COMPARED && clause.iter().all(|lit| owners[lit.index()] == NONE) {
            for lit in clause {
                owners[lit.index()] = kept.len() as u32;
            }
            kept.push(position);
        }
    }
    (kept, owners)
}

#[cfg(test)]
mod tests {
    use satderby_instances::{Recipe, scramble};

    use super::*;

    #[test]
    fn all_pigeons_are_rivals_and_the_clauses_of_a_random_formula_are_no_choices() {
        let clock = Clock::default();
        let counts = |spec: &str| {
            let cnf = scramble(&Recipe::parse(spec).unwrap()[0].make(1).0, 1);
            let prober = Prober::new(&cnf, &clock).unwrap();
            let choices = clock.complete(choices(&prober, &clock));
            (choices.len(), clock.complete(rivals(&prober, &choices, &clock)).len())
        };
        assert_eq!(counts("pigeonhole:holes=9,functional=on"), (10, 10));
        assert_eq!(counts("colouring:vertices=30,degree=20,colours=5,planted=on"), (30, 5));
        assert_eq!(counts("random"), (0, 0));
    }
}
