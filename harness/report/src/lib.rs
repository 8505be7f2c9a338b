//! From rows to rankings, tables, charts, a page and regression verdicts.

mod analysis;
mod bootstrap;
mod charts;
pub mod compare;
mod configuration;
mod dataset;
mod findings;
mod metric;
mod notes;
mod page;
#[cfg(test)]
mod properties;
mod quantity;
mod scoring;
mod standings;
pub mod statistics;
mod summaries;
mod table;
mod tidy;

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use rayon::prelude::*;
use satderby_formats::typeset;
use satderby_results::write_atomically;

use analysis::Analysis;
pub use charts::figure;
#[doc(hidden)]
pub use dataset::Agreement;
pub use dataset::Dataset;
use findings::Findings;
pub use findings::Verdict;
pub use metric::Metric;
pub use quantity::Quantity;
pub use standings::RankBy;
pub use table::Table;

/// The summaries that [`write_report`] writes, and so replaces.
pub const REPORT_TABLES: [&str; 2] = ["instances.csv", "summary.csv"];
/// Its other CSV tables.
pub const TIDY_TABLES: &[&str] = &["engines.csv", "counters.csv", "pairs.csv", "effects.csv"];

type TableWriter<'a> = &'a (dyn Fn(&mut dyn Write) -> io::Result<()> + Sync);

/// Writes the CSV summaries, tables, charts and page of `dataset` into the folder `out`, and
/// returns the ranking.
pub fn write_report(dataset: &Dataset, metric: Metric, out: &Path) -> Result<Table> {
    write_report_by(dataset, metric.into(), out)
}

/// As [`write_report`], by a counter too.
pub fn write_report_by(dataset: &Dataset, metric: Quantity, out: &Path) -> Result<Table> {
    let analysis = Analysis::new(dataset, metric);
    let write = |name: &str, text: String| {
        write_atomically(&out.join(name), |file| file.write_all(text.as_bytes()))
    };
    let findings = Findings::new(&analysis);
    let writers: [TableWriter; 6] = [
        &|file| summaries::write_instances(&analysis, file),
        &|file| summaries::write_summary(&analysis, file),
        &|file| tidy::write_engines(&analysis, file),
        &|file| tidy::write_counters(&analysis, file),
        &|file| tidy::write_pairs(&analysis, &findings, file),
        &|file| tidy::write_effects(&analysis, &findings, file),
    ];
    let files: Vec<_> = REPORT_TABLES.iter().chain(TIDY_TABLES).zip(writers).collect();
    files.par_iter().try_for_each(|(name, writer)| write_atomically(&out.join(name), writer))?;
    let (charts, tables) = rayon::join(
        || charts::write_all(&analysis, &findings.effects, out),
        || [standings::tables(&analysis), findings.tables(&analysis)].concat(),
    );
    write("tables.md", tables.iter().map(Table::to_markdown).collect::<Vec<_>>().join("\n"))?;
    write(
        "tables.tex",
        typeset::latex_file(&tables.iter().map(Table::to_latex).collect::<Vec<_>>().join("\n")),
    )?;
    write("report.html", page::render(&analysis, &findings, &tables, &charts?))?;
    Ok(standings::brief(&analysis).with_findings(findings.sentences(&analysis)))
}

/// See [`typeset::escape_latex`].
#[deprecated(note = "use `satderby_formats::typeset::escape_latex`")]
pub fn escape_latex(text: &str) -> String {
    typeset::escape_latex(text)
}
