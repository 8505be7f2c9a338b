//! Noticing that time has passed in which a run could not work.

use std::sync::Once;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

/// A watcher that looks every few milliseconds and finds that this much time has passed was frozen
/// without a signal: by a control group, a paused virtual machine or a closed lid.
const LONGEST_GAP: Duration = Duration::from_secs(1);
/// A process is stopped for an instant while it is being ended, so one sighting says nothing.
const STOPPED_LOOKS: u32 = 3;

/// How often this process was continued after a stop.
static CONTINUATIONS: AtomicU64 = AtomicU64::new(0);

/// Watches this process and the one that it waits for. The first installs a handler for `SIGCONT`.
#[derive(Debug)]
pub struct SuspensionWatch {
    continuations: u64,
    /// By the clock that goes on while the machine sleeps.
    last_look: SystemTime,
    stopped_looks: u32,
    has_seen: bool,
}

impl SuspensionWatch {
    /// Starts to watch.
    pub fn start() -> Self {
        static HANDLER: Once = Once::new();
        HANDLER.call_once(|| {
            let count = || _ = CONTINUATIONS.fetch_add(1, Ordering::Relaxed);
            // SAFETY: the handler only adds to an atomic counter.
            let registered = unsafe { signal_hook::low_level::register(libc::SIGCONT, count) };
            debug_assert!(registered.is_ok());
        });
        Self {
            continuations: CONTINUATIONS.load(Ordering::Relaxed),
            last_look: SystemTime::now(),
            stopped_looks: 0,
            has_seen: false,
        }
    }

    /// To be called every few milliseconds, with [`Usage::is_stopped`](crate::Usage::is_stopped).
    pub fn look(&mut self, is_stopped: bool) {
        let now = SystemTime::now();
        let gap = now.duration_since(std::mem::replace(&mut self.last_look, now));
        self.stopped_looks = if is_stopped { self.stopped_looks + 1 } else { 0 };
        self.has_seen |=
            gap.is_ok_and(|gap| gap > LONGEST_GAP) || self.stopped_looks >= STOPPED_LOOKS;
    }

    /// Whether either process was suspended since the start.
    pub fn has_seen_suspension(&self) -> bool {
        self.has_seen || CONTINUATIONS.load(Ordering::Relaxed) != self.continuations
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lasting_stop_or_a_gap_is_a_suspension() {
        let mut watch = SuspensionWatch::start();
        for is_stopped in [true, true, false, true, true] {
            watch.look(is_stopped);
        }
        assert_eq!(watch.stopped_looks, 2);
        watch.look(true);
        assert!(watch.has_seen_suspension());

        let mut watch = SuspensionWatch::start();
        watch.last_look -= 2 * LONGEST_GAP;
        watch.look(false);
        assert!(watch.has_seen_suspension());
    }
}
