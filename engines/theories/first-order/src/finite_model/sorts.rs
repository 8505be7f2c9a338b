//! Sort inference (Claessen and Sörensson, 2003). Columns of tables that no variable links can have
//! their elements renamed independently, so each sort has symmetries of its own to break.

use satderby_core::fol::Symbol;

use super::flat::FlatClause;

/// A union-find structure over the columns of all tables.
pub(super) struct Sorts {
    /// By symbol: its first column.
    starts: Vec<usize>,
    leaders: Vec<usize>,
}

impl Sorts {
    /// Each column is a sort of its own. `widths` has the number of each symbol's columns.
    pub(super) fn new(widths: impl Iterator<Item = usize>) -> Self {
        let mut end = 0;
        let starts = widths
            .map(|width| {
                end += width;
                end - width
            })
            .collect();
        Self { starts, leaders: (0..end).collect() }
    }

    /// Sorts are numbered below this.
    pub(super) fn bound(&self) -> usize {
        self.leaders.len()
    }

    pub(super) fn of(&mut self, symbol: Symbol, column: usize) -> usize {
        self.leader(self.starts[symbol as usize] + column)
    }

    fn leader(&mut self, mut place: usize) -> usize {
        while self.leaders[place] != place {
            self.leaders[place] = self.leaders[self.leaders[place]];
            place = self.leaders[place];
        }
        place
    }

    /// Joins the columns that `clause` links by a variable or an equation.
    pub(super) fn link(&mut self, clause: &FlatClause) {
        let first = self.leaders.len();
        self.leaders.extend(first..first + clause.variables);
        let columns = clause.literals.iter().flat_map(|(_, symbol, row)| {
            (self.starts[*symbol as usize]..)
                .zip(row)
                .map(|(column, &it)| [column, first + it as usize])
        });
        let equations =
            clause.equations.iter().map(|(_, sides)| sides.map(|it| first + it as usize));
        for pair in columns.chain(equations).collect::<Vec<_>>() {
            // The lower leads, so no column is left pointing at a variable.
            let [a, b] = pair.map(|place| self.leader(place));
            self.leaders[a.max(b)] = a.min(b);
        }
        self.leaders.truncate(first);
    }
}
