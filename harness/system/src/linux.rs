//! The calls and `/proc` files that only Linux has.

use std::fs;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::Duration;

use rustix::process::{self, Resource, Signal};
use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

use crate::Usage;

/// The kernel reports times in hundredths of a second on all common architectures.
const TICK: Duration = Duration::from_millis(10);

/// The rest of the line of `text` that starts with `key`.
fn field<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    Some(text.lines().find_map(|line| line.strip_prefix(key))?.trim_start_matches([':', ' ', '\t']))
}

fn kib(text: &str, key: &str) -> u64 {
    field(text, key).and_then(|value| value.trim_end_matches(" kB").parse().ok()).unwrap_or(0)
}

fn read(path: impl AsRef<std::path::Path>) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}

pub(crate) fn cpu_and_memory() -> (String, u64) {
    let cpu = field(&read("/proc/cpuinfo"), "model name").unwrap_or("unknown").to_owned();
    (cpu, kib(&read("/proc/meminfo"), "MemTotal"))
}

/// The cores that this process may use, best first: one of each physical core before its second
/// hardware thread, and starting with the current one, which the kernel found free.
pub fn cores() -> Vec<usize> {
    let (allowed, current) = (sched_getaffinity(None).unwrap_or_default(), sched_getcpu());
    let mut cores: Vec<usize> = (0..CpuSet::MAX_CPU).filter(|&core| allowed.is_set(core)).collect();
    cores.sort_by_cached_key(|&core| {
        let siblings =
            read(format!("/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list"));
        let first = siblings.split([',', '-', '\n']).next().and_then(|first| first.parse().ok());
        (first.unwrap_or(core) != core, core < current, core)
    });
    cores
}

/// Confines the calling thread, and the threads and processes that it starts, to `cores`.
pub fn pin(cores: &[usize]) {
    let mut set = CpuSet::new();
    for &core in cores {
        set.set(core);
    }
    _ = sched_setaffinity(None, &set);
}

/// How many other threads on the machine want a core: the least of a few samples.
pub fn busy_cores() -> usize {
    let sample = |_| {
        std::thread::sleep(Duration::from_millis(1));
        read("/proc/loadavg").split([' ', '/']).nth(3).and_then(|running| running.parse().ok())
    };
    (0..5).filter_map(sample).min().unwrap_or(1usize).saturating_sub(1)
}

fn running_threads(pid: u32) -> usize {
    let threads = fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
    // The state follows the name, which may hold anything.
    let is_running =
        |stat: &String| stat.rsplit(')').next().is_some_and(|rest| rest.starts_with(" R"));
    threads.map(|thread| read(thread.path().join("stat"))).filter(is_running).count()
}

/// How many cores a process may run on; no bound if it has ended.
fn allowed_cores(pid: u32) -> usize {
    let allowed =
        process::Pid::from_raw(pid as i32).and_then(|pid| sched_getaffinity(Some(pid)).ok());
    allowed.map_or(usize::MAX, |cores| cores.count() as usize)
}

/// Like [`busy_cores`], but a count above `harmless` is confirmed process by process.
///
/// The kernel's total includes threads that wake only to look at a clock, and on recent kernels those
/// that have just gone to sleep. So this process does not count, nor a child that watches a process of its
/// own, and any other descendant counts as at most `threads_per_run`, or as the cores that it is confined to.
pub fn confirmed_busy_cores(harmless: usize, threads_per_run: usize) -> usize {
    let total = busy_cores();
    if total <= harmless {
        return total;
    }
    let own = std::process::id();
    let (ours, mut watchers) = (descendants(own), children(own));
    watchers.retain(|&worker| !children(worker).is_empty());
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let pids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    let count = |pid: u32| match ours.contains(&pid) {
        true => running_threads(pid).min(threads_per_run).min(allowed_cores(pid)),
        false => running_threads(pid),
    };
    pids.filter(|pid| *pid != own && !watchers.contains(pid)).map(count).sum::<usize>().min(total)
}

/// Makes this process the parent of every descendant whose own parent ends.
pub fn adopt_orphans() {
    let result = process::set_child_subreaper(Some(process::getpid()));
    debug_assert!(result.is_ok());
}

/// Has the kernel kill `command`'s process when the thread that starts it ends.
pub fn die_with_parent(command: &mut Command) {
    // SAFETY: the hook makes one system call without pointers, which is safe after a fork.
    unsafe {
        command.pre_exec(|| {
            _ = process::set_parent_process_death_signal(Some(Signal::KILL));
            Ok(())
        });
    }
}

pub(crate) const FORKS_SIBLINGS: bool = true;

/// Forks a process that has the parent of this one, ends with that parent and leads a process group.
/// Returns whether this is the new process. The caller must have no other thread.
pub(crate) fn fork_sibling() -> bool {
    debug_assert_eq!(field(&read("/proc/self/status"), "Threads").unwrap_or("1"), "1");
    // SAFETY: without a stack of its own `clone` copies the process as `fork` does, and with one
    // thread no lock is held in the copy.
    let is_new =
        unsafe { libc::syscall(libc::SYS_clone, libc::CLONE_PARENT | libc::SIGCHLD, 0, 0, 0, 0) }
            == 0;
    if is_new {
        _ = process::setpgid(None, None);
        _ = process::set_parent_process_death_signal(Some(Signal::KILL));
    }
    is_new
}

/// Whether `pid` has a handler for `signal`; `None` if it has ended.
pub(crate) fn catches(pid: u32, signal: Signal) -> Option<bool> {
    let status = read(format!("/proc/{pid}/status"));
    field(&status, "State").filter(|state| !state.starts_with(['Z', 'X']))?;
    let caught = field(&status, "SigCgt").and_then(|mask| u64::from_str_radix(mask, 16).ok());
    Some(caught.is_some_and(|mask| mask >> (signal.as_raw() - 1) & 1 == 1))
}

