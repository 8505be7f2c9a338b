//! Submissions to scripts that stand in for Slurm's commands.

use crate::common::Sandbox;
use crate::shards::BENCH;

/// Each job is given the next number on the cluster `far`, and each call is a line of `calls`.
fn cluster() -> Sandbox {
    let sandbox = Sandbox::new().variable("PATH", &format!(".:{}", std::env::var("PATH").unwrap()));
    let partition = "PartitionName=p Default=YES MaxTime=01:00:00 TotalNodes=1 TRES=cpu=8,mem=64G";
    sandbox
        .script("scontrol", &format!("echo 'MaxArraySize            = 3'; echo '{partition}'"))
        .script("squeue", "");
    sandbox.script("sbatch", "[ \"$1\" = --version ] && exit; echo \"$* $SBATCH_ARRAY_INX\" >>calls; echo \"$(wc -l <calls | tr -d ' ');far\"");
    sandbox
}

fn calls(sandbox: &Sandbox) -> Vec<String> {
    sandbox.read("calls").lines().map(str::to_owned).collect()
}

#[test]
fn arrays_respect_the_limit_and_pass_options_through() {
    let sandbox = cluster();
    sandbox
        .run(&format!(
            "{BENCH} --slurm --shards 5 --partition p --account a --sbatch --mem=1G -o out"
        ))
        .exits(0)
        .prints("5 shards as job 1, 2");
    let calls = calls(&sandbox);
    assert!(calls.iter().all(|call| call.contains("--partition=p --account=a --mem=1G")
        && call.matches("--mem").count() == 1));
    assert!(
        calls[0].contains("--array=0-2")
            && calls[1].contains("--array=0-1")
            && calls[2].contains("afterany:1:2")
    );
    sandbox.shell("SLURM_ARRAY_TASK_ID=1 sh out/slurm/shard.sh 4 && rm calls").exits(0);
    sandbox.run("bench --slurm --resume -o out").exits(0).prints("4 shards");
    assert!(sandbox.read("calls").contains("--array=0-0"));
}

#[test]
fn memory_is_requested_and_no_option_undoes_the_merge() {
    let sandbox = cluster().variable("SBATCH_ARRAY_INX", "7-9");
    let options = "--sbatch=--dependency=afterok:99 --sbatch=-a --sbatch=0-9%2";
    sandbox
        .run(&format!("{BENCH} --slurm --shards 2 --memory 1G -j 3 {options} -o out"))
        .exits(0)
        .complains("of --array only");
    let calls = calls(&sandbox);
    assert!(calls[0].contains("--mem=3584M --array=0-1%2 --dependency=afterok:99"), "{calls:?}");
    assert!(calls[1].contains("--dependency=afterany:1 --clusters=far"), "{calls:?}");
    assert!(
        !["--array", " -a ", "afterok", " 7-9"].iter().any(|word| calls[1].contains(word)),
        "{calls:?}"
    );
}

#[test]
fn the_queue_is_asked_on_the_jobs_cluster_and_must_answer() {
    let sandbox = cluster();
    sandbox.run(&format!("{BENCH} --slurm --shards 2 -o out")).exits(0).prints("on cluster far");
    sandbox.script("squeue", "[ \"$1\" = --clusters=far ] && echo 'CLUSTER: far' && echo 1; true");
    sandbox
        .run("bench --slurm --resume -o out")
        .exits(1)
        .complains("job 1 of out is still in the queue");
    sandbox.script("squeue", "echo 'Socket timed out' >&2; exit 1");
    sandbox.run("bench --slurm --resume -o out").exits(1).complains("Socket timed out");
    assert_eq!(calls(&sandbox).len(), 2);
}

#[test]
fn a_time_past_the_partitions_draws_a_warning() {
    for (more, is_long) in [
        ("", false),
        ("--timeout 1h", true),
        ("--sbatch=--time=2:00:00", true),
        ("--timeout 1h --sbatch=-t59", false),
    ] {
        let ran = cluster().run(&format!("{BENCH} --slurm --shards 2 {more} -o out")).exits(0);
        assert_eq!(
            ran.err.contains("exceeds the limit of 60 in partition p"),
            is_long,
            "{more}: {}",
            ran.err
        );
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux pins runs")]
fn runs_are_pinned_just_if_the_job_has_the_cores_that_it_sees() {
    let allowed = "grep Cpus_allowed_list /proc/self/status";
    let (cores, sandbox) = (satderby_system::cores(), Sandbox::new());
    sandbox.instances("set", 4..5).script("solver", &format!("{allowed} >seen; exit 10"));
    let seen = |allocated: usize| {
        let bench = format!("$SATDERBY bench set --solver it=./solver --no-report -o {allocated}");
        sandbox.shell(&format!("SLURM_CPUS_ON_NODE={allocated} {bench} --resume")).exits(0);
        sandbox.read("seen")
    };
    assert!(cores.contains(&seen(cores.len()).split_whitespace().last().unwrap().parse().unwrap()));
    assert_eq!(seen(1), sandbox.shell(allowed).out);
}
