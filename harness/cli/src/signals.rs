//! Ctrl-C and its kin: finish what must be finished, then end as the signal would have.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use satderby_formats::Staging;
use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::flag;

use crate::console;

const ENDING: [i32; 5] = [SIGINT, SIGTERM, SIGALRM, SIGXCPU, SIGHUP];
/// How often a signal is looked for while files are written: sooner than a person notices.
const LOOK_PERIOD: Duration = Duration::from_millis(20);

#[derive(Clone)]
pub(crate) struct Signals {
    /// Set by the first signal.
    pub(crate) stop: Arc<AtomicBool>,
    received: Arc<AtomicUsize>,
    is_released: Arc<AtomicBool>,
}

/// Has a write past a limit on file size fail like one to a full disk, where it would kill.
pub(crate) fn survive_file_limit() {
    _ = flag::register(SIGXFSZ, Arc::default());
}

/// Runs `work`, which writes through a [`Staging`]. A signal that ends the process meanwhile leaves the
/// files all old or all new, and no part of one.
pub(crate) fn while_writing<T>(work: impl FnOnce() -> T) -> T {
    // If the command is catching signals, it chooses when to end.
    let Some(signals) = Signals::installed(&ENDING)
        .ok()
        .filter(|signals| signals.is_released.swap(false, Ordering::Relaxed))
    else {
        return work();
    };
    // One that came before has ended a search, whose outcome is being written.
    let earlier = signals.received.swap(0, Ordering::Relaxed);
    let (working, ended) = mpsc::channel::<()>();
    let watch = move || {
        while ended.recv_timeout(LOOK_PERIOD) == Err(RecvTimeoutError::Timeout) {
            if signals.was_received() {
                Staging::abandon_all(|| {
                    console::error("interrupted; no file is left half written");
                    signals.pass_on();
                });
            }
        }
    };
    // Without that thread, the signal waits for the work.
    let watcher = std::thread::Builder::new().spawn(watch);
    let done = work();
    drop(working);
    _ = watcher.map(std::thread::JoinHandle::join);
    signals.release();
    signals.pass_on();
    signals.received.store(earlier, Ordering::Relaxed);
    done
}

impl Signals {
    /// Those of this process. They are released until a command catches them. On the first call, a signal
    /// that is being ignored stays so if it is one of `ignorable`.
    fn installed(ignorable: &[i32]) -> io::Result<&'static Self> {
        static INSTALLED: OnceLock<Signals> = OnceLock::new();
        if let Some(signals) = INSTALLED.get() {
            return Ok(signals);
        }
        let is_released = Arc::new(AtomicBool::new(true));
        let signals = Self { stop: Arc::default(), received: Arc::default(), is_released };
        let is_heeded =
            |signal: &i32| !(ignorable.contains(signal) && satderby_system::is_ignored(*signal));
        for signal in ENDING.into_iter().filter(is_heeded) {
            flag::register_conditional_default(signal, Arc::clone(&signals.is_released))?;
            flag::register_usize(signal, Arc::clone(&signals.received), signal as usize)?;
            flag::register(signal, Arc::clone(&signals.stop))?;
        }
        Ok(INSTALLED.get_or_init(|| signals))
    }

    pub(crate) fn catch() -> io::Result<Self> {
        // Under `nohup` a closed terminal is to end nothing.
        let signals = Self::installed(&[SIGHUP])?.clone();
        signals.is_released.store(false, Ordering::Relaxed);
        satderby_system::signal_before_cpu_limit();
        Ok(signals)
    }

    /// From here on a signal ends the process at once.
    pub(crate) fn release(&self) {
        self.is_released.store(true, Ordering::Relaxed);
    }

    /// Likewise only during `wait`, which a flag could not end.
    pub(crate) fn released<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.release();
        self.pass_on();
        let done = wait();
        self.is_released.store(false, Ordering::Relaxed);
        done
    }

    pub(crate) fn was_received(&self) -> bool {
        self.received.load(Ordering::Relaxed) != 0
    }

    /// Dies of the signal, if one came, so that a calling shell loop stops too.
    pub(crate) fn pass_on(&self) {
        if self.was_received() {
            _ = signal_hook::low_level::emulate_default_handler(
                self.received.load(Ordering::Relaxed) as i32,
            );
        }
    }
}
