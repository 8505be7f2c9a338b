//! Cost over the commits of a history.

use anyhow::Result;

use super::axes::Axis;
use super::canvas::{Point, TEXT_SIZE, text_width};
use super::labels::of_families;
use super::plot::{Guide, Join, Mark, Plot, Series, all_points};
use super::style::{INK, Style};
use crate::Quantity;

/// So many colours are easy to tell apart.
const MAX_FAMILIES: usize = 6;
/// Of the curves.
const SIZE: Point = (840.0, 360.0);

/// What a chart of a history shows.
#[derive(Clone, Debug)]
pub struct HistoryChart {
    /// What is measured.
    pub metric: Quantity,
    /// Their short hashes, the oldest first.
    pub commits: Vec<String>,
    /// At each commit, the cost over that at the first, as far as it is known.
    pub overall: Vec<f64>,
    /// The same for each family, with its name.
    pub families: Vec<(String, Vec<f64>)>,
    /// The positions of the commits at which the cost surely changes, each with a few words.
    pub steps: Vec<(usize, String)>,
    /// Sentences for the small print.
    pub footnotes: Vec<String>,
}

impl HistoryChart {
    /// As SVG and as PNG.
    pub fn draw(&self) -> Result<(String, Vec<u8>)> {
        let marks = |costs: &[f64]| {
            (0..).zip(costs).map(|(at, &cost)| Mark::new((f64::from(at), cost))).collect()
        };
        let reach = |costs: &[f64]| costs.iter().map(|cost| cost.ln().abs()).fold(0.0, f64::max);
        let mut families = Vec::from_iter(&self.families);
        families.sort_by(|a, b| reach(&b.1).total_cmp(&reach(&a.1)));
        families.truncate(MAX_FAMILIES);
        let names = of_families(&Vec::from_iter(families.iter().map(|family| &*family.0)));
        let mut series = Vec::new();
        if families.len() != 1 {
            let style = Style { colour: INK, ..Style::REFERENCE };
            series.push(Series::new("all instances", style, marks(&self.overall)));
        }
        for (number, (name, (_, costs))) in names.iter().zip(families).enumerate() {
            series.push(Series::new(name, Style::nth(number), marks(costs)));
        }
        let mut x = Axis::linear("commit", [0.0, self.commits.len().max(2) as f64 - 1.0]);
        x.ticks = (0..).map(f64::from).zip(self.commits.iter().cloned()).collect();
        let label = format!("{}, relative to {}", self.metric.name(), self.commits[0]);
        // Noise of a few percent is not to fill the chart.
        let mut y =
            Axis::ratios(&label, all_points(&series).map(|point| point.1).chain([0.9, 1.1]));
        // Round steps of a wide range may all lie above a gain.
        let lowest = (10.0 * y.low).ceil() / 10.0;
        if y.ticks.first().is_some_and(|(first, _)| lowest < 0.85 * first) {
            y.ticks.insert(0, (lowest, format!("{lowest:.1}")));
        }
        // The words of the steps stand below the curves.
        let room = text_width(self.steps.iter().map(|(_, words)| words)) + TEXT_SIZE / 2.0;
        y.low /= (y.high / y.low).powf(room / SIZE.1);
        let mut plot = Plot::new("Cost over commits", x, y, series, Join::Lines);
        plot.size = (SIZE.0, SIZE.1 + room);
        let step = |(at, words): &(usize, String)| Guide::Upright(*at as f64, words.clone());
        plot.guides = self.steps.iter().map(step).collect();
        plot.footnotes.clone_from(&self.footnotes);
        if self.families.len() > MAX_FAMILIES {
            let all = self.families.len();
            plot.footnotes
                .push(format!("Only the {MAX_FAMILIES} of {all} families that moved most."));
        }
        plot.to_svg_and_png()
    }
}
