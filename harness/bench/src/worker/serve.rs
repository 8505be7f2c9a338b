//! The worker's side: read an instance, run an engine, report.

use std::io::{self, BufReader};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use satderby_check::{Checking, Status};
use satderby_core::Problem;
use satderby_formats::{Content, Source};
use satderby_portfolio::{
    CPU_LIMIT, ProofSettings, RaceResult, Registry, Settings, Spec, race, race_as_process,
};
use satderby_results::{Timing, write_atomically};

use super::protocol::{Disturbance, Facts, Input, Job, Measurement, Reply, Request, receive, send};
use super::{PROOF_BYTES, transcript};

/// A worker whose peak grew by more than this would inflate the next run's memory.
const MAX_GROWTH_KIB: u64 = 4096;

/// Serves requests on standard input, a socket, until the parent goes. `scratch` is a folder for
/// this worker alone.
pub fn serve(registry: &Registry, scratch: &Path) -> io::Result<()> {
    serve_with(registry, scratch, None)
}

/// Like [`serve`], in a program that has satderby's whole command line, and so can launch solvers
/// and time its own engines as processes.
#[doc(hidden)]
pub fn serve_as_satderby(registry: &Registry, scratch: &Path) -> io::Result<()> {
    serve_with(registry, scratch, Some(super::program()?))
}

fn serve_with(registry: &Registry, scratch: &Path, satderby: Option<PathBuf>) -> io::Result<()> {
    satderby_system::adopt_orphans();
    let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let (sender, requests) = crossbeam::channel::unbounded::<Request>();
    let (mut input, own_scratch) = (BufReader::new(socket.try_clone()?), scratch.to_owned());
    // The socket closes however the parent ends, so this also ends a worker that is stuck.
    std::thread::spawn(move || {
        while receive(&mut input).is_ok_and(|request| sender.send(request).is_ok()) {}
        satderby_system::end_descendants();
        _ = std::fs::remove_dir_all(own_scratch);
        std::process::exit(0);
    });
    let mut server = Server {
        registry,
        satderby,
        scratch: scratch.to_owned(),
        socket,
        loaded: None,
        cores: Vec::new(),
        first_peak: None,
    };
    for request in requests {
        // If the parent has gone, the other thread is about to clean up and exit.
        _ = server.handle(request);
    }
    Ok(())
}

struct Server<'a> {
    registry: &'a Registry,
    /// This program, if it has satderby's command line.
    satderby: Option<PathBuf>,
    scratch: PathBuf,
    socket: UnixStream,
    loaded: Option<Result<Loaded, String>>,
    cores: Vec<usize>,
    first_peak: Option<u64>,
}

#[derive(Clone)]
struct Loaded {
    problem: Problem,
    /// See [`Settings::cubes`].
    cubes: Option<usize>,
    facts: Facts,
}

fn load(name: &str, content: Content, job: &Job) -> Result<Loaded, String> {
    let start = Instant::now();
    let read = if job.keeps_unread { Source::read_for_outsiders } else { Source::read };
    let instance =
        read(&Source::new(name, "", content), job.strict).map_err(|error| error.to_string())?;
    let (load_time, (variables, clauses)) = (start.elapsed(), instance.size());
    let facts = Facts {
        hash: instance.hash(),
        gbd_hash: job.cube.is_none().then(|| instance.gbd_hash()).flatten(),
        size: (variables as u64, clauses as u64),
        stated: instance.stated.map(Status::from),
        warnings: instance.warnings.iter().map(ToString::to_string).collect(),
        load_time,
    };
    // Scrambling leaves the cubes no order.
    let cubes = instance.extensions.cube_clause.filter(|_| job.shuffle.is_none());
    Ok(Loaded { problem: scrambled(instance.problem, job.shuffle), cubes, facts })
}

/// `problem` as engines get it under `--shuffle`.
pub fn scrambled(problem: Problem, shuffle: Option<u64>) -> Problem {
    match (problem.cnf(), shuffle) {
        (Ok(cnf), Some(seed)) => satderby_instances::scramble(cnf, seed).into(),
        _ => problem,
    }
}

