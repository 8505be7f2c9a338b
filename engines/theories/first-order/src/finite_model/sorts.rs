//! Sort inference (Claessen and Sörensson, 2003). Columns of tables that no variable links can have
//! their elements renamed independently, so each sort has symmetries of its own to break.

use satderby_core::UnionFind;
use satderby_core::fol::Symbol;

use super::flat::FlatClause;

/// The columns of all tables, in classes.
pub(super) struct Sorts {
    /// By symbol: its first column.
    starts: Vec<usize>,
    classes: UnionFind,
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
        Self { starts, classes: UnionFind::new(end) }
    }

    /// Sorts are numbered below this.
    pub(super) fn bound(&self) -> usize {
        self.classes.bound()
    }

    pub(super) fn of(&mut self, symbol: Symbol, column: usize) -> usize {
        self.classes.leader(self.starts[symbol as usize] + column)
    }

    /// Joins the columns that `clause` links by a variable or an equation.
    pub(super) fn link(&mut self, clause: &FlatClause) {
        let first = self.bound();
        self.classes.resize(first + clause.variables);
        let columns = clause.literals.iter().flat_map(|(_, symbol, row)| {
            (self.starts[*symbol as usize]..)
                .zip(row)
                .map(|(column, &it)| [column, first + it as usize])
        });
        let equations =
            clause.equations.iter().map(|(_, sides)| sides.map(|it| first + it as usize));
        for pair in columns.chain(equations) {
            // The lower leads, so no column is left pointing at a variable.
            let [a, b] = pair.map(|place| self.classes.leader(place));
            self.classes.join_to(a.max(b), a.min(b));
        }
        self.classes.resize(first);
    }
}
