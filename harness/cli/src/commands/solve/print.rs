//! Telling how a race ended.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::Duration;

use satderby_check::{Evidence, Status};
use satderby_core::{Answer, Problem};
use satderby_formats::typeset::{TextTable, count};
use satderby_formats::{Instance, printable, tptp};
use satderby_portfolio::{Finish, Judged, Judgement};
use serde_json::json;

use crate::console::{self, words};
use crate::exit;

/// A race on an instance, for printing.
pub(crate) struct Summary<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) judgement: Judgement<'a>,
}

impl Summary<'_> {
    pub(crate) fn exit_code(&self) -> u8 {
        let judgement = &self.judgement;
        match judgement.answer() {
            _ if judgement.is_alarming() => exit::WRONG,
            None if judgement.has_status(Status::Crash) || judgement.has_status(Status::Error) => {
                exit::ERROR
            }
            answer => exit::of_answer(answer),
        }
    }

    /// How each engine ended, on one line.
    pub(crate) fn statuses(&self) -> String {
        let status = |Judged { finish, remark, .. }: &Judged<'_>| {
            format!("{} {} {remark}", finish.engine, finish.status.word()).trim_end().to_owned()
        };
        printable(&self.judgement.entrants.iter().map(status).collect::<Vec<_>>().join("; "))
    }

    /// Names on standard error each engine that is wrong or has failed.
    pub(crate) fn report_faults(&self) {
        for Judged { finish, verdict, remark, .. } in &self.judgement.entrants {
            if verdict.is_alarming() {
                console::error(format!(
                    "{} says {}, which is {}: {remark}",
                    finish.engine,
                    finish.said(),
                    verdict.word()
                ));
            } else if matches!(finish.status, Status::Crash | Status::Error) {
                let tell =
                    if self.judgement.winner.is_some() { console::warn } else { console::error };
                tell(format!("{}: {}: {remark}", finish.engine, finish.status.word()));
            } else if finish.claimed.is_some() {
                console::warn(format!("{}: {remark}", finish.engine));
            }
        }
    }

    /// Says on standard error that nothing has checked the answer: always if checking was asked for,
    /// and otherwise if the output has no place to say so.
    pub(crate) fn report_unchecked(&self, was_asked: bool, is_output_silent: bool) {
        let Some(why) = self.judgement.why_unchecked() else { return };
        let message = format!("the answer is not verified: {why}");
        if was_asked || (is_output_silent && self.judgement.answer() == Some(Answer::Sat)) {
            console::warn(message);
        } else if is_output_silent {
            // Clients of SMT solvers read both streams as responses, and no solver proves unasked.
            console::aside(message);
        }
    }

    fn table(&self) -> TextTable {
        let row = |Judged { finish, verdict, remark, .. }: &Judged<'_>| {
            let verdict = if finish.status.answer().is_some() || verdict.is_alarming() {
                verdict.word()
            } else {
                ""
            };
            let time = format!("{:.3}", finish.busy.as_secs_f64());
            let ticks =
                if finish.is_outside { String::new() } else { finish.stats.ticks.to_string() };
            words([&finish.engine, finish.status.word(), verdict, &time, &ticks, remark])
        };
        TextTable::new(
            "",
            words(["engine", "status", "verdict", "time (s)", "ticks", "detail"]),
            self.judgement.entrants.iter().map(row).collect(),
        )
    }

    /// The size and the winner, in comments that start with `mark`.
    pub(super) fn write_comments(
        &self,
        mark: &str,
        with_table: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (size, units) = (self.instance.size(), self.instance.size_units());
        let [first, second] = [count(size.0, units.0), count(size.1, units.1)];
        writeln!(out, "{mark} satderby {}: {first}, {second}", env!("CARGO_PKG_VERSION"))?;
        if with_table || self.judgement.winner.is_none() {
            for line in self.table().to_text().lines() {
                writeln!(out, "{mark} {line}")?;
            }
        }
        if let Some(ticks) = self.judgement.simulated_ticks {
            writeln!(out, "{mark} simulated: {ticks} ticks on the clock")?;
        }
        let Some(winner) = self.judgement.winner else { return Ok(()) };
        let checked = match winner.evidence {
            Evidence::Model if winner.models().is_some() => {
                "one model checked, count unchecked".to_owned()
            }
            Evidence::Model => "model checked".to_owned(),
            Evidence::Proof => {
                let trust =
                    if winner.trusts_clausifier() { ", trusting the clausifier" } else { "" };
                format!("proof checked in {:.3} s{trust}", winner.check_time.as_secs_f64())
            }
            _ => "unchecked".to_owned(),
        };
        let (name, seconds) = (printable(&winner.engine), winner.wall.as_secs_f64());
        let ticks = if winner.is_outside {
            String::new()
        } else {
            format!(" and {} ticks", winner.stats.ticks)
        };
        writeln!(out, "{mark} winner: {name} after {seconds:.3} s{ticks}, {checked}")
    }

    pub(super) fn write_json(&self, elapsed: Duration, out: &mut dyn Write) -> io::Result<()> {
        let engine = |Judged { finish, verdict, remark, .. }: &Judged<'_>| {
            json!({
                "engine": finish.engine, "status": finish.status.word(), "verdict": verdict.word(), "detail": remark,
                "busy_s": finish.busy.as_secs_f64(), "check_s": finish.check_time.as_secs_f64(),
                "ticks": finish.stats.ticks, "decisions": finish.stats.decisions,
                "propagations": finish.stats.propagations, "conflicts": finish.stats.conflicts,
                "counters": finish.counters.iter().map(counter).collect::<BTreeMap<_, _>>(),
            })
        };
        let winner = self.judgement.winner;
        let is_winner = |entrant: &&Judged<'_>| {
            winner.is_some_and(|winner| std::ptr::eq(winner, entrant.finish))
        };
        let verdict =
            self.judgement.entrants.iter().find(is_winner).map(|entrant| entrant.verdict.word());
        let (variables, clauses) = self.instance.size();
        let mut summary = json!({
            "status": self.judgement.answer().map_or("unknown", Answer::word), "verdict": verdict,
            "winner": winner.map(|winner| &winner.engine), "wall_s": elapsed.as_secs_f64(),
            "variables": variables, "clauses": clauses, "engines": self.judgement.entrants.iter().map(engine).collect::<Vec<_>>(),
        });
        if let Some(ticks) = self.judgement.simulated_ticks {
            summary["simulated_ticks"] = json!(ticks);
        }
        if winner.is_some_and(Finish::trusts_clausifier) {
            summary["trusts"] = json!(["clausifier"]);
        }
        if let Some(models) = self.judgement.models() {
            summary["count"] = json!(models.count().to_string());
        }
        match (&self.instance.problem, self.judgement.answer()) {
            (Problem::Formula(formula), _) => {
                summary["names"] = json!(satderby_logic::variable_names(formula, variables))
            }
            (Problem::FirstOrder(theory), Some(answer)) => {
                summary["szs"] = json!(tptp::szs_status(theory, answer))
            }
            _ => {}
        }
        let extensions = &self.instance.extensions;
        if let Some(failed) = self.judgement.failed(&extensions.assumptions) {
            summary["failed"] = failed.iter().map(|lit| lit.to_dimacs()).collect();
        }
        if let Some(cube) =
            self.judgement.model().and_then(|model| extensions.first_cube(|lit| model.is_true(lit)))
        {
            summary["cube"] = json!(cube + 1);
        }
        // A model can have a hundred million values, so it is streamed into the object.
        write!(out, "{},\"model\":", summary.to_string().strip_suffix('}').unwrap_or_default())?;
        let Some(model) = self.judgement.model() else { return writeln!(out, "null}}") };
        write!(out, "[")?;
        for (index, lit) in self.instance.own_part(model).literals().enumerate() {
            write!(out, "{}{lit}", if index == 0 { "" } else { "," })?;
        }
        writeln!(out, "]}}")
    }
}

/// A count is written without a fraction.
fn counter<Name>((name, value): &(Name, f64)) -> (&Name, serde_json::Value) {
    (name, if value.fract() == 0.0 { json!(*value as u64) } else { json!(value) })
}
