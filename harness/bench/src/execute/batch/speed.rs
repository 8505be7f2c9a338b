//! Sampling the speed of a core while runs are made on it.

use std::sync::Mutex;
use std::time::Duration;

use crossbeam::channel::{Receiver, RecvTimeoutError};
use satderby_core::locked;

/// The speed changes within tens of milliseconds. Samples this far apart take a few thousandths of the core.
const INTERVAL: Duration = Duration::from_millis(10);

#[derive(Default)]
struct Samples {
    sum: Duration,
    count: u32,
    last: Option<Duration>,
}

/// The times of [`satderby_system::yardstick`] on one core.
#[derive(Default)]
pub(super) struct Speedometer(Mutex<Samples>);

impl Speedometer {
    fn add(&self, time: Duration) {
        let mut samples = locked(&self.0);
        *samples = Samples { sum: samples.sum + time, count: samples.count + 1, last: Some(time) };
    }

    /// Samples on the calling thread, which it confines to any `core`, until `ended` says so.
    pub(super) fn sample(&self, core: Option<usize>, ended: &Receiver<()>) {
        if let Some(core) = core {
            satderby_system::pin(&[core]);
        }
        while let Some(time) = satderby_system::yardstick() {
            self.add(time);
            if ended.recv_timeout(INTERVAL) != Err(RecvTimeoutError::Timeout) {
                return;
            }
        }
    }

    /// The mean since the last call; if there was no sample in that time, the last one before.
    pub(super) fn take(&self) -> Option<Duration> {
        let mut samples = locked(&self.0);
        let mean = samples.sum.checked_div(samples.count).or(samples.last);
        *samples = Samples { last: samples.last, ..Samples::default() };
        mean
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_has_the_mean_of_its_samples_or_else_the_last_one() {
        let meter = Speedometer::default();
        assert_eq!(meter.take(), None);
        for nanoseconds in [4, 8] {
            meter.add(Duration::from_nanos(nanoseconds));
        }
        assert_eq!(
            [meter.take(), meter.take()],
            [6, 8].map(|time| Some(Duration::from_nanos(time)))
        );
    }
}
