//! `report.html`: one file that needs no network.
//!
//! It opens with what was found. Its scripts set text only, never markup.

mod data;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use satderby_check::Status;
use satderby_results::{Manifest, Row};

use crate::analysis::Analysis;
use crate::charts::MAX_ENGINES;
use crate::findings::{Findings, LESSONS_HEADING};
use crate::notes::{basis, short_notes};
use crate::scoring::RULE;
use crate::{Dataset, Table};

/// A shell may have put thousands of files in a command.
const MAX_COMMAND_CHARS: usize = 2000;
const MAX_TROUBLES: usize = 200;
/// Nothing may be loaded, and no script but the page's own is there to run.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

fn troubles(analysis: &Analysis<'_>, title: &str, is_trouble: fn(&Row) -> bool) -> Option<Markup> {
    let rows: Vec<&Row> = analysis.rows.iter().copied().filter(|row| is_trouble(row)).collect();
    let cells = |row: &&Row| {
        let (seed, why) = (row.seed.to_string(), row.remark());
        let cells = [&*row.instance, &row.engine, &seed, row.said(), row.verdict.word(), &why];
        cells.map(String::from).to_vec()
    };
    let header = ["instance", "engine", "seed", "status", "verdict", "why"].map(String::from);
    let mut heading = format!("{title}: {}", rows.len());
    heading
        .extend((rows.len() > MAX_TROUBLES).then(|| format!(", the first {MAX_TROUBLES} shown")));
    let table =
        Table::new(heading, header.into(), rows.iter().take(MAX_TROUBLES).map(cells).collect());
    let id = title.to_lowercase().replace(' ', "-");
    (!rows.is_empty()).then(|| html! { section .trouble { (table.to_html(&id)) } })
}

fn command(words: &[String]) -> Markup {
    let line = words.join(" ");
    let end = line.char_indices().nth(MAX_COMMAND_CHARS).map_or(line.len(), |(end, _)| end);
    html! { p { code { (line[..end]) @if end < line.len() { "…" } } } }
}

fn method(manifest: &Manifest) -> Markup {
    html! {
        @if let Some(table) = &manifest.imported {
            p { "Read from " code { (table) } "." }
        } @else if !manifest.command.is_empty() {
            (command(&manifest.command))
            @for words in &manifest.extensions { (command(words)) }
            p .aside {
                "Started " (manifest.started) " with " (manifest.jobs) " jobs"
                @for machine in &manifest.hardware { "; " (machine.cpu) ", " (machine.cores) " cores, " (machine.system) }
                @for (name, version) in &manifest.versions { "; " (name) " " (version) }
            }
        }
    }
}

fn agreement(dataset: &Dataset) -> Markup {
    let agreement = dataset.agreement();
    html! {
        @if agreement.compared > 0 {
            p .calm { "No disagreement in " (dataset.rows.len()) " runs" @if !dataset.filters.is_empty() { " that the filter kept" } "." }
        }
        @if let Some(remark) = agreement.remark() { p .warning[agreement.unconfirmed > 0] { (remark) } }
    }
}

