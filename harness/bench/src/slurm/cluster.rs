//! What Slurm's commands say of the cluster and of jobs.

use std::fmt;
use std::process::Command;

use anyhow::{Context, Result, bail};

/// Slurm's default `MaxArraySize`, for when `scontrol` does not tell.
const DEFAULT_ARRAY_LIMIT: usize = 1001;

pub(super) fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.output().with_context(|| {
        format!("cannot run `{name}`; submit from a machine that has Slurm's commands")
    })?;
    if !output.status.success() {
        bail!("`{name}` failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// One of Slurm's commands, for `cluster` or the local one.
pub(super) fn command(program: &str, cluster: Option<&str>) -> Command {
    let mut command = Command::new(program);
    command.args(cluster.map(|name| format!("--clusters={name}")));
    command
}

/// A job as `sbatch --parsable` prints it: `NUMBER` or `NUMBER;CLUSTER`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Job {
    pub(super) number: String,
    pub(super) cluster: Option<String>,
}

impl Job {
    pub(super) fn parse(line: &str) -> Self {
        let (number, cluster) = line
            .trim()
            .split_once(';')
            .map_or((line.trim(), None), |(number, name)| (number, Some(name)));
        Self { number: number.to_owned(), cluster: cluster.map(str::to_owned) }
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.number)?;
        self.cluster.iter().try_for_each(|cluster| write!(f, ";{cluster}"))
    }
}

/// The first of `jobs`, which are on one cluster, that has not ended.
pub(super) fn still_queued(jobs: &[Job]) -> Result<Option<&Job>> {
    let Some(first) = jobs.first() else { return Ok(None) };
    let mut squeue = command("squeue", first.cluster.as_deref());
    // The user's defaults could hide a job.
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_"))
    {
        squeue.env_remove(name);
    }
    let queue = output(squeue.args(["--all", "--noheader", "--format=%F"]))
        .context("cannot tell whether the earlier jobs have ended; try again when Slurm answers")?;
    Ok(jobs.iter().find(|job| queue.lines().any(|line| line.trim() == job.number)))
}

/// The most tasks in one array whose indices start at 0.
pub(super) fn array_limit(cluster: Option<&str>) -> usize {
    let config = output(command("scontrol", cluster).args(["show", "config"])).unwrap_or_default();
    let value = |key: &str| {
        let rest = config[config.find(key)? + key.len()..].trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    value("MaxArraySize")
        .unwrap_or(DEFAULT_ARRAY_LIMIT)
        .min(value("max_array_tasks").unwrap_or(usize::MAX))
        .max(1)
}

#[derive(Debug, PartialEq)]
pub(super) struct Partition {
    pub(super) name: String,
    /// `None` for no limit.
    pub(super) max_minutes: Option<f64>,
    /// A node whose memory is not configured has 1 MB, and refuses any job that asks for more.
    pub(super) counts_memory: bool,
}

impl Partition {
    /// The one of these names that allows the longest jobs, or the default one.
    pub(super) fn find(names: Option<&str>, cluster: Option<&str>) -> Option<Self> {
        Self::parse(&output(command("scontrol", cluster).args(["show", "partition"])).ok()?, names)
    }

    fn parse(listing: &str, names: Option<&str>) -> Option<Self> {
        let partition = |text: &str| {
            let mut words = text.split([' ', '\n', ',']);
            let name = words.next()?;
            let value = |key: &str| words.clone().find_map(|word| word.strip_prefix(key));
            let is_meant = names.map_or(value("Default=") == Some("YES"), |names| {
                names.split(',').any(|other| other == name)
            });
            let unconfigured = value("TotalNodes=").map(|nodes| format!("{nodes}M"));
            is_meant.then(|| Self {
                name: name.to_owned(),
                max_minutes: value("MaxTime=").and_then(minutes),
                counts_memory: unconfigured.is_none() || value("mem=") != unconfigured.as_deref(),
            })
        };
        let limit = |partition: &Self| partition.max_minutes.unwrap_or(f64::INFINITY);
        listing
            .split("PartitionName=")
            .skip(1)
            .filter_map(partition)
            .max_by(|a, b| limit(a).total_cmp(&limit(b)))
    }
}

/// Reads Slurm's `M`, `M:S`, `H:M:S`, `D-H`, `D-H:M` and `D-H:M:S`.
pub(super) fn minutes(text: &str) -> Option<f64> {
    let (days, rest) = text.split_once('-').map_or((None, text), |(days, rest)| (Some(days), rest));
    let fields: Vec<u32> =
        rest.split(':').map(|field| field.parse().ok()).collect::<Option<_>>()?;
    let units = &[60.0, 1.0, 1.0 / 60.0][usize::from(days.is_none() && fields.len() < 3)..];
    let days: u32 = days.map_or(Some(0), |days| days.parse().ok())?;
    Some(
        1440.0 * f64::from(days)
            + fields.iter().zip(units).map(|(&field, unit)| f64::from(field) * unit).sum::<f64>(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_each_of_slurms_forms() {
        let times = ["90", "90:30", "01:30:00", "1-2", "1-02:03", "2-00:00:30", "UNLIMITED"];
        assert_eq!(
            times.map(minutes),
            [Some(90.0), Some(90.5), Some(90.0), Some(1560.0), Some(1563.0), Some(2880.5), None]
        );
    }

    #[test]
    fn the_named_or_the_default_partition_is_found() {
        let listing = "PartitionName=short\n   Default=YES MaxTime=00:10:00\n   TotalNodes=2\n   TRES=cpu=4,mem=2M,node=2\n\n\
                       PartitionName=long\n   Default=NO MaxTime=UNLIMITED\n   TotalNodes=2\n   TRES=cpu=4,mem=16G,node=2\n";
        let found = |names| {
            Partition::parse(listing, names)
                .map(|found| (found.name, found.max_minutes, found.counts_memory))
        };
        assert_eq!(found(None), Some(("short".to_owned(), Some(10.0), false)));
        assert_eq!(found(Some("long,short")), Some(("long".to_owned(), None, true)));
        assert_eq!(found(Some("other")), None);
    }
}
