//! Charts of engines by family: PAR-2 as bars or dots, and a heat map.

use plotters::style::{RGBColor, WHITE};

use super::Subject;
use super::axes::Axis;
use super::canvas::{Align, Canvas, text_width};
use super::curves::by_engine;
use super::frame::{BOTTOM, Frame, TOP};
use super::plot::{Join, Mark, Plot, all_points};
use super::style::{GRID, INK, Legend, Style};
use crate::standings::{Score, scores};

const MAX_BARS: usize = 160;
const MAX_COLUMNS: usize = 50;
const MAX_ROWS: usize = 60;
/// For declined instances. It is neither an engine's colour nor on the heat map's scale.
const PALE: RGBColor = RGBColor(208, 208, 208);

struct Family {
    name: String,
    instances: usize,
    /// By engine.
    scores: Vec<Score>,
}

/// The families in their order, or the `most` costliest with a remark that says so.
fn families(subject: &Subject<'_>, most: usize) -> (Vec<Family>, String) {
    let analysis = subject.analysis;
    let mut families: Vec<Family> = analysis
        .by_family()
        .into_iter()
        .map(|(family, instances)| Family {
            name: subject.families[family].clone(),
            instances: instances.len(),
            scores: scores(analysis, &instances).0,
        })
        .collect();
    if families.len() <= most {
        return (families, String::new());
    }
    let total = |family: &Family| family.scores.iter().map(|score| score.par2).sum::<f64>();
    families.sort_by(|a, b| total(b).total_cmp(&total(a)));
    let remark = format!(" (the {most} costliest of {})", families.len());
    families.truncate(most);
    (families, remark)
}

/// PAR-2 without and with the declined instances, as it is drawn.
fn ends(subject: &Subject<'_>, score: Score) -> [f64; 2] {
    [score.par2_tried, score.par2].map(|sum| sum.max(subject.analysis.floor()))
}

/// A row for each family, with a mark for each engine.
pub(super) fn dots(subject: &Subject<'_>) -> Plot {
    /// The marks of a row are spread over this share of its height.
    const SPREAD: f64 = 0.6;
    let (analysis, engines) = (subject.analysis, subject.shown);
    let (families, remark) = families(subject, MAX_ROWS);
    let series = by_engine(subject, |engine| {
        let rank = engines.iter().position(|&shown| shown == engine).unwrap_or(0);
        let shift = SPREAD * (0.5 - (rank as f64 + 0.5) / engines.len() as f64);
        let mark = |(row, family): (usize, &Family)| {
            let score = family.scores[engine];
            let [tried, par2] = ends(subject, score);
            let at = (par2, Axis::row(row) + shift);
            let range = (score.declined > 0).then_some((tried, par2));
            (score.declined < family.instances).then_some(Mark { at, range })
        };
        vec![families.iter().enumerate().filter_map(mark).collect()]
    });
    let x = Axis::log(
        &format!("PAR-2 ({})", analysis.metric.unit()),
        all_points(&series).map(|point| point.0),
    );
    let y = Axis::named(families.iter().map(|family| family.name.clone()).collect());
    let mut plot = Plot::new(&subject.titled("PAR-2"), x, y, series, Join::None);
    plot.size.1 = (20.0 + engines.len() as f64).min(40.0) * (families.len() as f64 + 0.5);
    plot.footnotes.extend(
        (!remark.is_empty()).then(|| format!("Only some {}{remark}.", analysis.dataset.groups())),
    );
    let note = "A mark's tail is the price of the instances that its engine declined. If it declined \
        them all, there is no mark.";
    plot.footnotes.extend(analysis.has_declined().then(|| note.to_owned()));
    plot
}

/// Bars, or dots where those would be too many.
pub(super) fn par2(subject: &Subject<'_>) -> Canvas {
    if subject.analysis.by_family().len() * subject.shown.len().max(3) <= MAX_BARS {
        return bars(subject);
    }
    let plot = dots(subject);
    plot.draw(&Frame::for_screen(&plot))
}

fn bars(subject: &Subject<'_>) -> Canvas {
    const WIDTH: f64 = 560.0;
    const GAP: f64 = 12.0;
    let (analysis, engines) = (subject.analysis, subject.shown);
    let (families, _) = families(subject, MAX_BARS);
    let scores =
        families.iter().flat_map(|family| engines.iter().map(|&engine| family.scores[engine]));
    // The shortest bar needs some length.
    let values = scores.flat_map(|score| {
        let [tried, par2] = ends(subject, score);
        [0.8 * if score.par2_tried > 0.0 { tried } else { par2 }, par2]
    });
    let axis = Axis::log(&format!("PAR-2 ({}), logarithmic", analysis.metric.unit()), values);
    let bar = (320.0 / (families.len() * engines.len()) as f64).clamp(9.0, 24.0);
    let group = bar * engines.len() as f64 + GAP;
    let left = text_width(families.iter().map(|family| &family.name)) + 28.0;
    let bottom = TOP + group * families.len() as f64;
    let legend =
        Legend::new(engines.iter().map(|&engine| (&*subject.engines[engine], Style::nth(engine))));
    let size =
        (left + WIDTH + legend.size().0, (bottom + BOTTOM).max(TOP + legend.size().1 + 12.0));
    let mut canvas = Canvas::new(&subject.titled("PAR-2"), size);
    for (fraction, text) in axis.ticks() {
        let x = left + fraction * WIDTH;
        canvas.line(vec![(x, TOP), (x, bottom)], GRID, 1.0);
        canvas.label(&text, (x, bottom + 15.0), Align::Middle);
    }
    canvas.label(&axis.label, (left + WIDTH / 2.0, bottom + 42.0), Align::Middle);
    for (row, family) in families.iter().enumerate() {
        let top = TOP + group * row as f64;
        canvas.label(&family.name, (left - 10.0, top + group / 2.0), Align::End);
        for (position, &engine) in engines.iter().enumerate() {
            let (style, y) = (Style::nth(engine), top + GAP / 2.0 + bar * (position as f64 + 0.5));
            let score = family.scores[engine];
            let [tried, end] = ends(subject, score).map(|sum| left + axis.fraction(sum) * WIDTH);
            let tried = if score.declined < family.instances { tried } else { left };
            for (from, to, colour) in [(left, tried, style.colour), (tried, end, PALE)] {
                if from < to {
                    canvas.rectangle((from, y - 0.38 * bar), (to, y + 0.38 * bar), colour);
                }
            }
            style.mark(&mut canvas, (end + 8.0, y), 3.3);
        }
    }
    legend.draw(&mut canvas, (left + WIDTH, TOP), false);
    if analysis.has_declined() {
        canvas.footnote("Grey is the price of declined instances, which is that of a timeout.");
    }
    canvas
}

