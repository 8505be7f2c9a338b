//! An outcome in words and tables.

use satderby_check::Status;
use satderby_formats::typeset::count;
use satderby_report::compare::{Decision, Duel, percent, percentage};
use satderby_report::{Quantity, Table};
use satderby_results::Row;
use satderby_stats::{Sequence, mean};

use super::Outcome;
use super::pair::{Pair, Upset};
use super::tally::{Doubt, Instance, Tally, Test};

/// The rows of the tables of instances and of families: what a pull request has room for.
const MAX_ROWS: usize = 5;
/// The next test may need so much more than this one by chance alone.
const MIN_GROWTH: f64 = 1.5;
/// A longer test is as good as none, in seconds.
const MAX_WAIT: f64 = 7.0 * 24.0 * 3600.0;

/// A time as `--budget` takes it, rounded up to two or three digits.
pub(crate) fn roughly(seconds: f64) -> String {
    match seconds {
        ..10.0 => format!("{:.1}s", (10.0 * seconds).ceil() / 10.0),
        ..120.0 => format!("{}s", seconds.ceil()),
        ..7200.0 => format!("{}m", (seconds / 60.0).ceil()),
        _ => format!("{}h", (seconds / 3600.0).ceil()),
    }
}

/// Those of `tests` that are worth naming: an overall change explains the others.
pub(crate) fn telling(tests: Vec<Test>) -> impl Iterator<Item = Test> {
    let is_overall = tests.contains(&Test::Overall);
    tests.into_iter().filter(move |&test| !is_overall || test == Test::Overall)
}

fn table(title: &str, header: &[&str], mut rows: Vec<(f64, Vec<String>)>) -> Option<Table> {
    rows.retain(|(log, _)| *log != 0.0);
    rows.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let rows: Vec<_> = rows.into_iter().take(MAX_ROWS).map(|(_, cells)| cells).collect();
    let header = header.iter().map(ToString::to_string).collect();
    (!rows.is_empty()).then(|| Table::new(title, header, rows))
}

impl Tally {
    /// What `test` has seen, in a few words.
    pub(crate) fn finding(&self, test: Test) -> String {
        let change =
            |logs: &Sequence| self.rules.metric.change_in_words(logs.mean().unwrap_or(0.0).exp());
        match test {
            Test::Overall => change(&self.overall),
            Test::Family(family) => {
                let family = &self.families[family];
                format!("{} in the family {}", change(&family.logs), family.name)
            }
            Test::Upsets => {
                let [lost, gained] = self.upset_counts();
                format!("{} clearly lost and {gained} gained", count(lost, "run"))
            }
        }
    }

    fn doubt(&self, doubt: Doubt) -> String {
        match doubt {
            Doubt::Open(Test::Overall) => {
                format!("a change past {} is not ruled out", percentage(self.rules.threshold))
            }
            Doubt::Open(Test::Family(family)) if self.families[family].logs.is_empty() => {
                format!("the family {} has not run", self.families[family].name)
            }
            Doubt::Open(test) => format!("{}, which may be chance", self.finding(test)),
            Doubt::Unseen(owed) => format!("{} did not run", count(owed, "instance")),
        }
    }

    /// The instances on which most pairs are upsets of this kind.
    fn upset_instances(&self, kind: Upset) -> Vec<String> {
        let line = |instance: &Instance| {
            let solved = |side: usize| instance.pairs.iter().filter(|it| it.solved[side]).count();
            let (name, runs) = (&instance.name, count(instance.pairs.len(), "run"));
            match mean(instance.logs()).filter(|_| solved(0) == solved(1)) {
                Some(log) => {
                    format!("{name}: {} in {runs}", self.rules.metric.change_in_words(log.exp()))
                }
                None => format!("{name}: of {runs}, {} -> {} solved", solved(0), solved(1)),
            }
        };
        self.instances.iter().filter(|instance| instance.is_mostly(kind)).map(line).collect()
    }

    /// The families and the instances that moved most.
    pub(crate) fn tables(&self) -> Vec<Table> {
        let families = self.families.iter().filter(|_| self.families.len() > 1).filter_map(|it| {
            let cells = vec![it.name.clone(), it.logs.len().to_string(), percent(it.logs.ratio())];
            Some((it.logs.mean()?, cells))
        });
        let instances = self.instances.iter().filter_map(|instance| {
            let costs = || instance.pairs.iter().filter_map(|pair| pair.costs);
            let old = mean(costs().map(|costs| costs.old.ln()))?;
            let new = mean(costs().map(|costs| costs.new.ln()))?;
            let mut cells = vec![instance.name.clone(), costs().count().to_string()];
            cells.extend([old, new].map(|log| self.rules.metric.fitting(log.exp())));
            cells.push(format!("{:+.1}%", 100.0 * (new - old).exp_m1()));
            Some((new - old, cells))
        });
        let tables = [
            table("Families that moved most", &["family", "pairs", "change"], families.collect()),
            table(
                "Instances that moved most, which may be chance",
                &["instance", "pairs", "old", "new", "change"],
                instances.collect(),
            ),
        ];
        tables.into_iter().flatten().collect()
    }

