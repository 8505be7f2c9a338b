//! A child process under limits: a worker or an outside solver.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::unix::{has_exited, signal};
use crate::{Exit, Usage, end_tree, os, tree_usage, wait_for_exit};

/// The signals at which solvers print their statistics and end, the most usual first. MiniSat and its
/// descendants catch only the last two.
const NOTICES: [Signal; 3] = [Signal::TERM, Signal::INT, Signal::XCPU];
/// Processes that catch none are spared this long, as one may be the pipe through which a solver prints.
const PIPE_TIME: Duration = Duration::from_millis(100);

/// What ends a [`Supervisor::watch`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits<'a> {
    /// When time is up.
    pub deadline: Option<Instant>,
    /// The most processor time of the child and its descendants together.
    pub cpu: Option<Duration>,
    /// The most memory of the child and its descendants together, in bytes.
    pub memory: Option<u64>,
    /// Set from outside.
    pub cancel: &'a AtomicBool,
}

impl<'a> Limits<'a> {
    /// With `time` counted from now.
    pub fn new(time: Option<Duration>, memory: Option<u64>, cancel: &'a AtomicBool) -> Self {
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        Self { deadline, cpu: None, memory, cancel }
    }
}

/// The limit that a child has reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// The deadline, or the limit on processor time.
    Time,
    /// The memory limit, with this many KiB.
    Memory(u64),
    /// The flag was set.
    Cancelled,
}

/// Owns a child in a process group of its own, and ends it with all that it started when dropped.
#[derive(Debug)]
pub struct Supervisor {
    /// `None` once it has been collected, as its number may then pass to another process.
    pid: Option<u32>,
    counts_orphans: bool,
}

impl Supervisor {
    /// How often a busy child's memory is looked at.
    pub const POLL: Duration = Duration::from_millis(10);

