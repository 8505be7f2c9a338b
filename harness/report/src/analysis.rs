//! Rows arranged by instance and engine, with seeds folded together.
//!
//! All is put in the order of its names, so that nothing depends on the order of the rows.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::{Answer, spec_label};
use satderby_formats::names::{file_name, natural_key, plain};
use satderby_results::{Catalogue, Measure, Row};
use satderby_stats::Outcome;

use crate::scoring::{Scoring, is_declined, with_common_seeds};
use crate::{Dataset, Quantity};

/// The runs of one engine on one instance.
pub(crate) struct Cell {
    pub(crate) engine: usize,
    pub(crate) outcome: Outcome,
    /// Whether the engine declined the instance with every seed.
    pub(crate) is_declined: bool,
    /// Where its runs start in [`Analysis::runs`].
    start: usize,
}

pub(crate) struct Instance<'a> {
    /// The row that says most about it, under its shortest name.
    pub(crate) row: &'a Row,
    pub(crate) family: usize,
    pub(crate) answer: Option<Answer>,
    /// For each engine that has a run that counts, in the order of the engines.
    pub(crate) cells: Vec<Cell>,
    rows: Range<usize>,
}

impl Instance<'_> {
    pub(crate) fn cell(&self, engine: usize) -> Option<&Cell> {
        let position = self.cells.binary_search_by_key(&engine, |cell| cell.engine).ok()?;
        Some(&self.cells[position])
    }

    /// The cost for `engine`, if it solves this instance.
    pub(crate) fn cost(&self, engine: usize) -> Option<f64> {
        self.cell(engine)?.outcome.cost()
    }

    /// The lowest cost at which an engine solves it.
    pub(crate) fn best_cost(&self) -> Option<f64> {
        self.cells.iter().filter_map(|cell| cell.outcome.cost()).reduce(f64::min)
    }
}

pub(crate) struct Analysis<'a> {
    pub(crate) dataset: &'a Dataset,
    pub(crate) metric: Quantity,
    pub(crate) scoring: Scoring,
    /// The limit on the metric; where there was none, its highest value.
    pub(crate) limit: f64,
    /// The step to which the times are rounded, if that has made some of them 0.
    pub(crate) rounding: Option<f64>,
    /// Those with a run that counts. An engine's position gives it its colour.
    pub(crate) engines: Vec<&'a str>,
    /// What tables and charts call them.
    pub(crate) labels: Vec<&'a str>,
    /// Positions in `engines`, best first.
    pub(crate) ranking: Vec<usize>,
    pub(crate) families: Vec<&'a str>,
    /// The instances that every engine has. All figures are about these.
    pub(crate) instances: Vec<Instance<'a>>,
    /// The instances that some engine lacks.
    pub(crate) unranked: Vec<Instance<'a>>,
    /// The instances that could not be read, by their rows.
    pub(crate) unreadable: Vec<&'a Row>,
    /// All rows, by instance, engine and seed.
    pub(crate) rows: Vec<&'a Row>,
    /// The runs of the cells.
    runs: Vec<&'a Row>,
}

/// The distinct `names` in natural order, and the position of each.
pub(crate) fn in_order<'a>(
    names: impl Iterator<Item = &'a str>,
) -> (Vec<&'a str>, FxHashMap<&'a str, usize>) {
    let mut names: Vec<&str> = names.collect::<FxHashSet<_>>().into_iter().collect();
    names.sort_by_cached_key(|name| natural_key(name));
    let positions = names.iter().copied().zip(0..).collect();
    (names, positions)
}

/// Folders that are joined may use one label for several specs, which then keep their full names.
pub(crate) fn labels<'a>(engines: &[&'a str]) -> Vec<&'a str> {
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    for engine in engines {
        *uses.entry(spec_label(engine)).or_default() += 1;
    }
    engines
        .iter()
        .map(|&engine| Some(spec_label(engine)).filter(|label| uses[label] == 1).unwrap_or(engine))
        .collect()
}

/// Of the rows of an instance, the least by this says most about it, under its shortest name.
pub(crate) fn preference(row: &Row) -> impl Ord {
    let lacks = [
        row.is_unreadable(),
        row.instance_hash.is_empty(),
        row.measured(Measure::Variables).is_none(),
        row.parameter.is_none(),
        row.gbd_hash.is_empty(),
    ];
    (lacks, row.instance.len(), &*row.instance)
}

/// The order of instances in tables, by those rows.
pub(crate) fn position(row: &Row) -> impl Ord {
    let name = natural_key(file_name(&row.instance));
    (natural_key(&row.family), name, &*row.instance_hash, plain(&row.instance))
}

fn representative<'a>(rows: &[&'a Row]) -> &'a Row {
    rows.iter().copied().min_by_key(|&row| preference(row)).expect("an instance has a row")
}