    /// What the figures leave out.
    pub(crate) fn notes(&self) -> Vec<String> {
        let is_hopeless = |instance: &&Instance| {
            !instance.pairs.is_empty() && instance.pairs.iter().all(Pair::is_hopeless)
        };
        let hopeless = self.instances.iter().filter(is_hopeless).count();
        let unseen = self.instances.len() - self.seen();
        let is_cut = |pair: &&Pair| pair.costs.is_some() && pair.solved != [true; 2];
        let cut = self.pairs().filter(is_cut).count();
        let notes = [
            (
                unseen,
                format!("{unseen} of {} did not run", count(self.instances.len(), "instance")),
            ),
            (hopeless, format!("neither version solved {}", count(hopeless, "instance"))),
            (
                cut,
                format!("{} met a limit, and cost only what was used by then", count(cut, "run")),
            ),
        ];
        notes.into_iter().filter(|(number, _)| *number > 0).map(|(_, note)| note).collect()
    }
}

/// Why `rows` have no two costs to compare, and what to do.
pub(crate) fn explain_silence(rows: &[Row], metric: Quantity) -> String {
    let solved = || rows.iter().filter(|row| row.is_solved());
    let failure = rows.iter().find(|row| !row.is_solved() && row.status != Status::Timeout);
    match failure {
        _ if rows.is_empty() => "no run has ended; raise --budget".to_owned(),
        _ if solved().any(|row| metric.of(row).is_none()) => format!(
            "no {} to compare; choose another --metric, or see what the solver prints with --keep-output",
            metric.name()
        ),
        Some(row) => format!(
            "nothing to compare, as {} ends with `{}` on {} ({})",
            row.engine,
            row.status.word(),
            row.instance,
            row.remark()
        ),
        None if solved().next().is_none() => {
            "neither version solves anything; raise --timeout, or take easier instances".to_owned()
        }
        None if metric.is_exact() => {
            format!("{} is 0 in every run; choose another --metric", metric.name())
        }
        None => "no pair of runs has ended; raise --budget".to_owned(),
    }
}

impl Outcome {
    /// The budget in seconds that would settle its doubts, if runs go on like these and one would.
    pub(crate) fn time_to_decide(&self) -> Option<f64> {
        let mut growth = MIN_GROWTH;
        for &doubt in &self.doubts {
            growth = growth.max(self.tally.growth_to_settle(doubt)?);
        }
        Some(growth * self.spent.as_secs_f64()).filter(|&seconds| seconds < MAX_WAIT)
    }

    fn remedy(&self) -> String {
        match self.time_to_decide() {
            Some(seconds) => format!("about --budget {} would decide", roughly(seconds)),
            None => "the runs do not yet tell what --budget would decide".to_owned(),
        }
    }

    /// Its line in the verdict. `rows` are those that it rests on.
    pub(crate) fn duel(&self, name: String, rows: &[Row]) -> Duel {
        let (tally, metric) = (&self.tally, self.tally.rules.metric);
        let change = tally.overall.ratio();
        let mut duel = Duel { name, instances: tally.seen(), other: change, ..Duel::default() };
        duel.lost = tally.upset_instances(Upset::Lost);
        duel.gained = tally.upset_instances(Upset::Gained);
        duel.faults.extend(self.offence.iter().map(|offence| offence.describe()));
        duel.regressions.extend(self.offence.iter().map(|offence| offence.fault.word().to_owned()));
        duel.regressions.extend(telling(self.slowdowns.clone()).map(|test| tally.finding(test)));
        match (self.decision(), change) {
            (Decision::Regression, _) => {}
            (_, None) => duel.doubts.push(explain_silence(rows, metric)),
            (Decision::Undecided, _) => {
                duel.doubts
                    .extend(self.doubts.iter().take(MAX_ROWS).map(|&doubt| tally.doubt(doubt)));
                duel.doubts.push(self.remedy());
            }
            (Decision::Pass, Some(change)) => {
                let (gain, threshold) = (change.inverse(), tally.rules.threshold);
                let is_sure = gain.interval.is_some_and(|(low, _)| low > 1.0 + threshold / 2.0);
                if is_sure && gain.mean > 1.0 + threshold {
                    duel.gains.push(metric.change_in_words(change.mean));
                }
            }
        }
        duel
    }
}
