//! Where the parts of a plot go: on a screen, or in a figure of a given size.

use super::canvas::{Align, Canvas, Point, TEXT_SIZE, fitting_size, footnote_height, text_width};
use super::plot::{Join, Plot};
use super::style::{GREY, GRID, Legend};

pub(super) const TOP: f64 = 52.0;
pub(super) const BOTTOM: f64 = 62.0;
/// The room for a label along the y axis, and between the axis and its ticks' texts.
const Y_LABEL: f64 = 30.0;
const TICK_GAP: f64 = 8.0;
/// In a figure, what is left blank above and to the right.
const EDGE: f64 = 14.0;
/// A smaller area between the axes shows nothing.
const MIN_SIDE: f64 = 110.0;

pub(super) struct Frame {
    /// The top left corner and the size of the area between the axes.
    corner: Point,
    pub(super) size: Point,
    page: Point,
    pub(super) legend: Legend,
    legend_corner: Point,
    is_page_fixed: bool,
}

fn legend(plot: &Plot) -> Legend {
    let named = plot.series.iter().filter(|series| !series.name.is_empty());
    Legend::new(named.map(|series| (&*series.name, series.style)))
}

fn left_margin(plot: &Plot) -> f64 {
    let label = if plot.y.label.is_empty() { TICK_GAP } else { Y_LABEL };
    label + text_width(plot.y.ticks().map(|(_, text)| text)) + TICK_GAP
}

impl Frame {
    /// With the legend to the right.
    pub(super) fn for_screen(plot: &Plot) -> Self {
        let (legend, corner) = (legend(plot), (left_margin(plot) + TICK_GAP, TOP));
        let (right, bottom) = (corner.0 + plot.size.0, TOP + plot.size.1);
        let page = (
            right + legend.size().0.max(2.0 * EDGE),
            (bottom + BOTTOM).max(TOP + legend.size().1 + 12.0),
        );
        Self {
            corner,
            size: plot.size,
            page,
            legend,
            legend_corner: (right, TOP),
            is_page_fixed: false,
        }
    }

    /// With the legend below. `None` if too little is left for the data.
    pub(super) fn for_print(plot: &Plot, width: f64, height: Option<f64>) -> Option<Self> {
        let legend = legend(plot).within(width);
        let corner = (left_margin(plot), if plot.title.is_empty() { EDGE } else { TOP });
        let inner_width = width - corner.0 - EDGE;
        let below = BOTTOM - 4.0 + legend.size().1 + 4.0;
        let inner_height = match height {
            Some(height) => {
                height
                    - corner.1
                    - below
                    - plot.footnotes.iter().map(|note| footnote_height(note, width)).sum::<f64>()
            }
            None if plot.y.is_named() => plot.size.1,
            None => inner_width * plot.size.1 / plot.size.0,
        };
        let is_high_enough = inner_height
            >= if plot.y.is_named() {
                TEXT_SIZE * plot.y.ticks().count() as f64
            } else {
                MIN_SIDE / 2.0
            };
        let bottom = corner.1 + inner_height;
        (inner_width >= MIN_SIDE && is_high_enough).then(|| Self {
            corner,
            size: (inner_width, inner_height),
            page: (width, bottom + below),
            legend_corner: ((width - legend.size().0) / 2.0, bottom + BOTTOM - 4.0),
            legend,
            is_page_fixed: true,
        })
    }

    pub(super) fn place(&self, plot: &Plot, (x, y): Point) -> Point {
        (
            self.corner.0 + plot.x.fraction(x) * self.size.0,
            self.corner.1 + (1.0 - plot.y.fraction(y)) * self.size.1,
        )
    }

    /// All but the data.
    pub(super) fn draw(&self, plot: &Plot) -> Canvas {
        let blank = if self.is_page_fixed { Canvas::exactly } else { Canvas::new };
        let mut canvas = blank(&plot.title, self.page);
        let (left, top) = self.corner;
        let (right, bottom) = (left + self.size.0, top + self.size.1);
        let mut free_from = f64::NEG_INFINITY;
        for (fraction, text) in plot.x.ticks() {
            let (at, half) = (left + fraction * self.size.0, text_width([&text]) / 2.0);
            canvas.line(vec![(at, top), (at, bottom)], GRID, 1.0);
            if at - half >= free_from && at + half <= self.page.0 {
                canvas.label(&text, (at, bottom + 15.0), Align::Middle);
                free_from = at + half + TICK_GAP;
            }
        }
        let mut last = f64::INFINITY;
        for (fraction, text) in plot.y.ticks() {
            let at = bottom - fraction * self.size.1;
            canvas.line(vec![(left, at), (right, at)], GRID, 1.0);
            if plot.y.is_named() || last - at >= TEXT_SIZE {
                canvas.label(&text, (left - TICK_GAP, at), Align::End);
                last = at;
            }
        }
        canvas.line(vec![(left, top), (left, bottom), (right, bottom)], GREY, 1.0);
        // A long name is set smaller, to stay on the page.
        let middle = left + self.size.0 / 2.0;
        let room = 2.0 * middle.min(self.page.0 - middle) - TICK_GAP;
        canvas.label(&plot.x.label, (middle, bottom + 40.0), Align::Middle).size =
            fitting_size(&plot.x.label, room, TEXT_SIZE);
        let upright = canvas.label(
            &plot.y.label,
            (Y_LABEL / 2.0 - 2.0, top + self.size.1 / 2.0),
            Align::Middle,
        );
        upright.size = fitting_size(&plot.y.label, self.size.1 + EDGE, TEXT_SIZE);
        upright.is_upright = true;
        self.legend.draw(&mut canvas, self.legend_corner, plot.join != Join::None);
        canvas
    }
}
