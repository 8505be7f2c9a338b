//! Rows arranged by instance and engine, with seeds folded together.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;
use satderby_core::Answer;
use satderby_results::Row;

use crate::{Dataset, Metric};

/// The runs of one engine on one instance.
pub(crate) struct Cell {
    pub(crate) engine: usize,
    /// The median cost over the seeds; `None` unless at least half of them solve the instance.
    pub(crate) cost: Option<f64>,
    /// The mean over the seeds of the cost, or twice the limit where unsolved.
    pub(crate) par2: f64,
    runs: Range<u32>,
}

pub(crate) struct Instance<'a> {
    /// Any of its rows, for what they have in common.
    pub(crate) row: &'a Row,
    pub(crate) family: usize,
    pub(crate) answer: Option<Answer>,
    pub(crate) cells: Vec<Cell>,
}

impl Instance<'_> {
    pub(crate) fn cell(&self, engine: usize) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.engine == engine)
    }

    /// The cheapest of the cells that solve it, with that cost.
    pub(crate) fn winner(&self) -> Option<(&Cell, f64)> {
        self.cells
            .iter()
            .filter_map(|cell| Some((cell, cell.cost?)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

pub(crate) struct Analysis<'a> {
    pub(crate) dataset: &'a Dataset,
    pub(crate) metric: Metric,
    /// The limit on the metric; where there was none, its highest value.
    pub(crate) limit: f64,
    /// In order of appearance, which gives an engine its colour.
    pub(crate) engines: Vec<&'a str>,
    /// Positions in `engines`, best first: by instances solved, then by PAR-2.
    pub(crate) ranking: Vec<usize>,
    pub(crate) families: Vec<&'a str>,
    /// Without those that could not be read.
    pub(crate) instances: Vec<Instance<'a>>,
    /// Grouped by instance, then by engine.
    runs: Vec<&'a Row>,
}

/// Numbers things in order of appearance.
pub(crate) struct Numbering<T> {
    pub(crate) items: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T: Copy + Eq + Hash> Numbering<T> {
    pub(crate) fn new() -> Self {
        Self { items: Vec::new(), numbers: FxHashMap::default() }
    }

    pub(crate) fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with(|| {
            self.items.push(item);
            self.items.len() - 1
        })
    }
}

/// The lower median; `None` if that is infinite.
pub(crate) fn median(mut costs: Vec<f64>) -> Option<f64> {
    costs.sort_by(f64::total_cmp);
    costs.get(costs.len().checked_sub(1)? / 2).copied().filter(|cost| cost.is_finite())
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(dataset: &'a Dataset, metric: Metric) -> Self {
        let (mut names, mut engines, mut families) =
            (Numbering::new(), Numbering::new(), Numbering::new());
        let readable = dataset.rows.iter().filter(|row| !row.is_unreadable());
        let mut keyed: Vec<(usize, usize, &Row)> = readable
            .map(|row| {
                (
                    names.number((&*row.instance, &*row.instance_hash)),
                    engines.number(&*row.engine),
                    row,
                )
            })
            .collect();
        keyed.sort_by_key(|&(instance, engine, _)| (instance, engine));
        let highest = |rows: &mut dyn Iterator<Item = &Row>| {
            rows.map(|row| metric.of(row)).fold(metric.floor(), f64::max)
        };
        let stated = dataset
            .manifests
            .iter()
            .filter_map(|manifest| metric.limit(&manifest.experiment))
            .reduce(f64::max);
        // Several threads can use more processor time than the limit on wall time.
        let limit = match stated {
            Some(limit) if metric != Metric::Cpu => limit,
            Some(limit) => {
                limit.max(highest(&mut dataset.rows.iter().filter(|row| row.is_solved())))
            }
            None => highest(&mut dataset.rows.iter()),
        };
        let mut next_run = 0;
        let mut cell = |runs: &[(usize, usize, &Row)]| {
            let costs: Vec<f64> = runs
                .iter()
                .map(|(.., row)| if row.is_solved() { metric.of(row) } else { f64::INFINITY })
                .collect();
            let par2 = costs
                .iter()
                .map(|&cost| if cost.is_finite() { cost } else { 2.0 * limit })
                .sum::<f64>()
                / costs.len() as f64;
            next_run += runs.len() as u32;
            Cell {
                engine: runs[0].1,
                cost: median(costs),
                par2,
                runs: next_run - runs.len() as u32..next_run,
            }
        };
        let instances: Vec<Instance<'_>> = keyed
            .chunk_by(|a, b| a.0 == b.0)
            .map(|runs| Instance {
                row: runs[0].2,
                family: families.number(&*runs[0].2.family),
                answer: runs
                    .iter()
                    .find(|(.., row)| row.is_solved())
                    .and_then(|(.., row)| row.status.answer()),
                cells: runs.chunk_by(|a, b| a.1 == b.1).map(&mut cell).collect(),
            })
            .collect();
        let ranking = rank(engines.items.len(), &instances, limit);
        let runs = keyed.into_iter().map(|(.., row)| row).collect();
        Self {
            dataset,
            metric,
            limit,
            engines: engines.items,
            ranking,
            families: families.items,
            instances,
            runs,
        }
    }

    pub(crate) fn runs(&self, cell: &Cell) -> &[&'a Row] {
        &self.runs[cell.runs.start as usize..cell.runs.end as usize]
    }

    /// The PAR-2 of `engine` on `instance`; a run that is missing counts as unsolved.
    pub(crate) fn par2(&self, instance: &Instance<'_>, engine: usize) -> f64 {
        instance.cell(engine).map_or(2.0 * self.limit, |cell| cell.par2)
    }

    /// The instances of each family.
    pub(crate) fn by_family(&self) -> Vec<Vec<&Instance<'a>>> {
        let mut groups = vec![Vec::new(); self.families.len()];
        self.instances.iter().for_each(|instance| groups[instance.family].push(instance));
        groups
    }
}

fn rank(engines: usize, instances: &[Instance<'_>], limit: f64) -> Vec<usize> {
    // What each engine has gained over solving nothing.
    let mut gains = vec![(0usize, 0.0); engines];
    for cell in instances.iter().flat_map(|instance| &instance.cells) {
        gains[cell.engine].0 += usize::from(cell.cost.is_some());
        gains[cell.engine].1 += 2.0 * limit - cell.par2;
    }
    let mut ranking: Vec<usize> = (0..engines).collect();
    ranking.sort_by(|&a, &b| gains[b].0.cmp(&gains[a].0).then(gains[b].1.total_cmp(&gains[a].1)));
    ranking
}