/// The rows of each instance, all in order, each group with its representative.
pub(crate) fn grouped(rows: &[Row]) -> Vec<(&Row, Vec<&Row>)> {
    let catalogue = Catalogue::new(rows);
    let mut groups: Vec<Vec<&Row>> = vec![Vec::new(); catalogue.instances()];
    for (row, &instance) in rows.iter().zip(catalogue.of_rows()) {
        groups[instance].push(row);
    }
    let (_, engines) = in_order(rows.iter().map(|row| &*row.engine));
    for group in &mut groups {
        // A time that is not negative sorts as its bits do.
        group.sort_by_cached_key(|row| {
            (engines[&*row.engine], row.seed, row.status, row.wall_s.to_bits(), row.stats.ticks)
        });
    }
    let mut groups: Vec<_> = groups.into_iter().map(|rows| (representative(&rows), rows)).collect();
    groups.sort_by_cached_key(|&(row, _)| position(row));
    groups
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(dataset: &'a Dataset, metric: Quantity) -> Self {
        let scoring = Scoring::new(metric, dataset.manifests.iter());
        let mut unranked = metric.silent_engines(&dataset.rows);
        let aside = dataset.dropouts().filter(|_| dataset.sets_dropouts_aside());
        unranked.extend(aside.map(|dropout| &*dropout.engine));
        unranked.sort_unstable();
        let counts =
            |row: &Row| scoring.counts(row) && unranked.binary_search(&&*row.engine).is_err();
        let counted = || dataset.rows.iter().filter(|row| counts(row));
        let (engines, engine_numbers) = in_order(counted().map(|row| &*row.engine));
        let groups = grouped(&dataset.rows);
        let readable = groups.iter().map(|&(row, _)| row).filter(|row| !row.is_unreadable());
        let (families, family_numbers) = in_order(readable.map(|row| &*row.family));
        let mut analysis = Self {
            dataset,
            metric,
            scoring,
            limit: scoring.limit(counted()),
            rounding: metric.rounding(counted()),
            labels: labels(&engines),
            engines,
            ranking: Vec::new(),
            families,
            instances: Vec::new(),
            unranked: Vec::new(),
            unreadable: Vec::new(),
            rows: Vec::new(),
            runs: Vec::new(),
        };
        for (row, rows) in groups {
            let start = analysis.rows.len();
            analysis.rows.extend(&rows);
            if row.is_unreadable() {
                analysis.unreadable.push(row);
                continue;
            }
            let counted: Vec<&Row> = rows.iter().copied().filter(|row| counts(row)).collect();
            let instance = Instance {
                row,
                family: family_numbers[&*row.family],
                answer: rows
                    .iter()
                    .filter(|row| row.is_solved())
                    .find_map(|row| row.status.answer()),
                cells: analysis.add_cells(&counted, &engine_numbers),
                rows: start..analysis.rows.len(),
            };
            if instance.cells.len() == analysis.engines.len().max(1) {
                analysis.instances.push(instance);
            } else {
                analysis.unranked.push(instance);
            }
        }
        analysis.ranking = analysis.rank();
        analysis
    }

    fn add_cells(&mut self, runs: &[&'a Row], engines: &FxHashMap<&str, usize>) -> Vec<Cell> {
        let by_engine: Vec<&[&Row]> = runs.chunk_by(|a, b| a.engine == b.engine).collect();
        let mut cells = Vec::new();
        for runs in with_common_seeds(&by_engine) {
            cells.push(Cell {
                engine: engines[&*runs[0].engine],
                outcome: Outcome::of(runs.iter().map(|row| self.scoring.cost(row)), self.limit),
                is_declined: runs.iter().all(|row| is_declined(row)),
                start: self.runs.len(),
            });
            self.runs.extend(runs);
        }
        cells
    }

    fn rank(&self) -> Vec<usize> {
        let mut totals = vec![(0, 0.0); self.engines.len()];
        for cell in self.instances.iter().flat_map(|instance| &instance.cells) {
            totals[cell.engine].0 += usize::from(cell.outcome.cost().is_some());
            totals[cell.engine].1 += cell.outcome.par2;
        }
        let mut ranking: Vec<usize> = (0..self.engines.len()).collect();
        ranking.sort_by(|&a, &b| self.dataset.rank_by.order(totals[a], totals[b]));
        ranking
    }

    /// Smaller costs are drawn and compared as this one.
    pub(crate) fn floor(&self) -> f64 {
        self.rounding.unwrap_or(self.metric.floor())
    }

    /// The position of the engine with this spec.
    pub(crate) fn engine(&self, spec: &str) -> Option<usize> {
        self.engines.iter().position(|&engine| engine == spec)
    }

    /// The first `most` of the ranking.
    pub(crate) fn best(&self, most: usize) -> &[usize] {
        &self.ranking[..self.ranking.len().min(most)]
    }

    /// The runs that make up a cell.
    pub(crate) fn runs(&self, cell: &Cell) -> &[&'a Row] {
        &self.runs[cell.start..][..cell.outcome.runs]
    }

    /// All rows of an instance, whether or not they count.
    pub(crate) fn rows_of(&self, instance: &Instance<'_>) -> &[&'a Row] {
        &self.rows[instance.rows.clone()]
    }

    /// The ranked instances and the others, in the order of the rows.
    pub(crate) fn all_instances(&self) -> Vec<&Instance<'a>> {
        let mut all: Vec<&Instance<'a>> = self.instances.iter().chain(&self.unranked).collect();
        all.sort_by_key(|instance| instance.rows.start);
        all
    }

    /// Those of `instances` that every engine has.
    pub(crate) fn ranked_among<'b>(&self, instances: &[&'b Instance<'a>]) -> Vec<&'b Instance<'a>> {
        instances.iter().copied().filter(|it| it.cells.len() == self.engines.len()).collect()
    }

    /// Each family that has ranked instances, with them.
    pub(crate) fn by_family(&self) -> Vec<(usize, Vec<&Instance<'a>>)> {
        let groups = self.instances.chunk_by(|a, b| a.family == b.family);
        groups.map(|group| (group[0].family, group.iter().collect())).collect()
    }

    pub(crate) fn has_declined(&self) -> bool {
        self.instances.iter().flat_map(|instance| &instance.cells).any(|cell| cell.is_declined)
    }

    /// Whether any figure is over several seeds.
    pub(crate) fn has_seeds(&self) -> bool {
        let mut cells = self.instances.iter().flat_map(|instance| &instance.cells);
        cells.any(|cell| self.seeds(cell) > 1)
    }

    pub(crate) fn seeds(&self, cell: &Cell) -> usize {
        self.runs(cell).chunk_by(|a, b| a.seed == b.seed).count()
    }
}
