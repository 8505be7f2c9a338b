//! Each engine's cost on each ranked instance, for those who compute with them.

use satderby_core::{Answer, distinct};
use satderby_results::Row;

use crate::analysis::{Analysis, Instance};
use crate::{Dataset, Quantity};

/// The runs on one instance.
#[derive(Clone, Debug)]
pub struct InstanceCosts<'a> {
    /// The row that says most about it.
    pub row: &'a Row,
    /// All that it goes by.
    pub names: Vec<&'a str>,
    /// The one that stands.
    pub answer: Option<Answer>,
    /// By engine and seed, each with its cost if it solves the instance.
    pub runs: Vec<Vec<(&'a Row, Option<f64>)>>,
}

/// What a report's figures are made of.
#[derive(Clone, Debug)]
pub struct Costs<'a> {
    /// Their specs.
    pub engines: Vec<&'a str>,
    /// Those that every engine has.
    pub instances: Vec<InstanceCosts<'a>>,
    /// How many others there are.
    pub unranked: usize,
    /// What the costs are.
    pub metric: Quantity,
    /// The limit on that.
    pub limit: f64,
    /// Lower costs cannot be told from this one.
    pub floor: f64,
}

impl<'a> Costs<'a> {
    /// By the rules of a report.
    pub fn new(dataset: &'a Dataset, metric: Quantity) -> Self {
        let analysis = Analysis::new(dataset, metric);
        let priced = |&row: &&'a Row| (row, analysis.scoring.cost(row));
        let costs = |instance: &Instance<'a>| InstanceCosts {
            row: instance.row,
            names: distinct(analysis.rows_of(instance).iter().map(|&row| &*row.instance)),
            answer: instance.answer,
            runs: (instance.cells.iter())
                .map(|cell| analysis.runs(cell).iter().map(priced).collect())
                .collect(),
        };
        Self {
            engines: analysis.engines.clone(),
            instances: analysis.instances.iter().map(costs).collect(),
            unranked: analysis.unranked.len() + analysis.unreadable.len(),
            metric,
            limit: analysis.limit,
            floor: analysis.floor(),
        }
    }
}