impl Server<'_> {
    fn handle(&mut self, Request { name, input, job }: Request) -> io::Result<()> {
        if job.cores != self.cores && !job.cores.is_empty() {
            satderby_system::pin(&job.cores);
            self.cores.clone_from(&job.cores);
        }
        let first_peak = *self.first_peak.get_or_insert_with(satderby_system::peak_memory_kib);
        let content = match input {
            Input::Same => None,
            Input::File(path) => Some(Content::File(path.into())),
            Input::Bytes(bytes) => Some(Content::Bytes(bytes.into())),
        };
        if let Some(content) = content {
            self.loaded = None;
            self.loaded = Some(load(&name, content, &job));
        }
        let Loaded { problem, cubes, facts } =
            match self.loaded.clone().expect("the first request has an instance") {
                Ok(loaded) => loaded,
                Err(error) => return send(&self.socket, &Reply::Unreadable(error)),
            };
        let problem = job.cube.iter().fold(problem, |whole, cube| cube.restrict(whole));
        let specs = job.spec.as_ref().map(|spec| {
            self.registry
                .clone()
                .with_solvers_in(&job.solvers, job.directory.as_deref())?
                .parse(spec)
        });
        let is_outside_solver =
            matches!(&specs, Some(Ok(specs)) if specs.iter().any(|spec| spec.solver().is_some()));
        let timing = match (is_outside_solver, &self.satderby) {
            (true, _) => Timing::Process,
            (false, Some(_)) => job.timing,
            (false, None) => Timing::Solving,
        };
        let is_reset = satderby_system::reset_peak_memory();
        send(&self.socket, &Reply::Loaded { facts, cpu: satderby_system::cpu_time(), timing })?;
        let mut own_peak = 0;
        let job = Job { timing, ..job };
        let measurement = match specs {
            None => Measurement::new(Status::Unknown, ""),
            Some(Err(error)) => Measurement::new(Status::Crash, error),
            Some(Ok(specs)) => self.run(&problem, cubes, &specs, &job, &mut own_peak)?,
        };
        // The cubes of an instance need about the same memory, and reading it again would cost much.
        let is_inflated = !is_reset || own_peak > first_peak + MAX_GROWTH_KIB;
        let is_spent = (is_inflated && job.cube.is_none())
            || matches!(measurement.status, Status::Crash | Status::Memout);
        send(
            &self.socket,
            &Reply::Done { measurement: Measurement { timing, ..measurement }, is_spent },
        )
    }

    fn settings(&self, job: &Job) -> Settings {
        let mut settings = Settings::default();
        settings.seed = job.seed;
        settings.timeout = Some(job.timeout);
        settings.ticks = job.ticks;
        settings.memory = Some(job.memory);
        settings.is_isolated = true;
        settings.processes.satderby.clone_from(&self.satderby);
        settings.processes.cpu_timeout = job.cpu_timeout;
        settings.processes.counts_instructions = job.counts_instructions;
        settings.processes.works_in_scratch = job.isolate;
        let kept = job.cube.as_ref().and_then(|cube| cube.proof_settings(&self.scratch));
        settings.proof =
            kept.or_else(|| job.verify.then(|| ProofSettings::for_checking(self.scratch.clone())));
        settings.requires_model = job.requires_model;
        settings.scratch.clone_from(&self.scratch);
        settings.counter_patterns =
            job.counters.iter().filter_map(|text| text.parse().ok()).collect();
        settings.transcript = job.transcript.as_ref().map(PathBuf::from);
        settings
    }

    fn race(
        &self,
        problem: &Problem,
        specs: &[Spec],
        settings: &Settings,
        job: &Job,
    ) -> RaceResult {
        match (specs, &self.satderby, job.timing, job.cpu_timeout) {
            ([spec], Some(satderby), Timing::Process, _) if spec.solver().is_none() => {
                race_as_process(satderby, problem, spec, settings)
            }
            (_, _, Timing::Solving, Some(limit)) => race_within(limit, problem, specs, settings),
            _ => race(problem, specs, settings),
        }
    }

    fn run(
        &self,
        problem: &Problem,
        cubes: Option<usize>,
        specs: &[Spec],
        job: &Job,
        own_peak: &mut u64,
    ) -> io::Result<Measurement> {
        let mut settings = self.settings(job);
        settings.cubes = cubes;
        let mut result = self.race(problem, specs, &settings, job);
        *own_peak = satderby_system::peak_memory_kib();
        let (stats, telling) = (result.stats(), result.most_telling());
        if let Some(path) = settings.transcript.filter(|_| specs[0].solver().is_none())
            && let Err(error) =
                write_atomically(&path, |out| transcript::write(&result, telling, problem, out))
        {
            let detail = format!("cannot keep the output: {error}");
            return Ok(Measurement::new(Status::Error, detail));
        }
        let counters = result.counters();
        let finish = &mut result.finishes[telling];
        let member = Some(&finish.engine)
            .filter(|&engine| engine != specs[0].label() && finish.status != Status::Timeout);
        let member = member.map(|engine| format!("by {engine}"));
        let detail = |detail: &str| match &member {
            Some(member) if detail.is_empty() => member.clone(),
            Some(member) => format!("{member}: {detail}"),
            None => detail.to_owned(),
        };
        let lemmas = finish.proof.as_ref().and_then(|proof| proof.lemmas());
        let mut measurement =
            Measurement {
                evidence: finish.evidence,
                wall: finish.wall,
                cpu: finish.cpu,
                timing: job.timing,
                check_time: finish.check_time,
                // A process that was never started has no memory to speak of.
                peak_memory_kib: finish
                    .peak_memory_kib
                    .unwrap_or(if job.timing == Timing::Solving { *own_peak } else { 0 }),
                counts: [stats.ticks, stats.decisions, stats.propagations, stats.conflicts],
                counters,
                has_counts: !finish.is_outside,
                proof_lemmas: lemmas.unwrap_or(0),
                has_lemmas: lemmas.is_some(),
                claimed: finish.claimed.map(Status::from),
                disturbance: finish.was_killed.then_some(Disturbance::Killed),
                ..Measurement::new(finish.status, detail(&finish.detail))
            };
        // A right answer that came past a limit does not count; a wrong one is still reported.
        let is_out_of_cpu = job.cpu_timeout.is_some_and(|limit| finish.cpu > limit);
        let is_late = (finish.wall > job.timeout || is_out_of_cpu) && job.cube.is_none();
        if finish.answer().is_some() && is_late {
            return Ok(Measurement {
                detail: if is_out_of_cpu { CPU_LIMIT.to_owned() } else { measurement.detail },
                status: Status::Timeout,
                evidence: satderby_check::Evidence::None,
                ..measurement
            });
        }
        if measurement.peak_memory_kib > job.memory / 1024
            && finish.answer() == finish.status.answer()
        {
            return Ok(Measurement {
                status: Status::Memout,
                evidence: satderby_check::Evidence::None,
                ..measurement
            });
        }
        if finish.proof.is_some() {
            send(&self.socket, &Reply::Checking(measurement.clone()))?;
        }
        if finish.proof.is_some() && job.verify {
            if let Some(certificate) = finish.verify(problem, Checking::default()) {
                measurement.proof_lemmas = measurement.proof_lemmas.max(certificate.lemmas);
                measurement.has_lemmas = true;
            }
            measurement.evidence = finish.evidence;
            measurement.check_time = finish.check_time;
            measurement.detail = detail(&finish.detail);
            *own_peak = satderby_system::peak_memory_kib();
        }
        match job.cube.as_ref().map_or(Ok(None), |cube| cube.keep(finish, problem, &self.scratch)) {
            Ok(len) => measurement.counters.extend(len.map(|len| (PROOF_BYTES.into(), len as f64))),
            Err(error) => return Ok(Measurement::new(Status::Error, error.to_string())),
        }
        Ok(measurement)
    }
}

