//! Colours, markers and legends.

use std::f64::consts::TAU;

use plotters::style::{RGBColor, WHITE};

use super::canvas::{Align, Canvas, Point, text_width};

pub(super) const INK: RGBColor = RGBColor(34, 34, 34);
pub(super) const PALE_INK: RGBColor = RGBColor(95, 95, 95);
pub(super) const GREY: RGBColor = RGBColor(150, 150, 150);
pub(super) const GRID: RGBColor = RGBColor(228, 228, 228);

/// Okabe and Ito's colours for colour-blind readers, with a darker yellow that shows on white.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(153, 153, 51),
];

/// Corners, the turn of the first, and how far every other corner is pulled in.
const MARKERS: [(usize, f64, f64); 7] = [
    (16, 0.0, 1.0),
    (4, 0.125, 1.0),
    (3, 0.75, 1.0),
    (4, 0.0, 1.0),
    (3, 0.25, 1.0),
    (10, 0.75, 0.45),
    (8, 0.125, 0.35),
];

pub(super) const LEGEND_ROW: f64 = 21.0;

/// How one series looks. Colours and markers cycle at different rates, so 56 series all differ.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) colour: RGBColor,
    marker: Option<usize>,
    is_hollow: bool,
}

impl Style {
    /// For what is no engine: the virtual best, a bound.
    pub(super) const REFERENCE: Self = Self { colour: GREY, marker: None, is_hollow: false };

    pub(super) fn nth(index: usize) -> Self {
        let is_hollow = index / COLOURS.len() % 2 == 1;
        Self {
            colour: COLOURS[index % COLOURS.len()],
            marker: Some(index % MARKERS.len()),
            is_hollow,
        }
    }

    pub(super) fn mark(self, canvas: &mut Canvas, (x, y): Point, radius: f64) {
        let Some((corners, turn, pull)) = self.marker.map(|marker| MARKERS[marker]) else { return };
        let outline = |radius: f64| {
            let corner = |index: usize| {
                let (sin, cos) = (TAU * (turn + index as f64 / corners as f64)).sin_cos();
                let reach = radius
                    * if index % 2 == 1 { pull } else { 1.0 }
                    * if corners < 16 { 1.3 } else { 1.0 };
                (x + reach * cos, y + reach * sin)
            };
            (0..corners).map(corner).collect()
        };
        canvas.polygon(outline(radius), self.colour);
        if self.is_hollow {
            canvas.polygon(outline(0.55 * radius), WHITE);
        }
    }
}

/// Names and their styles, set beside the data.
pub(super) struct Legend(pub(super) Vec<(String, Style)>);

impl Legend {
    pub(super) fn new<'a>(entries: impl Iterator<Item = (&'a str, Style)>) -> Self {
        Self(entries.map(|(name, style)| (name.to_owned(), style)).collect())
    }

    pub(super) fn size(&self) -> Point {
        (text_width(self.0.iter().map(|(name, _)| name)) + 64.0, LEGEND_ROW * self.0.len() as f64)
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, (left, top): Point, has_lines: bool) {
        for (row, (name, style)) in self.0.iter().enumerate() {
            let y = top + LEGEND_ROW * (row as f64 + 0.5);
            if has_lines {
                canvas.line(vec![(left + 16.0, y), (left + 44.0, y)], style.colour, 2.0);
            }
            style.mark(canvas, (left + 30.0, y), 4.5);
            canvas.label(name, (left + 52.0, y), Align::Start);
        }
    }
}
