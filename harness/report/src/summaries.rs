//! `instances.csv` and `summary.csv`. Their columns may be added to, never removed or changed.

use std::io::{self, Write};

use satderby_check::Verdict;
use satderby_core::Answer;
use satderby_formats::table::guard;
use satderby_results::Row;

use crate::analysis::Analysis;
use crate::standings::scores;

pub(crate) fn write_instances(analysis: &Analysis<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record([
        "instance",
        "family",
        "variables",
        "clauses",
        "answer",
        "verdict",
        "first_engine",
        "first_s",
        "solved_by",
        "instance_hash",
    ])?;
    let mut write =
        |row: &Row, answer: &str, verdict: Verdict, first: Option<&Row>, solved_by: usize| {
            writer.write_record([
                &*guard(&row.instance),
                &guard(&row.family),
                &row.variables.to_string(),
                &row.clauses.to_string(),
                answer,
                verdict.word(),
                &guard(first.map_or("", |first| &first.engine)),
                &first.map_or(String::new(), |first| format!("{:.6}", first.wall_s)),
                &solved_by.to_string(),
                &guard(&row.instance_hash),
            ])
        };
    for instance in &analysis.instances {
        let runs = || instance.cells.iter().flat_map(|cell| analysis.runs(cell)).copied();
        let first =
            runs().filter(|row| row.is_solved()).min_by(|a, b| a.wall_s.total_cmp(&b.wall_s));
        // Any conflict shows; otherwise the instance has the best verdict of its runs.
        let verdict = match runs().any(|row| row.verdict.is_alarming()) {
            true => Verdict::Disputed,
            false => runs().map(|row| row.verdict).min().unwrap_or(Verdict::Unchecked),
        };
        let answer = first.and_then(|row| row.status.answer()).map_or("unknown", Answer::word);
        write(
            instance.row,
            answer,
            verdict,
            first,
            instance.cells.iter().filter(|cell| cell.cost.is_some()).count(),
        )?;
    }
    for row in analysis.dataset.rows.iter().filter(|row| row.is_unreadable()) {
        write(row, "error", Verdict::Unchecked, None, 0)?;
    }
    writer.flush()
}

pub(crate) fn write_summary(analysis: &Analysis<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record([
        "engine",
        "family",
        "instances",
        "runs",
        "solved",
        "sat",
        "unsat",
        "par2",
        "wins",
        "unique",
        "wrong",
        "unit",
    ])?;
    let families: Vec<_> = analysis
        .by_family()
        .iter()
        .map(|instances| (instances.len(), scores(analysis, instances).0))
        .collect();
    for (engine, name) in analysis.engines.iter().enumerate() {
        for (family, (instances, scores)) in analysis.families.iter().zip(&families) {
            let score = scores[engine];
            let mut record = vec![guard(name).into_owned(), guard(family).into_owned()];
            record.extend(
                [*instances, score.runs, score.solved, score.sat, score.solved - score.sat]
                    .map(|count| count.to_string()),
            );
            record.push(format!("{:.6}", score.par2));
            record.extend([score.wins, score.unique, score.alarms].map(|count| count.to_string()));
            record.push(analysis.metric.unit().to_owned());
            writer.write_record(record)?;
        }
    }
    writer.flush()
}
