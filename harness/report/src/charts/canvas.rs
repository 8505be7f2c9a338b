//! Shapes in page coordinates, and their rendering by plotters.

use std::sync::Once;

use anyhow::{Result, anyhow};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use satderby_formats::printable;

use super::style::{INK, PALE_INK};

pub(super) type Point = (f64, f64);

/// Plotters places things on whole pixels, so it draws at twice the nominal size.
const SCALE: f64 = 2.0;
const FONT: &str = "sans-serif";
pub(super) const TEXT_SIZE: f64 = 16.0;
const FOOTNOTE_SIZE: f64 = 13.0;
const MARGIN: f64 = 16.0;

#[derive(Clone, Copy)]
pub(super) enum Align {
    Start,
    Middle,
    End,
}

pub(super) struct Label {
    text: String,
    at: Point,
    align: Align,
    pub(super) size: f64,
    pub(super) colour: RGBColor,
    /// Reads upwards.
    pub(super) is_upright: bool,
}

enum Shape {
    Line(Vec<Point>, RGBColor, f64),
    Polygon(Vec<Point>, RGBColor),
    Box(Point, Point, RGBColor),
    Label(Label),
}

pub(super) struct Canvas {
    size: Point,
    shapes: Vec<Shape>,
}

fn font(size: f64) -> FontDesc<'static> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        let registered =
            plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular());
        assert!(registered.is_ok(), "the embedded font is valid");
    });
    (FONT, size * SCALE).into_font()
}

/// The width of the widest of `texts`.
pub(super) fn text_width(texts: impl IntoIterator<Item = impl AsRef<str>>) -> f64 {
    let font = font(TEXT_SIZE);
    texts
        .into_iter()
        .map(|text| font.box_size(text.as_ref()).map_or(0.0, |(width, _)| f64::from(width) / SCALE))
        .fold(0.0, f64::max)
}

impl Canvas {
    /// A blank page with a title, widened to hold it.
    pub(super) fn new(title: &str, (width, height): Point) -> Self {
        let mut canvas = Self {
            size: (width.max(1.25 * text_width([title]) + 2.0 * MARGIN), height),
            shapes: Vec::new(),
        };
        canvas.label(title, (MARGIN, 22.0), Align::Start).size = 1.25 * TEXT_SIZE;
        canvas
    }

    pub(super) fn line(&mut self, points: Vec<Point>, colour: RGBColor, width: f64) {
        self.shapes.push(Shape::Line(points, colour, width));
    }

    pub(super) fn polygon(&mut self, points: Vec<Point>, colour: RGBColor) {
        self.shapes.push(Shape::Polygon(points, colour));
    }

    pub(super) fn rectangle(&mut self, corner: Point, opposite: Point, colour: RGBColor) {
        self.shapes.push(Shape::Box(corner, opposite, colour));
    }

    /// Text whose line is centred on `at`, and which starts, is centred or ends there.
    pub(super) fn label(&mut self, text: &str, at: Point, align: Align) -> &mut Label {
        self.shapes.push(Shape::Label(Label {
            text: printable(text),
            at,
            align,
            size: TEXT_SIZE,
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
        let room = (self.size.0 - 2.0 * MARGIN) * TEXT_SIZE / FOOTNOTE_SIZE;
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ') {
            match lines.last_mut() {
                Some(line) if text_width([format!("{line} {word}")]) <= room => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(word.to_owned()),
            }
        }
        for line in lines {
            let label = self.label(&line, (MARGIN, self.size.1 + 4.0), Align::Start);
            label.size = FOOTNOTE_SIZE;
            label.colour = PALE_INK;
            self.size.1 += 1.4 * FOOTNOTE_SIZE;
        }
    }

    fn pixels(&self) -> (u32, u32) {
        ((self.size.0 * SCALE) as u32, (self.size.1 * SCALE) as u32)
    }

    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Result<()> {
        let pixel = |(x, y): Point| ((x * SCALE).round() as i32, (y * SCALE).round() as i32);
        let pixels = |points: &[Point]| {
            let mut pixels: Vec<(i32, i32)> = points.iter().copied().map(pixel).collect();
            pixels.dedup();
            pixels
        };
        let draw = |shape: &Shape| match shape {
            Shape::Line(points, colour, width) => area.draw(&PathElement::new(
                pixels(points),
                colour.stroke_width((width * SCALE) as u32),
            )),
            Shape::Polygon(points, colour) => {
                area.draw(&Polygon::new(pixels(points), colour.filled()))
            }
            Shape::Box(corner, opposite, colour) => {
                area.draw(&Rectangle::new([pixel(*corner), pixel(*opposite)], colour.filled()))
            }
            Shape::Label(label) => {
                let turn =
                    if label.is_upright { FontTransform::Rotate270 } else { FontTransform::None };
                let anchor = Pos::new(
                    [HPos::Left, HPos::Center, HPos::Right][label.align as usize],
                    VPos::Center,
                );
                area.draw_text(
                    &label.text,
                    &font(label.size).transform(turn).color(&label.colour).pos(anchor),
                    pixel(label.at),
                )
            }
        };
        area.fill(&WHITE)
            .and_then(|()| self.shapes.iter().try_for_each(draw))
            .and_then(|()| area.present())
            .map_err(|error| anyhow!("cannot draw a chart: {error}"))
    }

    pub(super) fn to_svg(&self) -> Result<String> {
        let mut svg = String::new();
        let (width, height) = self.pixels();
        self.draw(&SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area())?;
        let nominal = format!(
            "width=\"{}\" height=\"{}\" stroke-linejoin=\"round\"",
            self.size.0.round(),
            self.size.1.round()
        );
        Ok(svg.replacen(&format!("width=\"{width}\" height=\"{height}\""), &nominal, 1))
    }

    pub(super) fn to_png(&self) -> Result<Vec<u8>> {
        let (width, height) = self.pixels();
        let mut bitmap = vec![0; 3 * width as usize * height as usize];
        self.draw(&BitMapBackend::with_buffer(&mut bitmap, (width, height)).into_drawing_area())?;
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Up);
        encoder.write_header()?.write_image_data(&bitmap)?;
        Ok(png)
    }
}
