//! From rows to rankings, tables, charts, a page and regression verdicts.

mod analysis;
mod charts;
pub mod compare;
mod configuration;
mod costs;
mod dataset;
mod files;
mod findings;
mod json;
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

use std::path::Path;

use anyhow::Result;
use rayon::prelude::*;
use satderby_formats::{Staging, typeset};

use analysis::Analysis;
#[doc(hidden)]
pub use charts::choices::ChoicesChart;
pub use charts::figure;
#[doc(hidden)]
pub use charts::history::HistoryChart;
#[doc(hidden)]
pub use costs::{Costs, InstanceCosts};
#[doc(hidden)]
pub use dataset::Agreement;
pub use dataset::Dataset;
#[doc(hidden)]
pub use files::Placement;
use findings::Findings;
pub use findings::Verdict;
#[doc(hidden)]
pub use json::write_json;
pub use metric::Metric;
pub use quantity::Quantity;
pub use standings::RankBy;
pub use table::Table;

/// The summaries that [`write_report`] writes, and so replaces.
pub const REPORT_TABLES: [&str; 2] = ["instances.csv", "summary.csv"];
/// Its other CSV tables.
pub const TIDY_TABLES: &[&str] = &["engines.csv", "counters.csv", "pairs.csv", "effects.csv"];

/// A CSV table that is being written to memory.
type Sheet = csv::Writer<Vec<u8>>;
type TableWriter<'a> = &'a (dyn Fn(&mut Sheet) -> csv::Result<()> + Sync);

/// Writes the CSV summaries, tables, charts and page of `dataset` into the folder `out`, and
/// returns the ranking.
///
/// They are written all or none. A file there that no report wrote, or that has been edited since, is
/// left as it is, and the report's own gets `satderby-` before its name.
pub fn write_report(dataset: &Dataset, metric: Metric, out: &Path) -> Result<Table> {
    write_report_by(dataset, metric.into(), out)
}

/// As [`write_report`], by a counter too.
pub fn write_report_by(dataset: &Dataset, metric: Quantity, out: &Path) -> Result<Table> {
    let (report, mut staging) = (Report::new(dataset, metric)?, Staging::default());
    report.stage(out, &mut staging)?;
    staging.commit()?;
    Ok(report.ranking)
}

/// A report that has been made but not written.
#[doc(hidden)]
pub struct Report {
    /// The brief ranking, with what it comes to.
    pub ranking: Table,
    /// Each with its name.
    files: Vec<(String, Vec<u8>)>,
    /// Of names that a file cannot show.
    warnings: Vec<String>,
}

impl Report {
    /// Makes every file in memory.
    pub fn new(dataset: &Dataset, metric: Quantity) -> Result<Self> {
        let analysis = Analysis::new(dataset, metric);
        let findings = Findings::new(&analysis);
        let writers: [TableWriter; 6] = [
            &|sheet| summaries::write_instances(&analysis, sheet),
            &|sheet| summaries::write_summary(&analysis, sheet),
            &|sheet| tidy::write_engines(&analysis, sheet),
            &|sheet| tidy::write_counters(&analysis, sheet),
            &|sheet| tidy::write_pairs(&analysis, &findings, sheet),
            &|sheet| tidy::write_effects(&analysis, &findings, sheet),
        ];
        let writers: Vec<_> = REPORT_TABLES.iter().chain(TIDY_TABLES).zip(writers).collect();
        let write = |(name, writer): (&&str, TableWriter)| {
            let mut sheet = Sheet::from_writer(Vec::new());
            writer(&mut sheet)?;
            Ok((name.to_string(), sheet.into_inner()?))
        };
        let mut files = writers.into_par_iter().map(write).collect::<Result<Vec<_>>>()?;
        let (charts, tables) = rayon::join(
            || charts::draw_all(&analysis, &findings.effects),
            || [standings::tables(&analysis), findings.tables(&analysis)].concat(),
        );
        let (charts, of_charts) = charts?;
        let page = page::render(&analysis, &findings, &tables, &charts);
        for chart in charts {
            files.push((format!("{}.svg", chart.name), chart.svg.into_bytes()));
            files.push((format!("{}.png", chart.name), chart.png));
        }
        let joined =
            |form: fn(&Table) -> String| tables.iter().map(form).collect::<Vec<_>>().join("\n");
        let markdown = joined(Table::to_markdown);
        // It has the same names as the LaTeX, where long ones are broken into lines.
        let of_latex = typeset::latex_warning(files::LATEX, &typeset::escape_latex(&markdown));
        let warnings = of_charts.into_iter().chain(of_latex).collect();
        let texts = [
            (files::MARKDOWN, markdown),
            (files::LATEX, typeset::latex_file(&joined(Table::to_latex))),
            (files::PAGE, page),
        ];
        files.extend(texts.map(|(name, text)| (name.to_owned(), text.into_bytes())));
        let mut sentences = Vec::from_iter(findings::scores::means(&analysis));
        sentences.extend(findings.sentences(&analysis));
        sentences.extend(findings::scores::sureness(&analysis));
        if !findings.lessons.is_empty() {
            sentences.extend([String::new(), findings::LESSONS_HEADING.to_owned()]);
            sentences.extend(findings.lessons.iter().map(|lesson| format!("- {lesson}")));
        }
        let ranking = standings::brief(&analysis).with_findings(sentences);
        Ok(Self { ranking, files, warnings })
    }

    /// Adds to `staging` all that it takes to put this report in place of any earlier one in `out`.
    pub fn stage(&self, out: &Path, staging: &mut Staging) -> Result<Placement> {
        let mut placement = files::stage(&self.files, out, staging)?;
        placement.warnings.extend_from_slice(&self.warnings);
        Ok(placement)
    }
}

/// See [`typeset::escape_latex`].
#[deprecated(note = "use `satderby_formats::typeset::escape_latex`")]
pub fn escape_latex(text: &str) -> String {
    typeset::escape_latex(text)
}