/// What was found, what speaks against trusting it, and the cactus plot.
fn opening(analysis: &Analysis<'_>, findings: &Findings, cactus: Option<&String>) -> Markup {
    let dataset = analysis.dataset;
    let alarms = troubles(analysis, "Wrong or disputed answers", |row| row.verdict.is_alarming());
    let is_calm = alarms.is_none();
    html! {
        (alarms.unwrap_or_default())
        section #findings {
            @if let Some(headline) = Findings::headline(analysis) { p .headline { (headline) } }
            @for sentence in findings.sentences(analysis) { p { (sentence) } }
            @if !findings.lessons.is_empty() {
                p { (LESSONS_HEADING) }
                ul { @for lesson in &findings.lessons { li { (lesson) } } }
            }
            @if let Some(basis) = basis(analysis) { p .aside { (basis) } }
            @if is_calm { (agreement(dataset)) }
            @for warning in &dataset.warnings { p .warning { "Note: " (warning) } }
            @for note in short_notes(analysis, true) { p .warning { (note) } }
        }
        @if let Some(cactus) = cactus {
            .charts { (PreEscaped(cactus)) }
            fieldset #switches {
                legend { "Engines in the charts of curves, bars and dots" }
                @for &engine in analysis.best(MAX_ENGINES) {
                    label { input type="checkbox" value=(engine) checked; (analysis.labels[engine]) } " "
                }
            }
            p #tip .aside { "Point at a curve or a mark to see its instance." }
        }
        (troubles(analysis, "Crashes and errors", |row| matches!(row.status, Status::Crash | Status::Error)).unwrap_or_default())
    }
}

fn explorers(analysis: &Analysis<'_>, data: &data::Embedded) -> Markup {
    html! {
        h2 #any-two { "Any two engines" }
        @if data.instances < analysis.instances.len() {
            p .warning { "Only " (data.instances) " of " (analysis.instances.len()) " instances, spread evenly; `satderby plot --kind scatter` draws all." }
        }
        @if analysis.engines.len() > MAX_ENGINES { p .warning { "Only the best " (MAX_ENGINES) " of " (analysis.engines.len()) " engines." } }
        p { label { "Across " select #across {} } " " label { "Up " select #up {} } }
        p #tally {}
        canvas #pair width="1240" height="1240" role="img" aria-label="Scatter plot of the two chosen engines" {}
        p #pointed .aside { "Point at a mark to see its instance." }
        h2 #all-runs { "Runs" }
        @if data.runs < analysis.rows.len() {
            p .warning { "Only " (data.runs) " of " (analysis.rows.len()) " runs, on instances that are spread evenly; runs.csv has all." }
        }
        p {
            input #filter type="search" placeholder="Filter: all words must occur" aria-label="Filter";
            " " button #previous { "Previous" } " " button #next { "Next" } " " span #position {}
        }
        .scroll { table #runs { thead { tr {} } tbody {} } }
    }
}

pub(crate) fn render(
    analysis: &Analysis<'_>,
    findings: &Findings,
    tables: &[Table],
    charts: &[String],
) -> String {
    let data = data::embed(analysis);
    let sections = [
        ("charts", "Charts"),
        ("any-two", "Any two engines"),
        ("all-runs", "Runs"),
        ("method", "Method"),
    ];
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
                nav aria-label="Contents" {
                    @for (number, table) in tables.iter().enumerate() { a href={ "#table-" (number) } { (table.topic()) } " " }
                    @for (id, name) in sections { a href={ "#" (id) } { (name) } " " }
                }
                (opening(analysis, findings, charts.first()))
                @for (number, table) in tables.iter().enumerate() { (table.to_html(&format!("table-{number}"))) }
                h2 #charts { "Charts" }
                .charts { @for chart in charts.iter().skip(1) { (PreEscaped(chart)) } }
                (explorers(analysis, &data))
                h2 #method { "Method" }
                p {
                    (RULE) " All figures are over the instances and seeds that all engines have, and a run that "
                    "was not made is in none. PAR-2 sums the costs; its interval comes from resampling the "
                    "instances. A tie is nobody's win. The virtual best takes the best engine for each instance. An "
                    "engine's contribution is how much the virtual best's PAR-2 would rise without it. Ratios are "
                    "paired by instance, and in them an unsolved run costs just the limit."
                }
                @for manifest in &analysis.dataset.manifests { (method(manifest)) }
                script #data type="application/json" { (PreEscaped(&data.json)) }
                script {
                    (PreEscaped(include_str!("runs.js"))) (PreEscaped(include_str!("pair.js"))) (PreEscaped(include_str!("charts.js")))
                }
            }
        }
    };
    page.into_string()
}
