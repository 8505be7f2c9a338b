//! How ways to choose among engines compare with the virtual best.

use anyhow::Result;

use super::curves::{cumulative, distribution};
use super::labels::abridge;
use super::plot::Series;
use super::style::Style;
use crate::Quantity;
use crate::standings::VIRTUAL_BEST;

/// The share of instances that each choice solves within a cost.
#[derive(Clone, Debug)]
pub struct ChoicesChart {
    /// What is measured.
    pub metric: Quantity,
    /// Lower costs are drawn as this one.
    pub floor: f64,
    /// The name of each, and its cost on each instance that it solves.
    pub choices: Vec<(String, Vec<f64>)>,
    /// Likewise.
    pub virtual_best: Vec<f64>,
    /// Solved or not.
    pub instances: usize,
    /// Sentences for the small print.
    pub footnotes: Vec<String>,
}

impl ChoicesChart {
    /// As SVG and as PNG.
    pub fn draw(&self) -> Result<(String, Vec<u8>)> {
        let each = 100.0 / self.instances as f64;
        let marks = |costs: &[f64]| cumulative(self.floor, costs.iter().copied(), each);
        let mut curves = Vec::new();
        for (number, (name, costs)) in self.choices.iter().enumerate() {
            curves.push(Series::new(&abridge(name), Style::nth(number), marks(costs)));
        }
        curves.push(Series::new(VIRTUAL_BEST, Style::REFERENCE, marks(&self.virtual_best)));
        let title = "What choosing among the engines gains";
        let mut plot = distribution(self.metric, title, "instances", curves);
        plot.footnotes.clone_from(&self.footnotes);
        plot.to_svg_and_png()
    }
}
