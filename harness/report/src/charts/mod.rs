//! The charts. Each is drawn once, as shapes on a [`Canvas`], which plotters turns into SVG and PNG.

mod axes;
mod canvas;
mod curves;
mod families;
mod scatter;
mod style;

use std::path::Path;

use anyhow::Result;
use rayon::prelude::*;
use satderby_results::write_atomically;

use crate::analysis::Analysis;
use canvas::Canvas;

/// Writes every chart that the data allows, and returns their SVG texts.
pub(crate) fn write_all(analysis: &Analysis<'_>, out: &Path) -> Result<Vec<String>> {
    let mut charts: Vec<(String, Canvas)> = vec![
        ("cactus".to_owned(), curves::cactus(analysis)),
        ("cdf".to_owned(), curves::cdf(analysis)),
        ("scatter".to_owned(), scatter::scatter(analysis)),
        ("par2".to_owned(), families::bars(analysis)),
        ("heatmap".to_owned(), families::heat_map(analysis)),
    ];
    charts.extend(curves::seeds(analysis).map(|chart| ("seeds".to_owned(), chart)));
    charts.extend(
        (1..)
            .zip(curves::growth(analysis))
            .map(|(number, chart)| (format!("growth-{number}"), chart)),
    );
    let write = |(name, canvas): &(String, Canvas)| {
        let (svg, png) = (canvas.to_svg()?, canvas.to_png()?);
        write_atomically(&out.join(format!("{name}.svg")), |file| file.write_all(svg.as_bytes()))?;
        write_atomically(&out.join(format!("{name}.png")), |file| file.write_all(&png))?;
        Ok(svg)
    };
    charts.par_iter().map(write).collect()
}
