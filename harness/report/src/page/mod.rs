//! `report.html`: one file that needs no network.
//!
//! Runs are embedded as columns of numbers with one table of texts, and the script shows a page of
//! them at a time, so a million rows stay usable. The script sets text only, never markup.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use rustc_hash::FxHashMap;
use satderby_check::Status;
use satderby_results::{Measure, Row};
use serde::Serialize;

use crate::Table;
use crate::analysis::Analysis;
use crate::scoring::RULE;

const MAX_TROUBLES: usize = 200;
/// Nothing may be loaded, and no script but the page's own is there to run.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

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
    engines: Vec<(&'a str, Vec<Option<f64>>)>,
}

fn data(analysis: &Analysis<'_>) -> String {
    const NANOSECONDS: u32 = 1_000_000_000;
    let rows = &analysis.rows;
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
        text("engine", |row| &row.engine),
        Column { name: "seed", is_text: false, divisor: 1, values: seeds },
        text("status", |row| row.status.word()),
        text("verdict", |row| row.verdict.word()),
        number("wall (s)", NANOSECONDS, Measure::Wall),
        number("CPU (s)", NANOSECONDS, Measure::Cpu),
        number("memory (KiB)", 1, Measure::PeakMemory),
        number("ticks", 1, Measure::Ticks),
        number("conflicts", 1, Measure::Conflicts),
        text("detail", |row| row.dispute.as_deref().unwrap_or(&row.detail)),
    ];
    let instances = analysis
        .instances
        .iter()
        .map(|i| (texts.number(&i.row.instance), i.answer.map(|answer| answer.word())))
        .collect();
    let costs = |engine| analysis.instances.iter().map(|instance| instance.cost(engine)).collect();
    let engines =
        analysis.ranking.iter().map(|&engine| (analysis.engines[engine], costs(engine))).collect();
    let metric = analysis.metric;
    let data = Data {
        texts: texts.items,
        columns,
        unit: metric.label(),
        limit: analysis.limit,
        floor: metric.floor(),
        instances,
        engines,
    };
    // With no `<` in it, the text cannot end its script element.
    serde_json::to_string(&data).expect("the data is plain").replace('<', "\\u003c")
}

fn troubles(analysis: &Analysis<'_>, title: &str, is_trouble: fn(&Row) -> bool) -> Option<Markup> {
    let rows: Vec<&Row> = analysis.rows.iter().copied().filter(|row| is_trouble(row)).collect();
    let cells = |row: &&Row| {
        [
            &*row.instance,
            &row.engine,
            &row.seed.to_string(),
            row.said(),
            row.verdict.word(),
            &row.remark(),
        ]
        .map(String::from)
        .to_vec()
    };
    let header =
        ["instance", "engine", "seed", "status", "verdict", "why"].map(String::from).to_vec();
    let shown = if rows.len() > MAX_TROUBLES {
        format!(", the first {MAX_TROUBLES} shown")
    } else {
        String::new()
    };
    let table = Table::new(
        format!("{title}: {}{shown}", rows.len()),
        header,
        rows.iter().take(MAX_TROUBLES).map(cells).collect(),
    );
    (!rows.is_empty()).then(|| html! { section .trouble { (table.to_html()) } })
}

pub(crate) fn render(analysis: &Analysis<'_>, tables: &[Table], charts: &[String]) -> String {
    let dataset = analysis.dataset;
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "satderby report" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { "satderby report" }
                @match troubles(analysis, "Wrong or disputed answers", |row| row.verdict.is_alarming()) {
                    Some(section) => (section),
                    None => p .calm { "No disagreement in " (dataset.rows.len()) " runs" @if !dataset.filters.is_empty() { " that the filter kept" } "." },
                }
                (troubles(analysis, "Crashes and errors", |row| matches!(row.status, Status::Crash | Status::Error)).unwrap_or_default())
                @for warning in &dataset.warnings { p .warning { "Note: " (warning) } }
                @for table in tables { (table.to_html()) }
                p .aside {
                    (RULE) " All figures are over the instances and seeds that all engines have, and a run that "
                    "was not made is in none. PAR-2 sums the costs; its interval comes from resampling the "
                    "instances. A tie is nobody's win. The virtual best takes the best engine for each instance. An "
                    "engine's contribution is how much the virtual best's PAR-2 would rise without it."
                }
                h2 { "Charts" }
                .charts { @for chart in charts { (PreEscaped(chart)) } }
                h2 { "Any two engines" }
                p { label { "Across " select #across {} } " " label { "Up " select #up {} } }
                p #tally {}
                canvas #pair width="1240" height="1240" role="img" aria-label="Scatter plot of the two chosen engines" {}
                p #pointed .aside { "Point at a mark to see its instance." }
                h2 { "Runs" }
                p {
                    input #filter type="search" placeholder="Filter: all words must occur" aria-label="Filter";
                    " " button #previous { "Previous" } " " button #next { "Next" } " " span #position {}
                }
                .scroll { table #runs { thead { tr {} } tbody {} } }
                h2 { "Method" }
                @for manifest in &dataset.manifests {
                    p { code { (manifest.command.join(" ")) } }
                    p .aside {
                        "Started " (manifest.started) " with " (manifest.jobs) " jobs"
                        @for machine in &manifest.hardware { "; " (machine.cpu) ", " (machine.cores) " cores, " (machine.system) }
                        @for (name, version) in &manifest.versions { "; " (name) " " (version) }
                    }
                }
                script #data type="application/json" { (PreEscaped(data(analysis))) }
                script { (PreEscaped(include_str!("runs.js"))) (PreEscaped(include_str!("pair.js"))) }
            }
        }
    };
    page.into_string()
}
