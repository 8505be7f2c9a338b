//! The gates among the clauses, and the circuit that they form.

mod choices;
mod extract;
mod orient;
mod tables;

use std::ops::Range;

use satderby_core::{Cnf, Groups, Lit};

pub(super) use orient::Circuit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    And,
    Xor,
    /// The inputs are the condition and the values for when it is true and false.
    IfThenElse,
    /// Any function of a few inputs, given by its clauses.
    Table,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Gate<'a> {
    pub(super) kind: Kind,
    pub(super) output: Lit,
    pub(super) inputs: &'a [Lit],
}

impl Gate<'_> {
    /// Tseitin's clauses, which are those that the gate was found in. None for a table.
    fn for_each_clause(self, mut visit: impl FnMut(&[Lit])) {
        let Self { kind, output, inputs } = self;
        match (kind, inputs) {
            (Kind::Table, _) => {}
            (Kind::IfThenElse, &[condition, then, otherwise]) => {
                for (unless, value) in [(!condition, then), (condition, otherwise)] {
                    visit(&[unless, !value, output]);
                    visit(&[unless, value, !output]);
                }
            }
            (Kind::And, &[a, b]) => {
                visit(&[!output, a]);
                visit(&[!output, b]);
                visit(&[output, !a, !b]);
            }
            (Kind::And, _) => {
                for &input in inputs {
                    visit(&[!output, input]);
                }
                visit(&inputs.iter().map(|&input| !input).chain([output]).collect::<Vec<_>>());
            }
            _ => {
                let mut clause = [output; extract::MAX_XOR_LEN];
                for row in 0..1u32 << inputs.len() {
                    for (bit, &input) in inputs.iter().enumerate() {
                        clause[bit] = if row >> bit & 1 == 1 { !input } else { input };
                    }
                    clause[inputs.len()] = if row.count_ones() % 2 == 1 { output } else { !output };
                    visit(&clause[..=inputs.len()]);
                }
            }
        }
    }
}

/// Gates, of which several may have one output or depend on each other in cycles.
#[derive(Default)]
pub(super) struct Gates {
    kinds: Vec<Kind>,
    /// For each gate, its output and then its inputs.
    lits: Cnf,
    /// By gate: the first of those that read the same clauses in different directions.
    groups: Vec<u32>,
    /// By gate: its part of `table_clauses`.
    tables: Vec<Range<u32>>,
    table_clauses: Cnf,
}

impl Gates {
    fn new(variables: usize) -> Self {
        Self { lits: Cnf::new(variables), ..Self::default() }
    }

    fn push(&mut self, kind: Kind, output: Lit, inputs: impl Iterator<Item = Lit>, group: usize) {
        self.kinds.push(kind);
        self.lits.push(std::iter::once(output).chain(inputs));
        self.groups.push(group as u32);
        self.tables.push(self.table_clauses.len() as u32..self.table_clauses.len() as u32);
    }

    /// Adds a clause to the last gate, a table.
    fn push_clause(&mut self, clause: &[Lit]) {
        self.table_clauses.push(clause.iter().copied());
        self.tables.last_mut().expect("there is a gate").end += 1;
    }

    /// Whether another gate reads the same clauses in another direction.
    fn is_ambiguous(&self, index: usize) -> bool {
        self.groups[index] as usize != index || self.groups.get(index + 1) == Some(&(index as u32))
    }

    pub(super) fn table(&self, index: usize) -> impl Iterator<Item = &[Lit]> {
        self.tables[index].clone().map(|clause| self.table_clauses.clause(clause as usize))
    }

    pub(super) fn for_each_clause(&self, index: usize, mut visit: impl FnMut(&[Lit])) {
        self.get(index).for_each_clause(&mut visit);
        for clause in self.table(index) {
            visit(clause);
        }
    }

    pub(super) fn len(&self) -> usize {
        self.kinds.len()
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Gate<'_> {
        let lits = self.lits.clause(index);
        Gate { kind: self.kinds[index], output: lits[0], inputs: &lits[1..] }
    }

    /// By variable: the gates that have it as an input.
    pub(super) fn fanouts(&self) -> Groups<u32> {
        let pairs = (0..self.len()).flat_map(|index| {
            self.get(index).inputs.iter().map(move |input| (input.var().index(), index as u32))
        });
        Groups::new(self.lits.variables(), pairs)
    }
}

#[cfg(test)]
fn gates_of(cnf: &Cnf) -> Gates {
    let mut solver = crate::testing::started(cnf.clone(), "", satderby_core::Context::new(0));
    solver.load_only();
    Gates::of(&mut solver)
}
