//! Looking out for Ctrl-C and `interrupt()` while the GIL is released.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use satderby::Monitor;

/// Signals are seen only with the GIL, which a busy thread may keep for 5 ms at each look.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

pub(crate) struct Watch<'a> {
    is_interrupted: Option<&'a AtomicBool>,
    last_look: Instant,
    /// What a signal's handler raised.
    raised: PyResult<()>,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(is_interrupted: Option<&'a AtomicBool>) -> Self {
        Self { is_interrupted, last_look: Instant::now(), raised: Ok(()) }
    }

    pub(crate) fn raise(self) -> PyResult<()> {
        self.raised
    }
}

impl Monitor for Watch<'_> {
    fn should_stop(&mut self) -> bool {
        if self.last_look.elapsed() >= SIGNAL_INTERVAL {
            // A daemon thread may still be solving while the interpreter shuts down.
            self.raised = Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()));
            self.last_look = Instant::now();
        }
        self.raised.is_err() || self.is_interrupted.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}
