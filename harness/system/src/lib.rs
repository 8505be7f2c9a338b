//! Measuring, pinning and ending processes, without root or control groups.
//!
//! What only Linux offers is in one module. Elsewhere a plain fallback measures less: no memory, no
//! pinning, and only the processes that stay in their process group are ended.

mod allocator;
mod instructions;
#[doc(hidden)]
pub mod launcher;
#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "fallback.rs")]
mod os;
mod supervisor;
mod suspension;
mod unix;
mod yardstick;

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use allocator::HugePages;
#[doc(hidden)]
pub use instructions::InstructionCounter;
pub use os::{
    adopt_orphans, busy_cores, cores, die_with_parent, peak_memory_kib, pin, reset_peak_memory,
    signal_before_cpu_limit, tree_usage,
};
#[doc(hidden)]
pub use os::{confirmed_busy_cores, idle_time, memory_quota_kib};
pub use supervisor::{Breach, Limits, Supervisor};
pub use suspension::SuspensionWatch;
pub use unix::{
    Exit, cpu_time, end_descendants, end_tree, exit_at_once, is_ignored, wait_for_exit,
};

#[doc(hidden)]
pub use yardstick::yardstick;

/// What a process and its descendants use.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Usage {
    /// The sum of their resident memory now, or the highest peak of one of them if that is more.
    pub memory_kib: u64,
    /// Their processor time so far, with that of the children they have waited for.
    pub cpu: Duration,
    /// Whether a signal has stopped one of them.
    pub is_stopped: bool,
}

/// The machine, as far as it bears on timings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Hardware {
    /// The processor's model name.
    pub cpu: String,
    /// The cores that this process may use.
    pub cores: usize,
    /// The installed memory.
    pub memory_kib: u64,
    /// The operating system and architecture.
    pub system: String,
}

impl Hardware {
    /// This machine.
    pub fn detect() -> Self {
        let (cpu, memory_kib) = os::cpu_and_memory();
        let system = format!("{} {}", std::env::consts::OS, std::env::consts::ARCH);
        Self { cpu, cores: core_count(), memory_kib, system }
    }
}

/// The cores of the whole machine, whether or not this process may use them.
pub fn machine_cores() -> usize {
    // SAFETY: `sysconf` takes no pointers.
    let online = unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) };
    debug_assert!(online > 0);
    online.max(1) as usize
}

/// How many threads can run at once, given affinity and any container quota.
pub fn core_count() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
