//! One chart at the size of a paper's figure.

use anyhow::{Context, Result, bail, ensure};
use satderby_formats::typeset::latex_warning;

use super::axes::Axis;
use super::canvas::{EMS_PER_SIZE, TEXT_SIZE};
use super::frame::Frame;
use super::glyphs::StandIns;
use super::plot::{Plot, all_points};
use super::{Subject, curves, effects, families, growth, scatter};
use crate::analysis::Analysis;
use crate::configuration::matching;
use crate::findings::Findings;
use crate::{Dataset, Quantity};

/// A column of a two-column paper, 85 mm, in points.
const COLUMN: f64 = 241.0;
const FONT: f64 = 8.0;

/// What a figure shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Kind {
    /// The cost of each solved instance, cheapest first.
    #[default]
    Cactus,
    /// The share of instances solved within a cost.
    Cdf,
    /// The two engines that are chosen, across and up, or else the best two.
    Scatter,
    /// PAR-2 by family.
    Par2,
    /// The median cost against the size of the instances.
    Growth,
    /// The spread over seeds on the hardest instance.
    Seeds,
    /// The effect of each option of a grid.
    Effects,
    /// The same on each family.
    FamilyEffects,
    /// The share of satisfiable instances against a generator's swept option.
    Satisfiable,
}

/// What a figure is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is the format of that name")]
pub enum Format {
    Svg,
    Png,
    Pdf,
    Pgfplots,
}

/// What differs from an axis's default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AxisChoice {
    /// Its text.
    pub label: Option<String>,
    /// Whether it is logarithmic.
    pub is_log: Option<bool>,
    /// Its ends.
    pub range: Option<(f64, f64)>,
}

/// How to draw one chart. Lengths are in points, of which an inch has 72.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figure {
    /// What it shows.
    pub kind: Kind,
    /// The cost.
    pub metric: Quantity,
    /// Without one, only a chart of one instance or family has a title.
    pub title: Option<String>,
    /// The axis across.
    pub x: AxisChoice,
    /// The axis up.
    pub y: AxisChoice,
    /// For a scatter plot: the engines across and up, as for [`Dataset::select`]. If these are not two,
    /// it has the best two.
    pub pair: Vec<String>,
    /// The whole width.
    pub width: f64,
    /// The whole height, if it is not to follow from the width.
    pub height: Option<f64>,
    /// The size of the text.
    pub font: f64,
    /// Whether curves are joined by that of the virtual best.
    pub has_virtual_best: bool,
    /// Whether the notes are set below the chart.
    pub has_footnotes: bool,
}

impl Default for Figure {
    fn default() -> Self {
        Self {
            kind: Kind::default(),
            metric: Quantity::WALL,
            title: None,
            x: AxisChoice::default(),
            y: AxisChoice::default(),
            pair: Vec::new(),
            width: COLUMN,
            height: None,
            font: FONT,
            has_virtual_best: true,
            has_footnotes: true,
        }
    }
}

/// A figure that is laid out, and can be written in any format.
pub struct Drawing {
    /// What its reader must know, whether or not that is set below it.
    pub notes: Vec<String>,
    plot: Plot,
    frame: Frame,
    width: f64,
    font: f64,
}

/// The length of a unit of the canvas, in points.
fn unit(font: f64) -> f64 {
    font * EMS_PER_SIZE / TEXT_SIZE
}

impl AxisChoice {
    /// `values` are those of the marks.
    fn apply(&self, axis: &mut Axis, values: impl Iterator<Item = f64>) -> Result<()> {
        if self.is_log.is_some() || self.range.is_some() {
            ensure!(!axis.is_named(), "an axis of names has no scale or range");
            let is_log = self.is_log.unwrap_or(axis.is_log);
            ensure!(
                !is_log || self.range.is_none_or(|(low, _)| low > 0.0),
                "a logarithmic axis must start above 0"
            );
            *axis = axis.rescaled(is_log, self.range, values);
        }
        axis.label = self.label.clone().unwrap_or(std::mem::take(&mut axis.label));
        Ok(())
    }
}

