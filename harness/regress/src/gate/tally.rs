//! What the pairs so far show: a slowdown, doubts, or neither, which is a pass.
//!
//! There are three tests. One is of the mean over all instances, one is of each family, and one counts
//! the pairs in which a version does far better. They share the chance of a false alarm.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use satderby_formats::Source;
use satderby_results::Row;
use satderby_stats::{LEVEL, Sequence, leads_surely, mean};

use super::Rules;
use super::pair::{Pair, Upset};

/// Most commits change nothing, and a check that fails one in twenty of those is soon ignored.
const FALSE_ALARM: f64 = 0.01;
const OVERALL_ERROR: f64 = FALSE_ALARM / 2.0;
const FAMILIES_ERROR: f64 = FALSE_ALARM / 4.0;
const UPSETS_ERROR: f64 = FALSE_ALARM / 4.0;
/// A pass goes by the upper end of the 95% interval.
const FALSE_PASS: f64 = LEVEL / 2.0;
/// A pass needs so many pairs, on as many instances if there are. They almost surely meet a slowdown
/// that hits one run in seven.
const MIN_PAIRS: usize = 20;
/// A family without any answer is put off as a whole after so many pairs, and no fewer than one for so
/// many of its members.
const HOPELESS_PAIRS: usize = 3;
const HOPELESS_MEMBERS: usize = 10;

/// Why a pair was made. A mean takes only pairs that were chosen without regard to its members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// It was its instance's turn.
    Round,
    /// Its family was in doubt.
    Family,
    /// Its instance had upsets.
    Upsets,
}

impl Purpose {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Round => "round",
            Self::Family => "family",
            Self::Upsets => "instance",
        }
    }
}

/// The instances that a pass needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    All,
    /// A sample that has every family.
    Sample,
}

impl Coverage {
    /// Any instance may be the one with a wrong answer, so half of the budget may go to running all.
    pub(crate) fn after(spent: Duration, budget: Duration) -> Self {
        if spent < budget / 2 { Self::All } else { Self::Sample }
    }
}

/// One of the tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Overall,
    /// By its position in [`Tally::families`].
    Family(usize),
    Upsets,
}

