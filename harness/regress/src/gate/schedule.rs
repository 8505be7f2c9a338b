//! Which instance gets the next pair of runs.

use std::collections::HashMap;

use satderby_core::Rng;

use super::pair::Upset;
use super::tally::{Doubt, Purpose, Tally, Test};

/// While the rounds are needed too, a doubt about some instances gets this share of the time.
const EXTRA_SHARE: f64 = 1.0 / 3.0;
/// Instances that are put off get another turn while pairs without an answer have had less than this share.
const HOPELESS_SHARE: f64 = 0.05;

/// Rounds over all instances in random order, with extra pairs where there is doubt.
pub(crate) struct Schedule {
    rng: Rng,
    first_seed: u64,
    /// The rest of the current round.
    round: Vec<usize>,
    /// By instance, how many pairs have been started. Each has the next seed.
    started: Vec<u64>,
    extras: HashMap<(usize, u64), Purpose>,
    /// The instances that are due an extra pair.
    suspects: Vec<(usize, Purpose)>,
    /// By instance, whether the rounds pass it over.
    is_skipped: Vec<bool>,
}

impl Schedule {
    pub(crate) fn new(instances: usize, first_seed: u64) -> Self {
        Self {
            rng: Rng::new(first_seed),
            first_seed,
            round: Vec::new(),
            started: vec![0; instances],
            extras: HashMap::new(),
            suspects: Vec::new(),
            is_skipped: vec![false; instances],
        }
    }

    pub(crate) fn purpose_of(&self, instance: usize, seed: u64) -> Purpose {
        self.extras.get(&(instance, seed)).copied().unwrap_or(Purpose::Round)
    }

    /// Adapts to what is known now.
    pub(crate) fn follow(&mut self, tally: &Tally, doubts: &[Doubt]) {
        let seconds: f64 = tally.pairs().map(|pair| pair.seconds).sum();
        let hopeless = tally.pairs().filter(|pair| pair.is_hopeless()).map(|pair| pair.seconds);
        let skips = hopeless.sum::<f64>() >= HOPELESS_SHARE * seconds
            && !tally.instances.iter().all(|instance| instance.is_put_off);
        self.is_skipped = tally.instances.iter().map(|it| skips && it.is_put_off).collect();

        self.suspects.clear();
        let needs_rounds =
            |doubt: &Doubt| matches!(doubt, Doubt::Open(Test::Overall) | Doubt::Unseen(_));
        // A slowdown on most instances shows in the first few, and is then better named as such.
        let has_had_share = !tally.has_sample() || tally.extra_seconds >= EXTRA_SHARE * seconds;
        if has_had_share && doubts.iter().any(needs_rounds) {
            return;
        }
        for doubt in doubts {
            match *doubt {
                Doubt::Open(Test::Family(family)) => {
                    let members = tally.families[family].members.iter();
                    let open = members.filter(|&&member| !tally.instances[member].is_put_off);
                    self.suspects.extend(open.map(|&member| (member, Purpose::Family)));
                }
                // Looking only at the losses would convict a change that has as many gains.
                Doubt::Open(Test::Upsets) => {
                    let is_upset = |&instance: &usize| {
                        let it = &tally.instances[instance];
                        it.is_mostly(Upset::Lost) || it.is_mostly(Upset::Gained)
                    };
                    let upset = (0..tally.instances.len()).filter(is_upset);
                    self.suspects.extend(upset.map(|instance| (instance, Purpose::Upsets)));
                }
                _ => {}
            }
        }
        self.rng.shuffle(&mut self.suspects);
    }

    /// The instance and the seed of the next pair, and whether the new version goes first.
    pub(crate) fn next(&mut self) -> (usize, u64, bool) {
        let suspect = self.suspects.iter().min_by_key(|(instance, _)| self.started[*instance]);
        let (instance, purpose) =
            suspect.copied().unwrap_or_else(|| (self.next_in_round(), Purpose::Round));
        let seed = self.first_seed.wrapping_add(self.started[instance]);
        self.started[instance] += 1;
        if purpose != Purpose::Round {
            self.extras.insert((instance, seed), purpose);
        }
        (instance, seed, self.rng.coin())
    }

    fn next_in_round(&mut self) -> usize {
        loop {
            match self.round.pop() {
                Some(instance) if self.is_skipped[instance] => {}
                Some(instance) => return instance,
                None => {
                    self.round.extend(0..self.started.len());
                    self.rng.shuffle(&mut self.round);
                }
            }
        }
    }
}
