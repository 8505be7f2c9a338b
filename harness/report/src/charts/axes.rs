//! Axes, and the frame that maps data to the page.

use super::canvas::{Align, Canvas, Point, TEXT_SIZE, text_width};
use super::style::{GREY, GRID, Legend};

pub(super) const TOP: f64 = 52.0;
pub(super) const BOTTOM: f64 = 62.0;
const LEFT: f64 = 92.0;

#[derive(Clone)]
pub(super) struct Axis {
    pub(super) label: String,
    pub(super) low: f64,
    pub(super) high: f64,
    is_log: bool,
    ticks: Vec<f64>,
}

fn bounds(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values.into_iter().map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Axis {
    /// A little wider than `values`, which must be positive, and at least a factor of ten.
    pub(super) fn log(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (least, most) = bounds(values).unwrap_or((1.0, 1.0));
        let first = least.log10().floor() as i32;
        let low = 10f64.powi(first).max(least / 2.0);
        let high = (most * (most / least).powf(0.02).max(1.05)).max(10.0 * low);
        let last = high.log10().floor() as i32;
        let powers =
            (first..=last).step_by((last - first) as usize / 10 + 1).map(|power| 10f64.powi(power));
        let steps: &[f64] = if last - first < 3 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let ticks = powers
            .flat_map(|power| steps.iter().map(move |step| step * power))
            .filter(|tick| (low..=high).contains(tick))
            .collect();
        Self { label: label.to_owned(), low, high, is_log: true, ticks }
    }

    /// Around `values`, with ticks at round numbers, which are whole if the values are.
    pub(super) fn linear(label: &str, values: impl IntoIterator<Item = f64> + Clone) -> Self {
        let (low, most) = bounds(values.clone()).unwrap_or((0.0, 1.0));
        let span = if most > low { most - low } else { 1.0 };
        let power = 10f64.powf((span / 8.0).log10().floor());
        let mut step = [1.0, 2.0, 5.0, 10.0]
            .map(|step| step * power)
            .into_iter()
            .find(|step| span / step <= 8.0)
            .unwrap_or(span);
        if values.into_iter().all(|value| value.fract() == 0.0) {
            step = step.max(1.0);
        }
        let (low, high) = (if low == 0.0 { low } else { low - 0.03 * span }, low + 1.03 * span);
        let ticks = ((low / step).ceil() as i64..=(high / step).floor() as i64)
            .map(|index| index as f64 * step)
            .collect();
        Self { label: label.to_owned(), low, high, is_log: false, ticks }
    }

    /// Where `value` lies, from 0 to 1.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.is_log { value.ln() } else { value };
        ((scale(value.max(self.low)) - scale(self.low)) / (scale(self.high) - scale(self.low)))
            .min(1.0)
    }

    /// Each tick's place and text.
    pub(super) fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        self.ticks.iter().map(|&tick| (self.fraction(tick), tick_text(tick)))
    }
}

/// With all its digits, so that close ticks differ.
fn tick_text(tick: f64) -> String {
    let trimmed = |text: &str| text.trim_end_matches('0').trim_end_matches('.').to_owned();
    let (scaled, suffix) = match tick.abs() {
        0.0 => return "0".to_owned(),
        ..1e-4 | 1e12.. => {
            let text = format!("{tick:.9e}");
            let (digits, power) = text.split_once('e').unwrap_or_default();
            return format!("{}e{power}", trimmed(digits));
        }
        1e9.. => (tick / 1e9, "G"),
        1e6.. => (tick / 1e6, "M"),
        1e5.. => (tick / 1e3, "k"),
        _ => (tick, ""),
    };
    format!("{}{suffix}", trimmed(&format!("{scaled:.9}")))
}

/// A chart with two axes and a legend to the right of the data.
pub(super) struct Frame {
    pub(super) canvas: Canvas,
    pub(super) x: Axis,
    pub(super) y: Axis,
    size: Point,
}

impl Frame {
    pub(super) fn new(
        title: &str,
        x: Axis,
        y: Axis,
        size: Point,
        legend: &Legend,
        has_lines: bool,
    ) -> Self {
        let (legend_width, legend_height) = legend.size();
        let (right, bottom) = (LEFT + size.0, TOP + size.1);
        let mut canvas = Canvas::new(
            title,
            (right + legend_width, (bottom + BOTTOM).max(TOP + legend_height + 12.0)),
        );
        for (fraction, text) in x.ticks() {
            let at = LEFT + fraction * size.0;
            canvas.line(vec![(at, TOP), (at, bottom)], GRID, 1.0);
            canvas.label(&text, (at, bottom + 15.0), Align::Middle);
        }
        for (fraction, text) in y.ticks() {
            let at = bottom - fraction * size.1;
            canvas.line(vec![(LEFT, at), (right, at)], GRID, 1.0);
            canvas.label(&text, (LEFT - 8.0, at), Align::End);
        }
        canvas.line(vec![(LEFT, TOP), (LEFT, bottom)], GREY, 1.0);
        canvas.line(vec![(LEFT, bottom), (right, bottom)], GREY, 1.0);
        // A long name is set smaller, to stay within its axis.
        let fitting = |text: &str, room: f64| TEXT_SIZE * (room / text_width([text])).min(1.0);
        canvas.label(&x.label, (LEFT + size.0 / 2.0, bottom + 42.0), Align::Middle).size =
            fitting(&x.label, size.0 + LEFT);
        let upright = canvas.label(&y.label, (18.0, TOP + size.1 / 2.0), Align::Middle);
        upright.size = fitting(&y.label, size.1);
        upright.is_upright = true;
        legend.draw(&mut canvas, (right, TOP), has_lines);
        Self { canvas, x, y, size }
    }

    pub(super) fn place(&self, (x, y): Point) -> Point {
        (LEFT + self.x.fraction(x) * self.size.0, TOP + (1.0 - self.y.fraction(y)) * self.size.1)
    }

    /// A thin line between two points of the data's plane.
    pub(super) fn guide(&mut self, from: Point, to: Point) {
        self.canvas.line(vec![self.place(from), self.place(to)], GREY, 1.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(axis: &Axis) -> Vec<String> {
        axis.ticks().map(|(_, text)| text).collect()
    }

    #[test]
    fn close_ticks_get_the_digits_that_tell_them_apart() {
        assert_eq!(texts(&Axis::linear("", [4.251, 4.2525]))[..3], ["4.251", "4.2512", "4.2514"]);
        assert_eq!(texts(&Axis::linear("", [100_000.0, 100_400.0]))[..2], ["100k", "100.05k"]);
        assert_eq!(
            texts(&Axis::log("", [2e-5, 2e-4])),
            ["1e-5", "2e-5", "5e-5", "0.0001", "0.0002"]
        );
    }
}
