//! Running an outside solver under limits.

mod counters;
mod output;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use satderby_check::Status;
use satderby_core::{Logic, Problem};
use satderby_formats::to_text;
use satderby_system::{Breach, Limits, Supervisor};

use crate::solver::Arguments;
use crate::workload::Workload;
use crate::{Finish, OutsideSolver, Spec};
pub use counters::CounterPattern;

/// Output beyond this and a model's worth is taken to be endless.
const MAX_CHATTER: u64 = 64 << 20;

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
    let problem =
        if logic == Logic::Formula { workload.dense.clausal() } else { &workload.problem };
    let folder =
        tempfile::Builder::new().prefix("satderby-").tempdir_in(&workload.settings.scratch);
    let run = |folder: tempfile::TempDir| {
        Run { spec, solver, problem, workload, folder: folder.path() }.perform(cancel)
    };
    folder.and_then(run).unwrap_or_else(|error| {
        Finish::new(
            spec.label(),
            Status::Crash,
            format!("cannot run `{}`: {error}", solver.program()),
        )
    })
}

fn keep(streams: &[PathBuf], path: &Path) -> io::Result<()> {
    let mut transcript = File::create(path)?;
    for stream in streams {
        io::copy(&mut File::open(stream)?.take(MAX_CHATTER), &mut transcript)?;
    }
    Ok(())
}

struct Run<'a> {
    spec: &'a Spec,
    solver: &'a OutsideSolver,
    problem: &'a Problem,
    workload: &'a Workload,
    folder: &'a Path,
}

impl Run<'_> {
    fn perform(&self, cancel: &AtomicBool) -> io::Result<Finish> {
        let settings = &self.workload.settings;
        let mut command = self.prepare()?;
        satderby_system::die_with_parent(&mut command);
        let own_peak = satderby_system::peak_memory_kib();
        let start = Instant::now();
        let limits = Limits::new(settings.timeout, settings.memory, cancel);
        let mut process = Supervisor::spawn(&mut command)?;
        if settings.is_isolated {
            process.count_orphans();
        }
        let exit_time = process.exit_time();
        let wait = |time| {
            exit_time.recv_timeout(time).ok().or_else(|| self.is_flooding().then(Instant::now))
        };
        let mut peak = 0;
        let watched = process.watch(limits, wait, |usage| peak = usage.memory_kib.max(peak));
        let end = watched.unwrap_or_else(|_| Instant::now());
        let exit = process.end().ok_or_else(|| io::Error::other("its exit was lost"))?;
        let strays =
            if settings.is_isolated { satderby_system::end_descendants() } else { Duration::ZERO };
        // The kernel's figure starts at this process's size, so it says something only above that.
        if exit.peak_memory_kib > own_peak || peak == 0 {
            peak = exit.peak_memory_kib.max(peak);
        }
        let finish = match self.limit_reached(watched.err(), peak) {
            Some((status, detail)) => Finish::new(self.spec.label(), status, detail),
            None => Finish { was_killed: exit.was_killed(), ..self.interpret(exit.status)? },
        };
        let wall = end - start;
        let streams = ["stdout", "stderr"].map(|name| self.folder.join(name));
        if let Some(Err(error)) = settings.transcript.as_ref().map(|path| keep(&streams, path)) {
            let detail = format!("cannot keep the output: {error}; make room");
            return Ok(Finish::new(self.spec.label(), Status::Error, detail));
        }
        let patterns = [settings.counter_patterns.clone(), self.solver.counter_patterns()].concat();
        // What a solver printed before it was killed is no total.
        let patterns = if watched.is_ok() { &patterns[..] } else { &[] };
        Ok(Finish {
            counters: self
                .solver
                .with_zeros(counters::read(patterns, streams.each_ref().map(PathBuf::as_path))),
            wall,
            busy: wall,
            cpu: exit.cpu + strays,
            peak_memory_kib: Some(peak),
            ..finish
        })
    }

    /// Writes a clean copy of the instance, and fills in the command.
    fn prepare(&self) -> io::Result<Command> {
        let settings = &self.workload.settings;
        let path = |name: &str| self.folder.join(name);
        let (ending, text) = to_text(self.problem)
            .ok_or_else(|| io::Error::other("the instance is too large to write"))?;
        let input = path(&format!("input.{ending}"));
        fs::write(&input, text)?;
        let mut command = self.solver.command(&Arguments {
            input: &input,
            result: &path("result"),
            proof: settings.proof.as_ref().map(|_| path("proof")).as_deref(),
            seed: settings.seed,
            threads: self.spec.threads().unwrap_or(1),
        })?;
        command.stdout(File::create(path("stdout"))?).stderr(File::create(path("stderr"))?);
        Ok(command)
    }

    fn is_flooding(&self) -> bool {
        let size = |name: &str| fs::metadata(self.folder.join(name)).map_or(0, |file| file.len());
        let model_bytes = 32 * self.problem.cnf().map_or(0, |cnf| cnf.variables() as u64);
        size("stdout") + size("stderr") + size("result") > MAX_CHATTER + model_bytes
    }

    /// The limit that voids the solver's output, if it has reached one.
    fn limit_reached(
        &self,
        breach: Option<Breach>,
        peak_kib: u64,
    ) -> Option<(Status, &'static str)> {
        let settings = &self.workload.settings;
        if settings.memory.is_some_and(|limit| peak_kib > limit / 1024) {
            return Some((Status::Memout, ""));
        } else if self.is_flooding() {
            return Some((Status::Crash, "endless output: over 64 MiB; make the solver quiet"));
        }
        let is_race_over =
            settings.timeout.is_some_and(|limit| self.workload.start.elapsed() >= limit);
        Some(match breach? {
            Breach::Memory(_) => (Status::Memout, ""),
            Breach::Cancelled if !is_race_over => (Status::Unknown, "cancelled"),
            Breach::Cancelled | Breach::Time => (Status::Timeout, ""),
        })
    }
}
