//! The effects of options as forest plots: a row for each ratio, with its interval.

use satderby_stats::{Ratio, bounds};

use super::Subject;
use super::axes::Axis;
use super::labels::abridge;
use super::plot::{Guide, Join, Mark, Plot, Series};
use super::style::Style;
use crate::findings::Effect;

const ROW: f64 = 22.0;
const MAX_ROWS: usize = 150;
/// The interval of two or three instances can be vast. The axis ends this far beyond the means.
const MAX_REACH: f64 = 10.0;

/// A row has a name, a ratio, and the number of its style.
fn forest(
    subject: &Subject<'_>,
    title: &str,
    mut rows: Vec<(String, Ratio, usize)>,
) -> Option<Plot> {
    let total = rows.len();
    rows.truncate(MAX_ROWS);
    let means = rows.iter().map(|(_, ratio, _)| ratio.mean).chain([1.0]);
    let (least, most) = bounds(means.clone())?;
    let ends = rows
        .iter()
        .filter_map(|(_, ratio, _)| ratio.interval)
        .flat_map(|(low, high)| [low.max(least / MAX_REACH), high.min(most * MAX_REACH)]);
    let x =
        Axis::ratios(&format!("ratio of {}", subject.analysis.metric.name()), means.chain(ends));
    let series = |(row, (_, ratio, style)): (usize, &(String, Ratio, usize))| {
        let mark = Mark { at: (ratio.mean, Axis::row(row)), range: ratio.interval };
        Series::new("", Style::nth(*style), vec![mark])
    };
    let y = Axis::named(rows.iter().map(|(name, ..)| name.clone()).collect());
    let mut plot =
        Plot::new(title, x, y, rows.iter().enumerate().map(series).collect(), Join::None);
    plot.size = (520.0, ROW * (rows.len() + 1) as f64);
    plot.guides.push(Guide::Upright(1.0, String::new()));
    plot.footnotes.push(
        "Geometric means with 95% intervals. Left of 1, the first value is the cheaper.".to_owned(),
    );
    plot.footnotes.extend(
        (total > rows.len())
            .then(|| format!("Only {MAX_ROWS} of {total} rows; effects.csv has all.")),
    );
    (total > 0).then_some(plot)
}

/// For each effect, the number of its option.
fn option_numbers(effects: &[Effect]) -> impl Iterator<Item = usize> {
    let options = effects.chunk_by(|a, b| (&a.engine, &a.option) == (&b.engine, &b.option));
    options.enumerate().flat_map(|(number, values)| std::iter::repeat_n(number, values.len()))
}

pub(super) fn overall(subject: &Subject<'_>, effects: &[Effect]) -> Option<Plot> {
    let row = |(effect, option): (&Effect, usize)| {
        (abridge(&effect.name(effects)), effect.overall, option)
    };
    forest(
        subject,
        "Effects of options",
        effects.iter().zip(option_numbers(effects)).map(row).collect(),
    )
}

/// Each effect on all instances, and below it on each family.
pub(super) fn by_family(subject: &Subject<'_>, effects: &[Effect]) -> Option<Plot> {
    let mut rows = Vec::new();
    for (number, effect) in effects.iter().enumerate() {
        rows.push((abridge(&effect.name(effects)), effect.overall, number));
        let row = |&(family, ratio): &(usize, Ratio)| {
            (format!("on {}", subject.families[family]), ratio, number)
        };
        rows.extend(effect.by_family.iter().map(row));
    }
    forest(subject, &subject.titled("Effects of options"), rows)
}
