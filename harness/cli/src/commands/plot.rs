//! `satderby plot`.

use std::path::{Path, PathBuf};

use satderby_formats::Staging;
use satderby_report::Dataset;
use satderby_report::figure::{AxisChoice, Figure, Format, Kind};

use super::dataset::DatasetArgs;
use super::output::{Product, protect, write_together};
use crate::console;
use crate::exit::{self, Ending, Usage};

/// That of the text of LaTeX's `article`, in points.
const PAGE_HEIGHT: f64 = 548.0;

/// The points of PDF in each unit of length. A `pt` is TeX's, as users take it from `\columnwidth`.
const UNITS: [(&str, f64); 4] =
    [("mm", 72.0 / 25.4), ("cm", 72.0 / 2.54), ("in", 72.0), ("pt", 72.0 / 72.27)];
/// From a thumbnail to half a metre, in points.
const LENGTHS: std::ops::RangeInclusive<f64> = 50.0..=1420.0;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Scale {
    Linear,
    Log,
}

/// Draw one chart at the size of a paper's figure
///
/// For example: satderby plot results/x --kind cdf -e cdcl -e kissat --width 85mm -o cdf.pdf
#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to draw
    #[arg(long, default_value = "cactus")]
    kind: Kind,

    /// The file: .pdf, .svg, .png, or .tex for pgfplots. Repeatable [default: KIND.pdf]
    #[arg(short, long, value_name = "FILE")]
    out: Vec<PathBuf>,

    #[command(flatten)]
    dataset: DatasetArgs,

    #[command(flatten, next_help_heading = "Looks")]
    looks: Looks,
}

#[derive(clap::Args)]
struct Looks {
    /// The whole width: 85mm, 12cm, 3.3in, 240pt
    #[arg(long, value_name = "LENGTH", default_value = "85mm", value_parser = parse_length)]
    width: f64,

    /// The whole height [default: by the width]
    #[arg(long, value_name = "LENGTH", value_parser = parse_length)]
    height: Option<f64>,

    /// The size of the text, in points
    #[arg(long, value_name = "N", default_value = "8", value_parser = parse_font_size)]
    font_size: f64,

    /// A line above the chart
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// The text along the axis across
    #[arg(long, value_name = "TEXT")]
    x_label: Option<String>,

    /// The text along the axis up
    #[arg(long, value_name = "TEXT")]
    y_label: Option<String>,

    /// The scale across [default: log for a cost]
    #[arg(long, value_name = "SCALE")]
    x_scale: Option<Scale>,

    /// The scale up [default: log for a cost]
    #[arg(long, value_name = "SCALE")]
    y_scale: Option<Scale>,

    /// The ends of the axis across
    #[arg(long, value_name = "LOW..HIGH", value_parser = parse_range)]
    x_range: Option<(f64, f64)>,

    /// The ends of the axis up
    #[arg(long, value_name = "LOW..HIGH", value_parser = parse_range)]
    y_range: Option<(f64, f64)>,

    /// Leave out the curve of the virtual best
    #[arg(long)]
    no_virtual_best: bool,

    /// Print the notes, for a caption, and do not set them below the chart
    #[arg(long)]
    no_footnotes: bool,
}

fn parse_length(text: &str) -> Result<f64, &'static str> {
    let in_points = |(unit, points): &(&str, f64)| {
        Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * points)
    };
    let length = UNITS.iter().find_map(in_points).filter(|length| LENGTHS.contains(length));
    length.ok_or("write 18mm to 500mm, in mm, cm, in or pt")
}

fn parse_font_size(text: &str) -> Result<f64, &'static str> {
    text.trim_end_matches("pt")
        .parse()
        .ok()
        .filter(|size| (4.0..=40.0).contains(size))
        .ok_or("write a size from 4 to 40")
}

fn parse_range(text: &str) -> Result<(f64, f64), &'static str> {
    let end = |text: &str| {
        text.trim().parse().ok().filter(|end: &f64| *end == 0.0 || (1e-12..1e18).contains(end))
    };
    let ends = text.split_once("..").and_then(|(low, high)| end(low).zip(end(high)));
    ends.filter(|(low, high)| low * 1.000001 < *high)
        .ok_or("write two numbers from 0 up, as in 0.01..100")
}

fn format(path: &Path) -> Result<Format, Usage> {
    match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
        Some("pdf") => Ok(Format::Pdf),
        Some("svg") => Ok(Format::Svg),
        Some("png") => Ok(Format::Png),
        Some("tex") => Ok(Format::Pgfplots),
        _ => Err(Usage(format!(
            "{}: the ending gives no format; use .pdf, .svg, .png or .tex",
            path.display()
        ))),
    }
}

fn axis(label: &Option<String>, scale: Option<Scale>, range: Option<(f64, f64)>) -> AxisChoice {
    let mut axis = AxisChoice::default();
    axis.label.clone_from(label);
    axis.is_log = scale.map(|scale| scale == Scale::Log);
    axis.range = range;
    axis
}

impl Args {
    fn figure(&self, dataset: &Dataset) -> Figure {
        let (looks, mut figure) = (&self.looks, Figure::default());
        figure.kind = self.kind;
        figure.metric = self.dataset.metric(dataset);
        figure.pair.clone_from(&self.dataset.engines);
        figure.title.clone_from(&looks.title);
        figure.x = axis(&looks.x_label, looks.x_scale, looks.x_range);
        figure.y = axis(&looks.y_label, looks.y_scale, looks.y_range);
        figure.width = looks.width;
        figure.height = looks.height;
        figure.font = looks.font_size;
        figure.has_virtual_best = !looks.no_virtual_best;
        figure.has_footnotes = !looks.no_footnotes;
        figure
    }
}

pub(crate) fn run(args: &Args) -> Ending {
    let kind = clap::ValueEnum::to_possible_value(&args.kind).expect("no kind is hidden");
    let default = [PathBuf::from(format!("{}.pdf", kind.get_name()))];
    let outputs = if args.out.is_empty() { &default } else { &args.out[..] };
    let formats = outputs.iter().map(|path| format(path)).collect::<Result<Vec<_>, _>>()?;
    let inputs = args.dataset.inputs();
    protect(
        &inputs,
        &outputs.iter().map(|path| (Some(&**path), Product::Other)).collect::<Vec<_>>(),
    )?;
    let dataset = args.dataset.read()?;
    let drawing = args.figure(&dataset).draw(&dataset)?;
    if args.looks.height.is_none() && drawing.height() > PAGE_HEIGHT {
        console::warn(format!(
            "the figure is {:.0} mm high, too much for most pages; choose with -e or --family, or lower --font-size",
            drawing.height() / 72.0 * 25.4
        ));
    }
    write_together(Staging::of_named_files(), |staging| {
        for (path, &format) in outputs.iter().zip(&formats) {
            let bytes = drawing.render(format)?;
            staging.write(path, |out| out.write_all(&bytes))?;
        }
        Ok(())
    })?;
    for (path, format) in outputs.iter().zip(formats) {
        if let Some(warning) = drawing.warning(format, &path.display().to_string()) {
            console::warn(warning);
        }
        console::print(format!("Wrote {}\n", path.display()))?;
    }
    for note in drawing.notes.iter().filter(|_| args.looks.no_footnotes) {
        console::print(format!("For the caption: {}\n", satderby_formats::printable(note)))?;
    }
    Ok(if super::report::list_alarms(&dataset) > 0 { exit::WRONG } else { exit::SUCCESS })
}
