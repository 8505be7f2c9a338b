//! The parent's side: start a worker, hand it a run, enforce the limits.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use satderby_check::{Status, UNVERIFIED};
use satderby_formats::{Content, Source, printable};
use satderby_results::Timing;
use satderby_system::{Breach, Limits, Supervisor, SuspensionWatch};
use tempfile::TempDir;

use super::protocol::{Disturbance, Facts, Input, Job, Measurement, Reply, Request, receive, send};

/// An engine gets this long past its time limit to pause by itself.
const GRACE: Duration = Duration::from_millis(500);
/// The limits of a whole process are the worker's job; this allows for copying the instance.
const PROCESS_GRACE: Duration = Duration::from_secs(120);
/// Checking a proof may take this many times the time limit, and at least a minute.
const CHECK_FACTOR: u32 = 20;

/// What became of a job.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "nearly every attempt is `Ran`")]
pub enum Attempt {
    /// The run was made.
    Ran(Facts, Measurement),
    /// The instance could not be read, for this reason.
    Unreadable(String),
    /// The worker was killed from outside before the run began.
    Killed,
    /// The stop flag was set.
    Interrupted,
}

struct Process {
    child: Supervisor,
    socket: BufReader<UnixStream>,
    scratch: TempDir,
    /// The key of the instance that it holds, and the seed that has scrambled it.
    loaded: Option<(u64, Option<u64>)>,
    /// Over the current run.
    watch: SuspensionWatch,
    /// Whether it has ended by a signal that was not ours.
    was_killed: bool,
}

/// Why no reply came.
enum Silence {
    Breach(Breach),
    /// With its processor time and its first complaint.
    Died(Duration, String),
}

/// A worker process, started when first needed and ended on drop.
#[derive(Default)]
pub struct Worker(Option<Process>);

impl Worker {
    /// Runs `job` on `source`. Jobs with the same `key` must have the same instance.
    ///
    /// The error is for a worker that cannot be started; what goes wrong in one is an [`Attempt`].
    pub fn run(
        &mut self,
        source: &Source,
        key: u64,
        job: &Job,
        stop: &AtomicBool,
    ) -> io::Result<Attempt> {
        let mut process = self.0.take().map_or_else(Process::start, Ok)?;
        let input = match &source.content {
            _ if process.loaded == Some((key, job.shuffle)) => Input::Same,
            Content::File(path) => Input::File(path.clone().into_os_string()),
            _ => match source.bytes() {
                Ok(bytes) => Input::Bytes(bytes),
                Err(error) => {
                    self.0 = Some(process);
                    return Ok(Attempt::Unreadable(error.to_string()));
                }
            },
        };
        process.loaded = Some((key, job.shuffle));
        // If the worker has died, waiting for its reply says how.
        _ = send(
            process.socket.get_ref(),
            &Request { name: source.name.clone(), input, job: job.clone() },
        );
        process.watch = SuspensionWatch::start();
        let (mut attempt, is_reusable) = process.follow(job, stop);
        match &mut attempt {
            Attempt::Ran(_, measurement) if process.watch.has_seen_suspension() => {
                measurement.disturbance = Some(Disturbance::Suspended);
            }
            Attempt::Ran(_, measurement) if process.was_killed => {
                measurement.disturbance = Some(Disturbance::Killed)
            }
            Attempt::Unreadable(_) if process.was_killed => attempt = Attempt::Killed,
            _ => {}
        }
        self.0 = is_reusable.then_some(process);
        Ok(attempt)
    }
}

impl Process {
    fn start() -> io::Result<Self> {
        let scratch = tempfile::Builder::new().prefix("satderby-").tempdir()?;
        let (ours, theirs) = UnixStream::pair()?;
        ours.set_read_timeout(Some(Supervisor::POLL))?;
        let log = File::create(scratch.path().join("log"))?;
        let mut command = Command::new(super::program()?);
        command
            .arg0(std::env::args_os().next().unwrap_or_default())
            .arg(super::ARGUMENT)
            .arg(scratch.path())
            .stdin(OwnedFd::from(theirs))
            .stdout(log.try_clone()?)
            .stderr(log);
        Ok(Self {
            child: Supervisor::spawn(&mut command)?,
            socket: BufReader::new(ours),
            scratch,
            loaded: None,
            watch: SuspensionWatch::start(),
            was_killed: false,
        })
    }

    fn reply(&mut self, limits: Limits<'_>) -> Result<Reply, Silence> {
        use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
        let has_input = |_| match self.socket.fill_buf() {
            Err(error) if matches!(error.kind(), WouldBlock | TimedOut | Interrupted) => None,
            _ => Some(()),
        };
        self.child
            .watch(limits, has_input, |usage| self.watch.look(usage.is_stopped))
            .map_err(Silence::Breach)?;
        self.watch.look(false);
        receive(&mut self.socket).map_err(|_| {
            let (cpu, was_killed, complaint) = self.end();
            self.was_killed = was_killed;
            Silence::Died(cpu, complaint)
        })
    }

