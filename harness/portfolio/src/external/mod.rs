//! Entrants that are processes of their own: the files that they get, and what they leave.

mod counters;
mod exhaustion;
mod output;
mod own;
mod plain;
mod process;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::atomic::AtomicBool;

use satderby_check::Status;
use satderby_core::Problem;
use satderby_formats::{Diagnostic, Staging, to_text};

use crate::solver::Arguments;
use crate::workload::Workload;
use crate::{Finish, OutsideSolver, Spec};
pub use counters::CounterPattern;
pub use output::NO_ANSWER;
pub use own::{Recorder, race_as_process};
use process::MAX_CHATTER;
pub use process::{CPU_LIMIT, INSTRUCTIONS};

/// The files in a run's folder.
const STREAMS: [&str; 2] = ["stdout", "stderr"];
const RESULT: &str = "result";
const PROOF: &str = "proof";
const SCRATCH: &str = "scratch";

/// Runs the solver of `spec` until it ends, reaches a limit or is cancelled.
pub(crate) fn run(spec: &Spec, workload: &Workload, cancel: &AtomicBool) -> Finish {
    Finish { is_outside: true, ..attempt(spec, workload, cancel) }
}

fn attempt(spec: &Spec, workload: &Workload, cancel: &AtomicBool) -> Finish {
    let solver = spec.solver().expect("the spec is an outside solver");
    let logic = workload.problem.logic();
    if !solver.suits(logic) {
        return Finish::new(spec.label(), Status::Declined, format!("not for {}", logic.noun()));
    } else if workload.settings.counts {
        return Finish::new(spec.label(), Status::Declined, "cannot count models");
    }
    let problem = workload.dense.encoded().unwrap_or(&workload.problem);
    Run::in_folder(spec, problem, workload, solver.program(), |run| run.of_solver(solver, cancel))
}

fn keep(streams: &[PathBuf], path: &Path) -> Result<(), Diagnostic> {
    let mut staging = Staging::default();
    staging.write(path, |transcript| {
        for stream in streams {
            io::copy(&mut File::open(stream)?.take(MAX_CHATTER), transcript)?;
        }
        Ok(())
    })?;
    staging.commit()
}

/// One process on one instance.
struct Run<'a> {
    spec: &'a Spec,
    /// What the process is given.
    problem: &'a Problem,
    workload: &'a Workload,
    /// Holds its instance and all that it writes, and is removed afterwards.
    folder: &'a Path,
}

impl Run<'_> {
    /// Has `perform` run `program`. An error on the way is a crash.
    fn in_folder(
        spec: &Spec,
        problem: &Problem,
        workload: &Workload,
        program: &str,
        perform: impl FnOnce(&Run<'_>) -> io::Result<Finish>,
    ) -> Finish {
        let attempt = || {
            let folder = tempfile::Builder::new()
                .prefix("satderby-")
                .tempdir_in(&workload.settings.scratch)?;
            fs::create_dir(folder.path().join(SCRATCH))?;
            perform(&Run { spec, problem, workload, folder: folder.path() })
        };
        attempt().unwrap_or_else(|error| {
            Finish::new(spec.label(), Status::Crash, format!("cannot run `{program}`: {error}"))
        })
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    fn ended(&self, status: Status, detail: &str) -> Finish {
        Finish::new(self.spec.label(), status, detail)
    }

    /// Writes a clean copy of the instance.
    fn write_input(&self) -> io::Result<PathBuf> {
        let (ending, text) = to_text(self.problem)
            .ok_or_else(|| io::Error::other("the instance is too large to write"))?;
        let input = self.path(&format!("input.{ending}"));
        fs::write(&input, text).map(|()| input)
    }

    fn of_solver(&self, solver: &OutsideSolver, cancel: &AtomicBool) -> io::Result<Finish> {
        let (settings, input) = (&self.workload.settings, self.write_input()?);
        let command = solver.command(&Arguments {
            input: &input,
            result: &self.path(RESULT),
            proof: settings.proof.as_ref().map(|_| self.path(PROOF)).as_deref(),
            scratch: &self.path(SCRATCH),
            threads: self.spec.threads().unwrap_or(1),
            settings,
        });
        let stdin =
            if solver.reads_standard_input() { File::open(&input)?.into() } else { Stdio::null() };
        let ending = self.execute(command, stdin, cancel)?;
        let finish = match ending.limit {
            Some((status, detail)) => self.ended(status, detail),
            None => self.interpret(ending.exit.status)?,
        };
        let streams = STREAMS.map(|name| self.path(name));
        if let Some(Err(error)) = settings.transcript.as_ref().map(|path| keep(&streams, path)) {
            return Ok(self.ended(Status::Error, &format!("cannot keep the output: {error}")));
        }
        let patterns = [settings.counter_patterns.clone(), solver.counter_patterns()].concat();
        // Searching endless output would take long, and find no total.
        let patterns = if self.is_flooding() { &[] } else { &patterns[..] };
        let counters = counters::read(patterns, streams.each_ref().map(PathBuf::as_path));
        Ok(ending.measured(Finish { counters: solver.with_zeros(counters), ..finish }))
    }
}
