//! Runs and scores as one JSON object, for data frames. Keys may be added, never removed or changed.

use std::collections::BTreeSet;
use std::io::{self, Write};

use serde_json::{Value, json};

use crate::analysis::{Analysis, Instance};
use crate::notes::{conditions, notes};
use crate::standings::{Score, Standing};
use crate::tidy::add_titles;
use crate::{Dataset, Quantity};

const SCORE_COLUMNS: [&str; 12] = [
    "engine",
    "label",
    "instances",
    "runs",
    "solved",
    "sat",
    "unsat",
    "par2",
    "wins",
    "unique",
    "wrong",
    "partly",
];

/// A table as an object with an array for each column. From rows, Polars would guess the types by
/// the first hundred alone.
struct Columns(Vec<(String, String)>);

impl Columns {
    fn new(titles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(titles.into_iter().map(|title| (title.into(), String::new())).collect())
    }

    fn push(&mut self, record: impl IntoIterator<Item = Value>) {
        for ((_, text), value) in self.0.iter_mut().zip(record) {
            text.push(',');
            text.push_str(&value.to_string());
        }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        for (position, (title, text)) in self.0.iter().enumerate() {
            let opening = if position == 0 { '{' } else { ',' };
            write!(out, "{opening}{}:[{}]", json!(title), text.get(1..).unwrap_or_default())?;
        }
        write!(out, "}}")
    }
}

/// The columns of `runs.csv`, whether the run counts as solved, its counters, and the user's columns.
fn runs(analysis: &Analysis<'_>) -> Columns {
    let rows = &analysis.rows;
    let counters: BTreeSet<&str> =
        rows.iter().flat_map(|row| &row.counters).map(|(name, _)| &**name).collect();
    let own: BTreeSet<&str> =
        rows.iter().flat_map(|row| &row.own_cells).map(|(title, _)| &**title).collect();
    let mut titles = Vec::from_iter(satderby_results::COLUMNS.map(String::from));
    titles.push("solved".to_owned());
    add_titles(&mut titles, &counters, "counter_");
    add_titles(&mut titles, &own, "own_");
    let mut table = Columns::new(titles);
    for row in rows {
        let counted = counters.iter().map(|name| json!(row.counter(name)));
        let cell = |title| row.own_cells.iter().find(|cell| &*cell.0 == title);
        let owned = own.iter().map(|&title| json!(cell(title).map(|cell| &*cell.1)));
        table.push(row.values().chain([json!(row.is_solved())]).chain(counted).chain(owned));
    }
    table
}

/// In the order of [`SCORE_COLUMNS`], for each engine from the best on.
fn records(analysis: &Analysis<'_>, instances: &[&Instance<'_>]) -> Vec<Vec<Value>> {
    let Standing { ranked, scores, alarms } = Standing::of(analysis, instances);
    let record = |&engine: &usize| {
        let Score { runs, solved, sat, unsat, par2, wins, unique, partly, .. } = scores[engine];
        let mut record = vec![json!(analysis.engines[engine]), json!(analysis.labels[engine])];
        record.extend([ranked, runs, solved, sat, unsat].map(Value::from));
        record.push(json!((ranked > 0).then_some(par2)));
        record.extend([wins, unique, alarms[engine], partly].map(Value::from));
        record
    };
    analysis.ranking.iter().map(record).collect()
}

/// Writes the runs of `dataset`, and its scores by `metric` in all and in each family.
#[doc(hidden)]
pub fn write_json(dataset: &Dataset, metric: Quantity, out: &mut dyn Write) -> io::Result<()> {
    let analysis = Analysis::new(dataset, metric);
    let all = analysis.all_instances();
    let mut overall = Columns::new(SCORE_COLUMNS);
    for record in records(&analysis, &all) {
        overall.push(record);
    }
    let mut families = Columns::new(["family"].into_iter().chain(SCORE_COLUMNS));
    for instances in all.chunk_by(|a, b| a.family == b.family) {
        let family = json!(analysis.families[instances[0].family]);
        for record in records(&analysis, instances) {
            families.push([family.clone()].into_iter().chain(record));
        }
    }
    let notes = json!([conditions(&analysis), notes(&analysis)].concat());
    let (name, unit) = (json!(metric.name()), json!(metric.unit()));
    write!(
        out,
        r#"{{"metric":{name},"unit":{unit},"limit":{},"notes":{notes}"#,
        json!(analysis.limit)
    )?;
    for (key, table) in [("scores", overall), ("families", families), ("runs", runs(&analysis))] {
        write!(out, ",\"{key}\":")?;
        table.write(out)?;
    }
    writeln!(out, "}}")
}
