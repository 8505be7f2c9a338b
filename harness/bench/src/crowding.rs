//! Noticing that other programs take the cores that the runs need.

use std::time::Duration;

/// How often the machine is looked at while runs are made.
pub(crate) const INTERVAL: Duration = Duration::from_millis(200);
/// A daemon that wakes now and then disturbs little. The machine is busy once it was crowded at this
/// many looks, and at one in [`BUSY_SHARE`] of all.
const BUSY_LOOKS: usize = 3;
const BUSY_SHARE: usize = 5;

pub(crate) struct Crowding {
    /// The most threads that the runs themselves have at once.
    own: usize,
    cores: usize,
    looks: usize,
    crowded_looks: usize,
}

impl Crowding {
    pub(crate) fn new(own: usize, cores: usize) -> Self {
        Self { own, cores, looks: 0, crowded_looks: 0 }
    }

    /// Before any run, with `running` threads on the machine: those, if they leave too few cores.
    pub(crate) fn before(&self, running: usize) -> Option<usize> {
        (running > 0 && running + self.own > self.cores).then_some(running)
    }

    /// During the runs: how many of the `running` threads are not ours, if the machine is busy.
    pub(crate) fn during(&mut self, running: usize) -> Option<usize> {
        let is_crowded = running > self.own.max(self.cores);
        self.looks += 1;
        self.crowded_looks += usize::from(is_crowded);
        let is_busy =
            self.crowded_looks >= BUSY_LOOKS && BUSY_SHARE * self.crowded_looks >= self.looks;
        (is_crowded && is_busy).then(|| running - self.own)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lasting_load_is_noticed_whenever_it_starts_and_a_brief_one_is_not() {
        let mut crowding = Crowding::new(2, 4);
        assert_eq!([2, 3].map(|running| crowding.before(running)), [None, Some(3)]);
        assert_eq!(
            [4, 9, 2, 5, 4, 7].map(|running| crowding.during(running)),
            [None, None, None, None, None, Some(5)]
        );
        let mut crowding = Crowding::new(2, 2);
        assert!((1..100).all(|look| crowding.during(if look % 10 == 0 { 3 } else { 2 }).is_none()));
    }
}
