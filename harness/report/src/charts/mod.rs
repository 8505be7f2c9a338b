//! The charts. Each is drawn once, as shapes on a [`Canvas`], which plotters turns into SVG and PNG.

mod axes;
mod canvas;
mod curves;
mod families;
mod growth;
mod labels;
mod scatter;
mod style;

use std::path::Path;

use anyhow::{Context, Result};
use rayon::prelude::*;
use satderby_results::write_atomically;

use crate::analysis::Analysis;
use crate::notes::footnotes;
use canvas::Canvas;

/// More curves could not be told apart.
const MAX_ENGINES: usize = 40;

/// The figures, with the names that charts give to engines and families.
struct Subject<'a> {
    analysis: &'a Analysis<'a>,
    engines: Vec<String>,
    families: Vec<String>,
    /// The engines that are drawn, best first.
    shown: &'a [usize],
}

/// Whether `name` is that of a chart's file.
fn is_chart(name: &str) -> bool {
    let stem = name.strip_suffix(".svg").or(name.strip_suffix(".png")).unwrap_or_default();
    ["cactus", "cdf", "scatter", "par2", "heatmap", "seeds"].contains(&stem)
        || stem.strip_prefix("growth-").is_some_and(|number| number.parse::<u8>().is_ok())
}

/// Removes the charts of an earlier report, which this one may not replace.
fn remove_old(out: &Path) -> Result<()> {
    for entry in std::fs::read_dir(out)?.flatten() {
        if entry.file_name().to_str().is_some_and(is_chart) {
            std::fs::remove_file(entry.path()).with_context(|| {
                format!("cannot remove the old chart {}", entry.path().display())
            })?;
        }
    }
    Ok(())
}

/// Writes every chart that the data allows, and returns their SVG texts.
pub(crate) fn write_all(analysis: &Analysis<'_>, out: &Path) -> Result<Vec<String>> {
    remove_old(out)?;
    if analysis.instances.is_empty() && !analysis.unranked.is_empty() {
        return Ok(Vec::new());
    }
    let (engines, mut remarks) = labels::of_engines(&analysis.engines);
    let shown = &analysis.ranking[..analysis.ranking.len().min(MAX_ENGINES)];
    if shown.len() < engines.len() {
        remarks.push(format!("Only the best {MAX_ENGINES} of {} engines.", engines.len()));
    }
    remarks.extend(footnotes(analysis));
    let subject =
        &Subject { analysis, engines, families: labels::of_families(&analysis.families), shown };
    let mut charts: Vec<(String, Canvas)> = vec![
        ("cactus".to_owned(), curves::cactus(subject)),
        ("cdf".to_owned(), curves::cdf(subject)),
        ("scatter".to_owned(), scatter::scatter(subject)),
        ("par2".to_owned(), families::bars(subject)),
        ("heatmap".to_owned(), families::heat_map(subject)),
    ];
    charts.extend(curves::seeds(subject).map(|chart| ("seeds".to_owned(), chart)));
    let growth = (1..).zip(growth::charts(subject));
    charts.extend(growth.map(|(number, chart)| (format!("growth-{number}"), chart)));
    if !remarks.is_empty() {
        for (_, canvas) in &mut charts {
            canvas.footnote(&remarks.join(" "));
        }
    }
    let write = |(name, canvas): &(String, Canvas)| {
        let (svg, png) = (canvas.to_svg()?, canvas.to_png()?);
        write_atomically(&out.join(format!("{name}.svg")), |file| file.write_all(svg.as_bytes()))?;
        write_atomically(&out.join(format!("{name}.png")), |file| file.write_all(&png))?;
        Ok(svg)
    };
    charts.par_iter().map(write).collect()
}
