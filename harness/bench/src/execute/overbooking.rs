//! Noticing that the memory limits of the runs made at once add up to more than the machine has.

use satderby_formats::typeset::count;
use satderby_results::Run;

use crate::Plan;
use crate::plan::DEFAULT_MEMORY;

const GIB: f64 = (1 << 30) as f64;

impl Plan {
    /// The warning that `runs` on `jobs` cores may together take more than `machine_kib`, if so.
    pub(crate) fn overbooking(
        &self,
        runs: &[Run],
        jobs: usize,
        machine_kib: u64,
    ) -> Option<String> {
        let limit = self.experiment.memory_bytes;
        // The starter set is known to need little.
        let is_unasked = self.experiment.sets.is_empty() && limit == DEFAULT_MEMORY;
        let fewest = runs.iter().map(|run| self.specs[run.engine].threads().unwrap_or(1)).min()?;
        let at_once = (jobs / fewest).clamp(1, runs.len());
        let is_too_much =
            machine_kib > 0 && (limit / 1024).saturating_mul(at_once as u64) > machine_kib;
        (is_too_much && !is_unasked).then(|| {
            format!(
                "{} at once may take {:.1} GiB of memory, and the machine has {:.1}; lower --memory or --jobs",
                count(at_once, "run"),
                at_once as f64 * limit as f64 / GIB,
                machine_kib as f64 * 1024.0 / GIB
            )
        })
    }
}

/// The memory that the runs can have together; 0 if that is not known.
pub(crate) fn machine_memory_kib() -> u64 {
    let installed = satderby_system::Hardware::detect().memory_kib;
    satderby_system::memory_quota_kib().map_or(installed, |quota| quota.min(installed))
}