    /// Starts `command`.
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        Ok(Self::adopt(command.process_group(0).spawn()?.id()))
    }

    /// Takes over a child that leads a process group.
    pub(crate) fn adopt(pid: u32) -> Self {
        Self { pid: Some(pid), counts_orphans: false }
    }

    /// Books every descendant of this process to the child, even one that ran away from it.
    pub fn count_orphans(&mut self) {
        self.counts_orphans = true;
    }

    /// What the child and its descendants use now.
    pub fn usage(&self) -> Usage {
        match self.pid {
            Some(_) if self.counts_orphans => tree_usage(std::process::id(), false),
            Some(pid) => tree_usage(pid, true),
            None => Usage::default(),
        }
    }

    /// Receives the moment at which the child ends.
    pub fn exit_time(&self) -> mpsc::Receiver<Instant> {
        let (sender, receiver) = mpsc::channel();
        if let Some(pid) = self.pid {
            std::thread::spawn(move || {
                wait_for_exit(pid);
                _ = sender.send(Instant::now());
            });
        }
        receiver
    }

    /// Calls `wait` until it has a result or a limit is reached. It is told how long it may block.
    /// `observe` hears of the usage in between.
    pub fn watch<T>(
        &self,
        limits: Limits<'_>,
        mut wait: impl FnMut(Duration) -> Option<T>,
        mut observe: impl FnMut(Usage),
    ) -> Result<T, Breach> {
        loop {
            let left = limits.deadline.map(|end| end.saturating_duration_since(Instant::now()));
            if let Some(result) = wait(left.map_or(Self::POLL, |left| left.min(Self::POLL))) {
                return Ok(result);
            }
            let usage = self.usage();
            observe(usage);
            if limits.memory.is_some_and(|limit| usage.memory_kib > limit / 1024) {
                return Err(Breach::Memory(usage.memory_kib));
            } else if left.is_some_and(|left| left.is_zero())
                || limits.cpu.is_some_and(|limit| usage.cpu >= limit)
            {
                return Err(Breach::Time);
            } else if limits.cancel.load(Ordering::Relaxed) {
                return Err(Breach::Cancelled);
            }
        }
    }

    /// The child and its descendants, as far as they have not ended.
    fn processes(&self) -> Vec<u32> {
        let Some(child) = self.pid else { return Vec::new() };
        let mut processes =
            os::descendants(if self.counts_orphans { std::process::id() } else { child });
        processes.retain(|&pid| pid != child && os::catches(pid, Signal::TERM).is_some());
        processes.extend((!has_exited(child)).then_some(child));
        processes
    }

    /// Asks the child and its descendants to end, each by a signal that it catches if there is one.
    /// Returns when they have, or at one of `limits`.
    #[doc(hidden)]
    pub fn give_notice(&self, limits: Limits<'_>) {
        let notice = |pid| NOTICES.into_iter().find(|&sign| os::catches(pid, sign) == Some(true));
        let mut spared_until = Some(Instant::now());
        for pid in self.processes() {
            if let Some(sign) = notice(pid) {
                signal(pid, sign);
                spared_until = Some(Instant::now() + PIPE_TIME);
            }
        }
        let have_ended = |time: Duration| {
            if spared_until.take_if(|until| *until <= Instant::now()).is_some() {
                for pid in self.processes().into_iter().filter(|&pid| notice(pid).is_none()) {
                    signal(pid, Signal::TERM);
                }
            }
            std::thread::sleep(time / 4);
            self.processes().is_empty().then_some(())
        };
        _ = self.watch(limits, have_ended, drop);
    }

    /// Ends the child, if need be, and all that it started. Only the first call has a result.
    pub fn end(&mut self) -> Option<Exit> {
        end_tree(self.pid.take()?)
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        self.end();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn watched(script: &str, limits: Limits<'_>) -> (Option<Breach>, Exit) {
        let mut child = Supervisor::spawn(Command::new("sh").args(["-c", script])).unwrap();
        let ended = child.exit_time();
        let breach = child.watch(limits, |wait| ended.recv_timeout(wait).ok(), drop).err();
        let exit = child.end().unwrap();
        assert!(child.end().is_none());
        (breach, exit)
    }

    #[test]
    fn a_child_ends_by_itself_or_at_a_limit() {
        let (open, cancelled) = (AtomicBool::new(false), AtomicBool::new(true));
        let (breach, exit) = watched("exit 7", Limits::new(None, None, &open));
        assert_eq!((breach, exit.status.code()), (None, Some(7)));

        let (breach, exit) = watched("sleep 60", Limits::new(Some(Duration::ZERO), None, &open));
        assert_eq!(breach, Some(Breach::Time));
        assert!(exit.was_killed());

        assert_eq!(
            watched("sleep 60", Limits::new(None, None, &cancelled)).0,
            Some(Breach::Cancelled)
        );
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn processor_time_is_a_limit() {
        let open = AtomicBool::new(false);
        let limits = Limits { cpu: Some(Supervisor::POLL), ..Limits::new(None, None, &open) };
        let (breach, exit) = watched("while :; do :; done", limits);
        assert!(breach == Some(Breach::Time) && exit.cpu >= Supervisor::POLL);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn notice_is_given_by_a_signal_that_is_caught() {
        for name in ["TERM", "INT"] {
            let script = format!("trap 'exit 7' {name}; echo; while :; do sleep 60; done");
            let (mut ready, output) = io::pipe().unwrap();
            // A shell cannot catch what was ignored when it started, as SIGINT is in the background.
            let mut command = Command::new("env");
            command.args(["--default-signal", "sh", "-c", &script]).stdout(output);
            let mut child = Supervisor::spawn(&mut command).unwrap();
            io::Read::read_exact(&mut ready, &mut [0]).unwrap();
            while child.processes().len() < 2 {
                std::thread::yield_now();
            }
            child.give_notice(Limits::new(None, None, &AtomicBool::new(false)));
            assert_eq!(child.end().unwrap().status.code(), Some(7), "{name}");
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn memory_is_a_limit() {
        let (breach, _) =
            watched("sleep 60", Limits::new(None, Some(1024), &AtomicBool::new(false)));
        assert!(matches!(breach, Some(Breach::Memory(2..))), "{breach:?}");
    }
}
