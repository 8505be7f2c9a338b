//! From rows to rankings, tables, charts, a page and regression verdicts.

mod analysis;
mod bootstrap;
mod charts;
pub mod compare;
mod dataset;
mod metric;
mod notes;
mod page;
#[cfg(test)]
mod properties;
mod scoring;
mod standings;
mod summaries;
mod table;

use std::path::Path;

use anyhow::Result;
use satderby_formats::typeset;
use satderby_results::write_atomically;

use analysis::Analysis;
pub use dataset::Dataset;
pub use metric::Metric;
pub use table::Table;

/// The tables that [`write_report`] writes, and so replaces.
pub const REPORT_TABLES: [&str; 2] = ["instances.csv", "summary.csv"];

/// Writes the CSV summaries, tables, charts and page of `dataset` into the folder `out`, and
/// returns the ranking.
pub fn write_report(dataset: &Dataset, metric: Metric, out: &Path) -> Result<Table> {
    let analysis = Analysis::new(dataset, metric);
    let write = |name: &str, text: String| {
        write_atomically(&out.join(name), |file| file.write_all(text.as_bytes()))
    };
    let [instances, summary] = REPORT_TABLES.map(|name| out.join(name));
    write_atomically(&instances, |file| summaries::write_instances(&analysis, file))?;
    write_atomically(&summary, |file| summaries::write_summary(&analysis, file))?;
    let (charts, tables) =
        rayon::join(|| charts::write_all(&analysis, out), || standings::tables(&analysis));
    write("tables.md", tables.iter().map(Table::to_markdown).collect::<Vec<_>>().join("\n"))?;
    write(
        "tables.tex",
        typeset::latex_file(&tables.iter().map(Table::to_latex).collect::<Vec<_>>().join("\n")),
    )?;
    write("report.html", page::render(&analysis, &tables, &charts?))?;
    Ok(standings::brief(&analysis))
}

/// See [`typeset::escape_latex`].
#[deprecated(note = "use `satderby_formats::typeset::escape_latex`")]
pub fn escape_latex(text: &str) -> String {
    typeset::escape_latex(text)
}
