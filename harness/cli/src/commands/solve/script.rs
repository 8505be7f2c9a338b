//! Answering an SMT-LIB script, from a file or over a pipe.

use std::io::BufRead;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

use satderby_formats::Instance;
use satderby_formats::smtlib::{Commands, Script};
use satderby_portfolio::{Client, Judgement, RaceResult, Reply, Session};

use super::{Invocation, Summary};
use crate::console;
use crate::exit::{self, Ending};
use crate::watchdog::Watchdog;

/// What the watchdog must know to end the script.
#[derive(Default)]
pub(super) struct Progress {
    /// That of the last check, unless an earlier command went wrong.
    pub(super) code: AtomicU8,
    pub(super) owes_no_answer: AtomicBool,
}

impl Progress {
    pub(super) fn watched_by(watchdog: &Watchdog) -> Arc<Self> {
        let progress = Arc::new(Self::default());
        let seen = Arc::clone(&progress);
        watchdog.on_overrun(move |_| {
            if !seen.owes_no_answer.load(Relaxed) {
                _ = console::print("unknown\n");
                seen.note(exit::SUCCESS);
            }
            seen.code.load(Relaxed)
        });
        progress
    }

    fn note(&self, code: u8) {
        let old = self.code.load(Relaxed);
        if code == exit::WRONG || ![exit::WRONG, exit::ERROR].contains(&old) {
            self.code.store(code, Relaxed);
        }
    }
}

impl Invocation<'_> {
    /// Ends with the code of the last `check-sat`, unless an earlier command went wrong.
    pub(super) fn answer_script(self, name: &str, client: Client, input: impl BufRead) -> Ending {
        let progress = Progress::watched_by(&self.watchdog);
        let mut session = Session::new(name, client, self.specs.clone(), self.settings.clone());
        let mut commands = Commands::new(name, input);
        let mut next = || match client {
            Client::Interactive => {
                self.watchdog.waiting(|| self.signals.released(|| commands.next()))
            }
            _ => commands.next(),
        };
        let mut source = Some(next().ok_or_else(|| Script::empty(name))?);
        let (mut checks, mut is_silent) = (0, true);
        while let Some(command) = source.transpose()? {
            let reply =
                self.with_outsiders(|| session.respond(&command, self.watchdog.time_left()));
            checks += usize::from(reply.check.is_some());
            is_silent &= reply.text.is_empty();
            self.tell(&reply, client, &progress, client == Client::File(checks) && checks > 0)?;
            let is_last = reply.is_last;
            // It shares the terms, which the next command would otherwise have to copy.
            drop(reply);
            source = if is_last { None } else { next() };
        }
        // A script that asks for nothing is taken to ask whether it is satisfiable.
        if is_silent {
            let reply = self.with_outsiders(|| session.check(self.watchdog.time_left()));
            self.tell(&reply, client, &progress, true)?;
        }
        // Freeing its many small parts would take longer than an easy script does.
        std::mem::forget(session);
        Ok(progress.code.load(Relaxed))
    }

    fn tell(
        &self,
        reply: &Reply,
        client: Client,
        progress: &Progress,
        is_last_check: bool,
    ) -> anyhow::Result<()> {
        match &reply.warning {
            Some(warning) if self.args.strict => return Err(warning.clone().into()),
            Some(warning) => console::aside(warning),
            None => {}
        }
        if let Some(error) = &reply.error {
            progress.note(exit::ERROR);
            // A client may never read standard error, which would fill up and stop us.
            if client != Client::Interactive {
                console::error(error);
            }
        }
        if !reply.text.is_empty() {
            self.watchdog.waiting(|| {
                if let Some(check) = &reply.check {
                    let mut instance = Instance::new(check.problem.clone());
                    instance.stated = check.stated;
                    self.report(&instance, &check.result, progress)?;
                }
                progress.owes_no_answer.store(is_last_check, Relaxed);
                console::print(&reply.text)
            })?;
        }
        self.signals.pass_on();
        Ok(())
    }

    /// Tells all about a check but its answer.
    pub(super) fn report<'a>(
        &self,
        instance: &'a Instance,
        result: &'a RaceResult,
        progress: &Progress,
    ) -> anyhow::Result<Judgement<'a>> {
        let summary = Summary { instance, judgement: result.judge(instance.stated) };
        summary.report_faults();
        summary.report_unchecked(self.args.verify, true);
        progress.note(summary.exit_code());
        if let Some(recorder) = self.recorder {
            console::output(|out| recorder.write(result, out))?;
        }
        if self.args.cross_check {
            console::output(|out| summary.write_comments(";", true, out))?;
        }
        Ok(summary.judgement)
    }
}
