//! The calls that all Unix systems have.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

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

fn empty_usage() -> libc::rusage {
    // SAFETY: `rusage` is plain integers, for which zero is a value.
    unsafe { std::mem::zeroed() }
}

fn cpu_of(usage: &libc::rusage) -> Duration {
    let span = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    span(usage.ru_utime) + span(usage.ru_stime)
}

/// The processor time of this process so far, over all its threads.
pub fn cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live `timespec`.
    let result = unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &raw mut time) };
    debug_assert_eq!(result, 0);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

fn reap(pid: u32) -> Option<Exit> {
    debug_assert!(pid > 0);
    let (mut status, mut usage) = (0, empty_usage());
    // SAFETY: both pointers are to live values of the right types.
    let reaped = unsafe { libc::wait4(pid as i32, &raw mut status, 0, &raw mut usage) };
    let unit = if cfg!(target_os = "macos") { 1024 } else { 1 };
    let peak_memory_kib = usage.ru_maxrss as u64 / unit;
    (reaped > 0).then(|| Exit {
        status: ExitStatus::from_raw(status),
        cpu: cpu_of(&usage),
        peak_memory_kib,
    })
}

/// Waits until the child `pid` has ended, but leaves it to [`end_tree`] to collect, so that its
/// number cannot pass to another process in between.
pub fn wait_for_exit(pid: u32) {
    debug_assert!(pid > 0);
    let mut info = std::mem::MaybeUninit::<libc::siginfo_t>::zeroed();
    // SAFETY: the pointer is to room for a `siginfo_t`.
    while unsafe {
        libc::waitid(libc::P_PID, pid, info.as_mut_ptr(), libc::WEXITED | libc::WNOWAIT)
    } != 0
        && std::io::Error::last_os_error().kind() == std::io::ErrorKind::Interrupted
    {}
}

/// Whether the child `pid` has ended. It is not collected.
pub(crate) fn has_exited(pid: u32) -> bool {
    debug_assert!(pid > 0);
    // SAFETY: zero is a value of `siginfo_t`, and the pointer is to a live one.
    unsafe {
        let mut info: libc::siginfo_t = std::mem::zeroed();
        let flags = libc::WEXITED | libc::WNOWAIT | libc::WNOHANG;
        libc::waitid(libc::P_PID, pid, &raw mut info, flags) != 0 || info.si_signo != 0
    }
}

pub(crate) fn signal(target: i32, signal: i32) {
    assert!(target.abs() > 1, "0 and ±1 would reach processes that are not ours");
    // SAFETY: `kill` takes no pointers.
    unsafe { libc::kill(target, signal) };
}

/// Ends the child `pid`, which leads a process group, with all its descendants, and collects it.
pub fn end_tree(pid: u32) -> Option<Exit> {
    // Stopped processes cannot fork while the tree is being listed.
    signal(-(pid as i32), libc::SIGSTOP);
    for descendant in os::descendants(pid) {
        signal(descendant as i32, libc::SIGKILL);
    }
    signal(-(pid as i32), libc::SIGKILL);
    signal(pid as i32, libc::SIGKILL);
    reap(pid)
}

/// Ends and collects all descendants of this process, and returns their processor time. After
/// [`adopt_orphans`](crate::adopt_orphans) that includes those that ran away from their parents.
pub fn end_descendants() -> Duration {
    let mut cpu = Duration::ZERO;
    loop {
        let descendants = os::descendants(std::process::id());
        for &pid in descendants.iter() {
            signal(pid as i32, libc::SIGKILL);
        }
        let exits: Vec<Exit> = descendants.into_iter().filter_map(reap).collect();
        if exits.is_empty() {
            return cpu;
        }
        cpu += exits.iter().map(|exit| exit.cpu).sum::<Duration>();
    }
}
