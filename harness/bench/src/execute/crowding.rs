//! Noticing that other programs take the cores that the runs need.

use std::time::{Duration, Instant};

use crate::Plan;

/// How often the machine is looked at while runs are made.
pub(crate) const INTERVAL: Duration = Duration::from_millis(200);
/// A daemon that wakes now and then disturbs little. The machine is busy once it was crowded at this
/// many looks, and at one in [`BUSY_SHARE`] of all.
const BUSY_LOOKS: usize = 3;
const BUSY_SHARE: usize = 5;

/// A look takes about this long, so one that ends this soon after a run has seen the next being started.
const HANDOVER: Duration = Duration::from_millis(30);
/// A load too brief for the looks shows as time in which a run had no core, though its core was not
/// idle. The machine was busy if that is this much, and one part in [`LOST_SHARE`] of all. Watching the
/// runs takes a few percent.
const LEAST_LOST: Duration = Duration::from_millis(50);
const LOST_SHARE: u32 = 10;
/// The kernel tells idle time in hundredths of a second, so it is read for runs of this long together.
const WINDOW: Duration = Duration::from_millis(200);
const IDLE_RESOLUTION: Duration = Duration::from_millis(10);
/// What waking a process and noticing its end may take on an idle machine.
const WAKING: Duration = Duration::from_micros(500);

pub(crate) fn warning(others: usize) -> String {
    format!(
        "the machine is busy (other threads: {others}), so times will be noisy; wait, lower --jobs or use --ticks"
    )
}

/// The runs that one core has had since its idle time was last read.
pub(crate) struct Window {
    core: usize,
    start: Instant,
    idle: Option<Duration>,
    wall: Duration,
    /// The part of `wall` in which they did not work.
    gap: Duration,
}

impl Window {
    pub(crate) fn new(core: usize) -> Self {
        let idle = satderby_system::idle_time(core);
        Self { core, start: Instant::now(), idle, wall: Duration::ZERO, gap: Duration::ZERO }
    }

    /// Counts a run, if it was confined to this core.
    pub(crate) fn add(&mut self, cores: &[usize], wall: Duration, cpu: Duration) {
        if cores == [self.core] {
            self.wall += wall;
            self.gap += wall.saturating_sub(cpu + WAKING);
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.start.elapsed() >= WINDOW
    }
}

pub(crate) struct Crowding {
    /// The most threads that the runs themselves have at once.
    own: usize,
    cores: usize,
    looks: usize,
    crowded_looks: usize,
    last_end: Option<Instant>,
    /// The most other threads at any look.
    most_others: usize,
    /// The wall time of the runs, and the part of it that other programs have taken.
    wall: Duration,
    lost: Duration,
}

impl Crowding {
    fn new(own: usize, cores: usize) -> Self {
        let (wall, lost) = (Duration::ZERO, Duration::ZERO);
        Self { own, cores, looks: 0, crowded_looks: 0, last_end: None, most_others: 0, wall, lost }
    }

    /// For `plan` on `jobs` cores of this machine.
    pub(crate) fn of(plan: &Plan, jobs: usize) -> Self {
        Self::new(jobs.max(plan.most_threads()), satderby_system::machine_cores())
    }

    /// Counts the runs of `window`, and starts it anew.
    pub(crate) fn close(&mut self, window: &mut Window) {
        let closed = std::mem::replace(window, Window::new(window.core));
        if let Some((before, after)) = closed.idle.zip(window.idle) {
            self.count(closed.wall, closed.gap, after.saturating_sub(before));
        }
    }

    /// A run that sleeps leaves its core idle. One that is crowded out does not.
    fn count(&mut self, wall: Duration, gap: Duration, idle: Duration) {
        self.wall += wall;
        self.lost += gap.saturating_sub(idle + IDLE_RESOLUTION);
    }

    /// After the runs: how many threads were not ours, if the machine was busy.
    pub(crate) fn after(&self) -> Option<usize> {
        let has_lost = self.lost >= LEAST_LOST && self.lost * LOST_SHARE >= self.wall;
        has_lost.then_some(self.most_others.max(1))
    }

    /// Looks at the machine before any run: how many threads there are, if they leave too few cores.
    pub(crate) fn look_before(&self) -> Option<usize> {
        self.before(satderby_system::confirmed_busy_cores(self.cores.saturating_sub(self.own), 1))
    }

    /// The most threads that leave the runs their cores.
    pub(crate) fn room(&self) -> usize {
        self.own.max(self.cores)
    }

    /// Notes that a run has ended.
    pub(crate) fn hand_over(&mut self) {
        self.last_end = Some(Instant::now());
    }

    /// Before any run, with `running` threads on the machine: those, if they leave too few cores.
    fn before(&self, running: usize) -> Option<usize> {
        (running > 0 && running + self.own > self.cores).then_some(running)
    }

    /// During the runs: how many of the `running` threads are not ours, if the machine is busy.
    pub(crate) fn during(&mut self, running: usize) -> Option<usize> {
        // Between two runs, a worker and a launcher may want the core of one.
        let is_between = self.last_end.is_some_and(|end| end.elapsed() < HANDOVER);
        let is_crowded = running > self.room() + if is_between { self.own } else { 0 };
        self.looks += 1;
        self.most_others = self.most_others.max(running.saturating_sub(self.own));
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
    fn time_without_a_core_is_lost_unless_the_core_was_idle() {
        for (gap, idle, others) in [(400, 0, Some(1)), (400, 395, None), (80, 0, None)] {
            let mut crowding = Crowding::new(1, 2);
            let [wall, gap, idle] = [1000, gap, idle].map(Duration::from_millis);
            crowding.count(wall, gap, idle);
            assert_eq!(crowding.after(), others);
        }
    }

    #[test]
    fn starting_the_next_runs_is_no_load() {
        let mut crowding = Crowding::new(2, 2);
        crowding.last_end = Some(Instant::now() + Duration::from_secs(3600));
        assert_eq!(
            [4, 4, 4, 5, 5, 5].map(|running| crowding.during(running))[4..],
            [None, Some(3)]
        );
    }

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
