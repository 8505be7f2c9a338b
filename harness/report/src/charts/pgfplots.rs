//! A plot as pgfplots source, with its data inline.

use std::fmt::Write;

use plotters::style::RGBColor;
use satderby_formats::printable;
use satderby_formats::typeset::{latex_file_with, latex_text};

use super::axes::Axis;
use super::frame::Frame;
use super::plot::{Join, Mark, Plot, Series, marked};
use super::style::Style;

/// TeX's memory holds some tens of thousands of points. A chart with more than this keeps those that
/// can be told apart.
const MAX_POINTS: usize = 5000;
/// The markers of [`Style`], in their order.
const MARKERS: [&str; 7] = ["*", "square*", "triangle*", "diamond*", "pentagon*", "star", "x"];

fn text(text: &str) -> String {
    format!("{{{}}}", latex_text(&printable(text)))
}

fn axis_options(name: char, axis: &Axis) -> String {
    let mode = if axis.is_log { "log" } else { "normal" };
    let (low, high) = (axis.low, axis.high);
    let mut options = format!(
        "  {name}mode={mode}, {name}min={low:e}, {name}max={high:e}, {name}label={},\n",
        text(&axis.label)
    );
    // Without them, pgfplots would put fractions on an axis of counts.
    let (values, texts): (Vec<String>, Vec<String>) =
        axis.ticks.iter().map(|(value, word)| (format!("{value:e}"), text(word))).unzip();
    _ = writeln!(
        options,
        "  {name}tick={{{}}},\n  {name}ticklabels={{{}}},",
        values.join(","),
        texts.join(",")
    );
    options
}

/// `unit` is the length of a unit of the canvas in points.
fn style_options(style: Style, join: Join, unit: f64) -> String {
    let RGBColor(red, green, blue) = style.colour;
    let mut options = format!("color={{rgb,255:red,{red};green,{green};blue,{blue}}}, semithick");
    options += match join {
        Join::Lines => "",
        Join::Steps => ", const plot",
        Join::None => ", only marks",
    };
    let turns = ["on", "off"].iter().cycle().zip(style.dashes);
    let pattern: Vec<String> =
        turns.map(|(turn, length)| format!("{turn} {:.1}pt", length * unit)).collect();
    if !pattern.is_empty() {
        options += &format!(", dash pattern={}", pattern.join(" "));
    }
    let fill = if style.is_hollow { ", fill=white" } else { "" };
    let marker = style.marker.map_or("none", |marker| MARKERS[marker]);
    options
        + &format!(", mark={marker}, mark size={:.1}pt, mark options={{solid{fill}}}", 3.0 * unit)
}

fn write_series(plot: &Plot, rank: usize, frame: &Frame, unit: f64, out: &mut String) {
    let Series { name, style, stretches, .. } = &plot.series[rank];
    let options = style_options(*style, plot.join, unit);
    if !name.is_empty() {
        _ = writeln!(out, "\\addlegendimage{{{options}}}\n\\addlegendentry{}", text(name));
    }
    let is_thinned = super::plot::all_points(&plot.series).count() > MAX_POINTS;
    for stretch in stretches.iter().filter(|stretch| !stretch.is_empty()) {
        let marks: Vec<&Mark> =
            if is_thinned { plot.distinct(stretch, frame) } else { stretch.iter().collect() };
        if marks.len() < stretch.len() {
            _ = writeln!(
                out,
                "% Of {} points, the {} that can be told apart.",
                stretch.len(),
                marks.len()
            );
        }
        let indices = marked(marks.len(), rank as f64 / plot.series.len() as f64)
            .map(|index| (index + 1).to_string());
        let has_ranges = marks.iter().any(|mark| mark.range.is_some());
        let (more, columns) = match plot.join {
            Join::None if has_ranges => (
                ", error bars/.cd, x dir=both, x explicit".to_owned(),
                "[x error minus=below, x error plus=above] ",
            ),
            Join::None => (String::new(), ""),
            _ => (format!(", mark indices={{{}}}", indices.collect::<Vec<_>>().join(",")), ""),
        };
        _ = writeln!(
            out,
            "\\addplot[forget plot, {options}{more}] table {columns}{{\nx y{}",
            if has_ranges { " below above" } else { "" }
        );
        for Mark { at: (x, y), range, .. } in &marks {
            let (low, high) =
                range.map_or((*x, *x), |(low, high)| (low.max(plot.x.low), high.min(plot.x.high)));
            let errors = if has_ranges {
                format!(" {:.5e} {:.5e}", x - low, high - x)
            } else {
                String::new()
            };
            _ = writeln!(out, "{x:.5e} {y:.5e}{errors}");
        }
        if let (Join::Steps, Some(last)) = (plot.join, marks.last()) {
            _ = writeln!(out, "{:.5e} {:.5e}", plot.x.high, last.at.1);
        }
        *out += "};\n";
    }
}

impl Plot {
    /// `width` is that of the whole figure and `font` the size of its text, in points.
    pub(super) fn to_pgfplots(&self, frame: &Frame, unit: f64, width: f64, font: f64) -> String {
        // They are far wider than the names that the legend was laid out for.
        let has_code_points = self.series.iter().any(|series| text(&series.name).contains("[U+"));
        let mut out = format!(
            "\\noindent\\begin{{minipage}}{{{width:.2}bp}}\\centering\\fontsize{{{font}}}{{{:.1}}}\\selectfont\n\
             \\begin{{tikzpicture}}\n\\begin{{axis}}[\n  scale only axis, width={:.1}bp, height={:.1}bp, title={},\n{}{}  \
             grid=major, grid style={{black!10}}, scaled ticks=false, xlabel near ticks, ylabel near ticks,\n  \
             legend columns={}, legend cell align=left,\n  \
             legend style={{draw=none, /tikz/every even column/.append style={{column sep=1em}}, at={{(xticklabel cs:1, {:.1}pt)}}, anchor=north east}},\n]\n",
            1.2 * font,
            frame.size.0 * unit,
            frame.size.1 * unit,
            text(&self.title),
            axis_options('x', &self.x),
            axis_options('y', &self.y),
            if has_code_points { 1 } else { frame.legend.columns },
            2.0 * font,
        );
        for (points, word) in self.guides.iter().filter_map(|guide| self.path(guide)) {
            let side = if points[0].0 == points[1].0 { "south" } else { "north" };
            let points: Vec<String> =
                points.iter().map(|(x, y)| format!("(axis cs:{x:e},{y:e})")).collect();
            _ = writeln!(
                out,
                "\\draw[black!50] {} node[pos=0, sloped, anchor={side} west] {};",
                points.join(" -- "),
                text(word)
            );
        }
        for rank in 0..self.series.len() {
            write_series(self, rank, frame, unit, &mut out);
        }
        out += "\\end{axis}\n\\end{tikzpicture}\n";
        for footnote in &self.footnotes {
            _ = writeln!(out, "\\par\\raggedright {}", text(footnote));
        }
        latex_file_with(
            "\\usepackage[margin=10mm]{geometry}\\usepackage{pgfplots}\\pagestyle{empty}",
            &(out + "\\end{minipage}\n"),
        )
    }
}
