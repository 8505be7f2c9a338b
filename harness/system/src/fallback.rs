//! What stands in for the Linux calls on other systems.

use std::process::Command;

use crate::Usage;

pub(crate) fn cpu_and_memory() -> (String, u64) {
    ("unknown".to_owned(), 0)
}

/// A number for each core.
pub fn cores() -> Vec<usize> {
    (0..crate::core_count()).collect()
}

/// Does nothing: runs are not pinned here.
pub fn pin(_cores: &[usize]) {}

/// Always 0: the load is not known here.
pub fn busy_cores() -> usize {
    0
}

/// Always 0, likewise.
pub fn confirmed_busy_cores(_harmless: usize, _threads_per_run: usize) -> usize {
    0
}

/// Does nothing: orphans go to the system here.
pub fn adopt_orphans() {}

/// Does nothing: a child outlives a killed parent here.
pub fn die_with_parent(_command: &mut Command) {}

pub(crate) const FORKS_SIBLINGS: bool = false;

pub(crate) fn fork_sibling() -> bool {
    false
}

/// Handlers cannot be seen here, so every process is taken to have one.
pub(crate) fn catches(_pid: u32, _signal: rustix::process::Signal) -> Option<bool> {
    Some(true)
}

/// Always `None`: the cores' times are not known here.
pub fn idle_time(_core: usize) -> Option<std::time::Duration> {
    None
}

/// Always `None`: there are no control groups here.
pub fn memory_quota_kib() -> Option<u64> {
    None
}

/// Always true, as there is nothing to reset.
pub fn reset_peak_memory() -> bool {
    true
}

/// Always 0: memory is not measured here.
pub fn peak_memory_kib() -> u64 {
    0
}

pub(crate) fn descendants(_root: u32) -> Vec<u32> {
    Vec::new()
}

/// Always empty: running processes are not measured here.
pub fn tree_usage(_root: u32, _with_root: bool) -> Usage {
    Usage::default()
}

/// Does nothing: only a soft limit gives a warning here.
pub fn signal_before_cpu_limit() {}

pub(crate) fn advise_huge_pages(_block: *mut u8, _size: usize) {}

pub(crate) fn map_blocks_from(_size: usize) {}
