//! Runs that are made again: the old row stays in the table until the new one is there.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Experiment, Row};

/// One limit on a run's work.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Limit {
    /// Seconds of wall time.
    Wall(f64),
    /// Seconds of processor time.
    Cpu(f64),
    /// Ticks.
    Ticks(u64),
}

impl Limit {
    /// The amount, in seconds or ticks.
    pub fn amount(self) -> f64 {
        match self {
            Self::Wall(seconds) | Self::Cpu(seconds) => seconds,
            Self::Ticks(ticks) => ticks as f64,
        }
    }

    /// The limit of this kind in `experiment`, if it has one.
    pub fn in_force(self, experiment: &Experiment) -> Option<Self> {
        match self {
            Self::Wall(_) => Some(Self::Wall(experiment.timeout_s)),
            Self::Cpu(_) => experiment.cpu_timeout_s.map(Self::Cpu),
            Self::Ticks(_) => experiment.ticks.map(Self::Ticks),
        }
    }

    /// Makes this the limit of its kind in `experiment`.
    pub fn impose(self, experiment: &mut Experiment) {
        match self {
            Self::Wall(seconds) => experiment.timeout_s = seconds,
            Self::Cpu(seconds) => experiment.cpu_timeout_s = Some(seconds),
            Self::Ticks(ticks) => experiment.ticks = Some(ticks),
        }
    }

    /// Whether the run of `row` needed more, in this attempt or in an earlier one.
    pub fn is_exceeded_by(self, row: &Row) -> bool {
        let used = match self {
            Self::Wall(_) => row.wall_s,
            Self::Cpu(_) => row.cpu_s,
            Self::Ticks(_) => row.stats.ticks as f64,
        };
        let is_of_kind =
            |other: &Self| std::mem::discriminant(other) == std::mem::discriminant(&self);
        let earlier = row.earlier_limit.filter(is_of_kind);
        used > self.amount() || earlier.is_some_and(|met| met.amount() >= self.amount())
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Wall(seconds) => write!(f, "wall={seconds}"),
            Self::Cpu(seconds) => write!(f, "cpu={seconds}"),
            Self::Ticks(ticks) => write!(f, "ticks={ticks}"),
        }
    }
}

impl FromStr for Limit {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let seconds =
            |text: &str| text.parse().ok().filter(|time: &f64| time.is_finite() && *time > 0.0);
        let limit = text.split_once('=').and_then(|(kind, amount)| match kind {
            "wall" => seconds(amount).map(Self::Wall),
            "cpu" => seconds(amount).map(Self::Cpu),
            "ticks" => amount.parse().ok().map(Self::Ticks),
            _ => None,
        });
        limit.ok_or("write wall=SECONDS, cpu=SECONDS or ticks=N")
    }
}

/// Removes each row that is due and has a successor, which takes over the user's cells and the limit
/// that was met. The one row of an unreadable instance is succeeded by any run on it.
pub fn drop_succeeded(rows: &mut Vec<Row>) {
    if !rows.iter().any(|row| row.is_due) {
        return;
    }
    let current = || rows.iter().enumerate().filter(|(_, row)| !row.is_due);
    let successors: FxHashMap<_, usize> = current().map(|(at, row)| (row.key(), at)).collect();
    let tried: FxHashSet<Arc<str>> = current().map(|(_, row)| Arc::clone(&row.instance)).collect();
    for position in 0..rows.len() {
        let old = &rows[position];
        let Some(&successor) = successors.get(&old.key()).filter(|_| old.is_due) else { continue };
        let (cells, limit) = (old.own_cells.clone(), old.earlier_limit);
        rows[successor].earlier_limit = limit;
        if rows[successor].own_cells.iter().all(|(_, cell)| cell.is_empty()) {
            rows[successor].own_cells = cells;
        }
    }
    rows.retain(|row| {
        let is_succeeded = || match row.is_unreadable() {
            true => tried.contains(&row.instance),
            false => successors.contains_key(&row.key()),
        };
        !(row.is_due && is_succeeded())
    });
}

#[cfg(test)]
mod tests {
    use satderby_check::Status;

    use super::*;

    #[test]
    fn a_row_stays_until_its_successor_exists_which_remembers_the_limit() {
        let row = |name: &str, status| Row::new(name.into(), "".into(), "e".into(), 0, status);
        let mut rows = vec![row("a", Status::Timeout), row("b", Status::Timeout)];
        for row in &mut rows {
            row.is_due = true;
            row.earlier_limit = "wall=0.5".parse().ok();
        }
        rows.push(row("a", Status::Sat));
        drop_succeeded(&mut rows);
        let left: Vec<_> = rows.iter().map(|row| (&*row.instance, row.status)).collect();
        assert_eq!(left, [("b", Status::Timeout), ("a", Status::Sat)]);
        let limits = [Limit::Wall(0.5), Limit::Wall(0.6), Limit::Cpu(0.5)];
        assert_eq!(limits.map(|limit| limit.is_exceeded_by(&rows[1])), [true, false, false]);
    }
}
