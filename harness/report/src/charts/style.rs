//! Colours, markers and legends.

use std::f64::consts::TAU;

use plotters::style::{RGBColor, WHITE};

use super::canvas::{Align, Canvas, Point, TEXT_SIZE, fitting_size, text_width};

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

/// The lengths that are drawn and left out by turns.
const DASHES: [&[f64]; 5] = [&[], &[8.0, 4.0], &[2.0, 3.0], &[10.0, 3.0, 2.0, 3.0], &[4.0, 4.0]];

const LEGEND_ROW: f64 = 21.0;
/// The room for a sample of a series, before its name, and the gap after that.
const LEGEND_KEY: f64 = 52.0;
const LEGEND_GAP: f64 = 12.0;

/// How one series looks. Colours and markers cycle at different rates, so 56 series all differ.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) colour: RGBColor,
    pub(super) marker: Option<usize>,
    pub(super) is_hollow: bool,
    pub(super) dashes: &'static [f64],
}

impl Style {
    /// For what is no engine: the virtual best, a bound.
    pub(super) const REFERENCE: Self =
        Self { colour: GREY, marker: None, is_hollow: false, dashes: &[] };

    pub(super) fn nth(index: usize) -> Self {
        let is_hollow = index / COLOURS.len() % 2 == 1;
        Self {
            colour: COLOURS[index % COLOURS.len()],
            marker: Some(index % MARKERS.len()),
            is_hollow,
            dashes: &[],
        }
    }

    /// With the dashes of the series at `rank`, for print. A reference stays solid.
    pub(super) fn dashed(self, rank: usize) -> Self {
        Self { dashes: self.marker.map_or(&[], |_| DASHES[rank % DASHES.len()]), ..self }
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

/// Names with their styles, in rows.
pub(super) struct Legend {
    entries: Vec<(String, Style)>,
    pub(super) columns: usize,
    column_width: f64,
}

impl Legend {
    /// In one column.
    pub(super) fn new<'a>(entries: impl Iterator<Item = (&'a str, Style)>) -> Self {
        let entries: Vec<_> = entries.map(|(name, style)| (name.to_owned(), style)).collect();
        let names = text_width(entries.iter().map(|(name, ..)| name));
        let column_width = if entries.is_empty() { 0.0 } else { LEGEND_KEY + names + LEGEND_GAP };
        Self { entries, columns: 1, column_width }
    }

    /// In as few rows as fit `width`.
    pub(super) fn within(self, width: f64) -> Self {
        let (len, column_width) = (self.entries.len().max(1), self.column_width.min(width));
        let rows = len.div_ceil(((width / column_width) as usize).clamp(1, len));
        Self { columns: len.div_ceil(rows), column_width, ..self }
    }

    pub(super) fn size(&self) -> Point {
        (
            self.column_width * self.columns as f64,
            LEGEND_ROW * self.entries.len().div_ceil(self.columns) as f64,
        )
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, (left, top): Point, has_lines: bool) {
        for (position, (name, style)) in self.entries.iter().enumerate() {
            let x = left + self.column_width * (position % self.columns) as f64;
            let y = top + LEGEND_ROW * ((position / self.columns) as f64 + 0.5);
            if has_lines {
                canvas.dashed_line(
                    vec![(x + 10.0, y), (x + 46.0, y)],
                    style.dashes,
                    style.colour,
                    1.5,
                );
            }
            style.mark(canvas, (x + 28.0, y), 4.5);
            canvas.label(name, (x + LEGEND_KEY, y), Align::Start).size =
                fitting_size(name, self.column_width - LEGEND_KEY, TEXT_SIZE);
        }
    }
}
