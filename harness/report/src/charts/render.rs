//! A canvas as SVG and PNG, by plotters.

use anyhow::{Result, anyhow};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{Canvas, Point, Shape, font};

/// Plotters places things on whole pixels, so it draws at a multiple of the nominal size.
const SCREEN_SCALE: f64 = 2.0;
const PRINT_SCALE: f64 = 4.0;
const METRES_PER_POINT: f64 = 0.0254 / 72.0;

fn draw<B: DrawingBackend>(
    shapes: &[Shape],
    scale: f64,
    area: &DrawingArea<B, Shift>,
) -> Result<()> {
    let pixel = |(x, y): Point| ((x * scale).round() as i32, (y * scale).round() as i32);
    let pixels = |points: &[Point]| {
        let mut pixels: Vec<(i32, i32)> = points.iter().copied().map(pixel).collect();
        pixels.dedup();
        pixels
    };
    let draw = |shape: &Shape| match shape {
        Shape::Line(points, colour, width) => area
            .draw(&PathElement::new(pixels(points), colour.stroke_width((width * scale) as u32))),
        Shape::Polygon(points, colour) => area.draw(&Polygon::new(pixels(points), colour.filled())),
        Shape::Box(corner, opposite, colour) => {
            area.draw(&Rectangle::new([pixel(*corner), pixel(*opposite)], colour.filled()))
        }
        Shape::Label(label) if !label.text.is_empty() => {
            let turn =
                if label.is_upright { FontTransform::Rotate270 } else { FontTransform::None };
            let anchor = Pos::new(
                [HPos::Left, HPos::Center, HPos::Right][label.align as usize],
                VPos::Center,
            );
            let style = font(label.size * scale).transform(turn).color(&label.colour).pos(anchor);
            area.draw_text(&label.text, &style, pixel(label.at))
        }
        Shape::Label(_) => Ok(()),
    };
    let drawn = shapes.iter().try_for_each(draw).and_then(|()| area.present());
    drawn.map_err(|error| anyhow!("cannot draw a chart: {error}"))
}

impl Canvas {
    fn pixels(&self, scale: f64) -> (u32, u32) {
        ((self.size.0 * scale).round() as u32, (self.size.1 * scale).round() as u32)
    }

    /// `unit` is the length of a unit in points, for a figure that is to be printed.
    pub(super) fn to_svg(&self, unit: Option<f64>) -> Result<String> {
        let length = |units: f64| {
            unit.map_or(format!("{units:.0}"), |unit| format!("{:.2}pt", units * unit))
        };
        let (width, height) = self.pixels(scale(unit));
        let mut svg = String::new();
        let backend = SVGBackend::with_string(&mut svg, (width, height));
        draw(&self.shapes, scale(unit), &backend.into_drawing_area())?;
        // The root element of plotters is replaced by one with units.
        let inner = svg.split_once('>').and_then(|(_, rest)| rest.rsplit_once("</svg>"));
        let elements = inner.map_or("", |(inner, _)| inner.trim_start());
        Ok(format!(
            "<svg width=\"{}\" height=\"{}\" stroke-linejoin=\"round\" viewBox=\"0 0 {width} {height}\" \
             xmlns=\"http://www.w3.org/2000/svg\">\n<rect width=\"{width}\" height=\"{height}\" fill=\"#FFFFFF\"/>\n{elements}</svg>\n",
            length(self.size.0),
            length(self.size.1)
        ))
    }

    pub(super) fn to_png(&self, unit: Option<f64>) -> Result<Vec<u8>> {
        let (width, height) = self.pixels(scale(unit));
        let mut bitmap = vec![u8::MAX; 3 * width as usize * height as usize];
        draw(
            &self.shapes,
            scale(unit),
            &BitMapBackend::with_buffer(&mut bitmap, (width, height)).into_drawing_area(),
        )?;
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Up);
        encoder.set_pixel_dims(unit.map(|unit| {
            let density = (PRINT_SCALE / unit / METRES_PER_POINT).round() as u32;
            png::PixelDimensions { xppu: density, yppu: density, unit: png::Unit::Meter }
        }));
        encoder.write_header()?.write_image_data(&bitmap)?;
        Ok(png)
    }
}

fn scale(unit: Option<f64>) -> f64 {
    if unit.is_some() { PRINT_SCALE } else { SCREEN_SCALE }
}
