//! Telling how a race ended.

use std::io::{self, Write};
use std::time::Duration;

use satderby_check::{Evidence, Status, Verdict};
use satderby_core::{Answer, Model};
use satderby_formats::{Instance, printable, solution};
use satderby_portfolio::{Finish, RaceResult};
use satderby_report::Table;
use serde_json::json;

use crate::console::{self, words};

pub(super) struct Story<'a> {
    instance: &'a Instance,
    /// Each finish with its verdict and the remark on it.
    finishes: Vec<(&'a Finish, Verdict, String)>,
    winner: Option<&'a Finish>,
    elapsed: Duration,
}

impl<'a> Story<'a> {
    pub(super) fn new(instance: &'a Instance, result: &'a RaceResult, elapsed: Duration) -> Self {
        let judged = result.finishes.iter().zip(result.verdicts(instance.stated)).map(
            |(finish, (verdict, dispute))| {
                let parts =
                    [Some(finish.detail.clone()).filter(|detail| !detail.is_empty()), dispute];
                (finish, verdict, parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
            },
        );
        Self {
            instance,
            finishes: judged.collect(),
            winner: result.winner().map(|index| &result.finishes[index]),
            elapsed,
        }
    }

    pub(super) fn answer(&self) -> Option<Answer> {
        self.winner?.answer()
    }

    pub(super) fn model(&self) -> Option<&Model> {
        self.winner?.model.as_ref()
    }

    pub(super) fn is_alarming(&self) -> bool {
        self.finishes.iter().any(|(_, verdict, _)| verdict.is_alarming())
    }

    /// Names on standard error each engine that is wrong or has failed.
    pub(super) fn complain(&self) {
        for (finish, verdict, remark) in &self.finishes {
            if verdict.is_alarming() {
                console::error(format!(
                    "{} says {}, which is {}: {remark}",
                    finish.engine,
                    finish.status.word(),
                    verdict.word()
                ));
            } else if matches!(finish.status, Status::Crash | Status::Error) {
                let tell = if self.winner.is_some() { console::warn } else { console::error };
                tell(format!("{}: {}: {remark}", finish.engine, finish.status.word()));
            }
        }
    }

    fn table(&self) -> Table {
        let row = |(finish, verdict, remark): &(&Finish, Verdict, String)| {
            let verdict = if finish.status.answer().is_some() { verdict.word() } else { "" };
            let time = format!("{:.3}", finish.busy.as_secs_f64());
            words([
                &finish.engine,
                finish.status.word(),
                verdict,
                &time,
                &finish.stats.ticks.to_string(),
                remark,
            ])
        };
        Table::new(
            "",
            words(["engine", "status", "verdict", "time (s)", "ticks", "detail"]),
            self.finishes.iter().map(row).collect(),
        )
    }

    pub(super) fn write_competition(
        &self,
        with_table: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (variables, clauses) = self.instance.size();
        writeln!(
            out,
            "c satderby {}: {variables} variables, {clauses} clauses",
            env!("CARGO_PKG_VERSION")
        )?;
        if with_table || self.winner.is_none() {
            self.table().to_text().lines().try_for_each(|line| writeln!(out, "c {line}"))?;
        }
        if let Some(winner) = self.winner {
            let checked = match winner.evidence {
                Evidence::Model => ", model checked".to_owned(),
                Evidence::Proof => {
                    format!(", proof checked in {:.3} s", winner.check_time.as_secs_f64())
                }
                _ => String::new(),
            };
            let (name, seconds) = (printable(&winner.engine), winner.wall.as_secs_f64());
            writeln!(
                out,
                "c winner: {name} after {seconds:.3} s and {} ticks{checked}",
                winner.stats.ticks
            )?;
        }
        writeln!(out, "{}", solution::status_line(self.answer()))?;
        self.model().map_or(Ok(()), |model| solution::write_values(model, out))
    }

    pub(super) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let engine = |(finish, verdict, remark): &(&Finish, Verdict, String)| {
            json!({
                "engine": finish.engine, "status": finish.status.word(), "verdict": verdict.word(), "detail": remark,
                "busy_s": finish.busy.as_secs_f64(), "check_s": finish.check_time.as_secs_f64(),
                "ticks": finish.stats.ticks, "decisions": finish.stats.decisions,
                "propagations": finish.stats.propagations, "conflicts": finish.stats.conflicts,
            })
        };
        let is_winner =
            |finish: &Finish| self.winner.is_some_and(|winner| std::ptr::eq(winner, finish));
        let verdict = self
            .finishes
            .iter()
            .find(|(finish, ..)| is_winner(finish))
            .map(|(_, verdict, _)| verdict.word());
        let (variables, clauses) = self.instance.size();
        let summary = json!({
            "status": self.answer().map_or("unknown", Answer::word), "verdict": verdict,
            "winner": self.winner.map(|winner| &winner.engine), "wall_s": self.elapsed.as_secs_f64(),
            "variables": variables, "clauses": clauses, "engines": self.finishes.iter().map(engine).collect::<Vec<_>>(),
        });
        // A model can have a hundred million values, so it is streamed into the object.
        write!(out, "{},\"model\":", summary.to_string().strip_suffix('}').unwrap_or_default())?;
        let Some(model) = self.model() else { return writeln!(out, "null}}") };
        write!(out, "[")?;
        model.literals().enumerate().try_for_each(|(index, lit)| {
            write!(out, "{}{lit}", if index == 0 { "" } else { "," })
        })?;
        writeln!(out, "]}}")
    }
}
