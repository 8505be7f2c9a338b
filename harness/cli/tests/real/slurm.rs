use std::net::TcpListener;
use std::process::{Child, Stdio};

use crate::common::{Sandbox, eventually};

/// A one-node cluster on the loopback address, without authentication, which ends with this value.
struct Cluster(Vec<Child>);

fn drain(sandbox: &Sandbox) {
    eventually("the queue is empty", || sandbox.shell("squeue --noheader").exits(0).out.is_empty());
}

impl Cluster {
    fn with_sandbox() -> (Sandbox, Self) {
        let sandbox = Sandbox::new();
        let configuration = sandbox.path("slurm/slurm.conf").display().to_string();
        let sandbox = sandbox.variable("SLURM_CONF", &configuration);
        let cluster = Self::start(&sandbox);
        (sandbox, cluster)
    }

    fn start(sandbox: &Sandbox) -> Self {
        let (host, user) = (sandbox.shell("hostname -s").out, sandbox.shell("id -un").out);
        let (host, user, folder) =
            (host.trim(), user.trim(), sandbox.path("slurm").display().to_string());
        let [control, node] = [(); 2]
            .map(|()| TcpListener::bind("127.0.0.1:0").unwrap())
            .map(|port| port.local_addr().unwrap().port());
        let settings = format!(
            "ClusterName=satderby SlurmUser={user} SlurmdUser={user} AuthType=auth/none CredType=cred/none \
             SlurmctldHost={host}(127.0.0.1) SlurmctldPort={control} SlurmdPort={node} \
             CommunicationParameters=NoCtldInAddrAny,NoInAddrAny MpiDefault=none TaskPlugin=task/none \
             ProctrackType=proctrack/linuxproc SelectType=select/cons_tres SelectTypeParameters=CR_Core_Memory \
             SlurmdParameters=config_overrides SchedulerParameters=sched_interval=1,batch_sched_delay=0 ReturnToService=2 MaxArraySize=3 \
             StateSaveLocation={folder}/state SlurmdSpoolDir={folder}/spool SlurmctldPidFile={folder}/control.pid SlurmdPidFile={folder}/node.pid"
        );
        let nodes = "NodeName=n1 NodeAddr=127.0.0.1 NodeHostname=localhost CPUs=2 RealMemory=16000\nPartitionName=tests Nodes=n1 State=UP\n";
        sandbox.write("slurm/slurm.conf", format!("{}\n{nodes}", settings.replace(' ', "\n")));
        let daemon = |name: &str, arguments: &[&str]| {
            sandbox
                .tool(name)
                .args(arguments)
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .expect("Slurm is installed")
        };
        let cluster =
            Self(vec![daemon("slurmctld", &["-D"]), daemon("slurmd", &["-D", "-N", "n1"])]);
        eventually("the node is up", || {
            sandbox.shell("sinfo --noheader --format=%t").out.trim() == "idle"
        });
        cluster
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        for daemon in &mut self.0 {
            _ = daemon.kill().and_then(|()| daemon.wait());
        }
    }
}

#[test]
#[ignore = "needs Slurm"]
fn an_array_gives_the_rows_of_a_local_run_also_after_a_cancelled_task() {
    let (sandbox, _cluster) = Cluster::with_sandbox();
    let bench = "bench generate:random:vars=60,count=9 -e cdcl -e dpll";
    sandbox.run(&format!("{bench} -o local")).exits(0);

    sandbox
        .run(&format!(
            "{bench} --slurm --shards 4 --partition tests --sbatch=--hold -o 'the cluster'"
        ))
        .exits(0)
        .prints("4 shards as job 1, 2");
    sandbox.run("bench --slurm --resume -o 'the cluster'").exits(1).complains("still in the queue");
    sandbox
        .shell("scancel 1_1 && squeue --noheader --array --format=%i | xargs scontrol release")
        .exits(0);
    drain(&sandbox);
    assert_eq!(sandbox.list("the cluster/shards"), ["1", "3", "4"]);
    assert_eq!(sandbox.rows("the cluster/runs.csv").len(), 13);

    sandbox
        .run("bench --slurm --resume --partition tests -o 'the cluster'")
        .exits(0)
        .prints("Submitted 1 shard ");
    drain(&sandbox);
    let rows = |folder: &str| {
        sandbox.cells(&format!("{folder}/runs.csv"), "instance engine status verdict ticks")
    };
    assert_eq!(rows("the cluster"), rows("local"));
}

#[test]
#[ignore = "needs Slurm"]
fn a_cancelled_run_is_missing_and_the_job_had_its_memory() {
    let (sandbox, _cluster) = Cluster::with_sandbox();
    sandbox.instances("set", 4..5).script(
        "solver",
        "[ \"$1\" = --version ] && exit; echo $SLURM_MEM_PER_NODE >new; mv new started; sleep 300",
    );
    sandbox.run("bench set --solver it=./solver --timeout 300 --memory 1G --slurm --partition tests -o out").exits(0);
    eventually("the run starts", || sandbox.path("started").exists());
    assert_eq!(sandbox.read("started"), "1536\n");
    sandbox.shell("scancel 1").exits(0);
    drain(&sandbox);
    assert_eq!(sandbox.rows("out/runs.csv").len(), 0);
    assert!(sandbox.read("out/report.html").contains("1 planned run missing"));
}

#[test]
#[ignore = "needs Slurm and rate"]
fn a_conquest_ends_although_a_task_is_cancelled_at_work() {
    let (sandbox, _cluster) = Cluster::with_sandbox();
    sandbox.run("generate waerden:numbers=114,blue=11 -o in.cnf").exits(0);
    let submit = "conquer in.cnf -o 'the cluster' --proof p.drat --cube-timeout 20ms --memory 1G";
    let ran = sandbox.run(&format!("{submit} --slurm --shards 4 --partition tests")).exits(0);
    ran.prints("left on 4 cores").prints("submitted 4 tasks as job 1, 2, and job 3 to finish");
    sandbox.run("conquer --resume -o 'the cluster'").exits(1).complains("still in the queue");
    eventually("two tasks are at work", || {
        let tasks = sandbox.list("the cluster/shards");
        let table = |task: &String| {
            std::fs::read_to_string(sandbox.path(&format!("the cluster/shards/{task}/runs.csv")))
        };
        tasks.iter().filter(|task| table(task).is_ok_and(|rows| rows.lines().count() > 3)).count()
            > 1
    });
    sandbox.shell("scancel --signal=KILL --full 1_0").exits(0);
    drain(&sandbox);
    assert!(sandbox.read("the cluster/slurm/satderby-finish-3.log").contains("s UNSATISFIABLE"));
    sandbox.run("conquer --status -o 'the cluster'").exits(20);
    sandbox.shell("rate in.cnf p.drat").exits(0).prints("s VERIFIED");
}
