//! The calls that all Unix systems have.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

use rustix::io::retry_on_intr;
use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, kill_process, kill_process_group, waitid,
};
use rustix::time::{ClockId, clock_gettime};

use crate::os;

/// How a child ended, and what it and the children that it waited for used.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Exit {
    /// Its exit code or signal.
    pub status: ExitStatus,
    /// User and system time.
    pub cpu: Duration,
    /// The largest resident size of one process. It is never below that of the parent at the start.
    pub peak_memory_kib: u64,
}

impl Exit {
    /// Whether it was told to end, as by a scheduler, and did not fail by itself. A shell passes
    /// that on as 128 and the signal's number.
    pub fn was_killed(&self) -> bool {
        let signal = self.status.signal().or(self.status.code().map(|code| code - 128));
        matches!(signal, Some(libc::SIGHUP | libc::SIGINT | libc::SIGKILL | libc::SIGTERM))
    }
}

/// Ends this process without running any handler or waiting for any lock.
pub fn exit_at_once(code: u8) -> ! {
    // SAFETY: `_exit` takes no pointers, and may be called at any time.
    unsafe { libc::_exit(code.into()) }
}

/// Whether this process is set to ignore `signal`, as `nohup` sets it for `SIGHUP`.
pub fn is_ignored(signal: i32) -> bool {
    debug_assert!(signal > 0);
    // SAFETY: zero is a value of `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// The processor time of this process so far, over all its threads.
pub fn cpu_time() -> Duration {
    let time = clock_gettime(ClockId::ProcessCPUTime);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Collects the child `pid`. Of the calls that do so, only `wait4` tells what the child has used.
fn reap(pid: u32) -> Option<Exit> {
    debug_assert!(pid > 0);
    let mut status = 0;
    // SAFETY: zero is a value of `rusage`, and both pointers are to live values of the right types.
    let (reaped, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(pid as i32, &raw mut status, 0, &raw mut usage), usage)
    };
    let span = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    let unit = if cfg!(target_os = "macos") { 1024 } else { 1 };
    let peak_memory_kib = usage.ru_maxrss as u64 / unit;
    (reaped > 0).then(|| Exit {
        status: ExitStatus::from_raw(status),
        cpu: span(usage.ru_utime) + span(usage.ru_stime),
        peak_memory_kib,
    })
}

/// Waits until the child `pid` has ended, but leaves it to [`end_tree`] to collect, so that its
/// number cannot pass to another process in between.
pub fn wait_for_exit(pid: u32) {
    _ = retry_on_intr(|| {
        waitid(WaitId::Pid(ours(pid)), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT)
    });
}

/// Whether the child `pid` has ended. It is not collected.
pub(crate) fn has_exited(pid: u32) -> bool {
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT | WaitIdOptions::NOHANG;
    !matches!(waitid(WaitId::Pid(ours(pid)), options), Ok(None))
}

fn ours(pid: u32) -> Pid {
    let pid = Pid::from_raw(pid as i32).filter(|pid| !pid.is_init());
    pid.expect("0 and 1 would reach processes that are not ours")
}

/// Sends `signal` to `pid`, unless that has ended.
pub(crate) fn signal(pid: u32, signal: Signal) {
    _ = kill_process(ours(pid), signal);
}

/// Ends the child `pid`, which leads a process group, with all its descendants, and collects it.
pub fn end_tree(pid: u32) -> Option<Exit> {
    // Stopped processes cannot fork while the tree is being listed.
    _ = kill_process_group(ours(pid), Signal::STOP);
    for descendant in os::descendants(pid) {
        signal(descendant, Signal::KILL);
    }
    _ = kill_process_group(ours(pid), Signal::KILL);
    signal(pid, Signal::KILL);
    reap(pid)
}

/// Ends and collects all descendants of this process, and returns their processor time. After
/// [`adopt_orphans`](crate::adopt_orphans) that includes those that ran away from their parents.
pub fn end_descendants() -> Duration {
    let mut cpu = Duration::ZERO;
    loop {
        let descendants = os::descendants(std::process::id());
        for &pid in &descendants {
            signal(pid, Signal::KILL);
        }
        let exits: Vec<Exit> = descendants.into_iter().filter_map(reap).collect();
        if exits.is_empty() {
            return cpu;
        }
        cpu += exits.iter().map(|exit| exit.cpu).sum::<Duration>();
    }
}
