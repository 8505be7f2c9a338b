//! Answering a file that only outside solvers can take.

use std::io::{self, Write};

use satderby_check::Status;
use satderby_core::fol::{Formula, Theory};
use satderby_core::{Answer, Logic};
use satderby_formats::smtlib::{Outline, Step, format_error};
use satderby_formats::{Instance, tptp};
use satderby_portfolio::race;

use super::{Invocation, Summary};
use crate::console;
use crate::exit::{self, Ending};

/// What such a file asks.
pub(super) enum Questions {
    Tptp(Box<Instance>),
    Script(Outline),
}

impl Invocation<'_> {
    pub(super) fn pass_to_outsiders(&self, questions: &Questions) -> Ending {
        match questions {
            Questions::Script(outline) => self.pass_script(outline),
            Questions::Tptp(instance) => self.pass_question(instance, |summary, out| {
                tptp::write_status(szs_status(summary), &self.args.name(), out)?;
                summary.write_comments("%", self.args.cross_check, out)
            }),
        }
    }

    /// Ends with the code of the last check, unless an earlier one went wrong.
    fn pass_script(&self, outline: &Outline) -> Ending {
        let (mut code, mut checks_left) = (exit::SUCCESS, outline.check_count());
        let has_failed = |code| [exit::WRONG, exit::ERROR].contains(&code);
        for step in outline.steps() {
            let text = match step {
                Step::Check(instance) => {
                    let own = self.pass_question(&instance, |summary, out| {
                        if self.args.cross_check {
                            summary.write_comments(";", true, out)?;
                        }
                        let answer = summary.judgement.answer();
                        writeln!(out, "{}", answer.map_or("unknown", Answer::word))
                    })?;
                    code = if own == exit::WRONG || !has_failed(code) { own } else { code };
                    checks_left -= 1;
                    self.watchdog.leave(move |_| {
                        _ = console::print(if checks_left > 0 { "unknown\n" } else { "" });
                        if checks_left == 0 || has_failed(code) { code } else { exit::SUCCESS }
                    });
                    continue;
                }
                Step::Echo(said) => format!("{said}\n"),
                Step::Request(command) => {
                    format_error(&format!("{command} is not passed on to outside solvers"))
                }
            };
            self.watchdog.waiting(|| console::print(text))?;
        }
        Ok(code)
    }

    /// Races on `instance`, has `print` tell the answer, and gives its exit code.
    fn pass_question(
        &self,
        instance: &Instance,
        print: impl FnOnce(&Summary<'_>, &mut dyn Write) -> io::Result<()>,
    ) -> Ending {
        let mut settings = self.settings.clone();
        settings.timeout = self.watchdog.time_left();
        let result = self.with_outsiders(|| race(&instance.problem, &self.specs, &settings));
        let summary = Summary { instance, judgement: result.judge(instance.stated) };
        self.watchdog.waiting(|| {
            summary.report_faults();
            summary.report_unchecked(self.args.verify, instance.problem.logic() == Logic::Smt);
            console::output(|out| print(&summary, out))
        })?;
        self.signals.pass_on();
        Ok(summary.exit_code())
    }
}

fn szs_status(Summary { instance, judgement }: &Summary<'_>) -> &'static str {
    let has_conjecture = instance.problem.unread().is_some_and(|unread| unread.has_conjecture);
    match judgement.answer() {
        Some(answer) => {
            // The word depends on nothing else in a theory.
            let mut theory = Theory::default();
            theory.conjecture = has_conjecture.then_some(Formula::Constant(true));
            tptp::szs_status(&theory, answer)
        }
        None if judgement.has_status(Status::Timeout) => "Timeout",
        None if judgement.has_status(Status::Memout) => "MemoryOut",
        None => "GaveUp",
    }
}
