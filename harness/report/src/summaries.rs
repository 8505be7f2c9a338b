//! `instances.csv` and `summary.csv`. Their columns may be added to, never removed or changed.

use std::collections::{BTreeMap, BTreeSet};

use satderby_check::Verdict;
use satderby_core::Answer;
use satderby_formats::table::guard;
use satderby_results::{Census, Column, Measure, Row, Timing, format_seconds};

use crate::Sheet;
use crate::analysis::Analysis;
use crate::standings::Standing;

const INSTANCES_HEADER: &str = "instance,family,variables,clauses,answer,verdict,first_engine,\
    first_s,solved_by,instance_hash,gbd_hash";
const SUMMARY_HEADER: &str = "engine,family,instances,runs,solved,sat,unsat,par2,wins,unique,\
    wrong,unit,partly,missing,timing";

/// After our columns come the others of the tables about instances.
pub(crate) fn write_instances(analysis: &Analysis<'_>, sheet: &mut Sheet) -> csv::Result<()> {
    let (dataset, instances) = (analysis.dataset, analysis.all_instances());
    let mut columns = Column::all(&dataset.tables);
    columns.retain(|column| !INSTANCES_HEADER.split(',').any(|ours| ours == column.title()));
    let titles = Vec::from_iter(columns.iter().map(|column| guard(column.title())));
    sheet.write_record(INSTANCES_HEADER.split(',').chain(titles.iter().map(|title| &**title)))?;
    let rows =
        instances.iter().map(|instance| instance.row).chain(analysis.unreadable.iter().copied());
    let (census, numbers) = Census::of_rows(rows, &dataset.tables);
    let mut numbers = numbers.into_iter();
    let mut write =
        |row: &Row, answer: &str, verdict: Verdict, first: Option<&Row>, solved_by: usize| {
            let size = |measure| row.measured(measure).map_or(String::new(), |n| n.to_string());
            let number = numbers.next().expect("they are written in that order");
            let listed = |column| match census.listed(number, column).unwrap_or_default() {
                // A negative number is no formula.
                cell if cell.parse::<f64>().is_ok() => cell.into(),
                cell => guard(cell),
            };
            let listed = Vec::from_iter(columns.iter().map(listed));
            sheet.write_record(
                [
                    &*guard(&row.instance),
                    &guard(dataset.family_of(row)),
                    &size(Measure::Variables),
                    &size(Measure::Clauses),
                    answer,
                    verdict.word(),
                    &guard(first.map_or("", |first| &first.engine)),
                    &first.map_or(String::new(), |first| format_seconds(first.wall_s)),
                    &solved_by.to_string(),
                    &guard(&row.instance_hash),
                    row.gbd().unwrap_or_default(),
                ]
                .into_iter()
                .chain(listed.iter().map(|cell| &**cell)),
            )
        };
    for &instance in &instances {
        let runs = || analysis.rows_of(instance).iter().copied();
        let timed = runs().filter(|row| row.is_solved() && row.measured(Measure::Wall).is_some());
        let first = timed.min_by(|a, b| a.wall_s.total_cmp(&b.wall_s));
        // Any conflict shows; otherwise the instance has the best verdict of its runs.
        let verdict = match runs().any(|row| row.verdict.is_alarming()) {
            true => Verdict::Disputed,
            false => runs().map(|row| row.verdict).min().unwrap_or(Verdict::Unchecked),
        };
        let answer = instance.answer.map_or("unknown", Answer::word);
        let solved_by = instance.cells.iter().filter(|cell| cell.outcome.cost().is_some()).count();
        write(instance.row, answer, verdict, first, solved_by)?;
    }
    for row in &analysis.unreadable {
        write(row, "error", Verdict::Unchecked, None, 0)?;
    }
    Ok(())
}

fn counts<const N: usize>(counts: [usize; N]) -> [String; N] {
    counts.map(|count| count.to_string())
}

pub(crate) fn write_summary(analysis: &Analysis<'_>, sheet: &mut Sheet) -> csv::Result<()> {
    sheet.write_record(SUMMARY_HEADER.split(','))?;
    let all = analysis.all_instances();
    let families = all.chunk_by(|a, b| a.family == b.family);
    let families = Vec::from_iter(families.map(|it| (it, Standing::of(analysis, it))));
    let mut timings: BTreeMap<&str, BTreeSet<Timing>> = BTreeMap::new();
    for row in &analysis.rows {
        timings.entry(&row.engine).or_default().extend(row.timing);
    }
    for (engine, name) in analysis.engines.iter().enumerate() {
        let timing: Vec<&str> = timings[name].iter().map(|timing| timing.word()).collect();
        for (instances, Standing { ranked, scores, alarms }) in &families {
            let score = scores[engine];
            let family = analysis.families[instances[0].family];
            let missing =
                instances.iter().filter(|instance| instance.cell(engine).is_none()).count();
            let par2 = match ranked {
                0 => String::new(),
                _ if analysis.metric.is_time() => format_seconds(score.par2),
                _ => format!("{:.6}", score.par2),
            };
            let mut record = vec![guard(name).into_owned(), guard(family).into_owned()];
            record.extend(counts([*ranked, score.runs, score.solved, score.sat, score.unsat]));
            record.push(par2);
            record.extend(counts([score.wins, score.unique, alarms[engine]]));
            record.push(analysis.metric.unit().to_owned());
            record.extend(counts([score.partly, missing]));
            record.push(timing.join(" "));
            sheet.write_record(record)?;
        }
    }
    Ok(())
}
