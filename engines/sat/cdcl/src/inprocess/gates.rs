//! Finding the clauses that define a variable. Elimination then needs only the resolvents between
//! these and the variable's other clauses (Eén and Biere, 2005).
//!
//! AND and if-then-else gates are found by their shape, and any other by the embedded solver: the
//! clauses of a definition contradict each other without the variable (Fleury and Biere, 2021).

use satderby_core::Lit;

use super::occurrences::Occurrences;
use crate::inprocess::embedded::{Answer, Embedded};
use crate::state::Cdcl;
use crate::store::arena::Arena;
use crate::store::clauses::Clause;

/// The clauses with one literal of a variable; the first `gate` of them belong to its definition.
#[derive(Default)]
pub(super) struct Side {
    pub(super) lit: Lit,
    pub(super) clauses: Vec<Clause>,
    pub(super) gate: usize,
}

impl Side {
    /// Makes this the side of `lit`.
    pub(super) fn fill(&mut self, lit: Lit, solver: &mut Cdcl) {
        (self.lit, self.gate) = (lit, 0);
        Occurrences::gather(lit, solver, &mut self.clauses);
    }

    fn add_to_gate(&mut self, position: usize) {
        self.clauses.swap(self.gate, position);
        self.gate += 1;
    }

    /// The literals besides this side's own in the clause at `position`, if there are `N`.
    fn others<const N: usize>(&self, position: usize, arena: &Arena) -> Option<[Lit; N]> {
        let lits = self.clauses[position].lits(arena);
        let mut others = lits.iter().copied().filter(|&lit| lit != self.lit);
        (lits.len() == N + 1).then(|| std::array::from_fn(|_| others.next().expect("N others")))
    }

    fn find_ternary(&self, a: Lit, b: Lit, arena: &Arena) -> Option<usize> {
        let matches = |others: [Lit; 2]| others == [a, b] || others == [b, a];
        (0..self.clauses.len()).find(|&position| self.others(position, arena).is_some_and(matches))
    }
}

impl Occurrences {
    /// Moves a definition to the front of both sides, if there is one.
    pub(super) fn find_gate(&mut self, a: &mut Side, b: &mut Side, solver: &Cdcl) -> bool {
        let arena = &solver.arena;
        self.find_and(a, b, arena) || self.find_and(b, a, arena) || find_if_then_else(a, b, solver)
    }

    /// x = a ∧ b ∧ …, that is (x ¬a ¬b …) on the `long` side and (¬x a), (¬x b), … on the other.
    fn find_and(&mut self, long: &mut Side, short: &mut Side, arena: &Arena) -> bool {
        let binaries = short.clauses.iter().map_while(|clause| match *clause {
            Clause::Binary([_, input]) => Some(!input),
            Clause::Long(_) => None,
        });
        let marked = binaries.chain([long.lit]);
        for lit in marked.clone() {
            self.marks[lit.index()] = true;
        }
        let is_base = |it: &Clause| it.lits(arena).iter().all(|lit| self.marks[lit.index()]);
        let base = long.clauses.iter().position(is_base);
        for lit in marked {
            self.marks[lit.index()] = false;
        }
        let Some(base) = base else { return false };
        let base_clause = long.clauses[base];
        let base_lits = base_clause.lits(arena);
        long.add_to_gate(base);
        for position in 0..short.clauses.len() {
            if short
                .others(position, arena)
                .is_some_and(|[input]: [Lit; 1]| base_lits.contains(&!input))
            {
                short.add_to_gate(position);
            }
        }
        true
    }
}

/// (x c t), (x ¬c e), (¬x c ¬t), (¬x ¬c ¬e). With e = ¬t this is an XOR.
fn find_if_then_else(a: &mut Side, b: &mut Side, solver: &Cdcl) -> bool {
    let arena = &solver.arena;
    if a.clauses.len().max(b.clauses.len()) > solver.config.eliminate_ite_clauses {
        return false;
    }
    // Each pair of clauses that defines x under one value of a condition.
    let mut halves: Vec<(Lit, usize, usize)> = Vec::new();
    for position in 0..a.clauses.len() {
        let Some([first, second]) = a.others(position, arena) else { continue };
        for (condition, value) in [(first, second), (second, first)] {
            let Some(partner) = b.find_ternary(condition, !value, arena) else { continue };
            if let Some(&(_, earlier, earlier_partner)) =
                halves.iter().find(|half| half.0 == !condition)
            {
                for (side, pair) in [(a, [earlier, position]), (b, [earlier_partner, partner])] {
                    side.add_to_gate(pair[0].min(pair[1]));
                    side.add_to_gate(pair[0].max(pair[1]));
                }
                return true;
            }
            halves.push((condition, position, partner));
        }
    }
    false
}

/// Moves a definition of any shape to the front of both sides, if it finds one.
pub(super) fn find_definition(
    a: &mut Side,
    b: &mut Side,
    embedded: &mut Embedded,
    solver: &Cdcl,
) -> bool {
    embedded.clear();
    let mut rest = Vec::new();
    for clause in a.clauses.iter().chain(&b.clauses) {
        rest.clear();
        rest.extend(clause.lits(&solver.arena).iter().filter(|lit| lit.var() != a.lit.var()));
        embedded.add(&rest, false);
    }
    if embedded.solve(&[], solver.config.definitions_ticks) != Answer::Unsat {
        return false;
    }
    for number in embedded.core() {
        match number.checked_sub(a.clauses.len()) {
            None => a.add_to_gate(number),
            Some(position) if position < b.clauses.len() => b.add_to_gate(position),
            Some(_) => break,
        }
    }
    true
}
