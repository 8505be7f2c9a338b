//! Running an outside solver under limits.

mod output;

use std::fs::{self, File};
use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam::channel::{Receiver, bounded};
use satderby_check::Status;
use satderby_core::{Logic, Problem};
use satderby_formats::to_text;
use satderby_system::{Exit, Usage};

use crate::entrant::Course;
use crate::solver::Arguments;
use crate::{Finish, Solver, Spec};

const POLL: Duration = Duration::from_millis(10);
/// Output beyond this and a model's worth is taken to be endless.
const MAX_CHATTER: u64 = 64 << 20;

/// A child in a process group of its own.
pub(crate) struct Process {
    pid: u32,
    ended: Receiver<Instant>,
}

impl Process {
    pub(crate) fn spawn(mut command: Command) -> io::Result<Self> {
        satderby_system::die_with_parent(command.process_group(0));
        let pid = command.spawn()?.id();
        let (sender, ended) = bounded(1);
        std::thread::spawn(move || {
            satderby_system::wait_for_exit(pid);
            _ = sender.send(Instant::now());
        });
        Ok(Self { pid, ended })
    }

    /// When it ended, if that is before `wait` has passed.
    pub(crate) fn ended_within(&self, wait: Duration) -> Option<Instant> {
        self.ended.recv_timeout(wait).ok()
    }

    /// Ends it, if need be, and all that it started.
    pub(crate) fn end(self) -> Option<Exit> {
        satderby_system::end_tree(self.pid)
    }
}

/// Runs the solver of `spec` until it ends, reaches a limit or is cancelled.
pub(crate) fn run(spec: &Spec, course: &Course, cancel: &AtomicBool) -> Finish {
    Finish { is_outside: true, ..attempt(spec, course, cancel) }
}

fn attempt(spec: &Spec, course: &Course, cancel: &AtomicBool) -> Finish {
    let solver = spec.solver().expect("the spec is an outside solver");
    let logic = course.problem.logic();
    if !solver.suits(logic) {
        return Finish::new(spec.label(), Status::Declined, format!("not for {}", logic.noun()));
    } else if course.settings.counts {
        return Finish::new(spec.label(), Status::Declined, "cannot count models");
    }
    let problem = if logic == Logic::Formula { course.dense.clausal() } else { &course.problem };
    let folder = tempfile::Builder::new().prefix("satderby-").tempdir_in(&course.settings.scratch);
    let run = |folder: tempfile::TempDir| {
        Run { spec, solver, problem, course, folder: folder.path() }.perform(cancel)
    };
    folder.and_then(run).unwrap_or_else(|error| {
        Finish::new(
            spec.label(),
            Status::Crash,
            format!("cannot run `{}`: {error}", solver.program()),
        )
    })
}

struct Run<'a> {
    spec: &'a Spec,
    solver: &'a Solver,
    problem: &'a Problem,
    course: &'a Course,
    folder: &'a Path,
}

impl Run<'_> {
    fn perform(&self, cancel: &AtomicBool) -> io::Result<Finish> {
        let settings = &self.course.settings;
        let command = self.prepare()?;
        let own_peak = satderby_system::peak_memory_kib();
        let start = Instant::now();
        let process = Process::spawn(command)?;
        let deadline = settings.timeout.and_then(|limit| start.checked_add(limit));
        let mut peak = 0;
        let (end, stopped) = loop {
            let left = deadline
                .map_or(POLL, |deadline| deadline.saturating_duration_since(Instant::now()));
            if let Some(end) = process.ended_within(left.min(POLL)) {
                break (end, None);
            }
            peak = self.usage(&process).memory_kib.max(peak);
            if let Some(reason) = self.reason_to_stop(left.is_zero(), peak, cancel) {
                break (Instant::now(), Some(reason));
            }
        };
        let exit = process.end().ok_or_else(|| io::Error::other("its exit was lost"))?;
        let strays =
            if settings.is_isolated { satderby_system::end_descendants() } else { Duration::ZERO };
        // The kernel's figure starts at this process's size, so it says something only above that.
        if exit.peak_memory_kib > own_peak || peak == 0 {
            peak = exit.peak_memory_kib.max(peak);
        }
        let finish =
            match stopped.or_else(|| self.reason_to_stop(false, peak, &AtomicBool::new(false))) {
                Some((status, detail)) => Finish::new(self.spec.label(), status, detail),
                None => Finish { was_killed: exit.was_killed(), ..self.interpret(exit.status)? },
            };
        let wall = end - start;
        Ok(Finish {
            wall,
            busy: wall,
            cpu: exit.cpu + strays,
            peak_memory_kib: Some(peak),
            ..finish
        })
    }

    /// Writes a clean copy of the instance, and fills in the command.
    fn prepare(&self) -> io::Result<Command> {
        let settings = &self.course.settings;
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

    fn usage(&self, process: &Process) -> Usage {
        match self.course.settings.is_isolated {
            true => satderby_system::tree_usage(std::process::id(), false),
            false => satderby_system::tree_usage(process.pid, true),
        }
    }

    fn reason_to_stop(
        &self,
        is_late: bool,
        peak_kib: u64,
        cancel: &AtomicBool,
    ) -> Option<(Status, &'static str)> {
        let size = |name: &str| fs::metadata(self.folder.join(name)).map_or(0, |file| file.len());
        if self.course.settings.memory.is_some_and(|limit| peak_kib > limit / 1024) {
            Some((Status::Memout, ""))
        } else if size("stdout") + size("stderr") + size("result")
            > MAX_CHATTER + 32 * self.problem.cnf().map_or(0, |cnf| cnf.variables() as u64)
        {
            Some((Status::Crash, "endless output: over 64 MiB; make the solver quiet"))
        } else if is_late {
            Some((Status::Timeout, ""))
        } else if cancel.load(Ordering::Relaxed) {
            let is_over = self
                .course
                .settings
                .timeout
                .is_some_and(|limit| self.course.start.elapsed() >= limit);
            Some(if is_over { (Status::Timeout, "") } else { (Status::Unknown, "cancelled") })
        } else {
            None
        }
    }
}