/// How long `core` has had nothing to do since the machine started, to a hundredth of a second.
pub fn idle_time(core: usize) -> Option<Duration> {
    let text = read("/proc/stat");
    // After the times of users, nice users and the system come those of idling and of waiting for disks.
    let times = field(&text, &format!("cpu{core} "))?.split_whitespace().skip(3).take(2);
    let ticks: u64 = times.map(|time| time.parse::<u64>().ok()).sum::<Option<u64>>()?;
    Some(Duration::from_millis(ticks * TICK.as_millis() as u64))
}

/// The lowest limit on memory of this process's control group and those above it.
pub fn memory_quota_kib() -> Option<u64> {
    let groups = read("/proc/self/cgroup");
    let group = std::path::Path::new(field(&groups, "0::")?).ancestors();
    let limit = |group: &std::path::Path| {
        read(format!("/sys/fs/cgroup{}/memory.max", group.display())).trim().parse::<u64>().ok()
    };
    Some(group.filter_map(limit).min()? / 1024)
}

/// Starts a new measurement for [`peak_memory_kib`]. Returns whether the kernel allowed that.
pub fn reset_peak_memory() -> bool {
    fs::write("/proc/self/clear_refs", "5").is_ok()
}

/// The largest resident size of this process.
pub fn peak_memory_kib() -> u64 {
    kib(&read("/proc/self/status"), "VmHWM")
}

fn children(pid: u32) -> Vec<u32> {
    let mut found = Vec::new();
    for thread in fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten() {
        let listed = read(thread.path().join("children"));
        found.extend(listed.split_whitespace().filter_map(|child| child.parse::<u32>().ok()));
    }
    found
}

/// Parents come before their children.
pub(crate) fn descendants(root: u32) -> Vec<u32> {
    let (mut found, mut next) = (children(root), 0);
    while let Some(&pid) = found.get(next) {
        next += 1;
        found.extend(children(pid));
    }
    found
}

/// What the descendants of `root` use, with `root` itself if `with_root`.
pub fn tree_usage(root: u32, with_root: bool) -> Usage {
    let (mut resident, mut peak, mut ticks) = (0, 0, 0);
    let mut is_stopped = false;
    for pid in descendants(root).into_iter().chain(with_root.then_some(root)) {
        let status = read(format!("/proc/{pid}/status"));
        resident += kib(&status, "VmRSS");
        peak = kib(&status, "VmHWM").max(peak);
        is_stopped |= field(&status, "State").is_some_and(|state| state.starts_with('T'));
        // After the name, which may hold anything: utime, stime, cutime and cstime.
        let stat = read(format!("/proc/{pid}/stat"));
        let times = stat.rsplit(')').next().unwrap_or("").split_whitespace().skip(11).take(4);
        ticks += times.filter_map(|time| time.parse::<u32>().ok()).sum::<u32>();
    }
    Usage { memory_kib: resident.max(peak), cpu: TICK * ticks, is_stopped }
}

/// Has `SIGXCPU` sent shortly before the hard limit on processor time. `ulimit -t` sets the soft
/// limit no lower, so the kernel would kill the process without that warning.
pub fn signal_before_cpu_limit() {
    /// The time that each thread may go on using until it has been stopped.
    const NOTICE: Duration = Duration::from_millis(100);
    let limits = process::getrlimit(Resource::Cpu);
    let Some(limit) = limits.maximum.filter(|_| limits.current == limits.maximum) else { return };
    let limit = Duration::from_secs(limit);
    let at = limit - (NOTICE * crate::core_count() as u32).min(limit / 2);
    // SAFETY: all three types are plain data for which zero is a value, and each pointer is to a
    // live one of the right type.
    unsafe {
        let (mut event, mut timer, mut time): (libc::sigevent, libc::timer_t, libc::itimerspec) =
            std::mem::zeroed();
        event.sigev_notify = libc::SIGEV_SIGNAL;
        event.sigev_signo = libc::SIGXCPU;
        time.it_value.tv_sec = at.as_secs() as _;
        time.it_value.tv_nsec = at.subsec_nanos() as _;
        if libc::timer_create(libc::CLOCK_PROCESS_CPUTIME_ID, &raw mut event, &raw mut timer) == 0 {
            libc::timer_settime(timer, libc::TIMER_ABSTIME, &raw const time, std::ptr::null_mut());
        }
    }
}

/// Makes the allocator map each block of `size` or more by itself, and so return it when it is freed.
pub(crate) fn map_blocks_from(size: usize) {
    debug_assert!(i32::try_from(4 * size).is_ok());
    // Left to itself, glibc raises this threshold to the largest block freed so far. Other allocators
    // map large blocks anyway. Setting it also fixes that for trimming the heap, at too low a value.
    #[cfg(target_env = "gnu")]
    // SAFETY: `mallopt` takes no pointers, and may be called at any time outside `malloc`.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, size as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 * size as i32);
    }
}

pub(crate) fn advise_huge_pages(block: *mut u8, size: usize) {
    debug_assert!(!block.is_null());
    // SAFETY: `sysconf` takes no pointers. The advice is only a hint on how to back the pages that
    // hold the block. It covers them whole, so that their mapping stays in one piece.
    unsafe {
        let offset = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        libc::madvise(block.wrapping_sub(offset).cast(), size + offset, libc::MADV_HUGEPAGE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pinned_process_has_one_core() {
        let start = || {
            pin(&cores()[..1]);
            Command::new("sleep").arg("60").spawn().unwrap()
        };
        let mut child = std::thread::spawn(start).join().unwrap();
        let allowed = allowed_cores(child.id());
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(allowed, 1);
    }
}