    /// Follows a request to its end. Also returns whether the worker can take another.
    fn follow(&mut self, job: &Job, stop: &AtomicBool) -> (Attempt, bool) {
        // Reading is not the engine's doing, so a small limit does not apply to it.
        let ample_memory = Some(job.memory.max(4 << 30));
        let (facts, cpu_before, timing) = match self.reply(Limits::new(None, ample_memory, stop)) {
            Ok(Reply::Loaded { facts, cpu, timing }) => (facts, cpu, timing),
            Ok(Reply::Unreadable(reason)) => return (Attempt::Unreadable(reason), true),
            Err(Silence::Breach(Breach::Cancelled)) => return (Attempt::Interrupted, false),
            Err(Silence::Breach(Breach::Memory(_))) => {
                return (
                    Attempt::Unreadable(
                        "reading it takes over the memory limit; raise --memory".to_owned(),
                    ),
                    false,
                );
            }
            Err(Silence::Died(_, complaint)) => {
                return (
                    Attempt::Unreadable(format!("the worker died reading it: {complaint}")),
                    false,
                );
            }
            Ok(_) | Err(Silence::Breach(Breach::Time)) => {
                unreachable!("a worker first says whether it has read, in its own time")
            }
        };
        let start = Instant::now();
        let mut limits = Limits::new(Some(job.timeout + PROCESS_GRACE), None, stop);
        if timing == Timing::Solving {
            let with_grace = |limit: Duration| limit + GRACE + limit / 20;
            limits = Limits::new(Some(with_grace(job.timeout)), Some(job.memory), stop);
            limits.cpu = job.cpu_timeout.map(|limit| cpu_before + with_grace(limit));
        }
        let mut reply = self.reply(limits);
        if let Ok(Reply::Checking(unchecked)) = &reply {
            let unchecked = unchecked.clone();
            let limit = (job.timeout * CHECK_FACTOR).max(Duration::from_secs(60));
            reply = self.reply(Limits::new(Some(limit), ample_memory, stop));
            if matches!(
                reply,
                Err(Silence::Breach(Breach::Time | Breach::Memory(_)) | Silence::Died(..))
            ) {
                let detail = format!("{UNVERIFIED}the checker ran out of time or memory");
                return (Attempt::Ran(facts, Measurement { detail, ..unchecked }), false);
            }
        }
        let silence = match reply {
            Ok(Reply::Done { measurement, is_spent }) => {
                return (Attempt::Ran(facts, measurement), !is_spent);
            }
            Err(Silence::Breach(Breach::Cancelled)) => return (Attempt::Interrupted, false),
            Ok(_) => unreachable!("a worker reads once for each request"),
            Err(silence) => silence,
        };
        let wall = start.elapsed();
        let peak_memory_kib = self.child.usage().memory_kib;
        let (cpu, complaint) = match &silence {
            Silence::Died(cpu, complaint) => (*cpu, complaint.clone()),
            _ => (self.end().0, String::new()),
        };
        let measurement = match silence {
            Silence::Breach(Breach::Time) => Measurement {
                has_hung: true,
                peak_memory_kib,
                ..Measurement::new(Status::Timeout, "killed: it did not pause at its limit")
            },
            Silence::Breach(Breach::Memory(peak_memory_kib)) => {
                Measurement { peak_memory_kib, ..Measurement::new(Status::Memout, "") }
            }
            _ if complaint.contains("memory allocation of") => {
                Measurement::new(Status::Memout, complaint)
            }
            _ => Measurement::new(Status::Crash, complaint),
        };
        (
            Attempt::Ran(
                facts,
                Measurement { wall, cpu: cpu.saturating_sub(cpu_before), timing, ..measurement },
            ),
            false,
        )
    }

    /// Ends the worker. Returns its processor time, whether it was killed, and its exit status with
    /// its first complaint.
    fn end(&mut self) -> (Duration, bool, String) {
        let Some(exit) = self.child.end() else { return Default::default() };
        let log = File::open(self.scratch.path().join("log"))
            .map(|log| BufReader::new(io::Read::take(log, 400)));
        let line = log
            .into_iter()
            .flat_map(BufRead::lines)
            .map_while(Result::ok)
            .find(|line| !line.trim().is_empty());
        (
            exit.cpu,
            exit.was_killed(),
            format!(
                "{}{}",
                exit.status,
                line.map_or(String::new(), |line| format!(": {}", printable(&line)))
            ),
        )
    }
}
