//! A child process under limits: a worker or an outside solver.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use crate::{Exit, Usage, end_tree, tree_usage, wait_for_exit};

/// What ends a [`Supervisor::watch`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits<'a> {
    /// When time is up.
    pub deadline: Option<Instant>,
    /// The most memory of the child and its descendants together, in bytes.
    pub memory: Option<u64>,
    /// Set from outside.
    pub cancel: &'a AtomicBool,
}

impl<'a> Limits<'a> {
    /// With `time` counted from now.
    pub fn new(time: Option<Duration>, memory: Option<u64>, cancel: &'a AtomicBool) -> Self {
        Self { deadline: time.and_then(|time| Instant::now().checked_add(time)), memory, cancel }
    }
}

/// The limit that a child has reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// The deadline.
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
        Ok(Self { pid: Some(command.process_group(0).spawn()?.id()), counts_orphans: false })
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
            } else if left.is_some_and(|left| left.is_zero()) {
                return Err(Breach::Time);
            } else if limits.cancel.load(Ordering::Relaxed) {
                return Err(Breach::Cancelled);
            }
        }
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
    fn memory_is_a_limit() {
        let (breach, _) =
            watched("sleep 60", Limits::new(None, Some(1024), &AtomicBool::new(false)));
        assert!(matches!(breach, Some(Breach::Memory(2..))), "{breach:?}");
    }
}
