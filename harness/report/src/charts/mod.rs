//! The charts. Most are a [`Plot`] of series. Each is drawn once, as shapes on a [`Canvas`], from which
//! SVG, PNG and PDF are written.

mod axes;
mod canvas;
pub(crate) mod choices;
mod curves;
mod effects;
mod families;
pub mod figure;
mod frame;
mod glyphs;
mod growth;
pub(crate) mod history;
pub(crate) mod labels;
#[cfg(feature = "pdf")]
mod pdf;
mod pgfplots;
mod plot;
mod render;
mod scatter;
mod style;

use anyhow::Result;
use rayon::prelude::*;

use crate::analysis::Analysis;
use crate::findings::Effect;
use crate::notes::{conditions, short_notes};
use canvas::Canvas;
use figure::Kind;
use frame::Frame;
use plot::Plot;

/// More curves could not be told apart.
pub(crate) const MAX_ENGINES: usize = 40;

/// The figures, with the names that charts give to engines and families.
struct Subject<'a> {
    analysis: &'a Analysis<'a>,
    engines: Vec<String>,
    families: Vec<String>,
    /// The engines that are drawn, best first.
    shown: &'a [usize],
    has_virtual_best: bool,
    /// What shortened names stand for, and which engines are left out.
    remarks: Vec<String>,
}

impl<'a> Subject<'a> {
    fn new(analysis: &'a Analysis<'a>) -> Self {
        let (engines, mut remarks) = labels::of_engines(&analysis.labels);
        let shown = analysis.best(MAX_ENGINES);
        if shown.len() < engines.len() {
            remarks.push(format!("Only the best {MAX_ENGINES} of {} engines.", engines.len()));
        }
        let families = labels::of_families(&analysis.families);
        Self { analysis, engines, families, shown, has_virtual_best: true, remarks }
    }

    /// The title of a chart that shows `what` for each group of instances.
    fn titled(&self, what: &str) -> String {
        format!("{what} by {}", self.analysis.dataset.grouped_by())
    }

    /// What a chart of it must say: what it leaves out, and on a new line how it was measured.
    fn footnotes(&self, kind: Kind) -> Vec<String> {
        // Answers have no engines and no clock.
        if kind == Kind::Satisfiable {
            return short_notes(self.analysis, false);
        }
        let notes =
            [self.remarks.clone(), short_notes(self.analysis, kind != Kind::Seeds)].concat();
        let lines = [notes.join(" "), conditions(self.analysis).join(" ")];
        lines.into_iter().filter(|line| !line.is_empty()).collect()
    }
}

/// A chart of a report, in each form.
pub(crate) struct Chart {
    /// That of its files, without their endings.
    pub(crate) name: String,
    pub(crate) svg: String,
    pub(crate) png: Vec<u8>,
}

/// Draws every chart that the data allows, the cactus first, and warns of names that the PNGs lack.
pub(crate) fn draw_all(
    analysis: &Analysis<'_>,
    effects: &[Effect],
) -> Result<(Vec<Chart>, Option<String>)> {
    if analysis.instances.is_empty() && !analysis.unranked.is_empty() {
        return Ok((Vec::new(), None));
    }
    let subject = Subject::new(analysis);
    let drawn = |plot: Plot| plot.draw(&Frame::for_screen(&plot));
    let by_family =
        effects::by_family(&subject, effects).filter(|_| analysis.by_family().len() > 1);
    let named = [
        ("cactus", Kind::Cactus, Some(drawn(curves::cactus(&subject)))),
        ("cdf", Kind::Cdf, Some(drawn(curves::cdf(&subject)))),
        ("scatter", Kind::Scatter, Some(drawn(scatter::scatter(&subject, &analysis.ranking)))),
        ("par2", Kind::Par2, Some(families::par2(&subject))),
        ("heatmap", Kind::Par2, Some(families::heat_map(&subject))),
        ("effects", Kind::Effects, effects::overall(&subject, effects).map(drawn)),
        ("family-effects", Kind::FamilyEffects, by_family.map(drawn)),
        ("seeds", Kind::Seeds, curves::seeds(&subject).map(drawn)),
        ("satisfiable", Kind::Satisfiable, growth::satisfiable(&subject).map(drawn)),
    ];
    let charts =
        named.into_iter().filter_map(|(name, kind, canvas)| Some((name.to_owned(), kind, canvas?)));
    let growth = (1..).zip(growth::charts(&subject));
    let growth =
        growth.map(|(number, plot)| (format!("growth-{number}"), Kind::Growth, drawn(plot)));
    let mut charts: Vec<(String, Kind, Canvas)> = charts.chain(growth).collect();
    for (_, kind, canvas) in &mut charts {
        for note in subject.footnotes(*kind) {
            canvas.footnote(&note);
        }
    }
    let stand_ins = glyphs::StandIns::new(charts.iter().map(|(_, _, canvas)| canvas));
    let render = |(name, _, canvas): (String, Kind, Canvas)| {
        let svg = canvas.to_svg(None)?;
        Ok(Chart { name, svg, png: stand_ins.apply(canvas).to_png(None)? })
    };
    let charts = charts.into_par_iter().map(render).collect::<Result<_>>()?;
    Ok((charts, stand_ins.warning("the PNG charts", "the SVG charts")))
}
