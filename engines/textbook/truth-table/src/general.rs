//! The truth table of any formula, a column for each subformula. It also counts and lists models.

use std::ops::ControlFlow;
use std::sync::Arc;

use satderby_core::{
    Count, Declined, Engine, Formula, Model, Models, Node, NodeId, Outcome, Stats, Var,
};

use crate::used_variables;

const WORDS: usize = 8;
/// The rows evaluated at once.
const ROWS: u64 = 64 * WORDS as u64;

type Column = [u64; WORDS];

/// The values of all subformulas on one stretch of rows.
#[derive(Clone)]
pub struct Sheet {
    formula: Arc<Formula>,
    /// The variable of each bit of a row number.
    atoms: Vec<Var>,
    first_row: Option<u64>,
    columns: Vec<Column>,
}

impl Sheet {
    /// Declines a formula with too many atoms.
    pub fn new(formula: Arc<Formula>) -> Result<Self, Declined> {
        let atoms = formula
            .nodes()
            .iter()
            .filter_map(|node| if let Node::Atom(var) = node { Some(*var) } else { None });
        let mut atoms = used_variables(atoms)?;
        atoms.reverse();
        Ok(Self {
            columns: vec![[0; WORDS]; formula.nodes().len()],
            first_row: None,
            atoms,
            formula,
        })
    }

    /// The number of rows. The first atom is the highest bit of a row's number.
    pub fn rows(&self) -> u64 {
        1 << self.atoms.len()
    }

    /// The value of a subformula in a row. Reading rows in order is fastest.
    pub fn value(&mut self, node: NodeId, row: u64) -> bool {
        self.turn_to(row - row % ROWS);
        self.columns[node.index()][(row % ROWS / 64) as usize] >> (row % 64) & 1 == 1
    }

    fn turn_to(&mut self, first_row: u64) {
        if self.first_row.replace(first_row) == Some(first_row) {
            return;
        }
        for (index, node) in self.formula.nodes().iter().enumerate() {
            let of = |id: &NodeId| &self.columns[id.index()];
            let zip = |a: &Column, b: &Column, join: fn(u64, u64) -> u64| {
                std::array::from_fn(|word| join(a[word], b[word]))
            };
            self.columns[index] = match node {
                Node::Constant(value) => [u64::from(*value).wrapping_neg(); WORDS],
                Node::Atom(var) => {
                    let bit = self
                        .atoms
                        .iter()
                        .position(|atom| atom == var)
                        .expect("each atom has a bit");
                    std::array::from_fn(|word| match bit {
                        0..6 => !(u64::MAX / ((1 << (1 << bit)) + 1)),
                        _ => ((first_row + 64 * word as u64) >> bit & 1).wrapping_neg(),
                    })
                }
                Node::Not(a) => of(a).map(|word| !word),
                Node::And(operands) => operands
                    .iter()
                    .fold([u64::MAX; WORDS], |all, id| zip(&all, of(id), |a, b| a & b)),
                Node::Or(operands) => {
                    operands.iter().fold([0; WORDS], |any, id| zip(&any, of(id), |a, b| a | b))
                }
                Node::Xor([a, b]) => zip(of(a), of(b), |a, b| a ^ b),
                Node::Implies([a, b]) => zip(of(a), of(b), |a, b| !a | b),
                Node::Iff([a, b]) => zip(of(a), of(b), |a, b| !(a ^ b)),
            };
        }
    }

    /// The root's column from `first_row` on, without the rows past the table's end.
    fn root_column(&mut self, first_row: u64) -> Column {
        self.turn_to(first_row);
        let column =
            self.formula.root().map_or([u64::MAX; WORDS], |root| self.columns[root.index()]);
        std::array::from_fn(|word| {
            column[word]
                & !u64::MAX
                    .unbounded_shl(self.rows().saturating_sub(64 * word as u64).min(64) as u32)
        })
    }

    fn models(&mut self, first_row: u64) -> impl Iterator<Item = Model> {
        let column = self.root_column(first_row);
        let rows = (0..ROWS).filter(move |row| column[*row as usize / 64] >> (row % 64) & 1 == 1);
        rows.map(move |row| crate::model(self.formula.variables(), &self.atoms, first_row + row))
    }

    fn into_models(self, count: u64) -> Models {
        let unused: Vec<Var> =
            Var::range(self.formula.variables()).filter(|var| !self.atoms.contains(var)).collect();
        Models::new(Count::from(count) << unused.len(), move |visit| {
            let mut sheet = self.clone();
            for first_row in (0..self.rows()).step_by(ROWS as usize) {
                sheet.models(first_row).try_for_each(|model| visit(&model, &unused))?;
            }
            ControlFlow::Continue(())
        })
    }
}

pub(crate) struct General {
    sheet: Sheet,
    next_row: u64,
    /// The models so far, if they are to be counted.
    count: Option<u64>,
    ticks_per_stretch: u64,
    stats: Stats,
}

impl General {
    pub(crate) fn new(formula: Arc<Formula>, counts: bool) -> Result<Self, Declined> {
        let ticks_per_stretch = 1 + formula
            .nodes()
            .iter()
            .map(|node| 1 + node.operands().len() as u64 / 2)
            .sum::<u64>();
        Ok(Self {
            sheet: Sheet::new(formula)?,
            next_row: 0,
            count: counts.then_some(0),
            ticks_per_stretch,
            stats: Stats::default(),
        })
    }
}

impl Engine for General {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            self.stats.ticks += self.ticks_per_stretch;
            let found: u32 =
                self.sheet.root_column(self.next_row).iter().map(|word| word.count_ones()).sum();
            match &mut self.count {
                Some(count) => *count += u64::from(found),
                None if found > 0 => {
                    return Outcome::Sat(
                        self.sheet.models(self.next_row).next().expect("there is one"),
                    );
                }
                None => {}
            }
            self.next_row += ROWS;
            if self.next_row >= self.sheet.rows() {
                return self.count.map_or(Outcome::Unsat, |count| {
                    Outcome::counted(self.sheet.clone().into_models(count))
                });
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }
}