/// Like [`race`], with a limit on the processor time of this process.
fn race_within(
    limit: Duration,
    problem: &Problem,
    specs: &[Spec],
    settings: &Settings,
) -> RaceResult {
    const LEAST_NAP: Duration = Duration::from_millis(1);
    let threads = specs.iter().filter_map(Spec::threads).max().unwrap_or(1) as u32;
    let (end, interrupt) = (satderby_system::cpu_time() + limit, &settings.interrupt);
    let (racing, ended) = crossbeam::channel::bounded::<()>(0);
    let mut result = std::thread::scope(|scope| {
        scope.spawn(move || {
            while let Some(left) = end.checked_sub(satderby_system::cpu_time()) {
                // Not even all threads together can use up what is left any sooner.
                let nap = ended.recv_timeout((left / threads).max(LEAST_NAP));
                if nap.is_err_and(|error| error.is_disconnected()) {
                    return;
                }
            }
            interrupt.store(true, Ordering::Relaxed);
        });
        let _racing = racing;
        race(problem, specs, settings)
    });
    if interrupt.load(Ordering::Relaxed) && result.answer().is_none() {
        for finish in result.finishes.iter_mut().filter(|finish| finish.status == Status::Unknown) {
            (finish.status, finish.detail) = (Status::Timeout, CPU_LIMIT.to_owned());
        }
    }
    result
}
