//! Writing rows.

use std::io::{self, Write};
use std::sync::Arc;

use satderby_core::Answer;
use satderby_formats::table::{guard, unguard};
use serde_json::Value;

use super::{COLUMNS, DUE, MEASURES};
use crate::{Measure, Row, Timing, format_seconds};

/// The columns that hold numbers, besides those of the measures.
const OTHER_NUMBERS: [&str; 2] = ["seed", "yardstick_ns"];

/// The columns of a table: ours, and then the user's own.
#[derive(Default)]
pub(crate) struct Layout {
    /// Each title, and how many own columns before it have that title too.
    own: Vec<(Arc<str>, usize)>,
}

impl Layout {
    /// With room for all cells of `rows`.
    pub(crate) fn of(rows: &[Row]) -> Self {
        let mut own = Vec::new();
        for row in rows {
            for (position, (title, _)) in row.own_cells.iter().enumerate() {
                let before = row.own_cells[..position].iter().filter(|cell| cell.0 == *title);
                let column = (Arc::clone(title), before.count());
                if !own.contains(&column) {
                    own.push(column);
                }
            }
        }
        Self { own }
    }

    pub(crate) fn write(
        &self,
        rows: &[Row],
        with_header: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        if with_header {
            writer.write_record(
                COLUMNS.into_iter().chain(self.own.iter().map(|(title, _)| &**title)),
            )?;
        }
        for row in rows {
            // The user's own cells stay as they are, formulas too.
            let own = self.own.iter().map(|(title, before)| {
                let mut cells = row.own_cells.iter().filter(|cell| cell.0 == *title);
                cells.nth(*before).map_or("", |(_, cell)| cell)
            });
            writer.write_record(cells(row).iter().map(String::as_str).chain(own))?;
        }
        writer.flush()
    }
}

impl Row {
    /// Its cells in the order of the columns, with numbers as numbers, and null for what is unknown.
    #[doc(hidden)]
    pub fn values(&self) -> impl Iterator<Item = Value> {
        COLUMNS.into_iter().zip(cells(self)).map(|(column, cell)| {
            let measure = MEASURES.iter().find(|(measured, _)| *measured == column);
            if cell.is_empty() || measure.is_some_and(|&(_, it)| self.measured(it).is_none()) {
                Value::Null
            } else if measure.is_some() || OTHER_NUMBERS.contains(&column) {
                cell.parse().map_or(Value::Null, Value::Number)
            } else {
                unguard(&cell).into()
            }
        })
    }
}

/// An unknown count stays a number, for the scripts that read it as one; `unmeasured` names it.
fn cells(row: &Row) -> [String; COLUMNS.len()] {
    let text = |text: &str| guard(text).into_owned();
    let seconds = |measure| row.measured(measure).map_or(String::new(), format_seconds);
    let unmeasured = MEASURES.iter().filter(|&&(_, measure)| row.measured(measure).is_none());
    let counters = row.counters.iter().map(|(name, value)| format!("{name}={value}"));
    [
        text(&row.instance),
        text(&row.family),
        text(&row.engine),
        row.seed.to_string(),
        text(row.status.word()),
        text(row.verdict.word()),
        seconds(Measure::Wall),
        seconds(Measure::Cpu),
        row.peak_memory_kib.to_string(),
        row.stats.ticks.to_string(),
        row.stats.decisions.to_string(),
        row.stats.propagations.to_string(),
        row.stats.conflicts.to_string(),
        text(&row.instance_hash),
        text(&row.detail),
        text(row.evidence.word()),
        text(row.expected.map_or("", Answer::word)),
        text(row.dispute.as_deref().unwrap_or("")),
        row.variables.to_string(),
        row.clauses.to_string(),
        text(row.parameter.as_deref().unwrap_or("")),
        seconds(Measure::Load),
        seconds(Measure::Check),
        row.proof_lemmas.to_string(),
        unmeasured.map(|&(column, _)| column).collect::<Vec<_>>().join(" "),
        text(row.claimed.map_or("", Answer::word)),
        text(&counters.collect::<Vec<_>>().join(" ")),
        text(row.timing.map_or("", Timing::word)),
        row.earlier_limit.map_or(String::new(), |limit| limit.to_string()),
        text(if row.is_due { DUE } else { "" }),
        row.yardstick_ns.map_or(String::new(), |time| time.to_string()),
        text(&row.gbd_hash),
    ]
}
