//! CSV tables for pandas and R, with nothing in a cell to parse. Columns may be added, never changed.

use std::collections::BTreeSet;

use satderby_core::spec_label;
use satderby_formats::table::guard;
use satderby_stats::Ratio;

use crate::Sheet;
use crate::analysis::Analysis;
use crate::configuration::Configuration;
use crate::findings::Findings;

const ENGINES_HEADER: &str = "engine,label,name";
const COUNTERS_HEADER: &str = "instance,family,engine,seed,status";
const PAIRS_HEADER: &str = "reference,engine,better,instances,ratio,low,high,p,p_corrected";
const EFFECTS_HEADER: &str = "name,option,value,reference,family,instances,ratio,low,high,\
    p_corrected";

/// Appends `names`. One that is taken gets `prefix`, until it is not.
pub(crate) fn add_titles(titles: &mut Vec<String>, names: &BTreeSet<&str>, prefix: &str) {
    for &name in names {
        let mut title = name.to_owned();
        while titles.contains(&title) {
            title.insert_str(0, prefix);
        }
        titles.push(title);
    }
}

/// The titles `fixed`, and then `names`.
fn header(fixed: &str, names: &BTreeSet<&str>, prefix: &str) -> Vec<String> {
    let mut titles = Vec::from_iter(fixed.split(',').map(String::from));
    add_titles(&mut titles, names, prefix);
    titles.iter().map(|title| guard(title).into_owned()).collect()
}

fn texts<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.iter().map(|cell| guard(cell).into_owned()).collect()
}

fn ratio_cells(ratio: Option<Ratio>) -> [String; 4] {
    let number = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.6}"));
    let (low, high) = ratio.and_then(|ratio| ratio.interval).unzip();
    [
        ratio.map_or(0, |ratio| ratio.count).to_string(),
        number(ratio.map(|ratio| ratio.mean)),
        number(low),
        number(high),
    ]
}

/// A column for each option, which is empty where a spec leaves the default.
pub(crate) fn write_engines(analysis: &Analysis<'_>, sheet: &mut Sheet) -> csv::Result<()> {
    let engines: BTreeSet<&str> = analysis.rows.iter().map(|row| &*row.engine).collect();
    let configurations: Vec<_> = engines.iter().map(|engine| Configuration::of(engine)).collect();
    let options = configurations.iter().flat_map(|point| point.settings.keys().copied()).collect();
    sheet.write_record(header(ENGINES_HEADER, &options, "option_"))?;
    for (engine, point) in engines.iter().zip(&configurations) {
        let mut record = texts([engine, spec_label(engine), point.name]);
        for option in &options {
            let value = point.settings.get(option).unwrap_or(&"");
            // A negative number is no formula.
            let is_number = value.parse::<f64>().is_ok();
            record.push(if is_number { value.to_string() } else { guard(value).into_owned() });
        }
        sheet.write_record(record)?;
    }
    Ok(())
}

/// A row for each run that has counters, and a column for each counter.
pub(crate) fn write_counters(analysis: &Analysis<'_>, sheet: &mut Sheet) -> csv::Result<()> {
    let counters = analysis.rows.iter().flat_map(|row| row.all_counters());
    let names: BTreeSet<&str> = counters.map(|(name, _)| name).collect();
    sheet.write_record(header(COUNTERS_HEADER, &names, "counter_"))?;
    for row in analysis.rows.iter().filter(|row| row.all_counters().next().is_some()) {
        let seed = row.seed.to_string();
        let family = analysis.dataset.family_of(row);
        let mut record = texts([&row.instance, family, &row.engine, &seed, row.status.word()]);
        let counters = names.iter().map(|name| row.counter(name));
        record.extend(counters.map(|value| value.map_or(String::new(), |value| value.to_string())));
        sheet.write_record(record)?;
    }
    Ok(())
}

pub(crate) fn write_pairs(
    analysis: &Analysis<'_>,
    findings: &Findings,
    sheet: &mut Sheet,
) -> csv::Result<()> {
    sheet.write_record(PAIRS_HEADER.split(','))?;
    for pair in &findings.pairs {
        let [reference, engine] = pair.engines.map(|engine| analysis.engines[engine]);
        let mut record =
            texts([reference, engine, pair.winner().map_or("", |winner| analysis.engines[winner])]);
        record.extend(ratio_cells(pair.ratio));
        record.extend([pair.test.p, pair.corrected].map(|p| format!("{p:.4e}")));
        sheet.write_record(record)?;
    }
    Ok(())
}

/// The row for all families has none, and only that has a test.
pub(crate) fn write_effects(
    analysis: &Analysis<'_>,
    findings: &Findings,
    sheet: &mut Sheet,
) -> csv::Result<()> {
    sheet.write_record(EFFECTS_HEADER.split(','))?;
    for effect in &findings.effects {
        let overall = ("", effect.overall, format!("{:.4e}", effect.corrected));
        let families = effect
            .by_family
            .iter()
            .map(|&(family, ratio)| (analysis.families[family], ratio, String::new()));
        for (family, ratio, p) in std::iter::once(overall).chain(families) {
            let mut record =
                texts([&effect.engine, &effect.option, &effect.value, &effect.reference, family]);
            record.extend(ratio_cells(Some(ratio)).into_iter().chain([p]));
            sheet.write_record(record)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_title_comes_twice() {
        let names = BTreeSet::from(["=sum", "counter_seed", "seed", "status"]);
        assert_eq!(
            header("seed,status", &names, "counter_").join(","),
            "seed,status,'=sum,counter_seed,counter_counter_seed,counter_status"
        );
    }
}
