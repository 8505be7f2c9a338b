//! Shapes in page coordinates, from which each format is written.

use std::sync::Once;

use plotters::style::{FontDesc, FontStyle, IntoFont, RGBColor};
use satderby_formats::printable;

use super::glyphs::FACE;
use super::style::{INK, PALE_INK};

pub(super) type Point = (f64, f64);

const FONT: &str = "sans-serif";
/// From the font's ascent to its descent, which is so many ems.
pub(super) const TEXT_SIZE: f64 = 16.0;
pub(super) const EMS_PER_SIZE: f64 = 1.164;
const TITLE_SIZE: f64 = 20.0;
const FOOTNOTE_SIZE: f64 = 13.0;
const FOOTNOTE_LINE: f64 = 1.4 * FOOTNOTE_SIZE;
pub(super) const MARGIN: f64 = 16.0;

#[derive(Clone, Copy)]
pub(super) enum Align {
    Start,
    Middle,
    End,
}

pub(super) struct Label {
    pub(super) text: String,
    pub(super) at: Point,
    pub(super) align: Align,
    pub(super) size: f64,
    pub(super) colour: RGBColor,
    /// Reads upwards.
    pub(super) is_upright: bool,
}

pub(super) enum Shape {
    Line(Vec<Point>, RGBColor, f64),
    Polygon(Vec<Point>, RGBColor),
    Box(Point, Point, RGBColor),
    Label(Label),
}

pub(super) struct Canvas {
    pub(super) size: Point,
    pub(super) shapes: Vec<Shape>,
}

pub(super) fn font(size: f64) -> FontDesc<'static> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        let registered =
            plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular());
        assert!(registered.is_ok(), "the embedded font is valid");
    });
    (FONT, size).into_font()
}

/// The width of the widest of `texts`.
pub(super) fn text_width(texts: impl IntoIterator<Item = impl AsRef<str>>) -> f64 {
    // Plotters measures in whole pixels.
    const ENLARGED: f64 = 4.0;
    let font = font(ENLARGED * TEXT_SIZE);
    // The font lacks East Asian characters. A browser sets them an em wide, and an empty box has 0.6.
    let extra = 0.4 * TEXT_SIZE / EMS_PER_SIZE;
    let width = |text: &str| {
        let is_wide = |&c: &char| c >= '\u{2e80}' && FACE.glyph_index(c).is_none();
        let boxed = font.box_size(text).map_or(0.0, |(width, _)| f64::from(width) / ENLARGED);
        boxed + extra * text.chars().filter(is_wide).count() as f64
    };
    texts.into_iter().map(|text| width(text.as_ref())).fold(0.0, f64::max)
}

/// The size, up to `most`, at which `text` is no wider than `room`.
pub(super) fn fitting_size(text: &str, room: f64, most: f64) -> f64 {
    most.min(TEXT_SIZE * room / text_width([text]))
}

fn footnote_lines(text: &str, width: f64) -> Vec<String> {
    let room = (width - 2.0 * MARGIN) * TEXT_SIZE / FOOTNOTE_SIZE;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width([format!("{line} {word}")]) <= room => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// What [`Canvas::footnote`] adds to the height of a canvas of this width.
pub(super) fn footnote_height(text: &str, width: f64) -> f64 {
    FOOTNOTE_LINE * footnote_lines(text, width).len() as f64
}

impl Canvas {
    /// A blank page with a title, widened to hold it.
    pub(super) fn new(title: &str, (width, height): Point) -> Self {
        let needed = text_width([title]) * TITLE_SIZE / TEXT_SIZE + 2.0 * MARGIN;
        Self::exactly(title, (width.max(needed), height))
    }

    /// A blank page with a title that is made to fit.
    pub(super) fn exactly(title: &str, size: Point) -> Self {
        let mut canvas = Self { size, shapes: Vec::new() };
        canvas.label(title, (MARGIN, 22.0), Align::Start).size =
            fitting_size(title, size.0 - 2.0 * MARGIN, TITLE_SIZE);
        canvas
    }

    pub(super) fn line(&mut self, points: Vec<Point>, colour: RGBColor, width: f64) {
        self.shapes.push(Shape::Line(points, colour, width));
    }

    /// `dashes` has the lengths that are drawn and left out by turns; none is a solid line.
    pub(super) fn dashed_line(
        &mut self,
        points: Vec<Point>,
        dashes: &[f64],
        colour: RGBColor,
        width: f64,
    ) {
        if dashes.is_empty() || points.is_empty() {
            return self.line(points, colour, width);
        }
        let (mut turn, mut left, mut piece) = (0, dashes[0], vec![points[0]]);
        for &to in &points[1..] {
            loop {
                let from = piece[piece.len() - 1];
                let length = (to.0 - from.0).hypot(to.1 - from.1);
                if length <= left {
                    left -= length;
                    piece.push(to);
                    break;
                }
                let end = (
                    from.0 + (to.0 - from.0) * left / length,
                    from.1 + (to.1 - from.1) * left / length,
                );
                piece.push(end);
                let drawn = std::mem::replace(&mut piece, vec![end]);
                if turn % 2 == 0 {
                    self.line(drawn, colour, width);
                }
                turn += 1;
                left = dashes[turn % dashes.len()];
            }
        }
        if turn % 2 == 0 {
            self.line(piece, colour, width);
        }
    }

    pub(super) fn polygon(&mut self, points: Vec<Point>, colour: RGBColor) {
        self.shapes.push(Shape::Polygon(points, colour));
    }

    pub(super) fn rectangle(&mut self, corner: Point, opposite: Point, colour: RGBColor) {
        self.shapes.push(Shape::Box(corner, opposite, colour));
    }

    /// Text whose line is centred on `at`, and which starts, is centred or ends there.
    pub(super) fn label(&mut self, text: &str, at: Point, align: Align) -> &mut Label {
        let (text, size) = (printable(text), TEXT_SIZE);
        self.shapes.push(Shape::Label(Label {
            text,
            at,
            align,
            size,
            colour: INK,
            is_upright: false,
        }));
        let Some(Shape::Label(label)) = self.shapes.last_mut() else {
            unreachable!("a label was just added")
        };
        label
    }

    /// Adds small print below all else, broken into lines.
    pub(super) fn footnote(&mut self, text: &str) {
        for line in footnote_lines(text, self.size.0) {
            let size = fitting_size(&line, self.size.0 - 2.0 * MARGIN, FOOTNOTE_SIZE);
            let label = self.label(&line, (MARGIN, self.size.1 + 4.0), Align::Start);
            label.size = size;
            label.colour = PALE_INK;
            self.size.1 += FOOTNOTE_LINE;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dashes_go_round_corners() {
        let mut canvas = Canvas::exactly("", (9.0, 9.0));
        canvas.dashed_line(vec![(0.0, 0.0), (4.0, 0.0), (4.0, 3.0)], &[2.0, 1.0], INK, 1.0);
        let lines = canvas.shapes.iter().filter_map(|shape| match shape {
            Shape::Line(points, ..) => Some(points.clone()),
            _ => None,
        });
        let expected = [
            vec![(0.0, 0.0), (2.0, 0.0)],
            vec![(3.0, 0.0), (4.0, 0.0), (4.0, 1.0)],
            vec![(4.0, 2.0), (4.0, 3.0)],
        ];
        assert_eq!(lines.collect::<Vec<_>>(), expected);
    }
}