/// From pale to dark blue; lightness alone carries the value.
fn shade(fraction: f64) -> RGBColor {
    const STOPS: [[f64; 3]; 4] =
        [[255.0, 250.0, 215.0], [140.0, 205.0, 185.0], [40.0, 125.0, 180.0], [15.0, 30.0, 90.0]];
    let position = fraction * (STOPS.len() - 1) as f64;
    let index = (position as usize).min(STOPS.len() - 2);
    let mix = |channel: usize| {
        (STOPS[index][channel]
            + (position - index as f64) * (STOPS[index + 1][channel] - STOPS[index][channel]))
            as u8
    };
    RGBColor(mix(0), mix(1), mix(2))
}

pub(super) fn heat_map(subject: &Subject<'_>) -> Canvas {
    const SCALE_HEIGHT: f64 = 240.0;
    const STRIP: f64 = 5.0;
    let (analysis, engines) = (subject.analysis, subject.shown);
    let (families, remark) = families(subject, MAX_COLUMNS);
    let mean = |family: &Family, engine: usize| {
        (family.scores[engine].par2 / family.instances as f64).max(analysis.floor())
    };
    let values =
        families.iter().flat_map(|family| engines.iter().map(move |&engine| mean(family, engine)));
    let axis = Axis::log(&format!("mean PAR-2 ({})", analysis.metric.unit()), values);
    let names: Vec<String> =
        engines.iter().map(|&engine| subject.engines[engine].clone()).collect();
    let (width, height) = (
        (520.0 / families.len() as f64).clamp(36.0, 110.0),
        (SCALE_HEIGHT / engines.len() as f64).clamp(24.0, 60.0),
    );
    let left = text_width(&names) + 28.0;
    let (right, bottom) =
        (left + width * families.len() as f64, TOP + height * engines.len() as f64);
    let longest = text_width(families.iter().map(|family| &family.name));
    let is_upright = longest > width - 6.0;
    let size = (
        right + 150.0,
        (bottom + if is_upright { longest } else { 10.0 }).max(TOP + SCALE_HEIGHT) + 26.0,
    );
    let mut canvas = Canvas::new(&(subject.titled("Cost and instances solved") + &remark), size);
    for (row, name) in names.iter().enumerate() {
        canvas.label(name, (left - 10.0, TOP + height * (row as f64 + 0.5)), Align::End);
    }
    for (column, family) in families.iter().enumerate() {
        let x = left + width * column as f64;
        let (y, align) =
            if is_upright { (bottom + 8.0, Align::End) } else { (bottom + 15.0, Align::Middle) };
        canvas.label(&family.name, (x + width / 2.0, y), align).is_upright = is_upright;
        for (row, &engine) in engines.iter().enumerate() {
            let (y, fraction) = (TOP + height * row as f64, axis.fraction(mean(family, engine)));
            let (score, corner) = (family.scores[engine], (x + width - 1.5, y + height - 1.5));
            let declined = score.declined as f64 / family.instances as f64;
            let is_tried = declined < 1.0;
            canvas.rectangle((x, y), corner, if is_tried { shade(fraction) } else { PALE });
            // A strip along the foot leaves the number readable.
            if is_tried && declined > 0.0 {
                let end = x + declined * (corner.0 - x);
                canvas.rectangle((x, corner.1 - STRIP), (end, corner.1), PALE);
            }
            let text = if is_tried { score.solved.to_string() } else { "–".to_owned() };
            let label = canvas.label(&text, (x + width / 2.0, y + height / 2.0), Align::Middle);
            label.size = 14.0;
            label.colour = if is_tried && fraction > 0.55 { WHITE } else { INK };
        }
    }
    for step in 0..60 {
        let y = TOP + SCALE_HEIGHT * (1.0 - f64::from(step) / 60.0);
        canvas.rectangle(
            (right + 20.0, y - SCALE_HEIGHT / 60.0),
            (right + 36.0, y),
            shade(f64::from(step) / 59.0),
        );
    }
    for (fraction, text) in axis.ticks() {
        canvas.label(&text, (right + 42.0, TOP + SCALE_HEIGHT * (1.0 - fraction)), Align::Start);
    }
    canvas
        .label(&axis.label, (right + 122.0, TOP + SCALE_HEIGHT / 2.0), Align::Middle)
        .is_upright = true;
    if analysis.has_declined() {
        canvas.footnote("Grey: the engine declined the instances, or that share of them.");
    }
    canvas
}
