//! Telling how far a conquest has come, and how it has ended.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::ProgressBar;
use satderby_bench::slurm::Submission;
use satderby_conquer::{Conclusion, ConquerEvent, Conquest, Estimate, Progress, Terms};
use satderby_core::{Answer, Model};
use satderby_formats::typeset::count;
use satderby_formats::{printable, solution};
use satderby_portfolio::shell_word;
use serde_json::json;

use crate::console::{self, LogPace, span};
use crate::exit::{self, Ending};

const BAR_STEPS: u64 = 1000;

fn work_done(progress: &Progress) -> String {
    format!("{} refuted in {} of work", count(progress.refuted, "cube"), span(progress.spent_s))
}

fn time_left(progress: &Progress, cores: usize) -> String {
    let Some(Estimate { low, expected, high }) = progress.left_s else {
        return "too few cubes so far to tell the time left".to_owned();
    };
    let [low, expected, high] = [low, expected, high].map(|seconds| span(seconds / cores as f64));
    format!("about {expected} left on {} (95% interval {low} to {high})", count(cores, "core"))
}

pub(super) fn submitted(jobs: &Submission, out: &Path) -> String {
    format!(
        "submitted {} as job {}, and job {} to finish{}; follow them with `satderby conquer --status --out {}`",
        count(jobs.shards.len(), "task"),
        jobs.arrays.join(", "),
        jobs.merge,
        crate::commands::slurm::site(jobs),
        shell_word(&out.to_string_lossy())
    )
}

/// A bar on a terminal, and a line now and then in a log.
pub(super) struct Display {
    bar: ProgressBar,
    cores: usize,
    log: LogPace,
}

impl Display {
    pub(super) fn new(cores: usize) -> Self {
        let bar = console::progress(BAR_STEPS, "[{bar:15}] {wide_msg}");
        Self { bar, cores, log: LogPace::new() }
    }

    pub(super) fn warn(&self, event: &ConquerEvent<'_>) {
        if let ConquerEvent::Warning(warning) = event {
            self.bar.suspend(|| console::warn(warning));
        }
    }

    pub(super) fn show(&self, event: ConquerEvent<'_>) {
        let ConquerEvent::Progress(progress) = event else { return self.warn(&event) };
        let left = time_left(&progress, self.cores);
        if !self.bar.is_hidden() {
            let part = |left: Estimate| progress.spent_s / (progress.spent_s + left.expected);
            self.bar.set_position((BAR_STEPS as f64 * progress.left_s.map_or(0.0, part)) as u64);
            self.bar.set_message(left);
        } else if self.log.is_due() {
            console::progress_line(format!("c {}; {left}", work_done(&progress)));
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// A conquest as it stands, for printing.
pub(super) struct Summary<'a> {
    pub(super) conclusion: Conclusion,
    progress: Progress,
    terms: &'a Terms,
    cores: usize,
    /// What to do next, if there is no answer.
    pub(super) remark: String,
}

impl<'a> Summary<'a> {
    pub(super) fn of(conquest: Option<&Conquest>, terms: &'a Terms, cores: usize) -> Result<Self> {
        let conclusion = conquest.map_or(Ok(Conclusion::Open), Conquest::conclusion)?;
        let progress = conquest.map(Conquest::progress).unwrap_or_default();
        Ok(Self { conclusion, progress, terms, cores, remark: String::new() })
    }

    fn answer(&self) -> Option<Answer> {
        match self.conclusion {
            Conclusion::Satisfiable(_) => Some(Answer::Sat),
            Conclusion::Unsatisfiable => Some(Answer::Unsat),
            Conclusion::Open => None,
        }
    }

    fn model(&self) -> Option<&Model> {
        if let Conclusion::Satisfiable(model) = &self.conclusion { Some(model) } else { None }
    }

    pub(super) fn print(&self, as_json: bool, start: Instant) -> Ending {
        console::output(|out| match as_json {
            true => self.write_json(start.elapsed(), out),
            false => self.write_text(out),
        })?;
        Ok(exit::of_answer(self.answer()))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let Terms { variables, clauses, verify, .. } = *self.terms;
        let [variables, clauses] = [count(variables, "variable"), count(clauses, "clause")];
        writeln!(out, "c satderby {}: {variables}, {clauses}", env!("CARGO_PKG_VERSION"))?;
        writeln!(
            out,
            "c {}, with {}",
            work_done(&self.progress),
            count(self.progress.overruns, "overrun")
        )?;
        match self.answer() {
            Some(Answer::Sat) => writeln!(out, "c model checked")?,
            Some(Answer::Unsat) => {
                let proofs = if verify { "checked" } else { "unchecked" };
                writeln!(out, "c they cover all assignments, and their proofs are {proofs}")?;
            }
            None => writeln!(out, "c {}", time_left(&self.progress, self.cores))?,
        }
        if self.answer().is_none() && !self.remark.is_empty() {
            writeln!(out, "c {}", printable(&self.remark))?;
        }
        writeln!(out, "{}", solution::status_line(self.answer()))?;
        self.model().map_or(Ok(()), |model| solution::write_values(model, out))
    }

    fn write_json(&self, elapsed: Duration, out: &mut dyn Write) -> io::Result<()> {
        let Progress { refuted, overruns, spent_s, left_s } = self.progress;
        let is_certified = |answer| answer == Answer::Sat || self.terms.verify;
        let left = left_s.filter(|_| self.answer().is_none());
        let summary = json!({
            "status": self.answer().map_or("unknown", Answer::word),
            "verdict": self.answer().map(|it| if is_certified(it) { "certified" } else { "unchecked" }),
            "wall_s": elapsed.as_secs_f64(), "variables": self.terms.variables, "clauses": self.terms.clauses,
            "cubes": refuted, "overruns": overruns, "work_s": spent_s,
            "work_left_s": left.map(|it| json!({"low": it.low, "expected": it.expected, "high": it.high})),
            "model": self.model().map(|model| model.literals().map(|it| it.to_dimacs()).collect::<Vec<_>>()),
        });
        writeln!(out, "{summary}")
    }
}
