//! The arguments for Slurm, which `bench` and `conquer` share.

use satderby_bench::slurm::{Cluster, Submission};

use super::count_parser;
use crate::console;

#[derive(clap::Args)]
pub(super) struct SlurmArgs {
    /// Submit the shards to Slurm as a job array, with a job after it that joins their results
    #[arg(long)]
    pub(super) slurm: bool,

    /// How many shards to submit [default: 16]
    #[arg(long, value_name = "N", requires = "slurm", value_parser = count_parser())]
    shards: Option<usize>,

    /// The Slurm partition
    #[arg(long, value_name = "NAME", requires = "slurm")]
    partition: Option<String>,

    /// The Slurm account
    #[arg(long, value_name = "NAME", requires = "slurm")]
    account: Option<String>,

    /// Any other option for sbatch, such as --sbatch=--qos=long. Repeatable
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

impl SlurmArgs {
    /// With `jobs` cores for each task.
    pub(super) fn cluster(&self, jobs: Option<usize>) -> Cluster {
        let mut cluster = Cluster::default();
        cluster.shards = self.shards;
        cluster.jobs = jobs;
        cluster.warn = Some(|warning| console::warn(warning));
        cluster.options.extend(self.partition.iter().map(|name| format!("--partition={name}")));
        cluster.options.extend(self.account.iter().map(|name| format!("--account={name}")));
        cluster.options.extend(self.sbatch.iter().cloned());
        cluster
    }
}

/// The end of a sentence about `submission`, if Slurm has named a cluster.
pub(super) fn site(submission: &Submission) -> String {
    submission.cluster.as_ref().map_or(String::new(), |name| format!(" (on cluster {name})"))
}
