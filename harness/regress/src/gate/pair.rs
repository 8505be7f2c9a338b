//! Two runs on one instance with one seed, and what they say of the change.

use std::collections::HashMap;

use satderby_check::Status;
use satderby_report::compare::{CLEAR_FACTOR, Costs};
use satderby_results::Row;

use super::Rules;

/// Which version has done far better in a pair, if one has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Upset {
    /// The new version clearly fails where the old one answers, or its cost is glaring.
    Lost,
    /// The same with the sides swapped.
    Gained,
}

#[derive(Clone, Debug)]
pub(crate) struct Pair {
    /// Unless neither answers, one fails for another cause than a limit, or the metric is not measured.
    pub(crate) costs: Option<Costs>,
    pub(crate) upset: Option<Upset>,
    /// Whether the old and the new run have an answer that stands.
    pub(crate) solved: [bool; 2],
    /// The wall time of both.
    pub(crate) seconds: f64,
}

/// The old and the new runs that have both the instance and the seed in common.
pub(crate) fn paired<'a>(sides: [impl Iterator<Item = &'a Row>; 2]) -> Vec<[&'a Row; 2]> {
    let [olds, news] = sides.map(|rows| rows.filter(|row| row.status != Status::Error));
    let olds: HashMap<_, _> = olds.map(|row| ((&row.instance, row.seed), row)).collect();
    news.filter_map(|new| Some([*olds.get(&(&new.instance, new.seed))?, new])).collect()
}

impl Rules {
    /// Another build of satderby says no more than `unknown` at its tick limit.
    pub(crate) fn has_met_limit(&self, row: &Row) -> bool {
        let is_out_of_ticks = self.ticks.is_some_and(|limit| row.stats.ticks >= limit);
        row.status == Status::Timeout || (row.status == Status::Unknown && is_out_of_ticks)
    }

    /// The costs of a run that answers and of one that may not. A timeout costs what it had used, and no
    /// less than the answer. If a solver prints no count at a limit, its time stands for it.
    fn costs(&self, solved: &Row, other: &Row) -> Option<Costs> {
        let old = self.metric.of(solved)?;
        let new = match self.metric.of(other) {
            cost if other.is_solved() => cost?,
            _ if !self.has_met_limit(other) => return None,
            cost => cost.unwrap_or(old * other.wall_s / solved.wall_s).max(old),
        };
        let floor = self.metric.floor();
        (old.max(new) > 0.0).then(|| Costs { old: old.max(floor), new: new.max(floor) })
    }

    fn is_upset(&self, solved: &Row, other: &Row) -> bool {
        let work = |row: &Row| self.ticks.map_or(row.wall_s, |_| row.stats.ticks as f64);
        match other.is_solved() {
            _ if !solved.is_solved() => false,
            true => self.costs(solved, other).is_some_and(|costs| costs.is_glaring(self.metric)),
            false => !self.has_met_limit(other) || work(other) > CLEAR_FACTOR * work(solved),
        }
    }
}

impl Pair {
    pub(crate) fn new([old, new]: [&Row; 2], rules: &Rules) -> Self {
        let solved = [old.is_solved(), new.is_solved()];
        let costs = match solved {
            [true, _] => rules.costs(old, new),
            [false, true] => rules.costs(new, old).map(Costs::swapped),
            [false, false] => None,
        };
        let lost = rules.is_upset(old, new).then_some(Upset::Lost);
        let upset = lost.or(rules.is_upset(new, old).then_some(Upset::Gained));
        Self { costs, upset, solved, seconds: old.wall_s + new.wall_s }
    }

    pub(crate) fn log_ratio(&self) -> Option<f64> {
        Some(self.costs?.ratio().ln())
    }

    pub(crate) fn is_hopeless(&self) -> bool {
        self.solved == [false; 2]
    }
}

#[cfg(test)]
mod tests {
    use Status::{Memout, Sat, Timeout};
    use satderby_report::Quantity;

    use super::*;

    fn row(status: Status, seconds: f64) -> Row {
        let mut row = Row::new("i".into(), "f".into(), "e".into(), 0, status);
        (row.wall_s, row.cpu_s) = (seconds, seconds);
        row
    }

    #[test]
    fn a_pair_says_the_same_from_either_side() {
        let rules = Rules::new(Quantity::CPU, 0.1);
        for (other, ratio, is_upset) in [
            (row(Sat, 3.0), Some(3.0), false),
            (row(Sat, 12.0), Some(12.0), true),
            (row(Timeout, 1.5), Some(1.5), false),
            (row(Timeout, 0.5), Some(1.0), false),
            (row(Timeout, 4.0), Some(4.0), true),
            (row(Memout, 0.1), None, true),
        ] {
            let solved = row(Sat, 1.0);
            let [forth, back] =
                [[&solved, &other], [&other, &solved]].map(|rows| Pair::new(rows, &rules));
            assert_eq!(forth.costs.map(Costs::ratio), ratio);
            assert_eq!(back.costs.map(|costs| costs.swapped().ratio()), ratio);
            assert_eq!(forth.upset, is_upset.then_some(Upset::Lost));
            assert_eq!(back.upset, is_upset.then_some(Upset::Gained));
        }
    }

    #[test]
    fn a_timeout_without_a_count_is_judged_by_its_time() {
        let mut solved = row(Sat, 1.0);
        solved.counters = [("flips".into(), 100.0)].into();
        let rules = Rules::new(Quantity::Counter("flips"), 0.1);
        let ratio = |other| Pair::new([&solved, &other], &rules).costs.map(Costs::ratio);
        assert_eq!([ratio(row(Timeout, 5.0)), ratio(row(Sat, 5.0))], [Some(5.0), None]);
    }
}
