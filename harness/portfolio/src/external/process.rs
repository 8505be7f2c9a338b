//! Running a process under limits, and measuring it.

use std::fs::{self, File};
use std::io;
use std::process::{Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use satderby_check::Status;
use satderby_system::launcher::Timed;
use satderby_system::{Breach, Exit, InstructionCounter, Limits, Supervisor, Usage};

use super::{RESULT, Run, SCRATCH, STREAMS};
use crate::{Finish, ProcessSettings};

/// Output beyond this and a model's worth is taken to be endless.
pub(super) const MAX_CHATTER: u64 = 64 << 20;
/// What a process gets after a limit to print its statistics, if it is being measured.
const NOTICE: Duration = Duration::from_secs(1);
/// Likewise in a race, whose caller is waiting.
const SHORT_NOTICE: Duration = Duration::from_millis(150);
/// Meanwhile it may take this share of memory more than its limit.
const NOTICE_MEMORY_SHARE: u64 = 4;
/// The first looks at a process can fall before it has loaded its program.
const LEAST_LOOKS: usize = 3;

/// The detail of a run that met the limit on processor time.
pub const CPU_LIMIT: &str = "CPU limit";
/// The name of the counter that the kernel keeps.
#[doc(hidden)]
pub const INSTRUCTIONS: &str = "instructions";

/// How a process ended, and what it used.
pub(super) struct Ending {
    pub(super) exit: Exit,
    /// The status and detail for the limit that voids its answer, if it has reached one.
    pub(super) limit: Option<(Status, &'static str)>,
    wall: Duration,
    cpu: Duration,
    peak_kib: u64,
    instructions: Option<u64>,
}

impl Ending {
    /// `finish` with these measurements. A peak of 0 is one that is not known.
    pub(super) fn measured(&self, mut finish: Finish) -> Finish {
        let counted = self.instructions.map(|count| (INSTRUCTIONS.to_owned(), count as f64));
        finish.counters.extend(counted);
        Finish {
            wall: self.wall,
            busy: self.wall,
            cpu: self.cpu,
            peak_memory_kib: Some(self.peak_kib),
            was_killed: self.limit.is_none() && self.exit.was_killed(),
            ..finish
        }
    }
}

impl Run<'_> {
    /// Runs `command` until it ends, reaches a limit or is cancelled.
    pub(super) fn execute(
        &self,
        mut command: Command,
        stdin: Stdio,
        cancel: &AtomicBool,
    ) -> io::Result<Ending> {
        let settings = &self.workload.settings;
        command.env("TMPDIR", self.path(SCRATCH));
        if settings.processes.works_in_scratch {
            command.current_dir(self.path(SCRATCH));
        }
        let [stdout, stderr] = STREAMS.map(|name| File::create(self.path(name)));
        let streams = [stdin, stdout?.into(), stderr?.into()];
        let ProcessSettings { satderby, counts_instructions, .. } = &settings.processes;
        let mut process =
            Timed::start(command, streams, satderby.as_deref(), *counts_instructions)?;
        if settings.is_isolated {
            process.supervisor.count_orphans();
        }
        let mut limits = Limits::new(None, settings.memory, cancel);
        limits.deadline = settings.timeout.and_then(|time| process.start.checked_add(time));
        limits.cpu = settings.processes.cpu_timeout;
        let wait = |time| {
            let exit_time = process.exit_time.recv_timeout(time).ok();
            exit_time.or_else(|| self.is_flooding().then(Instant::now))
        };
        let (mut peak_kib, mut looks, mut last) = (0, 0, Usage::default());
        let watched = process.supervisor.watch(limits, wait, |usage| {
            (peak_kib, looks, last) = (usage.memory_kib.max(peak_kib), looks + 1, usage);
        });
        let wall = watched.unwrap_or_else(|_| Instant::now()) - process.start;
        let breach = watched.err().map(|breach| self.meaning(breach));
        if matches!(breach, Some(Breach::Time | Breach::Memory(_))) {
            self.give_notice(&process.supervisor);
        }
        let exit = process.supervisor.end().ok_or_else(|| io::Error::other("its exit was lost"))?;
        let strays =
            if settings.is_isolated { satderby_system::end_descendants() } else { Duration::ZERO };
        process.check_start()?;

        let mut cpu = exit.cpu + strays;
        if breach.is_some() && !last.cpu.is_zero() {
            // What it used after the limit does not count. The kernel rounds the running total down.
            cpu = cpu.min(last.cpu + Supervisor::POLL);
        }
        if process.owns_peak(exit.peak_memory_kib) && breach != Some(Breach::Time) {
            peak_kib = peak_kib.max(exit.peak_memory_kib);
        } else if looks < LEAST_LOOKS && !matches!(breach, Some(Breach::Memory(_))) {
            peak_kib = 0;
        }
        let instructions = process.instructions.as_ref().and_then(InstructionCounter::read);
        let mut ending = Ending { exit, limit: None, wall, cpu, peak_kib, instructions };
        ending.limit = self.limit_reached(breach, &ending);
        Ok(ending)
    }

    /// A race that is out of time cancels its entrants.
    fn meaning(&self, breach: Breach) -> Breach {
        let timeout = self.workload.settings.timeout;
        let is_over = timeout.is_some_and(|limit| self.workload.start.elapsed() >= limit);
        if breach == Breach::Cancelled && is_over { Breach::Time } else { breach }
    }

    fn give_notice(&self, supervisor: &Supervisor) {
        let settings = &self.workload.settings;
        let time = if settings.is_isolated { NOTICE } else { SHORT_NOTICE };
        let memory = settings.memory.map(|limit| limit.saturating_add(limit / NOTICE_MEMORY_SHARE));
        supervisor.give_notice(Limits::new(Some(time), memory, &AtomicBool::new(false)));
    }

    pub(super) fn is_flooding(&self) -> bool {
        let size = |name: &str| fs::metadata(self.path(name)).map_or(0, |file| file.len());
        let model_bytes = 32 * self.problem.cnf().map_or(0, |cnf| cnf.variables() as u64);
        STREAMS.into_iter().chain([RESULT]).map(size).sum::<u64>() > MAX_CHATTER + model_bytes
    }

    fn limit_reached(
        &self,
        breach: Option<Breach>,
        ending: &Ending,
    ) -> Option<(Status, &'static str)> {
        let settings = &self.workload.settings;
        if settings.memory.is_some_and(|limit| ending.peak_kib > limit / 1024) {
            return Some((Status::Memout, ""));
        } else if self.is_flooding() {
            return Some((Status::Crash, "endless output: over 64 MiB; make the solver quiet"));
        }
        let is_out_of_cpu = settings.processes.cpu_timeout.is_some_and(|limit| ending.cpu >= limit);
        Some(match breach? {
            Breach::Memory(_) => (Status::Memout, ""),
            Breach::Cancelled => (Status::Unknown, "cancelled"),
            Breach::Time => (Status::Timeout, if is_out_of_cpu { CPU_LIMIT } else { "" }),
        })
    }
}
