//! A chart as data: series between two axes. It is drawn on a canvas, or written for pgfplots.

use std::collections::HashSet;

use super::axes::Axis;
use super::canvas::{Align, Canvas, Point};
use super::frame::Frame;
use super::style::{GREY, PALE_INK, Style};

const MARKERS_PER_CURVE: usize = 7;
/// A curve of up to so many points has a marker on each.
const MAX_ALL_MARKED: usize = 16;

#[derive(Clone)]
pub(super) struct Mark {
    pub(super) at: Point,
    /// An interval along x.
    pub(super) range: Option<(f64, f64)>,
}

impl Mark {
    pub(super) fn new(at: Point) -> Self {
        Self { at, range: None }
    }
}

pub(super) struct Series {
    /// One without a name is not in the legend.
    pub(super) name: String,
    pub(super) style: Style,
    /// Nothing is drawn between one stretch and the next.
    pub(super) stretches: Vec<Vec<Mark>>,
}

impl Series {
    pub(super) fn new(name: &str, style: Style, marks: Vec<Mark>) -> Self {
        Self { name: name.to_owned(), style, stretches: vec![marks] }
    }
}

pub(super) fn all_points(series: &[Series]) -> impl Iterator<Item = Point> + Clone {
    series.iter().flat_map(|series| series.stretches.iter().flatten().map(|mark| mark.at))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Join {
    Lines,
    Steps,
    None,
}

/// A thin line to read the marks by.
pub(super) enum Guide {
    Diagonal,
    /// At this x, with a word.
    Upright(f64, String),
    Level(f64, String),
}

pub(super) struct Plot {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    /// The first is drawn on top.
    pub(super) series: Vec<Series>,
    pub(super) join: Join,
    pub(super) guides: Vec<Guide>,
    pub(super) footnotes: Vec<String>,
    /// Of the area between the axes, on a screen.
    pub(super) size: Point,
}

/// The positions of those of `len` points that get a marker. `stagger`, from 0 to 1, shifts them, so
/// that those of close curves do not pile up.
pub(super) fn marked(len: usize, stagger: f64) -> impl Iterator<Item = usize> {
    let stride = if len <= MAX_ALL_MARKED { 1 } else { len.div_ceil(MARKERS_PER_CURVE) };
    ((stagger * stride as f64) as usize..len.saturating_sub(1))
        .step_by(stride)
        .chain(len.checked_sub(1))
}

impl Plot {
    /// For a screen.
    pub(super) fn to_svg_and_png(&self) -> anyhow::Result<(String, Vec<u8>)> {
        let canvas = self.draw(&Frame::for_screen(self));
        Ok((canvas.to_svg(None)?, canvas.to_png(None)?))
    }

    pub(super) fn new(title: &str, x: Axis, y: Axis, series: Vec<Series>, join: Join) -> Self {
        let (title, size) = (title.to_owned(), (640.0, 440.0));
        Self { title, x, y, series, join, guides: Vec::new(), footnotes: Vec::new(), size }
    }

    /// Leaves out the marks that lie outside the axes, and says so.
    pub(super) fn clip(&mut self) {
        let before = all_points(&self.series).count();
        let is_outside = |mark: &Mark| !self.x.has(mark.at.0) || !self.y.has(mark.at.1);
        for series in &mut self.series {
            let parts = series.stretches.iter().flat_map(|marks| marks.split(is_outside));
            series.stretches = parts.filter(|part| !part.is_empty()).map(<[_]>::to_vec).collect();
        }
        let outside = before - all_points(&self.series).count();
        self.footnotes.extend(
            (outside > 0).then(|| format!("Outside the axes: {outside} of {before} points.")),
        );
    }

    /// The points of a guide, and its word. A diagonal is curved between unlike scales.
    pub(super) fn path<'a>(&self, guide: &'a Guide) -> Option<(Vec<Point>, &'a str)> {
        const STEPS: i32 = 24;
        let (x, y) = (&self.x, &self.y);
        match *guide {
            Guide::Upright(at, ref word) => {
                x.has(at).then(|| (vec![(at, y.low), (at, y.high)], &**word))
            }
            Guide::Level(at, ref word) => {
                y.has(at).then(|| (vec![(x.low, at), (x.high, at)], &**word))
            }
            Guide::Diagonal => {
                let (low, high) = (x.low.max(y.low), x.high.min(y.high));
                let steps = if x.is_log == y.is_log { 1 } else { STEPS };
                let between = |step: i32| match step {
                    0 => low,
                    _ if step == steps => high,
                    _ => low * (high / low).powf(f64::from(step) / f64::from(steps)),
                };
                (low < high)
                    .then(|| ((0..=steps).map(between).map(|value| (value, value)).collect(), ""))
            }
        }
    }

    /// The marks of a stretch that can be told apart in `frame`.
    pub(super) fn distinct<'a>(&self, marks: &'a [Mark], frame: &Frame) -> Vec<&'a Mark> {
        let mut taken = HashSet::new();
        let grain = if self.join == Join::None { 3.0 } else { 1.5 };
        let is_new = |(position, mark): &(usize, &Mark)| {
            let (x, y) = frame.place(self, mark.at);
            taken.insert(((x / grain) as i32, (y / grain) as i32)) || position + 1 == marks.len()
        };
        marks.iter().enumerate().filter(is_new).map(|(_, mark)| mark).collect()
    }

    pub(super) fn draw(&self, frame: &Frame) -> Canvas {
        let mut canvas = frame.draw(self);
        for (points, word) in self.guides.iter().filter_map(|guide| self.path(guide)) {
            let points: Vec<Point> =
                points.into_iter().map(|point| frame.place(self, point)).collect();
            let ((x, y), is_upright) = (points[0], points[0].0 == points[1].0);
            canvas.line(points, GREY, 1.0);
            let at = if is_upright { (x - 10.0, y - 6.0) } else { (x + 6.0, y + 10.0) };
            let label = canvas.label(word, at, Align::Start);
            label.colour = PALE_INK;
            label.is_upright = is_upright;
        }
        for (rank, series) in self.series.iter().enumerate().rev() {
            for stretch in &series.stretches {
                let marks = self.distinct(stretch, frame);
                self.draw_marks(&marks, series.style, rank, frame, &mut canvas);
            }
        }
        for footnote in &self.footnotes {
            canvas.footnote(footnote);
        }
        canvas
    }

    fn draw_marks(
        &self,
        marks: &[&Mark],
        style: Style,
        rank: usize,
        frame: &Frame,
        canvas: &mut Canvas,
    ) {
        let points: Vec<Point> = marks.iter().map(|mark| frame.place(self, mark.at)).collect();
        let path = match self.join {
            Join::Lines => points.clone(),
            Join::Steps => {
                let next_xs = points
                    .iter()
                    .skip(1)
                    .map(|point| point.0)
                    .chain([frame.place(self, (self.x.high, 0.0)).0]);
                points
                    .iter()
                    .zip(next_xs)
                    .flat_map(|(&point, next_x)| [point, (next_x, point.1)])
                    .collect()
            }
            Join::None => {
                for (mark, &point) in marks.iter().zip(&points) {
                    if let Some((low, high)) = mark.range {
                        canvas.line(
                            [low, high].map(|x| frame.place(self, (x, mark.at.1))).into(),
                            style.colour,
                            1.5,
                        );
                    }
                    style.mark(canvas, point, 3.5);
                }
                return;
            }
        };
        canvas.dashed_line(path, style.dashes, style.colour, 1.5);
        for position in marked(points.len(), rank as f64 / self.series.len() as f64) {
            style.mark(canvas, points[position], 4.0);
        }
    }
}
