//! What speaks against a plan as it stands, though it can be carried out.

use satderby_formats::Language;
use satderby_formats::typeset::count;
use satderby_results::{Run, Timing};

use crate::request::DEFAULT_MEMORY;
use crate::{Draft, Plan};

const GIB: f64 = (1 << 30) as f64;

impl Draft {
    /// A warning for each setting that another defeats, or that has nothing to act on.
    pub fn conflicts(&self) -> Vec<String> {
        let (plan, experiment) = (&self.plan, &self.plan.experiment);
        let has_outsiders = plan.has_outsiders();
        let has_own = plan.specs.iter().any(|spec| spec.solver().is_none());
        let threads = plan.most_threads();
        let is_dimacs =
            |name| Language::of_name(name).is_none_or(|named| named.0 == Language::Dimacs);
        let cautions = [
            (
                has_outsiders && has_own && self.manifest.timing == Some(Timing::Solving),
                "our engines are timed without start-up and reading and outside solvers with both, \
                 which is a bias in favour of ours; give --timing process",
            ),
            (
                !has_own && experiment.timing == Some(Timing::Solving),
                "--timing solving has no effect: an outside solver is always timed as a whole process",
            ),
            (
                experiment
                    .cpu_timeout_s
                    .is_some_and(|cpu| cpu > experiment.timeout_s * threads as f64),
                "--timeout ends each run before it can reach --cpu-timeout; raise --timeout",
            ),
            (
                has_outsiders && experiment.ticks.is_some(),
                "--ticks does not bind outside solvers, which only the time limit ends",
            ),
            (
                !has_outsiders && !experiment.counters.is_empty(),
                "--counter has no effect without an outside solver",
            ),
            (
                !has_outsiders && experiment.isolate,
                "--isolate has no effect without an outside solver",
            ),
            (
                experiment.shuffle.is_some()
                    && !plan.sources.iter().any(|source| is_dimacs(&source.name)),
                "--shuffle has no effect: only DIMACS instances are scrambled",
            ),
        ];
        cautions
            .into_iter()
            .filter(|caution| caution.0)
            .map(|caution| caution.1.to_owned())
            .collect()
    }
}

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
