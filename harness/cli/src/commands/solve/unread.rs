//! Answering an SMT-LIB script that only outside solvers can take.

use std::sync::atomic::Ordering::Relaxed;

use satderby_formats::smtlib::{Outline, Step, format_error};
use satderby_portfolio::Answering;

use super::Invocation;
use super::script::Progress;
use crate::console;
use crate::exit::Ending;

impl Invocation<'_> {
    pub(super) fn pass_to_outsiders(&self, outline: &Outline) -> Ending {
        let progress = Progress::watched_by(&self.watchdog);
        let mut checks_left = outline.check_count();
        let print = |text: String| self.watchdog.waiting(|| console::print(text));
        for step in outline.steps() {
            match step {
                Step::Check(instance) => {
                    let result = self.race(&instance.problem);
                    checks_left -= 1;
                    self.watchdog.waiting(|| {
                        let judgement = self.report(&instance, &result, &progress)?;
                        progress.owes_no_answer.store(checks_left == 0, Relaxed);
                        console::output(|out| Answering::new(&instance, &judgement, "").write(out))
                    })?;
                    self.signals.pass_on();
                }
                Step::Echo(said) => print(format!("{said}\n"))?,
                Step::Request(command) => {
                    print(format_error(&format!("{command} is not passed on to outside solvers")))?;
                }
            }
        }
        Ok(progress.code.load(Relaxed))
    }
}