impl Figure {
    fn plot(&self, subject: &Subject<'_>) -> Result<Plot> {
        let analysis = subject.analysis;
        let no_grid =
            "no two engines differ in just one option; run a grid, such as -e cdcl:bva=on/off";
        match self.kind {
            Kind::Cactus => Ok(curves::cactus(subject)),
            Kind::Cdf => Ok(curves::cdf(subject)),
            Kind::Par2 => Ok(families::dots(subject)),
            Kind::Seeds => curves::seeds(subject).context(
                "no instance has several seeds; add some with `bench --extend --repeat N`",
            ),
            Kind::Effects => {
                effects::overall(subject, &Findings::new(analysis).effects).context(no_grid)
            }
            Kind::FamilyEffects => {
                effects::by_family(subject, &Findings::new(analysis).effects).context(no_grid)
            }
            Kind::Growth => match growth::charts(subject) {
                mut charts if charts.len() == 1 => Ok(charts.remove(0)),
                charts if charts.is_empty() => bail!("no family has instances of several sizes"),
                _ => bail!(
                    "there is a growth chart for each of several families; choose with --family"
                ),
            },
            Kind::Satisfiable => growth::satisfiable(subject).context(
                "no sweep has both answers; run one, such as generate:random:ratio=3/4/5,count=20",
            ),
            Kind::Scatter => {
                let named = self.pair.iter().flat_map(|wanted| matching(wanted, &analysis.engines));
                let pair: Vec<usize> = named.filter_map(|name| analysis.engine(name)).collect();
                let engines = if pair.len() == 2 { &pair } else { &analysis.ranking };
                Ok(scatter::scatter(subject, engines))
            }
        }
    }

    /// Lays the figure out. It reads in greyscale, as its curves differ in markers and dashes.
    pub fn draw(&self, dataset: &Dataset) -> Result<Drawing> {
        let analysis = Analysis::new(dataset, self.metric);
        ensure!(
            !analysis.instances.is_empty(),
            "no instance has runs of all engines; choose some with -e"
        );
        let mut subject = Subject::new(&analysis);
        subject.has_virtual_best = self.has_virtual_best;
        let mut plot = self.plot(&subject)?;
        let says_its_subject = matches!(self.kind, Kind::Growth | Kind::Seeds);
        plot.title =
            self.title.clone().or(says_its_subject.then_some(plot.title)).unwrap_or_default();
        self.x.apply(&mut plot.x, all_points(&plot.series).map(|point| point.0))?;
        self.y.apply(&mut plot.y, all_points(&plot.series).map(|point| point.1))?;
        plot.clip();
        for (rank, series) in plot.series.iter_mut().enumerate() {
            series.style = series.style.dashed(rank);
        }
        plot.footnotes.extend(subject.footnotes(self.kind));
        let notes = if self.has_footnotes {
            plot.footnotes.clone()
        } else {
            std::mem::take(&mut plot.footnotes)
        };
        let unit = unit(self.font);
        let height = self.height.map(|height| height / unit);
        let frame = Frame::for_print(&plot, self.width / unit, height).context(
            "the texts leave no room for the data; raise --width or --height, or lower --font-size",
        )?;
        Ok(Drawing { notes, plot, frame, width: self.width, font: self.font })
    }
}

impl Drawing {
    /// The whole height, in points.
    pub fn height(&self) -> f64 {
        self.plot.draw(&self.frame).size.1 * unit(self.font)
    }

    /// The content of its file. A PDF needs the feature `pdf`.
    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        let (unit, canvas) = (unit(self.font), || self.plot.draw(&self.frame));
        let set = |canvas| StandIns::new([&canvas]).apply(canvas);
        match format {
            Format::Svg => canvas().to_svg(Some(unit)).map(String::into_bytes),
            Format::Png => set(canvas()).to_png(Some(unit)),
            #[cfg(feature = "pdf")]
            Format::Pdf => set(canvas()).to_pdf(unit),
            #[cfg(not(feature = "pdf"))]
            Format::Pdf => {
                bail!("this build lacks the cargo feature `pdf`; use .svg, .png or .tex")
            }
            Format::Pgfplots => Ok(self.to_pgfplots().into_bytes()),
        }
    }

    fn to_pgfplots(&self) -> String {
        self.plot.to_pgfplots(&self.frame, unit(self.font), self.width, self.font)
    }

    /// Names the texts that `format` cannot show as they are, and the remedy. It starts with `file`.
    #[doc(hidden)]
    pub fn warning(&self, format: Format, file: &str) -> Option<String> {
        match format {
            Format::Svg => None,
            Format::Png | Format::Pdf => StandIns::new([&self.plot.draw(&self.frame)])
                .warning(file, ".svg, or .tex with XeLaTeX or LuaLaTeX"),
            Format::Pgfplots => latex_warning(file, &self.to_pgfplots()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::findings::tests::dataset;

    #[test]
    fn a_pdf_is_written_or_its_feature_is_named() {
        let drawing = Figure::default().draw(&dataset(&[("a", vec![1.0])])).unwrap();
        let pdf = drawing.render(Format::Pdf);
        if cfg!(feature = "pdf") {
            assert!(pdf.unwrap().starts_with(b"%PDF"));
        } else {
            assert!(pdf.unwrap_err().to_string().contains("feature `pdf`"));
        }
    }
}
