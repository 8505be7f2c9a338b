//! An order of the variables that comes from the formula's shape, not from their numbers.
//!
//! Variable addition helps on a symmetric formula only if it breaks its many ties the same way in
//! each copy of a pattern: the same pigeons must be grouped in every hole. A breadth-first search
//! that sorts each level by its neighbours' ranks gives such an order even after shuffling.

use satderby_core::{Lit, Var};

use super::occurrences::Occurrences;
use crate::state::Cdcl;

const UNRANKED: u32 = u32::MAX;

/// By variable: its rank. The lists must hold the occurrences.
pub(super) fn ranks(solver: &mut Cdcl) -> Vec<u32> {
    let binaries = Lit::range(solver.variables()).map(|lit| 2 * solver.watches.binaries(lit).len());
    let longer = solver.arena.irredundant().map(|clause| solver.arena.len(clause).pow(2));
    let work: usize = binaries.chain(longer).sum();
    if work > solver.config.bva_order_ticks {
        return (0..solver.variables() as u32).collect();
    }
    solver.stats.ticks += work as u64;
    let mut ranks = vec![UNRANKED; solver.variables()];
    // By variable: its two lowest ranked neighbours.
    let mut keys = vec![[UNRANKED; 2]; solver.variables()];
    let mut next_rank = 0;
    for start in Var::range(solver.variables()) {
        let mut level: Vec<Var> =
            Some(start).filter(|var| ranks[var.index()] == UNRANKED).into_iter().collect();
        while !level.is_empty() {
            level.sort_by_key(|var| (keys[var.index()], *var));
            for var in &level {
                ranks[var.index()] = next_rank;
                next_rank += 1;
            }
            for var in std::mem::take(&mut level) {
                let clauses = [true, false].map(|value| Occurrences::of(var.lit(value), solver));
                let lits = clauses.iter().flatten().flat_map(|clause| clause.lits(&solver.arena));
                for other in lits.map(|lit| lit.var()) {
                    let key = &mut keys[other.index()];
                    level.extend(
                        (key[0] == UNRANKED && ranks[other.index()] == UNRANKED).then_some(other),
                    );
                    if let Some(slot) = key.iter_mut().find(|slot| **slot >= ranks[var.index()]) {
                        *slot = ranks[var.index()];
                    }
                }
            }
        }
    }
    ranks
}
