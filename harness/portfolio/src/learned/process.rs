//! An outside solver as an entrant. It holds a thread of the race while its process runs, so that the
//! two share the cores.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use satderby_check::Status;
use satderby_core::{Stats, locked};
use satderby_race::Entrant;

use super::TICKS_PER_S;
use super::turns::TURN_IS_OVER;
use crate::workload::Workload;
use crate::{Finish, Spec, external};

/// The processes of one race.
#[derive(Default)]
pub(crate) struct Processes {
    is_over: AtomicBool,
    supervisors: Mutex<Vec<JoinHandle<()>>>,
}

impl Processes {
    /// Ends them, and lets no more start.
    pub(crate) fn end(&self) {
        self.is_over.store(true, Ordering::Relaxed);
        for supervisor in locked(&self.supervisors).drain(..) {
            // Its entrant has reported a panic, or is stopped.
            _ = supervisor.join();
        }
    }
}

pub(super) struct ProcessEntrant {
    pub(super) spec: Spec,
    pub(super) workload: Arc<Workload>,
    /// The length of its turn, unless that is the last.
    pub(super) time: Option<Duration>,
    pub(super) processes: Arc<Processes>,
    pub(super) running: Option<(Instant, Receiver<Finish>)>,
    pub(super) busy: Duration,
}

impl ProcessEntrant {
    fn start(&self) -> Receiver<Finish> {
        let mut settings = self.workload.settings.clone();
        settings.timeout = self.time.into_iter().chain(settings.timeout).min();
        // Other entrants' processes are not this one's to end.
        settings.is_isolated = false;
        settings.transcript = None;
        let (problem, spec) = (self.workload.problem.clone(), self.spec.clone());
        let ((sender, receiver), processes) = (channel(), Arc::clone(&self.processes));
        let supervise = move || {
            let workload = Workload::new(&problem, &settings);
            _ = sender.send(external::run(&spec, &workload, &processes.is_over));
        };
        // Under the lock, so that either `end` waits for it or it sees that the race is over.
        let mut supervisors = locked(&self.processes.supervisors);
        if !self.processes.is_over.load(Ordering::Relaxed) {
            supervisors.extend(std::thread::Builder::new().spawn(supervise));
        }
        receiver
    }
}

impl Entrant for ProcessEntrant {
    type Finish = Finish;

    fn advance(&mut self, ticks: u64) -> Option<Finish> {
        let running = self.running.take().unwrap_or_else(|| (Instant::now(), self.start()));
        let (start, receiver) = self.running.insert(running);
        let received = receiver.recv_timeout(Duration::from_secs_f64(ticks as f64 / TICKS_PER_S));
        self.busy = start.elapsed();
        let mut finish = match received {
            Ok(finish) => finish,
            Err(RecvTimeoutError::Timeout) => return None,
            Err(_) => Finish::new(self.spec.label(), Status::Crash, "cannot start a thread for it"),
        };
        let wall = self.workload.start.elapsed();
        let is_early = self.workload.settings.timeout.is_none_or(|limit| wall < limit);
        if finish.status == Status::Timeout && is_early {
            (finish.status, finish.detail) = (Status::Unknown, TURN_IS_OVER.to_owned());
        }
        // Its supervisor cancels it when the race is over, and the race says why it is.
        let is_cancelled = self.processes.is_over.load(Ordering::Relaxed);
        (!is_cancelled).then_some(Finish { wall, ..finish })
    }

    /// Its time, as the ticks by which the race shares its threads.
    fn stats(&self) -> Stats {
        let mut stats = Stats::default();
        stats.ticks = (self.busy.as_secs_f64() * TICKS_PER_S) as u64;
        stats
    }

    fn progress(&self) -> Option<f64> {
        None
    }

    fn busy(&self) -> Duration {
        self.busy
    }
}