/// What stands in the way of a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    Open(Test),
    /// So many instances are yet to run.
    Unseen(usize),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Instance {
    pub(crate) name: String,
    pub(crate) pairs: Vec<Pair>,
    /// Whether both versions mostly fail on it, or on all of its family that they have tried.
    pub(crate) is_put_off: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Family {
    pub(crate) name: String,
    pub(crate) members: Vec<usize>,
    pub(crate) logs: Sequence,
}

#[derive(Clone, Debug)]
pub(crate) struct Tally {
    pub(crate) rules: Rules,
    /// In the order of the sources.
    pub(crate) instances: Vec<Instance>,
    pub(crate) families: Vec<Family>,
    pub(crate) overall: Sequence,
    /// 1 for each pair that is lost, and -1 for each that is gained.
    upsets: Sequence,
    /// The time of the pairs that were no part of a round.
    pub(crate) extra_seconds: f64,
    /// Of each pair, by its instance and seed.
    pub(crate) purposes: HashMap<(Arc<str>, u64), Purpose>,
}

impl Instance {
    pub(crate) fn logs(&self) -> impl Iterator<Item = f64> {
        self.pairs.iter().filter_map(Pair::log_ratio)
    }

    pub(crate) fn upsets(&self, kind: Upset) -> usize {
        self.pairs.iter().filter(|pair| pair.upset == Some(kind)).count()
    }

    pub(crate) fn is_mostly(&self, kind: Upset) -> bool {
        2 * self.upsets(kind) > self.pairs.len()
    }
}

impl Tally {
    /// `pairs` are on `sources`, and have been cross-checked.
    pub(crate) fn new(
        rules: Rules,
        sources: &[Source],
        pairs: &[[&Row; 2]],
        purpose_of: impl Fn(usize, u64) -> Purpose,
    ) -> Self {
        let mut by_name: BTreeMap<&str, Family> = BTreeMap::new();
        for (position, source) in sources.iter().enumerate() {
            let family = || Family { name: source.family.clone(), ..Family::default() };
            by_name.entry(&source.family).or_insert_with(family).members.push(position);
        }
        let instance =
            |source: &Source| Instance { name: source.name.clone(), ..Instance::default() };
        let mut instances: Vec<Instance> = sources.iter().map(instance).collect();
        let positions: HashMap<&str, usize> =
            sources.iter().map(|source| &*source.name).zip(0..).collect();
        let (mut overall, mut upsets) = (Sequence::default(), Sequence::default());
        let (mut extra_seconds, mut purposes) = (0.0, HashMap::new());
        for &rows in pairs {
            let (position, pair) = (positions[&*rows[0].instance], Pair::new(rows, &rules));
            let purpose = purpose_of(position, rows[0].seed);
            purposes.insert((Arc::clone(&rows[0].instance), rows[0].seed), purpose);
            if let Some(log) = pair.log_ratio().filter(|_| purpose != Purpose::Upsets) {
                by_name.entry(&sources[position].family).and_modify(|family| family.logs.push(log));
                if purpose == Purpose::Round {
                    overall.push(log);
                }
            }
            if let Some(upset) = pair.upset {
                upsets.push(if upset == Upset::Lost { 1.0 } else { -1.0 });
            }
            extra_seconds += if purpose == Purpose::Round { 0.0 } else { pair.seconds };
            instances[position].pairs.push(pair);
        }
        let families = by_name.into_values().collect();
        let mut tally =
            Self { rules, instances, families, overall, upsets, extra_seconds, purposes };
        tally.put_off_the_hopeless();
        tally
    }

    fn put_off_the_hopeless(&mut self) {
        for family in &self.families {
            let pairs = || family.members.iter().flat_map(|&member| &self.instances[member].pairs);
            let enough = HOPELESS_PAIRS.max(family.members.len() / HOPELESS_MEMBERS);
            let is_hopeless = pairs().count() >= enough && pairs().all(Pair::is_hopeless);
            for &member in &family.members {
                let Instance { pairs, is_put_off, .. } = &mut self.instances[member];
                let hopeless = pairs.iter().filter(|pair| pair.is_hopeless()).count();
                *is_put_off = is_hopeless || 2 * hopeless > pairs.len();
            }
        }
    }

    pub(crate) fn pairs(&self) -> impl Iterator<Item = &Pair> {
        self.instances.iter().flat_map(|instance| &instance.pairs)
    }

    /// How many instances have a pair.
    pub(crate) fn seen(&self) -> usize {
        self.instances.iter().filter(|instance| !instance.pairs.is_empty()).count()
    }

    /// The values of a test, the mean that they must pass for a slowdown, the bound that they must surely
    /// be above, and the chance of an error.
    fn terms(&self, test: Test) -> (&Sequence, f64, f64, f64) {
        let (threshold, far) = (self.rules.threshold, self.rules.far());
        match test {
            // As in `compare`. Without a band in which either verdict will do, a test need never end.
            Test::Overall => {
                (&self.overall, threshold.ln_1p(), (threshold / 2.0).ln_1p(), OVERALL_ERROR)
            }
            Test::Family(family) => {
                let error = FAMILIES_ERROR / self.families.len() as f64;
                (&self.families[family].logs, far.ln_1p(), threshold.ln_1p(), error)
            }
            Test::Upsets => (&self.upsets, 0.0, 0.0, UPSETS_ERROR),
        }
    }

    pub(crate) fn values(&self, test: Test) -> &Sequence {
        self.terms(test).0
    }

    fn tests(&self) -> impl Iterator<Item = Test> {
        // An only family has the overall test.
        let families = (0..self.families.len()).filter(|_| self.families.len() > 1);
        [Test::Overall, Test::Upsets].into_iter().chain(families.map(Test::Family))
    }

    fn looks_slower(&self, test: Test) -> bool {
        let (values, past, ..) = self.terms(test);
        values.mean().is_some_and(|mean| mean > past)
    }

    /// The tests that are sure of a slowdown.
    pub(crate) fn slowdowns(&self) -> Vec<Test> {
        let is_sure = |&test: &Test| {
            let (values, _, bound, error) = self.terms(test);
            self.looks_slower(test) && values.is_above(bound, error)
        };
        self.tests().filter(is_sure).collect()
    }

    /// How many pairs are lost, and how many gained.
    pub(crate) fn upset_counts(&self) -> [usize; 2] {
        [Upset::Lost, Upset::Gained]
            .map(|kind| self.instances.iter().map(|instance| instance.upsets(kind)).sum())
    }

    fn is_open(&self, test: Test) -> bool {
        match test {
            Test::Overall => {
                let (values, past, ..) = self.terms(test);
                values.len() < MIN_PAIRS || !values.is_at_most(past, FALSE_PASS)
            }
            Test::Family(family) => {
                let has_hope = |&member: &usize| !self.instances[member].is_put_off;
                self.looks_slower(test) && self.families[family].members.iter().any(has_hope)
            }
            Test::Upsets => {
                let mostly = |kind| self.instances.iter().filter(|it| it.is_mostly(kind)).count();
                let [lost, gained] = self.upset_counts();
                mostly(Upset::Lost) > mostly(Upset::Gained) || leads_surely(lost, gained)
            }
        }
    }

    fn is_owed(&self, instance: usize) -> bool {
        self.instances[instance].pairs.is_empty() && !self.instances[instance].is_put_off
    }

    fn owed(&self) -> usize {
        (0..self.instances.len()).filter(|&instance| self.is_owed(instance)).count()
    }

    /// Whether enough instances have run to stand for all.
    pub(crate) fn has_sample(&self) -> bool {
        self.seen() >= MIN_PAIRS || self.owed() == 0
    }

    /// The instances and families that have yet to run.
    pub(crate) fn gaps(&self, coverage: Coverage) -> Vec<Doubt> {
        if self.owed() > 0 && (coverage == Coverage::All || !self.has_sample()) {
            return vec![Doubt::Unseen(self.owed())];
        }
        let is_unseen =
            |&family: &usize| self.families[family].members.iter().all(|&it| self.is_owed(it));
        let unseen = (0..self.families.len()).filter(is_unseen);
        unseen.map(|family| Doubt::Open(Test::Family(family))).collect()
    }

    /// Why this is no pass.
    pub(crate) fn doubts(&self, coverage: Coverage) -> Vec<Doubt> {
        let open = self.tests().filter(|&test| self.is_open(test));
        open.map(Doubt::Open).chain(self.gaps(coverage)).collect()
    }

    /// Whether a sample of the instances, put off or not, has given nothing to judge by.
    pub(crate) fn is_futile(&self) -> bool {
        self.seen() >= MIN_PAIRS.min(self.instances.len())
            && self.overall.is_empty()
            && !self.is_open(Test::Upsets)
    }

    /// How many times as many pairs like these would settle `doubt`. `None` if no number would.
    pub(crate) fn growth_to_settle(&self, doubt: Doubt) -> Option<f64> {
        let Doubt::Open(test) = doubt else {
            return Some(self.instances.len().min(MIN_PAIRS) as f64 / self.seen().max(1) as f64);
        };
        let (values, past, bound, error) = self.terms(test);
        if values.is_empty() && test != Test::Overall {
            return Some(1.0 + self.families.len() as f64 / self.seen().max(1) as f64);
        } else if self.looks_slower(test) {
            return values.growth_to_decide(bound, error);
        }
        let growth = values.growth_to_decide(past, FALSE_PASS)?;
        Some(growth.max(MIN_PAIRS as f64 / values.len() as f64))
    }

    /// The instances on which `test` has seen its slowdown best, for the time that they take.
    pub(crate) fn most_telling(&self, test: Test, most: usize) -> Vec<usize> {
        let mut chosen: Vec<usize> = match test {
            Test::Family(family) => self.families[family].members.clone(),
            _ => (0..self.instances.len()).collect(),
        };
        let signal = |&instance: &usize| {
            let it = &self.instances[instance];
            match test {
                Test::Upsets => it.upsets(Upset::Lost) as f64 - it.upsets(Upset::Gained) as f64,
                _ => mean(it.logs()).unwrap_or(0.0),
            }
        };
        // The cheap ones alone might show too little of it, as their start-up does not change.
        chosen.retain(|instance| signal(instance) > 0.0);
        chosen.sort_by(|a, b| signal(b).total_cmp(&signal(a)));
        chosen.truncate(chosen.len().div_ceil(2));
        let worth = |instance: &usize| {
            let seconds = mean(self.instances[*instance].pairs.iter().map(|pair| pair.seconds));
            signal(instance).powi(2) / seconds.unwrap_or(f64::INFINITY)
        };
        chosen.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        chosen.truncate(most);
        chosen
    }
}
