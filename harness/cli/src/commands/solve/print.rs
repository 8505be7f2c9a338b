//! Telling how a race ended.

use std::io::{self, Write};
use std::time::Duration;

use satderby_check::{Evidence, Status, Verdict};
use satderby_core::{Answer, Exhibit, Model, Models, Problem};
use satderby_formats::{Instance, printable, solution, tptp};
use satderby_portfolio::{Finish, RaceResult};
use satderby_report::Table;
use serde_json::json;

use super::evidence;
use crate::console::{self, count, words};
use crate::exit;

pub(crate) struct Story<'a> {
    instance: &'a Instance,
    /// Each finish with its verdict and the remark on it.
    finishes: Vec<(&'a Finish, Verdict, String)>,
    winner: Option<&'a Finish>,
    elapsed: Duration,
}

fn models_of(finish: &Finish) -> Option<&Models> {
    if let Some(Exhibit::Models(models)) = &finish.exhibit { Some(models) } else { None }
}

impl<'a> Story<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        stated: Option<Answer>,
        result: &'a RaceResult,
        elapsed: Duration,
    ) -> Self {
        let judge = |(finish, (verdict, dispute)): (&'a Finish, (Verdict, Option<String>))| {
            let rival = result
                .finishes
                .iter()
                .find(|other| models_of(other).zip(models_of(finish)).is_some_and(|(a, b)| a != b));
            let miscount =
                rival.map(|rival| format!("{} counts another number of models", rival.engine));
            let verdict = if miscount.is_some() && !verdict.is_alarming() {
                Verdict::Disputed
            } else {
                verdict
            };
            let parts = [
                Some(finish.detail.clone()).filter(|detail| !detail.is_empty()),
                dispute,
                miscount,
            ];
            (finish, verdict, parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
        };
        Self {
            instance,
            finishes: result.finishes.iter().zip(result.verdicts(stated)).map(judge).collect(),
            winner: result.winner().map(|index| &result.finishes[index]),
            elapsed,
        }
    }

    pub(crate) fn answer(&self) -> Option<Answer> {
        self.winner?.answer()
    }

    pub(crate) fn model(&self) -> Option<&Model> {
        self.winner?.model.as_ref()
    }

    pub(crate) fn exhibit(&self) -> Option<&Exhibit> {
        self.winner?.exhibit.as_ref()
    }

    fn has_status(&self, statuses: &[Status]) -> bool {
        self.finishes.iter().any(|(finish, ..)| statuses.contains(&finish.status))
    }

    pub(crate) fn exit_code(&self) -> u8 {
        match self.answer() {
            _ if self.finishes.iter().any(|(_, verdict, _)| verdict.is_alarming()) => exit::WRONG,
            None if self.has_status(&[Status::Crash, Status::Error]) => exit::ERROR,
            answer => exit::of_answer(answer),
        }
    }

    /// How each engine ended, on one line.
    pub(crate) fn excuses(&self) -> String {
        let excuse = |(finish, _, remark): &(&Finish, Verdict, String)| {
            format!("{} {} {remark}", finish.engine, finish.status.word()).trim_end().to_owned()
        };
        printable(&self.finishes.iter().map(excuse).collect::<Vec<_>>().join("; "))
    }

    /// Names on standard error each engine that is wrong or has failed.
    pub(crate) fn complain(&self) {
        for (finish, verdict, remark) in &self.finishes {
            if verdict.is_alarming() {
                console::error(format!(
                    "{} says {}, which is {}: {remark}",
                    finish.engine,
                    finish.said(),
                    verdict.word()
                ));
            } else if matches!(finish.status, Status::Crash | Status::Error) {
                let tell = if self.winner.is_some() { console::warn } else { console::error };
                tell(format!("{}: {}: {remark}", finish.engine, finish.status.word()));
            } else if finish.claimed.is_some() {
                console::warn(format!("{}: {remark}", finish.engine));
            }
        }
    }

    /// Says on standard error that nothing has checked the answer: always if checking was asked for,
    /// and otherwise if the output has no place to say so.
    pub(crate) fn admit_unchecked(&self, was_asked: bool, is_output_silent: bool) {
        let is_checked = |(finish, ..): &(&Finish, _, _)| {
            finish.answer() == self.answer()
                && matches!(finish.evidence, Evidence::Model | Evidence::Proof)
        };
        let Some(winner) = self.winner.filter(|_| !self.finishes.iter().any(is_checked)) else {
            return;
        };
        let is_sat = winner.answer() == Some(Answer::Sat);
        let why = match (&winner.exhibit, &*winner.detail) {
            (Some(Exhibit::Saturation), _) => {
                "found no refutation, and has no model to show".to_owned()
            }
            (Some(Exhibit::Structure(_) | Exhibit::Refutation(_)), _) => {
                "has evidence that is too costly to check".to_owned()
            }
            (_, "") => format!("gave no {}", if is_sat { "model" } else { "proof" }),
            (_, detail) => format!("says {} ({detail})", winner.said()),
        };
        let message = format!("the answer is not verified: {} {why}", winner.engine);
        if was_asked || (is_output_silent && is_sat) {
            console::warn(message);
        } else if is_output_silent {
            // Clients of SMT solvers read both streams as responses, and no solver proves unasked.
            console::aside(message);
        }
    }

    fn table(&self) -> Table {
        let row = |(finish, verdict, remark): &(&Finish, Verdict, String)| {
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
        Table::new(
            "",
            words(["engine", "status", "verdict", "time (s)", "ticks", "detail"]),
            self.finishes.iter().map(row).collect(),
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
        writeln!(
            out,
            "{mark} satderby {}: {}, {}",
            env!("CARGO_PKG_VERSION"),
            count(size.0, units.0),
            count(size.1, units.1)
        )?;
        if with_table || self.winner.is_none() {
            self.table().to_text().lines().try_for_each(|line| writeln!(out, "{mark} {line}"))?;
        }
        let Some(winner) = self.winner else { return Ok(()) };
        let checked = match winner.evidence {
            Evidence::Model if models_of(winner).is_some() => {
                "one model checked, count unchecked".to_owned()
            }
            Evidence::Model => "model checked".to_owned(),
            Evidence::Proof => format!("proof checked in {:.3} s", winner.check_time.as_secs_f64()),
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

    /// In the format that goes with the instance's logic. `name` is for SZS lines.
    pub(super) fn write(
        &self,
        name: &str,
        with_table: bool,
        lists_all: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let problem = &self.instance.problem;
        match problem {
            Problem::Smt(_) => {
                return writeln!(out, "{}", self.answer().map_or("unknown", Answer::word));
            }
            Problem::FirstOrder(theory) => {
                self.write_comments("%", with_table, out)?;
                let status = self.answer().ok_or(if self.has_status(&[Status::Timeout]) {
                    "Timeout"
                } else {
                    "GaveUp"
                });
                return tptp::write_szs(theory, status, self.exhibit(), name, out);
            }
            _ => self.write_comments("c", with_table, out)?,
        }
        let models = self.winner.and_then(models_of);
        models.map_or(Ok(()), |models| writeln!(out, "c models: {}", models.count()))?;
        writeln!(out, "{}", solution::status_line(self.answer()))?;
        match models {
            Some(models) if lists_all => evidence::write_all(problem, models, out),
            Some(_) => Ok(()),
            None => self.model().map_or(Ok(()), |model| evidence::write_model(problem, model, out)),
        }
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
        let mut summary = json!({
            "status": self.answer().map_or("unknown", Answer::word), "verdict": verdict,
            "winner": self.winner.map(|winner| &winner.engine), "wall_s": self.elapsed.as_secs_f64(),
            "variables": variables, "clauses": clauses, "engines": self.finishes.iter().map(engine).collect::<Vec<_>>(),
        });
        if let Some(models) = self.winner.and_then(models_of) {
            summary["count"] = json!(models.count().to_string());
        }
        match (&self.instance.problem, self.answer()) {
            (Problem::Formula(formula), _) => {
                summary["names"] = json!(satderby_logic::variable_names(formula, variables))
            }
            (Problem::FirstOrder(theory), Some(answer)) => {
                summary["szs"] = json!(tptp::szs_status(theory, answer))
            }
            _ => {}
        }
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
