//! What the page's scripts show: the runs as columns of numbers with one table of texts, and the costs.

use rustc_hash::FxHashMap;
use satderby_core::spec_label;
use satderby_results::{Measure, Row};
use serde::Serialize;

use crate::analysis::Analysis;
use crate::charts::MAX_ENGINES;

/// With the charts and tables, the page then stays under 10 MB.
const MAX_BYTES: usize = 5_000_000;
/// No run takes fewer.
const MIN_RUN_BYTES: usize = 30;

/// The runs and instances that the page has room for.
pub(super) struct Embedded {
    pub(super) json: String,
    pub(super) runs: usize,
    pub(super) instances: usize,
}

#[derive(Serialize)]
struct Column {
    name: &'static str,
    /// Whether the values are positions in [`Data::texts`].
    is_text: bool,
    /// What a value is to be divided by.
    divisor: u32,
    /// `None` where nothing was measured.
    values: Vec<Option<u64>>,
}

/// Numbers texts in order of appearance.
#[derive(Default)]
struct Texts<'a> {
    items: Vec<&'a str>,
    numbers: FxHashMap<&'a str, usize>,
}

impl<'a> Texts<'a> {
    fn number(&mut self, text: &'a str) -> usize {
        *self.numbers.entry(text).or_insert_with(|| {
            self.items.push(text);
            self.items.len() - 1
        })
    }
}

#[derive(Serialize)]
struct Data<'a> {
    texts: Vec<&'a str>,
    columns: Vec<Column>,
    unit: &'static str,
    limit: f64,
    floor: f64,
    /// Each instance's name, as a position in `texts`, and its answer.
    instances: Vec<(usize, Option<&'static str>)>,
    /// Best first: each engine's name and its cost on each instance, if it solves it.
    engines: Vec<(&'a str, Vec<Option<f32>>)>,
}

/// All runs, or if those are too many, those of instances that are spread evenly over all.
pub(super) fn embed(analysis: &Analysis<'_>) -> Embedded {
    let mut stride = (analysis.rows.len() * MIN_RUN_BYTES).div_ceil(MAX_BYTES).max(1);
    loop {
        let mut rows = analysis.rows.clone();
        if stride > 1 {
            let instances = analysis.all_instances().into_iter().step_by(stride);
            let runs = instances.flat_map(|instance| analysis.rows_of(instance));
            // One instance may have too many seeds.
            rows = runs.copied().take(2 * rows.len() / stride).collect();
        }
        let json = json(analysis, &rows, stride);
        if json.len() <= MAX_BYTES || rows.is_empty() {
            return Embedded {
                json,
                runs: rows.len(),
                instances: analysis.instances.len().div_ceil(stride),
            };
        }
        stride = (stride * json.len()).div_ceil(MAX_BYTES);
    }
}

fn json(analysis: &Analysis<'_>, rows: &[&Row], stride: usize) -> String {
    const NANOSECONDS: u32 = 1_000_000_000;
    let mut texts = Texts::default();
    let mut text = |name, get: fn(&Row) -> &str| Column {
        name,
        is_text: true,
        divisor: 1,
        values: rows.iter().map(|row| Some(texts.number(get(row)) as u64)).collect(),
    };
    let number = |name, divisor: u32, measure| {
        let value = |row: &&Row| Some((row.measured(measure)? * f64::from(divisor)).round() as u64);
        Column { name, is_text: false, divisor, values: rows.iter().map(value).collect() }
    };
    let seeds = rows.iter().map(|row| Some(row.seed)).collect();
    let columns = vec![
        text("instance", |row| &row.instance),
        text("family", |row| &row.family),
        text("engine", |row| spec_label(&row.engine)),
        Column { name: "seed", is_text: false, divisor: 1, values: seeds },
        text("status", |row| row.status.word()),
        text("verdict", |row| row.verdict.word()),
        number("wall time", NANOSECONDS, Measure::Wall),
        number("CPU time", NANOSECONDS, Measure::Cpu),
        number("memory (KiB)", 1, Measure::PeakMemory),
        number("ticks", 1, Measure::Ticks),
        number("conflicts", 1, Measure::Conflicts),
        text("detail", |row| row.dispute.as_deref().unwrap_or(&row.detail)),
    ];
    let shown = || analysis.instances.iter().step_by(stride);
    let instances = shown()
        .map(|i| (texts.number(&i.row.instance), i.answer.map(|answer| answer.word())))
        .collect();
    let costs =
        |engine| shown().map(|instance| instance.cost(engine).map(|cost| cost as f32)).collect();
    let engines = analysis
        .best(MAX_ENGINES)
        .iter()
        .map(|&engine| (analysis.labels[engine], costs(engine)))
        .collect();
    let metric = analysis.metric;
    let data = Data {
        texts: texts.items,
        columns,
        unit: metric.label(),
        limit: analysis.limit,
        floor: analysis.floor(),
        instances,
        engines,
    };
    // With no `<` in it, the text cannot end its script element.
    serde_json::to_string(&data).expect("the data is plain").replace('<', "\\u003c")
}
