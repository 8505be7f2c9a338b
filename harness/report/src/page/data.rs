//! The runs as the page carries them: columns of JSON, each compressed by gzip and set in base 64.
//! `page/src/types.d.ts` describes them.

use std::hash::Hash;
use std::io::Write;
use std::path::PathBuf;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::{Compression, write::GzEncoder};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use satderby_core::{Answer, distinct};
use satderby_results::{Measure, Row, Timing};
use serde::Serialize;
use serde_json::{Value, json};

use super::head::{head, kind};
use super::origins::{Origins, excerpt};
use crate::analysis::{Analysis, grouped, in_order, position, preference};
use crate::dataset::select::Whole;
use crate::quantity::KIB_PER_MIB;
use crate::scoring::is_declined;
use crate::{Dataset, Quantity};

/// A browser would take too long over more, however well they compress.
const MAX_RUNS: usize = 500_000;
/// The page has at most so many bytes of a run's output, and none if it has room for fewer than the least.
const OUTPUT_BYTES: [u64; 2] = [256, 64 << 10];
/// Output is not expected to compress to less than one part in so many.
const OUTPUT_COMPRESSION: usize = 8;
/// In the order that the script expects.
const MAIN_MEASURES: [Quantity; 4] =
    [Quantity::WALL, Quantity::CPU, Quantity::MEMORY, Quantity::TICKS];

pub(super) fn json_of(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("the data is plain")
}

pub(super) fn pack(json: &[u8]) -> String {
    // Higher levels take several times as long, and save a fiftieth on digits.
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(3));
    let bytes = encoder.write_all(json).and_then(|()| encoder.finish());
    BASE64_STANDARD.encode(bytes.expect("memory takes any bytes"))
}

/// A column with few distinct values. Items with the same `key` have the same `value`.
fn coded<T, K: Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
    value: impl Fn(&T) -> Value,
) -> Vec<u8> {
    let (mut values, mut known) = (Vec::new(), FxHashMap::default());
    let code = |item: T| {
        *known.entry(key(&item)).or_insert_with(|| {
            values.push(value(&item));
            values.len() - 1
        })
    };
    let codes = items.into_iter().map(code).collect();
    json_of(&Coded { values, codes })
}

#[derive(Serialize)]
struct Coded {
    values: Vec<Value>,
    codes: Vec<usize>,
}

/// How a run ended.
#[derive(PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
struct Ending {
    status: &'static str,
    verdict: &'static str,
    answer: Option<&'static str>,
    claimed: Option<&'static str>,
    timing: Option<&'static str>,
    is_solved: bool,
    is_alarming: bool,
    is_declined: bool,
    is_skipped: bool,
    is_due: bool,
    earlier_limit: Option<Value>,
}

fn ending(row: &&Row) -> Ending {
    Ending {
        status: row.status.word(),
        verdict: row.verdict.word(),
        answer: row.status.answer().map(Answer::word),
        claimed: row.claimed.map(Answer::word),
        timing: row.timing.map(Timing::word),
        is_solved: row.is_solved(),
        is_alarming: row.verdict.is_alarming(),
        is_declined: is_declined(row),
        is_skipped: row.was_skipped(),
        is_due: row.is_due,
        earlier_limit: row.earlier_limit.map(|limit| json!([kind(limit), limit.amount()])),
    }
}

/// An instance under one of its names.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Entry<'a> {
    name: &'a str,
    family: usize,
    group: usize,
    order: usize,
    variables: Option<u64>,
    clauses: Option<u64>,
    parameter: Option<&'a str>,
    is_unreadable: bool,
    known: Option<&'static str>,
}

