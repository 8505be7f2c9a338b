//! `report.html`: one file that needs no network.
//!
//! It is whole without a script: what was found, and then all tables and charts. Its script, in
//! `page/src`, replaces those by ones that follow the reader's selection.

mod data;
mod head;
mod origins;
mod script;
pub(crate) mod terms;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use satderby_check::Status;
use satderby_core::distinct;
use satderby_formats::printable;
use satderby_formats::typeset::count;
use satderby_results::{Limit, Manifest, Row};

use crate::analysis::Analysis;
use crate::charts::Chart;
use crate::dataset::limits::describe;
use crate::findings::{Findings, LESSONS_HEADING};
use crate::notes::{conditions, short_notes};
use crate::scoring::RULE;
use crate::{Dataset, Table};

/// A page of up to 10 MB can still be mailed. This leaves room for its head and its loader.
const MAX_BYTES: usize = 9_950_000;
/// A shell may have put thousands of files in a command.
const MAX_COMMAND_CHARS: usize = 2000;
const MAX_TROUBLES: usize = 200;
/// Only the options with the largest effects are told before the ranking.
const LEADING_OPTIONS: usize = 3;
/// Nothing may be loaded. A chart becomes a PNG by way of an image that is made in the page.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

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
    (!rows.is_empty()).then(|| table.to_html())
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

/// Such as `cdcl and kissat on uf50`, unless the user has given one.
fn title(analysis: &Analysis<'_>) -> String {
    const MAX_NAMES_LEN: usize = 50;
    let named = |names: &[&str], counted: String| {
        let text = names.join(" and ");
        let is_short = (1..=2).contains(&names.len()) && !names.contains(&"");
        if is_short && text.len() <= MAX_NAMES_LEN { text } else { counted }
    };
    let engines = named(&analysis.labels, count(analysis.labels.len(), "engine"));
    let instances = count(analysis.instances.len() + analysis.unranked.len(), "instance");
    let usual = || format!("{engines} on {}", named(&analysis.families, instances));
    printable(&analysis.dataset.title.clone().unwrap_or_else(usual))
}

/// When and where the runs were made.
fn provenance(manifests: &[Manifest]) -> String {
    let days = distinct(manifests.iter().filter_map(|manifest| manifest.started.get(..10)));
    let when = match days[..] {
        [] => "at an unknown date".to_owned(),
        [day] => format!("on {day}"),
        [first, .., last] => format!("from {first} to {last}"),
    };
    let machines = manifests.iter().flat_map(|manifest| &manifest.hardware);
    let machines = distinct(machines.map(|it| format!("{} ({})", it.cpu, count(it.cores, "core"))));
    let place =
        if machines.is_empty() { "an unknown machine".to_owned() } else { machines.join(" and ") };
    format!("Run {when}, on {place}.")
}

/// The lowest of each kind.
fn limits(manifests: &[Manifest]) -> String {
    let lowest = [Limit::Wall(0.0), Limit::Cpu(0.0), Limit::Ticks(0)].map(|kind| {
        let own = manifests.iter().filter_map(|manifest| kind.in_force(&manifest.experiment));
        own.min_by(|a, b| a.amount().total_cmp(&b.amount())).map(describe)
    });
    match Vec::from_iter(lowest.into_iter().flatten()).join(" and ") {
        text if text.is_empty() => "No limit is known.".to_owned(),
        text => format!("Limit: {text}."),
    }
}

/// What was found, and what speaks against trusting it.
fn summary(analysis: &Analysis<'_>, findings: &Findings) -> Markup {
    let dataset = analysis.dataset;
    let alarms = troubles(analysis, "Wrong or disputed answers", |row| row.verdict.is_alarming());
    let terms = ["PAR-2", if findings.pairs.is_empty() { "" } else { "p" }];
    html! {
        #findings {
            @for (number, sentence) in findings.headline(analysis).iter().enumerate() {
                p .headline[number == 0] { (sentence) }
            }
            (terms::list(terms.map(String::from)))
            @for warning in &dataset.warnings { p .warning { "Note: " (warning) } }
            @for note in short_notes(analysis, true) { p .warning { (note) } }
        }
        @match alarms {
            Some(table) => section #wrong-answers .trouble { (table) },
            None => (agreement(dataset)),
        }
    }
}

fn figure(chart: &Chart) -> Markup {
    let name = format!("Chart: {}", chart.name);
    html! { figure .scroll tabindex="0" aria-label=(name) { (PreEscaped(&chart.svg)) } }
}

/// The tables and charts.
fn view(
    analysis: &Analysis<'_>,
    findings: &Findings,
    tables: &[Table],
    charts: &[Chart],
) -> Markup {
    let is_failure = |row: &Row| matches!(row.status, Status::Crash | Status::Error);
    html! {
        @if let Some(cactus) = charts.first() { (figure(cactus)) }
        @for sentence in findings.of_options(analysis).iter().take(LEADING_OPTIONS) {
            p .effect { (sentence) }
        }
        @if !findings.lessons.is_empty() {
            #lessons { p { (LESSONS_HEADING) } ul { @for lesson in &findings.lessons { li { (lesson) } } } }
        }
        @if let Some(table) = troubles(analysis, "Crashes and errors", is_failure) {
            section #crashes .trouble { (table) }
        }
        @for (number, table) in tables.iter().enumerate() {
            section #{ "table-" (number) } { (table.to_html()) }
        }
        section #charts { h2 { "Charts" } @for chart in charts.iter().skip(1) { (figure(chart)) } }
        section #method {
            h2 { "Method" }
            p {
                (RULE) " All figures are over the instances and seeds that all engines have, and a run "
                "that was not made is in none. The interval of PAR-2 comes from resampling the "
                "instances. A tie is nobody's win. Ratios are paired by instance."
            }
            @for manifest in &analysis.dataset.manifests { (method(manifest)) }
        }
    }
}

pub(crate) fn render(
    analysis: &Analysis<'_>,
    findings: &Findings,
    tables: &[Table],
    charts: &[Chart],
) -> String {
    let (title, manifests) = (title(analysis), &analysis.dataset.manifests);
    let content = html! {
        header {
            h1 { (title) }
            p .aside {
                (provenance(manifests)) " "
                span #conditions { (limits(manifests)) " " (conditions(analysis).join(" ")) }
            }
            nav #contents aria-label="Contents" {
                @for (number, table) in tables.iter().enumerate() {
                    a href={ "#table-" (number) } { (table.topic()) }
                }
                a href="#charts" { "Charts" } a href="#method" { "Method" }
            }
        }
        main {
            div { (summary(analysis, findings)) }
            details #selection hidden { summary { "Selection" } }
            #view { (view(analysis, findings, tables, charts)) }
        }
    };
    let (style, loader) = (include_str!("../../page/page.css"), script::joined(script::LOADER));
    let modules = data::pack(&data::json_of(&script::joined(script::MODULES)));
    let room = MAX_BYTES.saturating_sub(content.0.len() + style.len() + modules.len());
    let data = data::embed(analysis, room);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="generator" content="satderby";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(style)) }
            }
            body {
                @if data.is_none() && !analysis.rows.is_empty() {
                    p .warning {
                        (analysis.rows.len()) " runs are too many to select from in this page. Its figures "
                        "are of all runs; `satderby report` with -e or --family makes a page for fewer."
                    }
                }
                (content)
                script #data type="application/json" { (PreEscaped(data.as_deref().unwrap_or_default())) }
                script #loader type="module" data-modules=(modules) { @if data.is_some() { (PreEscaped(loader)) } }
            }
        }
    };
    page.into_string()
}
