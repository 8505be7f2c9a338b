//! The Slurm job that this process may be a part of.

/// Whether this process is part of a Slurm job.
pub(super) fn is_in_job() -> bool {
    std::env::var_os("SLURM_JOB_ID").is_some()
}

/// The cores of the Slurm job that this process is part of.
pub(super) fn allocated_cores() -> Option<usize> {
    let count = |name| std::env::var(name).ok()?.parse().ok().filter(|&count| count > 0);
    count("SLURM_CPUS_ON_NODE").or_else(|| count("SLURM_CPUS_PER_TASK"))
}