/// The entries, and that of each row. A selection may leave out the row that stands for an instance
/// now, so each that could take its place has one.
fn entries<'a>(
    groups: &[(&Row, Vec<&'a Row>)],
    families: &FxHashMap<&str, usize>,
    whole: &Whole,
) -> (Vec<Entry<'a>>, Vec<usize>) {
    let (mut chosen, mut of_rows) = (Vec::new(), Vec::new());
    for (group, (_, rows)) in groups.iter().enumerate() {
        let mut own = rows.clone();
        own.sort_by_key(|&row| preference(row));
        own.dedup_by_key(|&mut row| preference(row));
        let place = |&row: &&'a Row| own.partition_point(|&it| preference(it) < preference(row));
        of_rows.extend(rows.iter().map(|row| chosen.len() + place(row)));
        chosen.extend(own.iter().map(|&row| (group, row)));
    }
    let entry = |&(group, row): &(usize, &'a Row)| Entry {
        name: &row.instance,
        family: families[&*row.family],
        group,
        order: 0,
        variables: row.measured(Measure::Variables).map(|_| row.variables),
        clauses: row.measured(Measure::Clauses).map(|_| row.clauses),
        parameter: row.parameter.as_deref(),
        is_unreadable: row.is_unreadable(),
        known: whole.answers.get(row.content_key()).map(|answer| answer.word()),
    };
    let mut entries: Vec<Entry<'a>> = chosen.iter().map(entry).collect();
    let mut order: Vec<usize> = (0..chosen.len()).collect();
    order.sort_by_cached_key(|&at| position(chosen[at].1));
    for (place, at) in order.into_iter().enumerate() {
        entries[at].order = place;
    }
    (entries, of_rows)
}

/// The description of `quantity`, a divisor, and its values times that, which are mostly whole.
fn measure(dataset: &Dataset, rows: &[&Row], quantity: Quantity) -> String {
    let divisor = match quantity {
        _ if quantity.is_time() => 1e9,
        Quantity::MEMORY => KIB_PER_MIB,
        _ => 1.0,
    };
    let number = |row: &&Row| match quantity.of(row).map(|value| value * divisor) {
        Some(value) if value.abs() < 1e18 && (quantity.is_time() || value.fract() == 0.0) => {
            Value::from(value.round() as i64)
        }
        value => Value::from(value),
    };
    let is_metric = dataset.metric(Some(quantity)) == quantity
        && rows
            .iter()
            .any(|row| quantity.of(row).is_some_and(|it| it > 0.0 || quantity.means_zero()));
    let description = json!({
        "word": is_metric.then(|| quantity.word()), "name": quantity.name(), "label": quantity.label(),
        "unit": quantity.unit(), "floor": quantity.floor(), "isTime": quantity.is_time(),
        "isExact": quantity.is_exact(), "meansZero": quantity.means_zero(),
    });
    pack(&json_of(&(description, divisor, Vec::from_iter(rows.iter().map(number)))))
}

/// The main ones, the report's metric, and then the others as far as `room` allows, the smallest first.
fn measures(
    analysis: &Analysis<'_>,
    rows: &[&Row],
    room: &mut usize,
    omissions: &mut Vec<String>,
) -> Option<Vec<String>> {
    let dataset = analysis.dataset;
    let others =
        dataset.metrics().into_iter().map(|word| dataset.metric(Some(Quantity::named(word))));
    let others = others.filter(|quantity| !MAIN_MEASURES.contains(quantity));
    let all: Vec<Quantity> = MAIN_MEASURES.into_iter().chain(others).collect();
    let mut packed: Vec<_> = all.par_iter().map(|&it| Some(measure(dataset, rows, it))).collect();
    let is_needed = |at: usize| at < MAIN_MEASURES.len() || all[at] == analysis.metric;
    let mut order: Vec<usize> = (0..all.len()).collect();
    order.sort_by_key(|&at| (!is_needed(at), packed[at].as_ref().map(String::len)));
    let mut dropped = Vec::new();
    for at in order {
        match room.checked_sub(packed[at].as_ref()?.len()) {
            Some(rest) => *room = rest,
            None if is_needed(at) => return None,
            None => dropped.extend(packed[at].take().map(|_| all[at].name())),
        }
    }
    omissions.extend((!dropped.is_empty()).then(|| {
        format!("The page has no room for {}; counters.csv has them.", dropped.join(", "))
    }));
    Some(packed.into_iter().flatten().collect())
}

/// As much of each kept output as fits `room`.
fn outputs(
    origins: &Origins<'_>,
    rows: &[&Row],
    room: usize,
    omissions: &mut Vec<String>,
) -> String {
    let files: Vec<_> = rows.par_iter().map(|row| origins.output(row)).collect();
    let column = |most: Option<u64>| {
        let text = |file: &&Option<PathBuf>| {
            json!(file.as_ref().zip(most).and_then(|(it, most)| excerpt(it, most)))
        };
        pack(&coded(&files, |&file| most.and(file.as_ref()), text))
    };
    let Some(share) = (OUTPUT_COMPRESSION * room).checked_div(files.iter().flatten().count())
    else {
        return column(None);
    };
    let [least, most] = OUTPUT_BYTES;
    let sizes = std::iter::successors(Some(most.min(share as u64)), |size| Some(size / 2));
    let mut columns = sizes.take_while(|&size| size >= least).map(|size| column(Some(size)));
    columns.find(|packed| packed.len() <= room).unwrap_or_else(|| {
        omissions.push("The page has no room for the runs' output; output/ has it.".to_owned());
        column(None)
    })
}

/// All runs in about `room` bytes of JSON that has no `<`, or `None` if they do not fit.
pub(super) fn embed(analysis: &Analysis<'_>, mut room: usize) -> Option<String> {
    let dataset = Some(analysis.dataset).filter(|it| (1..=MAX_RUNS).contains(&it.rows.len()))?;
    let (groups, origins) = (grouped(&dataset.rows), Origins::new(dataset));
    let whole = dataset.whole.clone().unwrap_or_else(|| Whole::of(&dataset.rows));
    let rows: Vec<&Row> = groups.iter().flat_map(|(_, rows)| rows).copied().collect();
    let (specs, engines) = in_order(rows.iter().map(|row| &*row.engine));
    let families = in_order(rows.iter().map(|row| &*row.family));
    let (entries, entry) = entries(&groups, &families.1, &whole);
    let seeds = distinct(rows.iter().map(|row| row.seed));
    let seed = Coded {
        values: seeds.iter().map(|seed| seed.to_string().into()).collect(),
        codes: rows.iter().map(|row| seeds.partition_point(|&seed| seed < row.seed)).collect(),
    };
    let each = || rows.iter().copied();
    let columns = [
        ("entries", json_of(&entries)),
        ("entry", json_of(&entry)),
        ("engine", json_of(&Vec::from_iter(each().map(|row| engines[&*row.engine])))),
        ("seed", json_of(&seed)),
        ("ending", coded(each(), ending, |row| json!(ending(row)))),
        ("detail", coded(each(), |&row| (&row.detail, &row.dispute), |row| row.remark().into())),
        ("origin", coded(each().map(|row| origins.manifest(row)), Clone::clone, |it| json!(it))),
    ];
    let mut parts: Vec<_> = columns.par_iter().map(|(name, json)| (*name, pack(json))).collect();
    let head = |omissions: &[String]| {
        pack(&json_of(&head(analysis, &specs, &families, &whole, omissions)))
    };
    let (plain_head, mut omissions) = (head(&[]), Vec::new());
    room =
        room.checked_sub(plain_head.len() + parts.iter().map(|(_, it)| it.len()).sum::<usize>())?;
    let measures = measures(analysis, &rows, &mut room, &mut omissions)?;
    parts.push(("output", outputs(&origins, &rows, room, &mut omissions)));
    parts.push(("head", if omissions.is_empty() { plain_head } else { head(&omissions) }));
    Some(json!({ "parts": Value::from_iter(parts), "measures": measures }).to_string())
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use satderby_check::Status;
    use satderby_core::Rng;
    use satderby_results::{Experiment, Manifest, output_file};

    use super::*;

    fn part(page: &str, name: &str) -> String {
        let page: Value = serde_json::from_str(page).unwrap();
        let bytes = BASE64_STANDARD.decode(page["parts"][name].as_str().unwrap()).unwrap();
        let mut text = String::new();
        flate2::read::GzDecoder::new(&bytes[..]).read_to_string(&mut text).unwrap();
        text
    }

    #[test]
    fn as_room_runs_out_the_output_shrinks_then_counters_go_and_no_run_does() {
        let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::new(1));
        let mut manifest = Manifest::new(Experiment::default());
        manifest.experiment.engines = vec!["e".to_owned()];
        manifest.experiment.keep_output = true;
        manifest.instances = (0..200).map(|number| format!("i{number}")).collect();
        let row = |name: &String| {
            let mut row = Row::new((**name).into(), "f".into(), "e".into(), 0, Status::Sat);
            row.counters = [("flips".into(), rng.fraction())].into();
            let file = folder.path().join(output_file("e", name, 0));
            let noise: String = (0..50).map(|_| rng.bits().to_string()).collect();
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, format!("first {noise} last")).unwrap();
            row
        };
        let rows = manifest.instances.iter().map(row).collect();
        let dataset = Dataset::new(manifest, rows).stored_in(folder.path());
        let analysis = Analysis::new(&dataset, Quantity::WALL);
        let rooms = std::iter::successors(Some(200_000), |room| Some(room * 9 / 10));
        let mut stages: Vec<[bool; 3]> = Vec::new();
        for (room, page) in rooms.map_while(|room| Some((room, embed(&analysis, room)?))) {
            assert!(page.len() < room + 1000 && part(&page, "entries").contains("i199"));
            let (output, head) = (part(&page, "output"), part(&page, "head"));
            let has_output = !head.contains("no room for the runs' output");
            assert_eq!(output.matches(" last").count(), if has_output { 200 } else { 0 });
            stages.push([output.contains("left out"), has_output, head.contains("flips")]);
        }
        stages.dedup();
        let (t, f) = (true, false);
        assert_eq!(stages, [[f, t, f], [t, t, f], [f, f, f], [f, f, t]]);
    }
}
