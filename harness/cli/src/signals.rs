//! Ctrl-C and its kin: finish what must be finished, then end as the signal would have.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::flag;

pub(crate) struct Signals {
    /// Set by the first signal.
    pub(crate) stop: Arc<AtomicBool>,
    received: Arc<AtomicUsize>,
    is_released: Arc<AtomicBool>,
}

impl Signals {
    pub(crate) fn catch() -> io::Result<Self> {
        let signals =
            Self { stop: Arc::default(), received: Arc::default(), is_released: Arc::default() };
        // Under `nohup` a closed terminal is to end nothing.
        let hang_up = Some(SIGHUP).filter(|&signal| !satderby_system::is_ignored(signal));
        for signal in [SIGINT, SIGTERM, SIGALRM, SIGXCPU].into_iter().chain(hang_up) {
            flag::register_conditional_default(signal, Arc::clone(&signals.is_released))?;
            flag::register_usize(signal, Arc::clone(&signals.received), signal as usize)?;
            flag::register(signal, Arc::clone(&signals.stop))?;
        }
        // Past a limit on file size, a write should fail like one to a full disk, not kill.
        flag::register(SIGXFSZ, Arc::default())?;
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
